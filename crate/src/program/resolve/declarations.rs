//! The top level: declarations, functions, the main statements and the queries.

use super::effects::Effects;
use super::moving;
use super::names::Unknown;
use super::resolver::{Context, Resolver};
use super::statements::misplaced;
use crate::algebra::Rational;
use crate::collections::SmallSort;
use crate::diagnostic::{Diagnostic, Span};
use crate::program::*;
use crate::syntax::ast::{self, StatementKind as Written, VariableKind};
use crate::syntax::{Parsed, limits, one_line};

pub struct Parts<'a> {
    /// With the functions, in the order of the text.
    declarations: Vec<&'a ast::Statement>,
    /// The trailing statements.
    pub main: &'a [ast::Statement],
    queries: &'a [ast::Statement],
    end: usize,
}

impl<'a> Parts<'a> {
    pub fn of(parsed: &'a Parsed, end: usize) -> Parts<'a> {
        let items = &parsed.top_level.statements;
        let is_query = |item: &&ast::Statement| matches!(item.kind, Written::Query(_));
        let n_queries = items.iter().rev().take_while(is_query).count();
        let (items, queries) = items.split_at(items.len() - n_queries);
        let (head, main) = items.split_at(items.iter().take_while(is_declaration).count());
        let mut declarations: Vec<_> = head.iter().chain(&parsed.preconditions).collect();
        declarations.small_sort_by_key(|item| item.span.start);
        let end = queries.first().map_or(end, |first| first.span.start);
        Parts { declarations, main, queries, end }
    }
}

fn is_declaration(item: &&ast::Statement) -> bool {
    use Written::{Assume, Constant, Function, Query, Variables};
    matches!(item.kind, Function(_) | Variables(..) | Constant(..) | Assume(_) | Query(_))
}

impl<'a> Resolver<'a> {
    pub fn announce_all(&mut self, parts: &Parts<'a>) {
        let mut functions = Vec::new();
        for item in &parts.declarations {
            let outcome = self.announce(item);
            if let (Some(()), Written::Function(function)) = (self.keep(outcome), &item.kind) {
                functions.push(function);
            }
        }
        self.effects = Effects::new(&functions);
        for item in parts.main.iter().filter(is_declaration).take(limits::MESSAGES) {
            let fix = match item.kind {
                Written::Query(_) => moving::to_the_end(self.source, item.span),
                Written::Variables(VariableKind::Local, _) => None,
                _ => moving::up_to(self.source, item.span, parts.main[0].span.start),
            };
            self.errors.push(misplaced(item).offering(fix));
        }
    }

    /// Makes a constant or function known, also to what stands above it.
    fn announce(&mut self, item: &'a ast::Statement) -> Result<(), Diagnostic> {
        let (name, is_repeated) = match &item.kind {
            Written::Constant(name, term) => {
                self.names.unknown = Unknown::NotAConstant;
                let value = self.within(Context::Constant, |this| this.expression(term))?;
                let Expr::Number(value) = value else {
                    return Err(Diagnostic::error(term.span, "a `const` must be a fraction")
                        .with_hint("this is none, or a very long one: set a variable to it"));
                };
                (name, self.names.constants.insert(name.text.clone(), value).is_some())
            }
            Written::Function(function) => {
                let (name, id) = (&function.name, FunctionId(self.signatures.len()));
                if id.0 == limits::FUNCTIONS {
                    let message =
                        format!("a program may have at most {} functions", limits::FUNCTIONS);
                    return Err(Diagnostic::error(name.span, message));
                }
                if let ("main", Some(parameter)) = (name.text.as_str(), function.parameters.first())
                {
                    return Err(Diagnostic::error(parameter.span, "`main` takes no parameters")
                        .with_hint(
                            "remove them: a global that is read before it is set is an input",
                        ));
                }
                (name, self.signatures.insert(&name.text, (id, function)).is_some())
            }
            _ => return Ok(()),
        };
        if is_repeated {
            return Err(Diagnostic::error(name.span, format!("`{}` is defined twice", name.text)));
        }
        Ok(())
    }

    pub fn add_results(&mut self) {
        for (index, function) in self.functions.iter_mut().enumerate() {
            function.result = self.names.add_result(FunctionId(index));
            self.results.push(function.result);
        }
    }

    /// One reading of the whole text, which starts afresh but for the names.
    pub fn top_level(&mut self, parts: &Parts<'a>) {
        let Resolver { source, mut names, signatures, effects, results, reads_claims, .. } =
            std::mem::take(self);
        names.start_reading();
        let fresh = Resolver { context: Context::Statement, ..Resolver::default() };
        *self = Resolver { source, names, signatures, effects, results, reads_claims, ..fresh };
        for item in &parts.declarations {
            let outcome = self.declaration(item);
            self.names.function = None;
            self.keep(outcome);
        }
        self.may_declare_locals = false;
        if !self.signatures.contains_key("main") {
            self.trailing_main(parts);
        } else if let Some(stray) = parts.main.first() {
            let message = "this stands outside every function, but there is a `main`";
            let hint = "`main` runs by itself; move this into it, or remove it";
            self.errors.push(Diagnostic::error(stray.span, message).with_hint(hint));
        }
        self.listing.push(LineKind::Queries);
        for item in parts.queries {
            if let Written::Query(query) = &item.kind {
                let outcome = self.query(query);
                self.keep(outcome);
                self.listing.push(LineKind::Code(item.span));
            }
        }
    }

    fn declaration(&mut self, item: &'a ast::Statement) -> Result<(), Diagnostic> {
        match &item.kind {
            Written::Variables(VariableKind::Local, _) => return Err(misplaced(item)),
            Written::Query(_) => {
                let is_shown = self.errors.len() < limits::MESSAGES;
                let fix = is_shown.then(|| moving::to_the_end(self.source, item.span));
                return Err(misplaced(item).offering(fix.flatten()));
            }
            Written::Function(function) => return self.definition(function, item.span),
            Written::Assume(term) => return self.assumption(term, item.span),
            Written::Variables(kind, names) => {
                names.iter().try_for_each(|name| self.global(name, *kind, item.span))?;
            }
            _ => {}
        }
        self.listing.push(LineKind::Code(item.span));
        Ok(())
    }

    fn global(
        &mut self,
        name: &ast::Word,
        kind: VariableKind,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let variable = self.names.write(name)?;
        self.names.usages[variable.0].is_declared = true;
        self.names.variables[variable.0].starts_as_integer |= kind != VariableKind::Real;
        let at_least_zero = (Comparison::GreaterOrEqual, Rational::ZERO);
        let ends = match kind {
            VariableKind::Natural => vec![at_least_zero],
            VariableKind::Boolean => vec![at_least_zero, (Comparison::LessOrEqual, Rational::ONE)],
            _ => Vec::new(),
        };
        for (comparison, end) in ends {
            let condition =
                Condition::Compare(comparison, Expr::Variable(variable), Expr::Number(end));
            self.ranges.push((variable, Assumption { condition, span }));
        }
        Ok(())
    }

    fn assumption(&mut self, term: &ast::Term, span: Span) -> Result<(), Diagnostic> {
        let condition = self.within(Context::Assumption, |this| this.condition(term))?;
        condition.visit_variables(&mut |input| self.names.usages[input.0].is_declared = true);
        self.assumptions.push(Assumption { condition, span });
        self.listing.push(LineKind::Assumption(term.span));
        Ok(())
    }

    fn definition(&mut self, function: &'a ast::Function, span: Span) -> Result<(), Diagnostic> {
        let ast::Function { name, parameters, body } = function;
        self.names.function = Some(self.signatures[name.text.as_str()].0);
        let parameters = parameters.iter().map(|name| self.names.local(name));
        let parameters = parameters.collect::<Result<_, _>>()?;
        self.may_declare_locals = true;
        let is_claim = |last: &&ast::Statement| matches!(last.kind, Written::Claim { .. });
        let first_exit_claim = body.statements.iter().rev().take_while(is_claim).last();
        // Nothing receives what `main` returns.
        self.exit_claims_from =
            first_exit_claim.filter(|_| name.text != "main").map(|claim| claim.span.start);
        self.listing.push(LineKind::Function(self.function()));
        self.listing.start_code(span.start);
        let body = self.block(body, Point::EndOfFunction);
        self.listing.end_code(span.end);
        (self.exit_claims_from, self.names.result) = (None, None);
        self.add_function(&name.text, parameters, body, span);
        Ok(())
    }

    fn trailing_main(&mut self, parts: &Parts<'a>) {
        let start = parts.main.first().map_or(parts.end, |first| first.span.start);
        let span = Span { start, end: parts.end };
        self.listing.push(LineKind::Function(self.function()));
        let (body, ()) = self.nested(span, |this| this.sequence(parts.main));
        self.listing.push(LineKind::Point(Point::EndOfFunction));
        self.add_function("main", Vec::new(), body, span);
    }

    fn add_function(&mut self, name: &str, parameters: Vec<VariableId>, body: Block, span: Span) {
        let (result, locals) = (self.result(), std::mem::take(&mut self.locals));
        self.functions.push(Function { name: name.into(), parameters, locals, result, body, span });
    }

    fn query(&mut self, written: &ast::Query) -> Result<(), Diagnostic> {
        let &ast::Query { is_probability, ref term, span } = written;
        if self.queries.len() == limits::QUERIES {
            let message = format!("a program may have at most {} queries", limits::QUERIES);
            return Err(Diagnostic::error(span, message));
        }
        let pay = |this: &mut Self| {
            let value = if is_probability { this.indicator(term) } else { this.number(term) };
            value.map(|value| this.emit(StatementKind::Tick(value.tree), span))
        };
        let (body, outcome) = self.within(Context::Query, |this| this.nested(span, pay));
        let text = one_line(&self.source[span.start..span.end]);
        self.queries.push(Query { text, span, is_probability, body });
        outcome
    }
}
