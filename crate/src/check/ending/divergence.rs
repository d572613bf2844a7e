//! Shows that a run may never end, or that the time or the cost has no finite mean. Each argument
//! speaks of an execution that starts with its stake above 0.

use super::{CheckedInfinity, Execution, Infinity};
use crate::algebra::Piecewise;
use crate::certificate::{Argument, Derivation, Divergence, Potentials, Quantity, Toll};
use crate::check::judgement::Judgement;
use crate::check::refusal::ensure;
use crate::check::{Checker, Derived, Obligations, Refusal, Requirement};
use crate::flow::{CycleId, NodeId, Place};
use crate::program::Side;

impl Argument {
    pub fn shows(&self) -> Infinity {
        match self {
            Argument::NoWayOut | Argument::Escape(_) => Infinity::Run,
            Argument::FairGame | Argument::GrowingStakes(Quantity::Time, _) => Infinity::MeanTime,
            Argument::PaidRounds(..) | Argument::GrowingStakes(..) => Infinity::MeanCost,
        }
    }
}

impl Checker {
    pub(in crate::check) fn review_divergence(
        &self,
        divergence: &Divergence,
        obligations: &mut Obligations,
    ) -> Result<Judgement, Refusal> {
        let Divergence { entrance, inputs, strategy, stake, argument, .. } = divergence;
        let kind = argument.shows();
        if kind == Infinity::MeanCost {
            ensure(strategy.is_empty(), None, Requirement::EveryAdversary)?;
            ensure(self.has_signed_ticks(Side::Upper), None, Requirement::TickSign(Side::Upper))?;
        }
        let checker = self.confined(strategy, None);
        let cycle =
            self.entered_from(*entrance).ok_or(Refusal::new(None, Requirement::WellFormed))?;
        let execution = Execution::new(&checker, cycle)?;
        let stake = execution.review_argument(*entrance, stake, argument, obligations)?;
        self.review_approach(divergence, &stake.at(*entrance), obligations)?;
        let is_for_every_adversary = strategy.is_empty();
        Ok(Judgement::Infinite(
            kind,
            CheckedInfinity { inputs: inputs.clone(), is_for_every_adversary },
        ))
    }

    /// The cycle that a run enters from this node.
    pub fn entered_from(&self, id: NodeId) -> Option<CycleId> {
        match self.graph.nodes.get(id.0)?.place {
            Place::BeforeLoop(_) => self.graph.loop_at(id.following()),
            _ => self.graph.callee(id).filter(|_| !self.is_recursive_call(id)),
        }
    }
}

impl Execution<'_> {
    /// Gives the stake at every node.
    pub fn review_argument(
        &self,
        entrance: NodeId,
        stake: &Derivation,
        argument: &Argument,
        obligations: &mut Obligations,
    ) -> Result<Derived, Refusal> {
        let charges = match argument {
            Argument::Escape(toll) => self.review_toll(entrance, toll, obligations)?,
            _ => Potentials::new(),
        };
        let (scope, stake) = (self.from(entrance), self.with_zero_exits(stake));
        let stake = self.checker.derive_within(Side::Lower, scope, charges, &stake, obligations)?;
        let bounded = Requirement::BoundedJumps;
        match argument {
            Argument::FairGame => {
                for jump in self.counted_jumps(&stake, true)? {
                    jump.review_mean(&stake, bounded, obligations);
                }
            }
            Argument::NoWayOut => {
                for jump in self.counted_jumps(&stake, true)? {
                    jump.review_absent(Requirement::CountedJumps, obligations);
                }
            }
            Argument::Escape(toll) => {
                for jump in self.counted_jumps(&stake, toll.counts_inner)? {
                    jump.review(&stake, bounded, obligations);
                }
            }
            Argument::PaidRounds(toll, payment) => {
                for jump in self.counted_jumps(&stake, toll.counts_inner)? {
                    jump.review_mean(&stake, bounded, obligations);
                }
                self.review_paid_rounds(entrance, toll, payment, obligations)?;
            }
            Argument::GrowingStakes(quantity, payment) => {
                self.review_growing_stakes(entrance, &stake, (*quantity, payment), obligations)?;
            }
        }
        Ok(stake)
    }

    /// Its nodes and this entrance, in ascending order.
    pub(super) fn from(&self, entrance: NodeId) -> Vec<NodeId> {
        let mut scope = self.nodes.clone();
        scope.insert(scope.partition_point(|id| *id < entrance), entrance);
        scope
    }

    /// With the potential 0 where the group's own procedures end.
    pub(super) fn with_zero_exits(&self, derivation: &Derivation) -> Derivation {
        let procedures = self.checker.graph.procedures_of(self.cycle).iter();
        let mut derivation = derivation.clone();
        derivation.cuts.extend(procedures.map(|procedure| (procedure.exit, Piecewise::zero())));
        derivation
    }

    /// Gives the charges that take the toll away.
    pub(super) fn review_toll(
        &self,
        entrance: NodeId,
        Toll { amount, counts_inner }: &Toll,
        obligations: &mut Obligations,
    ) -> Result<Potentials, Refusal> {
        let states = self.checker.at(entrance, Piecewise::zero(), Requirement::PositiveAmount);
        self.review_amount(amount, states, obligations)?;
        Ok(self.per_round(&-amount, *counts_inner))
    }
}
