//! From the text's tree to the resolved one, with every shorter form spelt out.

mod assignments;
mod conditions;
mod declarations;
mod effects;
mod formulas;
mod listing;
mod loops;
mod measured;
mod moving;
mod names;
mod operands;
mod resolver;
mod slips;
mod statements;

use super::*;
use crate::collections::SmallSort;
use crate::diagnostic::Lines;
use crate::syntax::{Parsed, ast, limits};
use declarations::Parts;
use names::Names;
use resolver::Resolver;

pub fn program(source: &str, parsed: Parsed) -> Result<Program, Vec<Diagnostic>> {
    let parts = Parts::of(&parsed, source.len());
    let mut resolver = Resolver { source, ..Resolver::default() };
    resolver.announce_all(&parts);
    fail_on(&mut resolver.errors)?;

    // Claims are left out at first, so that they cannot change the numbering of the variables.
    resolver.top_level(&parts);
    resolver.add_results();
    let first_of_claims = resolver.names.variables.len();
    if resolver.saw_claim {
        resolver.reads_claims = true;
        resolver.top_level(&parts);
    }
    fail_on(&mut resolver.errors)?;

    let Resolver { names, signatures, mut warnings, .. } = resolver;
    warnings.extend(parsed.warnings.iter().cloned());
    warnings.extend(slips::warnings(&names, first_of_claims));
    let main = signatures.get("main").map(|&(main, _)| main);
    let mut program = Program {
        source: source.into(),
        variables: names.variables,
        temporaries: names.temporaries,
        main: main.unwrap_or(FunctionId(signatures.len())),
        functions: resolver.functions,
        assumptions: resolver.assumptions,
        inputs: Vec::new(),
        queries: resolver.queries,
        asked: None,
        constants: names.constants.into_iter().collect(),
        listing: resolver.listing.lines,
        warnings: Vec::new(),
        lines: Lines::new(source),
    };
    program.inputs = inputs::infer(&program);
    let ranges = resolver.ranges.into_iter();
    let of_inputs = ranges.filter(|(variable, _)| program.inputs.binary_search(variable).is_ok());
    program.assumptions.extend(of_inputs.map(|(_, range)| range));
    program.assumptions.small_sort_by_key(|assumption| assumption.span.start);

    if main.is_none() && parts.main.is_empty() {
        warnings.push(nothing_runs(signatures.values().next().map(|&(_, first)| first)));
    } else if !program.has_claims() && program.queries.is_empty() {
        // With claims, the point may be that nothing is paid.
        warnings.extend(nothing_is_paid(&program));
    }
    warnings.extend(null_events::warnings(&program));
    put_in_order(&mut warnings);
    program.warnings = warnings;
    Ok(program)
}

/// A formula over a program's inputs and constants.
pub fn answer(
    program: &Program,
    known: &[VariableId],
    source: &str,
    term: &ast::Term,
) -> Result<Expr, Diagnostic> {
    if term.is_condition() {
        return Err(Diagnostic::error(term.span, "expected a number, but this is a condition")
            .with_hint("`[condition]` is 1 where the condition holds, and 0 elsewhere"));
    }
    Resolver { source, names: Names::only(program, known), ..Resolver::default() }.expression(term)
}

fn fail_on(errors: &mut Vec<Diagnostic>) -> Result<(), Vec<Diagnostic>> {
    put_in_order(errors);
    if errors.is_empty() { Ok(()) } else { Err(std::mem::take(errors)) }
}

/// What is spelt out twice is reported once.
fn put_in_order(messages: &mut Vec<Diagnostic>) {
    messages.small_sort_by_key(|message| message.span.start);
    messages.dedup();
    messages.truncate(limits::MESSAGES);
}

fn nothing_runs(some_function: Option<&ast::Function>) -> Diagnostic {
    let Some(ast::Function { name, parameters, .. }) = some_function else {
        return Diagnostic::warning(Span::default(), "nothing runs, since there are no statements");
    };
    let warning = Diagnostic::warning(name.span, "nothing runs, since there is no `main`");
    if name.text.eq_ignore_ascii_case("main") && parameters.is_empty() {
        return warning.suggesting(name.span, "main");
    }
    let parameters: Vec<_> = parameters.iter().map(|parameter| parameter.text.as_str()).collect();
    warning.with_hint(format!(
        "add `{}({})` after the last function",
        name.text,
        parameters.join(", ")
    ))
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
