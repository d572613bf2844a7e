//! Rewrites a value as a shorter one that is equal to it wherever some facts hold.

use super::axioms::{applicable, has_transcendental, with_conclusions};
use super::cells::vanishes;
use super::guards::{common_facts, commonest_atom, guard_groups, variables_of};
use super::polyhedra;
use super::relations::holding;
use super::sums::is_impossible;
use crate::algebra::BaseFunction::{Harmonic, HarmonicOfSquares};
use crate::algebra::{
    Atom, Budgeted, Guard, Indeterminates, Piecewise, Polynomial, Symbol, Var, work,
};
use crate::collections::BTreeSet;
use crate::search::budget::optional;
use crate::search::tuning::{CLOSED_MERGING_BUDGET, MERGING_BUDGET, TERMS_PER_ATOM};

/// The value itself, if the budget runs out.
pub fn simplify(value: &Piecewise, facts: &[Guard]) -> Piecewise {
    shorten(value, &common_facts(facts)).unwrap_or_else(|_| value.clone())
}

fn shorten(value: &Piecewise, facts: &Guard) -> Budgeted<Piecewise> {
    let mut in_lowest_terms = Vec::new();
    for (guard, polynomial) in prune(&with_fixed_values(value, facts)?, facts).terms() {
        let shifted = with_shortest_sums(polynomial, facts, guard)?;
        in_lowest_terms.push((guard.clone(), cancel(&shifted, facts, guard)?));
    }
    let value = Piecewise::from_terms(in_lowest_terms);
    let unguarded = value.terms().iter().find(|(guard, _)| guard.is_always());
    let mut unguarded = unguarded.map(|(_, polynomial)| polynomial.clone()).unwrap_or_default();
    let mut terms = Vec::new();
    for group in guard_groups(&value) {
        let group =
            Piecewise::from_terms(group.into_iter().map(|index| value.terms()[index].clone()));
        let variables = group.variables();
        let related =
            unguarded.filter(|monomial, _| !monomial.mentions(&|var| !variables.contains(&var)));
        unguarded = &unguarded - &related;
        let part = &group + &related.into();
        let budget = if has_transcendental(&part) { CLOSED_MERGING_BUDGET } else { MERGING_BUDGET };
        let merge = || merge_cases(&part, &facts.connected_to(variables)).map(Some);
        let merged = optional(budget, merge)?.filter(|merged| size(merged) <= size(&part));
        for (guard, polynomial) in merged.unwrap_or(part).terms() {
            match guard.is_always() {
                true => unguarded = &unguarded + polynomial,
                false => terms.push((guard.clone(), polynomial.clone())),
            }
        }
    }
    Ok(Piecewise::from_terms(terms.into_iter().chain([(Guard::always(), unguarded)])))
}

/// Drops the summands whose guards the facts exclude, and the atoms that they imply.
fn prune(value: &Piecewise, facts: &Guard) -> Piecewise {
    let value = value.given(facts);
    Piecewise::from_terms(value.terms().iter().filter_map(|(guard, polynomial)| {
        let facts = facts.connected_to(variables_of(guard));
        let is_possible = !is_impossible(&facts.and(guard)?);
        is_possible.then(|| (polyhedra::without_redundancy(guard, &facts), polynomial.clone()))
    }))
}

/// H(n), not H(n − 1) + 1/n; and 2·(n + 1)·H(n), not 2·(n + 1)·H(n + 1) − 2.
fn with_shortest_sums(value: &Polynomial, facts: &Guard, guard: &Guard) -> Budgeted<Polynomial> {
    let mut best = value.clone();
    for symbol in value.symbols() {
        let Some(function @ (Harmonic | HarmonicOfSquares)) = symbol.function() else { continue };
        let (own, known) = (Polynomial::from(symbol.clone()), facts.and(guard).unwrap_or_default());
        for limit in [0, 1].map(|step| symbol.arguments()[0].plus(step)) {
            let Some(identity) = holding(&known, function, "last_term", vec![limit.clone()])?
            else {
                continue;
            };
            // The identity's two sides differ by 0, and one of them holds the symbol.
            let zero = &identity.axiom.rewritten.unwrap_or_default() - &function.of(&limit)?;
            let equal = if limit == symbol.arguments()[0] { &own + &zero } else { &own - &zero };
            let shifted = best.replace(&|other| Ok((other == symbol).then(|| equal.clone())))?;
            best = std::cmp::min_by_key(best, cancel(&shifted, facts, guard)?, length);
        }
    }
    Ok(best)
}

/// Its terms and symbols, with those inside base functions.
fn length(value: &Polynomial) -> usize {
    let mut length = value.terms().len();
    value.each_symbol(&mut |it| {
        length += 1 + it.arguments().iter().map(|argument| argument.terms().len()).sum::<usize>();
    });
    length
}

/// Divides out what it can of each quotient whose divisor is not 0.
fn cancel(value: &Polynomial, facts: &Guard, guard: &Guard) -> Budgeted<Polynomial> {
    let symbols = value.terms().iter().flat_map(|(monomial, _)| monomial.symbols());
    let inverses: BTreeSet<(&Symbol, &Polynomial)> =
        symbols.filter_map(|symbol| Some((symbol, symbol.divisor()?))).collect();
    let mut value = value.clone();
    for (inverse, divisor) in inverses {
        let mut at_zero = Guard::is_zero(divisor).and_then(|zero| zero.and(facts)?.and(guard));
        if let Some(states) =
            at_zero.as_ref().filter(|_| has_transcendental(&divisor.clone().into()))
        {
            at_zero = with_conclusions(states, &applicable(states, &Piecewise::zero())?);
        }
        if at_zero.is_none_or(|at_zero| is_impossible(&at_zero)) {
            value = divide_out(&value, inverse, divisor)?;
        }
    }
    Ok(value)
}

/// As a polynomial in the inverse, each coefficient passes its quotient one power down.
fn divide_out(value: &Polynomial, inverse: &Symbol, divisor: &Polynomial) -> Budgeted<Polynomial> {
    let named = value.replace(&|symbol| Ok((symbol == inverse).then(|| Var::SPARE.into())))?;
    let mut names = Indeterminates::default();
    let (named, divisor) = (names.hide(&named)?, &names.hide(divisor)?);
    let Some(mut coefficients) = named.powers_of(Var::SPARE) else { return Ok(value.clone()) };
    for power in (1..coefficients.len()).rev() {
        let divided = match coefficients[power].divided_by(divisor)? {
            None => coefficients[power].exact_quotient(divisor)?.zip(Some(Polynomial::zero())),
            divided => divided,
        };
        if let Some((quotient, remainder)) = divided {
            coefficients[power - 1] = &coefficients[power - 1] + &quotient;
            coefficients[power] = remainder;
        }
    }
    let inverse = Polynomial::from(inverse.clone());
    (0..).zip(coefficients).map(|(power, c)| names.reveal(&c)?.times(&inverse.pow(power)?)).sum()
}

/// Puts in the variables that the facts fix to a number.
fn with_fixed_values(value: &Piecewise, facts: &Guard) -> Budgeted<Piecewise> {
    let fixed = facts.ranges().iter().filter_map(|(form, interval)| match form.terms() {
        [(monomial, _)] => {
            Some((monomial.as_variable()?, Polynomial::from(interval.as_point()?.clone())))
        }
        _ => None,
    });
    value.substitute(&fixed.collect::<Vec<_>>())
}

/// One side of an atom.
struct Half {
    guard: Guard,
    facts: Guard,
    /// The value's shortest form on this side.
    form: Piecewise,
}

/// Decides one atom at a time, and keeps the distinction only if neither side's form fits both.
fn merge_cases(value: &Piecewise, facts: &Guard) -> Budgeted<Piecewise> {
    let value = prune(value, facts);
    let Some(atom) = commonest_atom(&value) else { return Ok(value) };
    work::spend(100)?;
    let half = |atom: Atom| -> Budgeted<Half> {
        let guard = Guard::of([atom]).unwrap_or_default();
        let facts = facts.and(&guard).unwrap_or_default();
        Ok(Half { form: merge_cases(&value, &facts)?, guard, facts })
    };
    let (holds, fails) = (half(atom.clone())?, half(atom.negated())?);
    let difference = &holds.form - &fails.form;
    let mut forms = Vec::new();
    for (own, other) in [(&holds, &fails), (&fails, &holds)] {
        if vanishes(&other.facts, &difference)? {
            forms.push(own.form.clone());
        }
    }
    let on = |half: &Half, value: &Piecewise| value.within(std::slice::from_ref(&half.guard));
    let distinguished = [
        &on(&holds, &holds.form)? + &on(&fails, &fails.form)?,
        &fails.form + &on(&holds, &difference)?,
        &holds.form - &on(&fails, &difference)?,
    ];
    forms.extend(distinguished.iter().map(|form| prune(form, facts)));
    Ok(forms.into_iter().min_by_key(size).unwrap_or(value))
}

fn size(value: &Piecewise) -> usize {
    let of_term = |(guard, polynomial): &(Guard, Polynomial)| {
        TERMS_PER_ATOM * guard.atoms().count() + polynomial.terms().len()
    };
    value.terms().iter().map(of_term).sum()
}
