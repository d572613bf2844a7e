//! Builds statements from pest's pairs, once it is known that nothing is missing from them.

use pest::iterators::{Pair, Pairs};

use super::Rule;
use super::ast::*;
use super::builder::{Builder, next};
use super::formulas::operator;
use crate::diagnostic::Diagnostic;

impl Builder<'_> {
    pub fn block(self, pair: Pair<Rule>) -> Result<Block, Diagnostic> {
        if pair.as_rule() == Rule::braces {
            return self.block(next(&mut pair.into_inner()));
        }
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
            Rule::for_loop => self.for_loop(&mut pair.into_inner())?,
            Rule::repeat_loop => {
                let parts = &mut pair.into_inner();
                StatementKind::Repeat(self.block(next(parts))?, self.guard(next(parts))?)
            }
            Rule::choice => {
                let parts = &mut pair.into_inner();
                let (body, guard) = (self.block(next(parts))?, self.side(next(parts))?);
                let arm = Arm { start: span.start, guard, body };
                StatementKind::If(vec![arm], Some(self.block(next(parts))?))
            }
            Rule::assignment => self.assignment(pair)?,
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

    fn for_loop(self, parts: &mut Pairs<Rule>) -> Result<StatementKind, Diagnostic> {
        let (counter, first) = (self.word(next(parts)), self.formula(next(parts))?);
        let counts_down = next(parts).as_str() == "downto";
        let (last, body) = (self.formula(next(parts))?, self.block(next(parts))?);
        Ok(StatementKind::For(For { counter, first, last, counts_down, body }))
    }

    fn branch(self, mut start: usize, mut parts: Pairs<Rule>) -> Result<StatementKind, Diagnostic> {
        let (mut arms, mut otherwise) = (Vec::new(), None);
        while let Some(part) = parts.next() {
            match part.as_rule() {
                Rule::elif | Rule::else_if => start = self.span(&part).start,
                Rule::block | Rule::braces => otherwise = Some(self.block(part)?),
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
            Rule::adversary => Ok(Guard::Adversary(self.span(&pair))),
            _ => self.formula(pair).map(Guard::Term),
        }
    }

    /// What picks one of a choice's two blocks.
    fn side(self, pair: Pair<Rule>) -> Result<Guard, Diagnostic> {
        match pair.as_rule() {
            Rule::any_side => Ok(Guard::Adversary(self.span(&pair))),
            _ => self.formula(next(&mut pair.into_inner())).map(Guard::Probability),
        }
    }

    fn assignment(self, pair: Pair<Rule>) -> Result<StatementKind, Diagnostic> {
        let (span, mut parts) = (self.span(&pair), pair.clone().into_inner());
        let mut targets = Vec::new();
        while parts.peek().is_some_and(|it| matches!(it.as_rule(), Rule::name | Rule::element)) {
            targets.push(self.primary(next(&mut parts), 0)?);
        }
        let first = next(&mut parts);
        match first.as_rule() {
            Rule::sample => return Ok(StatementKind::Sample(targets, self.application(first, 0)?)),
            Rule::step | Rule::update => {
                let one = Term { kind: TermKind::Number("1".into()), span: self.span(&first) };
                let amount = parts.next().map_or(Ok(one), |amount| self.formula(amount))?;
                return Ok(StatementKind::Update(targets.remove(0), operator(&first), amount));
            }
            _ if is_chain_of_equals(&pair, &first) => {
                return Err(Diagnostic::error(span, "only one `=` of a statement assigns")
                    .with_hint("write `x, y := 0, 0` to set both, or `b := x = y` to compare"));
            }
            _ => {}
        }
        let values = std::iter::once(first).chain(parts).map(|value| self.formula(value));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        if values.len() != targets.len() {
            let plural = if values.len() == 1 { "" } else { "s" };
            let message = format!("{} variables get {} value{plural}", targets.len(), values.len());
            return Err(Diagnostic::error(span, message)
                .with_hint("give each its own, as in `x, y := 0, 0`"));
        }
        Ok(StatementKind::Assign(targets, values))
    }

    fn query(self, parts: &mut Pairs<Rule>) -> Result<Query, Diagnostic> {
        let (name, brackets) = (self.word(next(parts)), next(parts));
        let is_probability = match name.text.as_str() {
            "E" => false,
            "Pr" | "P" | "ℙ" => true,
            other => {
                return Err(Diagnostic::error(name.span, format!("there is no query `{other}`"))
                    .with_hint("ask for a mean with `E[x]`, or for a chance with `Pr[x > 0]`"));
            }
        };
        let span = name.span.to(self.span(&brackets));
        Ok(Query { is_probability, term: self.formula(next(&mut brackets.into_inner()))?, span })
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
                    "nat" => VariableKind::Natural,
                    "bool" => VariableKind::Boolean,
                    "real" => VariableKind::Real,
                    _ => VariableKind::Local,
                };
                StatementKind::Variables(kind, parts.map(|name| self.word(name)).collect())
            }
            Rule::constant => {
                StatementKind::Constant(self.word(next(parts)), self.formula(next(parts))?)
            }
            Rule::assumption | Rule::precondition => {
                StatementKind::Assume(self.facts(next(parts))?)
            }
            Rule::query => StatementKind::Query(self.query(parts)?),
            Rule::tick => StatementKind::Tick(self.application(pair, 0)?),
            Rule::call | Rule::bare_call => StatementKind::Call(self.application(pair, 0)?),
            Rule::return_statement => {
                StatementKind::Return(parts.next().map(|value| self.formula(value)).transpose()?)
            }
            Rule::claim => {
                let has_side = parts.peek().is_some_and(|part| part.as_rule() == Rule::side);
                let is_lower = has_side && next(parts).as_str() == "lower";
                let first = self.facts(next(parts))?;
                let (facts, potential) = match parts.next() {
                    Some(potential) => (Some(first), self.formula(potential)?),
                    None => (None, first),
                };
                StatementKind::Claim { is_lower, facts, potential }
            }
            rule => unreachable!("{rule:?} is not a statement"),
        })
    }
}

/// `x = y = 0`, which other languages read as two assignments.
fn is_chain_of_equals(assignment: &Pair<Rule>, value: &Pair<Rule>) -> bool {
    let before = &assignment.as_str()[..value.as_span().start() - assignment.as_span().start()];
    let second = value.clone().into_inner().nth(1);
    let has_connective =
        value.clone().into_inner().any(|part| matches!(part.as_rule(), Rule::and | Rule::or));
    !before.contains(":=") && second.is_some_and(|sign| sign.as_str() == "=") && !has_connective
}
