//! The verdict on a program's own claims.

use std::rc::Rc;

use super::annotate::rule_at;
use super::scope::{Scope, theorem_name};
use super::{Attempt, ClaimStatus, Claims, Refutation, reasons};
use crate::algebra::Var;
use crate::certificate::Goal;
use crate::check::{Checker, Refusal, Requirement, rules};
use crate::program::{Program, Side};
use crate::search::{Failure, Search, State, Verdict, simplify};

fn verdict(status: ClaimStatus, message: String, line: Option<usize>) -> Claims {
    Claims { status, message, line, upper: None, lower: None, refutation: None }
}

pub fn judge(program: &Program) -> (Claims, Option<Attempt>) {
    let Some(graph) = super::graph_of(program, true) else {
        return (unknown(reasons::out_of_budget()), None);
    };
    let scope = Scope::at_start(program, &graph);
    let mut search = match Search::start(graph.clone()) {
        Ok(search) => search,
        Err(Failure::Refused(refusal))
            if !matches!(refusal.requirement, Requirement::NoError(_)) =>
        {
            return (failed(&scope, Side::Upper, &Verdict::of_refusal(refusal)), None);
        }
        Err(failure) => return (unknown(scope.no_bound(&failure)), None),
    };
    let sides = [Side::Upper, Side::Lower].into_iter().filter(|side| graph.has_claims(*side));
    let verdicts: Vec<(Side, Verdict)> =
        sides.map(|side| (side, search.judge_claims(side))).collect();
    _ = search.prove_termination();

    let mut attempt = Attempt { search, unstopped: Default::default() };
    for (side, verdict) in &verdicts {
        if let Verdict::StoppingFails(derived) = verdict {
            attempt.unstopped.insert(*side, Rc::clone(derived));
        }
    }
    let severity = |(_, verdict): &&(Side, Verdict)| match verdict {
        Verdict::Valid => 0,
        Verdict::StoppingFails(_) => 1,
        Verdict::Unknown(_) => 2,
        Verdict::RuleFails(..) => 3,
    };
    let checker = attempt.search.checker();
    let worst = verdicts.iter().rev().max_by_key(severity).filter(|_| !checker.validates_claims());
    let mut claims = worst
        .map_or_else(|| valid(&scope, checker), |(side, verdict)| failed(&scope, *side, verdict));
    for (side, derived) in &attempt.unstopped {
        let start = simplify(&checker.at_start(&derived.potentials[&0]), &graph.precondition);
        *(if *side == Side::Upper { &mut claims.upper } else { &mut claims.lower }) =
            scope.formula(&start);
    }
    (claims, Some(attempt))
}

/// The checker must have validated the claims.
pub fn valid(scope: &Scope, checker: &Checker) -> Claims {
    let proved = |side| checker.proved(Goal::cost(1, side));
    let mut theorems: Vec<&str> = [Side::Upper, Side::Lower]
        .into_iter()
        .filter_map(|side| Some(theorem_name(proved(side)?.theorem(), side)))
        .collect();
    theorems.dedup();
    let message = match theorems.as_slice() {
        [] => "No run reaches a claim.".into(),
        [one] => format!("Every rule holds, and the {one} theorem applies."),
        both => format!("Every rule holds, and the {} theorems apply.", both.join(" and ")),
    };
    let [upper, lower] =
        [Side::Upper, Side::Lower].map(|side| scope.formula(proved(side)?.bound()));
    Claims { upper, lower, ..verdict(ClaimStatus::Valid, message, None) }
}

fn unknown(why: super::NoBound) -> Claims {
    verdict(
        ClaimStatus::Unknown,
        format!("The claims were neither proved nor refuted: {}.", why.reason),
        why.line,
    )
}

fn failed(scope: &Scope, side: Side, outcome: &Verdict) -> Claims {
    match outcome {
        Verdict::RuleFails(refusal, state) => refuted(scope, side, refusal, state),
        Verdict::StoppingFails(_) => {
            let message = "Every rule holds, but no stopping theorem was shown to apply, so the claims prove nothing.";
            verdict(ClaimStatus::StoppingFails, message.into(), None)
        }
        Verdict::Unknown(Failure::Refused(refusal)) => unknown(super::NoBound {
            reason: scope.obligation(refusal),
            ..scope.no_bound(&Failure::Refused(refusal.clone()))
        }),
        Verdict::Unknown(failure) => unknown(scope.no_bound(failure)),
        Verdict::Valid => unknown(reasons::out_of_budget()),
    }
}

fn refuted(scope: &Scope, side: Side, refusal: &Refusal, state: &State) -> Claims {
    let id = refusal.node.unwrap_or(0);
    let node = &scope.graph.nodes[id];
    let claim = node.claim(side).filter(|_| refusal.requirement == Requirement::Rule);
    // A variable that the failure does not depend on can have any value.
    let mut state = state.clone();
    claim
        .iter()
        .flat_map(|claim| claim.potential.variables())
        .for_each(|var| _ = state.entry(var).or_default());
    let value_of = |var: Var| state.get(&var).cloned().unwrap_or_default();
    let sides = claim.zip(refusal.obligation.as_ref()).map(|(claim, (_, slack))| {
        let claimed = claim.potential.evaluate(&value_of);
        (
            claimed.to_string(),
            (&claimed - &rules::signed(side, slack).evaluate(&value_of)).to_string(),
        )
    });

    let rule = rule_at(scope.graph, id).0;
    let line = claim.map_or(scope.line(id), |claim| scope.program.line_of(claim.span));
    let at = if state.is_empty() {
        String::new()
    } else {
        format!(" at {}", scope.state_in_words(&state))
    };
    let message = match (&sides, refusal.requirement) {
        (Some((claimed, needed)), _) => {
            let direction = if side == Side::Upper { "at least" } else { "at most" };
            format!(
                "{rule} fails on line {line}{at}: the claim is {claimed}, but the rule needs {direction} {needed}."
            )
        }
        (
            None,
            Requirement::FactsAtStart | Requirement::FactsPreserved | Requirement::ClaimedFacts,
        ) => {
            format!(
                "{rule} fails on line {line}{at}: from there, the facts that are claimed next do not hold."
            )
        }
        (None, _) => format!(
            "{rule} fails on line {line}{at}: the potential there does not cover what follows."
        ),
    };
    let (claimed, needed) = sides.unzip();
    let refutation =
        Refutation { rule: rule.into(), line, state: scope.state(&state), claimed, needed };
    Claims { refutation: Some(refutation), ..verdict(ClaimStatus::RuleFails, message, Some(line)) }
}
