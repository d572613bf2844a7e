//! Inequalities between potentials whose coefficients are unknown, as one linear program.

use std::collections::BTreeSet;

use super::cells::cells;
use super::lp::{Column, Problem, Row, Solution};
use super::points::point_and_ray;
use super::products::{equate_with_sum, split_unknown, state_degree};
use crate::algebra::{Guard, Monomial, Piecewise, Polynomial, Rational, Region, Symbol, Var};
use crate::certificate::Derivation;

/// Why an inequality is there, which decides what slack in it means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The rule for one more round of the cycle being solved.
    Round,
    Rule,
    /// Slack here loses nothing.
    Sign,
}

/// One inequality on one region.
struct Slack {
    purpose: Purpose,
    n_equations: usize,
    columns: Vec<Column>,
}

#[derive(Default)]
pub struct System {
    problem: Problem,
    slacks: Vec<Slack>,
    objectives: Vec<Row>,
    afterthoughts: Vec<Row>,
    is_false: bool,
}

pub struct Coefficients {
    solution: Solution,
    /// Every rule holds with equality.
    pub is_exact: bool,
    /// Some broad class of rounds loses nothing, so a higher degree is unlikely to help.
    pub has_tight_round: bool,
    pub all_rounds_are_tight: bool,
}

impl System {
    pub fn unknown(&mut self) -> Polynomial {
        Symbol::Unknown(self.problem.free_column().0).into()
    }

    /// Σ \[guard\]·unknown·monomial.
    pub fn template(&mut self, basis: &[(Guard, Vec<Monomial>)]) -> Piecewise {
        let mut with_unknown = |monomial: &Monomial| {
            let unknown = Monomial::of([Symbol::Unknown(self.problem.free_column().0)]);
            (monomial.times(&unknown), Rational::ONE)
        };
        let term = |(guard, monomials): &(Guard, Vec<Monomial>)| {
            (guard.clone(), Polynomial::from_terms(monomials.iter().map(&mut with_unknown)))
        };
        Piecewise::from_terms(basis.iter().map(term))
    }

    /// That `goal ≥ 0` under each of the facts.
    pub fn require(&mut self, facts: &[Guard], goal: &Piecewise, purpose: Purpose) {
        for (region, value) in facts.iter().flat_map(|facts| cells(facts, goal)) {
            let mut columns = Vec::new();
            if !value.is_zero() {
                let known = region.facts_about(&value.clone().into()).unwrap_or_default();
                let atoms: Vec<_> = known.connected_to(value.variables()).atoms().collect();
                self.is_false |= value.as_constant().is_some_and(|number| number.is_negative());
                let summands =
                    equate_with_sum(&mut self.problem, &value, &atoms, state_degree(&value).max(1));
                columns.extend(
                    summands
                        .iter()
                        .map(|summand| summand.column)
                        .filter(|column| !column.is_free()),
                );
            }
            self.slacks.push(Slack { purpose, n_equations: region.solved().len(), columns });
        }
    }

    /// Adds the objective of making `value` small, its fastest-growing part first.
    pub fn minimise(&mut self, facts: &[Guard], value: &Piecewise) {
        self.objectives.extend(objectives(facts, value));
    }

    /// The same, but after all the other objectives.
    pub fn minimise_last(&mut self, facts: &[Guard], value: &Piecewise) {
        self.afterthoughts.extend(objectives(facts, value));
    }

    pub fn solve(mut self) -> Option<Coefficients> {
        if self.is_false {
            return None;
        }
        self.objectives.extend(self.afterthoughts);
        let solution = self.problem.solve(self.objectives)?;
        let is_tight =
            |slack: &Slack| slack.columns.iter().all(|column| solution.value(*column).is_zero());
        let rounds = || self.slacks.iter().filter(|slack| slack.purpose == Purpose::Round);
        let fewest_equations = rounds().map(|slack| slack.n_equations).min();
        Some(Coefficients {
            is_exact: self
                .slacks
                .iter()
                .filter(|slack| slack.purpose != Purpose::Sign)
                .all(is_tight),
            has_tight_round: rounds()
                .any(|slack| Some(slack.n_equations) == fewest_equations && is_tight(slack)),
            all_rounds_are_tight: rounds().all(is_tight),
            solution,
        })
    }
}

impl Coefficients {
    pub fn fill(&self, value: &Piecewise) -> Piecewise {
        value.map(|polynomial| {
            Polynomial::from_terms(polynomial.terms().iter().map(
                |(monomial, a)| match split_unknown(monomial) {
                    (state, Column::CONSTANT) => (state, a.clone()),
                    (state, column) => (state, a * &self.solution.value(column)),
                },
            ))
        })
    }

    pub fn fill_all(&self, mut derivation: Derivation) -> Derivation {
        let Derivation { cuts, frames, bridges, .. } = &mut derivation;
        cuts.values_mut()
            .chain(frames.values_mut())
            .chain(bridges.values_mut())
            .for_each(|value| *value = self.fill(value));
        derivation
    }
}

pub fn has_unknowns(value: &Piecewise) -> bool {
    let is_unknown = |(monomial, _): &(Monomial, Rational)| {
        matches!(monomial.symbols().last(), Some(Symbol::Unknown(_)))
    };
    value.terms().iter().any(|(_, polynomial)| polynomial.terms().iter().any(is_unknown))
}

fn objectives(facts: &[Guard], value: &Piecewise) -> Vec<Row> {
    let profiles = profiles(facts, value);
    let as_row = |coefficient: Polynomial| {
        Row::of(
            coefficient.terms().iter().map(|(monomial, a)| (split_unknown(monomial).1, a.clone())),
        )
    };
    total(profiles.iter()).into_iter().rev().map(as_row).collect()
}

/// A value along a ray into one of its cells, by powers of the distance.
pub struct Profile {
    pub by_power: Vec<Polynomial>,
    /// The cell goes on for ever.
    pub is_endless: bool,
}

pub fn profiles(facts: &[Guard], value: &Piecewise) -> Vec<Profile> {
    let cells = facts.iter().flat_map(|facts| cells(facts, value));
    cells.map(|(region, polynomial)| profile(&region, &polynomial)).collect()
}

/// The sum of some profiles, by powers.
pub fn total<'a>(profiles: impl Iterator<Item = &'a Profile> + Clone) -> Vec<Polynomial> {
    let n_powers = profiles.clone().map(|profile| profile.by_power.len()).max().unwrap_or(0);
    (0..n_powers)
        .map(|power| profiles.clone().filter_map(|p| p.by_power.get(power).cloned()).sum())
        .collect()
}

fn profile(region: &Region, value: &Polynomial) -> Profile {
    let mut variables: BTreeSet<Var> = value.variables();
    region.facts().add_variables_to(&mut variables);
    let mut divisors = BTreeSet::new();
    value.each_symbol(&mut |symbol| {
        if let Symbol::Reciprocal(divisor) = symbol {
            divisor.add_variables_to(&mut divisors);
        }
    });
    let (point, ray) = point_and_ray(region.facts(), &variables, &divisors);
    let distance = Var::SPARE;
    fn along(
        value: &Polynomial,
        at: &dyn Fn(Var) -> Polynomial,
        start: &dyn Fn(Var) -> Rational,
    ) -> Polynomial {
        value.replace(&|symbol| match symbol {
            Symbol::Variable(var) => Some(at(*var)),
            Symbol::Floor(argument) => Some(along(argument, at, start)),
            Symbol::Reciprocal(_) => Some(Polynomial::from(symbol.clone()).evaluate(start).into()),
            Symbol::Unknown(_) => None,
        })
    }
    let at = |var| &Polynomial::from(distance).scale(&ray[&var]) + &point[&var].clone().into();
    let by_power =
        along(value, &at, &|var| point[&var].clone()).powers_of(distance).unwrap_or_default();
    Profile { by_power, is_endless: ray.values().any(|step| !step.is_zero()) }
}
