//! Loops as other languages and textbooks write them.

use crate::diagnostic::{Diagnostic, Fix};
use crate::syntax::Rule;
use crate::syntax::gap::{FOR, Gap, REPEAT, error, fixable};

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    c_loop(gap).or_else(|| counting(gap)).or_else(|| repeat(gap)).or_else(|| do_while(gap))
}

/// `for (i = 0; i < n; i++)`.
fn c_loop(gap: &Gap) -> Option<Diagnostic> {
    let start = gap.start_of(-1);
    if gap.words(start, start + 1) != ["for", "("] {
        return None;
    }
    let close = gap.closer_of(start + 1, ")").filter(|&close| close >= 0)?;
    let (span, inside) = (gap.spans(start, close), gap.text(start + 2, close - 1));
    let (hint, header) = match inside.split(';').map(str::trim).collect::<Vec<_>>()[..] {
        ["", "", ""] => {
            ("write `while true`, and leave it with `break`", Some("while true".into()))
        }
        [first, test, step] => match c_header(first, test, step) {
            None => ("write a `while` loop, or count in steps of 1 with `for i := 1 to n`", None),
            header => (FOR, header),
        },
        _ => {
            let fix = gap.replacing(start, close, &format!("for {inside}"));
            return fixable(span, "the head of a `for` takes no brackets", FOR, fix);
        }
    };
    let fix = header.map(|header: String| gap.replacing(start, close, &header));
    fixable(span, "Appl has no `for (…; …; …)`", hint, fix)
}

fn c_header(start: &str, test: &str, step: &str) -> Option<String> {
    let (counter, first) = start.trim_start_matches("int ").split_once('=')?;
    let (counter, first) = (counter.trim_end_matches(':').trim(), first.trim());
    let counts_down = match step.replace(counter, "").replace([' ', ':'], "").as_str() {
        "++" | "+=1" | "=+1" => false,
        "--" | "-=1" | "=-1" => true,
        _ => return None,
    };
    let limit =
        test.strip_prefix(counter)?.trim().strip_prefix(if counts_down { '>' } else { '<' })?;
    let last = match limit.strip_prefix('=') {
        _ if limit.contains(['&', '|', '<', '>']) || limit.contains(" and ") => return None,
        Some(included) => included.trim().into(),
        None => plus(limit, if counts_down { 1 } else { -1 }),
    };
    Some(format!("for {counter} := {first} {} {last}", if counts_down { "downto" } else { "to" }))
}

/// A formula with 1 or -1 added.
fn plus(formula: &str, one: i64) -> String {
    let formula = formula.trim();
    let (sign, opposite) = if one > 0 { ('+', '-') } else { ('-', '+') };
    let cancelled =
        formula.strip_suffix('1').and_then(|rest| rest.trim_end().strip_suffix(opposite));
    match (formula.parse::<i32>(), cancelled.map(str::trim_end)) {
        (Ok(number), _) => (i64::from(number) + one).to_string(),
        (_, Some(rest)) if !rest.ends_with(['*', '/', '^']) => rest.into(),
        _ => format!("{formula} {sign} 1"),
    }
}

/// A `for` whose head goes wrong after the counter.
fn counting(gap: &Gap) -> Option<Diagnostic> {
    let start = gap.start_of(-1);
    if gap.word(start) != "for" || !gap.is(start + 1, Rule::name) || gap.starts_line(start + 1) {
        return None;
    }
    if gap.rule == Rule::no_do {
        let hint = "use `while` for another step, or `downto` to count down";
        let has_step = matches!(gap.word(0), "step" | "by" | ",");
        return error(gap.span(0), "a `for` loop steps by 1", hint).filter(|_| has_step);
    }
    // It is not clear where the head ends, except at `do`, or at a `{` or `:` that ends the line.
    let line_end = gap.end_of_line(start);
    let opens_block = |index: isize| {
        gap.word(index) == "do"
            || index == line_end && matches!(gap.word(index), ":" | "{")
            || gap.word(index) == "{" && gap.word(index - 1) != "in" && gap.word(index - 1) != "∈"
            || gap.words(index - 1, index) == [")", ":"]
    };
    let last = (start..=line_end).find(|&index| opens_block(index)).map_or(line_end, |it| it - 1);
    let (message, values) = match gap.words(start + 2, start + 3)[..] {
        ["in" | "∈" | "from", _] => ("a `for` loop names its first and last value", start + 3),
        ["<", "-"] => ("Appl has no `<-`", start + 4),
        [":=" | "=", _] if gap.rule == Rule::no_direction => {
            ("expected `to` or `downto` between the first and last value", start + 3)
        }
        _ => return None,
    };
    let written = gap.text(values, last);
    let is_new = |limits: &String| limits != written || gap.rule != Rule::no_direction;
    let header =
        limits(written).filter(is_new).map(|it| format!("for {} := {it}", gap.word(start + 1)));
    let fix = header.map(|header| gap.replacing(start, last, &header));
    fixable(gap.spans(start + 2, last), message, format!("{FOR}; both ends are included"), fix)
}

/// `1 to n` for `range(1, n + 1)`, `1..n`, `{1, …, n}` and their like.
fn limits(values: &str) -> Option<String> {
    if let Some(arguments) = values.strip_prefix("range(").and_then(|it| it.strip_suffix(')')) {
        return match arguments.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            _ if arguments.contains(',') && arguments.contains('(') => None,
            [end] => Some(format!("0 to {}", plus(end, -1))),
            [first, end] | [first, end, "1"] => Some(format!("{first} to {}", plus(end, -1))),
            [first, end, "-1"] => Some(format!("{first} downto {}", plus(end, 1))),
            _ => None,
        };
    }
    let values = &values.replace(" To ", " to ").replace(" TO ", " to ");
    if values.contains(" to ") || values.contains(" downto ") {
        return Some(values.replace(" down to ", " downto "));
    }
    let within = |open, close| values.strip_prefix(open)?.strip_suffix(close);
    let values = within('{', '}').or(within('[', ']')).unwrap_or(values);
    let (first, last) =
        ["...", "…", "..=", "..", ":"].iter().find_map(|it| values.split_once(it))?;
    let [first, last] = [first, last].map(|end| end.trim_matches([' ', ',']));
    let first = if matches!(&*first.replace(' ', ""), "0,1" | "1,2") { &first[..1] } else { first };
    let is_formula = |end: &str| !end.is_empty() && !end.contains([',', ':', '<', '[', '{']);
    // Whoever writes `n, …, 1` counts down.
    let counts_down =
        matches!(last, "0" | "1") && !matches!(first, "0" | "1") && !first.starts_with('-');
    let direction = if counts_down { "downto" } else { "to" };
    (is_formula(first) && is_formula(last)).then(|| format!("{first} {direction} {last}"))
}

fn repeat(gap: &Gap) -> Option<Diagnostic> {
    let start = gap.start_of(-1);
    if gap.word(start) == "repeat" && gap.words(-1, gap.end_of(-1)).contains(&"times") {
        return error(gap.span(start), "`repeat` does not count", FOR);
    }
    if gap.words(-1, 0) == ["repeat", ":"] {
        return fixable(gap.span(0), "a block does not start with `:`", REPEAT, gap.removing(0, 0));
    }
    // A `while` with no body, where a `repeat` waits for its `until`.
    let count = |word| gap.before.iter().chain(gap.after).filter(|it| it.text == word).count();
    let has_no_body = gap.rule == Rule::no_do && gap.word(gap.opener) == "while";
    if !has_no_body || count("repeat") <= count("until") || count("od") > count("do") {
        return None;
    }
    while_for_until(gap, gap.opener, -1)
}

/// The error for a `while` at `first`, whose guard ends at `last`, where `until` belongs.
pub fn while_for_until(gap: &Gap, first: isize, last: isize) -> Option<Diagnostic> {
    let message = "`repeat` ends with `until`, and not with `while`";
    fixable(gap.span(first), message, REPEAT, until_not(gap, first, last))
}

fn do_while(gap: &Gap) -> Option<Diagnostic> {
    if gap.word(0) != "do" || !gap.is_between_statements() {
        return None;
    }
    let is_bare = |index| !matches!(gap.word(gap.end_of(index) + 1), "do" | "{");
    let mut rest = 1..gap.after.len() as isize;
    let test = rest.find(|&index| matches!(gap.word(index), "while" | "do" | "od"));
    let Some(test) = test.filter(|&index| gap.word(index) == "while" && is_bare(index)) else {
        return error(
            gap.span(0),
            "a loop does not start with `do`",
            "write `while guard do … od`, or `repeat … until guard`",
        );
    };
    let fix = until_not(gap, test, gap.end_of(test)).and_then(|until| {
        gap.rewriting("Write `repeat … until`", [gap.replacing(0, 0, "repeat"), until])
    });
    fixable(gap.span(0), "Appl has no `do … while`", "write `repeat … until not (…)`", fix)
}

/// Turns the `while` at `first`, and its guard up to `last`, into an `until`.
fn until_not(gap: &Gap, first: isize, last: isize) -> Option<Fix> {
    let guard = gap.text(first + 1, last);
    let is_bracketed = gap.word(first + 1) == "(" && gap.closer_of(first + 1, ")") == Some(last);
    let until = match guard {
        "*" | "(*)" => "until *".into(),
        _ if guard.is_empty() || guard.contains("prob") => return None,
        _ if is_bracketed => format!("until not {guard}"),
        _ => format!("until not ({guard})"),
    };
    Some(gap.replacing(first, last, &until))
}
