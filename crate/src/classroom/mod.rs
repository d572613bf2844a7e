//! What a teacher and students pass each other: links, exercises and grades.

mod exercise;
mod find_links;
mod grade;
mod link;

pub use exercise::{Exercise, Goal, without_claims};
pub use grade::{Grade, Verdict};
pub use link::{Link, LinkError, UNPACKED_BYTES};
