//! Lays out a program's text. It keeps comments, and the line breaks that the author chose.

use std::collections::BTreeSet;

use super::ast::{Block, Statement, StatementKind};
use super::tokens::{Token, tokenize};
use super::{Rule, parse, plain_text};
use crate::diagnostic::Diagnostic;

const INDENT: &str = "  ";
/// A loop, branch or function with more tokens than this does not stay on one line.
const LONGEST_ONE_LINER: usize = 40;

/// Indents, spaces and respells a program. Its names need not resolve.
pub fn format(source: &str) -> Result<String, Diagnostic> {
    let top_level = parse(source)?.top_level;
    let plain = plain_text(source)?;
    let tokens = tokenize(&plain, 0..plain.text.len())?;
    let mut layout = Layout { tokens: &tokens, starts: BTreeSet::new(), breaks: BTreeSet::new() };
    layout.block(&top_level);
    let text = layout.write(source);
    Ok(if source.contains("\r\n") { text.replace('\n', "\r\n") } else { text })
}

struct Layout<'a> {
    tokens: &'a [Token<'a>],
    /// The offsets at which a statement starts, and those at which a line must.
    starts: BTreeSet<usize>,
    breaks: BTreeSet<usize>,
}

fn blocks_of(statement: &Statement) -> Vec<&Block> {
    match &statement.kind {
        StatementKind::Function(function) => vec![&function.body],
        StatementKind::While(_, body) => vec![body],
        StatementKind::If(arms, otherwise) => {
            arms.iter().map(|arm| &arm.body).chain(otherwise).collect()
        }
        _ => Vec::new(),
    }
}

fn is_compound(statement: &Statement) -> bool {
    !blocks_of(statement).is_empty()
}

impl Layout<'_> {
    fn block(&mut self, block: &Block) {
        let mut follows_compound = false;
        for statement in &block.statements {
            self.starts.insert(statement.span.start);
            if follows_compound || is_compound(statement) {
                self.breaks.insert(statement.span.start);
            }
            follows_compound = is_compound(statement);
            let is_spread = follows_compound && !self.is_one_liner(statement);
            for inner in blocks_of(statement) {
                if is_spread {
                    self.breaks.extend(inner.statements.first().map(|first| first.span.start));
                    self.breaks.insert(inner.span.end);
                }
                self.block(inner);
            }
        }
    }

    fn is_one_liner(&self, statement: &Statement) -> bool {
        let index_of = |offset| self.tokens.partition_point(|token| token.span.start < offset);
        let tokens = &self.tokens[index_of(statement.span.start)..index_of(statement.span.end)];
        tokens.len() <= LONGEST_ONE_LINER
            && tokens.iter().all(Token::is_code)
            && !blocks_of(statement).iter().flat_map(|block| &block.statements).any(is_compound)
    }

    fn write(&self, source: &str) -> String {
        let mut text = String::new();
        let (mut depth, mut line_breaks) = (0, 0);
        let mut code: Vec<&Token> = Vec::new();
        for token in self.tokens {
            if token.rule == Rule::newline {
                line_breaks += 1;
                continue;
            }
            let closes = matches!(token.text, "od" | "fi" | "end" | "else" | "elif");
            depth -= usize::from(closes);
            let starts = self.starts.contains(&token.span.start);
            line_breaks = line_breaks.max(self.breaks.contains(&token.span.start).into());
            if line_breaks > 0 && !text.is_empty() {
                let opens = matches!(token.text, "begin" | "do" | "then");
                let continues = token.is_code() && !(starts || closes || opens);
                text += &"\n".repeat(line_breaks.min(2));
                text += &INDENT.repeat(depth + 2 * usize::from(continues));
            } else if let Some(previous) = code.last() {
                // The space before a comment is kept, since it may align a column of them.
                text += &" ".repeat(match token.rule {
                    Rule::comment => (token.offset - previous.end()).max(1),
                    _ => (starts || wants_space(&code, token)).into(),
                });
            }
            text += match token.text {
                _ if token.rule == Rule::comment => {
                    source[token.span.start..token.span.end].trim_end()
                }
                "=" if code.last().is_some_and(|name| self.starts.contains(&name.span.start)) => {
                    ":="
                }
                "¬" => "not",
                "∧" => "and",
                "∨" => "or",
                plain => plain,
            };
            depth += usize::from(matches!(token.text, "begin" | "do" | "then" | "else"));
            line_breaks = 0;
            code.extend(token.is_code().then_some(token));
        }
        if text.is_empty() { text } else { text + "\n" }
    }
}

fn ends_operand(token: &Token) -> bool {
    matches!(token.rule, Rule::name | Rule::number | Rule::superscript)
        || matches!(token.text, ")" | "]" | "tt" | "true" | "ff" | "false")
}

fn takes_arguments(token: &Token) -> bool {
    matches!(token.text, "tick" | "prob" | "min" | "max" | "abs" | "floor" | "ceil")
}

/// Whether a space goes between the last of `before` and `token`, within a statement.
fn wants_space(before: &[&Token], token: &Token) -> bool {
    let previous = before[before.len() - 1];
    let is_sign = || before.len() < 2 || !ends_operand(before[before.len() - 2]);
    match (previous.text, token.text) {
        ("if" | "elif" | "while", _) | (_, "do" | "then") | ("+", "+") => true,
        (_, "," | ";" | ":" | ")" | "]" | "*" | "/" | "^") | ("(" | "[" | "*" | "/" | "^", _) => {
            false
        }
        ("-" | "+", _) => !is_sign(),
        (_, "(") if takes_arguments(previous) => false,
        // Operands touch only in a product such as `2d`, or in an application.
        (_, "(" | "[") => !ends_operand(previous),
        _ if token.rule == Rule::name || takes_arguments(token) => !ends_operand(previous),
        _ => token.rule != Rule::superscript,
    }
}
