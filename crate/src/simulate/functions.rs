//! Logarithms, roots, powers and harmonic numbers of doubles. They come from `libm`, so that they
//! have the same bits everywhere, and compiled code calls these very functions.

use std::f64::consts::PI;

use super::fault::{Fault, require};

/// Below this, doubles hold every integer.
const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;
const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
/// Harmonic numbers up to this are summed exactly. Past it, their series are good to the last digit.
const MOST_TERMS: u32 = 18;
/// The least common multiple of the numbers up to [`MOST_TERMS`].
const COMMON_DENOMINATOR: f64 = 12_252_240.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Harmonic,
    HarmonicOfSquares,
    Log2,
    Ln,
    Exp,
    Sqrt,
}

impl Function {
    /// In the order of their numbers.
    pub const ALL: [Function; 6] = {
        use Function::*;
        [Harmonic, HarmonicOfSquares, Log2, Ln, Exp, Sqrt]
    };

    /// The result is never NaN.
    pub fn apply(self, x: f64) -> Result<f64, Fault> {
        let (is_defined, requirement) = match self {
            Function::Log2 => (x > 0.0, "log2(x) needs x > 0"),
            Function::Ln => (x > 0.0, "ln(x) needs x > 0"),
            Function::Sqrt => (x >= 0.0, "sqrt(x) needs x ≥ 0"),
            Function::Exp => (!x.is_nan(), "exp(x) needs a number"),
            Function::Harmonic | Function::HarmonicOfSquares => {
                (!x.is_nan(), "harmonic(x) needs a number")
            }
        };
        require(is_defined, requirement, &[x])?;
        Ok(match self {
            Function::Harmonic => harmonic(x.floor()),
            Function::HarmonicOfSquares => harmonic_of_squares(x.floor()),
            Function::Log2 => log2(x),
            Function::Ln => libm::log(x),
            Function::Exp => libm::exp(x),
            Function::Sqrt => x.sqrt(),
        })
    }
}

/// It is whole only at a power of two, so its floor and ceiling are exact.
fn log2(x: f64) -> f64 {
    let log = libm::log2(x);
    if log.floor() != log || log.is_infinite() {
        return log;
    }
    match libm::scalbn(1.0, log as i32) {
        power if x < power => log.next_down(),
        power if x > power => log.next_up(),
        _ => log,
    }
}

fn harmonic(n: f64) -> f64 {
    if n <= f64::from(MOST_TERMS) {
        return sum_of_reciprocals(n, |k| k);
    }
    let series = [-1.0 / 12.0, 1.0 / 120.0, -1.0 / 252.0, 1.0 / 240.0, -1.0 / 132.0];
    libm::log(n) + (EULER_GAMMA + (0.5 / n + in_inverse_squares(n, &series)))
}

fn harmonic_of_squares(n: f64) -> f64 {
    if n <= f64::from(MOST_TERMS) {
        return sum_of_reciprocals(n, |k| k * k);
    }
    let series = [1.0 / 6.0, -1.0 / 30.0, 1.0 / 42.0, -1.0 / 30.0, 5.0 / 66.0];
    PI * PI / 6.0 - (1.0 - 0.5 / n + in_inverse_squares(n, &series)) / n
}

/// Over a common denominator the terms are whole, so only the last division rounds.
fn sum_of_reciprocals(n: f64, power: fn(f64) -> f64) -> f64 {
    let denominator = power(COMMON_DENOMINATOR);
    (1..=n as u32).fold(0.0, |sum, k| sum + denominator / power(k.into())) / denominator
}

/// The sum of cₖ/n²ᵏ, from k = 1.
fn in_inverse_squares(n: f64, coefficients: &[f64]) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| (sum + coefficient) / (n * n))
}

/// `denominators` are those of the operands' grids, or 1. With them 0.1³ is the double of 0.001,
/// and 1000^(1/3) is 10. The result is never NaN.
pub fn power(base: f64, exponent: f64, denominators: [f64; 2]) -> Result<f64, Fault> {
    if base == 0.0 && exponent < 0.0 {
        return Err(Fault::DivisionByZero);
    }
    let is_defined = base > 0.0 && !exponent.is_nan() || base <= 0.0 && is_integer(exponent);
    require(is_defined, "c^e needs c > 0, or else an integer e", &[base, exponent])?;
    Ok(power_of_fractions(base, exponent, denominators)
        .unwrap_or_else(|| libm::pow(base, exponent)))
}

/// None unless the power is a fraction whose two parts doubles hold exactly.
fn power_of_fractions(base: f64, exponent: f64, [below, degree]: [f64; 2]) -> Option<f64> {
    let degree = if is_integer(exponent) { 1.0 } else { degree };
    let numerator =
        |value: f64, below: f64| Some((value * below).round()).filter(|it| it / below == value);
    let (above, times) = (numerator(base, below)?, numerator(exponent, degree)?);
    let raised = |whole: f64| {
        let root = if degree == 1.0 { whole } else { exact_root(whole, degree)? };
        Some(libm::pow(root, times.abs())).filter(|power| power.abs() < EXACT_INTEGERS)
    };
    let (above, below) = (raised(above)?, if below == 1.0 { 1.0 } else { raised(below)? });
    Some(if times < 0.0 { below / above } else { above / below })
}

fn exact_root(whole: f64, degree: f64) -> Option<f64> {
    Some(libm::pow(whole, 1.0 / degree).round()).filter(|root| libm::pow(*root, degree) == whole)
}

/// False of infinities and NaN.
pub fn is_integer(value: f64) -> bool {
    value - value.floor() == 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Rational;

    #[test]
    fn harmonic_numbers_are_their_sums() {
        for (function, order) in [(Function::Harmonic, 1), (Function::HarmonicOfSquares, 2)] {
            let mut sum = Rational::ZERO;
            for n in 1..=300 {
                sum = &sum + &Rational::new(1, i64::from(n).pow(order));
                let error = function.apply(f64::from(n) + 0.5).unwrap() / sum.to_f64() - 1.0;
                let allowed = if n <= MOST_TERMS { 0.0 } else { 2.0 * f64::EPSILON };
                assert!(error.abs() <= allowed, "{function:?} of {n} is off by {error}");
            }
            assert_eq!([0.9, -3.0, f64::NEG_INFINITY].map(|x| function.apply(x)), [Ok(0.0); 3]);
        }
        assert!((harmonic(1e300) - 691.352_743_563_115_2).abs() < 1e-12);
        assert_eq!(harmonic_of_squares(f64::INFINITY), PI * PI / 6.0);
    }

    #[test]
    fn a_binary_logarithm_is_whole_only_at_a_power_of_two() {
        for k in (-1070..=1023).map(f64::from) {
            let x = power(2.0, k, [1.0; 2]).unwrap();
            assert_eq!(log2(x), k);
            assert!(log2(x.next_down()) < k && log2(x.next_up()) > k, "beside 2^{k}");
        }
    }

    #[test]
    fn a_power_that_is_a_short_fraction_is_its_nearest_double() {
        for (above, below) in [(3, 1), (10, 1), (-7, 1), (1, 10), (2, 3), (-9, 10)] {
            let base = Rational::new(above, below);
            for k in 0..=15 {
                let found = |k: f64| power(base.to_f64(), k, [below as f64, 1.0]).unwrap();
                assert_eq!(found(k.into()), base.pow(k).to_f64(), "{base}^{k}");
                assert_eq!(found(-f64::from(k)), (&Rational::ONE / &base.pow(k)).to_f64());
            }
        }
        assert_eq!(power(1000.0, 1.0 / 3.0, [1.0, 3.0]), Ok(10.0));
        assert_eq!(power(8.0 / 27.0, -2.0 / 3.0, [27.0, 3.0]), Ok(2.25));
        assert_eq!(power(2.0, 0.5, [1.0, 2.0]), Ok(2f64.sqrt()));
    }

    #[test]
    fn no_result_is_nan() {
        let awkward = [0.0, 5e-324, 0.5, 1.0, 3.0, f64::MAX, f64::INFINITY, f64::NAN];
        let awkward = || awkward.into_iter().flat_map(|x| [x, -x]);
        for x in awkward() {
            let powers = awkward().flat_map(|e| [1.0, 10.0].map(|grid| power(x, e, [grid; 2])));
            let mut results = Function::ALL.map(|it| it.apply(x)).into_iter().chain(powers);
            assert!(!results.any(|result| result.is_ok_and(f64::is_nan)), "at {x}");
        }
    }
}
