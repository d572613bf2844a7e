//! Finds a derivation for a goal, and a stopping theorem to go with it.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::potentials::{Found, Signs, Task, Walk};
use super::simplify::simplify;
use super::{Failure, Search};
use crate::algebra::{Piecewise, Rational};
use crate::certificate::{Derivation, Goal, Quantity, Statement, Theorem};
use crate::check::{Derived, NO_ORDER, Premise};
use crate::flow::Action;
use crate::program::Side;

/// Beyond this, the search for a moment of T is too large to be worth starting.
const HIGHEST_TIME_MOMENT: u32 = 5;

impl Search {
    /// Proves the tightest bound that it can on one side of a moment of the cost.
    pub fn prove(&mut self, goal: Goal) -> Result<(), Failure> {
        let millions = match (goal.order, goal.side) {
            (1, Side::Upper) => 6,
            (1, Side::Lower) | (_, Side::Upper) => 4,
            (_, Side::Lower) => 2,
        };
        let found = self.within(millions, |search| search.derive_and_stop(goal));
        match self.checker.proved(goal) {
            Some(_) => {
                _ = self.within(1, |search| search.clamp(goal));
                Ok(())
            }
            None => self.within(1, |search| search.prove_by_sign(goal)).or(found),
        }
    }

    pub(super) fn keeps_sign(&self, goal: Goal) -> bool {
        goal.quantity == Quantity::Time
            || self.checker.has_signed_ticks(goal.side)
                && (goal.order == 1 || goal.side == Side::Upper)
    }

    fn derive_and_stop(&mut self, goal: Goal) -> Result<(), Failure> {
        let mut first_failure = None;
        if self.keeps_sign(goal) {
            match self.try_mode(goal, Signs::AtHeads, usize::MAX) {
                Ok(()) => return Ok(()),
                Err(failure @ Failure::OutOfBudget) => return Err(failure),
                Err(failure) => first_failure = Some(failure),
            }
        }
        let mut outcome =
            self.prove_termination().and_then(|()| self.try_mode(goal, Signs::Nowhere, usize::MAX));
        // A potential of lower degree grows more slowly, and so asks less of T.
        if let Err(Failure::NoTheorem(derived)) = &outcome {
            let values = derived.derivation.cuts.values().flat_map(Piecewise::terms);
            let degree = values.map(|(_, polynomial)| polynomial.degree()).max().unwrap_or(0);
            if (1..degree.min(4))
                .rev()
                .any(|degree| self.try_mode(goal, Signs::Nowhere, degree).is_ok())
            {
                outcome = Ok(());
            }
        }
        outcome.map_err(|failure| first_failure.unwrap_or(failure))
    }

    pub(super) fn try_mode(
        &mut self,
        goal: Goal,
        signs: Signs,
        highest_degree: usize,
    ) -> Result<(), Failure> {
        if highest_degree == usize::MAX && self.reuse_other_side(goal).is_some() {
            return Ok(());
        }
        let (found, start) = self.find(goal, signs, highest_degree)?;
        // The usual outcome is tried first, as it spares checking the rules twice.
        if signs == Signs::AtHeads
            && self.admit_moment(goal, &found.derivation, &start, Theorem::OneSigned).is_ok()
        {
            self.found.insert(goal, found);
            return Ok(());
        }
        let derived = self
            .checker
            .derive(goal, &found.derivation, &mut self.prover)
            .map_err(Failure::Refused)?;
        self.stop(goal, derived, found)
    }

    /// An exact derivation serves both sides, unless an adversary chooses.
    fn reuse_other_side(&mut self, goal: Goal) -> Option<()> {
        let other = Goal { side: goal.side.opposite(), ..goal };
        let found = self.found.get(&other).filter(|found| found.is_exact)?.clone();
        let derived = self.checker.derived(other)?.clone();
        let theorem =
            Theorem::STOPPING.into_iter().find(|theorem| self.applies(*theorem, goal, &derived))?;
        self.admit_moment(goal, &derived.derivation, &derived.potentials[&0], theorem).ok()?;
        self.found.insert(goal, found);
        Some(())
    }

    pub(super) fn find(
        &mut self,
        goal: Goal,
        signs: Signs,
        highest_degree: usize,
    ) -> Result<(Found, Piecewise), Failure> {
        let charges = self.checker.charges(goal).map_err(Failure::Refused)?;
        let other = self.found.get(&Goal { side: goal.side.opposite(), ..goal });
        let mean =
            self.found.get(&Goal::cost(1, Side::Upper)).filter(|_| goal.quantity == Quantity::Cost);
        let task = Task {
            claimed: self.checker.claimed(goal),
            shapes: other.map(|found| found.shapes.clone()).unwrap_or_default(),
            highest_degree,
            may_divide: mean.is_none_or(|mean| mean.shapes.values().any(|shape| shape.divides)),
            is_dominated: self.keeps_sign(Goal { side: goal.side.opposite(), ..goal }),
            is_content: goal.quantity == Quantity::Time,
            ..Task::new(goal.side, signs, charges)
        };
        Walk::new(&self.checker, &self.live, &mut self.prover, task).program()
    }

    /// Admits a derivation under the first theorem that applies.
    pub(super) fn stop(
        &mut self,
        goal: Goal,
        mut derived: Derived,
        found: Found,
    ) -> Result<(), Failure> {
        let mut theorem =
            Theorem::STOPPING.into_iter().find(|theorem| self.applies(*theorem, goal, &derived));
        // Two theorems may still apply with evidence that is rarely needed.
        if theorem.is_none() && self.checker.has_clocks() && self.prove_clocks(true).is_ok() {
            theorem =
                Some(Theorem::BoundedTime).filter(|theorem| self.applies(*theorem, goal, &derived));
        }
        if theorem.is_none() {
            derived.derivation.jump_limit = Some(Rational::from(10).pow(18));
            theorem = Some(Theorem::BoundedDifferences)
                .filter(|theorem| self.applies(*theorem, goal, &derived));
        }
        let Some(theorem) = theorem else { return Err(Failure::NoTheorem(Rc::new(derived))) };
        self.admit_moment(goal, &derived.derivation, &derived.potentials[&0], theorem)?;
        self.found.insert(goal, found);
        Ok(())
    }

    fn applies(&mut self, theorem: Theorem, goal: Goal, derived: &Derived) -> bool {
        if theorem != Theorem::OneSigned
            && (goal.quantity == Quantity::Time || self.prove_termination().is_err())
        {
            return false;
        }
        if theorem == Theorem::PolynomialGrowth && !self.checker.has_clocks() {
            let growth = self.checker.growth(goal, derived);
            if growth.order < NO_ORDER && growth.moment_needed() <= HIGHEST_TIME_MOMENT {
                _ = self.prove_time_moment(growth.moment_needed());
            }
        }
        let holds = |premise: &Premise| {
            self.checker.check_premise(*premise, goal, derived, &mut self.prover).is_ok()
        };
        Premise::of(theorem).iter().all(holds)
    }

    fn admit_moment(
        &mut self,
        goal: Goal,
        derivation: &Derivation,
        start: &Piecewise,
        theorem: Theorem,
    ) -> Result<(), Failure> {
        let start = self.checker.at_start(start);
        self.with_simplest_bound(&start, |bound| Statement::Moment {
            goal,
            derivation: derivation.clone(),
            theorem,
            bound,
        })
    }

    pub(super) fn with_simplest_bound(
        &mut self,
        value: &Piecewise,
        statement: impl Fn(Piecewise) -> Statement,
    ) -> Result<(), Failure> {
        let (precondition, simplest) = (
            &self.checker.graph().precondition,
            simplify(value, &self.checker.graph().precondition),
        );
        let difference = &simplest - value;
        let is_equal = self.prover.shows(precondition, &difference)
            && self.prover.shows(precondition, &-&difference);
        self.admit(statement(if is_equal { simplest } else { value.clone() }))
    }

    /// With no tick of the other sign, the potential 0 is a derivation.
    pub(super) fn prove_by_sign(&mut self, goal: Goal) -> Result<(), Failure> {
        let graph = self.checker.graph();
        let is_boundary = |id: &usize| {
            !matches!(graph.nodes[*id].action, Action::Skip | Action::Assign(..)) || *id == 0
        };
        let cuts: BTreeMap<_, _> =
            (0..graph.nodes.len()).filter(is_boundary).map(|id| (id, Piecewise::zero())).collect();
        let derivation = Derivation { cuts, ..Derivation::default() };
        self.admit(Statement::Moment {
            goal,
            derivation,
            theorem: Theorem::SignOfCost,
            bound: Piecewise::zero(),
        })
    }
}
