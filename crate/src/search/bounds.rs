//! The ways to prove a bound on a moment.

use super::Search;
use super::failure::Failure;
use super::propagation::{
    Aim, Chance, Degrees, Division, Forms, Found, Hint, Part, Propagator, Signs, Task,
};
use super::solvers::CYCLE_SOLVERS;
use super::stopping::Target;
use super::tuning::{
    CHANCE_SHARE, CHECK_SHARE, GUIDED_BOUND_SHARE, HIGHEST_DEGREE_TO_RETRY, LOWER_MOMENT_SHARE,
    UPPER_MEAN_SHARE,
};
use crate::algebra::Piecewise;
use crate::certificate::{Derivation, Quantity, Question, Scope, Statistic};
use crate::check::theorems::{Theorem, sign_of_cost};
use crate::check::{Derived, Obligations, Requirement, TimeFact};
use crate::flow::{Action, NodeId};
use crate::program::Side;

/// One way to prove a bound, given how those before it failed. It gives none if it has nothing
/// to try, or nothing to add to their failures.
type Strategy = fn(&mut Search, Target, &[Failure]) -> Option<Result<(), Failure>>;

/// In order, until one succeeds or the budget runs out. The sign of the cost is the last resort.
const STRATEGIES: &[Strategy] = &[
    from_other_side,
    as_guided,
    one_signed,
    with_termination,
    of_lower_degree,
    without_termination,
    on_every_run,
];

/// An exact derivation serves both sides, unless an adversary chooses.
fn from_other_side(
    search: &mut Search,
    target: Target,
    _: &[Failure],
) -> Option<Result<(), Failure>> {
    let Target { question, side } = target;
    let found = search.found.get(&(question, side.opposite())).filter(|it| it.is_exact())?.clone();
    let other = search.checker.derived(question, side.opposite())?;
    let mut derived = Derived { side, ..Derived::clone(other) };
    let theorem = search.choose_theorem(question, &mut derived, Theorem::general())?;
    search.admit_moment(target, &derived.derivation, &derived.at(NodeId::START), theorem).ok()?;
    search.found.insert((question, side), found);
    Some(Ok(()))
}

/// A failure here says nothing of the program, so none is reported.
fn as_guided(search: &mut Search, target: Target, _: &[Failure]) -> Option<Result<(), Failure>> {
    let key = (target.question, target.side);
    let guide = search.guide.as_mut().filter(|_| target.question.quantity == Quantity::Cost)?;
    let (suggested, is_exact) = guide.potentials(search.checker.graph(), key)?;
    let keeps_sign = search.checker.keeps_sign(target.question, target.side);
    if !keeps_sign {
        search.prove_termination().ok()?;
    }
    search.suggested = suggested;
    let outcome = match keeps_sign {
        true => search.prove_one_signed(target),
        false => search.prove_any_signed(target, Approach::USUAL),
    };
    search.suggested.clear();
    outcome.ok()?;
    search.found.get_mut(&key)?.loose.extend((!is_exact).then_some(Part::Node(NodeId::START)));
    Some(Ok(()))
}

/// Potentials that have the sign of the charges need no proof of termination.
fn one_signed(search: &mut Search, target: Target, _: &[Failure]) -> Option<Result<(), Failure>> {
    let keeps_sign = search.checker.keeps_sign(target.question, target.side);
    keeps_sign.then(|| search.prove_one_signed(target))
}

fn with_termination(
    search: &mut Search,
    target: Target,
    _: &[Failure],
) -> Option<Result<(), Failure>> {
    Some(search.prove_termination().and_then(|()| search.prove_any_signed(target, Approach::USUAL)))
}

/// A potential of lower degree grows more slowly, and so asks less of T.
fn of_lower_degree(
    search: &mut Search,
    target: Target,
    failures: &[Failure],
) -> Option<Result<(), Failure>> {
    let Failure::NoTheorem(derived) = failures.last()? else { return None };
    let summands = derived.derivation.cuts.values().flat_map(Piecewise::terms);
    let degree = summands.map(|(_, polynomial)| polynomial.degree()).max()?;
    let mut limits = (1..degree.min(HIGHEST_DEGREE_TO_RETRY + 1)).rev();
    let up_to = |limit| Approach { degree_limit: Some(limit), ..Approach::USUAL };
    limits.any(|limit| search.prove_any_signed(target, up_to(limit)).is_ok()).then_some(Ok(()))
}

/// Some theorems need no finite E\[T\]. A bound on the side of the charges gains nothing by them.
fn without_termination(
    search: &mut Search,
    target: Target,
    _: &[Failure],
) -> Option<Result<(), Failure>> {
    let may_gain = !search.checker.knows(TimeFact::Moments(1))
        && !search.is_time_too_hard()
        && !search.checker.keeps_sign(target.question, target.side);
    may_gain.then(|| search.prove_any_signed(target, Approach::USUAL))
}

/// A potential that holds whichever way chance falls makes no jumps.
fn on_every_run(search: &mut Search, target: Target, _: &[Failure]) -> Option<Result<(), Failure>> {
    if target.question.order() > 1 || search.checker.keeps_sign(target.question, target.side) {
        return None;
    }
    // A polynomial that holds on average is likelier to be tight, and is tried first.
    if search.forms == Forms::Closed && search.has_used_closed_form {
        return None;
    }
    search.seek(TimeFact::AlmostSurelyFinite);
    let ends = search.checker.knows(TimeFact::AlmostSurelyFinite);
    ends.then(|| search.prove_any_signed(target, Approach::ON_EVERY_RUN))
}

/// How a derivation is sought.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    signs: Signs,
    chance: Chance,
    degree_limit: Option<usize>,
}

impl Approach {
    const USUAL: Approach = Approach::with(Signs::Nowhere);
    pub const ON_EVERY_RUN: Approach = Approach { chance: Chance::WorstCase, ..Approach::USUAL };

    pub const fn with(signs: Signs) -> Approach {
        Approach { signs, chance: Chance::InExpectation, degree_limit: None }
    }
}

impl Search {
    /// Proves the tightest bound that it can on one side of a moment of the cost, or of its variance.
    pub fn prove(&mut self, question: Question, side: Side) -> Result<(), Failure> {
        let share = match (question.statistic, side) {
            (Statistic::Variance, _) => return self.prove_variance(side),
            _ if question == Question::END => CHANCE_SHARE,
            (Statistic::Moment(1), Side::Upper) => UPPER_MEAN_SHARE,
            (Statistic::Moment(1), Side::Lower) | (_, Side::Upper) => GUIDED_BOUND_SHARE,
            (_, Side::Lower) => LOWER_MOMENT_SHARE,
        };
        let target = Target { question, side };
        let attempt = |search: &mut Search| search.within(share, |it| it.try_strategies(target));
        let outcome = match question.order() {
            1 => self.with_either_forms(attempt, Result::is_ok),
            _ => self.with_forms_of_mean(target, attempt),
        };
        if self.checker.bound(question, side).is_none() {
            if outcome.as_ref().is_err_and(Failure::is_for_lack_of_budget) {
                self.cut_short.insert((question, side));
            }
            return self.prove_by_sign(target).or(outcome);
        }
        if question == Question::MEAN {
            _ = self.within(CHECK_SHARE, |search| search.clamp(side));
        }
        Ok(())
    }

    /// For a search that stands in for another, and is asked only for what that one needs.
    pub(super) fn prove_with_lower_moments(&mut self, question: Question, side: Side) {
        let lower =
            (1..question.order()).flat_map(|k| Side::BOTH.map(|it| (question.moment(k), it)));
        for (question, side) in lower.chain([(question, side)]) {
            if self.checker.bound(question, side).is_none() {
                _ = self.prove(question, side);
            }
        }
    }

    /// The lower bound 0, which is all that an infinite mean needs.
    pub fn prove_non_negative(&mut self, question: Question) -> Result<(), Failure> {
        self.prove_by_sign(Target { question, side: Side::Lower })
    }

    /// The first failure is the one to report, as later strategies only make do.
    fn try_strategies(&mut self, target: Target) -> Result<(), Failure> {
        let mut failures = Vec::new();
        for strategy in STRATEGIES {
            match strategy(self, target, &failures) {
                Some(Ok(())) => return Ok(()),
                Some(Err(Failure::OutOfBudget)) => break,
                Some(Err(failure @ Failure::TooLarge(_))) => {
                    failures.push(failure);
                    break;
                }
                Some(Err(failure)) => failures.push(failure),
                None => {}
            }
        }
        Err(failures.into_iter().next().unwrap_or(Failure::OutOfBudget))
    }

    pub(super) fn prove_one_signed(&mut self, target: Target) -> Result<(), Failure> {
        let (found, start) = self.find(target, Approach::with(Signs::AtHeads))?;
        // The usual outcome is tried at once, which spares applying the rules twice.
        for theorem in Theorem::general().filter(|theorem| !theorem.is_two_sided()) {
            match self.admit_moment(target, &found.derivation, &start, theorem) {
                Err(Failure::Refused(it)) if matches!(it.requirement, Requirement::Premise(_)) => {}
                Err(failure) => return Err(failure),
                Ok(()) => {
                    self.found.insert((target.question, target.side), found);
                    return Ok(());
                }
            }
        }
        // The checker comes to the premises only once the rules hold.
        let (derived, _) = self.derive(target, &found.derivation)?;
        let others = Theorem::general().filter(|theorem| theorem.is_two_sided());
        self.stop(target, derived, found, others)
    }

    pub(super) fn prove_any_signed(
        &mut self,
        target: Target,
        approach: Approach,
    ) -> Result<(), Failure> {
        let (found, _) = self.find(target, approach)?;
        let (derived, rules) = self.derive(target, &found.derivation)?;
        let outcome = self.stop(target, derived, found, Theorem::general());
        // Admission checks the rules. Without it they are yet to be checked.
        if matches!(outcome, Err(Failure::NoTheorem(_))) {
            rules.discharge(&mut self.prover)?;
        }
        outcome
    }

    /// A derivation, and its potential where a run starts.
    pub(super) fn find(
        &mut self,
        target: Target,
        approach: Approach,
    ) -> Result<(Found, Piecewise), Failure> {
        let task = self.task(target, approach)?;
        let mut pass =
            Propagator::new(&self.checker, &self.live, &mut self.prover, CYCLE_SOLVERS, task);
        let outcome = match target.question.scope {
            Scope::AllInputs => pass.whole_run(),
            Scope::Call(group) => pass.one_call(group).map(|found| (found, Piecewise::zero())),
        };
        self.has_used_closed_form |= pass.has_used_closed_form;
        outcome
    }

    fn task(&self, target: Target, approach: Approach) -> Result<Task, Failure> {
        let (Target { question, side }, Approach { signs, chance, degree_limit }) =
            (target, approach);
        let mut task = Task::new(side, signs, self.checker.charges(question, side)?);
        (task.claimed, task.forms) = (self.checker.claimed(question, side), self.forms);
        if question.quantity == Quantity::Cost {
            task.claimed.extend(self.suggested.clone());
        }
        if question.is_about_claims() {
            let groups = self.checker.graph().cycle_ids();
            task.claimed.extend(groups.flat_map(|group| self.checker.specification(group, side)));
        }
        let hint = match self.found.get(&(question, side.opposite())) {
            Some(other) if self.checker.keeps_sign(question, side.opposite()) => {
                Hint::StayAt(other.shapes.clone())
            }
            Some(other) => Hint::StartFrom(other.shapes.clone()),
            None => Hint::None,
        };
        (task.chance, task.degrees) = (chance, Degrees { hint, limit: degree_limit });
        let divides = |found: &Found| found.shapes.values().any(|shape| shape.divides);
        match (question.quantity, self.found.get(&(Question::MEAN, Side::Upper))) {
            (Quantity::Time, mean) => {
                let like_mean = mean.filter(|_| question.order() == 1).map(|it| it.shapes.clone());
                task.degrees.hint = like_mean.map_or(Hint::None, Hint::Like);
                task.aim = Aim::AnyBound;
            }
            (Quantity::Cost, Some(mean)) if !divides(mean) => task.division = Division::Needless,
            (Quantity::Cost | Quantity::End, _) => {}
        }
        Ok(task)
    }

    /// Every potential, and what the rules ask.
    pub(super) fn derive(
        &self,
        Target { question, side }: Target,
        derivation: &Derivation,
    ) -> Result<(Derived, Obligations), Failure> {
        let mut rules = Obligations::default();
        Ok((self.checker.derive(question, side, derivation, &mut rules)?, rules))
    }

    /// With no tick of the other sign, the potential 0 is a derivation.
    pub(super) fn prove_by_sign(&mut self, target: Target) -> Result<(), Failure> {
        self.within(CHECK_SHARE, |search| {
            let graph = search.checker.graph();
            let needs_cut = |id: &NodeId| {
                let passes_zero_on = matches!(graph[*id].action, Action::Skip | Action::Assign(..));
                !passes_zero_on || *id == NodeId::START || graph.is_head(*id)
            };
            let nodes = search.checker.nodes_of(target.question)?.into_iter();
            let cuts = nodes.filter(needs_cut).map(|id| (id, Piecewise::zero())).collect();
            let derivation = Derivation { cuts, ..Derivation::default() };
            search.admit_moment(target, &derivation, &Piecewise::zero(), &sign_of_cost::THEOREM)
        })
    }
}
