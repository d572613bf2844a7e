//! Appl's spelling of other languages' operators and comment signs.

use super::Rule;
use super::gap::{Gap, error};
use crate::diagnostic::Diagnostic;

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    const COMMENT: &str = "a comment starts with `#` or `//`";
    const OUTCOMES: &str = "list outcomes as in `discrete(0: 1/4, 1: 3/4)`";
    // The sign as it is written, where it starts and ends, and Appl's spelling.
    let (sign, first, last, hint) = match (gap.word(-1), gap.word(0), gap.word(1)) {
        (_, "&", "&") => ("&&", 0, 1, "write `and`"),
        (_, "&", _) => ("&", 0, 0, "write `and`"),
        (_, "|", "|") => ("||", 0, 1, "write `or`"),
        (_, "|", _) => ("|", 0, 0, "write `abs(x)` for |x|, and `or` between conditions"),
        ("/", "\\", _) => ("/\\", -1, 0, "write `and`"),
        (_, "\\", "/") => ("\\/", 0, 1, "write `or`"),
        (_, "~", "=") => ("~=", 0, 1, "write `!=`"),
        ("<", "=", _) => ("< =", -1, 0, "write `<=` without a space"),
        (">", "=", _) => ("> =", -1, 0, "write `>=` without a space"),
        (_, "!", "=") => ("! =", 0, 1, "write `!=` without a space"),
        ("-", ">", _) => ("->", -1, 0, OUTCOMES),
        (_, sign @ ("→" | "↦"), _) => (sign, 0, 0, OUTCOMES),
        (_, "div", _) => ("div", 0, 0, "write `floor(a/b)`"),
        (_, "is", _) => ("is", 0, 0, "compare with `=`"),
        (_, sign @ ("in" | "∈"), _) => (sign, 0, 0, "write `0 <= x <= 1`, or declare `int n`"),
        (_, "⁻", _) => ("⁻", 0, 0, "write `1/x` for x⁻¹, and `1e-3` for 10⁻³"),
        (_, sign @ ("√" | "∞"), _) => (sign, 0, 0, "it has only rational numbers"),
        (_, "(", "*") => ("(* … *)", 0, 1, COMMENT),
        (_, "[", _) if gap.rule == Rule::no_separator => {
            ("[p]", 0, 0, "choose at random with `if prob(p) then … else … fi`")
        }
        (_, "-", "-") if gap.span(1).end == gap.span(2).start => {
            ("--", 0, 1, "write `x := x - 1` as a statement of its own")
        }
        (_, "!", _) => ("!", 0, 0, "write `not`, or `!=` between numbers"),
        (_, "%", _) if gap.starts_line(0) => ("%", 0, 0, COMMENT),
        (_, "%", _) => ("%", 0, 0, "write `a mod b`"),
        ("*", "*", _) => ("**", -1, 0, "write a power as `x^2`"),
        ("<", ">", _) => ("<>", -1, 0, "write `!=`"),
        ("/", "=", _) => ("/=", -1, 0, "write `!=`"),
        ("=", "<", _) => ("=<", -1, 0, "write `<=`"),
        ("=", ">", _) => ("=>", -1, 0, "write `>=`"),
        ("==", "=", _) => ("===", -1, 0, "write `=`"),
        ("!=", "=", _) => ("!==", -1, 0, "write `!=`"),
        ("/", "*", _) => ("/* … */", -1, 0, COMMENT),
        (_, "/", "*") => ("/* … */", 0, 1, COMMENT),
        (_, "-", "-") if gap.starts_line(0) => ("--", 0, 1, COMMENT),
        (_, "+", "+") => ("++", 0, 1, "write `x := x + 1` as a statement of its own"),
        (_, "?", _) if !gap.after.iter().take(20).any(|token| token.text == ":") => {
            ("?", 0, 0, "if it was a sign such as `≤`, it was lost in saving: use UTF-8, or `<=`")
        }
        (_, "?", _) => ("?", 0, 0, "write `if … then … else … fi`, or `[c]*a + [not c]*b`"),
        (_, "⌊", _) => ("⌊…⌋", 0, 0, "write `floor(x)`"),
        (_, "⌈", _) => ("⌈…⌉", 0, 0, "write `ceil(x)`"),
        (_, sign @ ("½" | "⅓" | "⅔" | "¼" | "¾"), _) => {
            (sign, 0, 0, "write a fraction as `1/2`")
        }
        (_, sign @ ("\"" | "'" | "“" | "”" | "‘" | "’" | "′"), _) => {
            (sign, 0, 0, "there are no strings, and a name holds only letters, digits and `_`")
        }
        _ => return None,
    };
    error(gap.span(first).to(gap.span(last)), format!("Appl has no `{sign}`"), hint)
}
