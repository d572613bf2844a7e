//! Warns of text that is Appl, but means something else in another language.

use super::tokens::Token;
use super::{Rule, limits};
use crate::collections::BTreeSet;
use crate::diagnostic::{Diagnostic, Fix, Span};

pub fn warnings(source: &str, tokens: &[Token]) -> Vec<Diagnostic> {
    let names = tokens.iter().filter(|token| token.rule == Rule::name).map(|token| token.text);
    let names = BTreeSet::from_iter(names);
    let mut warnings = Vec::new();
    for line in tokens.split(|token| token.rule == Rule::newline) {
        warnings.extend(floor_division(source, line, &names));
        warnings.extend((0..line.len()).filter_map(|start| power_tower(&line[start..])));
        warnings.extend(reversed_update(line));
        warnings.extend(line.last().and_then(idle_precondition));
        warnings.extend(line.windows(3).filter_map(|three| stray_signs(source, three)));
        if warnings.len() >= limits::MESSAGES {
            break;
        }
    }
    warnings
}

fn floor_division(source: &str, line: &[Token], names: &BTreeSet<&str>) -> Option<Diagnostic> {
    let [code @ .., dividend, comment] = line else { return None };
    // The writer's own comment, or another statement, may follow.
    let divisor = comment.text.strip_prefix("//")?.split("//").next()?.split(['#', ';']).next()?;
    let is_number = |word: &str| word.split('.').all(|digits| digits.parse::<u64>().is_ok());
    let is_operand = |word: &str| is_number(word) || names.contains(word);
    let words = divisor.split([' ', '+', '-', '*', '^', '(', ')']).filter(|word| !word.is_empty());
    let mut words = words.peekable();
    let is_formula = words.peek().is_some() && words.all(is_operand);
    let ends_formula = matches!(dividend.rule, Rule::name | Rule::number)
        || dividend.text == ")" && !code.iter().any(|token| matches!(token.text, "tick" | "~"));
    (is_formula && ends_formula).then(|| {
        let slashes = Span { start: comment.span.start, end: comment.span.start + 2 };
        let before = if dividend.end() == comment.offset { " " } else { "" };
        let after = if divisor.starts_with(' ') { "" } else { " " };
        let is_plain = source[slashes.start..].starts_with("//");
        Diagnostic::warning(comment.span, "`//` starts a comment, and does not divide")
            .with_hint("to divide and round down, write `a div b`")
            .offering(is_plain.then(|| Fix::new(slashes, format!("{before}div{after}"))))
    })
}

/// `tokens` start with a `^` whose exponent is followed by another power.
fn power_tower(tokens: &[Token]) -> Option<Diagnostic> {
    let (first, rest) = tokens.split_first().filter(|(first, _)| first.text == "^")?;
    let mut depth = 0;
    let exponent_end = rest.iter().position(|token| {
        match token.text {
            "(" | "[" => depth += 1,
            ")" | "]" => depth -= 1,
            _ => {}
        }
        // A keyword here is a function such as `min`, whose arguments follow.
        depth <= 0 && token.rule != Rule::keyword
    })?;
    let second = rest.get(exponent_end + 1)?;
    (second.text == "^" || second.rule == Rule::superscript).then(|| {
        Diagnostic::warning(first.span.to(second.span), "`a^b^c` is read as `(a^b)^c`")
            .with_hint("say which you mean with brackets: `a^(b^c)` or `(a^b)^c`")
    })
}

fn idle_precondition(comment: &Token) -> Option<Diagnostic> {
    let (label, condition) = comment.text.trim_start_matches(['#', '/']).split_once(':')?;
    let is_precondition = label.replace(['-', ' '], "").eq_ignore_ascii_case("precondition");
    let is_idle = is_precondition && !super::is_precondition(comment);
    (is_idle && condition.contains(['<', '>', '='])).then(|| {
        let condition = condition.trim().trim_start_matches('{').trim_end_matches('}').trim();
        let is_formula = super::parse_formula(condition).is_ok() && !condition.contains(['#', '/']);
        let fix = Fix::new(comment.span, format!("# pre-condition: {{{condition}}}"));
        Diagnostic::warning(comment.span, "this comment assumes nothing")
            .offering(is_formula.then_some(fix))
            .with_hint("write `assume d > 0`, or exactly `# pre-condition: {d > 0}`")
    })
}

fn stray_signs(source: &str, tokens: &[Token]) -> Option<Diagnostic> {
    let [first, second, third] = tokens else { return None };
    let span = first.span.to(third.span);
    let warning = |message, hint| Diagnostic::warning(span, message).with_hint(hint);
    let touch = first.end() == second.offset;
    let goes_on = match third.text {
        "+" | "-" => second.end() < third.offset,
        word => third.rule == Rule::name && word != "until",
    };
    match (first.text, second.text) {
        ("-", "-") if touch && goes_on => Some(warning(
            "`--` is two minus signs here",
            "a comment starts with `#` or `//`, and `x--` is a statement of its own",
        )),
        ("0", "*") if third.rule == Rule::number && source[span.start..].starts_with("0·") => {
            let warning =
                warning("`·` multiplies, so this is 0", "write a decimal point as in `0.5`");
            Some(warning.with_fix(span, format!("0.{}", third.text)))
        }
        _ => None,
    }
}

/// `x =+ 1` at the start of a line.
fn reversed_update(line: &[Token]) -> Option<Diagnostic> {
    let [name, equals, sign, amount, ..] = line else { return None };
    let is_reversed =
        equals.text == "=" && matches!(sign.text, "+" | "-") && equals.end() == sign.offset;
    let stands_apart = name.end() < equals.offset && sign.end() < amount.offset;
    (name.rule == Rule::name && is_reversed && stands_apart).then(|| {
        let (span, sign) = (equals.span.to(sign.span), sign.text);
        Diagnostic::warning(span, format!("`={sign}` is `=` and then a sign"))
            .with_hint(format!("to change `{}` by an amount, write `{sign}=`", name.text))
            .with_fix(span, format!("{sign}="))
    })
}
