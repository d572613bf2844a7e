//! The plots, each as an SVG that stands alone, with a sentence that says what to see.
//!
//! Each plot makes a `Figure` of plain numbers, and `draw` hands that to plotters. Proved bounds
//! arrive as numbers too.

mod axis;
mod bars;
mod computed;
mod draw;
mod figure;
mod histogram;
mod logarithmic;
mod paths;
mod proved;
mod running_mean;
mod sample;
mod solved;
mod statistics;
mod sweep;
mod tail;
#[cfg(test)]
mod tests;
mod wording;

use serde::{Deserialize, Serialize};

pub use computed::ComputedDistribution;
pub use paths::SamplePaths;
pub use proved::{PlotBounds, SweepPlan};
pub use solved::{SolvedMean, SolvedPoint};
pub use statistics::Statistics;
pub use sweep::OwnCurve;

use self::figure::{Figure, Layer};
use self::logarithmic::LogAxes;
use self::sample::Sample;
use self::wording::Wording;
use super::subject::Subject;
use crate::simulate::running_mean::RunningMeans;
use crate::simulate::tally::Tally;
use crate::simulate::{RunError, Summary};

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum PlotData {
    /// There are no bounds while the analysis is running. An error in `computed` says why there is
    /// no distribution.
    Histogram {
        bounds: Option<PlotBounds>,
        error: Option<RunError>,
        #[cfg_attr(test, ts(optional = nullable))]
        computed: Option<Result<ComputedDistribution, String>>,
        #[cfg_attr(test, ts(optional = nullable))]
        solved: Option<SolvedMean>,
    },
    Tail {
        bounds: Option<PlotBounds>,
        error: Option<RunError>,
        #[cfg_attr(test, ts(optional = nullable))]
        computed: Option<Result<ComputedDistribution, String>>,
    },
    /// A summary for each of the plan's points, as far as they are simulated.
    Sweep {
        plan: SweepPlan,
        summaries: Vec<Option<Summary>>,
        /// Likewise, as far as they are solved.
        #[cfg_attr(test, ts(optional))]
        solved: Option<Vec<Option<SolvedPoint>>>,
        #[cfg_attr(test, ts(optional))]
        own: Option<OwnCurve>,
        #[cfg_attr(test, ts(optional))]
        log: Option<LogAxes>,
    },
    Paths {
        paths: SamplePaths,
    },
    /// Only of a mean that is proved infinite.
    RunningMean {
        means: RunningMeans,
    },
}

/// Sizes are in CSS pixels.
#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct PlotLook {
    pub width: f64,
    /// The plot is taller if its legend would leave too little room.
    pub height: f64,
    pub font_size: f64,
    pub dark: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Plot {
    /// All text in it is escaped.
    pub svg: String,
    pub sentence: String,
}

/// The histogram and the tail are those of `tally`. With a `caption`, which names the program and
/// its inputs, the plot is headed by its title and that. With no `subject`, it is of the cost.
pub fn plot(
    data: &PlotData,
    subject: Option<&Subject>,
    look: PlotLook,
    tally: &Tally,
    caption: Option<&str>,
) -> Result<Plot, String> {
    let wording = &Wording::new(subject);
    let mut figure = match data {
        PlotData::Histogram { bounds, error, computed, solved } => {
            let sample = Sample { tally, error: error.as_ref(), wording };
            let draw =
                |computed| histogram::figure(sample, bounds.as_ref(), computed, solved.as_ref());
            with_distribution(computed, &draw)
        }
        PlotData::Tail { bounds, error, computed } => {
            let sample = Sample { tally, error: error.as_ref(), wording };
            with_distribution(computed, &|computed| tail::figure(sample, bounds.as_ref(), computed))
        }
        PlotData::Sweep { plan, summaries, solved, own, log } => {
            let solved = solved.as_deref().unwrap_or_default();
            let mut figure = sweep::figure(plan, summaries, solved, own.as_ref(), wording);
            log.unwrap_or_default().apply(&mut figure);
            figure
        }
        PlotData::Paths { paths } => paths::figure(paths, wording),
        PlotData::RunningMean { means } => running_mean::figure(means, wording),
    };
    if let Some(caption) = caption {
        figure.layers.splice(..0, [Layer::headline(&figure.title), Layer::remark(caption)]);
    }
    let labels = figure.layers.iter_mut().map(|layer| &mut layer.label);
    labels.chain(&mut figure.sentences).for_each(|text| *text = text.replace(" -", " −"));
    Ok(Plot { svg: draw::svg(&figure, look)?, sentence: figure.sentences.join(" ") })
}

/// The figure with the distribution, or with the reason why there is none.
fn with_distribution<'a>(
    computed: &'a Option<Result<ComputedDistribution, String>>,
    draw: &dyn Fn(Option<&'a ComputedDistribution>) -> Figure,
) -> Figure {
    let mut figure = draw(computed.iter().flatten().next());
    if let (Some(Err(why)), None) = (computed, figure.notice) {
        figure.sentences.push(why.clone());
    }
    figure
}
