//! The statements about ending, into the file and out of it.

use super::read::{Read, Reader, each};
use super::stored::{Argument, Divergence, Ending, Move, Payment, Point, Toll, Walk};
use super::write::Writer;
use crate::certificate as plain;

impl Writer<'_> {
    pub(super) fn ending(&self, ending: &plain::Ending) -> Ending {
        let step = |plain::Move { exceptions, least_spread }: &plain::Move| Move {
            exceptions: exceptions.iter().map(|guard| self.guard(guard)).collect(),
            least_spread: self.piecewise(least_spread),
        };
        let walk = |walk: &plain::Walk| Walk {
            potential: self.derivation(&walk.potential),
            may_overshoot: walk.may_overshoot,
            moves: walk.moves.iter().map(|(id, it)| (self.point(*id), step(it))).collect(),
        };
        Ending {
            cycle: self.cycle(ending.cycle),
            counts_inner: ending.counts_inner,
            rank: self.derivation(&ending.rank),
            walk: ending.walk.as_ref().map(walk),
        }
    }

    pub(super) fn divergence(&self, divergence: &plain::Divergence) -> Divergence {
        let toll = |it: &plain::Toll| Toll {
            amount: self.piecewise(&it.amount),
            counts_inner: it.counts_inner,
        };
        let payment = |it: &plain::Payment| Payment {
            derivation: self.derivation(&it.derivation),
            has_sequel: it.has_sequel,
        };
        Divergence {
            entrance: self.point(divergence.entrance),
            inputs: divergence.inputs.iter().map(|guard| self.guard(guard)).collect(),
            strategy: divergence.strategy.iter().map(|(id, it)| (self.point(*id), *it)).collect(),
            approach: self.derivation(&divergence.approach),
            stake: self.derivation(&divergence.stake),
            argument: match &divergence.argument {
                plain::Argument::FairGame => Argument::FairGame,
                plain::Argument::NoWayOut => Argument::NoWayOut,
                plain::Argument::Escape(due) => Argument::Escape { toll: toll(due) },
                plain::Argument::PaidRounds(due, paid) => {
                    Argument::PaidRounds { toll: toll(due), payment: payment(paid) }
                }
                plain::Argument::GrowingStakes(quantity, paid) => {
                    Argument::GrowingStakes { quantity: (*quantity).into(), payment: payment(paid) }
                }
            },
        }
    }
}

impl Reader<'_> {
    pub(super) fn ending(&self, ending: &Ending) -> Read<plain::Ending> {
        let step = |(point, Move { exceptions, least_spread }): (&Point, &Move)| {
            let exceptions = each(exceptions, |guard| self.guard(guard))?;
            let least_spread = self.piecewise(least_spread)?;
            Ok((self.node(point)?, plain::Move { exceptions, least_spread }))
        };
        let walk = |walk: &Walk| -> Read<_> {
            Ok(plain::Walk {
                potential: self.derivation(&walk.potential)?,
                may_overshoot: walk.may_overshoot,
                moves: walk.moves.iter().map(step).collect::<Read<_>>()?,
            })
        };
        Ok(plain::Ending {
            cycle: self.cycle(&ending.cycle)?,
            counts_inner: ending.counts_inner,
            rank: self.derivation(&ending.rank)?,
            walk: ending.walk.as_ref().map(walk).transpose()?,
        })
    }

    pub(super) fn divergence(&self, divergence: &Divergence) -> Read<plain::Divergence> {
        let toll = |it: &Toll| -> Read<_> {
            Ok(plain::Toll { amount: self.piecewise(&it.amount)?, counts_inner: it.counts_inner })
        };
        let payment = |it: &Payment| -> Read<_> {
            let derivation = self.derivation(&it.derivation)?;
            Ok(plain::Payment { derivation, has_sequel: it.has_sequel })
        };
        let choice = |(point, takes_first): (&Point, &bool)| Ok((self.node(point)?, *takes_first));
        Ok(plain::Divergence {
            entrance: self.node(&divergence.entrance)?,
            inputs: each(&divergence.inputs, |guard| self.guard(guard))?,
            strategy: divergence.strategy.iter().map(choice).collect::<Read<_>>()?,
            approach: self.derivation(&divergence.approach)?,
            stake: self.derivation(&divergence.stake)?,
            argument: match &divergence.argument {
                Argument::FairGame => plain::Argument::FairGame,
                Argument::NoWayOut => plain::Argument::NoWayOut,
                Argument::Escape { toll: due } => plain::Argument::Escape(toll(due)?),
                Argument::PaidRounds { toll: due, payment: paid } => {
                    plain::Argument::PaidRounds(toll(due)?, payment(paid)?)
                }
                Argument::GrowingStakes { quantity, payment: paid } => {
                    plain::Argument::GrowingStakes((*quantity).into(), payment(paid)?)
                }
            },
        })
    }
}
