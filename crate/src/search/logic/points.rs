//! Concrete states that satisfy a guard.

use super::guards::is_linear;
use super::polyhedra;
use crate::algebra::{Atom, Budgeted, End, Guard, Interval, Polynomial, Rational, Var, work};
use crate::collections::{BTreeMap, BTreeSet};
use crate::search::tuning::{STATE_BUDGET, STATE_BUDGET_PER_PAIR, STEPS_FROM_END};

pub type State = BTreeMap<Var, Rational>;

/// A point well inside the guard and a direction in which it is endless, as if every variable
/// were real. The direction leaves the `still` ones alone.
pub fn point_and_ray(
    guard: &Guard,
    variables: &BTreeSet<Var>,
    still: &BTreeSet<Var>,
) -> Budgeted<(State, State)> {
    let real = |var: &Var| Var::new(var.index(), None);
    let renaming: Vec<_> = variables.iter().map(|var| (*var, real(var).into())).collect();
    let linear = guard.filter(|form, _| is_linear(form));
    let relaxed = linear.substitute(&renaming)?.unwrap_or_default();

    let homogeneous = |atom: Atom| atom.value.filter(|monomial, _| monomial.degree() > 0);
    let zeros = still.iter().flat_map(|var| [real(var).into(), -&Polynomial::from(real(var))]);
    let sides = relaxed.atoms().map(homogeneous).chain(zeros);
    let cone = Guard::of(sides.map(Atom::non_negative)).unwrap_or_default();

    let inside = |mut guard: Guard| -> Budgeted<State> {
        let mut state = State::new();
        for var in variables {
            let value = middle(&polyhedra::range(&guard, &real(var).into()));
            guard = guard.substitute(&[(real(var), value.clone().into())])?.unwrap_or_default();
            state.insert(*var, value);
        }
        Ok(state)
    };
    Ok((inside(relaxed)?, inside(cone)?))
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
    let n_pairs = (variables.len() * guard.ranges().len()) as u64;
    let limit = STATE_BUDGET + STATE_BUDGET_PER_PAIR * n_pairs;
    work::within(limit, || backtrack(guard, variables, preferred, accept)).ok()?
}

fn backtrack(
    guard: &Guard,
    variables: &[Var],
    preferred: &dyn Fn(Var) -> Rational,
    accept: &dyn Fn(&State) -> bool,
) -> Budgeted<Option<State>> {
    let mut state = State::new();
    // One level for each variable: what is left of the guard, and the values not yet tried.
    let mut levels: Vec<(Var, Guard, Vec<Rational>)> = Vec::new();
    let mut next = Some(guard.clone());
    loop {
        work::spend(20)?;
        match (next.take(), variables.get(levels.len())) {
            // An irrational value is still to be compared.
            (Some(left), None) if is_met(&left) && accept(&state) => return Ok(Some(state)),
            (Some(guard), Some(&var)) => {
                let values = candidates(&guard, var, preferred(var));
                levels.push((var, guard, values));
            }
            _ => {}
        }
        let Some((var, guard, values)) = levels.last_mut() else { return Ok(None) };
        match values.pop() {
            Some(value) => {
                next = guard.substitute(&[(*var, value.clone().into())])?;
                state.insert(*var, value);
            }
            None => _ = levels.pop(),
        }
    }
}

/// Leaves aside the forms of variables that have no value.
fn is_met(guard: &Guard) -> bool {
    guard.filter(|form, _| !form.mentions(&|_| true)).holds(&|_| Rational::ZERO) == Some(true)
}

/// The best comes last.
fn candidates(guard: &Guard, var: Var, preferred: Rational) -> Vec<Rational> {
    let range = polyhedra::range(guard, &Polynomial::from(var));
    let next_whole =
        |end: &End| if end.strict { &end.at.floor() + &Rational::ONE } else { end.at.ceil() };
    let low = range.low.as_ref().map(next_whole);
    let high = range.negated_high.as_ref().map(|end| -&next_whole(end));
    let mut values = vec![preferred.clone()];
    if low.is_some() && high.is_some() {
        values.extend([middle(&range).floor(), middle(&range)]);
    }
    values.extend(low.iter().chain(&high).cloned());
    let base = low.or(high).unwrap_or(preferred);
    values.extend(STEPS_FROM_END.map(|step| &base + &step.into()));
    values.push(&base + &Rational::new(1, 2));
    // A narrow range on a grid may hold none of those round values.
    if let Some(spacing) = var.spacing() {
        let nearest = |end: &End| &next_whole(&End { at: &end.at / &spacing, ..*end }) * &spacing;
        let first = range.low.as_ref().map(nearest);
        let last = range.negated_high.as_ref().map(|end| -&nearest(end));
        values.extend(first.iter().chain(&last).cloned());
        values.extend(first.map(|first| &first + &spacing));
    }
    let mut seen = BTreeSet::new();
    values.retain(|value| {
        let is_in_range = range.contains(&Interval::point(value.clone()));
        let is_on_grid = var.spacing().is_none_or(|spacing| (value / &spacing).is_integer());
        is_in_range && is_on_grid && seen.insert(value.clone())
    });
    values.reverse();
    values
}
