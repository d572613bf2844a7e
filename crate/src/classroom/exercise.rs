//! A fixed program, and what a student is asked to prove of it.

use serde::{Deserialize, Serialize};

use crate::collections::SmallSort;
use crate::diagnostic::{Diagnostic, locate};
use crate::program::{Program, Side, StatementKind};
use crate::render::formula::Formula;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Exercise {
    #[serde(default)]
    pub title: String,
    #[serde(default)]
    pub task: String,
    /// An answer may differ from it in claims, comments and layout only.
    pub program: String,
    pub goals: Vec<Goal>,
}

/// One bound to prove.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub struct Goal {
    pub side: Side,
    /// An expression over the inputs. The bound must be at least as tight; without one, any will do.
    pub target: Option<String>,
}

impl Exercise {
    pub(super) fn read_program(&self) -> Result<Program, String> {
        Program::parse(&self.program).map_err(|errors| {
            let error = &locate(&self.program, &errors)[0];
            format!(
                "The exercise's program has an error on line {}: {}.",
                error.line, error.message
            )
        })
    }

    /// The exercise's program, if the exercise can be set as it stands.
    pub fn check(&self) -> Result<Program, String> {
        let program = self.read_program()?;
        match &self.goals[..] {
            [] => return Err("The exercise asks for neither an upper nor a lower bound.".into()),
            [_] => {}
            [first, second] if first.side != second.side => {}
            _ => return Err("The exercise asks twice for the same bound.".into()),
        }
        self.goals.iter().try_for_each(|goal| goal.target_in(&program).map(drop))?;
        Ok(program)
    }
}

impl Goal {
    /// The target with the values of `program`'s constants, which an answer cannot redefine.
    pub fn target_in(&self, program: &Program) -> Result<Option<Formula>, String> {
        let Some(text) = &self.target else { return Ok(None) };
        let refuse = |errors: Vec<Diagnostic>| {
            format!("The exercise's target cannot be read: {}.", errors[0].message)
        };
        Ok(Some(Formula::of_expr(program, &program.parse_expression(text).map_err(refuse)?)))
    }
}

/// The program's text with its claims cut out, and the lines that held nothing else.
pub fn without_claims(program: &Program) -> String {
    let mut claims = Vec::new();
    for function in &program.functions {
        function.body.visit(&mut |statement| {
            claims.extend(
                matches!(statement.kind, StatementKind::Claim(_)).then_some(statement.span),
            );
        });
    }
    // A claim on the counter of a `for` has moved past the others before it.
    claims.small_sort_by_key(|claim| claim.start);
    let (source, mut text, mut position) = (&program.source, String::new(), 0);
    for claim in claims {
        text += &source[position..claim.start];
        let rest = source[claim.end..].trim_start_matches([' ', '\t', ';']);
        let indented_from = text.trim_end_matches([' ', '\t']).len();
        let starts_line = indented_from == 0 || text[..indented_from].ends_with(['\n', '\r']);
        let next_line = ["\r\n", "\n", "\r"].iter().find_map(|end| rest.strip_prefix(end));
        if next_line.is_some() || !starts_line {
            text.truncate(indented_from);
        }
        // Within a line, a claim may be all that parts two statements.
        if !starts_line && next_line.is_none() && !rest.is_empty() {
            let last_word = text.rsplit(|sign: char| !sign.is_alphanumeric() && sign != '_').next();
            let is_parted =
                text.ends_with(';') || matches!(last_word, Some("begin" | "do" | "then" | "else"));
            let is_comment = rest.starts_with('#') || rest.starts_with("//");
            text += if is_parted || is_comment { " " } else { "; " };
        }
        position = source.len() - next_line.filter(|_| starts_line).unwrap_or(rest).len();
    }
    text + &source[position..]
}
