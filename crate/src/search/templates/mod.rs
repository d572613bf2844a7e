//! Potentials with unknown coefficients, which a linear program then chooses.

pub mod bases;
mod cases;
pub mod comparison;
pub mod features;
pub mod joint;
pub mod ladder;
pub mod ranks;
mod relevance;
mod special;
mod weights;
