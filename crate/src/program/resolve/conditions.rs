//! Conditions and guards. `and` and `or` stop early, also before a draw, a call or an element.

use super::measured::{Measured, Outcome, connect, leaf, measured};
use super::operands::Value;
use super::resolver::Resolver;
use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Span};
use crate::program::distributions::{self, Parameter};
use crate::program::*;
use crate::syntax::ast::{self, Level, Operator, Term, TermKind};
use crate::syntax::limits;

/// A deeper condition is saved in a flag before it is tested again, so that no tree grows quadratically.
const DEEPEST_RETESTED: usize = 8;

impl Resolver<'_> {
    pub fn guard(&mut self, guard: &ast::Guard) -> Result<Guard, Diagnostic> {
        match guard {
            ast::Guard::Adversary(_) => Ok(Guard::Adversary),
            ast::Guard::Term(term) => self.test(term),
            ast::Guard::Probability(term) => {
                let p = Parameter { value: self.expression(term)?, span: term.span };
                p.require_probability().map(|()| Guard::Probability(p.value))
            }
        }
    }

    /// A coin that is the whole test needs no temporary.
    pub fn test(&mut self, term: &Term) -> Result<Guard, Diagnostic> {
        if self.is_coin(term)
            && let Value::Draw(Distribution::Bernoulli { p }) = self.value(term)?
        {
            return Ok(Guard::Probability(p));
        }
        self.condition(term).map(Guard::Condition)
    }

    /// Whether [`Self::test`] adds no statement.
    pub fn is_plain_guard(&self, term: &Term) -> bool {
        match self.is_coin(term) {
            true => !term.ungrouped().parts().into_iter().any(|p| self.has_steps(p)),
            false => !self.has_steps(term),
        }
    }

    fn is_coin(&self, term: &Term) -> bool {
        let TermKind::Application(draw) = &term.ungrouped().kind else { return false };
        let name = draw.name.text.as_str();
        distributions::is_coin(name) && !self.signatures.contains_key(name)
    }

    pub fn condition(&mut self, term: &Term) -> Result<Condition, Diagnostic> {
        Ok(self.truth(term)?.tree)
    }

    /// 1 where the condition holds, and 0 elsewhere.
    pub fn indicator(&mut self, term: &Term) -> Outcome<Expr> {
        let Measured { tree, depth, .. } = self.truth(term)?;
        match constants::truth(&tree) {
            Some(holds) => Ok(leaf(Expr::Number(Rational::from(i64::from(holds))))),
            None => measured(Expr::Indicator(Box::new(tree)), depth + 1, 0, term.span),
        }
    }

    fn truth(&mut self, term: &Term) -> Outcome<Condition> {
        let span = term.span;
        match &term.kind {
            TermKind::Truth(value) => measured(Condition::Constant(*value), 1, 0, span),
            TermKind::Group(inner) => self.truth(inner),
            TermKind::Not(operand) => {
                let Measured { tree, depth, .. } = self.truth(operand)?;
                measured(Condition::Not(Box::new(tree)), depth + 1, 0, span)
            }
            TermKind::Chain(first, rest) if rest[0].0.level() == Level::Comparison => {
                self.comparisons(first, rest)
            }
            TermKind::Chain(_, rest) if term.is_condition() => {
                self.connected(rest[0].0, &term.parts())
            }
            TermKind::Name(name) if matches!(&*name.to_lowercase(), "true" | "false") => {
                Err(Diagnostic::error(span, format!("`{name}` is not a keyword"))
                    .suggesting(span, &name.to_lowercase()))
            }
            _ => {
                let value = self.number(term)?;
                self.warnings.extend(constant_condition(term, &value.tree));
                measured(is_nonzero(value.tree), value.depth + 1, 0, span)
            }
        }
    }

    /// Operands joined by `and` or by `or`.
    pub fn connected(&mut self, connective: Operator, terms: &[&Term]) -> Outcome<Condition> {
        self.stopping_early(connective, terms, |this, position| this.truth(terms[position]))
    }

    fn comparisons(&mut self, first: &Term, rest: &[(Operator, Term)]) -> Outcome<Condition> {
        let mut left = (self.number(first)?, first);
        let terms: Vec<&Term> = rest.iter().map(|(_, term)| term).collect();
        self.stopping_early(Operator::And, &terms, |this, position| {
            let (term, is_middle) = (terms[position], usize::from(position + 1 < rest.len()));
            if this.chains_around + is_middle > limits::CHAIN_NESTING {
                let message = "too many chains of comparisons are nested here";
                return Err(Diagnostic::error(term.span, message)
                    .with_hint("write `a < b and b < c` for `a < b < c`"));
            }
            let later = this.later_calls(&[left.1, term]);
            let kept = this.kept(left.0.tree.clone(), left.1.span, 0, &later)?;
            this.chains_around += is_middle;
            let right = this.number(term);
            this.chains_around -= is_middle;
            let right = right?;
            let depth = left.0.depth.max(right.depth) + 1;
            let tree = Condition::Compare(comparison(rest[position].0), kept, right.tree.clone());
            left = (right, term);
            measured(tree, depth, 0, term.span)
        })
    }

    /// The statements of an operand run only where those before it leave the outcome open.
    fn stopping_early(
        &mut self,
        connective: Operator,
        terms: &[&Term],
        mut operand: impl FnMut(&mut Self, usize) -> Outcome<Condition>,
    ) -> Outcome<Condition> {
        let is_and = connective == Operator::And;
        let join = if is_and { Condition::And } else { Condition::Or };
        let mut operands = Vec::new();
        for (position, term) in terms.iter().enumerate() {
            if position == 0 || !self.has_steps(term) {
                operands.push(operand(self, position)?);
                continue;
            }
            let before = terms[0].span.to(terms[position - 1].span);
            let so_far = self.lasting(connect(join, operands, before)?, before, term)?;
            let is_open = match is_and {
                true => so_far.tree.clone(),
                false => Condition::Not(Box::new(so_far.tree.clone())),
            };
            let next = self.only_if(is_open, term.span, |this| operand(this, position))?;
            operands = vec![so_far, next];
        }
        connect(join, operands, terms[0].span.to(terms[terms.len() - 1].span))
    }

    /// The same condition, in a form that can be tested again after `next` has run.
    fn lasting(
        &mut self,
        test: Measured<Condition>,
        span: Span,
        next: &Term,
    ) -> Outcome<Condition> {
        let value = Expr::Indicator(Box::new(test.tree.clone()));
        if test.depth > DEEPEST_RETESTED || self.is_changed(&value, &self.effects.of_terms(&[next]))
        {
            return measured(is_nonzero(self.saved(value, span)?), 2, 0, span);
        }
        Ok(test)
    }

    /// Elsewhere the temporaries are set to 0, so that no value of an earlier round seems to matter.
    fn only_if<T>(&mut self, test: Condition, span: Span, run: impl FnOnce(&mut Self) -> T) -> T {
        let (id, first) = (self.next_id(), self.names.n_temporaries);
        let (then, outcome) = self.nested(span, run);
        let unset = self.names.temporaries[first..self.names.n_temporaries].to_vec();
        let (otherwise, ()) = self.nested(span, |this| {
            for temporary in unset {
                this.emit(StatementKind::Assign(temporary, Expr::Number(Rational::ZERO)), span);
            }
        });
        let kind = StatementKind::If(Guard::Condition(test), then, otherwise);
        self.statements.push(Statement { id, span, kind });
        outcome
    }
}

fn is_nonzero(value: Expr) -> Condition {
    Condition::Compare(Comparison::NotEqual, value, Expr::Number(Rational::ZERO))
}

/// As in `if 1/2 then` and `x = 7 or 11`. A 0 or a 1 may well be a switch.
fn constant_condition(term: &Term, value: &Expr) -> Option<Diagnostic> {
    let Expr::Number(value) = value else { return None };
    let is_switch = value.is_zero() || value.is_one();
    (!is_switch).then(|| {
        Diagnostic::warning(term.span, format!("as a condition, {value} always holds"))
            .with_hint("a coin is `flip(p)`, and two cases are `x = 7 or x = 11`")
    })
}

fn comparison(operator: Operator) -> Comparison {
    match operator {
        Operator::Less => Comparison::Less,
        Operator::LessOrEqual => Comparison::LessOrEqual,
        Operator::NotEqual => Comparison::NotEqual,
        Operator::GreaterOrEqual => Comparison::GreaterOrEqual,
        Operator::Greater => Comparison::Greater,
        _ => Comparison::Equal,
    }
}
