//! What a teacher and students pass each other: links, exercises and grades.

mod exercise;
mod find_links;
mod grade;
mod link;
#[cfg(not(target_arch = "wasm32"))]
mod mark;
mod needed_claims;
mod same_program;
mod signature;
#[cfg(not(target_arch = "wasm32"))]
pub mod submissions;

pub use exercise::{Exercise, Goal, without_claims};
pub use grade::{Grade, Verdict};
pub use link::{Link, LinkError, UNPACKED_BYTES};
#[cfg(not(target_arch = "wasm32"))]
pub use mark::Mark;
pub use signature::{signed, student_of};
