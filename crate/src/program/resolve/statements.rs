//! Blocks, branches, claims and the simple statements.

use super::operands::Value;
use super::resolver::{Context, Resolver};
use crate::diagnostic::{Diagnostic, Span};
use crate::program::distributions::plain_arguments;
use crate::program::*;
use crate::syntax::ast::{self, StatementKind as Written, VariableKind};
use crate::syntax::limits;

impl<'a> Resolver<'a> {
    /// Adds these statements to the current block.
    pub fn sequence(&mut self, written: &'a [ast::Statement]) {
        for statement in written {
            self.listing.start_code(statement.span.start);
            let outcome = match &statement.kind {
                Written::Claim { is_lower, facts, potential } => {
                    let side = if *is_lower { Side::Lower } else { Side::Upper };
                    let claim = self.claim(side, facts.as_ref(), potential, statement.span);
                    self.keep(claim);
                    continue;
                }
                Written::Variables(VariableKind::Local, names) if self.may_declare_locals => {
                    names.iter().try_for_each(|name| {
                        self.names.local(name).map(|local| self.locals.push(local))
                    })
                }
                _ => self.statement(statement),
            };
            self.keep(outcome);
            self.listing.end_code(statement.span.end);
        }
    }

    fn statement(&mut self, statement: &'a ast::Statement) -> Result<(), Diagnostic> {
        let span = statement.span;
        self.may_declare_locals = false;
        if !matches!(statement.kind, Written::For(_)) {
            self.listing.push(LineKind::Point(Point::Before(self.upcoming_id())));
        }
        match (&statement.kind, self.innermost_loop) {
            (Written::While(guard, body), _) => self.while_loop(guard, body, span),
            (Written::Repeat(body, until), _) => self.repeat_loop(body, until, span),
            (Written::For(counted), _) => self.for_loop(counted, span)?,
            (Written::If(arms, otherwise), _) => self.branch(arms, otherwise.as_ref(), span.end)?,
            (Written::Skip, _) => self.emit(StatementKind::Skip, span),
            (Written::Break, Some(_)) => self.emit(StatementKind::Break, span),
            (Written::Continue, Some(end)) => self.continuation(end, span)?,
            (Written::Assign(targets, values), _) => self.assignment(targets, values, span)?,
            (Written::Update(target, sign, amount), _) => {
                self.update(target, *sign, amount, span)?
            }
            (Written::Sample(targets, sample), _) => self.draws(targets, sample, span)?,
            (Written::Call(call), _) => self.call_statement(call, span)?,
            (Written::Tick(tick), _) => {
                let cost = self.expression(plain_arguments(tick, &["cost"])?[0])?;
                self.emit(StatementKind::Tick(cost), span);
            }
            (Written::Return(value), _) => {
                let value = value.as_ref().map(|value| self.expression(value)).transpose()?;
                self.emit(StatementKind::Return(value), span);
            }
            _ => return Err(misplaced(statement)),
        }
        Ok(())
    }

    fn call_statement(&mut self, call: &ast::Application, span: Span) -> Result<(), Diagnostic> {
        if call.name.text == "swap" && !self.signatures.contains_key("swap") {
            return self.swap(call);
        }
        if let Value::Call(function, arguments) = self.call(call)? {
            self.emit(StatementKind::Call { result: None, function, arguments }, span);
        }
        Ok(())
    }

    fn branch(
        &mut self,
        arms: &'a [ast::Arm],
        otherwise: Option<&'a ast::Block>,
        end: usize,
    ) -> Result<(), Diagnostic> {
        let arm = &arms[0];
        if self.depth + arms.len() > limits::TREE_DEPTH {
            let message =
                format!("more than {} `if`s and `elif`s are chained here", limits::TREE_DEPTH);
            let header = Span { start: arm.start, end: arm.body.span.start };
            return Err(Diagnostic::error(header, message)
                .with_hint("split the cases over several `if` statements"));
        }
        let guard = self.guard(&arm.guard);
        let guard = self.keep(guard).unwrap_or(Guard::Adversary);
        let id = self.next_id();
        let then = self.block(&arm.body, Point::EndOfBlock(id, 0));
        let otherwise = match (arms.get(1), otherwise) {
            (Some(elif), _) => {
                let last = otherwise.unwrap_or(&arms[arms.len() - 1].body).span;
                let span = Span { start: elif.start, end: last.end };
                let (rest, outcome) = self.nested(span, |it| it.branch(&arms[1..], otherwise, end));
                outcome.map(|()| rest)?
            }
            (None, Some(block)) => self.block(block, Point::EndOfBlock(id, 1)),
            (None, None) => {
                let span = Span { start: then.span.end, end: then.span.end };
                Block { statements: Vec::new(), span }
            }
        };
        let (span, kind) =
            (Span { start: arm.start, end }, StatementKind::If(guard, then, otherwise));
        self.statements.push(Statement { id, span, kind });
        Ok(())
    }

    pub fn block(&mut self, written: &'a ast::Block, end: Point) -> Block {
        self.listing.open_block(written.span);
        let (block, ()) = self.nested(written.span, |this| this.sequence(&written.statements));
        self.listing.close_block(written.span, Some(end));
        block
    }

    fn claim(
        &mut self,
        side: Side,
        facts: Option<&ast::Term>,
        potential: &ast::Term,
        span: Span,
    ) -> Result<(), Diagnostic> {
        self.saw_claim = true;
        if !self.reads_claims {
            return Ok(());
        }
        let stands_last = self.exit_claims_from.is_some_and(|from| from <= span.start);
        self.names.result = stands_last.then(|| self.result());
        if potential.is_condition() {
            let message = "a claim ends with a potential, but this is a condition";
            return Err(Diagnostic::error(potential.span, message).with_hint(
                "write `{ facts; potential }`, as in `{ x <= n; n - x }`; braces alone do not group statements",
            ));
        }
        let claim = self.within(Context::Claim, |this| {
            let facts = facts.map(|facts| this.condition(facts)).transpose()?;
            Ok(Claim { side, facts, potential: this.expression(potential)? })
        })?;
        self.emit(StatementKind::Claim(claim), span);
        self.listing.push(LineKind::Claim(side, span));
        Ok(())
    }
}

pub fn misplaced(statement: &ast::Statement) -> Diagnostic {
    const MOVE_UP: &str = "move it above the main statements, outside every function";
    let (message, hint) = match &statement.kind {
        Written::Break => ("`break` stands outside every loop", "`return` leaves a function"),
        Written::Continue => ("`continue` stands outside every loop", "`skip` does nothing"),
        Written::Function(function) => {
            return Diagnostic::error(
                function.name.span,
                "functions come before the main statements",
            )
            .with_hint("move this function up");
        }
        Written::Variables(VariableKind::Local, _) => (
            "`var` belongs at the start of a function",
            "move it up to follow `begin`; a global needs no declaration",
        ),
        Written::Query(_) => (
            "a query asks about the final state",
            "move it to the end of the program, outside every block",
        ),
        Written::Variables(..) => (
            "`int`, `nat`, `bool` and `real` declare globals, at the top of the program",
            "move it up; for a function's own variable, write `var` after `begin`",
        ),
        Written::Assume(_) => ("`assume` speaks of the inputs, before anything runs", MOVE_UP),
        _ => ("`const` belongs at the top of the program", MOVE_UP),
    };
    Diagnostic::error(statement.span, message).with_hint(hint)
}
