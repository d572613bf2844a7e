//! Shows one configuration of one run.
//!
//! It keeps no state: a run is replayed from its seed, so stepping back is stepping less far.

use serde::{Deserialize, Serialize};

use super::batch::Simulation;
use super::code::{Action, Guard, Statement};
use super::fault::RunError;
use super::inspect::{Potential, end_of_run};
use super::machine::{Continuation, Halt, Machine, Rule};
use super::number::{count, counted, marked};
use crate::diagnostic::Span;
use crate::program::Program;

const LAST_POSITION: u32 = 1_000_000;
const MOST_CONTINUATIONS: usize = 30;
const LONGEST_TEXT: usize = 80;

/// The outcome that the user chose for the coin that is flipped at a position.
#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ChosenCoin {
    pub position: u32,
    pub heads: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct StepView {
    /// Rules applied so far.
    pub position: u32,
    pub status: RunStatus,
    pub error: Option<RunError>,
    /// Why an unfinished run goes no further, in a sentence.
    pub limit: Option<String>,
    /// The rule that led here.
    pub fired: Option<FiredRule>,
    /// S. None is `skip`.
    pub statement: Option<StatementView>,
    /// Present if the next step flips a coin that can fall both ways.
    pub coin: Option<CoinView>,
    pub variables: Vec<VariableView>,
    /// K, the innermost frame first.
    pub continuation: Vec<ContinuationView>,
    /// How many outer frames are left out.
    pub hidden_continuations: usize,
    pub cost: f64,
    pub potential: Option<f64>,
    /// Loop rounds and calls so far.
    pub steps: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum RunStatus {
    Running,
    Finished,
    Unfinished,
    Failed,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct FiredRule {
    pub rule: &'static str,
    pub in_paper: bool,
    pub explanation: &'static str,
}

/// The lines are those of what runs next: the first statement of a sequence.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct StatementView {
    pub text: String,
    pub line: usize,
    pub end_line: usize,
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

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct VariableView {
    pub name: String,
    /// It starts with `≈` if it is rounded.
    pub value: String,
    pub local: bool,
    /// By the last step.
    pub changed: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ContinuationView {
    #[cfg_attr(test, ts(type = r#""Kseq" | "Kloop" | "Kcall" | "Kquery" | "Kstop""#))]
    pub kind: &'static str,
    pub text: String,
    pub line: Option<usize>,
}

impl Simulation<'_> {
    /// The configuration after `position` rules, or the last one if the run is shorter.
    pub fn step_to(
        &self,
        run: u64,
        position: u32,
        coins: &[ChosenCoin],
        potential: Potential,
    ) -> StepView {
        let mut coins = coins.to_vec();
        coins.sort_by_key(|coin| coin.position);
        let coin_at =
            |at| coins.binary_search_by_key(&at, |coin| coin.position).ok().map(|i| coins[i].heads);
        let replay = |last: u32| {
            let mut machine = self.machine(run);
            let rules = (0..last).map_while(|at| machine.step(coin_at(at)).ok());
            let (reached, fired) = rules.fold((0u32, None), |(n, _), rule| (n + 1, Some(rule)));
            (machine, reached, fired)
        };
        let (machine, position, fired) = replay(position.min(LAST_POSITION));
        let before = replay(position.saturating_sub(1)).0.state;

        let (mut error, mut limit) = (None, None);
        let status = match machine.clone().step(coin_at(position)) {
            Ok(_) if position < LAST_POSITION => RunStatus::Running,
            Err(Halt::Finished) => RunStatus::Finished,
            Err(Halt::Failed(fault)) => {
                error = Some(machine.run_error(self.program, run, fault));
                RunStatus::Failed
            }
            cut_short => {
                limit = Some(self.limit_met(cut_short.err()));
                RunStatus::Unfinished
            }
        };
        let program = self.program;
        let variables = (machine.variables_in_scope(program).into_iter())
            .map(|id| VariableView {
                name: program.variables[id.0].name.clone(),
                value: marked(machine.state[id.0], 10),
                local: program.variables[id.0].owner.is_some(),
                changed: machine.state[id.0].to_bits() != before[id.0].to_bits(),
            })
            .collect();
        let frames = machine.continuation.iter().rev().map(Some).chain([None]);
        StepView {
            position,
            status,
            error,
            limit,
            fired: fired.map(describe),
            statement: machine.statement.first().map(|first| StatementView {
                text: excerpt(program, span_of(machine.statement)),
                line: program.line_of(first.origin.span),
                end_line: program
                    .line_of(Span { start: first.origin.span.end, ..first.origin.span }),
            }),
            coin: next_coin(&machine).filter(|_| status == RunStatus::Running),
            variables,
            continuation: frames.take(MOST_CONTINUATIONS).map(|k| show_frame(program, k)).collect(),
            hidden_continuations: (machine.continuation.len() + 1)
                .saturating_sub(MOST_CONTINUATIONS),
            cost: self.code.cost_of(machine.cost),
            potential: machine.potential(potential),
            steps: machine.steps as u32,
        }
    }

    /// Without a halt, the limit is the stepper's own.
    fn limit_met(&self, halt: Option<Halt>) -> String {
        match halt {
            Some(Halt::OutOfSteps) => format!(
                "The run reached the step limit of {} (loop rounds and calls).",
                counted(self.settings.step_limit, "step")
            ),
            Some(_) => format!(
                "The run reached the limit of {} pending calls.",
                count(self.code.depth_limit as u64)
            ),
            None => format!(
                "The run goes on, but the stepper shows only its first {} small steps.",
                count(LAST_POSITION.into())
            ),
        }
    }
}

fn next_coin(machine: &Machine) -> Option<CoinView> {
    let (guard, heads, tails) = match (machine.statement, machine.continuation.last()) {
        ([Statement { action: Action::If(guard, ..), .. }], _) => (guard, "Take then", "Take else"),
        ([] | [Statement { action: Action::Skip, .. }], Some(Continuation::Loop(repeat))) => {
            (&repeat.guard, "Go round", "Leave the loop")
        }
        _ => return None,
    };
    let probability = match guard {
        Guard::Test(_) => return None,
        Guard::Coin(p) => Some(p.evaluate(&machine.state).ok().filter(|p| 0.0 < *p && *p < 1.0)?),
        Guard::Adversary => None,
    };
    Some(CoinView { probability, heads, tails })
}

fn show_frame(program: &Program, frame: Option<&Continuation>) -> ContinuationView {
    let (kind, span) = match frame {
        None => return ContinuationView { kind: "Kstop", text: String::new(), line: None },
        Some(Continuation::Seq(rest)) => ("Kseq", span_of(rest)),
        Some(Continuation::Loop(repeat)) => ("Kloop", repeat.origin.span),
        Some(Continuation::Call(call)) => ("Kcall", call.origin.span),
        Some(Continuation::Query(_)) => ("Kquery", end_of_run(program)),
    };
    let line = Some(program.line_of(span));
    ContinuationView { kind, text: excerpt(program, span), line }
}

fn span_of(sequence: &[Statement]) -> Span {
    let ends = sequence.first().zip(sequence.last());
    ends.map_or_else(Span::default, |(first, last)| Span {
        start: first.origin.span.start,
        end: last.origin.span.end,
    })
}

/// The text on one line, without its comments, and cut short if it is long.
fn excerpt(program: &Program, span: Span) -> String {
    let lines = program.source[span.start..span.end].split(['\n', '\r']);
    let code = lines.filter_map(|line| line.split('#').next()?.split("//").next());
    let words = code.flat_map(str::split_whitespace);
    let mut characters = words.flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
    let text: String = characters.by_ref().take(LONGEST_TEXT).collect();
    if characters.next().is_some() { text + "…" } else { text }
}

fn describe(fired: Rule) -> FiredRule {
    let paper = |rule, explanation| FiredRule { rule, in_paper: true, explanation };
    let ours = |rule, explanation| FiredRule { rule, in_paper: false, explanation };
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
        Rule::Load(_) => ours("E-Load", "The element was read."),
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
