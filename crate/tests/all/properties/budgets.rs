//! A spent budget gives an error, and never another value.

use std::fmt::Debug;

use tickbound::algebra::{Budgeted, work};
use tickbound::flow::{Graph, Law, Layout, expectation};

use super::expressions::{NAMES, with_four_inputs};
use super::random::{INTEGER, REAL, formula, linear, piecewise, seeded};
use crate::gallery::examples;

/// Runs `task` on ever larger budgets, and counts those that were too small.
fn count_failures<T: Debug>(task: impl Fn() -> Budgeted<T>) -> usize {
    let Ok(unlimited) = task().map(|value| format!("{value:?}")) else { return 0 };
    let budgets = std::iter::successors(Some(0), |budget| Some(budget + budget / 2 + 1));
    let is_too_small = |budget: &u64| {
        // `within` drops a result that overdraws, so the result is judged inside it.
        let judged = || task().map(|value| assert_eq!(format!("{value:?}"), unlimited));
        work::within(*budget, judged).is_err()
    };
    budgets.take_while(is_too_small).count()
}

#[test]
fn arithmetic_is_right_or_out_of_budget() {
    let mut n_failures = 0;
    for mut rng in seeded(40) {
        let (f, g, value) = (piecewise(&mut rng), piecewise(&mut rng), linear(&mut rng));
        let law =
            Law::UniformInt { low: value.floor().unwrap(), high: value.floor().unwrap().plus(3) };
        n_failures += count_failures(|| f.times(&g))
            + count_failures(|| f.pow(2))
            + count_failures(|| f.cases())
            + count_failures(|| f.substitute(&[(REAL, value.clone())]))
            + count_failures(|| expectation(INTEGER, &law, &f));
    }
    assert!(n_failures > 500);
}

#[test]
fn the_meaning_of_an_expression_is_right_or_out_of_budget() {
    let (program, meaning) = with_four_inputs();
    let mut n_failures = 0;
    for mut rng in seeded(100) {
        let Ok(expr) = program.parse_expression(&formula(&mut rng, &NAMES, 2)) else { continue };
        n_failures += count_failures(|| {
            let mut hazards = Vec::new();
            Ok((meaning.value(&expr, &mut hazards)?, hazards))
        });
    }
    assert!(n_failures > 500);
}

#[test]
fn a_graph_is_whole_or_out_of_budget() {
    for (example, program) in examples() {
        let build = || Graph::new(&program, Layout::usual(&program, true)?);
        assert!(count_failures(build) > 0, "{}", example.file);
    }
}
