//! Says what is missing where the grammar found a gap.

use pest::iterators::Pair;

use super::Rule;
use super::statements::Builder;
use super::tokens::Token;
use crate::diagnostic::{Diagnostic, Span};

pub fn check(root: &Pair<Rule>, builder: Builder, tokens: &[Token]) -> Result<(), Diagnostic> {
    let Some(gap) = root.clone().into_inner().flatten().find(|pair| is_gap(pair.as_rule())) else {
        return Ok(());
    };
    let offset = builder.offset + gap.as_span().start();
    let found = tokens.iter().find(|token| token.is_code() && token.offset >= offset);
    let span = found.or(tokens.last()).map_or(Span::default(), |token| token.span);
    let rule = format!("{:?}", gap.as_rule());
    Err(Diagnostic::error(span, format!("expected {}", &rule[3..])))
}

fn is_gap(rule: Rule) -> bool {
    use Rule::*;
    matches!(
        rule,
        no_statement
            | no_separator
            | no_assignment
            | no_value
            | no_distribution
            | no_name
            | no_operand
            | no_operator
            | no_open
            | no_close
            | no_begin
            | no_end
            | no_do
            | no_od
            | no_then
            | no_fi
    )
}

pub fn decimal_comma(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a number cannot hold a comma")
        .with_hint("for a decimal comma write a point, as in `0.5`; write thousands as in `1000`")
}
