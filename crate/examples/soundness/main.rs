//! The soundness campaign. `docs/soundness.md` describes it.

mod campaign;

use std::process::ExitCode;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use campaign::generate::Family;
use campaign::tally::Tally;
use clap::Parser;

/// Analyses random programs whose true costs are known, and reports every false bound.
#[derive(Parser)]
struct Options {
    /// How many programs to try.
    #[arg(long, default_value_t = 20_000)]
    programs: u64,
    /// The number of the first one. A fault's number with `--programs 1` repeats that fault.
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Try only the programs of this family, as the table names it.
    #[arg(long, value_parser = Family::ALL.map(|(_, name, _)| name))]
    family: Option<String>,
    /// Name the programs that take longer than this many seconds.
    #[arg(long, default_value_t = 2.0)]
    slow: f64,
    /// Show the programs that lack a bound on a finite mean, or whose printed proof is not valid.
    #[arg(long)]
    misses: bool,
}

/// Ends the process, naming the program last sent, if the next is too long in coming.
fn watch_for_hangs() -> Sender<u64> {
    const PATIENCE: Duration = Duration::from_secs(300);
    let (sender, numbers) = channel();
    std::thread::spawn(move || {
        let mut current = 0;
        loop {
            match numbers.recv_timeout(PATIENCE) {
                Ok(number) => current = number,
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    println!("program {current} hangs");
                    std::process::exit(1);
                }
            }
        }
    });
    sender
}

fn main() -> ExitCode {
    let options = Options::parse();
    let (mut tally, watchdog) = (Tally::default(), watch_for_hangs());
    let chosen = Family::ALL.iter().find(|(_, name, _)| options.family.as_deref() == Some(name));
    let is_chosen = |number: &u64| chosen.is_none_or(|it| it.0 == Family::of_program(*number));
    for (done, number) in (1..=options.programs).zip((options.first..).filter(is_chosen)) {
        let (start, known_faults) = (Instant::now(), tally.faults.len());
        watchdog.send(number).expect("the watchdog outlives its sender");
        let source = campaign::run(number, &mut tally);
        for fault in &tally.faults[known_faults..] {
            println!("{fault}");
        }
        for miss in tally.misses.drain(..).filter(|_| options.misses) {
            println!("missed in {miss}");
        }
        let seconds = start.elapsed().as_secs_f64();
        if seconds > options.slow {
            eprintln!("program {number} took {seconds:.1} s\n{source}");
        }
        if done.is_multiple_of(1000) {
            eprintln!("{done} programs, {} faults", tally.faults.len());
        }
    }
    println!("{tally}");
    if tally.faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
