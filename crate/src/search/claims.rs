//! Fills in a derivation around a program's own claims, and refutes one that breaks a rule.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::cells::cells;
use super::points::{State, find_state};
use super::potentials::Signs;
use super::{Failure, Search};
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational, Var, work};
use crate::certificate::Goal;
use crate::check::{Derived, Refusal};
use crate::program::Side;

pub enum Verdict {
    Valid,
    /// The refused obligation is false in this state.
    RuleFails(Refusal, State),
    StoppingFails(Rc<Derived>),
    Unknown(Failure),
}

impl Search {
    pub fn judge_claims(&mut self, side: Side) -> Verdict {
        let goal = Goal::cost(1, side);
        let mut is_exact = false;
        let mut attempt = |search: &mut Search, signs| {
            search.within(3, |search| {
                let (found, _) = search.find(goal, signs, usize::MAX)?;
                is_exact = found.is_exact;
                let derived = search
                    .checker
                    .derive(goal, &found.derivation, &mut search.prover)
                    .map_err(Failure::Refused)?;
                search.stop(goal, derived, found)
            })
        };
        let outcome = match self.keeps_sign(goal).then(|| attempt(self, Signs::AtHeads)) {
            Some(Err(Failure::NoPotential { .. })) | None => attempt(self, Signs::Nowhere),
            Some(outcome) => outcome,
        };
        if matches!(outcome, Err(Failure::NoTheorem(_))) {
            _ = self.within(1, |search| search.prove_by_sign(goal));
        }
        match outcome {
            _ if self.checker.proved(goal).is_some() => Verdict::Valid,
            Err(Failure::NoTheorem(derived)) => Verdict::StoppingFails(derived),
            // A rule may fail only because what was filled in is loose, so that refutes nothing.
            Err(Failure::Refused(refusal)) if is_exact => Verdict::of_refusal(refusal),
            outcome => Verdict::Unknown(outcome.err().unwrap_or(Failure::OutOfBudget)),
        }
    }
}

impl Verdict {
    pub fn of_refusal(refusal: Refusal) -> Verdict {
        match refusal.obligation.as_ref().and_then(|(facts, goal)| violation(facts, goal)) {
            Some(state) => Verdict::RuleFails(refusal, state),
            None => Verdict::Unknown(Failure::Refused(refusal)),
        }
    }
}

/// A state that satisfies the facts and makes the goal negative, by exact evaluation.
pub fn violation(facts: &Guard, goal: &Piecewise) -> Option<State> {
    const BUDGET: u64 = 1_000_000;
    let mut variables: BTreeSet<Var> = goal.variables();
    facts.add_variables_to(&mut variables);
    let variables: Vec<Var> = variables.into_iter().collect();
    let is_violation = |state: &State| {
        facts.holds(&|var| state[&var].clone())
            && goal.evaluate(&|var| state[&var].clone()).is_negative()
    };
    let within_cell = |(region, value): (crate::algebra::Region, Polynomial)| {
        let mut equations =
            region.solved().iter().map(|(var, value)| Guard::is_zero(&(value - &(*var).into())));
        let cell = equations
            .try_fold(facts.and(region.facts())?, |cell, equation| cell.and(&equation?))?;
        find_state(
            &cell.and_atoms([Atom::positive(-&value)])?,
            &variables,
            &|_| Rational::ONE,
            &is_violation,
        )
    };
    work::within(BUDGET, || cells(facts, goal).into_iter().find_map(within_cell))?
}
