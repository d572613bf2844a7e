//! Draws from the language's distributions, in a time that does not grow with their parameters.
//!
//! Logarithms and the like come from `libm`, never from the platform, so that a seed gives the
//! same bits everywhere. `rand_distr` cannot promise that, as it uses the platform's when it can.

mod counts;
mod gamma;
#[cfg(test)]
mod tests;

use super::fault::{Fault, require};
use super::random::Generator;
use super::value::Value;
use crate::program::Distribution;

/// How far outside [0, 1] rounding may push a probability before that is an error.
pub const PROBABILITY_SLACK: f64 = 1e-12;
/// The same for the sum of a `discrete`'s probabilities.
pub const TOTAL_SLACK: f64 = 1e-9;

#[inline]
pub fn probability(p: f64, requirement: &'static str) -> Result<f64, Fault> {
    require((-PROBABILITY_SLACK..=1.0 + PROBABILITY_SLACK).contains(&p), requirement, &[p])?;
    Ok(p)
}

fn is_positive(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

fn is_non_negative(value: f64) -> bool {
    (0.0..f64::INFINITY).contains(&value)
}

fn is_natural(value: f64) -> bool {
    is_non_negative(value) && value.floor() == value
}

pub fn draw(
    distribution: &Distribution<Value>,
    state: &[f64],
    generator: &mut Generator,
) -> Result<f64, Fault> {
    let evaluate = |value: &Value| value.evaluate(state);
    match Method::of(distribution) {
        Method::Uniform(low, high) => {
            let (low, high) = (evaluate(low)?, evaluate(high)?);
            require(is_non_negative(high - low), "uniform(a, b) needs a ≤ b", &[low, high])?;
            Ok(low + (high - low) * generator.unit())
        }
        Method::UniformInt(low, high) => {
            let (low, high) = (evaluate(low)?, evaluate(high)?);
            let valid = low.floor() == low && high.floor() == high && is_non_negative(high - low);
            require(valid, "uniform_int(a, b) needs integers with a ≤ b", &[low, high])?;
            Ok(low + ((high - low + 1.0) * generator.unit()).floor())
        }
        Method::Die { low, faces } => {
            Ok((i64::from(low) + (((generator.word() >> 11) * faces) >> 53) as i64) as f64)
        }
        Method::Bernoulli(p) => {
            let p = probability(evaluate(p)?, "bernoulli(p) needs 0 ≤ p ≤ 1")?;
            Ok(f64::from(generator.unit() < p))
        }
        Method::Discrete(outcomes) => {
            let (point, mut total, mut chosen) = (generator.unit(), 0.0, 0.0);
            for (value, p) in outcomes {
                let value = evaluate(value)?;
                let p = probability(evaluate(p)?, "discrete needs probabilities from 0 to 1")?;
                if p > 0.0 && point >= total {
                    chosen = value;
                }
                total += p;
            }
            let valid = (total - 1.0).abs() <= TOTAL_SLACK;
            require(valid, "discrete needs probabilities that sum to 1", &[total])?;
            Ok(chosen)
        }
        Method::Routine(routine, parameters) => {
            let mut values = [0.0; 3];
            for (value, parameter) in values.iter_mut().zip(parameters.into_iter().flatten()) {
                *value = evaluate(parameter)?;
            }
            routine.draw(values, generator.word())
        }
    }
}

/// How a distribution is drawn. Compiled code does all but routines inline.
pub enum Method<'c> {
    Uniform(&'c Value, &'c Value),
    UniformInt(&'c Value, &'c Value),
    /// A `uniform_int` with a few fixed values, which is quicker to draw in integers.
    Die {
        low: i32,
        faces: u64,
    },
    Bernoulli(&'c Value),
    Discrete(&'c [(Value, Value)]),
    Routine(Routine, [Option<&'c Value>; 3]),
}

impl Method<'_> {
    #[inline]
    pub fn of(distribution: &Distribution<Value>) -> Method<'_> {
        let call =
            |routine, first, second, third| Method::Routine(routine, [Some(first), second, third]);
        match distribution {
            Distribution::Uniform { low, high } => Method::Uniform(low, high),
            Distribution::UniformInt { low, high } => {
                die(low, high).unwrap_or(Method::UniformInt(low, high))
            }
            Distribution::Bernoulli { p } => Method::Bernoulli(p),
            Distribution::Discrete(outcomes) => Method::Discrete(outcomes),
            Distribution::Binomial { trials, p } => call(Routine::Binomial, trials, Some(p), None),
            Distribution::Hypergeometric { population, marked, draws } => {
                call(Routine::Hypergeometric, population, Some(marked), Some(draws))
            }
            Distribution::Geometric { p } => call(Routine::Geometric, p, None, None),
            Distribution::Poisson { mean } => call(Routine::Poisson, mean, None, None),
            Distribution::Exponential { rate } => call(Routine::Exponential, rate, None, None),
            Distribution::Normal { mean, deviation } => {
                call(Routine::Normal, mean, Some(deviation), None)
            }
            Distribution::Beta { a, b } => call(Routine::Beta, a, Some(b), None),
            Distribution::Gamma { shape, rate } => call(Routine::Gamma, shape, Some(rate), None),
        }
    }
}

#[inline]
fn die(low: &Value, high: &Value) -> Option<Method<'static>> {
    /// So many, times 53 random bits, fit in a word.
    const MOST_FACES: i64 = 1 << 11;
    let whole = |end: &Value| end.constant().filter(|end| f64::from(*end as i32) == *end);
    let (low, high) = (whole(low)? as i32, whole(high)? as i32);
    let faces = i64::from(high) - i64::from(low) + 1;
    (1..=MOST_FACES).contains(&faces).then_some(Method::Die { low, faces: faces as u64 })
}

/// A sampler that is a pure function of its parameters and one random word. Compiled code can
/// call it without sharing its generator.
#[derive(Clone, Copy, Debug)]
pub enum Routine {
    Binomial,
    Hypergeometric,
    Geometric,
    Poisson,
    Exponential,
    Normal,
    Beta,
    Gamma,
}

impl Routine {
    /// In the order of their numbers.
    pub const ALL: [Routine; 8] = {
        use Routine::*;
        [Binomial, Hypergeometric, Geometric, Poisson, Exponential, Normal, Beta, Gamma]
    };

    pub fn draw(self, [a, b, c]: [f64; 3], word: u64) -> Result<f64, Fault> {
        let generator = &mut Generator::new(word);
        Ok(match self {
            Routine::Binomial => {
                require(is_natural(a), "binomial(n, p) needs a natural number n", &[a])?;
                let p = probability(b, "binomial(n, p) needs 0 ≤ p ≤ 1")?;
                counts::binomial(a, p.clamp(0.0, 1.0), generator)
            }
            Routine::Hypergeometric => {
                let valid = [a, b, c].into_iter().all(is_natural) && b <= a && c <= a;
                let requirement = "hypergeometric(N, K, n) needs natural numbers with K, n ≤ N";
                require(valid, requirement, &[a, b, c])?;
                counts::hypergeometric(a, b, c, generator)
            }
            Routine::Geometric => {
                let valid = a > 0.0 && a <= 1.0 + PROBABILITY_SLACK;
                require(valid, "geometric(p) needs 0 < p ≤ 1", &[a])?;
                1.0 + (libm::log(generator.positive_unit()) / libm::log1p(-a.min(1.0))).floor()
            }
            Routine::Poisson => {
                require(is_non_negative(a), "poisson(mean) needs mean ≥ 0", &[a])?;
                counts::poisson(a, generator)
            }
            Routine::Exponential => {
                require(a > 0.0, "exponential(rate) needs rate > 0", &[a])?;
                -libm::log(generator.positive_unit()) / a
            }
            Routine::Normal => {
                let valid = a.is_finite() && is_non_negative(b);
                require(valid, "normal(mean, sd) needs finite numbers with sd ≥ 0", &[a, b])?;
                a + b * standard_normal(generator)
            }
            Routine::Beta => {
                let valid = is_positive(a) && is_positive(b);
                require(valid, "beta(a, b) needs a > 0 and b > 0", &[a, b])?;
                gamma::beta(a, b, generator)
            }
            Routine::Gamma => {
                let valid = is_positive(a) && is_positive(b);
                require(valid, "gamma(shape, rate) needs shape > 0 and rate > 0", &[a, b])?;
                gamma::gamma(a, generator) / b
            }
        })
    }
}

/// Marsaglia's polar method.
fn standard_normal(generator: &mut Generator) -> f64 {
    loop {
        let (x, y) = (2.0 * generator.unit() - 1.0, 2.0 * generator.unit() - 1.0);
        let square = x * x + y * y;
        if square > 0.0 && square < 1.0 {
            return x * (-2.0 * libm::log(square) / square).sqrt();
        }
    }
}
