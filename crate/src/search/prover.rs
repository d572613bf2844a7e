//! Finds the proofs that the checker asks for.

use std::collections::{BTreeMap, BTreeSet};

use super::cells::next_split;
use super::lp::{Column, Problem, Row};
use super::products::{Summand, equate_with_sum};
use super::{points, polyhedra};
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational, Var, work};
use crate::certificate::{Product, Proof, Step};
use crate::check::{Case, Witness};

/// What one proof may cost, beside a share for each summand.
const BUDGET: u64 = 2_000_000;
const BUDGET_PER_TERM: u64 = 2_000;
/// How often the least value of an integer may be set apart as a case of its own.
const MOST_BOUNDARY_SPLITS: usize = 2;

#[derive(Default)]
pub struct Prover {
    known: BTreeMap<(Guard, Piecewise), Option<Proof>>,
    /// The proofs handed out since they were last taken.
    given: Vec<Proof>,
}

impl Prover {
    pub fn take_proofs(&mut self) -> Vec<Proof> {
        std::mem::take(&mut self.given)
    }

    /// Whether `goal ≥ 0` under each of the facts.
    pub fn shows(&mut self, facts: &[Guard], goal: &Piecewise) -> bool {
        facts
            .iter()
            .all(|facts| Case::new(facts, goal).is_none_or(|case| self.find(&case).is_some()))
    }

    fn find(&mut self, case: &Case) -> Option<Proof> {
        let key = (case.region.facts().clone(), case.goal.clone());
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let budget = BUDGET + BUDGET_PER_TERM * case.goal.terms().len() as u64;
        let proof = work::within(budget, || prove(case, MOST_BOUNDARY_SPLITS)).flatten();
        if !work::exhausted() {
            self.known.insert(key, proof.clone());
        }
        proof
    }
}

impl Witness for Prover {
    fn proof(&mut self, case: &Case) -> Option<Proof> {
        let proof = self.find(case)?;
        self.given.push(proof.clone());
        Some(proof)
    }
}

/// Whether a short argument shows that no state satisfies the guard.
pub fn is_impossible(guard: &Guard) -> bool {
    const BUDGET: u64 = 20_000;
    let degree = guard.ranges().iter().map(|(form, _)| form.degree()).max().unwrap_or(0);
    let is_absurd = || absurdity(&guard.atoms().collect::<Vec<_>>(), degree).is_some();
    polyhedra::is_empty(guard) || degree > 1 && work::within(BUDGET, is_absurd) == Some(true)
}

fn prove(case: &Case, n_boundary_splits: usize) -> Option<Proof> {
    let by = |step: Step, n_boundary_splits| {
        let subcases = case.subcases(&step);
        let mut proof = vec![step];
        for subcase in subcases.iter().rev() {
            proof.extend(prove(subcase, n_boundary_splits)?);
        }
        Some(proof)
    };
    if !work::spend(200) {
        return None;
    }
    let (terms, facts) = (case.goal.terms(), case.facts());
    let known = Guard::of(facts.iter().cloned());
    if known.as_ref().is_none_or(polyhedra::is_empty) {
        return absurdity(&facts, 1);
    }
    let is_negative_number =
        |(_, value): &(Guard, Polynomial)| value.as_constant().is_some_and(|c| c.is_negative());
    if terms.iter().all(is_negative_number) && case.goal.as_polynomial().is_none() {
        return by(Step::EachTerm, n_boundary_splits);
    }
    if let Some(proof) = unrelated_summands(&case.goal).and_then(|part| by(Step::Apart(part), 0)) {
        return Some(proof);
    }
    let degree = facts.iter().map(|fact| fact.value.degree()).max().unwrap_or(0);
    if degree > 1 && known.as_ref().is_some_and(is_impossible) {
        return absurdity(&facts, degree);
    }
    if let Some(atom) = next_split(&case.region, &case.goal) {
        return by(Step::Split(atom), n_boundary_splits);
    }

    let goal = case.goal.as_polynomial()?;
    let degree = degree.max(goal.degree());
    let attempt = |degree| match goal.degree() {
        0 => absurdity(&facts, degree),
        _ => sum(&goal, &facts, degree),
    };
    let is_linear = |value: &Polynomial| {
        value.terms().iter().all(|(m, _)| m.degree() == 0 || m.as_variable().is_some())
    };
    let is_linear = facts.iter().map(|fact| &fact.value).chain([&goal]).all(is_linear);
    if let Some(proof) = attempt(goal.degree().max(1)) {
        return Some(proof);
    }
    let has_integers = facts.iter().any(|fact| fact.value.mentions(&Var::is_integer));
    if is_linear && !has_integers || counterexample_in(known.as_ref()?, &goal).is_some() {
        return None;
    }
    if let Some(halves) = halving(known.as_ref()?) {
        return by(Step::Split(halves), n_boundary_splits);
    }
    let higher = (goal.degree().max(1) + 1..=degree + 1).filter(|_| !is_linear).find_map(attempt);
    higher.or_else(|| absurdity(&facts, degree)).or_else(|| {
        let is_open = |fact: &&Atom| {
            fact.value.is_integer() && !facts.contains(&Atom::non_negative(-&fact.value))
        };
        let variables = goal.variables();
        let mut boundaries = facts
            .iter()
            .filter(is_open)
            .filter(|fact| is_linear || fact.value.variables().is_subset(&variables));
        let n_left = n_boundary_splits.checked_sub(1)?;
        boundaries.find_map(|fact| by(Step::Split(Atom::positive(fact.value.clone())), n_left))
    })
}

/// An atom that halves the values of an integer that has few.
fn halving(facts: &Guard) -> Option<Atom> {
    const MOST_VALUES: i64 = 130;
    facts.ranges().iter().filter(|(form, _)| form.is_integer() && form.degree() == 1).find_map(
        |(form, range)| {
            let (low, high) = (&range.low.as_ref()?.at, -&range.negated_high.as_ref()?.at);
            let middle = (&(low + &high) * &Rational::new(1, 2)).floor();
            (*low < high && &high - low <= MOST_VALUES.into())
                .then(|| Atom::positive(form - &middle.into()))
        },
    )
}

/// About half of the summands, if there are several groups whose guards share no variable.
/// Splitting on all their guards at once would take exponentially many cases.
fn unrelated_summands(goal: &Piecewise) -> Option<Vec<usize>> {
    let groups = super::simplify::guard_groups(goal);
    (groups.len() > 2).then(|| groups[..groups.len() / 2].concat())
}

fn sum(goal: &Polynomial, facts: &[Atom], degree: usize) -> Option<Proof> {
    let mut problem = Problem::default();
    let summands = equate_with_sum(&mut problem, goal, facts, degree);
    Some(vec![Step::Sum(weighted(problem, summands)?)])
}

fn absurdity(facts: &[Atom], degree: usize) -> Option<Proof> {
    let mut problem = Problem::default();
    let summands = equate_with_sum(&mut problem, &Polynomial::zero(), facts, degree);
    let is_positive = |Summand { product, column }: &&Summand| {
        !column.is_free()
            && product.factor.is_none()
            && product.facts.iter().all(|i| facts[*i].strict)
    };
    let positive =
        summands.iter().filter(is_positive).map(|summand| (summand.column, Rational::ONE));
    problem.equate_to_zero(Row::of(positive.chain([(Column::CONSTANT, (-1).into())])));
    Some(vec![Step::Absurd(weighted(problem, summands)?)])
}

fn weighted(problem: Problem, summands: Vec<Summand>) -> Option<Vec<Product>> {
    let solution = problem.solve(Vec::new())?;
    let used = summands.into_iter().filter(|summand| !solution.value(summand.column).is_zero());
    let scaled = |Summand { product, column }| Product {
        weight: product.weight.scale(&solution.value(column)),
        ..product
    };
    Some(used.map(scaled).collect())
}

/// A quick look for a state in which the goal is negative, which spares a hopeless search.
fn counterexample_in(facts: &Guard, goal: &Polynomial) -> Option<points::State> {
    const BUDGET: u64 = 20_000;
    let mut variables: BTreeSet<Var> = goal.variables();
    facts.add_variables_to(&mut variables);
    let violation = facts.and_atoms([Atom::positive(-goal)])?;
    let variables: Vec<Var> = variables.into_iter().collect();
    work::within(BUDGET, || {
        points::find_state(&violation, &variables, &|_| Rational::ONE, &|_| true)
    })?
}
