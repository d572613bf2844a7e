//! Recognises what came along from the document that a program was copied from or saved as.

use super::Rule;
use super::gap::{Gap, error, fixable};
use crate::diagnostic::{Diagnostic, Fix, Span};

/// Refuses a file that is not plain text, before its bytes are taken for a program.
pub fn check_format(source: &str) -> Result<(), Diagnostic> {
    const SIGNATURES: [(&str, &str); 7] = [
        ("{\\rtf", "rich text (RTF)"),
        ("%PDF", "a PDF"),
        ("PK\u{3}\u{4}", "a Word document or another archive"),
        ("ÐÏ\u{11}", "a Word document"),
        ("‰PNG", "a picture"),
        ("<!DOCTYPE", "a web page"),
        ("<!doctype", "a web page"),
    ];
    match SIGNATURES.iter().find(|(start, _)| source.starts_with(start)) {
        Some((_, kind)) => {
            Err(Diagnostic::error(Span::default(), format!("this is {kind}, not a program"))
                .with_hint("save the program as plain text"))
        }
        None => Ok(()),
    }
}

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    garbled(gap).or_else(|| markup(gap)).or_else(|| margin(gap))
}

fn garbled(gap: &Gap) -> Option<Diagnostic> {
    // UTF-8 read as Windows-1252 turns `≤` into `â‰¤`, and `α` into `Î±`.
    let starts_garbled = |index| gap.word(index).starts_with(['â', 'Â', 'Ã', 'Î', 'Ï', 'ï']);
    let is_garbled = |index| {
        starts_garbled(index) && (gap.word(index) == "Â" || !gap.word(index + 1).is_ascii())
            || [gap.word(index), gap.word(index + 1)] == ["â", "^"]
            || gap.word(index).contains('\u{fffd}')
    };
    let index = [-2, -1, 0].into_iter().find(|&index| is_garbled(index))?;
    error(
        gap.span(index),
        "a sign was garbled here, by reading the text in the wrong encoding",
        "type it again, and save the file as UTF-8",
    )
}

fn markup(gap: &Gap) -> Option<Diagnostic> {
    const PLAIN: &str = "copy the program as it is shown, or write `<=`, `*`, `~` and `and`";
    let plain = |last| plain_sign(gap.word(1)).map(|sign| gap.replacing(0, last, sign));
    let (first, last, message, hint, fix) = match (gap.word(-1), gap.word(0), gap.word(1)) {
        (_, "`", "`") => (
            0,
            2,
            "this fence belongs to Markdown",
            "keep only the lines between",
            without_fences(gap),
        ),
        (_, "&", "lt" | "gt" | "le" | "ge" | "amp" | "nbsp") => {
            (0, 1, "this is HTML", PLAIN, plain(2).filter(|_| gap.word(2) == ";"))
        }
        ("/", "\\", _) => return None,
        (_, "\\", _) if gap.starts_line(1) => {
            let hint = "remove it: a formula may go on in the next line";
            (0, 0, "Appl has no `\\`", hint, Some(gap.removing(0, 0)))
        }
        (_, "\\", _) if gap.is(1, Rule::name) || gap.is(1, Rule::keyword) => {
            (0, 1, "this is LaTeX", PLAIN, plain(1))
        }
        ("^", "{", _) => {
            let bracketed =
                |close| gap.replacing(0, close, &format!("({})", gap.text(1, close - 1)));
            let fix = gap.closer_of(0, "}").map(bracketed);
            (-1, 0, "an exponent takes no braces", "write `x^2` or `2^(n + 1)`", fix)
        }
        (_, "6", "=") if !gap.starts_line(0) => {
            (0, 1, "`6=` is what a PDF makes of `≠`", "write `!=`", Some(gap.replacing(0, 1, "!=")))
        }
        _ if gap.word(gap.start_of(-1)) == "for" => return None,
        (_, "…", _) | (_, ".", ".") => (0, 0, "a part is left out here", "write it out", None),
        ("http" | "https" | "file", ":", _) => {
            let hint = "open it in a browser, and copy the program from there";
            (-1, 0, "this is a link, not a program", hint, None)
        }
        _ => return None,
    };
    fixable(gap.spans(first, last), message, hint, fix)
}

/// The sign that LaTeX or HTML gives this name.
fn plain_sign(name: &str) -> Option<&'static str> {
    Some(match name {
        "lt" => "<",
        "gt" => ">",
        "le" | "leq" => "<=",
        "ge" | "geq" => ">=",
        "ne" | "neq" => "!=",
        "cdot" | "times" => "*",
        "sim" => "~",
        "gets" | "leftarrow" | "coloneqq" => ":=",
        "land" | "wedge" => "and",
        "lor" | "vee" => "or",
        "neg" | "lnot" => "not",
        _ => return None,
    })
}

/// The tokens from the gap on that start a line.
fn line_starts<'a>(gap: &'a Gap) -> impl Iterator<Item = isize> + 'a {
    (0..gap.after.len() as isize).filter(|&index| gap.starts_line(index))
}

fn without_fences(gap: &Gap) -> Option<Fix> {
    let fences = line_starts(gap).filter(|&index| gap.words(index, index + 2) == ["`"; 3]);
    let edits = fences.map(|index| Fix::new(gap.spans(index, gap.end_of_line(index)), ""));
    gap.rewriting("Remove the fences", edits).filter(|_| gap.starts_line(0))
}

fn margin(gap: &Gap) -> Option<Diagnostic> {
    let mark_at = |index| match gap.word(index) {
        ">" => Some("a mail's quotation mark"),
        "•" => Some("a slide's bullet"),
        _ if matches!(gap.word(index + 1), ":=" | "=" | "~") => None,
        word => word.trim_end_matches('.').parse::<u16>().ok().map(|_| "a listing's line number"),
    };
    let what = mark_at(0).filter(|_| gap.is_between_statements() && gap.starts_line(0))?;
    // One space goes with the mark, and the others indent the line.
    let removing = |index: isize| {
        let mut mark = gap.spans(index, index + isize::from(gap.word(index + 1) == ":"));
        mark.end += usize::from(gap.plain.source[mark.end..].starts_with(' '));
        Fix::new(mark, "")
    };
    let marks = line_starts(gap).filter(|&index| mark_at(index) == Some(what));
    let message = format!("a statement cannot start with `{}`", gap.word(0));
    let hint = format!("if it is {what}, remove it from every line");
    fixable(gap.span(0), message, hint, gap.rewriting("Remove them", marks.map(removing)))
}
