//! The histogram of costs or of a query's values, with the mean and the bounds.

use super::axis::{Axis, Scale};
use super::bars::{Bars, Overflow};
use super::computed::ComputedDistribution;
use super::figure::{Figure, Ink, Layer, Shape, hull, percent};
use super::proved::{BoundsAt, NOT_APPLICABLE, PlotBounds};
use super::sample::Sample;
use super::solved::SolvedMean;
use super::wording::Wording;
use crate::algebra::Rational;
use crate::program::Side;
use crate::program::exact::Exact;
use crate::render::outward::WrittenEnclosure;
use crate::simulate::caution::Caution;
use crate::simulate::number::{count, is_noise, marked, rounded, within};

/// A mark that is more than so many widths of the bars away would squeeze them, and is left off.
const FARTHEST_MARK: f64 = 3.0;

/// The simulated mean, with what can be said of its error.
struct Estimate {
    mean: f64,
    /// Half the width of the 95% interval. Zero where there is none.
    margin: f64,
    caution: Option<Caution>,
}

impl Estimate {
    fn new(sample: Sample, bounds: Option<&PlotBounds>) -> Option<Estimate> {
        let moments = &sample.tally.moments;
        let has_finite_variance = bounds.is_some_and(|bounds| bounds.at.has_finite_variance);
        Some(Estimate {
            mean: moments.mean()?,
            margin: moments.margin().filter(|_| !moments.is_constant()).unwrap_or(0.0),
            caution: Caution::gravest(&Caution::all(sample.tally), has_finite_variance),
        })
    }

    fn mean_text(&self) -> String {
        if self.margin > 0.0 { within(self.mean, self.margin) } else { marked(self.mean, 10) }
    }
}

pub fn figure(
    sample: Sample,
    bounds: Option<&PlotBounds>,
    computed: Option<&ComputedDistribution>,
    solved: Option<&SolvedMean>,
) -> Figure {
    let computed = computed.filter(|_| sample.notice().is_none());
    let estimate = Estimate::new(sample, bounds);
    let mut marks = Vec::new();
    if let Some(estimate) = &estimate {
        let name = if sample.tally.left_out() > 0 { "mean of finished runs" } else { "mean" };
        marks.push((format!("{name} {}", estimate.mean_text()), Ink::Mean, estimate.mean));
    }
    marks.extend(bounds.into_iter().flat_map(|bounds| bounds.marks(sample.wording)));

    let (mut layers, x, top) =
        bars_and_axis(sample, marks.iter().map(|mark| mark.2).collect(), computed);
    let (from, to) = x.unbroken;
    for (label, ink, value) in marks {
        if !(from..=to).contains(&value) {
            let side = if value < from { "left" } else { "right" };
            layers.push(Layer::remark(format!("{label} (too far {side} to draw)")));
            continue;
        }
        layers.push(Layer::line(label, ink, vec![(value, 0.0), (value, top)]));
        if let Some(Estimate { margin, caution: None, .. }) = estimate
            && ink == Ink::Mean
            && margin > 0.0
            && sample.error.is_none()
        {
            let (low, high) = ((value - margin).max(from), (value + margin).min(to));
            let band = Shape::Band(vec![(low, 0.0), (high, 0.0), (high, top), (low, top)]);
            layers.push(Layer::new(format!("95% interval ± {}", rounded(margin, 2)), ink, band));
        }
    }
    layers.extend(sample.remarks());

    let mut sentences = sample_sentences(sample, estimate.as_ref());
    let proved = tightest(bounds, solved);
    sentences.extend(proved.as_ref().map(|(words, at)| proved_sentence(sample, words, at)));
    sentences.extend(
        bounds.filter(|it| !it.at.applies && solved.is_none()).map(|_| NOT_APPLICABLE.into()),
    );
    if let (Some(Estimate { mean, margin, .. }), Some((_, at))) = (estimate, proved)
        && sample.tally.unfinished == 0
        && sample.tally.moments.count > 1
        && sample.error.is_none()
        && let Some(miss) = at.miss(mean, margin)
    {
        let missed = if margin > 0.0 { "The simulated interval" } else { "The simulated mean" };
        sentences.push(format!("{missed} misses that. {}", miss.causes()));
    }
    if let Some(computed) = computed {
        let extent = if x.breaks.is_empty() { "" } else { ", where the axis is unbroken" };
        sentences.push(format!("The outline is the chance of each bar{extent}."));
        sentences.extend(computed.sentences(sample, "and is not drawn"));
    }
    Figure {
        title: format!("Histogram of simulated {}s", sample.wording.noun),
        x,
        y: Axis::new("share of runs", (0.0, top), Scale::Percent),
        layers,
        notice: sample.notice(),
        sentences,
    }
}

/// With the height of the plot. The axis holds the marks that are near the bars, and is broken
/// before the runs that are far from them.
fn bars_and_axis(
    sample: Sample,
    marks: Vec<f64>,
    computed: Option<&ComputedDistribution>,
) -> (Vec<Layer>, Axis, f64) {
    let axis = |range: Option<_>| {
        Axis::new(&sample.wording.value, range.unwrap_or((0.0, 1.0)), Scale::Linear)
    };
    let (tally, bins) = (sample.tally, sample.tally.histogram.bins());
    if bins.is_empty() {
        return (Vec::new(), axis(hull(marks)).padded(), 1.0);
    }
    let (low, high) = Bars::new(&bins, None).extent();
    let is_one_bar = is_noise(tally.moments.min, tally.moments.max);
    let is_near = |mark: &f64| (low - mark).max(mark - high) <= FARTHEST_MARK * (high - low);
    let near: Vec<f64> = marks.into_iter().filter(|mark| is_one_bar || is_near(mark)).collect();
    // Wherever the axis is unbroken, every run must be drawn.
    let bars = Bars::new(&bins, hull(near.iter().copied()));
    let (low, high) = bars.extent();
    let mut x = axis(hull(near.into_iter().chain([low, high])));

    let runs = tally.runs() as f64;
    let bar = |index, count: f64| [(bars.edge(index), 0.0), (bars.edge(index + 1), count / runs)];
    let filled = (0..).zip(&bars.counts).filter(|(_, n)| **n > 0.0).map(|(i, n)| bar(i, *n));
    let mut layers =
        vec![Layer::new(sample.counted(), Ink::Simulated, Shape::Bars(filled.collect()))];
    let mut tallest = bars.counts.iter().copied().fold(0.0, f64::max);
    if let Some((outline, height)) = computed.map(|it| it.outline(&bars, x.unbroken)) {
        layers.push(outline);
        tallest = tallest.max(height * runs);
    }
    let half_width = bars.width.min((x.high - x.low) / 12.0) / 2.0;
    let ends = [
        (bars.below, Side::Lower, "down", tally.moments.min),
        (bars.above, Side::Upper, "up", tally.moments.max),
    ];
    for (overflow, side, direction, farthest) in ends {
        let Some(Overflow { runs: n_runs, nearest }) = overflow else { continue };
        let at = x.break_off(side, overflow_label(side, nearest, farthest));
        let share = n_runs as f64 / runs;
        let label = format!("{} further {direction}, to {}", percent(share), marked(farthest, 4));
        let bar = [(at - half_width, 0.0), (at + half_width, share)];
        layers.push(Layer::new(label, Ink::Simulated, Shape::HollowBars(vec![bar])));
        tallest = tallest.max(n_runs as f64);
    }
    (layers, x.padded(), 1.08 * tallest / runs)
}

/// It holds for every run beyond the break.
fn overflow_label(side: Side, nearest: f64, farthest: f64) -> String {
    let cost = Exact::meant_by(nearest).unwrap_or_default();
    match side {
        _ if nearest == farthest && cost.has_at_most(6) => cost.to_string(),
        Side::Upper => format!("≥ {}", cost.rounded(3, Rational::floor)),
        Side::Lower => format!("≤ {}", cost.rounded(3, Rational::ceil)),
    }
}

fn sample_sentences(sample: Sample, estimate: Option<&Estimate>) -> Vec<String> {
    let (tally, runs) = (sample.tally, sample.counted());
    let Wording { noun, verb, is_query, .. } = sample.wording;
    let mut sentences = Vec::from_iter(sample.failure());
    sentences.push(match estimate {
        None if tally.runs() == 0 => "There is no run to show.".into(),
        None if tally.moments.count == 0 => format!("No run finished {}.", tally.limits_met()),
        None => format!("The {noun}s are too large to average."),
        Some(estimate) => {
            let mean = estimate.mean_text();
            let plain = format!("The mean {noun} of {runs} is {mean}");
            match estimate.caution {
                _ if tally.moments.count == 1 => {
                    format!("The one {} {verb} {mean}.", sample.noun())
                }
                _ if tally.moments.is_constant() => format!("These {runs} each {verb} {mean}."),
                _ if estimate.margin == 0.0 || sample.error.is_some() => format!("{plain}."),
                Some(caution) => {
                    format!("{plain}. No confidence interval is drawn: {}.", caution.cause())
                }
                None => format!("{plain} ± {}, with 95% confidence.", rounded(estimate.margin, 2)),
            }
        }
    });
    if tally.unfinished > 0 && tally.moments.count > 0 {
        let consequence = match is_query {
            true => ". Each counts 0, which is right only if it would never end",
            false => ", so that may be far from the expected cost",
        };
        sentences.push(format!(
            "But {} of {} did not finish{consequence}.",
            count(tally.unfinished),
            count(tally.runs()),
        ));
    }
    sentences
}

/// What is proved of the mean, in words and in numbers. A solved value is never looser than the
/// bounds.
fn tightest(
    bounds: Option<&PlotBounds>,
    solved: Option<&SolvedMean>,
) -> Option<(String, BoundsAt)> {
    let is_known = bounds.is_some_and(|bounds| bounds.written.exactly.is_some());
    if let Some(solved) = solved.filter(|_| !is_known) {
        return Some((solved.in_words.clone(), solved.bounds()));
    }
    let bounds = bounds?;
    let WrittenEnclosure { lower, upper, exactly } = &bounds.written;
    let proved = match (exactly, lower, upper) {
        (Some(value), ..) => format!("exactly {value}"),
        (_, Some(lower), Some(upper)) => format!("between {lower} and {upper}"),
        (_, None, Some(upper)) => format!("at most {upper}"),
        (_, Some(lower), None) => format!("at least {lower}"),
        (_, None, None) => return None,
    };
    Some((proved, bounds.at))
}

fn proved_sentence(sample: Sample, proved: &str, at: &BoundsAt) -> String {
    let moments = &sample.tally.moments;
    let is_beyond = at.upper.is_some_and(|upper| !is_noise(upper, moments.max));
    let caution = match is_beyond && moments.count > 0 {
        true if sample.wording.is_query => "; single runs may give more",
        true => "; single runs may cost more",
        false => "",
    };
    format!("{} is proved to be {proved}{caution}.", sample.wording.the_mean)
}
