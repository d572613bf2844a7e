//! floor(log₂ e) and ceil(log₂ e), which count halvings exactly. Both are taken to be 0 unless e > 0.

use super::logarithm::OUTSIDE_DOMAIN;
use super::{Axiom, BaseFunction, Definition, MakeSymbol, Size, at_least, at_most, is_positive};
use crate::algebra::{Atom, Bracket, Budgeted, Polynomial, Rational};

/// The most halvings that one relation spans.
const FARTHEST_SHIFT: u32 = 64;

pub static FLOOR_LOG2: Definition = definition::<false>("floor_log2");
pub static CEIL_LOG2: Definition = definition::<true>("ceil_log2");

const fn definition<const ROUNDS_UP: bool>(name: &'static str) -> Definition {
    Definition {
        name,
        n_arguments: 1,
        outside_domain: Some(OUTSIDE_DOMAIN),
        evaluate: evaluate::<ROUNDS_UP>,
        yields_integers: true,
        normal_form: normal_form::<ROUNDS_UP>,
        axioms: axioms::<ROUNDS_UP>,
        relation: relation::<ROUNDS_UP>,
        size: Size::Logarithmic,
    }
}

fn exactly(rounds_up: bool, number: &Rational) -> Rational {
    match (number.is_positive(), rounds_up) {
        (false, _) => Rational::ZERO,
        (true, false) => number.floor_log2().into(),
        (true, true) => (-(&Rational::ONE / number).floor_log2()).into(),
    }
}

fn evaluate<const ROUNDS_UP: bool>(arguments: &[Bracket]) -> Option<Bracket> {
    let is_rising = arguments[0].low.is_positive() || arguments[0].point().is_some();
    arguments[0].bracket_rising(|number| is_rising.then(|| exactly(ROUNDS_UP, number).into()))
}

fn normal_form<const ROUNDS_UP: bool>(
    arguments: &[Polynomial],
    symbol: MakeSymbol,
) -> Budgeted<Polynomial> {
    match arguments[0].as_constant() {
        Some(number) => Ok(exactly(ROUNDS_UP, &number).into()),
        None => symbol(arguments.to_vec()),
    }
}

fn axioms<const ROUNDS_UP: bool>(
    arguments: &[Polynomial],
    value: &Polynomial,
) -> Budgeted<Vec<Axiom>> {
    let number = &arguments[0];
    let (is_halved, most) = match ROUNDS_UP {
        true => (is_positive(&number.plus(-1)), number.clone()),
        false => (at_least(number, 2), number.plus(-1)),
    };
    Ok(vec![
        Axiom::new("size", [at_least(number, 1)], [at_least(value, 0), at_most(value, &most)]),
        Axiom::new("first_halving", [is_halved], [at_least(value, 1)]),
    ])
}

/// Compares the value with that at `other`, plus a whole number.
fn relation<const ROUNDS_UP: bool>(
    name: &str,
    arguments: &[Polynomial],
    value: &Polynomial,
) -> Budgeted<Option<Axiom>> {
    let [number, other, shift] = arguments else { return Ok(None) };
    let shift = shift.as_constant().and_then(|shift| shift.to_i32());
    let Some(shift) = shift.filter(|it| it.unsigned_abs() <= FARTHEST_SHIFT).map(i64::from) else {
        return Ok(None);
    };
    let function = if ROUNDS_UP { BaseFunction::CeilLog2 } else { BaseFunction::FloorLog2 };
    let shifted = function.of(other)?.plus(shift);
    let is_at_most = conditions(ROUNDS_UP, number, other, shift);
    Ok(match name {
        "at_most" => Some(Axiom::new("at_most", is_at_most, [at_most(value, &shifted)])),
        "equal" => {
            let is_at_least = conditions(ROUNDS_UP, other, number, -shift);
            Some(Axiom::identity("equal", [is_at_most, is_at_least].concat(), shifted))
        }
        _ => None,
    })
}

/// Under which the value at `number` is at most that at `other` plus `shift`. No power of 2 lies
/// strictly between two neighbouring positive integers, so an integer gets that much room.
fn conditions(rounds_up: bool, number: &Polynomial, other: &Polynomial, shift: i64) -> Vec<Atom> {
    let scaled = |value: &Polynomial| value.scale(&Rational::power_of_two(shift));
    let mut conditions = vec![is_positive(number)];
    conditions.extend(match rounds_up {
        false if other.is_integer() => {
            vec![is_positive(other), Atom::positive(&scaled(&other.plus(1)) - number)]
        }
        true if number.is_integer() => {
            let above_half = Atom::positive(&scaled(other) - &Rational::new(1, 2).into());
            vec![above_half, Atom::positive(&scaled(other) - &number.plus(-1))]
        }
        _ => vec![at_most(number, &scaled(other))],
    });
    conditions
}
