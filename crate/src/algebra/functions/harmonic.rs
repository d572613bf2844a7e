//! H(e), the sum of 1/k for k from 1 to floor(e), and the same sum of 1/k².

use super::{Axiom, BaseFunction, Definition, MakeSymbol, Size, at_least, at_most};
use crate::algebra::{Atom, Bracket, Budgeted, Polynomial, Rational, work};

/// A longer sum is enclosed.
const MOST_TERMS: i64 = 300;

pub static HARMONIC: Definition = definition::<1>("harmonic", Size::AtMostArgument);
pub static OF_SQUARES: Definition = definition::<2>("harmonic_of_squares", Size::Bounded);

const fn definition<const ORDER: u32>(name: &'static str, size: Size) -> Definition {
    Definition {
        name,
        n_arguments: 1,
        outside_domain: None,
        evaluate: |arguments| arguments[0].bracket_rising(|limit| enclose(ORDER, limit)),
        yields_integers: false,
        normal_form: normal_form::<ORDER>,
        axioms: axioms::<ORDER>,
        relation: relation::<ORDER>,
        size,
    }
}

/// The terms after the first `from`, up to term `to`. Halving keeps most of the fractions short.
fn sum(order: u32, from: i64, to: i64) -> Rational {
    let total = match to - from {
        ..=0 => Rational::ZERO,
        1 => Rational::new(1, to.pow(order)),
        _ => &sum(order, from, (from + to) / 2) + &sum(order, (from + to) / 2, to),
    };
    work::charge(total.work());
    total
}

fn exactly(order: u32, limit: &Rational) -> Option<Rational> {
    let n_terms = i64::from(limit.floor().max(Rational::ZERO).to_i32()?);
    (n_terms <= MOST_TERMS).then(|| sum(order, 0, n_terms))
}

fn enclose(order: u32, limit: &Rational) -> Option<Bracket> {
    if let Some(exact) = exactly(order, limit) {
        return Some(exact.into());
    }
    let early = expansion(order, &MOST_TERMS.into())?.negated();
    Some(expansion(order, &limit.floor())?.plus(&early).plus(&sum(order, 0, MOST_TERMS).into()))
}

/// The sum up to n, less a constant, by Euler and Maclaurin. The error lies between 0 and the first
/// term that is left out.
fn expansion(order: u32, n: &Rational) -> Option<Bracket> {
    let term = |denominator: i64, power| &Rational::ONE / &(&n.pow(power) * &denominator.into());
    let (leading, terms, next) = match order {
        1 => (
            Bracket::from(n.clone()).ln()?,
            [term(2, 1), term(-12, 2), term(120, 4)],
            term(-252, 6),
        ),
        _ => (term(-1, 1).into(), [term(2, 2), term(-6, 3), term(30, 5)], term(-42, 7)),
    };
    let error = Bracket { low: next, high: Rational::ZERO };
    Some(terms.into_iter().fold(leading.plus(&error), |sum, term| sum.plus(&term.into())))
}

fn normal_form<const ORDER: u32>(
    arguments: &[Polynomial],
    symbol: MakeSymbol,
) -> Budgeted<Polynomial> {
    match arguments[0].as_constant().and_then(|limit| exactly(ORDER, &limit)) {
        Some(value) => Ok(value.into()),
        None => symbol(arguments.to_vec()),
    }
}

fn axioms<const ORDER: u32>(arguments: &[Polynomial], value: &Polynomial) -> Budgeted<Vec<Axiom>> {
    let limit = &arguments[0];
    let most = if ORDER == 1 { limit.clone() } else { Rational::new(5, 3).into() };
    Ok(vec![
        Axiom::new("sign", [], [at_least(value, 0)]),
        Axiom::new("first_term", [at_least(limit, 1)], [at_least(value, 1)]),
        Axiom::new("size", [at_least(limit, 0)], [at_most(value, &most)]),
    ])
}

fn relation<const ORDER: u32>(
    name: &str,
    arguments: &[Polynomial],
    value: &Polynomial,
) -> Budgeted<Option<Axiom>> {
    let function =
        if ORDER == 1 { BaseFunction::Harmonic } else { BaseFunction::HarmonicOfSquares };
    Ok(Some(match (name, arguments) {
        // At 0 both sides are 0, as the reciprocal of 0 is.
        ("last_term", [limit]) if limit.is_integer() => {
            let sum = &function.of(&limit.plus(-1))? + &limit.reciprocal()?.pow(ORDER)?;
            Axiom::identity("last_term", [at_least(limit, 0)], sum)
        }
        ("empty", [limit]) => {
            Axiom::identity("empty", [Atom::positive((-limit).plus(1))], Polynomial::zero())
        }
        ("rising", [limit, greater]) => {
            let conclusion = at_most(value, &function.of(greater)?);
            Axiom::new("rising", [at_most(limit, greater)], [conclusion])
        }
        _ => return Ok(None),
    }))
}
