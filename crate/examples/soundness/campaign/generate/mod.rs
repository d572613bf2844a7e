//! Random programs, each with a way to find its true cost.

mod branching;
mod expressions;
mod growth;
mod series;
mod statements;
mod walks;

use dashu_ratio::RBig;
use fastrand::Rng;

use super::truth::Truth;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// Any construct, with finitely many states from each input.
    Finite,
    /// Unbounded walks and recursions near the edge of termination.
    ClosedForm,
    /// Any construct, with continuous and unbounded samples too.
    Simulated,
}

pub enum Oracle {
    Solver,
    /// A formula in the one input, `x`.
    Formula(Box<dyn Fn(&RBig) -> Truth>),
    Simulator,
    /// For a program that may have too many states at some inputs.
    #[cfg(test)]
    SolverElseSimulator,
}

pub struct Case {
    pub source: String,
    pub oracle: Oracle,
}

pub fn case(family: Family, rng: &mut Rng) -> Case {
    match family {
        Family::Finite => Case { source: statements::program(rng, false), oracle: Oracle::Solver },
        Family::Simulated => {
            Case { source: statements::program(rng, true), oracle: Oracle::Simulator }
        }
        Family::ClosedForm => match rng.u8(0..13) {
            0..=4 => branching::case(rng),
            5..=7 => growth::multiplied(rng),
            8 => growth::fading_exit(rng),
            9 => walks::escaping(rng),
            10 => walks::in_a_wedge(rng),
            _ => walks::with_growing_ticks(rng),
        },
    }
}

pub fn pick<T: Clone>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())].clone()
}

/// One of the numbers in a list such as `"1 -2 3/4"`.
pub fn pick_number(rng: &mut Rng, options: &str) -> RBig {
    pick(rng, &options.split(' ').collect::<Vec<_>>()).parse().expect("a fraction")
}
