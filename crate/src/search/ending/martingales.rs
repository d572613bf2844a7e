//! One linear program for a cycle and all inside it. The rules of a martingale hold of 0 and of
//! every multiple, so each program compares its solution with a yardstick.

use crate::algebra::{Atom, Budgeted, Guard, Piecewise, Polynomial, Rational};
use crate::certificate::{Derivation, Potentials};
use crate::check::{Execution, Obligations, Refusal};
use crate::collections::BTreeSet;
use crate::flow::{Action, NodeId};
use crate::program::Side;
use crate::search::budget::optional;
use crate::search::facts::Liveness;
use crate::search::failure::Failure;
use crate::search::logic::guards::common_facts;
use crate::search::logic::prover::Prover;
use crate::search::propagation::{
    CycleProblem, CycleSolver, Draft, Propagator, Signs, Solved, Task, direct,
};
use crate::search::shape::Shape;
use crate::search::system::{Coefficients, Purpose, System};
use crate::search::templates::bases::{bases, templates};
use crate::search::templates::features::Features;
use crate::search::templates::joint;
use crate::search::tuning::{BUDGET_PER_RANK, FEW_VALUES, LOOSE_JUMP_EXPONENT, MOST_DISTANCES};

/// An inner cycle cannot be solved alone, as nothing but the outer one limits its potential.
const TOGETHER: &[CycleSolver] = &[direct::at_no_cost, jointly];

fn jointly(pass: &mut Propagator, problem: &CycleProblem, outer: &mut Draft) -> Solved {
    joint::with_outer_cycle(pass, &CycleProblem { is_joint: true, ..problem.clone() }, outer)
}

pub struct CycleSearch<'a> {
    pub execution: &'a Execution<'a>,
    pub live: &'a Liveness,
    pub prover: &'a mut Prover,
}

/// What a linear program is to find.
pub struct Wanted<'a> {
    pub task: Task,
    pub shape: Shape,
    /// The potentials at the exits. Without any, the loop's own goes on past them.
    pub exits: Option<Potentials>,
    /// At these heads it covers these values as closely as it can: from above for the upper side.
    pub yardsticks: &'a [(NodeId, Piecewise)],
    /// It may have unknowns already, and objectives that come first.
    pub system: System,
}

impl<'a> CycleSearch<'a> {
    pub fn new(execution: &'a Execution, live: &'a Liveness, prover: &'a mut Prover) -> Self {
        CycleSearch { execution, live, prover }
    }

    pub fn pass(&mut self, solvers: &'static [CycleSolver], task: Task) -> Propagator<'_> {
        Propagator::new(self.execution.checker, self.live, self.prover, solvers, task)
    }

    pub fn zero_exits(&mut self) -> Potentials {
        let (cycle, task) = (self.execution.cycle, no_charges(Side::Lower));
        let exits = self.pass(TOGETHER, task).exits(cycle);
        exits.into_iter().map(|exit| (exit, Piecewise::zero())).collect()
    }

    pub fn has_inner(&self) -> bool {
        self.execution.cycles().len() > 1
    }

    /// Whether the checker accepts a part of a statement.
    pub fn accepts(
        &mut self,
        review: impl FnOnce(&Execution, &mut Obligations) -> Result<(), Refusal>,
    ) -> bool {
        let mut obligations = Obligations::default();
        review(self.execution, &mut obligations).is_ok()
            && obligations.discharge(self.prover).is_ok()
    }

    pub fn solve(&mut self, wanted: Wanted) -> Budgeted<Option<(Derivation, Coefficients)>> {
        optional(BUDGET_PER_RANK, || Ok(self.try_to_solve(wanted).unwrap_or(None)))
    }

    fn try_to_solve(
        &mut self,
        wanted: Wanted,
    ) -> Result<Option<(Derivation, Coefficients)>, Failure> {
        let Wanted { task, shape, exits, yardsticks, mut system } = wanted;
        let (cycle, goes_on) = (self.execution.cycle, exits.is_none());
        let exits = exits.unwrap_or_else(|| self.zero_exits());
        let tested_values = self.tested_values();
        let mut pass = self.pass(TOGETHER, task);
        let problem = CycleProblem::alone(cycle, exits);
        let mut features = Features::of(&pass, &problem, &yardsticks.iter().cloned().collect())?;
        for (head, yardstick) in yardsticks {
            features.guards.extend(yardstick.terms().iter().map(|(guard, _)| guard.clone()));
            let is_live = |var: &_| pass.live.is_live(*head, *var);
            features
                .variables
                .entry(*head)
                .or_default()
                .extend(yardstick.variables().into_iter().filter(is_live));
        }
        let tests = Vec::from_iter(features.tests().iter().cloned());
        features.guards.extend(tests);
        let is_read = |var| features.variables.values().all(|read| read.contains(&var));
        let tested_values =
            tested_values.into_iter().filter(|it| !it.mentions(&|var| !is_read(var)));
        features.finer_guards = tested_values.take(2 * FEW_VALUES).collect();
        let heads = templates(&pass, &features, &bases(&features, shape)?, shape, &mut system)?;
        let mut exits = problem.exits.clone();
        if let Some(own) = heads.values().next().filter(|_| goes_on) {
            exits.values_mut().for_each(|exit| *exit = own.clone());
        }
        let round = pass.round(cycle, [&heads, &exits], Purpose::Round, shape, &mut system)?;
        for (head, yardstick) in yardsticks {
            let (states, excess) =
                (features.going_on(*head)?, pass.signed(&(&heads[head] - yardstick)));
            system.require(
                if goes_on { &states } else { &pass.facts[*head] },
                &excess,
                Purpose::SideCondition,
            )?;
            system.minimise(&states, &pass.signed(&heads[head]))?;
        }
        let Some(coefficients) = system.solve()? else { return Ok(None) };
        let mut derivation = round.found.derivation;
        derivation.cuts.extend(exits);
        coefficients.fill_all(&mut derivation);
        Ok(Some((with_loose_jumps(derivation), coefficients)))
    }

    /// Each value of an integer that a branch of the cycle confines to a few. A walk that is fair
    /// only far from home needs a table near it.
    fn tested_values(&self) -> BTreeSet<Guard> {
        let facts = self.execution.checker.facts();
        let mut values = BTreeSet::new();
        for id in self.execution.reached() {
            let known = common_facts(&facts[id]);
            for (form, range) in known.ranges().iter() {
                let ends = range.low.as_ref().zip(range.negated_high.as_ref());
                let Some((low, high)) = ends.and_then(|(low, high)| {
                    low.at.ceil().to_i32().zip((-&high.at).floor().to_i32())
                }) else {
                    continue;
                };
                if form.is_integer() && high.abs_diff(low) < FEW_VALUES as u32 {
                    values.extend(
                        (low..=high).filter_map(|at| Guard::is_zero(&form.plus(-i64::from(at)))),
                    );
                }
            }
        }
        values
    }

    /// 1, and `lift` plus how far the state is from failing each test or fact of the cycle.
    pub fn yardsticks(&self, lift: i64) -> Vec<Vec<(NodeId, Piecewise)>> {
        let (execution, checker) = (self.execution, self.execution.checker);
        let changing = |guard: &Guard| -> Vec<Polynomial> {
            let values = guard.atoms().map(|Atom { value, .. }| value);
            values.filter(|value| !execution.is_fixed(&value.clone().into())).collect()
        };
        let mut distances = Vec::new();
        let mut add_tests = |guards: &[Guard]| {
            let most = guards.iter().map(|guard| changing(guard).len()).max().unwrap_or(0);
            distances.extend((0..most).map(|position| {
                let nth = |it: &Guard| {
                    Some((it.clone(), changing(it).into_iter().cycle().nth(position)?))
                };
                Piecewise::from_terms(guards.iter().filter_map(nth))
            }));
        };
        for id in execution.reached().filter(|id| execution.owns(*id)) {
            if let Action::Branch(split) = &checker.graph()[id].action {
                add_tests(&split.holds);
                if !checker.graph().is_head(id) {
                    add_tests(&split.fails);
                }
            }
        }
        let Some(head) = execution.heads().next() else { return Vec::new() };
        let of_facts =
            changing(&common_facts(&checker.facts()[head])).into_iter().map(Piecewise::from);
        // A cycle with many tests still gets a turn for its facts.
        distances.truncate(MOST_DISTANCES);
        distances.extend(of_facts.take(MOST_DISTANCES / 2));
        let mut seen = BTreeSet::new();
        distances.retain(|distance| seen.insert(distance.clone()));
        let lifted = distances.iter().map(|distance| distance + &Rational::from(lift).into());
        [Rational::ONE.into()].into_iter().chain(lifted).map(|it| vec![(head, it)]).collect()
    }
}

pub fn no_charges(side: Side) -> Task {
    Task::new(side, Signs::Nowhere, Potentials::new())
}

/// The limit is used only where a jump's form shows none.
pub fn with_loose_jumps(derivation: Derivation) -> Derivation {
    Derivation { jump_limit: Some(Rational::from(10).pow(LOOSE_JUMP_EXPONENT)), ..derivation }
}

/// An unknown from 0 to 1, which is made as large as it can be.
pub fn greatest_share(system: &mut System) -> Budgeted<Piecewise> {
    let (share, always) = (Piecewise::from(Polynomial::from(system.unknown())), [Guard::always()]);
    for goal in [share.clone(), &Piecewise::from(Rational::ONE) - &share] {
        system.require(&always, &goal, Purpose::SideCondition)?;
    }
    system.minimise(&always, &-&share)?;
    Ok(share)
}
