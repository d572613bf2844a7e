//! What two sets of facts have in common.

use std::collections::BTreeSet;

use crate::algebra::{End, Guard, Interval, Polynomial, Rational, Region, Var, work};
use crate::search::polyhedra;

/// Differences of variables are tried as new facts while at most this many variables move.
const MOST_VARIABLES_TO_PAIR: usize = 5;
/// Beyond this many related forms, those that the others imply are dropped.
const MOST_FORMS: usize = 10;

/// Compares like forms only, so it needs no linear program.
pub fn plain_join(left: &Guard, right: &Guard) -> Guard {
    if left == right {
        return left.clone();
    }
    let same = left.shared_with(right);
    let hulls = left.ranges().iter().filter_map(|(form, interval)| {
        Some((
            form.clone(),
            interval.hull(right.range_of(form).filter(|other| *other != interval)?),
        ))
    });
    Guard::from_ranges(hulls).and_then(|hulls| same.and(&hulls)).unwrap_or_default()
}

pub fn join(left: &Guard, right: &Guard) -> Guard {
    let same = left.shared_with(right);
    let differing = [left, right].map(|side| side.given(&same).unwrap_or_default());
    let mut forms: BTreeSet<Polynomial> =
        differing.iter().flat_map(Guard::ranges).map(|(form, _)| form.clone()).collect();
    let moving: BTreeSet<Var> = forms.iter().flat_map(Polynomial::variables).collect();
    if moving.is_empty() {
        return same;
    }
    let sides = [left, right].map(|side| side.connected_to(moving.clone()));
    let hull = |form: Polynomial| {
        let interval = match polyhedra::range(&sides[0], &form) {
            range if range.is_everything() => range,
            range => range.hull(&polyhedra::range(&sides[1], &form)),
        };
        (form, interval)
    };
    forms.extend(common_equations(&sides));
    let Some(mut joined) = Guard::from_ranges(forms.into_iter().map(hull)) else { return same };
    let related = same.connected_to(moving.clone());
    if joined.ranges().len() > MOST_FORMS {
        joined = polyhedra::without_redundancy(&joined, &related);
    }
    if moving.len() <= MOST_VARIABLES_TO_PAIR {
        let pairs = moving
            .iter()
            .flat_map(|a| moving.range(..a).map(move |b| &Polynomial::from(*a) - &(*b).into()));
        let known = joined.and(&related).unwrap_or_default();
        let is_new = |form: &Polynomial| known.range_of(&-form).is_none();
        let differences = Guard::from_ranges(pairs.filter(is_new).map(hull)).unwrap_or_default();
        joined = joined
            .and_atoms(differences.atoms().filter(|atom| !polyhedra::implies(&known, atom)))
            .unwrap_or(joined);
    }
    same.and(&joined).unwrap_or(same)
}

/// Karr's join: the combinations of one side's equations that the other side satisfies too.
fn common_equations([left, right]: &[Guard; 2]) -> Vec<Polynomial> {
    let (Some(left), Some(right)) = (Region::of(left), Region::of(right)) else {
        return Vec::new();
    };
    // Each equation of the left side, and what it comes to on the right.
    let mut pending: Vec<(Polynomial, Polynomial)> = (left.solved().iter())
        .map(|(var, value)| &Polynomial::from(*var) - value)
        .map(|zero| (zero.substitute(right.solved()), zero))
        .collect();
    let mut found = Vec::new();
    while let Some((residue, zero)) = pending.pop().filter(|_| !work::exhausted()) {
        let Some((pivot, size)) = residue.terms().last() else {
            found.push(zero.filter(|monomial, _| monomial.degree() > 0));
            continue;
        };
        for (other_residue, other_zero) in &mut pending {
            let factor = &other_residue.coefficient(pivot) / size;
            *other_residue = &*other_residue - &residue.scale(&factor);
            *other_zero = &*other_zero - &zero.scale(&factor);
        }
    }
    found
}

/// Keeps the ends of `old` that still hold in `new`. Any other falls back to the next threshold
/// of its form, or goes.
pub fn widen(old: &Guard, new: &Guard, thresholds: &dyn Fn(&Polynomial) -> Vec<Rational>) -> Guard {
    let same =
        old.filter(|form, interval| new.range_of(form).is_some_and(|now| interval.contains(now)));
    let moved =
        old.ranges().iter().filter(|(form, _)| same.range_of(form).is_none()).map(|(form, was)| {
            let (now, thresholds) = (polyhedra::range(new, form), thresholds(form));
            let settle = |was: &Option<End>, now: Option<End>, sign: i64| {
                if *was <= now {
                    return was.clone();
                }
                let ends = thresholds.iter().flat_map(|at| {
                    [true, false].map(|strict| End { at: at * &sign.into(), strict })
                });
                ends.filter(|end| Some(end) <= now.as_ref()).max()
            };
            let (low, negated_high) =
                (settle(&was.low, now.low, 1), settle(&was.negated_high, now.negated_high, -1));
            (form.clone(), Interval { low, negated_high })
        });
    Guard::from_ranges(moved).and_then(|moved| same.and(&moved)).unwrap_or(same)
}

pub fn includes(wider: &Guard, narrower: &Guard) -> bool {
    wider
        .given(narrower)
        .is_some_and(|left| left.atoms().all(|atom| polyhedra::implies(narrower, &atom)))
}
