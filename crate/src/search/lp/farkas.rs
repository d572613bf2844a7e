//! Confirms exactly that a problem over non-negative columns has no solution.

use super::Solution;
use super::presolve::eliminate_free_columns;
use super::row::{Column, Row};
use crate::algebra::{Budgeted, Rational, work};
use crate::collections::{BTreeMap, BTreeSet};

/// A Farkas certificate, as doubles show it.
pub struct Conflict {
    /// By the positions of some rows. Their weighted sum has a negative constant, and no positive
    /// entry.
    pub weights: BTreeMap<usize, Rational>,
    /// The columns that cancel in that sum, which rounded weights do not quite achieve.
    pub cancelled: BTreeSet<Column>,
}

impl Conflict {
    pub fn is_confirmed(&self, rows: &[Row]) -> Budgeted<bool> {
        let weights = self.exact_weights(rows)?;
        let mut entries = Vec::new();
        for &position in self.weights.keys() {
            let (row, weight) = (&rows[position], weights.value(weight_of(position)));
            work::spend(row.entries().len() * weight.words())?;
            entries.extend(row.entries().iter().map(|(column, a)| (*column, a * &weight)));
        }
        let sum = Row::of(entries);
        Ok(sum.constant().is_negative() && sum.terms().all(|(_, a)| a.is_negative()))
    }

    /// Solves for the weights that make the columns cancel. The others keep their values.
    fn exact_weights(&self, rows: &[Row]) -> Budgeted<Solution> {
        let mut by_column = BTreeMap::<Column, Vec<(Column, Rational)>>::new();
        for &position in self.weights.keys() {
            for (column, a) in rows[position].terms().filter(|it| self.cancelled.contains(&it.0)) {
                by_column.entry(*column).or_default().push((weight_of(position), a.clone()));
            }
        }
        let mut equations = by_column.into_values().map(Row::of).collect();
        let definitions = eliminate_free_columns(&mut equations, &mut [])?;
        let values = self.weights.iter().map(|(at, weight)| (weight_of(*at), weight.clone()));
        let mut solution = Solution { values: values.collect(), is_unbounded: false };
        solution.define(&definitions);
        Ok(solution)
    }
}

fn weight_of(position: usize) -> Column {
    Column::free(position as u32)
}
