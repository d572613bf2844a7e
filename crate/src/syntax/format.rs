//! Lays out a program's text. It keeps comments, and the line breaks that the author chose.

use super::ast::{Block, Statement, StatementKind};
use super::tokens::{Token, tokenize};
use super::{Rule, parse, plain_text};
use crate::collections::BTreeSet;
use crate::diagnostic::Diagnostic;

const INDENT: &str = "  ";
/// A loop, branch or function with more tokens than this does not stay on one line.
const LONGEST_ONE_LINER: usize = 40;

/// Indents, spaces and respells a program. Its names need not resolve.
pub fn format(source: &str) -> Result<String, Vec<Diagnostic>> {
    let top_level = parse(source)?.top_level;
    let plain = plain_text(source).map_err(|error| vec![error])?;
    let tokens = tokenize(&plain, 0..plain.text.len()).map_err(|error| vec![error])?;
    let mut layout = Layout { tokens: &tokens, ..Layout::default() };
    layout.block(&top_level);
    let text = layout.write(source);
    Ok(if source.contains("\r\n") { text.replace('\n', "\r\n") } else { text })
}

/// What the tree says of the tokens. Each set holds the offsets at which they start.
#[derive(Default)]
struct Layout<'a> {
    tokens: &'a [Token<'a>],
    /// The first of each statement.
    starts: BTreeSet<usize>,
    /// Those that must start a line.
    breaks: BTreeSet<usize>,
    /// Those just before a block, and just after one.
    openers: BTreeSet<usize>,
    closers: BTreeSet<usize>,
    /// Each `to`, `downto` and `until` that is no variable.
    keywords: BTreeSet<usize>,
    /// The first sign after what a statement sets.
    assignments: BTreeSet<usize>,
}

/// A token, and the part that it plays.
struct Piece<'a> {
    token: &'a Token<'a>,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A formula could end with it.
    EndsOperand,
    /// It stands between spaces, whatever is next to it.
    Apart,
    /// The next token is the rest of it, or its operand.
    Leads,
    Other,
}

fn blocks_of(statement: &Statement) -> Vec<&Block> {
    match &statement.kind {
        StatementKind::Function(function) => vec![&function.body],
        StatementKind::While(_, body) | StatementKind::Repeat(body, _) => vec![body],
        StatementKind::For(counting) => vec![&counting.body],
        StatementKind::If(arms, otherwise) => {
            arms.iter().map(|arm| &arm.body).chain(otherwise).collect()
        }
        _ => Vec::new(),
    }
}

fn is_compound(statement: &Statement) -> bool {
    !blocks_of(statement).is_empty()
}

impl<'a> Layout<'a> {
    fn block(&mut self, block: &Block) {
        let mut follows_compound = false;
        for statement in &block.statements {
            self.starts.insert(statement.span.start);
            self.note_signs(statement);
            if follows_compound || is_compound(statement) {
                self.breaks.insert(statement.span.start);
            }
            follows_compound = is_compound(statement);
            let is_spread = follows_compound && !self.is_one_liner(statement);
            for inner in blocks_of(statement) {
                let opener = self.code_before(inner.span.start);
                self.openers.extend(opener);
                self.closers.insert(inner.span.end);
                if is_spread {
                    self.breaks.extend(inner.statements.first().map(|first| first.span.start));
                    self.breaks.insert(inner.span.end);
                }
                self.block(inner);
            }
        }
    }

    fn note_signs(&mut self, statement: &Statement) {
        let (target, keyword) = match &statement.kind {
            StatementKind::Assign(targets, _) => (targets.last().map(|it| it.span), None),
            StatementKind::Update(target, ..) => (Some(target.span), None),
            StatementKind::For(counting) => {
                (Some(counting.counter.span), self.code_from(counting.first.span.end))
            }
            StatementKind::Repeat(_, guard) => (None, self.code_before(guard.span().start)),
            _ => (None, None),
        };
        let sign = target.and_then(|target| self.code_from(target.end));
        self.assignments.extend(sign);
        self.keywords.extend(keyword);
    }

    fn index_of(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset)
    }

    fn code_from(&self, offset: usize) -> Option<usize> {
        let token = self.tokens[self.index_of(offset)..].iter().find(|token| token.is_code())?;
        Some(token.span.start)
    }

    fn code_before(&self, offset: usize) -> Option<usize> {
        let token = self.tokens[..self.index_of(offset)].iter().rfind(|token| token.is_code())?;
        Some(token.span.start)
    }

    fn is_one_liner(&self, statement: &Statement) -> bool {
        let tokens =
            &self.tokens[self.index_of(statement.span.start)..self.index_of(statement.span.end)];
        tokens.len() <= LONGEST_ONE_LINER
            && tokens.iter().all(Token::is_code)
            && !blocks_of(statement).iter().flat_map(|block| &block.statements).any(is_compound)
    }

    fn write(&self, source: &str) -> String {
        let mut text = String::new();
        let (mut depth, mut line_breaks) = (0, 0);
        let mut previous: Option<Piece> = None;
        for (index, token) in self.tokens.iter().enumerate() {
            if token.rule == Rule::newline {
                line_breaks += 1;
                continue;
            }
            let start = token.span.start;
            let piece = Piece { token, role: self.role(index, previous.as_ref()) };
            depth -= usize::from(self.closers.contains(&start));
            line_breaks = line_breaks.max(self.breaks.contains(&start).into());
            if line_breaks > 0 && !text.is_empty() {
                let continues = token.is_code() && !self.may_start_line(token, previous.as_ref());
                text += &"\n".repeat(line_breaks.min(2));
                text += &INDENT.repeat(depth + 2 * usize::from(continues));
            } else if let Some(previous) = &previous {
                // The space before a comment is kept, since it may align a column of them.
                text += &" ".repeat(match token.rule {
                    Rule::comment => (token.offset - previous.token.end()).max(1),
                    _ => self.wants_space(previous, &piece, index).into(),
                });
            }
            text += match token.text {
                _ if token.rule == Rule::comment => source[start..token.span.end].trim_end(),
                "=" if self.assignments.contains(&start) => ":=",
                "¬" => "not",
                "∧" => "and",
                "∨" => "or",
                plain => plain,
            };
            depth += usize::from(self.openers.contains(&start));
            line_breaks = 0;
            previous = if token.is_code() { Some(piece) } else { previous };
        }
        if text.is_empty() { text } else { text + "\n" }
    }

    /// Whether a line that starts with this token is not indented as the rest of a statement.
    fn may_start_line(&self, token: &Token, previous: Option<&Piece>) -> bool {
        let follows_block = previous
            .is_some_and(|it| it.token.text == "}" && self.closers.contains(&it.token.span.start));
        [&self.starts, &self.openers, &self.closers].iter().any(|it| it.contains(&token.span.start))
            || follows_block
    }

    fn role(&self, index: usize, previous: Option<&Piece>) -> Role {
        let token = &self.tokens[index];
        let start = token.span.start;
        let previous = previous.filter(|_| !self.starts.contains(&start));
        let follows_operand = previous.is_some_and(|it| it.role == Role::EndsOperand);
        let touches = previous.is_some_and(|it| it.token.end() == token.offset);
        let ends_pair = previous.is_some_and(|it| it.role == Role::Leads && it.token.text != "!")
            && self.starts_pair(index - 1);
        match token.text {
            _ if self.keywords.contains(&start) || self.openers.contains(&start) => Role::Apart,
            _ if self.closers.contains(&start) => Role::Apart,
            _ if ends_pair => Role::Other,
            _ if self.starts_pair(index) => Role::Leads,
            "if" | "elif" | "while" | "%" => Role::Apart,
            "div" if follows_operand && !touches => Role::Apart,
            "!" => Role::Leads,
            "+" | "-" if !follows_operand => Role::Leads,
            ")" | "]" | "tt" | "true" | "ff" | "false" => Role::EndsOperand,
            _ if matches!(token.rule, Rule::name | Rule::number | Rule::superscript) => {
                Role::EndsOperand
            }
            _ => Role::Other,
        }
    }

    /// Whether the token is the first half of `+=`, `++`, `&&` or the like.
    fn starts_pair(&self, index: usize) -> bool {
        let token = &self.tokens[index];
        match token.text {
            "+" | "-" | "*" | "/" => self.assignments.contains(&token.span.start),
            sign @ ("&" | "|") => self.tokens.get(index + 1).is_some_and(|next| next.text == sign),
            _ => false,
        }
    }

    fn wants_space(&self, previous: &Piece, piece: &Piece, index: usize) -> bool {
        let (before, token) = (previous.token, piece.token);
        let is_bracket = matches!(token.text, "(" | "[");
        match (before.text, token.text) {
            _ if self.starts.contains(&token.span.start) => true,
            (_, ";") if !self.openers.contains(&before.span.start) => false,
            _ if previous.role == Role::Apart || piece.role == Role::Apart => true,
            (_, sign) if self.starts_pair(index) => {
                self.tokens[index + 1].text != sign || matches!(sign, "&" | "|")
            }
            _ if self.starts_pair(index - 1) => false,
            ("+", "+") => true,
            // Two signs read differently when they touch, after `until` or `%`.
            ("-", "-") if previous.role == Role::Leads => before.end() < token.offset,
            (_, "," | ":" | ")" | "]" | "*" | "/" | "^") | ("(" | "[" | "*" | "/" | "^", _) => {
                false
            }
            _ if previous.role == Role::Leads => false,
            (_, "(") if takes_arguments(before) => false,
            _ if previous.role != Role::EndsOperand => token.rule != Rule::superscript,
            // Operands touch only in a product such as `2d`, or in an application or an element.
            _ if token.rule == Rule::name || takes_arguments(token) => before.end() < token.offset,
            _ => !is_bracket && token.rule != Rule::superscript,
        }
    }
}

fn takes_arguments(token: &Token) -> bool {
    matches!(token.text, "tick" | "prob" | "min" | "max" | "abs" | "floor" | "ceil")
}
