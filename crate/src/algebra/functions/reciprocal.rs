//! 1/e, taken to be 0 where e is 0. Division is written with it.
//! It has no sum in closed form, so a sample inside it is summed outcome by outcome.

use super::{Axiom, BaseFunction, Definition, MakeSymbol, Notation, OutsideDomain, Size};
use crate::algebra::work::Budgeted;
use crate::algebra::{Atom, Guard, Polynomial, Rational, Symbol};

pub const DEFINITION: Definition = Definition {
    name: "reciprocal",
    outside_domain: Some(OutsideDomain {
        states: Guard::is_zero,
        requirement: "the divisor is not 0",
    }),
    evaluate,
    yields_integers: false,
    normal_form,
    axioms,
    size: Size::BoundedAwayFromZero,
    notation: Notation::Divisor,
};

fn evaluate(divisor: &Rational) -> Rational {
    if divisor.is_zero() { Rational::ZERO } else { &Rational::ONE / divisor }
}

/// 1/(c·e) = (1/c)·(1/e) for a number c.
fn normal_form(divisor: &Polynomial, symbol: MakeSymbol) -> Budgeted<Polynomial> {
    if let Some(number) = divisor.as_constant() {
        return Ok(evaluate(&number).into());
    }
    let (factor, primitive) = divisor.primitive();
    Ok(symbol(primitive)?.scale(&evaluate(&factor)))
}

/// Where the divisor has a sign, its reciprocal has the same, and their product is 1.
fn axioms(divisor: &Polynomial, reciprocal: &Polynomial) -> Budgeted<Vec<Axiom>> {
    let zero = reciprocal.times(divisor)?.plus(-1);
    let with_sign = |name, sign: Rational| Axiom {
        name,
        conditions: vec![Atom::positive(divisor.scale(&sign))],
        conclusions: vec![
            Atom::positive(reciprocal.scale(&sign)),
            Atom::non_negative(-&zero),
            Atom::non_negative(zero.clone()),
        ],
    };
    Ok(vec![with_sign("positive", 1.into()), with_sign("negative", (-1).into())])
}

impl Polynomial {
    pub fn reciprocal(&self) -> Budgeted<Polynomial> {
        BaseFunction::of(&DEFINITION).apply(self)
    }
}

impl Symbol {
    /// e, if this is 1/e.
    pub fn divisor(&self) -> Option<&Polynomial> {
        self.argument_of(&DEFINITION)
    }
}
