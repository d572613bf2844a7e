//! Handelman's method: a polynomial is non-negative if it is a sum of products of facts.

use super::curves::{complete_squares, is_curved};
use super::guards::is_half_of_equation;
use super::polyhedra;
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Polynomial, Rational, Symbol, work};
use crate::certificate::Factor;
use crate::collections::{BTreeMap, BTreeSet};
use crate::search::lp::{Column, Problem, Row};
use crate::search::tuning::{
    FARTHEST_SQUARE_EXPONENT, LONGEST_FAR_POWER_BITS, MOST_PRODUCTS, PARABOLA_SHIFTS,
};

/// A product that a sum may use, with the column that holds its coefficient.
pub struct Summand {
    pub recipe: Recipe,
    pub column: Column,
}

/// `weight · factor · Π facts`, with each fact given by its position.
#[derive(Clone)]
pub struct Recipe {
    pub weight: Polynomial,
    pub positions: Vec<usize>,
    pub factor: Option<Factor>,
}

/// Which products a sum may use.
#[derive(Clone, Copy)]
pub struct Reach {
    pub degree: usize,
    /// Also squares that touch 0 far from the origin, as a drift that turns late needs.
    pub has_far_squares: bool,
}

impl Reach {
    pub fn near(degree: usize) -> Reach {
        Reach { degree, has_far_squares: false }
    }
}

/// A value that is non-negative.
struct Ingredient {
    value: Polynomial,
    source: Source,
    /// It has a symbol that the goal lacks, so it is of use only by cancelling.
    is_foreign: bool,
    /// It is in no product with others.
    is_lone: bool,
}

enum Source {
    Fact(usize),
    Factor(Factor),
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

/// Constrains `goal` to be a sum of products.
pub fn equate_with_sum(
    problem: &mut Problem,
    goal: &Polynomial,
    facts: &[Atom],
    reach: Reach,
) -> Budgeted<Vec<Summand>> {
    let degree = reach.degree;
    let (equations, inequalities): (Vec<usize>, Vec<usize>) =
        (0..facts.len()).partition(|position| is_half_of_equation(&facts[*position], facts));
    let mut symbols = symbols_of(goal);
    symbols.extend(equations.iter().flat_map(|position| symbols_of(&facts[*position].value)));
    if symbols.is_empty() {
        symbols.extend(facts.iter().flat_map(|fact| symbols_of(&fact.value)));
    }

    let mut rows = BTreeMap::<Monomial, Vec<(Column, Rational)>>::new();
    for (monomial, coefficient) in goal.terms() {
        let (state, column) = split_unknown(monomial);
        rows.entry(state).or_default().push((column, -coefficient));
    }
    let mut summands = Vec::new();
    let mut add = |(recipe, value): (Recipe, Polynomial), column: Column| {
        for (monomial, a) in value.terms() {
            rows.entry(monomial.clone()).or_default().push((column, a.clone()));
        }
        summands.push(Summand { recipe, column });
        work::spend(4 * value.terms().len())
    };
    for multiple in multiples(facts, &equations, &symbols, degree)? {
        add(multiple, problem.free_column())?;
    }
    for product in products(&ingredients(goal, facts, &inequalities, &symbols, reach)?, degree)? {
        add(product, problem.non_negative_column())?;
    }
    rows.into_values().for_each(|row| problem.equate_to_zero(Row::of(row)));
    Ok(summands)
}

/// One half of each equation times each monomial, with its value.
fn multiples(
    facts: &[Atom],
    equations: &[usize],
    symbols: &BTreeSet<Symbol>,
    degree: usize,
) -> Budgeted<Vec<(Recipe, Polynomial)>> {
    let mut found = Vec::new();
    for &position in equations {
        let zero = &facts[position].value;
        if *zero <= -zero {
            continue;
        }
        for monomial in monomials(symbols, degree.saturating_sub(zero.degree()))? {
            let weight = Polynomial::from(monomial);
            let value = weight.times(zero)?;
            found.push((Recipe { weight, positions: vec![position], factor: None }, value));
        }
    }
    Ok(found)
}

/// 1, each fact, and the products up to a degree, with their values.
fn products(ingredients: &[Ingredient], degree: usize) -> Budgeted<Vec<(Recipe, Polynomial)>> {
    let one = Recipe { weight: Polynomial::one(), positions: Vec::new(), factor: None };
    // Each product so far, with the first ingredient that may still join it, and the sum of its
    // factors' degrees. Its own is less where powers merge.
    let mut grown = vec![(one, Polynomial::one(), 0, 0)];
    let mut next = 0;
    while let Some((recipe, value, first, so_far)) = grown.get(next).cloned() {
        for (index, ingredient) in ingredients.iter().enumerate().skip(first) {
            let total = so_far + ingredient.value.degree();
            let is_lone_fact = next == 0 && matches!(ingredient.source, Source::Fact(_));
            let has_room = total <= degree && grown.len() < MOST_PRODUCTS;
            let may_help = !ingredient.is_lone && (total <= 2 || !ingredient.is_foreign);
            if !(is_lone_fact || has_room && may_help) {
                continue;
            }
            let mut recipe = recipe.clone();
            match &ingredient.source {
                Source::Fact(position) => recipe.positions.push(*position),
                Source::Factor(_) if recipe.factor.is_some() => continue,
                Source::Factor(factor) => recipe.factor = Some(factor.clone()),
            }
            let first = if ingredient.is_lone { ingredients.len() } else { index };
            grown.push((recipe, value.times(&ingredient.value)?, first, total));
        }
        next += 1;
    }
    Ok(grown.into_iter().map(|(recipe, value, ..)| (recipe, value)).collect())
}

fn ingredients(
    goal: &Polynomial,
    facts: &[Atom],
    inequalities: &[usize],
    symbols: &BTreeSet<Symbol>,
    Reach { degree, has_far_squares }: Reach,
) -> Budgeted<Vec<Ingredient>> {
    let fact = |&position: &usize| {
        let value = facts[position].value.clone();
        let is_foreign = !symbols_of(&value).is_subset(symbols);
        Ingredient { value, source: Source::Fact(position), is_foreign, is_lone: false }
    };
    let mut ingredients: Vec<Ingredient> = inequalities.iter().map(fact).collect();
    if degree < 2 {
        return Ok(ingredients);
    }
    let all = Guard::of(inequalities.iter().map(|i| facts[*i].clone())).unwrap_or_default();
    let needed: Vec<Atom> = polyhedra::without_redundancy(&all, &Guard::always()).atoms().collect();
    // A fact that the others imply may still be stronger than their sums, by rounding.
    for ingredient in &mut ingredients {
        ingredient.is_foreign |= !needed.iter().any(|atom| atom.value == ingredient.value);
    }

    let own = ingredients.iter().filter(|it| !it.is_foreign && it.value.degree() == 1);
    let own: Vec<Polynomial> = own.map(|ingredient| ingredient.value.clone()).collect();
    let in_steps = |value: &Polynomial| Some(value.scale(&(&Rational::ONE / &value.spacing()?)));
    let mut factors: Vec<Factor> =
        own.iter().filter_map(in_steps).map(Factor::Consecutive).collect();
    let is_bounded = |symbol: &Symbol| own.iter().any(|it| symbols_of(it).iter().eq([symbol]));
    let unsigned: BTreeSet<Symbol> = symbols.iter().filter(|it| !is_bounded(it)).cloned().collect();
    let bases = monomials(&unsigned, degree / 2)?.into_iter().skip(1).map(Polynomial::from);
    let mut roots = Vec::from_iter(bases.chain(square_roots(goal)?));
    let curves = || facts.iter().map(|fact| &fact.value).filter(|it| is_curved(it));
    let mut further = BTreeSet::new();
    for curve in curves() {
        further.extend(complete_squares(&-curve)?.squares.into_iter().map(|(_, root)| root));
    }
    if has_far_squares {
        further.extend(far_roots(curves().chain([goal]), &all, degree)?);
    }
    // The square of what has a sign is a product of facts already.
    let has_sign = |root: &Polynomial| {
        [root.clone(), -root]
            .into_iter()
            .any(|it| all.plainly_implies_atom(&Atom::non_negative(it)))
    };
    further.retain(|root| !roots.contains(root) && !has_sign(root));
    roots.extend(further);
    factors.extend(roots.into_iter().map(Factor::Square));
    for factor in factors {
        if let Some(value) = factor.value()? {
            ingredients.push(Ingredient {
                value,
                source: Source::Factor(factor),
                is_foreign: false,
                is_lone: false,
            });
        }
    }
    if has_far_squares {
        // The products are many, so a variable that nothing multiplies is kept out of them.
        let terms = facts.iter().map(|it| &it.value).chain([goal]).flat_map(Polynomial::terms);
        let products = terms.map(|(it, _)| split_unknown(it).0).filter(|it| it.degree() > 1);
        let multiplied = BTreeSet::from_iter(products.flat_map(|it| it.symbols().to_vec()));
        for ingredient in &mut ingredients {
            ingredient.is_lone = !symbols_of(&ingredient.value).is_subset(&multiplied);
        }
    }
    Ok(ingredients)
}

/// Linear forms whose squares may help: those that complete the square of a known quadratic, and
/// those that let a parabola in a sample touch 0 away from the origin.
fn square_roots(goal: &Polynomial) -> Budgeted<Vec<Polynomial>> {
    let samples = goal.variables().into_iter().filter(|var| var.is_primed());
    let shifted = samples.flat_map(|var| PARABOLA_SHIFTS.map(|it| Polynomial::from(var).plus(it)));
    let completing = complete_squares(goal)?.squares.into_iter().map(|(_, root)| root);
    Ok(shifted.chain(completing).collect())
}

/// x − r for each variable x that is squared, and each r in its range that is 0 or ± a power of two.
fn far_roots<'a>(
    values: impl Iterator<Item = &'a Polynomial>,
    facts: &Guard,
    degree: usize,
) -> Budgeted<Vec<Polynomial>> {
    let monomials = values.flat_map(Polynomial::terms).map(|(monomial, _)| monomial.symbols());
    let pairs = monomials.flat_map(|symbols| symbols.windows(2));
    let squared = pairs.filter(|pair| pair[0] == pair[1] && pair[0].function().is_none());
    let exponents = 0..=FARTHEST_SQUARE_EXPONENT.min(LONGEST_FAR_POWER_BITS / degree as u32);
    let distances = exponents.flat_map(|it| [1 << it, -(1 << it)]).chain([0]);
    let mut roots = Vec::new();
    for var in BTreeSet::from_iter(squared.map(|pair| Polynomial::from(pair[0].clone()))) {
        let is_unbounded = facts.range_of(&var).is_none();
        for root in distances.clone().map(|distance| var.plus(distance)) {
            if Guard::is_zero(&root).is_some_and(|at_root| facts.and(&at_root).is_some()) {
                // A variable that has a bound gets its higher powers from that fact.
                roots.extend((is_unbounded && degree >= 4).then(|| root.times(&var)).transpose()?);
                roots.push(root);
            }
        }
    }
    Ok(roots)
}

fn symbols_of(value: &Polynomial) -> BTreeSet<Symbol> {
    let symbols = value.terms().iter().flat_map(|(monomial, _)| monomial.symbols());
    symbols.filter(|symbol| !matches!(symbol, Symbol::Unknown(_))).cloned().collect()
}

/// All monomials up to a degree, the lowest first.
pub fn monomials(symbols: &BTreeSet<Symbol>, degree: usize) -> Budgeted<Vec<Monomial>> {
    let (mut found, mut next) = (vec![Vec::new()], 0);
    while let Some(factors) = found.get(next).filter(|it| it.len() < degree).cloned() {
        work::spend(20 * symbols.len())?;
        let later = symbols.iter().filter(|symbol| factors.last() <= Some(symbol));
        found.extend(later.map(|symbol| [factors.as_slice(), &[symbol]].concat()));
        next += 1;
    }
    Ok(found.into_iter().map(|factors| Monomial::of(factors.into_iter().cloned())).collect())
}
