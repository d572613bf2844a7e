//! All that the checker believes of each base function, at the edges of its domain too.

use std::collections::BTreeMap;

use fastrand::Rng;
use tickbound::algebra::BaseFunction::{self, *};
use tickbound::algebra::functions::{Axiom, Size};
use tickbound::algebra::{Atom, Bracket, Polynomial, Rational};

use super::random::{INTEGER, State, linear, polynomial, seeded, states};
use crate::campaign::generate::{pick, pick_number};

/// Each with how many arguments it takes beyond the function's own.
const RELATIONS: &[(BaseFunction, &str, usize)] = &[
    (Harmonic, "last_term", 0),
    (Harmonic, "empty", 0),
    (Harmonic, "rising", 1),
    (HarmonicOfSquares, "last_term", 0),
    (HarmonicOfSquares, "empty", 0),
    (HarmonicOfSquares, "rising", 1),
    (Power, "last_factor", 0),
    (Power, "rising", 1),
    (Power, "falling", 1),
    (Power, "greater_base", 1),
    (FloorLog2, "at_most", 2),
    (FloorLog2, "equal", 2),
    (CeilLog2, "at_most", 2),
    (CeilLog2, "equal", 2),
    (Ln, "product", 1),
    (Ln, "at_most", 2),
];

/// Small enough for a power of it, and often an integer or at the edge of a domain.
fn argument(rng: &mut Rng) -> Polynomial {
    loop {
        let number = Rational::from(pick_number(rng, "-2 -1 -1/2 0 0 1/3 1/2 1 1 3/2 2 2 3 4"));
        let value = match rng.u8(..6) {
            0 | 1 => number.into(),
            2 | 3 => Polynomial::from(INTEGER)
                .scale(&pick(rng, &[-1, 1, 1, 2]).into())
                .plus(rng.i64(-1..4)),
            4 => linear(rng),
            _ => polynomial(rng),
        };
        if !format!("{value:?}").contains("000") {
            return value;
        }
    }
}

/// Calls `check` with random arguments, and states of which many make one 0 or an integer.
fn for_arguments(count: usize, mut check: impl FnMut(&[Polynomial], &[State])) {
    for mut rng in seeded(150) {
        let arguments: Vec<Polynomial> = (0..count).map(|_| argument(&mut rng)).collect();
        check(&arguments, &states(&mut rng)[..6]);
    }
}

fn bracket(state: &State, value: &Polynomial) -> Bracket {
    value.enclose(&|var| state.of(var)).unwrap()
}

/// It is true, or so nearly that no bracket can tell.
fn may_hold(state: &State, atom: &Atom) -> bool {
    let value = bracket(state, &atom.value);
    value.high.is_positive() || value.high.is_zero() && !atom.strict
}

fn may_be_equal(left: &Bracket, right: &Bracket) -> bool {
    left.low <= right.high && right.low <= left.high
}

fn value_at(function: BaseFunction, arguments: &[&str]) -> Bracket {
    let numbers = arguments.iter().map(|it| it.parse::<Rational>().unwrap().into());
    (function.definition().evaluate)(&numbers.collect::<Vec<_>>()).unwrap()
}

#[test]
fn each_function_has_its_usual_values() {
    let values = |function, base: &[&str]| {
        let at = |it| value_at(function, &[&[it], base].concat()).point().map(Rational::to_string);
        ["-3/2", "-1", "0", "1/3", "2", "3"].map(|it| at(it).unwrap_or("~".into())).join(" ")
    };
    assert_eq!(values(Floor, &[]), "-2 -1 0 0 2 3");
    assert_eq!(values(Reciprocal, &[]), "-2/3 -1 0 3 1/2 1/3");
    assert_eq!(values(Harmonic, &[]), "0 0 0 0 3/2 11/6");
    assert_eq!(values(HarmonicOfSquares, &[]), "0 0 0 0 5/4 49/36");
    assert_eq!(values(FloorLog2, &[]), "0 0 0 -2 1 1");
    assert_eq!(values(CeilLog2, &[]), "0 0 0 -1 1 2");
    assert_eq!(values(Ln, &[]), "~ 0 0 ~ ~ ~");
    assert_eq!(values(Power, &["8"]), "~ 1/8 1 2 64 512");
    assert_eq!(values(Power, &["0"]), "0 0 1 0 0 0");
    assert_eq!(values(Power, &["-2"]), "0 -1/2 1 0 4 -8");
}

#[test]
fn a_value_that_is_too_long_lies_in_a_narrow_bracket() {
    let sum =
        |order| (1..=700_i64).fold(Rational::ZERO, |sum, k| &sum + &Rational::new(1, k.pow(order)));
    for (found, truth) in [
        (value_at(Harmonic, &["1401/2"]), sum(1)),
        (value_at(HarmonicOfSquares, &["700"]), sum(2)),
        (value_at(Power, &["1001", "-1001/1000"]), Rational::new(-1001, 1000).pow(1001)),
    ] {
        assert!(found.low < truth && truth < found.high);
        assert!(&found.high - &found.low < Rational::new(1, 10_i64.pow(15)));
    }
    let tiny = value_at(Power, &["1000000000000", "1/2"]);
    assert!(tiny.low.is_zero() && tiny.high.is_positive() && tiny.high.to_f64() < 1e-300);
}

#[test]
fn a_normal_form_keeps_the_value() {
    for &function in BaseFunction::ALL {
        let definition = function.definition();
        for_arguments(definition.n_arguments, |arguments, states| {
            let applied = function.apply(arguments).unwrap();
            for state in states {
                let at: Vec<Bracket> = arguments.iter().map(|it| bracket(state, it)).collect();
                let (value, truth) =
                    (bracket(state, &applied), (definition.evaluate)(&at).unwrap());
                assert!(may_be_equal(&value, &truth), "{function:?} of {arguments:?} at {state:?}");
                assert!(!definition.yields_integers || value.point().unwrap().is_integer());
                let (size, own) = (value.high.abs(), &at[0].low);
                assert!(match definition.size {
                    Size::NearArgument => (&value.high - own).abs() <= Rational::ONE,
                    Size::AtMostArgument => size <= own.abs(),
                    Size::Bounded => size <= 2.into(),
                    Size::BoundedAwayFromZero | Size::Logarithmic | Size::Exponential => true,
                });
            }
        });
    }
}

#[test]
fn a_product_of_powers_keeps_its_value_as_they_merge() {
    for_arguments(3, |arguments, states| {
        let [left, right] = [1, 2].map(|base| arguments[base].raised_to(&arguments[0]).unwrap());
        let product = left.times(&right).unwrap();
        for state in states {
            let truth = bracket(state, &left).times(&bracket(state, &right));
            assert!(may_be_equal(&bracket(state, &product), &truth), "{arguments:?} at {state:?}");
        }
    });
}

#[test]
fn each_axiom_holds_wherever_its_conditions_do() {
    let mut n_applied = BTreeMap::new();
    let mut check =
        |function: BaseFunction, arguments: &[Polynomial], axiom: Axiom, states: &[State]| {
            let value = function.apply(&arguments[..function.definition().n_arguments]).unwrap();
            let count: &mut usize = n_applied.entry((function, axiom.name)).or_default();
            for state in
                states.iter().filter(|it| axiom.conditions.iter().all(|atom| it.satisfies(atom)))
            {
                let is_value =
                    |it: &Polynomial| may_be_equal(&bracket(state, it), &bracket(state, &value));
                let holds = axiom.conclusions.iter().all(|atom| may_hold(state, atom))
                    && axiom.rewritten.iter().all(is_value);
                assert!(holds, "{function:?} {} of {arguments:?} at {state:?}", axiom.name);
                *count += 1;
            }
        };
    for &function in BaseFunction::ALL {
        for_arguments(function.definition().n_arguments, |arguments, states| {
            for axiom in function.axioms(arguments).unwrap() {
                check(function, arguments, axiom, states);
            }
        });
    }
    for &(function, name, n_further) in RELATIONS {
        for_arguments(function.definition().n_arguments + n_further, |arguments, states| {
            let (last, others) = arguments.split_last().unwrap();
            // A logarithm's last argument is a number.
            let numbers = [-2, -1, 0, 1, 2, 3].map(|it| Polynomial::from(Rational::from(it)));
            for last in [last].into_iter().chain(&numbers) {
                let arguments = [others, std::slice::from_ref(last)].concat();
                if let Some(axiom) = function.axiom(name, &arguments).unwrap() {
                    check(function, &arguments, axiom, states);
                }
            }
        });
    }
    assert!(
        RELATIONS.iter().all(|(function, name, _)| n_applied.contains_key(&(*function, *name)))
    );
    n_applied.retain(|_, count| *count < 20);
    assert!(n_applied.is_empty(), "{n_applied:?}");
}
