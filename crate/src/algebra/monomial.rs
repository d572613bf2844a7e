//! Variables, the symbols built on them, and their products.

use std::cmp::Ordering;
use std::num::NonZeroU32;
use std::rc::Rc;

use smallvec::SmallVec;

use super::functions::{BaseFunction, power};
use super::{Polynomial, Rational};

/// A variable, which knows whether its values lie on a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Var(u64);

impl Var {
    const PRIMED: u64 = 1 << 63;
    /// A real variable that no program has.
    pub const SPARE: Var = Var::new(i32::MAX as usize, None);

    /// With a `denominator` d, its values are multiples of 1/d: 1 makes it an integer.
    pub const fn new(index: usize, denominator: Option<NonZeroU32>) -> Var {
        let denominator = match denominator {
            Some(denominator) => denominator.get(),
            None => 0,
        };
        Var((index as u64) << 32 | denominator as u64)
    }

    pub const fn integer(index: usize) -> Var {
        Var::new(index, Some(NonZeroU32::MIN))
    }

    pub fn index(self) -> usize {
        ((self.0 & !Var::PRIMED) >> 32) as usize
    }

    pub fn denominator(self) -> Option<NonZeroU32> {
        NonZeroU32::new(self.0 as u32)
    }

    /// The distance between neighbouring points of its grid.
    pub fn spacing(self) -> Option<Rational> {
        self.denominator().map(|denominator| Rational::new(1, denominator.get().into()))
    }

    pub fn is_integer(self) -> bool {
        self.denominator() == Some(NonZeroU32::MIN)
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

/// Behind one thin pointer, which keeps every symbol small.
pub type Arguments = Rc<Vec<Polynomial>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Variable(Var),
    /// Made by [`BaseFunction::apply`], which puts it in normal form.
    Applied(BaseFunction, Arguments),
    /// A coefficient that a search has yet to choose. It sorts last in a monomial.
    Unknown(u32),
}

impl Symbol {
    /// The d such that its values are multiples of 1/d, if its form shows one.
    fn denominator(&self) -> Option<NonZeroU32> {
        match self {
            Symbol::Variable(var) => var.denominator(),
            Symbol::Applied(function, _) => {
                function.definition().yields_integers.then_some(NonZeroU32::MIN)
            }
            Symbol::Unknown(_) => None,
        }
    }

    pub fn function(&self) -> Option<BaseFunction> {
        match self {
            Symbol::Applied(function, _) => Some(*function),
            Symbol::Variable(_) | Symbol::Unknown(_) => None,
        }
    }

    pub fn arguments(&self) -> &[Polynomial] {
        match self {
            Symbol::Applied(_, arguments) => arguments,
            Symbol::Variable(_) | Symbol::Unknown(_) => &[],
        }
    }

    /// Its first argument, if it applies this function.
    pub fn argument_of(&self, function: BaseFunction) -> Option<&Polynomial> {
        self.arguments().first().filter(|_| self.function() == Some(function))
    }

    pub fn mentions(&self, test: &impl Fn(Var) -> bool) -> bool {
        match self {
            Symbol::Variable(var) => test(*var),
            _ => self.arguments().iter().any(|argument| argument.mentions(test)),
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
        if symbols.iter().any(|symbol| symbol.function() == Some(BaseFunction::Power)) {
            symbols = power::merged(symbols.into_vec()).into();
        }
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

    /// A number of which this, times `coefficient`, is always a whole multiple.
    pub fn spacing(&self, coefficient: &Rational) -> Option<Rational> {
        let mut spacing = coefficient.clone();
        for symbol in self.symbols() {
            let denominator = symbol.denominator()?.get();
            if denominator > 1 {
                spacing = &spacing * &Rational::new(1, denominator.into());
            }
        }
        Some(spacing)
    }

    /// Whether this, times `coefficient`, is always an integer.
    pub fn is_integer(&self, coefficient: &Rational) -> bool {
        self.spacing(coefficient).is_some_and(|spacing| spacing.is_integer())
    }

    /// The product of the symbols that pass the test, and that of the others.
    pub fn partition(&self, test: impl Fn(&Symbol) -> bool) -> (Monomial, Monomial) {
        let (with, without) = self.0.iter().cloned().partition(test);
        (Monomial(with), Monomial(without))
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
