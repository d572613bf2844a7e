//! ln|e|, taken to be 0 where e is 0. `log2` is written with it.

use super::{
    Axiom, BaseFunction, Definition, MakeSymbol, OutsideDomain, Size, at_least, at_most,
    is_positive,
};
use crate::algebra::{Bracket, Budgeted, Guard, Polynomial, Rational, work};

pub(super) const OUTSIDE_DOMAIN: OutsideDomain = OutsideDomain {
    states: |arguments| Ok(Vec::from_iter(Guard::of([at_least(&-&arguments[0], 0)]))),
    requirement: "a logarithm is of a number above 0",
};

pub static LN: Definition = Definition {
    name: "ln",
    n_arguments: 1,
    outside_domain: Some(OUTSIDE_DOMAIN),
    evaluate,
    yields_integers: false,
    normal_form,
    axioms,
    relation,
    size: Size::Logarithmic,
};

fn evaluate(arguments: &[Bracket]) -> Option<Bracket> {
    let size =
        if arguments[0].high.is_negative() { arguments[0].negated() } else { arguments[0].clone() };
    match size.point() {
        Some(size) if size.is_zero() || size.is_one() => Some(Bracket::default()),
        _ => size.ln(),
    }
}

/// The logarithm of a number is the sum of those of its factors.
fn normal_form(arguments: &[Polynomial], symbol: MakeSymbol) -> Budgeted<Polynomial> {
    const PRIMES: [i64; 8] = [2, 3, 5, 7, 11, 13, 17, 19];
    let of_whole = |mut rest: Rational| {
        let mut summands = Vec::new();
        for prime in PRIMES.map(Rational::from) {
            while (&rest / &prime).is_integer() {
                work::spend(rest.work())?;
                rest = &rest / &prime;
                summands.push(symbol(vec![prime.clone().into()])?);
            }
        }
        summands.extend((!rest.is_one()).then(|| symbol(vec![rest.into()])).transpose()?);
        Budgeted::Ok(summands.into_iter().sum::<Polynomial>())
    };
    match arguments[0].as_constant() {
        None => symbol(arguments.to_vec()),
        Some(number) if number.is_zero() => Ok(Polynomial::zero()),
        Some(number) => Ok(&of_whole(number.numerator().abs())? - &of_whole(number.denominator())?),
    }
}

/// The logarithm of a number, between two multiples of 1/`denominator`; none unless it is positive.
fn rounded(number: &Polynomial, denominator: i64) -> Option<[Polynomial; 2]> {
    let Bracket { low, high } =
        evaluate(&[number.as_constant().filter(Rational::is_positive)?.into()])?;
    let scale = Rational::from(denominator);
    Some([(&low * &scale).floor(), (&high * &scale).ceil()].map(|end| (&end / &scale).into()))
}

fn axioms(arguments: &[Polynomial], value: &Polynomial) -> Budgeted<Vec<Axiom>> {
    let number = &arguments[0];
    if let Some([low, high]) = rounded(number, 1_000_000) {
        return Ok(vec![Axiom::new("value", [], [at_most(&low, value), at_most(value, &high)])]);
    }
    Ok(vec![
        Axiom::new("sign", [at_least(number, 1)], [at_least(value, 0)]),
        Axiom::new("size", [is_positive(number)], [at_most(value, &number.plus(-1))]),
    ])
}

fn relation(name: &str, arguments: &[Polynomial], value: &Polynomial) -> Budgeted<Option<Axiom>> {
    let ln = |number: &Polynomial| BaseFunction::Ln.of(number);
    let ratio = arguments.last().and_then(Polynomial::as_constant).filter(Rational::is_positive);
    Ok(Some(match (name, arguments, ratio) {
        ("product", [number, factor], Some(ratio)) => {
            let sum = &ln(&number.scale(&(&Rational::ONE / &ratio)))? + &ln(factor)?;
            Axiom::identity("product", [is_positive(number)], sum)
        }
        ("at_most", [number, other, factor], Some(ratio)) => {
            let Some([_, in_hundredths]) = rounded(factor, 100) else { return Ok(None) };
            let excess = value - &ln(other)?;
            let conditions = [is_positive(number), at_most(number, &other.scale(&ratio))];
            let conclusions = [at_most(&excess, &ln(factor)?), at_most(&excess, &in_hundredths)];
            Axiom::new("at_most", conditions, conclusions)
        }
        _ => return Ok(None),
    }))
}
