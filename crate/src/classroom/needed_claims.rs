//! The analysis fills in whatever is not claimed, so `{ 0 }` at the end would be a whole proof.
//! A student must therefore claim what takes insight: the potential of each loop and each
//! recursive function, or of `main` if there is neither.

use petgraph::algo::kosaraju_scc;

use crate::algebra::work;
use crate::collections::{BTreeSet, SmallSort};
use crate::diagnostic::Span;
use crate::flow::Meaning;
use crate::program::{
    Block, Claim, FunctionId, LineKind, Point, Program, Side, Statement, StatementKind,
};

/// A loop, or a recursive function.
struct Cycle<'a> {
    function: FunctionId,
    span: Span,
    /// Where its claim belongs, as words before "line 3".
    place: String,
    body: &'a Block,
    claim: Option<&'a Claim>,
}

/// The line of the first claim that `program` lacks, and a sentence that asks for it.
pub fn missing_claim(program: &Program, side: Side) -> Option<(usize, String)> {
    let ask = |span: Span, place: &str| {
        let form = match side {
            Side::Upper => "an upper potential, `{ facts; potential }`",
            Side::Lower => "a lower potential, `{ lower: facts; potential }`",
        };
        let line = program.line_of(span);
        (line, format!("Claim {form}, {place} line {line}."))
    };
    let cycles = cycles(program, side);
    let main = &program.functions[program.main.0];
    if cycles.is_empty() && first_claim(main.body.statements.iter(), side).is_none() {
        let first = main.body.statements.first().map_or(main.span, |first| first.span);
        return Some(ask(first, "before the statement of"));
    }
    if let Some(unclaimed) = cycles.iter().find(|cycle| cycle.claim.is_none()) {
        return Some(ask(unclaimed.span, &unclaimed.place));
    }
    let idle = cycles.iter().find(|cycle| says_nothing(program, cycle, side))?;
    let (line, name) = (program.line_of(idle.span), &program.functions[idle.function.0].name);
    let example = if side == Side::Upper { "{ result }" } else { "{ lower: result }" };
    let request = match program.claimed_query() {
        None => format!(
            "The claim at line {line} says nothing of what `{name}` computes for its caller. Claim \
             last in `{name}` what the caller goes on to pay, such as `{example}`, and carry that back."
        ),
        Some(_) => format!(
            "The claim at line {line} says nothing of what `{name}` computes for the query. Claim \
             last in `{name}` what the query comes to from there, and carry that back."
        ),
    };
    Some((line, request))
}

/// Those that a run can reach, in the order of the text.
fn cycles(program: &Program, side: Side) -> Vec<Cycle<'_>> {
    let calls = program.call_graph();
    let groups = kosaraju_scc(&calls).into_iter();
    let groups = groups.filter(|group| group.len() > 1 || calls.contains_edge(group[0], group[0]));
    let recursive: BTreeSet<_> = groups.flatten().map(|function| function.index()).collect();
    let mut cycles = Vec::new();
    for function in program.reachable_from([program.main]) {
        let (span, body) =
            (program.functions[function.0].span, &program.functions[function.0].body);
        if recursive.contains(&function.0) {
            let claim = first_claim(body.statements.iter(), side);
            let place = "first in the function of".into();
            cycles.push(Cycle { function, span, place, body, claim });
        }
        add_loops(program, function, body, side, &mut cycles);
    }
    cycles.small_sort_by_key(|cycle| cycle.span.start);
    cycles
}

fn add_loops<'a>(
    program: &Program,
    function: FunctionId,
    block: &'a Block,
    side: Side,
    cycles: &mut Vec<Cycle<'a>>,
) {
    for (index, statement @ Statement { span, kind, .. }) in block.statements.iter().enumerate() {
        match kind {
            StatementKind::While(_, body) => {
                let claim = first_claim(block.statements[..index].iter().rev(), side)
                    .or_else(|| first_claim(body.statements.iter(), side));
                let place = place_before(program, statement);
                cycles.push(Cycle { function, span: *span, place, body, claim });
                add_loops(program, function, body, side, cycles);
            }
            StatementKind::If(_, then, otherwise) => {
                add_loops(program, function, then, side, cycles);
                add_loops(program, function, otherwise, side, cycles);
            }
            _ => {}
        }
    }
}

/// A claim before a `for` speaks of the loop's head only if it names the counter.
fn place_before(program: &Program, looping: &Statement) -> String {
    let counter = program.listing.iter().find_map(|line| match line.kind {
        LineKind::Point(Point::BeforeFor { statement, counter, is_head: true }) => {
            (statement == looping.id).then_some(counter)
        }
        _ => None,
    });
    match counter {
        Some(counter) => format!("that names `{}`, before the `for` of", program.name_of(counter)),
        None if program.source[looping.span.start..].starts_with("repeat") => {
            "before the `repeat` of".into()
        }
        None => "before the `while` of".into(),
    }
}

/// The claim of this side among those that `statements` start with.
fn first_claim<'a>(
    statements: impl Iterator<Item = &'a Statement>,
    side: Side,
) -> Option<&'a Claim> {
    let mut claims = statements.map_while(|statement| match &statement.kind {
        StatementKind::Claim(claim) => Some(claim),
        _ => None,
    });
    claims.find(|claim| claim.side == side)
}

/// Claims leave out what the caller pays. So where a cycle pays nothing and only computes for the
/// caller, `{ 0 }` is true, and the analysis would find the real invariant by itself.
fn says_nothing(program: &Program, cycle: &Cycle, side: Side) -> bool {
    const BUDGET: u64 = 1_000_000;
    let is_constant = |claim: &Claim| {
        let value = || Meaning::new(program, &[])?.value(&claim.potential, &mut Vec::new());
        work::within(BUDGET, value).is_ok_and(|value| value.as_constant().is_some())
    };
    let exit = first_claim(program.functions[cycle.function.0].body.statements.iter().rev(), side);
    (cycle.function != program.main || program.claimed_query().is_some() && is_main_called(program))
        && !pays(program, cycle.body)
        && cycle.claim.into_iter().chain(exit).all(is_constant)
        && computes_for_caller(program, cycle.function)
}

/// A recursive `main` is a function like any other, and its claims leave the query out.
fn is_main_called(program: &Program) -> bool {
    let calls_main = |kind: &StatementKind| matches!(kind, StatementKind::Call { function, .. } if *function == program.main);
    let reached = program.reachable_from([program.main]);
    reached.iter().any(|id| program.functions[id.0].body.contains(calls_main))
}

fn pays(program: &Program, block: &Block) -> bool {
    let mut callees = Vec::new();
    block.visit(&mut |statement| {
        if let StatementKind::Call { function, .. } = statement.kind {
            callees.push(function);
        }
    });
    let has_tick = |block: &Block| block.contains(|kind| matches!(kind, StatementKind::Tick(_)));
    has_tick(block)
        || program.reachable_from(callees).iter().any(|id| has_tick(&program.functions[id.0].body))
}

/// Whether the rest of the program, or the query that claims speak of, reads the function's result
/// or a global that it sets.
fn computes_for_caller(program: &Program, callee: FunctionId) -> bool {
    let inside = BTreeSet::from_iter(program.reachable_from([callee]));
    let (mut written, mut read_outside) = (BTreeSet::new(), BTreeSet::new());
    for id in program.reachable_from([program.main]) {
        program.functions[id.0].body.visit(&mut |Statement { kind, .. }| {
            let is_call =
                matches!(kind, StatementKind::Call { function, .. } if *function == callee);
            if inside.contains(&id) || is_call {
                written.extend(kind.target());
            }
            if !inside.contains(&id) {
                kind.visit_reads(&mut |variable| _ = read_outside.insert(variable));
            }
        });
    }
    if let Some(query) = program.claimed_query() {
        program.queries[query].body.visit(&mut |Statement { kind, .. }| {
            kind.visit_reads(&mut |variable| _ = read_outside.insert(variable));
        });
    }
    !written.is_disjoint(&read_outside)
}
