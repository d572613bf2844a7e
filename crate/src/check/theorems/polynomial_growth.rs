//! The paper's theorem. If Y grows like (n + 1)^ℓ, and T has a moment to match, then a derivation
//! of either side bounds the expected cost.

use super::{Application, Evidence, Premise, Test, Theorem, Words};
use crate::algebra::{Budgeted, Piecewise, Var};
use crate::check::refusal::ensure;
use crate::check::{Growth, TimeFact};
use crate::collections::BTreeMap;
use crate::flow::{Action, NodeId};

pub static THEOREM: Theorem = Theorem {
    id: "polynomial_growth",
    name: Words::Same("polynomial growth"),
    premises: &[GROWTH_ORDER, TIME_MOMENT],
    is_general: true,
};

const GROWTH_ORDER: Premise = Premise {
    id: "growth_order",
    condition: Words::Same("cost plus potential is at most C·(n + 1)^ℓ after n steps"),
    test: Test::Other(|application, requirement, _| {
        let GrowthOfY { growth, node, .. } = GrowthOfY::of(application)?;
        ensure(growth != Growth::Unknown, node, requirement)
    }),
    evidence: Evidence::Growth,
    doubt: "No polynomial in n was shown to bound the value{place}.",
};

const TIME_MOMENT: Premise = Premise {
    id: "time_moment",
    condition: Words::Same("E[T^ℓ] is finite"),
    test: Test::Time(|application| match application.checker.knows(TimeFact::AllMoments) {
        true => Ok(Some(TimeFact::AllMoments)),
        false => Ok(GrowthOfY::of(application)?.moment_needed().map(TimeFact::Moments)),
    }),
    evidence: Evidence::Time,
    doubt: "No bound was found.",
};

pub struct GrowthOfY {
    /// Its order is ℓ.
    pub growth: Growth,
    pub variables: BTreeMap<Var, Growth>,
    /// Where the order is reached.
    pub node: Option<NodeId>,
}

impl GrowthOfY {
    /// A sure growth asks less of T, so it is preferred even to one of a lower order.
    pub fn of(application: &Application) -> Budgeted<GrowthOfY> {
        let sure = GrowthOfY::with_noise(application, Growth::Unknown)?;
        match sure.growth {
            Growth::Unknown => GrowthOfY::with_noise(application, Growth::TAME),
            _ => Ok(sure),
        }
    }

    /// The moment of T that makes the supremum of |Y| integrable.
    pub fn moment_needed(&self) -> Option<u32> {
        match self.growth {
            Growth::Surely(order) => Some(order),
            Growth::InMoments(order) => order.checked_mul(2)?.checked_add(3),
            Growth::Unknown => None,
        }
    }

    fn with_noise(application: &Application, noise: Growth) -> Budgeted<GrowthOfY> {
        let Application { checker, question, derived } = *application;
        let sizes = application.sizes();
        let variables = sizes.overall(noise)?;
        let of = |value: &Piecewise| sizes.of_piecewise(value, &|var| variables.of(var));
        let total =
            |id, value| if application.repeats(id) { of(value).accumulated() } else { of(value) };

        let mut parts: Vec<(NodeId, Growth)> =
            derived.parts().map(|(id, value)| (*id, of(value))).collect();
        // Charges add up, and frames pile up, once for each step.
        let piling_up = derived.charges.iter().chain(&derived.derivation.frames);
        let piling_up = piling_up.filter(|(_, value)| !value.is_zero());
        parts.extend(piling_up.map(|(id, value)| (*id, total(*id, value))));
        // A higher moment's charges stand for powers of the cost, which must be integrable too.
        for &id in derived.scope.iter().filter(|_| question.order() > 1) {
            if let Action::Tick(cost) = &checker.graph[id].action {
                parts.push((id, total(id, cost).pow(question.order())));
            }
        }
        parts.retain(|(id, _)| checker.facts.reaches(*id));

        let growth = parts.iter().map(|(_, part)| *part).sum::<Growth>().plus(Growth::Surely(1));
        let worst = parts.iter().max_by_key(|(id, part)| (part.order().unwrap_or(u32::MAX), *id));
        Ok(GrowthOfY { growth, node: worst.map(|(id, _)| *id), variables: variables.0 })
    }
}
