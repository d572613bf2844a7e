//! If no tick, potential or frame is negative, then an upper derivation bounds the expected cost,
//! whether or not runs end. The mirror image gives lower bounds.

use super::{Evidence, Premise, Test, Theorem, Words};
use crate::check::refusal::ensure;
use crate::check::rules::signed;
use crate::check::{Checker, Derived, Obligations, Requirement};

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
    test: Test::Other(|it, requirement, obligations| {
        it.checker.review_potential_signs(it.derived, requirement, obligations);
        Ok(())
    }),
    evidence: Evidence::SignsOfPotentials,
    doubt: "Not shown{place}{example}.",
};

const FRAME_SIGN: Premise = Premise {
    id: "frame_sign",
    condition: Words::BySide {
        upper: "every frame is at least 0",
        lower: "every frame is at most 0",
    },
    test: Test::Other(|it, requirement, obligations| {
        it.checker.review_frame_signs(it.derived, requirement, obligations);
        Ok(())
    }),
    evidence: Evidence::SignsOfFrames,
    doubt: "Not shown{place}{example}.",
};

impl Checker {
    /// That the potentials and the frames have the sign of the derivation's side. With charges of
    /// that sign, Y then has it at every move.
    pub(in crate::check) fn review_signs(
        &self,
        derived: &Derived,
        requirement: Requirement,
        obligations: &mut Obligations,
    ) {
        self.review_potential_signs(derived, requirement, obligations);
        self.review_frame_signs(derived, requirement, obligations);
    }

    /// A run that never ends passes heads for ever.
    fn review_potential_signs(
        &self,
        derived: &Derived,
        requirement: Requirement,
        obligations: &mut Obligations,
    ) {
        for (&id, potential) in &derived.potentials {
            if self.graph.is_head(id) || self.graph.is_procedure_exit(id) {
                obligations.add(self.at(id, signed(derived.side, potential), requirement));
            }
        }
    }

    fn review_frame_signs(
        &self,
        derived: &Derived,
        requirement: Requirement,
        obligations: &mut Obligations,
    ) {
        for (&id, frame) in &derived.derivation.frames {
            obligations.add(self.at(id, signed(derived.side, frame), requirement));
        }
    }
}
