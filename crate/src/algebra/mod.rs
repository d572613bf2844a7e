//! Exact arithmetic. Knows nothing of programs.

mod guard;
mod piecewise;
mod polynomial;
mod rational;
mod region;
pub mod work;

pub use guard::{Atom, End, Guard, Interval};
pub use piecewise::Piecewise;
pub use polynomial::{Monomial, Polynomial, Substitution, Symbol, Var};
pub use rational::Rational;
pub use region::Region;
