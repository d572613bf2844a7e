//! Turns `while true do P; if c then S else X; break fi; Z od` into `P; while c do S; Z; P od; X`.

use super::flags::length;
use crate::program::{Block, Condition, Guard, Statement, StatementId, StatementKind};
use crate::search::tuning::MOST_UNFOLDED_STATEMENTS;

/// How a loop that tests at its end is entered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// Its condition holds, so it is a plain loop as it stands.
    AfterTest,
    Anyhow,
}

pub struct PlainLoop {
    pub statements: Vec<Statement>,
    /// The id of the test, if that was at the end.
    pub last_test: Option<StatementId>,
}

/// None unless the body has one way out, at a test that every round makes. The loop has that
/// test's id.
pub fn as_plain_loop(body: &[Statement], entry: Entry) -> Option<PlainLoop> {
    let position = body.iter().position(|it| jumps(std::slice::from_ref(it)))?;
    let (before, test, after) = (&body[..position], &body[position], &body[position + 1..]);
    let StatementKind::If(Guard::Condition(condition), then, otherwise) = &test.kind else {
        return None;
    };
    let (goes_on, staying, leaving) = match jumps(&then.statements) {
        true => (Condition::Not(condition.clone().into()), otherwise, then),
        false => (condition.clone(), then, otherwise),
    };
    let (last, on_leaving) = leaving.statements.split_last()?;
    let statements = [&staying.statements, after, before].concat();
    if !matches!(last.kind, StatementKind::Break) || jumps(on_leaving) || jumps(&statements) {
        return None;
    }
    // Each loop around this one would double the copies.
    if before.iter().map(length).sum::<usize>() > MOST_UNFOLDED_STATEMENTS {
        return None;
    }
    let kind =
        StatementKind::While(Guard::Condition(goes_on), Block { statements, span: test.span });
    let is_last =
        staying.statements.iter().chain(after).all(|it| matches!(it.kind, StatementKind::Skip));
    let first_round = if is_last && entry == Entry::AfterTest { &[] } else { before };
    Some(PlainLoop {
        statements: [first_round, &[Statement { kind, ..*test }], on_leaving].concat(),
        last_test: is_last.then_some(test.id),
    })
}

/// Whether they hold a `break` or a `continue` of the loop around them.
fn jumps(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        StatementKind::Break | StatementKind::Continue => true,
        StatementKind::If(_, then, otherwise) => {
            jumps(&then.statements) || jumps(&otherwise.statements)
        }
        _ => false,
    })
}
