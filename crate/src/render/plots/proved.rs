//! Samples proved bounds into the plain numbers that plots are drawn from.

use serde::{Deserialize, Serialize};

use super::axis::round_step;
use super::figure::{Ink, hull};
use crate::program::Program;
use crate::simulate::number::rounded;

pub const NOT_APPLICABLE: &str =
    "These inputs are outside the program's assumptions, so no bound applies.";

/// The bounds on the expected cost at one input.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct BoundsAt {
    /// The input satisfies the assumptions. If not, there are no bounds.
    pub applies: bool,
    pub upper: Option<f64>,
    pub lower: Option<f64>,
}

impl BoundsAt {
    pub(super) fn marks(&self) -> Vec<(&'static str, Ink, f64)> {
        let marks = match self.upper == self.lower {
            true => vec![("exact expected cost", Ink::Upper, self.upper)],
            false => vec![
                ("lower bound", Ink::Lower, self.lower),
                ("upper bound", Ink::Upper, self.upper),
            ],
        };
        marks.into_iter().filter_map(|(name, ink, value)| Some((name, ink, value?))).collect()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PlotBounds {
    pub at: BoundsAt,
    /// Pairs of a and a bound on P(cost ≥ a), by rising a.
    pub tail: Vec<(f64, f64)>,
    /// The names of those that gave the tail.
    pub inequalities: Vec<String>,
}

impl PlotBounds {
    /// `tail_bound` gives a bound on P(cost ≥ a) and the name of its inequality.
    pub fn new(at: BoundsAt, tail_bound: &dyn Fn(f64) -> Option<(f64, String)>) -> PlotBounds {
        let mut bounds = PlotBounds { at, tail: Vec::new(), inequalities: Vec::new() };
        // The costs are not known yet, so the grid is geometric, and serves any scale.
        let base = at.upper.unwrap_or(0.0);
        let unit = if base == 0.0 { 1.0 } else { base.abs() };
        let mut last_without = base;
        for exponent in -180..=180 {
            let a = base + unit * libm::exp2(f64::from(exponent) / 6.0);
            let Some((probability, inequality)) = tail_bound(a).filter(|_| a.is_finite()) else {
                last_without = a;
                continue;
            };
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
}

/// Where to simulate as one input varies, and the bounds along the way.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SweepPlan {
    pub input: String,
    pub input_index: usize,
    pub is_whole: bool,
    /// The values of all inputs, for each simulation.
    pub points: Vec<Vec<f64>>,
    pub curve: Vec<(f64, BoundsAt)>,
}

impl SweepPlan {
    /// Varies an input around its present value, within the assumptions if they allow any.
    pub fn new(
        program: &Program,
        inputs: &[f64],
        input_index: usize,
        bounds_at: &dyn Fn(&[f64]) -> BoundsAt,
    ) -> Result<SweepPlan, String> {
        let input =
            program.inputs.get(input_index).filter(|_| inputs.len() == program.inputs.len());
        let variable = &program.variables[input.ok_or("the program has no such input")?.0];
        let is_whole = variable.starts_as_integer;
        let with = |x| [&inputs[..input_index], &[x], &inputs[input_index + 1..]].concat();
        let trace = |range, n_gaps| -> Vec<(f64, BoundsAt)> {
            grid(range, n_gaps, is_whole).into_iter().map(|x| (x, bounds_at(&with(x)))).collect()
        };

        let now = Some(inputs[input_index]).filter(|now| now.abs() < 1e300).unwrap_or(0.0);
        let far = if now.fract() == 0.0 { (2.0 * now.abs()).max(10.0) } else { 2.0 * now.abs() };
        let usual = if now < 0.0 { (-far, 0.0) } else { (0.0, far) };
        let allowed = |range| {
            let allowed = trace(range, 200.0).into_iter().filter(|(_, at)| at.applies);
            hull(allowed.map(|(x, _)| x)).filter(|(low, high)| low < high)
        };
        let wide = 10.0 * far.max(10.0);
        let candidates = [usual, (-far, far), (now - 10.0, now + 10.0), (-wide, wide)];
        let range = candidates.into_iter().find_map(allowed).unwrap_or(usual);

        let curve = trace(range, 200.0);
        // Whole values suit most programs best, whether or not they say `int`.
        let mut xs = grid(range, 11.0, is_whole || range.1 - range.0 >= 5.0);
        if xs.iter().any(|x| bounds_at(&with(*x)).applies) {
            xs.retain(|x| bounds_at(&with(*x)).applies);
        } else if bounds_at(inputs).applies {
            xs = vec![now];
        }
        let points = xs.into_iter().map(with).collect();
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
