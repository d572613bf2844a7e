//! What turns pest's pairs into the tree, with their places in the original text.

use pest::iterators::{Pair, Pairs};

use super::Rule;
use super::ast::Word;
use super::spelling::PlainText;
use crate::diagnostic::Span;

#[derive(Clone, Copy)]
pub struct Builder<'a> {
    pub plain: &'a PlainText,
    /// Where the parsed part of the plain text starts.
    pub offset: usize,
}

pub fn next<'a>(parts: &mut Pairs<'a, Rule>) -> Pair<'a, Rule> {
    parts.next().expect("the grammar requires this part")
}

impl Builder<'_> {
    pub fn span(self, pair: &Pair<Rule>) -> Span {
        let span = pair.as_span();
        self.plain.original(self.offset + span.start(), self.offset + span.end())
    }

    pub fn word(self, pair: Pair<Rule>) -> Word {
        Word { text: pair.as_str().into(), span: self.span(&pair) }
    }
}
