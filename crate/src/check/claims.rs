//! What makes a program's own claims valid.
//!
//! A claim in a function leaves out all that the caller pays. So it counts only in a derivation
//! whose exit potential is the one claimed last in that function, or else 0. The derivation of the
//! whole run may be such a one. Where a caller needs more of the function, it is not, and the
//! function has a derivation of its own.

use super::judgement::Judgement;
use super::{Checker, Derived};
use crate::algebra::Piecewise;
use crate::certificate::{Potentials, Question, Scope};
use crate::flow::{CycleId, NodeRange};
use crate::program::Side;

impl Checker {
    /// The potentials that claims fix in a derivation for this question.
    pub fn claimed(&self, question: Question, side: Side) -> Potentials {
        match question.scope {
            _ if !question.is_about_claims() => Potentials::new(),
            Scope::AllInputs => self.claims_in(self.graph.main_nodes(), side),
            Scope::Call(group) => self.specification(group, side),
        }
    }

    /// The claims in a group's own procedures, and the exit potential of each that has any.
    pub fn specification(&self, group: CycleId, side: Side) -> Potentials {
        let mut fixed = Potentials::new();
        for procedure in self.graph.procedures_of(group) {
            let claims = self.claims_in(NodeRange::new(procedure.entry, procedure.exit), side);
            if !claims.is_empty() && self.facts.reaches(procedure.exit) {
                let at_exit = claims.get(&procedure.last).cloned();
                fixed.insert(procedure.exit, at_exit.unwrap_or(Piecewise::zero()));
            }
            fixed.extend(claims);
        }
        fixed
    }

    fn claims_in(&self, nodes: NodeRange, side: Side) -> Potentials {
        let reached = nodes.iter().filter(|id| self.facts.reaches(*id));
        reached.filter_map(|id| Some((id, self.graph[id].claim(side)?.potential.clone()))).collect()
    }

    /// The groups within a derivation's scope whose specifications it has among its cuts.
    pub(super) fn claims_held(&self, question: Question, derived: &Derived) -> Vec<Judgement> {
        if !question.is_about_claims() {
            return Vec::new();
        }
        let is_held = |group: &CycleId| {
            let is_in_scope = derived.scope.binary_search(&self.graph[*group].nodes.start).is_ok();
            let has_cut = |(id, value)| derived.derivation.cuts.get(&id) == Some(&value);
            is_in_scope && self.specification(*group, derived.side).into_iter().all(has_cut)
        };
        let held = self.unproved_groups(derived.side).filter(is_held);
        held.map(|group| Judgement::Claims(group, derived.side)).collect()
    }

    /// The groups that have claims of this side which are not yet known to be true.
    pub fn unproved_groups(&self, side: Side) -> impl Iterator<Item = CycleId> + '_ {
        self.graph.cycle_ids().filter(move |group| {
            !self.known.true_claims.contains(&(*group, side))
                && !self.specification(*group, side).is_empty()
        })
    }

    /// Whether each claim of this side is true, and they bound the whole run.
    pub fn validates_claims(&self, side: Side) -> bool {
        let is_claimed = self.graph.has_claims(self.graph.all_nodes(), side);
        // A derivation of the whole run always holds the claims of the main program.
        let is_bounded = self.bound(Question::MEAN, side).is_some();
        !is_claimed || is_bounded && self.unproved_groups(side).next().is_none()
    }
}
