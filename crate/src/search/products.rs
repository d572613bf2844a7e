//! Handelman's method: a polynomial is non-negative if it is a sum of products of facts.

use std::collections::{BTreeMap, BTreeSet};

use super::lp::{Column, Problem, Row};
use super::polyhedra;
use crate::algebra::{Atom, Guard, Monomial, Polynomial, Rational, Symbol, work};
use crate::certificate::{Factor, Product};

/// A sum may draw on about this many products.
const MOST_PRODUCTS: usize = 2000;

/// A product that a sum may use, with the column that holds its weight.
pub struct Summand {
    pub product: Product,
    pub column: Column,
}

/// A value that is non-negative: a fact, given by its position, or a factor.
struct Ingredient {
    value: Polynomial,
    source: Result<usize, Factor>,
    /// It has a symbol that the goal lacks, so it is of use only by cancelling.
    is_foreign: bool,
}

/// The degree of a polynomial in the state, its unknown coefficients aside.
pub fn state_degree(value: &Polynomial) -> usize {
    value.terms().iter().map(|(monomial, _)| split_unknown(monomial).0.degree()).max().unwrap_or(0)
}

/// A monomial's part that speaks of the state, and the column of its coefficient.
pub fn split_unknown(monomial: &Monomial) -> (Monomial, Column) {
    match monomial.symbols() {
        [state @ .., Symbol::Unknown(column)] => {
            (Monomial::of(state.iter().cloned()), Column(*column))
        }
        _ => (monomial.clone(), Column::CONSTANT),
    }
}

/// Constrains `goal` to be a sum of products of at most this degree.
pub fn equate_with_sum(
    problem: &mut Problem,
    goal: &Polynomial,
    facts: &[Atom],
    degree: usize,
) -> Vec<Summand> {
    let mut rows = BTreeMap::<Monomial, Vec<(Column, Rational)>>::new();
    for (monomial, coefficient) in goal.terms() {
        let (state, column) = split_unknown(monomial);
        rows.entry(state).or_default().push((column, -coefficient));
    }
    let mut summands = Vec::new();
    for (product, value, is_equation) in products(goal, facts, degree) {
        let column =
            if is_equation { problem.free_column() } else { problem.non_negative_column() };
        work::spend(4 * value.terms().len());
        value
            .terms()
            .iter()
            .for_each(|(m, a)| rows.entry(m.clone()).or_default().push((column, a.clone())));
        summands.push(Summand { product, column });
    }
    rows.into_values().for_each(|row| problem.equate_to_zero(Row::of(row)));
    summands
}

/// Each product with its value, and whether it is a multiple of an equation.
fn products(goal: &Polynomial, facts: &[Atom], degree: usize) -> Vec<(Product, Polynomial, bool)> {
    let is_equation =
        |atom: &Atom| !atom.strict && facts.contains(&Atom::non_negative(-&atom.value));
    let (equations, inequalities): (Vec<usize>, Vec<usize>) =
        (0..facts.len()).partition(|i| is_equation(&facts[*i]));
    let mut symbols = symbols_of(goal);
    equations.iter().for_each(|i| symbols.extend(symbols_of(&facts[*i].value)));
    if symbols.is_empty() {
        facts.iter().for_each(|fact| symbols.extend(symbols_of(&fact.value)));
    }

    let mut found = Vec::new();
    for &position in equations.iter().filter(|i| facts[**i].value > -&facts[**i].value) {
        let zero = &facts[position].value;
        for weight in monomials(&symbols, degree.saturating_sub(zero.degree()))
            .into_iter()
            .map(Polynomial::from)
        {
            let value = &weight * zero;
            found.push((Product { weight, facts: vec![position], factor: None }, value, true));
        }
    }

    let ingredients = ingredients(goal, facts, &inequalities, &symbols, degree);
    let one = Product { weight: Polynomial::one(), facts: Vec::new(), factor: None };
    // Each product so far, with the first ingredient that may still join it.
    let mut grown = vec![(one, Polynomial::one(), 0)];
    let mut next = 0;
    while let Some((product, value, first)) =
        grown.get(next).cloned().filter(|_| !work::exhausted())
    {
        for (index, ingredient) in ingredients.iter().enumerate().skip(first) {
            let total = value.degree() + ingredient.value.degree();
            let is_allowed = next == 0 && ingredient.source.is_ok()
                || total <= degree
                    && grown.len() < MOST_PRODUCTS
                    && (total <= 2 || !ingredient.is_foreign);
            let mut product = product.clone();
            match &ingredient.source {
                _ if !is_allowed => continue,
                Ok(position) => product.facts.push(*position),
                Err(_) if product.factor.is_some() => continue,
                Err(factor) => product.factor = Some(factor.clone()),
            }
            grown.push((product, &value * &ingredient.value, index));
        }
        next += 1;
    }
    found.extend(grown.into_iter().map(|(product, value, _)| (product, value, false)));
    found
}

fn ingredients(
    goal: &Polynomial,
    facts: &[Atom],
    inequalities: &[usize],
    symbols: &BTreeSet<Symbol>,
    degree: usize,
) -> Vec<Ingredient> {
    let fact = |&position: &usize| {
        let value = facts[position].value.clone();
        Ingredient {
            is_foreign: !symbols_of(&value).is_subset(symbols),
            value,
            source: Ok(position),
        }
    };
    let mut ingredients: Vec<Ingredient> = inequalities.iter().map(fact).collect();
    if degree < 2 {
        return ingredients;
    }
    let all = Guard::of(inequalities.iter().map(|i| facts[*i].clone())).unwrap_or_default();
    let needed: Vec<Atom> = polyhedra::without_redundancy(&all, &Guard::always()).atoms().collect();
    // A fact that the others imply may still be stronger than their sums, by rounding.
    for ingredient in &mut ingredients {
        ingredient.is_foreign |= !needed.iter().any(|atom| atom.value == ingredient.value);
    }

    let own =
        || ingredients.iter().filter(|i| !i.is_foreign && i.value.degree() == 1).map(|i| &i.value);
    let mut factors: Vec<Factor> =
        own().filter(|value| value.is_integer()).cloned().map(Factor::Consecutive).collect();
    let is_alone = |symbol: &&Symbol| !own().any(|value| symbols_of(value).iter().eq([*symbol]));
    let unsigned: BTreeSet<Symbol> = symbols.iter().filter(is_alone).cloned().collect();
    let bases = monomials(&unsigned, degree / 2).into_iter().skip(1).map(Polynomial::from);
    factors.extend(bases.chain(square_roots(goal)).map(Factor::Square));
    let factor = |factor: Factor| {
        Some(Ingredient { value: factor.value()?, source: Err(factor), is_foreign: false })
    };
    ingredients.extend(factors.into_iter().filter_map(factor));
    ingredients
}

/// Linear forms whose squares may help: those that complete the square of a known quadratic, and
/// those that let a parabola in a sample touch 0 away from the origin.
fn square_roots(goal: &Polynomial) -> Vec<Polynomial> {
    let mut roots = Vec::new();
    let mut rest = goal.filter(|monomial, _| split_unknown(monomial).1 == Column::CONSTANT);
    for var in goal.variables() {
        if var.is_primed() {
            roots.extend(
                [-16, -4, -2, -1, 1, 2, 4, 16].map(|shift| Polynomial::from(var).plus(shift)),
            );
        }
        if let Some([_, slope, curvature]) =
            rest.powers_of(var).as_deref().filter(|_| rest.degree() == 2)
            && let Some(curvature) = curvature.as_constant().filter(Rational::is_positive)
        {
            let root = &Polynomial::from(var) + &slope.scale(&(&Rational::new(1, 2) / &curvature));
            rest = &rest - &root.pow(2).scale(&curvature);
            roots.push(root);
        }
    }
    roots
}

fn symbols_of(value: &Polynomial) -> BTreeSet<Symbol> {
    let symbols = value.terms().iter().flat_map(|(monomial, _)| monomial.symbols());
    symbols.filter(|symbol| !matches!(symbol, Symbol::Unknown(_))).cloned().collect()
}

/// All monomials up to a degree, the lowest first.
pub fn monomials(symbols: &BTreeSet<Symbol>, degree: usize) -> Vec<Monomial> {
    let mut found = vec![Monomial::default()];
    let mut next = 0;
    while let Some(monomial) = found.get(next).filter(|m| m.degree() < degree).cloned() {
        let later = symbols.iter().filter(|symbol| monomial.symbols().last() <= Some(symbol));
        found.extend(later.map(|symbol| monomial.times(&Monomial::of([symbol.clone()]))));
        next += 1;
        if !work::spend(20 * symbols.len()) {
            break;
        }
    }
    found
}
