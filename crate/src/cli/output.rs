//! Printing results and failures.

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use serde::Serialize;
use serde_json::json;

use super::replace::replace_file;
use crate::diagnostic::{Diagnostic, locate};
use crate::render::messages::{excerpt, printable};

pub enum Failure {
    /// The text named `name` is not a program.
    Unreadable {
        name: String,
        source: String,
        errors: Vec<Diagnostic>,
    },
    /// The command line is wrong.
    Usage(String),
    Other(String),
    /// The output already says what failed.
    Reported,
}

impl Failure {
    pub fn report(self, as_json: bool) -> ExitCode {
        let code = if matches!(self, Failure::Usage(_)) { 2 } else { 1 };
        match self {
            Failure::Reported => {}
            Failure::Unreadable { source, errors, .. } if as_json => {
                _ = print_json(&json!({ "errors": locate(&source, &errors) }));
            }
            Failure::Unreadable { name, source, errors } => {
                print_diagnostics(&name, &source, &errors)
            }
            Failure::Usage(message) | Failure::Other(message) => {
                if !as_json || print_json(&json!({ "errors": [{ "message": message }] })).is_err() {
                    note(&format!("error: {message}"));
                }
            }
        }
        ExitCode::from(code)
    }
}

/// Writes to standard output. A reader that has gone, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    let text =
        serde_json::to_string_pretty(value).map_err(|error| Failure::Other(error.to_string()))?;
    print(&(text + "\n"))
}

pub fn write_file(path: &Path, text: &str) -> Result<(), Failure> {
    replace_file(path, text.as_bytes())
        .map_err(|error| Failure::Other(format!("cannot write {}: {error}", path.display())))
}

/// Writes a line to standard error.
pub fn note(text: &str) {
    _ = writeln!(std::io::stderr(), "{}", printable(text));
}

pub fn print_diagnostics(name: &str, source: &str, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        note(&excerpt(name, source, diagnostic));
    }
}
