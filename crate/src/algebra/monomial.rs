//! Variables, the symbols built on them, and their products.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Polynomial;

/// A variable, which knows whether it only ever holds integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Var(u32);

impl Var {
    const PRIMED: u32 = 1 << 31;
    /// A real variable that no program has.
    pub const SPARE: Var = Var(Var::PRIMED - 2);

    pub fn new(index: usize, is_integer: bool) -> Var {
        Var((index as u32) << 1 | u32::from(is_integer))
    }

    pub fn index(self) -> usize {
        ((self.0 & !Var::PRIMED) >> 1) as usize
    }

    pub fn is_integer(self) -> bool {
        self.0 & 1 == 1
    }

    /// A distinct variable that stands for this one's next value.
    pub fn primed(self) -> Var {
        Var(self.0 | Var::PRIMED)
    }

    pub fn unprimed(self) -> Var {
        Var(self.0 & !Var::PRIMED)
    }

    pub fn is_primed(self) -> bool {
        self.0 & Var::PRIMED != 0
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Symbol {
    #[serde(rename = "var")]
    Variable(Var),
    Floor(Polynomial),
    /// 1/p, taken to be 0 where p is 0.
    Reciprocal(Polynomial),
    /// A coefficient that a search has yet to choose. It sorts last in a monomial.
    #[serde(skip)]
    Unknown(u32),
}

impl Symbol {
    pub fn is_integer(&self) -> bool {
        match self {
            Symbol::Variable(var) => var.is_integer(),
            Symbol::Floor(_) => true,
            Symbol::Reciprocal(_) | Symbol::Unknown(_) => false,
        }
    }

    pub fn argument(&self) -> Option<&Polynomial> {
        match self {
            Symbol::Floor(argument) | Symbol::Reciprocal(argument) => Some(argument),
            Symbol::Variable(_) | Symbol::Unknown(_) => None,
        }
    }

    pub fn mentions(&self, test: &impl Fn(Var) -> bool) -> bool {
        match self {
            Symbol::Variable(var) => test(*var),
            _ => self.argument().is_some_and(|argument| argument.mentions(test)),
        }
    }
}

/// A product of symbols, sorted, with repeats for powers. Lower degrees sort first.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Monomial(pub(super) SmallVec<[Symbol; 2]>);

impl Clone for Monomial {
    /// `SmallVec`'s own goes through an iterator, which took a tenth of an analysis.
    fn clone(&self) -> Monomial {
        Monomial(match self.symbols() {
            [] => SmallVec::new(),
            [only] => SmallVec::from_buf_and_len([only.clone(), Symbol::Unknown(0)], 1),
            [first, second] => SmallVec::from_buf([first.clone(), second.clone()]),
            symbols => SmallVec::from_vec(symbols.to_vec()),
        })
    }
}

impl Monomial {
    pub fn of(symbols: impl IntoIterator<Item = Symbol>) -> Monomial {
        let mut symbols: SmallVec<[Symbol; 2]> = symbols.into_iter().collect();
        symbols.sort_unstable();
        Monomial(symbols)
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.len()
    }

    pub fn times(&self, other: &Monomial) -> Monomial {
        Monomial::of(self.0.iter().chain(&other.0).cloned())
    }

    pub fn mentions(&self, test: &impl Fn(Var) -> bool) -> bool {
        self.0.iter().any(|symbol| symbol.mentions(test))
    }

    pub fn as_variable(&self) -> Option<Var> {
        match self.symbols() {
            [Symbol::Variable(var)] => Some(*var),
            _ => None,
        }
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Monomial) -> Ordering {
        self.degree().cmp(&other.degree()).then_with(|| self.0.cmp(&other.0))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Monomial) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
