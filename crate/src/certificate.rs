//! What a search hands to the checker: data only, and none of it trusted.
//!
//! Nodes, cycles and variables are numbered as in [`Graph`](crate::flow::Graph), and proofs are
//! listed in the order in which the checker asks for them. Both are part of the format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational};
use crate::flow::{CycleId, NodeId};
use crate::program::Side;

pub const VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    pub version: u32,
    /// The program's canonical text.
    pub program: String,
    /// About the program as if it had no claims.
    pub bounds: Option<Section>,
    /// About the program with its claims, if they are valid.
    pub claims: Option<Section>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Section {
    /// Γ at each node.
    pub facts: Vec<Facts>,
    /// That Γ holds, and that it rules out run-time errors.
    pub proofs: Vec<Proof>,
    /// Each may rest on those before it.
    pub lemmas: Vec<Lemma>,
}

/// A disjunction; empty at a node that no run reaches.
pub type Facts = Vec<Guard>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lemma {
    pub statement: Statement,
    pub proofs: Vec<Proof>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Statement {
    /// Every tick is at least 0 (upper), or at most 0 (lower).
    TickSign(Side),
    /// The time T has all its moments. There is a list for each stage that has cycles.
    Clocks(Vec<Vec<Clock>>),
    Moment {
        goal: Goal,
        derivation: Derivation,
        theorem: Theorem,
        bound: Piecewise,
    },
    /// With no negative tick a lower bound on the mean may be raised to 0, and the mirror image.
    Clamp {
        side: Side,
        bound: Piecewise,
    },
    Variance {
        side: Side,
        bound: Piecewise,
    },
}

/// One side of E\[quantityᵒʳᵈᵉʳ\].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Goal {
    pub quantity: Quantity,
    pub order: u32,
    pub side: Side,
}

impl Goal {
    pub fn cost(order: u32, side: Side) -> Goal {
        Goal { quantity: Quantity::Cost, order, side }
    }

    pub fn time(order: u32) -> Goal {
        Goal { quantity: Quantity::Time, order, side: Side::Upper }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Quantity {
    Cost,
    /// T: how many loop bodies and calls a run enters.
    Time,
}

/// The potentials that the rules do not determine.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Derivation {
    /// Q at loop heads, adversaries' choices, procedures' entries and exits, and anywhere else.
    pub cuts: BTreeMap<NodeId, Piecewise>,
    /// What a call sets aside, valued in the state before the call; 0 if not listed.
    pub frames: BTreeMap<NodeId, Piecewise>,
    /// A weakening of Q just after a sample, whose expectation is easier to take.
    pub bridges: BTreeMap<NodeId, Piecewise>,
    /// A bound on the random jumps of Q, for where their form does not show one.
    pub jump_limit: Option<Rational>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Theorem {
    /// Non-negative for an upper bound, non-positive for a lower one.
    OneSigned,
    BoundedTime,
    BoundedValues,
    BoundedDifferences,
    PolynomialGrowth,
    /// With no negative tick 0 is a lower bound, and with no positive tick an upper one.
    SignOfCost,
}

impl Theorem {
    /// The theorems that stop a derivation, the simplest first.
    pub const STOPPING: [Theorem; 5] = [
        Theorem::OneSigned,
        Theorem::BoundedTime,
        Theorem::BoundedValues,
        Theorem::BoundedDifferences,
        Theorem::PolynomialGrowth,
    ];
}

/// A ranking supermartingale for the executions of one cycle.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clock {
    pub cycle: CycleId,
    /// Whether the rounds of the cycles inside it count too.
    pub counts_inner: bool,
    /// An upper derivation in which each counted round costs 1.
    pub rank: Derivation,
    /// At least the rank, whenever the cycle is entered.
    pub start: Piecewise,
}

/// A proof of `facts ⊨ goal ≥ 0`. Each step acts on the goal that was opened last.
pub type Proof = Vec<Step>;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    /// Opens the case where the atom fails, then the case where it holds.
    Split(Atom),
    /// Opens each guarded summand as a goal of its own.
    EachTerm,
    /// Opens the summands at these positions as one goal, then the others as another.
    Apart(Vec<usize>),
    /// The goal equals this sum.
    Sum(Vec<Product>),
    /// This sum is 0, though one of its products is positive: there is no such state.
    Absurd(Vec<Product>),
}

/// `weight · factor · Π facts`, the facts given by their positions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Product {
    /// A non-negative number, or anything if one of the facts is half of an equation.
    pub weight: Polynomial,
    pub facts: Vec<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub factor: Option<Factor>,
}

/// A value that is never negative.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Factor {
    Square(Polynomial),
    /// p·(p − 1), for an integer p.
    Consecutive(Polynomial),
}
