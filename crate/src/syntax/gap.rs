//! The place of a syntax error, and what the grammar expected there.

use std::ops::Deref;

use super::Rule;
use super::place::Place;
use crate::diagnostic::{Diagnostic, Fix, Span};

pub const CLAIM: &str = "a claim is `{ facts; potential }` or `{ lower: facts; potential }`";
pub const CHOICE: &str = "a choice is `{ … } [p] { … }`, or `{ … } [] { … }` for an adversary's";
pub const FOR: &str = "count with `for i := 1 to n do … od`";
pub const FUNCTION: &str = "a function is `func name(a, b) begin … end`";
pub const QUERY: &str = "ask for a mean with `query E[x]`, or for a chance with `query Pr[x > 0]`";
pub const REPEAT: &str = "a loop that tests last is `repeat … until guard`";

/// The first place where the text stops making sense.
pub struct Gap<'a> {
    /// One of the grammar's `no_…` rules.
    pub rule: Rule,
    /// The rule in which it stands.
    pub within: Rule,
    /// The first token of `within`.
    pub opener: isize,
    /// The `{` of the claim in which it stands.
    pub claim: Option<isize>,
    pub place: Place<'a>,
}

impl<'a> Deref for Gap<'a> {
    type Target = Place<'a>;

    fn deref(&self) -> &Place<'a> {
        &self.place
    }
}

impl Gap<'_> {
    /// Whether a statement, or the end of a block, could have stood here.
    pub fn is_between_statements(&self) -> bool {
        use Rule::*;
        matches!(self.rule, no_statement | no_od | no_fi | no_end | no_until | no_closing_brace)
    }
}

/// What a function gives that has recognised a gap's cause.
pub fn error(
    span: Span,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Option<Diagnostic> {
    fixable(span, message, hint, None)
}

/// The same, with the edit that the hint asks for, if it is clear.
pub fn fixable(
    span: Span,
    message: impl Into<String>,
    hint: impl Into<String>,
    fix: impl Into<Option<Fix>>,
) -> Option<Diagnostic> {
    Some(Diagnostic::error(span, message).with_hint(hint).offering(fix.into()))
}
