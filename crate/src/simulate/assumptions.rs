//! Whether input values are ones that a program is meant for.

use std::cell::LazyCell;

use super::grid::Grids;
use crate::algebra::Rational;
use crate::program::exact::Exact;
use crate::program::{Condition, Expr, Program, constants};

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
    // Where a value such as `ln(n)` is no fraction, doubles decide.
    let rounded = LazyCell::new(|| {
        (Grids::new(program, inputs), Vec::from_iter(state.iter().map(Rational::to_f64)))
    });
    let is_met = |condition| {
        holds(condition, &state)
            .unwrap_or_else(|| rounded.0.test(condition).evaluate(&rounded.1) == Ok(true))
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

fn holds(condition: &Condition, state: &[Rational]) -> Option<bool> {
    Some(match condition {
        Condition::Constant(truth) => *truth,
        Condition::Not(inner) => !holds(inner, state)?,
        Condition::And(left, right) => holds(left, state)? && holds(right, state)?,
        Condition::Or(left, right) => holds(left, state)? || holds(right, state)?,
        Condition::Compare(comparison, left, right) => {
            comparison.holds(value(left, state)?, value(right, state)?)
        }
    })
}

fn value(expr: &Expr, state: &[Rational]) -> Option<Rational> {
    let nowhere = Default::default();
    match expr {
        Expr::Number(number) => Some(number.clone()),
        Expr::Variable(variable) => Some(state[variable.0].clone()),
        Expr::Unary(operator, operand) => {
            constants::unary(*operator, &value(operand, state)?, nowhere).ok()?
        }
        Expr::Binary(operator, left, right) => {
            constants::binary(*operator, &value(left, state)?, &value(right, state)?, nowhere)
                .ok()?
        }
        Expr::Power(base, exponent) => {
            constants::power(&value(base, state)?, *exponent, nowhere).ok()
        }
        Expr::Indicator(condition) => Some(i64::from(holds(condition, state)?).into()),
    }
}
