//! Splits a piecewise value into the regions on which it is one polynomial.

use super::guards::{commonest_atom, halving};
use super::region::Region;
use super::relations::{Rigour, cleared, positive_divisor};
use super::remainders::open_remainder;
use super::sums::is_impossible;
use super::{axioms, polyhedra};
use crate::algebra::{Atom, Budgeted, Guard, Interval, Piecewise, Polynomial, Rational, work};
use crate::search::tuning::MOST_EDGE_STEPS;

/// The regions within `facts` that are not known to be empty, each with the value there.
pub fn cells(facts: &Guard, value: &Piecewise) -> Budgeted<Vec<(Region, Polynomial)>> {
    cells_by(facts, value, &next_split)
}

/// The same, where `split` chooses the atom that divides a region further.
pub fn cells_by(
    facts: &Guard,
    value: &Piecewise,
    split: &dyn Fn(&Guard, &Piecewise) -> Option<Atom>,
) -> Budgeted<Vec<(Region, Polynomial)>> {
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
        let Some(atom) = split(region.facts(), &value) else {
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
pub fn next_split(facts: &Guard, value: &Piecewise) -> Option<Atom> {
    // A closed form has plain values at the few states of a loop's edge.
    let at_edge = || {
        let used = axioms::has_transcendental(value).then(|| value.variables())?;
        halving(&facts.filter(|form, _| form.variables().is_subset(&used)), MOST_EDGE_STEPS)
    };
    let guarded = open_remainder(facts, value).or_else(|| commonest_atom(value));
    guarded.or_else(|| axioms::open_condition(facts, value)).or_else(at_edge)
}

/// Whether `value` is 0 throughout `facts`.
pub fn vanishes(facts: &Guard, value: &Piecewise) -> Budgeted<bool> {
    let zero = Interval::point(Rational::ZERO);
    for (region, value) in if value.is_zero() { Vec::new() } else { cells(facts, value)? } {
        let facts = region.facts();
        let has_sign = |divisor: &Polynomial| positive_divisor(facts, divisor).is_some();
        let multiple = cleared(facts, &value, Rigour::Strict, &has_sign)?;
        if !multiple.is_zero() && polyhedra::range(facts, &multiple) != zero {
            return Ok(false);
        }
    }
    Ok(true)
}
