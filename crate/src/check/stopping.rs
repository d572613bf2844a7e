//! The optional stopping theorems. Y is the cost so far plus the potential and pending frames.
//! A derivation makes Y a supermartingale (or a submartingale); a theorem lets us stop it at T.

use std::collections::BTreeMap;

use super::clocks::Verdict;
use super::growth::Sizes;
use super::refusal::ensure;
use super::{Checker, Derived, NO_ORDER, Order, Refusal, Requirement, Witness, rules};
use crate::algebra::{Piecewise, Var};
use crate::certificate::{Goal, Theorem};
use crate::flow::{Action, NodeId};
use crate::program::Side;

/// One condition of a theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    /// Ticks are at least 0 for an upper bound, at most 0 for a lower one.
    TickSign,
    PotentialSign,
    FrameSign,
    BoundedTime,
    Integrable,
    FiniteMeanTime,
    BoundedCost,
    BoundedPotential,
    BoundedJumps,
    GrowthOrder,
    TimeMoment,
    OppositeTickSign,
    ZeroPotential,
}

impl Premise {
    pub fn of(theorem: Theorem) -> &'static [Premise] {
        use Premise::*;
        match theorem {
            Theorem::OneSigned => &[TickSign, PotentialSign, FrameSign],
            Theorem::BoundedTime => &[BoundedTime, Integrable],
            Theorem::BoundedValues => &[FiniteMeanTime, BoundedCost, BoundedPotential],
            Theorem::BoundedDifferences => &[FiniteMeanTime, BoundedJumps],
            Theorem::PolynomialGrowth => &[GrowthOrder, TimeMoment],
            Theorem::SignOfCost => &[OppositeTickSign, ZeroPotential],
        }
    }
}

/// How fast Y grows.
pub struct Growth {
    /// ℓ, with |Y| ≤ C·(n + 1)^ℓ after n steps: surely, or else in the L² norm.
    pub order: Order,
    pub is_sure: bool,
    pub variables: BTreeMap<Var, Order>,
    /// Where the order is reached.
    pub node: Option<NodeId>,
}

impl Growth {
    /// The moment of T that makes the supremum of |Y| integrable.
    pub fn moment_needed(&self) -> Order {
        if self.is_sure { self.order } else { self.order.saturating_mul(2).saturating_add(3) }
    }
}

impl Checker {
    pub fn check_premise(
        &self,
        premise: Premise,
        goal: Goal,
        derived: &Derived,
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        let (graph, requirement) = (&self.graph, Requirement::Premise(premise));
        let holds = |condition: bool| ensure(condition, None, requirement);
        let sizes = || Sizes::new(graph, &self.facts);
        let mut have_sign = |values: Vec<(&NodeId, &Piecewise)>| {
            let mut values = values.into_iter();
            values.try_for_each(|(id, value)| {
                self.require_at(*id, &rules::signed(goal.side, value), requirement, witness)
            })
        };
        let all_have_order =
            |values: Vec<(&NodeId, &Piecewise)>, order_of: &dyn Fn(Var) -> Order, highest| {
                let sizes = sizes();
                let mut values = values.into_iter().filter(|(id, _)| !self.facts[**id].is_empty());
                values.try_for_each(|(id, value)| {
                    ensure(sizes.of_piecewise(value, order_of) <= highest, Some(*id), requirement)
                })
            };
        let surely = || {
            let orders = sizes().overall(NO_ORDER);
            move |var| orders.get(&var).copied().unwrap_or(0)
        };
        // Even powers of a negative cost are positive, so higher moments have no mirror image.
        let keeps_sign = |side| {
            self.is_one_signed(goal.quantity, side) && (goal.order == 1 || side == Side::Upper)
        };
        match premise {
            Premise::TickSign => holds(keeps_sign(goal.side)),
            Premise::OppositeTickSign => holds(keeps_sign(goal.side.opposite())),
            Premise::ZeroPotential => holds(
                derived
                    .derivation
                    .cuts
                    .values()
                    .chain(derived.derivation.frames.values())
                    .all(Piecewise::is_zero)
                    && derived.potentials[&0].is_zero(),
            ),
            Premise::PotentialSign => {
                // A run that never ends passes these points for ever.
                let is_boundary = |id: NodeId| {
                    let procedures =
                        graph.nodes[id].cycle.map_or(&[][..], |cycle| graph.procedures_of(cycle));
                    graph.loop_at(id).is_some()
                        || procedures.iter().any(|p| id == p.entry || id == p.exit)
                };
                have_sign(derived.potentials.iter().filter(|(id, _)| is_boundary(**id)).collect())
            }
            Premise::FrameSign => have_sign(derived.derivation.frames.iter().collect()),
            Premise::BoundedTime => holds(self.clocks == Some(Verdict::Bounded)),
            Premise::Integrable => {
                // Polynomials in our distributions have all moments; only division can spoil that.
                let operands = self.operands();
                all_have_order(
                    derived
                        .values()
                        .chain(operands.iter().map(|(id, value)| (id, value)))
                        .collect(),
                    &|_| 0,
                    0,
                )
            }
            Premise::FiniteMeanTime => holds(self.has_time_moment(1)),
            Premise::BoundedCost => {
                let repeats = derived.charges.keys().find(|id| graph.nodes[**id].cycle.is_some());
                ensure(repeats.is_none() && goal.order == 1, repeats.copied(), requirement)?;
                all_have_order(derived.charges.iter().collect(), &surely(), 0)
            }
            Premise::BoundedPotential => {
                let frames = derived.derivation.frames.iter();
                let piles_up = frames
                    .filter(|(_, frame)| !frame.is_zero())
                    .find(|(id, _)| graph.nodes[**id].cycle.is_some());
                ensure(piles_up.is_none(), piles_up.map(|(id, _)| *id), requirement)?;
                all_have_order(derived.values().collect(), &surely(), 0)
            }
            // Y minus its martingale part only moves the safe way, so only random nodes matter.
            Premise::BoundedJumps => {
                holds(goal.order == 1)?;
                let (sizes, surely) = (sizes(), surely());
                let mut random = (0..graph.nodes.len()).filter(|id| graph.nodes[*id].is_random());
                random.try_for_each(|id| {
                    self.check_jump((id, derived), (&sizes, &surely), requirement, witness)
                        .map(drop)
                })
            }
            Premise::GrowthOrder => {
                let growth = self.growth(goal, derived);
                ensure(growth.order < NO_ORDER, growth.node, requirement)
            }
            Premise::TimeMoment => {
                holds(self.has_time_moment(self.growth(goal, derived).moment_needed()))
            }
        }
    }

    /// Whether E\[Tᵏ\] is known to be finite.
    pub fn has_time_moment(&self, k: Order) -> bool {
        self.clocks.is_some() || self.proved(Goal::time(k)).is_some()
    }

    pub fn growth(&self, goal: Goal, derived: &Derived) -> Growth {
        let sizes = Sizes::new(&self.graph, &self.facts);
        let with = |is_sure: bool| {
            let variables = sizes.overall(if is_sure { NO_ORDER } else { 0 });
            let order =
                |value| sizes.of_piecewise(value, &|var| variables.get(&var).copied().unwrap_or(0));
            // Charges add up, and frames pile up, once for each step.
            let summed = |id: NodeId, value| {
                order(value).saturating_add(self.graph.nodes[id].cycle.is_some().into())
            };
            let repeated = derived
                .charges
                .iter()
                .chain(&derived.derivation.frames)
                .filter(|(_, value)| !value.is_zero());
            let powers =
                self.graph.nodes.iter().enumerate().filter_map(|(id, node)| match &node.action {
                    Action::Tick(cost) if goal.order > 1 => {
                        Some((summed(id, cost).saturating_mul(goal.order), id))
                    }
                    _ => None,
                });
            let orders = derived.values().map(|(id, value)| (order(value), *id));
            let orders =
                orders.chain(repeated.map(|(id, value)| (summed(*id, value), *id))).chain(powers);
            let highest = orders.filter(|(_, id)| !self.facts[*id].is_empty()).max();
            let order = highest.map_or(1, |(order, _)| order.max(1));
            Growth { order, is_sure, node: highest.map(|(_, id)| id), variables }
        };
        Some(with(true)).filter(|growth| growth.order < NO_ORDER).unwrap_or_else(|| with(false))
    }

    /// The values that nodes compute, and the sizes of their samples.
    fn operands(&self) -> Vec<(NodeId, Piecewise)> {
        let mut operands = Vec::new();
        for (id, node) in self.graph.nodes.iter().enumerate() {
            match &node.action {
                Action::Sample(_, laws) => {
                    operands.extend(
                        laws.iter()
                            .flat_map(|(_, law)| law.magnitudes())
                            .map(|size| (id, size.into())),
                    );
                }
                Action::Coin(_) => {}
                _ => operands.extend(node.operands().into_iter().map(|value| (id, value))),
            }
        }
        operands
    }
}

impl Derived {
    /// Every part that Y is made of.
    fn values(&self) -> impl Iterator<Item = (&NodeId, &Piecewise)> {
        let derivation = &self.derivation;
        self.potentials
            .iter()
            .chain(&derivation.frames)
            .chain(&derivation.bridges)
            .chain(&self.charges)
    }
}
