//! Exact arithmetic. Knows nothing of programs.

mod bracket;
mod dyadic;
mod extended;
mod factors;
pub mod functions;
mod guard;
mod monomial;
mod piecewise;
mod polynomial;
mod rational;
pub mod work;

pub use bracket::Bracket;
pub use dyadic::Dyadic;
pub use extended::Extended;
pub use factors::{Fraction, Indeterminates};
pub use functions::BaseFunction;
pub use guard::{Atom, End, Guard, Interval};
pub use monomial::{Arguments, Monomial, Symbol, Var};
pub use piecewise::Piecewise;
pub use polynomial::{Polynomial, Substitution};
pub use rational::Rational;
pub use work::{Budgeted, OutOfBudget};

/// Shares a list. A long one gives back its spare room, as a long program keeps thousands.
fn stored<T>(mut items: Vec<T>) -> std::rc::Rc<Vec<T>> {
    if items.capacity() > 32 {
        items.shrink_to_fit();
    }
    std::rc::Rc::new(items)
}
