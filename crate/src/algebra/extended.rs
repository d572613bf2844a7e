//! Numbers with both infinities.

use super::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extended<T> {
    NegativeInfinity,
    Finite(T),
    Infinity,
}

impl<T> Extended<T> {
    pub fn finite(&self) -> Option<&T> {
        if let Extended::Finite(value) = self { Some(value) } else { None }
    }

    pub fn and_then<U>(&self, change: impl FnOnce(&T) -> Extended<U>) -> Extended<U> {
        match self {
            Extended::NegativeInfinity => Extended::NegativeInfinity,
            Extended::Finite(value) => change(value),
            Extended::Infinity => Extended::Infinity,
        }
    }
}

impl Extended<Rational> {
    pub fn negated(&self) -> Self {
        match self {
            Extended::NegativeInfinity => Extended::Infinity,
            Extended::Finite(value) => Extended::Finite(-value),
            Extended::Infinity => Extended::NegativeInfinity,
        }
    }
}
