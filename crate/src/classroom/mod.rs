//! What a teacher and students pass each other: links, exercises, sheets and marks.

mod credit;
mod exercise;
mod find_links;
mod grade;
mod hand_in;
mod link;
#[cfg(not(target_arch = "wasm32"))]
mod mark;
mod needed_claims;
mod reading;
mod same_program;
mod sheet;
mod signature;
mod spreadsheet;
pub mod submissions;

pub use credit::{Credit, Marker, RULE as CREDIT_RULE, Review, Standing};
pub use exercise::{Exercise, Goal, without_claims};
pub use grade::{Grade, Verdict};
pub use hand_in::{HandIn, Row, Sorter, rows};
pub use link::{Link, LinkError, UNPACKED_BYTES};
#[cfg(not(target_arch = "wasm32"))]
pub use mark::Mark;
pub use sheet::{Kind, Problem, Sheet};
pub use signature::{signed, student_of};
pub use spreadsheet::{MarkedRow, as_csv, on_one_line, sheet_table};
