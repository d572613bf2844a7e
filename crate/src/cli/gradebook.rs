//! Grades as a table or as CSV. What students wrote commands neither terminal nor spreadsheet.

use unicode_width::UnicodeWidthStr;

use super::report::with_line;
use crate::classroom::{Grade, Mark, Verdict};
use crate::render::messages::printable;

/// New columns go last, so that spreadsheets which read these keep working.
const COLUMNS: [&str; 7] =
    ["submission", "student", "verdict", "proves", "message", "context", "warning"];

/// `mean` is what the claims bound, such as `E[cost]`.
fn cells(mark: &Mark, mean: &str) -> [String; 7] {
    let Grade { verdict, message, line, upper, lower } = &mark.grade;
    // A bare `1/2` would become a date in a spreadsheet.
    let upper = upper.iter().map(|upper| format!("{mean} <= {}", upper.text));
    let lower = lower.iter().map(|lower| format!("{mean} >= {}", lower.text));
    [
        &mark.submission,
        mark.student.as_deref().unwrap_or_default(),
        json_name(*verdict).as_str(),
        &Vec::from_iter(upper.chain(lower)).join(" and "),
        &with_line(message, *line),
        mark.context.as_deref().unwrap_or_default(),
        mark.warning.as_deref().unwrap_or_default(),
    ]
    .map(on_one_line)
}

fn json_name(verdict: Verdict) -> String {
    serde_json::json!(verdict).as_str().unwrap_or_default().into()
}

pub fn on_one_line(text: &str) -> String {
    printable(&Vec::from_iter(text.split_whitespace()).join(" "))
}

pub fn as_table(marks: &[Mark], mean: &str) -> String {
    let shown = |[submission, student, verdict, proves, message, context, _]: [String; 7]| {
        [submission, shortened(student), shortened(context), verdict, shortened(proves), message]
    };
    let rows =
        std::iter::once(COLUMNS.map(String::from)).chain(marks.iter().map(|it| cells(it, mean)));
    let rows = Vec::from_iter(rows.map(shown));
    let is_used = |&column: &usize| rows[1..].iter().any(|row| !row[column].is_empty());
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let columns: Vec<_> =
        (0..rows[0].len() - 1).filter(is_used).map(|at| (at, width(at))).collect();
    let mut text = String::new();
    for row @ [.., message] in &rows {
        for &(column, width) in &columns {
            text += &format!("{}{}  ", row[column], " ".repeat(width - row[column].width()));
        }
        text += &format!("{message}\n");
    }
    let passed = marks.iter().filter(|mark| mark.grade.verdict == Verdict::Passed).count();
    format!("{text}\n{passed} of {} passed.\n", marks.len())
}

/// One long cell must not widen every row.
fn shortened(mut cell: String) -> String {
    const LONGEST: usize = 60;
    if let Some((end, _)) = cell.char_indices().nth(LONGEST) {
        cell.replace_range(end.., "…");
    }
    cell
}

pub fn as_csv(marks: &[Mark], mean: &str) -> csv::Result<String> {
    // Without a byte-order mark, Excel takes UTF-8 for the system's code page.
    let mut bytes = Vec::from("\u{feff}");
    // Where `;` parts the columns, an unquoted one would start a new cell.
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Always).from_writer(&mut bytes);
    writer.write_record(COLUMNS)?;
    for mark in marks {
        writer.write_record(cells(mark, mean).map(as_spreadsheet_text))?;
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
