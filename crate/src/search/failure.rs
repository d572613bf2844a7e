//! Why a search ended without a proof.

use std::rc::Rc;

use crate::algebra::OutOfBudget;
use crate::check::{Derived, Refusal, Requirement};
use crate::flow::NodeId;

#[derive(Clone, Debug)]
pub enum Failure {
    OutOfBudget,
    /// The templates for the cycle that starts at this node had no solution, or ran out of budget.
    TooLarge(NodeId),
    ImpossibleAssumptions,
    /// No template up to this degree fits the cycle that starts at this node.
    NoPotential {
        node: NodeId,
        degree: usize,
    },
    NoExpectation(NodeId),
    /// What follows this read depends on the element, of which too little is known.
    UnboundedElement(NodeId),
    NoFrame(NodeId),
    /// Nothing bounds the rounds of the cycle that starts at this node.
    NoTermination(NodeId),
    /// The rules hold, but no stopping theorem was shown to apply.
    NoTheorem(Rc<Derived>),
    Refused(Refusal),
}

impl Failure {
    pub fn is_for_lack_of_budget(&self) -> bool {
        matches!(self, Failure::OutOfBudget | Failure::TooLarge(_))
    }
}

impl From<OutOfBudget> for Failure {
    fn from(_: OutOfBudget) -> Failure {
        Failure::OutOfBudget
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        match refusal.requirement {
            Requirement::WithinBudget => Failure::OutOfBudget,
            _ => Failure::Refused(refusal),
        }
    }
}
