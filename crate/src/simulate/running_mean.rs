//! The mean of the first n runs as n grows, in a few independent series.

use serde::{Deserialize, Serialize};

use super::batch::Simulation;
use super::machine::Halt;
use super::settings::Settings;

const N_SERIES: u64 = 3;
const MOST_RUNS: u64 = 100_000;
/// A series ends once its runs have taken this many steps.
const STEPS_PER_SERIES: u64 = 3_000_000;
/// Past the first runs, a point is kept where the count or the mean has changed by this factor.
const RESOLUTION: f64 = 1.02;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct RunningMeans {
    /// Pairs of a number of runs and their mean.
    pub series: Vec<Vec<(f64, f64)>>,
    /// These count with what they had paid when they were stopped.
    pub cut_short: u32,
}

impl Simulation<'_> {
    /// The first series has the runs that a simulation starts with. A run-time error ends a series.
    pub fn running_means(&self) -> RunningMeans {
        let Settings { runs, .. } = *self.settings;
        let (n_runs, mut cut_short) = (runs.min(MOST_RUNS), 0);
        let mut series = |first: u64| {
            let (mut machine, mut points) = (self.machine(first), Vec::<(f64, f64)>::new());
            let (mut total, mut steps, mut last) = (0.0, 0, (0.0, 0.0));
            for run in 0..n_runs {
                machine.restart(first + run);
                match machine.finish() {
                    Halt::Finished => total += self.code.cost_of(machine.cost),
                    Halt::OutOfSteps | Halt::TooDeep => {
                        cut_short += 1;
                        total += self.code.cost_of(machine.cost);
                    }
                    Halt::Failed(_) => break,
                }
                if !total.is_finite() {
                    break;
                }
                let (before, n) = (last, (run + 1) as f64);
                last = (n, total / n);
                let jumps = last.1 > RESOLUTION * before.1;
                if jumps && run > 0 && points.last() != Some(&before) {
                    points.push(before);
                }
                if jumps || points.last().is_none_or(|(kept, _)| n >= RESOLUTION * kept) {
                    points.push(last);
                }
                steps += machine.steps + 1;
                if steps > STEPS_PER_SERIES {
                    break;
                }
            }
            points.extend((last.0 > 0.0 && points.last() != Some(&last)).then_some(last));
            points
        };
        let series = (0..N_SERIES).map(|index| series(index * n_runs)).collect();
        RunningMeans { series, cut_short }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Program;
    use crate::simulate::code::Code;

    fn means(source: &str, step_limit: u64) -> RunningMeans {
        let program = Program::parse(source).unwrap();
        let settings = Settings { runs: 500, step_limit, ..Settings::default() };
        let code = Code::new(&program, &[]);
        Simulation::new(&program, &code, &settings).unwrap().running_means()
    }

    #[test]
    fn the_first_series_ends_at_the_mean_of_the_simulation() {
        let source = "x := 1; while prob(1/2) do x *= 2 od; tick(x/4)";
        let settings = Settings { runs: 500, ..Settings::default() };
        let summary =
            crate::simulate::simulate(&Program::parse(source).unwrap(), &settings).unwrap();
        let RunningMeans { series, cut_short } = means(source, settings.step_limit);
        let (n, mean) = *series[0].last().unwrap();
        assert_eq!((n, cut_short), (500.0, 0));
        assert!((mean - summary.mean.unwrap()).abs() < 1e-9);
        assert_ne!(series[0], series[1]);
    }

    #[test]
    fn a_run_that_is_stopped_counts_with_what_it_paid() {
        let RunningMeans { series, cut_short } = means("while true do tick(2) od", 10);
        assert_eq!((series[2].last(), cut_short), (Some(&(500.0, 20.0)), 1500));
    }
}
