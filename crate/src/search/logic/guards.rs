//! What the form of guards shows, with no linear program.

use petgraph::unionfind::UnionFind;

use crate::algebra::{Atom, Guard, Interval, Piecewise, Polynomial, Rational, Var, work};
use crate::collections::{BTreeMap, BTreeSet, SmallSort};

/// A guard that both imply, found by comparing like forms.
pub fn plain_join(left: &Guard, right: &Guard) -> Guard {
    if left == right {
        return left.clone();
    }
    let same = left.shared_with(right);
    let hulls = left.ranges().iter().filter_map(|(form, interval)| {
        let other = right.range_of(form).filter(|other| *other != interval)?;
        Some((form.clone(), interval.hull(other)))
    });
    Guard::from_ranges(hulls).and_then(|hulls| same.and(&hulls)).unwrap_or_default()
}

/// One conjunction that all the disjuncts imply.
pub fn common_facts(facts: &[Guard]) -> Guard {
    facts.iter().cloned().reduce(|left, right| plain_join(&left, &right)).unwrap_or_default()
}

pub fn variables_of(guard: &Guard) -> BTreeSet<Var> {
    let mut variables = BTreeSet::new();
    guard.add_variables_to(&mut variables);
    variables
}

/// Adds the variables that each of the facts in turn relates to those so far.
pub fn add_related<'a>(variables: &mut BTreeSet<Var>, facts: impl IntoIterator<Item = &'a Guard>) {
    for guard in facts {
        guard.connected_to(variables.clone()).add_variables_to(variables);
    }
}

/// Whether it is of degree at most 1, with no base function.
pub fn is_linear(value: &Polynomial) -> bool {
    let mut monomials = value.terms().iter().map(|(monomial, _)| monomial);
    monomials.all(|monomial| monomial.degree() == 0 || monomial.as_variable().is_some())
}

/// Whether the atoms hold this one and its mirror image.
pub fn is_half_of_equation(atom: &Atom, atoms: &[Atom]) -> bool {
    !atom.strict && atoms.contains(&Atom::non_negative(-&atom.value))
}

/// An atom on the form that most guards have.
pub fn commonest_atom(value: &Piecewise) -> Option<Atom> {
    let mut uses = BTreeMap::<&Polynomial, Vec<&Interval>>::new();
    for (form, interval) in value.terms().iter().flat_map(|(guard, _)| guard.ranges()) {
        uses.entry(form).or_default().push(interval);
    }
    work::charge(value.terms().len());
    let (form, mut intervals) = uses.into_iter().rev().max_by_key(|(_, uses)| uses.len())?;
    // The median halves the guards that remain.
    intervals.small_sort();
    intervals[intervals.len() / 2].atoms(form).next()
}

/// The positions of the guarded summands, in groups whose guards share no variable.
pub fn guard_groups(value: &Piecewise) -> Vec<Vec<usize>> {
    let terms = value.terms();
    work::charge(8 * terms.len());
    let mut sets = UnionFind::new(terms.len());
    let mut first_use = BTreeMap::<Var, usize>::new();
    for (index, (guard, _)) in terms.iter().enumerate() {
        for var in guard.ranges().iter().flat_map(|(form, _)| form.variables()) {
            sets.union(*first_use.entry(var).or_insert(index), index);
        }
    }
    let mut groups = BTreeMap::<usize, Vec<usize>>::new();
    for index in (0..terms.len()).filter(|index| !terms[*index].0.is_always()) {
        groups.entry(sets.find(index)).or_default().push(index);
    }
    groups.into_values().collect()
}

/// An atom that halves the values of a linear form that has at most so many steps between its ends.
pub fn halving(facts: &Guard, most_steps: usize) -> Option<Atom> {
    facts.ranges().iter().filter(|(form, _)| form.degree() == 1).find_map(|(form, range)| {
        let (low, high) = (&range.low.as_ref()?.at, -&range.negated_high.as_ref()?.at);
        let n_steps = &(&high - low) / &form.spacing()?;
        let has_few_values = n_steps.is_positive() && n_steps <= Rational::from(most_steps as i64);
        let middle = &(low + &high) * &Rational::new(1, 2);
        has_few_values.then(|| Atom::positive(form - &middle.into()))
    })
}
