//! Inequalities between potentials whose coefficients are unknown, as one linear program.

use super::logic::cells::cells;
use super::logic::curves::{has_curve, many_curved_guards};
use super::logic::products::{Reach, equate_with_sum, split_unknown, state_degree};
use super::logic::region::Region;
use super::lp::{Column, Problem, Row, Solution};
use super::profile::{profiles, total};
use super::shape::Shape;
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Piecewise, Polynomial, Rational, Symbol};
use crate::certificate::Derivation;
use crate::check::Obligation;

/// The monomials under each guard.
pub type Basis = Vec<(Guard, Vec<Monomial>)>;

/// Why an inequality is there, which decides what slack in it means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The rule for one more round of the cycle being solved.
    Round,
    Rule,
    /// Slack here loses nothing.
    SideCondition,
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
    /// Minimised after all the objectives.
    tie_breakers: Vec<Row>,
    is_false: bool,
    has_far_squares: bool,
    /// Where it only lists the rules, for a solver of equations.
    listed: Option<Vec<Obligation>>,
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
    /// One that lists the rules, and leaves out side conditions and objectives.
    pub fn listing() -> System {
        System { listed: Some(Vec::new()), ..System::default() }
    }

    pub fn for_shape(shape: Shape) -> System {
        System { has_far_squares: shape.has_far_squares, ..System::default() }
    }

    pub fn n_unknowns(&self) -> u32 {
        self.problem.n_free()
    }

    pub fn into_rules(self) -> Vec<Obligation> {
        self.listed.unwrap_or_default()
    }

    pub fn unknown(&mut self) -> Symbol {
        Symbol::Unknown(self.problem.free_column().0)
    }

    /// Σ \[guard\]·unknown·monomial.
    pub fn template(&mut self, basis: &[(Guard, Vec<Monomial>)]) -> Piecewise {
        let mut with_unknown =
            |monomial: &Monomial| (monomial.times(&Monomial::of([self.unknown()])), Rational::ONE);
        let term = |(guard, monomials): &(Guard, Vec<Monomial>)| {
            (guard.clone(), Polynomial::from_terms(monomials.iter().map(&mut with_unknown)))
        };
        Piecewise::from_terms(basis.iter().map(term))
    }

    /// Makes one of the checker's obligations hold.
    pub fn impose(&mut self, obligation: &Obligation, purpose: Purpose) -> Budgeted<()> {
        self.require(&obligation.facts, &obligation.goal, purpose)
    }

    /// That `goal ≥ 0` under each of the facts.
    pub fn require(&mut self, facts: &[Guard], goal: &Piecewise, purpose: Purpose) -> Budgeted<()> {
        if let Some(listed) = &mut self.listed {
            listed
                .extend((purpose != Purpose::SideCondition).then(|| Obligation::lone(facts, goal)));
            return Ok(());
        }
        for facts in facts {
            for part in self.parts(facts, goal) {
                for (region, value) in cells(facts, &part)? {
                    let columns = self.require_on(&region, &value)?;
                    self.slacks.push(Slack {
                        purpose,
                        n_equations: region.solved().len(),
                        columns,
                    });
                }
            }
        }
        Ok(())
    }

    /// With far squares, each overshoot of a curve is paid for on its own.
    fn parts(&self, facts: &Guard, goal: &Piecewise) -> Vec<Piecewise> {
        let given = self.has_far_squares.then(|| goal.given(facts));
        let Some(goal) = given.filter(|it| many_curved_guards(it).is_some()) else {
            return vec![goal.clone()];
        };
        let (curved, others): (Vec<_>, Vec<_>) =
            goal.terms().iter().cloned().partition(|(guard, _)| has_curve(guard));
        let alone = curved.into_iter().map(|term| Piecewise::from_terms([term]));
        alone.chain([Piecewise::from_terms(others)]).collect()
    }

    /// That each coefficient of `value`, as a polynomial in the state, is 0.
    pub fn require_zero(&mut self, value: &Polynomial) {
        for coefficient in value.grouped_by(|it| !matches!(it, Symbol::Unknown(_))).values() {
            self.problem.equate_to_zero(as_row(coefficient));
        }
    }

    /// Gives the columns that hold the slack.
    fn require_on(&mut self, region: &Region, value: &Polynomial) -> Budgeted<Vec<Column>> {
        if value.is_zero() {
            return Ok(Vec::new());
        }
        self.is_false |= value.as_constant().is_some_and(|number| number.is_negative());
        let (value, known) = &region.prepared(value)?;
        let known = known.clone().unwrap_or_default();
        let numbers = known.filter(|form, _| !form.mentions(&|_| true));
        let atoms: Vec<Atom> =
            known.connected_to(value.variables()).atoms().chain(numbers.atoms()).collect();
        let mut reach = Reach::near(state_degree(value).max(1));
        if self.has_far_squares {
            let degrees = atoms.iter().map(|atom| atom.value.degree());
            reach = Reach { degree: degrees.fold(reach.degree, usize::max), has_far_squares: true };
        }
        let summands = equate_with_sum(&mut self.problem, value, &atoms, reach)?;
        let columns = summands.iter().map(|summand| summand.column);
        Ok(columns.filter(|column| !column.is_free()).collect())
    }

    /// Adds the objective of making `value` small, its fastest-growing part first.
    pub fn minimise(&mut self, facts: &[Guard], value: &Piecewise) -> Budgeted<()> {
        self.objectives.extend(objectives(facts, value)?);
        Ok(())
    }

    /// The same, but after all the other objectives.
    pub fn break_ties_by(&mut self, facts: &[Guard], value: &Piecewise) -> Budgeted<()> {
        if self.listed.is_none() {
            self.tie_breakers.extend(objectives(facts, value)?);
        }
        Ok(())
    }

    pub fn solve(mut self) -> Budgeted<Option<Coefficients>> {
        if self.is_false {
            return Ok(None);
        }
        self.objectives.extend(self.tie_breakers);
        let Some(solution) = self.problem.solve(self.objectives)? else { return Ok(None) };
        let is_tight =
            |slack: &Slack| slack.columns.iter().all(|column| solution.value(*column).is_zero());
        let mut rules = self.slacks.iter().filter(|slack| slack.purpose != Purpose::SideCondition);
        let rounds = || self.slacks.iter().filter(|slack| slack.purpose == Purpose::Round);
        let fewest_equations = rounds().map(|slack| slack.n_equations).min();
        let mut broadest = rounds().filter(|slack| Some(slack.n_equations) == fewest_equations);
        Ok(Some(Coefficients {
            is_exact: rules.all(is_tight),
            has_tight_round: broadest.any(is_tight),
            all_rounds_are_tight: rounds().all(is_tight),
            solution,
        }))
    }
}

impl Coefficients {
    pub fn fill(&self, value: &Piecewise) -> Piecewise {
        let fill_term = |(monomial, a): &(Monomial, Rational)| match split_unknown(monomial) {
            (state, Column::CONSTANT) => (state, a.clone()),
            (state, column) => (state, a * &self.solution.value(column)),
        };
        value.map(|polynomial| Polynomial::from_terms(polynomial.terms().iter().map(fill_term)))
    }

    pub fn fill_all(&self, derivation: &mut Derivation) {
        let Derivation { cuts, frames, bridges, .. } = derivation;
        for value in cuts.values_mut().chain(frames.values_mut()).chain(bridges.values_mut()) {
            *value = self.fill(value);
        }
    }
}

pub fn has_unknowns(value: &Piecewise) -> bool {
    let is_unknown = |(monomial, _): &(Monomial, Rational)| {
        matches!(monomial.symbols().last(), Some(Symbol::Unknown(_)))
    };
    value.terms().iter().any(|(_, polynomial)| polynomial.terms().iter().any(is_unknown))
}

fn objectives(facts: &[Guard], value: &Piecewise) -> Budgeted<Vec<Row>> {
    Ok(total(profiles(facts, value)?.iter()).values().rev().map(as_row).collect())
}

/// For a value that mentions only unknowns.
fn as_row(value: &Polynomial) -> Row {
    Row::of(value.terms().iter().map(|(monomial, a)| (split_unknown(monomial).1, a.clone())))
}
