//! Tries to get a false bound: analyses random programs whose true costs are known.

pub mod claims;
pub mod exact;
mod forge;
mod forge_ending;
pub mod generate;
mod mutate;
pub mod spellings;
pub mod tally;
pub mod trial;
pub mod truth;
pub mod values;
mod verdicts;

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use tickbound::analysis::{Analysis, Bound, ClaimStatus, Claims, verify};
use tickbound::certificate::json;
use tickbound::flow::Layout;
use tickbound::program::{Program, Side};

use self::claims::{
    FalseClaims, false_claims, printed_proof, shown_temporary, solutions, weakened,
};
use self::generate::{Family, pick};
use self::tally::{Fault, Row, Tally};
use self::trial::{Trial, bounds, read};
use self::truth::Value;

const MUTANTS_PER_CERTIFICATE: usize = 6;

/// Runs the program with that number, which is the same on every machine, and returns it.
pub fn run(number: u64, tally: &mut Tally) -> String {
    let family = Family::of_program(number);
    let mut attack =
        Attack { number, family, rng: Rng::with_seed(number), source: String::new(), tally };
    let outcome = catch_unwind(AssertUnwindSafe(|| attack.run()));
    let source = attack.source;
    if let Err(description) = outcome.unwrap_or_else(|_| Err("a panic".into())) {
        tally.faults.push(Fault { number, description, source: source.clone() });
    }
    source
}

struct Attack<'t> {
    number: u64,
    family: Family,
    rng: Rng,
    /// The text that is being analysed, for the report of a fault.
    source: String,
    tally: &'t mut Tally,
}

impl Attack<'_> {
    fn run(&mut self) -> Result<(), String> {
        let orders = match self.family {
            Family::Simulated | Family::Ending => 1,
            _ => pick(&mut self.rng, &[1, 1, 1, 1, 1, 1, 2, 2, 2, 4]),
        };
        let trial = loop {
            let case = generate::case(self.family, &mut self.rng);
            let program = self.read(case.source)?;
            if let Some(twins) = &case.twins {
                let n_compared = spellings::compare(twins, &mut self.rng)?;
                self.count(Row::Spellings, n_compared);
            }
            let trial = Trial::new(program, &case.oracle, orders, &mut self.rng);
            if !trial.points.is_empty() {
                break trial;
            }
        };
        let analysis = Analysis::run(&trial.program, orders, &mut |_| {});
        self.count_bounds(&trial, &analysis);
        trial.judge(analysis.report())?;
        self.count(Row::TailBounds, trial.judge_tails(&analysis)?);
        self.try_values(&trial)?;
        let can_claim = trial.program.asked == trial.program.claimed_query();
        match if can_claim { self.rng.u8(0..4) } else { self.rng.u8(1..3) } {
            0 => self.try_false_claims(&trial, &analysis),
            1 => self.try_damaged_certificates(&trial, &analysis),
            2 => self.try_forged_certificates(&trial, &analysis),
            _ => self.try_true_claims(&trial, &analysis),
        }
    }

    fn try_false_claims(&mut self, trial: &Trial, analysis: &Analysis) -> Result<(), String> {
        let Some(FalseClaims { source, is_in_call }) = false_claims(trial, analysis, &mut self.rng)
        else {
            return Ok(());
        };
        self.count(Row::FalseClaims, 1);
        self.count(Row::FalseClaimsInCalls, is_in_call.into());
        match self.verdict(trial, source)? {
            Claims { status: ClaimStatus::Valid, .. } => Err("a false claim is valid".into()),
            _ => Ok(()),
        }
    }

    fn try_true_claims(&mut self, trial: &Trial, analysis: &Analysis) -> Result<(), String> {
        let side = pick(&mut self.rng, &Side::BOTH);
        let Some(proof) = printed_proof(analysis, side) else { return Ok(()) };
        if let Some(temporary) = shown_temporary(&proof, &trial.program) {
            return Err(format!("its printed proof shows the temporary {temporary}"));
        }
        let pasted = self.read(proof.clone())?;
        if !pasted.has_claims() {
            self.note_miss("its printed proof is all comments".into());
            return Ok(());
        }
        let verdict = self.verdict(trial, proof)?;
        self.count(Row::PastedProofs, 1);
        match verdict.status {
            ClaimStatus::Valid => self.count(Row::PastedProofsValid, 1),
            ClaimStatus::RuleFails => {
                return Err(format!("a printed proof is refuted: {}", verdict.message));
            }
            _ => self.note_miss(format!("its printed proof is not valid: {}", verdict.message)),
        }
        if trial.is_solved && solutions(trial, &pasted).any(|it| it.has_false_claim()) {
            return Err("a printed proof has a false claim".into());
        }
        for source in weakened(&pasted, &mut self.rng) {
            let verdict = self.verdict(trial, source)?;
            self.count(Row::WeakenedProofs, 1);
            self.count(Row::WeakenedProofsValid, (verdict.status == ClaimStatus::Valid).into());
            if verdict.status == ClaimStatus::RuleFails {
                return Err(format!("true claims are refuted: {}", verdict.message));
            }
        }
        Ok(())
    }

    /// On the claims in `source`, which is the trial's program but for them.
    fn verdict(&mut self, trial: &Trial, source: String) -> Result<Claims, String> {
        let analysis = Analysis::run(&self.read(source)?, 1, &mut |_| {});
        trial.judge(analysis.report())?;
        analysis.report().claims.clone().ok_or("the claims got no verdict".into())
    }

    fn try_damaged_certificates(
        &mut self,
        trial: &Trial,
        analysis: &Analysis,
    ) -> Result<(), String> {
        let Some(text) = analysis.certificate()? else { return Ok(()) };
        let intact = verify(&trial.program, &text);
        trial.judge_whole(
            &intact.map_err(|why| format!("its own certificate is refused: {why}"))?,
        )?;
        let certificate = serde_json::from_str(&text).map_err(|error| error.to_string())?;
        for _ in 0..MUTANTS_PER_CERTIFICATE {
            let Some(mutant) = mutate::mutated(&certificate, &mut self.rng) else { continue };
            self.count(Row::Mutants, 1);
            if let Ok(report) = verify(&trial.program, &mutant.to_string()) {
                trial
                    .judge_whole(&report)
                    .map_err(|why| format!("{why}, by the certificate {mutant}"))?;
                self.count(Row::MutantsAccepted, 1);
            }
        }
        Ok(())
    }

    fn try_forged_certificates(
        &mut self,
        trial: &Trial,
        analysis: &Analysis,
    ) -> Result<(), String> {
        let Some(text) = analysis.certificate()? else { return Ok(()) };
        let honest = json::read(&trial.program, &text).map_err(|error| error.to_string())?;
        for _ in 0..MUTANTS_PER_CERTIFICATE {
            let forgery = forge::forged(&trial.program, &honest, &mut self.rng);
            let Some((forgery, admitted)) = forgery else { continue };
            self.count(Row::Forgeries, 1);
            if let Ok(report) = verify(&trial.program, &forgery) {
                trial
                    .judge_whole(&report)
                    .map_err(|why| format!("{why}, by the certificate {forgery}"))?;
                self.count(Row::ForgeriesAccepted, usize::from(admitted > 0));
            }
        }
        Ok(())
    }

    fn count_bounds(&mut self, trial: &Trial, analysis: &Analysis) {
        let mut truths = trial.points.iter().flat_map(|point| &point.truths);
        let is_treacherous = truths.any(|truth| {
            matches!(truth.time, Value::PlusInfinity | Value::Undefined)
                || !matches!(truth.moments[0], Value::Exact(_) | Value::Between(..))
        });
        self.count(Row::Programs, 1);
        self.count(Row::Inputs, trial.points.len());
        self.count(Row::Treacherous, is_treacherous.into());
        let grids = Layout::usual(&trial.program, false).into_iter().flat_map(|it| it.variables);
        let has_fractions = grids.filter_map(|(_, denominator)| denominator).any(|d| d.get() > 1);
        self.count(Row::OnGrids, has_fractions.into());
        let ends = &analysis.report().ends;
        let (ends, is_slow) = (ends.almost_surely, ends.mean_time_finite == Some(false));
        self.count(Row::EndsSlowly, (ends == Some(true) && is_slow).into());
        self.count(Row::MayNotEnd, (ends == Some(false)).into());
        self.count(Row::Infinite, analysis.report().infinite.into());
        self.count(Row::Exact, analysis.report().exact.into());
        if let ([Bound::Unproved(why), _] | [_, Bound::Unproved(why)], false) =
            ([&analysis.report().upper, &analysis.report().lower], is_treacherous)
        {
            self.note_miss(format!("no bound: {}", why.reason));
        }
        for (quantity, side, bound) in bounds(analysis.report()) {
            self.count(Row::Asked(quantity, side), 1);
            self.count(Row::Proved(quantity, side), bound.is_some().into());
        }
    }

    fn note_miss(&mut self, description: String) {
        let (number, source) = (self.number, self.source.clone());
        self.tally.misses.push(Fault { number, description, source });
    }

    fn read(&mut self, source: String) -> Result<Program, String> {
        self.source = source;
        read(&self.source)
    }

    fn count(&mut self, row: Row, count: usize) {
        self.tally.add(row, self.family, count);
    }
}
