//! The solvers for cycles that need no template.

use super::draft::{Draft, Part};
use super::round::Round;
use super::{CycleProblem, Propagator, Solved};
use crate::algebra::{Budgeted, Guard, Interval, Piecewise, Polynomial};
use crate::certificate::Potentials;
use crate::collections::BTreeMap;
use crate::flow::{CycleId, CycleKind, NodeId};
use crate::search::logic::guards::common_facts;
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
            return mode_by_mode(pass, problem);
        }
        heads.extend(settled);
    }
    Ok(Some(pass.known_round(cycle, &heads, exits)?.found))
}

/// A way round a loop that meets no claim may still change its flag. Each pass then settles one more
/// of the flag's values.
fn mode_by_mode(pass: &mut Propagator, CycleProblem { cycle, exits, .. }: &CycleProblem) -> Solved {
    let head = pass.graph[*cycle].nodes.start;
    let modes = &pass.facts[head];
    if pass.graph.loop_at(head).is_none()
        || modes.len() < 2
        || pass.task.claimed.contains_key(&head)
    {
        return Ok(None);
    }
    let common = common_facts(modes);
    let is_flag = |form: &Polynomial, range: &Interval| {
        let is_fixed = |mode: &Guard| mode.range_of(form).and_then(Interval::as_point).is_some();
        modes.iter().all(is_fixed) && common.range_of(form) != Some(range)
    };
    let mut by_flags = BTreeMap::<Guard, Vec<Guard>>::new();
    modes.iter().for_each(|it| by_flags.entry(it.filter(is_flag)).or_default().push(it.clone()));
    if by_flags.len() < 2 {
        return Ok(None);
    }
    let mut heads = zeros(pass, *cycle);
    for _ in 0..=by_flags.len() {
        let Round { mut found, needs, .. } = pass.known_round(*cycle, &heads, exits)?;
        let [(_, need)] = needs.as_slice() else { return Ok(None) };
        let in_mode = |(flags, facts): (&Guard, &Vec<Guard>)| {
            need.given(&common_facts(facts)).within(std::slice::from_ref(flags))
        };
        let potential = by_flags.iter().map(in_mode).sum::<Budgeted<Piecewise>>()?;
        if heads.insert(head, potential.clone()) == Some(potential) {
            found.fixed_points.insert(Part::Cycle(*cycle));
            return Ok(Some(found));
        }
    }
    Ok(None)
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
