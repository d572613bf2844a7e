//! Passes over a cycle: sets aside the frame, which the cycle cannot change, and has the rest
//! solved.

use std::rc::Rc;

use super::draft::{Draft, Found};
use super::task::Signs;
use super::{CycleProblem, Propagator};
use crate::algebra::{Budgeted, Piecewise, Var};
use crate::certificate::Potentials;
use crate::collections::BTreeSet;
use crate::flow::{CycleId, CycleKind, NodeId};
use crate::search::budget::ensure_left;
use crate::search::facts::is_shared;
use crate::search::failure::Failure;
use crate::search::logic::guards::add_related;
use crate::search::logic::simplify::simplify;
use crate::search::system::has_unknowns;
use crate::search::tuning::DEEPEST_NESTING;

impl Propagator<'_> {
    /// Gives potentials to a loop, and to the node before it.
    pub(super) fn cover_loop(&mut self, cycle: CycleId, draft: &mut Draft) -> Result<(), Failure> {
        let (nodes, modifies) = (self.graph[cycle].nodes, &self.graph[cycle].modifies);
        let (head, entrance) = (nodes.start, nodes.start.preceding());
        let mut exits: Potentials =
            self.exits(cycle).into_iter().map(|exit| (exit, draft.at(exit))).collect();
        let unchanged =
            exits.values().map(|after| after.partition(&|var| modifies.contains(&var)).1);
        // A claim in a loop includes all that follows the loop.
        let frame = unchanged.reduce(|a, b| a.common(&b)).filter(|_| !self.task.has_claims(nodes));
        let frame = frame.unwrap_or_default();
        exits.values_mut().for_each(|after| *after = &*after - &frame);
        let (found, frame) = self.cover_cycle(cycle, exits, frame, draft)?;

        let at_head = &found.derivation.cuts[&head];
        let at_entrance = match has_unknowns(at_head) {
            true => at_head.clone(),
            false => simplify(at_head, &self.facts[entrance]),
        };
        match at_entrance == *at_head {
            true => _ = draft.potentials.insert(entrance, at_head + &frame),
            false => draft.cut(entrance, &at_entrance + &frame),
        }
        let is_call = |id: &NodeId| self.graph.callee(*id).is_some() && self.facts.reaches(*id);
        let frames = nodes.iter().filter(is_call).map(|id| (id, frame.clone()));
        draft.found.derivation.frames.extend(frames);
        draft.include(&found.derivation, |id, value| match nodes.contains(id) {
            true => value + &frame,
            false => value.clone(),
        });
        Ok(())
    }

    /// Solves the cycle alone if it can, and else adds it to the draft's system. Gives its
    /// potentials, and the part of the frame that they leave out.
    pub(super) fn cover_cycle(
        &mut self,
        cycle: CycleId,
        mut exits: Potentials,
        frame: Piecewise,
        draft: &mut Draft,
    ) -> Result<(Rc<Found>, Piecewise), Failure> {
        if self.depth == DEEPEST_NESTING {
            return Err(Failure::OutOfBudget);
        }
        let has_own_signs = match self.task.signs {
            Signs::Nowhere => false,
            Signs::AtHeads => {
                let has_rest = exits.values().any(|rest| !rest.is_zero());
                has_rest && !self.task.has_claims(self.graph[cycle].nodes)
            }
            Signs::AtCharges => self.has_charges(cycle)?,
        };
        let may_need_frame = has_own_signs && !is_shared(self.graph, cycle);
        let recurses = self.calls_open_group(cycle);
        let is_joint = exits.values().any(has_unknowns)
            || may_need_frame && has_unknowns(&frame)
            || recurses && self.specifications.values().any(has_unknowns);
        let offset = match (may_need_frame, is_joint) {
            (true, true) => frame.clone(),
            (true, false) => self.offset_for_sign(&exits, &frame),
            (false, _) => Piecewise::zero(),
        };
        exits.values_mut().for_each(|rest| *rest = &*rest + &offset);

        let is_sole = exits.values().all(Piecewise::is_zero) && !self.has_charges(cycle)?;
        let sole_frame =
            if is_sole && !has_unknowns(&frame) { frame.clone() } else { Piecewise::zero() };
        let key = (cycle, exits.clone(), sole_frame.clone());
        let problem = CycleProblem { cycle, exits, offset, sole_frame, is_joint };
        let found = match self.solved.get(&key).filter(|_| !is_joint) {
            Some(known) => known.clone()?,
            None => {
                self.depth += 1;
                let found = self.solve(&problem, draft).map(Rc::new);
                self.depth -= 1;
                ensure_left()?;
                if !is_joint && !recurses {
                    self.solved.insert(key, found.clone());
                }
                found?
            }
        };
        draft.found.note(&found);
        Ok((found, &frame - &problem.offset))
    }

    fn solve(&mut self, problem: &CycleProblem, draft: &mut Draft) -> Result<Found, Failure> {
        for solver in self.solvers {
            if let Some(found) = solver(self, problem, draft)? {
                return Ok(found);
            }
        }
        Err(Failure::NoPotential { node: self.graph[problem.cycle].nodes.start, degree: 0 })
    }

    /// The part of the frame without which the exits' potentials may have the wrong sign.
    fn offset_for_sign(&mut self, exits: &Potentials, frame: &Piecewise) -> Piecewise {
        let has_sign = |(exit, rest): (&NodeId, &Piecewise)| {
            let goal = self.signed(rest);
            self.prover.shows(&self.facts[*exit], &goal)
        };
        if exits.iter().all(has_sign) {
            return Piecewise::zero();
        }
        let mut related: BTreeSet<Var> = exits.values().flat_map(Piecewise::variables).collect();
        add_related(&mut related, exits.keys().flat_map(|exit| &self.facts[*exit]));
        let (touching, others) = frame.partition(&|var| related.contains(&var));
        let (_, constant) = others.partition(&|_| true);
        &touching + &constant
    }

    /// Whether a cycle calls a group whose solution is under way.
    pub(super) fn calls_open_group(&self, cycle: CycleId) -> bool {
        let is_open =
            |group| self.specifications.contains_key(&self.graph.procedures_of(group)[0].exit);
        self.graph[cycle].nodes.iter().filter_map(|id| self.graph.callee(id)).any(is_open)
    }

    /// Claims count as charges.
    pub fn has_charges(&self, cycle: CycleId) -> Budgeted<bool> {
        let is_charged =
            |id: &NodeId| self.task.charges.contains_key(id) || self.task.claimed.contains_key(id);
        Ok(self.graph.with_callees(self.graph[cycle].nodes)?.iter().any(is_charged))
    }

    /// The nodes at which a cycle's potentials are chosen: a loop's head, or procedures' entries.
    pub fn heads(&self, cycle: CycleId) -> Vec<NodeId> {
        let mut heads = match &self.graph[cycle].kind {
            CycleKind::Loop => vec![self.graph[cycle].nodes.start],
            CycleKind::Group { .. } => {
                self.graph.procedures_of(cycle).iter().map(|procedure| procedure.entry).collect()
            }
        };
        heads.retain(|head| self.facts.reaches(*head));
        heads
    }

    /// The nodes to which a run may leave a loop, or procedures' exits.
    pub fn exits(&self, cycle: CycleId) -> BTreeSet<NodeId> {
        if let procedures @ [_, ..] = self.graph.procedures_of(cycle) {
            return procedures.iter().map(|procedure| procedure.exit).collect();
        }
        let nodes = self.graph[cycle].nodes;
        let reached = nodes.iter().filter(|id| self.facts.reaches(*id));
        let targets = reached.flat_map(|id| self.graph[id].next.iter().copied());
        targets.filter(|target| *target >= nodes.end && self.facts.reaches(*target)).collect()
    }
}
