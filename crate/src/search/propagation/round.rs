//! One pass over a cycle, with given potentials at its heads.

use super::Propagator;
use super::draft::{Draft, Found};
use super::task::Signs;
use crate::algebra::Piecewise;
use crate::certificate::Potentials;
use crate::flow::{Action, CycleId, NodeId, NodeRange, conjoin};
use crate::search::failure::Failure;
use crate::search::shape::Shape;
use crate::search::system::{Purpose, System, has_unknowns};

#[derive(Default)]
pub struct Round {
    pub found: Found,
    /// For each head, what its rule asks where the cycle goes on.
    pub going_on: Potentials,
    /// For each head, all that its rule asks.
    pub needs: Vec<(NodeId, Piecewise)>,
}

impl Propagator<'_> {
    /// Adds the rules at the heads to the system. `purpose` is that of those for going on.
    pub fn round(
        &mut self,
        cycle: CycleId,
        [heads, exits]: [&Potentials; 2],
        purpose: Purpose,
        shape: Shape,
        system: &mut System,
    ) -> Result<Round, Failure> {
        let mut draft = Draft::new(exits.clone(), system, shape);
        heads.iter().for_each(|(head, potential)| draft.cut(*head, potential.clone()));
        let outer = self.specifications.clone();
        if !self.graph.procedures_of(cycle).is_empty() {
            draft.found.derivation.cuts.extend(exits.clone());
            self.specifications.extend(draft.found.derivation.cuts.clone());
        }
        let mut round = Round::default();
        let outcome = heads.iter().try_for_each(|(&head, potential)| {
            self.pass(self.body(cycle, head), &mut draft)?;
            self.cover_head((head, potential), purpose, &mut draft, &mut round)
        });
        self.specifications = outer;
        outcome.map(|()| Round { found: draft.found, ..round })
    }

    /// The same for potentials that have no unknowns.
    pub fn known_round(
        &mut self,
        cycle: CycleId,
        heads: &Potentials,
        exits: &Potentials,
    ) -> Result<Round, Failure> {
        self.round(cycle, [heads, exits], Purpose::Rule, Shape::default(), &mut System::default())
    }

    fn body(&self, cycle: CycleId, head: NodeId) -> NodeRange {
        let procedure = self.graph.procedures_of(cycle).iter().find(|it| it.entry == head);
        let end = procedure.map_or(self.graph[cycle].nodes.end, |procedure| procedure.exit);
        NodeRange::new(head.following(), end)
    }

    fn cover_head(
        &mut self,
        (head, potential): (NodeId, &Piecewise),
        purpose: Purpose,
        draft: &mut Draft,
        round: &mut Round,
    ) -> Result<(), Failure> {
        let (node, needs) = (&self.graph[head], self.needs(head, draft)?);
        // A test's rule is imposed edge by edge, to tell slack in a round from slack in leaving.
        let cases = match &node.action {
            Action::Branch(split) => vec![
                (Some(&split.holds), draft.at(node.next[0]), purpose),
                (Some(&split.fails), draft.at(node.next[1]), Purpose::Rule),
            ],
            _ => needs.iter().map(|need| (None, need.clone(), purpose)).collect(),
        };
        for (states, need, purpose) in &cases {
            if has_unknowns(potential) || has_unknowns(need) {
                let mut covered = self.rules().cover(head, potential, need);
                if let Some(states) = states {
                    covered.facts = conjoin(&covered.facts, states)?;
                }
                draft.system.impose(&covered, *purpose)?;
            }
        }
        let needs_sign = match self.task.signs {
            Signs::Nowhere => false,
            Signs::AtHeads => true,
            Signs::AtCharges => self.task.charges.contains_key(&head),
        };
        if needs_sign && has_unknowns(potential) {
            self.require_sign(head, potential, draft.system)?;
        }
        round.going_on.extend(cases.into_iter().next().map(|(_, need, _)| (head, need)));
        round.needs.extend(needs.into_iter().map(|need| (head, need)));
        Ok(())
    }
}
