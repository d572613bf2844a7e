//! `tickbound verify`.

use std::path::PathBuf;

use super::input::{display_name, is_standard_input, read_program, read_within};
use super::output::{Failure, print, print_json};
use super::report::{describe, table};
use crate::analysis::{Report, SolvedAt, verify};
use crate::certificate::json::MOST_BYTES;
use crate::render::subject::Subject;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// What `analyze` or `solve` wrote with --certificate, or the playground exported, or -
    certificate: PathBuf,
}

pub fn run(Arguments { file, certificate }: &Arguments, as_json: bool) -> Result<(), Failure> {
    if is_standard_input(file) && is_standard_input(certificate) {
        return Err(Failure::Usage("only one of the two files can be standard input".into()));
    }
    let program = read_program(file)?;
    let text = read_within(certificate, MOST_BYTES).map_err(Failure::Other)?;
    let report = verify(&program, &text).map_err(|reason| {
        Failure::Other(format!("{} is refused: {reason}", display_name(certificate)))
    })?;
    if as_json {
        return print_json(&report);
    }
    let mut parts = vec!["The checker accepts the certificate.\n".to_owned()];
    let has_bounds = std::iter::once(&report).chain(&report.queries).any(Report::proves_a_bound);
    let subjects =
        Subject::all(&program).into_iter().filter(|_| has_bounds || report.solved.is_none());
    for (position, subject) in subjects.enumerate() {
        let own = subject.query.map_or(&report, |query| &report.queries[query]);
        parts.push(describe(&subject, own, position == 0));
    }
    if let Some(SolvedAt { inputs, values }) = &report.solved {
        let inputs = Vec::from_iter(inputs.iter().map(|(name, value)| format!("{name} = {value}")));
        let at =
            table([("At".into(), Vec::from_iter((!inputs.is_empty()).then(|| inputs.join(", "))))]);
        parts.push(at + &super::solve::describe(&program, values, &display_name(file)));
    }
    print(&parts.join("\n"))
}
