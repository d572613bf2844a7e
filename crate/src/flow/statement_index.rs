//! Finds the nodes at which a run of the program's tree stands.

use super::{Action, ActivationId, Graph, NodeId, Place};
use crate::collections::BTreeMap;
use crate::program::StatementId;

pub struct StatementIndex {
    nodes: BTreeMap<(ActivationId, StatementId), NodeId>,
    /// The copy of a function that a call was replaced by.
    copies: BTreeMap<(ActivationId, StatementId), ActivationId>,
}

impl StatementIndex {
    pub fn of(graph: &Graph) -> StatementIndex {
        let statement = |id: NodeId| match graph[id].place {
            Place::Before(statement) => Some(((graph[id].activation, statement), id)),
            _ => None,
        };
        let copy = |copy: ActivationId| graph[copy].inlined.map(|it| ((it.caller, it.call), copy));
        StatementIndex {
            nodes: graph.all_nodes().iter().filter_map(statement).collect(),
            copies: (0..graph.activations.len()).map(ActivationId).filter_map(copy).collect(),
        }
    }

    /// `stack` has the pending calls, outermost first, and then the statement that is about to run.
    /// A `while` stands for its head. A recursive `main` is itself a procedure, so its call from the
    /// run comes first, and there is one node more.
    pub fn nodes_of(&self, graph: &Graph, stack: &[StatementId]) -> Option<Vec<NodeId>> {
        let entered = |id: NodeId| match &graph[id].action {
            Action::Call(call) => Some(graph[graph[call.procedure].entry].activation),
            _ => None,
        };
        let first = graph[NodeId::START].next[0];
        let main_call = Some(first).filter(|id| graph[*id].place == Place::MainCall);
        let mut activation = Some(main_call.and_then(entered).unwrap_or(graph[first].activation));
        let mut nodes = Vec::from_iter(main_call);
        for statement in stack {
            let key = (activation?, *statement);
            let id = *self.nodes.get(&key)?;
            activation = entered(id).or_else(|| self.copies.get(&key).copied());
            nodes.push(id);
        }
        Some(nodes)
    }
}
