//! The outcomes of a draw whose parameters are numbers within their ranges.

use super::halt::{Halt, Obstacle};
use crate::algebra::{Polynomial, Rational, work};
use crate::collections::SmallSort;
use crate::program::Distribution::{self, *};

/// Values with their chances, which are positive and sum to 1.
pub type Outcomes = Vec<(Rational, Rational)>;

/// An obstacle if there may be more than `most`.
pub fn listed(law: &Distribution<Rational>, most: usize) -> Result<Outcomes, Halt> {
    let one = &Rational::ONE;
    let count = |low: &Rational, high: &Rational| {
        let count = (&(high - low) + one).to_i32().filter(|count| *count as usize <= most);
        count.map(i64::from).ok_or(Obstacle::TooManyOutcomes)
    };
    let mut outcomes = match law {
        Bernoulli { p } => vec![(Rational::ZERO, one - p), (Rational::ONE, p.clone())],
        Discrete(outcomes) => outcomes.clone(),
        UniformInt { low, high } => {
            let n_values = count(low, high)?;
            (0..n_values).map(|k| (low + &k.into(), Rational::new(1, n_values))).collect()
        }
        Binomial { trials, p } if p.is_one() || p.is_zero() => vec![(trials * p, Rational::ONE)],
        Binomial { trials, p } => {
            let (n_values, odds) = (count(&Rational::ZERO, trials)?, p / &(one - p));
            work::spend((n_values as usize).saturating_pow(2).saturating_mul(p.words()) / 16)?;
            let none = (one - p).pow(n_values as u32 - 1);
            by_ratios(&Rational::ZERO, n_values, none, |k| &(&(trials - k) / &(k + one)) * &odds)
        }
        Hypergeometric { population, marked, draws } => {
            let spare = &(population - marked) - draws;
            let low = (-&spare).max(Rational::ZERO);
            let n_values = count(&low, marked.min(draws))?;
            work::spend((n_values as usize).saturating_pow(3) / 16)?;
            let ratio = |k: &Rational| {
                &(&(marked - k) * &(draws - k)) / &(&(k + one) * &(&spare + &(k + one)))
            };
            normalised(by_ratios(&low, n_values, Rational::ONE, ratio))
        }
        Geometric { .. } => return Err(Obstacle::TooManyOutcomes.into()),
        Poisson { .. } => return Err(Obstacle::IrrationalChances.into()),
        Uniform { .. } | Exponential { .. } | Normal { .. } | Beta { .. } | Gamma { .. } => {
            return Err(Obstacle::ContinuousSample.into());
        }
    };
    outcomes.retain(|(_, chance)| !chance.is_zero());
    Ok(outcomes)
}

/// Consecutive values, where `ratio(k)` takes the chance of k to that of k + 1.
fn by_ratios(
    low: &Rational,
    n_values: i64,
    first: Rational,
    ratio: impl Fn(&Rational) -> Rational,
) -> Outcomes {
    let next = |(k, chance): &(Rational, Rational)| Some((k + &Rational::ONE, chance * &ratio(k)));
    std::iter::successors(Some((low.clone(), first)), next).take(n_values as usize).collect()
}

fn normalised(weighted: Outcomes) -> Outcomes {
    let total = weighted.iter().fold(Rational::ZERO, |total, (_, weight)| &total + weight);
    weighted.into_iter().map(|(value, weight)| (value, &weight / &total)).collect()
}

/// The mean of each piece into which the thresholds cut a uniform range, or else the mean.
pub fn averaged(law: &Distribution<Rational>, mut ends: Vec<Rational>) -> Result<Outcomes, Halt> {
    match law {
        Uniform { low, high } if low < high => {
            ends.retain(|end| low < end && end < high);
            ends.extend([low.clone(), high.clone()]);
            ends.small_sort();
            ends.dedup();
            let piece = |two: &[Rational]| {
                (&(&two[0] + &two[1]) / &2.into(), &(&two[1] - &two[0]) / &(high - low))
            };
            Ok(ends.windows(2).map(piece).collect())
        }
        _ => {
            let mean = law.map(|parameter| Polynomial::from(parameter.clone())).moment(1)?;
            Ok(vec![(mean.constant_term(), Rational::ONE)])
        }
    }
}
