//! Turns results into what people read.

mod factored;
pub mod formula;
mod functions;
pub mod latex;
pub mod leading;
pub mod messages;
pub mod outward;
pub mod plots;
mod potential;
pub mod subject;
pub mod terms;
pub mod writer;
