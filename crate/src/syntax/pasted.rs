//! Recognises what came along from the document that a program was copied from or saved as.

use super::Rule;
use super::gap::{Gap, error};
use crate::diagnostic::{Diagnostic, Span};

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
    let (first, last, message, hint) = match (gap.word(-1), gap.word(0), gap.word(1)) {
        (_, "`", "`") => (0, 2, "this fence belongs to Markdown", "keep only the lines between"),
        (_, "&", "lt" | "gt" | "le" | "ge" | "amp" | "nbsp") => (0, 1, "this is HTML", PLAIN),
        ("/", "\\", _) => return None,
        (_, "\\", _) if gap.starts_line(1) => {
            (0, 0, "Appl has no `\\`", "remove it: a formula may go on in the next line")
        }
        (_, "\\", _) if gap.is(1, Rule::name) || gap.is(1, Rule::keyword) => {
            (0, 1, "this is LaTeX", PLAIN)
        }
        ("^", "{", _) => (-1, 0, "an exponent takes no braces", "write `x^2`"),
        (_, "6", "=") if !gap.starts_line(0) => {
            (0, 1, "`6=` is what a PDF makes of `≠`", "write `!=`")
        }
        (_, "…", _) | (_, ".", ".") => (0, 0, "a part is left out here", "write it out"),
        ("http" | "https" | "file", ":", _) => (
            -1,
            0,
            "this is a link, not a program",
            "open it in a browser, and copy the program from there",
        ),
        _ => return None,
    };
    error(gap.span(first).to(gap.span(last)), message, hint)
}

fn margin(gap: &Gap) -> Option<Diagnostic> {
    let starts_statement =
        matches!(gap.rule, Rule::no_statement | Rule::no_od | Rule::no_fi | Rule::no_end);
    let what = match gap.word(0) {
        _ if !starts_statement || !gap.starts_line(0) => return None,
        ">" => "a mail's quotation mark",
        "•" => "a slide's bullet",
        word if word.parse::<u16>().is_ok() && !matches!(gap.word(1), ":=" | "=" | "~") => {
            "a listing's line number"
        }
        _ => return None,
    };
    let message = format!("a statement cannot start with `{}`", gap.word(0));
    error(gap.span(0), message, format!("if it is {what}, remove it from every line"))
}
