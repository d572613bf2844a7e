//! Rewrites a value as a shorter one that is equal to it wherever some facts hold.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::cells::{commonest_atom, vanishes};
use super::polyhedra;
use super::prover::is_impossible;
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Symbol, Var, work};

/// Merging cases is a luxury, so each group of summands gets only this much work for it.
const MERGING_BUDGET: u64 = 60_000;

pub fn simplify(value: &Piecewise, facts: &[Guard]) -> Piecewise {
    let common = super::facts::common_facts(facts);
    let value = prune(&with_fixed_values(value, &common), &common);
    let in_lowest_terms = |(guard, polynomial): &(Guard, Polynomial)| {
        (guard.clone(), cancel(polynomial, &common, guard))
    };
    let value = Piecewise::from_terms(value.terms().iter().map(in_lowest_terms));
    let unguarded = value.terms().iter().find(|(guard, _)| guard.is_always());
    let mut unguarded = unguarded.map(|(_, polynomial)| polynomial.clone()).unwrap_or_default();
    let mut terms = Vec::new();
    for group in guard_groups(&value) {
        let group =
            Piecewise::from_terms(group.into_iter().map(|index| value.terms()[index].clone()));
        let variables = group.variables();
        let related =
            unguarded.filter(|monomial, _| !monomial.mentions(&|var| !variables.contains(&var)));
        let part = &group + &related.clone().into();
        let merged =
            work::within(MERGING_BUDGET, || merge_cases(&part, &common.connected_to(variables)));
        unguarded = &unguarded - &related;
        for (guard, polynomial) in
            merged.filter(|merged| size(merged) <= size(&part)).unwrap_or(part).terms()
        {
            match guard.is_always() {
                true => unguarded = &unguarded + polynomial,
                false => terms.push((guard.clone(), polynomial.clone())),
            }
        }
    }
    Piecewise::from_terms(terms.into_iter().chain([(Guard::always(), unguarded)]))
}

/// Drops the summands whose guards the facts exclude, and the atoms that they imply.
pub fn prune(value: &Piecewise, facts: &Guard) -> Piecewise {
    let value = value.given(facts);
    Piecewise::from_terms(value.terms().iter().filter_map(|(guard, polynomial)| {
        let mut variables = Default::default();
        guard.add_variables_to(&mut variables);
        let facts = facts.connected_to(variables);
        let is_possible = !is_impossible(&facts.and(guard)?);
        is_possible.then(|| (polyhedra::without_redundancy(guard, &facts), polynomial.clone()))
    }))
}

/// Divides out what it can of each quotient whose divisor is not 0.
fn cancel(value: &Polynomial, facts: &Guard, guard: &Guard) -> Polynomial {
    let symbols = value.terms().iter().flat_map(|(monomial, _)| monomial.symbols());
    let inverses: BTreeSet<&Symbol> =
        symbols.filter(|symbol| matches!(symbol, Symbol::Reciprocal(_))).collect();
    inverses.into_iter().fold(value.clone(), |value, inverse| {
        let divisor = inverse.argument().cloned().unwrap_or_default();
        let at_zero = Guard::is_zero(&divisor).and_then(|zero| zero.and(facts)?.and(guard));
        if at_zero.is_some_and(|at_zero| !is_impossible(&at_zero)) {
            return value;
        }
        // A polynomial in the inverse, whose every coefficient passes its quotient one power down.
        let spare = Var::SPARE;
        let named = value.replace(&|symbol| (symbol == inverse).then(|| spare.into()));
        let mut coefficients = named.powers_of(spare).unwrap_or_default();
        for power in (1..coefficients.len()).rev() {
            if let Some((quotient, remainder)) = coefficients[power].divided_by(&divisor) {
                (coefficients[power - 1], coefficients[power]) =
                    (&coefficients[power - 1] + &quotient, remainder);
            }
        }
        (0..)
            .zip(coefficients)
            .map(|(power, c)| &c * &Polynomial::from(inverse.clone()).pow(power))
            .sum()
    })
}

/// Puts in the variables that the facts fix to a number.
fn with_fixed_values(value: &Piecewise, facts: &Guard) -> Piecewise {
    let fixed = facts.ranges().iter().filter_map(|(form, interval)| match form.terms() {
        [(monomial, _)] => {
            Some((monomial.as_variable()?, Polynomial::from(interval.as_point()?.clone())))
        }
        _ => None,
    });
    value.substitute(&fixed.collect::<Vec<_>>())
}

/// The positions of the guarded summands, in groups whose guards share no variable.
pub fn guard_groups(value: &Piecewise) -> Vec<Vec<usize>> {
    let terms = value.terms();
    let mut sets = UnionFind::new(terms.len());
    let mut first_use = BTreeMap::<Var, usize>::new();
    for (index, (guard, _)) in terms.iter().enumerate().take_while(|_| work::spend(8)) {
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

/// Decides one atom at a time, and keeps the distinction only if neither side's form fits both.
fn merge_cases(value: &Piecewise, facts: &Guard) -> Piecewise {
    let value = prune(value, facts);
    let Some(atom) = commonest_atom(&value).filter(|_| work::spend(100)) else { return value };
    let half = |atom: Atom| {
        let guard = Guard::of([atom]).unwrap_or_default();
        let facts = facts.and(&guard).unwrap_or_default();
        let form = merge_cases(&value, &facts);
        (guard, facts, form)
    };
    let halves = [half(atom.clone()), half(atom.negated())];
    let [(holds, _, then), (fails, _, otherwise)] = &halves;
    let difference = then - otherwise;
    let fits_both =
        (0..2).filter(|i| vanishes(&halves[1 - i].1, &difference)).map(|i| halves[i].2.clone());
    let within = |value: &Piecewise, guard: &Guard| value.within(std::slice::from_ref(guard));
    let distinguished = [
        &within(then, holds) + &within(otherwise, fails),
        otherwise + &within(&difference, holds),
        then - &within(&difference, fails),
    ];
    fits_both
        .chain(distinguished.iter().map(|form| prune(form, facts)))
        .min_by_key(size)
        .unwrap_or(value)
}

/// Guards weigh more than terms: they are harder to read, and they multiply cases.
fn size(value: &Piecewise) -> usize {
    let of_term = |(guard, polynomial): &(Guard, Polynomial)| {
        8 * guard.atoms().count() + polynomial.terms().len()
    };
    value.terms().iter().map(of_term).sum()
}
