//! Reads Appl text. It knows nothing of what names and numbers mean.

pub mod ast;
mod blocks;
mod builder;
pub mod encoding;
mod errors;
mod format;
mod formulas;
mod gap;
mod habits;
pub mod help;
pub mod limits;
mod pasted;
mod place;
mod recovery;
mod spelling;
mod statements;
mod suspicions;
mod tokens;
mod unclosed;

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use crate::collections::BTreeSet;
use crate::diagnostic::{Diagnostic, Span};
use builder::{Builder, next};
pub use format::format;
use grammar::{Grammar, Rule};
pub use habits::{decimal_comma, foreign_call};
use spelling::PlainText;
pub use spelling::one_line;
use tokens::{Token, check_limits, tokenize};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "syntax/grammar.pest"]
    pub struct Grammar;
}

pub struct Parsed {
    /// Declarations, functions and trailing statements.
    pub top_level: ast::Block,
    /// An `assume` for each `# pre-condition: {…}`.
    pub preconditions: Vec<ast::Statement>,
    pub warnings: Vec<Diagnostic>,
}

/// The errors are in the order of the text, and there is at least one.
pub fn parse(source: &str) -> Result<Parsed, Vec<Diagnostic>> {
    let first_error = |text: &str| parse_to_first_error(text).err();
    parse_to_first_error(source).map_err(|first| recovery::all_errors(source, first, first_error))
}

fn parse_to_first_error(source: &str) -> Result<Parsed, Diagnostic> {
    pasted::check_format(source)?;
    let plain = plain_text(source)?;
    let tokens = tokenize(&plain, 0..plain.text.len())?;
    let builder = Builder { plain: &plain, offset: 0 };
    let marked = blocks::marked(&plain.text, &tokens);
    let top_level = builder.block(complete(Rule::program, &marked, builder, &tokens)?)?;
    let preconditions = tokens.iter().filter(|token| is_precondition(token));
    let preconditions = preconditions.map(|comment| precondition(&plain, comment));
    let preconditions = preconditions.collect::<Result<_, _>>()?;
    Ok(Parsed { top_level, preconditions, warnings: suspicions::warnings(source, &tokens) })
}

/// Reads a text that is one expression or condition.
pub fn parse_formula(source: &str) -> Result<ast::Term, Diagnostic> {
    let plain = plain_text(source)?;
    let tokens = tokenize(&plain, 0..plain.text.len())?;
    let builder = Builder { plain: &plain, offset: 0 };
    let root = complete(Rule::lone_formula, &plain.text, builder, &tokens)?;
    builder.formula(next(&mut root.into_inner()))
}

/// The names in a text, outside its comments.
pub fn names_in(text: &str) -> BTreeSet<&str> {
    let tokens = pairs(Rule::tokens, text).into_iter().flatten();
    tokens.filter(|token| token.as_rule() == Rule::name).map(|name| name.as_str()).collect()
}

fn is_precondition(token: &Token) -> bool {
    token.text.contains("pre-condition") && pairs(Rule::precondition_start, token.text).is_ok()
}

fn precondition(plain: &PlainText, comment: &Token) -> Result<ast::Statement, Diagnostic> {
    let brace = comment.offset + comment.text.find('{').unwrap_or(0);
    let tokens = tokenize(plain, brace..comment.end())?;
    let builder = Builder { plain, offset: comment.offset };
    builder.statement(complete(Rule::precondition, comment.text, builder, &tokens)?)
}

fn plain_text(source: &str) -> Result<PlainText, Diagnostic> {
    if source.len() > limits::SOURCE_BYTES {
        let message =
            format!("the text is longer than the limit of {} bytes", limits::SOURCE_BYTES);
        return Err(Diagnostic::error(Span::default(), message));
    }
    Ok(PlainText::new(source))
}

/// Parses `text`, whose tokens are given, and fails if anything is missing from it.
fn complete<'a>(
    rule: Rule,
    text: &'a str,
    builder: Builder,
    tokens: &[Token],
) -> Result<Pair<'a, Rule>, Diagnostic> {
    check_limits(tokens)?;
    let root = next(&mut pairs(rule, text)?);
    errors::check(&root, builder, tokens)?;
    Ok(root)
}

/// The grammar matches every text, so this fails only if pest runs out of a resource.
fn pairs(rule: Rule, text: &str) -> Result<Pairs<'_, Rule>, Diagnostic> {
    Grammar::parse(rule, text)
        .map_err(|error| Diagnostic::error(Span::default(), error.variant.message()))
}
