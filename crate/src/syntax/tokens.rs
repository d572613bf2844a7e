//! The text as a flat list of words and signs, for what needs no tree: limits, hints and layout.

use std::ops::Range;

use super::spelling::PlainText;
use super::{Rule, limits, pairs};
use crate::diagnostic::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub rule: Rule,
    /// In plain spelling.
    pub text: &'a str,
    /// Where it starts in the plain text.
    pub offset: usize,
    pub span: Span,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }

    pub fn is_code(&self) -> bool {
        !matches!(self.rule, Rule::newline | Rule::comment)
    }
}

pub fn tokenize(plain: &PlainText, range: Range<usize>) -> Result<Vec<Token<'_>>, Diagnostic> {
    let tokens = pairs(Rule::tokens, &plain.text[range.clone()])?.map(|pair| {
        let (text, offset) = (pair.as_str(), range.start + pair.as_span().start());
        let span = plain.original(offset, offset + text.len());
        Token { rule: pair.as_rule(), text, offset, span }
    });
    Ok(tokens.collect())
}

/// The parser recurses, so depth is checked before it runs.
pub fn check_limits(tokens: &[Token]) -> Result<(), Diagnostic> {
    let mut depth = 0_usize;
    for token in tokens {
        match token.text {
            "(" | "[" | "{" | "do" | "then" | "begin" => depth += 1,
            ")" | "]" | "}" | "od" | "elif" | "fi" | "end" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING {
            let message = format!("this is nested more than {} levels deep", limits::NESTING);
            return Err(Diagnostic::error(token.span, message).with_hint(
                "close what is still open, or move a part into a variable or function",
            ));
        }
        if token.rule == Rule::name && token.text.chars().count() > limits::NAME_LENGTH {
            let message = format!("a name may have at most {} characters", limits::NAME_LENGTH);
            return Err(Diagnostic::error(token.span, message));
        }
    }
    Ok(())
}
