//! The solver for a cycle that depends on the unknowns of one around it.

use super::bases::{bases, templates};
use super::features::Features;
use crate::algebra::Piecewise;
use crate::certificate::Potentials;
use crate::flow::CycleId;
use crate::search::logic::axioms::is_transcendental;
use crate::search::propagation::{CycleProblem, Draft, Part, Propagator, Solved};
use crate::search::system::Purpose;

/// Gives it a template like the outer cycle's, in the outer cycle's system.
pub fn with_outer_cycle(
    pass: &mut Propagator,
    problem: &CycleProblem,
    outer: &mut Draft,
) -> Solved {
    if !problem.is_joint {
        return Ok(None);
    }
    let mut features = Features::of(pass, problem, &Potentials::new())?;
    // A loop of recursive calls adds up the base functions in their potential.
    for (_, value) in pass.specifications.values().flat_map(Piecewise::terms) {
        let kernels =
            value.grouped_by(|it| it.function().is_some_and(is_transcendental)).into_keys();
        let fixed = kernels.filter(|it| !it.mentions(&|var| features.changing.contains(&var)));
        features.factors.extend(Vec::from_iter(fixed));
    }
    if outer.shape.is_graded {
        let graph = pass.graph;
        let around = |cycle: &CycleId| {
            graph[graph.entrances(*cycle)[0]]
                .cycle
                .filter(|it| it != cycle && graph.loop_at(graph[*cycle].nodes.start).is_some())
        };
        let outermost = std::iter::successors(Some(problem.cycle), around).last();
        features.notice_weights(graph, outermost.unwrap_or(problem.cycle), &Potentials::new())?;
    }
    let bases = bases(&features, outer.shape.for_inner_cycle())?;
    let heads = templates(pass, &features, &bases, outer.shape, outer.system)?;
    for (head, template) in &heads {
        outer.system.break_ties_by(&pass.facts[*head], &pass.signed(template))?;
    }
    let ends = [&heads, &problem.exits];
    let mut found =
        pass.round(problem.cycle, ends, Purpose::Rule, outer.shape, outer.system)?.found;
    found.fixed_points.insert(Part::Cycle(problem.cycle));
    Ok(Some(found))
}
