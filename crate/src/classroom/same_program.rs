//! Whether an answer has kept the exercise's program.

use crate::collections::SmallSort;
use crate::diagnostic::Span;
use crate::program::{Block, LineKind, Program, StatementKind};
use crate::syntax::one_line;

/// Of the canonical text.
struct Line {
    text: String,
    /// What it spells out, if it is a statement or opens a query.
    origin: Option<Span>,
}

/// A sentence on the first difference, if there is one. Claims, comments, layout, spelling and
/// the order of declarations make none.
pub fn difference(asked: &Program, given: &Program) -> Option<String> {
    let (asked_lines, given_lines) = (sorted_lines(asked), sorted_lines(given));
    let text_at = |lines: &[Line], at: usize| lines.get(at).map(|line| line.text.clone());
    let index = (0..asked_lines.len().max(given_lines.len()))
        .find(|&at| text_at(&asked_lines, at) != text_at(&given_lines, at))?;
    // A line that the other program has further down has only been pushed there.
    let only_in = |program, own: &[Line], other: &[Line]| {
        let is_new = |line: &&Line| other.iter().skip(index).all(|later| later.text != line.text);
        own.get(index).filter(is_new).map(|line| as_written(program, line))
    };
    let lacked = only_in(asked, &asked_lines, &given_lines);
    Some(match (lacked, only_in(given, &given_lines, &asked_lines)) {
        (Some(asked), Some(given)) if asked == given => {
            format!("Its `{given}` does not mean what the exercise's does.")
        }
        (Some(asked), Some(given)) => format!("It has `{given}` where the exercise has `{asked}`."),
        (Some(asked), None) => format!("It lacks `{asked}`."),
        (None, Some(given)) => format!("It adds `{given}`."),
        (None, None) => {
            format!("It differs first at `{}`.", as_written(given, &given_lines[index]))
        }
    })
}

/// Nobody wrote the temporaries, or the `while` that a `for` stands for.
fn as_written(program: &Program, line: &Line) -> String {
    let written = program.listing.iter().find_map(|listed| match (listed.kind, line.origin) {
        (LineKind::Code(code), Some(origin)) if (code.start..code.end).contains(&origin.start) => {
            Some(one_line(&program.source[code.start..code.end]))
        }
        _ => None,
    });
    written.unwrap_or_else(|| line.text.clone())
}

/// The canonical text, with its assumptions, its functions and its lists of variables sorted. The
/// queries keep their order, as claims may speak of the first.
fn sorted_lines(program: &Program) -> Vec<Line> {
    let text = program.canonical_text();
    let mut parts = vec![Vec::new()];
    for line in text.lines() {
        if line.starts_with("func ") || opens_query(line) {
            parts.push(Vec::new());
        }
        parts.last_mut().expect("there is one to start with").extend(with_sorted_names(line));
    }
    let mut declarations = parts.remove(0);
    declarations.small_sort();
    let queries = parts.split_off(program.functions.len());
    let functions = parts.into_iter().zip(&program.functions);
    let mut functions = Vec::from_iter(functions.map(|(lines, it)| (lines, None, &it.body)));
    functions.small_sort_by(|a, b| a.0[0].cmp(&b.0[0]));
    let queries = queries.into_iter().zip(&program.queries);
    let queries = queries.map(|(lines, it)| (lines, Some(it.span), &it.body));
    let bodies = functions.into_iter().chain(queries);
    let declarations = declarations.into_iter().map(|text| Line { text, origin: None });
    declarations
        .chain(bodies.flat_map(|(lines, query, body)| located(lines, query, body)))
        .collect()
}

fn opens_query(line: &str) -> bool {
    matches!(line, "query E begin" | "query Pr begin")
}

/// Temporaries are not listed, as each belongs to the function that uses it.
fn with_sorted_names(line: &str) -> Option<String> {
    let Some((keyword @ ("int" | "var"), names)) = line.split_once(' ') else {
        return Some(line.into());
    };
    let mut names = Vec::from_iter(names.split(", ").filter(|name| !name.starts_with('$')));
    names.small_sort();
    (!names.is_empty()).then(|| format!("{keyword} {}", names.join(", ")))
}

/// Pairs the lines of one function or query with its statements.
fn located(lines: Vec<String>, query: Option<Span>, body: &Block) -> Vec<Line> {
    let mut origins = Vec::from_iter(query);
    body.visit(&mut |statement| {
        origins
            .extend((!matches!(statement.kind, StatementKind::Claim(_))).then_some(statement.span));
    });
    let (mut origins, mut temporaries) = (origins.into_iter(), Vec::new());
    let locate = |line: String| {
        let first_word = line.split(' ').next();
        let is_frame = matches!(first_word, Some("func" | "var" | "else" | "fi" | "od" | "end"));
        let origin = if is_frame { None } else { origins.next() };
        Line { text: renumbered(&line, &mut temporaries), origin }
    };
    lines.into_iter().map(locate).collect()
}

/// Numbers the temporaries by their first use, which the order of the functions does not change.
fn renumbered(line: &str, seen: &mut Vec<String>) -> String {
    let mut pieces = line.split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|sign: char| sign.is_ascii_digit());
        let number = &piece[..piece.len() - rest.len()];
        let position = seen.iter().position(|it| it == number).unwrap_or_else(|| {
            seen.push(number.into());
            seen.len() - 1
        });
        text += &format!("${position}{rest}");
    }
    text
}
