//! If E\[T\] is finite, and each random jump of Y has a bounded expected size, then a derivation of
//! either side bounds the expected cost. Y's other moves go the safe way, and need no limit.

use super::{Application, Evidence, FINITE_MEAN_TIME, Premise, Test, Theorem, Words};
use crate::check::refusal::ensure;
use crate::check::{Growth, Obligations, Refusal, Requirement};

pub static THEOREM: Theorem = Theorem {
    id: "bounded_differences",
    name: Words::Same("bounded differences"),
    premises: &[FINITE_MEAN_TIME, BOUNDED_JUMPS],
    is_general: true,
};

const BOUNDED_JUMPS: Premise = Premise {
    id: "bounded_jumps",
    condition: Words::Same("cost plus potential makes bounded random jumps"),
    test: Test::Other(bounded_jumps),
    evidence: Evidence::Sentence(
        "At each coin and sample, the expected size of the change in Q is at most a constant.",
    ),
    doubt: "Nothing bounds the jump{place}.",
};

fn bounded_jumps(
    application: &Application,
    requirement: Requirement,
    obligations: &mut Obligations,
) -> Result<(), Refusal> {
    let Application { checker, question, derived } = *application;
    ensure(question.order() == 1, None, requirement)?;
    // The variables must be surely bounded: only the fresh sample may be merely tame.
    let sizes = application.sizes();
    let surely = sizes.overall(Growth::Unknown)?;
    for &id in &derived.scope {
        if let Some(jump) = checker.jump(id, derived, &sizes, &|var| surely.of(var))? {
            jump.review(derived, requirement, obligations);
        }
    }
    Ok(())
}
