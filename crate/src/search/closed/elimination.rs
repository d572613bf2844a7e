//! Gaussian elimination, for coefficients that are polynomials and solutions that are their quotients.

use crate::algebra::{Budgeted, Fraction, Indeterminates, Polynomial, Symbol, work};
use crate::collections::{BTreeMap, BTreeSet, SmallSort};

/// By unknown, and under none what is known. The sum is to be 0.
type Row = BTreeMap<Option<u32>, Polynomial>;

#[derive(Default)]
pub struct Elimination {
    names: Indeterminates,
    pending: Vec<Row>,
    /// Each has its own unknown, and otherwise only those that are left at 0.
    solved: Vec<(u32, Row)>,
    /// All that was taken not to be 0.
    divisors: BTreeSet<Polynomial>,
}

impl Elimination {
    /// Where there is a choice, the unknowns that come last in `preferred`, or not at all, are 0.
    pub fn of(zeros: &[Polynomial], preferred: &[u32]) -> Budgeted<Elimination> {
        let mut system = Elimination::default();
        let mut rows = BTreeSet::new();
        for zero in zeros {
            let mut row = Row::new();
            for (key, entry) in zero.primitive().1.grouped_by(|it| matches!(it, Symbol::Unknown(_)))
            {
                let unknown = match key.symbols() {
                    [Symbol::Unknown(unknown)] => Some(*unknown),
                    _ => None,
                };
                row.insert(unknown, system.names.hide(&entry)?);
            }
            rows.insert(system.reduced(row)?);
        }
        let others: BTreeSet<u32> =
            rows.iter().flat_map(|row| row.keys()).flatten().copied().collect();
        system.pending = Vec::from_iter(rows);
        preferred.iter().chain(&others).try_for_each(|unknown| system.eliminate(*unknown))?;
        Ok(system)
    }

    fn eliminate(&mut self, unknown: u32) -> Budgeted<()> {
        work::spend(self.pending.len())?;
        let simplicity = |(position, row): (usize, &Row)| {
            let pivot = row.get(&Some(unknown))?;
            Some((pivot.degree(), pivot.terms().len(), row.len(), position))
        };
        let Some((.., position)) = self.pending.iter().enumerate().filter_map(simplicity).min()
        else {
            return Ok(());
        };
        let pivot = self.pending.swap_remove(position);
        self.divisors.insert(pivot[&Some(unknown)].clone());
        for row in std::mem::take(&mut self.pending) {
            let row = self.without(row, unknown, &pivot)?;
            self.pending.extend((!row.is_empty()).then_some(row));
        }
        for (own, row) in std::mem::take(&mut self.solved) {
            let row = self.without(row, unknown, &pivot)?;
            self.solved.push((own, row));
        }
        self.solved.push((unknown, pivot));
        Ok(())
    }

    fn without(&mut self, mut row: Row, unknown: u32, pivot: &Row) -> Budgeted<Row> {
        let Some(entry) = row.get(&Some(unknown)).cloned() else { return Ok(row) };
        let size = &pivot[&Some(unknown)];
        let quotient = entry.exact_quotient(size)?;
        if quotient.is_none() {
            for own in row.values_mut() {
                *own = own.times(size)?;
            }
        }
        for (key, other) in pivot {
            let own = row.entry(*key).or_default();
            *own = &*own - &other.times(quotient.as_ref().unwrap_or(&entry))?;
        }
        row.retain(|_, own| !own.is_zero());
        if quotient.is_some() && size.degree() == 0 { Ok(row) } else { self.reduced(row) }
    }

    /// Divided by the common factor of its entries.
    fn reduced(&mut self, mut row: Row) -> Budgeted<Row> {
        let mut entries: Vec<&Polynomial> = row.values().collect();
        entries.small_sort_by_key(|entry| (entry.degree(), entry.terms().len()));
        let common = entries.into_iter().try_fold(Polynomial::zero(), |all, it| all.gcd(it))?;
        if common.degree() > 0 {
            for entry in row.values_mut() {
                *entry = entry.exact_quotient(&common)?.unwrap_or_default();
            }
            self.divisors.insert(common);
        }
        Ok(row)
    }

    /// The unknowns that are not 0; none if the equations contradict each other.
    pub fn solution(&self) -> Budgeted<Option<BTreeMap<u32, Fraction>>> {
        if self.pending.iter().any(|row| row.contains_key(&None)) {
            return Ok(None);
        }
        let mut values = BTreeMap::new();
        for (unknown, row) in &self.solved {
            let Some(known) = row.get(&None) else { continue };
            let common = known.gcd(&row[&Some(*unknown)])?;
            let lowest = |it: &Polynomial| {
                self.names.reveal(&it.exact_quotient(&common)?.unwrap_or_default())
            };
            let quotient = lowest(&-known)?.times(&lowest(&row[&Some(*unknown)])?.reciprocal()?)?;
            values.insert(*unknown, Fraction::of(&quotient)?);
        }
        Ok(Some(values))
    }

    /// The equations have further solutions only where one of these is 0.
    pub fn divisors(&self) -> Budgeted<Vec<Polynomial>> {
        self.divisors.iter().filter(|it| it.degree() > 0).map(|it| self.names.reveal(it)).collect()
    }
}
