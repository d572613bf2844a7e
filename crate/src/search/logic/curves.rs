//! What follows from facts that are not linear.

use super::guards::is_linear;
use crate::algebra::{
    Atom, Bracket, Budgeted, End, Guard, Interval, Piecewise, Polynomial, Rational, Symbol,
};

/// Σ weight·root² + rest, with positive weights and linear roots.
pub struct Completed {
    pub squares: Vec<(Rational, Polynomial)>,
    pub rest: Polynomial,
}

/// Completes the squares in the known part of a quadratic.
pub fn complete_squares(value: &Polynomial) -> Budgeted<Completed> {
    let mut rest = value.filter(|it, _| !matches!(it.symbols().last(), Some(Symbol::Unknown(_))));
    let mut squares = Vec::new();
    for var in value.variables() {
        if let Some([_, slope, curvature]) = rest.powers_of(var).as_deref()
            && rest.degree() == 2
            && let Some(curvature) = curvature.as_constant().filter(Rational::is_positive)
        {
            let root = &Polynomial::from(var) + &slope.scale(&(&Rational::new(1, 2) / &curvature));
            rest = &rest - &root.pow(2)?.scale(&curvature);
            squares.push((curvature, root));
        }
    }
    Ok(Completed { squares, rest })
}

/// Whether it multiplies variables, and has no base function.
pub fn is_curved(value: &Polynomial) -> bool {
    value.degree() > 1 && value.symbols().iter().all(|symbol| symbol.function().is_none())
}

/// The guards of the summands that have a curved one, if they are too many to split on: no
/// linear argument rules out any of their combinations.
pub fn many_curved_guards(value: &Piecewise) -> Option<Vec<Guard>> {
    let guards = value.terms().iter().map(|(guard, _)| guard);
    let curved = Vec::from_iter(guards.filter(|guard| has_curve(guard)).cloned());
    (curved.len() > 1).then_some(curved)
}

pub fn has_curve(guard: &Guard) -> bool {
    guard.ranges().iter().any(|(form, _)| is_curved(form))
}

/// Linear atoms that a test such as x² + y² < 100 or x² < n² suggests. They are still to be proved,
/// as the sign of n is open.
pub fn box_around(test: &Atom) -> Budgeted<Vec<Atom>> {
    if test.value.degree() != 2 || !is_curved(&test.value) {
        return Ok(Vec::new());
    }
    let Completed { squares, rest } = complete_squares(&-&test.value)?;
    let room = complete_squares(&-&rest)?;
    let radii = match (room.squares.as_slice(), room.rest.as_constant()) {
        ([], Some(number)) => vec![(number, Polynomial::one())],
        ([(weight, root)], Some(number)) if !number.is_positive() => {
            vec![(weight.clone(), root.clone()), (weight.clone(), -root)]
        }
        _ => Vec::new(),
    };
    let mut atoms = Vec::new();
    for (weight, root) in &squares {
        for (area, unit) in &radii {
            let Some(radius) = root_above(&(area / weight)) else { continue };
            let reach = unit.scale(&radius);
            for value in [&reach - root, &reach + root] {
                atoms.extend([Atom::positive(value.clone()), Atom::non_negative(value)]);
            }
        }
    }
    Ok(atoms)
}

/// The square root if it is a fraction, and else the next whole number.
fn root_above(square: &Rational) -> Option<Rational> {
    square.exact_root(2).or_else(|| Some(Bracket::from(square.clone()).sqrt()?.high.ceil()))
}

/// Whether the least values of factors that are not negative put some product out of its range.
pub fn is_out_of_range(guard: &Guard) -> bool {
    let least = |symbol: &Symbol| {
        let low = guard.range_of(&symbol.clone().into())?.low.as_ref()?;
        (!low.at.is_negative()).then_some(&low.at)
    };
    let least_of = |form: &Polynomial| {
        form.terms().iter().try_fold(Rational::ZERO, |sum, (monomial, a)| {
            let mut lows = monomial.symbols().iter().map(least);
            let product = lows.try_fold(a.clone(), |product, low| Some(&product * low?))?;
            a.is_positive().then(|| &sum + &product)
        })
    };
    guard.ranges().iter().filter(|(form, _)| !is_linear(form)).any(|(form, range)| {
        least_of(form).is_some_and(|at| {
            let from_least = Interval { low: Some(End { at, strict: false }), negated_high: None };
            Guard::from_ranges([(form.clone(), range.clone()), (form.clone(), from_least)])
                .is_none()
        })
    })
}
