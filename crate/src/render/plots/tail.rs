//! P(cost ≥ a) on a log scale, simulated against proved.

use libm::log10;

use super::axis::{Axis, Scale};
use super::computed::ComputedDistribution;
use super::figure::{Figure, Ink, Layer, Point, Shape, hull};
use super::proved::{NOT_APPLICABLE, PlotBounds};
use super::sample::Sample;
use super::wording::Wording;
use crate::simulate::histogram::{Bin, quantile};
use crate::simulate::number::is_noise;

pub fn figure(
    sample: Sample,
    bounds: Option<&PlotBounds>,
    computed: Option<&ComputedDistribution>,
) -> Figure {
    let tally = sample.tally;
    let bins = tally.histogram.bins();
    let proved = bounds.map_or(&[][..], |bounds| &bounds.tail);
    let floor = -log10(tally.moments.count.max(100) as f64) - 0.3;

    // A tail that spans orders of magnitude gets a log scale for the cost too.
    let least_positive = bins.iter().map(|bin| bin.value).find(|value| *value > 0.0);
    let log_from = least_positive.filter(|least| {
        bins[0].value >= 0.0 && tally.moments.max > 300.0 * quantile(&bins, 0.5).max(*least)
    });
    let log_from = log_from.map(|least| least.max(quantile(&bins, 0.02)));
    let place = |cost: f64| log_from.map_or(cost, |least| log10(cost.max(least)));

    let proved: Vec<Point> =
        proved.iter().map(|(a, p)| (place(*a), log10(*p).max(-400.0))).collect();
    let ends = bins.first().into_iter().chain(bins.last()).map(|bin| place(bin.value));
    // Without a spread of costs to go by, show the proved curve down to a tenth.
    let is_flat = is_noise(tally.moments.min, tally.moments.max);
    let proved_part = proved.iter().take_while(|(_, p)| *p >= -1.0).map(|(a, _)| *a);
    let range = hull(ends.chain(proved_part.take(if is_flat { usize::MAX } else { 1 })));
    let (low, high) = range.unwrap_or((0.0, 1.0));
    let x = match log_from {
        Some(_) => Axis::new("a (log scale)", (low, high), Scale::Log),
        None if is_flat && high - low < 0.01 * high.abs() => {
            Axis::new("a", (high, high), Scale::Linear)
        }
        None => Axis::new("a", (low, high), Scale::Linear),
    }
    .padded();

    let (which, Wording { value, verb, .. }) = (sample.noun(), sample.wording);
    let event = format!("P({value} ≥ a)");
    let mut layers = Vec::new();
    let mut sentences = Vec::from_iter(sample.failure());
    if let Some(notice) = sample.notice() {
        sentences.push(format!("{notice}, so there is no simulated tail."));
    } else {
        let steps = staircase(&survival(&bins, tally.moments.count), &x, floor, &place);
        layers.push(Layer::line(sample.counted(), Ink::Simulated, steps));
        let line = if computed.is_some() { "thick" } else { "solid" };
        sentences.push(format!("The {line} line is the share of {which}s that {verb} at least a."));
        if let Some(computed) = computed {
            let [least, most] = [false, true].map(|is_left_above| {
                staircase(&computed.survival(is_left_above), &x, floor, &place)
            });
            if !computed.is_whole() {
                let mut band = least.clone();
                band.extend([(x.high, floor)].into_iter().chain(most.into_iter().rev()));
                layers.push(Layer::new("", Ink::Computed, Shape::Band(band)));
            }
            layers.push(Layer::line(computed.label(), Ink::Computed, least));
            let is_given_end = computed.endless > 0.0 && !sample.wording.is_query;
            let given = if is_given_end { ", given that a run ends" } else { "" };
            sentences.push(format!("The thin line is the chance of that{given}."));
            sentences.extend(computed.sentences(sample, "and may raise it within the band"));
        }
    }
    match bounds {
        None => {}
        Some(bounds) if !bounds.at.applies => sentences.push(NOT_APPLICABLE.into()),
        Some(bounds) if bounds.tail.is_empty() => {
            sentences.push("No bound on this tail is proved.".into());
        }
        Some(bounds) => {
            let by = bounds.inequalities.join(", ");
            let curve = clip(&proved, x.high, floor);
            layers.push(Layer::line(format!("proved bound ({by})"), Ink::Upper, curve));
            sentences.push(
                "The true probability is proved never to be above the dashed line. That uses \
                 only a few moments, so a wide gap is usual."
                    .into(),
            );
        }
    }
    layers.extend(sample.remarks());
    Figure {
        title: format!("The tail {event}"),
        x,
        y: Axis::new(&event, (floor, -0.03 * floor), Scale::Log),
        layers,
        notice: sample.notice(),
        sentences,
    }
}

/// Each cost with the share of the runs that cost more. It starts below all costs.
fn survival(bins: &[Bin], runs: u64) -> Vec<Point> {
    let mut left = runs;
    let steps = bins.iter().map(|bin| {
        left = left.saturating_sub(bin.count);
        (bin.value, left as f64 / runs as f64)
    });
    [(f64::NEG_INFINITY, 1.0)].into_iter().chain(steps).collect()
}

/// A survival function within the plot, without the steps that are too small to see.
fn staircase(steps: &[Point], x: &Axis, floor: f64, place: &dyn Fn(f64) -> f64) -> Vec<Point> {
    let height = |share: f64| log10(share).max(floor);
    let n_before = steps.partition_point(|(cost, _)| place(*cost) < x.low).max(1);
    let (mut level, mut last_step) = (height(steps[n_before - 1].1), f64::NEG_INFINITY);
    let mut points = vec![(x.low, level)];
    for &(cost, share) in &steps[n_before..] {
        let (at, next) = (place(cost), height(share));
        if at > x.high || level == floor {
            break;
        }
        let is_seen = at - last_step > (x.high - x.low) / 500.0 || level - next > -floor / 300.0;
        if is_seen || next == floor {
            points.extend([(at, level), (at, next)]);
            (level, last_step) = (next, at);
        }
    }
    points.extend((level > floor).then_some((x.high, level)));
    points
}

/// Ends a falling curve where it leaves the plot.
fn clip(curve: &[Point], right: f64, floor: f64) -> Vec<Point> {
    let n_inside = curve.iter().take_while(|(x, y)| *x <= right && *y >= floor).count();
    let mut inside = curve[..n_inside].to_vec();
    if let (Some(&(x0, y0)), Some(&(x1, y1))) = (inside.last(), curve.get(n_inside)) {
        let to_right = if x1 > right { (right - x0) / (x1 - x0) } else { 1.0 };
        let to_floor = if y1 < floor { (y0 - floor) / (y0 - y1) } else { 1.0 };
        let share = to_right.min(to_floor);
        inside.push((x0 + share * (x1 - x0), y0 + share * (y1 - y0)));
    }
    inside
}
