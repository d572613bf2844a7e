//! The native half of `npm run bench`. It does the one task on standard input, and prints JSON.

mod by_hand;

use std::time::{Duration, Instant};

use dashu_ratio::RBig;
use serde::Deserialize;
use serde_json::{Value, json};
use tickbound::analysis::{Analysis, Bound, solve};
use tickbound::program::Program;
use tickbound::simulate::Settings;

/// What takes longer than this is timed once.
const SLOW: Duration = Duration::from_secs(2);
/// As on the command line.
const STACK_BYTES: usize = 64 << 20;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Task {
    ByHand { name: String, settings: Settings },
    Analyse { source: String, rounds: usize },
    Solve { source: String, n: i64, states: usize },
}

fn main() {
    if !std::env::args().any(|argument| argument == "--task") {
        return eprintln!("This is one half of the benchmark. Run `npm run bench`.");
    }
    let task = serde_json::from_reader(std::io::stdin().lock()).expect("a task");
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| match task {
        Task::ByHand { name, settings } => {
            let started = Instant::now();
            let mean = by_hand::mean(&name, &settings);
            json!({ "mean": mean, "milliseconds": milliseconds(started.elapsed()) })
        }
        Task::Analyse { source, rounds } => analyse(&source, rounds).into(),
        Task::Solve { source, n, states } => solve_at(&source, n, states),
    });
    println!("{}", worker.expect("a thread").join().expect("no panic"));
}

/// Nothing, if the text is not a program.
fn analyse(source: &str, rounds: usize) -> Option<Value> {
    let (mut times, mut proved) = (Vec::new(), false);
    while times.len() < rounds && times.first().is_none_or(|first| *first < SLOW) {
        let started = Instant::now();
        let program = Program::parse(source).ok()?;
        proved = matches!(Analysis::run(&program, 1, &mut |_| {}).report().upper, Bound::Proved(_));
        times.push(started.elapsed());
    }
    times.sort();
    let median = milliseconds(times[times.len() / 2]);
    Some(json!({ "proved": proved, "milliseconds": median, "peakBytes": peak_bytes() }))
}

fn solve_at(source: &str, n: i64, most_states: usize) -> Value {
    let started = Instant::now();
    let program = Program::parse(source).expect("a program");
    let (solved, _) = solve(&program, &[n.into()], most_states, false).expect("a chain");
    let time = milliseconds(started.elapsed());
    // An end is a decimal, or a fraction of any length.
    let read =
        |end: String| end.parse().ok().or_else(|| Some(end.parse::<RBig>().ok()?.to_f64().value()));
    let ends = [solved.lower, solved.upper].map(|end| end.and_then(read));
    json!({ "ends": ends, "states": solved.states, "milliseconds": time, "peakBytes": peak_bytes() })
}

fn milliseconds(time: Duration) -> f64 {
    1000.0 * time.as_secs_f64()
}

/// The most resident memory so far. Only Linux tells it.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(1024 * kibibytes.parse::<u64>().ok()?)
}
