//! A set of states, with its equations solved.

use std::collections::BTreeSet;

use super::{Atom, Guard, Piecewise, Polynomial, Rational, Symbol, Var, work};

/// The states in which each solved variable has its value and `facts` hold. Neither the values
/// nor the facts mention a solved variable.
#[derive(Clone, Debug, Default)]
pub struct Region {
    solved: Vec<(Var, Polynomial)>,
    facts: Guard,
}

impl Region {
    /// None if the guard is plainly false.
    pub fn of(guard: &Guard) -> Option<Region> {
        Region::default().and(guard)
    }

    pub fn and(&self, guard: &Guard) -> Option<Region> {
        let mut solved = self.solved.clone();
        let mut facts = self.facts.and(&guard.substitute(&solved)?)?;
        while let Some(solution) = solve_an_equation(&facts).filter(|_| work::spend(solved.len())) {
            let solution = [solution];
            facts = facts.substitute(&solution)?;
            solved.iter_mut().for_each(|(_, value)| *value = value.substitute(&solution));
            solved.extend(solution);
        }
        Some(Region { solved, facts })
    }

    pub fn and_atom(&self, atom: Atom) -> Option<Region> {
        self.and(&Guard::of([atom])?)
    }

    pub fn facts(&self) -> &Guard {
        &self.facts
    }

    pub fn solved(&self) -> &[(Var, Polynomial)] {
        &self.solved
    }

    /// A function that agrees with `value` here.
    pub fn simplify(&self, value: &Piecewise) -> Piecewise {
        value.substitute(&self.solved).given(&self.facts)
    }

    /// The facts, and what defines each floor and reciprocal in them or in `goal`.
    pub fn facts_about(&self, goal: &Piecewise) -> Option<Guard> {
        let mut symbols = BTreeSet::new();
        let mut collect = |symbol: &Symbol| {
            if symbol.argument().is_some() {
                symbols.insert(symbol.clone());
            }
        };
        goal.each_symbol(&mut collect);
        self.facts.ranges().iter().for_each(|(form, _)| form.each_symbol(&mut collect));
        self.facts.and_atoms(symbols.iter().flat_map(|symbol| self.definition(symbol)))
    }

    fn definition(&self, symbol: &Symbol) -> Vec<Atom> {
        let value = Polynomial::from(symbol.clone());
        match symbol {
            Symbol::Floor(argument) => {
                vec![
                    Atom::non_negative(argument - &value),
                    Atom::positive(&value.plus(1) - argument),
                ]
            }
            Symbol::Reciprocal(divisor) => {
                let Some(sign) = self.sign_of(divisor) else { return Vec::new() };
                let zero = (&value * divisor).plus(-1);
                let has_sign = Atom::positive(value.scale(&sign));
                vec![has_sign, Atom::non_negative(-&zero), Atom::non_negative(zero)]
            }
            Symbol::Variable(_) | Symbol::Unknown(_) => Vec::new(),
        }
    }

    /// 1 or −1, if the facts plainly say so.
    pub fn sign_of(&self, value: &Polynomial) -> Option<Rational> {
        [1, -1].map(Rational::from).into_iter().find(|sign| {
            let has_sign = Guard::of([Atom::positive(value.scale(sign))]);
            has_sign.is_some_and(|guard| self.facts.plainly_implies(&guard))
        })
    }
}

/// Prefers a real variable, then a unit coefficient, so that integer forms stay integer.
fn solve_an_equation(facts: &Guard) -> Option<(Var, Polynomial)> {
    facts.ranges().iter().find_map(|(form, interval)| {
        let value = interval.as_point()?;
        let variables = form.terms().iter().filter_map(|(monomial, _)| monomial.as_variable());
        let (var, (slope, rest)) = variables
            .filter_map(|var| Some((var, form.as_linear_in(var)?)))
            .max_by_key(|(var, (slope, _))| (!var.is_integer(), slope.abs().is_one(), *var))?;
        Some((var, (&Polynomial::from(value.clone()) - &rest).scale(&(&Rational::ONE / &slope))))
    })
}
