//! Ranges for the inputs' sliders, within the program's assumptions.

use serde::Serialize;

use super::Analysis;
use super::at_inputs::{BUDGET, example_in, graph_for_inputs};
use crate::algebra::{Budgeted, End, Guard, Interval, Polynomial, Rational, Var, work};
use crate::flow::Graph;
use crate::program::Program;
use crate::program::exact::{Exact, power_of_ten};

/// How far a slider reaches where no assumption ends it.
const USUAL_REACH: i64 = 50;
/// A longer range is shown in part, or the values of interest would share a pixel.
const LONGEST_RANGE: i64 = 1000;

/// Its stops are the multiples of `step`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Slider {
    pub min: f64,
    pub max: f64,
    pub step: f64,
}

impl Analysis {
    /// For each input by name, given the values of the others.
    pub fn sliders(&self, inputs: &[Exact]) -> Vec<(&str, Slider)> {
        let names = self.program.inputs.iter().map(|input| self.program.name_of(*input));
        let spare = self.graph.is_none().then(|| graph_for_inputs(&self.program)).flatten();
        let graph = self.graph.as_deref().or(spare.as_ref());
        names.zip(sliders(&self.program, graph, inputs)).collect()
    }
}

/// A first value for each input, with its slider.
pub fn starting_inputs(program: &Program) -> Vec<(Exact, Slider)> {
    let graph = graph_for_inputs(program);
    let values = graph.as_ref().and_then(|graph| example_in(program, graph));
    let values = values.unwrap_or_else(|| vec![Exact::default(); program.inputs.len()]);
    let sliders = sliders(program, graph.as_ref(), &values);
    values.into_iter().zip(sliders).collect()
}

fn sliders(program: &Program, graph: Option<&Graph>, values: &[Exact]) -> Vec<Slider> {
    let inputs = || program.inputs.iter().zip(values);
    let assumed = graph.and_then(|graph| {
        let state: Vec<(Var, Polynomial)> = inputs()
            .map(|(input, value)| (graph.meaning.var(*input), value.0.clone().into()))
            .collect();
        let range = |(var, _): &(Var, Polynomial)| {
            let ranges = graph.precondition.iter().map(|case| range_in(case, *var, &state));
            Ok(ranges
                .collect::<Budgeted<Vec<_>>>()?
                .into_iter()
                .flatten()
                .reduce(|a, b| a.hull(&b)))
        };
        work::within(BUDGET, || state.iter().map(range).collect::<Budgeted<Vec<_>>>()).ok()
    });
    let mut assumed = assumed.unwrap_or_default().into_iter();
    inputs()
        .map(|(input, value)| {
            let is_whole = program.variables[input.0].starts_as_integer;
            let within = |range| Slider::within(&range, value, is_whole);
            let assumed = assumed.next().flatten().and_then(within);
            assumed.or_else(|| within(Interval::default())).unwrap_or(Slider::LAST_RESORT)
        })
        .collect()
}

/// What `guard` leaves to `var` while the other variables keep their values.
fn range_in(guard: &Guard, var: Var, state: &[(Var, Polynomial)]) -> Budgeted<Option<Interval>> {
    let own = guard.filter(|form, _| form.mentions(&|other| other == var));
    work::spend(state.len())?;
    let others: Vec<_> = state.iter().filter(|(other, _)| *other != var).cloned().collect();
    Ok(own.substitute(&others)?.map(|own| own.range_of(&var.into()).cloned().unwrap_or_default()))
}

impl Slider {
    const LAST_RESORT: Slider = Slider { min: 0.0, max: 1.0, step: 1.0 };

    /// None if the range has no room for two stops.
    fn within(range: &Interval, value: &Rational, is_whole: bool) -> Option<Slider> {
        let (low, high) = ends(range, value, is_whole);
        let length = Exact(&high.at - &low.at);
        let fine = power_of_ten(length.exponent() - 2);
        let has_whole_stops = is_whole || value.is_integer() && length.0 >= 20.into();
        let step = if has_whole_stops { Rational::ONE } else { fine.min(Rational::ONE) };
        let first_stop = |at: &Rational, strict| match strict {
            true => &(&(at / &step).floor() + &Rational::ONE) * &step,
            false => &(at / &step).ceil() * &step,
        };
        let min = first_stop(&low.at, low.strict).to_f64();
        let max = -first_stop(&-&high.at, high.strict).to_f64() + 0.0;
        (min < max && (max - min).is_finite()).then(|| Slider { min, max, step: step.to_f64() })
    }
}

/// The range's own ends, and for one that is missing or too far, one that leaves room for `value`.
fn ends(range: &Interval, value: &Rational, is_whole: bool) -> (End, End) {
    let low = range.low.clone();
    let high = range.negated_high.as_ref().map(|end| End { at: -&end.at, strict: end.strict });
    if let (Some(low), Some(high)) = (&low, &high)
        && &high.at - &low.at <= LONGEST_RANGE.into()
    {
        return (low.clone(), high.clone());
    }
    let is_share = !is_whole && !value.is_integer() && value.abs() < Rational::ONE;
    let reach = Rational::from(if is_share { 1 } else { USUAL_REACH });
    let mut to = value.abs().ceil().max(reach.clone());
    let mut from = if value.is_negative() { -&to } else { Rational::ZERO };
    if let Some(low) = low.as_ref().filter(|low| low.at >= -&reach) {
        from = low.at.clone();
        to = to.max(if from > Rational::ONE { &from + &reach } else { reach.clone() });
    }
    if let Some(high) = high.as_ref().filter(|high| high.at <= reach) {
        from = from.min(&high.at - &reach);
    }
    let closed = |at| End { at, strict: false };
    (
        low.filter(|low| low.at >= from).unwrap_or_else(|| closed(from)),
        high.filter(|high| high.at <= to).unwrap_or_else(|| closed(to)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slider_follows_the_assumptions() {
        for (source, values, expected) in [
            ("assume 0 <= p <= 1", "1", [0.0, 1.0, 0.01]),
            ("assume 1/3 < p < 1/2", "0.4", [0.334, 0.499, 0.001]),
            ("int n; assume 100 < n < 200", "150", [101.0, 199.0, 1.0]),
            ("int k, n; assume 1 <= k <= n", "3 7", [1.0, 7.0, 1.0]),
            ("assume d > 0", "10", [1.0, 50.0, 1.0]),
            ("assume d >= 100", "100", [100.0, 150.0, 1.0]),
            ("assume d < -5", "-6", [-55.0, -6.0, 1.0]),
            ("assume 0 <= d <= 1e9", "70", [0.0, 70.0, 1.0]),
            ("assume x = 1 or x = 4", "1", [1.0, 4.0, 0.01]),
            ("assume x = 3", "3", [0.0, 50.0, 1.0]),
            ("tick(x)", "0.25", [0.0, 1.0, 0.01]),
        ] {
            let program = Program::parse(source).unwrap();
            let values: Vec<Exact> = values.split(' ').map(|text| text.parse().unwrap()).collect();
            let graph = Graph::usual(&program, false).ok();
            let Slider { min, max, step } = sliders(&program, graph.as_ref(), &values)[0];
            assert_eq!([min, max, step], expected, "{source}");
        }
    }
}
