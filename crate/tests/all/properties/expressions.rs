//! The meaning of an expression, against the evaluator of the campaign's exact solver.

use tickbound::algebra::Rational;
use tickbound::flow::{Hazard, Meaning};
use tickbound::program::{Expr, Program, VariableId};

use super::random::{State, VARS, formula, seeded, states};
use crate::campaign::exact::evaluate::{holds, probability, value};
use crate::support::parsed;

pub const NAMES: [&str; 4] = ["n", "a", "b", "x"];

/// A program whose inputs have these names and are the [`VARS`].
pub fn with_four_inputs() -> (Program, Meaning) {
    let program = parsed("int n, a, b; tick(n + a + b + x); a := a + 1/3; b := b + 0.1");
    let order = VARS.map(|var| (VariableId(var.index()), var.denominator()));
    let meaning = Meaning::new(&program, &order).unwrap();
    assert_eq!(order.map(|(variable, _)| program.name_of(variable)), NAMES);
    assert_eq!(order.map(|(variable, _)| meaning.var(variable)), VARS);
    (program, meaning)
}

pub fn is_hazardous(state: &State, hazards: &[Hazard]) -> bool {
    state.count(hazards.iter().map(|hazard| &hazard.states)) > 0
}

#[test]
fn an_expression_has_its_value_or_else_a_hazard() {
    let (program, meaning) = with_four_inputs();
    let (mut n_values, mut n_errors) = (0, 0);
    for mut rng in seeded(800) {
        let (text, mut hazards) = (formula(&mut rng, &NAMES, 3), Vec::new());
        let Ok(expr) = program.parse_expression(&text) else { continue };
        let Ok(meant) = meaning.value(&expr, &mut hazards) else { continue };
        for state in states(&mut rng) {
            let found = (!is_hazardous(&state, &hazards)).then(|| state.piecewise(&meant));
            assert_eq!(
                found,
                value(&expr, &state.plain()).ok().map(Rational::from),
                "{text} {state:?}"
            );
            *(if found.is_some() { &mut n_values } else { &mut n_errors }) += 1;
        }
    }
    assert!(n_values > 5000 && n_errors > 300, "{n_values} values, {n_errors} errors");
}

#[test]
fn a_condition_holds_or_fails_under_exactly_one_guard() {
    let (program, meaning) = with_four_inputs();
    let mut n_compared = 0;
    for mut rng in seeded(400) {
        let [first, second] = [(); 2].map(|()| {
            let [left, right] = [(); 2].map(|()| formula(&mut rng, &NAMES, 1));
            format!("{left} {} {right}", rng.choice(["<", "<=", "=", "!=", ">=", ">"]).unwrap())
        });
        let joint = rng.choice(["and", "or", "and not", "or not"]).unwrap();
        let (text, mut hazards) = (format!("[{first} {joint} {second}]"), Vec::new());
        let Ok(Expr::Indicator(condition)) = program.parse_expression(&text) else { continue };
        let split = meaning.split(&condition, &mut hazards).unwrap();
        for state in states(&mut rng) {
            let counts = [state.count(&split.holds), state.count(&split.fails)];
            let expected =
                holds(&condition, &state.plain()).ok().map(|it| [it, !it].map(usize::from));
            let found = (!is_hazardous(&state, &hazards)).then_some(counts);
            assert_eq!(found, expected, "{text} at {state:?}");
            n_compared += 1;
        }
    }
    assert!(n_compared > 4000);
}

#[test]
fn a_probability_outside_its_range_is_a_hazard() {
    let (program, meaning) = with_four_inputs();
    for mut rng in seeded(200) {
        let (text, mut hazards) = (formula(&mut rng, &NAMES, 1), Vec::new());
        let expr = program.parse_expression(&text).unwrap();
        meaning.probability(&expr, &mut hazards).unwrap();
        for state in states(&mut rng) {
            let is_error = probability(&expr, &state.plain()).is_err();
            assert_eq!(is_hazardous(&state, &hazards), is_error, "{text} at {state:?}");
        }
    }
}
