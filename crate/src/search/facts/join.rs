//! What two sets of facts have in common.

use crate::algebra::{Budgeted, End, Guard, Interval, Polynomial, Rational, Var};
use crate::collections::BTreeSet;
use crate::search::budget::ensure_left;
use crate::search::logic::polyhedra;
use crate::search::logic::region::Region;
use crate::search::tuning::{MOST_FORMS, MOST_VARIABLES_TO_PAIR};

pub fn join(left: &Guard, right: &Guard) -> Budgeted<Guard> {
    let same = left.shared_with(right);
    let differing = [left, right].map(|side| side.given(&same).unwrap_or_default());
    let mut forms: BTreeSet<Polynomial> =
        differing.iter().flat_map(Guard::ranges).map(|(form, _)| form.clone()).collect();
    let moving: BTreeSet<Var> = forms.iter().flat_map(Polynomial::variables).collect();
    if moving.is_empty() {
        return Ok(same);
    }
    let sides = [left, right].map(|side| side.connected_to(moving.clone()));
    let hull = |form: Polynomial| {
        let interval = match polyhedra::range(&sides[0], &form) {
            range if range.is_everything() => range,
            range => range.hull(&polyhedra::range(&sides[1], &form)),
        };
        (form, interval)
    };
    forms.extend(common_equations(&sides)?);
    let Some(mut joined) = Guard::from_ranges(forms.into_iter().map(hull)) else { return Ok(same) };
    let related = same.connected_to(moving.clone());
    if joined.ranges().len() > MOST_FORMS {
        joined = polyhedra::without_redundancy(&joined, &related);
    }
    if moving.len() <= MOST_VARIABLES_TO_PAIR {
        let known = joined.and(&related).unwrap_or_default();
        // A template has a case for each value of the flags, so how two of them differ is no loss.
        let is_flag = |var: &Var| {
            let flag = Interval::point(Rational::ZERO).hull(&Interval::point(Rational::ONE));
            var.is_integer() && known.range_of(&(*var).into()).is_some_and(|it| flag.contains(it))
        };
        let pairs = moving.iter().flat_map(|a| moving.range(..a).map(move |b| (a, b)));
        let pairs = pairs.filter(|(a, b)| !is_flag(a) || !is_flag(b));
        let pairs = pairs.map(|(a, b)| &Polynomial::from(*a) - &(*b).into());
        let is_new = |form: &Polynomial| known.range_of(&-form).is_none();
        let differences = Guard::from_ranges(pairs.filter(is_new).map(hull)).unwrap_or_default();
        let informative = differences.atoms().filter(|atom| !polyhedra::implies(&known, atom));
        joined = joined.and_atoms(informative).unwrap_or(joined);
    }
    Ok(same.and(&joined).unwrap_or(same))
}

/// Karr's join: the combinations of one side's equations that the other side satisfies too.
fn common_equations([left, right]: &[Guard; 2]) -> Budgeted<Vec<Polynomial>> {
    let (Some(left), Some(right)) = (Region::of(left)?, Region::of(right)?) else {
        return Ok(Vec::new());
    };
    // What each equation of the left side comes to on the right, and the equation.
    let mut pending = Vec::new();
    for (var, value) in left.solved() {
        let zero = &Polynomial::from(*var) - value;
        pending.push((zero.substitute(right.solved())?, zero));
    }
    let mut found = Vec::new();
    while let Some((residue, zero)) = pending.pop() {
        ensure_left()?;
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
    Ok(found)
}

/// Keeps the ends of `old` that still hold in `new`. Any other falls back to the next threshold
/// of its form, or goes.
pub fn widen(old: &Guard, new: &Guard, thresholds: &dyn Fn(&Polynomial) -> Vec<Rational>) -> Guard {
    let same =
        old.filter(|form, interval| new.range_of(form).is_some_and(|now| interval.contains(now)));
    let moved = old.ranges().iter().filter(|(form, _)| same.range_of(form).is_none());
    let widened = moved.map(|(form, was)| {
        let (now, thresholds) = (polyhedra::range(new, form), thresholds(form));
        let low = widen_end(&was.low, now.low, thresholds.iter().cloned());
        let negated = thresholds.iter().map(|threshold| -threshold);
        let negated_high = widen_end(&was.negated_high, now.negated_high, negated);
        (form.clone(), Interval { low, negated_high })
    });
    Guard::from_ranges(widened).and_then(|widened| same.and(&widened)).unwrap_or(same)
}

fn widen_end(
    was: &Option<End>,
    now: Option<End>,
    thresholds: impl Iterator<Item = Rational>,
) -> Option<End> {
    if *was <= now {
        return was.clone();
    }
    let ends = thresholds.flat_map(|at| [true, false].map(|strict| End { at: at.clone(), strict }));
    ends.filter(|end| Some(end) <= now.as_ref()).max()
}

pub fn includes(wider: &Guard, narrower: &Guard) -> bool {
    wider
        .given(narrower)
        .is_some_and(|left| left.atoms().all(|atom| polyhedra::implies(narrower, &atom)))
}
