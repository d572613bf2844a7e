//! 1/e, taken to be 0 where e is 0. Division is written with it.

use super::{Axiom, BaseFunction, Definition, MakeSymbol, OutsideDomain, Size, no_relation};
use crate::algebra::{Atom, Bracket, Budgeted, Guard, Monomial, Polynomial, Rational, Symbol};

pub static RECIPROCAL: Definition = Definition {
    name: "reciprocal",
    n_arguments: 1,
    outside_domain: Some(OutsideDomain {
        states: |arguments| Ok(Vec::from_iter(Guard::is_zero(&arguments[0]))),
        requirement: "the divisor is not 0",
    }),
    evaluate,
    yields_integers: false,
    normal_form,
    axioms,
    relation: no_relation,
    size: Size::BoundedAwayFromZero,
};

fn inverse(divisor: &Rational) -> Rational {
    if divisor.is_zero() { Rational::ZERO } else { &Rational::ONE / divisor }
}

fn evaluate(arguments: &[Bracket]) -> Option<Bracket> {
    match arguments[0].point() {
        Some(divisor) => Some(inverse(divisor).into()),
        None => Bracket::from(Rational::ONE).over(&arguments[0]),
    }
}

/// 1/(c·e) = (1/c)·(1/e) for a number c.
fn normal_form(arguments: &[Polynomial], symbol: MakeSymbol) -> Budgeted<Polynomial> {
    if let Some(number) = arguments[0].as_constant() {
        return Ok(inverse(&number).into());
    }
    let (factor, primitive) = arguments[0].primitive();
    Ok(symbol(vec![primitive])?.scale(&inverse(&factor)))
}

/// Where the divisor has a sign, its reciprocal has the same, and their product is 1.
fn axioms(arguments: &[Polynomial], reciprocal: &Polynomial) -> Budgeted<Vec<Axiom>> {
    let zero = reciprocal.times(&arguments[0])?.plus(-1);
    let with_sign = |name, sign: Rational| {
        let conclusions = [
            Atom::positive(reciprocal.scale(&sign)),
            Atom::non_negative(-&zero),
            Atom::non_negative(zero.clone()),
        ];
        Axiom::new(name, [Atom::positive(arguments[0].scale(&sign))], conclusions)
    };
    Ok(vec![with_sign("positive", 1.into()), with_sign("negative", (-1).into())])
}

impl Polynomial {
    pub fn reciprocal(&self) -> Budgeted<Polynomial> {
        BaseFunction::Reciprocal.of(self)
    }

    /// Its product with `divisor`, wherever that is not 0. A term loses a reciprocal of it.
    pub fn cleared_of(&self, divisor: &Polynomial) -> Budgeted<Polynomial> {
        let (factor, primitive) = divisor.primitive();
        let (mut cancelled, mut others) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in self.terms() {
            let mut symbols = monomial.symbols().to_vec();
            match symbols.iter().position(|symbol| symbol.divisor() == Some(&primitive)) {
                Some(position) => {
                    symbols.remove(position);
                    cancelled.push((Monomial::of(symbols), coefficient * &factor));
                }
                None => others.push((monomial.clone(), coefficient.clone())),
            }
        }
        Ok(&Polynomial::from_terms(cancelled) + &Polynomial::from_terms(others).times(divisor)?)
    }
}

impl Symbol {
    /// e, if this is 1/e.
    pub fn divisor(&self) -> Option<&Polynomial> {
        self.argument_of(BaseFunction::Reciprocal)
    }
}
