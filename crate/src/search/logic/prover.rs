//! Finds the proofs that the checker asks for.

use super::axioms::{self, Instance};
use super::cells::next_split;
use super::curves::many_curved_guards;
use super::guards::{guard_groups, halving, is_linear};
use super::products::Reach;
use super::region::solve_an_equation;
use super::relations::{self, Identity, Rigour, cleared, positive_divisor};
use super::sums::{absurdity, is_impossible, sum};
use super::{points, polyhedra};
use crate::algebra::{
    Atom, Budgeted, Guard, Monomial, Piecewise, Polynomial, Rational, Symbol, Var, work,
};
use crate::certificate::{Product, Proof, Step};
use crate::check::{Case, Obligation, Witness};
use crate::collections::{BTreeMap, BTreeSet};
use crate::search::budget::optional;
use crate::search::tuning::{
    CLOSED_PROOF_BUDGET, MANY_VALUES, MOST_BOUNDARY_SPLITS, MOST_PATIENT_BOUNDARY_SPLITS, PATIENCE,
    PROOF_BUDGET, PROOF_BUDGET_PER_TERM, QUICK_TEST_BUDGET,
};

#[derive(Default)]
pub struct Prover {
    /// For cases whose equations are solved.
    known: BTreeMap<Case, Option<Proof>>,
    is_patient: bool,
}

/// Closes a case whose facts plainly contradict each other.
const CONTRADICTION: Step = Step::Absurd(Vec::new());

impl Prover {
    /// For inequalities that are likely to hold, and whose proofs are worth a wait.
    pub fn patient() -> Prover {
        Prover { is_patient: true, ..Prover::default() }
    }

    pub(in crate::search) fn learn_from(&mut self, other: Prover) {
        self.known.extend(other.known);
    }

    /// Whether `goal ≥ 0` is shown under each of the facts, within the budget.
    pub fn shows(&mut self, facts: &[Guard], goal: &Piecewise) -> bool {
        let mut cases = facts.iter().map(|facts| Case::new(Some(facts.clone()), goal));
        cases.all(|case| case.is_plain() || matches!(self.find(case.focused()), Ok(Some(_))))
    }

    fn find(&mut self, case: Case) -> Budgeted<Option<Proof>> {
        if !self.is_patient {
            return self.find_once_solved(case);
        }
        match self.find_once_solved(case.clone())? {
            None => optional(PATIENCE * PROOF_BUDGET, || with_splits_first(case)),
            proof => Ok(proof),
        }
    }

    fn find_once_solved(&mut self, case: Case) -> Budgeted<Option<Proof>> {
        after_substitutions(case, |case| {
            if let Some(known) = self.known.get(case) {
                return Ok(known.clone());
            }
            let is_closed = axioms::has_transcendental(&case.goal);
            let usual = if is_closed { CLOSED_PROOF_BUDGET } else { PROOF_BUDGET }
                + PROOF_BUDGET_PER_TERM * case.goal.terms().len() as u64;
            let limit = if self.is_patient { PATIENCE * usual } else { usual };
            let mut proof = optional(limit, || search(case, MOST_BOUNDARY_SPLITS))?;
            if proof.is_none() && self.is_patient {
                proof = optional(limit, || search(case, MOST_PATIENT_BOUNDARY_SPLITS))?;
            }
            self.known.insert(case.clone(), proof.clone());
            Ok(proof)
        })
    }
}

impl Witness for Prover {
    fn proof(&mut self, _: &Obligation, case: &Case) -> Budgeted<Option<Proof>> {
        self.find(case.clone())
    }
}

/// Solving 2i = 3a for i hides that it is an integer, and so that i > n means i ≥ n + 1.
fn with_splits_first(case: Case) -> Budgeted<Option<Proof>> {
    let has_equation = |facts: &&Guard| solve_an_equation(facts).is_some();
    let facts = case.facts.as_ref().filter(has_equation);
    let Some(atom) = facts.and_then(|facts| next_split(facts, &case.goal)) else {
        return after_substitutions(case, |case| search(case, MOST_BOUNDARY_SPLITS));
    };
    let mut proof = vec![Step::Split(atom)];
    for half in case.after(&proof[0])?.unwrap_or_default() {
        let Some(part) = with_splits_first(half)? else { return Ok(None) };
        proof.extend(part);
    }
    Ok(Some(proof))
}

/// Solves the case's equations. Unless that makes it plain, `finish` proves what remains.
fn after_substitutions(
    mut case: Case,
    finish: impl FnOnce(&Case) -> Budgeted<Option<Proof>>,
) -> Budgeted<Option<Proof>> {
    let mut steps = Vec::new();
    let rest = loop {
        if case.is_plain() {
            break plain_proof(&case)?;
        }
        let Some((var, value)) = case.facts.as_ref().and_then(solve_an_equation) else {
            break finish(&case)?;
        };
        let step = Step::Substitute(var, value);
        let Some(solved) = case.after(&step)?.and_then(|mut opened| opened.pop()) else {
            return Ok(None);
        };
        case = solved;
        steps.push(step);
    };
    Ok(rest.map(|rest| steps.into_iter().chain(rest).collect()))
}

/// Spells out what [`Case::is_plain`] sees.
fn plain_proof(case: &Case) -> Budgeted<Option<Proof>> {
    if case.facts.is_none() {
        return Ok(Some(vec![CONTRADICTION]));
    }
    let Some(goal) = case.goal.as_polynomial() else {
        return by_step(case, each_term(&case.goal), 0);
    };
    let product = |weight: Polynomial, facts| Product { weight, facts, factor: None };
    let whole = Atom::non_negative(goal.clone());
    if goal.degree() == 1 && case.has_fact(&whole) {
        return Ok(Some(vec![Step::Sum(vec![product(Polynomial::one(), vec![whole])])]));
    }
    let has_sign = |symbol: &Symbol| Atom::non_negative(symbol.clone().into());
    let of_term = |(monomial, coefficient): &(Monomial, Rational)| {
        product(coefficient.clone().into(), monomial.symbols().iter().map(has_sign).collect())
    };
    Ok(Some(vec![Step::Sum(goal.terms().iter().map(of_term).collect())]))
}

/// The step, and a proof of each case that it opens.
fn by_step(case: &Case, step: Step, n_boundary_splits: usize) -> Budgeted<Option<Proof>> {
    let Some(opened) = case.after(&step)? else { return Ok(None) };
    let mut proof = vec![step];
    for case in opened {
        match after_substitutions(case, |case| search(case, n_boundary_splits))? {
            Some(part) => proof.extend(part),
            None => return Ok(None),
        }
    }
    Ok(Some(proof))
}

/// For a case that is not plain, and has no equation to solve.
fn search(case: &Case, n_boundary_splits: usize) -> Budgeted<Option<Proof>> {
    work::spend(200)?;
    let Some(stated) = &case.facts else { return plain_proof(case) };
    let polynomial = case.goal.as_polynomial();
    let (mut instances, mut split) = (Vec::new(), None);
    if let Some(goal) = &polynomial {
        match simplifying_step(stated, goal)? {
            // It waits until the case is known to be possible.
            Some(Step::Split(atom)) => split = Some(atom),
            Some(step) => return by_step(case, step, n_boundary_splits),
            None => instances = relations::comparisons(stated, goal)?,
        }
    }
    instances.extend(axioms::applicable(stated, &case.goal)?);
    let Some(known) = axioms::with_conclusions(stated, &instances) else {
        return after_axioms(case, instances.iter(), CONTRADICTION);
    };
    let context = Context { case, facts: known.atoms().collect(), known, instances };
    if polyhedra::is_empty(&context.known) {
        return context.by_absurdity(1);
    }
    let is_negative_number =
        |(_, value): &(Guard, Polynomial)| value.as_constant().is_some_and(|c| c.is_negative());
    if case.goal.terms().iter().all(is_negative_number) && case.goal.as_polynomial().is_none() {
        return by_step(case, each_term(&case.goal), n_boundary_splits);
    }
    if let Some(part) = unrelated_summands(&case.goal)
        && let Some(proof) = by_step(case, Step::Apart(part), 0)?
    {
        return Ok(Some(proof));
    }
    // The first is proved on its own, and then the rest.
    if let Some(curved) = many_curved_guards(&case.goal)
        && let Some(proof) = by_step(case, Step::Apart(curved[..1].to_vec()), 0)?
    {
        return Ok(Some(proof));
    }
    if context.degree() > 1 && is_impossible(&context.known) {
        return context.by_absurdity(context.degree());
    }
    match (split.or_else(|| next_split(stated, &case.goal)), polynomial) {
        (Some(atom), _) => by_step(case, Step::Split(atom), n_boundary_splits),
        (None, Some(goal)) => context.prove_polynomial(&goal, n_boundary_splits),
        (None, None) => Ok(None),
    }
}

/// A step that leaves fewer base functions in the goal, or lets a later one do so.
fn simplifying_step(facts: &Guard, goal: &Polynomial) -> Budgeted<Option<Step>> {
    if let Some(Identity { instance, open }) = relations::next_identity(facts, goal)? {
        return Ok(Some(open.map_or_else(|| instance.step(), Step::Split)));
    }
    // Clearing a divisor raises the degree, unless it is a number or nothing is left.
    let is_number = |divisor: &Polynomial| !divisor.mentions(&|_| true);
    let divisor = match goal.outermost_divisor(&|_| true) {
        Some(any) if cleared(facts, goal, Rigour::Generic, &|_| true)?.is_zero() => Some(any),
        Some(_) => goal.outermost_divisor(&is_number),
        None => None,
    };
    Ok(divisor.and_then(|divisor| match positive_divisor(facts, &divisor) {
        Some(factor) => Some(Step::Multiply(factor)),
        None => {
            let mut signs = axioms::signs(&divisor).into_iter();
            signs.find(|sign| facts.and_atoms([sign.clone()]).is_some()).map(Step::Split)
        }
    }))
}

/// Brings in each axiom, with a proof of its conditions, before the last step.
fn after_axioms<'a>(
    case: &Case,
    instances: impl Iterator<Item = &'a Instance>,
    last: Step,
) -> Budgeted<Option<Proof>> {
    let mut proof = Vec::new();
    for instance in instances {
        proof.push(instance.step());
        for condition in &instance.axiom.conditions {
            let failing = case.condition(condition);
            // Without the function itself, whose axioms would ask for this proof again.
            let is_own = |it: &Symbol| it.function() == Some(instance.function);
            let plain = |form: &Polynomial| {
                !has_symbol(form, &is_own) || has_symbol(&condition.value, &is_own)
            };
            let facts = failing.facts.map(|facts| facts.filter(|form, _| plain(form)));
            let failing = Case { facts, goal: failing.goal };
            let Some(part) = after_substitutions(failing, |case| search(case, 0))? else {
                return Ok(None);
            };
            proof.extend(part);
        }
    }
    Ok(Some(proof.into_iter().chain([last]).collect()))
}

fn has_symbol(value: &Polynomial, test: &dyn Fn(&Symbol) -> bool) -> bool {
    let mut has_one = false;
    value.each_symbol(&mut |symbol| has_one |= test(symbol));
    has_one
}

/// A case, with all that the axioms add to its facts.
struct Context<'a> {
    case: &'a Case,
    instances: Vec<Instance>,
    known: Guard,
    /// The atoms of `known`.
    facts: Vec<Atom>,
}

impl Context<'_> {
    fn degree(&self) -> usize {
        self.facts.iter().map(|fact| fact.value.degree()).max().unwrap_or(0)
    }

    fn prove_polynomial(
        &self,
        goal: &Polynomial,
        n_boundary_splits: usize,
    ) -> Budgeted<Option<Proof>> {
        let lowest = goal.degree().max(1);
        if let Some(proof) = self.by_sum(goal, lowest)? {
            return Ok(Some(proof));
        }
        // Over the reals, Farkas's lemma is complete for linear inequalities.
        let all_linear = is_linear(goal) && self.facts.iter().all(|fact| is_linear(&fact.value));
        let has_grids = self.known.mentions(&|var| var.denominator().is_some());
        if all_linear && !has_grids || has_counterexample(&self.known, goal)? {
            return Ok(None);
        }
        if let Some(half) = halving(&self.known, MANY_VALUES) {
            return by_step(self.case, Step::Split(half), n_boundary_splits);
        }
        let divisor = goal.outermost_divisor(&|_| true);
        if let Some(factor) = divisor.and_then(|divisor| positive_divisor(&self.known, &divisor))
            && let Some(proof) = by_step(self.case, Step::Multiply(factor), 0)?
        {
            return Ok(Some(proof));
        }
        let degree = self.degree().max(goal.degree());
        for higher in (lowest + 1..=degree + 1).filter(|_| !all_linear) {
            if let Some(proof) = self.by_sum(goal, higher)? {
                return Ok(Some(proof));
            }
        }
        if let Some(proof) = self.by_absurdity(degree)? {
            return Ok(Some(proof));
        }
        if let Some(proof) = self.by_far_squares(goal, degree)? {
            return Ok(Some(proof));
        }
        let Some(n_left) = n_boundary_splits.checked_sub(1) else { return Ok(None) };
        let variables = goal.variables();
        for fact in self.facts.iter().filter(|fact| fact.value.spacing().is_some()) {
            let is_equation = self.facts.contains(&Atom::non_negative(-&fact.value));
            let is_relevant = all_linear || fact.value.variables().is_subset(&variables);
            let off_boundary = Step::Split(Atom::positive(fact.value.clone()));
            if !is_equation
                && is_relevant
                && let Some(proof) = by_step(self.case, off_boundary, n_left)?
            {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    /// A goal that is a number is negative here, so it holds only if there is no such state.
    fn by_sum(&self, goal: &Polynomial, degree: usize) -> Budgeted<Option<Proof>> {
        if goal.degree() == 0 {
            return self.by_absurdity(degree);
        }
        sum(goal, &self.facts, Reach::near(degree))?.map_or(Ok(None), |last| self.ending_with(last))
    }

    fn by_far_squares(&self, goal: &Polynomial, degree: usize) -> Budgeted<Option<Proof>> {
        if degree < 2 || goal.degree() == 0 || !self.instances.is_empty() {
            return Ok(None);
        }
        Ok(sum(goal, &self.facts, Reach { degree, has_far_squares: true })?.map(|last| vec![last]))
    }

    fn by_absurdity(&self, degree: usize) -> Budgeted<Option<Proof>> {
        absurdity(&self.facts, Reach::near(degree))?.map_or(Ok(None), |last| self.ending_with(last))
    }

    /// First brings in each axiom that speaks of a form which the last step cites.
    fn ending_with(&self, last: Step) -> Budgeted<Option<Proof>> {
        let products = match &last {
            Step::Sum(products) | Step::Absurd(products) if !self.instances.is_empty() => products,
            _ => return Ok(Some(vec![last])),
        };
        let form_of = |atom: &Atom| atom.value.filter(|term, _| term.degree() > 0).primitive().1;
        let cited: BTreeSet<Polynomial> =
            products.iter().flat_map(|product| &product.facts).map(form_of).collect();
        let is_cited = |instance: &&Instance| {
            instance.axiom.conclusions.iter().any(|atom| cited.contains(&form_of(atom)))
        };
        after_axioms(self.case, self.instances.iter().filter(is_cited), last)
    }
}

fn each_term(goal: &Piecewise) -> Step {
    Step::EachTerm(goal.terms().iter().map(|(guard, _)| guard.clone()).collect())
}

/// The guards of about half the summands, if there are several groups whose guards share no
/// variable. Splitting on all their guards at once would take exponentially many cases.
fn unrelated_summands(goal: &Piecewise) -> Option<Vec<Guard>> {
    let groups = guard_groups(goal);
    let half = groups[..groups.len() / 2].iter().flatten();
    (groups.len() > 2).then(|| half.map(|position| goal.terms()[*position].0.clone()).collect())
}

/// A quick look for a state in which the goal is negative, which spares a hopeless search.
fn has_counterexample(facts: &Guard, goal: &Polynomial) -> Budgeted<bool> {
    let Some(violation) = facts.and_atoms([Atom::positive(-goal)]) else { return Ok(false) };
    let mut variables = goal.variables();
    facts.add_variables_to(&mut variables);
    let variables: Vec<Var> = variables.into_iter().collect();
    let look = || Ok(points::find_state(&violation, &variables, &|_| Rational::ONE, &|_| true));
    Ok(optional(QUICK_TEST_BUDGET, look)?.is_some())
}
