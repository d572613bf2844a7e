//! Seeded goodness-of-fit tests. The expected chances come from textbook formulas that share no
//! code with the samplers.

use libm::{erfc, exp, lgamma, log};

use super::*;
use Distribution::*;

const N_SAMPLES: usize = 100_000;

fn samples(distribution: &Distribution<f64>) -> Vec<f64> {
    let distribution = distribution.map(|parameter| Value::Constant(*parameter));
    let mut generator = Generator::new(7);
    (0..N_SAMPLES).map(|_| draw(&distribution, &[], &mut generator).unwrap()).collect()
}

/// Pearson's test over cells that end at the given points, with the chance of being at most each.
fn fits(distribution: &Distribution<f64>, cumulative: &[(f64, f64)]) -> bool {
    let mut cells: Vec<(f64, f64)> = Vec::new();
    for &(end, chance) in cumulative {
        if chance - cells.last().map_or(0.0, |last| last.1) > 0.002 && chance < 0.998 {
            cells.push((end, chance));
        }
    }
    cells.push((f64::INFINITY, 1.0));
    assert!(cells.len() > 1, "{distribution:?} has a single cell");
    let mut observed = vec![0.0; cells.len()];
    for sample in samples(distribution) {
        observed[cells.partition_point(|cell| cell.0 < sample)] += 1.0;
    }
    let (mut statistic, mut below) = (0.0, 0.0);
    for ((_, chance), observed) in cells.iter().zip(observed) {
        let expected = (chance - below) * N_SAMPLES as f64;
        statistic += (observed - expected).powi(2) / expected;
        below = *chance;
    }
    // Wilson and Hilferty's approximation, at a significance of 10⁻⁴.
    let freedom = cells.len() as f64 - 1.0;
    let spread = 2.0 / (9.0 * freedom);
    statistic < freedom * (1.0 - spread + 3.72 * spread.sqrt()).powi(3)
}

/// Sums the chances of the whole numbers within 8 deviations of the mean.
fn summed(mean: f64, variance: f64, log_chance: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let reach = 8.0 * variance.sqrt() + 8.0;
    let mut total = 0.0;
    ((mean - reach).max(0.0) as u64..=(mean + reach) as u64)
        .map(|k| {
            total += exp(log_chance(k as f64));
            (k as f64, total)
        })
        .collect()
}

fn tabulated(low: f64, high: f64, cumulative: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    (0..200)
        .map(|i| low + (high - low) * f64::from(i) / 200.0)
        .map(|x| (x, cumulative(x)))
        .collect()
}

fn log_choose(n: f64, k: f64) -> f64 {
    lgamma(n + 1.0) - lgamma(k + 1.0) - lgamma(n - k + 1.0)
}

fn poisson_chances(mean: f64) -> Vec<(f64, f64)> {
    summed(mean, mean, |k| k * log(mean) - mean - lgamma(k + 1.0))
}

fn normal_chances(mean: f64, deviation: f64) -> Vec<(f64, f64)> {
    let cumulative = |x| erfc((mean - x) / deviation / 2f64.sqrt()) / 2.0;
    tabulated(mean - 4.0 * deviation, mean + 4.0 * deviation, cumulative)
}

#[track_caller]
fn check(distribution: Distribution<f64>, cumulative: &[(f64, f64)]) {
    assert!(fits(&distribution, cumulative), "{distribution:?}");
}

#[test]
fn the_test_rejects_a_mean_that_is_off_by_half_a_percent() {
    assert!(!fits(&Poisson { mean: 40.2 }, &poisson_chances(40.0)));
}

#[test]
fn continuous_distributions_fit() {
    check(Uniform { low: -1.0, high: 2.0 }, &tabulated(-1.0, 2.0, |x| (x + 1.0) / 3.0));
    check(Exponential { rate: 2.5 }, &tabulated(0.0, 3.0, |x| 1.0 - exp(-2.5 * x)));
    check(Normal { mean: -3.0, deviation: 2.0 }, &normal_chances(-3.0, 2.0));
}

/// P(X ≤ x) for a gamma variable of rate 1, by its power series.
fn gamma_chance(shape: f64, x: f64) -> f64 {
    let term = |k| shape + f64::from(k);
    (0..2000).map(|k| exp(term(k) * log(x) - x - lgamma(term(k) + 1.0))).sum()
}

/// P(X ≤ x), by the hypergeometric series.
fn beta_chance(a: f64, b: f64, x: f64) -> f64 {
    if x > 0.5 {
        return 1.0 - beta_chance(b, a, 1.0 - x);
    }
    let front = a * log(x) + b * log(1.0 - x) - lgamma(b);
    let term = |k: f64| exp(front + lgamma(a + b + k) - lgamma(a + 1.0 + k) + k * log(x));
    (0..2000).map(|k| term(k.into())).sum()
}

#[test]
fn gamma_fits() {
    for (shape, rate) in [(0.3, 1.0), (0.999, 4.0), (1.0, 0.5), (2.5, 1e-6), (300.0, 1e6)] {
        let reach = (shape + 6.0 * f64::sqrt(shape)) / rate;
        check(Gamma { shape, rate }, &tabulated(0.0, reach, |x| gamma_chance(shape, rate * x)));
    }
    for shape in [1e12, 1e24] {
        check(Gamma { shape, rate: 1.0 }, &normal_chances(shape, shape.sqrt()));
    }
}

#[test]
fn beta_fits() {
    for (a, b) in [(1.0, 1.0), (0.5, 0.5), (0.2, 3.0), (7.0, 0.6), (2.0, 5.0), (200.0, 300.0)] {
        check(Beta { a, b }, &tabulated(0.0, 1.0, |x| beta_chance(a, b, x)));
    }
    check(Beta { a: 1e20, b: 1e20 }, &normal_chances(0.5, 1.0 / 8e20f64.sqrt()));
    check(Beta { a: 0.5, b: 1e200 }, &tabulated(0.0, 5e-200, |x| gamma_chance(0.5, 1e200 * x)));
}

#[test]
fn tiny_shapes_fit_on_a_log_scale() {
    let on_log_scale = |chance: &dyn Fn(f64) -> f64| {
        Vec::from_iter((-300..0).map(|power| 10f64.powi(power)).map(|x| (x, chance(x))))
    };
    check(Gamma { shape: 0.004, rate: 1.0 }, &on_log_scale(&|x| gamma_chance(0.004, x)));
    check(Beta { a: 0.003, b: 0.001 }, &on_log_scale(&|x| beta_chance(0.003, 0.001, x)));
    // In the limit, a beta variable is a coin.
    check(Beta { a: 1e-320, b: 3e-320 }, &[(0.0, 0.75)]);
}

#[test]
fn finite_distributions_fit() {
    check(Bernoulli { p: 0.3 }, &[(0.0, 0.7)]);
    for high in [3.0, 2045.0, 2046.0, 1e12] {
        let chances = tabulated(-2.0, high, |x| (x.floor() + 3.0) / (high + 3.0));
        check(UniformInt { low: -2.0, high }, &chances);
    }
    let outcomes = vec![(9.0, 0.0), (5.0, 0.25), (-1.0, 0.125), (2.0, 0.625), (8.0, 0.0)];
    assert!(samples(&Discrete(outcomes.clone())).iter().all(|sample| *sample <= 5.0));
    check(Discrete(outcomes), &[(-1.0, 0.125), (2.0, 0.75)]);
}

#[test]
fn geometric_fits() {
    for p in [0.9, 1.0 / 6.0, 1e-9] {
        check(Geometric { p }, &tabulated(0.0, 7.0 / p, |x| 1.0 - (1.0 - p).powf(x.floor())));
    }
}

#[test]
fn poisson_fits() {
    for mean in [0.1, 3.0, 23.9, 24.0, 100.5, 1e6] {
        check(Poisson { mean }, &poisson_chances(mean));
    }
}

#[test]
fn binomial_fits() {
    for (trials, p) in [(1.0, 0.5), (10.0, 0.3), (48.0, 0.5), (500.0, 0.9), (1e9, 0.5), (1e9, 2e-9)]
    {
        let log_chance = |k| log_choose(trials, k) + k * log(p) + (trials - k) * log(1.0 - p);
        check(Binomial { trials, p }, &summed(trials * p, trials * p * (1.0 - p), log_chance));
    }
}

#[test]
fn hypergeometric_fits() {
    let urns = [
        [10.0, 4.0, 3.0],
        [52.0, 39.0, 40.0],
        [96.0, 48.0, 48.0],
        [1e9, 3e8, 1e6],
        [1e9, 1e5, 3e4],
    ];
    for [population, marked, draws] in urns {
        let log_chance = |k| {
            log_choose(marked, k) + log_choose(population - marked, draws - k)
                - log_choose(population, draws)
        };
        let mean = draws * marked / population;
        check(Hypergeometric { population, marked, draws }, &summed(mean, mean, log_chance));
    }
}

#[test]
fn astronomical_parameters_fit_their_limits() {
    check(Poisson { mean: 9e13 }, &normal_chances(9e13, 9e13f64.sqrt()));
    check(Binomial { trials: 4e18, p: 0.5 }, &normal_chances(2e18, 1e9));
    for mean in [5.0, 50.0] {
        check(Binomial { trials: 1e300, p: mean / 1e300 }, &poisson_chances(mean));
        let urn = Hypergeometric { population: 1e200, marked: 1e100, draws: mean * 1e100 };
        check(urn, &poisson_chances(mean));
    }
}

#[test]
fn the_ends_of_each_range_give_a_constant() {
    for (distribution, only) in [
        (Uniform { low: 2.0, high: 2.0 }, 2.0),
        (UniformInt { low: -4.0, high: -4.0 }, -4.0),
        (Bernoulli { p: 0.0 }, 0.0),
        (Bernoulli { p: 1.0 }, 1.0),
        (Binomial { trials: 0.0, p: 0.5 }, 0.0),
        (Binomial { trials: 70.0, p: 0.0 }, 0.0),
        (Binomial { trials: 70.0, p: 1.0 }, 70.0),
        (Hypergeometric { population: 0.0, marked: 0.0, draws: 0.0 }, 0.0),
        (Hypergeometric { population: 1.0, marked: 1.0, draws: 1.0 }, 1.0),
        (Hypergeometric { population: 9.0, marked: 4.0, draws: 9.0 }, 4.0),
        (Geometric { p: 1.0 }, 1.0),
        (Poisson { mean: 0.0 }, 0.0),
        (Normal { mean: 3.0, deviation: 0.0 }, 3.0),
    ] {
        assert!(samples(&distribution).iter().all(|sample| *sample == only), "{distribution:?}");
    }
}

#[test]
fn parameters_out_of_range_are_faults() {
    for distribution in [
        Uniform { low: 1.0, high: 0.0 },
        UniformInt { low: 0.5, high: 1.5 },
        Bernoulli { p: 1.001 },
        Binomial { trials: 2.5, p: 0.5 },
        Binomial { trials: f64::INFINITY, p: 0.5 },
        Binomial { trials: 2.0, p: f64::NAN },
        Hypergeometric { population: 3.0, marked: 4.0, draws: 1.0 },
        Geometric { p: 0.0 },
        Poisson { mean: -1.0 },
        Exponential { rate: 0.0 },
        Normal { mean: 0.0, deviation: -1.0 },
        Beta { a: 0.0, b: 1.0 },
        Beta { a: 1.0, b: f64::INFINITY },
        Gamma { shape: -1.0, rate: 1.0 },
        Gamma { shape: 1.0, rate: 0.0 },
        Discrete(vec![(0.0, 0.5), (1.0, 0.4)]),
        Discrete(vec![(0.0, 1.5), (1.0, -0.5)]),
    ] {
        let distribution = distribution.map(|parameter| Value::Constant(*parameter));
        assert!(draw(&distribution, &[], &mut Generator::new(1)).is_err(), "{distribution:?}");
    }
}
