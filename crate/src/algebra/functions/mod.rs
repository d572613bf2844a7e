//! Base functions: what a polynomial may hold beside variables. Each has a file that says all
//! that the checker knows of it. `docs/functions.md` proves that.

mod floor;
mod harmonic;
mod logarithm;
pub(super) mod power;
mod reciprocal;
mod rounded_log;

use std::rc::Rc;

use super::work::{self, Budgeted};
use super::{Atom, Bracket, Guard, Polynomial, Symbol};

macro_rules! base_functions {
    ($($name:ident = $definition:path),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum BaseFunction { $($name),* }

        impl BaseFunction {
            pub const ALL: &[BaseFunction] = &[$(BaseFunction::$name),*];

            pub fn definition(self) -> &'static Definition {
                match self { $(BaseFunction::$name => &$definition),* }
            }
        }
    };
}

// Symbols sort in this order, which stored proofs rely on: add new ones last.
base_functions!(
    Floor = floor::FLOOR,
    Reciprocal = reciprocal::RECIPROCAL,
    Harmonic = harmonic::HARMONIC,
    HarmonicOfSquares = harmonic::OF_SQUARES,
    Power = power::POWER,
    FloorLog2 = rounded_log::FLOOR_LOG2,
    CeilLog2 = rounded_log::CEIL_LOG2,
    Ln = logarithm::LN
);

pub struct Definition {
    /// In certificates.
    pub name: &'static str,
    pub n_arguments: usize,
    /// Where a program may not apply it. In a proof it has a value everywhere.
    pub outside_domain: Option<OutsideDomain>,
    /// None where the value is too large, or the arguments are not known well enough.
    pub evaluate: fn(&[Bracket]) -> Option<Bracket>,
    pub yields_integers: bool,
    /// Its value at some arguments. `symbol` gives its value at those that cannot be simplified.
    pub normal_form: fn(&[Polynomial], symbol: MakeSymbol) -> Budgeted<Polynomial>,
    /// What holds of its `value` at any arguments.
    pub axioms: fn(&[Polynomial], value: &Polynomial) -> Budgeted<Vec<Axiom>>,
    /// The axiom of this name, if there is one, that relates its `value` to that at other arguments.
    /// Those that it needs to find them follow its own.
    pub relation: fn(&str, &[Polynomial], value: &Polynomial) -> Budgeted<Option<Axiom>>,
    pub size: Size,
}

pub type MakeSymbol<'a> = &'a dyn Fn(Vec<Polynomial>) -> Budgeted<Polynomial>;

pub struct OutsideDomain {
    pub states: fn(&[Polynomial]) -> Budgeted<Vec<Guard>>,
    /// What must hold instead, in words.
    pub requirement: &'static str,
}

/// Wherever the conditions hold, so do the conclusions.
pub struct Axiom {
    pub name: &'static str,
    pub conditions: Vec<Atom>,
    pub conclusions: Vec<Atom>,
    /// What the function's value then equals.
    pub rewritten: Option<Polynomial>,
}

impl Axiom {
    fn new(
        name: &'static str,
        conditions: impl Into<Vec<Atom>>,
        conclusions: impl Into<Vec<Atom>>,
    ) -> Axiom {
        let (conditions, conclusions) = (conditions.into(), conclusions.into());
        Axiom { name, conditions, conclusions, rewritten: None }
    }

    fn identity(name: &'static str, conditions: impl Into<Vec<Atom>>, value: Polynomial) -> Axiom {
        Axiom { rewritten: Some(value), ..Axiom::new(name, conditions, []) }
    }
}

/// How large its value can be, from which growth orders follow. "Its argument" is the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// It differs from its argument by at most a constant.
    NearArgument,
    /// It is bounded while its argument is 0, or stays away from 0.
    BoundedAwayFromZero,
    Bounded,
    /// It is no larger than its argument.
    AtMostArgument,
    /// The same, but for a constant, while its argument is 0 or stays away from 0.
    Logarithmic,
    /// It is bounded while its argument is, and its other arguments do not change.
    Exponential,
}

impl BaseFunction {
    pub fn named(name: &str) -> Option<BaseFunction> {
        BaseFunction::ALL.iter().copied().find(|function| function.definition().name == name)
    }

    /// Symbols nest without limit under repeated substitution, so a large one ends the budget.
    /// There must be as many arguments as the function takes.
    pub fn apply(self, arguments: &[Polynomial]) -> Budgeted<Polynomial> {
        const MOST_SYMBOLS: usize = 24;
        (self.definition().normal_form)(arguments, &|arguments| {
            let n_symbols = arguments.iter().map(Polynomial::n_symbols).sum();
            if n_symbols > MOST_SYMBOLS {
                return Err(work::give_up());
            }
            work::spend(n_symbols)?;
            Ok(Symbol::Applied(self, Rc::new(arguments)).into())
        })
    }

    /// For a function of one argument.
    pub fn of(self, argument: &Polynomial) -> Budgeted<Polynomial> {
        self.apply(std::slice::from_ref(argument))
    }

    pub fn axioms(self, arguments: &[Polynomial]) -> Budgeted<Vec<Axiom>> {
        (self.definition().axioms)(arguments, &self.apply(arguments)?)
    }

    /// Any of its axioms and relations; none if it has no such one for these arguments.
    pub fn axiom(self, name: &str, arguments: &[Polynomial]) -> Budgeted<Option<Axiom>> {
        let Definition { n_arguments, axioms, relation, .. } = self.definition();
        let Some(own) = arguments.get(..*n_arguments) else { return Ok(None) };
        let value = self.apply(own)?;
        match relation(name, arguments, &value)? {
            Some(axiom) => Ok(Some(axiom)),
            None => Ok(axioms(own, &value)?.into_iter().find(|axiom| axiom.name == name)),
        }
    }
}

fn no_relation(_: &str, _: &[Polynomial], _: &Polynomial) -> Budgeted<Option<Axiom>> {
    Ok(None)
}

fn at_most(left: &Polynomial, right: &Polynomial) -> Atom {
    Atom::non_negative(right - left)
}

fn at_least(value: &Polynomial, least: i64) -> Atom {
    Atom::non_negative(value.plus(-least))
}

fn is_positive(value: &Polynomial) -> Atom {
    Atom::positive(value.clone())
}
