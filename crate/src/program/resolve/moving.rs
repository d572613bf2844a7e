//! The quick fix for what stands in the wrong part of a program.

use crate::diagnostic::{Fix, Span};

/// Moves the lines of `item` to just before `offset`, which comes earlier.
pub fn up_to(source: &str, item: Span, offset: usize) -> Option<Fix> {
    let lines = own_lines(source, item)?;
    let moved = format!("{}\n", source[lines.start..lines.end].trim());
    let fix = Fix::joining(source, [Fix::new(Span::at(offset), moved), Fix::new(lines, "")])?;
    Some(fix.labelled("Move it up"))
}

pub fn to_the_end(source: &str, item: Span) -> Option<Fix> {
    let lines = own_lines(source, item)?;
    let line_break = if source.ends_with('\n') { "" } else { "\n" };
    let moved = format!("{line_break}{}\n", source[lines.start..lines.end].trim());
    let edits = [Fix::new(lines, ""), Fix::new(Span::at(source.len()), moved)];
    Some(Fix::joining(source, edits)?.labelled("Move it to the end"))
}

/// The whole lines that hold `item`, if no other code shares them.
fn own_lines(source: &str, item: Span) -> Option<Span> {
    let before = source[..item.start].trim_end_matches([' ', '\t']);
    let after = source[item.end..].trim_start_matches([' ', '\t', ';']);
    let starts_line = before.is_empty() || before.ends_with('\n');
    let ends_line = after.is_empty() || after.starts_with(['\r', '\n', '#']);
    if !starts_line || !ends_line {
        return None;
    }
    let later_lines = after.split_once('\n').map_or("", |(_, later)| later);
    Some(Span { start: before.len(), end: source.len() - later_lines.len() })
}
