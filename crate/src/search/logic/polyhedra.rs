//! Linear questions about a guard, in which each monomial counts as a variable of its own.
//! Once the budget has run out each answer is the cautious one: not empty, not implied, unbounded.

use crate::algebra::{Atom, End, Guard, Interval, Monomial, Polynomial, Rational, work};
use crate::collections::{BTreeMap, SmallSort};
use crate::search::budget::ensure_left;
use crate::search::lp::{Column, Problem, Row};

/// Whether Farkas's lemma shows that no state satisfies it.
pub fn is_empty(guard: &Guard) -> bool {
    let atoms = binding_atoms(guard, &Polynomial::zero());
    !atoms.is_empty()
        && least(&atoms, &Polynomial::zero()).is_some_and(|end| end > closed(Rational::ZERO))
}

/// The values that `value` takes under a guard that is not empty.
pub fn range(guard: &Guard, value: &Polynomial) -> Interval {
    let atoms = binding_atoms(guard, value);
    Interval { low: least(&atoms, value), negated_high: least(&atoms, &-value) }
}

pub fn implies(guard: &Guard, atom: &Atom) -> bool {
    let related = guard.connected_to(atom.value.variables());
    related.and_atoms([atom.negated()]).is_none_or(|violation| is_empty(&violation))
}

/// `guard` without the atoms that its other atoms and `known` imply. Long ones go first.
pub fn without_redundancy(guard: &Guard, known: &Guard) -> Guard {
    if known.is_always() && guard.ranges().len() < 2 {
        return guard.clone();
    }
    let mut atoms: Vec<Atom> = guard.atoms().collect();
    atoms.small_sort_by_key(|atom| (atom.value.degree(), atom.value.variables().len()));
    for index in (0..atoms.len()).rev().take_while(|_| ensure_left().is_ok()) {
        let atom = atoms.remove(index);
        if !known.and_atoms(atoms.clone()).is_some_and(|others| implies(&others, &atom)) {
            atoms.insert(index, atom);
        }
    }
    Guard::of(atoms).unwrap_or_else(|| guard.clone())
}

fn closed(at: Rational) -> End {
    End { at, strict: false }
}

/// Leaves out each form that can be met, whatever the others are, by moving a monomial that
/// `value` does not have. For most guards this leaves nothing to solve.
fn binding_atoms(guard: &Guard, value: &Polynomial) -> Vec<Atom> {
    let mut ranges: Vec<&(Polynomial, Interval)> = guard.ranges().iter().collect();
    loop {
        // For each monomial: how many forms have it, and whether some hold it down, and up.
        let mut uses = BTreeMap::<&Monomial, (usize, bool, bool)>::new();
        for (form, interval) in &ranges {
            for (monomial, coefficient) in form.terms() {
                let (n_forms, is_held_down, is_held_up) = uses.entry(monomial).or_default();
                let (has_low, has_high) = (interval.low.is_some(), interval.negated_high.is_some());
                *n_forms += 1;
                *is_held_up |= if coefficient.is_negative() { has_high } else { has_low };
                *is_held_down |= if coefficient.is_negative() { has_low } else { has_high };
            }
        }
        let is_loose = |(monomial, _): &(Monomial, Rational)| {
            let (n_forms, is_held_down, is_held_up) = uses[monomial];
            (n_forms == 1 || !is_held_down || !is_held_up) && value.coefficient(monomial).is_zero()
        };
        let n_before = ranges.len();
        ranges.retain(|(form, _)| !form.terms().iter().any(is_loose));
        if work::spend(2 + 8 * n_before).is_err() || ranges.len() == n_before {
            return ranges.into_iter().flat_map(|(form, interval)| interval.atoms(form)).collect();
        }
    }
}

/// The greatest c such that `value` − c is a non-negative combination of the atoms. If they
/// contradict each other, it is above any value.
fn least(atoms: &[Atom], value: &Polynomial) -> Option<End> {
    let mut problem = Problem::default();
    let mut rows = BTreeMap::<&Monomial, Vec<(Column, Rational)>>::new();
    let mut strict = Vec::new();
    for atom in atoms {
        let weight = problem.non_negative_column();
        for (monomial, a) in atom.value.terms() {
            rows.entry(monomial).or_default().push((weight, a.clone()));
        }
        strict.extend(atom.strict.then(|| (weight, Rational::from(-1))));
    }
    for (monomial, a) in value.terms() {
        rows.entry(monomial).or_default().push((Column::CONSTANT, -a));
    }
    let negated_bound = Row::of(rows.remove(&Monomial::default()).unwrap_or_default());
    rows.into_values().for_each(|row| problem.equate_to_zero(Row::of(row)));
    let strict = Row::of(strict);
    let solution = problem.solve(vec![negated_bound.clone(), strict.clone()]).ok()??;
    let strict = solution.is_unbounded || solution.evaluate(&strict).is_negative();
    Some(End { at: -&solution.evaluate(&negated_bound), strict })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Var;

    #[test]
    fn keeps_strict_and_closed_ends_apart() {
        let [x, y] = [0, 1].map(|index| Polynomial::from(Var::new(index, None)));
        let atoms = [Atom::positive(&x - &y), Atom::non_negative(y.plus(-1))];
        let guard = Guard::of(atoms).unwrap();
        let above_one = Some(End { at: Rational::ONE, strict: true });
        assert_eq!(range(&guard, &x), Interval { low: above_one, negated_high: None });
        assert!(implies(&guard, &Atom::positive(x.plus(-1))));
        assert!(!implies(&guard, &Atom::positive(y.plus(-1))));
        assert!(!is_empty(&guard));
    }
}
