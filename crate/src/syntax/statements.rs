//! Builds statements from pest's pairs, once it is known that nothing is missing from them.

use pest::iterators::{Pair, Pairs};

use super::Rule;
use super::ast::*;
use super::spelling::PlainText;
use crate::diagnostic::{Diagnostic, Span};

#[derive(Clone, Copy)]
pub struct Builder<'a> {
    pub plain: &'a PlainText,
    /// Where the parsed part of the plain text starts.
    pub offset: usize,
}

pub fn next<'a>(parts: &mut Pairs<'a, Rule>) -> Pair<'a, Rule> {
    parts.next().expect("the grammar requires this part")
}

impl Builder<'_> {
    pub fn span(self, pair: &Pair<Rule>) -> Span {
        let span = pair.as_span();
        self.plain.original(self.offset + span.start(), self.offset + span.end())
    }

    pub fn word(self, pair: Pair<Rule>) -> Word {
        Word { text: pair.as_str().into(), span: self.span(&pair) }
    }

    pub fn block(self, pair: Pair<Rule>) -> Result<Block, Diagnostic> {
        let span = self.span(&pair);
        let parts = pair.into_inner().filter(|part| part.as_rule() != Rule::EOI);
        let statements = parts.map(|part| self.statement(part)).collect::<Result<_, _>>()?;
        Ok(Block { statements, span })
    }

    pub fn statement(self, pair: Pair<Rule>) -> Result<Statement, Diagnostic> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::function => self.function(pair.into_inner())?,
            Rule::branch => self.branch(span.start, pair.into_inner())?,
            Rule::while_loop => {
                let parts = &mut pair.into_inner();
                StatementKind::While(self.guard(next(parts))?, self.block(next(parts))?)
            }
            _ => self.simple_statement(pair)?,
        };
        Ok(Statement { kind, span })
    }

    fn function(self, mut parts: Pairs<Rule>) -> Result<StatementKind, Diagnostic> {
        let name = self.word(next(&mut parts));
        let parameters = next(&mut parts).into_inner().map(|name| self.word(name)).collect();
        let body = self.block(next(&mut parts))?;
        Ok(StatementKind::Function(Function { name, parameters, body }))
    }

    fn branch(self, mut start: usize, mut parts: Pairs<Rule>) -> Result<StatementKind, Diagnostic> {
        let (mut arms, mut otherwise) = (Vec::new(), None);
        while let Some(part) = parts.next() {
            match part.as_rule() {
                Rule::elif => start = self.span(&part).start,
                Rule::block => otherwise = Some(self.block(part)?),
                _ => {
                    let guard = self.guard(part)?;
                    arms.push(Arm { start, guard, body: self.block(next(&mut parts))? });
                }
            }
        }
        Ok(StatementKind::If(arms, otherwise))
    }

    fn guard(self, pair: Pair<Rule>) -> Result<Guard, Diagnostic> {
        match pair.as_rule() {
            Rule::adversary => Ok(Guard::Adversary),
            _ => self.formula(pair).map(Guard::Term),
        }
    }

    fn simple_statement(self, pair: Pair<Rule>) -> Result<StatementKind, Diagnostic> {
        let parts = &mut pair.clone().into_inner();
        Ok(match pair.as_rule() {
            Rule::jump => match pair.as_str() {
                "skip" => StatementKind::Skip,
                "break" => StatementKind::Break,
                _ => StatementKind::Continue,
            },
            Rule::variables => {
                let kind = match next(parts).as_str() {
                    "int" => VariableKind::Integer,
                    "real" => VariableKind::Real,
                    _ => VariableKind::Local,
                };
                StatementKind::Variables(kind, parts.map(|name| self.word(name)).collect())
            }
            Rule::constant => {
                StatementKind::Constant(self.word(next(parts)), self.formula(next(parts))?)
            }
            Rule::assumption | Rule::precondition => {
                StatementKind::Assume(self.formula(next(parts))?)
            }
            Rule::tick => StatementKind::Tick(self.application(pair, 0)?),
            Rule::call => StatementKind::Call(None, self.application(pair, 0)?),
            Rule::return_statement => {
                StatementKind::Return(parts.next().map(|value| self.formula(value)).transpose()?)
            }
            Rule::assignment => {
                let (target, value) = (self.word(next(parts)), next(parts));
                match value.as_rule() {
                    Rule::call => StatementKind::Call(Some(target), self.application(value, 0)?),
                    Rule::sample => StatementKind::Sample(target, self.application(value, 0)?),
                    _ => StatementKind::Assign(target, self.formula(value)?),
                }
            }
            Rule::claim => {
                let has_side = parts.peek().is_some_and(|part| part.as_rule() == Rule::side);
                let is_lower = has_side && next(parts).as_str() == "lower";
                let facts = if parts.len() == 2 { Some(self.formula(next(parts))?) } else { None };
                StatementKind::Claim { is_lower, facts, potential: self.formula(next(parts))? }
            }
            rule => unreachable!("{rule:?} is not a statement"),
        })
    }
}
