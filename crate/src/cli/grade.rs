//! `tickbound grade`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::gradebook::{as_csv, as_table, on_one_line};
use super::input::{display_name, read_bytes, read_within};
use super::listing::{Listed, list};
use super::output::{Failure, note, print, print_json, write_file};
use crate::classroom::submissions::{
    Content, FILE_BYTES, Finding, Submission, TEXT_BYTES, read_submissions,
};
use crate::classroom::{Exercise, Link, Mark};
use crate::render::subject::Subject;

#[derive(clap::Args)]
pub struct Arguments {
    /// The exercise's link, or a file that holds the link or the exercise's JSON
    exercise: PathBuf,
    /// A link, a program, any text or mail with links, a zip file, a folder or a pattern
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// Print CSV instead of a table, or write it to FILE
    #[arg(long, value_name = "FILE", require_equals = true)]
    csv: Option<Option<PathBuf>>,
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<(), Failure> {
    if arguments.csv.is_some() && as_json {
        return Err(Failure::Usage("choose one of --csv and --json".into()));
    }
    let text = link_in(&arguments.exercise)
        .map_or_else(|| read_within(&arguments.exercise, TEXT_BYTES), |link| Ok(link.into()));
    let exercise = text.and_then(|text| Exercise::read(&text)).map_err(Failure::Other)?;
    let mean = Subject::claimed(&exercise.check().map_err(Failure::Other)?).mean;

    let mut marking = Marking::new(&exercise);
    arguments.require_unread(&arguments.exercise)?;
    for (argument, position) in arguments.submissions.iter().zip(1..) {
        if let Some(link) = link_in(argument) {
            marking.read(&format!("link {position}"), link.as_bytes());
            continue;
        }
        for listed in list(argument) {
            match listed {
                Listed::File(path) if path != *argument && is_same(&path, &arguments.exercise) => {
                    marking.passed_over.push(format!("{}: this is the exercise", path.display()))
                }
                Listed::File(path) => {
                    arguments.require_unread(&path)?;
                    marking.read_file(&path);
                }
                Listed::EmptyFolder(path) => {
                    marking.passed_over.push(format!("{}: this folder is empty", path.display()))
                }
                Listed::SystemFile => marking.take(Finding::SystemFile),
                Listed::Unopened(path, reason) => marking.add_unopened(&path, reason),
            }
        }
    }
    let all_opened = marking.all_opened;
    let (marks, passed_over) = marking.finish().map_err(Failure::Other)?;

    let csv = || as_csv(&marks, &mean).map_err(|error| Failure::Other(error.to_string()));
    match &arguments.csv {
        _ if as_json => print_json(&json!({ "grades": marks, "passed_over": passed_over }))?,
        Some(Some(file)) => write_file(file, &csv()?)?,
        Some(None) => print(&csv()?)?,
        None => print(&as_table(&marks, &mean))?,
    }
    if !as_json {
        print_remarks(&marks, &passed_over);
    }
    if all_opened { Ok(()) } else { Err(Failure::Reported) }
}

impl Arguments {
    /// The marks must not replace what they are made from.
    fn require_unread(&self, input: &Path) -> Result<(), Failure> {
        match &self.csv {
            Some(Some(output)) if is_same(input, output) => Err(Failure::Usage(format!(
                "{} is among the files that are read, so write the CSV elsewhere",
                output.display()
            ))),
            _ => Ok(()),
        }
    }
}

fn is_same(first: &Path, second: &Path) -> bool {
    matches!((first.canonicalize(), second.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

fn link_in(argument: &Path) -> Option<&str> {
    let has_link = |text: &&str| Link::starts(text) || !Link::all_in(text).is_empty();
    argument.to_str().filter(has_link).filter(|_| !argument.exists())
}

fn print_remarks(marks: &[Mark], passed_over: &[String]) {
    for Mark { submission, warning, .. } in marks {
        if let Some(warning) = warning {
            note(&on_one_line(&format!("warning: {submission}: {warning}")));
        }
    }
    passed_over.iter().for_each(|remark| note(&on_one_line(&format!("not marked: {remark}"))));
}

struct Marking<'a> {
    exercise: &'a Exercise,
    marks: Vec<Result<Mark, String>>,
    passed_over: Vec<String>,
    n_system_files: usize,
    all_opened: bool,
}

impl<'a> Marking<'a> {
    fn new(exercise: &'a Exercise) -> Self {
        let (marks, passed_over) = (Vec::new(), Vec::new());
        Marking { exercise, marks, passed_over, n_system_files: 0, all_opened: true }
    }

    fn read_file(&mut self, path: &Path) {
        match read_bytes(path, FILE_BYTES) {
            Ok(bytes) => self.read(&display_name(path), &bytes),
            Err(reason) => self.add_unopened(path, reason),
        }
    }

    fn read(&mut self, name: &str, bytes: &[u8]) {
        read_submissions(name, bytes, &mut |finding| self.take(finding));
    }

    fn add_unopened(&mut self, path: &Path, reason: String) {
        let (place, content) = (display_name(path), Content::Unopened(reason));
        self.take(Finding::Submission(Box::new(Submission { place, context: None, content })));
    }

    fn take(&mut self, finding: Finding) {
        match finding {
            Finding::Submission(submission) => {
                self.all_opened &= !matches!(submission.content, Content::Unopened(_));
                self.marks.push(self.exercise.mark(*submission));
            }
            Finding::PassedOver(remark) => self.passed_over.push(remark),
            Finding::SystemFile => self.n_system_files += 1,
        }
    }

    /// The marks, and a sentence on each thing that has none.
    fn finish(mut self) -> Result<(Vec<Mark>, Vec<String>), String> {
        if self.n_system_files > 0 {
            let count = self.n_system_files;
            self.passed_over.push(format!("system files, such as .DS_Store: {count}"));
        }
        Ok((self.marks.into_iter().collect::<Result<_, _>>()?, self.passed_over))
    }
}
