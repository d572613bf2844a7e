//! States in which an inequality is false.

use super::cells::cells;
use super::points::{State, find_state};
use super::region::Region;
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational, Var, work};
use crate::search::tuning::VIOLATION_BUDGET;

/// A state that satisfies the facts and makes the goal negative, by exact evaluation.
pub fn violation(facts: &Guard, goal: &Piecewise) -> Option<State> {
    let mut variables = goal.variables();
    facts.add_variables_to(&mut variables);
    let variables: Vec<Var> = variables.into_iter().collect();
    let is_violation = |state: &State| {
        let value_of = |var| state[&var].clone();
        let is_negative = goal.enclose(&value_of).is_some_and(|value| value.high.is_negative());
        is_negative && facts.holds(&value_of) == Some(true)
    };
    let within_cell = |(region, value): (Region, Polynomial)| {
        let mut cell = facts.and(region.facts())?;
        for (var, solution) in region.solved() {
            cell = cell.and(&Guard::is_zero(&(solution - &(*var).into()))?)?;
        }
        let negative = cell.and_atoms([Atom::positive(-&value)])?;
        find_state(&negative, &variables, &|_| Rational::ONE, &is_violation)
    };
    let search = || cells(facts, goal).map(|cells| cells.into_iter().find_map(within_cell));
    work::within(VIOLATION_BUDGET, search).ok()?
}
