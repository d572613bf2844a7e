//! From the text's tree to the resolved one: declarations, functions and statements.

use std::collections::BTreeMap;

use super::distributions::{self, Parameter, plain_arguments};
use super::formulas::Formulas;
use super::names::{Names, Unknown};
use super::*;
use crate::diagnostic::{Lines, closest};
use crate::syntax::ast::{self, StatementKind as Written, TermKind, VariableKind};
use crate::syntax::{Parsed, limits};

pub fn program(source: &str, parsed: Parsed) -> Result<Program, Vec<Diagnostic>> {
    let mut resolver = Resolver::default();
    let (head, tail) = split_top_level(&parsed.top_level.statements);
    let mut head: Vec<_> = head.iter().chain(&parsed.preconditions).collect();
    head.sort_by_key(|item| item.span.start);
    for item in &head {
        let outcome = resolver.announce(item);
        resolver.keep(outcome);
    }
    resolver.errors.extend(tail.iter().filter(is_declaration).map(misplaced));
    resolver.fail_on_errors()?;

    // Claims are left out at first, so that they cannot change the numbering of the variables.
    resolver.top_level(&head, tail, source.len());
    resolver.add_results();
    let first_of_claims = resolver.names.variables.len();
    if resolver.saw_claim {
        resolver.reads_claims = true;
        resolver.errors.clear();
        resolver.top_level(&head, tail, source.len());
    }
    resolver.fail_on_errors()?;

    let Resolver { names, functions, assumptions, signatures, .. } = resolver;
    let mut warnings = parsed.warnings;
    warnings.extend(slips::warnings(&names, first_of_claims));
    let main = signatures.get("main").map(|&(main, _)| main);
    let mut program = Program {
        source: source.into(),
        variables: names.variables,
        main: main.unwrap_or(FunctionId(signatures.len())),
        functions,
        assumptions,
        inputs: Vec::new(),
        queries: Vec::new(),
        asked: None,
        constants: names.constants.into_iter().collect(),
        warnings: Vec::new(),
        lines: Lines::new(source),
    };
    program.inputs = inputs::infer(&program);

    if main.is_none() && tail.is_empty() {
        warnings.push(nothing_runs(signatures.values().next().map(|(_, first)| &first.name)));
    } else if !program.has_claims() {
        // With claims, the point may be that nothing is paid.
        warnings.extend(nothing_is_paid(&program));
    }
    warnings.extend(null_events::warnings(&program));
    warnings.sort_by_key(|warning| warning.span.start);
    warnings.truncate(limits::MESSAGES);
    program.warnings = warnings;
    Ok(program)
}

fn nothing_runs(some_function: Option<&ast::Word>) -> Diagnostic {
    match some_function {
        Some(name) => Diagnostic::warning(name.span, "nothing runs, since there is no `main`")
            .with_hint(format!("add `call {}` after the last function", name.text)),
        None => Diagnostic::warning(Span::default(), "nothing runs, since there are no statements"),
    }
}

fn nothing_is_paid(program: &Program) -> Option<Diagnostic> {
    let pays = |function: &Function| {
        function.body.contains(|statement| matches!(statement, StatementKind::Tick(_)))
    };
    if program.reachable_from([program.main]).iter().any(|id| pays(&program.functions[id.0])) {
        return None;
    }
    let warning = |message| Diagnostic::warning(Span::default(), message);
    Some(match program.functions.iter().find(|function| pays(function)) {
        Some(uncalled) => warning("no `tick` is ever reached, so the cost is 0")
            .with_hint(format!("`{}` has one, but is never called", uncalled.name)),
        None => warning("there is no `tick`, so the cost is 0")
            .with_hint("count a step with `tick(1)`, or pay a variable's value with `tick(x)`"),
    })
}

/// The declarations and functions, and the statements after them.
fn split_top_level(items: &[ast::Statement]) -> (&[ast::Statement], &[ast::Statement]) {
    items.split_at(items.iter().take_while(is_declaration).count())
}

fn is_declaration(item: &&ast::Statement) -> bool {
    use Written::{Assume, Constant, Function, Variables};
    matches!(item.kind, Function(_) | Variables(..) | Constant(..) | Assume(_))
}

#[derive(Default)]
struct Resolver<'a> {
    names: Names,
    signatures: BTreeMap<&'a str, (FunctionId, &'a ast::Function)>,
    functions: Vec<Function>,
    assumptions: Vec<Assumption>,
    errors: Vec<Diagnostic>,
    n_statements: usize,
    /// The `var`s of the current function.
    locals: Vec<VariableId>,
    /// Each function's result, once the other variables are numbered.
    results: Vec<VariableId>,
    /// Where the claims that stand last in the current function begin.
    exit_claims_from: Option<usize>,
    may_declare_locals: bool,
    in_loop: bool,
    depth: usize,
    reads_claims: bool,
    saw_claim: bool,
}

impl<'a> Resolver<'a> {
    /// Notes an error and goes on, so that one reading finds many.
    fn keep<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }

    fn fail_on_errors(&mut self) -> Result<(), Vec<Diagnostic>> {
        self.errors.sort_by_key(|error| error.span.start);
        self.errors.truncate(limits::MESSAGES);
        if self.errors.is_empty() { Ok(()) } else { Err(std::mem::take(&mut self.errors)) }
    }

    fn add_results(&mut self) {
        for (index, function) in self.functions.iter_mut().enumerate() {
            function.result = self.names.add_result(FunctionId(index));
            self.results.push(function.result);
        }
    }

    /// Of the function being resolved. The first reading leaves it to [`Self::add_results`].
    fn result(&self) -> VariableId {
        self.results.get(self.functions.len()).copied().unwrap_or(VariableId(0))
    }

    fn formulas(&mut self) -> Formulas<'_> {
        Formulas::new(&mut self.names)
    }

    /// Makes a constant or function known, also to what stands above it.
    fn announce(&mut self, item: &'a ast::Statement) -> Result<(), Diagnostic> {
        let (name, is_repeated) = match &item.kind {
            Written::Constant(name, term) => {
                self.names.unknown = Unknown::NotAConstant;
                let Expr::Number(value) = self.formulas().expression(term)? else {
                    return Err(Diagnostic::error(term.span, "this is not a constant"));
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

    fn top_level(&mut self, head: &[&ast::Statement], tail: &[ast::Statement], end: usize) {
        (self.names.unknown, self.names.long_number_bits) = (Unknown::NewGlobal, 0);
        (self.functions, self.assumptions, self.n_statements) = (Vec::new(), Vec::new(), 0);
        for item in head {
            let outcome = self.declaration(item);
            self.names.function = None;
            self.keep(outcome);
        }
        self.may_declare_locals = false;
        if !self.signatures.contains_key("main") {
            let span = Span { start: tail.first().map_or(end, |first| first.span.start), end };
            let body = self.block(tail, span);
            let (parameters, locals) = (Vec::new(), Vec::new());
            let (name, result) = ("main".into(), self.result());
            self.functions.push(Function { name, parameters, locals, result, body, span });
        } else if let Some(stray) = tail.first() {
            self.errors.push(
                Diagnostic::error(
                    stray.span,
                    "this stands outside every function, but there is a `main`",
                )
                .with_hint("`main` runs by itself; move this into it, or remove it"),
            );
        }
    }

    fn declaration(&mut self, item: &ast::Statement) -> Result<(), Diagnostic> {
        match &item.kind {
            Written::Variables(VariableKind::Local, _) => return Err(misplaced(item)),
            Written::Variables(kind, names) => {
                for name in names {
                    let variable = self.names.write(name)?;
                    self.names.usages[variable.0].is_declared = true;
                    self.names.variables[variable.0].starts_as_integer |=
                        *kind == VariableKind::Integer;
                }
            }
            Written::Assume(term) => {
                let condition = self.formulas().condition(term)?;
                condition
                    .visit_variables(&mut |input| self.names.usages[input.0].is_declared = true);
                self.assumptions.push(Assumption { condition, span: item.span });
            }
            Written::Function(ast::Function { name, parameters, body }) => {
                self.names.function = Some(self.signatures[name.text.as_str()].0);
                let parameters = parameters.iter().map(|name| self.names.local(name));
                let parameters = parameters.collect::<Result<_, _>>()?;
                self.may_declare_locals = true;
                let is_claim = |last: &&ast::Statement| matches!(last.kind, Written::Claim { .. });
                let first_exit_claim = body.statements.iter().rev().take_while(is_claim).last();
                // Nothing receives what `main` returns.
                self.exit_claims_from =
                    first_exit_claim.filter(|_| name.text != "main").map(|claim| claim.span.start);
                let body = self.block(&body.statements, body.span);
                (self.exit_claims_from, self.names.result) = (None, None);
                let (result, span) = (self.result(), item.span);
                let (name, locals) = (name.text.clone(), std::mem::take(&mut self.locals));
                self.functions.push(Function { name, parameters, locals, result, body, span });
            }
            _ => {}
        }
        Ok(())
    }

    fn block(&mut self, written: &[ast::Statement], span: Span) -> Block {
        let mut statements = Vec::new();
        for statement in written {
            match &statement.kind {
                Written::Variables(VariableKind::Local, names) if self.may_declare_locals => {
                    for name in names {
                        let outcome = self.names.local(name).map(|local| self.locals.push(local));
                        self.keep(outcome);
                    }
                    continue;
                }
                Written::Claim { .. } if !self.reads_claims => {
                    self.saw_claim = true;
                    continue;
                }
                Written::Claim { .. } => {
                    let stands_last =
                        self.exit_claims_from.is_some_and(|from| from <= statement.span.start);
                    self.names.result = stands_last.then(|| self.result());
                }
                _ => self.may_declare_locals = false,
            }
            let id = self.next_id();
            let outcome = match &statement.kind {
                Written::While(guard, body) => self.while_loop(guard, body),
                Written::If(arms, otherwise) => {
                    self.branch(arms, otherwise.as_ref(), statement.span.end)
                }
                _ => self.simple_statement(statement),
            };
            statements.extend(self.keep(outcome).map(|kind| Statement {
                id,
                span: statement.span,
                kind,
            }));
        }
        Block { statements, span }
    }

    fn next_id(&mut self) -> StatementId {
        self.n_statements += 1;
        StatementId(self.n_statements - 1)
    }

    fn while_loop(
        &mut self,
        guard: &ast::Guard,
        body: &ast::Block,
    ) -> Result<StatementKind, Diagnostic> {
        let guard = self.guard(guard);
        let was_in_loop = std::mem::replace(&mut self.in_loop, true);
        self.depth += 1;
        let body = self.block(&body.statements, body.span);
        self.depth -= 1;
        self.in_loop = was_in_loop;
        Ok(StatementKind::While(guard?, body))
    }

    fn branch(
        &mut self,
        arms: &[ast::Arm],
        otherwise: Option<&ast::Block>,
        end: usize,
    ) -> Result<StatementKind, Diagnostic> {
        let arm = &arms[0];
        if self.depth + arms.len() > limits::TREE_DEPTH {
            let message =
                format!("more than {} `if`s and `elif`s are chained here", limits::TREE_DEPTH);
            return Err(Diagnostic::error(
                Span { start: arm.start, end: arm.body.span.start },
                message,
            )
            .with_hint("split the cases over several `if` statements"));
        }
        let guard = self.guard(&arm.guard);
        let guard = self.keep(guard).unwrap_or(Guard::Adversary);
        self.depth += 1;
        let then = self.block(&arm.body.statements, arm.body.span);
        let otherwise = match (arms.get(1), otherwise) {
            (Some(elif), _) => {
                let (id, span) = (self.next_id(), Span { start: elif.start, end });
                let last = otherwise.unwrap_or(&arms[arms.len() - 1].body).span;
                self.branch(&arms[1..], otherwise, end).map(|kind| Block {
                    statements: vec![Statement { id, span, kind }],
                    span: span.to(last),
                })
            }
            (None, Some(block)) => Ok(self.block(&block.statements, block.span)),
            (None, None) => Ok(self.block(&[], Span { start: then.span.end, end: then.span.end })),
        };
        self.depth -= 1;
        Ok(StatementKind::If(guard, then, otherwise?))
    }

    fn guard(&mut self, guard: &ast::Guard) -> Result<Guard, Diagnostic> {
        let ast::Guard::Term(term) = guard else { return Ok(Guard::Adversary) };
        let mut term = term;
        while let TermKind::Group(inner) = &term.kind {
            term = inner;
        }
        match &term.kind {
            TermKind::Application(coin) if coin.name.text == "prob" => {
                let term = plain_arguments(coin, &["p"])?[0];
                let p = Parameter { value: self.formulas().expression(term)?, span: term.span };
                p.require_probability()?;
                Ok(Guard::Probability(p.value))
            }
            _ => self.formulas().condition(term).map(Guard::Condition),
        }
    }

    fn simple_statement(
        &mut self,
        statement: &ast::Statement,
    ) -> Result<StatementKind, Diagnostic> {
        Ok(match &statement.kind {
            Written::Skip => StatementKind::Skip,
            Written::Break if self.in_loop => StatementKind::Break,
            Written::Continue if self.in_loop => StatementKind::Continue,
            Written::Tick(tick) => StatementKind::Tick(
                self.formulas().expression(plain_arguments(tick, &["cost"])?[0])?,
            ),
            Written::Assign(target, value) => {
                StatementKind::Assign(self.names.write(target)?, self.formulas().expression(value)?)
            }
            Written::Sample(target, sample) => StatementKind::Sample(
                self.names.write(target)?,
                distributions::resolve(sample, |term| self.formulas().expression(term))?,
            ),
            Written::Call(target, call) => self.call(target.as_ref(), call)?,
            Written::Return(value) => StatementKind::Return(
                value.as_ref().map(|value| self.formulas().expression(value)).transpose()?,
            ),
            Written::Claim { is_lower, facts, potential } => StatementKind::Claim(Claim {
                side: if *is_lower { Side::Lower } else { Side::Upper },
                facts: facts.as_ref().map(|facts| self.formulas().condition(facts)).transpose()?,
                potential: self.potential(potential)?,
            }),
            _ => return Err(misplaced(statement)),
        })
    }

    fn potential(&mut self, term: &ast::Term) -> Result<Expr, Diagnostic> {
        if self.formulas().condition(term).is_ok() {
            return Err(Diagnostic::error(term.span, "a claim ends with a potential, but this is a condition")
                .with_hint("write `{ facts; potential }`, as in `{ x <= n; n - x }`; braces do not group statements"));
        }
        self.formulas().expression(term)
    }

    fn call(
        &mut self,
        target: Option<&ast::Word>,
        call: &ast::Application,
    ) -> Result<StatementKind, Diagnostic> {
        let result = target.map(|target| self.names.write(target)).transpose()?;
        let name = call.name.text.as_str();
        let Some(&(function, callee)) = self.signatures.get(name) else {
            // Comparing with every name is slow, and only the first errors are shown.
            let is_shown = self.errors.len() < limits::MESSAGES;
            let hint = match is_shown
                .then(|| closest(name, self.signatures.keys().copied()))
                .flatten()
            {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("define it above the main statements: `func {name}() begin … end`"),
            };
            let message = format!("there is no function `{name}`");
            return Err(Diagnostic::error(call.name.span, message).with_hint(hint));
        };
        let parameters: Vec<_> = callee.parameters.iter().map(|name| name.text.as_str()).collect();
        let arguments = plain_arguments(call, &parameters)?.into_iter();
        let arguments =
            arguments.map(|term| self.formulas().expression(term)).collect::<Result<_, _>>()?;
        Ok(StatementKind::Call { result, function, arguments })
    }
}

fn misplaced(statement: &ast::Statement) -> Diagnostic {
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
        Written::Variables(..) => (
            "`int` and `real` declare globals, at the top of the program",
            "move it up; for a function's own variable, write `var` after `begin`",
        ),
        Written::Assume(_) => ("`assume` speaks of the inputs, before anything runs", MOVE_UP),
        _ => ("`const` belongs at the top of the program", MOVE_UP),
    };
    Diagnostic::error(statement.span, message).with_hint(hint)
}
