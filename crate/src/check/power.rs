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
    /// That power of the mean's lower bound, where this is positive.
    pub fn power_of_mean(&self, order: u32) -> Result<Piecewise, Refusal> {
        let mean = self
            .bound(Question::MEAN, Side::Lower)
            .ok_or(Refusal::new(None, Requirement::WellFormed))?;
        ensure(self.has_signed_ticks(Side::Upper), None, Requirement::TickSign(Side::Upper))?;
        Ok(clamped(Side::Lower, &mean.value)?.pow(order)?)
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
        let own = self
            .bound(Question::cost(order), Side::Lower)
            .ok_or(Refusal::new(None, Requirement::WellFormed))?;
        let power = self.power_of_mean(order)?;
        if *bound != power {
            obligations.add(self.covering(
                Side::Lower,
                bound,
                &Split::maximum(&own.value, &power)?,
            )?);
        }
        let bound = CheckedBound { value: bound.clone(), theorem: own.theorem };
        Ok(Judgement::Bound(Question::cost(order), Side::Lower, bound))
    }
}
