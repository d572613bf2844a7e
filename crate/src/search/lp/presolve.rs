//! Exact steps that make a problem smaller.

use super::row::{Column, Row};
use crate::algebra::{Budgeted, work};
use crate::collections::BTreeSet;

/// Non-negative terms of one sign that sum to 0 are all 0. None if a row cannot hold.
pub fn drop_forced_zeros(mut rows: Vec<Row>, objectives: &mut [Row]) -> Budgeted<Option<Vec<Row>>> {
    loop {
        let mut zeros = BTreeSet::new();
        for row in &rows {
            let all_have_sign = |is_negative: bool| {
                let mut entries = row.entries().iter();
                entries.all(|(column, a)| !column.is_free() && a.is_negative() == is_negative)
            };
            if all_have_sign(true) || all_have_sign(false) {
                if !row.constant().is_zero() {
                    return Ok(None);
                }
                zeros.extend(row.columns());
            } else if let [(column, _)] = row.entries() {
                zeros.insert(*column);
            }
        }
        if !zeros.is_empty() {
            for row in rows.iter_mut().chain(objectives.iter_mut()) {
                row.retain(|column| !zeros.contains(&column));
            }
        }
        rows.retain(|row| !row.entries().is_empty());
        if zeros.is_empty() {
            return Ok(Some(rows));
        }
        work::spend(rows.len())?;
    }
}

/// Solves for each free column in the shortest row that has one, which keeps the rest sparse.
pub fn eliminate_free_columns(
    rows: &mut Vec<Row>,
    objectives: &mut [Row],
) -> Budgeted<Vec<(Column, Row)>> {
    let mut definitions = Vec::new();
    loop {
        work::spend(1 + rows.len() / 4)?;
        let free_in = |(index, row): (usize, &Row)| {
            let column = row.columns().take_while(|column| column.is_free()).last()?;
            Some((row.entries().len(), index, column))
        };
        let Some((_, index, column)) = rows.iter().enumerate().filter_map(free_in).min() else {
            return Ok(definitions);
        };
        let definition = rows.swap_remove(index).solved_for(column);
        for row in rows.iter_mut().chain(objectives.iter_mut()) {
            row.eliminate(column, &definition)?;
        }
        definitions.push((column, definition));
    }
}
