//! Builds the template of a given shape from a cycle's features.

use super::cases::cases;
use super::features::{Features, comparisons};
use crate::algebra::{Budgeted, Guard, Monomial, OutOfBudget, Symbol, Var};
use crate::certificate::Potentials;
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::NodeId;
use crate::search::budget::ensure_left;
use crate::search::logic::guards::{common_facts, variables_of};
use crate::search::logic::polyhedra;
use crate::search::logic::products::monomials;
use crate::search::logic::region::Region;
use crate::search::propagation::Propagator;
use crate::search::shape::{Cases, Shape};
use crate::search::system::{Basis, System};
use crate::search::tuning::MOST_UNKNOWNS;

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
        let mut template = system.template(basis);
        // Written so, what a round loses by leaving the loop is a summand of its own.
        if let Some(split) = features.condition.filter(|_| shape.has_far_squares) {
            template = &template - &template.within(&split.fails)?;
        }
        templates.insert(head, &template + &fixed);
    }
    Ok(templates)
}

/// A shape with too many unknowns counts as out of budget, though it leaves the budget unspent.
pub fn bases(features: &Features, shape: Shape) -> Budgeted<Bases> {
    let guards = match shape.cases {
        Cases::None => BTreeSet::from([Guard::always()]),
        Cases::Finer => &features.guards | &features.finer_guards,
        Cases::Curves => &(&features.guards | &features.finer_guards) | &features.curved_guards,
        Cases::Tests => &features.guards | &comparisons(&features.finer_guards),
        Cases::Remainders => &features.guards | &features.remainders,
        _ if shape.is_graded => &features.guards | &features.sign_guards(),
        _ => features.guards.clone(),
    };
    let factors = factors(features, shape)?;
    let (mut bases, mut n_unknowns) = (Bases::new(), 0);
    for (head, variables) in &features.variables {
        let known = common_facts(&features.facts[*head]).connected_to(variables.clone());
        let mut basis = BTreeMap::new();
        for case in cases(features, shape, &known, variables) {
            let inside = known.and(&case).unwrap_or_default();
            for own in &guards {
                let Some(guard) = own.given(&inside).and_then(|it| case.and(&it)) else { continue };
                let Some(symbols) = free_symbols(known.and(&guard), variables)? else { continue };
                let plain = plain_terms(features, shape, own, symbols)?;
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

/// The monomials under one of the template's guards.
fn plain_terms(
    features: &Features,
    shape: Shape,
    guard: &Guard,
    mut symbols: BTreeSet<Symbol>,
) -> Budgeted<Vec<Monomial>> {
    if shape.is_graded && guard.mentions(&|var| features.changing.contains(&var)) {
        // Such a guard comes from what follows the cycle, which is only passed on.
        let own = variables_of(guard);
        symbols.retain(|symbol| symbol.mentions(&|var| own.contains(&var)));
        monomials(&symbols, features.degree)
    } else if shape.is_graded {
        features.weights.monomials(&symbols, shape.degree)
    } else {
        // A remainder adds only as much as a few rounds do.
        let is_remainder = shape.cases == Cases::Remainders && !features.guards.contains(guard);
        monomials(&symbols, shape.degree - usize::from(is_remainder))
    }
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
    let is_free = |var: &Var| {
        region
            .solved()
            .iter()
            .all(|(solved, value)| solved != var || value.mentions(&|it| it == *var))
    };
    Ok(Some(variables.iter().copied().filter(is_free).map(Symbol::Variable).collect()))
}
