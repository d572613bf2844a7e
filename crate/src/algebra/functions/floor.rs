//! floor(e), the greatest integer that is at most e. `ceil` and `mod` are written with it.

use super::{Axiom, BaseFunction, Definition, MakeSymbol, Size, at_most, no_relation};
use crate::algebra::{Atom, Budgeted, Polynomial, Rational};

pub static FLOOR: Definition = Definition {
    name: "floor",
    n_arguments: 1,
    outside_domain: None,
    evaluate: |arguments| Some(arguments[0].map_rising(Rational::floor)),
    yields_integers: true,
    normal_form,
    axioms,
    relation: no_relation,
    size: Size::NearArgument,
};

/// floor(n + e) = n + floor(e) for an integer n.
fn normal_form(arguments: &[Polynomial], symbol: MakeSymbol) -> Budgeted<Polynomial> {
    let argument = &arguments[0];
    let integer_terms = argument
        .filter(|monomial, coefficient| monomial.degree() > 0 && monomial.is_integer(coefficient));
    let whole = &integer_terms + &argument.constant_term().floor().into();
    let rest = argument - &whole;
    if rest.degree() == 0 {
        return Ok(whole);
    }
    Ok(&whole + &symbol(vec![rest])?)
}

fn axioms(arguments: &[Polynomial], floor: &Polynomial) -> Budgeted<Vec<Axiom>> {
    let within_one = Atom::positive(&floor.plus(1) - &arguments[0]);
    Ok(vec![Axiom::new("bounds", [], [at_most(floor, &arguments[0]), within_one])])
}

impl Polynomial {
    pub fn floor(&self) -> Budgeted<Polynomial> {
        BaseFunction::Floor.of(self)
    }
}
