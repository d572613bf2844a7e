//! Places in a program's text, and messages about them.

use serde::Serialize;

/// A range of bytes in a program's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The empty span at an offset, where text can be inserted.
    pub fn at(offset: usize) -> Span {
        Span { start: offset, end: offset }
    }
}

/// Whether a message stops a program from being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// The program cannot be read.
    Error,
    /// The program has a meaning, but perhaps not the one intended.
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
    /// Boxed, since a diagnostic is the error of many results.
    pub fix: Option<Box<Fix>>,
}

/// The one edit that a hint asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub label: String,
    pub span: Span,
    pub replacement: String,
}

impl Fix {
    pub fn new(span: Span, replacement: impl Into<String>) -> Fix {
        const LONGEST_SHOWN: usize = 40;
        let replacement = replacement.into();
        let shown = replacement.split_whitespace().collect::<Vec<_>>().join(" ");
        let label = match shown.chars().count() {
            0 => "Remove it".into(),
            length if length > LONGEST_SHOWN => "Rewrite it".into(),
            _ if span.start == span.end => format!("Insert `{shown}`"),
            _ => format!("Write `{shown}`"),
        };
        Fix { label, span, replacement }
    }

    /// Edits that do not overlap, in the order of the text, as one.
    pub fn joining(source: &str, edits: impl IntoIterator<Item = Fix>) -> Option<Fix> {
        let mut edits = edits.into_iter();
        let Fix { mut span, mut replacement, .. } = edits.next()?;
        for edit in edits {
            replacement += source.get(span.end..edit.span.start)?;
            replacement += &edit.replacement;
            span.end = edit.span.end;
        }
        Some(Fix::new(span, replacement))
    }

    pub fn labelled(self, label: impl Into<String>) -> Fix {
        Fix { label: label.into(), ..self }
    }

    pub fn applied_to(&self, source: &str) -> String {
        [&source[..self.span.start], &self.replacement, &source[self.span.end..]].concat()
    }
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic { severity: Severity::Error, span, message, hint: None, fix: None }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    /// Offers to put `replacement` in the place of `span`.
    pub fn with_fix(self, span: Span, replacement: impl Into<String>) -> Diagnostic {
        self.offering(Some(Fix::new(span, replacement)))
    }

    /// Suggests a word for the one at `span`.
    pub fn suggesting(self, span: Span, word: &str) -> Diagnostic {
        self.with_hint(format!("did you mean `{word}`?")).with_fix(span, word)
    }

    pub fn offering(self, fix: Option<Fix>) -> Diagnostic {
        Diagnostic { fix: fix.map(Box::new), ..self }
    }
}

/// An error or a warning, with its place as people and editors count it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Message {
    /// An error or a warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// Where the place starts, in UTF-16 units from the start of the text.
    pub from: usize,
    /// Where the place ends, in the same units.
    pub to: usize,
    /// The edit that the hint asks for, if it names exactly one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub fix: Option<QuickFix>,
}

/// An edit that an editor can offer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct QuickFix {
    /// What its button says.
    pub label: String,
    /// Where the text to replace starts, in UTF-16 units from the start of the text.
    pub from: usize,
    /// Where it ends, in the same units.
    pub to: usize,
    /// What takes its place.
    pub insert: String,
}

impl QuickFix {
    pub fn new(source: &str, fix: &Fix) -> QuickFix {
        let (from, to) = in_utf16(source, fix.span);
        QuickFix { label: fix.label.clone(), from, to, insert: fix.replacement.clone() }
    }
}

fn in_utf16(source: &str, Span { start, end }: Span) -> (usize, usize) {
    let from = source[..start].encode_utf16().count();
    (from, from + source[start..end].encode_utf16().count())
}

/// Places diagnostics in the text that they speak of.
pub fn locate(source: &str, diagnostics: &[Diagnostic]) -> Vec<Message> {
    let last = diagnostics.iter().map(|diagnostic| diagnostic.span.end).max().unwrap_or(0);
    let lines = Lines::new(&source[..last]);
    let place = |diagnostic: &Diagnostic| {
        let start = diagnostic.span.start;
        let line = lines.line_of(start);
        let before = source[lines.start_of(line)..start].trim_start_matches('\u{feff}');
        let (from, to) = in_utf16(source, diagnostic.span);
        Message {
            severity: diagnostic.severity,
            message: diagnostic.message.clone(),
            hint: diagnostic.hint.clone(),
            line,
            column: before.chars().count() + 1,
            from,
            to,
            fix: diagnostic.fix.as_ref().map(|fix| QuickFix::new(source, fix)),
        }
    };
    diagnostics.iter().map(place).collect()
}

/// Where the lines of a text start. LF, CRLF and CR each end one.
#[derive(Clone, Debug)]
pub struct Lines {
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &str) -> Lines {
        let bytes = text.as_bytes();
        let ends_line = |at: usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let later = (0..bytes.len()).filter(|&at| ends_line(at)).map(|at| at + 1);
        Lines { starts: std::iter::once(0).chain(later).collect() }
    }

    /// Counted from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    pub fn start_of(&self, line: usize) -> usize {
        self.starts[line - 1]
    }
}

/// The candidate that `word` most likely misspells.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = skeleton(word);
    let length = word.chars().count();
    let allowed = match length {
        0..=2 => 0,
        3..=6 => 1,
        7..=30 => 2,
        // The distance takes quadratic time.
        _ => return None,
    };
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &skeleton(candidate)), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// In small letters, with those that look Latin made Latin.
fn skeleton(word: &str) -> String {
    const LOOKALIKES: &str = "01аеіјорѕсухАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";
    const LATIN: &[u8] = b"olaeijopscyxabekmhopctxoabezhikmnoptyx";
    let latin = |letter: char| {
        let index = LOOKALIKES.chars().position(|lookalike| lookalike == letter);
        index.map_or(letter, |index| LATIN[index].into())
    };
    let letters = word.chars().map(|c| if c.is_ascii_alphabetic() { c } else { latin(c) });
    letters.flat_map(char::to_lowercase).collect()
}
