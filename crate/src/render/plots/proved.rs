//! Samples proved bounds into the plain numbers that plots are drawn from.

use serde::{Deserialize, Serialize};

use super::axis::round_step;
use super::figure::{Ink, hull};
use super::wording::Wording;
use crate::algebra::Rational;
use crate::program::exact::Exact;
use crate::program::{Program, Side};
use crate::render::outward::{self, ProvedValues, WrittenEnclosure};
use crate::simulate::number::{is_noise, marked, rounded};

pub const NOT_APPLICABLE: &str =
    "These inputs are outside the program's assumptions, so no bound applies.";

/// How many whole steps past a round value a sweep looks for one that the assumptions allow.
const MOST_SKIPPED: u32 = 12;

/// The bounds on the expected cost at one input.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct BoundsAt {
    /// The input satisfies the assumptions. If not, there are no bounds.
    pub applies: bool,
    pub upper: Option<f64>,
    pub lower: Option<f64>,
    /// The two bounds meet.
    pub is_exact: bool,
    pub has_finite_variance: bool,
}

/// How far a simulated interval lies from the proved bounds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Miss {
    /// By less than its margin, as chance may have it.
    Near,
    Far,
}

impl BoundsAt {
    fn new(values: &ProvedValues) -> BoundsAt {
        let [lower, upper] = values.mean.doubles().map(|end| end.filter(|end| end.is_finite()));
        BoundsAt {
            applies: values.applies,
            upper,
            lower,
            is_exact: values.mean.is_point(),
            has_finite_variance: values.variance.upper.is_some(),
        }
    }

    pub(super) fn miss(&self, mean: f64, margin: f64) -> Option<Miss> {
        let misses = |margin: f64| {
            self.upper.is_some_and(|upper| !is_noise(upper, mean - margin))
                || self.lower.is_some_and(|lower| !is_noise(mean + margin, lower))
        };
        misses(margin).then(|| if misses(2.0 * margin) { Miss::Far } else { Miss::Near })
    }
}

impl Miss {
    pub fn causes(self) -> &'static str {
        match self {
            Miss::Near => {
                "Chance does that to about one interval in twenty; so may the simulator's rounding, \
                 or rare events that these runs did not meet."
            }
            Miss::Far => {
                "The likely cause is the simulator's rounding, or rare events that these runs did \
                 not meet."
            }
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PlotBounds {
    pub at: BoundsAt,
    pub written: WrittenEnclosure,
    /// Pairs of a and a bound on P(cost ≥ a), by rising a.
    pub tail: Vec<(f64, f64)>,
    /// The names of those that gave the tail.
    pub inequalities: Vec<String>,
}

impl PlotBounds {
    /// `tail_bound` gives a bound on P(cost ≥ a) and the name of its inequality.
    pub fn new(
        values: &ProvedValues,
        tail_bound: &dyn Fn(&Rational) -> Option<(Rational, String)>,
    ) -> PlotBounds {
        let (at, written) = (BoundsAt::new(values), values.mean.written());
        let mut bounds = PlotBounds { at, written, tail: Vec::new(), inequalities: Vec::new() };
        // The costs are not known yet, so the grid is geometric, and serves any scale.
        let base = at.upper.unwrap_or(0.0);
        let unit = if base == 0.0 { 1.0 } else { base.abs() };
        let mut last_without = base;
        for exponent in -180..=180 {
            let a = base + unit * libm::exp2(f64::from(exponent) / 6.0);
            let Some((probability, inequality)) =
                Rational::from_f64(a).and_then(|a| tail_bound(&a))
            else {
                last_without = a;
                continue;
            };
            let probability = outward::double(&probability, Side::Upper);
            if bounds.tail.is_empty() {
                bounds.tail.push((last_without, 1.0));
            }
            bounds.tail.push((a, probability));
            if probability < 0.99 && !bounds.inequalities.contains(&inequality) {
                bounds.inequalities.push(inequality);
            }
        }
        bounds
    }

    /// Each with its label.
    pub(super) fn marks(&self, wording: &Wording) -> Vec<(String, Ink, f64)> {
        let WrittenEnclosure { lower, upper, exactly } = self.written.clone();
        let exact = format!("exact {}", wording.mean);
        let marks = match self.at.is_exact {
            true => {
                let value = exactly.or_else(|| Some(marked(self.at.upper?, 6)));
                vec![(exact.as_str(), value, Ink::Upper, self.at.upper)]
            }
            false => vec![
                ("lower bound", lower, Ink::Lower, self.at.lower),
                ("upper bound", upper, Ink::Upper, self.at.upper),
            ],
        };
        (marks.into_iter())
            .filter_map(|(name, text, ink, at)| Some((format!("{name} {}", text?), ink, at?)))
            .collect()
    }
}

/// Where to simulate as one input varies, and the bounds along the way.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SweepPlan {
    pub input: String,
    pub input_index: usize,
    pub is_whole: bool,
    pub points: Vec<SweepPoint>,
    pub curve: Vec<(f64, BoundsAt)>,
}

/// One simulation.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SweepPoint {
    pub x: f64,
    /// The values of all inputs.
    pub inputs: Vec<Exact>,
    pub proved: BoundsAt,
}

impl SweepPlan {
    /// Varies an input around its present value, within the assumptions if they allow any.
    pub fn new(
        program: &Program,
        inputs: &[Exact],
        input_index: usize,
        bounds_at: &dyn Fn(&[Exact]) -> ProvedValues,
    ) -> Result<SweepPlan, String> {
        let input =
            program.inputs.get(input_index).filter(|_| inputs.len() == program.inputs.len());
        let variable = &program.variables[input.ok_or("the program has no such input")?.0];
        let is_whole = variable.starts_as_integer;
        let now = Some(inputs[input_index].to_f64()).filter(|now| now.abs() < 1e300).unwrap_or(0.0);
        let point = |x: f64| {
            let mut inputs = inputs.to_vec();
            if x != inputs[input_index].to_f64() {
                inputs[input_index] = Exact::meant_by(x).unwrap_or_default();
            }
            SweepPoint { x, proved: BoundsAt::new(&bounds_at(&inputs)), inputs }
        };
        // The present value is among them, since an `assume` may allow no round one.
        let trace = |(low, high)| -> Vec<(f64, BoundsAt)> {
            let mut xs = grid((low, high), 200.0, is_whole);
            if (low..=high).contains(&now) && !xs.contains(&now) {
                xs.insert(xs.partition_point(|x| *x < now), now);
            }
            xs.into_iter().map(|x| (x, point(x).proved)).collect()
        };

        let far = if now.fract() == 0.0 { (2.0 * now.abs()).max(10.0) } else { 2.0 * now.abs() };
        let usual = if now < 0.0 { (-far, 0.0) } else { (0.0, far) };
        let allowed = |range| {
            let allowed = trace(range).into_iter().filter(|(_, at)| at.applies);
            hull(allowed.map(|(x, _)| x)).filter(|(low, high)| low < high)
        };
        let wide = 10.0 * far.max(10.0);
        let candidates = [usual, (-far, far), (now - 10.0, now + 10.0), (-wide, wide)];
        let range = candidates.into_iter().find_map(allowed).unwrap_or(usual);

        let mut curve = trace(range);
        // Whole values suit most programs best, whether or not they say `int`.
        let mut xs = grid(range, 11.0, is_whole || range.1 - range.0 >= 5.0);
        if curve.iter().any(|(_, at)| at.applies) {
            // Round values may all be even, say, where only odd ones are allowed.
            let first_allowed = |x: &f64| {
                let following = (0..MOST_SKIPPED).map(|skipped| x + f64::from(skipped));
                following.map(point).find(|point| point.proved.applies).map(|point| point.x)
            };
            xs = xs.iter().filter_map(first_allowed).filter(|x| *x <= range.1).collect();
            xs.dedup();
            if xs.is_empty() {
                xs.extend(curve.iter().find(|(_, at)| at.applies).map(|(x, _)| *x));
            }
        }
        let points: Vec<SweepPoint> = xs.into_iter().map(point).collect();
        for point in &points {
            if let Err(index) = curve.binary_search_by(|(x, _)| x.total_cmp(&point.x)) {
                curve.insert(index, (point.x, point.proved));
            }
        }
        Ok(SweepPlan { input: variable.name.clone(), input_index, is_whole, points, curve })
    }
}

/// The round numbers that cut a range into at most so many parts.
fn grid((low, high): (f64, f64), n_gaps: f64, is_whole: bool) -> Vec<f64> {
    let step = round_step(((high - low) / n_gaps).max(if is_whole { 1.0 } else { 1e-290 }));
    let first = (low / step - 1e-9).ceil();
    // Rounded, so that 3 × 0.1 is the 0.3 that an assumption may name.
    let xs = (0..=n_gaps as u32).map(|index| (first + f64::from(index)) * step);
    xs.filter_map(|x| rounded(x, 14).parse().ok()).take_while(|x| *x <= high).collect()
}
