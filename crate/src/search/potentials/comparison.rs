//! Decides whether one solution for a cycle should replace another.

use super::shapes::{Cases, Shape};
use super::{Found, Potentials, Walk};
use crate::algebra::{Piecewise, Polynomial, Rational};
use crate::check::rules;
use crate::flow::{Action, CycleId, NodeId};
use crate::search::system::{Coefficients, profiles, total};

pub(super) struct Candidate {
    pub found: Found,
    pub coefficients: Coefficients,
    pub shape: Shape,
}

/// By how much one potential beats another on the states that enter the cycle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gain {
    None,
    /// Only on a few states at the edge of an endless range.
    AtEdge,
    Constant,
    Growing,
}

impl Walk<'_> {
    /// A few of the nodes that enter the cycle, each with the potential that it enters with.
    pub(super) fn entering(&self, cycle: CycleId, heads: &Potentials) -> Vec<(NodeId, Piecewise)> {
        const MOST_ENTRANCES: usize = 4;
        let at = |head: NodeId| heads.get(&head).cloned().unwrap_or_default();
        let value = |id: NodeId| match &self.graph.nodes[id].action {
            Action::Call(call) => (
                id,
                rules::before_call(
                    self.graph,
                    call,
                    &at(self.graph.procedures[call.procedure].entry),
                ),
            ),
            _ => (id, at(id + 1)),
        };
        self.graph
            .entrances(cycle)
            .into_iter()
            .filter(|id| !self.facts[*id].is_empty())
            .take(MOST_ENTRANCES)
            .map(value)
            .collect()
    }

    /// A longer formula must earn its place, the more so where it is not multiplied by a cycle.
    pub(super) fn is_better(&mut self, cycle: CycleId, new: &Candidate, old: &Candidate) -> bool {
        let is_inner =
            self.graph.entrances(cycle).iter().any(|id| self.graph.nodes[*id].cycle.is_some());
        let wanted = match new.shape.cases {
            _ if new.shape.divides && !old.shape.divides && !new.coefficients.has_tight_round => {
                return false;
            }
            Cases::Finer => Gain::Growing,
            _ if new.shape.degree > old.shape.degree => Gain::Growing,
            _ if is_inner => Gain::AtEdge,
            _ => Gain::Constant,
        };
        let may_lose_somewhere =
            new.coefficients.has_tight_round || new.shape.cases == Cases::Finer;
        let [new, old] =
            [new, old].map(|candidate| self.entering(cycle, &candidate.found.derivation.cuts));
        let savings: Vec<_> = new
            .iter()
            .zip(&old)
            .map(|((id, new), (_, old))| (&self.facts[*id], self.signed(&(old - new))))
            .collect();
        // A slope that is still not the true one is not worth a worse bound on small inputs.
        let is_trivial = old.iter().all(|(_, old)| old.as_constant().is_some());
        if !may_lose_somewhere
            && !is_trivial
            && !savings.iter().all(|(facts, saving)| self.prover.shows(facts, saving))
        {
            return false;
        }
        let savings: Vec<_> =
            savings.iter().flat_map(|(facts, saving)| profiles(facts, saving)).collect();
        // The highest power of the distance that differs, if it differs the right way.
        let leading = |endless: bool| {
            let by_power = total(savings.iter().filter(|profile| profile.is_endless == endless));
            let coefficients: Vec<Rational> =
                by_power.iter().map(Polynomial::constant_term).collect();
            coefficients
                .iter()
                .rposition(|a| !a.is_zero())
                .map(|power| (power, coefficients[power].is_positive()))
        };
        let gain = match (leading(true), leading(false)) {
            (Some((0, true)), _) => Gain::Constant,
            (Some((_, true)), _) => Gain::Growing,
            (None, Some((_, true))) if savings.iter().any(|profile| profile.is_endless) => {
                Gain::AtEdge
            }
            (None, Some((_, true))) => Gain::Growing,
            _ => Gain::None,
        };
        gain >= wanted
    }
}
