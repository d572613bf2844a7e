//! Sample paths of the cost so far plus the potential: the martingale behind a proof.

use serde::{Deserialize, Serialize};

use super::axis::{Axis, Scale};
use super::figure::{Figure, Ink, Layer, Point, Shape, hull};
use super::sample::failure;
use super::wording::Wording;
use crate::program::Side;
use crate::simulate::number::{count, counted, is_noise, marked};
use crate::simulate::paths::Trajectories;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SamplePaths {
    pub trajectories: Trajectories,
    /// Of the potential that was added; none if the paths show the cost alone.
    pub side: Option<Side>,
    pub from_claims: bool,
    /// What the paths show in place of the cost.
    pub formula: Option<String>,
}

pub fn figure(paths: &SamplePaths, wording: &Wording) -> Figure {
    let runs = &paths.trajectories;
    let end = runs.times.last().copied().unwrap_or(1.0);
    let curve = |margins: f64| {
        runs.times.iter().zip(&runs.mean).map(move |(t, (mean, by))| (*t, mean + margins * by))
    };
    let lines: Vec<Vec<Point>> = runs.shown.iter().map(|run| run.points.clone()).collect();
    let ends: Vec<Point> = runs
        .shown
        .iter()
        .filter_map(|run| run.points.last().filter(|_| run.finished))
        .copied()
        .collect();
    let margins = if runs.caution.is_some() { 0.0 } else { 1.0 };
    let band: Vec<Point> = curve(margins).chain(curve(-margins).rev()).collect();
    let heights = hull(lines.iter().flatten().chain(&band).map(|(_, y)| *y));

    let mut layers = Vec::new();
    if let Some((start, _)) = runs.mean.first() {
        layers.push(Layer::new("one run", Ink::OneRun, Shape::Lines(lines)));
        if !ends.is_empty() {
            layers.push(Layer::new(
                format!(
                    "its final {}",
                    if paths.formula.is_some() { "value" } else { wording.noun }
                ),
                Ink::OneRun,
                Shape::Dots(ends),
            ));
        }
        let label = format!("mean of {}", counted(runs.runs.into(), "run"));
        layers.push(Layer::line(label, Ink::Mean, curve(0.0).collect()));
        if runs.caution.is_none() {
            layers.push(Layer::new("95% interval", Ink::Mean, Shape::Band(band)));
        }
        if let Some(side) = paths.side {
            let ink = if side == Side::Upper { Ink::Upper } else { Ink::Lower };
            let whose = if paths.from_claims { "claimed " } else { "" };
            let label = format!("{whose}potential at the start, {}", marked(*start, 6));
            layers.push(Layer::line(label, ink, vec![(0.0, *start), (end, *start)]));
        }
    }
    layers.extend(runs.play.map(|play| Layer::remark(play.remark())));
    layers.extend(runs.error.as_ref().map(failure).map(Layer::headline));
    let quantity = match (wording.is_query, paths.side) {
        (false, Some(_)) => "cost + potential",
        (false, None) => "cost so far",
        (true, Some(_)) => "potential",
        (true, None) => "value at the end",
    };
    let quantity = paths.formula.as_deref().unwrap_or(quantity);
    Figure {
        title: format!("Sample paths of {quantity}"),
        x: Axis::new("loop rounds and calls", (0.0, end * 1.02), Scale::Whole),
        y: Axis::new(quantity, heights.unwrap_or((0.0, 1.0)), Scale::Linear).padded(),
        layers,
        notice: runs.mean.is_empty().then_some("No run to show"),
        sentences: sentences(paths, wording),
    }
}

fn sentences(paths: &SamplePaths, wording: &Wording) -> Vec<String> {
    let runs = &paths.trajectories;
    let mut sentences = Vec::new();
    if let Some((start, _)) = runs.mean.first() {
        let line = match (wording.is_query, paths.side) {
            (false, Some(_)) => "one run's cost so far plus its potential",
            (false, None) => "one run's cost so far. There is no potential to add at these inputs",
            (true, Some(_)) => "one run's potential, and ends at the query's value",
            (true, None) => {
                "0 until its run ends, and then the query's value. There is no potential to show \
                 at these inputs"
            }
        };
        sentences.push(match &paths.formula {
 Some(formula) => format!("Each thin line is {formula} along one run, which keeps its last value once it has ended."),
 None => format!("Each thin line is {line}."),
 });
        if let Some(side) = paths.side {
            sentences.extend(martingale_sentences(runs, *start, side, wording));
        }
    }
    sentences.extend(runs.caution.map(|why| format!("No interval is drawn: {}.", why.cause())));
    sentences.extend(runs.error.as_ref().map(failure));
    if runs.left_out > 0 {
        sentences.push(format!(
            "Left out for a run-time error or a value that cannot be computed: {}.",
            counted(runs.left_out.into(), "run")
        ));
    }
    sentences
}

fn martingale_sentences(
    runs: &Trajectories,
    start: f64,
    side: Side,
    wording: &Wording,
) -> Vec<String> {
    let (sign, kind, crossing, further) = match side {
        Side::Upper => (1.0, "an upper", "rises above", "at least"),
        Side::Lower => (-1.0, "a lower", "falls below", "at most"),
    };
    let is_past = |value: f64| !is_noise(sign * start, sign * value);
    let mut sentences = vec![format!(
        "If the rules hold for {kind} potential, the expectation never {crossing} its start, {}; \
         the thick line estimates it.",
        marked(start, 6)
    )];
    let Some((least, _, greatest)) = runs.finished_costs else { return sentences };
    let nearest = if side == Side::Upper { least } else { greatest };
    if is_past(nearest) {
        let balance = match runs.finished < runs.runs {
            true if wording.is_query => "Only the runs still going can balance that.",
            true => {
                "Only the runs still going can balance that, which is why a bound needs a stopping theorem."
            }
            false => {
                "All of them finished, so a rule fails, or rare runs that were not seen balance that."
            }
        };
        let cost = marked(nearest, 6);
        let cost = if is_noise(least, greatest) { cost } else { format!("{further} {cost}") };
        let finished = format!("{} of {}", count(runs.finished.into()), count(runs.runs.into()));
        let verb = wording.verb;
        sentences.push(format!("Yet each run that finished ({finished}) {verb} {cost}. {balance}"));
    }
    sentences
}
