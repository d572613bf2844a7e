//! Edits that keep a program's meaning must keep its bounds.

use std::collections::BTreeSet;

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::analysis::Analysis;
use tickbound::program::{Block, Guard, Program, Statement, StatementKind, VariableId};

use crate::answer::{sample_starts, value_at};
use crate::campaign::claims::same_start;
use crate::campaign::generate::board::renamed;
use crate::campaign::generate::{Family, case, pick};
use crate::campaign::trial::proved;
use crate::gallery::examples;

/// The gallery's examples without claims or shorter forms, and some random programs.
fn programs() -> Vec<Program> {
    let random = (0..60).map(|seed| case(Family::Finite, &mut Rng::with_seed(seed)).source);
    let random = random.map(|source| Program::parse(&source).unwrap());
    let gallery = examples().into_iter().map(|(_, program)| program);
    random.chain(gallery.filter(|it| !it.has_claims() && is_spelt_out(it))).collect()
}

/// The edits cut the text where the tree has statements, so each must be written as one.
fn is_spelt_out(program: &Program) -> bool {
    let mut words = program.source.split_whitespace();
    program.temporaries.is_empty() && !words.any(|word| matches!(word, "for" | "repeat" | "{"))
}

/// The upper and the lower bound, each as its text and its values at `starts`.
fn bounds(program: &Program, starts: &[Vec<RBig>]) -> ([Option<String>; 2], Vec<Option<RBig>>) {
    let analysis = Analysis::run(program, 1, &mut |_| {});
    let texts = [&analysis.report().upper, &analysis.report().lower].map(proved);
    let at = |start| texts.map(|text| text.map(|text| value_at(program, text, start)));
    (texts.map(|text| text.map(String::from)), starts.iter().flat_map(|start| at(start)).collect())
}

/// `edit` returns the new source, if it applies. `start` gives the same state in the new program.
fn check_edit(
    programs: Vec<Program>,
    edit: impl Fn(&Program, &mut Rng) -> Option<String>,
    start: impl Fn(&Program, &[RBig], &Program) -> Vec<RBig>,
) {
    let mut rng = Rng::with_seed(1);
    let (mut edited_count, mut faults) = (0, Vec::new());
    for program in &programs {
        let Some(source) = edit(program, &mut rng) else { continue };
        let edited = Program::parse(&source).unwrap_or_else(|error| panic!("{source}{error:?}"));
        let starts = sample_starts(program);
        let moved: Vec<_> = starts.iter().map(|old| start(program, old, &edited)).collect();
        let (before, after) = (bounds(program, &starts), bounds(&edited, &moved));
        if before.1 != after.1 {
            faults.push(format!("{}{:?}\n{source}{:?}\n", program.source, before.0, after.0));
        }
        edited_count += 1;
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(4 * edited_count > programs.len(), "only {edited_count} programs were edited");
}

#[test]
fn renaming_changes_no_bound() {
    let rename = |program: &Program, rng: &mut Rng| {
        let variables = program.variables.iter().map(|variable| variable.name.as_str());
        let functions = program.functions.iter().map(|function| function.name.as_str());
        let names: BTreeSet<_> =
            variables.chain(functions).filter(|name| *name != "main").collect();
        let mut names = Vec::from_iter(names);
        rng.shuffle(&mut names);
        let rename =
            |source: String, (number, name)| renamed(&source, name, &format!("name{number}"));
        Some(names.into_iter().enumerate().fold(program.source.clone(), rename))
    };
    check_edit(programs(), rename, |_, start, _| start.to_vec());
}

#[test]
fn dead_code_changes_no_bound() {
    const DEAD: [&str; 7] = [
        "skip",
        "unused := 7",
        "unused ~ normal(0, 1)",
        "unused := 1; unused := 2*unused",
        "if false then tick(-100) fi",
        "while 1 < 0 do tick(100) od",
        "if prob(1/2) then unused := 1 else unused := 2 fi",
    ];
    const NEVER_CALLED: &str = "func never() begin while true do tick(-1) od end\n";
    let add_dead_code = |program: &Program, rng: &mut Rng| {
        let statements = blocks(program).into_iter().flat_map(|block| &block.statements);
        let places = statements.map(|statement| statement.span.start);
        let places: Vec<_> =
            places.filter(|&at| !program.source[at..].starts_with("elif")).collect();
        let (before, after) = program.source.split_at(pick(rng, &places));
        Some(format!("{}{before}{}; {after}", pick(rng, &["", NEVER_CALLED]), pick(rng, &DEAD)))
    };
    check_edit(programs(), add_dead_code, same_start);
}

#[test]
fn swapping_independent_statements_changes_no_bound() {
    let swap = |program: &Program, rng: &mut Rng| {
        let pairs = blocks(program).into_iter().flat_map(|block| block.statements.windows(2));
        let pairs: Vec<_> = pairs.filter(|pair| are_independent(&pair[0], &pair[1])).collect();
        rng.choice(pairs).map(|pair| swapped(program, &pair[0], &pair[1]))
    };
    check_edit(programs(), swap, same_start);
}

#[test]
fn swapping_independent_loops_changes_no_bound() {
    let loops = [
        "while x < n do if prob(3/4) then x := x + 1 else x := x - 1 fi; tick(1) od",
        "while y > 0 do tick(y); if prob(1/2) then y := y - 1 fi od",
        "while z < n do step ~ uniform(0, 2); z := z + step; tick(-2) od",
    ];
    let pair = |i: usize| format!("int x, y, n\n{}\n{}\n", loops[i], loops[(i + 1) % 3]);
    let swap = |program: &Program, _: &mut Rng| {
        let statements = &program.functions[program.main.0].body.statements;
        Some(swapped(program, &statements[0], &statements[1]))
    };
    check_edit((0..3).map(|i| Program::parse(&pair(i)).unwrap()).collect(), swap, same_start);
}

fn swapped(program: &Program, first: &Statement, second: &Statement) -> String {
    let (text, a, b) = (&program.source, first.span, second.span);
    let pieces = [0..a.start, b.start..b.end, a.end..b.start, a.start..a.end, b.end..text.len()];
    pieces.map(|piece| &text[piece]).concat()
}

fn blocks(program: &Program) -> Vec<&Block> {
    let mut blocks: Vec<_> = program.functions.iter().map(|function| &function.body).collect();
    for function in &program.functions {
        function.body.visit(&mut |statement| match &statement.kind {
            StatementKind::While(_, body) => blocks.push(body),
            StatementKind::If(_, then, otherwise) => blocks.extend([then, otherwise]),
            _ => {}
        });
    }
    blocks
}

#[derive(Default)]
struct Footprint {
    read: BTreeSet<VariableId>,
    written: BTreeSet<VariableId>,
}

fn are_independent(first: &Statement, second: &Statement) -> bool {
    let (mut a, mut b) = (Footprint::default(), Footprint::default());
    a.add(first)
        && b.add(second)
        && a.written.is_disjoint(&b.read)
        && a.written.is_disjoint(&b.written)
        && b.written.is_disjoint(&a.read)
}

impl Footprint {
    /// False for a statement whose place matters anyway: it may jump or never end, or it has an
    /// adversary, who would see a different past.
    fn add(&mut self, statement: &Statement) -> bool {
        let mut read = |variable| _ = self.read.insert(variable);
        match &statement.kind {
            StatementKind::Skip => {}
            StatementKind::Tick(cost) => cost.visit_variables(&mut read),
            StatementKind::Assign(target, expr) => {
                expr.visit_variables(&mut read);
                self.written.insert(*target);
            }
            StatementKind::Sample(target, distribution) => {
                distribution.parameters().iter().for_each(|p| p.visit_variables(&mut read));
                self.written.insert(*target);
            }
            StatementKind::If(guard, then, otherwise) => {
                match guard {
                    Guard::Condition(condition) => condition.visit_variables(&mut read),
                    Guard::Probability(p) => p.visit_variables(&mut read),
                    Guard::Adversary => return false,
                }
                return then.statements.iter().chain(&otherwise.statements).all(|s| self.add(s));
            }
            _ => return false,
        }
        true
    }
}
