//! The solvers for cycles that need no template.

use super::draft::{Draft, Part};
use super::round::Round;
use super::{CycleProblem, Propagator, Solved};
use crate::algebra::{Piecewise, Polynomial};
use crate::certificate::Potentials;
use crate::flow::{CycleId, CycleKind, NodeId};
use crate::search::logic::simplify::simplify;
use crate::search::shape::{Cases, Shape};
use crate::search::system::{Purpose, System, has_unknowns};

/// A procedure that does not call itself needs one pass.
pub fn without_recursion(pass: &mut Propagator, problem: &CycleProblem, _: &mut Draft) -> Solved {
    let CycleProblem { cycle, ref exits, .. } = *problem;
    if !matches!(pass.graph[cycle].kind, CycleKind::Group { is_recursive: false, .. }) {
        return Ok(None);
    }
    let Round { mut found, needs, .. } = pass.known_round(cycle, &zeros(pass, cycle), exits)?;
    for (head, need) in needs {
        found.derivation.cuts.insert(head, simplify(&need, &pass.facts[head]));
    }
    Ok(Some(found))
}

/// Where every way round the cycle meets a claim, the rules give the potentials at its heads.
pub fn from_claims(pass: &mut Propagator, problem: &CycleProblem, _: &mut Draft) -> Solved {
    let CycleProblem { cycle, ref exits, .. } = *problem;
    if !pass.task.has_claims(pass.graph[cycle].nodes) {
        return Ok(None);
    }
    let mut scratch = System::default();
    let claimed_or_unknown = |head: NodeId| match pass.task.claimed.get(&head) {
        Some(claim) => (head, claim.clone()),
        None => (head, Polynomial::from(scratch.unknown()).into()),
    };
    let mut heads: Potentials = pass.heads(cycle).into_iter().map(claimed_or_unknown).collect();
    // Each pass settles the heads from which every path meets a claim or a settled head.
    while heads.values().any(has_unknowns) {
        let shape = Shape::new(Cases::Guarded, 1);
        let needs = pass.round(cycle, [&heads, exits], Purpose::Rule, shape, &mut scratch)?.needs;
        let is_single =
            |head: NodeId| needs.iter().filter(|(other, _)| *other == head).count() == 1;
        let is_settled = |(head, need): &&(NodeId, Piecewise)| {
            has_unknowns(&heads[head]) && is_single(*head) && !has_unknowns(need)
        };
        let settled: Vec<_> = needs.iter().filter(is_settled).cloned().collect();
        if settled.is_empty() {
            return Ok(None);
        }
        heads.extend(settled);
    }
    Ok(Some(pass.known_round(cycle, &heads, exits)?.found))
}

/// A cycle that costs nothing, and leaves nothing to pay but its frame, has the potential 0.
pub fn at_no_cost(pass: &mut Propagator, problem: &CycleProblem, _: &mut Draft) -> Solved {
    let CycleProblem { cycle, ref exits, .. } = *problem;
    let has_rest = exits.values().any(|exit| !exit.is_zero());
    if pass.calls_open_group(cycle) || pass.has_charges(cycle)? || has_rest {
        return Ok(None);
    }
    let mut found = pass.known_round(cycle, &zeros(pass, cycle), exits)?.found;
    // A run that stays in it never pays the frame.
    found.fixed_points.insert(Part::Cycle(cycle));
    Ok(Some(found))
}

fn zeros(pass: &Propagator, cycle: CycleId) -> Potentials {
    pass.heads(cycle).into_iter().map(|head| (head, Piecewise::zero())).collect()
}
