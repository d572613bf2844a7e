//! The grades of a single exercise as cells, and any cells as a table for a terminal.

use unicode_width::UnicodeWidthStr;

use crate::classroom::{Grade, Mark, Verdict, on_one_line};
use crate::render::messages::with_line;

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

/// The header, and then each mark.
pub fn all_cells(marks: &[Mark], mean: &str) -> Vec<Vec<String>> {
    let rows = marks.iter().map(|mark| cells(mark, mean).into());
    [COLUMNS.map(String::from).into()].into_iter().chain(rows).collect()
}

pub fn as_table(marks: &[Mark], mean: &str) -> String {
    let shown = |[submission, student, verdict, proves, message, context, _]: [String; 7]| {
        vec![
            submission,
            shortened(student),
            shortened(context),
            verdict,
            shortened(proves),
            message,
        ]
    };
    let rows =
        std::iter::once(COLUMNS.map(String::from)).chain(marks.iter().map(|it| cells(it, mean)));
    let passed = marks.iter().filter(|mark| mark.grade.verdict == Verdict::Passed).count();
    format!("{}\n{passed} of {} passed.\n", aligned(&Vec::from_iter(rows.map(shown))), marks.len())
}

/// The first row is the header. Columns with nothing under it are left out, but for the last.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let last = rows[0].len() - 1;
    let is_used = |&column: &usize| rows[1..].iter().any(|row| !row[column].is_empty());
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let columns = Vec::from_iter((0..last).filter(is_used).map(|at| (at, width(at))));
    let line = |row: &Vec<String>| {
        let padded = |&(at, width): &(usize, usize)| {
            row[at].clone() + &" ".repeat(width + 2 - row[at].width())
        };
        let line = columns.iter().map(padded).collect::<String>() + &row[last];
        line.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// One long cell must not widen every row.
fn shortened(mut cell: String) -> String {
    const LONGEST: usize = 60;
    if let Some((end, _)) = cell.char_indices().nth(LONGEST) {
        cell.replace_range(end.., "…");
    }
    cell
}
