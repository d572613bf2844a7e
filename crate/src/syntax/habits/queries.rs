//! Near misses of `query E[…]` and `query Pr[…]`.

use crate::diagnostic::Diagnostic;
use crate::syntax::Rule;
use crate::syntax::gap::{Gap, QUERY, error, fixable};

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    let (first, last) = (gap.start_of(-1), gap.end_of(-1));
    let is_question = |index| {
        matches!(gap.word(index), "E" | "Pr" | "P") && matches!(gap.word(index + 1), "[" | "(")
    };
    if is_question(first) && gap.rule == Rule::no_assignment && gap.word(last) == "]" {
        let fix = gap.wrapping(first, last, "query ", "");
        return fixable(gap.spans(first, last), "a question starts with `query`", QUERY, fix);
    }
    if gap.word(first) != "query" || gap.sets(first) || gap.word(first + 1) == "=" {
        return None;
    }
    let span = gap.span(0);
    match gap.word(0) {
        "|" | "∣" | "given" if gap.rule == Rule::no_close && gap.word(1) != "|" => error(
            span,
            "a query cannot be conditioned",
            "ask for `Pr[a and b]` and for `Pr[b]`, and divide",
        ),
        "," if gap.rule == Rule::no_separator => {
            let fix = (is_question(1)).then(|| gap.replacing(0, 0, "; query"));
            fixable(span, "a query asks one question", "start each with its own `query`", fix)
        }
        "," if gap.rule == Rule::no_close && gap.opener == first + 2 => {
            error(span, "a query holds one formula", "join conditions with `and`")
        }
        _ if gap.rule == Rule::no_separator && gap.asks_for_more(0) => error(
            span,
            "a query ends at its bracket",
            "ask for each mean or chance in a query of its own",
        ),
        ":" if gap.rule == Rule::no_assignment => {
            fixable(span, "no `:` follows `query`", QUERY, gap.removing(0, 0))
        }
        _ if gap.rule == Rule::no_assignment || gap.within == Rule::query => {
            let is_condition = (first..=last).any(|index| gap.compares(index));
            let fix = match gap.word(first + 1) {
                "prob" => Some(gap.replacing(first + 1, first + 1, "Pr")),
                "E" | "Pr" | "P" => None,
                _ if last == first => None,
                _ => Some(gap.wrapping(
                    first + 1,
                    last,
                    if is_condition { "Pr[" } else { "E[" },
                    "]",
                )),
            };
            fixable(gap.spans(first, last), "expected `E[…]` or `Pr[…]` after `query`", QUERY, fix)
        }
        _ => None,
    }
}
