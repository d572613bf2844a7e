//! `tickbound grade`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::grade_sheet;
use super::gradebook::{aligned, all_cells, as_table};
use super::input::{display_name, read_bytes, read_within};
use super::listing::{Listed, list};
use super::output::{Failure, note, print, print_json, write_file};
use crate::classroom::submissions::{
    Content, FILE_BYTES, Finding, Submission, TEXT_BYTES, read_submissions,
};
use crate::classroom::{Exercise, Link, Mark, Sheet, Sorter, as_csv, on_one_line, sheet_table};
use crate::render::subject::Subject;

#[derive(clap::Args)]
pub struct Arguments {
    /// The link of an exercise or a sheet, or a file that holds that link or its JSON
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
    let text = text.map_err(Failure::Other)?;
    let all_opened = match Sheet::read(&text).map_err(Failure::Other)? {
        Some(sheet) => mark_sheet(&sheet, arguments, as_json)?,
        None => mark_exercise(&Exercise::read(&text).map_err(Failure::Other)?, arguments, as_json)?,
    };
    if all_opened { Ok(()) } else { Err(Failure::Reported) }
}

/// Says whether everything could be opened.
fn mark_exercise(
    exercise: &Exercise,
    arguments: &Arguments,
    as_json: bool,
) -> Result<bool, Failure> {
    let mean = Subject::claimed(&exercise.check().map_err(Failure::Other)?).mean;
    let Marking { marks, passed_over, all_opened, .. } =
        gather(arguments, &|it| exercise.mark(it))?;
    let marks = marks.into_iter().collect::<Result<Vec<Mark>, _>>().map_err(Failure::Other)?;
    if as_json {
        return print_json(&json!({ "grades": marks, "passed_over": passed_over }))
            .map(|()| all_opened);
    }
    arguments.write(&all_cells(&marks, &mean), &as_table(&marks, &mean))?;
    for Mark { submission, warning, .. } in &marks {
        warning.iter().for_each(|it| note(&on_one_line(&format!("warning: {submission}: {it}"))));
    }
    print_passed_over(&passed_over);
    Ok(all_opened)
}

fn mark_sheet(sheet: &Sheet, arguments: &Arguments, as_json: bool) -> Result<bool, Failure> {
    let sorter = Sorter::new(sheet).map_err(Failure::Other)?;
    let Marking { marks: hand_ins, passed_over, all_opened, .. } =
        gather(arguments, &|it| sorter.hand_in(it))?;
    let rows = grade_sheet::marked(sheet, &hand_ins).map_err(Failure::Other)?;
    if as_json {
        let students = Vec::from_iter(rows.iter().map(|row| grade_sheet::as_json(sheet, row)));
        return print_json(&json!({ "students": students, "passed_over": passed_over }))
            .map(|()| all_opened);
    }
    let cells = sheet_table(sheet, &rows);
    arguments.write(&cells, &aligned(&cells))?;
    print_passed_over(&passed_over);
    Ok(all_opened)
}

fn gather<'a, T>(
    arguments: &Arguments,
    mark: &'a dyn Fn(Submission) -> T,
) -> Result<Marking<'a, T>, Failure> {
    let (marks, passed_over) = (Vec::new(), Vec::new());
    let mut marking = Marking { mark, marks, passed_over, n_system_files: 0, all_opened: true };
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
    let system_files = format!("system files, such as .DS_Store: {}", marking.n_system_files);
    marking.passed_over.extend((marking.n_system_files > 0).then_some(system_files));
    Ok(marking)
}

impl Arguments {
    fn write(&self, cells: &[Vec<String>], table: &str) -> Result<(), Failure> {
        match &self.csv {
            Some(Some(file)) => write_file(file, &as_csv(cells)),
            Some(None) => print(&as_csv(cells)),
            None => print(table),
        }
    }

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

fn print_passed_over(passed_over: &[String]) {
    passed_over.iter().for_each(|remark| note(&on_one_line(&format!("not marked: {remark}"))));
}

struct Marking<'a, T> {
    mark: &'a dyn Fn(Submission) -> T,
    marks: Vec<T>,
    /// A sentence on each thing that has no mark.
    passed_over: Vec<String>,
    n_system_files: usize,
    all_opened: bool,
}

impl<T> Marking<'_, T> {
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
                self.marks.push((self.mark)(*submission));
            }
            Finding::PassedOver(remark) => self.passed_over.push(remark),
            Finding::SystemFile => self.n_system_files += 1,
        }
    }
}
