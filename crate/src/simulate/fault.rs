//! Run-time errors.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::number;

/// What went wrong, without the place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    DivisionByZero,
    /// A requirement, and the values of the parameters that break it.
    Parameters(&'static str, [Option<f64>; 3]),
    CostOverflow,
    QueryOverflow,
    TooManyElements {
        limit: usize,
    },
}

impl Fault {
    #[cold]
    pub fn parameters(requirement: &'static str, found: &[f64]) -> Fault {
        Fault::Parameters(requirement, [0, 1, 2].map(|index| found.get(index).copied()))
    }
}

#[inline]
pub fn require(holds: bool, requirement: &'static str, found: &[f64]) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::parameters(requirement, found)) }
}

impl From<Box<Fault>> for Fault {
    fn from(fault: Box<Fault>) -> Fault {
        *fault
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::DivisionByZero => f.write_str("division by zero"),
            Fault::CostOverflow => {
                f.write_str("the cost has outgrown the doubles in which the simulator computes")
            }
            Fault::QueryOverflow => f.write_str(
                "the query's value has outgrown the doubles in which the simulator computes",
            ),
            Fault::TooManyElements { limit } => write!(
                f,
                "the arrays have outgrown the simulator's limit of {} elements set in one run",
                number::count(*limit as u64)
            ),
            Fault::Parameters(requirement, found) => {
                let found: Vec<_> = found.iter().flatten().copied().map(number::exact).collect();
                write!(f, "{requirement}, but got {}", found.join(", "))
            }
        }
    }
}

/// A run-time error, with its place and the state in which it happened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct RunError {
    pub message: String,
    pub line: usize,
    pub column: usize,
    /// Counted from 0.
    pub run: u64,
    /// The variables in scope, with their values.
    pub state: Vec<(String, String)>,
}
