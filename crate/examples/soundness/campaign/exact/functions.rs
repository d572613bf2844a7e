//! Powers, roots, logarithms and harmonic numbers, where their values are fractions.

use dashu_base::{Abs, BitTest, UnsignedAbs};
use dashu_ratio::RBig;

use super::evaluate::{Stop, integer_up_to, require, small_integer};
use crate::campaign::truth::{power, ratio, sum};

/// In a sum or a product.
const MOST_TERMS: u64 = 1_100;

pub fn harmonic(limit: &RBig, order: usize) -> Result<RBig, Stop> {
    let n_terms = integer_up_to(&limit.floor().into(), MOST_TERMS)?;
    Ok(sum((1..=n_terms).map(|k| power(&ratio(1, k), order))))
}

pub fn raised(base: &RBig, exponent: &RBig) -> Result<RBig, Stop> {
    require(*base > RBig::ZERO || exponent.denominator().is_one())?;
    require(!base.is_zero() || *exponent >= RBig::ZERO)?;
    let degree = small_integer(&exponent.denominator().clone().into())?;
    let times = integer_up_to(&exponent.numerator().clone().into(), MOST_TERMS)?;
    let root = if degree == 1 { base.clone() } else { root(base, degree as usize)? };
    let size = power(&root, times.unsigned_abs() as usize);
    Ok(if times < 0 { RBig::ONE / size } else { size })
}

pub fn root(number: &RBig, degree: usize) -> Result<RBig, Stop> {
    require(*number >= RBig::ZERO)?;
    let above = number.numerator().unsigned_abs().nth_root(degree);
    let root = RBig::from_parts(above.into(), number.denominator().nth_root(degree));
    if power(&root, degree) == *number { Ok(root) } else { Err(Stop::OutOfReach) }
}

pub fn log2(number: &RBig) -> Result<RBig, Stop> {
    require(*number > RBig::ZERO)?;
    let guess =
        RBig::from(number.numerator().abs().bit_len()) - RBig::from(number.denominator().bit_len());
    if raised(&2.into(), &guess)? == *number { Ok(guess) } else { Err(Stop::OutOfReach) }
}

pub fn floor_log2(number: &RBig) -> Result<RBig, Stop> {
    require(*number > RBig::ZERO)?;
    let (mut rest, mut count) = (number.clone(), RBig::ZERO);
    while rest < RBig::ONE || rest >= 2.into() {
        let (factor, step) = if rest < RBig::ONE { (ratio(2, 1), -1) } else { (ratio(1, 2), 1) };
        (rest, count) = (rest * factor, count + RBig::from(step));
    }
    Ok(count)
}

/// To the precision of a double, but so that ln(2ᵏ)/ln(2) is exactly k.
pub fn nearly_ln(number: &RBig) -> Result<RBig, Stop> {
    require(*number > RBig::ZERO)?;
    let rounded = |ln: f64| RBig::try_from(ln).map_err(|_| Stop::OutOfReach);
    match log2(number) {
        Ok(exponent) => Ok(exponent * rounded(std::f64::consts::LN_2)?),
        Err(_) => rounded(number.to_f64().value().ln()),
    }
}

/// The same, unless it is a fraction.
pub fn nearly_raised(base: &RBig, exponent: &RBig) -> Result<RBig, Stop> {
    match raised(base, exponent) {
        Err(Stop::OutOfReach) if *base > RBig::ZERO => {
            let [base, exponent] = [base, exponent].map(|it| it.to_f64().value());
            RBig::try_from(base.powf(exponent)).map_err(|_| Stop::OutOfReach)
        }
        exact => exact,
    }
}

pub fn ln(number: &RBig) -> Result<RBig, Stop> {
    require(*number > RBig::ZERO)?;
    if number.is_one() { Ok(RBig::ZERO) } else { Err(Stop::OutOfReach) }
}

pub fn exp(number: &RBig) -> Result<RBig, Stop> {
    if number.is_zero() { Ok(RBig::ONE) } else { Err(Stop::OutOfReach) }
}
