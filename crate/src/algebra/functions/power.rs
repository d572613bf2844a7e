//! cᵉ, with the exponent as its first argument. Where Appl gives it no value, it is taken to be 0.

use std::rc::Rc;

use super::{
    Axiom, BaseFunction, Definition, MakeSymbol, OutsideDomain, Size, at_least, at_most,
    is_positive,
};
use crate::algebra::{
    Atom, Bracket, Budgeted, Guard, Monomial, Polynomial, Rational, Symbol, work,
};

/// A longer power of a number is not multiplied out.
const MOST_BITS: usize = 8_192;
/// Nor is a higher one of a formula.
const HIGHEST_DEGREE: u32 = 16;
/// Below this, eˣ is only said to be less than 2 to this power.
const NEGLIGIBLE_EXPONENT: i64 = -1_000;

pub static POWER: Definition = Definition {
    name: "power",
    n_arguments: 2,
    outside_domain: Some(OutsideDomain {
        states: outside_domain,
        requirement: "a negative base has an integer exponent, and the base 0 a natural one",
    }),
    evaluate: |arguments| enclose(arguments[1].point()?, arguments[0].point()?),
    yields_integers: false,
    normal_form,
    axioms,
    relation,
    size: Size::Exponential,
};

fn outside_domain(arguments: &[Polynomial]) -> Budgeted<Vec<Guard>> {
    let (exponent, base) = (&arguments[0], &arguments[1]);
    let is_fraction = Atom::positive(exponent - &exponent.floor()?);
    let divides_by_zero = [at_least(base, 0), at_least(&-base, 0), is_positive(&-exponent)];
    let states = [Guard::of([at_least(&-base, 0), is_fraction]), Guard::of(divides_by_zero)];
    Ok(states.into_iter().flatten().collect())
}

/// None unless it is a fraction that is not too long.
fn exactly(base: &Rational, exponent: &Rational) -> Option<Rational> {
    if exponent.is_zero() || base.is_one() {
        return Some(Rational::ONE);
    }
    if base.is_zero() || base.is_negative() && !exponent.is_integer() {
        return Some(Rational::ZERO);
    }
    let small = |whole: Rational| Some(whole.to_i32()?.unsigned_abs());
    let (power, degree) = (small(exponent.numerator())?, small(exponent.denominator())?);
    let root = if degree == 1 { base.clone() } else { base.exact_root(degree)? };
    let n_bits = root.numerator().abs().floor_log2() + root.denominator().floor_log2();
    let is_short = n_bits.saturating_mul(power.into()) <= MOST_BITS as i64;
    let size = is_short.then(|| root.pow(power))?;
    work::charge(size.work());
    Some(if exponent.is_negative() { &Rational::ONE / &size } else { size })
}

fn enclose(base: &Rational, exponent: &Rational) -> Option<Bracket> {
    if let Some(exact) = exactly(base, exponent) {
        return Some(exact.into());
    }
    let logarithm = Bracket::from(base.abs()).ln()?.times(&exponent.clone().into());
    let size = match logarithm.high < NEGLIGIBLE_EXPONENT.into() {
        true => Bracket { low: Rational::ZERO, high: Rational::power_of_two(NEGLIGIBLE_EXPONENT) },
        false => logarithm.coarse()?.exp()?,
    };
    let is_odd = !(exponent / &2.into()).is_integer();
    Some(if base.is_negative() && is_odd { size.negated() } else { size })
}

fn normal_form(arguments: &[Polynomial], symbol: MakeSymbol) -> Budgeted<Polynomial> {
    let (exponent, base) = (&arguments[0], &arguments[1]);
    match (exponent.as_constant().and_then(|whole| whole.to_i32()), base.as_constant()) {
        (_, Some(base)) if base.is_one() => Ok(Polynomial::one()),
        (_, Some(base)) if is_multiplicative(&base, exponent) => of_number(&base, exponent, symbol),
        (Some(whole), _) if whole.unsigned_abs() <= HIGHEST_DEGREE => match whole < 0 {
            true => base.reciprocal()?.pow(whole.unsigned_abs()),
            false => base.pow(whole.unsigned_abs()),
        },
        _ => symbol(arguments.to_vec()),
    }
}

/// Whether c^(a + b) = cᵃ·cᵇ and c^(k·a) = (cᵏ)ᵃ hold for the exponent's terms.
fn is_multiplicative(base: &Rational, exponent: &Polynomial) -> bool {
    let mut terms = exponent.terms().iter();
    base.is_positive()
        || base.is_negative() && terms.all(|(it, a)| it.is_integer(&1.into()) && a.is_integer())
}

/// One power for each term of the exponent, with the term's numerator moved into the base.
fn of_number(base: &Rational, exponent: &Polynomial, symbol: MakeSymbol) -> Budgeted<Polynomial> {
    let power = |base: &Rational, exponent: Polynomial| match exponent
        .as_constant()
        .and_then(|exponent| exactly(base, &exponent))
    {
        Some(number) => Ok(number.into()),
        None if base.is_one() => Ok(Polynomial::one()),
        None => symbol(vec![exponent, base.clone().into()]),
    };
    let (constant, whole) = (exponent.constant_term(), exponent.constant_term().floor());
    let mut product =
        power(base, (&constant - &whole).into())?.times(&power(base, whole.into())?)?;
    for (monomial, a) in exponent.terms().iter().filter(|(monomial, _)| monomial.degree() > 0) {
        let term = |a: &Rational| Polynomial::from(monomial.clone()).scale(a);
        product = product.times(&match exactly(base, &a.numerator()) {
            Some(raised) => power(&raised, term(&(a / &a.numerator())))?,
            None => power(base, term(a))?,
        })?;
    }
    Ok(product)
}

/// aᵉ·bᵉ = (a·b)ᵉ, for numbers a and b. The symbols are sorted, so such powers are neighbours.
pub fn merged(symbols: Vec<Symbol>) -> Vec<Symbol> {
    let mut merged: Vec<Symbol> = Vec::new();
    for symbol in symbols {
        let product = merged.last().and_then(|last| {
            let ((a, exponent), (b, other)) = (last.as_exponential()?, symbol.as_exponential()?);
            let is_valid = |base| is_multiplicative(base, exponent);
            let can_merge = exponent == other && is_valid(&a) && is_valid(&b);
            (can_merge && a.bits() + b.bits() <= MOST_BITS).then(|| (&a * &b, exponent.clone()))
        });
        let Some((base, exponent)) = product else {
            merged.push(symbol);
            continue;
        };
        merged.pop();
        if !base.is_one() {
            merged.push(Symbol::Applied(BaseFunction::Power, Rc::new(vec![exponent, base.into()])));
        }
    }
    merged.sort_unstable();
    merged
}

fn axioms(arguments: &[Polynomial], value: &Polynomial) -> Budgeted<Vec<Axiom>> {
    let (exponent, base, one) = (&arguments[0], &arguments[1], &Polynomial::one());
    let grows = |and: Atom| vec![at_least(base, 1), and];
    let decays = |and: Atom| vec![at_least(base, 0), at_most(base, one), and];
    let mut axioms = vec![
        Axiom::new("positive", [is_positive(base)], [is_positive(value)]),
        Axiom::new("sign", [at_least(base, 0)], [at_least(value, 0)]),
        Axiom::new("above_one", grows(at_least(exponent, 0)), [at_least(value, 1)]),
        Axiom::new("above_base", grows(at_least(exponent, 1)), [at_most(base, value)]),
        Axiom::new("inverse", grows(at_least(&-exponent, 0)), [at_most(value, one)]),
        Axiom::new("below_one", decays(at_least(exponent, 0)), [at_most(value, one)]),
        Axiom::new("below_base", decays(at_least(exponent, 1)), [at_most(value, base)]),
    ];
    if exponent.is_integer() {
        let line = base.plus(-1).times(exponent)?.plus(1);
        let conditions = [at_least(base, 0), at_least(exponent, 0)];
        axioms.push(Axiom::new("bernoulli", conditions, [at_most(&line, value)]));
    }
    Ok(axioms)
}

fn relation(name: &str, arguments: &[Polynomial], value: &Polynomial) -> Budgeted<Option<Axiom>> {
    Ok(Some(match (name, arguments) {
        ("last_factor", [exponent, base]) => {
            let condition = match exponent.is_integer() {
                true => at_least(exponent, 1),
                false => is_positive(base),
            };
            let product = base.times(&base.raised_to(&exponent.plus(-1))?)?;
            Axiom::identity("last_factor", [condition], product)
        }
        ("rising", [exponent, base, greater]) => {
            let conclusion = at_most(value, &base.raised_to(greater)?);
            Axiom::new("rising", [at_least(base, 1), at_most(exponent, greater)], [conclusion])
        }
        ("falling", [exponent, base, less]) => {
            let conditions =
                [is_positive(base), at_most(base, &Polynomial::one()), at_most(less, exponent)];
            Axiom::new("falling", conditions, [at_most(value, &base.raised_to(less)?)])
        }
        ("greater_base", [exponent, base, greater]) => {
            let conditions = [at_least(exponent, 0), at_least(base, 0), at_most(base, greater)];
            Axiom::new("greater_base", conditions, [at_most(value, &greater.raised_to(exponent)?)])
        }
        _ => return Ok(None),
    }))
}

impl Polynomial {
    pub fn raised_to(&self, exponent: &Polynomial) -> Budgeted<Polynomial> {
        BaseFunction::Power.apply(&[exponent.clone(), self.clone()])
    }
}

impl Symbol {
    /// c and e, if this is cᵉ for a number c.
    pub fn as_exponential(&self) -> Option<(Rational, &Polynomial)> {
        let exponent = self.argument_of(BaseFunction::Power)?;
        Some((self.arguments()[1].as_constant()?, exponent))
    }
}

impl Monomial {
    /// c and e, if its powers of numbers multiply to cᵉ, and each has the base c or 1/c.
    pub fn as_one_exponential(&self) -> Option<(Rational, Polynomial)> {
        let powers = || self.symbols().iter().filter_map(Symbol::as_exponential);
        let base = powers().map(|(base, _)| base).max().filter(Rational::is_positive)?;
        let signed = |(own, exponent): (Rational, &Polynomial)| match own == base {
            true => Some(exponent.clone()),
            false => (&own * &base).is_one().then(|| -exponent),
        };
        let exponent = powers().map(signed).sum::<Option<Polynomial>>()?;
        Some((base, exponent))
    }
}
