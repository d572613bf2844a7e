//! The two kinds of number in which equations are solved.

use crate::algebra::{Budgeted, Rational, work};

pub trait Scalar: Clone + Default + PartialOrd {
    const IS_EXACT: bool;
    fn one() -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    /// By more than this share of their sizes, which an exact number ignores.
    fn exceeds(&self, other: &Self, tolerance: f64) -> bool;
    /// Pays for so many operations on numbers like this one.
    fn spend(&self, n_operations: usize) -> Budgeted<()>;
}

impl Scalar for f64 {
    const IS_EXACT: bool = false;

    fn one() -> f64 {
        1.0
    }

    #[inline]
    fn plus(&self, other: &f64) -> f64 {
        self + other
    }

    #[inline]
    fn times(&self, other: &f64) -> f64 {
        self * other
    }

    #[inline]
    fn over(&self, other: &f64) -> f64 {
        self / other
    }

    fn negated(&self) -> f64 {
        -self
    }

    #[inline]
    fn exceeds(&self, other: &f64, tolerance: f64) -> bool {
        self - other > tolerance * (self.abs() + other.abs())
    }

    fn spend(&self, n_operations: usize) -> Budgeted<()> {
        work::spend(1 + n_operations / 8)
    }
}

impl Scalar for Rational {
    const IS_EXACT: bool = true;

    fn one() -> Rational {
        Rational::ONE
    }

    fn plus(&self, other: &Rational) -> Rational {
        self + other
    }

    fn times(&self, other: &Rational) -> Rational {
        self * other
    }

    fn over(&self, other: &Rational) -> Rational {
        self / other
    }

    fn negated(&self) -> Rational {
        -self
    }

    fn exceeds(&self, other: &Rational, _: f64) -> bool {
        self > other
    }

    fn spend(&self, n_operations: usize) -> Budgeted<()> {
        work::spend(n_operations.saturating_mul(self.work()))
    }
}
