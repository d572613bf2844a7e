//! Higher moments and the variance.
//!
//! If R is the cost still to come after a tick of c, then (c + R)ᵏ − Rᵏ = Σ binom(k, j)·cʲ·Rᵏ⁻ʲ.
//! So the k-th moment is the expected total of a charge in which the proved lower moments stand
//! for the powers of R, and it is bounded like any other expected cost. A call is like a tick
//! whose amount is the callee's cost.

use super::refusal::ensure;
use super::rules::{before_call, signed};
use super::theorems::Theorem;
use super::{Checker, Derived, Obligations, Refusal, Requirement};
use crate::algebra::{Budgeted, Piecewise, Rational};
use crate::certificate::{Potentials, Quantity, Question};
use crate::flow::{Action, Call, NodeId, Split, binomial};
use crate::program::{Comparison, Side};

impl Checker {
    /// What each node costs in a derivation for this question.
    pub fn charges(&self, question: Question, side: Side) -> Result<Potentials, Refusal> {
        for order in 1..question.order() {
            self.lower_moment(question.moment(order), side)?;
        }
        let mut charges = Potentials::new();
        for id in self.nodes_of(question)?.into_iter().filter(|id| self.facts.reaches(*id)) {
            let charge = match (&self.graph[id].action, question.quantity) {
                (Action::Tick(cost), Quantity::Cost) => {
                    self.tick_charge(question, side, id, cost)?
                }
                (Action::Step { .. }, Quantity::Time) => {
                    self.tick_charge(question, side, id, &Rational::ONE.into())?
                }
                (Action::Exit, Quantity::End) if id == self.graph.end => Rational::ONE.into(),
                (Action::Call(call), _) => self.call_charge(question, side, id, call)?,
                _ => continue,
            };
            charges.extend((!charge.is_zero()).then_some((id, charge)));
        }
        Ok(charges)
    }

    fn tick_charge(
        &self,
        question: Question,
        side: Side,
        id: NodeId,
        cost: &Piecewise,
    ) -> Result<Piecewise, Refusal> {
        let order = question.order();
        let mut charge = cost.pow(order)?;
        for power in 1..order {
            let later = |side| -> Result<Piecewise, Refusal> {
                let lower_moment = self.lower_moment(question.moment(order - power), side)?;
                Ok(lower_moment.at(self.graph[id].next[0]))
            };
            let is_never_negative =
                power.is_multiple_of(2) || self.is_one_signed(question.quantity, Side::Upper);
            let later = if is_never_negative {
                later(side)?
            } else {
                // A negative factor turns the other side's moment into this side's bound.
                let sign = Split::compare(cost, Comparison::GreaterOrEqual)?;
                sign.choose(&later(side)?, &later(side.opposite())?)?
            };
            charge = &charge + &cost.pow(power)?.times(&later)?.scale(&binomial(order, power));
        }
        Ok(charge)
    }

    fn call_charge(
        &self,
        question: Question,
        side: Side,
        id: NodeId,
        call: &Call,
    ) -> Result<Piecewise, Refusal> {
        let (order, entry) = (question.order(), self.graph[call.procedure].entry);
        let mut charge = Piecewise::zero();
        for power in 1..order {
            let factors = |side| -> Result<[Piecewise; 2], Refusal> {
                let inside = self.lower_moment(question.moment(power), side)?;
                let after = self.lower_moment(question.moment(order - power), side)?;
                Ok([before_call(&self.graph, call, &inside.at(entry))?, after.frame(id)])
            };
            let [inside, frame] = factors(side)?;
            // With costs of both signs, bounds multiply only where they are exact.
            if !self.is_one_signed(question.quantity, Side::Upper) {
                let [other_inside, other_frame] = factors(side.opposite())?;
                let is_exact = frame == other_frame && (frame.is_zero() || inside == other_inside);
                ensure(is_exact, Some(id), Requirement::LowerMoments)?;
            }
            charge = &charge + &inside.times(&frame)?.scale(&binomial(order, power));
        }
        Ok(charge)
    }

    /// Its potentials bound the cost up to the end of the current call only if exits have none.
    fn lower_moment(&self, question: Question, side: Side) -> Result<&Derived, Refusal> {
        let support = self.known.supports.get(&(question, side));
        let derived = support.or(self.derived(question, side)).ok_or(missing_moment())?;
        for procedure in &self.graph.procedures {
            let is_zero = derived.at(procedure.exit).is_zero();
            ensure(is_zero, Some(procedure.exit), Requirement::LowerMoments)?;
        }
        Ok(derived)
    }

    /// Two lower bounds on non-negative values multiply only if one of them is non-negative.
    pub(super) fn review_moment_frames(
        &self,
        question: Question,
        side: Side,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        if side == Side::Lower && self.is_one_signed(question.quantity, Side::Upper) {
            for order in 1..question.order() {
                let frames = &self.lower_moment(question.moment(order), side)?.derivation.frames;
                for (id, frame) in frames {
                    obligations.add(self.at(*id, frame.clone(), Requirement::LowerMoments));
                }
            }
        }
        Ok(())
    }

    /// With a finite mean the variance is defined, and then it is at least 0 without any algebra.
    pub(super) fn theorem_of_defined_variance(&self) -> Result<&'static Theorem, Refusal> {
        let has_finite_mean = Side::BOTH.iter().all(|it| self.bound(Question::MEAN, *it).is_some());
        let second = self.bound(Question::cost(2), Side::Lower).filter(|_| has_finite_mean);
        Ok(second.ok_or(missing_moment())?.theorem)
    }

    /// E\[cost²\] − E\[cost\]², each end taken the cautious way, and the theorem behind it.
    pub fn variance_from_moments(
        &self,
        side: Side,
    ) -> Result<(Piecewise, &'static Theorem), Refusal> {
        let second = self.bound(Question::cost(2), side).ok_or(missing_moment())?;
        let means = Side::BOTH.map(|side| Some(&self.bound(Question::MEAN, side)?.value));
        let squared_mean = match (side, means) {
            (_, [Some(upper), Some(lower)]) if upper == lower => upper.pow(2)?,
            // The mean is not both above and below 0, so at most one of these counts.
            (Side::Upper, [upper, lower]) => {
                &squared_gap(Side::Lower, lower)? + &squared_gap(Side::Upper, upper)?
            }
            (Side::Lower, [Some(upper), Some(_)]) if self.has_signed_ticks(Side::Upper) => {
                upper.pow(2)?
            }
            (Side::Lower, [Some(upper), Some(lower)]) => Split::maximum(upper, &-lower)?.pow(2)?,
            (Side::Lower, _) => return Err(missing_moment()),
        };
        let variance = &second.value - &squared_mean;
        let variance = match side {
            Side::Upper => variance,
            Side::Lower => Split::maximum(&variance, &Piecewise::zero())?,
        };
        Ok((variance, second.theorem))
    }
}

/// The square of how far a bound keeps the mean from 0.
fn squared_gap(side: Side, bound: Option<&Piecewise>) -> Budgeted<Piecewise> {
    let Some(bound) = bound else { return Ok(Piecewise::zero()) };
    Split::maximum(&-&signed(side, bound), &Piecewise::zero())?.pow(2)
}

fn missing_moment() -> Refusal {
    Refusal::new(None, Requirement::LowerMoments)
}
