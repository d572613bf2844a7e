//! A program as a graph of actions on exact values: the form that proofs speak of.
//! The checker trusts this layer. It knows nothing of the search.

mod calls;
mod distribution;
mod expectation;
mod graph;
mod grids;
mod ids;
pub mod jensen;
mod layout;
mod lower;
mod meaning;
mod modified;
mod moves;
mod overshoot;
mod series;
mod split;
mod statement_index;
mod weights;

pub use calls::strongly_connected;
pub use distribution::{Law, binomial};
pub use expectation::{expectation, mean_up_to_overshoot};
pub use graph::*;
pub use ids::{ActivationId, CycleId, NodeId, NodeRange, ProcedureId};
pub use layout::Layout;
pub use meaning::{Cases, Element, Hazard, Meaning};
pub use moves::{Move, Passing};
pub use split::{Split, conjoin};
pub use statement_index::StatementIndex;
pub use weights::Weight;
