//! Evaluates a derivation in the middle of a simulated run.

use std::collections::BTreeMap;

use super::Argument;
use crate::algebra::{Rational, Var};
use crate::flow::{Action, ActivationId, Graph, NodeId, Place};
use crate::program::{StatementId, VariableId};

/// Finds a statement's node, and the copy of a function that a call was replaced by.
pub struct StatementIndex {
    nodes: BTreeMap<(ActivationId, StatementId), NodeId>,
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
}

/// The potential, frames included, of a run that is about to execute the last statement of
/// `stack`; the ones before it are the pending calls, outermost first. A `while` stands for its
/// head. `read(depth, variable)` gives a global, or a local of `stack[depth]`'s function.
/// A finished run has an empty stack and potential 0.
pub fn potential_along_run(
    argument: &Argument,
    index: &StatementIndex,
    stack: &[StatementId],
    read: &dyn Fn(usize, VariableId) -> Option<Rational>,
) -> Option<Rational> {
    let (graph, derived) = (argument.search.checker().graph(), argument.whole_run());
    let entered = |id: NodeId| match &graph[id].action {
        Action::Call(call) => Some(graph[graph[call.procedure].entry].activation),
        _ => None,
    };
    // A recursive `main` is itself a procedure, which the run calls first.
    let first = graph[NodeId::START].next[0];
    let main_call = Some(first).filter(|id| graph[*id].place == Place::MainCall);
    let mut activation = main_call.and_then(entered).unwrap_or(graph[first].activation);
    let (mut total, mut depth_of) = (Rational::ZERO, BTreeMap::new());
    for (depth, statement) in stack.iter().enumerate() {
        let id = *index.nodes.get(&(activation, *statement))?;
        depth_of.insert(graph[activation].function, depth);
        let value_of = |var: Var| {
            let variable = graph.meaning.variable(var)?;
            let owner = argument.program.variables[variable.0].owner;
            read(owner.map_or(Some(depth), |owner| depth_of.get(&owner).copied())?, variable)
        };
        let is_last = depth + 1 == stack.len();
        let part = if is_last { derived.potentials.get(&id)?.clone() } else { derived.frame(id) };
        total += &part.evaluate(&|var| value_of(var).unwrap_or_default());
        if !is_last {
            let inlined = || index.copies.get(&(activation, *statement)).copied();
            activation = entered(id).or_else(inlined)?;
        }
    }
    Some(total)
}
