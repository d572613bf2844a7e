//! Writes a derivation between the lines of the source, so that it can be pasted back.

mod points;
mod support;
mod variants;

use super::Argument;
use crate::algebra::work;
use crate::flow::Place;
use crate::program::{Block, Function, FunctionId, Program, Side, Statement, StatementKind};
use crate::render::formula::Formula;
use crate::report::{AnnotatedSource, Annotation, ProofLine};
use crate::search::budget;
use points::Effort;
use variants::{Spot, Variants, variants};

/// None only if even the plainest writing is beyond the budget.
pub fn annotate(argument: &Argument) -> Option<AnnotatedSource> {
    let (program, graph) = (argument.program, argument.search.checker().graph());
    let attempt = |(effort, millions)| {
        work::within(budget(graph, millions), || variants(argument, effort)).ok()
    };
    let mut by_function =
        [(Effort::Polished, 15), (Effort::Plain, 100)].into_iter().find_map(attempt)?;
    let side = argument.whole_run().side;
    let claimed_side = graph.layout.with_claims.then_some(side);
    let (variants, lines) = Default::default();
    let mut printer = Printer { program, side, claimed_side, variants, lines };
    printer.declarations();
    for (id, function) in (0..).map(FunctionId).zip(&program.functions) {
        printer.variants = by_function.remove(&id).unwrap_or_default();
        printer.function(id, function);
    }
    Some(AnnotatedSource { side, is_proof: argument.is_proof(), lines: printer.lines })
}

struct Printer<'a> {
    program: &'a Program,
    side: Side,
    /// The side whose claims are part of the derivation, if any are.
    claimed_side: Option<Side>,
    /// Those of the function being printed.
    variants: Variants,
    lines: Vec<ProofLine>,
}

impl Printer<'_> {
    fn push(&mut self, depth: usize, text: impl Into<String>) {
        self.lines.push(ProofLine { depth, text: text.into(), ..ProofLine::default() });
    }

    fn declarations(&mut self) {
        let integers = self.program.variables.iter().filter(|it| it.starts_as_integer);
        let integers: Vec<&str> = integers.map(|variable| variable.name.as_str()).collect();
        if !integers.is_empty() {
            self.push(0, format!("int {}", integers.join(", ")));
        }
        for assumption in &self.program.assumptions {
            let condition = Formula::of_condition(self.program, &assumption.condition).text;
            self.push(0, format!("assume {condition}"));
        }
    }

    fn function(&mut self, id: FunctionId, function: &Function) {
        let program = self.program;
        let list = |variables: &[_]| {
            variables.iter().map(|it| program.name_of(*it)).collect::<Vec<_>>().join(", ")
        };
        let is_bare = id == program.main
            && id.0 + 1 == program.functions.len()
            && !program.source[function.span.start..].starts_with("func");
        let depth = usize::from(!is_bare);
        if !self.lines.is_empty() {
            self.push(0, "");
        }
        if !is_bare {
            self.push(0, format!("func {}({}) begin", function.name, list(&function.parameters)));
        }
        if !function.locals.is_empty() {
            self.push(1, format!("var {}", list(&function.locals)));
        }
        if !self.variants.can_be_claims() {
            self.note_on_calls(depth);
        }
        self.block(&function.body, Place::EndOfFunction, depth);
        if !is_bare {
            self.push(0, "end");
        }
    }

    fn note_on_calls(&mut self, depth: usize) {
        let label = |calls: &[String]| match calls.len() {
            1 => calls[0].clone(),
            n => format!("{} and {} more", calls[0], n - 1),
        };
        let calls: Vec<String> = self.variants.all.iter().map(|it| label(&it.calls)).collect();
        let numbered = (1..).zip(&calls).map(|(number, call)| format!("({number}) on {call}"));
        let text = match calls.len() {
            1 if self.variants.has_foreign_names => {
                "# Q speaks of variables that a claim here cannot name.".into()
            }
            _ => format!("# Each call has its own proof: {}.", Vec::from_iter(numbered).join("; ")),
        };
        self.lines.push(ProofLine { depth, text, calls, ..ProofLine::default() });
        if self.variants.has_further_calls {
            self.push(depth, "# Further calls are not shown.");
        }
    }

    fn block(&mut self, block: &Block, end: Place, depth: usize) {
        let mut is_claimed = false;
        for statement in &block.statements {
            match &statement.kind {
                StatementKind::Claim(claim) if Some(claim.side) == self.claimed_side => {
                    self.typed_claim(statement, depth);
                    is_claimed = true;
                }
                StatementKind::Claim(_) => {}
                _ => {
                    if !std::mem::take(&mut is_claimed) {
                        self.filled_in(Place::Before(statement.id), depth);
                    }
                    self.statement(statement, depth);
                }
            }
        }
        if !is_claimed {
            self.filled_in(end, depth);
        }
    }

    fn statement(&mut self, statement: &Statement, depth: usize) {
        self.push(depth, self.program.headline(statement));
        let end = |block| Place::EndOfBlock(statement.id, block);
        match &statement.kind {
            StatementKind::While(_, body) => {
                self.block(body, end(0), depth + 1);
                self.push(depth, "od");
            }
            StatementKind::If(_, then, otherwise) => {
                self.block(then, end(0), depth + 1);
                if !otherwise.statements.is_empty() {
                    self.push(depth, "else");
                    self.block(otherwise, end(1), depth + 1);
                }
                self.push(depth, "fi");
            }
            _ => {}
        }
    }

    /// One that no run reaches has no rule to show.
    fn typed_claim(&mut self, claim: &Statement, depth: usize) {
        let spot = Spot::Typed(claim.span.start);
        let annotation = self.variants.all.iter().find_map(|it| it.annotations.get(&spot)).cloned();
        let text = self.program.headline(claim);
        self.lines.push(ProofLine { depth, text, annotation, ..ProofLine::default() });
    }

    fn filled_in(&mut self, place: Place, depth: usize) {
        let are_claims = self.variants.can_be_claims();
        for (index, variant) in self.variants.all.iter().enumerate() {
            let Some(annotation) = variant.annotations.get(&Spot::Filled(place)) else { continue };
            let claim = as_claim(annotation, self.side);
            let text = match (are_claims, self.variants.all.len()) {
                (true, _) => claim,
                (false, 1) => format!("# {claim}"),
                (false, _) => format!("# ({}) {claim}", index + 1),
            };
            let (annotation, call) = (Some(annotation.clone()), (!are_claims).then_some(index));
            self.lines.push(ProofLine { depth, text, annotation, call, ..ProofLine::default() });
        }
    }
}

fn as_claim(annotation: &Annotation, side: Side) -> String {
    let side = if side == Side::Lower { "lower: " } else { "" };
    let facts = annotation.facts.as_ref().map(|facts| format!("{}; ", facts.text));
    format!("{{ {side}{}{} }}", facts.unwrap_or_default(), annotation.potential.text)
}
