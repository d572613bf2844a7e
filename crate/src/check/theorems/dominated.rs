//! If the sizes of Y's parts have a finite expected total over the whole run, then that total
//! dominates Y, and a derivation of either side bounds the expected cost.

use super::{Application, Evidence, Premise, Test, Theorem, Words};
use crate::algebra::Piecewise;
use crate::certificate::Potentials;
use crate::check::refusal::ensure;
use crate::check::{Obligations, Refusal, Requirement, TimeFact};
use crate::flow::NodeId;
use crate::program::Side;

pub static THEOREM: Theorem = Theorem {
    id: "dominated",
    name: Words::Same("dominated"),
    premises: &[NOTHING_PENDING, FINITE_TOTAL],
    is_general: true,
};

const NOTHING_PENDING: Premise = Premise {
    id: "nothing_pending",
    condition: Words::Same(
        "almost every run ends, or the ticks have one sign and every frame is 0",
    ),
    test: Test::Time(|Application { checker, question, derived }| {
        let has_one_sign =
            Side::BOTH.iter().any(|it| checker.is_one_signed(question.quantity, *it));
        let has_no_frames = derived.derivation.frames.values().all(Piecewise::is_zero);
        let may_run_on = has_one_sign && has_no_frames;
        Ok(Some(if may_run_on { TimeFact::Unlimited } else { TimeFact::AlmostSurelyFinite }))
    }),
    evidence: Evidence::Time,
    doubt: "It is not shown that almost every run ends.",
};

const FINITE_TOTAL: Premise = Premise {
    id: "finite_total",
    condition: Words::Same(
        "the sizes of the ticks, of the frames, and of Q in each round have a finite expected total",
    ),
    test: Test::Other(finite_total),
    evidence: Evidence::Majorant,
    doubt: "No bound on that total was found.",
};

/// The values whose sizes are added up, each with the node at which it is.
pub fn parts<'a>(application: &Application<'a>) -> Vec<(NodeId, &'a Piecewise)> {
    let Application { checker, derived, .. } = *application;
    let at_rounds = derived.potentials.iter().filter(|(id, _)| checker.graph[**id].begins_round());
    // An exit has no rule, and the node before it has the same state.
    let procedures = checker.graph.procedures.iter();
    let at_exits = procedures.filter_map(|it| Some((&it.last, derived.potentials.get(&it.exit)?)));
    let all = at_rounds.chain(at_exits).chain(&derived.charges).chain(&derived.derivation.frames);
    let counts =
        |id: &NodeId| checker.facts.reaches(*id) && derived.scope.binary_search(id).is_ok();
    all.filter(|(id, value)| counts(id) && !value.is_zero()).map(|(id, it)| (*id, it)).collect()
}

fn finite_total(
    application: &Application,
    requirement: Requirement,
    obligations: &mut Obligations,
) -> Result<(), Refusal> {
    let Application { checker, question, derived } = *application;
    // The charges of a higher moment stand for its powers only by Tonelli's theorem.
    let is_mean = question.order() == 1;
    ensure(is_mean || checker.is_one_signed(question.quantity, Side::Upper), None, requirement)?;
    ensure(derived.derivation.majorant.is_some(), None, requirement)?;
    let Some(majorant) = &derived.derivation.majorant else { return Ok(()) };

    let mut charges = Potentials::new();
    for (id, value) in parts(application) {
        let size = majorant.sizes.get(&id).cloned().unwrap_or_default();
        obligations
            .add_all([&size - value, &size + value].map(|it| checker.at(id, it, requirement)));
        charges.insert(id, size);
    }
    checker.check_potentials(&majorant.sizes)?;
    checker.check_derivation(&majorant.total)?;
    let rules = checker.rules(Side::Upper);
    let total = rules.apply(derived.scope.clone(), charges, majorant.total.clone(), obligations)?;
    checker.review_signs(&total, Requirement::MajorantSign, obligations);
    Ok(())
}
