//! The leading term of a function of one input, as that input grows: 2·n·ln n for quicksort.

use crate::algebra::BaseFunction::*;
use crate::algebra::{Guard, Monomial, Piecewise, Polynomial, Rational, Symbol, Var};
use crate::collections::BTreeMap;

/// cⁿ·nᵈ·(ln n)ˡ, the faster the greater.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Order {
    base: Rational,
    degree: i32,
    log_degree: i32,
}

/// A value whose ratio to `factor`·`order` tends to 1. The factor is a number, and is not 0.
struct Leading {
    factor: Polynomial,
    order: Order,
}

/// None unless the value has one variable, the facts let that grow, and a term leads.
pub fn leading_term(value: &Piecewise, facts: &[Guard]) -> Option<Polynomial> {
    let [n] = Vec::from_iter(value.variables())[..] else { return None };
    let lets_grow = |guard: &Guard| {
        holds_eventually(&guard.filter(|form, _| form.mentions(&|var| var == n)), n) == Some(true)
    };
    let mut eventually = Polynomial::zero();
    for (guard, summand) in value.terms() {
        if holds_eventually(guard, n)? {
            eventually = &eventually + summand;
        }
    }
    let Leading { factor, order } =
        of_sum(&eventually, n).filter(|_| facts.iter().any(lets_grow))?;
    let power = |base: Polynomial, k: i32| match k < 0 {
        true => base.reciprocal()?.pow(k.unsigned_abs()),
        false => base.pow(k.unsigned_abs()),
    };
    let factors = [
        Polynomial::from(order.base).raised_to(&n.into()),
        power(n.into(), order.degree),
        power(Ln.of(&n.into()).ok()?, order.log_degree),
    ];
    factors.into_iter().try_fold(factor, |product, it| product.times(&it?)).ok()
}

fn holds_eventually(guard: &Guard, n: Var) -> Option<bool> {
    let mut signs = guard.atoms().map(|atom| is_positive(&of_sum(&atom.value, n)?.factor));
    signs.try_fold(true, |all, sign| Some(all & sign?))
}

/// None for a number that may be 0.
fn is_positive(number: &Polynomial) -> Option<bool> {
    let value = number.enclose(&|_| Rational::ZERO)?;
    (value.low.is_positive() || value.high.is_negative()).then(|| value.low.is_positive())
}

/// None where the fastest terms may cancel.
fn of_sum(value: &Polynomial, n: Var) -> Option<Leading> {
    let mut by_order = BTreeMap::<Order, Polynomial>::new();
    for (monomial, coefficient) in value.terms() {
        let Leading { factor, order } = of_product(monomial, n)?;
        let sum = by_order.entry(order).or_default();
        *sum = &*sum + &factor.scale(coefficient);
    }
    let (order, factor) = by_order.pop_last()?;
    is_positive(&factor).map(|_| Leading { factor, order })
}

fn of_product(monomial: &Monomial, n: Var) -> Option<Leading> {
    monomial.symbols().iter().try_fold(Leading::of(Polynomial::one(), 0, 0), |product, symbol| {
        let Leading { factor, order } = of_symbol(symbol, n)?;
        let order = Order {
            base: &product.order.base * &order.base,
            degree: product.order.degree + order.degree,
            log_degree: product.order.log_degree + order.log_degree,
        };
        Some(Leading { factor: product.factor.times(&factor).ok()?, order })
    })
}

fn of_symbol(symbol: &Symbol, n: Var) -> Option<Leading> {
    let Symbol::Applied(function, arguments) = symbol else {
        return (*symbol == Symbol::Variable(n)).then(|| Leading::of(Polynomial::one(), 1, 0));
    };
    if !symbol.mentions(&|_| true) {
        return Some(Leading::of(symbol.clone().into(), 0, 0));
    }
    let Leading { factor, order } = of_sum(&arguments[0], n)?;
    let grows = order.base.is_one() && order.degree > 0 && is_positive(&factor)?;
    let logarithm = |per_unit: Polynomial| {
        grows.then(|| Leading::of(per_unit.scale(&i64::from(order.degree).into()), 0, 1))
    };
    match function {
        Floor => grows.then_some(Leading { factor, order }),
        Reciprocal => {
            let base = &Rational::ONE / &order.base;
            let order = Order { base, degree: -order.degree, log_degree: -order.log_degree };
            Some(Leading { factor: factor.reciprocal().ok()?, order })
        }
        Harmonic | Ln => logarithm(Polynomial::one()),
        FloorLog2 | CeilLog2 => {
            logarithm(Ln.of(&Rational::from(2).into()).ok()?.reciprocal().ok()?)
        }
        // Its limit π²/6 has no name in Appl.
        HarmonicOfSquares => None,
        Power => {
            let (base, exponent) = symbol.as_exponential()?;
            let is_plain = base.is_positive() && *exponent == n.into();
            let order = Order { base, degree: 0, log_degree: 0 };
            is_plain.then(|| Leading { factor: Polynomial::one(), order })
        }
    }
}

impl Leading {
    fn of(factor: Polynomial, degree: i32, log_degree: i32) -> Leading {
        Leading { factor, order: Order { base: Rational::ONE, degree, log_degree } }
    }
}
