//! The steps that a reader sees. In a program without shorter forms, each is one rule of the
//! machine. Rules that only serve the spelling out of a form pass unseen, before the next step.

use serde::Serialize;

use super::parts::{Part, Parts, Place, Purpose};
use crate::program::{Program, Role, VariableId};
use crate::simulate::adversary::Adversary;
use crate::simulate::arrays::Key;
use crate::simulate::code::{Action, Guard, Statement};
use crate::simulate::machine::{Continuation, Halt, Machine, Rule};
use crate::simulate::number::marked;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct FiredRule {
    pub rule: &'static str,
    pub in_paper: bool,
    /// Code stands in backticks.
    pub explanation: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CoinView {
    /// Of heads; none for the adversary's choice.
    pub probability: Option<f64>,
    /// What each outcome does.
    pub heads: &'static str,
    pub tails: &'static str,
}

pub struct Step {
    rule: Rule,
    purpose: Purpose,
    /// What a draw or a return sets, or the result of a call that starts.
    target: Option<usize>,
    /// The chance of heads if it flipped a coin; none inside for the adversary's choice.
    coin: Option<Option<f64>>,
    /// If a strategy was asked for a choice: whose it is, and whether it had one.
    asked: Option<(Adversary, bool)>,
    pub stored: Vec<Key>,
}

impl Step {
    /// If it fails, the machine may have taken unseen rules, and stands where it failed.
    pub fn take(machine: &mut Machine, parts: &Parts, heads: Option<bool>) -> Result<Step, Halt> {
        let (mut stored, n_played, n_tossed) = (Vec::new(), machine.n_played, machine.n_tossed);
        loop {
            let (before, top) = (machine.statement, machine.continuation.last().copied());
            let (coin, target) = (next_coin(machine), next_target(machine));
            let rule = machine.step(heads)?;
            let part = |statement: &Statement| parts.get(statement.origin.id);
            let purpose = match (rule, top) {
                (Rule::Seq, _) if splits_written_statements(before.iter().map(part)) => {
                    Purpose::Plain
                }
                (Rule::Seq, _) => Purpose::Unseen,
                (Rule::SkipSeq, Some(Continuation::Seq(rest))) => {
                    match waits_unseen(part(&rest[0])) {
                        true => Purpose::Unseen,
                        false => Purpose::Plain,
                    }
                }
                (Rule::SkipLoop { again }, Some(Continuation::Loop(repeat))) => {
                    match parts.get(repeat.origin.id).purpose {
                        Purpose::LongWhile if again => Purpose::Unseen,
                        purpose => purpose,
                    }
                }
                (Rule::SkipCall | Rule::SkipQuery, _) => Purpose::Plain,
                _ => part(&before[0]).purpose,
            };
            if let Rule::Store(key) = rule {
                stored.push(key);
            }
            let is_test = matches!(purpose, Purpose::GuardTest { .. } | Purpose::UntilTest);
            if is_test && !machine.statement.is_empty() {
                // The `break` that ends the loop.
                machine.step(None)?;
            }
            if purpose != Purpose::Unseen {
                let has_played = machine.n_played > n_played;
                let asked = machine.strategy.filter(|_| has_played || machine.n_tossed > n_tossed);
                let asked = asked.map(|strategy| (strategy.play(0).adversary, has_played));
                return Ok(Step { rule, purpose, target, coin, asked, stored });
            }
        }
    }

    /// Present if it flipped a coin that could fall both ways.
    pub fn coin(&self) -> Option<CoinView> {
        let (heads, tails) = match (self.rule, self.purpose) {
            (_, Purpose::UntilTest) => ("Leave the loop", "Go round"),
            (_, Purpose::GuardTest { is_last: false }) => ("Test the rest", "Leave the loop"),
            (Rule::SkipLoop { .. }, _) | (_, Purpose::GuardTest { .. }) => {
                ("Go round", "Leave the loop")
            }
            _ => ("Take then", "Take else"),
        };
        Some(CoinView { probability: self.coin?, heads, tails })
    }

    /// `state` is the one that it led to.
    pub fn describe(&self, program: &Program, state: &[f64]) -> FiredRule {
        let mut fired = of_form(self.rule, self.purpose).unwrap_or_else(|| of_rule(self.rule));
        let is_operand = |target: &usize| program.variables[*target].role == Role::Temporary;
        if let Some(target) = self.target.filter(is_operand) {
            let (text, value) = (program.name_of(VariableId(target)), marked(state[target], 10));
            match self.rule {
                Rule::Sample => fired.explanation = format!("The draw `{text}` gave {value}."),
                Rule::Call => fired.explanation += &format!(" The formula waits for `{text}`."),
                _ => fired.explanation += &format!(" `{text}` gave {value}."),
            }
        }
        fired.explanation += &match self.asked {
            Some((adversary, true)) => format!(" That is the choice of {}.", adversary.name()),
            Some((adversary, false)) => format!(
                " A fair coin chose, as the solver has no choice for {} in this state.",
                adversary.name()
            ),
            None => String::new(),
        };
        fired
    }
}

/// Whether a Kseq that starts with this part goes on with something that has already begun.
pub fn waits_unseen(first: &Part) -> bool {
    first.place != Place::Start || first.follows_guard
}

fn splits_written_statements<'p>(mut sequence: impl Iterator<Item = &'p Part>) -> bool {
    let starts = |part: &Part| part.place == Place::Start;
    sequence.next().is_some_and(starts) && sequence.any(starts)
}

fn next_coin(machine: &Machine) -> Option<Option<f64>> {
    let guard = match (machine.statement, machine.continuation.last()) {
        ([Statement { action: Action::If(guard, ..), .. }], _) => guard,
        ([] | [Statement { action: Action::Skip, .. }], Some(Continuation::Loop(repeat))) => {
            &repeat.guard
        }
        _ => return None,
    };
    match guard {
        Guard::Test(_) => None,
        Guard::Coin(p) => {
            p.evaluate(&machine.state).ok().filter(|p| 0.0 < *p && *p < 1.0).map(Some)
        }
        Guard::Adversary => Some(None),
    }
}

fn next_target(machine: &Machine) -> Option<usize> {
    let action = match machine.statement {
        [] => &Action::Skip,
        [only] => &only.action,
        _ => return None,
    };
    match (action, machine.continuation.last()) {
        (Action::Sample(target, _), _) => Some(*target),
        (Action::Call(call), _) => call.result,
        (Action::Skip, Some(Continuation::Call(call))) => call.result,
        (Action::Return(_), _) => machine.pending_calls().next_back()?.result,
        _ => None,
    }
}

fn paper(rule: &'static str, explanation: &str) -> FiredRule {
    FiredRule { rule, in_paper: true, explanation: explanation.into() }
}

fn ours(rule: &'static str, explanation: &str) -> FiredRule {
    FiredRule { in_paper: false, ..paper(rule, explanation) }
}

/// Where a rule stands for a step of a shorter form.
fn of_form(rule: Rule, purpose: Purpose) -> Option<FiredRule> {
    use Rule::*;
    let holds = matches!(
        rule,
        SkipLoop { again: true }
            | Cond { holds: true }
            | Prob { heads: true }
            | Choice { heads: true }
    );
    Some(match (purpose, rule, holds) {
        (Purpose::For, Loop, _) => {
            ours("E-For", "The counter took its first value, and the limit is now fixed.")
        }
        (Purpose::For, _, true) => {
            ours("E-Skip-For", "The counter is within the limit: the body runs.")
        }
        (Purpose::For, _, false) => {
            ours("E-Skip-For", "The counter is past the limit: the loop ends.")
        }
        (Purpose::Repeat, Loop, _) => {
            ours("E-Repeat", "The loop became a Kloop, whose test follows each round.")
        }
        (Purpose::Repeat, ..) => ours("E-Skip-Repeat", "A round begins: the body runs."),
        (Purpose::UntilTest, _, true) => ours("E-Until", "The test held: the loop ends."),
        (Purpose::UntilTest, _, false) => ours("E-Until", "The test failed: the loop goes on."),
        (Purpose::GuardTest { is_last: false }, _, true) => {
            ours("E-Guard", "The guard holds so far, and the rest of it is tested next.")
        }
        (Purpose::GuardTest { .. }, _, again) => of_rule(SkipLoop { again }),
        (Purpose::LastTarget, Sample, _) => {
            ours("E-Sample-All", "Each target took a sample of its own.")
        }
        (Purpose::LastTarget, ..) => ours("E-Assign-All", "All targets took their values at once."),
        (Purpose::QueryValue, ..) => ours("E-Query", "The query took its value."),
        _ => return None,
    })
}

fn of_rule(fired: Rule) -> FiredRule {
    match fired {
        Rule::SkipLoop { again: true } => paper("E-Skip-Loop", "The guard held: the body runs."),
        Rule::SkipLoop { again: false } => paper("E-Skip-Loop", "The guard failed: the loop ends."),
        Rule::SkipSeq => paper("E-Skip-Seq", "A statement is done, so what waited in Kseq runs."),
        Rule::Tick => paper("E-Tick", "The tick was added to the cost."),
        Rule::Assign => paper("E-Assign", "The variable took the expression's value."),
        Rule::Sample => paper("E-Sample", "The variable took a sample of the distribution."),
        Rule::Call => paper("E-Call", "The function's body runs, and Kcall marks the way back."),
        Rule::Prob { heads: true } => paper("E-Prob", "The coin chose the then branch."),
        Rule::Prob { heads: false } => paper("E-Prob", "The coin chose the else branch."),
        Rule::Cond { holds: true } => paper("E-Cond", "The condition held: the then branch runs."),
        Rule::Cond { holds: false } => {
            paper("E-Cond", "The condition failed: the else branch runs.")
        }
        Rule::Loop => paper("E-Loop", "The loop became a Kloop, whose guard is tested next."),
        Rule::Seq => paper("E-Seq", "The first statement runs, and the rest waits in a Kseq."),
        Rule::FreeTick => paper("E-Tick", "The tick plays no part in a query."),
        Rule::Load(_) => ours("E-Load", "The variable took the element's value."),
        Rule::Store(_) => ours("E-Store", "The element took the expression's value."),
        Rule::SkipQuery => ours("E-Skip-Query", "The program has ended, so the query is read."),
        Rule::SkipCall => ours("E-Skip-Call", "The function's body is done, so the call returns."),
        Rule::Return => ours("E-Return", "The rest of the function was dropped, and it returned."),
        Rule::Break => ours("E-Break", "The rest of the body was dropped, and the Kloop too."),
        Rule::Continue => ours("E-Continue", "The rest of the body was dropped; the Kloop stays."),
        Rule::Choice { heads: true } => ours("E-Choice", "The choice * took the then branch."),
        Rule::Choice { heads: false } => ours("E-Choice", "The choice * took the else branch."),
    }
}
