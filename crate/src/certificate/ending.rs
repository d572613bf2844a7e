//! The evidence that a cycle ends, or that a run is too long or too dear to have a mean.

use super::{Derivation, Facts, Quantity};
use crate::algebra::Piecewise;
use crate::collections::BTreeMap;
use crate::flow::{CycleId, NodeId};

/// That almost surely no execution of a cycle makes infinitely many rounds.
#[derive(Clone, Debug)]
pub struct Ending {
    pub cycle: CycleId,
    /// Whether the rounds of the cycles inside it count too.
    pub counts_inner: bool,
    /// A non-negative upper derivation in which each counted round costs 1. It starts afresh after
    /// each of the walk's moves.
    pub rank: Derivation,
    pub walk: Option<Walk>,
}

/// A supermartingale that is bounded below, and so cannot keep moving.
#[derive(Clone, Debug)]
pub struct Walk {
    /// An upper derivation with no charges.
    pub potential: Derivation,
    /// It may fall below 0 as the loop is left. Each of its jumps must then be a move.
    pub may_overshoot: bool,
    pub moves: BTreeMap<NodeId, Move>,
}

/// A coin or a sample that spreads a walk by at least a fixed amount.
#[derive(Clone, Debug)]
pub struct Move {
    /// The states in which it need not.
    pub exceptions: Facts,
    pub least_spread: Piecewise,
}

/// That a run, with a positive chance, enters a cycle with a stake above 0, and so never ends or
/// has no finite mean.
#[derive(Clone, Debug)]
pub struct Divergence {
    /// The node before a loop, or a call into a group.
    pub entrance: NodeId,
    /// The inputs for which it is stated.
    pub inputs: Facts,
    /// The edge that the adversary always takes at some of its choices: the first or the second.
    pub strategy: BTreeMap<NodeId, bool>,
    /// A lower derivation for the chance of getting there.
    pub approach: Derivation,
    /// A lower derivation for one execution, which is 0 once the cycle is left.
    pub stake: Derivation,
    pub argument: Argument,
}

#[derive(Clone, Debug)]
pub enum Argument {
    /// The stake makes bounded jumps. So E\[T\] is infinite.
    FairGame,
    /// It makes no jump. So no run leaves.
    NoWayOut,
    /// It rises by the toll in each round. So some runs never leave.
    Escape(Toll),
    /// As a fair game, in which each round pays the toll. So the expected cost is infinite.
    PaidRounds(Toll, Payment),
    /// Each round pays the stake. So the quantity has no finite mean.
    GrowingStakes(Quantity, Payment),
}

/// A fixed amount above 0, for each counted round.
#[derive(Clone, Debug)]
pub struct Toll {
    pub amount: Piecewise,
    pub counts_inner: bool,
}

/// A lower derivation for what is paid, less what the argument asks of each round.
#[derive(Clone, Debug)]
pub struct Payment {
    pub derivation: Derivation,
    /// Whether it goes on past the cycle, to the end of the loop's body or the function around it.
    pub has_sequel: bool,
}
