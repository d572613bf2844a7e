//! Asks microlp, in floating point, which columns an optimal solution uses.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use microlp::{ComparisonOp, Error, OptimizationDirection, SolveOutcome, Variable};

use super::{Column, Row};
use crate::algebra::work;

/// Smaller values and reduced costs count as 0, in a problem scaled to entries near 1.
const TOLERANCE: f64 = 1e-9;

/// microlp has no limit on iterations, so this ends a solve that cycles. Any other has run out
/// of budget long before.
const TIME_LIMIT: Duration = Duration::from_millis(1000);

pub enum Guess {
    Support(BTreeSet<Column>),
    Infeasible,
    Failed,
}

pub fn support(rows: &[Row], objectives: &[Row]) -> Guess {
    let row_scales: Vec<f64> =
        rows.iter().map(|row| scale_for(row.terms().map(|(_, a)| a.to_f64()))).collect();
    let mut by_column = BTreeMap::<Column, Vec<f64>>::new();
    for (row, scale) in rows.iter().zip(&row_scales) {
        row.terms()
            .for_each(|(column, a)| by_column.entry(*column).or_default().push(a.to_f64() * scale));
    }
    // The columns that are still allowed to be positive, with their scales.
    let mut open: BTreeMap<Column, f64> = by_column
        .into_iter()
        .map(|(column, entries)| (column, scale_for(entries.into_iter())))
        .collect();

    let mut support = None;
    let feasibility = Row::default();
    for objective in objectives.iter().chain([&feasibility]) {
        if support.is_some() && !objective.columns().any(|column| open.contains_key(&column)) {
            continue;
        }
        let Some((problem, variables)) = scaled_problem(rows, &row_scales, &open, objective) else {
            return Guess::Failed;
        };
        match problem.solve() {
            Ok(SolveOutcome::Solution(solution)) => {
                let used = variables.iter().filter(|(_, v)| solution.var_value(**v) > TOLERANCE);
                support = Some(used.map(|(column, _)| *column).collect());
                open.retain(|column, _| {
                    solution.reduced_cost(variables[column]).is_none_or(|c| c <= TOLERANCE)
                });
            }
            Err(Error::Infeasible) if support.is_none() => return Guess::Infeasible,
            Err(Error::Unbounded) => {}
            _ => break,
        }
    }
    support.map_or(Guess::Failed, Guess::Support)
}

/// None if the budget or the range of doubles does not reach.
fn scaled_problem(
    rows: &[Row],
    row_scales: &[f64],
    open: &BTreeMap<Column, f64>,
    objective: &Row,
) -> Option<(microlp::Problem, BTreeMap<Column, Variable>)> {
    let mut problem = microlp::Problem::new(OptimizationDirection::Minimize);
    problem.set_time_limit(TIME_LIMIT);
    let cost = |(column, scale): (&Column, &f64)| {
        objective.get(*column).map_or(0.0, |a| a.to_f64() * scale)
    };
    let cost_scale = scale_for(open.iter().map(cost));
    let mut is_finite = open.iter().all(|entry| (cost(entry) * cost_scale).is_finite());
    let variable = |entry| problem.add_var(cost(entry) * cost_scale, (0.0, f64::INFINITY));
    let variables: BTreeMap<Column, Variable> =
        open.keys().copied().zip(open.iter().map(variable)).collect();
    let mut n_entries = 0;
    for (row, scale) in rows.iter().zip(row_scales) {
        let entry = |(column, a): &(Column, crate::algebra::Rational)| {
            Some((*variables.get(column)?, a.to_f64() * scale * open[column]))
        };
        let (entries, target): (Vec<_>, _) =
            (row.terms().filter_map(entry).collect(), -row.constant().to_f64() * scale);
        is_finite &= target.is_finite() && entries.iter().all(|(_, a)| a.is_finite());
        n_entries += entries.len();
        if is_finite && !entries.is_empty() {
            problem.add_constraint(entries, ComparisonOp::Eq, target);
        }
    }
    (is_finite && work::spend(n_entries * (8 + rows.len() / 6))).then_some((problem, variables))
}

/// The power of two that brings the largest value near 1; multiplying by it is exact.
fn scale_for(values: impl Iterator<Item = f64>) -> f64 {
    let largest = values.fold(0.0, |largest: f64, value| largest.max(value.abs()));
    libm::ldexp(1.0, -libm::frexp(largest).1)
}
