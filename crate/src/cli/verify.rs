//! `tickbound verify`.

use std::path::PathBuf;

use super::input::{display_name, is_standard_input, read_program, read_within};
use super::output::{Failure, print, print_json};
use super::report::describe;
use crate::analysis::verify;
use crate::certificate::json::MOST_BYTES;
use crate::render::subject::Subject;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// What `tickbound analyze --certificate` wrote or the playground exported, or -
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
    for (position, subject) in Subject::all(&program).iter().enumerate() {
        let own = subject.query.map_or(&report, |query| &report.queries[query]);
        parts.push(describe(subject, own, position == 0));
    }
    print(&parts.join("\n"))
}
