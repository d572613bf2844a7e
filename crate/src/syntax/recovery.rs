//! Finds the errors after the first. The parser stops at one, so each is mended in a copy of the
//! text, which is then read again. Whatever the mending may have caused is not reported.

use super::place::Place;
use super::spelling::PlainText;
use super::tokens::tokenize;
use super::{Rule, limits};
use crate::collections::SmallSort;
use crate::diagnostic::{Diagnostic, Fix, Span};

/// `first` and the errors that follow it, in the order of the text.
pub fn all_errors(
    source: &str,
    first: Diagnostic,
    first_error: impl Fn(&str) -> Option<Diagnostic>,
) -> Vec<Diagnostic> {
    let mut copy = Mended::new(source);
    let mut errors = vec![first.clone()];
    let mut latest = first;
    // A long text is read fewer times, so that no text takes much longer than the longest.
    for _ in 0..limits::REREADINGS.min(limits::SOURCE_BYTES / source.len().max(1)) {
        if latest.span == Span::default() || copy.mend(&latest).is_none() {
            break;
        }
        let Some(next) = first_error(&copy.text) else { break };
        errors.extend(copy.in_source(&next));
        latest = next;
    }
    errors.small_sort_by_key(|error| error.span.start);
    errors
}

struct Mended<'a> {
    source: &'a str,
    text: String,
    /// What each edit replaced, and with how many bytes.
    edits: Vec<(Span, usize)>,
    /// The statements of the source that had an error.
    faulty: Vec<Span>,
    /// Where in the source the last error starts.
    last_error: Option<usize>,
    /// Whether every block still opens and closes where it was meant to, and on the same line.
    has_its_blocks: bool,
}

impl Mended<'_> {
    fn new(source: &str) -> Mended<'_> {
        let (edits, faulty, text) = (Vec::new(), Vec::new(), source.into());
        Mended { source, text, edits, faulty, last_error: None, has_its_blocks: true }
    }

    /// Applies the error's own fix, or drops its statement, or else all up to a later line.
    fn mend(&mut self, error: &Diagnostic) -> Option<()> {
        let plain = PlainText::new(&self.text);
        let tokens = tokenize(&plain, 0..plain.text.len()).ok()?;
        let code: Vec<_> = tokens.iter().filter(|token| token.is_code()).collect();
        let (before, after) =
            code.split_at(code.partition_point(|it| it.span.end <= error.span.start));
        // An error in a `pre-condition` comment has no token.
        after.first().filter(|token| token.span.start <= error.span.start)?;
        let place = Place { before, after, plain: &plain };

        let (first, last) = statement_around(&place);
        let start = self.offset_in_source(error.span.start);
        let is_stuck = self.last_error.replace(start) == Some(start);
        let is_false = !self.has_its_blocks && self.is_about_a_block(error);
        self.faulty.push(self.span_in_source(place.spans(first, last)));
        let own_fix = error.fix.as_deref().cloned();
        match own_fix.or_else(|| stand_in(&place, first, last)).filter(|_| !is_stuck && !is_false) {
            Some(fix) => {
                let replaced = &self.text[fix.span.start..fix.span.end];
                self.has_its_blocks &=
                    replaced.matches('\n').count() == fix.replacement.matches('\n').count();
                self.apply(&fix);
            }
            None => {
                let mut later = place.end_of_line(last) + 1..after.len() as isize;
                let next = later.find(|&it| place.starts_statement(it))?;
                self.has_its_blocks = false;
                self.apply(&Fix::new(Span { start: 0, end: place.span(next).start }, ""));
            }
        }
        Some(())
    }

    fn apply(&mut self, fix: &Fix) {
        self.text = fix.applied_to(&self.text);
        self.edits.push((fix.span, fix.replacement.len()));
    }

    /// The error with its places in the source, unless it may follow from an earlier one.
    fn in_source(&self, error: &Diagnostic) -> Option<Diagnostic> {
        let span = self.untouched(error.span)?;
        let is_repeated = self.faulty.iter().any(|it| (it.start..it.end).contains(&span.start));
        if is_repeated || !self.has_its_blocks && self.is_about_a_block(error) {
            return None;
        }
        let fix = error.fix.as_deref().cloned();
        let fix = fix.and_then(|fix| Some(Fix { span: self.untouched(fix.span)?, ..fix }));
        Some(Diagnostic { span, ..error.clone() }.offering(fix))
    }

    fn is_about_a_block(&self, error: &Diagnostic) -> bool {
        const WORDS: &str = "while for repeat until if func do od then elif else fi begin end { }";
        let marked = PlainText::new(&self.text[error.span.start..error.span.end]).text;
        WORDS.split(' ').any(|word| word == marked)
    }

    /// Where this part of the text is in the source, if no edit has changed it.
    fn untouched(&self, span: Span) -> Option<Span> {
        let start = self.offset_in_source(span.start);
        let end = start + (span.end - span.start);
        (self.source.get(start..end)? == &self.text[span.start..span.end])
            .then_some(Span { start, end })
    }

    fn span_in_source(&self, span: Span) -> Span {
        Span { start: self.offset_in_source(span.start), end: self.offset_in_source(span.end) }
    }

    /// An offset within an edit goes to that edit's start.
    fn offset_in_source(&self, offset: usize) -> usize {
        self.edits.iter().rev().fold(offset, |offset, &(replaced, length)| {
            match offset.checked_sub(replaced.start + length) {
                Some(beyond) => replaced.end + beyond,
                None => offset.min(replaced.start),
            }
        })
    }
}

/// The first and last token of the simple statement, or the head of a block, that has the error.
fn statement_around(place: &Place) -> (isize, isize) {
    let starts = |index| place.starts_statement(index) || place.borders_block(index);
    let is_cut_short = place.borders_block(0) && place.asks_for_more(-1);
    let is_first_word = |index| {
        place.starts_line(index) && place.is(index, Rule::name) && !place.asks_for_more(index - 1)
    };
    // Such as `done`, which may be meant to close a block.
    let is_lone_word = |index| is_first_word(index) && place.end_of(index) == index;
    let inside = -isize::from(is_cut_short);
    let (mut first, mut last) = (inside, inside);
    while !(is_first_word(0) || starts(first) || place.token(first - 1).is_none()) {
        first -= 1;
    }
    while !(starts(last + 1) || is_lone_word(last + 1) || place.token(last + 1).is_none()) {
        last += 1;
    }
    (first, last)
}

/// Puts something harmless in the place of these tokens, if it is clear what kind they are.
fn stand_in(place: &Place, first: isize, last: isize) -> Option<Fix> {
    let is_simple = place.sets(first) || place.word(first + 1) == "=" && place.starts_line(first);
    let text = match (place.word(first), place.word(last + 1)) {
        ("while" | "for", "do" | "{") => "while * ",
        ("if", "then" | "{") => "if * ",
        ("elif", "then" | "{") => "elif * ",
        (_, "do" | "then" | "begin") => return None,
        ("tick" | "call" | "return" | "assume" | "const" | "int" | "real" | "var", _) => ";",
        ("nat" | "bool" | "query", _) => ";",
        _ if is_simple && place.is(first, Rule::name) => ";",
        _ => return None,
    };
    let line_breaks = "\n".repeat(place.text(first, last).matches('\n').count());
    Some(Fix::new(place.spans(first, last), format!("{text}{line_breaks}")))
}
