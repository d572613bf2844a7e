//! One round on one template, and the coefficients for which its rules hold with equality.

use super::elimination::Elimination;
use super::equations::{coefficients, slacks};
use super::screening::Screening;
use super::traits::Traits;
use crate::algebra::BaseFunction::Power;
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Piecewise, Symbol};
use crate::certificate::{Derivation, Potentials};
use crate::check::Obligation;
use crate::collections::{BTreeMap, SmallSort};
use crate::search::failure::Failure;
use crate::search::logic::axioms::follows;
use crate::search::logic::simplify::simplify;
use crate::search::logic::violation::violation;
use crate::search::propagation::{Found, Part, Propagator, Signs};
use crate::search::shape::Shape;
use crate::search::system::{Purpose, System};
use crate::search::templates::bases::{Bases, templates};
use crate::search::templates::features::Features;

pub struct Trial {
    heads: Potentials,
    found: Found,
    pub rules: Vec<Obligation>,
    n_unknowns: u32,
}

impl Trial {
    pub fn of(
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
    pub fn solved(&self, pass: &mut Propagator, traits: &Traits) -> Budgeted<Option<Found>> {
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
            let simpler = simplify(&cuts[head], &pass.facts[*head]);
            cuts.insert(*head, simpler);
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
        ranked.small_sort();
        let own: Vec<u32> = ranked.into_iter().map(|(.., unknown)| unknown).collect();
        let others = (0..self.n_unknowns).filter(|unknown| !own.contains(unknown));
        Ok([own.clone(), others.collect()].concat())
    }
}

/// Whether it is a power that falls as the state moves away from a test's edge.
pub fn decays(traits: &Traits, monomial: &Monomial) -> Budgeted<bool> {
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
