//! Finds the submartingales from which each argument for an infinity starts.

use super::martingales::{CycleSearch, Wanted, greatest_share, no_charges};
use crate::algebra::{Budgeted, Piecewise};
use crate::certificate::{Argument, Derivation, Quantity, Toll};
use crate::check::{Infinity, Obligations};
use crate::flow::NodeId;
use crate::program::Side;
use crate::search::logic::simplify::simplify;
use crate::search::propagation::Task;
use crate::search::shape::{Cases, Shape};
use crate::search::system::System;

/// Takes a stake with its argument, and says whether that ends the search.
pub type Offer<'o> = &'o mut dyn FnMut(&mut CycleSearch, &Derivation, Argument) -> Budgeted<bool>;

const SHAPES: [Shape; 3] =
    [Shape::new(Cases::None, 1), Shape::new(Cases::Inherited, 1), Shape::new(Cases::Finer, 1)];

impl CycleSearch<'_> {
    /// A cycle `is_short` if its rounds have a finite mean, so that only their size can matter.
    pub fn offer_stakes(
        &mut self,
        entrance: NodeId,
        kind: Infinity,
        is_short: bool,
        offer: Offer,
    ) -> Budgeted<bool> {
        // A stake must be above 0 even where a test only just holds.
        let yardsticks = if is_short { Vec::new() } else { self.yardsticks(1) };
        let mut tolls = None;
        for (shape, yardsticks) in
            SHAPES.iter().flat_map(|it| yardsticks.iter().map(move |each| (*it, each)))
        {
            let Some(stake) = self.stake(no_charges(Side::Lower), shape, yardsticks)? else {
                continue;
            };
            let arguments = match kind {
                Infinity::Run => [
                    Some(Argument::NoWayOut),
                    self.own_rise(entrance, &stake).map(Argument::Escape),
                ]
                .into_iter()
                .flatten()
                .collect(),
                Infinity::MeanTime => vec![Argument::FairGame],
                Infinity::MeanCost if tolls.is_none() => {
                    tolls.insert(self.paid_rounds(entrance)?).clone()
                }
                Infinity::MeanCost => tolls.clone().unwrap_or_default(),
            };
            for argument in arguments {
                if offer(self, &stake, argument)? {
                    return Ok(true);
                }
            }
            if kind == Infinity::Run && self.offer_rising(shape, yardsticks, offer)? {
                return Ok(true);
            }
        }
        match kind {
            Infinity::Run => Ok(false),
            Infinity::MeanTime => self.offer_growing_stakes(entrance, Quantity::Time, offer),
            Infinity::MeanCost => self.offer_growing_stakes(entrance, Quantity::Cost, offer),
        }
    }

    /// The greatest below the yardsticks, unless that is 0.
    pub fn stake(
        &mut self,
        task: Task,
        shape: Shape,
        yardsticks: &[(NodeId, Piecewise)],
    ) -> Budgeted<Option<Derivation>> {
        let (exits, system) = (Some(self.zero_exits()), System::default());
        let stake = self.solve(Wanted { task, shape, exits, yardsticks, system })?.map(|it| it.0);
        let is_zero =
            |stake: &Derivation| self.execution.heads().all(|it| stake.cuts[&it].is_zero());
        Ok(stake.filter(|stake| !is_zero(stake)))
    }

    /// What a stake gains in a loop's round, which may be a formula in the inputs.
    fn own_rise(&self, entrance: NodeId, stake: &Derivation) -> Option<Toll> {
        let (execution, checker) = (self.execution, self.execution.checker);
        let unchecked = &mut Obligations::default();
        let stake =
            execution.review_argument(entrance, stake, &Argument::FairGame, unchecked).ok()?;
        let round = execution.per_round(&Piecewise::zero(), false).into_keys().next()?;
        let rise = &stake.at(round) - &stake.at(execution.heads().next()?);
        let amount = simplify(&rise, &checker.facts()[round]);
        (!amount.is_zero() && execution.is_fixed(&amount))
            .then_some(Toll { amount, counts_inner: false })
    }

    /// A stake that rises by a number in each round.
    fn offer_rising(
        &mut self,
        shape: Shape,
        yardsticks: &[(NodeId, Piecewise)],
        offer: Offer,
    ) -> Budgeted<bool> {
        for counts_inner in self.ways_to_count() {
            let mut system = System::default();
            let rise = greatest_share(&mut system)?;
            let charges = self.execution.per_round(&-&rise, counts_inner);
            let (task, exits) =
                (Task { charges, ..no_charges(Side::Lower) }, Some(self.zero_exits()));
            let Some((stake, coefficients)) =
                self.solve(Wanted { task, shape, exits, yardsticks, system })?
            else {
                continue;
            };
            let amount = coefficients.fill(&rise);
            if !amount.is_zero()
                && offer(self, &stake, Argument::Escape(Toll { amount, counts_inner }))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn ways_to_count(&self) -> Vec<bool> {
        if self.has_inner() { vec![false, true] } else { vec![false] }
    }
}
