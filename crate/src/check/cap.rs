//! A run that ticks at most once, and then at most 1, costs at most 1. So an upper bound on a
//! probability may be lowered to 1.

use super::judgement::{CheckedBound, Judgement};
use super::refusal::ensure;
use super::rules::clamped;
use super::{Checker, Obligations, Refusal, Requirement};
use crate::algebra::{Budgeted, Piecewise, Rational};
use crate::certificate::Question;
use crate::flow::Action;
use crate::program::Side;

/// The lesser of a bound and 1.
pub fn capped(bound: &Piecewise) -> Budgeted<Piecewise> {
    let one = Piecewise::from(Rational::ONE);
    Ok(&clamped(Side::Upper, &(bound - &one))? + &one)
}

impl Checker {
    pub(super) fn review_cap(
        &self,
        bound: &Piecewise,
        obligations: &mut Obligations,
    ) -> Result<Judgement, Refusal> {
        let mean = self.bound(Question::MEAN, Side::Upper);
        let mean = mean.ok_or(Refusal::new(None, Requirement::WellFormed))?;
        let (requirement, mut has_ticked) = (Requirement::AtMostOne, false);
        for id in self.graph.all_nodes().iter() {
            let Action::Tick(cost) = &self.graph[id].action else { continue };
            ensure(!has_ticked, Some(id), requirement)?;
            ensure(self.graph[id].cycle.is_none(), Some(id), requirement)?;
            obligations.add(self.at(id, &Piecewise::from(Rational::ONE) - cost, requirement));
            has_ticked = true;
        }
        obligations.add(self.covering(Side::Upper, bound, &capped(&mean.value)?)?);
        let bound = CheckedBound { value: bound.clone(), theorem: mean.theorem };
        Ok(Judgement::Bound(Question::MEAN, Side::Upper, bound))
    }
}
