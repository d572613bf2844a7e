#![doc = include_str!("../README.md")]

// The hidden modules are public only for the command, the tests and the soundness campaign.
#[doc(hidden)]
pub mod algebra;
#[doc(hidden)]
pub mod analysis;
#[warn(missing_docs)]
mod api;
#[doc(hidden)]
pub mod certificate;
#[doc(hidden)]
pub mod chain;
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod claims;
#[doc(hidden)]
pub mod classroom;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod collections;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod flow;
#[cfg(any(test, target_arch = "wasm32"))]
mod outline;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod render;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod simulate;
#[doc(hidden)]
pub mod solve;
#[doc(hidden)]
pub mod syntax;
#[cfg(test)]
mod typescript;
#[doc(hidden)]
pub mod verification;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use api::{Bounds, Error, Estimate, Value, analyze, simulate, simulate_queries, solve, verify};
