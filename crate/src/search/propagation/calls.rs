//! Q-Call: finds the callee's specification, and the frame.

use super::Propagator;
use super::draft::{Draft, Found, Part};
use super::task::Task;
use crate::algebra::{Budgeted, Piecewise};
use crate::certificate::{Derivation, Potentials};
use crate::check::{Derived, Obligations};
use crate::collections::BTreeSet;
use crate::flow::{Action, Call, CycleId, NodeId};
use crate::search::budget::ensure_left;
use crate::search::facts::is_shared;
use crate::search::failure::Failure;
use crate::search::weights::weighted_exit;

impl Propagator<'_> {
    /// The callee's entry potential, and the frame.
    pub(super) fn cover_call(
        &mut self,
        (id, call): (NodeId, &Call),
        after: &Piecewise,
        draft: &mut Draft,
    ) -> Result<[Piecewise; 2], Failure> {
        let callee = &self.graph[call.procedure];
        let specification = |cuts: &Potentials| {
            [callee.entry, callee.exit].map(|id| cuts.get(&id).cloned().unwrap_or_default())
        };
        let [entry, exit] = if self.specifications.contains_key(&callee.exit) {
            specification(&self.specifications)
        } else {
            let derivation = self.cover_callee((id, call), after, draft)?;
            draft.include(&derivation, |_, value| value.clone());
            specification(&derivation.cuts)
        };
        Ok([entry, self.cover_return((id, call), &exit, after, draft)?])
    }

    /// A group with one caller takes over the part of its potential that the call may change.
    /// Claims must hold without that part, so it then gets a cost-free derivation of its own.
    fn cover_callee(
        &mut self,
        (id, call): (NodeId, &Call),
        after: &Piecewise,
        draft: &mut Draft,
    ) -> Result<Derivation, Failure> {
        let group = self.graph[call.procedure].group;
        if is_shared(self.graph, group) {
            return self.as_specified(group, draft);
        }
        let modifies = &self.graph[group].modifies;
        let (rest, frame) =
            after.partition(&|var| modifies.contains(&var) || call.result == Some(var));
        let exits = self.unclaimed_exits(group, call, &rest)?;
        if !self.task.has_claims(self.graph[group].nodes) {
            return Ok(self.cover_cycle(group, exits, frame, draft)?.0.derivation.clone());
        }
        let specified = self.as_specified(group, draft)?;
        if exits[&self.graph[call.procedure].exit].is_zero() {
            return Ok(specified);
        }
        let mut aside = Draft::new(Potentials::new(), draft.system, draft.shape);
        let task = Task::new(self.task.side, self.task.signs, Potentials::new());
        let outcome = self.with_task(task).cover_cycle(group, exits, frame, &mut aside);
        ensure_left()?;
        // Without it, the frame is weakened to cover whatever the callee may do.
        let Ok((cost_free, _)) = outcome else { return Ok(specified) };
        self.add_cost_free((id, group), specified, &cost_free, draft)
    }

    /// Solves a group with the exit potentials that are claimed, and else 0.
    pub(super) fn as_specified(
        &mut self,
        group: CycleId,
        draft: &mut Draft,
    ) -> Result<Derivation, Failure> {
        let claimed = |exit| (exit, self.task.claimed.get(&exit).cloned().unwrap_or_default());
        let exits = self.exits(group).into_iter().map(claimed).collect();
        Ok(self.cover_cycle(group, exits, Piecewise::zero(), draft)?.0.derivation.clone())
    }

    /// What the caller's `rest` asks of each exit beyond its claim, where no frame can supply it.
    fn unclaimed_exits(
        &self,
        group: CycleId,
        call: &Call,
        rest: &Piecewise,
    ) -> Budgeted<Potentials> {
        let mut exits = Potentials::new();
        for procedure in self.graph.procedures_of(group) {
            let returned = call.result.map(|var| (var, procedure.result.into()));
            let mut wanted = rest.substitute(returned.as_slice())?;
            if let Some(claim) = self.task.claimed.get(&procedure.exit) {
                let varies = |var| {
                    self.graph[group].modifies.contains(&var) || procedure.overwrites.contains(&var)
                };
                wanted = (&wanted - claim).partition(&varies).0;
            }
            let weighted = weighted_exit(self.graph, &self.graph.layout.weights, procedure);
            exits.insert(procedure.exit, &wanted + &weighted.into());
        }
        Ok(exits)
    }

    /// The rules are linear, so the sum of two derivations is one for the sum of their charges.
    fn add_cost_free(
        &self,
        (call, group): (NodeId, CycleId),
        specified: Derivation,
        cost_free: &Found,
        draft: &mut Draft,
    ) -> Result<Derivation, Failure> {
        let scope = self.graph.with_callees(self.graph[group].nodes)?;
        let charge = |id: &NodeId| Some((*id, self.task.charges.get(id)?.clone()));
        let fill_in = |charges, derivation| {
            self.rules().apply(scope.clone(), charges, derivation, &mut Obligations::default())
        };
        let first = fill_in(scope.iter().filter_map(charge).collect(), specified)?;
        let second = fill_in(Potentials::new(), cost_free.derivation.clone())?;

        // An adversary cannot make its worst choice for each of the two at once.
        let is_contested = |id: &NodeId| {
            let node = &self.graph[*id];
            matches!(node.action, Action::Adversary)
                && second.at(node.next[0]) != second.at(node.next[1])
        };
        if !cost_free.is_exact() || scope.iter().any(is_contested) {
            draft.found.loose.insert(Part::Node(call));
        } else if !cost_free.fixed_points.is_empty() {
            draft.found.fixed_points.insert(Part::Node(call));
        }

        let sum = |listed: fn(&Derivation) -> &Potentials,
                   value: &dyn Fn(&Derived, NodeId) -> Piecewise| {
            let ids = listed(&first.derivation).keys().chain(listed(&second.derivation).keys());
            let ids: BTreeSet<NodeId> = ids.copied().collect();
            ids.into_iter().map(|id| (id, &value(&first, id) + &value(&second, id))).collect()
        };
        let bridge = |derived: &Derived, id: NodeId| match derived.derivation.bridges.get(&id) {
            Some(bridge) => bridge.clone(),
            None => derived.at(self.graph[id].next[0]),
        };
        Ok(Derivation {
            cuts: sum(|derivation| &derivation.cuts, &Derived::at),
            frames: sum(|derivation| &derivation.frames, &Derived::frame),
            bridges: sum(|derivation| &derivation.bridges, &bridge),
            ..Derivation::default()
        })
    }
}
