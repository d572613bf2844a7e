//! Expected cost against one input: the bounds as curves, and simulated means between them.

use serde::{Deserialize, Serialize};

use super::axis::{Axis, Scale};
use super::figure::{Figure, Ink, Layer, Point, Shape, hull};
use super::proved::{BoundsAt, Miss, NOT_APPLICABLE, SweepPlan, SweepPoint};
use super::sample::failure;
use super::solved::{SolvedMarks, SolvedPoint};
use super::wording::Wording;
use crate::simulate::Summary;
use crate::simulate::adversary::Play;
use crate::simulate::caution::Caution;
use crate::simulate::number::counted;

/// A formula of the user's own, at each point of a plan's curve.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct OwnCurve {
    pub formula: String,
    pub points: Vec<(f64, Option<f64>)>,
}

/// The simulated points, by what became of each.
#[derive(Default)]
struct Outcomes {
    whole: Vec<Point>,
    /// Where some runs did not finish.
    partial: Vec<Point>,
    /// Each at its value of the input.
    intervals: Vec<(f64, (f64, f64))>,
    cautions: Vec<Caution>,
    misses: Vec<Miss>,
    failures: Vec<String>,
    n_endless: u64,
}

pub fn figure(
    plan: &SweepPlan,
    summaries: &[Option<Summary>],
    solved: &[Option<SolvedPoint>],
    own: Option<&OwnCurve>,
    wording: &Wording,
) -> Figure {
    let input = &plan.input;
    let xs = plan.points.iter().map(|point| point.x).chain(plan.curve.iter().map(|(x, _)| *x));
    let scale = if plan.is_whole { Scale::Whole } else { Scale::Linear };
    let x = Axis::new(input, hull(xs).unwrap_or((0.0, 1.0)), scale).padded();

    let mut outcomes = Outcomes::default();
    for (point, summary) in plan.points.iter().zip(summaries) {
        summary.iter().for_each(|summary| outcomes.add(plan, point, summary));
    }
    let proved = plan.curve.iter().flat_map(|(_, at)| [at.lower, at.upper]).flatten();
    let means = outcomes.whole.iter().chain(&outcomes.partial).map(|(_, mean)| *mean);
    let ends = outcomes.intervals.iter().flat_map(|(_, (low, high))| [*low, *high]);
    let solved = SolvedMarks::new(plan, solved);
    let own_heights = own.iter().flat_map(|it| &it.points).filter_map(|(_, y)| *y);
    let heights = hull(proved.chain(means).chain(ends).chain(solved.heights()).chain(own_heights));

    let mut layers = bound_layers(plan, wording);
    let with = if outcomes.intervals.is_empty() { "" } else { ", and each bar a 95% interval" };
    let mark = if solved.heights().next().is_some() { "dot" } else { "mark" };
    let mut sentences = vec![
        format!(
            "Each {mark} is the mean {} of the runs at one value of {input}{with}.",
            wording.noun
        ),
        proved_sentence(plan, &layers, &wording.the_mean),
    ];
    sentences.extend(solved.sentences(input));
    sentences.extend(outcomes.sentences(input));
    let notice = match (outcomes.failures.len(), outcomes.n_endless) {
        (0, 0) => "No runs yet",
        (0, _) => "No run finished",
        _ => "The runs failed",
    };
    if let Some(OwnCurve { formula, points }) = own {
        sentences.push(format!("Your own curve, {formula}, is only drawn, and not proved."));
        layers.extend(pieces(points.iter().copied(), formula, Ink::Mean));
    }
    layers.extend(solved.layers());
    layers.extend(outcomes.layers((x.high - x.low) / 90.0, wording));
    let play = summaries.iter().flatten().filter_map(|summary| summary.play).reduce(Play::and);
    layers.extend(play.map(|play| Layer::remark(play.remark())));
    let (initial, rest) = wording.mean.split_at(1);
    Figure {
        title: format!("{}{rest} against {input}", initial.to_ascii_uppercase()),
        x,
        y: Axis::new(&wording.mean, heights.unwrap_or((0.0, 1.0)), Scale::Linear).padded(),
        layers,
        notice: heights.is_none().then_some(notice),
        sentences,
    }
}

impl Outcomes {
    fn add(&mut self, plan: &SweepPlan, point: &SweepPoint, summary: &Summary) {
        if let Some(error) = &summary.error {
            let value = point.inputs.get(plan.input_index).cloned().unwrap_or_default();
            return self.failures.push(format!("At {} = {value}: {}", plan.input, failure(error)));
        }
        let Some(mean) = summary.mean else { return self.n_endless += 1 };
        let (low, high) = summary.interval.unwrap_or((mean, mean));
        match Caution::gravest(&summary.cautions, point.proved.has_finite_variance) {
            Some(caution) => self.cautions.push(caution),
            None if low < high => self.intervals.push((point.x, (low, high))),
            None => {}
        }
        if summary.unfinished > 0 {
            return self.partial.push((point.x, mean));
        }
        self.whole.push((point.x, mean));
        self.misses.extend(point.proved.miss(mean, high - mean).filter(|_| summary.runs > 1));
    }

    fn sentences(&self, input: &str) -> Vec<String> {
        let at = |n: usize| format!("At {} of {input}", counted(n as u64, "value"));
        let mut sentences = Vec::new();
        if let Some(miss) = self.misses.iter().max() {
            let at = at(self.misses.len());
            sentences.push(format!("{at}, the simulation misses the bounds. {}", miss.causes()));
        }
        if let Some(first) = self.cautions.first() {
            let at = at(self.cautions.len());
            let is_shared = self.cautions.iter().all(|caution| caution == first);
            let cause =
                if is_shared { first.cause() } else { "a few runs make much of the variance" };
            sentences.push(format!("{at}, no interval is drawn: {cause}."));
        }
        if !self.partial.is_empty() {
            sentences.push("At a cross some runs did not finish, so that mean may mislead.".into());
        }
        if !self.failures.is_empty() {
            sentences.push(format!("{}, a run failed with an error.", at(self.failures.len())));
        }
        if self.n_endless > 0 {
            sentences.push(format!("{}, no run finished.", at(self.n_endless as usize)));
        }
        sentences
    }

    /// `cap` is half the width of an error bar's ends.
    fn layers(self, cap: f64, wording: &Wording) -> Vec<Layer> {
        let error_bar = |&(x, (low, high)): &(f64, (f64, f64))| {
            let end = |y| vec![(x - cap, y), (x + cap, y)];
            [vec![(x, low), (x, high)], end(low), end(high)]
        };
        let error_bars = Shape::Lines(self.intervals.iter().flat_map(error_bar).collect());
        let mut layers = vec![Layer::new("", Ink::Simulated, error_bars)];
        if !self.whole.is_empty() {
            let with = if self.intervals.is_empty() { "" } else { ", 95% interval" };
            let label = format!("simulated mean{with}");
            layers.push(Layer::new(label, Ink::Simulated, Shape::Dots(self.whole)));
        }
        if !self.partial.is_empty() {
            let label = match wording.is_query {
                true => "mean with unfinished runs as 0",
                false => "mean of finished runs only",
            };
            layers.push(Layer::new(label, Ink::Simulated, Shape::Crosses(self.partial)));
        }
        layers.extend(self.failures.into_iter().next().map(Layer::headline));
        layers
    }
}

fn is_exact(plan: &SweepPlan) -> bool {
    plan.curve.iter().all(|(_, at)| at.is_exact || !at.applies)
}

fn proved_sentence(plan: &SweepPlan, layers: &[Layer], the_mean: &str) -> String {
    if !plan.curve.iter().any(|(_, at)| at.applies) {
        return NOT_APPLICABLE.into();
    }
    let has_curve = layers.iter().any(|layer| matches!(layer.shape, Shape::Lines(_)));
    let [upper, lower, both] = match has_curve {
        true => ["dashed curve", "dotted curve", "dotted and the dashed curve"],
        false => ["rings"; 3],
    };
    let has = |ink| layers.iter().any(|layer| layer.ink == ink);
    match (has(Ink::Lower), has(Ink::Upper)) {
        (false, false) => "No bound is proved as a formula, so none is drawn.".into(),
        _ if is_exact(plan) => format!("{the_mean} is proved to lie exactly on the {upper}."),
        (true, true) => format!("{the_mean} is proved to lie between the {both}."),
        (false, true) => format!("{the_mean} is proved never to be above the {upper}."),
        (true, false) => format!("{the_mean} is proved never to be below the {lower}."),
    }
}

fn bound_layers(plan: &SweepPlan, wording: &Wording) -> Vec<Layer> {
    if is_exact(plan) {
        return curve_layers(plan, &format!("exact {}", wording.mean), Ink::Upper, |at| at.upper);
    }
    let mut layers = curve_layers(plan, "upper bound", Ink::Upper, |at| at.upper);
    layers.extend(curve_layers(plan, "lower bound", Ink::Lower, |at| at.lower));
    layers
}

fn curve_layers(
    plan: &SweepPlan,
    label: &str,
    ink: Ink,
    bound: fn(&BoundsAt) -> Option<f64>,
) -> Vec<Layer> {
    pieces(plan.curve.iter().map(|(x, at)| (*x, bound(at))), label, ink)
}

/// A curve breaks where it has no value. A value that stands alone gets a ring.
fn pieces(
    values: impl Iterator<Item = (f64, Option<f64>)>,
    mut label: &str,
    ink: Ink,
) -> Vec<Layer> {
    let points: Vec<Option<Point>> = values.map(|(x, y)| Some((x, y?))).collect();
    let pieces = points.split(Option::is_none);
    let (lines, lone): (Vec<Vec<Point>>, _) = pieces
        .map(|piece| piece.iter().flatten().copied().collect::<Vec<_>>())
        .partition(|piece| piece.len() > 1);
    let (rings, mut layers) = (lone.concat(), Vec::new());
    if !lines.is_empty() {
        layers.push(Layer::new(std::mem::take(&mut label), ink, Shape::Lines(lines)));
    }
    if !rings.is_empty() {
        layers.push(Layer::new(label, ink, Shape::Rings(rings)));
    }
    layers
}
