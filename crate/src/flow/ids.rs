//! Numbers for the parts of a graph.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CycleId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProcedureId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ActivationId(pub usize);

impl NodeId {
    /// Where a run starts.
    pub const START: NodeId = NodeId(0);

    /// The next in the numbering, which need not be the next to run.
    pub fn following(self) -> NodeId {
        NodeId(self.0 + 1)
    }

    pub fn preceding(self) -> NodeId {
        NodeId(self.0 - 1)
    }
}

/// The nodes from `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NodeRange {
    pub start: NodeId,
    pub end: NodeId,
}

impl NodeRange {
    pub fn new(start: NodeId, end: NodeId) -> NodeRange {
        NodeRange { start, end }
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone {
        (self.start.0..self.end.0).map(NodeId)
    }

    pub fn contains(self, id: NodeId) -> bool {
        self.start <= id && id < self.end
    }

    /// For asking a map about these nodes.
    pub fn keys(self) -> std::ops::Range<NodeId> {
        self.start..self.end
    }
}
