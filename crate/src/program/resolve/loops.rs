//! Spells every loop out as a `while` whose guard takes no statements.

use super::effects::Change;
use super::operands::Value;
use super::resolver::{EndOfRound, Resolver};
use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Span};
use crate::program::*;
use crate::syntax::ast::{self, Operator, Term, TermKind};

const ALWAYS: Guard = Guard::Condition(Condition::Constant(true));

impl<'a> Resolver<'a> {
    /// The conjuncts from the first one that takes statements on are tested inside the loop.
    pub fn while_loop(&mut self, guard: &'a ast::Guard, body: &'a ast::Block, span: Span) {
        let id = self.next_id();
        let conjuncts = match guard {
            ast::Guard::Term(term) if !self.is_plain_guard(term) => conjuncts(term),
            _ => Vec::new(),
        };
        let n_plain = conjuncts.iter().take_while(|term| !self.has_steps(term)).count();
        let (plain, rest) = conjuncts.split_at(n_plain);
        let guard = match (plain, rest) {
            (_, []) => self.guard(guard),
            ([], _) => Ok(ALWAYS),
            _ => self.connected(Operator::And, plain).map(|it| Guard::Condition(it.tree)),
        };
        let guard = self.keep(guard).unwrap_or(ALWAYS);
        let (body, ()) = self.nested(body.span, |this| {
            for conjunct in rest {
                let test = this.test(conjunct);
                this.leave_if(test, false, conjunct.span);
            }
            this.round(body, EndOfRound::Nothing);
            this.listing.close_block(body.span, Some(Point::EndOfBlock(id, 0)));
        });
        self.statements.push(Statement { id, span, kind: StatementKind::While(guard, body) });
    }

    pub fn repeat_loop(&mut self, body: &'a ast::Block, until: &'a ast::Guard, span: Span) {
        let id = self.next_id();
        let (body, ()) = self.nested(body.span, |this| {
            this.round(body, EndOfRound::Until(until));
            // A lone claim between `repeat` and `until` would be read as a block.
            let end = (!body.statements.is_empty()).then(|| Point::Before(this.upcoming_id()));
            this.listing.close_block(body.span, end);
            this.end_round(EndOfRound::Until(until));
        });
        self.statements.push(Statement { id, span, kind: StatementKind::While(ALWAYS, body) });
    }

    pub fn for_loop(&mut self, written: &'a ast::For, span: Span) -> Result<(), Diagnostic> {
        let ast::For { counter: name, last, body, counts_down, .. } = written;
        let (counter, header) = (self.names.write(name)?, name.span.to(last.span));
        self.names.usages[counter.0].is_read = true;
        let point = |statement, is_head| Point::BeforeFor { statement, counter, is_head };
        self.listing.push(LineKind::Point(point(self.upcoming_id(), false)));
        let at_head = self.take_claims_on(counter);
        let limit = self.start_counting(counter, written, header);
        let limit = self.keep(limit).unwrap_or(Expr::Variable(counter));
        self.statements.extend(at_head);

        let id = self.next_id();
        self.listing.push(LineKind::Point(point(id, true)));
        let (step, comparison) = match counts_down {
            true => (BinaryOperator::Subtract, Comparison::GreaterOrEqual),
            false => (BinaryOperator::Add, Comparison::LessOrEqual),
        };
        let count = EndOfRound::Count { counter, step, span: header };
        let (body, ()) = self.nested(body.span, |this| {
            this.round(body, count);
            this.listing.close_block(body.span, Some(Point::Before(this.upcoming_id())));
            this.end_round(count);
        });
        let guard =
            Guard::Condition(Condition::Compare(comparison, Expr::Variable(counter), limit));
        self.statements.push(Statement { id, span, kind: StatementKind::While(guard, body) });
        Ok(())
    }

    /// Of the claims directly before this point, those that name the counter.
    fn take_claims_on(&mut self, counter: VariableId) -> Vec<Statement> {
        let is_claim = |it: &&Statement| matches!(it.kind, StatementKind::Claim(_));
        let first =
            self.statements.len() - self.statements.iter().rev().take_while(is_claim).count();
        let names_counter = |statement: &mut Statement| matches!(&statement.kind, StatementKind::Claim(claim) if claim.mentions(|it| it == counter));
        self.statements.extract_if(first.., names_counter).collect()
    }

    /// Sets the counter, and gives a formula for the limit that no round can change.
    fn start_counting(
        &mut self,
        counter: VariableId,
        written: &ast::For,
        header: Span,
    ) -> Result<Expr, Diagnostic> {
        let changes = self.effects.of_block(&written.body);
        if let Some(change) = self.effects.some_change(&changes, &self.names.variables[counter.0]) {
            return Err(counter_is_set(&written.counter.text, change));
        }
        let mut ends = self.operands(&[&written.first, &written.last])?;
        let (mut limit, first) = (ends.remove(1), ends.remove(0));
        if limit.mentions(|it| it == counter) || self.is_changed(&limit, &changes) {
            limit = self.saved(limit, written.last.span)?;
        }
        self.emit(Value::Formula(first).assigned_to(counter), header);
        Ok(limit)
    }

    fn round(&mut self, body: &'a ast::Block, end: EndOfRound<'a>) {
        let outer = self.innermost_loop.replace(end);
        self.listing.open_block(body.span);
        self.sequence(&body.statements);
        self.innermost_loop = outer;
    }

    pub fn continuation(&mut self, end: EndOfRound, span: Span) -> Result<(), Diagnostic> {
        if let EndOfRound::Until(guard) = end {
            self.count_copy(guard.span())?;
        }
        self.end_round(end);
        self.emit(StatementKind::Continue, span);
        Ok(())
    }

    fn end_round(&mut self, end: EndOfRound) {
        match end {
            EndOfRound::Nothing => {}
            EndOfRound::Count { counter, step, span } => {
                let [current, one] = [Expr::Variable(counter), Expr::Number(Rational::ONE)];
                let next = Expr::Binary(step, Box::new(current), Box::new(one));
                self.emit(StatementKind::Assign(counter, next), span);
            }
            EndOfRound::Until(guard) => {
                let test = self.guard(guard);
                self.leave_if(test, true, guard.span());
            }
        }
    }

    /// Breaks out of the loop where the test has this outcome.
    fn leave_if(&mut self, test: Result<Guard, Diagnostic>, outcome: bool, span: Span) {
        let Some(test) = self.keep(test) else { return };
        let (id, nowhere) = (self.next_id(), Span { start: span.end, end: span.end });
        let (leave, ()) = self.nested(nowhere, |this| this.emit(StatementKind::Break, span));
        let stay = Block { statements: Vec::new(), span: nowhere };
        let (then, otherwise) = if outcome { (leave, stay) } else { (stay, leave) };
        self.statements.push(Statement {
            id,
            span,
            kind: StatementKind::If(test, then, otherwise),
        });
    }
}

fn conjuncts(term: &Term) -> Vec<&Term> {
    match &term.ungrouped().kind {
        TermKind::Chain(_, rest) if rest[0].0 == Operator::And => {
            term.ungrouped().parts().into_iter().flat_map(conjuncts).collect()
        }
        _ => vec![term],
    }
}

fn counter_is_set(counter: &str, change: Change) -> Diagnostic {
    match change {
        Change::Assignment(span) => Diagnostic::error(
            span,
            format!("the body of a `for` may not set its counter `{counter}`"),
        )
        .with_hint("use another name, or a `while` loop"),
        Change::Call(span) => Diagnostic::error(
            span,
            format!("this call may set `{counter}`, the counter of the `for` around it"),
        )
        .with_hint(format!(
            "`{counter}` is global: give the function its own with `var {counter}`"
        )),
    }
}
