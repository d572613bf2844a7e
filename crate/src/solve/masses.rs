//! Costs with their chances, in doubles.

use super::tuning::{LEAST_MASS, MOST_WAITING};

/// So many products into an array take as long as one unit of other work.
const PRODUCTS_PER_UNIT: usize = 16;

/// By rising cost. The chances may sum to less than 1.
#[derive(Clone, Debug, Default)]
pub struct Masses(pub Vec<(f64, f64)>);

/// A double as a key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortedCost(i64);

impl SortedCost {
    pub fn of(cost: f64) -> SortedCost {
        let size = cost.abs().to_bits() as i64;
        SortedCost(if cost < 0.0 { -size } else { size })
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0.unsigned_abs()).copysign(self.0 as f64)
    }
}

impl Masses {
    /// Of the cost 0.
    pub fn certain() -> Masses {
        Masses(vec![(0.0, 1.0)])
    }

    pub fn total(&self) -> f64 {
        self.0.iter().map(|(_, mass)| mass).sum()
    }

    /// Those of the sum of two independent costs, and the work that it took. Past the budget there
    /// are none.
    pub(super) fn convolved(&self, other: &Masses, budget: usize) -> (Masses, usize) {
        let n_products = self.0.len().saturating_mul(other.0.len());
        let range = self.whole_range().zip(other.whole_range());
        let range = range.map(|((a, b), (c, d))| (a + c, (b + d - a - c) as usize));
        let dense = range.filter(|(_, span)| *span < n_products.min(MOST_WAITING));
        let work = if dense.is_some() { n_products / PRODUCTS_PER_UNIT } else { n_products };
        if work > budget || dense.is_none() && n_products > MOST_WAITING {
            return (Masses::default(), budget);
        }
        let mut sums = Vec::new();
        if let Some((least, span)) = dense {
            sums.extend((0..=span).map(|index| (least + index as f64, 0.0)));
            for (cost, mass) in &self.0 {
                for (other_cost, other_mass) in &other.0 {
                    sums[(cost + other_cost - least) as usize].1 += mass * other_mass;
                }
            }
        } else {
            for (cost, mass) in &self.0 {
                sums.extend(other.0.iter().map(|(more, share)| (cost + more, mass * share)));
            }
            sums.sort_by_key(|(cost, _)| SortedCost::of(*cost));
            sums.dedup_by(|(cost, mass), (kept_cost, kept)| {
                *kept += if cost == kept_cost { *mass } else { 0.0 };
                cost == kept_cost
            });
        }
        sums.retain(|(_, mass)| *mass >= LEAST_MASS);
        (Masses(sums), work + 1)
    }

    /// The least and the greatest cost, if all are whole numbers that doubles add exactly.
    fn whole_range(&self) -> Option<(f64, f64)> {
        let is_whole = self.0.iter().all(|(cost, _)| cost.fract() == 0.0 && cost.abs() < 1e15);
        Some((self.0.first()?.0, self.0.last()?.0)).filter(|_| is_whole)
    }
}
