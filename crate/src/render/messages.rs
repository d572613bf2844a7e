//! Errors and warnings for a terminal, each under the line that it speaks of.

use unicode_width::UnicodeWidthStr;

use crate::diagnostic::{Diagnostic, Severity, Span, locate};

/// Characters shown on each side of the place's start.
const CONTEXT: usize = 70;

pub fn excerpt(name: &str, source: &str, diagnostic: &Diagnostic) -> String {
    let place = &locate(source, std::slice::from_ref(diagnostic))[0];
    let severity = if place.severity == Severity::Error { "error" } else { "warning" };
    let mut text =
        format!("{name}:{}:{}: {severity}: {}\n", place.line, place.column, place.message);
    if diagnostic.span != Span::default() {
        let (line, marks) = marked_line(source, diagnostic.span);
        let gutter = " ".repeat(place.line.to_string().len());
        text += &format!("  {} | {}\n  {gutter} | {marks}\n", place.line, line.trim_end());
    }
    if let Some(hint) = &place.hint {
        text += &format!("  hint: {hint}\n");
    }
    text
}

fn marked_line(source: &str, span: Span) -> (String, String) {
    let is_in_line = |character: &char| !matches!(character, '\n' | '\r');
    let visible = |text: String| printable(&text.replace('\t', "  ").replace('\u{feff}', ""));
    let ahead = |text: &str| visible(text.chars().take_while(is_in_line).take(CONTEXT).collect());
    let before: Vec<_> =
        source[..span.start].chars().rev().take_while(is_in_line).take(CONTEXT).collect();
    let before = visible(before.iter().rev().collect());
    let marks = " ".repeat(before.width())
        + &"^".repeat(ahead(&source[span.start..span.end]).width().max(1));
    (before + &ahead(&source[span.start..]), marks)
}

/// Replaces what a terminal would obey instead of showing, except line feeds.
pub fn printable(text: &str) -> String {
    let is_command = |character: char| {
        character.is_control() && character != '\n'
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(is_command, "\u{fffd}")
}

pub fn with_line(text: &str, line: Option<usize>) -> String {
    match line.map(|line| format!("line {line}")) {
        Some(place) if !text.to_lowercase().contains(&place) => format!("{text} ({place})"),
        _ => text.into(),
    }
}
