//! Which variables a run may still read. Facts about the others are of no use.

use fixedbitset::FixedBitSet;

use crate::algebra::{Budgeted, Piecewise, Var, work};
use crate::flow::{Action, Graph, Node, NodeId};

pub struct Liveness(Vec<FixedBitSet>);

impl Liveness {
    pub fn of(graph: &Graph) -> Budgeted<Liveness> {
        let n_vars = graph.meaning.n_vars();
        let mut returns_to = vec![Vec::new(); graph.nodes.len()];
        let mut live = Vec::with_capacity(graph.nodes.len());
        for node in &graph.nodes {
            work::spend(8 + n_vars / 16)?;
            live.push(read_by(graph, node));
            if let Action::Call(call) = &node.action {
                returns_to[graph[call.procedure].exit.0].push(node.next[0]);
            }
        }
        // A procedure's result means something to the caller only beside its arguments.
        let mut parameters = FixedBitSet::with_capacity(n_vars);
        for procedure in &graph.procedures {
            let kept =
                procedure.parameters.iter().filter(|var| !procedure.overwrites.contains(var));
            live[procedure.exit.0].extend(kept.chain([&procedure.result]).map(|var| var.index()));
            parameters.extend(procedure.parameters.iter().map(|var| var.index()));
        }

        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            work::spend(graph.nodes.len() * (4 + n_vars / 256))?;
            for (index, node) in graph.nodes.iter().enumerate().rev() {
                let mut later = FixedBitSet::with_capacity(n_vars);
                returns_to[index].iter().for_each(|next| later.union_with(&live[next.0]));
                // A caller keeps what it knows of its own parameters.
                later.difference_with(&parameters);
                node.next.iter().for_each(|next| later.union_with(&live[next.0]));
                let overwritten =
                    node.target().filter(|_| !matches!(node.action, Action::Store(..)));
                overwritten.into_iter().for_each(|var| later.remove(var.index()));
                if let Action::Call(call) = &node.action {
                    let callee = &graph[call.procedure];
                    let mut needed = live[callee.entry.0].clone();
                    callee.parameters.iter().for_each(|var| needed.remove(var.index()));
                    later.union_with(&needed);
                }
                has_changed |= !later.is_subset(&live[index]);
                live[index].union_with(&later);
            }
        }
        Ok(Liveness(live))
    }

    pub fn is_live(&self, id: NodeId, var: Var) -> bool {
        self.0[id.0].contains(var.index())
    }
}

/// The variables in a node's action, hazards and claims.
fn read_by(graph: &Graph, node: &Node) -> FixedBitSet {
    let mut values = node.operands();
    let claim_hazards = node.claims.iter().flat_map(|claim| &claim.hazards);
    for hazard in node.hazards.iter().chain(claim_hazards) {
        values.push(Piecewise::indicator(std::slice::from_ref(&hazard.states)));
    }
    for claim in &node.claims {
        values.extend([claim.potential.clone(), Piecewise::indicator(&claim.facts.holds)]);
    }
    let mut read = FixedBitSet::with_capacity(graph.meaning.n_vars());
    read.extend(values.iter().flat_map(Piecewise::variables).map(Var::index));
    // Only facts can bound an element, and the inputs are what it must be bounded by.
    if let Action::Load(_, element) = &node.action {
        read.extend(graph.inputs.iter().chain([&element.array]).map(|var| var.index()));
    }
    read
}
