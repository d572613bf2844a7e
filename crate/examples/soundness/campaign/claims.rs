//! Gives programs claims that are slightly false.

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::analysis::{Analysis, ProofChoice};
use tickbound::program::{Program, Side};

use super::exact::solve;
use super::generate::{pick, pick_number};
use super::trial::{Trial, proved};
use super::truth::Value;

/// A program whose claims are known to be false at one of the trial's points.
pub fn false_claims(
    trial: &Trial,
    analysis: &Analysis,
    is_finite: bool,
    rng: &mut Rng,
) -> Option<String> {
    let side = pick(rng, &[Side::Upper, Side::Lower]);
    let size = pick_number(rng, "1 1/10 1/1000 1/1000000000000");
    let nudge = if side == Side::Upper { -size } else { size };
    let nudged = match is_finite && rng.u8(0..3) > 0 {
        true => nudged_proof(trial, analysis, side, &nudge, rng),
        false => None,
    };
    nudged.or_else(|| false_total(trial, analysis, side, &nudge, rng))
}

/// Claims the proved bound, or else a constant, shifted to just miss the truth at one point.
fn false_total(
    trial: &Trial,
    analysis: &Analysis,
    side: Side,
    nudge: &RBig,
    rng: &mut Rng,
) -> Option<String> {
    let report = analysis.report();
    let base = proved(if side == Side::Upper { &report.upper } else { &report.lower });
    let base = base.unwrap_or("0");
    let point = rng.usize(..trial.points.len());
    let at_point = trial.values(base).ok()?.swap_remove(point);
    let shifts = trial.points[point].truths.iter().filter_map(|truth| match &truth.moments[0] {
        Value::Exact(mean) => Some(mean - &at_point + nudge),
        other => other.refutes(side, &at_point).then_some(RBig::ZERO),
    });
    let shift = if side == Side::Upper { shifts.max() } else { shifts.min() }?;
    let program = &trial.program;
    let start = program.functions[program.main.0].body.statements.first()?.span.start;
    let (before, after) = program.source.split_at(start);
    let word = if side == Side::Lower { "lower: " } else { "" };
    Some(format!("{before}{{ {word}{base} + {shift} }}\n{after}"))
}

/// Changes the annotations of a real proof, and asks the solver whether they became false.
fn nudged_proof(
    trial: &Trial,
    analysis: &Analysis,
    side: Side,
    nudge: &RBig,
    rng: &mut Rng,
) -> Option<String> {
    let proof = analysis.annotated_source(ProofChoice { side, from_claims: false })?;
    let annotated = proof.lines.iter().enumerate().filter(|(_, line)| line.annotation.is_some());
    let chosen = rng.choice(annotated.map(|(index, _)| index).collect::<Vec<_>>())?;
    let (change, everywhere, keeps_others) = (rng.u8(0..4), rng.bool(), rng.bool());
    let input = trial.program.inputs.first().map_or("1", |v| &trial.program.variables[v.0].name);
    let word = if side == Side::Lower { "lower: " } else { "" };
    let mut source = String::new();
    for (index, line) in proof.lines.iter().enumerate() {
        match &line.annotation {
            Some(annotation) if everywhere || index == chosen => {
                let facts = annotation.facts.as_ref().map_or("true", |facts| &facts.text);
                let q = &annotation.potential.text;
                let claim = match change {
                    0 => format!("{facts}; {q} + {nudge}"),
                    1 => format!("{facts}; (1 + {nudge})*({q})"),
                    2 => format!("{facts}; {q} + {nudge}*{input}"),
                    _ => format!("{}; {q}", facts.replacen(">=", ">", 1).replacen("<=", "<", 1)),
                };
                source += &format!("{{ {word}{claim} }}\n");
            }
            Some(_) if !keeps_others => {}
            _ => source += &format!("{}\n", line.text),
        }
    }
    let claimed = Program::parse(&source).ok()?;
    let is_false = trial.points.iter().any(|point| {
        let start = same_start(&trial.program, &point.start, &claimed);
        solve(&claimed, &start, 1).is_some_and(|solution| solution.has_false_claim)
    });
    is_false.then_some(source)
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
