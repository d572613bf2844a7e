//! A program as a graph of actions on exact values: the form that proofs speak of.
//! The checker trusts this layer. It knows nothing of the search.

mod calls;
mod distribution;
mod expectation;
mod graph;
mod lower;
mod meaning;
mod moves;

pub use calls::{statements_in, strongly_connected};
pub use distribution::{Law, binomial};
pub use expectation::expectation;
pub use graph::*;
pub use meaning::{Hazard, Meaning, Split, conjoin};
pub use moves::{Move, Passing};
