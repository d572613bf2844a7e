//! What a search hands to the checker: data only, and none of it trusted.

mod ending;
pub mod json;
mod points;
mod proof;
mod statement;
mod tables;

use std::ops::{Index, IndexMut};
use std::rc::Rc;

pub use ending::*;
pub use proof::{Factor, Product, Proof, Step};
pub use statement::*;
pub use tables::{Table, Tables};

use crate::algebra::Guard;
use crate::collections::BTreeMap;
use crate::flow::{Graph, NodeId};

#[derive(Clone, Debug, Default)]
pub struct Certificate {
    /// About the cost, as if the program had no claims.
    pub bounds: Option<Section>,
    /// About the question that the claims speak of, with them, if they are valid.
    pub claims: Option<Section>,
    /// As `bounds`, for each query.
    pub queries: Vec<Option<Section>>,
    /// The tables at one input. A chain is built from them only as they are checked.
    pub values: Option<json::values::Values>,
}

#[derive(Clone, Debug)]
pub struct Section {
    pub graph: Rc<Graph>,
    pub facts: Invariants,
    /// That Γ holds, and that it rules out run-time errors.
    pub proofs: Proofs,
    /// Each may rest on those before it.
    pub lemmas: Vec<Lemma>,
}

#[derive(Clone, Debug)]
pub struct Lemma {
    pub statement: Statement,
    pub proofs: Proofs,
}

/// An obligation may have several cases, and each has its proof somewhere in the list.
pub type Proofs = BTreeMap<Key, Vec<Proof>>;

/// Names an obligation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub node: Option<NodeId>,
    pub requirement: String,
}

/// A disjunction; empty at a node that no run reaches.
pub type Facts = Vec<Guard>;

/// Γ at each node.
#[derive(Clone, Debug, Default)]
pub struct Invariants(pub Vec<Facts>);

impl Invariants {
    /// False where Γ says that no run comes.
    pub fn reaches(&self, id: NodeId) -> bool {
        !self[id].is_empty()
    }
}

impl Index<NodeId> for Invariants {
    type Output = Facts;
    fn index(&self, id: NodeId) -> &Facts {
        &self.0[id.0]
    }
}

impl IndexMut<NodeId> for Invariants {
    fn index_mut(&mut self, id: NodeId) -> &mut Facts {
        &mut self.0[id.0]
    }
}
