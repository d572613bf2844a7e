//! What the checker can conclude.

use std::rc::Rc;

use super::ending::{CheckedInfinity, Infinity, Rounds};
use super::rules::Derived;
use super::theorems::Theorem;
use crate::algebra::Piecewise;
use crate::certificate::Question;
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::CycleId;
use crate::program::Side;

/// What is known of the time T, for every input and adversary. Each implies those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum TimeFact {
    /// It may be infinite: this says nothing, and is always known.
    #[default]
    Unlimited,
    AlmostSurelyFinite,
    /// E\[Tᵏ\] is finite, for this k ≥ 1.
    Moments(u32),
    AllMoments,
    /// The inputs bound T.
    Bounded,
}

/// A bound that holds for all inputs that satisfy the precondition. Only the checker can make one.
#[derive(Clone, Debug)]
pub struct CheckedBound {
    pub(super) value: Piecewise,
    pub(super) theorem: &'static Theorem,
}

impl CheckedBound {
    pub fn value(&self) -> &Piecewise {
        &self.value
    }

    pub fn theorem(&self) -> &'static Theorem {
        self.theorem
    }
}

/// What a statement shows, once its obligations are discharged.
pub(super) enum Judgement {
    TickSign(Side),
    Time(TimeFact),
    /// The potentials bound what is still to come, wherever a run stands.
    Potentials(Question, Side, Rc<Derived>, &'static Theorem),
    /// So do these, which higher moments are charged from here on.
    Support(Question, Side, Rc<Derived>),
    Bound(Question, Side, CheckedBound),
    /// The claims in a group's own procedures are true of each call, whatever its caller pays.
    Claims(CycleId, Side),
    Exact,
    Rounds(CycleId, Rounds),
    Infinite(Infinity, CheckedInfinity),
}

#[derive(Clone, Default)]
pub(super) struct Judgements {
    pub signed_ticks: BTreeSet<Side>,
    pub time: TimeFact,
    pub potentials: BTreeMap<(Question, Side), (Rc<Derived>, &'static Theorem)>,
    pub supports: BTreeMap<(Question, Side), Rc<Derived>>,
    pub bounds: BTreeMap<(Question, Side), CheckedBound>,
    pub true_claims: BTreeSet<(CycleId, Side)>,
    pub is_exact: bool,
    pub rounds: BTreeMap<CycleId, Rounds>,
    pub infinities: BTreeMap<Infinity, CheckedInfinity>,
}

impl Judgements {
    pub fn add(&mut self, judgement: Judgement) {
        match judgement {
            Judgement::TickSign(side) => _ = self.signed_ticks.insert(side),
            Judgement::Time(fact) => self.time = self.time.max(fact),
            Judgement::Potentials(question, side, derived, theorem) => {
                self.potentials.insert((question, side), (derived, theorem));
            }
            Judgement::Support(question, side, derived) => {
                self.supports.insert((question, side), derived);
            }
            Judgement::Bound(question, side, bound) => {
                self.bounds.insert((question, side), bound);
                // The bounds that were found equal may no longer be the ones stated.
                self.is_exact &= question != Question::MEAN;
            }
            Judgement::Claims(group, side) => _ = self.true_claims.insert((group, side)),
            Judgement::Exact => self.is_exact = true,
            Judgement::Rounds(cycle, rounds) => {
                let known = self.rounds.entry(cycle).or_insert(rounds);
                *known = rounds.max(*known);
            }
            Judgement::Infinite(kind, checked) => {
                if kind == Infinity::Run {
                    self.add(Judgement::Infinite(Infinity::MeanTime, checked.clone()));
                }
                if !self.infinities.get(&kind).is_some_and(CheckedInfinity::is_for_every_input) {
                    self.infinities.insert(kind, checked);
                }
            }
        }
    }
}
