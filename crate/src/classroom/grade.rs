//! Marks an answer to an exercise, with the same checker as every other proof.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use petgraph::visit::{Dfs, Walker};
use serde::Serialize;

use super::Exercise;
use crate::analysis::{Analysis, ClaimStatus, Tightness};
use crate::diagnostic::{Span, locate};
use crate::program::{Block, Program, Side, Statement, StatementKind};
use crate::render::formula::Formula;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The claims are valid, and as tight as asked.
    Passed,
    /// The claims are valid, and at some input looser than asked.
    TooLoose,
    /// A rule is false at a concrete state.
    RuleFails,
    /// Every rule holds, but no stopping theorem was shown to apply.
    StoppingFails,
    /// The checker could neither confirm nor refute the answer.
    Unknown,
    /// A claim that the exercise needs is missing.
    Incomplete,
    ProgramChanged,
    Unreadable,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Grade {
    pub verdict: Verdict,
    /// The reason, for the student.
    pub message: String,
    /// The line of the answer that it speaks of.
    pub line: Option<usize>,
    /// The bounds that the claims prove; none unless they are valid.
    pub upper: Option<Formula>,
    pub lower: Option<Formula>,
}

impl Grade {
    pub fn new(verdict: Verdict, message: impl Into<String>, line: Option<usize>) -> Grade {
        Grade { verdict, message: message.into(), line, upper: None, lower: None }
    }
}

impl Exercise {
    /// Marks the text of an answer. The error is a fault of the exercise, not of the answer.
    pub fn grade(&self, source: &str) -> Result<Grade, String> {
        let fixed = self.check()?;
        let answer = match Program::parse(source) {
            Ok(answer) => answer,
            Err(errors) => {
                let error = &locate(source, &errors)[0];
                let message = format!("The answer cannot be read: {}.", error.message);
                return Ok(Grade::new(Verdict::Unreadable, message, Some(error.line)));
            }
        };
        match self.objection(&fixed, &answer) {
            Some(grade) => Ok(grade),
            None => self.judge(&fixed, &answer, &Analysis::run(&answer, 1, &mut |_| {})),
        }
    }

    /// The same, for an answer whose analysis is at hand.
    pub fn grade_analyzed(&self, answer: &Program, analysis: &Analysis) -> Result<Grade, String> {
        let fixed = self.check()?;
        self.objection(&fixed, answer).map_or_else(|| self.judge(&fixed, answer, analysis), Ok)
    }

    /// What is wrong with an answer before any claim is checked.
    fn objection(&self, fixed: &Program, answer: &Program) -> Option<Grade> {
        let (asked, given) = (fixed.canonical_text(), answer.canonical_text());
        if asked != given {
            let difference = asked.lines().zip(given.lines()).find(|(asked, given)| asked != given);
            let detail = difference.map(|(asked, given)| {
                format!(" It has `{given}` where the exercise has `{asked}`.")
            });
            let message = format!(
                "The program was changed, but only claims and comments may be.{}",
                detail.unwrap_or_default()
            );
            return Some(Grade::new(Verdict::ProgramChanged, message, None));
        }
        self.goals.iter().find_map(|goal| {
            let (span, place) = missing_claim(answer, goal.side)?;
            let form = match goal.side {
                Side::Upper => "an upper potential, `{ facts; potential }`",
                Side::Lower => "a lower potential, `{ lower: facts; potential }`",
            };
            let line = answer.line_of(span);
            Some(Grade::new(
                Verdict::Incomplete,
                format!("Claim {form}, {place} line {line}."),
                Some(line),
            ))
        })
    }

    fn judge(
        &self,
        fixed: &Program,
        answer: &Program,
        analysis: &Analysis,
    ) -> Result<Grade, String> {
        let Some(claims) = &analysis.report().claims else {
            return Ok(Grade::new(Verdict::Unknown, "The claims were not checked.", None));
        };
        let verdict = match claims.status {
            ClaimStatus::Valid => Verdict::Passed,
            ClaimStatus::RuleFails => Verdict::RuleFails,
            ClaimStatus::StoppingFails => Verdict::StoppingFails,
            ClaimStatus::Unknown => Verdict::Unknown,
        };
        if verdict != Verdict::Passed {
            return Ok(Grade::new(verdict, &claims.message, claims.line));
        }
        let valid = |verdict, message: String| Grade {
            upper: claims.upper.clone(),
            lower: claims.lower.clone(),
            ..Grade::new(verdict, message, None)
        };
        let mut grade =
            valid(Verdict::Passed, "The claims are valid, and prove what was asked.".into());
        for goal in &self.goals {
            let Some(Formula { text: asked, .. }) = goal.target_in(fixed)? else { continue };
            let side = if goal.side == Side::Upper { "upper" } else { "lower" };
            let target = answer.parse_expression(&asked);
            match target
                .map_or(Tightness::Unknown, |target| analysis.claims_tightness(goal.side, &target))
            {
                Tightness::Tight => {}
                Tightness::Looser { state, bound, target } => {
                    let state: Vec<_> =
                        state.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                    let detail = match state.is_empty() {
                        true => format!("it is {bound}"),
                        false => format!("at {} it is {bound}, not {target}", state.join(", ")),
                    };
                    let message = format!(
                        "The claims are valid, but their {side} bound is looser than {asked}: {detail}."
                    );
                    return Ok(valid(Verdict::TooLoose, message));
                }
                Tightness::Unknown => {
                    let message = format!(
                        "The claims are valid, but their {side} bound could not be compared with {asked}."
                    );
                    grade = valid(Verdict::Unknown, message);
                }
            }
        }
        Ok(grade)
    }
}

/// The analysis fills in whatever is not claimed, so `{ 0 }` at the end would be a whole proof.
/// The student must therefore claim what takes insight: the potential of each loop and each
/// recursive function, or of `main` if there is neither.
fn missing_claim(program: &Program, side: Side) -> Option<(Span, &'static str)> {
    let calls = program.call_graph();
    let reachable: Vec<_> = Dfs::new(&calls, NodeIndex::new(program.main.0)).iter(&calls).collect();
    let mut is_recursive = vec![false; program.functions.len()];
    for group in kosaraju_scc(&calls) {
        for &function in &group {
            is_recursive[function.index()] =
                group.len() > 1 || calls.contains_edge(function, function);
        }
    }
    // Each place that needs a claim, and whether it has one.
    let mut places = Vec::new();
    for index in reachable.iter().map(|function| function.index()) {
        let function = &program.functions[index];
        if is_recursive[index] {
            let is_claimed = starts_with_claim(function.body.statements.iter(), side);
            places.push((is_claimed, function.span, "first in the function of"));
        }
        note_loops(&function.body, side, &mut places);
    }
    if places.is_empty() {
        let main = &program.functions[program.main.0];
        let first = main.body.statements.first().map_or(main.span, |first| first.span);
        places.push((
            starts_with_claim(main.body.statements.iter(), side),
            first,
            "before the statement of",
        ));
    }
    let unclaimed = places.into_iter().filter(|&(is_claimed, ..)| !is_claimed);
    unclaimed.map(|(_, span, place)| (span, place)).min_by_key(|(span, _)| span.start)
}

fn note_loops(block: &Block, side: Side, places: &mut Vec<(bool, Span, &'static str)>) {
    for (index, statement) in block.statements.iter().enumerate() {
        match &statement.kind {
            StatementKind::While(_, body) => {
                let is_claimed = starts_with_claim(block.statements[..index].iter().rev(), side)
                    || starts_with_claim(body.statements.iter(), side);
                places.push((is_claimed, statement.span, "before the `while` of"));
                note_loops(body, side, places);
            }
            StatementKind::If(_, then, otherwise) => {
                note_loops(then, side, places);
                note_loops(otherwise, side, places);
            }
            _ => {}
        }
    }
}

fn starts_with_claim<'a>(statements: impl Iterator<Item = &'a Statement>, side: Side) -> bool {
    let mut sides = statements.map_while(|statement| match &statement.kind {
        StatementKind::Claim(claim) => Some(claim.side),
        _ => None,
    });
    sides.any(|claimed| claimed == side)
}
