//! Says what is missing where the grammar found a gap.

use pest::iterators::Pair;

use super::builder::Builder;
use super::gap::{CHOICE, CLAIM, FOR, FUNCTION, Gap};
use super::place::Place;
use super::tokens::Token;
use super::{Rule, habits, limits, pasted, unclosed};
use crate::diagnostic::{Diagnostic, Fix, Span};

pub fn check(root: &Pair<Rule>, builder: Builder, tokens: &[Token]) -> Result<(), Diagnostic> {
    let Some(path) = path_to_gap(root) else { return Ok(()) };
    let code: Vec<_> = tokens.iter().filter(|token| token.is_code()).collect();
    let index_of = |pair: &Pair<Rule>| {
        code.partition_point(|token| token.offset < builder.offset + pair.as_span().start())
    };
    let (before, after) = code.split_at(index_of(&path[0]));
    let first_token = |pair| index_of(pair) as isize - before.len() as isize;
    let gap = Gap {
        rule: path[0].as_rule(),
        within: path[1].as_rule(),
        opener: first_token(&path[1]),
        claim: path.iter().find(|pair| pair.as_rule() == Rule::claim).map(first_token),
        place: Place { before, after, plain: builder.plain },
    };
    Err(pasted::explain(&gap).or_else(|| habits::explain(&gap)).unwrap_or_else(|| gap.explain()))
}

/// The first gap, and then each pair that holds it.
fn path_to_gap<'a>(parent: &Pair<'a, Rule>) -> Option<Vec<Pair<'a, Rule>>> {
    // A gap takes the rest of the text, so it lies in a pair that reaches the end.
    let end = parent.as_span().get_input().len();
    let mut candidates = parent.clone().into_inner().filter(|part| part.as_span().end() == end);
    let mut path = candidates.find_map(|part| match expectation(part.as_rule()) {
        Some(_) => Some(vec![part]),
        None => path_to_gap(&part),
    })?;
    path.push(parent.clone());
    Some(path)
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
        let expectation = expectation(self.rule).unwrap_or_default();
        let ends_block = matches!(
            self.word(0),
            "" | "od" | "fi" | "end" | "else" | "elif" | "func" | "until" | "}"
        );
        match self.rule {
            Rule::no_statement => self.no_statement(),
            _ if self.is_between_statements() && ends_block => {
                unclosed::explain(self, expectation.trim_matches('`'))
            }
            _ if self.is_between_statements() => self.no_statement(),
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
                let error = self.expected(expectation).offering(self.completion(expectation));
                Diagnostic { hint: self.usage().map(String::from), ..error }
            }
        }
    }

    /// Supplies what is missing, where what follows shows that nothing else is wrong.
    fn completion(&self, expectation: &str) -> Option<Fix> {
        let before_statement = self.starts_statement(0);
        match self.rule {
            Rule::no_do | Rule::no_then | Rule::no_begin
                if before_statement || self.starts_line(0) && self.is(0, Rule::name) =>
            {
                Some(self.inserting_after(-1, &format!(" {}", expectation.trim_matches('`'))))
            }
            Rule::no_separator if before_statement => Some(self.inserting_after(-1, ";")),
            Rule::no_open if self.within == Rule::tick && self.end_of(-1) >= 0 => {
                let last = self.end_of(-1);
                let is_formula = self.is(0, Rule::name) || self.is(0, Rule::number);
                is_formula
                    .then(|| self.replacing(-1, last, &format!("tick({})", self.text(0, last))))
            }
            _ => None,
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
            (_, Rule::for_loop) => FOR,
            (_, Rule::choice) => CHOICE,
            (Rule::no_braces, _) => {
                "a branch in braces is `if (g) { … } else if (h) { … } else { … }`"
            }
            (Rule::no_do, _) => "a loop is `while guard do … od`",
            (Rule::no_then, _) => "a branch is `if guard then … else … fi`",
            (_, Rule::function | Rule::parameters) => FUNCTION,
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
            "}" => return Diagnostic::error(self.span(0), "this `}` closes nothing"),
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

    fn unclosed_bracket(&self) -> Diagnostic {
        let opener = self.word(self.opener);
        if self.starts_line(0) {
            // Only a bracket that holds the rest of its statement has one place to close.
            let fix = match (self.word(self.opener - 1), opener) {
                ("tick", "(") => Some(")"),
                ("E" | "Pr", "[") => Some("]"),
                (_, "{") => Some(" }"),
                _ => None,
            };
            let goes_on =
                self.token(0).is_some() && !self.starts_statement(0) && !self.borders_block(0);
            return Diagnostic::error(
                self.span(self.opener),
                format!("this `{opener}` is never closed"),
            )
            .offering(fix.filter(|_| !goes_on).map(|closer| self.inserting_after(-1, closer)));
        }
        match opener {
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
