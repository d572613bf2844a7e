//! The sums of products with which a proof ends.

use super::curves::is_out_of_range;
use super::polyhedra;
use super::products::{Reach, Summand, equate_with_sum};
use crate::algebra::{Atom, Budgeted, Guard, Polynomial, Rational, work};
use crate::certificate::{Product, Step};
use crate::search::lp::{Column, Problem, Row};
use crate::search::tuning::QUICK_TEST_BUDGET;

/// Writes the goal as a sum of products.
pub fn sum(goal: &Polynomial, facts: &[Atom], reach: Reach) -> Budgeted<Option<Step>> {
    let mut problem = Problem::default();
    let summands = equate_with_sum(&mut problem, goal, facts, reach)?;
    Ok(weighted(problem, summands, facts)?.map(Step::Sum))
}

/// Writes 0 as such a sum, of which some part is positive.
pub fn absurdity(facts: &[Atom], reach: Reach) -> Budgeted<Option<Step>> {
    let mut problem = Problem::default();
    let summands = equate_with_sum(&mut problem, &Polynomial::zero(), facts, reach)?;
    let is_positive = |Summand { recipe, column }: &&Summand| {
        let are_strict = recipe.positions.iter().all(|position| facts[*position].strict);
        !column.is_free() && recipe.factor.is_none() && are_strict
    };
    let positive =
        summands.iter().filter(is_positive).map(|summand| (summand.column, Rational::ONE));
    problem.equate_to_zero(Row::of(positive.chain([(Column::CONSTANT, (-1).into())])));
    Ok(weighted(problem, summands, facts)?.map(Step::Absurd))
}

/// Whether a short argument shows that no state satisfies the guard.
pub fn is_impossible(guard: &Guard) -> bool {
    let degree = guard.ranges().iter().map(|(form, _)| form.degree()).max().unwrap_or(0);
    let is_absurd = || {
        let atoms: Vec<Atom> = guard.atoms().collect();
        matches!(
            work::within(QUICK_TEST_BUDGET, || absurdity(&atoms, Reach::near(degree))),
            Ok(Some(_))
        )
    };
    polyhedra::is_empty(guard) || degree > 1 && (is_out_of_range(guard) || is_absurd())
}

fn weighted(
    problem: Problem,
    summands: Vec<Summand>,
    facts: &[Atom],
) -> Budgeted<Option<Vec<Product>>> {
    let Some(solution) = problem.solve(Vec::new())? else { return Ok(None) };
    let used = summands.into_iter().filter(|summand| !solution.value(summand.column).is_zero());
    let product = |Summand { recipe, column }| Product {
        weight: recipe.weight.scale(&solution.value(column)),
        facts: recipe.positions.iter().map(|position| facts[*position].clone()).collect(),
        factor: recipe.factor,
    };
    Ok(Some(used.map(product).collect()))
}
