//! The command line: a thin edge that reads files and prints results.

mod analyze;
mod at_inputs;
mod certificate;
mod format;
mod grade;
mod grade_sheet;
mod gradebook;
mod input;
mod listing;
mod output;
mod replace;
mod report;
mod simulate;
mod solve;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use output::Failure;

/// Proves bounds on the expected cost of probabilistic programs.
#[derive(Parser)]
#[command(name = "tickbound", version, after_help = EXIT_CODES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object, also for errors
    #[arg(long, global = true)]
    json: bool,
}

const EXIT_CODES: &str = "Exit codes: 0 done, with or without a bound; \
1 a file cannot be read or is refused; 2 the command line is wrong.";

#[derive(Subcommand)]
enum Command {
    /// Prove bounds on a program's expected cost and queries, and check its claims
    #[command(alias = "analyse")]
    Analyze(analyze::Arguments),
    /// Prove the value of the expected cost and of each query at given inputs
    Solve(solve::Arguments),
    /// Run a program many times, and report the mean and variance of its cost
    Simulate(simulate::Arguments),
    /// Check a certificate with the exact checker alone
    Verify(verify::Arguments),
    /// Mark students' answers to an exercise
    Grade(grade::Arguments),
    /// Indent and space programs
    #[command(alias = "fmt")]
    Format(format::Arguments),
}

impl Command {
    fn run(self, json: bool) -> Result<(), Failure> {
        match self {
            Command::Analyze(arguments) => analyze::run(&arguments, json),
            Command::Solve(arguments) => solve::run(&arguments, json),
            Command::Simulate(arguments) => simulate::run(&arguments, json),
            Command::Verify(arguments) => verify::run(&arguments, json),
            Command::Grade(arguments) => grade::run(&arguments, json),
            Command::Format(arguments) => format::run(&arguments, json),
        }
    }
}

pub fn main() -> ExitCode {
    // The main thread's stack is as small as 1 MB on some systems.
    const STACK_BYTES: usize = 64 << 20;
    let CommandLine { command, json } = match CommandLine::try_parse() {
        Ok(command_line) => command_line,
        Err(error) if error.use_stderr() && std::env::args_os().any(|word| word == "--json") => {
            let text = error.to_string();
            let reason = text.trim_start_matches("error: ").split("\n\n").next();
            return Failure::Usage(reason.unwrap_or_default().into()).report(true);
        }
        Err(error) => error.exit(),
    };
    let worker =
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || command.run(json));
    let outcome = match worker {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Failure::Other(format!("cannot start a thread: {error}"))),
    };
    outcome.map_or_else(|failure| failure.report(json), |()| ExitCode::SUCCESS)
}
