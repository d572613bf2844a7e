//! Seeded tests of `algebra` and `flow` against plain evaluation. The checker trusts both.

mod algebra;
mod budgets;
mod expressions;
mod factors;
mod functions;
mod grids;
mod laws;
pub mod random;
