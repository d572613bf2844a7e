//! What a lemma states, and the evidence for it.

use std::rc::Rc;

use super::{Divergence, Ending, Facts};
use crate::algebra::{Piecewise, Rational};
use crate::collections::BTreeMap;
use crate::flow::{CycleId, NodeId};
use crate::program::Side;

/// What a bound is a bound on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Question {
    pub quantity: Quantity,
    pub statistic: Statistic,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    Cost,
    /// T: how many loop bodies and calls a run enters.
    Time,
    /// 1 if the run ends, and else 0.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Statistic {
    /// The expectation of this power.
    Moment(u32),
    Variance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// The whole run, from every input that satisfies the `assume`s.
    AllInputs,
    /// One call of a procedure in this group, with its exit potential and without its caller.
    Call(CycleId),
}

impl Question {
    /// The expected cost.
    pub const MEAN: Question = Question::cost(1);
    /// The chance of ending.
    pub const END: Question = Question { quantity: Quantity::End, ..Question::MEAN };
    pub const VARIANCE: Question = Question { statistic: Statistic::Variance, ..Question::MEAN };

    pub const fn cost(order: u32) -> Question {
        let statistic = Statistic::Moment(order);
        Question { quantity: Quantity::Cost, statistic, scope: Scope::AllInputs }
    }

    pub const fn time(order: u32) -> Question {
        Question { quantity: Quantity::Time, ..Question::cost(order) }
    }

    pub const fn call(group: CycleId) -> Question {
        Question { scope: Scope::Call(group), ..Question::MEAN }
    }

    /// The highest power of the quantity that it speaks of.
    pub fn order(self) -> u32 {
        match self.statistic {
            Statistic::Moment(order) => order,
            Statistic::Variance => 2,
        }
    }

    /// Another moment of the same quantity.
    pub fn moment(self, order: u32) -> Question {
        Question { statistic: Statistic::Moment(order), ..self }
    }

    /// Claims speak of the expected cost.
    pub fn is_about_claims(self) -> bool {
        self.quantity == Quantity::Cost && self.statistic == Statistic::Moment(1)
    }
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// Every tick is at least 0 (upper), or at most 0 (lower).
    TickSign(Side),
    /// The time T has all its moments. Outer cycles come before inner ones, and earlier before later.
    Clocks(Vec<Clock>),
    /// A derivation, and the id of the stopping theorem that makes it a proof. Only a question
    /// about all inputs has a `bound`: for a call, the potentials are the answer. A second
    /// derivation for one question has none either: higher moments rest on it in place of the first.
    Moment {
        question: Question,
        side: Side,
        derivation: Derivation,
        theorem: String,
        bound: Option<Piecewise>,
    },
    /// With no negative tick a lower bound on the mean may be raised to 0, and the mirror image.
    Clamp {
        side: Side,
        bound: Piecewise,
    },
    /// An upper bound on the mean of a probability may be lowered to 1.
    Cap {
        bound: Piecewise,
    },
    /// With no negative tick, a moment's lower bound may be raised to that power of the mean's.
    Power {
        order: u32,
        bound: Piecewise,
    },
    Variance {
        side: Side,
        bound: Piecewise,
    },
    /// The two bounds on the mean are equal.
    Exact,
    Ends(Box<Ending>),
    Diverges(Box<Divergence>),
    /// At these inputs, the upper bound on the chance of ending is below 1.
    MayNotEnd(Facts),
}

pub type Potentials = BTreeMap<NodeId, Piecewise>;

/// The potentials that the rules do not determine.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    /// Q at loop heads, adversaries' choices, procedures' entries and exits, and anywhere else.
    pub cuts: Potentials,
    /// What a call sets aside, valued in the state before the call; 0 if not listed.
    pub frames: Potentials,
    /// A weakening of Q just after a sample, whose expectation is easier to take.
    pub bridges: Potentials,
    /// A bound on the random jumps of Q, for where their form does not show one.
    pub jump_limit: Option<Rational>,
    /// The evidence for the dominated theorem.
    pub majorant: Option<Rc<Majorant>>,
}

/// Bounds the expected total size of a derivation's charges, frames and potentials.
#[derive(Clone, Debug)]
pub struct Majorant {
    /// At least the size of each of those, at its node.
    pub sizes: Potentials,
    /// A non-negative upper derivation in which the sizes are the charges.
    pub total: Derivation,
}

/// A ranking supermartingale for the executions of one cycle.
#[derive(Clone, Debug)]
pub struct Clock {
    pub cycle: CycleId,
    /// Whether the rounds of the cycles inside it count too.
    pub counts_inner: bool,
    /// An upper derivation in which each counted round costs 1.
    pub rank: Derivation,
    /// At least the rank, whenever the cycle is entered.
    pub start: Piecewise,
}
