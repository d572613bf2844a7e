//! How far a coin or a sample can move a potential.

use super::growth::Growth;
use super::rules::{before_sample, primed};
use super::sizes::{GrowthOf, Sizes};
use super::{Checker, Derived, Obligation, Obligations, Requirement};
use crate::algebra::{Budgeted, Piecewise, Rational, Var};
use crate::certificate::Facts;
use crate::flow::{Action, NodeId, Split};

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
            Action::Sample(var, laws) => {
                let after = derived.derivation.bridges.get(&id).cloned().unwrap_or(after(0));
                let varying = after.partition(&|other| other == *var).0;
                let mean = before_sample(*var, laws, &varying)?;
                match mean.zip(before_sample(*var, laws, &varying.pow(2)?)?) {
                    Some((mean, square)) => Ok(&square - &mean.pow(2)?),
                    None => Ok(Piecewise::zero()),
                }
            }
            _ => Ok(Piecewise::zero()),
        }
    }
}

fn half_mean(p: &Piecewise, gap: &Piecewise) -> Budgeted<Piecewise> {
    gap.times(&p.times(&(&Piecewise::from(Rational::ONE) - p))?)
}

impl Jump {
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
        if self.growth.has_all_moments() {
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
