//! Cuts a simulation into batches of runs, and runs one.

use std::ops::Range;

use super::adversary::Play;
use super::code::Code;
use super::fault::RunError;
use super::machine::{Halt, Machine};
use super::settings::Settings;
use super::strategy::Strategy;
use super::summary::Summary;
use super::tally::Tally;
use crate::program::Program;

/// The most costs that are held at a time.
pub const BLOCK: usize = 1024;

/// What an engine writes for the cost of an unfinished run. A true cost is finite.
pub const OUT_OF_STEPS: f64 = f64::NAN;
pub const TOO_DEEP: f64 = f64::INFINITY;

/// The end of the batch that starts at run `first`.
///
/// The cuts depend on nothing else, so neither the number of workers nor their speed can change
/// a result. Batches start small, so that slow programs show progress; grow, so that quick ones
/// are not held up by messages; and end small, so that workers finish together.
pub fn batch_end(first: u64, runs: u64) -> u64 {
    let to_nearer_end = first.min(runs.saturating_sub(first));
    runs.min(first + (to_nearer_end / 8).clamp(16, 1 << 20))
}

pub fn batches(runs: u64) -> impl Iterator<Item = Range<u64>> {
    let from = move |first| (first < runs).then(|| first..batch_end(first, runs));
    std::iter::successors(from(0), move |batch| from(batch.end))
}

/// Executes runs: the machine, or compiled code.
pub trait Engine {
    /// Writes the costs of the runs from `first` on, at most [`BLOCK`] of them. Stops at a run
    /// that fails, and says how many it wrote.
    fn run(&mut self, first: u64, costs: &mut [f64]) -> Written;
}

pub struct Written {
    pub n_runs: usize,
    /// Those of them in which a strategy left some choice to a fair coin.
    pub n_tossed: u64,
}

impl Engine for Machine<'_> {
    fn run(&mut self, first: u64, costs: &mut [f64]) -> Written {
        let mut written = Written { n_runs: 0, n_tossed: 0 };
        for cost in costs {
            self.restart(first + written.n_runs as u64);
            *cost = match self.finish() {
                Halt::Finished => self.cost,
                Halt::OutOfSteps => OUT_OF_STEPS,
                Halt::TooDeep => TOO_DEEP,
                Halt::Failed(_) => break,
            };
            written.n_runs += 1;
            written.n_tossed += u64::from(self.n_tossed > 0);
        }
        written
    }
}

#[derive(Debug, Default)]
pub struct Batch {
    pub tally: Tally,
    /// The runs after this one were not made.
    pub error: Option<RunError>,
}

impl Batch {
    pub fn summary(&self) -> Summary {
        Summary::new(&self.tally, self.error.clone())
    }
}

/// A program with settings that suit it.
#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    pub program: &'a Program,
    pub code: &'a Code,
    pub settings: &'a Settings,
    strategy: Option<&'a Strategy>,
}

impl<'a> Simulation<'a> {
    pub fn new(
        program: &'a Program,
        code: &'a Code,
        settings: &'a Settings,
    ) -> Result<Self, String> {
        settings.validate(program)?;
        Ok(Simulation { program, code, settings, strategy: None })
    }

    /// The strategy makes the choices `*`. Only the machine can follow one.
    pub fn playing(self, strategy: Option<&'a Strategy>) -> Self {
        Simulation { strategy, ..self }
    }

    /// None if a fair coin makes every choice.
    pub fn play(&self, n_tossed_runs: u64) -> Option<Play> {
        self.strategy.map(|strategy| strategy.play(n_tossed_runs))
    }

    pub fn machine(&self, run: u64) -> Machine<'a> {
        let mut machine = Machine::new(self.code, self.settings, run);
        machine.strategy = self.strategy;
        machine
    }

    pub fn batch(&self, engine: &mut dyn Engine, runs: Range<u64>) -> Batch {
        let mut tally = Tally {
            step_limit: self.settings.step_limit,
            depth_limit: self.code.depth_limit as u64,
            has_adversary: self.code.has_adversary,
            is_query: self.code.query.is_some(),
            ..Tally::default()
        };
        let mut n_tossed_runs = 0;
        let error = self.for_each_block(engine, runs, &mut |costs, n_tossed| {
            n_tossed_runs += n_tossed;
            if self.code.has_call {
                for cost in costs.iter_mut().filter(|cost| **cost == TOO_DEEP) {
                    tally.too_deep += 1;
                    *cost = f64::NAN;
                }
            }
            tally.add(costs);
        });
        Batch { tally: Tally { play: self.play(n_tossed_runs), ..tally }, error }
    }

    /// All batches, on this thread.
    pub fn run(&self, engine: &mut dyn Engine) -> Batch {
        let mut total = Batch::default();
        for runs in batches(self.settings.runs) {
            let batch = self.batch(engine, runs);
            total.tally.merge(&batch.tally);
            if batch.error.is_some() {
                return Batch { error: batch.error, ..total };
            }
        }
        total
    }

    /// The rows of a CSV file of samples, with its heading if they start at the first run.
    pub fn csv(&self, engine: &mut dyn Engine, runs: Range<u64>) -> (String, Option<RunError>) {
        let (heading, if_unfinished) = match self.code.query {
            Some(_) => ("run,status,value\n", "0"),
            None => ("run,status,cost\n", ""),
        };
        let mut text = String::from(if runs.start == 0 { heading } else { "" });
        let mut run = runs.start;
        let error = self.for_each_block(engine, runs, &mut |costs, _| {
            for cost in costs {
                run += 1;
                text += &match !cost.is_finite() {
                    true => format!("{run},unfinished,{if_unfinished}\n"),
                    false => format!("{run},finished,{}\n", super::number::exact(*cost)),
                };
            }
        });
        if error.is_some() {
            text += &format!("{},failed,\n", run + 1);
        }
        (text, error)
    }

    fn for_each_block(
        &self,
        engine: &mut dyn Engine,
        runs: Range<u64>,
        consume: &mut dyn FnMut(&mut [f64], u64),
    ) -> Option<RunError> {
        let mut block = [0.0; BLOCK];
        for first in runs.clone().step_by(BLOCK) {
            let costs = &mut block[..(runs.end - first).min(BLOCK as u64) as usize];
            let Written { n_runs: n_written, n_tossed } = if self.code.is_random {
                engine.run(first, costs)
            } else if engine.run(first, &mut costs[..1]).n_runs == 1 {
                // All runs are the same, which spares `while tt do skip od` a long wait.
                costs.fill(costs[0]);
                Written { n_runs: costs.len(), n_tossed: 0 }
            } else {
                Written { n_runs: 0, n_tossed: 0 }
            };
            if self.code.cost_denominator.is_some() {
                costs.iter_mut().for_each(|cost| *cost = self.code.cost_of(*cost));
            }
            consume(&mut costs[..n_written], n_tossed);
            if n_written < costs.len() {
                return Some(self.explain_failure(first + n_written as u64));
            }
        }
        None
    }

    /// Compiled code knows only that a run failed; the machine repeats it to see where and why.
    fn explain_failure(&self, run: u64) -> RunError {
        let mut machine = self.machine(run);
        let Halt::Failed(fault) = machine.finish() else {
            unreachable!("run {run} failed in compiled code, but not in the machine")
        };
        machine.run_error(self.program, run, fault)
    }
}
