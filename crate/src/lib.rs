//! Tickbound proves bounds on the expected cost of probabilistic programs.

pub mod algebra;
pub mod analysis;
mod api;
pub mod certificate;
pub mod check;
pub mod classroom;
#[cfg(not(target_arch = "wasm32"))]
pub mod cli;
pub mod diagnostic;
pub mod flow;
#[cfg(any(test, target_arch = "wasm32"))]
mod outline;
pub mod program;
pub mod render;
pub mod search;
pub mod simulate;
pub mod syntax;
#[cfg(test)]
mod typescript;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use api::{Bounds, Error, Estimate, analyze, simulate, verify};
