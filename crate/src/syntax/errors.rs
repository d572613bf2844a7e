//! Says what is missing where the grammar found a gap.

use pest::iterators::Pair;

use super::builder::Builder;
use super::gap::{CLAIM, Gap};
use super::tokens::Token;
use super::{Rule, habits, limits, pasted};
use crate::diagnostic::{Diagnostic, Span};

pub fn check(root: &Pair<Rule>, builder: Builder, tokens: &[Token]) -> Result<(), Diagnostic> {
    let Some((gap, parent)) = first_gap(root) else { return Ok(()) };
    let code: Vec<_> = tokens.iter().filter(|token| token.is_code()).collect();
    let index_of = |pair: &Pair<Rule>| {
        code.partition_point(|token| token.offset < builder.offset + pair.as_span().start())
    };
    let (before, after) = code.split_at(index_of(&gap));
    let gap = Gap {
        rule: gap.as_rule(),
        within: parent.as_rule(),
        before,
        after,
        opened: &before[index_of(&parent)..],
        text: &builder.plain.text,
    };
    Err(pasted::explain(&gap).or_else(|| habits::explain(&gap)).unwrap_or_else(|| gap.explain()))
}

/// The gap, and the pair that holds it.
fn first_gap<'a>(parent: &Pair<'a, Rule>) -> Option<(Pair<'a, Rule>, Pair<'a, Rule>)> {
    // A gap takes the rest of the text, so it lies in a pair that reaches the end.
    let end = parent.as_span().get_input().len();
    let mut candidates = parent.clone().into_inner().filter(|part| part.as_span().end() == end);
    candidates.find_map(|part| match expectation(part.as_rule()) {
        Some(_) => Some((part, parent.clone())),
        None => first_gap(&part),
    })
}

fn expectation(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::no_statement => "a statement",
        Rule::no_separator => "`;` or a line break",
        Rule::no_assignment => "`:=` or `~`",
        Rule::no_value => "`=`",
        Rule::no_distribution => "a distribution",
        Rule::no_name => "a name",
        Rule::no_operand => "a number, a name or `(`",
        Rule::no_operator => "an operator",
        Rule::no_open => "`(`",
        Rule::no_close => "a closing bracket",
        Rule::no_begin => "`begin`",
        Rule::no_end => "`end`",
        Rule::no_do => "`do`",
        Rule::no_od => "`od`",
        Rule::no_then => "`then`",
        Rule::no_fi => "`fi`",
        Rule::no_direction => "`to` or `downto`",
        Rule::no_until => "`until`",
        Rule::no_depth => "fewer loops",
        Rule::no_braces => "`{`",
        Rule::no_closing_brace => "`}`",
        _ => return None,
    })
}

impl Gap<'_> {
    fn explain(&self) -> Diagnostic {
        use Rule::{no_closing_brace, no_end, no_fi, no_od, no_until};
        let ends_block = matches!(
            self.word(0),
            "" | "od" | "fi" | "end" | "else" | "elif" | "func" | "until" | "}"
        );
        match self.rule {
            no_od | no_fi | no_end | no_until | no_closing_brace if ends_block => {
                self.unclosed_block()
            }
            no_od | no_fi | no_end | no_until | no_closing_brace | Rule::no_statement => {
                self.no_statement()
            }
            Rule::no_depth => Diagnostic::error(
                self.span(-1),
                format!("more than {} `repeat` loops are nested here", limits::REPEAT_NESTING),
            ),
            Rule::no_close => self.unclosed_bracket(),
            Rule::no_separator | Rule::no_operator if matches!(self.word(0), ")" | "]" | "}") => {
                Diagnostic::error(self.span(0), format!("this `{}` closes nothing", self.word(0)))
            }
            // The name that starts this statement was taken to finish the line above.
            Rule::no_separator if matches!(self.word(0), ":=" | "~") && self.starts_line(-1) => {
                Diagnostic::error(
                    self.span(-2),
                    format!("something is missing after `{}`", self.word(-2)),
                )
            }
            _ => {
                let error = self.expected(expectation(self.rule).unwrap_or_default());
                Diagnostic { hint: self.usage().map(String::from), ..error }
            }
        }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        match (self.token(-1), self.token(0)) {
            (Some(last), _) if self.starts_line(0) => {
                Diagnostic::error(last.span, format!("expected {what} after {}", quoted(last)))
            }
            (_, Some(found)) => {
                Diagnostic::error(found.span, format!("expected {what}, found {}", quoted(found)))
            }
            _ => Diagnostic::error(Span::default(), format!("expected {what}")),
        }
    }

    fn usage(&self) -> Option<&'static str> {
        Some(match (self.rule, self.within) {
            (Rule::no_do, _) => "a loop is `while guard do … od`",
            (Rule::no_then, _) => "a branch is `if guard then … else … fi`",
            (_, Rule::function | Rule::parameters) => "a function is `func name(a, b) begin … end`",
            (_, Rule::constant) => "a constant is `const name = 10`",
            (Rule::no_assignment, _) => "set a variable with `x := 1` or `x ~ uniform(0, 1)`",
            (_, Rule::sample) => "a sample is drawn as in `x ~ uniform(0, 1)`",
            (_, Rule::claim) => CLAIM,
            (_, Rule::tick) => "a cost is paid as in `tick(1)`",
            (Rule::no_separator | Rule::no_operator, _)
                if self.is(0, Rule::name) || self.word(0) == "(" =>
            {
                "to multiply, write `*`; to start another statement, `;`"
            }
            _ => return None,
        })
    }

    fn no_statement(&self) -> Diagnostic {
        let opener = match self.word(0) {
            "od" => "while",
            "fi" | "else" | "elif" => "if",
            "end" => "func",
            "until" => "repeat",
            _ => {
                let found = self.token(0).map(quoted).unwrap_or_default();
                return Diagnostic::error(
                    self.span(0),
                    format!("a statement cannot start with {found}"),
                );
            }
        };
        Diagnostic::error(self.span(0), format!("this `{}` belongs to no `{opener}`", self.word(0)))
    }

    fn unclosed_block(&self) -> Diagnostic {
        let (opener, closer) = (self.opened[0], expectation(self.rule).unwrap_or_default());
        let has_else_if =
            self.opened.windows(2).any(|pair| [pair[0].text, pair[1].text] == ["else", "if"]);
        let hint = match (self.rule, self.word(0)) {
            (Rule::no_fi, "else" | "elif") => "an `if` has one `else`, and it comes last".into(),
            (Rule::no_fi, _) if has_else_if => {
                "write `elif` for `else if`, or close both `if`s".into()
            }
            _ => format!("every `{}` ends with its own {closer}", opener.text),
        };
        let error = if matches!(self.word(0), "" | "func") {
            Diagnostic::error(opener.span, format!("this `{}` has no {closer}", opener.text))
        } else {
            let line = self.text[..opener.offset].matches('\n').count() + 1;
            let (opener, found) = (opener.text, self.word(0));
            let message =
                format!("expected {closer} for the `{opener}` of line {line}, found `{found}`");
            Diagnostic::error(self.span(0), message)
        };
        error.with_hint(hint)
    }

    fn unclosed_bracket(&self) -> Diagnostic {
        let opener = self.opened[0];
        if self.starts_line(0) {
            return Diagnostic::error(
                opener.span,
                format!("this `{}` is never closed", opener.text),
            );
        }
        match opener.text {
            "(" => self.expected("`)`"),
            "[" => self.expected("`]`"),
            _ => Diagnostic { hint: self.usage().map(String::from), ..self.expected("`}`") },
        }
    }
}

/// A sign that may be invisible, or look like another, is named by its code point too.
fn quoted(token: &Token) -> String {
    const LONGEST: usize = 30;
    match token.text.chars().next() {
        Some(sign) if sign.is_control() => format!("the character U+{:04X}", sign as u32),
        Some(sign) if token.rule == Rule::sign && !sign.is_ascii() => {
            format!("`{sign}` (U+{:04X})", sign as u32)
        }
        _ if token.text.chars().count() > LONGEST => {
            format!("`{}…`", token.text.chars().take(LONGEST).collect::<String>())
        }
        _ => format!("`{}`", token.text),
    }
}
