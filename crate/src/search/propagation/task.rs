//! What a backward pass is asked to derive.

use crate::certificate::{Facts, Potentials};
use crate::collections::BTreeMap;
use crate::flow::{NodeId, NodeRange};
use crate::program::Side;
use crate::search::shape::Shapes;

pub struct Task {
    pub side: Side,
    pub signs: Signs,
    pub charges: Potentials,
    /// The potentials that claims fix, with the exit potentials of the procedures that have any.
    pub claimed: Potentials,
    /// Nodes past which a run counts only in these states.
    pub stops: BTreeMap<NodeId, Facts>,
    pub chance: Chance,
    pub aim: Aim,
    pub degrees: Degrees,
    pub division: Division,
    pub forms: Forms,
}

/// Where potentials and frames must have the sign of the bound's side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signs {
    Nowhere,
    /// As the one-signed theorem asks.
    AtHeads,
    /// As a clock asks.
    AtCharges,
}

/// How coins and samples are resolved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chance {
    InExpectation,
    /// As by an adversary, so that the rules hold on every run.
    WorstCase,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    Tightest,
    /// The first solution for each cycle is taken.
    AnyBound,
}

/// Which degrees templates may have.
#[derive(Clone, Default)]
pub struct Degrees {
    pub hint: Hint,
    pub limit: Option<usize>,
}

/// What the shapes that served the other side say of this one.
#[derive(Clone, Default)]
pub enum Hint {
    #[default]
    None,
    StartFrom(Shapes),
    /// This side lies between the other and 0, so it needs no higher degree.
    StayAt(Shapes),
    /// These served another quantity.
    Like(Shapes),
}

/// Whether templates may divide by a rate of progress.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Division {
    WorthTrying,
    /// The mean needed none.
    Needless,
}

/// What potentials may be made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Forms {
    Polynomial,
    /// Also quotients, harmonic numbers, powers and logarithms.
    Closed,
}

impl Task {
    pub fn new(side: Side, signs: Signs, charges: Potentials) -> Task {
        Task {
            side,
            signs,
            charges,
            claimed: Potentials::new(),
            stops: BTreeMap::new(),
            chance: Chance::InExpectation,
            aim: Aim::Tightest,
            degrees: Degrees::default(),
            division: Division::WorthTrying,
            forms: Forms::Polynomial,
        }
    }

    pub fn has_claims(&self, nodes: NodeRange) -> bool {
        self.claimed.range(nodes.keys()).next().is_some()
    }
}
