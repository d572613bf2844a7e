//! Recognises habits from other languages and from typeset mathematics, and gives Appl's spelling.

mod blocks;
mod loops;
mod queries;
mod signs;
mod statements;

pub use statements::foreign_call;

use super::Rule;
use super::gap::{CLAIM, Gap, error, fixable};
use crate::diagnostic::{Diagnostic, Fix, Span, closest};

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    let habits = [
        loops::explain,
        reserved_word,
        queries::explain,
        statements::unknown_head,
        blocks::explain,
        statements::explain,
        number,
        signs::explain,
        list,
        draw,
        misspelling,
    ];
    habits.iter().find_map(|habit| habit(gap))
}

fn reserved_word(gap: &Gap) -> Option<Diagnostic> {
    let is_set = |index: isize| matches!(gap.word(index + 1), ":=" | "=" | "~");
    let is_keyword = |index| gap.is(index, Rule::keyword);
    let typed = |fix: Option<Fix>| {
        fixable(gap.span(0), "parameters have no types", "write `func name(a, b)`", fix)
    };
    let index = match gap.rule {
        Rule::no_name
            if gap.within == Rule::parameters && gap.is(1, Rule::name) && is_keyword(0) =>
        {
            return typed(Some(gap.removing(0, 0)));
        }
        _ if is_keyword(-1) && is_set(-1) => -1,
        _ if is_keyword(0) && (is_set(0) || gap.is_between_statements() && gap.sets(0)) => 0,
        Rule::no_name if is_keyword(0) && !gap.starts_line(0) => 0,
        Rule::no_close if gap.within == Rule::parameters && gap.word(0) == ":" => {
            return typed(matches!(gap.word(2), "," | ")").then(|| gap.removing(0, 1)));
        }
        Rule::no_operand if gap.words(-1, 0) == ["{", "lower"] => {
            let fix = gap.inserting_after(0, ":");
            return fixable(gap.span(0), "expected `:` after `lower`", CLAIM, fix);
        }
        Rule::no_operand if gap.word(0) == "lower" => 0,
        _ => return None,
    };
    let word = gap.word(index);
    let hint = format!("choose another name, such as `{word}_`");
    fixable(gap.span(index), format!("`{word}` is a reserved word"), hint, renaming(gap, word))
}

/// Renames a variable everywhere, if what follows the word tells it from the keyword.
fn renaming(gap: &Gap, word: &str) -> Option<Fix> {
    let follows_keyword = match word {
        "min" | "max" | "abs" | "floor" | "ceil" | "prob" => "(",
        "lower" => ":",
        _ => return None,
    };
    let (all, name) = (-(gap.before.len() as isize)..gap.after.len() as isize, format!("{word}_"));
    if all.clone().any(|index| gap.word(index) == name) {
        return None;
    }
    let uses =
        all.filter(|&index| gap.word(index) == word && gap.word(index + 1) != follows_keyword);
    gap.rewriting(&format!("Rename it to `{name}`"), uses.map(|it| gap.inserting_after(it, "_")))
}

fn number(gap: &Gap) -> Option<Diagnostic> {
    let joined = |last| gap.replacing(-1, last, &[gap.word(-1), gap.word(last)].concat());
    match gap.word(0) {
        _ if !gap.is(-1, Rule::number) || gap.starts_line(0) => None,
        "," if gap.is(1, Rule::number) && gap.touches_previous(0) && gap.touches_previous(1) => {
            Some(decimal_comma(gap.span(-1), gap.span(1)))
        }
        "%" if gap.touches_previous(0) => percentage(gap, -1),
        "'" | "’" if gap.is(1, Rule::number) => fixable(
            gap.span(0),
            "a number cannot hold `'`",
            "write its digits together, as in `1000`",
            joined(1),
        ),
        word if word.starts_with('.') && gap.word(-1).ends_with('.') => error(
            gap.spans(-1, 0),
            "Appl has no `..`",
            "write `uniform_int(1, 6)`, or `1 <= x <= 6`",
        ),
        _ if gap.is(0, Rule::number) => error(
            gap.spans(-1, 0),
            "two numbers follow each other",
            "write the digits of one number together, as in `1000.5`, or put an operator between",
        ),
        _ => None,
    }
    .or_else(|| {
        // The parser took the sign for `mod`.
        let is_percentage =
            gap.word(-1) == "%" && gap.is(-2, Rule::number) && gap.touches_previous(-1);
        percentage(gap, -2).filter(|_| is_percentage && gap.rule == Rule::no_operand)
    })
}

fn percentage(gap: &Gap, number: isize) -> Option<Diagnostic> {
    let share = gap.word(number).parse::<u16>().ok().map(|whole| f64::from(whole) / 100.0);
    let fix = share.map(|share| gap.replacing(number, number + 1, &share.to_string()));
    let hint = "write 30% as `0.3` or `30/100`";
    fixable(gap.spans(number, number + 1), "Appl has no percentages", hint, fix)
}

/// The error for a comma that touches the digits at the end of `left` and the start of `right`.
pub fn decimal_comma(left: Span, right: Span) -> Diagnostic {
    let may_part_thousands = right.end - right.start >= 3;
    let point = Fix::new(Span { start: left.end, end: right.start }, ".");
    Diagnostic::error(left.to(right), "a number cannot hold a comma")
        .with_hint("for a decimal comma write a point, as in `0.5`; write thousands as in `1000`")
        .offering((!may_part_thousands).then(|| point.labelled("Write a point")))
}

fn list(gap: &Gap) -> Option<Diagnostic> {
    let (index, message, hint, fix) = match (gap.word(-1), gap.word(0), gap.rule) {
        (",", ")" | "]", _) => {
            (-1, "nothing follows this comma", "remove it", gap.removing(-1, -1))
        }
        (_, ";", Rule::no_close)
            if gap.within == Rule::arguments && !gap.starts_line(1) && !gap.starts_statement(1) =>
        {
            (
                0,
                "expected `,` or `)`, found `;`",
                "part arguments with commas",
                gap.replacing(0, 0, ","),
            )
        }
        (_, ",", Rule::no_separator) if gap.word(gap.start_of(-1)) == "const" => {
            let fix = gap.replacing(0, 0, "; const");
            (0, "`const` names one number", "write `const a = 1; const b = 2`", fix)
        }
        (_, ",", Rule::no_separator) if gap.within != Rule::repeat_loop => {
            (0, "a comma does not part statements", "write `;`", gap.replacing(0, 0, ";"))
        }
        (_, ",", Rule::no_separator | Rule::no_do | Rule::no_then) => {
            let message = "a comma does not join the conditions of a guard";
            (0, message, "write `x > 0 and y > 0`", gap.replacing(0, 0, "and"))
        }
        _ => return None,
    };
    fixable(gap.span(index), message, hint, fix)
}

/// `x ~ 1 + bernoulli(p)`.
fn draw(gap: &Gap) -> Option<Diagnostic> {
    let sign = (gap.start_of(-1)..0).find(|&index| gap.word(index) == "~")?;
    let last = gap.end_of(sign);
    let is_formula =
        gap.within == Rule::sample || gap.rule == Rule::no_separator && gap.asks_for_more(0);
    let has_draw =
        (sign..last).any(|index| gap.is(index, Rule::name) && gap.word(index + 1) == "(");
    let is_one_target = sign == gap.start_of(-1) + 1;
    let fix = is_one_target.then(|| gap.replacing(sign, sign, ":="));
    let hint = "a formula with a draw follows `:=`, as in `x := bernoulli(p) + 1`";
    fixable(gap.span(0), "only a distribution follows `~`", hint, fix)
        .filter(|_| is_formula && has_draw)
}

fn misspelling(gap: &Gap) -> Option<Diagnostic> {
    if gap.starts_line(0) && gap.rule != Rule::no_begin {
        return None;
    }
    let expected = match gap.rule {
        Rule::no_do => "do",
        Rule::no_then => "then",
        Rule::no_begin => "begin",
        _ => "",
    };
    // After a misspelt `not` or `call`, it is the next word that does not fit.
    let suspects = [
        (0, [expected, "and", "or", "mod", "div", "else", "fi", "od", "until"].to_vec()),
        (-1, vec!["not", "call", "lower"]),
    ];
    let mut suspects = suspects.into_iter().filter(|&(index, _)| gap.is(index, Rule::name));
    suspects.find_map(|(index, keywords)| {
        let word = gap.word(index);
        let meant = closest(word, keywords).filter(|&meant| meant != word)?;
        let (message, hint) =
            (format!("`{word}` is not a keyword"), format!("did you mean `{meant}`?"));
        fixable(gap.span(index), message, hint, gap.replacing(index, index, meant))
    })
}
