//! Relates the values of one base function at different arguments, by identities where there are
//! any, and else by inequalities.

use super::axioms::{Instance, is_transcendental, signs};
use crate::algebra::BaseFunction::{self, *};
use crate::algebra::{Atom, Budgeted, Guard, Polynomial, Rational, Symbol};
use crate::collections::{BTreeSet, SmallSort};
use crate::search::tuning::{FARTHEST_SHIFT, LARGEST_RATIO_PART, MOST_RELATED};

/// An identity that brings a value nearer to one in which no two symbols are related.
pub struct Identity {
    pub instance: Instance,
    /// A condition of it that the facts leave open.
    pub open: Option<Atom>,
}

type Applied<'a> = (BaseFunction, &'a [Polynomial]);

/// The other first arguments to which the same function, or a power of the same base, is applied.
fn like<'a>(own: Applied<'a>, symbols: &'a [Applied]) -> impl Iterator<Item = &'a Polynomial> {
    let is_like =
        move |it: &&Applied| it.0 == own.0 && it.1[1..] == own.1[1..] && it.1[0] != own.1[0];
    symbols.iter().filter(is_like).map(|it| &it.1[0])
}

/// The symbols that may have relations, the simplest first.
fn related_symbols(value: &Polynomial) -> Vec<Applied<'_>> {
    let applied = |it: &&Symbol| it.function().is_some_and(is_transcendental);
    let mut symbols: Vec<&Symbol> = value.symbols().into_iter().filter(applied).collect();
    symbols.small_sort_by_key(|symbol| symbol.arguments()[0].n_symbols());
    symbols.into_iter().filter_map(|it| Some((it.function()?, it.arguments()))).collect()
}

pub fn next_identity(facts: &Guard, value: &Polynomial) -> Budgeted<Option<Identity>> {
    let symbols = related_symbols(value);
    for (position, &(function, arguments)) in symbols.iter().enumerate().rev() {
        let simpler = like((function, arguments), &symbols[..position]);
        let identity = match function {
            Harmonic | HarmonicOfSquares | Power => {
                one_step_down(facts, function, arguments, like((function, arguments), &symbols))?
            }
            FloorLog2 | CeilLog2 => by_halvings(facts, function, &arguments[0], simpler)?,
            _ => by_factor(facts, &arguments[0], simpler)?,
        };
        if identity.is_some() {
            return Ok(identity);
        }
    }
    Ok(None)
}

/// Where the function is also applied a few steps further down, or has a plain value.
fn one_step_down<'a>(
    facts: &Guard,
    function: BaseFunction,
    arguments: &[Polynomial],
    mut others: impl Iterator<Item = &'a Polynomial>,
) -> Budgeted<Option<Identity>> {
    let is_below = |other: &Polynomial| {
        let gap = (&arguments[0] - other).as_constant().and_then(|gap| gap.to_i32());
        gap.is_some_and(|gap| (1..=FARTHEST_SHIFT).contains(&i64::from(gap)))
    };
    let (step, vanishing) = match function {
        Power => ("last_factor", arguments[1].is_zero().then_some("last_factor")),
        _ => ("last_term", Some("empty")),
    };
    if let Some(name) = vanishing
        && let Some(instance) = holding(facts, function, name, arguments.to_vec())?
    {
        return Ok(Some(Identity { instance, open: None }));
    }
    let instance = match others.any(is_below) {
        true => Instance::named(function, step, arguments.to_vec())?,
        false => None,
    };
    let Some(instance) =
        instance.filter(|it| facts.and_atoms(it.axiom.conditions.clone()).is_some())
    else {
        return Ok(None);
    };
    let open = (!instance.applies(facts)?).then(|| instance.axiom.conditions[0].clone());
    Ok(Some(Identity { instance, open }))
}

fn by_halvings<'a>(
    facts: &Guard,
    function: BaseFunction,
    number: &Polynomial,
    simpler: impl Iterator<Item = &'a Polynomial>,
) -> Budgeted<Option<Identity>> {
    for other in [Polynomial::one()].into_iter().chain(simpler.cloned()) {
        if let Some(at_most) = least_excess(facts, function, number, &other)?
            && let Some(instance) = holding(facts, function, "equal", at_most.arguments)?
        {
            return Ok(Some(Identity { instance, open: None }));
        }
    }
    Ok(None)
}

/// ln(r·e) = ln e + ln r.
fn by_factor<'a>(
    facts: &Guard,
    number: &Polynomial,
    simpler: impl Iterator<Item = &'a Polynomial>,
) -> Budgeted<Option<Identity>> {
    let (factor, primitive) = number.primitive();
    let multiples = simpler.map(Polynomial::primitive).filter(|it| it.1 == primitive);
    for (other, _) in multiples.filter(|_| number.degree() > 0) {
        let arguments = vec![number.clone(), (&factor / &other).into()];
        if let Some(instance) = holding(facts, Ln, "product", arguments)? {
            return Ok(Some(Identity { instance, open: None }));
        }
    }
    Ok(None)
}

/// The axiom, if its conditions hold.
pub fn holding(
    facts: &Guard,
    function: BaseFunction,
    name: &str,
    arguments: Vec<Polynomial>,
) -> Budgeted<Option<Instance>> {
    match Instance::named(function, name, arguments)? {
        Some(instance) if instance.applies(facts)? => Ok(Some(instance)),
        _ => Ok(None),
    }
}

/// The tightest bound that holds on how far a logarithm exceeds that of `other`.
fn least_excess(
    facts: &Guard,
    function: BaseFunction,
    number: &Polynomial,
    other: &Polynomial,
) -> Budgeted<Option<Instance>> {
    let steps: BTreeSet<Rational> = match function {
        Ln => {
            let parts = || 1..=LARGEST_RATIO_PART;
            let own = number.terms().last().zip(other.terms().last()).map(|(a, b)| &a.1 / &b.1);
            let simple = parts().flat_map(|p| parts().map(move |q| Rational::new(p, q)));
            simple.chain(own.filter(Rational::is_positive)).collect()
        }
        _ => (-FARTHEST_SHIFT..=FARTHEST_SHIFT).map(Rational::from).collect(),
    };
    let at = |step: &Rational| {
        let arguments = vec![number.clone(), other.clone(), step.clone().into()];
        holding(facts, function, "at_most", arguments)
    };
    let steps = Vec::from_iter(steps);
    let (mut low, mut high) = (0, steps.len() - 1);
    let Some(mut best) = at(&steps[high])? else { return Ok(None) };
    while low < high {
        let middle = (low + high) / 2;
        match at(&steps[middle])? {
            Some(instance) => (best, high) = (instance, middle),
            None => low = middle + 1,
        }
    }
    Ok(Some(best))
}

/// Inequalities between the values that one function has in `value`, and its value at 1.
pub fn comparisons(facts: &Guard, value: &Polynomial) -> Budgeted<Vec<Instance>> {
    let (mut symbols, mut found) = (related_symbols(value), Vec::new());
    symbols.retain(|(_, arguments)| arguments[0].mentions(&|_| true));
    symbols.truncate(MOST_RELATED);
    let one = Polynomial::one();
    for &(function, arguments) in &symbols {
        let (own, others) = (&arguments[0], like((function, arguments), &symbols));
        if matches!(function, FloorLog2 | CeilLog2 | Ln) {
            for other in others.chain([&one]) {
                found.extend(least_excess(facts, function, own, other)?);
            }
            found.extend(least_excess(facts, function, &one, own)?);
            continue;
        }
        for other in others {
            let arguments = [arguments, std::slice::from_ref(other)].concat();
            found.extend(holding(facts, function, "rising", arguments.clone())?);
            found.extend(holding(facts, function, "falling", arguments)?);
        }
        let is_of_other_base =
            |it: &&Applied| it.0 == Power && it.1[0] == *own && it.1 != arguments;
        for (_, other) in symbols.iter().filter(|it| function == Power && is_of_other_base(it)) {
            found.extend(holding(facts, Power, "greater_base", [arguments, &other[1..]].concat())?);
        }
    }
    Ok(found)
}

/// Whether an identity whose condition is open may be used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rigour {
    Strict,
    /// For a guess, which is right for all but a few states.
    Generic,
}

/// The value with every identity applied.
pub fn rewritten(facts: &Guard, value: &Polynomial, rigour: Rigour) -> Budgeted<Polynomial> {
    let mut value = value.clone();
    while let Some(Identity { instance, open }) = next_identity(facts, &value)? {
        if open.is_some() && rigour == Rigour::Strict {
            break;
        }
        let own = &instance.arguments[..instance.function.definition().n_arguments];
        value = value.replace(&|symbol| {
            let is_applied =
                symbol.function() == Some(instance.function) && symbol.arguments() == own;
            Ok(instance.axiom.rewritten.clone().filter(|_| is_applied))
        })?;
    }
    Ok(value)
}

/// A multiple of the value with no identity left to apply, and no divisor that passes the test.
pub fn cleared(
    facts: &Guard,
    value: &Polynomial,
    rigour: Rigour,
    test: &dyn Fn(&Polynomial) -> bool,
) -> Budgeted<Polynomial> {
    let mut value = value.clone();
    loop {
        // A divisor may hold a function that an identity relates to the others.
        let (multiple, divisors) = rewritten(facts, &value, rigour)?.over_divisors(test)?;
        if divisors.is_empty() {
            return Ok(multiple);
        }
        value = multiple;
    }
}

/// The divisor or its negation, whichever the facts plainly make positive.
pub fn positive_divisor(facts: &Guard, divisor: &Polynomial) -> Option<Polynomial> {
    signs(divisor).into_iter().find(|sign| facts.plainly_implies_atom(sign)).map(|it| it.value)
}
