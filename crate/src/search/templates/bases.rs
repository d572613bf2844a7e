//! Builds the template of a given shape from a cycle's features.

use std::collections::{BTreeMap, BTreeSet};

use super::features::Features;
use crate::algebra::{
    Budgeted, Guard, Interval, Monomial, OutOfBudget, Polynomial, Rational, Symbol, Var,
};
use crate::certificate::Potentials;
use crate::flow::NodeId;
use crate::search::budget::ensure_left;
use crate::search::logic::guards::common_facts;
use crate::search::logic::polyhedra;
use crate::search::logic::products::monomials;
use crate::search::logic::region::Region;
use crate::search::propagation::Propagator;
use crate::search::shape::{Cases, Shape};
use crate::search::system::{Basis, System};
use crate::search::tuning::{FEW_VALUES, MANY_VALUES, MOST_UNKNOWNS};

/// A basis for each head.
pub type Bases = BTreeMap<NodeId, Basis>;

/// A product of base functions, which multiplies a polynomial of its own.
#[derive(Clone)]
pub struct Kernel {
    pub factor: Monomial,
    /// That polynomial is only a coefficient.
    pub is_alone: bool,
}

/// Adds each monomial times each kernel.
pub fn with_kernels(mut bases: Bases, kernels: &[Kernel]) -> Bases {
    for (_, monomials) in bases.values_mut().flatten().filter(|_| !kernels.is_empty()) {
        let mut all = BTreeSet::from_iter(monomials.iter().cloned());
        for Kernel { factor, is_alone } in kernels {
            let fitting = monomials.iter().filter(|it| !is_alone || it.degree() == 0);
            all.extend(fitting.map(|monomial| monomial.times(factor)));
        }
        *monomials = Vec::from_iter(all);
    }
    bases
}

/// A potential with unknown coefficients for each head that no claim fixes.
pub fn templates(
    pass: &Propagator,
    features: &Features,
    bases: &Bases,
    shape: Shape,
    system: &mut System,
) -> Budgeted<Potentials> {
    let problem = features.problem;
    let mut templates = Potentials::new();
    for (&head, basis) in bases {
        if let Some(claim) = pass.task.claimed.get(&head) {
            templates.insert(head, claim.clone());
            continue;
        }
        let mut fixed = problem.offset.clone();
        if let Some(split) = features.condition.filter(|_| shape.is_guarded())
            && let Some(exit) = problem.exits.get(&pass.graph[head].next[1])
        {
            let leaving = (exit - &problem.offset).within(&split.fails)?;
            fixed = &fixed + &leaving.given(&common_facts(&pass.facts[head]));
        }
        templates.insert(head, &system.template(basis) + &fixed);
    }
    Ok(templates)
}

/// A shape with too many unknowns counts as out of budget, though it leaves the budget unspent.
pub fn bases(features: &Features, shape: Shape) -> Budgeted<Bases> {
    let guards = match shape.cases {
        Cases::None => BTreeSet::from([Guard::always()]),
        Cases::Finer => &features.guards | &features.finer_guards,
        _ => features.guards.clone(),
    };
    let factors = factors(features, shape)?;
    let (mut bases, mut n_unknowns) = (Bases::new(), 0);
    for (head, variables) in &features.variables {
        let known = common_facts(&features.facts[*head]).connected_to(variables.clone());
        let mut basis = BTreeMap::new();
        for case in cases(features, shape, &known, variables) {
            let inside = known.and(&case).unwrap_or_default();
            for guard in guards.iter().filter_map(|guard| case.and(&guard.given(&inside)?)) {
                let Some(symbols) = free_symbols(known.and(&guard), variables)? else { continue };
                let plain = monomials(&symbols, shape.degree)?;
                n_unknowns += factors.len() * plain.len();
                if n_unknowns > MOST_UNKNOWNS {
                    return Err(OutOfBudget);
                }
                let all = factors.iter().flat_map(|factor| plain.iter().map(|it| it.times(factor)));
                basis.insert(guard, all.collect());
            }
        }
        bases.insert(*head, basis.into_iter().collect());
    }
    ensure_left()?;
    Ok(bases)
}

fn factors(features: &Features, shape: Shape) -> Budgeted<BTreeSet<Monomial>> {
    let mut factors = features.factors.clone();
    for rate in features.rates.iter().filter(|_| shape.divides) {
        for (inverse, _) in rate.reciprocal()?.terms() {
            let divided: Vec<Monomial> = factors.iter().map(|it| it.times(inverse)).collect();
            factors.extend(divided);
        }
    }
    Ok(factors)
}

/// The variables that no equation among them fixes in a case; none if the case is empty.
fn free_symbols(
    case: Option<Guard>,
    variables: &BTreeSet<Var>,
) -> Budgeted<Option<BTreeSet<Symbol>>> {
    let Some(case) = case.filter(|case| !polyhedra::is_empty(case)) else { return Ok(None) };
    let own = case.filter(|form, _| form.variables().is_subset(variables));
    let Some(region) = Region::of(&own)? else { return Ok(None) };
    let is_free = |var: &Var| region.solved().iter().all(|(solved, _)| solved != var);
    Ok(Some(variables.iter().copied().filter(is_free).map(Symbol::Variable).collect()))
}

/// Disjoint guards that cover the states where the template has unknowns.
fn cases(
    features: &Features,
    shape: Shape,
    known: &Guard,
    variables: &BTreeSet<Var>,
) -> Vec<Guard> {
    let mut cases = match features.condition.filter(|_| shape.is_guarded()) {
        Some(split) => split.holds.iter().filter_map(|guard| guard.given(known)).collect(),
        None => vec![Guard::always()],
    };
    let limit = match shape.cases {
        Cases::FewValues => FEW_VALUES,
        Cases::ManyValues => MANY_VALUES,
        _ => return cases,
    };
    // The variables with the fewest values are split first, for as long as there is room.
    let counted = |var: &Var| Some((values_of(*var, known)?.len(), *var));
    let mut small: Vec<(usize, Var)> = variables.iter().filter_map(counted).collect();
    small.sort_by_key(|(n_values, var)| (!features.changing.contains(var), *n_values));
    for (_, var) in small.into_iter().filter(|(n_values, _)| *n_values > 1) {
        let finer = cases.iter().flat_map(|case| by_value(case, var, known));
        let finer: Vec<Guard> = finer.take(limit + 1).collect();
        if finer.len() <= limit {
            cases = finer;
        }
    }
    cases
}

fn by_value(case: &Guard, var: Var, known: &Guard) -> Vec<Guard> {
    let values = known.and(case).and_then(|inside| values_of(var, &inside)).unwrap_or_default();
    let at = |value| case.and(&Guard::from_ranges([(var.into(), Interval::point(value))])?);
    let is_possible = |finer: &Guard| known.and(finer).is_some_and(|it| !polyhedra::is_empty(&it));
    values.into_iter().filter_map(at).filter(is_possible).collect()
}

/// None if there are too many.
fn values_of(var: Var, facts: &Guard) -> Option<Vec<Rational>> {
    let spacing = var.spacing()?;
    let range = polyhedra::range(facts, &Polynomial::from(var));
    let first = (&range.low?.at / &spacing).ceil().to_i32()?;
    let last = (&-&range.negated_high?.at / &spacing).floor().to_i32()?;
    let value = |step: i32| &Rational::from(i64::from(step)) * &spacing;
    (last.abs_diff(first) as usize <= MANY_VALUES + 1).then(|| (first..=last).map(value).collect())
}
