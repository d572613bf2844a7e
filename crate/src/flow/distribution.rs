//! What proofs know of each distribution: valid parameters, support and moments.

use super::Hazard;
use crate::algebra::{Atom, Budgeted, Guard, Polynomial, Rational, work};
use crate::program::Distribution::{self, *};

pub type Law = Distribution<Polynomial>;

impl<P> Distribution<P> {
    /// Any other yields integers, or for `discrete` the values that it lists.
    pub fn is_continuous(&self) -> bool {
        matches!(
            self,
            Uniform { .. } | Exponential { .. } | Normal { .. } | Beta { .. } | Gamma { .. }
        )
    }

    pub fn is_bounded(&self) -> bool {
        !matches!(
            self,
            Geometric { .. } | Poisson { .. } | Exponential { .. } | Normal { .. } | Gamma { .. }
        )
    }
}

impl Law {
    /// The states within `case` where a parameter is out of range.
    pub(super) fn hazards(&self, case: &Guard) -> Budgeted<Vec<Hazard>> {
        let at_least = |a: &Polynomial, b: &Polynomial| Atom::non_negative(a - b);
        let (zero, one) = (&Polynomial::zero(), &Polynomial::one());
        let whole = |n: &Polynomial| Ok(at_least(&n.floor()?, n));
        let chance = |p: &Polynomial| [at_least(p, zero), at_least(one, p)];
        let (requirement, atoms) = match self {
            Uniform { low, high } => ("uniform(a, b) has a ≤ b", vec![at_least(high, low)]),
            UniformInt { low, high } => (
                "uniform_int(a, b) has integers a ≤ b",
                vec![at_least(high, low), whole(low)?, whole(high)?],
            ),
            Bernoulli { p } => ("bernoulli(p) has 0 ≤ p ≤ 1", chance(p).into()),
            Binomial { trials, p } => (
                "binomial(n, p) has a natural number n and 0 ≤ p ≤ 1",
                [chance(p), [at_least(trials, zero), whole(trials)?]].concat(),
            ),
            Hypergeometric { population, marked, draws } => {
                let mut atoms = Vec::new();
                for n in [marked, draws] {
                    atoms.extend([whole(n)?, at_least(n, zero), at_least(population, n)]);
                }
                atoms.push(whole(population)?);
                ("hypergeometric(N, K, n) has natural numbers K ≤ N and n ≤ N", atoms)
            }
            Geometric { p } => {
                ("geometric(p) has 0 < p ≤ 1", vec![Atom::positive(p.clone()), at_least(one, p)])
            }
            Poisson { mean } => ("poisson(mean) has mean ≥ 0", vec![at_least(mean, zero)]),
            Exponential { rate } => {
                ("exponential(rate) has rate > 0", vec![Atom::positive(rate.clone())])
            }
            Normal { deviation, .. } => {
                ("normal(mean, sd) has sd ≥ 0", vec![at_least(deviation, zero)])
            }
            Beta { a, b } => (
                "beta(a, b) has a > 0 and b > 0",
                [a, b].map(|it| Atom::positive(it.clone())).into(),
            ),
            Gamma { shape, rate } => (
                "gamma(shape, rate) has shape > 0 and rate > 0",
                [shape, rate].map(|it| Atom::positive(it.clone())).into(),
            ),
            Discrete(outcomes) => {
                let total = outcomes.iter().map(|(_, p)| p.clone()).sum();
                let each = outcomes.iter().map(|(_, p)| at_least(p, zero));
                let atoms = each.chain([at_least(&total, one), at_least(one, &total)]).collect();
                ("the probabilities of discrete are at least 0 and sum to 1", atoms)
            }
        };
        let violations = atoms.iter().filter_map(|atom| case.and_atoms([atom.negated()]));
        Ok(violations.map(|states| Hazard { states, requirement }).collect())
    }

    /// Guards of which one holds for any value that the sample can take.
    pub fn support(&self, sample: &Polynomial) -> Vec<Guard> {
        let (zero, one) = (&Polynomial::zero(), &Polynomial::one());
        let between = |lows: &[&Polynomial], highs: &[&Polynomial]| {
            let above = lows.iter().map(|low| sample - low);
            Guard::of(above.chain(highs.iter().map(|high| *high - sample)).map(Atom::non_negative))
        };
        let support = match self {
            Uniform { low, high } | UniformInt { low, high } => between(&[low], &[high]),
            Bernoulli { p } if p.degree() > 0 => {
                let outcome = |value, chance| {
                    between(&[value], &[value])?.and_atoms([Atom::positive(chance)])
                };
                return [outcome(zero, one - p), outcome(one, p.clone())]
                    .into_iter()
                    .flatten()
                    .collect();
            }
            Bernoulli { .. } | Beta { .. } => between(&[zero], &[one]),
            Binomial { trials, .. } => between(&[zero], &[trials]),
            Hypergeometric { population, marked, draws } => {
                between(&[zero, &(&(marked + draws) - population)], &[marked, draws])
            }
            Geometric { .. } => between(&[one], &[]),
            Poisson { .. } | Exponential { .. } | Gamma { .. } => between(&[zero], &[]),
            Normal { .. } => between(&[], &[]),
            Discrete(outcomes) => {
                let possible = outcomes.iter().filter(|(_, p)| !p.is_zero());
                return possible.filter_map(|(value, _)| between(&[value], &[value])).collect();
            }
        };
        support.into_iter().collect()
    }

    /// Values such that every moment of the sample's size is at most a constant times that
    /// power of one plus the largest of their sizes. A bounded sample is at most the largest.
    pub fn magnitudes(&self) -> Budgeted<Vec<Polynomial>> {
        Ok(match self {
            Uniform { low, high } | UniformInt { low, high } => vec![low.clone(), high.clone()],
            Bernoulli { .. } | Beta { .. } => vec![Polynomial::one()],
            Binomial { trials: n, .. } | Hypergeometric { draws: n, .. } => vec![n.clone()],
            Geometric { p: rate } | Exponential { rate } => vec![rate.reciprocal()?],
            Poisson { mean } => vec![mean.clone()],
            Gamma { shape, rate } => vec![shape.times(&rate.reciprocal()?)?, rate.reciprocal()?],
            Normal { mean, deviation } => vec![mean.clone(), deviation.clone()],
            Discrete(outcomes) => outcomes.iter().map(|(value, _)| value.clone()).collect(),
        })
    }

    /// Each value with its probability, if there are at most `limit` in every state.
    pub fn outcomes(&self, limit: usize) -> Budgeted<Option<Vec<(Polynomial, Polynomial)>>> {
        let count = |n: &Polynomial| {
            u32::try_from(n.as_constant()?.to_i32()?).ok().filter(|n| (*n as usize) < limit)
        };
        let listed = |n: u32, first: &Polynomial, chance: &dyn Fn(u32) -> Budgeted<Polynomial>| {
            (0..=n).map(|k| Ok((first.plus(k.into()), chance(k)?))).collect::<Budgeted<_>>()
        };
        let zero = &Polynomial::zero();
        let outcomes = match self {
            Discrete(outcomes) => Some(Ok(outcomes.clone())),
            Bernoulli { p } => {
                return Binomial { trials: Polynomial::one(), p: p.clone() }.outcomes(2);
            }
            UniformInt { low, high } => count(&(high - low))
                .map(|n| listed(n, low, &|_| Ok(Rational::new(1, i64::from(n) + 1).into()))),
            Binomial { trials, p } => count(trials).map(|n| {
                let q = (-p).plus(1);
                listed(n, zero, &|k| Ok(p.pow(k)?.times(&q.pow(n - k)?)?.scale(&binomial(n, k))))
            }),
            Hypergeometric { population, marked, draws } => count(draws).map(|n| {
                let (unmarked, each) = (population - marked, choose(population, n)?.reciprocal()?);
                listed(n, zero, &|k| {
                    choose(marked, k)?.times(&choose(&unmarked, n - k)?)?.times(&each)
                })
            }),
            _ => None,
        };
        outcomes.transpose()
    }

    /// E\[sampleᵏ\], wherever the parameters are in range.
    pub fn moment(&self, k: u32) -> Budgeted<Polynomial> {
        // E[(by + X)ᵏ], from the moments of X.
        let shifted = |by: &Polynomial, moment: &dyn Fn(u32) -> Budgeted<Polynomial>| {
            let term = |j| Ok(moment(j)?.times(&by.pow(k - j)?)?.scale(&binomial(k, j)));
            (0..=k).map(term).sum::<Budgeted<Polynomial>>()
        };
        match self {
            _ if k == 0 => Ok(Polynomial::one()),
            Uniform { low, high } => {
                let terms = (0..=k).map(|j| low.pow(j)?.times(&high.pow(k - j)?));
                Ok(over(&terms.sum::<Budgeted<_>>()?, k + 1))
            }
            UniformInt { low, high } => {
                let falling_moment = |i| Ok(over(&falling(&(high - low), i)?, i + 1));
                shifted(low, &|j| from_falling(j, &falling_moment))
            }
            Bernoulli { p } => Ok(p.clone()),
            Binomial { trials, p } => from_falling(k, &|j| falling(trials, j)?.times(&p.pow(j)?)),
            // Where the population is below j, so are the draws, and the numerator is 0.
            Hypergeometric { population, marked, draws } => from_falling(k, &|j| {
                let numerator = falling(marked, j)?.times(&falling(draws, j)?)?;
                numerator.times(&falling(population, j)?.reciprocal()?)
            }),
            Geometric { p } => {
                let odds = p.reciprocal()?.plus(-1);
                let falling_moment = |i| Ok(odds.pow(i)?.scale(&factorial(i)));
                shifted(&Polynomial::one(), &|j| from_falling(j, &falling_moment))
            }
            Poisson { mean } => from_falling(k, &|j| mean.pow(j)),
            Exponential { rate } => Ok(rate.reciprocal()?.pow(k)?.scale(&factorial(k))),
            Normal { mean, deviation } => shifted(mean, &|j| match j.is_multiple_of(2) {
                true => Ok(deviation.pow(j)?.scale(&product((1..j).step_by(2)))),
                false => Ok(Polynomial::zero()),
            }),
            Beta { a, b } => (0..i64::from(k)).try_fold(Polynomial::one(), |product, j| {
                product.times(&a.plus(j))?.times(&(a + b).plus(j).reciprocal()?)
            }),
            Gamma { shape, rate } => {
                falling(&shape.plus(i64::from(k) - 1), k)?.times(&rate.reciprocal()?.pow(k)?)
            }
            Discrete(outcomes) => outcomes.iter().map(|(value, p)| value.pow(k)?.times(p)).sum(),
        }
    }
}

pub fn over(value: &Polynomial, divisor: u32) -> Polynomial {
    value.scale(&Rational::new(1, divisor.into()))
}

fn product(factors: impl Iterator<Item = u32>) -> Rational {
    factors.fold(Rational::ONE, |product, factor| {
        work::charge(product.words());
        &product * &i64::from(factor).into()
    })
}

fn factorial(n: u32) -> Rational {
    product(1..=n)
}

/// For k ≤ n.
pub fn binomial(n: u32, k: u32) -> Rational {
    &product(n - k + 1..=n) / &factorial(k)
}

/// x(x − 1)…(x − k + 1).
pub fn falling(x: &Polynomial, k: u32) -> Budgeted<Polynomial> {
    (0..i64::from(k)).try_fold(Polynomial::one(), |product, j| product.times(&x.plus(-j)))
}

fn choose(n: &Polynomial, k: u32) -> Budgeted<Polynomial> {
    Ok(falling(n, k)?.scale(&(&Rational::ONE / &factorial(k))))
}

/// Applies a linear map to xᵏ, given what it makes of each falling power of x.
pub fn from_falling(k: u32, image: &dyn Fn(u32) -> Budgeted<Polynomial>) -> Budgeted<Polynomial> {
    let mut stirling = vec![Rational::ONE];
    for _ in 0..k {
        work::spend(stirling.len())?;
        let at = |j: usize| stirling.get(j).cloned().unwrap_or_default();
        let next = |j: usize| &(&at(j) * &Rational::from(j as i64)) + &at(j.wrapping_sub(1));
        stirling = (0..=stirling.len()).map(next).collect();
    }
    (0..).zip(&stirling).map(|(j, count)| Ok(image(j)?.scale(count))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moments(law: Distribution<(i64, i64)>) -> String {
        let law: Law = law.map(|(above, below)| Rational::new(*above, *below).into());
        let moment = |k| law.moment(k).unwrap().as_constant().unwrap().to_string();
        [0, 1, 2, 3, 4].map(moment).join(" ")
    }

    #[test]
    fn beta_has_the_moments_of_its_density() {
        assert_eq!(moments(Beta { a: (1, 1), b: (1, 1) }), "1 1/2 1/3 1/4 1/5");
        // 12x(1 − x)², and the arcsine law, whose moments are C(2k, k)/4ᵏ.
        assert_eq!(moments(Beta { a: (2, 1), b: (3, 1) }), "1 2/5 1/5 4/35 1/14");
        assert_eq!(moments(Beta { a: (1, 2), b: (1, 2) }), "1 1/2 3/8 5/16 35/128");
    }

    #[test]
    fn gamma_has_the_moments_of_its_density() {
        let rate = (3, 7);
        assert_eq!(moments(Gamma { shape: (1, 1), rate }), moments(Exponential { rate }));
        // The square of a standard normal, and 4x²e⁻²ˣ.
        assert_eq!(moments(Gamma { shape: (1, 2), rate: (1, 2) }), "1 1 3 15 105");
        assert_eq!(moments(Gamma { shape: (3, 1), rate: (2, 1) }), "1 3/2 3 15/2 45/2");
    }
}
