//! `tickbound simulate`.

use std::io::{IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::json;

use super::input::{self, display_name, input_values, read_program};
use super::output::{Failure, note, print, print_json};
use crate::analysis::Player;
use crate::program::Program;
use crate::program::exact::Exact;
use crate::render::subject::Subject;
use crate::simulate::adversary::Adversary;
use crate::simulate::batch::Simulation;
use crate::simulate::code::Code;
use crate::simulate::number::{count, counted, marked, rounded, within};
use crate::simulate::{LARGEST_COUNT, RunError, Settings, SimulationResults, Summary};

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// An input's initial value; every input needs one
    #[arg(long, value_name = "NAME=VALUE", value_parser = input::setting)]
    set: Vec<(String, Exact)>,
    /// How many runs to make
    #[arg(long, value_name = "N", value_parser = positive_count, allow_negative_numbers = true)]
    #[arg(default_value_t = Settings::default().runs)]
    runs: u64,
    /// One seed gives the same runs everywhere, also in the playground
    #[arg(long, value_name = "N", value_parser = seed, allow_negative_numbers = true)]
    #[arg(default_value_t = Settings::default().seed)]
    seed: u64,
    /// Count a run as unfinished after this many loop rounds and calls
    #[arg(long, value_name = "N", value_parser = positive_count, allow_negative_numbers = true)]
    #[arg(default_value_t = Settings::default().step_limit)]
    step_limit: u64,
    /// Who makes the choices *: fair (a coin), dearest or cheapest
    #[arg(long, value_name = "WHO", value_parser = adversary, default_value = "fair")]
    adversary: Adversary,
    /// How many cores to use, which changes no result [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn positive_count(text: &str) -> Result<u64, String> {
    match text.parse::<Exact>().ok().filter(|value| value.is_integer()).map(|n| n.to_f64() as u64) {
        Some(count @ 1..=LARGEST_COUNT) => Ok(count),
        _ => Err("it must be a whole number from 1 to 10^15, such as 1000 or 1e6".into()),
    }
}

fn seed(text: &str) -> Result<u64, &'static str> {
    text.parse().map_err(|_| "it must be a whole number from 0 to 2^64 - 1")
}

fn adversary(text: &str) -> Result<Adversary, &'static str> {
    serde_json::from_value(text.into()).map_err(|_| "it must be fair, dearest or cheapest")
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<(), Failure> {
    let program = read_program(&arguments.file)?;
    let inputs = input_values(&program, &arguments.set)?;
    let Arguments { runs, seed, step_limit, .. } = *arguments;
    let settings = Settings { inputs, seed, runs, step_limit };

    let all_cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let n_threads = arguments.threads.map_or_else(all_cores, usize::from);
    let results = SimulationResults::gather(&program, &mut |asking| {
        let code = Code::new(&asking, &settings.inputs);
        let simulation = Simulation::new(&asking, &code, &settings).map_err(Failure::Usage)?;
        let strategy = Player::new(&asking).strategy(&settings.inputs, arguments.adversary);
        let simulation = simulation.playing(strategy.as_deref());
        let mut progress = Progress::new(runs, asking.asked);
        let batch = simulation.run_on_threads(n_threads, &mut |done| progress.show(done));
        progress.clear();
        Ok(batch.summary())
    })?;

    match (results.summaries().find_map(|summary| summary.error.as_ref()), as_json) {
        (None, true) => print_json(&results),
        (None, false) => print(&describe_all(&program, &results)),
        (Some(error), true) => {
            print_json(&json!({ "errors": [error] })).and(Err(Failure::Reported))
        }
        (Some(error), false) => {
            note(&describe_error(&display_name(&arguments.file), error));
            Err(Failure::Reported)
        }
    }
}

fn describe_all(program: &Program, results: &SimulationResults) -> String {
    let queries = results.queries.as_deref().unwrap_or_default();
    let section = |subject: Subject| match subject.query {
        Some(position) => describe(&queries[position].summary, Some(&subject.mean)),
        None => describe(&results.cost, None),
    };
    Vec::from_iter(Subject::all(program).into_iter().map(section)).join("\n")
}

fn describe(summary: &Summary, query: Option<&str>) -> String {
    let finished = match summary.unfinished {
        0 => "all finished".into(),
        unfinished => format!("{} unfinished", count(unfinished)),
    };
    let mut rows = Vec::from_iter(query.map(|query| ("Query", query.to_owned())));
    rows.push(("Runs", format!("{} ({finished})", count(summary.runs))));
    if let Some(mean) = summary.mean {
        let label = match (query, summary.unfinished) {
            (Some(_), _) => "Mean",
            (None, 0) => "Mean cost",
            (None, _) => "Mean of finished runs",
        };
        let margin = summary.interval.map_or(0.0, |(_, high)| high - mean);
        let doubt = if summary.cautions.is_empty() { "" } else { ", but see below" };
        let estimate = match margin > 0.0 {
            true => {
                format!("{} ± {} (95% confidence{doubt})", within(mean, margin), rounded(margin, 2))
            }
            false => marked(mean, 10),
        };
        rows.push((label, estimate));
    }
    rows.extend(summary.variance.map(|variance| ("Variance", rounded(variance, 4))));
    if let (Some(min), Some(max)) = (summary.min, summary.max) {
        rows.push(("Range", format!("{} to {}", marked(min, 6), marked(max, 6))));
    }
    let width = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    let table = rows.iter().map(|(label, value)| format!("{label:width$}  {value}\n"));
    table.chain(summary.notes.iter().map(|note| format!("\n{note}\n"))).collect()
}

fn describe_error(file: &str, error: &RunError) -> String {
    let RunError { message, line, column, run, state } = error;
    let state: Vec<String> =
        state.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let state =
        if state.is_empty() { String::new() } else { format!(", where {}", state.join(", ")) };
    format!("error: {message}\n  at {file}:{line}:{column} in run {}{state}", run + 1)
}

/// A line on a terminal, once the work has lasted long enough to need one.
struct Progress {
    runs: u64,
    /// Names the query, if these runs are for one.
    prefix: String,
    started: Instant,
    next_update: Option<Duration>,
    is_shown: bool,
}

impl Progress {
    fn new(runs: u64, query: Option<usize>) -> Progress {
        let next_update = std::io::stderr().is_terminal().then_some(Duration::from_millis(500));
        let prefix = query.map_or(String::new(), |at| format!("Query {}: ", at + 1));
        Progress { runs, prefix, started: Instant::now(), next_update, is_shown: false }
    }

    fn show(&mut self, done: u64) {
        let elapsed = self.started.elapsed();
        if self.next_update.is_some_and(|due| elapsed >= due) {
            let share = done as f64 / self.runs as f64;
            let seconds_left = (elapsed.as_secs_f64() * (1.0 / share - 1.0)).ceil();
            let (done, runs) = (count(done), counted(self.runs, "run"));
            let line =
                format!("{done} of {runs} ({:.0}%), about {seconds_left} s left", 100.0 * share);
            _ = write!(std::io::stderr(), "\r{}{line}\x1b[K", self.prefix);
            (self.next_update, self.is_shown) = (Some(elapsed + Duration::from_millis(100)), true);
        }
    }

    fn clear(&self) {
        if self.is_shown {
            _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}
