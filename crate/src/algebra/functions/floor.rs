//! floor(e), the greatest integer that is at most e. `ceil` and `mod` are written with it.
//! It has no sum in closed form, so a sample inside it is summed outcome by outcome.

use super::{Axiom, BaseFunction, Definition, MakeSymbol, Notation, Size};
use crate::algebra::work::Budgeted;
use crate::algebra::{Atom, Polynomial, Rational, Symbol};

pub const DEFINITION: Definition = Definition {
    name: "floor",
    outside_domain: None,
    evaluate: Rational::floor,
    yields_integers: true,
    normal_form,
    axioms,
    size: Size::NearArgument,
    notation: Notation::Call,
};

/// floor(n + e) = n + floor(e) for an integer n.
fn normal_form(argument: &Polynomial, symbol: MakeSymbol) -> Budgeted<Polynomial> {
    let integer_terms = argument
        .filter(|monomial, coefficient| monomial.degree() > 0 && monomial.is_integer(coefficient));
    let whole = &integer_terms + &argument.constant_term().floor().into();
    let rest = argument - &whole;
    if rest.degree() == 0 {
        return Ok(whole);
    }
    Ok(&whole + &symbol(rest)?)
}

fn axioms(argument: &Polynomial, floor: &Polynomial) -> Budgeted<Vec<Axiom>> {
    let at_most_argument = Atom::non_negative(argument - floor);
    let within_one = Atom::positive(&floor.plus(1) - argument);
    let conclusions = vec![at_most_argument, within_one];
    Ok(vec![Axiom { name: "bounds", conditions: Vec::new(), conclusions }])
}

impl Polynomial {
    pub fn floor(&self) -> Budgeted<Polynomial> {
        BaseFunction::of(&DEFINITION).apply(self)
    }
}

impl Symbol {
    pub fn is_floor(&self) -> bool {
        self.argument_of(&DEFINITION).is_some()
    }
}
