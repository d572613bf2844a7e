//! Claims that are slightly false.

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::analysis::Analysis;
use tickbound::program::{FunctionId, Program, Side};

use super::text::{ClaimText, claims_of, rewritten};
use super::{bound_on, printed_proof, solutions};
use crate::campaign::generate::{pick, pick_number};
use crate::campaign::trial::{Trial, read};
use crate::campaign::truth::Value;

/// A program whose claims are known to be false at one of the trial's points.
pub struct FalseClaims {
    pub source: String,
    pub is_in_call: bool,
}

struct Falsifier<'a> {
    trial: &'a Trial,
    analysis: &'a Analysis,
    side: Side,
    /// A small step to the wrong side.
    nudge: RBig,
    rng: &'a mut Rng,
}

pub fn false_claims(trial: &Trial, analysis: &Analysis, rng: &mut Rng) -> Option<FalseClaims> {
    let side = pick(rng, &Side::BOTH);
    let size = pick_number(rng, "1 1/10 1/1000 1/1000000000000");
    let nudge = if side == Side::Upper { -size } else { size };
    let mut falsifier = Falsifier { trial, analysis, side, nudge, rng };
    let by_solver = match falsifier.rng.u8(0..4) {
        _ if !trial.is_solved => None,
        0 => falsifier.false_entry(),
        1 => falsifier.false_entry().or_else(|| falsifier.nudged_proof()),
        _ => falsifier.nudged_proof(),
    };
    by_solver.or_else(|| Some(FalseClaims { source: falsifier.false_total()?, is_in_call: false }))
}

impl Falsifier<'_> {
    /// Claims the proved bound, or else a constant, shifted to just miss the truth at one point.
    fn false_total(&mut self) -> Option<String> {
        let Trial { program, points, .. } = self.trial;
        let base = bound_on(self.analysis, self.side).unwrap_or("0");
        let point = self.rng.usize(..points.len());
        let at_point = self.trial.values(base).ok()?.swap_remove(point);
        let truths =
            points[point].truths.iter().map(|truth| (truth.moments[0].clone(), at_point.clone()));
        let claim = ClaimText::new(self.side, base.into()).plus(self.shift(truths)?);
        claim.put_first(program, program.main)
    }

    /// The same at a function's entry. What its caller pays could often make up for the shift.
    fn false_entry(&mut self) -> Option<FalseClaims> {
        let program = &self.trial.program;
        let functions = (0..program.functions.len()).map(FunctionId);
        let function =
            self.rng.choice(Vec::from_iter(functions.filter(|it| *it != program.main)))?;
        let parameter = program.name_of(*program.functions[function.0].parameters.first()?);
        let base = ClaimText::new(self.side, pick(self.rng, &["0", "0", parameter]).into());
        let claimed = read(&base.put_first(program, function)?).ok()?;
        let potentials = solutions(self.trial, &claimed).flat_map(|it| it.potentials);
        let shift = self.shift(potentials.map(|it| (it.truth, it.claimed)))?;
        self.if_false(base.plus(shift).put_first(program, function)?)
    }

    /// What to add to a claim so that it just misses the farthest truth, given each with the
    /// claim's value there.
    fn shift(&self, truths: impl Iterator<Item = (Value, RBig)>) -> Option<RBig> {
        let shifts = truths.filter_map(|(truth, claimed)| match truth {
            Value::Exact(mean) => Some(mean - claimed + &self.nudge),
            other => other.refutes(self.side, &claimed).then_some(RBig::ZERO),
        });
        if self.side == Side::Upper { shifts.max() } else { shifts.min() }
    }

    /// Changes one claim of a real proof, or all of them, or all in a function but its last.
    fn nudged_proof(&mut self) -> Option<FalseClaims> {
        let proof = read(&printed_proof(self.analysis, self.side)?).ok()?;
        let chosen = self.rng.choice(claims_of(&proof))?.0;
        let (change, extent, keeps_others) =
            (self.rng.u8(0..4), self.rng.u8(0..4), self.rng.bool());
        let input = proof.inputs.first().map_or("1", |input| proof.name_of(*input));
        let nudge = &self.nudge;
        let nudged = |claim: ClaimText| match change {
            0 => claim.plus(nudge),
            1 => ClaimText { potential: format!("(1 + {nudge})*({})", claim.potential), ..claim },
            2 => claim.plus(format!("{nudge}*{input}")),
            _ => {
                let facts = claim.facts.replacen(">=", ">", 1).replacen("<=", "<", 1);
                ClaimText { facts, ..claim }
            }
        };
        self.if_false(rewritten(&proof, |at, claim| match extent {
            0 => Some(nudged(claim)),
            1 if at.function == chosen.function => (!at.is_last(&proof)).then(|| nudged(claim)),
            _ if at.statement.id == chosen.statement.id => Some(nudged(claim)),
            _ => keeps_others.then_some(claim),
        }))
    }

    /// Asks the solver.
    fn if_false(&self, source: String) -> Option<FalseClaims> {
        let claimed = read(&source).ok().filter(Program::has_claims)?;
        let solution = solutions(self.trial, &claimed).find(|it| it.has_false_claim())?;
        let is_in_call = solution.potentials.iter().any(|it| it.is_in_call && it.is_false());
        Some(FalseClaims { source, is_in_call })
    }
}
