//! Splits the states at a head into cases, each of which gets a polynomial of its own.

use super::features::Features;
use crate::algebra::{Atom, Guard, Interval, Polynomial, Rational, Var};
use crate::collections::{BTreeSet, SmallSort};
use crate::search::logic::curves::{is_curved, is_out_of_range};
use crate::search::logic::guards::is_linear;
use crate::search::logic::polyhedra;
use crate::search::shape::{Cases, Shape};
use crate::search::tuning::{FEW_VALUES, MANY_VALUES};

/// Disjoint guards that cover the states where the template has unknowns.
pub fn cases(
    features: &Features,
    shape: Shape,
    known: &Guard,
    variables: &BTreeSet<Var>,
) -> Vec<Guard> {
    let cases = match features.condition.filter(|_| shape.is_guarded() && !shape.has_far_squares) {
        Some(split) => split.holds.iter().filter_map(|guard| guard.given(known)).collect(),
        None => vec![Guard::always()],
    };
    match shape.cases {
        Cases::FewValues => by_values(features, cases, known, variables, FEW_VALUES),
        Cases::ManyValues => by_values(features, cases, known, variables, MANY_VALUES),
        Cases::Factors => cases.iter().flat_map(|case| by_factors(case, known)).collect(),
        _ => cases,
    }
}

/// The forms with the fewest values are split first, for as long as there is room.
fn by_values(
    features: &Features,
    mut cases: Vec<Guard>,
    known: &Guard,
    variables: &BTreeSet<Var>,
    limit: usize,
) -> Vec<Guard> {
    // Two inputs may be close to each other, though neither is bounded.
    let is_fixed_gap = |form: &&Polynomial| {
        let own = form.variables();
        own.len() > 1
            && is_linear(form)
            && own.is_subset(variables)
            && own.is_disjoint(&features.changing)
    };
    let gaps = known.ranges().iter().map(|(form, _)| form).filter(is_fixed_gap).cloned();
    let forms = variables.iter().map(|var| Polynomial::from(*var)).chain(gaps);
    let counted = |form: Polynomial| Some((values_of(&form, known)?.len(), form));
    let mut small: Vec<(usize, Polynomial)> = forms.filter_map(counted).collect();
    small.small_sort_by_key(|(n_values, form)| (!features.is_changing(form), *n_values));
    for (_, form) in small.into_iter().filter(|(n_values, _)| *n_values > 1) {
        let finer = cases.iter().flat_map(|case| by_value(case, &form, known));
        let finer: Vec<Guard> = finer.take(limit + 1).collect();
        if finer.len() <= limit {
            cases = finer;
        }
    }
    cases
}

fn by_value(case: &Guard, form: &Polynomial, known: &Guard) -> Vec<Guard> {
    let values = known.and(case).and_then(|inside| values_of(form, &inside)).unwrap_or_default();
    let at = |value| case.and(&Guard::from_ranges([(form.clone(), Interval::point(value))])?);
    let is_possible = |finer: &Guard| known.and(finer).is_some_and(|it| !polyhedra::is_empty(&it));
    values.into_iter().filter_map(at).filter(is_possible).collect()
}

/// None if there are too many.
fn values_of(form: &Polynomial, facts: &Guard) -> Option<Vec<Rational>> {
    let spacing = form.spacing()?;
    let range = polyhedra::range(facts, form);
    let first = (&range.low?.at / &spacing).ceil().to_i32()?;
    let last = (&-&range.negated_high?.at / &spacing).floor().to_i32()?;
    let value = |step: i32| &Rational::from(i64::from(step)) * &spacing;
    (last.abs_diff(first) as usize <= MANY_VALUES + 1).then(|| (first..=last).map(value).collect())
}

/// The counters of a test such as a·b·c < 2, and the least product at which it fails.
pub fn tested_product(test: &Guard) -> Option<(BTreeSet<Var>, i64)> {
    test.ranges().iter().find_map(|(form, range)| {
        let counters = form.variables();
        let is_product = form.terms().len() == 1 && is_curved(form) && counters.len() > 1;
        let most = (-&range.negated_high.as_ref()?.at).to_i32()?;
        (is_product && counters.iter().all(|var| var.is_integer()))
            .then_some((counters, i64::from(most) + 1))
    })
}

/// Each counter has one of the values below the limit of the product, or any other. These cases
/// settle the test, and so replace it. There are none if they would be too many.
fn by_factors(test: &Guard, known: &Guard) -> Vec<Guard> {
    let Some((counters, limit)) = tested_product(test) else { return Vec::new() };
    let mut cases = vec![test.filter(|form, _| is_linear(form))];
    for counter in counters.into_iter().map(Polynomial::from) {
        let exactly = (0..limit).take(MANY_VALUES).map(|it| Guard::is_zero(&counter.plus(-it)));
        let beyond = Guard::of([Atom::non_negative(counter.plus(-limit))]);
        let classes: Vec<Guard> = exactly.chain([beyond]).flatten().collect();
        let is_possible = |case: &Guard| {
            known.and(case).and_then(|it| it.and(test)).is_some_and(|it| !is_out_of_range(&it))
        };
        let finer = cases.iter().flat_map(|case| classes.iter().filter_map(|it| case.and(it)));
        cases = finer.filter(is_possible).take(MANY_VALUES + 1).collect();
        if cases.len() > MANY_VALUES {
            return Vec::new();
        }
    }
    cases
}
