//! Guesses which base functions a cycle's potential is made of.

use super::roots::singular_bases;
use super::traits::Traits;
use crate::algebra::BaseFunction::{self, *};
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Polynomial, Rational, Symbol};
use crate::collections::{BTreeSet, SmallSort};
use crate::program::Side;
use crate::search::failure::Failure;
use crate::search::logic::axioms::follows;
use crate::search::logic::guards::is_linear;
use crate::search::logic::polyhedra;
use crate::search::propagation::Propagator;
use crate::search::templates::bases::Kernel;
use crate::search::tuning::{
    LARGEST_BASE_DENOMINATOR, MOST_CANDIDATES_OF_KIND, MOST_EXTRA_DEGREES,
};

/// The kernels to try together.
#[derive(Clone)]
pub enum Guess {
    Kernels(Vec<Kernel>),
    Logarithm(Kernel),
    /// Harmonic numbers of these, and of one less. Sums may bring in more.
    Harmonic(Vec<Polynomial>),
}

impl Guess {
    /// How far the potential's degree may exceed the cost's.
    pub fn most_extra_degrees(&self, traits: &Traits) -> usize {
        match self {
            Guess::Logarithm(_) => 0,
            // A divisor takes one degree away again.
            Guess::Kernels(_) if traits.martingales.len() > 1 => MOST_EXTRA_DEGREES + 1,
            Guess::Kernels(_) | Guess::Harmonic(_) => MOST_EXTRA_DEGREES,
        }
    }
}

/// The likeliest first.
pub fn guesses(pass: &mut Propagator, traits: &Traits) -> Result<Vec<Guess>, Failure> {
    let mut guesses = Vec::new();
    // A real value overshoots its limit, and a rounded one is uneven. Only a logarithm may still fit.
    if !traits.rounds && traits.tests.iter().all(|test| test.value.spacing().is_some()) {
        let inherited = traits.inherited.iter().flat_map(Monomial::symbols);
        let limits = with_limits_of(traits, traits.divisors.clone(), inherited);
        guesses.extend((!limits.is_empty()).then_some(Guess::Harmonic(limits)));
        for kernels in [quotients(traits)?, powers(pass, traits)?] {
            guesses.extend((!kernels.is_empty()).then_some(Guess::Kernels(kernels)));
        }
        if guesses.is_empty() || traits.has_cases {
            guesses.insert(0, Guess::Kernels(Vec::new()));
        }
    }
    for function in [CeilLog2, FloorLog2, Ln] {
        guesses.extend(logarithms_by(function, traits)?.into_iter().map(Guess::Logarithm));
    }
    Ok(guesses)
}

fn kernel_of(value: &Polynomial) -> Option<Kernel> {
    let [(monomial, _)] = value.terms() else { return None };
    (monomial.degree() > 0).then(|| Kernel { factor: monomial.clone(), is_alone: false })
}

/// Adds the argument of each harmonic number among the symbols, unless one like it is there. It is
/// shifted so that its least value is 1.
pub fn with_limits_of<'s>(
    traits: &Traits,
    mut limits: Vec<Polynomial>,
    symbols: impl Iterator<Item = &'s Symbol>,
) -> Vec<Polynomial> {
    let limit_of = |it: &'s Symbol| it.argument_of(Harmonic).or(it.argument_of(HarmonicOfSquares));
    for limit in symbols.filter_map(limit_of).filter(|it| traits.is_changing(it) && is_linear(it)) {
        let is_known =
            |known: &Polynomial| traits.changing_part(known) == traits.changing_part(limit);
        let is_live = |var| traits.features.variables.values().any(|it| it.contains(&var));
        if limits.iter().any(is_known)
            || limit.mentions(&|var| traits.changes(var) && !is_live(var))
        {
            continue;
        }
        let least = polyhedra::range(&traits.going_on, limit).low.map_or(Rational::ONE, |it| it.at);
        limits.push(limit + &(&Rational::ONE - &least).into());
    }
    limits.retain(Polynomial::is_integer);
    limits.truncate(MOST_CANDIDATES_OF_KIND);
    limits
}

/// A sum raises by one the power of a harmonic number that a round costs.
pub fn harmonic_numbers(traits: &Traits, limits: &[Polynomial]) -> Budgeted<Vec<Kernel>> {
    let weight = |symbol: &Symbol| match symbol.function() {
        Some(Harmonic | Reciprocal) => 1,
        Some(HarmonicOfSquares) => 2,
        _ => 0,
    };
    let weight_of = |kernel: &Monomial| {
        let has_divisor = kernel.symbols().iter().any(|it| it.divisor().is_some());
        kernel.symbols().iter().map(weight).sum::<u32>() + u32::from(!has_divisor)
    };
    let highest = traits.inherited.iter().map(weight_of).max().unwrap_or(1).min(2);
    let mut kernels = Vec::new();
    for limit in limits {
        for (limit, is_alone) in [(limit.clone(), false), (limit.plus(-1), true)] {
            let first = Harmonic.of(&limit)?;
            let second = [first.pow(2)?, HarmonicOfSquares.of(&limit)?];
            let values = [first].into_iter().chain(second.into_iter().filter(|_| highest > 1));
            kernels
                .extend(values.filter_map(|value| Some(Kernel { is_alone, ..kernel_of(&value)? })));
        }
    }
    Ok(kernels)
}

/// A product of chances such as (n − 2)/n telescopes to a few neighbouring divisors. A sum that
/// stays the same may divide too.
fn quotients(traits: &Traits) -> Budgeted<Vec<Kernel>> {
    let mut divisors = BTreeSet::new();
    for divisor in &traits.divisors {
        divisors.extend((-1..=1).map(|shift| divisor.plus(shift)));
    }
    if traits.martingales.len() > 1 {
        divisors.insert(traits.martingales.iter().map(|var| Polynomial::from(*var)).sum());
    }
    let inverses = divisors.iter().map(Polynomial::reciprocal).collect::<Budgeted<Vec<_>>>()?;
    Ok(inverses.iter().filter_map(kernel_of).collect())
}

/// cᵈ, for the distance d to an exit, and each c for which a round can leave such a term alone.
pub fn powers(pass: &mut Propagator, traits: &Traits) -> Result<Vec<Kernel>, Failure> {
    let mut kernels = Vec::new();
    for distance in distances(traits) {
        for base in singular_bases(pass, traits, &distance)? {
            // A higher moment's bases are products of the mean's, so they may be longer.
            if is_short(&base) || traits.inherited.iter().any(|it| it.degree() > 0) {
                kernels.extend(kernel_of(&base.raised_to(&distance)?));
            }
        }
    }
    kernels.truncate(MOST_CANDIDATES_OF_KIND);
    Ok(kernels)
}

fn is_short(base: &Polynomial) -> bool {
    base.as_constant()
        .is_none_or(|it| it.denominator() <= Rational::new(LARGEST_BASE_DENOMINATOR, 1))
}

/// One for each form that is tested, with 0 just past the test's edge.
fn distances(traits: &Traits) -> Vec<Polynomial> {
    let is_equation = |test: &Atom| traits.tests.contains(&Atom::non_negative(-&test.value));
    let is_flag = |test: &Atom| {
        polyhedra::range(&traits.going_on, &test.value).as_point().is_some() || is_equation(test)
    };
    let tests = traits.tests.iter().filter(|it| it.value.is_integer() && is_linear(&it.value));
    let mut distances: Vec<_> =
        tests.filter(|it| !is_flag(it)).map(|it| it.value.plus(1)).collect();
    distances.small_sort_by_key(|distance| distance.terms().len());
    let mut seen = BTreeSet::new();
    distances.retain(|distance| seen.insert(traits.changing_part(distance).primitive().1));
    distances.truncate(2);
    distances
}

/// For a bound that is not exact. Rounding up suits an upper bound.
pub fn logarithms(side: Side, traits: &Traits) -> Budgeted<Vec<Kernel>> {
    let rounded = if side == Side::Upper { CeilLog2 } else { FloorLog2 };
    Ok([logarithms_by(rounded, traits)?, logarithms_by(Ln, traits)?].concat())
}

/// Of the ratio between the two sides of a test, or of the distance between them.
fn logarithms_by(function: BaseFunction, traits: &Traits) -> Budgeted<Vec<Kernel>> {
    let (facts, mut arguments) = (&traits.going_on, Vec::new());
    for test in traits.tests.iter().filter(|it| traits.scales && is_linear(&it.value)) {
        // Rounding down counts the halvings to below a limit, and rounding up those to it.
        let step = test.value.spacing().filter(|_| function != FloorLog2).unwrap_or_default();
        let value = &test.value + &step.into();
        let moving = traits.changing_part(&value);
        let limit = &moving - &value;
        let ratio = match (is_positive(facts, &limit)?, is_positive(facts, &-&moving)?) {
            (true, _) => Some(moving.times(&limit.reciprocal()?)?),
            (_, true) => Some(limit.times(&moving.reciprocal()?)?),
            _ => None,
        };
        let distance = (test.value.spacing().is_some() || ratio.is_none()).then(|| value.plus(1));
        for argument in ratio.into_iter().chain(distance).map(|it| without_twos(&it)) {
            if !arguments.contains(&argument) {
                arguments.push(argument);
            }
        }
    }
    arguments.truncate(2);
    let values = arguments.iter().map(|it| function.of(it)).collect::<Budgeted<Vec<_>>>()?;
    Ok(values.iter().filter_map(kernel_of).collect())
}

fn is_positive(facts: &Guard, value: &Polynomial) -> Budgeted<bool> {
    follows(facts, &Atom::positive(value.clone()))
}

/// A factor that is a power of 2 only adds a constant to the logarithm.
fn without_twos(value: &Polynomial) -> Polynomial {
    let content = value.primitive().0.abs();
    match content.exact_log2() {
        Some(_) => value.scale(&(&Rational::ONE / &content)),
        None => value.clone(),
    }
}
