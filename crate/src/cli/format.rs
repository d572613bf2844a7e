//! `tickbound format`.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use super::input::{display_name, is_standard_input, read_source};
use super::output::{Failure, print, print_json, write_file};
use crate::syntax;

#[derive(clap::Args)]
pub struct Arguments {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Rewrite the files, and list those that changed
    #[arg(long)]
    write: bool,
    /// List the files that would change, and exit with 1 if there are any
    #[arg(long, conflicts_with = "write")]
    check: bool,
}

#[derive(Serialize)]
struct Formatted {
    name: String,
    changed: bool,
    text: String,
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<(), Failure> {
    let Arguments { files, write, check } = arguments;
    if *write && files.iter().any(|file| is_standard_input(file)) {
        return Err(Failure::Usage("--write cannot rewrite standard input".into()));
    }
    if files.len() > 1 && !(*write || *check || as_json) {
        return Err(Failure::Usage("for several files, add --write or --check".into()));
    }
    let results = files.iter().map(|file| format(file)).collect::<Result<Vec<_>, _>>()?;
    let changed = Vec::from_iter(files.iter().zip(&results).filter(|(_, result)| result.changed));
    if *write {
        changed.iter().try_for_each(|(file, _)| require_utf8(file))?;
        changed.iter().try_for_each(|(file, result)| write_file(file, &result.text))?;
    }
    if as_json {
        print_json(&json!({ "files": results }))?;
    } else if *write || *check {
        print(&changed.iter().map(|(_, result)| format!("{}\n", result.name)).collect::<String>())?;
    } else {
        print(&results[0].text)?;
    }
    if *check && !changed.is_empty() { Err(Failure::Reported) } else { Ok(()) }
}

fn format(file: &Path) -> Result<Formatted, Failure> {
    let (name, source) = (display_name(file), read_source(file)?);
    match syntax::format(&source) {
        Ok(text) => Ok(Formatted { name, changed: text != source, text }),
        Err(errors) => Err(Failure::Unreadable { name, source, errors }),
    }
}

/// Another encoding is only guessed, and a wrong guess would garble the comments for good.
fn require_utf8(file: &Path) -> Result<(), Failure> {
    std::fs::read_to_string(file).map(drop).map_err(|_| {
        Failure::Other(format!("{} is not rewritten, since it is not UTF-8", file.display()))
    })
}
