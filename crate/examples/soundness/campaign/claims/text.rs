//! Rewrites the claims in a program's text.

use std::fmt;

use tickbound::program::{FunctionId, Program, Side, Statement, StatementKind};

#[derive(Clone)]
pub struct ClaimText {
    pub side: Side,
    pub facts: String,
    pub potential: String,
}

impl ClaimText {
    pub fn new(side: Side, potential: String) -> ClaimText {
        ClaimText { side, facts: "true".into(), potential }
    }

    pub fn plus(self, summand: impl fmt::Display) -> ClaimText {
        ClaimText { potential: format!("{} + {summand}", self.potential), ..self }
    }

    /// The program with this claim first in a function.
    pub fn put_first(&self, program: &Program, function: FunctionId) -> Option<String> {
        // A part of a formula may run before the statement that it stands in.
        let statements = program.functions[function.0].body.statements.iter();
        let (before, after) = program.source.split_at(statements.map(|it| it.span.start).min()?);
        Some(format!("{before}{self}\n{after}"))
    }
}

impl fmt::Display for ClaimText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = if self.side == Side::Lower { "lower: " } else { "" };
        write!(f, "{{ {word}{}; {} }}", self.facts, self.potential)
    }
}

/// Where a claim stands.
#[derive(Clone, Copy)]
pub struct Position<'p> {
    pub function: FunctionId,
    pub statement: &'p Statement,
}

impl Position<'_> {
    /// Whether it gives its function's exit potential.
    pub fn is_last(&self, program: &Program) -> bool {
        let last = program.functions[self.function.0].body.statements.last();
        last.is_some_and(|last| last.id == self.statement.id)
    }
}

/// In the order of the text.
pub fn claims_of(program: &Program) -> Vec<(Position<'_>, ClaimText)> {
    let mut claims = Vec::new();
    for (index, function) in program.functions.iter().enumerate() {
        function.body.visit(&mut |statement| {
            let StatementKind::Claim(claim) = &statement.kind else { return };
            let written = &program.source[statement.span.start..statement.span.end];
            let inside = written.trim_matches(['{', '}', ' ']).trim_start_matches("lower:");
            let (facts, potential) = inside.split_once(';').unwrap_or(("true", inside));
            let text =
                ClaimText { side: claim.side, facts: facts.into(), potential: potential.into() };
            claims.push((Position { function: FunctionId(index), statement }, text));
        });
    }
    claims.sort_by_key(|(position, _)| position.statement.span.start);
    claims
}

/// The source with each claim changed, or else dropped.
pub fn rewritten(
    program: &Program,
    mut change: impl FnMut(Position, ClaimText) -> Option<ClaimText>,
) -> String {
    let mut source = program.source.clone();
    for (position, claim) in claims_of(program).into_iter().rev() {
        let (span, changed) = (position.statement.span, change(position, claim));
        source.replace_range(
            span.start..span.end,
            &changed.map_or(String::new(), |it| it.to_string()),
        );
    }
    source
}
