//! Warns of `=` and `!=` on a continuous sample, where an integer was probably meant.
//!
//! It looks at all that is ever written to a variable, in whatever order, and is silent in doubt.

use super::*;
use crate::algebra::Rational;
use crate::collections::SmallSort;

/// What is written to one variable.
#[derive(Clone, Default)]
struct Writes<'a> {
    continuous_sample: bool,
    constants: Vec<&'a Rational>,
    formulas: Vec<&'a Expr>,
    /// A discrete sample, an argument or a call's result.
    other: bool,
}

impl Writes<'_> {
    fn is_empty(&self) -> bool {
        !(self.continuous_sample || self.other)
            && self.constants.is_empty()
            && self.formulas.is_empty()
    }

    fn are_all_continuous_samples(&self) -> bool {
        self.continuous_sample
            && !self.other
            && self.constants.is_empty()
            && self.formulas.is_empty()
    }
}

struct Variables<'a> {
    writes: Vec<Writes<'a>>,
    /// Apart from constants, only continuous samples and sums of them are written to it.
    is_continuous: Vec<bool>,
}

pub fn warnings(program: &Program) -> Vec<Diagnostic> {
    let variables = Variables::of(program);
    let mut warnings = Vec::new();
    let mut check = |statement: &Statement| {
        let (variable, span) = match &statement.kind {
            StatementKind::If(Guard::Condition(condition), body, _)
            | StatementKind::While(Guard::Condition(condition), body) => (
                variables.tested_in(condition),
                Span { start: statement.span.start, end: body.span.start },
            ),
            StatementKind::Tick(value)
            | StatementKind::Assign(_, value)
            | StatementKind::Return(Some(value)) => {
                (variables.tested_within(value), statement.span)
            }
            _ => return,
        };
        warnings.extend(variable.map(|variable| warning(program.name_of(variable), span)));
    };
    program.functions.iter().for_each(|function| function.body.visit(&mut check));
    warnings
}

fn warning(name: &str, span: Span) -> Diagnostic {
    let message = format!(
        "`{name}` comes from a continuous distribution, which hits any one value with probability 0"
    );
    Diagnostic::warning(span, message)
        .with_hint("draw an integer with `uniform_int(a, b)`, or compare with `<` or `>`")
}

fn is_continuous(distribution: &Distribution<Expr>) -> bool {
    match distribution {
        Distribution::Uniform { low, high } => low != high,
        Distribution::Normal { deviation, .. } => *deviation != Expr::Number(Rational::ZERO),
        Distribution::Exponential { .. }
        | Distribution::Beta { .. }
        | Distribution::Gamma { .. } => true,
        _ => false,
    }
}

impl<'a> Variables<'a> {
    fn of(program: &'a Program) -> Self {
        let mut writes = vec![Writes::default(); program.variables.len()];
        for function in &program.functions {
            function.parameters.iter().for_each(|parameter| writes[parameter.0].other = true);
            function.body.visit(&mut |statement| {
                let Some(target) = statement.kind.target() else { return };
                let writes = &mut writes[target.0];
                match &statement.kind {
                    StatementKind::Assign(_, Expr::Number(value)) => writes.constants.push(value),
                    StatementKind::Assign(_, value) => writes.formulas.push(value),
                    StatementKind::Sample(_, distribution) if is_continuous(distribution) => {
                        writes.continuous_sample = true
                    }
                    _ => writes.other = true,
                }
            });
        }
        let mut variables = Variables { writes, is_continuous: Vec::new() };
        let is_continuous = variables.writes.iter().enumerate().map(|(index, writes)| {
            let adds_a_sample =
                |sum| variables.sample_in(&[sum], Some(VariableId(index))).is_some();
            (writes.continuous_sample || !writes.formulas.is_empty())
                && !writes.other
                && writes.formulas.iter().copied().all(adds_a_sample)
        });
        variables.is_continuous = is_continuous.collect();
        variables
    }

    /// A continuous sample in `sums`, if nothing else in them could cancel it. Beside such
    /// samples, they may hold variables that never change, and `total`.
    fn sample_in(&self, sums: &[&Expr], total: Option<VariableId>) -> Option<VariableId> {
        let mut terms = Vec::new();
        sums.iter().try_for_each(|sum| add_terms(sum, &mut terms))?;
        terms.retain(|&term| !self.writes[term.0].is_empty() && Some(term) != total);
        terms.small_sort();
        let are_distinct = terms.windows(2).all(|pair| pair[0] != pair[1]);
        let are_samples = terms.iter().all(|term| self.writes[term.0].are_all_continuous_samples());
        terms.first().copied().filter(|_| are_distinct && are_samples)
    }

    /// The continuous variable that `condition` tests for equality.
    fn tested_in(&self, condition: &Condition) -> Option<VariableId> {
        match condition {
            Condition::Constant(_) => None,
            Condition::Not(operand) => self.tested_in(operand),
            Condition::And(left, right) | Condition::Or(left, right) => {
                self.tested_in(left).or_else(|| self.tested_in(right))
            }
            Condition::Compare(Comparison::Equal | Comparison::NotEqual, left, right) => self
                .misses(left, right)
                .or_else(|| self.misses(right, left))
                .or_else(|| self.sample_in(&[dividend(left), dividend(right)], None)),
            Condition::Compare(..) => None,
        }
    }

    /// The same, for the `[…]` in a formula.
    fn tested_within(&self, value: &Expr) -> Option<VariableId> {
        match value {
            Expr::Number(_) | Expr::Variable(_) => None,
            Expr::Unary(_, operand) | Expr::Power(operand, _) => self.tested_within(operand),
            Expr::Binary(_, left, right) => {
                self.tested_within(left).or_else(|| self.tested_within(right))
            }
            Expr::Indicator(condition) => self.tested_in(condition),
        }
    }

    /// `tested`, if it is a continuous variable and `point` is fixed. A constant that the variable
    /// is also set to is a mark, such as "not drawn yet".
    fn misses(&self, tested: &Expr, point: &Expr) -> Option<VariableId> {
        let &Expr::Variable(variable) = tested else { return None };
        let is_point = match point {
            Expr::Number(value) => !self.writes[variable.0].constants.contains(&value),
            Expr::Variable(other) => self.writes[other.0].is_empty(),
            _ => false,
        };
        (self.is_continuous[variable.0] && is_point).then_some(variable)
    }
}

/// Adds the variables of a sum of multiples of them. It gives none for any other formula.
fn add_terms(sum: &Expr, terms: &mut Vec<VariableId>) -> Option<()> {
    use BinaryOperator::{Add, Divide, Multiply, Subtract};
    match sum {
        Expr::Number(_) => {}
        Expr::Variable(variable) => terms.push(*variable),
        Expr::Unary(UnaryOperator::Negate, operand) => add_terms(operand, terms)?,
        Expr::Binary(operator, left, right) => match (operator, &**left, &**right) {
            (Add | Subtract, ..) => add_terms(left, terms).and(add_terms(right, terms))?,
            (Multiply | Divide, term, Expr::Number(factor))
            | (Multiply, Expr::Number(factor), term)
                if !factor.is_zero() =>
            {
                add_terms(term, terms)?
            }
            _ => return None,
        },
        _ => return None,
    }
    Some(())
}

/// The `k` of `k mod 2`, which is as continuous as `k`.
fn dividend(value: &Expr) -> &Expr {
    match value {
        Expr::Binary(BinaryOperator::Modulo, dividend, divisor)
            if matches!(**divisor, Expr::Number(_)) =>
        {
            dividend
        }
        _ => value,
    }
}
