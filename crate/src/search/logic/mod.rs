//! Reasoning about guards and piecewise polynomials. Knows nothing of programs.

pub mod axioms;
pub mod cells;
pub mod curves;
pub mod guards;
pub mod points;
pub mod polyhedra;
pub mod products;
pub mod prover;
pub mod region;
pub mod relations;
pub mod remainders;
pub mod simplify;
pub mod sums;
pub mod violation;
