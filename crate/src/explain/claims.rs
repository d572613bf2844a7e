//! The verdict on a program's own claims.

use super::query_words::worded;
use super::reasons::no_graph_with_claims;
use super::vocabulary::Vocabulary;
use crate::certificate::Question;
use crate::check::{Checker, Requirement, at_start};
use crate::claims::{Finding, Verdict, Verdicts};
use crate::flow::NodeId;
use crate::program::{Program, Side};
use crate::render::formula::Formula;
use crate::report::{ClaimStatus, Claims};
use crate::search::{Failure, simplify};

/// None if the program has no claims.
pub fn verdict_on_claims(program: &Program, verdicts: &Verdicts) -> Option<Claims> {
    let (side, worst) = verdicts.worst()?;
    let mut claims = match (verdicts.proof(), &worst.graph) {
        (Some(search), _) => return Some(valid(program, search.checker())),
        (None, Some(graph)) => failed(&Vocabulary::at_start(program, graph), side, &worst.finding),
        (None, None) => {
            let why = no_graph_with_claims(program);
            undecided(&why.reason, why.line)
        }
    };
    for (&side, verdict) in &verdicts.0 {
        claims.set_side(side, status(&verdict.finding), bound_given(program, verdict, side));
    }
    Some(claims)
}

/// The checker must have validated the claims.
pub fn valid(program: &Program, checker: &Checker) -> Claims {
    let vocabulary = Vocabulary::at_start(program, checker.graph());
    let bound = |side| checker.bound(Question::MEAN, side);
    let name = |side| Some(worded(program, bound(side)?.theorem().name.for_side(side)));
    let mut theorems: Vec<&str> = Side::BOTH.into_iter().filter_map(name).collect();
    theorems.dedup();
    let message = match theorems.as_slice() {
        [] => "No run reaches a claim.".into(),
        [one] => format!("Every rule holds, and the {one} theorem applies."),
        both => format!("Every rule holds, and the {} theorems apply.", both.join(" and ")),
    };
    let mut claims = Claims::new(ClaimStatus::Valid, message, None);
    for side in program.claimed_sides() {
        let formula = bound(side).and_then(|bound| vocabulary.formula(bound.value()));
        claims.set_side(side, ClaimStatus::Valid, formula);
    }
    claims
}

fn status(finding: &Finding) -> ClaimStatus {
    match finding {
        Finding::Valid => ClaimStatus::Valid,
        Finding::StoppingFails => ClaimStatus::StoppingFails,
        Finding::Unknown(..) => ClaimStatus::Unknown,
        Finding::Refuted(_) => ClaimStatus::RuleFails,
    }
}

/// What one side's claims give for the whole run, if every rule holds.
fn bound_given(program: &Program, verdict: &Verdict, side: Side) -> Option<Formula> {
    let (graph, checker) = (verdict.graph.as_ref()?, verdict.search.as_ref()?.checker());
    let (_, whole_run) = verdict.derivations(side)?.swap_remove(0);
    let value = match checker.bound(Question::MEAN, side) {
        Some(bound) => bound.value().clone(),
        None => simplify(&at_start(graph, &whole_run.at(NodeId::START)).ok()?, &graph.precondition),
    };
    Vocabulary::at_start(program, graph).formula(&value)
}

fn failed(vocabulary: &Vocabulary, side: Side, finding: &Finding) -> Claims {
    match finding {
        Finding::Refuted(found) => {
            let (message, refutation) = vocabulary.refutation(found);
            let claims = Claims::new(ClaimStatus::RuleFails, message, Some(refutation.line));
            Claims { refutation: Some(refutation), ..claims }
        }
        Finding::StoppingFails | Finding::Valid => {
            let kind = if side == Side::Upper { "upper" } else { "lower" };
            let whose = if vocabulary.program.claimed_sides().len() > 1 { kind } else { "" };
            let message = format!(
                "Every rule holds, but no stopping theorem was shown to apply, so the {} prove nothing.",
                format!("{whose} claims").trim_start()
            );
            Claims::new(ClaimStatus::StoppingFails, message, None)
        }
        Finding::Unknown(_, Some(suspicion)) => {
            let (reason, line) = vocabulary.suspicion(suspicion);
            undecided(&reason, Some(line))
        }
        Finding::Unknown(Failure::Refused(refusal), None)
            if !matches!(refusal.requirement, Requirement::NoError(_)) =>
        {
            undecided(&vocabulary.obligation(refusal), refusal.node.map(|id| vocabulary.line(id)))
        }
        Finding::Unknown(failure, None) => {
            let why = vocabulary.no_bound(failure);
            undecided(&why.reason, why.line)
        }
    }
}

fn undecided(reason: &str, line: Option<usize>) -> Claims {
    let message = format!("The claims were neither proved nor refuted: {reason}.");
    Claims::new(ClaimStatus::Unknown, message, line)
}

impl Claims {
    fn new(status: ClaimStatus, message: String, line: Option<usize>) -> Claims {
        let (upper, lower, upper_status, lower_status, refutation) = Default::default();
        Claims { status, message, line, upper, lower, upper_status, lower_status, refutation }
    }

    fn set_side(&mut self, side: Side, status: ClaimStatus, bound: Option<Formula>) {
        match side {
            Side::Upper => (self.upper_status, self.upper) = (Some(status), bound),
            Side::Lower => (self.lower_status, self.lower) = (Some(status), bound),
        }
    }
}
