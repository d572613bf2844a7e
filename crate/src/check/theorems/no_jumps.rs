//! If no coin or sample moves Y, then it moves only the safe way, and so bounds the cost of every
//! run that ends.

use super::{ALMOST_SURE_END, Application, Evidence, Premise, Test, Theorem, Words};
use crate::check::refusal::ensure;
use crate::check::{Growth, Obligations, Refusal, Requirement};

pub static THEOREM: Theorem = Theorem {
    id: "no_jumps",
    name: Words::Same("no jumps"),
    premises: &[NO_JUMPS, ALMOST_SURE_END],
    is_general: true,
};

const NO_JUMPS: Premise = Premise {
    id: "no_jumps",
    condition: Words::Same("no coin or sample moves cost plus potential"),
    test: Test::Other(no_jumps),
    evidence: Evidence::Potentials("Y is the same whichever way chance falls, with this Q."),
    doubt: "Chance may move it{place}.",
};

fn no_jumps(
    application: &Application,
    requirement: Requirement,
    obligations: &mut Obligations,
) -> Result<(), Refusal> {
    let Application { checker, question, derived } = *application;
    ensure(question.order() == 1, None, requirement)?;
    let sizes = application.sizes();
    for &id in &derived.scope {
        if let Some(jump) = checker.jump(id, derived, &sizes, &|_| Growth::Unknown)? {
            jump.review_absent(requirement, obligations);
        }
    }
    Ok(())
}
