//! Asks microlp, in floating point, which part of a problem decides it.
//!
//! A solve that needs too many iterations counts as failed, on every machine alike.

use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, SolveOutcome, Variable};

use super::farkas::Conflict;
use super::row::{Column, Row};
use crate::algebra::{Budgeted, Rational, work};
use crate::collections::{BTreeMap, BTreeSet};
use crate::search::tuning::{
    FIRST_LOOK_MS, ITERATIONS_PER_ROW, ROWS_PER_UNIT, TOLERANCE, WORK_PER_ENTRY,
};

pub enum Guess {
    /// The columns that an optimal solution uses.
    Support(BTreeSet<Column>),
    Conflict(Conflict),
    Failed,
}

/// The rows, with factors that bring their entries near 1.
struct Scaled<'a> {
    rows: &'a [Row],
    row_scales: Vec<f64>,
    /// Only the columns that are still allowed to be positive.
    column_scales: BTreeMap<Column, f64>,
}

enum Aim<'a> {
    Minimise(&'a Row),
    /// All rows may fall short of their constants by one fraction, which is minimised. It comes to 0
    /// or 1, so the solve ends at the first certificate.
    LeastViolation,
}

/// A problem in microlp's terms.
struct Model {
    problem: microlp::Problem,
    variables: BTreeMap<Column, Variable>,
    /// For each constraint, the position of its row.
    positions: Vec<usize>,
    n_rows: usize,
    n_entries: usize,
}

pub fn guess(rows: &[Row], objectives: &[Row]) -> Budgeted<Guess> {
    let mut scaled = Scaled::new(rows);
    // With an objective, microlp often stalls on a problem that has no solution.
    if let Some(conflict) = conflict(&scaled)? {
        return Ok(Guess::Conflict(conflict));
    }
    let mut support = None;
    let feasibility = Row::default();
    for objective in objectives.iter().chain([&feasibility]) {
        let is_open = |column: Column| scaled.column_scales.contains_key(&column);
        if support.is_some() && !objective.columns().any(is_open) {
            continue;
        }
        let Some(mut model) = scaled.model(Aim::Minimise(objective)) else {
            return Ok(Guess::Failed);
        };
        work::spend(model.work())?;
        // Otherwise this objective has no minimum, or none was found.
        if let Some(solution) = model.solve() {
            let variables = model.variables.iter();
            let used = variables.filter(|(_, var)| solution.var_value(**var) > TOLERANCE);
            support = Some(used.map(|(column, _)| *column).collect());
            scaled.column_scales.retain(|column, _| model.costs_nothing(&solution, *column));
        }
    }
    Ok(support.map_or(Guess::Failed, Guess::Support))
}

/// The dual values at the least violation are a Farkas certificate. None if no row is seen to be
/// violated; the work is then charged with the first objective's.
fn conflict(scaled: &Scaled) -> Budgeted<Option<Conflict>> {
    let Some(mut model) = scaled.model(Aim::LeastViolation) else { return Ok(None) };
    if work::is_beyond_rest(model.work()) {
        return Err(work::give_up());
    }
    let Some(solution) = model.solve().filter(|it| it.objective() > TOLERANCE) else {
        return Ok(None);
    };
    work::spend(model.work())?;
    let duals = model.positions.iter().zip(solution.duals().unwrap_or_default());
    let weight = |(position, dual): (&usize, &f64)| {
        // Single precision is near enough, and keeps the exact numbers short.
        let rounded = f64::from(*dual as f32) * scaled.row_scales[*position];
        Some((*position, Rational::from_f64(rounded)?))
    };
    let weights = duals.filter(|(_, dual)| dual.abs() > TOLERANCE).filter_map(weight).collect();
    let cancelled =
        model.variables.keys().filter(|column| model.costs_nothing(&solution, **column));
    Ok(Some(Conflict { weights, cancelled: cancelled.copied().collect() }))
}

impl Scaled<'_> {
    fn new(rows: &[Row]) -> Scaled<'_> {
        let row_scale = |row: &Row| scale_for(row.terms().map(|(_, a)| a.to_f64()));
        let row_scales: Vec<f64> = rows.iter().map(row_scale).collect();
        let mut by_column = BTreeMap::<Column, Vec<f64>>::new();
        for (row, scale) in rows.iter().zip(&row_scales) {
            for (column, a) in row.terms() {
                by_column.entry(*column).or_default().push(a.to_f64() * scale);
            }
        }
        let column_scales = by_column
            .into_iter()
            .map(|(column, entries)| (column, scale_for(entries.into_iter())))
            .collect();
        Scaled { rows, row_scales, column_scales }
    }

    /// None if the range of doubles does not reach.
    fn model(&self, aim: Aim) -> Option<Model> {
        const NON_NEGATIVE: (f64, f64) = (0.0, f64::INFINITY);
        let finite = |value: f64| value.is_finite().then_some(value);
        let cost = |(column, scale): (&Column, &f64)| match aim {
            Aim::Minimise(objective) => objective.get(*column).map_or(0.0, |a| a.to_f64() * scale),
            Aim::LeastViolation => 0.0,
        };
        let cost_scale = scale_for(self.column_scales.iter().map(cost));
        let mut problem = microlp::Problem::new(OptimizationDirection::Minimize);
        let mut variables = BTreeMap::new();
        for entry @ (column, _) in &self.column_scales {
            variables
                .insert(*column, problem.add_var(finite(cost(entry) * cost_scale)?, NON_NEGATIVE));
        }
        let shortfall =
            matches!(aim, Aim::LeastViolation).then(|| problem.add_var(1.0, NON_NEGATIVE));
        let (mut positions, mut n_entries) = (Vec::new(), 0);
        for (position, (row, scale)) in self.rows.iter().zip(&self.row_scales).enumerate() {
            let target = finite(-row.constant().to_f64() * scale)?;
            let mut entries = Vec::new();
            for (column, a) in row.terms() {
                if let Some(variable) = variables.get(column) {
                    let entry = a.to_f64() * scale * self.column_scales[column];
                    entries.push((*variable, finite(entry)?));
                }
            }
            entries.extend(shortfall.filter(|_| target != 0.0).map(|variable| (variable, target)));
            if !entries.is_empty() {
                n_entries += entries.len();
                positions.push(position);
                problem.add_constraint(entries, ComparisonOp::Eq, target);
            }
        }
        Some(Model { problem, variables, positions, n_rows: self.rows.len(), n_entries })
    }
}

impl Model {
    fn work(&self) -> usize {
        self.n_entries * (WORK_PER_ENTRY + self.n_rows / ROWS_PER_UNIT)
    }

    /// microlp can be stopped only by time. So it is stopped to see how far it has come, and started
    /// afresh with more time while it is within the limit. The clock then decides nothing, provided
    /// that all failures are alike: one that microlp reports may have come after the limit.
    fn solve(&mut self) -> Option<microlp::Solution> {
        let most_iterations = (ITERATIONS_PER_ROW * self.n_rows.max(1)) as u64;
        let mut time = Duration::from_millis(FIRST_LOOK_MS);
        loop {
            self.problem.set_time_limit(time);
            match self.problem.solve() {
                Ok(outcome) if outcome.stats().lp_iterations > most_iterations => return None,
                Ok(SolveOutcome::Solution(solution)) => return Some(solution),
                Ok(SolveOutcome::Interrupted(_)) => time *= 4,
                Err(_) => return None,
            }
        }
    }

    /// Whether a column could grow without making the objective worse.
    fn costs_nothing(&self, solution: &microlp::Solution, column: Column) -> bool {
        solution.reduced_cost(self.variables[&column]).is_none_or(|cost| cost <= TOLERANCE)
    }
}

/// The power of two that brings the largest value near 1; multiplying by it is exact.
fn scale_for(values: impl Iterator<Item = f64>) -> f64 {
    let largest = values.fold(0.0, |largest: f64, value| largest.max(value.abs()));
    libm::ldexp(1.0, -libm::frexp(largest).1)
}
