//! Whether a sample supports a confidence interval for its mean.

use serde::{Deserialize, Serialize};

use super::histogram::{Bin, quantile};
use super::tally::Tally;

const FEWEST_RUNS: u64 = 30;
/// A tail P(|cost| > x) ≈ x^(−1/γ) has a finite variance only if γ < 1/2. This leaves room for
/// one standard error of the estimate from 10,000 runs.
const HEAVY_INDEX: f64 = 0.45;

/// Why the mean's interval may be too narrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Caution {
    FewRuns,
    HeavyTail,
    OneRun,
}

impl Caution {
    /// Every one that applies, the gravest first.
    pub fn all(tally: &Tally) -> Vec<Caution> {
        let moments = &tally.moments;
        if moments.count < 2 || moments.is_constant() {
            return Vec::new();
        }
        if moments.count < FEWEST_RUNS {
            return vec![Caution::FewRuns];
        }
        let is_heavy = tail_index(&tally.histogram.bins(), moments.count) > HEAVY_INDEX;
        let rests_on_one_run = moments.rests_on_one_run().then_some(Caution::OneRun);
        is_heavy.then_some(Caution::HeavyTail).into_iter().chain(rests_on_one_run).collect()
    }

    /// The gravest of those that a proof of a finite variance, if there is one, does not answer.
    pub fn gravest(all: &[Caution], has_finite_variance: bool) -> Option<Caution> {
        all.iter().copied().find(|caution| *caution != Caution::HeavyTail || !has_finite_variance)
    }

    /// A clause.
    pub fn cause(self) -> &'static str {
        match self {
            Caution::FewRuns => "there are too few runs",
            Caution::HeavyTail => "the tail looks heavy, so the variance may be infinite",
            Caution::OneRun => "one run makes much of the variance",
        }
    }

    pub fn note(self, is_query: bool) -> String {
        let truth = if is_query { "true answer" } else { "expected cost" };
        format!("The interval is unreliable: {}. The {truth} may lie far outside it.", self.cause())
    }
}

/// Hill's estimate of γ, from the √n runs that lie farthest from the median. Where most runs
/// cost the median, it takes a fifth of the others.
fn tail_index(bins: &[Bin], n_runs: u64) -> f64 {
    let median = quantile(bins, 0.5);
    let (mut inner, mut n_taken) = (bins, 0);
    let (mut sum_of_logs, mut threshold) = (0.0, 0.0);
    let n_others: u64 = bins.iter().filter(|bin| bin.value != median).map(|bin| bin.count).sum();
    let n_wanted = n_runs.isqrt().min(n_others / 5);
    while let (Some(first), Some(last)) = (inner.first(), inner.last()) {
        let is_last_farther = last.value - median >= median - first.value;
        let bin = if is_last_farther { last } else { first };
        if n_taken == n_wanted {
            break;
        }
        inner = if is_last_farther { &inner[..inner.len() - 1] } else { &inner[1..] };
        let count = bin.count.min(n_wanted - n_taken);
        threshold = libm::log((bin.value - median).abs().min(f64::MAX));
        sum_of_logs += count as f64 * threshold;
        n_taken += count;
    }
    sum_of_logs / n_taken.max(1) as f64 - threshold
}
