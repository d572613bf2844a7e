//! Follows a value Y along runs: the cost so far plus the potential, or a formula of the state.

use serde::{Deserialize, Serialize};

use super::adversary::Play;
use super::batch::Simulation;
use super::caution::Caution;
use super::code::{Action, Statement};
use super::fault::{Fault, RunError};
use super::inspect::Potential;
use super::machine::{Continuation, Halt, Machine};
use super::own_formula::OwnFormula;
use super::tally::{Moments, Tally};
use crate::collections::SmallSort;

const MOST_RUNS: u64 = 1000;
const N_SHOWN: usize = 20;
const MOST_TIMES: u64 = 100;
const LONGEST_HORIZON: u64 = 20_000;
/// Runs stop being added past this many rules, where a frame of a potential counts as several.
const WORK: u64 = 8_000_000;
const WORK_OF_A_FRAME: u64 = 25;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Trajectories {
    /// The steps at which Y was read. A finished run keeps its final cost.
    pub times: Vec<f64>,
    /// The first few runs.
    pub shown: Vec<Trajectory>,
    /// At each time, the mean over all runs and half the width of its 95% confidence interval.
    pub mean: Vec<(f64, f64)>,
    /// Why the intervals may be too narrow, judged at the last time.
    pub caution: Option<Caution>,
    pub runs: u32,
    /// How many had finished by the last time, and the least, mean and greatest of their costs.
    pub finished: u32,
    pub finished_costs: Option<(f64, f64, f64)>,
    /// Runs left out for a run-time error, or for a Y that is unknown or not finite.
    pub left_out: u32,
    /// The first of those errors.
    pub error: Option<RunError>,
    pub play: Option<Play>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Trajectory {
    /// Pairs of a step and Y, up to the run's end.
    pub points: Vec<(f64, f64)>,
    pub finished: bool,
}

/// Y in a state, given whether the run has finished.
type Reading<'a> = &'a dyn Fn(&Machine, bool) -> Option<f64>;

impl Simulation<'_> {
    pub fn trajectories(&self, potential: Potential) -> Trajectories {
        self.readings(&|machine, has_finished| match has_finished {
            true => Some(machine.code.cost_of(machine.cost)),
            false => Some(machine.cost + machine.potential(potential)?).filter(|y| y.is_finite()),
        })
    }

    /// It is first read as the first round or call begins, once the variables have their values.
    pub fn trajectories_of(&self, formula: &OwnFormula) -> Trajectories {
        self.readings(&|machine, _| {
            if machine.steps > 0 {
                return formula.at(&machine.state);
            }
            let mut ahead = machine.clone();
            _ = advance(&mut ahead, 0, &mut 0);
            formula.at(&ahead.state)
        })
    }

    fn readings(&self, read: Reading) -> Trajectories {
        let horizon = self.horizon();
        let stride = horizon.div_ceil(MOST_TIMES);
        let times: Vec<u64> = (0..=horizon / stride).map(|index| index * stride).collect();

        let (mut all, mut left_out, mut error, mut work) = (Vec::new(), 0, None, 0);
        let mut n_tossed_runs = 0;
        for run in 0..self.settings.runs.min(MOST_RUNS) {
            let mut machine = self.machine(run);
            match follow(&mut machine, &times, read, &mut work) {
                Ok(trajectory) => {
                    all.push(trajectory);
                    n_tossed_runs += u64::from(machine.n_tossed > 0);
                }
                Err(fault) => {
                    left_out += 1;
                    error = error.or_else(|| Some(machine.run_error(self.program, run, fault?)));
                }
            }
            if work > WORK {
                break;
            }
        }

        let y_at = |run: &Trajectory, index: usize| run.points[index.min(run.points.len() - 1)].1;
        let mean = (0..times.len())
            .map(|index| Moments::of(&all.iter().map(|run| y_at(run, index)).collect::<Vec<_>>()))
            .map_while(|moments| Some((moments.mean()?, moments.margin().unwrap_or(0.0))))
            .collect();
        let costs = all.iter().filter(|run| run.finished).map(|run| y_at(run, usize::MAX));
        let costs = Moments::of(&costs.collect::<Vec<_>>());
        let mut at_the_end = Tally::default();
        at_the_end.add(&mut all.iter().map(|run| y_at(run, usize::MAX)).collect::<Vec<_>>());
        let runs = all.len() as u32;
        all.truncate(N_SHOWN);
        Trajectories {
            times: times.iter().map(|time| *time as f64).collect(),
            shown: all,
            mean,
            caution: Caution::all(&at_the_end).first().copied(),
            runs,
            finished: costs.count as u32,
            finished_costs: costs.mean().map(|mean| (costs.min, mean, costs.max)),
            left_out,
            error,
            play: self.play(n_tossed_runs),
        }
    }

    /// Enough steps for most runs to end, unless a heavy tail would squeeze the typical ones.
    fn horizon(&self) -> u64 {
        const N_PILOTS: usize = 21;
        const IF_NONE_ENDS: u64 = 200;
        let longest = LONGEST_HORIZON.min(self.settings.step_limit);
        let mut lengths: Vec<u64> = (0..N_PILOTS as u64)
            .filter_map(|run| {
                let mut machine = self.machine(run);
                advance(&mut machine, longest, &mut 0).err().map(|_| machine.steps + 1)
            })
            .collect();
        lengths.small_sort();
        let Some(last) = lengths.last() else { return IF_NONE_ENDS.min(longest) };
        let most = if lengths.len() < N_PILOTS { longest } else { last + last / 8 };
        most.min((4 * lengths[lengths.len() / 2]).max(60)).min(longest)
    }
}

/// Fails at a run-time error, or without one where Y has no value.
fn follow(
    machine: &mut Machine,
    times: &[u64],
    read: Reading,
    work: &mut u64,
) -> Result<Trajectory, Option<Fault>> {
    let mut points = Vec::new();
    for &time in times {
        // Y at time 0 is the bound itself, before any statement has run.
        match if time == 0 { Ok(()) } else { advance(machine, time, work) } {
            Ok(()) => {}
            Err(Halt::Failed(fault)) => return Err(Some(fault)),
            Err(Halt::OutOfSteps | Halt::TooDeep) => break,
            Err(Halt::Finished) => {
                points.push((machine.steps.max(1) as f64, read(machine, true).ok_or(None)?));
                return Ok(Trajectory { points, finished: true });
            }
        }
        *work += WORK_OF_A_FRAME * (1 + machine.continuation.len() as u64 / 2);
        points.push((time as f64, read(machine, false).ok_or(None)?));
    }
    Ok(Trajectory { points, finished: false })
}

/// Runs until `time` steps are over: to the loop head or call at which the next one would begin.
fn advance(machine: &mut Machine, time: u64, work: &mut u64) -> Result<(), Halt> {
    while machine.steps < time || !begins_step(machine) {
        *work += 1;
        machine.step(None)?;
    }
    Ok(())
}

fn begins_step(machine: &mut Machine) -> bool {
    match (machine.statement, machine.continuation.last()) {
        ([Statement { action: Action::Call(_), .. }], _) => true,
        ([] | [Statement { action: Action::Skip, .. }], Some(Continuation::Loop(repeat))) => {
            machine.would_pass(&repeat.guard)
        }
        _ => false,
    }
}
