//! Appl's spelling of other languages' operators and comment signs.

use crate::diagnostic::{Diagnostic, Fix, Span};
use crate::syntax::Rule;
use crate::syntax::gap::{Gap, fixable};

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    respelt(gap).or_else(|| comment(gap)).or_else(|| step(gap)).or_else(|| other(gap))
}

fn unknown(
    gap: &Gap,
    sign: &str,
    (first, last): (isize, isize),
    hint: &str,
    fix: Option<Fix>,
) -> Option<Diagnostic> {
    fixable(gap.spans(first, last), format!("Appl has no `{sign}`"), hint, fix)
}

/// Signs that Appl has in another spelling.
fn respelt(gap: &Gap) -> Option<Diagnostic> {
    // Between numbers `&` works on bits, and between conditions `=>` implies.
    let follows_condition = || (gap.start_of(-1)..-1).any(|index| gap.compares(index));
    let (sign, tokens, meant) = match (gap.word(-1), gap.word(0), gap.word(1)) {
        (_, "&", _) if follows_condition() => ("&", (0, 0), "and"),
        (_, "|", _) if follows_condition() && gap.rule != Rule::no_operand => ("|", (0, 0), "or"),
        ("/", "\\", _) => ("/\\", (-1, 0), "and"),
        (_, "\\", "/") => ("\\/", (0, 1), "or"),
        (_, "~", "=") => ("~=", (0, 1), "!="),
        ("<", "=", _) => ("< =", (-1, 0), "<="),
        (">", "=", _) => ("> =", (-1, 0), ">="),
        (_, "!", "=") => ("! =", (0, 1), "!="),
        (_, "is", "not") => ("is not", (0, 1), "!="),
        (_, "is", _) => ("is", (0, 0), "="),
        ("<", ">", _) => ("<>", (-1, 0), "!="),
        ("/", "=", _) => ("/=", (-1, 0), "!="),
        ("=", "<", _) => ("=<", (-1, 0), "<="),
        ("=", ">", _) if !follows_condition() => ("=>", (-1, 0), ">="),
        ("==", "=", _) => ("===", (-1, 0), "="),
        ("!=", "=", _) => ("!==", (-1, 0), "!="),
        _ => return None,
    };
    let fix = gap.replacing(tokens.0, tokens.1, meant);
    let message = match sign {
        "/=" => "`/=` divides a variable, and compares nothing".into(),
        _ => format!("Appl has no `{sign}`"),
    };
    fixable(gap.spans(tokens.0, tokens.1), message, format!("write `{meant}`"), fix)
}

fn comment(gap: &Gap) -> Option<Diagnostic> {
    let to_line_end = |last| Some(gap.replacing(0, last, "#"));
    let (sign, tokens, fix) = match (gap.word(-1), gap.word(0), gap.word(1)) {
        (_, "(", "*") => ("(* … *)", (0, 1), line_comments(gap, 0, "*)")),
        ("/", "*", _) => ("/* … */", (-1, 0), line_comments(gap, -1, "*/")),
        (_, "/", "*") => ("/* … */", (0, 1), line_comments(gap, 0, "*/")),
        (_, "%", _) if gap.starts_line(0) => ("% …", (0, 0), to_line_end(0)),
        (_, "-", "-") if gap.starts_line(0) && !gap.touches_previous(2) => {
            ("-- …", (0, 1), to_line_end(1))
        }
        _ => return None,
    };
    unknown(gap, sign, tokens, "a comment starts with `#` or `//`", fix)
}

/// Rewrites the comment that opens at `first`, if no code follows it in its last line.
fn line_comments(gap: &Gap, first: isize, closer: &str) -> Option<Fix> {
    let start = gap.span(first + 1).end;
    let (inside, rest) = gap.plain.source[start..].split_once(closer)?;
    let span = Span { start: gap.span(first).start, end: start + inside.len() + closer.len() };
    let lines =
        inside.split('\n').map(|line| format!("# {}", line.trim().trim_start_matches("* ")));
    let comments = lines.map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n");
    let ends_line = rest.lines().next().is_none_or(|line| line.trim().is_empty());
    ends_line.then(|| Fix::new(span, comments).labelled("Write it with `#`"))
}

/// `++x`, and `x++` in a formula.
fn step(gap: &Gap) -> Option<Diagnostic> {
    let sign = gap.word(0);
    let first = [0, -1]
        .into_iter()
        .find(|&first| matches!(gap.words(first, first + 1)[..], ["+", "+"] | ["-", "-"]))?;
    if gap.is_between_statements() && gap.is(2, Rule::name) {
        let last = gap.end_of(2);
        let statement = format!("{}{sign}{sign}", gap.text(2, last));
        let message = format!("`{sign}{sign}` stands after its variable");
        return fixable(
            gap.spans(0, 1),
            message,
            format!("write `x{sign}{sign}`"),
            gap.replacing(0, last, &statement),
        );
    }
    let step = gap.word(first).repeat(2);
    let hint = format!("write `x{step}` as a statement of its own");
    fixable(gap.spans(first, first + 1), format!("`{step}` cannot stand in a formula"), hint, None)
}

fn other(gap: &Gap) -> Option<Diagnostic> {
    const OUTCOMES: &str = "list outcomes as in `discrete(0: 1/4, 1: 3/4)`";
    let is_outcome = gap.words_so_far().contains(&"discrete");
    let colon = |first| is_outcome.then(|| gap.replacing(first, 0, ":"));
    let (sign, tokens, hint, fix) = match (gap.word(-1), gap.word(0)) {
        (_, "&") => ("&", (0, 0), "write `and` between conditions", None),
        (_, "|") => {
            let hint = "write `abs(x)` for |x|, and `or` between conditions";
            ("|", (0, 0), hint, bracketed(gap, "abs", "|"))
        }
        ("*", "*") => ("**", (-1, 0), "write a power as `x^2`", Some(gap.replacing(-1, 0, "^"))),
        ("-", ">") => ("->", (-1, 0), OUTCOMES, colon(-1)),
        (_, sign @ ("→" | "↦")) => (sign, (0, 0), OUTCOMES, colon(0)),
        ("=", ">") => ("=>", (-1, 0), "write `>=`, or `not a or b` to say that a implies b", None),
        (_, sign @ ("in" | "∈")) => {
            (sign, (0, 0), "write `0 <= x <= 1`, or declare `int n`", None)
        }
        (_, "⁻") => ("⁻", (0, 0), "write `x^(-1)` for x⁻¹", negative_power(gap)),
        (_, "√") => ("√", (0, 0), "write `sqrt(x)`", root(gap)),
        (_, "∞") => ("∞", (0, 0), "every number is finite", None),
        (_, "!") if gap.rule != Rule::no_operand && !gap.is_between_statements() => {
            ("n!", (0, 0), "compute a factorial with a loop", None)
        }
        (_, "?") if !gap.after.iter().take(20).any(|token| token.text == ":") => {
            let hint = "if it was a sign such as `≤`, it was lost in saving: use UTF-8, or `<=`";
            ("?", (0, 0), hint, None)
        }
        (_, "?") => ("?", (0, 0), "write `if … then … else … fi`, or `[c]*a + [not c]*b`", None),
        (_, "⌊") => ("⌊…⌋", (0, 0), "write `floor(x)`", bracketed(gap, "floor", "⌋")),
        (_, "⌈") => ("⌈…⌉", (0, 0), "write `ceil(x)`", bracketed(gap, "ceil", "⌉")),
        (_, sign @ ("½" | "⅓" | "⅔" | "¼" | "¾")) => {
            (sign, (0, 0), "write a fraction as `1/2`", fraction(gap))
        }
        (_, sign @ ("\"" | "'" | "“" | "”" | "‘" | "’" | "′")) => {
            let hint = "there are no strings, and a name holds only letters, digits and `_`";
            (sign, (0, 0), hint, None)
        }
        _ => return None,
    };
    unknown(gap, sign, tokens, hint, fix)
}

/// `function(x)` for an `x` between the sign after the gap and `closer`, with no such pair inside.
fn bracketed(gap: &Gap, function: &str, closer: &str) -> Option<Fix> {
    let close =
        (1..=gap.end_of(0)).find(|&index| [closer, gap.word(0)].contains(&gap.word(index)))?;
    let is_pair = gap.word(close) == closer && close > 1 && !gap.asks_for_more(close - 1);
    let text = format!("{function}({})", gap.text(1, close - 1));
    (is_pair && gap.rule == Rule::no_operand).then(|| gap.replacing(0, close, &text))
}

fn root(gap: &Gap) -> Option<Fix> {
    let is_alone = !gap.touches_previous(2) || matches!(gap.word(2), ")" | "]" | "," | ";");
    let is_operand = gap.is(1, Rule::name) || gap.is(1, Rule::number);
    match gap.word(1) {
        "(" => Some(gap.replacing(0, 0, "sqrt")),
        word => (is_operand && is_alone).then(|| gap.replacing(0, 1, &format!("sqrt({word})"))),
    }
    .filter(|_| gap.rule == Rule::no_operand)
}

fn negative_power(gap: &Gap) -> Option<Fix> {
    let digit = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| gap.word(1).chars().eq([raised]))?;
    Some(gap.replacing(0, 1, &format!("^(-{digit})")))
}

fn fraction(gap: &Gap) -> Option<Fix> {
    let plain = [("½", "1/2"), ("⅓", "1/3"), ("⅔", "2/3"), ("¼", "1/4"), ("¾", "3/4")];
    let (_, plain) = plain.into_iter().find(|&(sign, _)| sign == gap.word(0))?;
    let is_alone = matches!(gap.word(-1), "(" | "[" | "," | ":" | ":=" | "=")
        && (gap.starts_line(1) || matches!(gap.word(1), ")" | "]" | "," | ";"));
    let text = if is_alone { plain.into() } else { format!("({plain})") };
    // After a number it may add, as in 1½.
    (gap.rule == Rule::no_operand).then(|| gap.replacing(0, 0, &text))
}
