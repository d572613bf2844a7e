//! A place between two tokens, from which to look around in a text that may not parse.

use super::Rule;
use super::spelling::PlainText;
use super::tokens::Token;
use crate::diagnostic::{Fix, Span};

/// Tokens are counted from here: 0 is the one after the place, and -1 the one before it.
pub struct Place<'a> {
    /// The tokens up to the place, and from it on, without comments and line breaks.
    pub before: &'a [&'a Token<'a>],
    pub after: &'a [&'a Token<'a>],
    pub plain: &'a PlainText,
}

impl Place<'_> {
    pub fn token(&self, index: isize) -> Option<&Token<'_>> {
        match usize::try_from(index) {
            Ok(index) => self.after.get(index).copied(),
            Err(_) => self.before.iter().nth_back(index.unsigned_abs() - 1).copied(),
        }
    }

    pub fn word(&self, index: isize) -> &str {
        self.token(index).map_or("", |token| token.text)
    }

    pub fn words(&self, first: isize, last: isize) -> Vec<&str> {
        (first..=last).map(|index| self.word(index)).collect()
    }

    /// The plain text of these tokens, and of what stands between them.
    pub fn text(&self, first: isize, last: isize) -> &str {
        match (self.token(first), self.token(last)) {
            (Some(start), Some(end)) if first <= last => &self.plain.text[start.offset..end.end()],
            _ => "",
        }
    }

    pub fn is(&self, index: isize, rule: Rule) -> bool {
        self.token(index).is_some_and(|token| token.rule == rule)
    }

    pub fn span(&self, index: isize) -> Span {
        self.token(index).or(self.token(-1)).map_or(Span::default(), |token| token.span)
    }

    pub fn spans(&self, first: isize, last: isize) -> Span {
        Span { start: self.span(first).start, end: self.span(last).end.max(self.span(first).end) }
    }

    /// What stands between a token and the one before it, if there are both.
    fn space_before(&self, index: isize) -> Option<&str> {
        Some(&self.plain.text[self.token(index - 1)?.end()..self.token(index)?.offset])
    }

    pub fn touches_previous(&self, index: isize) -> bool {
        self.space_before(index) == Some("")
    }

    /// Whether the token at `index` is the first of its line, or there is none.
    pub fn starts_line(&self, index: isize) -> bool {
        self.space_before(index).is_none_or(|space| space.contains('\n'))
    }

    /// Whether the token is an operator or the like, after which a statement cannot end.
    pub fn asks_for_more(&self, index: isize) -> bool {
        match self.word(index) {
            sign @ ("+" | "-") => self.word(index - 1) != sign,
            "*" | "/" | "^" | "%" | "(" | "[" | "," | ":=" | "~" | "&" | "|" => true,
            "and" | "or" | "not" | "mod" | "∧" | "∨" | "while" | "if" | "elif" => true,
            _ => self.compares(index),
        }
    }

    pub fn compares(&self, index: isize) -> bool {
        matches!(self.word(index), "<" | "<=" | "=" | "==" | "!=" | ">=" | ">")
    }

    /// Whether the token opens or closes a block, or a claim.
    pub fn borders_block(&self, index: isize) -> bool {
        let word = self.word(index);
        matches!(word, "do" | "od" | "then" | "elif" | "else" | "fi" | "begin" | "end" | "{" | "}")
    }

    /// Whether a statement seems to start at the token, and not a formula to go on.
    pub fn starts_statement(&self, index: isize) -> bool {
        let is_word_before_operand = self.is(index, Rule::name)
            && (self.is(index + 1, Rule::name) || self.is(index + 1, Rule::number))
            && !self.starts_line(index + 1);
        let stands_first = self.starts_line(index) && !self.asks_for_more(index - 1)
            || self.word(index - 1) == ";"
            || self.borders_block(index - 1);
        match self.word(index) {
            "tick" | "skip" | "return" | "break" | "continue" | "while" | "if" => true,
            "func" | "assume" | "const" => true,
            "call" | "int" | "real" | "var" | "repeat" => stands_first,
            "until" => !self.asks_for_more(index - 1),
            _ if !self.is(index, Rule::name) => false,
            _ if stands_first => {
                is_word_before_operand
                    || self.sets(index)
                    || matches!(self.word(index + 1), "=" | "(" | "[")
            }
            _ => self.sets(index) && !matches!(self.word(index - 1), "for" | "const" | "," | "("),
        }
    }

    /// Whether the sign of an assignment, other than `=`, follows the token.
    pub fn sets(&self, index: isize) -> bool {
        matches!(
            (self.word(index + 1), self.word(index + 2)),
            (":=" | "~", _) | ("+" | "-" | "*" | "/", "=") | ("+", "+") | ("-", "-")
        )
    }

    /// The first token of the statement that holds the one at `index`, within its line.
    pub fn start_of(&self, mut index: isize) -> isize {
        while !self.starts_line(index) && !self.parts_statements(index - 1) {
            index -= 1;
        }
        index
    }

    /// The last token of that statement, within its line.
    pub fn end_of(&self, mut index: isize) -> isize {
        while !self.starts_line(index + 1) && !self.parts_statements(index + 1) {
            index += 1;
        }
        index
    }

    fn parts_statements(&self, index: isize) -> bool {
        self.word(index) == ";" || self.borders_block(index)
    }

    /// The last token of the line that holds the one at `index`.
    pub fn end_of_line(&self, mut index: isize) -> isize {
        while !self.starts_line(index + 1) {
            index += 1;
        }
        index
    }

    /// The words of the statement up to this place.
    pub fn words_so_far(&self) -> Vec<&str> {
        self.words(self.start_of(-1), -1)
    }

    /// The token that closes the bracket at `opener`.
    pub fn closer_of(&self, opener: isize, closer: &str) -> Option<isize> {
        let mut depth = 0;
        (opener..self.after.len() as isize).find(|&index| {
            depth += isize::from(self.word(index) == self.word(opener));
            depth -= isize::from(self.word(index) == closer);
            depth == 0
        })
    }

    /// Puts `text` in the place of these tokens, with spaces where words would run together.
    pub fn replacing(&self, first: isize, last: isize, text: &str) -> Fix {
        let space = |is_wanted: bool| if is_wanted { " " } else { "" };
        let is_operator = matches!(text, "and" | "or" | "do" | "then" | "begin");
        let fuse = |left: &str, right: &str| {
            is_operator
                || left.ends_with(char::is_alphanumeric) && right.starts_with(char::is_alphanumeric)
        };
        let before = space(self.touches_previous(first) && fuse(self.word(first - 1), text));
        let after = space(self.touches_previous(last + 1) && fuse(text, self.word(last + 1)));
        Fix::new(self.spans(first, last), format!("{before}{text}{after}"))
    }

    pub fn inserting_after(&self, index: isize, text: &str) -> Fix {
        Fix::new(Span::at(self.span(index).end), text)
    }

    /// Removes these tokens, and the space that parts them from the rest of their line.
    pub fn removing(&self, first: isize, last: isize) -> Fix {
        let Span { mut start, mut end } = self.spans(first, last);
        let is_apart = |index| !self.starts_line(index) && !self.touches_previous(index);
        if is_apart(first) && !self.touches_previous(last + 1) {
            start = self.span(first - 1).end;
        } else if is_apart(last + 1) && (self.starts_line(first) || self.word(first - 1) == "(") {
            end = self.span(last + 1).start;
        }
        Fix::new(Span { start, end }, "").labelled(format!("Remove `{}`", self.text(first, last)))
    }

    /// Puts brackets or the like around these tokens.
    pub fn wrapping(&self, first: isize, last: isize, open: &str, close: &str) -> Fix {
        let Span { start, end } = self.spans(first, last);
        Fix::new(Span { start, end }, [open, &self.plain.source[start..end], close].concat())
    }

    /// Several edits as one.
    pub fn rewriting(&self, label: &str, edits: impl IntoIterator<Item = Fix>) -> Option<Fix> {
        Some(Fix::joining(&self.plain.source, edits)?.labelled(label))
    }
}
