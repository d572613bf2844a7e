//! Concrete states that satisfy a guard.

use std::collections::{BTreeMap, BTreeSet};

use super::polyhedra;
use crate::algebra::{Atom, End, Guard, Interval, Polynomial, Rational, Var, work};

pub type State = BTreeMap<Var, Rational>;

/// A point well inside the guard and a direction in which it is endless, as if every variable
/// were real. The direction leaves the `still` ones alone.
pub fn point_and_ray(
    guard: &Guard,
    variables: &BTreeSet<Var>,
    still: &BTreeSet<Var>,
) -> (State, State) {
    let linear =
        guard.filter(|form, _| form.terms().iter().all(|(m, _)| m.as_variable().is_some()));
    let real = |var: &Var| Var::new(var.index(), false);
    let renaming: Vec<_> = variables.iter().map(|var| (*var, real(var).into())).collect();
    let relaxed = linear.substitute(&renaming).unwrap_or_default();
    let homogeneous = |atom: Atom| Atom::non_negative(atom.value.filter(|m, _| m.degree() > 0));
    let zeros = still
        .iter()
        .flat_map(|var| [real(var).into(), -&Polynomial::from(real(var))])
        .map(Atom::non_negative);
    let cone = Guard::of(relaxed.atoms().map(homogeneous).chain(zeros)).unwrap_or_default();
    let inside = |mut guard: Guard| {
        let choose = |var: &Var| {
            let value = middle(&polyhedra::range(&guard, &real(var).into()));
            guard = guard.substitute(&[(real(var), value.clone().into())]).unwrap_or_default();
            (*var, value)
        };
        variables.iter().map(choose).collect()
    };
    (inside(relaxed), inside(cone))
}

fn middle(range: &Interval) -> Rational {
    match (&range.low, &range.negated_high) {
        (Some(low), Some(high)) => &(&low.at - &high.at) * &Rational::new(1, 2),
        (Some(low), None) => &low.at + &Rational::ONE,
        (None, Some(high)) => -&(&high.at + &Rational::ONE),
        (None, None) => Rational::ONE,
    }
}

/// A state that satisfies the guard exactly and that `accept` takes, with round values as near
/// `preferred` as a short search finds.
pub fn find_state(
    guard: &Guard,
    variables: &[Var],
    preferred: &dyn Fn(Var) -> Rational,
    accept: &dyn Fn(&State) -> bool,
) -> Option<State> {
    const BUDGET: u64 = 100_000;
    let mut state = State::new();
    // One level for each variable: what is left of the guard, and the values not yet tried.
    let mut levels: Vec<(Guard, Vec<Rational>)> = Vec::new();
    let mut next = Some(guard.clone());
    let budget = BUDGET + 50 * (variables.len() * guard.ranges().len()) as u64;
    work::within(budget, || {
        while work::spend(20) {
            match (next.take(), variables.get(levels.len())) {
                (Some(_), None) if accept(&state) => return Some(state),
                (Some(guard), Some(var)) => {
                    let values = candidates(&guard, *var, preferred(*var));
                    levels.push((guard, values));
                }
                _ => {}
            }
            let var = variables[levels.len().checked_sub(1)?];
            let (guard, values) = levels.last_mut()?;
            match values.pop() {
                Some(value) => {
                    next = guard.substitute(&[(var, value.clone().into())]);
                    state.insert(var, value);
                }
                None => _ = levels.pop(),
            }
        }
        None
    })?
}

/// The best comes last.
fn candidates(guard: &Guard, var: Var, preferred: Rational) -> Vec<Rational> {
    let range = polyhedra::range(guard, &Polynomial::from(var));
    let next_whole =
        |end: &End| if end.strict { &end.at.floor() + &Rational::ONE } else { end.at.ceil() };
    let (low, high) = (
        range.low.as_ref().map(next_whole),
        range.negated_high.as_ref().map(|end| -&next_whole(end)),
    );
    let mut values = vec![preferred.clone()];
    if range.low.is_some() && range.negated_high.is_some() {
        values.extend([middle(&range).floor(), middle(&range)]);
    }
    values.extend(low.iter().chain(&high).cloned());
    let base = low.or(high).unwrap_or(preferred);
    values.extend([1, -1, 2, -2, 3, 10, -10, 1000, -1000].map(|step| &base + &step.into()));
    values.push(&base + &Rational::new(1, 2));
    let mut seen = BTreeSet::new();
    values.retain(|value| {
        let fits = range.contains(&Interval::point(value.clone()))
            && (value.is_integer() || !var.is_integer());
        fits && seen.insert(value.clone())
    });
    values.reverse();
    values
}
