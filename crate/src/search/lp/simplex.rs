//! The simplex method on a sparse exact tableau, in which every column is non-negative.

use std::collections::{BTreeMap, BTreeSet};

use super::{Column, Row, Solution};
use crate::algebra::{Rational, work};

/// After this many pivots without progress, Bland's rule takes over: it cannot cycle.
const MOST_STALLS: usize = 40;

struct Tableau {
    /// Each row has 1 in its basic column, whose value is minus the row's constant.
    rows: Vec<(Column, Row)>,
    /// The one being minimised is the last.
    objectives: Vec<Row>,
}

pub fn solve(rows: Vec<Row>, mut objectives: Vec<Row>) -> Option<Solution> {
    objectives.reverse();
    let mut tableau = Tableau::with_basis(rows, objectives)?;
    tableau.become_feasible()?;
    let mut is_unbounded = false;
    while !tableau.objectives.is_empty() {
        let has_minimum = tableau.minimise();
        let objective = tableau.objectives.pop()?;
        if has_minimum {
            tableau.fix_at_zero(&objective.columns().collect());
        }
        is_unbounded |= !has_minimum;
    }
    let values = tableau.rows.iter().map(|(basic, row)| (*basic, -&row.constant())).collect();
    Some(Solution { values, is_unbounded })
}

impl Tableau {
    /// Prefers rare columns, which fill in the fewest rows.
    fn with_basis(mut pending: Vec<Row>, objectives: Vec<Row>) -> Option<Tableau> {
        let mut n_uses = BTreeMap::<Column, usize>::new();
        pending
            .iter()
            .flat_map(Row::columns)
            .for_each(|column| *n_uses.entry(column).or_default() += 1);
        pending.sort_by_key(|row| std::cmp::Reverse(row.entries().len()));
        let mut tableau = Tableau { rows: Vec::new(), objectives };
        while let Some(row) = pending.pop() {
            let constant = row.constant();
            let is_infeasible =
                |a: &Rational| !constant.is_zero() && a.is_negative() == constant.is_negative();
            let rarest = row.terms().min_by_key(|(column, a)| (n_uses[column], is_infeasible(a)));
            match rarest.map(|(column, _)| *column) {
                None if constant.is_zero() => {}
                None => return None,
                Some(column) => {
                    tableau.rows.push((column, row));
                    let index = tableau.rows.len() - 1;
                    tableau.pivot(index, column);
                    pending
                        .iter_mut()
                        .for_each(|row| row.eliminate(column, &tableau.rows[index].1));
                }
            }
        }
        (!work::exhausted()).then_some(tableau)
    }

    /// Adds one column to every negative value, and drives it down to 0.
    fn become_feasible(&mut self) -> Option<()> {
        let deficits =
            self.rows.iter().enumerate().map(|(index, (_, row))| (row.constant(), index));
        let Some((_, worst)) = deficits.max().filter(|(deficit, _)| deficit.is_positive()) else {
            return Some(());
        };
        for (_, row) in self.rows.iter_mut().filter(|(_, row)| row.constant().is_positive()) {
            *row =
                Row::of(row.entries().iter().cloned().chain([(Column::ARTIFICIAL, (-1).into())]));
        }
        self.objectives.push(Row::of([(Column::ARTIFICIAL, Rational::ONE)]));
        self.pivot(worst, Column::ARTIFICIAL);
        self.minimise();
        if !self.objectives.pop()?.constant().is_zero() || work::exhausted() {
            return None;
        }
        if let Some(index) = self.rows.iter().position(|(basic, _)| *basic == Column::ARTIFICIAL) {
            let other = self.rows[index].1.columns().find(|column| *column != Column::ARTIFICIAL);
            match other {
                Some(column) => self.pivot(index, column),
                None => _ = self.rows.swap_remove(index),
            }
        }
        self.fix_at_zero(&BTreeSet::from([Column::ARTIFICIAL]));
        Some(())
    }

    /// False if the last objective is unbounded.
    fn minimise(&mut self) -> bool {
        let mut n_stalls = 0;
        while let Some(objective) = self.objectives.last().filter(|_| work::spend(self.rows.len()))
        {
            let improving = objective.terms().filter(|(_, cost)| cost.is_negative());
            let steepest = |a: &&(Column, Rational), b: &&(Column, Rational)| match n_stalls {
                0..MOST_STALLS => a.1.cmp(&b.1),
                _ => a.0.cmp(&b.0),
            };
            let Some(&(entering, _)) = improving.min_by(steepest) else { break };
            let limits = self.rows.iter().enumerate().filter_map(|(index, (basic, row))| {
                let a = row.get(entering).filter(|a| a.is_positive())?;
                let size = if n_stalls < MOST_STALLS { row.entries().len() } else { 0 };
                Some((-&(&row.constant() / a), size, *basic, index))
            });
            let Some((step, .., index)) = limits.min() else { return false };
            n_stalls = if step.is_zero() { n_stalls + 1 } else { 0 };
            self.pivot(index, entering);
        }
        true
    }

    fn pivot(&mut self, index: usize, column: Column) {
        work::spend(self.rows.len());
        let pivot = std::mem::take(&mut self.rows[index].1).solved_for(column);
        let others = self.rows.iter_mut().map(|(_, row)| row).chain(&mut self.objectives);
        others.for_each(|row| row.eliminate(column, &pivot));
        self.rows[index] = (column, pivot);
    }

    /// None of the columns may be basic.
    fn fix_at_zero(&mut self, columns: &BTreeSet<Column>) {
        let rows = self.rows.iter_mut().map(|(_, row)| row).chain(&mut self.objectives);
        rows.filter(|_| !columns.is_empty())
            .for_each(|row| row.retain(|column| !columns.contains(&column)));
    }
}
