//! Decides whether one solution for a cycle should replace another.

use std::cmp::Ordering;

use crate::algebra::{Budgeted, Piecewise, Rational};
use crate::certificate::Potentials;
use crate::check::rules::before_call;
use crate::flow::{Action, CycleId, NodeId};
use crate::program::Side;
use crate::search::profile::{Order, Profile, profiles, total};
use crate::search::propagation::{Found, Propagator};
use crate::search::shape::{Cases, Shape};
use crate::search::system::Coefficients;
use crate::search::tuning::MOST_ENTRANCES;

pub struct Candidate {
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

/// A few of the nodes that enter the cycle, each with the potential that it enters with.
pub fn entering(
    pass: &Propagator,
    cycle: CycleId,
    heads: &Potentials,
) -> Budgeted<Vec<(NodeId, Piecewise)>> {
    let graph = pass.graph;
    let at = |head: NodeId| heads.get(&head).cloned().unwrap_or_default();
    let with_potential = |id: NodeId| match &graph[id].action {
        Action::Call(call) => Ok((id, before_call(graph, call, &at(graph[call.procedure].entry))?)),
        _ => Ok((id, at(graph[id].next[0]))),
    };
    let entrances = graph.entrances(cycle).into_iter().filter(|id| pass.facts.reaches(*id));
    entrances.take(MOST_ENTRANCES).map(with_potential).collect()
}

/// A longer formula must earn its place, the more so where it is not multiplied by a cycle.
pub fn is_better(
    pass: &mut Propagator,
    cycle: CycleId,
    new: &Candidate,
    old: &Candidate,
) -> Budgeted<bool> {
    let (is_tight, is_finer) = (new.coefficients.has_tight_round, new.shape.cases == Cases::Finer);
    if new.shape.divides && !old.shape.divides && !is_tight {
        return Ok(false);
    }
    let is_inner = pass.graph.entrances(cycle).iter().any(|id| pass.graph[*id].cycle.is_some());
    let wanted = match is_inner {
        _ if is_finer || new.shape.degree > old.shape.degree => Gain::Growing,
        true => Gain::AtEdge,
        false => Gain::Constant,
    };
    let new = entering(pass, cycle, &new.found.derivation.cuts)?;
    let old = entering(pass, cycle, &old.found.derivation.cuts)?;
    let saving = |((id, new), (_, old)): (&(NodeId, Piecewise), &(NodeId, Piecewise))| {
        (&pass.facts[*id], pass.signed(&(old - new)))
    };
    let savings: Vec<_> = new.iter().zip(&old).map(saving).collect();

    // A slope that is still not the true one is not worth a worse bound on small inputs.
    let is_trivial = old.iter().all(|(_, old)| old.as_constant().is_some());
    let may_lose_somewhere = is_tight || is_finer || is_trivial;
    if !may_lose_somewhere && !savings.iter().all(|(facts, it)| pass.prover.shows(facts, it)) {
        return Ok(false);
    }
    let mut all = Vec::new();
    for (facts, saving) in &savings {
        all.extend(profiles(facts, saving)?);
    }
    Ok(gain(&all) >= wanted)
}

/// The fastest-growing term of a cycle's potentials.
pub struct Leading {
    pub order: Order,
    coefficient: Rational,
}

impl Leading {
    pub fn of(pass: &Propagator, cycle: CycleId, found: &Found) -> Budgeted<Leading> {
        let mut all = Vec::new();
        for head in pass.heads(cycle) {
            all.extend(profiles(&pass.facts[head], &found.derivation.cuts[&head])?);
        }
        let last = total(all.iter()).into_iter().rfind(|(_, it)| !it.is_zero());
        let (order, coefficient) = last.unwrap_or_default();
        Ok(Leading { order, coefficient: coefficient.constant_term() })
    }

    /// Whether it is the tighter of the two, far enough out.
    pub fn beats(&self, other: &Leading, side: Side) -> bool {
        let excess = match self.order.cmp(&other.order) {
            Ordering::Greater => self.coefficient.clone(),
            Ordering::Equal => &self.coefficient - &other.coefficient,
            Ordering::Less => -&other.coefficient,
        };
        if side == Side::Upper { excess.is_negative() } else { excess.is_positive() }
    }
}

fn gain(savings: &[Profile]) -> Gain {
    // The highest power of the distance that differs, and whether it differs the right way.
    let leading = |is_endless: bool| {
        let by_order = total(savings.iter().filter(|profile| profile.is_endless == is_endless));
        let (order, coefficient) = by_order.into_iter().rfind(|(_, it)| !it.is_zero())?;
        Some((order, coefficient.constant_term().is_positive()))
    };
    match (leading(true), leading(false)) {
        (Some(((0, 0), true)), _) => Gain::Constant,
        (Some((_, true)), _) => Gain::Growing,
        (None, Some((_, true))) if savings.iter().any(|profile| profile.is_endless) => Gain::AtEdge,
        (None, Some((_, true))) => Gain::Growing,
        _ => Gain::None,
    }
}
