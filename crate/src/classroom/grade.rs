//! Marks an answer to an exercise, with the same checker as every other proof.

use serde::Serialize;

use super::Exercise;
use super::needed_claims::missing_claim;
use super::same_program::difference;
use crate::analysis::{Analyses, Analysis, ClaimStatus, Tightness};
use crate::diagnostic::locate;
use crate::program::{Program, Side};
use crate::render::formula::Formula;
use crate::render::messages::with_line;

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

    /// The answer's program, or else its grade.
    pub(super) fn readable(source: &str) -> Result<Program, Box<Grade>> {
        Program::parse(source).map_err(|errors| {
            let error = &locate(source, &errors)[0];
            let hint = error.hint.as_ref().map(|hint| {
                format!(" Hint: {hint}{}", if hint.ends_with(['?', '.']) { "" } else { "." })
            });
            let message = format!(
                "The answer cannot be read: {}.{}",
                error.message,
                hint.unwrap_or_default()
            );
            Grade::new(Verdict::Unreadable, message, Some(error.line)).into()
        })
    }

    pub fn with_line(&self) -> String {
        with_line(&self.message, self.line)
    }
}

impl Exercise {
    /// Marks the text of an answer. The error is a fault of the exercise, not of the answer.
    pub fn grade(&self, source: &str) -> Result<Grade, String> {
        let fixed = self.check()?;
        let answer = match Grade::readable(source) {
            Ok(answer) => answer,
            Err(grade) => return Ok(*grade),
        };
        match self.objection(&fixed, &answer) {
            Some(grade) => Ok(grade),
            None => self.judge(&fixed, &answer, Analyses::new(&answer, 1).claimed()),
        }
    }

    /// The same with no search for bounds, for an exercise that was checked to have this program.
    pub(super) fn grade_claims(&self, fixed: &Program, answer: &Program) -> Grade {
        let judged = || self.judge(fixed, answer, &Analysis::of_claims(answer));
        let grade = self.objection(fixed, answer).map_or_else(judged, Ok);
        grade.unwrap_or_else(|fault| Grade::new(Verdict::Unknown, fault, None))
    }

    /// The same, given the analysis of the question that the claims speak of.
    pub fn grade_analyzed(&self, answer: &Program, analysis: &Analysis) -> Result<Grade, String> {
        let fixed = self.check()?;
        self.objection(&fixed, answer).map_or_else(|| self.judge(&fixed, answer, analysis), Ok)
    }

    /// What is wrong with an answer before any claim is checked.
    fn objection(&self, fixed: &Program, answer: &Program) -> Option<Grade> {
        if let Some(detail) = difference(fixed, answer) {
            let message =
                format!("The program was changed, but only claims and comments may be. {detail}");
            return Some(Grade::new(Verdict::ProgramChanged, message, None));
        }
        let (line, request) =
            self.goals.iter().find_map(|goal| missing_claim(answer, goal.side))?;
        Some(Grade::new(Verdict::Incomplete, request, Some(line)))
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
