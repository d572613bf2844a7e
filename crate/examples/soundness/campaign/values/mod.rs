//! Attacks `solve`: the value at one input, and the tables that certify it.

mod forge;
mod judge;

use std::rc::Rc;

use fastrand::Rng;
use serde_json::Value as Json;
use tickbound::analysis::{Solved, solve, solver_for, verify};
use tickbound::explain::{report_of_solver, why_unfit};
use tickbound::solve::Symbolic;

pub use self::judge::{judge, judge_width};
use super::generate::pick;
use super::mutate::mutated;
use super::tally::Row;
use super::trial::{Point, Trial, inputs};
use super::{Attack, MUTANTS_PER_CERTIFICATE};

/// Ample for what the campaign's own solver can do.
const ALL_STATES: usize = 20_000;

impl Attack<'_> {
    pub(super) fn try_values(&mut self, trial: &Trial) -> Result<(), String> {
        let symbolic = Symbolic::new(trial.program.clone());
        for point in trial.points.iter().filter(|_| trial.is_solved) {
            let solved = self.judged_value(trial, point, &symbolic, ALL_STATES)?;
            judge_width(trial, point, &solved).map_err(|why| at(trial, point, ALL_STATES, why))?;
        }
        // A chain that is cut short needs the symbolic bounds, which take as long as the analysis.
        let (point, most_states) =
            (chosen(trial, &mut self.rng), pick(&mut self.rng, &[3, 30, 300]));
        match self.rng.u8(0..if trial.is_solved { 12 } else { 4 }) {
            0 => self.try_damaged_tables(trial, point, most_states),
            1..=2 => {
                self.judged_value(trial, point, &symbolic, 3)?;
                self.judged_value(trial, point, &symbolic, 10 * most_states.min(30))?;
                self.try_forged_tables(trial, point, Some(&symbolic))
            }
            _ => self.try_forged_tables(trial, point, None),
        }
    }

    fn judged_value(
        &mut self,
        trial: &Trial,
        point: &Point,
        symbolic: &Rc<Symbolic>,
        most_states: usize,
    ) -> Result<Solved, String> {
        let mut solver = solver_for(symbolic.clone(), &inputs(&trial.program, &point.start))
            .map_err(|unfit| why_unfit(&trial.program, unfit))?;
        solver.advance(most_states, &mut |_| {});
        let solved = report_of_solver(&solver);
        judge(trial, point, &solved).map_err(|why| at(trial, point, most_states, why))?;
        self.count(Row::Values, 1);
        self.count(Row::ValuesExact, solved.exact.into());
        let has_tables = solver.solution().is_some();
        self.count(Row::ValuesWithFrontier, (has_tables && solved.unexplored > 0).into());
        Ok(solved)
    }

    fn try_damaged_tables(
        &mut self,
        trial: &Trial,
        point: &Point,
        most_states: usize,
    ) -> Result<(), String> {
        let Trial { program, .. } = trial;
        let judged = |certificate: &Json| {
            let whole = verify(program, &certificate.to_string())?;
            let values = whole.solved.ok_or("it has no values")?.values;
            let solved = program.asked.map_or(&values, |query| &values.queries[query]);
            Ok::<_, String>(
                judge(trial, point, solved).map_err(|why| format!("{why}, by {certificate}")),
            )
        };
        let (_, text) = solve(program, &inputs(program, &point.start), most_states, true)?;
        let Some(text) = text? else { return Ok(()) };
        let honest: Json = serde_json::from_str(&text).map_err(|error| error.to_string())?;
        judged(&honest)
            .map_err(|why| at(trial, point, most_states, format!("refused: {why}")))??;
        let place =
            program.asked.map_or("/values/cost".into(), |it| format!("/values/queries/{it}"));
        for _ in 0..MUTANTS_PER_CERTIFICATE {
            let mut mutant = honest.clone();
            let Some(chain) = mutant.pointer_mut(&place).filter(|it| !it.is_null()) else { break };
            let Some(damaged) = mutated(chain, &mut self.rng) else { continue };
            *chain = damaged;
            self.count(Row::DamagedTables, 1);
            if let Ok(verdict) = judged(&mutant) {
                verdict?;
                self.count(Row::DamagedTablesAccepted, 1);
            }
        }
        Ok(())
    }

    fn try_forged_tables(
        &mut self,
        trial: &Trial,
        point: &Point,
        symbolic: Option<&Symbolic>,
    ) -> Result<(), String> {
        let Some(model) = forge::explored(trial, point, symbolic.is_some(), &mut self.rng) else {
            return Ok(());
        };
        self.count(Row::ForgedTables, 1);
        let checker = symbolic.and_then(Symbolic::search).map(|search| search.checker());
        let Some(solved) = forge::least_accepted(&model, checker, &mut self.rng) else {
            return Ok(());
        };
        self.count(Row::ForgedTablesAccepted, 1);
        judge(trial, point, &solved)
            .map_err(|why| at(trial, point, model.n_states(), format!("{why}, by forged tables")))
    }
}

fn chosen<'t>(trial: &'t Trial, rng: &mut Rng) -> &'t Point {
    &trial.points[rng.usize(..trial.points.len())]
}

fn at(trial: &Trial, point: &Point, most_states: usize, why: String) -> String {
    format!("solved at {} with {most_states} states: {why}", trial.describe(point))
}
