//! The figures that stand under a plot.

use serde::Serialize;

use crate::simulate::Summary;
use crate::simulate::caution::Caution;
use crate::simulate::number::{count, digits_within, marked, rounded};

const DIGITS: usize = 5;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Statistics {
    /// Each by its name.
    pub figures: Vec<(&'static str, String)>,
    pub notes: Vec<String>,
}

impl Statistics {
    /// `has_finite_variance` says whether that is proved.
    pub fn new(summary: &Summary, is_query: bool, has_finite_variance: bool) -> Statistics {
        let caution = Caution::gravest(&summary.cautions, has_finite_variance);
        let has_failed = summary.error.is_some();
        let mut figures = Vec::new();
        if let Some(mean) = summary.mean {
            let name = match summary.unfinished {
                _ if has_failed => "Mean before the error",
                0 => "Mean",
                _ if is_query => "Mean with unfinished as 0",
                _ => "Mean of finished runs",
            };
            match summary.interval.filter(|(low, high)| low < high) {
                None => figures.push((name, marked(mean, 10))),
                Some((low, high)) => {
                    let digits = digits_within(mean, high - mean).max(DIGITS);
                    figures.push((name, rounded(mean, digits)));
                    let name =
                        if caution.is_some() { "Unreliable interval" } else { "95% interval" };
                    let interval = format!("{} to {}", rounded(low, digits), rounded(high, digits));
                    figures.extend((!has_failed).then_some((name, interval)));
                }
            }
        }
        figures.extend(summary.variance.map(|variance| ("Variance", rounded(variance, DIGITS))));
        figures.push(("Runs", count(summary.runs)));
        if summary.unfinished > 0 {
            figures.push(("Unfinished", count(summary.unfinished)));
        }
        figures.iter_mut().for_each(|(_, value)| *value = value.replace('-', "−"));

        // The summary's own caution knows nothing of the proof.
        let replaced = summary.cautions.first().map(|caution| caution.note(is_query));
        let others = summary.notes.iter().filter(|note| Some(*note) != replaced.as_ref()).cloned();
        let caution = caution.filter(|_| !has_failed).map(|caution| caution.note(is_query));
        Statistics { figures, notes: caution.into_iter().chain(others).collect() }
    }
}
