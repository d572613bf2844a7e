//! Exact arithmetic. Knows nothing of programs.

mod rational;

pub use rational::Rational;
