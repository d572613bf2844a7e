//! A program at fixed inputs, as a Markov chain or decision process with exact probabilities.
//! It is trusted, and `docs/solving.md` states what it means.

mod averaging;
mod code;
mod halt;
mod instructions;
mod interner;
mod liveness;
mod model;
mod outcomes;
mod states;
mod step;
mod traps;

pub use code::Calls;
pub use halt::{Halt, Obstacle};
pub use model::{Edge, Model, Unfit};
pub use states::{Frame, NumberId, Snapshot, StateId};
pub use traps::Traps;
