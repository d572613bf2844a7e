//! Explains a block that is not closed, and finds from the indentation where it was meant to end.

use super::Rule;
use super::gap::{Gap, REPEAT};
use crate::diagnostic::{Diagnostic, Fix, Span};

pub fn explain(gap: &Gap, closer: &str) -> Diagnostic {
    let (opener, found) = (gap.word(gap.opener), gap.word(0));
    let lacks =
        |at| Diagnostic::error(gap.span(at), format!("this `{}` has no `{closer}`", gap.word(at)));
    let own_end = |at| format!("every `{}` ends with its own `{closer}`", gap.word(at));
    if let Some((inner, fix)) = inner_culprit(gap, closer) {
        return lacks(inner).with_hint(own_end(inner)).offering(Some(fix));
    }
    let error = if matches!(found, "" | "func") {
        lacks(gap.opener)
    } else {
        let offset = gap.token(gap.opener).map_or(0, |token| token.offset);
        let line = gap.plain.text[..offset].matches('\n').count() + 1;
        let message =
            format!("expected `{closer}` for the `{opener}` of line {line}, found `{found}`");
        Diagnostic::error(gap.span(0), message)
    };
    match (gap.rule, found, else_if(gap)) {
        (Rule::no_until, ..) => error.with_hint(REPEAT),
        (Rule::no_fi, "else" | "elif", _) => error
            .with_hint("an `if` has one `else`, and it comes last")
            .offering(closing_by_indentation(gap, gap.opener, closer)),
        (Rule::no_fi, _, Some(index)) => error
            .with_hint("write `elif` for `else if`, or close both `if`s")
            .offering(Some(gap.replacing(index, index + 1, "elif"))),
        _ => error.with_hint(own_end(gap.opener)).offering(
            other_closer(gap, closer).or_else(|| closing_by_indentation(gap, gap.opener, closer)),
        ),
    }
}

/// A block inside the unclosed one which, by its indentation, has taken the other's end.
fn inner_culprit(gap: &Gap, closer: &str) -> Option<(isize, Fix)> {
    let is_alike =
        |index| matches!((gap.word(index), closer), ("while" | "for", "od") | ("if", "fi"));
    let is_deeper = |index| indentation(gap, index).len() > indentation(gap, gap.opener).len();
    let mut inner = (gap.opener + 1..0).filter(|&index| is_alike(index) && gap.starts_line(index));
    inner.find_map(|index| {
        let is_in_braces = gap.word(gap.end_of(index) + 1) == "{";
        let fix = closing_by_indentation(gap, index, closer)?;
        (is_deeper(index) && !is_in_braces).then_some((index, fix))
    })
}

/// How many blocks the token opens.
fn depth_change(gap: &Gap, index: isize) -> isize {
    match gap.word(index) {
        "do" | "then" | "begin" | "{" => 1,
        "od" | "elif" | "fi" | "end" | "}" => -1,
        _ => 0,
    }
}

/// The `else` of the unclosed `if`, where another `if` follows it in its line.
fn else_if(gap: &Gap) -> Option<isize> {
    let mut depth = 0;
    (gap.opener..0).find(|&index| {
        depth += depth_change(gap, index);
        depth == 1 && gap.words(index, index + 1) == ["else", "if"] && !gap.starts_line(index + 1)
    })
}

/// Replaces a closing word that was meant for this block, as in `end while`.
fn other_closer(gap: &Gap, closer: &str) -> Option<Fix> {
    let opens = match gap.word(0) {
        "end" if gap.word(1) == gap.word(gap.opener) && !gap.starts_line(1) => {
            return Some(gap.replacing(0, 1, closer));
        }
        "od" => "do",
        "fi" => "if",
        "end" => "begin",
        "}" => "{",
        _ => return None,
    };
    let all = gap.before.iter().chain(gap.after);
    let count = |word| all.clone().filter(|token| token.text == word).count();
    (count(gap.word(0)) > count(opens)).then(|| gap.replacing(0, 0, closer))
}

/// Closes the block after its last indented line, or after its only line.
fn closing_by_indentation(gap: &Gap, opener: isize, closer: &str) -> Option<Fix> {
    let margin = indentation(gap, opener);
    let is_outside = |index: isize| {
        let goes_on = matches!(gap.word(index), "do" | "then" | "begin" | "else" | "elif");
        gap.starts_line(index)
            && indentation(gap, index).len() + usize::from(goes_on) <= margin.len()
    };
    let after = (opener + 1..0).find(|&index| is_outside(index)).unwrap_or(0);
    let last = after - 1;
    let depth: isize = (opener..after).map(|index| depth_change(gap, index)).sum();
    let is_empty = matches!(gap.word(last), "do" | "then" | "begin" | "else" | "{");
    // Then it is a block inside this one that lacks its end.
    let looks_closed = gap.word(after) == closer && indentation(gap, after) == margin;
    if depth != 1 || is_empty || looks_closed || gap.asks_for_more(last) {
        return None;
    }
    if last <= gap.end_of_line(opener) || !gap.starts_line(after) {
        let space = if gap.touches_previous(after) { " " } else { "" };
        return Some(gap.inserting_after(last, &format!(" {closer}{space}")));
    }
    let source = &gap.plain.source;
    let end = gap.span(last).end;
    let line_end = source[end..].find(['\r', '\n']).map_or(source.len(), |length| end + length);
    Some(Fix::new(Span::at(line_end), format!("\n{margin}{closer}")))
}

/// The blanks that start the token's line.
fn indentation<'a>(gap: &'a Gap, index: isize) -> &'a str {
    let before = &gap.plain.text[..gap.token(index).map_or(0, |token| token.offset)];
    let line = before.rsplit('\n').next().unwrap_or_default();
    &line[..line.len() - line.trim_start().len()]
}
