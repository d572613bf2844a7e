//! The histogram of costs, with the mean and the bounds.

use super::axis::{Axis, Scale};
use super::bars::{Bars, is_noise};
use super::figure::{Figure, Ink, Layer, Shape, hull, percent};
use super::proved::{BoundsAt, NOT_APPLICABLE, PlotBounds};
use crate::simulate::number::{count, counted, rounded, within};
use crate::simulate::tally::{Moments, Tally};

/// A mark that is more than so many widths of the bars away would squeeze them, and is left off.
const FARTHEST_MARK: f64 = 3.0;

pub fn figure(tally: &Tally, bounds: Option<&PlotBounds>) -> Figure {
    let proved = bounds.map_or_else(BoundsAt::default, |bounds| bounds.at);
    let (mean, margin) = (tally.moments.mean(), margin(&tally.moments));
    let mut marks = Vec::new();
    if let Some(mean) = mean {
        let name = if tally.unfinished > 0 { "mean of finished runs" } else { "mean" };
        marks.push((format!("{name} {}", within(mean, margin)), Ink::Mean, mean));
    }
    for (name, ink, value) in proved.marks() {
        marks.push((format!("{name} {}", rounded(value, 6)), ink, value));
    }

    let bins = tally.histogram.bins();
    let (mut layers, mut top, mut extent) = (Vec::new(), 1.0, None);
    if !bins.is_empty() {
        let (bar_layers, tallest, ends) = bar_layers(&Bars::new(&bins), tally);
        (layers, top, extent) = (bar_layers, tallest * 1.08, Some(ends));
    }
    let is_one_bar = is_noise(tally.moments.min, tally.moments.max);
    let is_near = |value: f64| {
        extent.filter(|_| !is_one_bar).is_none_or(|(low, high): (f64, f64)| {
            (low - value).max(value - high) <= FARTHEST_MARK * (high - low)
        })
    };
    let near_marks = marks.iter().map(|mark| mark.2).filter(|value| is_near(*value));
    let ends = extent.into_iter().flat_map(|(low, high)| [low, high]);
    let range = hull(near_marks.chain(ends)).unwrap_or((0.0, 1.0));

    for (label, ink, value) in marks {
        if !is_near(value) {
            let side = if value < range.0 { "left" } else { "right" };
            layers.push(Layer::remark(format!("{label} (off the plot, to the {side})")));
            continue;
        }
        layers.push(Layer::line(label, ink, vec![(value, 0.0), (value, top)]));
        if ink == Ink::Mean && margin > 0.0 {
            let (low, high) = (value - margin, value + margin);
            let band = Shape::Band(vec![(low, 0.0), (high, 0.0), (high, top), (low, top)]);
            layers.push(Layer::new(format!("95% interval ± {}", rounded(margin, 2)), ink, band));
        }
    }
    if tally.unfinished > 0 {
        layers
            .push(Layer::remark(format!("({} did not finish)", counted(tally.unfinished, "run"))));
    }
    Figure {
        title: "Histogram of simulated costs".into(),
        x: Axis::new("cost", range, Scale::Linear).padded(),
        y: Axis::new("share of runs", (0.0, top), Scale::Percent),
        layers,
        notice: notice(tally),
        sentences: sentences(tally, bounds),
    }
}

/// Zero where there is no interval to show.
fn margin(moments: &Moments) -> f64 {
    moments.margin().filter(|_| !is_constant(moments)).unwrap_or(0.0)
}

fn is_constant(moments: &Moments) -> bool {
    is_noise(moments.min, moments.max) && moments.max - moments.min < 0.5
}

pub fn notice(tally: &Tally) -> Option<&'static str> {
    match (tally.moments.count, tally.unfinished) {
        (0, 0) => Some("No run to show"),
        (0, _) => Some("No run finished"),
        _ => None,
    }
}

/// With the tallest bar's height, and the range of costs to show.
fn bar_layers(bars: &Bars, tally: &Tally) -> (Vec<Layer>, f64, (f64, f64)) {
    let runs = tally.runs() as f64;
    let n_bars = bars.counts.len() as isize;
    let bar = |index, count: f64| [(bars.edge(index), 0.0), (bars.edge(index + 1), count / runs)];
    let filled = (0..).zip(&bars.counts).filter(|(_, n)| **n > 0.0).map(|(i, n)| bar(i, *n));
    let label =
        counted(tally.moments.count, if tally.unfinished > 0 { "finished run" } else { "run" });
    let mut layers = vec![Layer::new(label, Ink::Simulated, Shape::Bars(filled.collect()))];

    let spare = (9 - n_bars).max(0) / 3;
    let (mut first, mut last) = (-spare, n_bars + spare);
    let mut add_tail = |index, n: u64, direction, extreme| {
        let label = format!("{} {direction} to {}", percent(n as f64 / runs), rounded(extreme, 4));
        layers.push(Layer::new(
            label,
            Ink::Simulated,
            Shape::HollowBars(vec![bar(index, n as f64)]),
        ));
    };
    if bars.below > 0 {
        add_tail(-2, bars.below, "further down,", tally.moments.min);
        first = first.min(-2);
    }
    if bars.above > 0 {
        add_tail(n_bars + 1, bars.above, "further up,", tally.moments.max);
        last = last.max(n_bars + 2);
    }
    let tallest = bars.counts.iter().copied().fold(bars.below.max(bars.above) as f64, f64::max);
    (layers, tallest / runs, (bars.edge(first), bars.edge(last)))
}

fn sentences(tally: &Tally, bounds: Option<&PlotBounds>) -> Vec<String> {
    let moments = &tally.moments;
    let margin = margin(moments);
    let which = if tally.unfinished > 0 { "finished run" } else { "run" };
    let mut sentences = vec![match moments.mean() {
        None if tally.runs() == 0 => "There is no run to show.".into(),
        None if moments.count == 0 => {
            format!("No run finished within {}.", counted(tally.step_limit, "step"))
        }
        None => "The costs are too large to average.".into(),
        Some(mean) if is_constant(moments) => {
            format!("Every {which} costs {}.", rounded(mean, 10))
        }
        Some(mean) if margin == 0.0 => {
            format!("The mean cost of {} is {}.", counted(moments.count, which), rounded(mean, 4))
        }
        Some(mean) => format!(
            "The mean cost of {} is {} ± {}, with 95% confidence.",
            counted(moments.count, which),
            within(mean, margin),
            rounded(margin, 2),
        ),
    }];
    if tally.unfinished > 0 && moments.count > 0 {
        sentences.push(format!(
            "But {} of {} did not finish, so that may be far from the expected cost.",
            count(tally.unfinished),
            count(tally.runs()),
        ));
    }
    let Some(PlotBounds { at, .. }) = bounds else { return sentences };
    let [lower, upper] = [at.lower, at.upper].map(|bound| bound.map(|value| rounded(value, 6)));
    let proved = match (lower, upper) {
        _ if !at.applies => return [sentences, vec![NOT_APPLICABLE.into()]].concat(),
        (None, None) => return sentences,
        (Some(lower), Some(upper)) if lower == upper => format!("exactly {upper}"),
        (Some(lower), Some(upper)) => format!("between {lower} and {upper}"),
        (None, Some(upper)) => format!("at most {upper}"),
        (Some(lower), None) => format!("at least {lower}"),
    };
    let is_beyond = at.upper.is_some_and(|upper| !is_noise(upper, moments.max));
    let caution = if is_beyond && moments.count > 0 { "; single runs may cost more" } else { "" };
    sentences.push(format!("The expected cost is proved to be {proved}{caution}."));
    sentences
}
