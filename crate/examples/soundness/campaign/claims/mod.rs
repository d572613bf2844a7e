//! Gives programs claims whose truth is known.

mod falsify;
mod text;
mod weaken;

use dashu_ratio::RBig;
use tickbound::analysis::{Analysis, Bound, ProofChoice};
use tickbound::explain::export::as_text;
use tickbound::program::{Program, Role, Side};

pub use self::falsify::{FalseClaims, false_claims};
pub use self::weaken::weakened;
use super::exact::{Solution, solve};
use super::trial::{Trial, proved};

fn bound_on(analysis: &Analysis, side: Side) -> Option<&str> {
    let report = analysis.report();
    proved(if side == Side::Upper { &report.upper } else { &report.lower })
}

/// The source with the proof of a bound as its claims, if that side has a bound.
pub fn printed_proof(analysis: &Analysis, side: Side) -> Option<String> {
    bound_on(analysis, side)?;
    let proof = analysis.annotated_source(ProofChoice { side, from_claims: false });
    let report = analysis.report();
    let bound = if side == Side::Upper { &report.upper } else { &report.lower };
    let is_solved = matches!(bound, Bound::Proved(it) if it.theorem == "Markov chain");
    assert!(proof.is_some() || is_solved, "a proved bound has a proof");
    proof.as_ref().map(as_text)
}

/// A temporary that a claim of the printed proof names. Only a comment may quote such a part.
pub fn shown_temporary(proof: &str, program: &Program) -> Option<String> {
    let is_claim = |line: &&str| line.trim_start().starts_with("{ ") && line.ends_with(" }");
    let claims = Vec::from_iter(proof.lines().filter(is_claim));
    let temporaries = program.variables.iter().filter(|it| it.role == Role::Temporary);
    let mut names = temporaries.map(|it| &it.name);
    names.find(|name| claims.iter().any(|claim| claim.contains(*name))).cloned()
}

/// Solves the trial's program with claims added, at each point where that is small enough.
pub fn solutions(trial: &Trial, claimed: &Program) -> impl Iterator<Item = Solution> {
    let starts = trial.points.iter().map(|it| same_start(&trial.program, &it.start, claimed));
    starts.filter_map(|start| solve(claimed, &start, 1))
}

/// The same initial state in an edited program, whose variables may be numbered differently.
pub fn same_start(program: &Program, start: &[RBig], other: &Program) -> Vec<RBig> {
    let mut moved = vec![RBig::ZERO; other.variables.len()];
    for input in &other.inputs {
        let name = &other.variables[input.0].name;
        if let Some(old) = program.inputs.iter().find(|v| program.variables[v.0].name == *name) {
            moved[input.0] = start[old.0].clone();
        }
    }
    moved
}
