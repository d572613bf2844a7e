//! Passes over a loop or a call: sets aside the frame, which the cycle cannot change, and finds
//! potentials for the rest.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::shapes::Shape;
use super::{Found, Potentials, Sheet, Signs, Walk};
use crate::algebra::{Guard, Piecewise, Var, work};
use crate::check::rules;
use crate::flow::{Action, Call, CycleId, CycleKind, NodeId, Place, Procedure, conjoin};
use crate::search::Failure;
use crate::search::facts::DEEPEST_NESTING;
use crate::search::simplify::simplify;
use crate::search::system::{Purpose, System, has_unknowns};

/// One pass over a cycle with given potentials at its heads.
pub(super) struct Attempt {
    pub found: Found,
    /// For each head, what its rule asks where the cycle goes on.
    pub rounds: Potentials,
    /// For each head, all that its rule asks.
    pub needs: Vec<(NodeId, Piecewise)>,
}

impl Walk<'_> {
    /// Gives potentials to a loop, and to the node before it.
    pub(super) fn cover_loop(&mut self, cycle: CycleId, sheet: &mut Sheet) -> Result<(), Failure> {
        let (nodes, modifies) =
            (self.graph.cycles[cycle].nodes.clone(), &self.graph.cycles[cycle].modifies);
        let (head, entrance) = (nodes.start, nodes.start - 1);
        if self.facts[head].is_empty() {
            return Ok(());
        }
        let mut exits: Potentials =
            self.loop_exits(cycle).into_iter().map(|exit| (exit, sheet.at(exit))).collect();
        let is_claimed = self.task.claimed.range(nodes.clone()).next().is_some();
        let unchanged =
            exits.values().map(|after| after.partition(&|var| modifies.contains(&var)).1);
        let frame =
            unchanged.reduce(|a, b| a.common(&b)).filter(|_| !is_claimed).unwrap_or_default();
        exits.values_mut().for_each(|after| *after = &*after - &frame);
        let (found, frame) = self.cover_cycle(cycle, exits, frame, sheet)?;

        let at_head = &found.derivation.cuts[&head];
        let at_entrance = if has_unknowns(at_head) {
            at_head.clone()
        } else {
            simplify(at_head, &self.facts[entrance])
        };
        match at_entrance == *at_head {
            true => _ = sheet.potentials.insert(entrance, at_head + &frame),
            false => sheet.cut(entrance, &at_entrance + &frame),
        }
        let calls = nodes
            .clone()
            .filter(|id| self.graph.callee(*id).is_some() && !self.facts[*id].is_empty());
        let shifted = |(id, value): (&NodeId, &Piecewise)| {
            (*id, if nodes.contains(id) { value + &frame } else { value.clone() })
        };
        let derivation = &mut sheet.found.derivation;
        derivation.frames.extend(calls.map(|id| (id, frame.clone())));
        derivation.frames.extend(found.derivation.frames.iter().map(shifted));
        derivation.cuts.extend(found.derivation.cuts.iter().map(shifted));
        derivation.bridges.extend(found.derivation.bridges.iter().map(shifted));
        Ok(())
    }

    pub(super) fn loop_exits(&self, cycle: CycleId) -> BTreeSet<NodeId> {
        let nodes = self.graph.cycles[cycle].nodes.clone();
        let reached = nodes.clone().filter(|id| !self.facts[*id].is_empty());
        let targets = reached.flat_map(|id| self.graph.nodes[id].next.iter().copied());
        targets.filter(|target| *target >= nodes.end && !self.facts[*target].is_empty()).collect()
    }

    /// Q-Call: the potential before a call.
    pub(super) fn cover_call(
        &mut self,
        id: NodeId,
        call: &Call,
        after: &Piecewise,
        sheet: &mut Sheet,
    ) -> Result<Piecewise, Failure> {
        let callee = &self.graph.procedures[call.procedure];
        let mut specifications = self.specifications.clone();
        if !specifications.contains_key(&callee.exit) {
            let modifies = &self.graph.cycles[callee.group].modifies;
            let (rest, frame) =
                after.partition(&|var| modifies.contains(&var) || call.result == Some(var));
            let procedures = self.graph.procedures_of(callee.group).iter();
            let exits = procedures
                .map(|procedure| (procedure.exit, self.exit_potential(procedure, call, &rest)))
                .collect();
            let (found, _) = self.cover_cycle(callee.group, exits, frame, sheet)?;
            specifications = found.derivation.cuts.clone();
            let derivation = &mut sheet.found.derivation;
            derivation.cuts.extend(found.derivation.cuts.clone());
            derivation.frames.extend(found.derivation.frames.clone());
            derivation.bridges.extend(found.derivation.bridges.clone());
        }
        let [entry, exit] = [callee.entry, callee.exit]
            .map(|id| specifications.get(&id).cloned().unwrap_or_default());
        let frame = self.cover_return(id, call, &exit, after, sheet)?;
        Ok(&rules::before_call(self.graph, call, &entry) + &frame)
    }

    /// A group with one caller takes over the part of its potential that the call may change.
    fn exit_potential(&self, procedure: &Procedure, call: &Call, rest: &Piecewise) -> Piecewise {
        let last = procedure.exit - 1;
        if let Some(claim) = self
            .task
            .claimed
            .get(&last)
            .filter(|_| self.graph.nodes[last].place == Place::EndOfFunction)
        {
            return claim.clone();
        }
        let is_claimed = self.task.claimed.range(procedure.entry..last).next().is_some();
        if self.is_shared(procedure.group)
            || is_claimed && !rest.mentions(&|var| call.result == Some(var))
        {
            return Piecewise::zero();
        }
        rest.substitute(call.result.map(|var| (var, procedure.result.into())).as_slice())
    }

    fn is_shared(&self, cycle: CycleId) -> bool {
        matches!(&self.graph.cycles[cycle].kind, CycleKind::Group { callers, .. } if callers.len() > 1)
    }

    /// Solves the cycle alone if it can, and else adds it to the sheet's system. Gives its
    /// potentials, and the part of the frame that they leave out.
    fn cover_cycle(
        &mut self,
        cycle: CycleId,
        mut exits: Potentials,
        frame: Piecewise,
        sheet: &mut Sheet,
    ) -> Result<(Rc<Found>, Piecewise), Failure> {
        let nodes = self.graph.cycles[cycle].nodes.clone();
        let has_rest = exits.values().any(|rest| !rest.is_zero());
        let is_open =
            |group| self.specifications.contains_key(&self.graph.procedures_of(group)[0].exit);
        let recurses = nodes.clone().filter_map(|id| self.graph.callee(id)).any(is_open);
        let is_claimed = self.task.claimed.range(nodes).next().is_some();
        let has_own_signs = match self.task.signs {
            Signs::Nowhere => false,
            Signs::AtHeads => has_rest && !is_claimed,
            Signs::AtCharges => self.has_charges(cycle),
        };
        let is_joint = exits.values().any(has_unknowns)
            || has_own_signs && has_unknowns(&frame) && !self.is_shared(cycle)
            || recurses && self.specifications.values().any(has_unknowns);
        // The part of the frame without which the potentials could not have the right sign.
        let floor = match has_own_signs && !self.is_shared(cycle) {
            true if is_joint => frame.clone(),
            true => self.floor_for(&exits, &frame),
            false => Piecewise::zero(),
        };
        exits.values_mut().for_each(|rest| *rest = &*rest + &floor);

        self.depth += 1;
        let key = (cycle, exits);
        let found = match self.solved.get(&key) {
            _ if self.depth > DEEPEST_NESTING => Err(Failure::OutOfBudget),
            _ if is_joint => self.solve_jointly(cycle, key.1, &floor, sheet).map(Rc::new),
            Some(known) => known.clone(),
            None => {
                let found = self.solve_alone(cycle, key.1.clone(), &floor).map(Rc::new);
                if !recurses && !work::exhausted() {
                    self.solved.insert(key, found.clone());
                }
                found
            }
        };
        self.depth -= 1;
        let found = found?;
        sheet.found.is_exact &= found.is_exact;
        sheet.found.shapes.extend(&found.shapes);
        Ok((found, &frame - &floor))
    }

    pub(super) fn has_charges(&self, cycle: CycleId) -> bool {
        let scope = self.graph.with_callees(self.graph.cycles[cycle].nodes.clone());
        scope
            .iter()
            .any(|id| self.task.charges.contains_key(id) || self.task.claimed.contains_key(id))
    }

    fn floor_for(&mut self, exits: &Potentials, frame: &Piecewise) -> Piecewise {
        let has_sign = |(exit, rest): (&NodeId, &Piecewise)| {
            self.prover.shows(&self.facts[*exit], &rules::signed(self.task.side, rest))
        };
        if exits.iter().all(has_sign) {
            return Piecewise::zero();
        }
        let mut related: BTreeSet<Var> = exits.values().flat_map(Piecewise::variables).collect();
        for facts in exits.keys().flat_map(|exit| &self.facts[*exit]) {
            facts.connected_to(related.clone()).add_variables_to(&mut related);
        }
        let touching = frame.partition(&|var| related.contains(&var));
        &touching.0 + &touching.1.partition(&|_| true).1
    }

    fn solve_jointly(
        &mut self,
        cycle: CycleId,
        exits: Potentials,
        floor: &Piecewise,
        sheet: &mut Sheet,
    ) -> Result<Found, Failure> {
        let site = self.site(cycle, exits, floor.clone(), &Potentials::new());
        let heads = self.templates(
            &site,
            &site.bases(sheet.shape.for_inner_cycle(), self.facts)?,
            sheet.shape,
            sheet.system,
        );
        for (head, template) in &heads {
            sheet.system.minimise_last(&self.facts[*head], &self.signed(template));
        }
        Ok(self
            .attempt(cycle, &heads, &site.exits, Purpose::Rule, sheet.shape, sheet.system)?
            .found)
    }

    /// The nodes at which a cycle's potentials are chosen: a loop's head, or procedures' entries.
    pub(super) fn heads(&self, cycle: CycleId) -> Vec<NodeId> {
        let heads = match &self.graph.cycles[cycle].kind {
            CycleKind::Loop => vec![self.graph.cycles[cycle].nodes.start],
            CycleKind::Group { .. } => {
                self.graph.procedures_of(cycle).iter().map(|procedure| procedure.entry).collect()
            }
        };
        heads.into_iter().filter(|head| !self.facts[*head].is_empty()).collect()
    }

    /// Walks the cycle once, and adds the rules at its heads to the system.
    pub(super) fn attempt(
        &mut self,
        cycle: CycleId,
        heads: &Potentials,
        exits: &Potentials,
        purpose: Purpose,
        shape: Shape,
        system: &mut System,
    ) -> Result<Attempt, Failure> {
        let procedures = self.graph.procedures_of(cycle);
        let mut sheet = Sheet::new(exits.clone(), system, shape);
        let outer = self.specifications.clone();
        heads.iter().for_each(|(head, potential)| sheet.cut(*head, potential.clone()));
        if !procedures.is_empty() {
            sheet.found.derivation.cuts.extend(exits.clone());
            self.specifications.extend(sheet.found.derivation.cuts.clone());
        }
        let (mut rounds, mut all_needs) = (Potentials::new(), Vec::new());
        let walked = heads.iter().try_for_each(|(&head, potential)| {
            let procedure = procedures.iter().find(|procedure| procedure.entry == head);
            self.walk(
                head + 1..procedure.map_or(self.graph.cycles[cycle].nodes.end, |p| p.exit),
                &mut sheet,
            )?;
            let needs = self.needs(head, &mut sheet)?;
            let node = &self.graph.nodes[head];
            let is_open = |value: &Piecewise| has_unknowns(potential) || has_unknowns(value);
            let rules: Vec<(Vec<Guard>, Piecewise, Purpose)> = match &node.action {
                Action::Branch(split) => vec![
                    (conjoin(&self.facts[head], &split.holds), sheet.at(node.next[0]), purpose),
                    (
                        conjoin(&self.facts[head], &split.fails),
                        sheet.at(node.next[1]),
                        Purpose::Rule,
                    ),
                ],
                _ => needs
                    .iter()
                    .map(|need| (self.facts[head].clone(), need.clone(), purpose))
                    .collect(),
            };
            for (facts, need, purpose) in rules.iter().filter(|(_, need, _)| is_open(need)) {
                sheet.system.require(facts, &self.signed(&(potential - need)), *purpose);
            }
            let needs_sign = match self.task.signs {
                Signs::Nowhere => false,
                Signs::AtHeads => true,
                Signs::AtCharges => self.task.charges.contains_key(&head),
            };
            if needs_sign && has_unknowns(potential) {
                self.require(head, potential, Purpose::Sign, sheet.system);
            }
            rounds.extend(rules.into_iter().next().map(|(_, need, _)| (head, need)));
            all_needs.extend(needs.into_iter().map(|need| (head, need)));
            Ok(())
        });
        self.specifications = outer;
        walked.map(|()| Attempt { found: sheet.found, rounds, needs: all_needs })
    }
}
