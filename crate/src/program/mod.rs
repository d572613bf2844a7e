//! A program whose names are resolved: what the simulator runs and the checker reasons about.

mod tree;

pub use tree::*;
