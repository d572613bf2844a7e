//! Says why there is no bound, and what might help.

use super::vocabulary::Vocabulary;
use crate::algebra::{Guard, Piecewise, Var};
use crate::check::theorems;
use crate::check::{Refusal, Requirement};
use crate::flow::{Action, NodeId};
use crate::program::Side;
use crate::report::{Cause, NoBound};
use crate::search::{Failure, violation};

pub fn out_of_budget() -> NoBound {
    NoBound {
        cause: Cause::OutOfBudget,
        reason: "the search ran out of budget".into(),
        line: None,
        hint: Some("fewer flags, nested loops or high powers would make it smaller".into()),
    }
}

impl Vocabulary<'_> {
    pub fn no_bound(&self, failure: &Failure) -> NoBound {
        let at = |cause, id: &NodeId, reason, hint| NoBound {
            cause,
            reason,
            line: Some(self.line(*id)),
            hint: Some(hint),
        };
        let anywhere = |cause, reason: &str, hint: &str| NoBound {
            cause,
            reason: reason.into(),
            line: None,
            hint: Some(hint.into()),
        };
        match failure {
            Failure::OutOfBudget => out_of_budget(),
            Failure::ImpossibleAssumptions => NoBound {
                line: self.program.assumptions.last().map(|assumption| self.program.line_of(assumption.span)),
                ..anywhere(Cause::ImpossibleAssumptions, "no input satisfies every `assume`", "look for two that contradict each other")
            },
            Failure::NoPotential { node, degree } => at(
                Cause::NoneFound,
                node,
                format!("no potential of degree up to {degree} was found for {}", self.cycle(*node)),
                self.hint_for_cycle(*node, "its cost may be infinite, or may grow faster than any polynomial of that degree"),
            ),
            Failure::NoTermination(node) => at(
                Cause::StoppingNotShown,
                node,
                format!("every stopping theorem for this bound needs a finite expected time, which was not shown for {}", self.cycle(*node)),
                self.hint_for_cycle(*node, "it may run for ever, or end only after an infinite expected time"),
            ),
            Failure::NoExpectation(node) => at(
                Cause::Unsupported,
                node,
                format!("no polynomial bounds the expectation over the sample on line {}", self.line(*node)),
                "dividing by a sample is beyond this analysis, and so are some tests on an unbounded one".into(),
            ),
            Failure::UnboundedElement(node) => at(
                Cause::NoneFound,
                node,
                format!("no polynomial bounds what follows the read on line {}, for every value that an element may have", self.line(*node)),
                "only what holds of all elements is known of one; `min` and `max` can narrow it".into(),
            ),
            Failure::NoFrame(node) => at(
                Cause::NoneFound,
                node,
                format!("the cost after the call on line {} depends on what the call changes, and no bound on that was found", self.line(*node)),
                "a cost that is charged before the call, or from a local copy, is easier".into(),
            ),
            Failure::NoTheorem(_) => anywhere(
                Cause::StoppingNotShown,
                "a derivation passes every rule, but no stopping theorem was shown to apply to it",
                "a variable that is multiplied in a loop can grow too fast for any of them",
            ),
            Failure::Refused(refusal) => self.refused(refusal),
        }
    }

    fn refused(&self, refusal: &Refusal) -> NoBound {
        let line = refusal.node.map(|id| self.line(id));
        let (cause, reason, hint) = match refusal.requirement {
            Requirement::WithinBudget => return out_of_budget(),
            Requirement::NoError(_) => {
                let state =
                    refusal.entailment.as_ref().and_then(|(facts, goal)| violation(facts, goal));
                let example = state
                    .filter(|state| !state.is_empty())
                    .map(|state| format!(", such as {}", self.state_in_words(&state)));
                let hint = format!(
                    "an `assume` or an `if` can exclude the states that would fail{}",
                    example.unwrap_or_default()
                );
                (
                    Cause::ErrorNotRuledOut,
                    format!("a run-time error is not ruled out: {}", self.obligation(refusal)),
                    Some(hint),
                )
            }
            Requirement::LowerMoments if line.is_some() => {
                let reason = "higher moments need each recursive call's cost to be bounded apart from what follows it";
                (Cause::Unsupported, reason.into(), None)
            }
            Requirement::LowerMoments => (
                Cause::NoneFound,
                "it builds on a bound for a lower moment that was not found".into(),
                None,
            ),
            _ => (
                Cause::NoneFound,
                format!("the checker refused what the search found: {}", self.obligation(refusal)),
                None,
            ),
        };
        NoBound { cause, reason, line, hint }
    }

    /// What was not shown, and where.
    pub fn obligation(&self, refusal: &Refusal) -> String {
        let place = self.place(refusal.node);
        let claim = match refusal.requirement {
            Requirement::WellFormed => "its parts fit this program",
            Requirement::WithinBudget => "it can be checked within the budget",
            Requirement::FactsAtStart => "the facts Γ hold at the start",
            Requirement::FactsPreserved => "the facts Γ still hold after the statement",
            Requirement::ClaimedFacts => "the claimed facts hold",
            Requirement::ClaimDefined => "the claim does not divide by 0",
            Requirement::NoError(requirement) => requirement,
            Requirement::TickSign(Side::Upper) => "the tick is at least 0",
            Requirement::TickSign(Side::Lower) => "the tick is at most 0",
            Requirement::Rule => "the potential covers what its rule needs",
            Requirement::Return => {
                "the frame and the exit potential cover the potential after the call"
            }
            Requirement::Bridge => "the weakened potential covers the one after the sample",
            Requirement::Expectation => "the expectation over the sample has a closed form",
            Requirement::LowerMoments => "the lower moments that it builds on are proved",
            Requirement::StatedBound => "the stated bound follows from the potential at the start",
            Requirement::Premise(id) => &premise_in_words(id),
            Requirement::ClockOrder => "each loop and recursion has a clock, the outer ones first",
            Requirement::ClockSign => "the clock's rank is at least 0",
            Requirement::ClockJumps => "the clock's rank makes bounded jumps",
            Requirement::ClockStart => "the clock's rank starts at a bounded value",
        };
        format!("it is not shown{place} that {claim}")
    }

    /// Names the inputs that a cycle tests, if nothing is assumed of them.
    fn hint_for_cycle(&self, head: NodeId, otherwise: &str) -> String {
        let graph = self.graph;
        let nodes = graph[head].cycle.map(|cycle| graph[cycle].nodes).unwrap_or_default();
        let tests = nodes.iter().map(|id| &graph[id]).filter(|node| {
            matches!(node.action, Action::Branch(_) | Action::Coin(_) | Action::Tick(_))
        });
        let operands: Vec<Piecewise> = tests.flat_map(|node| node.operands()).collect();
        let inputs =
            || {
                graph.inputs.iter().copied().filter(|input| {
                    operands.iter().any(|value| value.mentions(&|var| var == *input))
                })
            };
        let is_free = |input: &Var| {
            !graph.precondition.iter().any(|guard: &Guard| guard.mentions(&|var| var == *input))
        };
        let named = |input: Option<Var>| {
            input
                .and_then(|input| self.name(input))
                .map(|variable| &self.program.variables[variable.0])
        };
        let real = inputs()
            .filter_map(|input| named(Some(input)))
            .find(|variable| !variable.starts_as_integer);
        let mut suggestions = Vec::new();
        suggestions.extend(
            named(inputs().find(is_free))
                .map(|variable| format!("an `assume` such as `{} >= 0`", variable.name)),
        );
        suggestions.extend(real.map(|variable| format!("`int {}`", variable.name)));
        match suggestions.is_empty() {
            true => otherwise.into(),
            false => format!("{} may help; or {otherwise}", suggestions.join(" or ")),
        }
    }
}

/// True of either side.
fn premise_in_words(id: &str) -> String {
    let mut premises = theorems::ALL.iter().flat_map(|theorem| theorem.premises);
    let condition = &premises.find(|premise| premise.id == id).expect("it was asked").condition;
    match Side::BOTH.map(|side| condition.for_side(side)) {
        [upper, lower] if upper == lower => upper.into(),
        [upper, _] => format!("{upper} (for a lower bound, the reverse)"),
    }
}
