//! Says why there is no bound. What to declare or assume is left to `Analysis::suggestion`, which
//! tries it first.

use super::query_words::worded;
use super::vocabulary::Vocabulary;
use crate::check::theorems;
use crate::check::{Refusal, Requirement};
use crate::flow::{Action, NodeId};
use crate::program::{Program, Role, Side, Variable};
use crate::report::{Cause, NoBound};
use crate::search::Failure;

pub fn out_of_budget() -> NoBound {
    NoBound {
        cause: Cause::OutOfBudget,
        reason: "the search ran out of budget".into(),
        line: None,
        hint: None,
    }
}

/// Why a program, without its claims, has no graph.
pub fn no_graph(program: &Program) -> NoBound {
    let Some((name, span)) = program.function_without_axioms() else { return out_of_budget() };
    let line = program.line_of(span);
    NoBound {
        cause: Cause::Unsupported,
        reason: format!("the checker has no rules for `{name}` on line {line}"),
        line: Some(line),
        hint: Some("the simulator can still estimate the answer".into()),
    }
}

/// The same, with its claims.
pub(super) fn no_graph_with_claims(program: &Program) -> NoBound {
    let Some((name, span)) = program.unjudgeable_claim() else { return no_graph(program) };
    let is_array = |it: &Variable| it.name == name && matches!(it.role, Role::Array { .. });
    let part = match program.variables.iter().any(is_array) {
        true => format!("an element of `{name}`"),
        false => format!("`{name}`"),
    };
    let line = program.line_of(span);
    let reason = format!("the checker has no rules for {part} in the claim on line {line}");
    NoBound { cause: Cause::Unsupported, reason, line: Some(line), hint: None }
}

impl Vocabulary<'_> {
    fn by_question(&self, of_cost: &'static str, of_query: &'static str) -> &'static str {
        if self.program.asked.is_some() { of_query } else { of_cost }
    }

    pub fn no_bound(&self, failure: &Failure) -> NoBound {
        let at = |cause, id: &NodeId, reason, hint| NoBound {
            cause,
            reason,
            line: Some(self.line(*id)),
            hint: Some(hint),
        };
        match failure {
            Failure::OutOfBudget => NoBound { hint: self.what_is_large(None), ..out_of_budget() },
            Failure::TooLarge(node) => NoBound {
                cause: Cause::OutOfBudget,
                reason: format!("the search ran out of budget on {}", self.cycle(*node)),
                line: Some(self.line(*node)),
                hint: self.what_is_large(Some(*node)),
            },
            Failure::ImpossibleAssumptions => NoBound {
                line: self.program.assumptions.last().map(|assumption| self.program.line_of(assumption.span)),
                cause: Cause::ImpossibleAssumptions,
                reason: "no input satisfies every `assume`".into(),
                hint: (self.program.assumptions.len() > 1).then(|| "look for two that contradict each other".into()),
            },
            Failure::NoPotential { node, degree } => at(
                Cause::NoneFound,
                node,
                format!("no potential of degree up to {degree} was found for {}", self.cycle(*node)),
                "the search tries only some forms of potential, and a claim can supply another".into(),
            ),
            Failure::NoTermination(node) => NoBound {
                cause: Cause::StoppingNotShown,
                reason: format!("no stopping theorem was shown to apply, and no finite expected time for {}", self.cycle(*node)),
                line: Some(self.line(*node)),
                hint: None,
            },
            Failure::NoExpectation(node) => at(
                Cause::Unsupported,
                node,
                format!("no polynomial bounds the expectation over the sample on line {}", self.line(*node)),
                match &self.graph[*node].action {
                    Action::Sample(_, laws) if laws.iter().any(|(_, law)| !law.is_bounded()) => "the sample has no greatest value, so few tests or functions of it have a known mean",
                    _ => "only polynomials and linear tests of such a sample always have a known mean",
                }.into(),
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
                format!("{} after the call on line {} depends on what the call changes, and no bound on that was found", self.by_question("the cost", "the query's mean"), self.line(*node)),
                self.by_question(
                    "a cost that is charged before the call, or from a local copy, is easier",
                    "a loop is easier than a recursion that changes what the query reads",
                ).into(),
            ),
            Failure::NoTheorem(_) => NoBound {
                cause: Cause::StoppingNotShown,
                reason: "a derivation passes every rule, but no stopping theorem was shown to apply to it".into(),
                line: None,
                hint: self.what_grows_fast(),
            },
            Failure::Refused(refusal) => self.refused(refusal),
        }
    }

    fn refused(&self, refusal: &Refusal) -> NoBound {
        let line = refusal.node.map(|id| self.line(id));
        let (cause, reason, hint) = match refusal.requirement {
            Requirement::WithinBudget => return out_of_budget(),
            Requirement::NoError(_) => (
                Cause::ErrorNotRuledOut,
                format!("a run-time error is not ruled out: {}", self.obligation(refusal)),
                Some(self.what_fails(refusal)),
            ),
            Requirement::LowerMoments if line.is_some() => {
                let reason = self.by_question(
                    "higher moments need each recursive call's cost to be bounded apart from what follows it",
                    "higher moments need each recursive call's share of the query to be bounded apart from what follows it",
                );
                (Cause::Unsupported, reason.into(), None)
            }
            Requirement::LowerMoments => (
                Cause::NoneFound,
                "it builds on a potential for another moment, which was not found".into(),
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
        let claim = requirement_in_words(self.program, refusal.requirement);
        format!("it is not shown{place} that {claim}")
    }
}

pub fn requirement_in_words(program: &Program, requirement: Requirement) -> String {
    let by_question = |cost, query| if program.asked.is_some() { query } else { cost };
    let claim = match requirement {
        Requirement::WellFormed => "its parts fit this program",
        Requirement::WithinBudget => "it can be checked within the budget",
        Requirement::FactsAtStart => "the facts Γ hold at the start",
        Requirement::FactsPreserved => "the facts Γ still hold after the statement",
        Requirement::ClaimedFacts => "the claimed facts hold",
        Requirement::ClaimDefined => "the claim does not divide by 0",
        Requirement::NoError(requirement) => requirement,
        Requirement::TickSign(Side::Upper) => {
            by_question("the tick is at least 0", "the query's value is at least 0")
        }
        Requirement::TickSign(Side::Lower) => {
            by_question("the tick is at most 0", "the query's value is at most 0")
        }
        Requirement::AtMostOne => {
            by_question("a run ticks only once, and at most 1", "the query's value is at most 1")
        }
        Requirement::Rule => "the potential covers what its rule needs",
        Requirement::Return => {
            "the frame and the exit potential cover the potential after the call"
        }
        Requirement::Bridge => "the weakened potential covers the one after the sample",
        Requirement::Expectation => "the expectation over the sample has a closed form",
        Requirement::LowerMoments => "the lower moments that it builds on are proved",
        Requirement::StatedBound => "the stated bound follows from the potential at the start",
        Requirement::Premise(id) => &premise_in_words(program, id),
        Requirement::MajorantSign => "the bound on the total that dominates Y is at least 0",
        Requirement::ClockOrder => "each loop and recursion has a clock, the outer ones first",
        Requirement::FrontierWithoutErrors => "no run fails past the states that were explored",
        Requirement::WholeSummaries => "every state of the summarised calls is explored",
        Requirement::SummariesEnd => "the summarised calls end in finite expected time",
        Requirement::MixedTicksEnd => "every run ends, as ticks of both signs need",
        Requirement::PaysForEver => "a state called infinite pays for ever",
        Requirement::Table => "each entry of the table covers what its state needs",
        Requirement::ClockSign => "the clock's rank is at least 0",
        Requirement::ClockJumps => "the clock's rank makes bounded jumps",
        Requirement::ClockStart => "the clock's rank starts at a bounded value",
        Requirement::SelfContained => {
            "the loop or recursion can be judged apart from the code around it"
        }
        Requirement::WalkSign => "the supermartingale is at least 0",
        Requirement::RankSign => "the rank is at least 0",
        Requirement::Spread => "the supermartingale moves by the least amount stated",
        Requirement::Kurtosis => "the variance of the sample is not made up by rare values",
        Requirement::FixedAmount => "the amount stays the same in every round",
        Requirement::PositiveAmount => "the amount is above 0",
        Requirement::BoundedJumps => "the martingale makes bounded jumps",
        Requirement::CountedJumps => "the martingale jumps only in the rounds that are counted",
        Requirement::CycleEnds => "each other loop and recursion on the way ends almost surely",
        Requirement::FiniteRounds => {
            "each other loop and recursion on the way has a finite expected number of rounds"
        }
        Requirement::BoundedDebt => "what the rounds owe is paid, even by a run that never ends",
        Requirement::EveryAdversary => "the mean is infinite for every adversary",
        Requirement::StakeMet => "the martingale starts above 0",
        Requirement::ChanceBounded => "the chance of getting to the loop or recursion is at most 1",
        Requirement::PositiveChance => "the chance is above 0 for each input stated",
    };
    claim.into()
}

/// True of either side.
fn premise_in_words(program: &Program, id: &str) -> String {
    let mut premises = theorems::ALL.iter().flat_map(|theorem| theorem.premises);
    let condition = &premises.find(|premise| premise.id == id).expect("it was asked").condition;
    match Side::BOTH.map(|side| worded(program, condition.for_side(side))) {
        [upper, lower] if upper == lower => upper.into(),
        [upper, _] => format!("{upper} (for a lower bound, the reverse)"),
    }
}
