//! Potentials with unknown coefficients, which a linear program then chooses.

mod bases;
mod comparison;
mod features;
pub mod joint;
pub mod ladder;
pub mod ranks;
mod relevance;
