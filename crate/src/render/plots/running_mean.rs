//! The running mean of a quantity whose expectation is proved infinite.

use super::axis::{Axis, Scale};
use super::figure::{Figure, Ink, Layer, Point, Shape, hull};
use super::wording::Wording;
use crate::simulate::number::counted;
use crate::simulate::running_mean::RunningMeans;

pub fn figure(RunningMeans { series, cut_short }: &RunningMeans, wording: &Wording) -> Figure {
    // One dear run can lift a mean a thousandfold, and would flatten the rest.
    let logarithms =
        |(n, mean): &Point| (*mean > 0.0).then(|| (libm::log10(*n), libm::log10(*mean)));
    let mut lines: Vec<Vec<Point>> =
        series.iter().map(|points| points.iter().filter_map(logarithms).collect()).collect();
    let all = || lines.iter().flatten();
    let (_, right) = hull(all().map(|(x, _)| *x)).unwrap_or_default();
    let heights = hull(all().map(|(_, y)| *y));
    let (low, high) = heights.unwrap_or_default();

    let mut layers = Vec::new();
    if heights.is_some() {
        let first = lines.remove(0);
        layers.push(Layer::new("other series of runs", Ink::OneRun, Shape::Lines(lines)));
        layers.push(Layer::line("mean of the first n runs", Ink::Mean, first));
    }
    let mut sentences = vec![format!(
        "{} is proved infinite, so the sample mean estimates nothing. It cannot settle: \
         as runs are added, it grows past every number.",
        wording.the_mean
    )];
    if *cut_short > 0 {
        let stopped = counted((*cut_short).into(), "run");
        let fate = if wording.is_query { "as 0" } else { "with the cost so far" };
        sentences.push(format!("Stopped at a limit, and counted {fate}: {stopped}."));
    }
    Figure {
        title: format!("Running mean of the {}", wording.noun),
        x: Axis::new("runs, n", (0.0, right.max(1.0)), Scale::Log),
        y: Axis::new(
            format!("mean {}", wording.noun),
            (low.floor(), high.floor() + 1.0),
            Scale::Log,
        ),
        layers,
        notice: heights.is_none().then_some("No run to show"),
        sentences,
    }
}
