//! Bounds on the mean of a sample's logarithm, which has no closed form.

use super::series::by_kernel;
use super::{Law, expectation};
use crate::algebra::BaseFunction::Ln;
use crate::algebra::{Atom, Budgeted, Guard, Piecewise, Polynomial, Rational, Symbol, Var};
use crate::program::Side;

/// A term weight·ln(argument), under a guard. Only the argument mentions the sample.
pub struct Logarithm {
    pub guard: Guard,
    pub weight: Polynomial,
    argument: Polynomial,
}

/// The terms of `value` that are such logarithms of `var`, and the others.
pub fn logarithms(var: Var, value: &Piecewise) -> Budgeted<(Vec<Logarithm>, Piecewise)> {
    let (mut found, mut rest) = (Vec::new(), value.clone());
    let is_sample = |other| other == var;
    for (guard, polynomial) in value.terms().iter().filter(|it| !it.0.mentions(&is_sample)) {
        for (kernel, weight) in by_kernel(polynomial, var) {
            if let [symbol @ Symbol::Applied(Ln, arguments)] = kernel.as_slice()
                && !weight.mentions(&|_| true)
            {
                let term = weight.times(&symbol.clone().into())?;
                rest = &rest - &Piecewise::term(guard.clone(), term);
                found.push(Logarithm {
                    guard: guard.clone(),
                    weight,
                    argument: arguments[0].clone(),
                });
            }
        }
    }
    Ok((found, rest))
}

/// A bound of this side on E\[`value`\]. For a ≥ 1 with mean m, E\[ln a\] lies between
/// ln m − Var\[a\]/m and ln m. A search's unknown weights count as positive.
pub fn bound_on_mean(
    var: Var,
    law: &Law,
    value: &Piecewise,
    side: Side,
) -> Budgeted<Option<Piecewise>> {
    let (logarithms, rest) = logarithms(var, value)?;
    let Some(mut total) = expectation(var, law, &rest)? else { return Ok(None) };
    for Logarithm { guard, weight, argument } in logarithms {
        let Some((slope, offset)) = argument.as_linear_in(var) else { return Ok(None) };
        let Some(is_positive) = sign_of(&weight)? else { return Ok(None) };
        if !is_at_least_one(law, &slope, &offset) {
            return Ok(None);
        }
        let first = law.moment(1)?;
        let mean = &first.scale(&slope) + &offset;
        let mut bound = Ln.of(&mean)?;
        if is_positive != (side == Side::Upper) {
            let variance = (&law.moment(2)? - &first.pow(2)?).scale(&slope.pow(2));
            bound = &bound - &variance.times(&mean.reciprocal()?)?;
        }
        total = &total + &Piecewise::term(guard, weight.times(&bound)?);
    }
    Ok(Some(total))
}

/// Whether a number is positive; none if it is too near 0 to tell.
fn sign_of(weight: &Polynomial) -> Budgeted<Option<bool>> {
    let known = weight.replace(&|it| Ok(matches!(it, Symbol::Unknown(_)).then(Polynomial::one)))?;
    let value = known.enclose(&|_| Rational::ZERO);
    Ok(value
        .filter(|it| it.low.is_positive() || it.high.is_negative())
        .map(|it| it.low.is_positive()))
}

/// Whether the law's support plainly puts slope·sample + offset at 1 or above.
fn is_at_least_one(law: &Law, slope: &Rational, offset: &Polynomial) -> bool {
    let sample = Polynomial::from(Var::SPARE);
    let wanted = Atom::non_negative((&sample.scale(slope) + offset).plus(-1));
    law.support(&sample).iter().all(|support| support.plainly_implies_atom(&wanted))
}
