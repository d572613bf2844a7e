//! Why the checker says no.

use super::Premise;
use crate::algebra::{Guard, Piecewise};
use crate::flow::NodeId;
use crate::program::Side;

#[derive(Clone, Debug)]
pub struct Refusal {
    pub requirement: Requirement,
    pub node: Option<NodeId>,
    /// The entailment `facts ⊨ goal ≥ 0` that was not shown, if it was one.
    pub obligation: Option<(Guard, Piecewise)>,
}

/// Everything that the checker can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    WellFormed,
    WithinBudget,
    FactsAtStart,
    FactsPreserved,
    ClaimedFacts,
    /// With what must hold, in words.
    NoError(&'static str),
    TickSign(Side),
    /// A potential that is given covers what the node's rule needs.
    Rule,
    /// The frame and the callee's exit potential cover the potential after the call.
    Return,
    Bridge,
    /// A sample's expectation can be computed.
    Expectation,
    /// The lower moments that a higher one builds on are proved, and fit.
    LowerMoments,
    StatedBound,
    Premise(Premise),
    /// Every cycle has a clock, after the cycle around it.
    ClockOrder,
    ClockSign,
    ClockJumps,
    ClockStart,
}

pub(super) fn ensure(
    holds: bool,
    node: Option<NodeId>,
    requirement: Requirement,
) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::new(node, requirement)) }
}

impl Refusal {
    pub fn new(node: Option<NodeId>, requirement: Requirement) -> Refusal {
        Refusal { requirement, node, obligation: None }
    }
}
