//! `tickbound solve`.

use std::path::PathBuf;

use super::certificate::{check_destination, write_certificate};
use super::input::{self, display_name, input_values, read_program};
use super::output::{Failure, print, print_json};
use super::report::table;
use crate::analysis::{ChainState, MOST_STATES, ReachableError, Solved, USUAL_STATES, solve};
use crate::program::Program;
use crate::program::exact::Exact;
use crate::render::subject::Subject;
use crate::simulate::number::count;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// An input's initial value; every input needs one
    #[arg(long, value_name = "NAME=VALUE", value_parser = input::setting)]
    set: Vec<(String, Exact)>,
    /// Explore at most this many states for each question
    #[arg(long, value_name = "N", value_parser = states, default_value_t = USUAL_STATES)]
    #[arg(allow_negative_numbers = true)]
    states: usize,
    /// Write the certificate of all that is proved, for `tickbound verify`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
}

fn states(text: &str) -> Result<usize, String> {
    let whole = text.parse::<Exact>().ok().and_then(|value| usize::try_from(value.to_i32()?).ok());
    whole.filter(|states| (1..=MOST_STATES).contains(states)).ok_or_else(|| {
        format!("it must be a whole number from 1 to {}, such as 2e6", count(MOST_STATES as u64))
    })
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<(), Failure> {
    let Arguments { file, set, states, certificate: out } = arguments;
    let program = read_program(file)?;
    let inputs = input_values(&program, set)?;
    out.iter().try_for_each(|out| check_destination(out, file))?;
    let (solved, certificate) =
        solve(&program, &inputs, *states, out.is_some()).map_err(Failure::Other)?;
    if let Some(out) = out {
        write_certificate(certificate, out)?;
    }
    match as_json {
        true => print_json(&solved),
        false => print(&describe(&program, &solved, &display_name(file))),
    }
}

pub fn describe(program: &Program, solved: &Solved, file: &str) -> String {
    let section = |subject: Subject| {
        let own = subject.query.map_or(solved, |query| &solved.queries[query]);
        describe_one(&subject.mean, own, file)
    };
    Vec::from_iter(Subject::all(program).into_iter().map(section)).join("\n")
}

fn describe_one(mean: &str, solved: &Solved, file: &str) -> String {
    let mut value = vec![match &solved.in_words {
        Some(words) if words.starts_with('≈') => format!("{mean} {words}"),
        Some(words) => format!("{mean} is {words}"),
        None => format!("nothing is proved of {mean}"),
    }];
    value.extend(solved.note.iter().map(|note| format!("note: {note}")));
    value.extend(solved.can_go_further.then(|| "hint: a greater --states goes further".into()));
    let is_left_out =
        |exact: &&String| solved.exact && !value[0].contains(*exact) && !exact.ends_with("inf");
    let in_full = solved.upper.iter().filter(is_left_out).cloned().collect();
    let unexplored = match solved.unexplored {
        0 => String::new(),
        unexplored => format!(", of which {} unexplored", count(unexplored as u64)),
    };
    let states = format!("{}{unexplored}", count(solved.states as u64));
    let states = Vec::from_iter((solved.states > 0).then_some(states));
    let error = solved.error.iter().flat_map(|error| describe_error(error, file)).collect();
    let rows = [("Value", value), ("Exactly", in_full), ("States", states), ("Error", error)];
    table(rows.map(|(label, lines)| (label.to_owned(), lines)))
}

fn describe_error(error: &ReachableError, file: &str) -> Vec<String> {
    let ReachableError { message, line, column, path, left_out } = error;
    let step = |ChainState { line, values, .. }: &ChainState| match values.is_empty() {
        true => format!("  line {line}"),
        false => format!("  line {line}: {}", values.join(", ")),
    };
    let mut steps: Vec<String> = path.iter().map(step).collect();
    if *left_out > 0 {
        steps.insert(path.len() / 2, format!("  … {} more states", count(*left_out as u64)));
    }
    [vec![message.clone(), format!("at {file}:{line}:{column}, which a run reaches by")], steps]
        .concat()
}
