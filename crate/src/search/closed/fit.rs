//! Solves for the coefficients of a guess, so that every rule of a cycle holds with equality.

use std::collections::{BTreeMap, BTreeSet};

use super::elimination::Elimination;
use super::equations::{coefficients, slacks};
use super::kernels::{Guess, harmonic_numbers, powers, with_limits_of};
use super::screening::Screening;
use super::traits::Traits;
use crate::algebra::BaseFunction::{CeilLog2, FloorLog2, Harmonic, HarmonicOfSquares, Power};
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Piecewise, Polynomial, Symbol, Var, work};
use crate::certificate::{Derivation, Potentials};
use crate::check::Obligation;
use crate::search::budget::ensure_left;
use crate::search::failure::Failure;
use crate::search::logic::axioms::follows;
use crate::search::logic::polyhedra;
use crate::search::logic::simplify::simplify;
use crate::search::logic::violation::violation;
use crate::search::propagation::{Found, Part, Propagator, Signs};
use crate::search::shape::{Cases, Shape};
use crate::search::system::{Purpose, System};
use crate::search::templates::bases::{Bases, Kernel, bases, templates, with_kernels};
use crate::search::templates::features::Features;
use crate::search::tuning::{
    BUDGET_PER_GUESS, MOST_CANDIDATES_OF_KIND, MOST_EXTRA_DEGREES, MOST_TERMS_TO_FIT,
};

/// One round on a template.
struct Trial {
    heads: Potentials,
    found: Found,
    rules: Vec<Obligation>,
    n_unknowns: u32,
}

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
                Ok((None, trial)) => trial.suggest(traits, features, &mut self.guess),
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

/// Whether it is a power that falls as the state moves away from a test's edge.
fn decays(traits: &Traits, monomial: &Monomial) -> Budgeted<bool> {
    for symbol in monomial.symbols().iter().filter(|it| it.function() == Some(Power)) {
        let [exponent, base] = symbol.arguments() else { continue };
        let direction = traits.changing_part(exponent);
        for test in traits.tests.iter().map(|test| traits.changing_part(&test.value)) {
            let margin = if test == direction { (-base).plus(1) } else { base.plus(-1) };
            let is_along = test == direction || test == -&direction;
            if is_along && follows(&traits.going_on, &Atom::positive(margin))? {
                return Ok(true);
            }
        }
    }
    Ok(false)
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

/// Each c other than 0 and 1 for which a round may leave some multiple of c^`exponent` alone.
pub fn singular_bases(
    pass: &mut Propagator,
    traits: &Traits,
    exponent: &Polynomial,
) -> Result<BTreeSet<Polynomial>, Failure> {
    let (base, shape) = (Symbol::Variable(Var::SPARE), Shape::new(Cases::FewValues, traits.degree));
    let power = Polynomial::from(base.clone()).raised_to(exponent)?;
    let features = Features {
        factors: power.terms().iter().map(|(monomial, _)| monomial.clone()).collect(),
        ..traits.features.clone()
    };
    let trial = bases(&features, shape).map_err(Failure::from);
    let Ok(trial) = trial.and_then(|bases| Trial::of(pass, &features, &bases, shape)) else {
        return Ok(ensure_left().map(|()| BTreeSet::new())?);
    };
    let has_power = |monomial: &Monomial| monomial.mentions(&|var| var == Var::SPARE);
    let slacks = slacks(traits, &trial.rules, &mut |_| Ok(true))?.unwrap_or_default();
    let zeros = coefficients(traits, &slacks, &has_power)?;
    let mut roots = BTreeSet::new();
    for divisor in Elimination::of(&zeros, &[])?.divisors()? {
        for factor in divisor.factors()?.1 {
            if let [rest, slope] = factor.coefficients_in(&base).as_slice()
                && factor.powers_of(Var::SPARE).is_some()
            {
                let root = (-rest).times(&slope.reciprocal()?)?;
                let shortest = shortest_base(&root)?;
                roots.extend(Some(shortest).filter(|it| !it.is_zero() && *it != Polynomial::one()));
            }
        }
    }
    Ok(roots)
}

/// 1 − 1/n, not n·(1/n) − 1/n.
fn shortest_base(root: &Polynomial) -> Budgeted<Polynomial> {
    let Some(divisor) = root.outermost_divisor(&|_| true) else { return Ok(root.clone()) };
    let divided = root.cleared_of(&divisor)?.divided_by(&divisor)?;
    let Some((quotient, remainder)) = divided else { return Ok(root.clone()) };
    let mixed = &quotient + &remainder.times(&divisor.reciprocal()?)?;
    Ok(std::cmp::min_by_key(root.clone(), mixed, Polynomial::n_symbols))
}

impl Trial {
    fn of(
        pass: &mut Propagator,
        features: &Features,
        bases: &Bases,
        shape: Shape,
    ) -> Result<Trial, Failure> {
        let (problem, mut system) = (features.problem, System::listing());
        let heads = templates(pass, features, bases, shape, &mut system)?;
        let ends = [&heads, &problem.exits];
        let found = pass.round(problem.cycle, ends, Purpose::Round, shape, &mut system)?.found;
        Ok(Trial { heads, found, n_unknowns: system.n_unknowns(), rules: system.into_rules() })
    }

    /// None unless there is a solution, and the prover agrees that it fits.
    fn solved(&self, pass: &mut Propagator, traits: &Traits) -> Budgeted<Option<Found>> {
        let preferred = self.preferred(traits)?;
        let mut screening = Screening::new(preferred.clone());
        let Some(slacks) = slacks(traits, &self.rules, &mut |it| screening.admits(traits, it))?
        else {
            return Ok(None);
        };
        let needed = screening.needed_unknowns();
        let is_needed = |monomial: &Monomial| match monomial.symbols().last() {
            Some(Symbol::Unknown(unknown)) => needed.contains(unknown),
            _ => true,
        };
        let slacks: Vec<_> = slacks.iter().map(|it| it.filter(|term, _| is_needed(term))).collect();
        let zeros = coefficients(traits, &slacks, &|_| true)?;
        let Some(solution) = Elimination::of(&zeros, &preferred)?.solution()? else {
            return Ok(None);
        };
        let mut values = BTreeMap::new();
        for (unknown, value) in solution {
            values.insert(Symbol::Unknown(unknown), value.to_polynomial()?);
        }
        let value_of = |symbol: &Symbol| match symbol {
            Symbol::Unknown(_) => Ok(Some(values.get(symbol).cloned().unwrap_or_default())),
            _ => Ok(None),
        };
        let fill = |value: &Piecewise| value.try_map(|polynomial| polynomial.replace(&value_of));
        for Obligation { facts, goal, .. } in &self.rules {
            let goal = fill(goal)?;
            if !(pass.prover.shows(facts, &goal) && pass.prover.shows(facts, &-&goal)) {
                return Ok(None);
            }
        }
        let mut found = self.found.clone();
        let Derivation { cuts, frames, bridges, .. } = &mut found.derivation;
        for value in cuts.values_mut().chain(frames.values_mut()).chain(bridges.values_mut()) {
            *value = fill(value)?;
        }
        for head in self.heads.keys() {
            // Equations have solutions of the wrong sign where the true value is infinite.
            let signed = pass.signed(&cuts[head]);
            let lacks_sign = |facts: &Guard| violation(facts, &signed).is_some();
            if pass.task.signs == Signs::AtHeads && pass.facts[*head].iter().any(lacks_sign) {
                return Ok(None);
            }
            cuts.insert(*head, simplify(&cuts[head], &pass.facts[*head]));
        }
        found.fixed_points.insert(Part::Cycle(traits.features.problem.cycle));
        Ok(Some(found))
    }

    /// The unknowns of the heads' decaying terms, then of their simplest, and last all others.
    fn preferred(&self, traits: &Traits) -> Budgeted<Vec<u32>> {
        let mut ranked = Vec::new();
        for (guard, polynomial) in self.heads.values().flat_map(Piecewise::terms) {
            for (monomial, _) in polynomial.terms() {
                let [state @ .., Symbol::Unknown(unknown)] = monomial.symbols() else { continue };
                let n_functions = state.iter().filter_map(Symbol::function).count();
                let stays = !decays(traits, monomial)?;
                ranked.push((stays, guard.atoms().count(), n_functions, state.len(), *unknown));
            }
        }
        ranked.sort();
        let own: Vec<u32> = ranked.into_iter().map(|(.., unknown)| unknown).collect();
        let others = (0..self.n_unknowns).filter(|unknown| !own.contains(unknown));
        Ok([own.clone(), others.collect()].concat())
    }

    /// Adds the harmonic numbers that the round brought in, or else its guards.
    fn suggest(&self, traits: &Traits, features: &mut Features, guess: &mut Guess) {
        let terms = || self.rules.iter().flat_map(|rule| rule.goal.terms());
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
            let is_live = |var| {
                !traits.changes(var) || features.variables.values().any(|it| it.contains(&var))
            };
            traits.is_changing(form)
                && !known.contains(form)
                && !form.mentions(&|var| !is_live(var))
        };
        let atoms =
            terms().flat_map(|(guard, _)| Vec::from_iter(guard.filter(|it, _| is_new(it)).atoms()));
        let guards: BTreeSet<Guard> = atoms.filter_map(|atom| Guard::of([atom])).collect();
        if features.guards == traits.features.guards && guards.len() <= MOST_CANDIDATES_OF_KIND {
            features.guards.extend(guards);
        }
    }
}
