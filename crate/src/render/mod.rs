//! Turns results into what people read.

pub mod formula;
pub mod latex;
#[cfg(not(target_arch = "wasm32"))]
pub mod messages;
pub mod outward;
pub mod plots;
pub mod potential;
pub mod subject;
