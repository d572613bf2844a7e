//! Jensen's inequality: for a cost that is never negative, E\[costᵏ\] is at least E\[cost\]ᵏ.

use super::judgement::{CheckedBound, Judgement};
use super::refusal::ensure;
use super::rules::clamped;
use super::{CheckedValue, Checker, Obligations, Refusal, Requirement};
use crate::algebra::{Piecewise, Rational};
use crate::certificate::Question;
use crate::flow::Split;
use crate::program::Side;

impl Checker {
    /// The greater of a moment's lower bound, and that power of the mean's where this is positive.
    pub fn raised_by_mean(&self, order: u32) -> Result<CheckedBound, Refusal> {
        let malformed = Refusal::new(None, Requirement::WellFormed);
        let own = self.bound(Question::cost(order), Side::Lower).ok_or(malformed.clone())?;
        let mean = self.bound(Question::MEAN, Side::Lower).ok_or(malformed)?;
        ensure(self.has_signed_ticks(Side::Upper), None, Requirement::TickSign(Side::Upper))?;
        let power = clamped(Side::Lower, &mean.value)?.pow(order)?;
        Ok(CheckedBound { value: Split::maximum(&own.value, &power)?, theorem: own.theorem })
    }

    /// The same power of a solved mean's lower end, at the input where it was solved.
    pub fn power_of_value(&self, order: u32, value: &CheckedValue) -> Option<Rational> {
        let least = value.lower().finite().filter(|it| it.is_positive())?;
        self.has_signed_ticks(Side::Upper).then(|| least.pow(order))
    }

    pub(super) fn review_power(
        &self,
        order: u32,
        bound: &Piecewise,
        obligations: &mut Obligations,
    ) -> Result<Judgement, Refusal> {
        let raised = self.raised_by_mean(order)?;
        obligations.add(self.covering(Side::Lower, bound, &raised.value)?);
        let bound = CheckedBound { value: bound.clone(), ..raised };
        Ok(Judgement::Bound(Question::cost(order), Side::Lower, bound))
    }
}
