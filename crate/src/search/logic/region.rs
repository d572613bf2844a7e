//! A set of states, with its equations solved.

use std::num::NonZeroU32;

use super::remainders::solved_by_quotient;
use super::{axioms, relations};
use crate::algebra::{
    Atom, BaseFunction, Budgeted, Guard, Piecewise, Polynomial, Rational, Var, work,
};

/// The states in which each solved variable has its value and `facts` hold. Neither the values
/// nor the facts mention a solved variable, except in the quotient by which it was solved.
#[derive(Clone, Debug, Default)]
pub struct Region {
    solved: Vec<(Var, Polynomial)>,
    facts: Guard,
}

impl Region {
    /// None if the guard is plainly false.
    pub fn of(guard: &Guard) -> Budgeted<Option<Region>> {
        Region::default().and(guard)
    }

    fn and(&self, guard: &Guard) -> Budgeted<Option<Region>> {
        let mut solved = self.solved.clone();
        let mut remaining = guard.substitute(&solved)?.and_then(|guard| self.facts.and(&guard));
        while let Some(facts) = remaining {
            let Some(solution) = solve_an_equation(&facts) else {
                return Ok(Some(Region { solved, facts }));
            };
            work::spend(solved.len())?;
            let solution = [solution];
            remaining = facts.substitute(&solution)?;
            for (_, value) in &mut solved {
                *value = value.substitute(&solution)?;
            }
            solved.extend(solution);
        }
        Ok(None)
    }

    pub fn and_atom(&self, atom: Atom) -> Budgeted<Option<Region>> {
        Guard::of([atom]).map_or(Ok(None), |guard| self.and(&guard))
    }

    pub fn facts(&self) -> &Guard {
        &self.facts
    }

    pub fn solved(&self) -> &[(Var, Polynomial)] {
        &self.solved
    }

    /// A function that agrees with `value` here.
    pub fn simplify(&self, value: &Piecewise) -> Budgeted<Piecewise> {
        Ok(value.substitute(&self.solved)?.given(&self.facts))
    }

    /// The facts, and what the axioms say of each base function in them or in `goal`.
    pub fn facts_about(&self, goal: &Piecewise) -> Budgeted<Option<Guard>> {
        Ok(axioms::with_conclusions(&self.facts, &axioms::applicable(&self.facts, goal)?))
    }

    /// A polynomial that agrees with `value` here, and all that is known of its symbols.
    pub fn prepared(&self, value: &Polynomial) -> Budgeted<(Polynomial, Option<Guard>)> {
        // The logarithm of a number would bring its long decimals into the solution.
        let has_ln = value.symbols().iter().any(|it| it.function() == Some(BaseFunction::Ln));
        let value = match has_ln {
            true => value.clone(),
            false => relations::rewritten(&self.facts, value, relations::Rigour::Strict)?,
        };
        let comparisons = relations::comparisons(&self.facts, &value)?;
        let known = self.facts_about(&value.clone().into())?;
        Ok((value, known.and_then(|known| axioms::with_conclusions(&known, &comparisons))))
    }
}

/// Prefers a real variable or a finer grid, then a unit coefficient, so that forms keep their grids.
pub fn solve_an_equation(facts: &Guard) -> Option<(Var, Polynomial)> {
    let fineness = |var: Var| var.denominator().map_or(u32::MAX, NonZeroU32::get);
    let equations = || {
        let ranges = facts.ranges().iter();
        ranges.filter_map(|(form, range)| Some((form, Polynomial::from(range.as_point()?.clone()))))
    };
    let plain = equations().find_map(|(form, value)| {
        let variables = form.terms().iter().filter_map(|(monomial, _)| monomial.as_variable());
        let (var, (slope, rest)) = variables
            .filter_map(|var| Some((var, form.as_linear_in(var)?)))
            .max_by_key(|(var, (slope, _))| (fineness(*var), slope.abs().is_one(), *var))?;
        Some((var, (&value - &rest).scale(&(&Rational::ONE / &slope))))
    });
    plain.or_else(|| equations().find_map(|(form, value)| solved_by_quotient(&(form - &value))))
}
