//! If the inputs bound the time, and each value of Y has a finite mean, then a derivation of
//! either side bounds the expected cost.

use super::{Application, Evidence, Premise, Test, Theorem, Words};
use crate::algebra::Piecewise;
use crate::check::{Growth, Obligations, Refusal, Requirement, TimeFact};
use crate::flow::Action;

pub static THEOREM: Theorem = Theorem {
    id: "bounded_time",
    name: Words::Same("bounded time"),
    premises: &[BOUNDED_TIME, INTEGRABLE],
    is_general: true,
};

const BOUNDED_TIME: Premise = Premise {
    id: "bounded_time",
    condition: Words::Same("the inputs bound the time T"),
    test: Test::Time(|_| Ok(Some(TimeFact::Bounded))),
    evidence: Evidence::Time,
    doubt: "The number of rounds is left to chance.",
};

const INTEGRABLE: Premise = Premise {
    id: "integrable",
    condition: Words::Same("every value has a finite mean"),
    test: Test::Other(integrable),
    evidence: Evidence::Sentence("Values are polynomials in samples that have all their moments."),
    doubt: "A divisor, logarithm or power{place} is not shown to have one.",
};

/// By induction on a run of bounded length, every variable is tame if each value that is computed
/// from tame variables is. One that surely has a growth order is even bounded.
fn integrable(
    application: &Application,
    requirement: Requirement,
    _: &mut Obligations,
) -> Result<(), Refusal> {
    let graph = &application.checker.graph;
    let mut computed = Vec::new();
    for id in graph.all_nodes().iter() {
        match &graph[id].action {
            Action::Sample(_, laws) => {
                for (_, law) in laws {
                    computed
                        .extend(law.magnitudes()?.into_iter().map(|m| (id, Piecewise::from(m))));
                }
            }
            Action::Coin(_) => {}
            _ => computed.extend(graph[id].operands().into_iter().map(|value| (id, value))),
        }
    }
    let values = application.derived.parts().chain(computed.iter().map(|(id, value)| (id, value)));
    let surely = application.sizes().overall(Growth::Unknown)?;
    let growth_of =
        |var| if surely.of(var) == Growth::Unknown { Growth::TAME } else { Growth::BOUNDED };
    application.ensure_growth(values, &growth_of, Growth::has_all_moments, requirement)
}
