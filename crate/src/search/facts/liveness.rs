//! Which variables a run may still read. Facts about the others are of no use.

use fixedbitset::FixedBitSet;

use crate::algebra::{Piecewise, Var, work};
use crate::flow::{Action, Graph, NodeId};

pub struct Liveness(Vec<FixedBitSet>);

impl Liveness {
    pub fn of(graph: &Graph) -> Liveness {
        let n_vars = graph.meaning.n_vars();
        let mut returns_to = vec![Vec::new(); graph.nodes.len()];
        let mut live = Vec::with_capacity(graph.nodes.len());
        for (id, node) in
            graph.nodes.iter().enumerate().take_while(|_| work::spend(8 + n_vars / 16))
        {
            let mut values = node.operands();
            values.extend(
                node.hazards
                    .iter()
                    .map(|hazard| Piecewise::indicator(std::slice::from_ref(&hazard.states))),
            );
            for claim in &node.claims {
                values.extend([claim.potential.clone(), Piecewise::indicator(&claim.facts.holds)]);
            }
            let mut read = FixedBitSet::with_capacity(n_vars);
            read.extend(values.iter().flat_map(Piecewise::variables).map(Var::index));
            live.push(read);
            if let Action::Call(call) = &node.action {
                returns_to[graph.procedures[call.procedure].exit].push(id + 1);
            }
        }
        live.resize(graph.nodes.len(), FixedBitSet::new());
        // A procedure's result means something to the caller only beside its arguments.
        for procedure in graph.procedures.iter().filter(|_| !work::exhausted()) {
            let kept =
                procedure.parameters.iter().filter(|var| !procedure.overwrites.contains(var));
            live[procedure.exit].extend(kept.chain([&procedure.result]).map(|var| var.index()));
        }

        let mut parameters = FixedBitSet::with_capacity(n_vars);
        parameters
            .extend(graph.procedures.iter().flat_map(|p| &p.parameters).map(|var| var.index()));
        let mut has_changed = true;
        while has_changed && work::spend(graph.nodes.len() * (4 + n_vars / 256)) {
            has_changed = false;
            for (id, node) in graph.nodes.iter().enumerate().rev() {
                let mut later = FixedBitSet::with_capacity(n_vars);
                returns_to[id].iter().for_each(|next| later.union_with(&live[*next]));
                // A caller keeps what it knows of its own parameters.
                later.difference_with(&parameters);
                node.next.iter().for_each(|next| later.union_with(&live[*next]));
                node.target().into_iter().for_each(|var| later.remove(var.index()));
                if let Action::Call(call) = &node.action {
                    let callee = &graph.procedures[call.procedure];
                    let mut needed = live[callee.entry].clone();
                    callee.parameters.iter().for_each(|var| needed.remove(var.index()));
                    later.union_with(&needed);
                }
                has_changed |= !later.is_subset(&live[id]);
                live[id].union_with(&later);
            }
        }
        Liveness(live)
    }

    pub fn is_live(&self, id: NodeId, var: Var) -> bool {
        self.0[id].contains(var.index())
    }
}
