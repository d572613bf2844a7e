//! Why a state may have no steps.

use crate::algebra::OutOfBudget;
use crate::diagnostic::Diagnostic;
use crate::program::evaluate::NoValue;

/// Why a state has no successors to list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A run-time error, in words.
    Error(String),
    Obstacle(Obstacle),
    OutOfBudget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    ContinuousSample,
    /// Those of a Poisson sample.
    IrrationalChances,
    TooManyOutcomes,
    /// A value is no fraction, or one too long to compute.
    NoFraction,
    LongNumber,
}

impl From<Diagnostic> for Halt {
    fn from(error: Diagnostic) -> Halt {
        Halt::Error(error.message)
    }
}

impl From<Obstacle> for Halt {
    fn from(obstacle: Obstacle) -> Halt {
        Halt::Obstacle(obstacle)
    }
}

impl From<OutOfBudget> for Halt {
    fn from(_: OutOfBudget) -> Halt {
        Halt::OutOfBudget
    }
}

impl From<NoValue> for Halt {
    fn from(why: NoValue) -> Halt {
        match why {
            NoValue::Error(message) => Halt::Error(message),
            NoValue::NoFraction => Obstacle::NoFraction.into(),
            NoValue::LongNumber => Obstacle::LongNumber.into(),
            NoValue::OutOfBudget => Halt::OutOfBudget,
        }
    }
}
