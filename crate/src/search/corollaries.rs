//! Bounds that follow from others, with no derivation of their own.

use super::{Failure, Search};
use crate::algebra::Piecewise;
use crate::certificate::{Goal, Statement};
use crate::check::rules;
use crate::program::Side;

impl Search {
    pub fn prove_variance(&mut self, side: Side) -> Result<(), Failure> {
        self.within(2, |search| {
            let (value, _) =
                search.checker.variance_from_moments(side).map_err(Failure::Refused)?;
            // The mean's sign decides which of its bounds counts, and that rarely needs a case.
            let moment =
                |order, side| Some(search.checker.proved(Goal::cost(order, side))?.bound().clone());
            let plain = |mean_side| Some(&moment(2, side)? - &moment(1, mean_side)?.pow(2));
            let is_curved = value
                .terms()
                .iter()
                .flat_map(|(guard, _)| guard.ranges())
                .any(|(form, _)| form.degree() > 1);
            let sides = [side.opposite(), side].into_iter().filter(|_| is_curved);
            let mut plain: Vec<_> = sides.filter_map(plain).collect();
            // A lower bound that may be negative says less than 0 does, at greater length.
            if side == Side::Lower {
                let precondition = &search.checker.graph().precondition;
                plain.retain(|value| search.prover.shows(precondition, value));
                plain.extend(is_curved.then(Piecewise::zero));
            }
            let mut admit = |value: &Piecewise| {
                search.with_simplest_bound(value, |bound| Statement::Variance { side, bound })
            };
            if plain.iter().any(|plain| admit(plain).is_ok()) { Ok(()) } else { admit(&value) }
        })
    }

    /// Where no tick has the bound's sign, the bound need not have it either.
    pub(super) fn clamp(&mut self, goal: Goal) -> Result<(), Failure> {
        let (side, precondition) = (goal.side, &self.checker.graph().precondition);
        let Some(bound) = self.checker.proved(goal).map(|proved| proved.bound()) else {
            return Ok(());
        };
        let is_linear = bound.terms().iter().all(|(_, polynomial)| polynomial.degree() <= 1)
            && bound.terms().len() <= 2;
        let applies =
            goal.order == 1 && is_linear && self.checker.has_signed_ticks(side.opposite());
        if !applies || self.prover.shows(precondition, &rules::signed(side.opposite(), bound)) {
            return Ok(());
        }
        self.with_simplest_bound(&rules::clamped(side, bound), |bound| Statement::Clamp {
            side,
            bound,
        })
    }
}
