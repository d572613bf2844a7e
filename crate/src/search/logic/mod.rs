//! Reasoning about guards and piecewise polynomials. Knows nothing of programs.

pub mod axioms;
pub mod cells;
pub mod guards;
pub mod points;
pub mod polyhedra;
pub mod products;
pub mod prover;
pub mod region;
pub mod relations;
pub mod simplify;
pub mod sums;
pub mod violation;
