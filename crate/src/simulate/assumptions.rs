//! Whether input values are ones that a program is meant for.

use std::cell::LazyCell;

use super::grid::Grids;
use crate::algebra::{Rational, work};
use crate::program::Program;
use crate::program::evaluate::holds;
use crate::program::exact::Exact;

/// For one condition, in exact numbers.
const BUDGET: u64 = 10_000_000;

/// Says which `int` or `assume` the inputs break, if any.
pub fn unmet_assumption(program: &Program, inputs: &[Exact]) -> Option<String> {
    let mut state = vec![Rational::ZERO; program.variables.len()];
    let mut shown = vec![String::new(); program.variables.len()];
    for (&input, value) in program.inputs.iter().zip(inputs) {
        let name = program.name_of(input);
        state[input.0] = value.0.clone();
        shown[input.0] = format!("{name} = {value}");
        if program.variables[input.0].starts_as_integer && !value.is_integer() {
            return Some(format!("{} breaks `int {name}`", shown[input.0]));
        }
    }
    // Where exact numbers leave it open, as for `sqrt(n)^2 = n`, doubles decide.
    let rounded = LazyCell::new(|| {
        (Grids::new(program, inputs), Vec::from_iter(state.iter().map(Rational::to_f64)))
    });
    let is_met = |condition| {
        work::within(BUDGET, || holds(condition, &state))
            .unwrap_or_else(|_| rounded.0.test(condition).evaluate(&rounded.1) == Ok(true))
    };
    let unmet = program.assumptions.iter().find(|it| !is_met(&it.condition))?;
    let mut values = Vec::new();
    unmet.condition.visit_variables(&mut |variable| {
        values.extend(Some(std::mem::take(&mut shown[variable.0])).filter(|v| !v.is_empty()));
    });
    let line = program.line_of(unmet.span);
    let text = program.source[unmet.span.start..unmet.span.end].trim();
    Some(match values.is_empty() {
        true => format!("`{text}` on line {line} never holds"),
        false => format!("`{text}` on line {line} does not hold for {}", values.join(", ")),
    })
}
