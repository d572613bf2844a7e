//! Tries ever larger templates of the guesses, until one fits every rule of a cycle with equality.

use super::kernels::{Guess, harmonic_numbers, powers, with_limits_of};
use super::traits::Traits;
use super::trial::{Trial, decays};
use crate::algebra::BaseFunction::{CeilLog2, FloorLog2, Harmonic, HarmonicOfSquares};
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Polynomial, Symbol, work};
use crate::collections::BTreeSet;
use crate::search::budget::ensure_left;
use crate::search::failure::Failure;
use crate::search::logic::polyhedra;
use crate::search::propagation::{Found, Propagator};
use crate::search::shape::{Cases, Shape};
use crate::search::templates::bases::{Bases, Kernel, bases, with_kernels};
use crate::search::templates::features::Features;
use crate::search::tuning::{
    BUDGET_PER_GUESS, MOST_CANDIDATES_OF_KIND, MOST_EXTRA_DEGREES, MOST_TERMS_TO_FIT,
};

/// A guess, with what its failures have shown it to lack.
struct Fitter {
    guess: Guess,
    tried: Vec<Bases>,
    is_too_costly: bool,
}

/// Tries each guess at one degree before any at the next.
pub fn fit(
    pass: &mut Propagator,
    traits: &Traits,
    guesses: Vec<Guess>,
) -> Result<Option<Found>, Failure> {
    let mut features = traits.features.clone();
    let fitter = |guess| Fitter { guess, tried: Vec::new(), is_too_costly: false };
    let mut fitters: Vec<Fitter> = guesses.into_iter().map(fitter).collect();
    for degree in traits.degree..=traits.degree + MOST_EXTRA_DEGREES + 1 {
        fitters.retain(|it| degree <= traits.degree + it.guess.most_extra_degrees(traits));
        for cases in [Cases::Inherited, Cases::Guarded, Cases::FewValues] {
            for fitter in &mut fitters {
                if let Some(found) =
                    fitter.try_shape(pass, traits, &mut features, Shape::new(cases, degree))?
                {
                    return Ok(Some(found));
                }
            }
        }
    }
    Ok(None)
}

impl Fitter {
    fn try_shape(
        &mut self,
        pass: &mut Propagator,
        traits: &Traits,
        features: &mut Features,
        shape: Shape,
    ) -> Budgeted<Option<Found>> {
        while let Some(bases) = bases_for(traits, features, &self.guess, shape)?
            && !self.tried.contains(&bases)
            && !self.is_too_costly
        {
            let outcome = work::within(BUDGET_PER_GUESS, || {
                let trial = Trial::of(pass, features, &bases, shape)?;
                Ok::<_, Failure>((trial.solved(pass, traits)?, trial))
            });
            ensure_left()?;
            self.tried.push(bases);
            match outcome {
                Ok((Some(found), _)) => return Ok(Some(found)),
                Ok((None, trial)) => suggest(&trial, traits, features, &mut self.guess),
                Err(_) => self.is_too_costly = true,
            }
        }
        Ok(None)
    }
}

/// A cycle that may never end has many potentials that fit, of which a polynomial is seldom the
/// least. That one decays as runs drift away.
pub fn least(pass: &mut Propagator, traits: &Traits) -> Result<Option<Found>, Failure> {
    let is_endless =
        |test: &Atom| polyhedra::range(&traits.going_on, &test.value).negated_high.is_none();
    if traits.degree > 0 || traits.tests.is_empty() || !traits.tests.iter().all(is_endless) {
        return Ok(None);
    }
    let mut kernels = Vec::new();
    for kernel in powers(pass, traits)? {
        if decays(traits, &kernel.factor)? {
            kernels.push(kernel);
        }
    }
    if kernels.is_empty() { Ok(None) } else { fit(pass, traits, vec![Guess::Kernels(kernels)]) }
}

/// None if there would be too many unknowns.
fn bases_for(
    traits: &Traits,
    features: &Features,
    guess: &Guess,
    shape: Shape,
) -> Budgeted<Option<Bases>> {
    let (mut kernels, is_harmonic) = match guess {
        Guess::Kernels(kernels) => (kernels.clone(), false),
        // The charges of a second moment hold the logarithm, and its potential the square.
        Guess::Logarithm(kernel) => {
            let square = Kernel { factor: kernel.factor.times(&kernel.factor), ..*kernel };
            let is_charged = traits.inherited.iter().any(|it| it.degree() > 0);
            ([kernel.clone()].into_iter().chain(is_charged.then_some(square)).collect(), false)
        }
        Guess::Harmonic(limits) => (harmonic_numbers(traits, limits)?, true),
    };
    let is_spanned = |kernel: &Monomial| {
        let is_sum = |it: &Symbol| matches!(it.function(), Some(Harmonic | HarmonicOfSquares));
        let is_rounded = |it: &Symbol| matches!(it.function(), Some(FloorLog2 | CeilLog2));
        kernel.degree() == 0
            || is_harmonic && kernel.symbols().iter().any(is_sum)
            || matches!(guess, Guess::Logarithm(_)) && kernel.symbols().iter().any(is_rounded)
    };
    let inherited = traits.inherited.iter().filter(|kernel| !is_spanned(kernel));
    kernels.extend(inherited.map(|factor| Kernel { factor: factor.clone(), is_alone: false }));
    let Ok(plain) = bases(features, shape) else { return ensure_left().map(|()| None) };
    let bases = with_kernels(plain, &kernels);
    let n_unknowns: usize = bases.values().flatten().map(|(_, terms)| terms.len()).sum();
    Ok((n_unknowns <= MOST_TERMS_TO_FIT).then_some(bases))
}

/// Adds the harmonic numbers that the round brought in, or else its guards.
fn suggest(trial: &Trial, traits: &Traits, features: &mut Features, guess: &mut Guess) {
    let terms = || trial.rules.iter().flat_map(|rule| rule.goal.terms());
    if let Guess::Harmonic(limits) = guess {
        let symbols = terms().flat_map(|(_, polynomial)| polynomial.symbols());
        let more = with_limits_of(traits, limits.clone(), symbols);
        if std::mem::replace(limits, more).len() < limits.len() {
            return;
        }
    }
    if !traits.has_cases || matches!(guess, Guess::Logarithm(_)) {
        return;
    }
    let known = features.guards.iter().chain(features.tests()).flat_map(Guard::ranges);
    let known: BTreeSet<&Polynomial> = known.map(|(form, _)| form).collect();
    let is_new = |form: &Polynomial| {
        let is_live =
            |var| !traits.changes(var) || features.variables.values().any(|it| it.contains(&var));
        traits.is_changing(form) && !known.contains(form) && !form.mentions(&|var| !is_live(var))
    };
    let atoms =
        terms().flat_map(|(guard, _)| Vec::from_iter(guard.filter(|it, _| is_new(it)).atoms()));
    let guards: BTreeSet<Guard> = atoms.filter_map(|atom| Guard::of([atom])).collect();
    if features.guards == traits.features.guards && guards.len() <= MOST_CANDIDATES_OF_KIND {
        features.guards.extend(guards);
    }
}
