//! Evaluates a derivation in the middle of a simulated run.

use super::Argument;
use crate::algebra::{Rational, Var};
use crate::collections::BTreeMap;
use crate::flow::StatementIndex;
use crate::program::{StatementId, VariableId};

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
    // A run does not know its weights.
    let nodes = index.nodes_of(graph, stack).filter(|_| graph.layout.weights.is_empty())?;
    let (mut total, mut depth_of) = (Rational::ZERO, BTreeMap::new());
    for (depth, &id) in nodes[nodes.len() - stack.len()..].iter().enumerate() {
        depth_of.insert(graph.function_of(id), depth);
        let value_of = |var: Var| {
            let variable = graph.meaning.variable(var)?;
            let owner = argument.program.variables[variable.0].owner;
            read(owner.map_or(Some(depth), |owner| depth_of.get(&owner).copied())?, variable)
        };
        let is_last = depth + 1 == stack.len();
        let part = if is_last { derived.potentials.get(&id)?.clone() } else { derived.frame(id) };
        total += &part.enclose(&|var| value_of(var).unwrap_or_default())?.high;
    }
    Some(total)
}
