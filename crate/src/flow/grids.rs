//! Which variables stay on a grid: the integers, or the multiples of a fraction such as 1/10.

use std::num::NonZeroU32;

use super::Meaning;
use crate::algebra::{Budgeted, Rational, Var, work};
use crate::program::{Distribution, Expr, Function, Program, StatementKind, VariableId};

/// A finer grid than this is taken for the reals.
const LARGEST_DENOMINATOR: u32 = 10_000;

/// A value that a statement may give a variable.
enum Source<'p> {
    Formula(&'p Expr),
    Variable(VariableId),
    AnyInteger,
    AnyReal,
}

impl Meaning {
    /// Makes each variable real that may leave its grid. What remains holds by induction on a
    /// run: every variable starts on its grid, and is only given values on it.
    pub(super) fn keep_true_grids(&mut self, program: &Program) -> Budgeted<()> {
        self.settle_grids(program, |stated, needed| {
            stated.get().is_multiple_of(needed.get()).then_some(stated)
        })
    }

    /// The coarsest grids that the program keeps to. This is only a proposal.
    pub(super) fn likely_grids(
        program: &Program,
    ) -> Budgeted<Vec<(VariableId, Option<NonZeroU32>)>> {
        let variables = || (0..program.variables.len()).map(VariableId);
        let integers = variables().map(|variable| (variable, Some(NonZeroU32::MIN)));
        let mut meaning = Meaning::unchecked(program, &integers.collect::<Vec<_>>());
        meaning.settle_grids(program, |so_far, needed| {
            let [a, b] = [so_far, needed].map(|d| Rational::new(1, d.get().into()));
            denominator_of(&a.gcd(&b)).filter(|both| both.get() <= LARGEST_DENOMINATOR)
        })?;
        Ok(variables().map(|variable| (variable, meaning.var(variable).denominator())).collect())
    }

    /// Until nothing changes, `refit`s each denominator to that of each value which it is given.
    fn settle_grids(
        &mut self,
        program: &Program,
        refit: fn(NonZeroU32, NonZeroU32) -> Option<NonZeroU32>,
    ) -> Budgeted<()> {
        let sources = sources(program);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            work::spend(sources.len())?;
            for (target, source) in &sources {
                // An update such as x := x/2 is settled here, not in a pass for each halving.
                while let Some(so_far) = self.var(*target).denominator() {
                    let refitted =
                        self.denominator(source)?.and_then(|needed| refit(so_far, needed));
                    if refitted == Some(so_far) {
                        break;
                    }
                    has_changed = true;
                    self.set_var(*target, Var::new(self.var(*target).index(), refitted));
                }
            }
        }
        Ok(())
    }

    fn denominator(&self, source: &Source) -> Budgeted<Option<NonZeroU32>> {
        Ok(match source {
            Source::AnyInteger => Some(NonZeroU32::MIN),
            Source::AnyReal => None,
            Source::Variable(variable) => self.var(*variable).denominator(),
            Source::Formula(expr) => {
                let value = self.value(expr, &mut Vec::new())?;
                let mut summands = value.terms().iter();
                let spacing =
                    summands.try_fold(Rational::ONE, |all, (_, p)| Some(all.gcd(&p.spacing()?)));
                spacing.as_ref().and_then(denominator_of)
            }
        })
    }
}

fn denominator_of(spacing: &Rational) -> Option<NonZeroU32> {
    NonZeroU32::new(spacing.denominator().to_i32()?.unsigned_abs())
}

/// Every way in which a variable gets a value other than 0.
fn sources(program: &Program) -> Vec<(VariableId, Source<'_>)> {
    let real_inputs =
        program.inputs.iter().filter(|input| !program.variables[input.0].starts_as_integer);
    let mut sources: Vec<_> = real_inputs.map(|input| (*input, Source::AnyReal)).collect();
    for function in &program.functions {
        function.body.visit(&mut |statement| {
            add_sources(program, function, &statement.kind, &mut sources);
        });
    }
    if let Some(epilogue) = program.epilogue() {
        let main = &program.functions[program.main.0];
        epilogue.visit(&mut |statement| add_sources(program, main, &statement.kind, &mut sources));
    }
    sources
}

fn add_sources<'p>(
    program: &'p Program,
    owner: &Function,
    statement: &'p StatementKind,
    sources: &mut Vec<(VariableId, Source<'p>)>,
) {
    match statement {
        StatementKind::Assign(target, value) => sources.push((*target, Source::Formula(value))),
        StatementKind::Sample(target, Distribution::Discrete(outcomes)) => {
            sources.extend(outcomes.iter().map(|(value, _)| (*target, Source::Formula(value))));
        }
        StatementKind::Sample(target, law) if law.is_continuous() => {
            sources.push((*target, Source::AnyReal));
        }
        StatementKind::Sample(target, _) => sources.push((*target, Source::AnyInteger)),
        StatementKind::Load(target, element) => {
            sources.push((*target, Source::Variable(element.array)));
        }
        StatementKind::Store(element, value) => {
            sources.push((element.array, Source::Formula(value)));
        }
        StatementKind::Return(Some(value)) => sources.push((owner.result, Source::Formula(value))),
        StatementKind::Call { result, function, arguments } => {
            let callee = &program.functions[function.0];
            let values = arguments.iter().map(Source::Formula);
            sources.extend(callee.parameters.iter().copied().zip(values));
            sources.extend(result.map(|target| (target, Source::Variable(callee.result))));
        }
        _ => {}
    }
}
