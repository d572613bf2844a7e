//! If no tick, potential or frame is negative, then an upper derivation bounds the expected cost,
//! whether or not runs end. The mirror image gives lower bounds.

use super::{Application, Evidence, Premise, Test, Theorem, Words};
use crate::check::refusal::ensure;
use crate::check::rules::signed;
use crate::check::{Obligations, Refusal, Requirement};

pub static THEOREM: Theorem = Theorem {
    id: "one_signed",
    name: Words::BySide { upper: "non-negative", lower: "non-positive" },
    premises: &[TICK_SIGN, POTENTIAL_SIGN, FRAME_SIGN],
    is_general: true,
};

const TICK_SIGN: Premise = Premise {
    id: "charge_sign",
    condition: Words::BySide {
        upper: "every tick is at least 0",
        lower: "every tick is at most 0",
    },
    test: Test::Other(|it, requirement, _| {
        ensure(it.checker.keeps_sign(it.question, it.derived.side), None, requirement)
    }),
    evidence: Evidence::Sentence("Γ shows it at each tick."),
    doubt: "Some tick may have the other sign.",
};

const POTENTIAL_SIGN: Premise = Premise {
    id: "potential_sign",
    condition: Words::BySide {
        upper: "Q ≥ 0 at loop heads and at functions' entries and exits",
        lower: "Q ≤ 0 at loop heads and at functions' entries and exits",
    },
    test: Test::Other(potential_sign),
    evidence: Evidence::SignsOfPotentials,
    doubt: "Not shown{place}{example}.",
};

const FRAME_SIGN: Premise = Premise {
    id: "frame_sign",
    condition: Words::BySide {
        upper: "every frame is at least 0",
        lower: "every frame is at most 0",
    },
    test: Test::Other(frame_sign),
    evidence: Evidence::SignsOfFrames,
    doubt: "Not shown{place}{example}.",
};

/// A run that never ends passes heads for ever.
fn potential_sign(
    Application { checker, derived, .. }: &Application,
    requirement: Requirement,
    obligations: &mut Obligations,
) -> Result<(), Refusal> {
    for (&id, potential) in &derived.potentials {
        if checker.graph.is_head(id) || checker.graph.is_procedure_exit(id) {
            obligations.add(checker.at(id, signed(derived.side, potential), requirement));
        }
    }
    Ok(())
}

fn frame_sign(
    Application { checker, derived, .. }: &Application,
    requirement: Requirement,
    obligations: &mut Obligations,
) -> Result<(), Refusal> {
    for (&id, frame) in &derived.derivation.frames {
        obligations.add(checker.at(id, signed(derived.side, frame), requirement));
    }
    Ok(())
}
