//! Which variables can affect what a cycle costs.

use crate::algebra::{Budgeted, Piecewise, Var, work};
use crate::collections::BTreeSet;
use crate::flow::{Action, CycleId, Graph, NodeId, Place};
use crate::search::propagation::Propagator;

/// The variables that a charge or one of `relevant` depends on, by value or by control.
pub fn relevant_variables(
    pass: &Propagator,
    cycle: CycleId,
    mut relevant: BTreeSet<Var>,
) -> Budgeted<BTreeSet<Var>> {
    let graph = pass.graph;
    let scope = graph.with_callees(graph[cycle].nodes)?;
    let mut matters = BTreeSet::new();
    loop {
        let n_before = matters.len();
        for &id in scope.iter().rev().filter(|id| pass.facts.reaches(**id)) {
            work::spend(4)?;
            let node = &graph[id];
            let given = [&pass.task.charges, &pass.task.claimed].map(|values| values.get(&id));
            let does_matter = match &node.action {
                _ if given.iter().any(Option::is_some) => true,
                Action::Assign(var, _) | Action::Sample(var, _) | Action::Load(var, _)
                    if relevant.contains(var) =>
                {
                    true
                }
                Action::Call(_) => true,
                Action::Branch(_) | Action::Coin(_) | Action::Adversary => {
                    graph.loop_at(id) == Some(cycle)
                        || matters.range(id.following()..end_of_test(graph, id)?).next().is_some()
                }
                _ => is_jump(graph, id),
            };
            if !does_matter || !matters.insert(id) {
                continue;
            }
            relevant.extend(given.into_iter().flatten().flat_map(Piecewise::variables));
            if !matches!(node.action, Action::Tick(_)) {
                relevant.extend(node.operands().iter().flat_map(Piecewise::variables));
            }
            if let Action::Call(call) = &node.action {
                relevant.insert(graph[call.procedure].result);
            }
        }
        if matters.len() == n_before {
            return Ok(relevant);
        }
    }
}

/// A `break`, a `continue` or a `return`.
fn is_jump(graph: &Graph, id: NodeId) -> bool {
    let node = &graph[id];
    matches!(node.place, Place::Before(_))
        && node.next.first().is_some_and(|next| *next != id.following())
}

/// The first node past the `if` or `while` that this node tests for.
fn end_of_test(graph: &Graph, id: NodeId) -> Budgeted<NodeId> {
    match (graph.loop_at(id), graph[id].place) {
        (Some(cycle), _) => Ok(graph[cycle].nodes.end),
        (None, Place::Before(statement)) => {
            let mut later = graph.nodes[id.0..].iter();
            let length = later.position(|node| node.place == Place::EndOfBlock(statement, 1));
            let n_nodes = length.unwrap_or(0) + 1;
            work::spend(n_nodes)?;
            Ok(NodeId(id.0 + n_nodes))
        }
        (None, _) => Ok(id.following()),
    }
}
