//! `tickbound grade`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::gradebook::{Entry, as_csv, as_table};
use super::input::{display_name, read_within};
use super::output::{Failure, print, print_json};
use crate::classroom::{Exercise, Grade, Link, UNPACKED_BYTES, Verdict};

/// Enough for the longest link, or for the links of a large class.
const FILE_BYTES: usize = 4 * UNPACKED_BYTES;

#[derive(clap::Args)]
pub struct Arguments {
    /// The exercise's link, or a file that holds the link or the exercise's JSON
    exercise: PathBuf,
    /// A student's link, a program, or a file of links that each start a line
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// Print CSV instead of a table
    #[arg(long)]
    csv: bool,
}

struct Submission {
    name: String,
    /// The student's work, or why there is none.
    content: Result<Link, String>,
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<(), Failure> {
    if arguments.csv && as_json {
        return Err(Failure::Usage("choose one of --csv and --json".into()));
    }
    let text = link_in(&arguments.exercise)
        .map_or_else(|| read_within(&arguments.exercise, FILE_BYTES), |link| Ok(link.into()));
    let exercise = text.and_then(|text| Exercise::read(&text)).map_err(Failure::Other)?;
    exercise.check().map_err(Failure::Other)?;

    let (mut entries, mut all_opened) = (Vec::new(), true);
    for (argument, position) in arguments.submissions.iter().zip(1..) {
        let text = match link_in(argument) {
            Some(link) => Ok((format!("link {position}"), link.into())),
            None => read_within(argument, FILE_BYTES).map(|text| (display_name(argument), text)),
        };
        match text {
            Ok((name, text)) => {
                for submission in submissions(&name, &text) {
                    entries.push(mark(&exercise, submission)?);
                }
            }
            Err(reason) => {
                all_opened = false;
                let missing = Submission { name: display_name(argument), content: Err(reason) };
                entries.push(mark(&exercise, missing)?);
            }
        }
    }
    match (as_json, arguments.csv) {
        (true, _) => print_json(&json!({ "grades": entries }))?,
        (_, true) => print(&as_csv(&entries).map_err(|error| Failure::Other(error.to_string()))?)?,
        _ => print(&as_table(&entries))?,
    }
    if all_opened { Ok(()) } else { Err(Failure::Reported) }
}

fn link_in(argument: &Path) -> Option<&str> {
    argument.to_str().filter(|text| Link::starts(text) && !argument.exists())
}

/// Links are unpacked one at a time, since each may be far larger than its text.
fn submissions(name: &str, text: &str) -> impl Iterator<Item = Submission> {
    let links = Link::all_in(text);
    let program = links.is_empty().then(|| Submission {
        name: name.into(),
        content: Ok(Link { source: text.into(), ..Link::default() }),
    });
    let is_list = links.len() > 1;
    let linked = links.into_iter().map(move |(line, address)| Submission {
        name: if is_list { format!("{name}:{line}") } else { name.into() },
        content: match Link::decode(address) {
            Ok(link) => link.ok_or("This link holds no program.".into()),
            Err(error) => Err(error.to_string()),
        },
    });
    program.into_iter().chain(linked)
}

fn mark(exercise: &Exercise, Submission { name, content }: Submission) -> Result<Entry, Failure> {
    let (student, grade) = match content {
        Ok(link) => (link.student, exercise.grade(&link.source).map_err(Failure::Other)?),
        Err(reason) => (None, Grade::new(Verdict::Unreadable, reason, None)),
    };
    Ok(Entry { submission: name, student, grade })
}
