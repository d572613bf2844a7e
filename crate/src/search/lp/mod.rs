//! Linear programs over exact rationals. microlp finds which columns a large one needs, and the
//! exact simplex method then solves it on those. If microlp finds no solution, its reason is checked.

mod farkas;
mod guess;
mod memory;
mod presolve;
mod row;
mod simplex;

pub use memory::remembering;
pub use row::{Column, Row};

use super::tuning::FEWEST_ENTRIES_TO_GUESS;
use crate::algebra::{Budgeted, Rational};
use crate::collections::BTreeMap;
use guess::Guess;
use presolve::{drop_forced_zeros, eliminate_free_columns};

/// Equations `row = 0` over free and non-negative columns.
#[derive(Clone, Default)]
pub struct Problem {
    n_free: u32,
    n_non_negative: u32,
    rows: Vec<Row>,
}

#[derive(Clone)]
pub struct Solution {
    values: BTreeMap<Column, Rational>,
    /// Some objective had no minimum, and was passed over.
    pub is_unbounded: bool,
}

impl Solution {
    pub fn value(&self, column: Column) -> Rational {
        self.values.get(&column).cloned().unwrap_or_default()
    }

    /// Gives each eliminated column the value that makes its row 0.
    fn define(&mut self, definitions: &[(Column, Row)]) {
        for (column, definition) in definitions.iter().rev() {
            self.values.remove(column);
            let value = -&self.evaluate(definition);
            self.values.insert(*column, value);
        }
    }

    pub fn evaluate(&self, row: &Row) -> Rational {
        let product = |(column, a): &(Column, Rational)| match *column {
            Column::CONSTANT => a.clone(),
            _ => a * &self.value(*column),
        };
        row.entries().iter().fold(Rational::ZERO, |sum, entry| &sum + &product(entry))
    }
}

impl Problem {
    pub fn free_column(&mut self) -> Column {
        self.n_free += 1;
        Column::free(self.n_free - 1)
    }

    pub fn n_free(&self) -> u32 {
        self.n_free
    }

    pub fn non_negative_column(&mut self) -> Column {
        self.n_non_negative += 1;
        Column::non_negative(self.n_non_negative - 1)
    }

    pub fn equate_to_zero(&mut self, row: Row) {
        self.rows.push(row);
    }

    /// Minimises each objective in turn, keeping those before it at their least. None only if
    /// there is no solution.
    pub fn solve(self, mut objectives: Vec<Row>) -> Budgeted<Option<Solution>> {
        let Some(mut rows) = drop_forced_zeros(self.rows, &mut objectives)? else {
            return Ok(None);
        };
        let definitions = eliminate_free_columns(&mut rows, &mut objectives)?;
        let Some(rows) = drop_forced_zeros(rows, &mut objectives)? else { return Ok(None) };
        // A free column that no equation constrains stays 0.
        objectives.iter_mut().for_each(|objective| objective.retain(|column| !column.is_free()));

        let Some(mut solution) = solve_non_negative(rows, objectives)? else { return Ok(None) };
        solution.define(&definitions);
        Ok(Some(solution))
    }
}

/// A guess only says where to look: each answer is exact.
fn solve_non_negative(rows: Vec<Row>, objectives: Vec<Row>) -> Budgeted<Option<Solution>> {
    let n_entries: usize = rows.iter().map(|row| row.entries().len()).sum();
    if n_entries < FEWEST_ENTRIES_TO_GUESS {
        return simplex::solve(rows, objectives);
    }
    memory::recall_or([rows, objectives], solve_large)
}

fn solve_large(rows: &[Row], objectives: &[Row]) -> Budgeted<Option<Solution>> {
    match guess::guess(rows, objectives)? {
        Guess::Support(support) => {
            let restricted = |rows: &[Row]| {
                let mut rows = rows.to_vec();
                rows.iter_mut().for_each(|row| row.retain(|column| support.contains(&column)));
                rows
            };
            if let Some(solution) = simplex::solve(restricted(rows), restricted(objectives))? {
                return Ok(Some(solution));
            }
        }
        Guess::Conflict(conflict) if conflict.is_confirmed(rows)? => return Ok(None),
        Guess::Conflict(_) | Guess::Failed => {}
    }
    simplex::solve(rows.to_vec(), objectives.to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(entries: &[(Column, i64)], constant: i64) -> Row {
        let entries = entries.iter().copied().chain([(Column::CONSTANT, constant)]);
        Row::of(entries.map(|(column, a)| (column, a.into())))
    }

    #[test]
    fn later_objectives_only_break_ties() {
        let mut problem = Problem::default();
        let [x, y, z] = [(); 3].map(|()| problem.non_negative_column());
        let total = problem.free_column();
        problem.equate_to_zero(row(&[(x, 3), (y, 3), (z, 3)], -1));
        problem.equate_to_zero(row(&[(total, 1), (y, 6)], 0));
        let objectives = vec![row(&[(x, 1)], 0), row(&[(x, -9), (z, 1)], 0)];
        let solution = problem.solve(objectives).unwrap().unwrap();
        assert_eq!([x, y, total].map(|c| solution.value(c).to_string()), ["0", "1/3", "-2"]);
    }

    #[test]
    fn tells_infeasible_from_unbounded() {
        let mut problem = Problem::default();
        let [x, y] = [(); 2].map(|()| problem.non_negative_column());
        problem.equate_to_zero(row(&[(x, 1), (y, -1)], -1));
        assert!(problem.clone().solve(vec![row(&[(y, -1)], 0)]).unwrap().unwrap().is_unbounded);
        problem.equate_to_zero(row(&[(x, 1), (y, -1)], -2));
        assert!(problem.solve(Vec::new()).unwrap().is_none());
    }

    /// Columns that each exceed the one before by 1/7, in a problem large enough to guess.
    fn staircase() -> (Problem, Vec<Column>) {
        let mut problem = Problem::default();
        let columns: Vec<Column> = (0..=100).map(|_| problem.non_negative_column()).collect();
        for pair in columns.windows(2) {
            let slack = problem.non_negative_column();
            problem.equate_to_zero(row(&[(pair[1], 7), (pair[0], -7), (slack, -1)], -1));
        }
        (problem, columns)
    }

    #[test]
    fn a_problem_large_enough_to_guess_is_still_solved_exactly() {
        let (problem, columns) = staircase();
        let solution = problem.solve(vec![row(&[(columns[100], 1)], 0)]).unwrap().unwrap();
        assert_eq!(solution.value(columns[100]), Rational::new(100, 7));
    }

    #[test]
    fn a_conflict_is_confirmed_on_the_rows_that_cause_it() {
        let (mut problem, columns) = staircase();
        problem.equate_to_zero(row(&[(columns[3], 7)], -2));
        let Ok(Guess::Conflict(conflict)) = guess::guess(&problem.rows, &[]) else {
            panic!("the third step is at least 3/7");
        };
        assert!(conflict.weights.keys().eq(&[0, 1, 2, 100]));
        assert_eq!(conflict.is_confirmed(&problem.rows), Ok(true));
        assert!(problem.solve(Vec::new()).unwrap().is_none());
    }

    #[test]
    fn a_solution_that_doubles_cannot_see_is_found() {
        let (mut problem, _) = staircase();
        let [x, y] = [(); 2].map(|()| problem.non_negative_column());
        let huge = 10_i64.pow(18);
        problem.equate_to_zero(row(&[(x, 1), (y, -1)], -1));
        problem.equate_to_zero(row(&[(x, huge), (y, -huge - 1)], 0));
        assert!(matches!(guess::guess(&problem.rows, &[]), Ok(Guess::Conflict(_))));
        assert_eq!(problem.solve(Vec::new()).unwrap().unwrap().value(y), huge.into());
    }
}
