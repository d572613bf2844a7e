//! Linear programs over exact rationals. microlp finds which columns a large one needs, and the
//! exact simplex method then solves it on those.

mod guess;
mod row;
mod simplex;

use std::collections::BTreeSet;

pub use row::{Column, Row};

use crate::algebra::{Rational, work};
use guess::Guess;

/// With fewer entries than this, the exact method alone is the quicker.
const FEWEST_ENTRIES_TO_GUESS: usize = 250;

/// Equations `row = 0` over free and non-negative columns.
#[derive(Clone, Default)]
pub struct Problem {
    n_free: u32,
    n_non_negative: u32,
    rows: Vec<Row>,
}

pub struct Solution {
    values: std::collections::BTreeMap<Column, Rational>,
    /// Some objective had no minimum, and was passed over.
    pub is_unbounded: bool,
}

impl Solution {
    pub fn value(&self, column: Column) -> Rational {
        self.values.get(&column).cloned().unwrap_or_default()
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

    pub fn non_negative_column(&mut self) -> Column {
        self.n_non_negative += 1;
        Column::non_negative(self.n_non_negative - 1)
    }

    pub fn equate_to_zero(&mut self, row: Row) {
        self.rows.push(row);
    }

    /// Minimises each objective in turn, keeping those before it at their least.
    pub fn solve(self, mut objectives: Vec<Row>) -> Option<Solution> {
        let mut rows = drop_forced_zeros(self.rows, &mut objectives)?;
        let definitions = eliminate_free_columns(&mut rows, &mut objectives);
        let rows = drop_forced_zeros(rows, &mut objectives)?;
        // A free column that no equation constrains stays 0.
        objectives.iter_mut().for_each(|objective| objective.retain(|column| !column.is_free()));

        let n_entries: usize = rows.iter().map(|row| row.entries().len()).sum();
        let guess =
            (n_entries >= FEWEST_ENTRIES_TO_GUESS).then(|| guess::support(&rows, &objectives));
        let on_support = match guess {
            Some(Guess::Infeasible) => return None,
            Some(Guess::Support(support)) => {
                let restricted = |rows: &[Row]| {
                    let mut rows = rows.to_vec();
                    rows.iter_mut().for_each(|row| row.retain(|column| support.contains(&column)));
                    rows
                };
                simplex::solve(restricted(&rows), restricted(&objectives))
            }
            Some(Guess::Failed) | None => None,
        };
        let mut solution = on_support.or_else(|| simplex::solve(rows, objectives))?;
        for (column, definition) in definitions.iter().rev() {
            let value = -&solution.evaluate(definition);
            solution.values.insert(*column, value);
        }
        (!work::exhausted()).then_some(solution)
    }
}

/// Non-negative terms of one sign that sum to 0 are all 0. None if a row cannot hold.
fn drop_forced_zeros(mut rows: Vec<Row>, objectives: &mut [Row]) -> Option<Vec<Row>> {
    loop {
        let mut zeros = BTreeSet::new();
        for row in &rows {
            let all_have_sign = |negative| {
                row.entries()
                    .iter()
                    .all(|(column, a)| !column.is_free() && a.is_negative() == negative)
            };
            if all_have_sign(true) || all_have_sign(false) {
                if !row.constant().is_zero() {
                    return None;
                }
                zeros.extend(row.columns());
            } else if let [(column, _)] = row.entries() {
                zeros.insert(*column);
            }
        }
        for row in rows.iter_mut().chain(objectives.iter_mut()).filter(|_| !zeros.is_empty()) {
            row.retain(|column| !zeros.contains(&column));
        }
        rows.retain(|row| !row.entries().is_empty());
        if zeros.is_empty() || !work::spend(rows.len()) {
            return Some(rows);
        }
    }
}

/// Solves for each free column in the shortest row that has one, which keeps the rest sparse.
fn eliminate_free_columns(rows: &mut Vec<Row>, objectives: &mut [Row]) -> Vec<(Column, Row)> {
    let mut definitions = Vec::new();
    while work::spend(1 + rows.len() / 4) {
        let free_in = |(index, row): (usize, &Row)| {
            let column = row.columns().take_while(|column| column.is_free()).last()?;
            Some((row.entries().len(), index, column))
        };
        let Some((_, index, column)) = rows.iter().enumerate().filter_map(free_in).min() else {
            break;
        };
        let definition = rows.swap_remove(index).solved_for(column);
        rows.iter_mut()
            .chain(objectives.iter_mut())
            .for_each(|row| row.eliminate(column, &definition));
        definitions.push((column, definition));
    }
    definitions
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
        let solution = problem.solve(objectives).unwrap();
        assert_eq!([x, y, total].map(|c| solution.value(c).to_string()), ["0", "1/3", "-2"]);
    }

    #[test]
    fn tells_infeasible_from_unbounded() {
        let mut problem = Problem::default();
        let [x, y] = [(); 2].map(|()| problem.non_negative_column());
        problem.equate_to_zero(row(&[(x, 1), (y, -1)], -1));
        assert!(problem.clone().solve(vec![row(&[(y, -1)], 0)]).unwrap().is_unbounded);
        problem.equate_to_zero(row(&[(x, 1), (y, -1)], -2));
        assert!(problem.solve(Vec::new()).is_none());
    }

    #[test]
    fn a_problem_large_enough_to_guess_is_still_solved_exactly() {
        let mut problem = Problem::default();
        let columns: Vec<Column> = (0..=100).map(|_| problem.non_negative_column()).collect();
        for pair in columns.windows(2) {
            let slack = problem.non_negative_column();
            problem.equate_to_zero(row(&[(pair[1], 7), (pair[0], -7), (slack, -1)], -1));
        }
        let solution = problem.solve(vec![row(&[(columns[100], 1)], 0)]).unwrap();
        assert_eq!(solution.value(columns[100]), Rational::new(100, 7));
    }
}
