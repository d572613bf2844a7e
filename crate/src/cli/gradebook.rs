//! Grades as a table or as CSV. What students wrote commands neither terminal nor spreadsheet.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::report::with_line;
use crate::classroom::{Grade, Verdict};
use crate::render::messages::printable;

#[derive(Serialize)]
pub struct Entry {
    pub submission: String,
    pub student: Option<String>,
    #[serde(flatten)]
    pub grade: Grade,
}

const COLUMNS: [&str; 5] = ["submission", "student", "verdict", "proves", "message"];

impl Entry {
    fn cells(&self) -> [String; 5] {
        let Grade { verdict, message, line, upper, lower } = &self.grade;
        // A bare `1/2` would become a date in a spreadsheet.
        let upper = upper.iter().map(|upper| format!("E[cost] <= {}", upper.text));
        let lower = lower.iter().map(|lower| format!("E[cost] >= {}", lower.text));
        [
            &self.submission,
            self.student.as_deref().unwrap_or_default(),
            json_name(*verdict).as_str(),
            &Vec::from_iter(upper.chain(lower)).join(" and "),
            &with_line(message, *line),
        ]
        .map(on_one_line)
    }
}

fn json_name(verdict: Verdict) -> String {
    serde_json::json!(verdict).as_str().unwrap_or_default().into()
}

fn on_one_line(text: &str) -> String {
    printable(&Vec::from_iter(text.split_whitespace()).join(" "))
}

pub fn as_table(entries: &[Entry]) -> String {
    let mut rows = vec![COLUMNS.map(String::from)];
    rows.extend(entries.iter().map(Entry::cells));
    for [_, student, _, proves, _] in &mut rows {
        shorten(student);
        shorten(proves);
    }
    let is_used = |&column: &usize| rows[1..].iter().any(|row| !row[column].is_empty());
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let columns: Vec<_> =
        (0..COLUMNS.len() - 1).filter(is_used).map(|at| (at, width(at))).collect();
    let mut text = String::new();
    for row @ [.., message] in &rows {
        for &(column, width) in &columns {
            text += &format!("{}{}  ", row[column], " ".repeat(width - row[column].width()));
        }
        text += &format!("{message}\n");
    }
    let passed = entries.iter().filter(|entry| entry.grade.verdict == Verdict::Passed).count();
    format!("{text}\n{passed} of {} passed.\n", entries.len())
}

/// One long cell must not widen every row.
fn shorten(cell: &mut String) {
    const LONGEST: usize = 60;
    if let Some((end, _)) = cell.char_indices().nth(LONGEST) {
        cell.replace_range(end.., "…");
    }
}

pub fn as_csv(entries: &[Entry]) -> csv::Result<String> {
    let mut bytes = Vec::new();
    // Where `;` parts the columns, an unquoted one would start a new cell.
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Always).from_writer(&mut bytes);
    writer.write_record(COLUMNS)?;
    for entry in entries {
        writer.write_record(entry.cells().map(as_spreadsheet_text))?;
    }
    writer.flush()?;
    drop(writer);
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn as_spreadsheet_text(cell: String) -> String {
    const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    if cell.starts_with(FORMULA_STARTS) { format!("'{cell}") } else { cell }
}
