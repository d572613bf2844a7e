//! The links of a text, each with the words beside it, and the lines that hold none.

use std::ops::Range;

use super::{Content, Link, Origin, Reader, TextKind};
use crate::classroom::find_links::{FoundLink, scheme_in};
use crate::diagnostic::Lines;

const NO_PROGRAM: &str = "This link holds no program.";

/// A link, or a line without one.
struct Item {
    start: usize,
    fragment: Option<String>,
    /// The rest of its line.
    words: String,
}

impl Reader<'_> {
    /// Submits the links of `text`, and says whether it has any.
    pub(super) fn list(&mut self, origin: &Origin, text: &str, kind: TextKind) -> bool {
        let links = without_repeats(text, Link::all_in(text));
        let stands_alone = links.len() == 1 && kind == TextKind::Extracted;
        let items = match origin.has_extension(&["csv", "tsv"]) {
            true => items(&with_records_on_one_line(text), links),
            false => items(text, links),
        };
        // In a list, any address is someone's answer. In a letter, it is a signature's.
        let has_address = |item: &Item| item.fragment.is_some() || scheme_in(&item.words).is_some();
        let addresses = items.iter().filter(|item| has_address(item)).count();
        let is_list = !stands_alone && (Link::starts(text) || 2 * addresses > items.len());
        let (answers, others): (Vec<_>, Vec<_>) = items.into_iter().partition(|item| {
            item.fragment.is_some() || is_list && (has_address(item) || Link::starts(&item.words))
        });

        let lines = Lines::new(text);
        for (answer, number) in answers.iter().zip(1..) {
            let place = match kind {
                _ if answers.len() == 1 => origin.place.clone(),
                TextKind::File => format!("{}:{}", origin.place, lines.line_of(answer.start)),
                TextKind::Extracted => format!("{}/link {number}", origin.place),
            };
            let context = [origin.sender.clone(), label(&answer.words)].into_iter().flatten();
            let sender = context.reduce(|sender, label| format!("{sender}: {label}"));
            self.submit(&Origin { place, sender, ..*origin }, open(answer.fragment.as_deref()));
        }
        if !answers.is_empty() && !stands_alone {
            for other in others {
                let Some(words) = label(&other.words) else { continue };
                let remark = match kind {
                    TextKind::File => format!("no link on line {}", lines.line_of(other.start)),
                    TextKind::Extracted => "no link on the line".into(),
                };
                self.pass_over(origin, &format!("{remark}: {words}"));
            }
        }
        !answers.is_empty()
    }
}

fn open(fragment: Option<&str>) -> Content {
    match fragment.map_or(Ok(None), Link::decode) {
        Ok(Some(link)) => Content::Link(link),
        Ok(None) => Content::Unreadable(NO_PROGRAM.into()),
        Err(error) => Content::Unreadable(error.to_string()),
    }
}

/// One link may be written twice, as words and as their target, and the words may be shortened.
/// Any other two that are equal stay, since two students may hand in the same.
fn without_repeats(text: &str, mut links: Vec<FoundLink>) -> Vec<FoundLink> {
    links.dedup_by(|second, first| {
        let is_same = second.fragment.starts_with(&first.fragment)
            || first.fragment.starts_with(&second.fragment);
        let is_repeat = is_same && joins_words_and_target(&text[first.span.end..second.span.start]);
        if is_repeat {
            first.span.end = second.span.end;
            if second.fragment.len() > first.fragment.len() {
                first.fragment = std::mem::take(&mut second.fragment);
            }
        }
        is_repeat
    });
    links
}

/// As in `link <link>`, `[link](link)` and `<a href="link">link`.
fn joins_words_and_target(between: &str) -> bool {
    let is_margin = |sign: char| sign.is_whitespace() || sign == '>';
    let sign = between.trim_start_matches(['…', '.']).trim_matches(is_margin);
    let opens_target = matches!(sign, "<" | "(" | "[" | "](") && !between.starts_with('>');
    let ends_tag = between.starts_with(['"', '\''])
        && between.ends_with('>')
        && !between.contains(['<', '\n', '\r']);
    opens_target || ends_tag
}

/// A CSV's line breaks inside quotes become spaces, so every offset stays.
fn with_records_on_one_line(text: &str) -> String {
    let pieces = Vec::from_iter(text.split('"'));
    if pieces.len() % 2 == 0 {
        return text.into();
    }
    let flatten = |(index, piece): (usize, &&str)| match index % 2 {
        0 => piece.to_string(),
        _ => piece.replace(['\n', '\r'], " "),
    };
    Vec::from_iter(pieces.iter().enumerate().map(flatten)).join("\"")
}

fn items(text: &str, links: Vec<FoundLink>) -> Vec<Item> {
    let mut items = Vec::new();
    let mut position = 0;
    for FoundLink { span, fragment } in links {
        let line_start = text[position..span.start].rfind(['\n', '\r']).map(|at| position + at + 1);
        add_lines(text, position..line_start.unwrap_or(position), &mut items);
        let words = text[line_start.unwrap_or(position)..span.start].into();
        items.push(Item { start: span.start, fragment: Some(fragment), words });
        position = span.end;
    }
    add_lines(text, position..text.len(), &mut items);
    items
}

/// Adds the lines between two links. The first of them is the rest of the earlier link's.
fn add_lines(text: &str, range: Range<usize>, items: &mut Vec<Item>) {
    let mut start = range.start;
    for line in text[range.clone()].split_inclusive(['\n', '\r']) {
        match items.last_mut() {
            Some(link) if start == range.start => link.words += &format!("\t{line}"),
            _ if line.contains(char::is_alphanumeric) => {
                items.push(Item { start, fragment: None, words: line.into() })
            }
            _ => {}
        }
        start += line.len();
    }
}

/// The cells or phrases of a line, without the signs that part them.
fn label(words: &str) -> Option<String> {
    const LONGEST: usize = 200;
    let cells =
        words.split([',', ';', '\t', '|', '"']).filter(|cell| cell.contains(char::is_alphanumeric));
    let is_frame = |sign: char| sign.is_whitespace() || ":<>[]-–—*•#=".contains(sign);
    let cells =
        cells.map(|cell| cell.trim_end_matches('(').trim_start_matches(')').trim_matches(is_frame));
    let label: String = Vec::from_iter(cells).join(", ").chars().take(LONGEST).collect();
    (!label.is_empty()).then_some(label)
}
