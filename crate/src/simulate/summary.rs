//! What a simulation found, as plain data.

use serde::{Deserialize, Serialize};

use super::adversary::Play;
use super::caution::Caution;
use super::fault::RunError;
use super::number::{count, counted};
use super::tally::Tally;

/// The statistics of the cost are those of the finished runs, and absent where there are too few.
/// In those of a query, an unfinished run counts 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Summary {
    pub runs: u64,
    /// Runs that reached the step limit, or the limit on pending calls.
    pub unfinished: u64,
    pub mean: Option<f64>,
    pub variance: Option<f64>,
    /// The mean's 95% confidence interval.
    pub interval: Option<(f64, f64)>,
    /// Why the interval may be too narrow, the gravest reason first.
    pub cautions: Vec<Caution>,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// The first run-time error, which ended the simulation. `runs` counts those before it.
    pub error: Option<RunError>,
    /// What a reader must know to trust the figures.
    pub notes: Vec<String>,
    /// Present if the dearest or the cheapest adversary was asked to make the choices `*`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub play: Option<Play>,
}

impl Summary {
    pub(crate) fn new(tally: &Tally, error: Option<RunError>) -> Summary {
        let moments = &tally.moments;
        let mut notes = Vec::new();
        if tally.unfinished > 0 {
            let limits = tally.limits_met();
            notes.push(match moments.count {
                _ if tally.is_query => format!(
                    "{} of {} did not finish {limits}. Each counts 0, as a run that never ends \
                     does. If they would end later, the mean may be far from the true answer.",
                    count(tally.unfinished),
                    counted(tally.runs(), "run"),
                ),
                0 => format!("No run finished {limits}."),
                _ => format!(
                    "{} of {} did not finish {limits}. The mean is over finished runs only, and \
                     may be far from the expected cost.",
                    count(tally.unfinished),
                    counted(tally.runs(), "run"),
                ),
            });
        }
        let cautions = Caution::all(tally);
        notes.extend(cautions.first().map(|caution| caution.note(tally.is_query)));
        if let Some(play) = tally.play {
            notes.push(play.note(tally.runs()));
        } else if tally.has_adversary {
            notes.push("Each choice * was made by a fair coin, not by an adversary.".into());
        }
        let mean = moments.mean();
        Summary {
            runs: tally.runs(),
            unfinished: tally.unfinished,
            mean,
            variance: moments.variance(),
            interval: mean.zip(moments.margin()).map(|(mean, by)| (mean - by, mean + by)),
            cautions,
            min: (moments.count > 0).then_some(moments.min),
            max: (moments.count > 0).then_some(moments.max),
            error,
            notes,
            play: tally.play,
        }
    }
}
