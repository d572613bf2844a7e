//! Statements and declarations of other languages.

use crate::diagnostic::{Diagnostic, closest};
use crate::syntax::Rule;
use crate::syntax::gap::{FOR, FUNCTION, Gap, QUERY, error, fixable};

const ARRAY: &str =
    "an array needs no declaration, and each element starts at 0: write `a[1] := 5`";

pub fn explain(gap: &Gap) -> Option<Diagnostic> {
    if gap.rule != Rule::no_assignment {
        return declaration(gap).or_else(|| array(gap));
    }
    let is_lone_name = gap.opener == -1 && gap.word(0) != "[";
    let word = || foreign_word(gap, -1).filter(|_| is_lone_name);
    foreign_assignment(gap).or_else(word).or_else(|| array(gap))
}

/// `switch (x) {` or `While (g) do`, which the parser took for a call.
pub fn unknown_head(gap: &Gap) -> Option<Diagnostic> {
    let opens_block = matches!(gap.word(0), "do" | "then" | ":");
    let last = gap.claim.or(opens_block.then_some(0))? - 1;
    let first = gap.start_of(last);
    let is_call = gap.is(first, Rule::name) && gap.word(first + 1) == "(" && gap.word(last) == ")";
    foreign_word(gap, first).filter(|_| is_call && !gap.starts_line(last + 1))
}

fn foreign_assignment(gap: &Gap) -> Option<Diagnostic> {
    let target = gap.text(gap.opener, -1);
    let unknown = |sign: &str, hint: String, fix| {
        fixable(gap.spans(0, 1), format!("Appl has no `{sign}`"), hint, fix)
    };
    let respelt = |sign: &str, meant: &str| {
        unknown(sign, format!("write `{target} {meant} …`"), Some(gap.replacing(0, 1, meant)))
    };
    match (gap.word(0), gap.word(1)) {
        ("+", "+") | ("-", "-") | ("+" | "-" | "*" | "/", "=") if target.contains(',') => {
            error(gap.spans(0, 1), "an update changes one variable", "write `x += 1; y += 1`")
        }
        (first @ ("+" | "-" | "*" | "/" | ":"), "=") => {
            respelt(&format!("{first} ="), &format!("{first}="))
        }
        (sign @ ("%" | "^"), "=") => {
            let fix =
                (gap.end_of(0) == 2).then(|| gap.replacing(0, 1, &format!(":= {target} {sign}")));
            unknown(&format!("{sign}="), format!("write `{target} := {target} {sign} …`"), fix)
        }
        ("<", "-") => respelt("<-", ":="),
        (":", "~") => respelt(":~", "~"),
        (":", "≈") => respelt(":≈", "~"),
        (":", kind @ ("int" | "real" | "float" | "nat" | "bool")) => {
            let declaration = format!("{} {target}", kind.replace("float", "real"));
            let fix = (gap.end_of(0) == 1).then(|| gap.replacing(gap.opener, 1, &declaration));
            fixable(
                gap.span(0),
                "a type stands before the name",
                format!("write `{declaration}`"),
                fix,
            )
        }
        ("==", _) => fixable(
            gap.span(0),
            "`==` compares, and sets nothing",
            format!("write `{target} := …`"),
            gap.replacing(0, 0, ":="),
        ),
        _ => None,
    }
}

/// The name at `index` starts a statement, and no assignment.
fn foreign_word(gap: &Gap, index: isize) -> Option<Diagnostic> {
    const KEYWORDS: &str = "while if elif else fi od end tick call return break continue skip func \
        assume const int real var for repeat until query nat bool";
    let name = gap.word(index);
    let message = format!("`{name}` does not start a statement");
    let (hint, word) = match foreign_statement(name) {
        Some((hint, word)) => (hint.into(), word),
        None => {
            let keyword = closest(name, KEYWORDS.split(' ')).filter(|&keyword| keyword != name)?;
            (format!("did you mean `{keyword}`?"), Some(keyword))
        }
    };
    let precedes_assignment =
        gap.is(index + 1, Rule::name) && matches!(gap.word(index + 2), "=" | ":=");
    let fix = word.and_then(|word| match word {
        "" => precedes_assignment.then(|| gap.removing(index, index)),
        _ => Some(gap.replacing(index, index, word)),
    });
    fixable(gap.span(index), message, hint, fix)
}

/// A hint for a statement of another language that looks like a call, such as `print(x)`.
pub fn foreign_call(name: &str) -> Option<&'static str> {
    match name {
        "query" | "E" | "Pr" => Some(QUERY),
        "repeat" => Some(FOR),
        _ => foreign_statement(name).map(|(hint, _)| hint),
    }
}

/// A hint for a word that starts a statement elsewhere, and the word that can take its place.
fn foreign_statement(word: &str) -> Option<(&'static str, Option<&'static str>)> {
    let replaceable = |hint, word| Some((hint, Some(word)));
    let hint = match word.to_lowercase().as_str() {
        "done" | "endwhile" | "wend" | "end_while" | "endfor" | "end_for" => {
            return replaceable("a loop ends with `od`", "od");
        }
        "endif" | "end_if" => return replaceable("an `if` ends with `fi`", "fi"),
        "elseif" | "elsif" => return replaceable("write `elif`", "elif"),
        "def" | "fn" | "fun" | "function" | "proc" | "procedure" | "void" => {
            return replaceable(FUNCTION, "func");
        }
        "let" | "set" | "auto" => {
            return replaceable("a variable needs no declaration: write `x := 1`", "");
        }
        "float" | "double" | "long" | "integer" | "boolean" => {
            let hint = "write `x := 1` with no type, or declare an input with `int`, `nat`, `bool` or `real`";
            return replaceable(hint, "");
        }
        "pass" | "noop" => return replaceable("write `skip`", "skip"),
        "for" if word != "for" => return None,
        "for" | "foreach" | "forall" | "next" => FOR,
        "loop" => "write `while true do … od`, and leave it with `break`",
        "switch" | "match" | "case" => "write `if … then … elif … then … else … fi`",
        "swap" | "exchange" => "write `swap(a, b)`",
        "array" => ARRAY,
        "exit" | "halt" | "stop" | "goto" => {
            "leave a loop with `break`, and a function with `return`"
        }
        "abort" | "diverge" => "a run that never ends is `while true do skip od`",
        "observe" => "there is no conditioning: sample again in a loop until the condition holds",
        "import" | "include" | "use" => "a program is one file, and distributions are built in",
        "assert" | "require" | "requires" => "state a precondition at the top: `assume n >= 0`",
        "cost" | "reward" => "a cost is paid as in `tick(x)`",
        "print" | "printf" | "println" | "output" => {
            "a program prints nothing: pay with `tick(x)`, or ask `query E[x]` at the end"
        }
        _ => return None,
    };
    Some((hint, None))
}

fn declaration(gap: &Gap) -> Option<Diagnostic> {
    let [kind @ ("int" | "real" | "var" | "nat" | "bool"), name] = gap.words_so_far()[..] else {
        return None;
    };
    let again = |word: &str| Some(gap.inserting_after(-1, &format!("; {word}{name}")));
    let (hint, fix) = match (gap.word(0), kind) {
        _ if gap.rule != Rule::no_separator => return None,
        ("(", _) => (FUNCTION.into(), Some(gap.replacing(-2, -2, "func"))),
        ("[", _) => (ARRAY.into(), None),
        ("=" | ":=", "var") => (format!("write `var {name}; {name} := …`"), again("")),
        ("=" | ":=", _) => (
            format!("write `{name} := …` without `{kind}`, which is for inputs"),
            Some(gap.removing(-2, -2)),
        ),
        (sign @ ("<" | "<=" | ">" | ">="), _) => {
            (format!("write `{kind} {name}; assume {name} {sign} …`"), again("assume "))
        }
        (other, _) if gap.is(0, Rule::name) => {
            (format!("write `{kind} {name}, {other}`"), Some(gap.inserting_after(-1, ",")))
        }
        _ => return None,
    };
    fixable(gap.span(0), format!("`{kind}` takes only names"), hint, fix)
}

fn array(gap: &Gap) -> Option<Diagnostic> {
    let value = gap.start_of(-1) + 2;
    let is_list = matches!(gap.words(value - 1, value)[..], [":=" | "=", "["])
        && (gap.opener == value && gap.word(0) == "," || gap.words(value, 0) == ["[", "]"]);
    match gap.word(0) {
        _ if is_list => error(gap.span(value), "an array is set one element at a time", ARRAY),
        "[" if gap.is(-1, Rule::name) && !gap.starts_line(0) && !gap.touches_previous(0) => {
            let index = gap.text(0, gap.closer_of(0, "]")?);
            let name = gap.word(-1);
            let hint = format!(
                "write `{name}[…]` for an element, or `{name}*[…]` to multiply by a condition"
            );
            let is_index = !index.contains(['<', '>', '=']);
            let fix = is_index.then(|| gap.replacing(-1, 0, &format!("{name}[")));
            fixable(gap.spans(-1, 0), "no space comes before an index", hint, fix)
        }
        "." if matches!(gap.word(1), "length" | "len" | "size") => error(
            gap.spans(-1, 1),
            "an array has no length",
            "every integer is an index, so keep the count in a variable",
        ),
        _ => None,
    }
}
