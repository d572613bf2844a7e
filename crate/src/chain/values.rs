//! Formulas on exact numbers.

use crate::algebra::{OutOfBudget, Rational, work};
use crate::diagnostic::{Diagnostic, Span};
use crate::program::{BinaryOperator, Condition, Element, Expr, constants};
use crate::syntax::limits;

/// A sum or product of two such numbers is still within the limit on constants.
const MOST_BITS: usize = limits::NUMBER_BITS / 2 - 64;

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

/// `values` are by variable.
pub fn value(formula: &Expr, values: &[Rational]) -> Result<Rational, Halt> {
    let nowhere = Span::default();
    let value = match formula {
        Expr::Number(number) => number.clone(),
        Expr::Variable(variable) => values[variable.0].clone(),
        Expr::Indicator(test) => i64::from(holds(test, values)?).into(),
        Expr::Unary(operator, operand) => {
            let value = constants::unary(*operator, &value(operand, values)?, nowhere)?;
            value.ok_or(Obstacle::NoFraction)?
        }
        Expr::Binary(operator, left, right) => {
            let (left, right) = (value(left, values)?, value(right, values)?);
            match operator {
                BinaryOperator::Add => &left + &right,
                BinaryOperator::Subtract => &left - &right,
                _ => constants::binary(*operator, &left, &right, nowhere)?
                    .ok_or(Obstacle::NoFraction)?,
            }
        }
        Expr::Power(base, exponent) => constants::power(&value(base, values)?, *exponent, nowhere)
            .or(Err(Obstacle::LongNumber))?,
    };
    if value.words() > 1 {
        work::charge(value.work());
        return if value.bits() <= MOST_BITS {
            Ok(value)
        } else {
            Err(Obstacle::LongNumber.into())
        };
    }
    Ok(value)
}

pub fn holds(test: &Condition, values: &[Rational]) -> Result<bool, Halt> {
    Ok(match test {
        Condition::Constant(truth) => *truth,
        Condition::Not(operand) => !holds(operand, values)?,
        Condition::And(left, right) => holds(left, values)? && holds(right, values)?,
        Condition::Or(left, right) => holds(left, values)? || holds(right, values)?,
        Condition::Compare(comparison, left, right) => {
            comparison.holds(value(left, values)?, value(right, values)?)
        }
    })
}

/// A missing second one is 0.
pub fn indices(element: &Element, values: &[Rational]) -> Result<[i32; 2], Halt> {
    let mut indices = [0; 2];
    for (whole, formula) in indices.iter_mut().zip(&element.indices) {
        let index = value(formula, values)?;
        if !index.is_integer() {
            return Err(Halt::Error(format!("an index must be an integer, but this is {index}")));
        }
        *whole = index.to_i32().ok_or(Obstacle::LongNumber)?;
    }
    Ok(indices)
}
