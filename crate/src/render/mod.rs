//! Turns results into what people read.

mod factored;
pub mod formula;
mod functions;
pub mod latex;
#[cfg(not(target_arch = "wasm32"))]
pub mod leading;
pub mod messages;
pub mod outward;
pub mod plots;
mod potential;
pub mod subject;
pub mod terms;
pub mod writer;
