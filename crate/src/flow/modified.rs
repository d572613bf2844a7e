//! The variables that each cycle and each procedure may change.

use super::{CycleKind, Graph, NodeId, NodeRange};
use crate::algebra::{Budgeted, Var, work};
use crate::collections::BTreeSet;
use crate::program::{FunctionId, Program};

impl Graph {
    pub(super) fn find_modified_variables(&mut self, program: &Program) -> Budgeted<()> {
        let meaning = &self.meaning;
        let owner = |var: Var| program.variables[meaning.variable(var)?.0].owner;
        for procedure in &mut self.procedures {
            let nodes = NodeRange::new(procedure.entry, procedure.exit).iter();
            let assigned = nodes.filter_map(|id| self.nodes[id.0].target());
            let own = assigned.filter(|var| owner(*var) == Some(procedure.function));
            procedure.overwrites = own.chain([procedure.result]).collect();
        }
        for cycle in self.cycle_ids() {
            let nodes = self[cycle].nodes;
            let is_loop = matches!(self[cycle].kind, CycleKind::Loop);
            let mut modifies = BTreeSet::new();
            for id in self.with_callees(nodes)? {
                work::spend(4)?;
                let Some(var) = self[id].target() else { continue };
                // A procedure restores its own variables, but only once it returns.
                let is_restored = owner(var).is_some() && owner(var) == Some(self.uninlined(id)?);
                if !is_restored || is_loop && nodes.contains(id) {
                    modifies.insert(var);
                }
            }
            self.cycles[cycle.0].modifies = modifies;
        }
        Ok(())
    }

    /// The function of the procedure, or of the run, that a node belongs to.
    fn uninlined(&self, id: NodeId) -> Budgeted<FunctionId> {
        let mut outermost = &self[self[id].activation];
        while let Some(inlined) = outermost.inlined {
            work::spend(1)?;
            outermost = &self[inlined.caller];
        }
        Ok(outermost.function)
    }
}
