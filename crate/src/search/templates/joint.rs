//! The solver for a cycle that depends on the unknowns of one around it.

use super::bases::{bases, templates};
use super::features::Features;
use crate::certificate::Potentials;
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
    let features = Features::of(pass, problem, &Potentials::new())?;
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
