//! How far a coin or a sample can move a potential.

use super::growth::Growth;
use super::rules::{before_sample, primed};
use super::sizes::{GrowthOf, Sizes};
use super::{Checker, Derived, Obligation, Obligations, Requirement};
use crate::algebra::{Budgeted, Piecewise, Rational, Var};
use crate::certificate::Facts;
use crate::flow::{Action, NodeId, Split, binomial};

/// The random part of the change in Q at one node.
pub(super) struct Jump {
    pub node: NodeId,
    /// For a coin, the gap between its edges.
    value: Piecewise,
    /// For a coin whose gap has no bound by its form: half the expected size, with the gap's sign.
    half_mean: Option<Piecewise>,
    growth: Growth,
    /// The states in which it is made.
    facts: Facts,
}

impl Checker {
    /// None if chance does not move Q here.
    pub(super) fn jump(
        &self,
        id: NodeId,
        derived: &Derived,
        sizes: &Sizes,
        growth_of: GrowthOf,
    ) -> Budgeted<Option<Jump>> {
        let after = |edge: usize| derived.at(self.graph[id].next[edge]);
        let is_certain = |p: &Piecewise| p.as_constant().is_some_and(|p| p.is_zero() || p.is_one());
        let (value, growth, facts) = match &self.graph[id].action {
            _ if !self.facts.reaches(id) => return Ok(None),
            Action::Coin(p) if !is_certain(p) => {
                let gap = &after(0) - &after(1);
                let growth = sizes.of_piecewise(&gap, growth_of);
                (gap, growth, self.facts[id].clone())
            }
            Action::Sample(var, laws) => {
                let after = derived.derivation.bridges.get(&id).cloned().unwrap_or(after(0));
                let varying = after.partition(&|other| other == *var).0;
                let mean = before_sample(*var, laws, &varying)?.unwrap_or_default();
                let drawn = primed(&varying, *var)?;
                let of_laws = laws.iter().map(|(_, law)| sizes.of_law(law, growth_of));
                let sample: Growth = of_laws.sum::<Budgeted<_>>()?;
                let with_sample = |var: Var| if var.is_primed() { sample } else { growth_of(var) };
                let growth = sizes.of_piecewise(&drawn, &with_sample);
                (&drawn - &mean, growth, self.rules(derived.side).after_sample(id)?)
            }
            _ => return Ok(None),
        };
        let half_mean = match &self.graph[id].action {
            Action::Coin(p) if !growth.has_all_moments() => Some(half_mean(p, &value)?),
            _ => None,
        };
        Ok((!value.is_zero()).then_some(Jump { node: id, value, half_mean, growth, facts }))
    }

    /// Half the expected size of a coin's jump, or the variance of a sample's. Elsewhere it is 0.
    pub fn spread(&self, id: NodeId, derived: &Derived) -> Budgeted<Piecewise> {
        let after = |edge: usize| derived.at(self.graph[id].next[edge]);
        match &self.graph[id].action {
            Action::Coin(p) => {
                let gap = &after(0) - &after(1);
                half_mean(p, &Split::maximum(&gap, &-&gap)?)
            }
            _ => Ok(self.central_moment(id, derived, 2)?.unwrap_or_default()),
        }
    }

    /// Of Q after a sample, if that has a closed form.
    pub(super) fn central_moment(
        &self,
        id: NodeId,
        derived: &Derived,
        order: u32,
    ) -> Budgeted<Option<Piecewise>> {
        let Action::Sample(var, laws) = &self.graph[id].action else { return Ok(None) };
        let bridge = derived.derivation.bridges.get(&id).cloned();
        let after = bridge.unwrap_or_else(|| derived.at(self.graph[id].next[0]));
        // Disjoint cases keep the powers short.
        let by_cases = |value: &Piecewise| value.cases().map(Piecewise::from_terms);
        let varying = by_cases(&after.partition(&|other| other == *var).0)?;
        let Some(mean) = before_sample(*var, laws, &varying)? else { return Ok(None) };
        let (less_mean, mut summands) = (by_cases(&-&mean)?, Vec::new());
        for power in 0..=order {
            let Some(moment) = before_sample(*var, laws, &varying.pow(power)?)? else {
                return Ok(None);
            };
            summands
                .push(moment.times(&less_mean.pow(order - power)?)?.scale(&binomial(order, power)));
        }
        by_cases(&summands.into_iter().sum()).map(Some)
    }
}

fn half_mean(p: &Piecewise, gap: &Piecewise) -> Budgeted<Piecewise> {
    gap.times(&p.times(&(&Piecewise::from(Rational::ONE) - p))?)
}

impl Jump {
    /// Whether its form shows that it has all its moments.
    pub(super) fn is_tame(&self) -> bool {
        self.growth.has_all_moments()
    }

    /// That its expected size is bounded. A wide gap may be made up for by a small chance.
    pub(super) fn review_mean(
        mut self,
        derived: &Derived,
        requirement: Requirement,
        obligations: &mut Obligations,
    ) {
        self.value = self.half_mean.take().unwrap_or(self.value);
        self.review(derived, requirement, obligations);
    }

    /// That it has all its moments: by its form, or else by staying within the derivation's limit.
    pub(super) fn review(
        self,
        derived: &Derived,
        requirement: Requirement,
        obligations: &mut Obligations,
    ) {
        if self.is_tame() {
            return;
        }
        self.review_size(derived.derivation.jump_limit.clone(), requirement, obligations);
    }

    /// That Γ makes it 0.
    pub(super) fn review_absent(self, requirement: Requirement, obligations: &mut Obligations) {
        self.review_size(None, requirement, obligations);
    }

    fn review_size(
        self,
        limit: Option<Rational>,
        requirement: Requirement,
        obligations: &mut Obligations,
    ) {
        let limit = Piecewise::from(limit.unwrap_or_default());
        for goal in [&limit - &self.value, &limit + &self.value] {
            let (node, facts) = (Some(self.node), self.facts.clone());
            obligations.add(Obligation { requirement, node, facts, goal });
        }
    }
}
