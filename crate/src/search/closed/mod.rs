//! Potentials that are no polynomials. A cycle's `traits` suggest some base functions, the `kernels`,
//! and `fit` solves the rules as `equations` for the coefficients of those: first by `screening`,
//! and then by `elimination`.

mod elimination;
mod equations;
mod fit;
mod kernels;
mod roots;
mod screening;
mod traits;
mod trial;

use super::budget::{ensure_left, optional};
use super::failure::Failure;
use super::logic::axioms::has_transcendental;
use super::propagation::{Aim, CycleProblem, Draft, Forms, Found, Part, Propagator, Solved};
use super::shape::{Cases, Shape};
use super::templates::comparison::Leading;
use super::templates::ladder;
use super::tuning::{BUDGET_PER_RANK, CLOSED_FORM_BUDGET, FITTING_BUDGET};
use crate::algebra::{Budgeted, Piecewise, Var, work};
use crate::certificate::Derivation;
use crate::collections::BTreeSet;
use crate::flow::{Action, CycleId, Graph};
use crate::program::Distribution::UniformInt;
use traits::Traits;

/// A polynomial that is exact is left alone, and one that is not gives way to a closed form.
pub fn solve(pass: &mut Propagator, problem: &CycleProblem, draft: &mut Draft) -> Solved {
    let nodes = pass.graph[problem.cycle].nodes;
    if pass.task.forms == Forms::Polynomial || pass.task.has_claims(nodes) {
        return ladder::climb(pass, problem, draft);
    }
    let charges = pass.task.charges.range(nodes.keys()).map(|(_, charge)| charge);
    let is_likely = charges.chain(problem.exits.values()).any(has_transcendental)
        || pass.task.aim == Aim::Tightest && draws_from_changing_range(pass.graph, problem.cycle);
    if is_likely && let Some(found) = attempt(pass, problem, exactly)? {
        return Ok(Some(found));
    }
    let polynomial = ladder::climb(pass, problem, draft);
    ensure_left()?;
    let known = polynomial.as_ref().ok().and_then(Option::as_ref);
    let is_tight = known.is_some_and(|it| !it.loose.contains(&Part::Cycle(problem.cycle)));
    let closed = match known {
        Some(_) if pass.task.aim == Aim::AnyBound => None,
        Some(_) if is_tight && pass.has_charges(problem.cycle)? => None,
        Some(_) if is_tight => attempt(pass, problem, fit::least)?,
        _ => attempt(pass, problem, |pass, traits| {
            let fitted =
                || Ok(if is_likely { None } else { exactly(pass, traits).unwrap_or(None) });
            match optional(FITTING_BUDGET, fitted)? {
                None => with_logarithm(pass, traits, known),
                exact => Ok(exact),
            }
        })?,
    };
    let Some(mut closed) = closed else { return polynomial };
    // The other side's polynomials start from this side's.
    closed.shapes.extend(known.iter().flat_map(|it| &it.shapes));
    Ok(Some(closed))
}

/// A loop that costs nothing pays its frame only if it ends, which a walk with a drift may not.
pub fn escaping(pass: &mut Propagator, problem: &CycleProblem, _: &mut Draft) -> Solved {
    let (CycleProblem { cycle, sole_frame, .. }, graph) = (problem, pass.graph);
    let nodes = graph[*cycle].nodes;
    let is_walk = graph.loop_at(nodes.start).is_some()
        && matches!(graph[nodes.start].action, Action::Branch(_))
        && nodes.iter().any(|id| graph[id].is_random());
    if pass.task.forms == Forms::Polynomial || sole_frame.is_zero() || !is_walk {
        return Ok(None);
    }
    let exits = problem.exits.keys().map(|exit| (*exit, sole_frame.clone())).collect();
    let Some(mut found) = attempt(pass, &CycleProblem::alone(*cycle, exits), fit::least)? else {
        return Ok(None);
    };
    // The caller adds the frame again.
    let Derivation { cuts, frames, bridges, .. } = &mut found.derivation;
    let all = cuts.iter_mut().chain(frames.iter_mut()).chain(bridges.iter_mut());
    all.filter(|(id, _)| nodes.contains(**id)).for_each(|(_, it)| *it = &*it - sole_frame);
    Ok(Some(found))
}

/// The exact count of a cycle's rounds, for where no polynomial is a rank.
pub fn rank(pass: &mut Propagator, cycle: CycleId) -> Budgeted<Option<Derivation>> {
    let exits = pass.exits(cycle).into_iter().map(|exit| (exit, Piecewise::zero())).collect();
    let problem = CycleProblem::alone(cycle, exits);
    let found = optional(BUDGET_PER_RANK, || attempt(pass, &problem, exactly))?;
    Ok(found.map(|Found { mut derivation, .. }| {
        derivation.cuts.extend(problem.exits);
        derivation
    }))
}

/// As a random pivot is. Polynomials then make large linear programs, and seldom fit.
fn draws_from_changing_range(graph: &Graph, cycle: CycleId) -> bool {
    let own = graph.procedures_of(cycle).iter().flat_map(|procedure| &procedure.parameters);
    let changing: BTreeSet<&Var> = graph[cycle].modifies.iter().chain(own).collect();
    graph[cycle].nodes.iter().any(|id| {
        let Action::Sample(_, laws) = &graph[id].action else { return false };
        laws.iter().any(|(_, law)| {
            matches!(law, UniformInt { low, high } if (high - low).mentions(&|it| changing.contains(&it)))
        })
    })
}

fn attempt(
    pass: &mut Propagator,
    problem: &CycleProblem,
    search: impl FnOnce(&mut Propagator, &Traits) -> Result<Option<Found>, Failure>,
) -> Budgeted<Option<Found>> {
    let found = work::on_reserve(CLOSED_FORM_BUDGET, || {
        Budgeted::Ok(
            Traits::of(pass, problem).and_then(|traits| search(pass, &traits)).unwrap_or(None),
        )
    });
    ensure_left()?;
    let found = found.unwrap_or(None);
    pass.has_used_closed_form |= found.is_some();
    Ok(found)
}

fn exactly(pass: &mut Propagator, traits: &Traits) -> Result<Option<Found>, Failure> {
    let guesses = kernels::guesses(pass, traits)?;
    let shape = Shape::new(Cases::Guarded, traits.degree + 1).dividing();
    Ok(fit::fit(pass, traits, guesses)?.map(|mut found| {
        found.shapes.insert(traits.features.problem.cycle, shape);
        found
    }))
}

/// A linear program finds the weight of a logarithm, which is kept if it gives a better order of growth.
fn with_logarithm(
    pass: &mut Propagator,
    traits: &Traits,
    polynomial: Option<&Found>,
) -> Result<Option<Found>, Failure> {
    let (problem, side) = (traits.features.problem, pass.task.side);
    let mut best: Option<(Leading, Found)> = None;
    for kernel in kernels::logarithms(side, traits)? {
        let found =
            ladder::with_kernel(pass, problem, (kernel, traits.degree), &traits.guards_of_rounds)
                .ok();
        ensure_left()?;
        let Some(found) = found else { continue };
        let leading = Leading::of(pass, problem.cycle, &found)?;
        if best.as_ref().is_none_or(|(known, _)| leading.beats(known, side)) {
            best = Some((leading, found));
        }
    }
    let plain = polynomial.map(|found| Leading::of(pass, problem.cycle, found)).transpose()?;
    let is_gain =
        |own: &Leading| plain.is_none_or(|it| own.order != it.order && own.beats(&it, side));
    Ok(best.filter(|(leading, _)| is_gain(leading)).map(|(_, found)| found))
}
