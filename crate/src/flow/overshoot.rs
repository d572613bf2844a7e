//! Means over an exponential or geometric sample that is compared with the state. Past any threshold,
//! such a sample is the threshold plus a new one. So the chance of getting there, which is no
//! polynomial, drops out if what is paid from there on has the mean 0.

use super::Law;
use crate::algebra::{Budgeted, Monomial, Piecewise, Polynomial, Rational};
use crate::collections::BTreeMap;
use crate::program::Distribution::{Exponential, Geometric};

/// The sum of `known`, and of each remainder times the chance that the sample passes its threshold.
#[derive(Default)]
pub struct Mean {
    pub known: Vec<Piecewise>,
    remainders: BTreeMap<Polynomial, Piecewise>,
}

impl Mean {
    pub(super) fn add_past(&mut self, threshold: &Polynomial, mean: &Piecewise) {
        let sum = self.remainders.entry(threshold.clone()).or_default();
        *sum = &*sum + mean;
    }

    /// What must be 0 for the mean to be known. Each is cleared of the law's rate, which is positive.
    pub fn remainders(&self, law: &Law) -> Budgeted<Vec<Polynomial>> {
        let (Exponential { rate } | Geometric { p: rate }) = law else { return Ok(Vec::new()) };
        let divisor = rate.primitive().1;
        let n_divisions = |(monomial, _): &(Monomial, Rational)| {
            monomial.symbols().iter().filter(|it| it.divisor() == Some(&divisor)).count()
        };
        let mut found = Vec::new();
        for (_, remainder) in self.remainders.values().flat_map(Piecewise::terms) {
            let most = remainder.terms().iter().map(n_divisions).max().unwrap_or(0);
            let cleared = (0..most).try_fold(remainder.clone(), |it, _| it.cleared_of(rate))?;
            found.extend((!cleared.is_zero()).then_some(cleared));
        }
        Ok(found)
    }
}
