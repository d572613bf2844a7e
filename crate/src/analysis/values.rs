//! Evaluates a derivation in the middle of a run.

use std::collections::BTreeMap;

use super::{Analysis, ProofChoice};
use crate::algebra::{Rational, Var};
use crate::flow::{Action, Graph, NodeId, Place};
use crate::program::{StatementId, VariableId};

/// Finds a statement's node, and the copy of a function that a call was replaced by.
pub struct Index {
    nodes: BTreeMap<(usize, StatementId), NodeId>,
    copies: BTreeMap<(usize, StatementId), usize>,
}

impl Index {
    pub fn of(graph: &Graph) -> Index {
        let statement = |(id, node): (NodeId, &crate::flow::Node)| match node.place {
            Place::Before(statement) => Some(((node.activation, statement), id)),
            _ => None,
        };
        let copies = graph
            .activations
            .iter()
            .enumerate()
            .filter_map(|(index, copy)| Some((copy.caller?, index)));
        Index {
            nodes: graph.nodes.iter().enumerate().filter_map(statement).collect(),
            copies: copies
                .map(|((caller, statement, _), index)| ((caller, statement), index))
                .collect(),
        }
    }
}

impl Analysis {
    /// The potential, frames included, of a run that is about to execute the last statement of
    /// `stack`; the ones before it are the pending calls, outermost first. A `while` stands for
    /// its head. `read(depth, variable)` gives a global, or a local of `stack[depth]`'s function.
    /// A finished run has an empty stack and potential 0.
    pub fn potential(
        &self,
        choice: ProofChoice,
        stack: &[StatementId],
        read: &dyn Fn(usize, VariableId) -> f64,
    ) -> Option<f64> {
        let (attempt, derived) = self.derivation(choice)?;
        let graph = attempt.search.checker().graph();
        let index = self.indexes[usize::from(choice.from_claims)].get_or_init(|| Index::of(graph));
        // A recursive `main` is itself a procedure, which the run calls first.
        let entered = |id: NodeId| match &graph.nodes[id].action {
            Action::Call(call) => {
                Some(graph.nodes[graph.procedures[call.procedure].entry].activation)
            }
            _ => None,
        };
        let mut activation =
            entered(1).filter(|_| graph.nodes[1].place == Place::Between).unwrap_or(0);
        let (mut total, mut depth_of) = (0.0, BTreeMap::new());
        for (depth, statement) in stack.iter().enumerate() {
            let id = *index.nodes.get(&(activation, *statement))?;
            depth_of.insert(graph.activations[activation].function, depth);
            let value_of = |var: Var| {
                let variable = graph.meaning.variable(var)?;
                let owner = self.program.variables[variable.0].owner;
                Rational::from_f64(read(
                    owner.map_or(Some(depth), |owner| depth_of.get(&owner).copied())?,
                    variable,
                ))
            };
            let is_last = depth + 1 == stack.len();
            let part = if is_last {
                Some(derived.potentials.get(&id)?)
            } else {
                derived.derivation.frames.get(&id)
            };
            total += part.map_or(0.0, |part| {
                part.evaluate(&|var| value_of(var).unwrap_or_default()).to_f64()
            });
            if !is_last {
                activation =
                    entered(id).or_else(|| index.copies.get(&(activation, *statement)).copied())?;
            }
        }
        Some(total)
    }
}
