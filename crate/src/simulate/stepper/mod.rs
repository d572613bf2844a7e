//! Shows one configuration of one run.
//!
//! It keeps no state: a run is replayed from its seed, so stepping back is stepping less far.

mod arrays;
mod control;
mod parts;
mod steps;

use serde::{Deserialize, Serialize};

use self::arrays::{ArrayView, LastSet};
use self::control::{ContinuationView, Control, StatementView};
use self::parts::Parts;
use self::steps::{CoinView, FiredRule, Step};
use super::batch::Simulation;
use super::fault::RunError;
use super::inspect::Potential;
use super::machine::Halt;
use super::number::{count, counted, marked};
use crate::collections::SmallSort;

const LAST_POSITION: u32 = 1_000_000;

/// The outcome that the user chose for the coin that is flipped at a position.
#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ChosenCoin {
    pub position: u32,
    pub heads: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct StepView {
    /// Steps shown so far.
    pub position: u32,
    pub status: RunStatus,
    pub error: Option<RunError>,
    /// Why an unfinished run goes no further, in a sentence.
    pub limit: Option<String>,
    /// The rule that led here.
    pub fired: Option<FiredRule>,
    /// S. None is `skip`.
    pub statement: Option<StatementView>,
    /// Present if the next step flips a coin that can fall both ways.
    pub coin: Option<CoinView>,
    pub variables: Vec<VariableView>,
    pub arrays: Vec<ArrayView>,
    /// K, the innermost frame first.
    pub continuation: Vec<ContinuationView>,
    /// How many outer frames are left out.
    pub hidden_continuations: usize,
    /// A query is asked. The cost is then 0 until the end, and there the query's value.
    pub is_query: bool,
    pub cost: f64,
    pub potential: Option<f64>,
    /// Loop rounds and calls so far.
    pub steps: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum RunStatus {
    Running,
    Finished,
    Unfinished,
    Failed,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct VariableView {
    pub name: String,
    /// It starts with `≈` if it is rounded.
    pub value: String,
    pub local: bool,
    /// By the last step.
    pub changed: bool,
}

impl Simulation<'_> {
    /// The configuration after `position` steps, or the last one if the run is shorter.
    pub fn step_to(
        &self,
        run: u64,
        position: u32,
        coins: &[ChosenCoin],
        potential: Potential,
    ) -> StepView {
        let mut coins = coins.to_vec();
        coins.small_sort_by_key(|coin| coin.position);
        let coin_at =
            |at| coins.binary_search_by_key(&at, |coin| coin.position).ok().map(|i| coins[i].heads);
        let program = self.program;
        let parts = Parts::of(program);
        let take = |machine: &mut _, at| Step::take(machine, &parts, coin_at(at));
        let position = {
            let mut scout = self.machine(run);
            (0..position.min(LAST_POSITION)).map_while(|at| take(&mut scout, at).ok()).count()
                as u32
        };
        let mut machine = self.machine(run);
        let (mut before, mut fired, mut last_set) = (machine.state.clone(), None, LastSet::new());
        for at in 0..position {
            if at + 1 == position {
                before.clone_from(&machine.state);
            }
            fired = take(&mut machine, at).ok();
            let stored = fired.as_ref().map_or(&[][..], |step| &step.stored);
            stored.iter().for_each(|key| _ = last_set.remove(&key.array));
            stored.iter().for_each(|key| last_set.entry(key.array).or_default().push(*key));
        }

        let (mut error, mut limit, mut coin) = (None, None, None);
        let mut ahead = machine.clone();
        let status = match take(&mut ahead, position) {
            Ok(next) if position < LAST_POSITION => {
                coin = next.coin();
                RunStatus::Running
            }
            Err(Halt::Finished) => RunStatus::Finished,
            Err(Halt::Failed(fault)) => {
                error = Some(ahead.run_error(program, run, fault));
                RunStatus::Failed
            }
            cut_short => {
                limit = Some(self.limit_met(cut_short.err()));
                RunStatus::Unfinished
            }
        };
        let variables = (machine.variables_in_scope(program).into_iter())
            .map(|id| VariableView {
                name: program.variables[id.0].name.clone(),
                value: marked(machine.state[id.0], 10),
                local: program.variables[id.0].owner.is_some(),
                changed: machine.state[id.0].to_bits() != before[id.0].to_bits(),
            })
            .collect();
        let changed = fired.as_ref().map_or(&[][..], |step| &step.stored);
        let Control { statement, continuation, n_hidden } = Control::of(&machine, program, &parts);
        StepView {
            position,
            status,
            error,
            limit,
            arrays: arrays::views(&machine, program, &last_set, changed),
            fired: fired.map(|step| step.describe(program, &machine.state)),
            statement,
            coin,
            variables,
            continuation,
            hidden_continuations: n_hidden,
            is_query: program.asked.is_some(),
            cost: self.code.cost_of(machine.cost),
            potential: machine.potential(potential),
            steps: machine.steps as u32,
        }
    }

    /// Without a halt, the limit is the stepper's own.
    fn limit_met(&self, halt: Option<Halt>) -> String {
        match halt {
            Some(Halt::OutOfSteps) => format!(
                "The run reached the step limit of {} (loop rounds and calls).",
                counted(self.settings.step_limit, "step")
            ),
            Some(_) => format!(
                "The run reached the limit of {} pending calls.",
                count(self.code.depth_limit as u64)
            ),
            None => format!(
                "The run goes on, but the stepper shows only its first {} small steps.",
                count(LAST_POSITION.into())
            ),
        }
    }
}
