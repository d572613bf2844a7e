//! Expected cost against one input: the bounds as curves, and simulated means between them.

use super::axis::{Axis, Scale};
use super::figure::{Figure, Ink, Layer, Point, Shape, hull};
use super::proved::{NOT_APPLICABLE, SweepPlan};
use crate::simulate::Summary;
use crate::simulate::number::counted;

pub fn figure(plan: &SweepPlan, summaries: &[Option<Summary>]) -> Figure {
    let xs = plan.points.iter().filter_map(|inputs| inputs.get(plan.input_index).copied());
    let all_xs = xs.clone().chain(plan.curve.iter().map(|(x, _)| *x));
    let scale = if plan.is_whole { Scale::Whole } else { Scale::Linear };
    let x = Axis::new(&plan.input, hull(all_xs).unwrap_or((0.0, 1.0)), scale).padded();

    let mut layers = bound_layers(plan);
    let mut heights: Vec<f64> =
        plan.curve.iter().flat_map(|(_, at)| at.marks().into_iter().map(|mark| mark.2)).collect();

    let (mut whole, mut partial, mut error_bars) = (Vec::new(), Vec::new(), Vec::new());
    let (mut n_failed, mut n_endless) = (0, 0);
    let cap = (x.high - x.low) / 90.0;
    for (at, summary) in xs.zip(summaries).filter_map(|(at, s)| Some((at, s.as_ref()?))) {
        match summary.mean {
            _ if summary.error.is_some() => n_failed += 1,
            None => n_endless += 1,
            Some(mean) => {
                if summary.unfinished > 0 { &mut partial } else { &mut whole }.push((at, mean));
                let (low, high) = summary.interval.unwrap_or((mean, mean));
                heights.extend([low, high]);
                if low < high {
                    error_bars.push(vec![(at, low), (at, high)]);
                    error_bars.extend([low, high].map(|y| vec![(at - cap, y), (at + cap, y)]));
                }
            }
        }
    }

    let input = &plan.input;
    let mut sentences = vec![format!(
        "Each mark is the mean cost of the runs at one value of {input}, with its 95% interval."
    )];
    sentences.push(match layers.as_slice() {
        _ if !plan.curve.iter().any(|(_, at)| at.applies) => NOT_APPLICABLE.into(),
        [] => "No bound is proved, so there is no curve.".into(),
        [_, _] => "The expected cost is proved to lie between the two curves.".into(),
        [only] if only.label.starts_with("exact") => {
            "The curve is the expected cost itself, proved from both sides.".into()
        }
        [only] if only.ink == Ink::Upper => {
            "The expected cost is proved never to be above the curve.".into()
        }
        _ => "The expected cost is proved never to be below the curve.".into(),
    });
    if !partial.is_empty() {
        sentences.push("At a cross some runs did not finish, so that mean may mislead.".into());
    }
    for (n, what) in [(n_failed, "a run failed with an error"), (n_endless, "no run finished")] {
        if n > 0 {
            sentences.push(format!("At {} of {input}, {what}.", counted(n, "value")));
        }
    }

    let is_empty = layers.is_empty() && whole.is_empty() && partial.is_empty();
    layers.push(Layer::new("", Ink::Simulated, Shape::Lines(error_bars)));
    if !whole.is_empty() {
        layers.push(Layer::new("simulated mean, 95% interval", Ink::Simulated, Shape::Dots(whole)));
    }
    if !partial.is_empty() {
        layers.push(Layer::new(
            "mean of finished runs only",
            Ink::Simulated,
            Shape::Crosses(partial),
        ));
    }
    Figure {
        title: format!("Expected cost against {input}"),
        x,
        y: Axis::new("expected cost", hull(heights).unwrap_or((0.0, 1.0)), Scale::Linear).padded(),
        layers,
        notice: is_empty.then_some(match (n_failed, n_endless) {
            (0, 0) => "No runs yet",
            (0, _) => "No run finished",
            _ => "The runs failed",
        }),
        sentences,
    }
}

fn bound_layers(plan: &SweepPlan) -> Vec<Layer> {
    // A curve breaks where the assumptions do not hold.
    let curve = |ink| -> Vec<Vec<Point>> {
        let points: Vec<Option<Point>> = (plan.curve.iter())
            .map(|(x, at)| Some((*x, if ink == Ink::Upper { at.upper? } else { at.lower? })))
            .collect();
        let pieces = points.split(Option::is_none).filter(|piece| !piece.is_empty());
        pieces.map(|piece| piece.iter().flatten().copied().collect()).collect()
    };
    let (upper, lower) = (curve(Ink::Upper), curve(Ink::Lower));
    let curves = match upper == lower {
        true => vec![("exact expected cost", Ink::Upper, upper)],
        false => vec![("upper bound", Ink::Upper, upper), ("lower bound", Ink::Lower, lower)],
    };
    (curves.into_iter().filter(|(.., pieces)| !pieces.is_empty()))
        .map(|(label, ink, pieces)| Layer::new(label, ink, Shape::Lines(pieces)))
        .collect()
}
