//! Cycles that need no template.

use super::cycles::Attempt;
use super::shapes::{Cases, Shape};
use super::{Found, Potentials, Walk};
use crate::algebra::Piecewise;
use crate::flow::{CycleId, CycleKind, NodeId};
use crate::search::Failure;
use crate::search::simplify::simplify;
use crate::search::system::{Purpose, System, has_unknowns};

impl Walk<'_> {
    /// Where the cycle costs nothing, or claims or the lack of recursion break it, the rules
    /// give the potentials at its heads.
    pub(super) fn solve_directly(
        &mut self,
        cycle: CycleId,
        exits: &Potentials,
    ) -> Result<Option<Found>, Failure> {
        let (heads, nodes) = (self.heads(cycle), self.graph.cycles[cycle].nodes.clone());
        let is_recursive =
            !matches!(self.graph.cycles[cycle].kind, CycleKind::Group { is_recursive: false, .. });
        let is_claimed = self.task.claimed.range(nodes.clone()).next().is_some();
        let recurses = nodes.filter_map(|id| self.graph.callee(id)).any(|group| {
            group != cycle
                && self.specifications.contains_key(&self.graph.procedures_of(group)[0].exit)
        });
        let mut potentials: Potentials =
            heads.iter().map(|head| (*head, Piecewise::zero())).collect();
        if !is_recursive {
            let Attempt { mut found, needs, .. } = self.attempt_known(cycle, &potentials, exits)?;
            found.derivation.cuts.extend(
                needs.iter().map(|(head, need)| (*head, simplify(need, &self.facts[*head]))),
            );
            return Ok(Some(found));
        }
        if is_claimed {
            let mut scratch = System::default();
            for (head, potential) in &mut potentials {
                *potential = self
                    .task
                    .claimed
                    .get(head)
                    .cloned()
                    .unwrap_or_else(|| scratch.unknown().into());
            }
            // Each pass settles the heads from which every path meets a claim or a settled head.
            while potentials.values().any(has_unknowns) {
                let shape = Shape::new(Cases::Guarded, 1);
                let needs = self
                    .attempt(cycle, &potentials, exits, Purpose::Rule, shape, &mut scratch)?
                    .needs;
                let is_single =
                    |head: NodeId| needs.iter().filter(|(other, _)| *other == head).count() == 1;
                let is_settled = |(head, need): &&(NodeId, Piecewise)| {
                    has_unknowns(&potentials[head]) && is_single(*head) && !has_unknowns(need)
                };
                let settled: Vec<_> = needs.iter().filter(is_settled).cloned().collect();
                if settled.is_empty() {
                    return Ok(None);
                }
                potentials.extend(settled);
            }
        } else if recurses || self.has_charges(cycle) || exits.values().any(|exit| !exit.is_zero())
        {
            return Ok(None);
        }
        Ok(Some(self.attempt_known(cycle, &potentials, exits)?.found))
    }

    pub(super) fn attempt_known(
        &mut self,
        cycle: CycleId,
        heads: &Potentials,
        exits: &Potentials,
    ) -> Result<Attempt, Failure> {
        self.attempt(cycle, heads, exits, Purpose::Rule, Shape::default(), &mut System::default())
    }
}
