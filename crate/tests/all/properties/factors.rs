//! Factors and fractions, by which a bound is printed.

use tickbound::algebra::{Fraction, Polynomial, Rational};

use super::random::{linear, polynomial, seeded, states};

#[test]
fn factors_multiply_to_the_polynomial() {
    let mut n_split = 0;
    for mut rng in seeded(300) {
        let parts = [linear(&mut rng), linear(&mut rng), polynomial(&mut rng)];
        let whole = parts.iter().fold(Polynomial::one(), |all, it| all.times(it).unwrap());
        let (content, factors) = whole.factors().unwrap();
        n_split += usize::from(factors.len() > 1);
        let product =
            factors.iter().fold(Polynomial::from(content), |all, it| all.times(it).unwrap());
        assert_eq!(product, whole);
    }
    assert!(n_split > 150);
}

#[test]
fn a_fraction_keeps_the_value_where_no_divisor_is_zero() {
    let mut n_compared = 0;
    for mut rng in seeded(300) {
        let inner = &polynomial(&mut rng) + &linear(&mut rng).reciprocal().unwrap();
        let value = &polynomial(&mut rng) + &inner.reciprocal().unwrap();
        let Ok(fraction) = Fraction::of(&value) else { continue };
        for state in states(&mut rng) {
            let mut is_defined = true;
            value.each_symbol(&mut |symbol| {
                is_defined &= symbol.divisor().is_none_or(|it| !state.polynomial(it).is_zero());
            });
            let divisors = fraction.divisors.iter().map(|it| state.polynomial(it));
            let below = divisors.fold(Rational::ONE, |all, it| &all * &it);
            if is_defined {
                let above = state.polynomial(&fraction.numerator);
                assert_eq!(&above / &below, state.polynomial(&value), "{value:?} at {state:?}");
                n_compared += 1;
            }
        }
    }
    assert!(n_compared > 1500);
}
