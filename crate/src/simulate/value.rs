//! Expressions and conditions over doubles, and their big-step evaluation.

use super::fault::Fault;
use super::functions::{self, Function};
use super::grid::snap;
use crate::program::Comparison;

/// The fault is boxed, so that a result fits in registers.
pub type Evaluated<T> = Result<T, Box<Fault>>;

#[derive(Debug)]
pub enum Value {
    Constant(f64),
    Variable(usize),
    Operation(Box<Operation>),
}

#[derive(Debug)]
pub enum Operation {
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    Power(Value, u32),
    Indicator(Test),
    /// Rounds to the grid of this denominator.
    Snap(Value, f64),
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Negate,
    Abs,
    Floor,
    Ceil,
    Function(Function),
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Min,
    Max,
    /// With the denominators that [`functions::power`] takes.
    Power([f64; 2]),
}

#[derive(Debug)]
pub enum Test {
    Constant(bool),
    Not(Box<Test>),
    And(Box<Test>, Box<Test>),
    Or(Box<Test>, Box<Test>),
    Compare(Comparison, Value, Value),
}

impl From<Operation> for Value {
    fn from(operation: Operation) -> Value {
        Value::Operation(Box::new(operation))
    }
}

impl Value {
    #[inline(always)]
    pub fn evaluate(&self, state: &[f64]) -> Evaluated<f64> {
        match self {
            Value::Constant(constant) => Ok(*constant),
            Value::Variable(index) => Ok(state[*index]),
            Value::Operation(operation) => operation.evaluate(state),
        }
    }

    pub fn constant(&self) -> Option<f64> {
        match self {
            Value::Constant(constant) => Some(*constant),
            _ => None,
        }
    }
}

impl Operation {
    fn evaluate(&self, state: &[f64]) -> Evaluated<f64> {
        Ok(match self {
            Operation::Unary(operator, operand) => {
                let operand = operand.evaluate(state)?;
                match operator {
                    Unary::Negate => -operand,
                    Unary::Abs => operand.abs(),
                    Unary::Floor => operand.floor(),
                    Unary::Ceil => operand.ceil(),
                    Unary::Function(function) => function.apply(operand)?,
                }
            }
            Operation::Binary(operator, left, right) => {
                let (left, right) = (left.evaluate(state)?, right.evaluate(state)?);
                match operator {
                    Binary::Add => left + right,
                    Binary::Subtract => left - right,
                    Binary::Multiply => left * right,
                    Binary::Divide | Binary::Modulo if right == 0.0 => {
                        return Err(Fault::DivisionByZero.into());
                    }
                    Binary::Divide => left / right,
                    Binary::Modulo => left - right * (left / right).floor(),
                    Binary::Min => minimum(left, right),
                    Binary::Max => -minimum(-left, -right),
                    Binary::Power(denominators) => functions::power(left, right, *denominators)?,
                }
            }
            Operation::Power(base, exponent) => {
                let base = base.evaluate(state)?;
                exponent_bits(*exponent)
                    .fold(1.0, |power, bit| if bit { power * power * base } else { power * power })
            }
            Operation::Indicator(test) => f64::from(test.evaluate(state)?),
            Operation::Snap(value, denominator) => snap(value.evaluate(state)?, *denominator),
        })
    }
}

/// The highest first.
pub fn exponent_bits(exponent: u32) -> impl Iterator<Item = bool> {
    (0..u32::BITS - exponent.leading_zeros()).rev().map(move |bit| exponent >> bit & 1 == 1)
}

/// WebAssembly's minimum, which unlike `f64::min` keeps a NaN and puts −0 below 0.
fn minimum(left: f64, right: f64) -> f64 {
    if left < right || left.is_nan() || (left == right && left.is_sign_negative()) {
        left
    } else {
        right
    }
}

impl Test {
    pub fn evaluate(&self, state: &[f64]) -> Evaluated<bool> {
        Ok(match self {
            Test::Constant(truth) => *truth,
            Test::Not(inner) => !inner.evaluate(state)?,
            Test::And(left, right) => left.evaluate(state)? && right.evaluate(state)?,
            Test::Or(left, right) => left.evaluate(state)? || right.evaluate(state)?,
            Test::Compare(comparison, left, right) => {
                comparison.holds(left.evaluate(state)?, right.evaluate(state)?)
            }
        })
    }
}
