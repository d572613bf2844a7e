//! Further parameters that every procedure has, and that no statement reads. A run is the same with
//! any such parameters. They let each call of a recursion have its own exit potential: with the exit
//! potential w·x, a call that passes w = 1/3 is paid for a third of the x that it leaves behind.

use super::{Action, Graph, NodeId};
use crate::algebra::{Budgeted, Polynomial, Var, work};
use crate::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub struct Weight {
    /// The global or the result that it is meant to multiply. Only the search reads this.
    pub of: Var,
    /// What each call passes, in the state before it; 0 if it is not listed.
    pub arguments: BTreeMap<NodeId, Polynomial>,
}

impl Graph {
    /// Those of the layout, each with its variable.
    pub fn weights(&self) -> impl Iterator<Item = (Var, &Weight)> {
        (0..).map(|position| self.meaning.weight(position)).zip(&self.layout.weights)
    }

    /// An argument that is no polynomial in variables with a value counts as 0.
    pub(super) fn add_weights(&mut self) -> Budgeted<()> {
        work::spend(self.layout.weights.len().pow(2).saturating_mul(self.nodes.len()))?;
        self.meaning.n_weights = self.layout.weights.len();
        let meaning = &self.meaning;
        let has_value = |var| meaning.has(var) && !meaning.is_array(var);
        let is_plain = |value: &&Polynomial| {
            let mut symbols = value.symbols().into_iter().map(|it| Polynomial::from(it.clone()));
            symbols.all(|it| it.terms()[0].0.as_variable().is_some_and(has_value))
        };
        for (position, weight) in self.layout.weights.iter().enumerate() {
            self.procedures.iter_mut().for_each(|it| it.parameters.push(meaning.weight(position)));
            for (index, node) in self.nodes.iter_mut().enumerate() {
                let Action::Call(call) = &mut node.action else { continue };
                let argument = weight.arguments.get(&NodeId(index)).filter(is_plain);
                for (_, arguments) in &mut call.arguments {
                    arguments.push(argument.cloned().unwrap_or_default());
                }
            }
        }
        Ok(())
    }
}
