//! Marks as text. What students wrote commands neither terminal nor spreadsheet.

use serde::{Deserialize, Serialize};

use super::{Credit, Row, Sheet, Standing};
use crate::render::messages::printable;

/// A row of a sheet's table. An exercise has no credit while it is not marked.
#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct MarkedRow {
    pub row: Row,
    pub credits: Vec<Option<Credit>>,
    /// The points that the teacher gave in place of a credit.
    pub overrides: Vec<Option<f64>>,
}

impl MarkedRow {
    pub fn points(&self, sheet: &Sheet) -> Vec<Option<f64>> {
        let of = |(position, points): (usize, u32)| {
            let earned = || Some(self.credits.get(position)?.as_ref()?.share * f64::from(points));
            self.overrides.get(position).copied().flatten().or_else(earned)
        };
        sheet.exercises.iter().map(|it| it.points).enumerate().map(of).collect()
    }

    /// The numbers of the exercises that wait for the teacher, or for the marking.
    fn open(&self) -> Vec<String> {
        let is_open = |(position, credit): &(usize, &Option<Credit>)| {
            self.overrides.get(*position).is_none_or(Option::is_none)
                && credit.as_ref().is_none_or(|it| it.standing == Standing::ToRead)
        };
        self.credits
            .iter()
            .enumerate()
            .filter(is_open)
            .map(|(at, _)| format!("#{}", at + 1))
            .collect()
    }
}

/// The header, and then each row.
pub fn sheet_table(sheet: &Sheet, rows: &[MarkedRow]) -> Vec<Vec<String>> {
    let exercises =
        (1..).zip(&sheet.exercises).map(|(number, it)| format!("#{number} (of {})", it.points));
    let most: u32 = sheet.exercises.iter().map(|it| it.points).sum();
    let header = ["student", "submission"].map(String::from).into_iter().chain(exercises);
    let header = header.chain([
        format!("total (of {most})"),
        "to read".into(),
        "context".into(),
        "remarks".into(),
    ]);
    let cells = |marked: &MarkedRow| {
        let (hand_in, points) = (&marked.row.hand_in, marked.points(sheet));
        let mut cells =
            vec![hand_in.student.clone().unwrap_or_default(), hand_in.submission.clone()];
        cells.extend(
            points.iter().map(|it| it.map(|points| points.to_string()).unwrap_or_default()),
        );
        // Rounding keeps a sum such as 0.1 + 0.2 short.
        let total = (points.iter().flatten().fold(0.0, |sum, it| sum + it) * 1e6).round() / 1e6;
        cells.extend([total.to_string(), marked.open().join(" ")]);
        cells.extend([hand_in.context.clone().unwrap_or_default(), hand_in.remarks.join(" ")]);
        Vec::from_iter(cells.iter().map(|cell| on_one_line(cell)))
    };
    [header.collect()].into_iter().chain(rows.iter().map(cells)).collect()
}

pub fn on_one_line(text: &str) -> String {
    printable(&Vec::from_iter(text.split_whitespace()).join(" "))
}

pub fn as_csv(table: &[Vec<String>]) -> String {
    // Where `;` parts the columns, an unquoted one would start a new cell.
    let quoted = |cell: &String| format!("\"{}\"", as_spreadsheet_text(cell).replace('"', "\"\""));
    let lines = table.iter().map(|row| Vec::from_iter(row.iter().map(quoted)).join(",") + "\n");
    // Without a byte-order mark, Excel takes UTF-8 for the system's code page.
    ["\u{feff}".to_owned()].into_iter().chain(lines).collect()
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn as_spreadsheet_text(cell: &str) -> String {
    const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    if cell.starts_with(FORMULA_STARTS) { format!("'{cell}") } else { cell.into() }
}
