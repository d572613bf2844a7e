//! All that the checker believes of each base function, at the edges of its domain too.

use tickbound::algebra::functions::Size;
use tickbound::algebra::{BaseFunction, Polynomial, Rational};

use super::random::{State, number, polynomial, seeded, states};

/// Calls `check` with each function, random arguments and states, of which many make the
/// argument 0 or an integer.
fn for_each_application(mut check: impl FnMut(BaseFunction, &Polynomial, &State)) {
    let mut n_at_zero = 0;
    for mut rng in seeded(300) {
        let argument =
            if rng.u8(..8) == 0 { number(&mut rng).into() } else { polynomial(&mut rng) };
        for state in states(&mut rng) {
            n_at_zero += usize::from(state.polynomial(&argument).is_zero());
            BaseFunction::all().for_each(|function| check(function, &argument, &state));
        }
    }
    assert!(n_at_zero > 50);
}

#[test]
fn each_function_has_its_usual_values() {
    let values = |name| {
        let evaluate = BaseFunction::named(name).unwrap().definition().evaluate;
        ["-3/2", "-1", "0", "1/3", "2"].map(|at| evaluate(&at.parse().unwrap()).to_string())
    };
    assert_eq!(values("floor"), ["-2", "-1", "0", "0", "2"]);
    assert_eq!(values("reciprocal"), ["-2/3", "-1", "0", "3", "1/2"]);
}

#[test]
fn a_normal_form_keeps_the_value() {
    for_each_application(|function, argument, state| {
        let (definition, at) = (function.definition(), state.polynomial(argument));
        let value = state.polynomial(&function.apply(argument).unwrap());
        assert_eq!(value, (definition.evaluate)(&at), "{} of {argument:?}", definition.name);
        assert!(value.is_integer() || !definition.yields_integers, "{}", definition.name);
        if definition.size == Size::NearArgument {
            assert!((&value - &at).abs() <= Rational::ONE, "{}", definition.name);
        }
    });
}

#[test]
fn each_axiom_holds_wherever_its_conditions_do() {
    let mut n_applied = 0;
    for_each_application(|function, argument, state| {
        for axiom in function.axioms(argument).unwrap() {
            if axiom.conditions.iter().all(|atom| state.satisfies(atom)) {
                let holds = axiom.conclusions.iter().all(|atom| state.satisfies(atom));
                assert!(holds, "{} of {argument:?} at {state:?}", axiom.name);
                n_applied += 1;
            }
        }
    });
    assert!(n_applied > 5000);
}
