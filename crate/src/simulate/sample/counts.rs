//! The binomial, hypergeometric and Poisson distributions, which share one form and one sampler.

use libm::{exp, lgamma, log, log1p};

use super::standard_normal;
use crate::simulate::random::Generator;

/// Below this mean, walking up from 0 is the quicker method.
const SMALL_MEAN: f64 = 24.0;
/// Above this variance doubles can hardly tell neighbouring counts apart, and a rounded normal
/// is within 10⁻⁷ of the truth.
const HUGE_VARIANCE: f64 = 1e14;

pub fn poisson(mean: f64, generator: &mut Generator) -> f64 {
    Counts { odds: mean, rising: &[0.0], falling: &[], mean, variance: mean, mode: mean.floor() }
        .draw(|| -mean, generator)
}

pub fn binomial(trials: f64, p: f64, generator: &mut Generator) -> f64 {
    if p > 0.5 {
        return trials - binomial(trials, 1.0 - p, generator);
    }
    let counts = Counts {
        odds: p / (1.0 - p),
        rising: &[0.0],
        falling: &[trials],
        mean: trials * p,
        variance: trials * p * (1.0 - p),
        mode: ((trials + 1.0) * p).floor(),
    };
    counts.draw(|| trials * log1p(-p), generator)
}

pub fn hypergeometric(population: f64, marked: f64, draws: f64, generator: &mut Generator) -> f64 {
    if marked > population / 2.0 {
        return draws - hypergeometric(population, population - marked, draws, generator);
    }
    if draws > population / 2.0 {
        return marked - hypergeometric(population, marked, population - draws, generator);
    }
    // The distribution is symmetric in the two.
    let (fewer, more) = (marked.min(draws), marked.max(draws));
    if fewer == 0.0 {
        return 0.0;
    }
    let share = more / population;
    let counts = Counts {
        odds: 1.0,
        rising: &[0.0, population - more - fewer],
        falling: &[fewer, more],
        mean: fewer * share,
        variance: fewer * share * (1.0 - share) * ((population - fewer) / (population - 1.0)),
        mode: ((fewer + 1.0) * ((more + 1.0) / (population + 2.0))).floor(),
    };
    let log_of_zero = || {
        if fewer > 1e8 {
            // The factorials would cancel to noise; with so small a share, replacement is no matter.
            return fewer * log1p(-share);
        }
        log_factorial_ratio(population, -fewer) - log_factorial_ratio(population - more, -fewer)
    };
    counts.draw(log_of_zero, generator)
}

/// P(k) is proportional to `odds`^k / (Π (r + k)! · Π (f − k)!), over r in `rising` and f in
/// `falling`.
struct Counts<'a> {
    odds: f64,
    rising: &'a [f64],
    falling: &'a [f64],
    mean: f64,
    variance: f64,
    mode: f64,
}

impl Counts<'_> {
    fn draw(&self, log_of_zero: impl FnOnce() -> f64, generator: &mut Generator) -> f64 {
        if self.mean < SMALL_MEAN {
            self.by_inversion(exp(log_of_zero()), generator)
        } else if self.variance < HUGE_VARIANCE {
            self.by_ratio_of_uniforms(generator)
        } else {
            (self.mean + self.variance.sqrt() * standard_normal(generator) + 0.5).floor()
        }
    }

    fn by_inversion(&self, chance_of_zero: f64, generator: &mut Generator) -> f64 {
        // Rounding may leave the chances a little short of 1; a point in that gap is drawn again.
        loop {
            let (mut point, mut chance, mut k) = (generator.unit(), chance_of_zero, 0.0);
            while chance > 0.0 {
                if point < chance {
                    return k;
                }
                point -= chance;
                let mut ratio = self.odds;
                for (index, rising) in self.rising.iter().enumerate() {
                    ratio *= self.falling.get(index).map_or(1.0, |f| f - k) / (rising + k + 1.0);
                }
                chance *= ratio;
                k += 1.0;
            }
        }
    }

    /// Stadlober's method (1990), with one hat for all three. About 3 tries in 4 are accepted.
    fn by_ratio_of_uniforms(&self, generator: &mut Generator) -> f64 {
        use std::f64::consts::E;
        let width = (8.0 / E * (self.variance + 0.5)).sqrt() + 3.0 - (12.0 / E).sqrt();
        let centre = self.mean - self.mode + 0.5;
        let log_odds = log(self.odds);
        loop {
            let height = generator.positive_unit();
            let offset = (centre + width * (generator.unit() - 0.5) / height).floor();
            let k = self.mode + offset;
            if k < 0.0 || self.falling.iter().any(|falling| k > *falling) {
                continue;
            }
            let rising = self.rising.iter().map(|r| log_factorial_ratio(r + self.mode, offset));
            let falling = self.falling.iter().map(|f| log_factorial_ratio(f - self.mode, -offset));
            if 2.0 * log(height) <= offset * log_odds - rising.chain(falling).sum::<f64>() {
                return k;
            }
        }
    }
}

/// ln((base + offset)! / base!), without subtracting two huge logarithms.
fn log_factorial_ratio(base: f64, offset: f64) -> f64 {
    let top = base + offset;
    if base.min(top) < 16.0 {
        return lgamma(top + 1.0) - lgamma(base + 1.0);
    }
    let stirling_rest =
        |n: f64| (1.0 / 12.0 - (1.0 / 360.0 - 1.0 / (1260.0 * n * n)) / (n * n)) / n;
    offset * log(base)
        + ((top + 0.5) * log1p(offset / base) - offset)
        + (stirling_rest(top) - stirling_rest(base))
}
