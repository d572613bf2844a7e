//! Blocks that open in another way than Appl's, and choices that lack their braces.

use super::loops::while_for_until;
use crate::diagnostic::{Diagnostic, Fix};
use crate::syntax::Rule;
use crate::syntax::gap::{CHOICE, Gap, REPEAT, error, fixable};

const ANY_BLOCK: &str =
    "write `while … do … od`, `if … then … else … fi` or `func f() begin … end`";

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    [opening, claim_after_head, lone_braces, after_braces, choice]
        .iter()
        .find_map(|habit| habit(gap))
}

fn opening(gap: &Gap) -> Option<Diagnostic> {
    let (opener, spelling) = match gap.rule {
        Rule::no_do if gap.within == Rule::for_loop => ("do", "write `for … do … od`"),
        Rule::no_do => ("do", "write `while … do … od`"),
        Rule::no_then => ("then", "write `if … then … else … fi`"),
        Rule::no_begin => ("begin", "write `func name() begin … end`"),
        _ => ("", ANY_BLOCK),
    };
    let (span, in_head) = (gap.span(0), !opener.is_empty());
    match (gap.word(-1), gap.word(0)) {
        (_, ":") if in_head => {
            let fix = gap.replacing(0, 0, opener);
            fixable(span, "a block does not start with `:`", spelling, fix)
        }
        ("else" | "do" | "then" | "begin", ":") => {
            fixable(span, "a block does not start with `:`", spelling, gap.removing(0, 0))
        }
        (_, ":=") if in_head && !gap.starts_line(-1) => {
            let fix = gap.replacing(0, 0, "=");
            fixable(span, "`:=` sets a variable, and compares nothing", "compare with `=`", fix)
        }
        (_, ";") if in_head && gap.word(1) == opener => {
            fixable(span, format!("no `;` comes before `{opener}`"), spelling, gap.removing(0, 0))
        }
        (_, found @ ("do" | "then" | "begin")) if in_head => {
            let message = format!("expected `{opener}`, found `{found}`");
            fixable(span, message, spelling, gap.replacing(0, 0, opener))
        }
        (":=" | "=", "if") if !gap.starts_line(0) => error(
            span,
            "`if` is a statement, and has no value",
            "write `if c then x := a else x := b fi`",
        ),
        (_, "begin") => error(span, "only a function has `begin`", ANY_BLOCK),
        _ => None,
    }
}

/// A claim in a line of its own that was taken for a block, since `do` or the like is missing.
fn claim_after_head(gap: &Gap) -> Option<Diagnostic> {
    let open = if gap.word(-1) == "{" { -1 } else { gap.start_of(-1) - 1 };
    let is_own_line = gap.word(open) == "{" && gap.starts_line(open) && !gap.starts_line(open + 1);
    let holds_no_statement =
        gap.rule == Rule::no_assignment || gap.within == Rule::braces && open == -1;
    if gap.claim.is_some() || !is_own_line || !holds_no_statement || gap.borders_block(open - 1) {
        return None;
    }
    let opener = match gap.word(gap.start_of(open - 1)) {
        "while" | "for" => "do",
        "if" => "then",
        "func" => "begin",
        _ => return None,
    };
    let message = format!("expected `{opener}` after `{}`", gap.word(open - 1));
    let fix = gap.inserting_after(open - 1, &format!(" {opener}"));
    fixable(gap.span(open - 1), message, "without it, the claim below is read as a block", fix)
}

/// Statements in braces that were taken for a claim, since nothing around them asks for a block.
fn lone_braces(gap: &Gap) -> Option<Diagnostic> {
    let open = gap.claim?;
    let first = open + 1;
    let holds_statement = gap.sets(first)
        || gap.is(first, Rule::keyword) && gap.starts_statement(first)
        || matches!(gap.word(first), "{" | "for")
        || gap.word(0) == ":=";
    if !holds_statement {
        return None;
    }
    let span = gap.span(open);
    let Some(close) = gap.closer_of(open, "}") else {
        return error(span, "this `{` has no `}`", "every `{` ends with its own `}`");
    };
    match (gap.word(open - 1), gap.word(close + 1)) {
        ("repeat", "while") => while_for_until(gap, close + 1, gap.end_of(close + 1)),
        ("repeat", _) => error(span, "no `until` follows these braces", REPEAT),
        (word @ ("do" | "then" | "else" | "begin"), next) => {
            let fix = match next {
                "od" | "fi" | "end" => without_braces(gap, open, close),
                "else" | "elif" if gap.word(close + 2) != "{" => without_braces(gap, open, close),
                _ if word == "else" || gap.words(close, gap.end_of_line(close)).contains(&"fi") => {
                    None
                }
                _ => Some(gap.removing(open - 1, open - 1)),
            };
            let hint = "write either `while g { … }` or `while g do … od`, and `if` likewise";
            fixable(span, format!("a block that starts with `{word}` takes no braces"), hint, fix)
        }
        _ => error(span, "braces on their own hold a claim, and no statements", CHOICE),
    }
}

fn without_braces(gap: &Gap, open: isize, close: isize) -> Option<Fix> {
    gap.rewriting("Remove the braces", [gap.removing(open, open), gap.removing(close, close)])
}

fn after_braces(gap: &Gap) -> Option<Diagnostic> {
    let span = gap.span(0);
    match (gap.word(-1), gap.word(0)) {
        ("}", "else") if gap.rule != Rule::no_closing_brace || gap.word(1) != "{" => {
            let hint = "write `if (g) { … } else { … }`";
            error(span, "after a block in braces, `else` takes braces too", hint)
                .filter(|_| gap.is_between_statements() && gap.rule != Rule::no_fi)
        }
        ("}", word @ ("od" | "fi" | "end")) if gap.rule == Rule::no_statement => {
            let message =
                format!("the brace has closed the block, so this `{word}` closes nothing");
            fixable(span, message, "remove it", gap.removing(0, 0))
        }
        ("}", "[") if gap.is_between_statements() => error(
            span,
            "a choice has two sides",
            "put one choice inside another: `{ … } [p] { { … } [q] { … } }`",
        ),
        _ => None,
    }
}

/// `x := 1 [1/2] x := 2`.
fn choice(gap: &Gap) -> Option<Diagnostic> {
    let braced = |first, last| gap.wrapping(first, last, "{ ", " }");
    let is_in_line = |index| !gap.starts_line(index) && gap.starts_statement(index);
    let message = "each side of a choice stands in braces";
    if gap.rule == Rule::no_braces && gap.within == Rule::choice && gap.starts_statement(0) {
        return fixable(
            gap.span(0),
            message,
            CHOICE,
            is_in_line(0).then(|| braced(0, gap.end_of(0))),
        );
    }
    if gap.rule != Rule::no_separator || gap.word(0) != "[" {
        return None;
    }
    let right = gap.closer_of(0, "]")? + 1;
    let left = braced(gap.start_of(-1), -1);
    let fix = match gap.word(right) {
        "{" => Some(left),
        _ if is_in_line(right) => {
            gap.rewriting("Add the braces", [left, braced(right, gap.end_of(right))])
        }
        _ if gap.starts_line(0) || gap.starts_line(right) && !gap.is(-1, Rule::name) => None,
        _ => return None,
    };
    fixable(gap.spans(0, right - 1), message, CHOICE, fix)
}
