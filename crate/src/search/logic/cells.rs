//! Splits a piecewise value into the regions on which it is one polynomial.

use super::guards::commonest_atom;
use super::region::Region;
use super::sums::is_impossible;
use super::{axioms, polyhedra};
use crate::algebra::{Atom, Budgeted, Guard, Interval, Piecewise, Polynomial, Rational, work};

/// The regions within `facts` that are not known to be empty, each with the value there.
pub fn cells(facts: &Guard, value: &Piecewise) -> Budgeted<Vec<(Region, Polynomial)>> {
    let value = value.given(facts);
    let whole = Region::of(&facts.connected_to(value.variables()))?;
    let mut pending = Vec::from_iter(whole.map(|region| (region, value)));
    let mut found = Vec::new();
    while let Some((region, value)) = pending.pop() {
        work::spend(20)?;
        let value = region.simplify(&value)?;
        if region.facts_about(&value)?.is_none_or(|facts| is_impossible(&facts)) {
            continue;
        }
        let Some(atom) = next_split(region.facts(), &value)? else {
            found.extend(value.as_polynomial().map(|polynomial| (region, polynomial)));
            continue;
        };
        for half in [atom.negated(), atom] {
            pending.extend(region.and_atom(half)?.map(|half| (half, value.clone())));
        }
    }
    Ok(found)
}

/// The atom that most guards have. With no guard left, it is one that lets an axiom apply.
pub fn next_split(facts: &Guard, value: &Piecewise) -> Budgeted<Option<Atom>> {
    match commonest_atom(value) {
        Some(atom) => Ok(Some(atom)),
        None => axioms::open_condition(facts, value),
    }
}

/// Whether `value` is 0 throughout `facts`.
pub fn vanishes(facts: &Guard, value: &Piecewise) -> Budgeted<bool> {
    let zero = Interval::point(Rational::ZERO);
    let is_zero = |(region, value): &(Region, Polynomial)| {
        value.is_zero() || polyhedra::range(region.facts(), value) == zero
    };
    Ok(value.is_zero() || cells(facts, value)?.iter().all(is_zero))
}
