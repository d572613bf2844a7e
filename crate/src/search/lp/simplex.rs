//! The simplex method on a sparse exact tableau, in which every column is non-negative.

use super::Solution;
use super::row::{Column, Row};
use crate::algebra::{Budgeted, Rational, work};
use crate::collections::{BTreeMap, BTreeSet, SmallSort};
use crate::search::tuning::MOST_STALLS;

struct Tableau {
    /// Each row has 1 in its basic column, whose value is minus the row's constant.
    rows: Vec<(Column, Row)>,
    /// The one being minimised is the last.
    objectives: Vec<Row>,
}

/// None if there is no solution.
pub fn solve(rows: Vec<Row>, mut objectives: Vec<Row>) -> Budgeted<Option<Solution>> {
    objectives.reverse();
    let Some(mut tableau) = Tableau::with_basis(rows, objectives)? else { return Ok(None) };
    if !tableau.become_feasible()? {
        return Ok(None);
    }
    let mut is_unbounded = false;
    while !tableau.objectives.is_empty() {
        match tableau.minimise_last()? {
            Some(objective) => tableau.fix_at_zero(&objective.columns().collect()),
            None => is_unbounded = true,
        }
    }
    let values = tableau.rows.iter().map(|(basic, row)| (*basic, -&row.constant())).collect();
    Ok(Some(Solution { values, is_unbounded }))
}

impl Tableau {
    /// Prefers rare columns, which fill in the fewest rows. None if the equations conflict.
    fn with_basis(mut pending: Vec<Row>, objectives: Vec<Row>) -> Budgeted<Option<Tableau>> {
        let mut n_uses = BTreeMap::<Column, usize>::new();
        for column in pending.iter().flat_map(Row::columns) {
            *n_uses.entry(column).or_default() += 1;
        }
        pending.small_sort_by_key(|row| std::cmp::Reverse(row.entries().len()));
        let mut tableau = Tableau { rows: Vec::new(), objectives };
        while let Some(row) = pending.pop() {
            let constant = row.constant();
            let is_infeasible =
                |a: &Rational| !constant.is_zero() && a.is_negative() == constant.is_negative();
            let rarest = row.terms().min_by_key(|(column, a)| (n_uses[column], is_infeasible(a)));
            match rarest.map(|(column, _)| *column) {
                None if constant.is_zero() => {}
                None => return Ok(None),
                Some(column) => {
                    let index = tableau.rows.len();
                    tableau.rows.push((column, row));
                    tableau.pivot(index, column)?;
                    for row in &mut pending {
                        row.eliminate(column, &tableau.rows[index].1)?;
                    }
                }
            }
        }
        Ok(Some(tableau))
    }

    /// Adds one column to every negative value, and drives it down to 0 if it can.
    fn become_feasible(&mut self) -> Budgeted<bool> {
        let deficits =
            self.rows.iter().enumerate().map(|(index, (_, row))| (row.constant(), index));
        let Some((_, worst)) = deficits.max().filter(|(deficit, _)| deficit.is_positive()) else {
            return Ok(true);
        };
        for (_, row) in self.rows.iter_mut().filter(|(_, row)| row.constant().is_positive()) {
            *row =
                Row::of(row.entries().iter().cloned().chain([(Column::ARTIFICIAL, (-1).into())]));
        }
        self.objectives.push(Row::of([(Column::ARTIFICIAL, Rational::ONE)]));
        self.pivot(worst, Column::ARTIFICIAL)?;
        if !self.minimise_last()?.is_some_and(|least| least.constant().is_zero()) {
            return Ok(false);
        }
        if let Some(index) = self.rows.iter().position(|(basic, _)| *basic == Column::ARTIFICIAL) {
            let other = self.rows[index].1.columns().find(|column| *column != Column::ARTIFICIAL);
            match other {
                Some(column) => self.pivot(index, column)?,
                None => _ = self.rows.swap_remove(index),
            }
        }
        self.fix_at_zero(&BTreeSet::from([Column::ARTIFICIAL]));
        Ok(true)
    }

    /// Takes the last objective off, and gives its form at its minimum, if it has one.
    fn minimise_last(&mut self) -> Budgeted<Option<Row>> {
        let mut n_stalls = 0;
        while let Some(objective) = self.objectives.last() {
            work::spend(self.rows.len())?;
            let follows_bland = n_stalls >= MOST_STALLS;
            let improving = objective.terms().filter(|(_, cost)| cost.is_negative());
            let entering = match follows_bland {
                true => improving.min_by_key(|(column, _)| *column),
                false => improving.min_by(|a, b| a.1.cmp(&b.1)),
            };
            let Some(&(entering, _)) = entering else { break };
            let limits = self.rows.iter().enumerate().filter_map(|(index, (basic, row))| {
                let a = row.get(entering).filter(|a| a.is_positive())?;
                let size = if follows_bland { 0 } else { row.entries().len() };
                Some((-&(&row.constant() / a), size, *basic, index))
            });
            let Some((step, .., index)) = limits.min() else {
                self.objectives.pop();
                return Ok(None);
            };
            n_stalls = if step.is_zero() { n_stalls + 1 } else { 0 };
            self.pivot(index, entering)?;
        }
        Ok(self.objectives.pop())
    }

    fn pivot(&mut self, index: usize, column: Column) -> Budgeted<()> {
        work::spend(self.rows.len())?;
        let pivot = std::mem::take(&mut self.rows[index].1).solved_for(column);
        for row in self.rows.iter_mut().map(|(_, row)| row).chain(&mut self.objectives) {
            row.eliminate(column, &pivot)?;
        }
        self.rows[index] = (column, pivot);
        Ok(())
    }

    /// None of the columns may be basic.
    fn fix_at_zero(&mut self, columns: &BTreeSet<Column>) {
        if columns.is_empty() {
            return;
        }
        for row in self.rows.iter_mut().map(|(_, row)| row).chain(&mut self.objectives) {
            row.retain(|column| !columns.contains(&column));
        }
    }
}
