//! Splits a piecewise value into the regions on which it is one polynomial.

use std::collections::BTreeMap;

use super::polyhedra;
use super::prover::is_impossible;
use crate::algebra::{
    Atom, Guard, Interval, Piecewise, Polynomial, Rational, Region, Symbol, work,
};

/// The regions within `facts` that are not known to be empty, each with the value there.
pub fn cells(facts: &Guard, value: &Piecewise) -> Vec<(Region, Polynomial)> {
    let value = value.given(facts);
    let whole = Region::of(&facts.connected_to(value.variables()));
    let mut pending: Vec<_> = whole.map(|region| (region, value)).into_iter().collect();
    let mut found = Vec::new();
    while let Some((region, value)) = pending.pop().filter(|_| work::spend(20)) {
        let value = region.simplify(&value);
        if region.facts_about(&value).is_none_or(|facts| is_impossible(&facts)) {
            continue;
        }
        match next_split(&region, &value) {
            Some(atom) => {
                let halves =
                    [atom.negated(), atom].into_iter().filter_map(|atom| region.and_atom(atom));
                pending.extend(halves.map(|half| (half, value.clone())));
            }
            None => found.extend(value.as_polynomial().map(|polynomial| (region, polynomial))),
        }
    }
    found
}

/// The atom that most guards have. With no guard left, it is one that settles a divisor's sign.
pub fn next_split(region: &Region, value: &Piecewise) -> Option<Atom> {
    commonest_atom(value).or_else(|| {
        let mut open = None;
        let mut inspect = |symbol: &Symbol| {
            if let Symbol::Reciprocal(divisor) = symbol
                && open.is_none()
                && region.sign_of(divisor).is_none()
            {
                let signs = [divisor.clone(), -divisor].map(Atom::positive);
                open = signs
                    .into_iter()
                    .find(|atom| region.facts().and_atoms([atom.clone()]).is_some());
            }
        };
        value.each_symbol(&mut inspect);
        region.facts().ranges().iter().for_each(|(form, _)| form.each_symbol(&mut inspect));
        open
    })
}

pub fn commonest_atom(value: &Piecewise) -> Option<Atom> {
    let mut counts = BTreeMap::<&Polynomial, Vec<_>>::new();
    for (form, interval) in value.terms().iter().flat_map(|(guard, _)| guard.ranges()) {
        counts.entry(form).or_default().push(interval);
    }
    work::spend(value.terms().len());
    let (form, mut intervals) = counts.into_iter().rev().max_by_key(|(_, uses)| uses.len())?;
    // The median halves the guards that remain.
    intervals.sort();
    intervals[intervals.len() / 2].atoms(form).next()
}

/// Whether `value` is 0 throughout `facts`.
pub fn vanishes(facts: &Guard, value: &Piecewise) -> bool {
    let zero = Interval::point(Rational::ZERO);
    let is_zero = |(region, value): &(Region, Polynomial)| {
        value.is_zero() || polyhedra::range(region.facts(), value) == zero
    };
    value.is_zero() || cells(facts, value).iter().all(is_zero)
}
