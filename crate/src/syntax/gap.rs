//! The place of a syntax error, with the tokens around it.

use super::Rule;
use super::tokens::Token;
use crate::diagnostic::{Diagnostic, Span};

pub const CLAIM: &str = "a claim is `{ facts; potential }` or `{ lower: facts; potential }`";

/// The first place where the text stops making sense.
pub struct Gap<'a> {
    /// One of the grammar's `no_…` rules.
    pub rule: Rule,
    /// The rule in which it stands.
    pub within: Rule,
    /// The tokens up to the gap, and from it on, without comments and line breaks.
    pub before: &'a [&'a Token<'a>],
    pub after: &'a [&'a Token<'a>],
    /// The tokens of `within` up to the gap.
    pub opened: &'a [&'a Token<'a>],
    pub text: &'a str,
}

impl Gap<'_> {
    /// The token at `index`, where 0 is the one after the gap and -1 the one before it.
    pub fn token(&self, index: isize) -> Option<&Token<'_>> {
        match usize::try_from(index) {
            Ok(index) => self.after.get(index).copied(),
            Err(_) => self.before.iter().nth_back(index.unsigned_abs() - 1).copied(),
        }
    }

    pub fn word(&self, index: isize) -> &str {
        self.token(index).map_or("", |token| token.text)
    }

    pub fn is(&self, index: isize, rule: Rule) -> bool {
        self.token(index).is_some_and(|token| token.rule == rule)
    }

    pub fn span(&self, index: isize) -> Span {
        self.token(index).or(self.token(-1)).map_or(Span::default(), |token| token.span)
    }

    /// Whether the token at `index` is the first of its line, or there is none.
    pub fn starts_line(&self, index: isize) -> bool {
        match (self.token(index - 1), self.token(index)) {
            (Some(previous), Some(token)) => self.text[previous.end()..token.offset].contains('\n'),
            _ => true,
        }
    }

    /// The words before the gap, back to the start of their line or to a `;`.
    pub fn words_so_far(&self) -> Vec<&str> {
        let is_first = |&index: &isize| self.starts_line(index) || self.word(index - 1) == ";";
        let first = (1..).map(|back: isize| -back).find(is_first).unwrap_or(-1);
        (first..0).map(|index| self.word(index)).collect()
    }
}

/// What a function gives that has recognised a gap's cause.
pub fn error(
    span: Span,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Option<Diagnostic> {
    Some(Diagnostic::error(span, message).with_hint(hint))
}
