//! Pairs a derivation with a stopping theorem, and finds the facts about time that one needs.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::potentials::{Found, Signs, Task, Walk};
use super::simplify::simplify;
use super::{Failure, Search, clocks};
use crate::algebra::{Piecewise, work};
use crate::certificate::{Derivation, Goal, Quantity, Statement, Theorem};
use crate::check::{Derived, NO_ORDER, Premise};
use crate::flow::Action;
use crate::program::Side;

/// Beyond this, the search for a moment of T is too large to be worth starting.
const HIGHEST_TIME_MOMENT: u32 = 5;

impl Search {
    /// Proves the tightest bound that it can on one side of a moment of the cost.
    pub fn prove(&mut self, goal: Goal) -> Result<(), Failure> {
        let found = self
            .within(if goal.order == 1 { 45 } else { 70 }, |search| search.derive_and_stop(goal));
        match self.checker.proved(goal) {
            Some(_) => Ok(()),
            None => self.within(5, |search| search.prove_by_sign(goal)).or(found),
        }
    }

    pub fn prove_variance(&mut self, side: Side) -> Result<(), Failure> {
        self.within(10, |search| {
            let (value, _) =
                search.checker.variance_from_moments(side).map_err(Failure::Refused)?;
            search.with_simplest_bound(&value, |bound| Statement::Variance { side, bound })
        })
    }

    /// Proves a bound on E\[Tᵏ\].
    pub fn prove_time_moment(&mut self, k: u32) -> Result<(), Failure> {
        for goal in (1..=k).map(Goal::time) {
            if let Some(failure) = self.no_time_moment.get(&goal.order) {
                return Err(failure.clone());
            }
            if self.checker.proved(goal).is_none() {
                let outcome = self.within(12, |search| {
                    search.try_mode(goal, Signs::AtHeads, usize::MAX).map(drop)
                });
                outcome.inspect_err(|failure| {
                    _ = self.no_time_moment.insert(goal.order, failure.clone())
                })?;
            }
        }
        Ok(())
    }

    /// Shows that E\[T\] is finite, which every theorem but the one-signed ones needs.
    pub fn prove_termination(&mut self) -> Result<(), Failure> {
        if !self.checker.has_clocks() && self.no_clocks.is_none() {
            let outcome = self.within(12, |search| {
                let clocks = clocks::find(&search.checker, &search.live, &mut search.prover)?;
                search.admit(Statement::Clocks(clocks))
            });
            self.no_clocks = outcome.err();
        }
        match self.no_clocks.clone() {
            Some(failure) if self.prove_time_moment(1).is_err() => Err(failure),
            _ => Ok(()),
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

    fn try_mode(&mut self, goal: Goal, signs: Signs, highest_degree: usize) -> Result<(), Failure> {
        // An exact derivation serves both sides, unless an adversary chooses.
        let other = self.found.get(&Goal { side: goal.side.opposite(), ..goal });
        if let Some(exact) =
            other.filter(|found| found.is_exact && highest_degree == usize::MAX).cloned()
            && let Ok(derived) = self.checker.derive(goal, &exact.derivation, &mut self.prover)
        {
            return self.stop(goal, derived, exact);
        }
        let found = self.find(goal, signs, highest_degree)?;
        let derived = self
            .checker
            .derive(goal, &found.derivation, &mut self.prover)
            .map_err(Failure::Refused)?;
        self.stop(goal, derived, found)
    }

    pub(super) fn find(
        &mut self,
        goal: Goal,
        signs: Signs,
        highest_degree: usize,
    ) -> Result<Found, Failure> {
        let charges = self.checker.charges(goal).map_err(Failure::Refused)?;
        let other = self.found.get(&Goal { side: goal.side.opposite(), ..goal });
        let degrees = other.map(|found| found.degrees.clone()).unwrap_or_default();
        let task = Task {
            side: goal.side,
            signs,
            charges,
            claimed: self.checker.claimed(goal),
            degrees,
            highest_degree,
        };
        Walk::new(&self.checker, &self.live, &mut self.prover, task).program()
    }

    /// Admits a derivation under the first theorem that applies.
    pub(super) fn stop(
        &mut self,
        goal: Goal,
        derived: Derived,
        found: Found,
    ) -> Result<(), Failure> {
        let applies = |search: &mut Search, theorem: &Theorem| {
            if *theorem != Theorem::OneSigned
                && (goal.quantity == Quantity::Time || search.prove_termination().is_err())
            {
                return false;
            }
            if *theorem == Theorem::PolynomialGrowth && !search.checker.has_clocks() {
                let growth = search.checker.growth(goal, &derived);
                if growth.order < NO_ORDER && growth.moment_needed() <= HIGHEST_TIME_MOMENT {
                    _ = search.prove_time_moment(growth.moment_needed());
                }
            }
            let holds = |premise: &Premise| {
                search.checker.check_premise(*premise, goal, &derived, &mut search.prover).is_ok()
            };
            Premise::of(*theorem).iter().all(holds)
        };
        let Some(theorem) = Theorem::STOPPING.into_iter().find(|theorem| applies(self, theorem))
        else {
            return self.stop_with_jump_limit(goal, derived, found);
        };
        self.admit_moment(goal, &derived, theorem)?;
        self.found.insert(goal, found);
        Ok(())
    }

    /// Bounded differences may still hold where the form of Q does not show it.
    fn stop_with_jump_limit(
        &mut self,
        goal: Goal,
        derived: Derived,
        found: Found,
    ) -> Result<(), Failure> {
        let mut limited = derived.clone();
        limited.derivation.jump_limit = Some(crate::algebra::Rational::from(10).pow(18));
        if goal.order > 1
            || !self.checker.has_time_moment(1)
            || self.admit_moment(goal, &limited, Theorem::BoundedDifferences).is_err()
        {
            return Err(if work::exhausted() {
                Failure::OutOfBudget
            } else {
                Failure::NoTheorem(Rc::new(derived))
            });
        }
        self.found.insert(goal, found);
        Ok(())
    }

    fn admit_moment(
        &mut self,
        goal: Goal,
        derived: &Derived,
        theorem: Theorem,
    ) -> Result<(), Failure> {
        let start = self.checker.at_start(&derived.potentials[&0]);
        self.with_simplest_bound(&start, |bound| Statement::Moment {
            goal,
            derivation: derived.derivation.clone(),
            theorem,
            bound,
        })
    }

    fn with_simplest_bound(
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
    fn prove_by_sign(&mut self, goal: Goal) -> Result<(), Failure> {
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
