//! Higher moments and the variance.
//!
//! If R is the cost still to come after a tick of c, then (c + R)ᵏ − Rᵏ = Σ binom(k, j)·cʲ·Rᵏ⁻ʲ.
//! So the k-th moment is the expected total of a charge in which the proved lower moments stand
//! for the powers of R, and it is bounded like any other expected cost. A call is like a tick
//! whose amount is the callee's cost.

use std::collections::BTreeMap;

use super::refusal::ensure;
use super::{Checker, Derived, Refusal, Requirement, Witness, rules};
use crate::algebra::{Piecewise, Rational};
use crate::certificate::{Goal, Quantity, Theorem};
use crate::flow::{Action, Call, NodeId, Split, binomial};
use crate::program::{Comparison, Side};

impl Side {
    pub fn opposite(self) -> Side {
        match self {
            Side::Upper => Side::Lower,
            Side::Lower => Side::Upper,
        }
    }
}

impl Checker {
    /// What each node costs in a derivation of this goal.
    pub fn charges(&self, goal: Goal) -> Result<BTreeMap<NodeId, Piecewise>, Refusal> {
        ensure(goal.order >= 1, None, Requirement::WellFormed)?;
        for order in 1..goal.order {
            self.lower_moment(Goal { order, ..goal })?;
        }
        let mut charges = BTreeMap::new();
        for (id, node) in
            self.graph.nodes.iter().enumerate().filter(|(id, _)| !self.facts[*id].is_empty())
        {
            let charge = match (&node.action, goal.quantity) {
                (Action::Tick(cost), Quantity::Cost) => {
                    self.tick_charge(goal, cost, node.next[0])?
                }
                (Action::Step { .. }, Quantity::Time) => {
                    self.tick_charge(goal, &Rational::ONE.into(), node.next[0])?
                }
                (Action::Call(call), _) => self.call_charge(goal, id, call)?,
                _ => continue,
            };
            charges.extend((!charge.is_zero()).then_some((id, charge)));
        }
        Ok(charges)
    }

    pub(super) fn is_one_signed(&self, quantity: Quantity, side: Side) -> bool {
        match quantity {
            Quantity::Cost => self.has_signed_ticks(side),
            Quantity::Time => side == Side::Upper,
        }
    }

    fn tick_charge(
        &self,
        goal: Goal,
        cost: &Piecewise,
        next: NodeId,
    ) -> Result<Piecewise, Refusal> {
        let mut charge = cost.pow(goal.order);
        for power in 1..goal.order {
            let later = |side| -> Result<Piecewise, Refusal> {
                let goal = Goal { order: goal.order - power, side, ..goal };
                Ok(self.lower_moment(goal)?.potentials.get(&next).cloned().unwrap_or_default())
            };
            // A negative factor turns the other side's moment into this side's bound.
            let later = if power.is_multiple_of(2) || self.is_one_signed(goal.quantity, Side::Upper)
            {
                later(goal.side)?
            } else {
                let sign = Split::compare(cost, Comparison::GreaterOrEqual);
                sign.choose(&later(goal.side)?, &later(goal.side.opposite())?)
            };
            charge = &charge + &(&cost.pow(power) * &later).scale(&binomial(goal.order, power));
        }
        Ok(charge)
    }

    fn call_charge(&self, goal: Goal, id: NodeId, call: &Call) -> Result<Piecewise, Refusal> {
        let entry = self.graph.procedures[call.procedure].entry;
        let mut charge = Piecewise::zero();
        for power in 1..goal.order {
            let factors = |side| -> Result<[Piecewise; 2], Refusal> {
                let inside = self.lower_moment(Goal { order: power, side, ..goal })?;
                let after = self.lower_moment(Goal { order: goal.order - power, side, ..goal })?;
                let frame = after.derivation.frames.get(&id).cloned().unwrap_or_default();
                Ok([rules::before_call(&self.graph, call, &inside.potentials[&entry]), frame])
            };
            let [inside, frame] = factors(goal.side)?;
            // With costs of both signs, bounds multiply only where they are exact.
            if !self.is_one_signed(goal.quantity, Side::Upper) {
                let [other_inside, other_frame] = factors(goal.side.opposite())?;
                let is_exact = frame == other_frame && (frame.is_zero() || inside == other_inside);
                ensure(is_exact, Some(id), Requirement::LowerMoments)?;
            }
            charge = &charge + &(&inside * &frame).scale(&binomial(goal.order, power));
        }
        Ok(charge)
    }

    /// Its potentials bound the cost up to the end of the current call only if exits have none.
    fn lower_moment(&self, goal: Goal) -> Result<&Derived, Refusal> {
        let derived = self.derived(goal).ok_or(Refusal::new(None, Requirement::LowerMoments))?;
        for procedure in &self.graph.procedures {
            let is_zero = derived.potentials[&procedure.exit].is_zero();
            ensure(is_zero, Some(procedure.exit), Requirement::LowerMoments)?;
        }
        Ok(derived)
    }

    /// Two lower bounds on non-negative values multiply only if one of them is non-negative.
    pub(super) fn check_moment_frames(
        &self,
        goal: Goal,
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        if goal.side == Side::Lower && self.is_one_signed(goal.quantity, Side::Upper) {
            for order in 1..goal.order {
                for (id, frame) in &self.lower_moment(Goal { order, ..goal })?.derivation.frames {
                    self.require_at(*id, frame, Requirement::LowerMoments, witness)?;
                }
            }
        }
        Ok(())
    }

    /// E\[cost²\] − E\[cost\]², each end taken the cautious way, and the theorem behind it.
    pub fn variance_from_moments(&self, side: Side) -> Result<(Piecewise, Theorem), Refusal> {
        let proved = |order, side| {
            self.proved(Goal::cost(order, side))
                .ok_or(Refusal::new(None, Requirement::LowerMoments))
        };
        let (second, zero) = (proved(2, side)?, Piecewise::zero());
        let mean = |side| proved(1, side).map(|mean| &mean.bound);
        let mean_size = match side {
            _ if mean(Side::Upper).ok() == mean(Side::Lower).ok() && mean(side).is_ok() => {
                mean(side)?.pow(2)
            }
            Side::Upper => {
                let beyond_zero = |side| match proved(1, side) {
                    Ok(mean) => Split::maximum(&-&rules::signed(side, &mean.bound), &zero).pow(2),
                    Err(_) => Piecewise::zero(),
                };
                // The mean is not both above and below 0, so at most one of these counts.
                &beyond_zero(Side::Lower) + &beyond_zero(Side::Upper)
            }
            Side::Lower => {
                let (upper, lower) = (mean(Side::Upper)?, mean(Side::Lower)?);
                match self.has_signed_ticks(Side::Upper) {
                    true => upper.pow(2),
                    false => Split::maximum(upper, &-lower).pow(2),
                }
            }
        };
        let variance = &second.bound - &mean_size;
        let variance =
            if side == Side::Lower { Split::maximum(&variance, &zero) } else { variance };
        Ok((variance, second.theorem))
    }
}
