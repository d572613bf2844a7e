//! Each operation on polynomials, guards and piecewise values does to their values what it says.

use fastrand::Rng;
use tickbound::algebra::{Atom, Guard, Piecewise, Polynomial, Rational, Var};

use super::random::*;
use crate::campaign::generate::pick;

#[test]
fn polynomials_add_and_multiply_as_their_values_do() {
    for mut rng in seeded(400) {
        let rng = &mut rng;
        let (p, q, factor, exponent) =
            (polynomial(rng), polynomial(rng), number(rng), rng.u32(..5));
        let (content, primitive) = p.primitive();
        let results = [
            &p + &q,
            &p - &q,
            -&p,
            p.scale(&factor),
            p.times(&q).unwrap(),
            p.pow(exponent).unwrap(),
        ];
        assert_eq!(primitive.scale(&content), p);
        assert_eq!(&results[0] - &q, p, "equal polynomials have one form");
        for state in states(rng) {
            let (a, b) = (&state.polynomial(&p), &state.polynomial(&q));
            let expected = [a + b, a - b, -a, a * &factor, a * b, a.pow(exponent)];
            assert_eq!(results.each_ref().map(|it| state.polynomial(it)), expected, "{p:?} {q:?}");
        }
    }
}

#[test]
fn a_polynomial_is_put_together_again_from_its_parts() {
    let mut n_divided = 0;
    for mut rng in seeded(400) {
        let (p, divisor, var) = (polynomial(&mut rng), linear(&mut rng), pick(&mut rng, &VARS));
        if let Some(coefficients) = p.powers_of(var) {
            assert!(coefficients.iter().all(|it| !it.variables().contains(&var)), "{p:?}");
            let power = |k| Polynomial::from(var).pow(k).unwrap();
            let terms = (0..).zip(&coefficients).map(|(k, it)| it.times(&power(k)).unwrap());
            assert_eq!(terms.sum::<Polynomial>(), p);
        }
        if let Some((quotient, remainder)) = p.divided_by(&divisor).unwrap() {
            assert_eq!(&quotient.times(&divisor).unwrap() + &remainder, p);
            n_divided += 1;
        }
    }
    assert!(n_divided > 200);
}

#[test]
fn a_polynomial_stays_on_the_grid_that_its_form_shows() {
    let mut n_on_a_grid = 0;
    for mut rng in seeded(800) {
        let p = polynomial(&mut rng);
        let Some(spacing) = p.spacing().filter(|_| !p.is_zero()) else { continue };
        assert!(spacing.is_positive(), "{p:?}");
        for value in states(&mut rng).iter().map(|state| state.polynomial(&p)) {
            assert!((&value / &spacing).is_integer(), "{p:?} is {value}");
            assert!(value.is_integer() || !p.is_integer(), "{p:?} is {value}");
        }
        n_on_a_grid += 1;
    }
    assert!(n_on_a_grid > 200);
}

#[test]
fn a_guard_holds_exactly_where_its_atoms_do() {
    for mut rng in seeded(1500) {
        let atoms: Vec<Atom> = (0..rng.usize(1..4)).map(|_| atom(&mut rng)).collect();
        let guard = Guard::of(atoms.clone());
        assert_eq!(guard.as_ref().and_then(|guard| Guard::of(guard.atoms())), guard);
        for state in states(&mut rng) {
            let holds = atoms.iter().all(|atom| state.satisfies(atom));
            assert_eq!(state.count(&guard) == 1, holds, "{atoms:?} at {state:?}");
            assert_ne!(state.satisfies(&atoms[0].negated()), state.satisfies(&atoms[0]));
        }
    }
}

#[test]
fn the_ends_of_a_guard_are_rounded_inwards_to_the_grid() {
    let above = |var: Var, numerator, denominator, strict| {
        let value = &Polynomial::from(var) - &Rational::new(numerator, denominator).into();
        Guard::of([Atom { value, strict }])
    };
    assert_eq!(above(INTEGER, -1, 2, false), above(INTEGER, 0, 1, false));
    assert_eq!(above(INTEGER, 0, 1, true), above(INTEGER, 1, 1, false));
    assert_eq!(above(THIRDS, -1, 2, true), above(THIRDS, -1, 3, false));
    assert_eq!(above(TENTHS, 0, 1, true), above(TENTHS, 1, 10, false));
    assert_ne!(above(REAL, 0, 1, true), above(REAL, 0, 1, false));
}

/// Two guards that often bound the same forms.
fn related_guards(rng: &mut Rng) -> (Guard, Guard) {
    let first = guard(rng);
    let moved = first.atoms().map(|Atom { value, .. }| {
        let value = value.scale(&pick(rng, &[1, 1, -1]).into()).plus(rng.i64(-1..=1));
        Atom { value, strict: rng.bool() }
    });
    let second = Guard::of(moved).unwrap_or_default();
    (first, second.and(&guard(rng)).unwrap_or(second))
}

#[test]
fn guards_combine_as_sets_of_states() {
    for mut rng in seeded(1000) {
        let (guard, known) = related_guards(&mut rng);
        let (both, left, complement) = (guard.and(&known), guard.given(&known), guard.complement());
        let weaker = [guard.shared_with(&known), guard.connected_to([INTEGER].into())];
        let is_implied = known.plainly_implies(&guard);
        for state in states(&mut rng) {
            let (holds, is_known) = (state.is_in(&guard), state.is_in(&known));
            let context = || format!("{guard:?} and {known:?} at {state:?}");
            assert_eq!(state.count(&both) == 1, holds && is_known, "{}", context());
            assert_eq!(state.count(&complement), usize::from(!holds), "{}", context());
            assert!(!holds || state.count(&weaker) == 2, "{}", context());
            if is_known {
                assert_eq!(state.count(&left) == 1, holds, "{}", context());
                assert!(holds || !is_implied, "{}", context());
            }
        }
    }
}

#[test]
fn piecewise_values_add_and_multiply_as_their_values_do() {
    for mut rng in seeded(250) {
        let (f, exponent) = (piecewise(&mut rng), rng.u32(..4));
        // Shared summands take a shorter way through a subtraction.
        let g = if rng.bool() { &f + &piecewise(&mut rng) } else { piecewise(&mut rng) };
        let results = [&f + &g, &f - &g, -&f, f.times(&g).unwrap(), f.pow(exponent).unwrap()];
        for state in states(&mut rng) {
            let (a, b) = (&state.piecewise(&f), &state.piecewise(&g));
            let expected = [a + b, a - b, -a, a * b, a.pow(exponent)];
            assert_eq!(results.each_ref().map(|it| state.piecewise(it)), expected, "{f:?} {g:?}");
        }
    }
}

#[test]
fn a_piecewise_value_is_the_same_in_each_of_its_forms() {
    for mut rng in seeded(300) {
        let ((guard, known), var) = (related_guards(&mut rng), pick(&mut rng, &VARS));
        let f = &piecewise(&mut rng) + &Piecewise::term(guard, polynomial(&mut rng));
        let (with, without) = f.partition(&|other| other == var);
        assert_eq!(&with + &without, f);
        assert!(!without.variables().contains(&var), "{f:?}");
        let (cases, given) = (f.cases().unwrap(), f.given(&known));
        let within = f.within(std::slice::from_ref(&known)).unwrap();
        for state in states(&mut rng) {
            let value = state.piecewise(&f);
            let active = cases.iter().filter(|(case, _)| state.is_in(case));
            let by_cases = Vec::from_iter(active.map(|(_, p)| state.polynomial(p)));
            assert_eq!(by_cases, std::slice::from_ref(&value), "{f:?}");
            if state.is_in(&known) {
                assert_eq!(state.piecewise(&given), value, "{f:?} given {known:?}");
                assert_eq!(state.piecewise(&within), value, "{f:?} within {known:?}");
            } else {
                assert!(state.piecewise(&within).is_zero(), "{f:?} within {known:?}");
            }
        }
    }
}

#[test]
fn substitution_is_evaluation_in_the_changed_state() {
    for mut rng in seeded(400) {
        // Each value lies on the grid of its variable, and may read the others.
        let whole = linear(&mut rng).floor().unwrap();
        let tenths = &Polynomial::from(INTEGER).scale(&Rational::new(3, 10)) - &TENTHS.into();
        let values = [(INTEGER, whole), (TENTHS, tenths), (REAL, linear(&mut rng))];
        let f = piecewise(&mut rng);
        let substituted = f.substitute(&values).unwrap();
        for state in states(&mut rng) {
            let mut changed = state.clone();
            for (var, value) in &values {
                changed.0[var.index()] = state.polynomial(value);
            }
            assert_eq!(state.piecewise(&substituted), changed.piecewise(&f), "{f:?} {values:?}");
        }
    }
}
