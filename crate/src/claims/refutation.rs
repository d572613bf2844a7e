//! Finds a run on which a claim is false.

use super::arithmetic::{Amount, spell_out};
use super::machine::Configuration;
use super::runs::{Reached, find_run};
use crate::algebra::{Bracket, Budgeted, Piecewise, Rational, Var, work};
use crate::certificate::Question;
use crate::check::{Checker, Derived};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Claim, Graph, NodeId};
use crate::program::{Condition, Program, Side};
use crate::search::{Completion, Failure, Prover, State, budget, violation};

#[derive(Clone, Debug)]
pub struct Refutation {
    /// Where the claim stands.
    pub node: NodeId,
    pub side: Side,
    pub fault: Fault,
    /// Where the run started, and the variables that matter now.
    pub inputs: State,
    pub state: State,
    /// The statement that ran last.
    pub previous: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub enum Fault {
    /// The claim has no value. With what must hold instead, in words.
    Undefined(&'static str),
    FalseFact(Condition),
    /// The claim does not cover what its rule needs, which is the total of `arithmetic`.
    Rule {
        claimed: Rational,
        needed: Rational,
        arithmetic: Vec<Amount>,
    },
    /// The same for values that are irrational, and are known only nearly.
    RuleByBrackets {
        claimed: Bracket,
        needed: Bracket,
    },
}

/// A state that Γ allows, in which the rule at a claim would fail.
#[derive(Clone, Debug)]
pub struct Suspicion {
    pub node: NodeId,
    pub side: Side,
    pub state: State,
}

/// For claims whose facts were not shown to hold.
pub fn of_facts(program: &Program, graph: &Graph, failure: &Failure) -> Option<Refutation> {
    let entailment = match failure {
        Failure::Refused(refusal) => refusal.entailment.as_ref(),
        _ => None,
    };
    let violation = entailment.and_then(|(facts, goal)| violation(facts, goal)).unwrap_or_default();
    let hint = violation.into_iter().map(|(var, value)| (var.unprimed(), value)).collect();
    let is_wrong = |claim: &Claim, at: &Configuration| {
        let hazards = claim.hazards.iter().map(|hazard| &hazard.states);
        hazards.chain(&claim.facts.fails).any(|states| at.satisfies(states))
    };
    let wrong_claim = |at: &Configuration| graph[at.node].claims.iter().find(|it| is_wrong(it, at));
    let run = find_run(program, graph, &hint, &|at| wrong_claim(at).is_some())?;
    let (at, claim) = (&run.configuration, wrong_claim(&run.configuration)?);

    let mut variables = BTreeSet::new();
    let fault = match false_conjunct(graph, claim.written.facts.as_ref(), at) {
        Some(fact) => {
            fact.visit_variables(&mut |variable| _ = variables.insert(graph.meaning.var(variable)));
            Fault::FalseFact(fact.clone())
        }
        None => {
            let hazard = claim.hazards.iter().find(|hazard| at.satisfies(&hazard.states))?;
            hazard.states.add_variables_to(&mut variables);
            Fault::Undefined(hazard.requirement)
        }
    };
    Some(Refutation::new(run, claim.side, fault, variables))
}

/// The first that is false, unless one before it has no value.
fn false_conjunct<'c>(
    graph: &Graph,
    facts: Option<&'c Condition>,
    at: &Configuration,
) -> Option<&'c Condition> {
    let mut pending = Vec::from_iter(facts);
    while let Some(fact) = pending.pop() {
        if let Condition::And(left, right) = fact {
            pending.extend([&**right, &**left]);
            continue;
        }
        let mut hazards = Vec::new();
        let split = graph.meaning.split(fact, &mut hazards).ok()?;
        if hazards.iter().any(|hazard| at.satisfies(&hazard.states)) {
            return None;
        }
        if split.fails.iter().any(|states| at.satisfies(states)) {
            return Some(fact);
        }
    }
    None
}

/// For a derivation in which some rule was not shown to hold.
pub fn of_rules(
    program: &Program,
    checker: &Checker,
    question: Question,
    completion: &Completion,
) -> Result<Refutation, Option<Suspicion>> {
    let (graph, derived) = (checker.graph(), completion.derived.as_ref().ok_or(None)?);
    let side = derived.side;
    let suspects =
        work::within(budget(graph, 3), || suspects(checker, question, completion, derived));
    let suspects = suspects.map_err(|_| None)?;
    if suspects.is_empty() {
        return Err(None);
    }
    let suspicion = suspects.iter().find_map(|(&node, needs)| {
        let mut rules =
            needs.iter().map(|it| checker.rules(side).cover(node, &derived.at(node), it));
        let state =
            rules.find_map(|it| it.facts.iter().find_map(|facts| violation(facts, &it.goal)));
        Some(Suspicion { node, side, state: state? })
    });
    let claimed_and_needed = |at: &Configuration| {
        let value = |value: &Piecewise| {
            work::charge(8 * value.terms().len());
            value.enclose(&|var| at.value(var))
        };
        let needs =
            suspects.get(&at.node)?.iter().map(value).collect::<Option<Vec<_>>>()?.into_iter();
        let claimed = value(&derived.at(at.node))?;
        let needed = match side {
            Side::Upper => needs.reduce(|a, b| a.max(&b)).filter(|it| it.low > claimed.high),
            Side::Lower => {
                let least = needs.reduce(|a, b| a.negated().max(&b.negated()).negated());
                least.filter(|it| it.high < claimed.low)
            }
        };
        Some((claimed, needed?))
    };
    let hint = suspicion.as_ref().map(|suspicion| suspicion.state.clone()).unwrap_or_default();
    let run = find_run(program, graph, &hint, &|at| claimed_and_needed(at).is_some());
    let run = run.ok_or(suspicion)?;
    let at = &run.configuration;
    let (claimed, needed) = claimed_and_needed(at).ok_or(None)?;
    let fault = match claimed.point().cloned().zip(needed.point().cloned()) {
        Some((claimed, needed)) => {
            let spelt = work::within(budget(graph, 1), || spell_out(graph, derived, at));
            let spelt = spelt.ok().flatten().filter(|it| Amount::total(it, side) == needed);
            let arithmetic = spelt.unwrap_or(vec![Amount::Number(needed.clone())]);
            Fault::Rule { claimed, needed, arithmetic }
        }
        None => Fault::RuleByBrackets { claimed, needed },
    };
    let mut variables = derived.at(at.node).variables();
    variables.extend(suspects[&at.node].iter().flat_map(Piecewise::variables));
    Ok(Refutation::new(run, side, fault, variables))
}

/// The question's own claims that are not shown to cover what they need, where that is exact.
fn suspects(
    checker: &Checker,
    question: Question,
    completion: &Completion,
    derived: &Derived,
) -> Budgeted<BTreeMap<NodeId, Vec<Piecewise>>> {
    let (graph, side) = (checker.graph(), derived.side);
    let (rules, mut prover, mut suspects) =
        (checker.rules(side), Prover::default(), BTreeMap::new());
    for (node, claim) in checker.claimed(question, side) {
        let is_claim = graph[node].claim(side).is_some();
        let Some(needs) = rules.needs_in(node, derived).ok().filter(|_| is_claim) else { continue };
        let is_covered = |need| rules.cover(node, &claim, need).discharge(&mut prover).is_ok();
        if !needs.iter().all(is_covered) && is_exact_from(checker, completion, side, node)? {
            suspects.insert(node, needs);
        }
    }
    Ok(suspects)
}

/// Whether all that was filled in between this node and the next claims is exact.
pub fn is_exact_from(
    checker: &Checker,
    completion: &Completion,
    side: Side,
    from: NodeId,
) -> Budgeted<bool> {
    let graph = checker.graph();
    let (mut pending, mut seen) = (vec![from], BTreeSet::from([from]));
    while let Some(id) = pending.pop() {
        work::spend(4)?;
        if completion.doubtful.contains(&id) {
            return Ok(false);
        }
        let entry = match &graph[id].action {
            crate::flow::Action::Call(call) => Some(graph[call.procedure].entry),
            _ => None,
        };
        let later = graph[id].next.iter().copied().chain(entry);
        let unclaimed =
            later.filter(|id| checker.facts().reaches(*id) && graph[*id].claim(side).is_none());
        pending.extend(unclaimed.filter(|id| seen.insert(*id)));
    }
    Ok(true)
}

impl Refutation {
    fn new(run: Reached, side: Side, fault: Fault, variables: BTreeSet<Var>) -> Refutation {
        let Reached { inputs, configuration, previous } = run;
        let state = variables.into_iter().map(|var| (var, configuration.value(var))).collect();
        Refutation { node: configuration.node, side, fault, inputs, state, previous }
    }
}
