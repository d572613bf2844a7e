//! With no negative tick, 0 is a lower bound. The mirror image gives an upper one.

use super::{Application, Evidence, Premise, Test, Theorem, Words};
use crate::algebra::Piecewise;
use crate::check::refusal::ensure;
use crate::check::{Obligations, Refusal, Requirement};
use crate::flow::NodeId;

pub static THEOREM: Theorem = Theorem {
    id: "sign_of_cost",
    name: Words::Same("sign of the cost"),
    premises: &[OPPOSITE_TICK_SIGN, ZERO_POTENTIAL],
    is_general: false,
};

const OPPOSITE_TICK_SIGN: Premise = Premise {
    id: "opposite_charge_sign",
    condition: Words::BySide {
        upper: "every tick is at most 0",
        lower: "every tick is at least 0",
    },
    test: Test::Other(|it, requirement, _| {
        ensure(it.checker.keeps_sign(it.question, it.derived.side.opposite()), None, requirement)
    }),
    evidence: Evidence::Sentence("Γ shows it at each tick."),
    doubt: "Some tick may have the other sign.",
};

const ZERO_POTENTIAL: Premise = Premise {
    id: "zero_potential",
    condition: Words::Same("Q is 0 everywhere"),
    test: Test::Other(zero_potential),
    evidence: Evidence::Sentence("Nothing tighter was proved."),
    doubt: "Not shown{place}.",
};

fn zero_potential(
    Application { derived, .. }: &Application,
    requirement: Requirement,
    _: &mut Obligations,
) -> Result<(), Refusal> {
    let mut chosen = derived.derivation.cuts.values().chain(derived.derivation.frames.values());
    ensure(chosen.all(Piecewise::is_zero) && derived.at(NodeId::START).is_zero(), None, requirement)
}
