//! Sparse linear expressions.

use crate::algebra::{Budgeted, Rational, work};

/// Free columns sort first, and the constant last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub u32);

impl Column {
    const FIRST_NON_NEGATIVE: u32 = 1 << 31;
    pub(super) const ARTIFICIAL: Column = Column(u32::MAX - 1);
    pub const CONSTANT: Column = Column(u32::MAX);

    pub(super) fn free(index: u32) -> Column {
        Column(index)
    }

    pub(super) fn non_negative(index: u32) -> Column {
        Column(Column::FIRST_NON_NEGATIVE + index)
    }

    pub fn is_free(self) -> bool {
        self.0 < Column::FIRST_NON_NEGATIVE
    }
}

/// Entries sorted by column, none of them zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row(Vec<(Column, Rational)>);

impl Row {
    pub fn of(entries: impl IntoIterator<Item = (Column, Rational)>) -> Row {
        Row::from_list(entries.into_iter().collect())
    }

    /// Not generic, so that its sort is compiled once.
    fn from_list(mut entries: Vec<(Column, Rational)>) -> Row {
        work::charge(2 + entries.len());
        entries.sort_by_key(|(column, _)| *column);
        entries.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        entries.retain(|(_, a)| !a.is_zero());
        Row(entries)
    }

    pub(super) fn entries(&self) -> &[(Column, Rational)] {
        &self.0
    }

    /// The entries, without the constant.
    pub(super) fn terms(&self) -> impl Iterator<Item = &(Column, Rational)> {
        self.0.iter().filter(|(column, _)| *column != Column::CONSTANT)
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = Column> + '_ {
        self.terms().map(|(column, _)| *column)
    }

    pub(super) fn get(&self, column: Column) -> Option<&Rational> {
        self.0.binary_search_by_key(&column, |(other, _)| *other).ok().map(|index| &self.0[index].1)
    }

    pub(super) fn constant(&self) -> Rational {
        self.get(Column::CONSTANT).cloned().unwrap_or_default()
    }

    /// Sets the other columns to 0.
    pub(super) fn retain(&mut self, keep: impl Fn(Column) -> bool) {
        work::charge(1 + self.0.len() / 4);
        self.0.retain(|(column, _)| *column == Column::CONSTANT || keep(*column));
    }

    /// The same equation, with 1 in this column.
    pub(super) fn solved_for(mut self, column: Column) -> Row {
        if let Some(pivot) = self.get(column).filter(|pivot| !pivot.is_one()).cloned() {
            work::charge(self.0.len() * pivot.words());
            self.0.iter_mut().for_each(|(_, a)| *a = &*a / &pivot);
        }
        self
    }

    /// Clears `column` by subtracting a multiple of `pivot`, which has 1 there.
    pub(super) fn eliminate(&mut self, column: Column, pivot: &Row) -> Budgeted<()> {
        let Some(factor) = self.get(column).map(|a| -a) else { return Ok(()) };
        let mut merged = Vec::with_capacity(self.0.len() + pivot.0.len());
        let mut cost = 2 + self.0.len() / 4;
        let mut ours = std::mem::take(&mut self.0).into_iter().peekable();
        for (column, a) in &pivot.0 {
            merged.extend(std::iter::from_fn(|| ours.next_if(|(other, _)| other < column)));
            let mut sum = a * &factor;
            cost += 2 * sum.words();
            if let Some((_, own)) = ours.next_if(|(other, _)| other == column) {
                sum += &own;
            }
            merged.extend((!sum.is_zero()).then_some((*column, sum)));
        }
        merged.extend(ours);
        self.0 = merged;
        work::spend(cost)
    }
}
