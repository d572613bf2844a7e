//! Recognises habits from other languages and from typeset mathematics, and gives Appl's spelling.

use super::gap::{CLAIM, Gap, error};
use super::{Rule, foreign_signs};
use crate::diagnostic::{Diagnostic, Span, closest};

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    let habits = [
        reserved_word,
        statement_start,
        number,
        declaration,
        block,
        foreign_signs::explain,
        list,
        call,
        misspelling,
    ];
    habits.iter().find_map(|habit| habit(gap))
}

fn reserved_word(gap: &Gap) -> Option<Diagnostic> {
    let is_set = |index: isize| matches!(gap.word(index + 1), ":=" | "=" | "~");
    let is_keyword = |index| gap.is(index, Rule::keyword);
    let index = match gap.rule {
        Rule::no_name
            if gap.within == Rule::parameters && gap.is(1, Rule::name) && is_keyword(0) =>
        {
            return error(gap.span(0), "parameters have no types", "write `func name(a, b)`");
        }
        _ if is_keyword(-1) && is_set(-1) => -1,
        _ if is_keyword(0) && is_set(0) => 0,
        Rule::no_name if is_keyword(0) && !gap.starts_line(0) => 0,
        Rule::no_close if gap.within == Rule::parameters && gap.word(0) == ":" => {
            return error(gap.span(0), "parameters have no types", "write `func name(a, b)`");
        }
        Rule::no_operand if [gap.word(-1), gap.word(0)] == ["{", "lower"] => {
            return error(gap.span(0), "expected `:` after `lower`", CLAIM);
        }
        Rule::no_operand if gap.word(0) == "lower" => 0,
        _ => return None,
    };
    let word = gap.word(index);
    error(
        gap.span(index),
        format!("`{word}` is a reserved word"),
        format!("choose another name, such as `{word}_`"),
    )
}

/// A statement that starts with a name, and is no assignment.
fn statement_start(gap: &Gap) -> Option<Diagnostic> {
    if gap.rule != Rule::no_assignment {
        return None;
    }
    let (name, span) = (gap.word(-1), gap.span(-1));
    let unknown =
        |sign: &str, hint| error(span.to(gap.span(1)), format!("Appl has no `{sign}`"), hint);
    match (gap.word(0), gap.word(1)) {
        (sign @ ("+" | "-"), again) if sign == again => {
            return unknown(&sign.repeat(2), format!("write `{name} := {name} {sign} 1`"));
        }
        (sign @ ("+" | "-" | "*" | "/"), "=") => {
            return unknown(&format!("{sign}="), format!("write `{name} := {name} {sign} …`"));
        }
        ("<", "-") => return unknown("<-", format!("write `{name} := …`")),
        (":", "=") => return unknown(": =", "write `:=` without a space".into()),
        (":", "int" | "real" | "float" | "nat") => {
            let hint = format!("write `int {name}` or `real {name}`");
            return error(gap.span(0), "a type stands before the name", hint);
        }
        ("==", _) => {
            return error(
                gap.span(0),
                "`==` compares, and sets nothing",
                format!("write `{name} := …`"),
            );
        }
        (",", _) => {
            return error(gap.span(0), "a statement sets one variable", "write `x := 1; y := 2`");
        }
        ("[", _) => {
            return error(span.to(gap.span(0)), "Appl has no arrays", "keep a count in a variable");
        }
        _ => {}
    }
    let message = format!("`{name}` does not start a statement");
    let keywords = "while if elif else fi od end tick call return break continue skip func assume const int real var";
    match (foreign_statement(name), closest(name, keywords.split(' '))) {
        (Some(hint), _) => error(span, message, hint),
        (_, Some(keyword)) => error(span, message, format!("did you mean `{keyword}`?")),
        _ if gap.word(0) == "(" => {
            error(span, message, format!("to call a function, write `call {name}(…)`"))
        }
        _ => None,
    }
}

fn foreign_statement(word: &str) -> Option<&'static str> {
    Some(match word.to_lowercase().as_str() {
        "for" | "foreach" => "count with a loop: `i := 0; while i < n do …; i := i + 1 od`",
        "repeat" | "loop" | "until" => "write `while true do …; if … then break fi od`",
        "done" | "endwhile" | "wend" | "end_while" => "a `while` ends with `od`",
        "endif" | "end_if" => "an `if` ends with `fi`",
        "elseif" | "elsif" => "write `elif`",
        "switch" | "match" | "case" => "write `if … then … elif … then … else … fi`",
        "def" | "fn" | "fun" | "function" | "proc" | "procedure" | "void" => {
            "a function is `func name(a, b) begin … end`"
        }
        "let" | "set" | "auto" => "a variable needs no declaration: write `x := 1`",
        "float" | "double" | "bool" | "long" | "integer" | "nat" => {
            "write `x := 1` with no type, or declare an input with `int n` or `real x`"
        }
        "pass" | "noop" => "write `skip`",
        "exit" | "halt" | "stop" | "goto" => {
            "leave a loop with `break`, and a function with `return`"
        }
        "abort" | "diverge" => "a run that never ends is `while true do skip od`",
        "observe" => "there is no conditioning: sample again in a loop until the condition holds",
        "import" | "include" | "use" => "a program is one file, and distributions are built in",
        "assert" | "require" | "requires" => "state a precondition at the top: `assume n >= 0`",
        "print" | "printf" | "println" | "cost" | "reward" => {
            "a program's one output is its cost: `tick(x)`"
        }
        _ => return None,
    })
}

fn number(gap: &Gap) -> Option<Diagnostic> {
    let touches = |index| gap.span(index - 1).end == gap.span(index).start;
    match gap.word(0) {
        _ if !gap.is(-1, Rule::number) || gap.starts_line(0) => None,
        "," if gap.is(1, Rule::number) && touches(0) && touches(1) => {
            Some(decimal_comma(gap.span(-1).to(gap.span(1))))
        }
        "%" if touches(0) && !gap.is(1, Rule::number) && !gap.is(1, Rule::name) => error(
            gap.span(-1).to(gap.span(0)),
            "Appl has no percentages",
            "write 30% as `0.3` or `30/100`",
        ),
        "'" | "’" if gap.is(1, Rule::number) => error(
            gap.span(0),
            "a number cannot hold `'`",
            "write its digits together, as in `1000`",
        ),
        word if word.starts_with('.') && gap.word(-1).ends_with('.') => error(
            gap.span(-1).to(gap.span(0)),
            "Appl has no `..`",
            "write `uniform_int(1, 6)`, or `1 <= x <= 6`",
        ),
        _ if gap.is(0, Rule::number) => error(
            gap.span(-1).to(gap.span(0)),
            "two numbers follow each other",
            "write the digits of one number together, as in `1000.5`, or put an operator between",
        ),
        _ => None,
    }
}

pub fn decimal_comma(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a number cannot hold a comma")
        .with_hint("for a decimal comma write a point, as in `0.5`; write thousands as in `1000`")
}

fn declaration(gap: &Gap) -> Option<Diagnostic> {
    let [.., kind @ ("int" | "real" | "var"), name] = gap.words_so_far()[..] else { return None };
    let hint = match (gap.word(0), kind) {
        ("(", _) => format!("a function is `func {name}() begin … end`"),
        ("=" | ":=", "var") => format!("write `var {name}; {name} := …`"),
        ("=" | ":=", _) => format!("write `{name} := …` without `{kind}`, which is for inputs"),
        ("<" | "<=" | ">" | ">=", _) => {
            format!("write `{kind} {name}; assume {name} {} …`", gap.word(0))
        }
        (other, _) if gap.is(0, Rule::name) => format!("write `{kind} {name}, {other}`"),
        _ => return None,
    };
    error(gap.span(0), format!("`{kind}` takes only names"), hint)
}

fn block(gap: &Gap) -> Option<Diagnostic> {
    const ANY_BLOCK: &str =
        "write `while … do … od`, `if … then … else … fi` or `func f() begin … end`";
    const BRACES: &str = "braces do not group statements: they hold a claim";
    let spelling = match gap.rule {
        Rule::no_do => Some("write `while … do … od`"),
        Rule::no_then => Some("write `if … then … else … fi`"),
        Rule::no_begin => Some("write `func name() begin … end`"),
        _ => None,
    };
    let starts_statement =
        matches!(gap.word(0), "tick" | "call" | "if" | "while" | "return" | "skip" | "break");
    match (gap.word(-1), gap.word(0), spelling) {
        (_, "{", Some(spelling)) if !gap.starts_line(0) || gap.starts_line(1) => {
            error(gap.span(0), BRACES, spelling)
        }
        ("{", ..) if starts_statement => error(gap.span(-1), BRACES, ANY_BLOCK),
        (_, ":=" | "~", _) if gap.word(-2) == "{" => error(gap.span(-2), BRACES, ANY_BLOCK),
        (_, ":", Some(_)) | ("else" | "do" | "then", ":", _) => {
            error(gap.span(0), "a block does not start with `:`", spelling.unwrap_or(ANY_BLOCK))
        }
        (_, ":=", Some(_)) if !gap.starts_line(-1) => {
            error(gap.span(0), "`:=` sets a variable, and compares nothing", "compare with `=`")
        }
        (_, "do", None) if gap.starts_line(0) => {
            error(gap.span(0), "a loop starts with `while`", foreign_statement("repeat")?)
        }
        (_, ";", Some(spelling)) if matches!(gap.word(1), "do" | "then" | "begin") => {
            error(gap.span(0), format!("no `;` comes before `{}`", gap.word(1)), spelling)
        }
        (":=", "if", None) if !gap.starts_line(0) => error(
            gap.span(0),
            "`if` is a statement, and has no value",
            "write `if c then x := a else x := b fi`",
        ),
        (_, "begin", None) => error(gap.span(0), "only a function has `begin`", ANY_BLOCK),
        _ => None,
    }
}

fn list(gap: &Gap) -> Option<Diagnostic> {
    let so_far = gap.words_so_far();
    let (index, message, hint) = match (gap.word(-1), gap.word(0), gap.rule) {
        (",", ")", _) => (-1, "nothing follows this comma", "remove it"),
        (_, ";", Rule::no_close)
            if gap.within == Rule::arguments && !gap.starts_line(1) && gap.word(2) != ":=" =>
        {
            (0, "expected `,` or `)`, found `;`", "part arguments with commas")
        }
        (_, ",", Rule::no_separator) if so_far.first() == Some(&"const") => {
            (0, "`const` names one number", "write `const a = 1; const b = 2`")
        }
        (_, ",", Rule::no_separator) if so_far.first() != Some(&"assume") => {
            (0, "a comma does not part statements", "write `;`")
        }
        (_, ",", Rule::no_separator | Rule::no_do | Rule::no_then) => {
            (0, "a comma does not join conditions", "write `x > 0 and y > 0`")
        }
        (_, "+" | "-" | "*" | "/", Rule::no_separator) if so_far.contains(&"~") => (
            0,
            "a sample cannot be part of a formula",
            "draw it first, as in `t ~ bernoulli(p); x := t + 1`",
        ),
        _ => return None,
    };
    error(gap.span(index), message, hint)
}

fn call(gap: &Gap) -> Option<Diagnostic> {
    let in_formula = match (gap.rule, gap.word(0)) {
        (Rule::no_operand | Rule::no_separator, "call") => {
            !gap.starts_line(0) && (gap.rule == Rule::no_operand || gap.word(-1) == "return")
        }
        (Rule::no_separator, "+" | "-" | "*" | "/") => gap.words_so_far().contains(&"call"),
        _ => false,
    };
    in_formula.then(|| {
        Diagnostic::error(gap.span(0), "a call cannot be part of a formula")
            .with_hint("keep its result first, with `y := call f(x)`, and then use `y`")
    })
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
        (0, [expected, "and", "or", "mod", "else", "fi", "od"].to_vec()),
        (-1, vec!["not", "call", "lower"]),
    ];
    suspects.into_iter().filter(|&(index, _)| gap.is(index, Rule::name)).find_map(
        |(index, keywords)| {
            let (word, meant) = (gap.word(index), closest(gap.word(index), keywords)?);
            error(
                gap.span(index),
                format!("`{word}` is not a keyword"),
                format!("did you mean `{meant}`?"),
            )
        },
    )
}
