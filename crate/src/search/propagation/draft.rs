//! Derivations in the making, and finished ones.

use crate::algebra::Piecewise;
use crate::certificate::{Derivation, Potentials};
use crate::collections::BTreeSet;
use crate::flow::{CycleId, Graph, NodeId};
use crate::search::shape::{Shape, Shapes};
use crate::search::system::System;

/// A derivation, and how it was come by.
#[derive(Clone, Default)]
pub struct Found {
    pub derivation: Derivation,
    pub shapes: Shapes,
    /// Where a potential that the search chose may have slack in its rule.
    pub loose: BTreeSet<Part>,
    /// Where potentials solve the rules as equations. These have other solutions than the true
    /// value, unless a two-sided stopping theorem applies.
    pub fixed_points: BTreeSet<Part>,
    /// A template that might have been tighter ran out of budget.
    pub is_cut_short: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Node(NodeId),
    Cycle(CycleId),
}

/// A derivation for one stretch of nodes, whose coefficients may still be unknown.
pub struct Draft<'s> {
    pub potentials: Potentials,
    pub found: Found,
    pub system: &'s mut System,
    /// The shape for inner cycles that must be solved together with the one around them.
    pub shape: Shape,
}

impl Found {
    /// Whether each potential that the search chose meets its rule with equality.
    pub fn is_exact(&self) -> bool {
        self.loose.is_empty()
    }

    /// Takes over all that is known of an inner cycle's solution, but for its potentials.
    pub fn note(&mut self, inner: &Found) {
        self.shapes.extend(&inner.shapes);
        self.loose.extend(&inner.loose);
        self.is_cut_short |= inner.is_cut_short;
        self.fixed_points.extend(&inner.fixed_points);
    }
}

impl Part {
    pub fn nodes(self, graph: &Graph) -> Vec<NodeId> {
        match self {
            Part::Node(id) => vec![id],
            Part::Cycle(cycle) => graph[cycle].nodes.iter().collect(),
        }
    }
}

impl<'s> Draft<'s> {
    pub fn new(potentials: Potentials, system: &'s mut System, shape: Shape) -> Draft<'s> {
        Draft { potentials, found: Found::default(), system, shape }
    }

    pub fn at(&self, id: NodeId) -> Piecewise {
        self.potentials.get(&id).cloned().unwrap_or_default()
    }

    pub fn cut(&mut self, id: NodeId, potential: Piecewise) {
        self.found.derivation.cuts.insert(id, potential.clone());
        self.potentials.insert(id, potential);
    }

    /// Adds the cuts, frames and bridges of a cycle, each changed first.
    pub fn include(&mut self, part: &Derivation, change: impl Fn(NodeId, &Piecewise) -> Piecewise) {
        let changed = |(id, value): (&NodeId, &Piecewise)| (*id, change(*id, value));
        let whole = &mut self.found.derivation;
        whole.cuts.extend(part.cuts.iter().map(changed));
        whole.frames.extend(part.frames.iter().map(changed));
        whole.bridges.extend(part.bridges.iter().map(changed));
    }
}
