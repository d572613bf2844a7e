//! Base functions: what a polynomial may hold beside variables. Each has a file that says all
//! that the checker knows of it.

use super::work::{self, Budgeted};
use super::{Atom, Guard, Polynomial, Rational, Symbol};

macro_rules! base_functions {
    ($($module:ident),*) => {
        $(pub mod $module;)*
        const ALL: &[&Definition] = &[$(&$module::DEFINITION),*];
    };
}

// Symbols sort in this order, which stored proofs rely on: add new ones last.
base_functions!(floor, reciprocal);

pub struct Definition {
    /// In certificates.
    pub name: &'static str,
    /// Where a program may not apply it. In a proof it has a value everywhere.
    pub outside_domain: Option<OutsideDomain>,
    pub evaluate: fn(&Rational) -> Rational,
    pub yields_integers: bool,
    /// Its value at an argument. `symbol` gives its value at one that cannot be simplified.
    pub normal_form: fn(argument: &Polynomial, symbol: MakeSymbol) -> Budgeted<Polynomial>,
    /// What holds of its `value` at any `argument`.
    pub axioms: fn(argument: &Polynomial, value: &Polynomial) -> Budgeted<Vec<Axiom>>,
    pub size: Size,
    pub notation: Notation,
}

pub type MakeSymbol<'a> = &'a dyn Fn(Polynomial) -> Budgeted<Polynomial>;

pub struct OutsideDomain {
    pub states: fn(argument: &Polynomial) -> Option<Guard>,
    /// What must hold instead, in words.
    pub requirement: &'static str,
}

/// Wherever the conditions hold, so do the conclusions.
pub struct Axiom {
    pub name: &'static str,
    pub conditions: Vec<Atom>,
    pub conclusions: Vec<Atom>,
}

/// How large its value can be, from which growth orders follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// It differs from its argument by at most a constant.
    NearArgument,
    /// It is bounded while its argument is 0, or stays away from 0.
    BoundedAwayFromZero,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// As Appl's function of the same name.
    Call,
    /// Its argument stands under a fraction's bar.
    Divisor,
}

/// One of the base functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BaseFunction(u8);

impl BaseFunction {
    pub fn all() -> impl Iterator<Item = BaseFunction> {
        (0..ALL.len() as u8).map(BaseFunction)
    }

    pub fn named(name: &str) -> Option<BaseFunction> {
        BaseFunction::all().find(|function| function.definition().name == name)
    }

    pub fn of(definition: &Definition) -> BaseFunction {
        BaseFunction::named(definition.name).expect("every definition is listed")
    }

    pub fn definition(self) -> &'static Definition {
        ALL[usize::from(self.0)]
    }

    /// Symbols nest without limit under repeated substitution, so a large one ends the budget.
    pub fn apply(self, argument: &Polynomial) -> Budgeted<Polynomial> {
        const MOST_SYMBOLS: usize = 24;
        (self.definition().normal_form)(argument, &|argument| {
            let mut n_symbols = 0;
            argument.each_symbol(&mut |_| n_symbols += 1);
            if n_symbols > MOST_SYMBOLS {
                return Err(work::give_up());
            }
            work::spend(n_symbols)?;
            Ok(Symbol::Applied(self, argument).into())
        })
    }

    pub fn axioms(self, argument: &Polynomial) -> Budgeted<Vec<Axiom>> {
        (self.definition().axioms)(argument, &self.apply(argument)?)
    }
}
