//! If almost every run ends and Y is bounded, then a derivation of either side bounds the expected
//! cost.

use super::{ALMOST_SURE_END, Application, Evidence, Premise, Test, Theorem, Words};
use crate::algebra::Piecewise;
use crate::check::refusal::ensure;
use crate::check::{Growth, Obligations, Refusal, Requirement};
use crate::flow::NodeId;

pub static THEOREM: Theorem = Theorem {
    id: "bounded_values",
    name: Words::Same("bounded values"),
    premises: &[ALMOST_SURE_END, BOUNDED_COST, BOUNDED_POTENTIAL],
    is_general: true,
};

const BOUNDED_COST: Premise = Premise {
    id: "bounded_cost",
    condition: Words::Same("the cost so far is bounded"),
    test: Test::Other(bounded_cost),
    evidence: Evidence::Sentence("No tick can run twice, and each is bounded."),
    doubt: "The tick{place} can run any number of times, or has no bound.",
};

const BOUNDED_POTENTIAL: Premise = Premise {
    id: "bounded_potential",
    condition: Words::Same("the potential is bounded"),
    test: Test::Other(bounded_potential),
    evidence: Evidence::Potentials("The inputs or Γ bound each variable in it."),
    doubt: "Nothing bounds Q or the frames{place}.",
};

fn bounded_cost(
    application: &Application,
    requirement: Requirement,
    _: &mut Obligations,
) -> Result<(), Refusal> {
    let charges = &application.derived.charges;
    let repeated = charges.keys().copied().find(|id| application.repeats(*id));
    let is_mean = application.question.order() == 1;
    ensure(repeated.is_none() && is_mean, repeated, requirement)?;
    ensure_bounded(application, charges.iter(), requirement)
}

fn bounded_potential(
    application: &Application,
    requirement: Requirement,
    _: &mut Obligations,
) -> Result<(), Refusal> {
    let mut frames = application.derived.derivation.frames.iter();
    let piling_up = frames.find(|(id, frame)| !frame.is_zero() && application.repeats(**id));
    ensure(piling_up.is_none(), piling_up.map(|(id, _)| *id), requirement)?;
    ensure_bounded(application, application.derived.parts(), requirement)
}

fn ensure_bounded<'v>(
    application: &Application,
    values: impl Iterator<Item = (&'v NodeId, &'v Piecewise)>,
    requirement: Requirement,
) -> Result<(), Refusal> {
    let surely = application.sizes().overall(Growth::Unknown)?;
    application.ensure_growth(values, &|var| surely.of(var), Growth::is_bounded, requirement)
}
