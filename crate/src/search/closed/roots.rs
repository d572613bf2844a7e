//! The bases of a cycle's powers, as the roots of its characteristic equation.

use super::elimination::Elimination;
use super::equations::{coefficients, slacks};
use super::traits::Traits;
use super::trial::Trial;
use crate::algebra::{Budgeted, Monomial, Polynomial, Symbol, Var};
use crate::collections::BTreeSet;
use crate::search::budget::ensure_left;
use crate::search::failure::Failure;
use crate::search::propagation::Propagator;
use crate::search::shape::{Cases, Shape};
use crate::search::templates::bases::bases;
use crate::search::templates::features::Features;

/// Each c other than 0 and 1 for which a round may leave some multiple of c^`exponent` alone.
pub fn singular_bases(
    pass: &mut Propagator,
    traits: &Traits,
    exponent: &Polynomial,
) -> Result<BTreeSet<Polynomial>, Failure> {
    let (base, shape) = (Symbol::Variable(Var::SPARE), Shape::new(Cases::FewValues, traits.degree));
    let power = Polynomial::from(base.clone()).raised_to(exponent)?;
    let features = Features {
        factors: power.terms().iter().map(|(monomial, _)| monomial.clone()).collect(),
        ..traits.features.clone()
    };
    let trial = bases(&features, shape).map_err(Failure::from);
    let Ok(trial) = trial.and_then(|bases| Trial::of(pass, &features, &bases, shape)) else {
        return Ok(ensure_left().map(|()| BTreeSet::new())?);
    };
    let has_power = |monomial: &Monomial| monomial.mentions(&|var| var == Var::SPARE);
    let slacks = slacks(traits, &trial.rules, &mut |_| Ok(true))?.unwrap_or_default();
    let zeros = coefficients(traits, &slacks, &has_power)?;
    let mut roots = BTreeSet::new();
    for divisor in Elimination::of(&zeros, &[])?.divisors()? {
        for factor in divisor.factors()?.1 {
            if let [rest, slope] = factor.coefficients_in(&base).as_slice()
                && factor.powers_of(Var::SPARE).is_some()
            {
                let root = (-rest).times(&slope.reciprocal()?)?;
                let shortest = shortest_base(&root)?;
                roots.extend(Some(shortest).filter(|it| !it.is_zero() && *it != Polynomial::one()));
            }
        }
    }
    Ok(roots)
}

/// 1 − 1/n, not n·(1/n) − 1/n.
fn shortest_base(root: &Polynomial) -> Budgeted<Polynomial> {
    let Some(divisor) = root.outermost_divisor(&|_| true) else { return Ok(root.clone()) };
    let divided = root.cleared_of(&divisor)?.divided_by(&divisor)?;
    let Some((quotient, remainder)) = divided else { return Ok(root.clone()) };
    let mixed = &quotient + &remainder.times(&divisor.reciprocal()?)?;
    Ok(std::cmp::min_by_key(root.clone(), mixed, Polynomial::n_symbols))
}
