//! Expressions and conditions over doubles, and their big-step evaluation.

use super::grid::snap;
use crate::program::{BinaryOperator, Comparison, UnaryOperator};

#[derive(Debug)]
pub enum Value {
    Constant(f64),
    Variable(usize),
    Operation(Box<Operation>),
}

#[derive(Debug)]
pub enum Operation {
    Unary(UnaryOperator, Value),
    Binary(BinaryOperator, Value, Value),
    Power(Value, u32),
    Indicator(Test),
    /// Rounds to the grid of this denominator.
    Snap(Value, f64),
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
    /// `None` is a division by zero.
    #[inline(always)]
    pub fn evaluate(&self, state: &[f64]) -> Option<f64> {
        match self {
            Value::Constant(constant) => Some(*constant),
            Value::Variable(index) => Some(state[*index]),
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
    fn evaluate(&self, state: &[f64]) -> Option<f64> {
        Some(match self {
            Operation::Unary(operator, operand) => {
                let operand = operand.evaluate(state)?;
                match operator {
                    UnaryOperator::Negate => -operand,
                    UnaryOperator::Abs => operand.abs(),
                    UnaryOperator::Floor => operand.floor(),
                    UnaryOperator::Ceil => operand.ceil(),
                    _ => todo!(),
                }
            }
            Operation::Binary(operator, left, right) => {
                let (left, right) = (left.evaluate(state)?, right.evaluate(state)?);
                match operator {
                    BinaryOperator::Add => left + right,
                    BinaryOperator::Subtract => left - right,
                    BinaryOperator::Multiply => left * right,
                    BinaryOperator::Divide | BinaryOperator::Modulo if right == 0.0 => return None,
                    BinaryOperator::Divide => left / right,
                    BinaryOperator::Modulo => left - right * (left / right).floor(),
                    BinaryOperator::Min => minimum(left, right),
                    BinaryOperator::Max => -minimum(-left, -right),
                    BinaryOperator::Power => todo!(),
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
    /// `None` is a division by zero.
    pub fn evaluate(&self, state: &[f64]) -> Option<bool> {
        Some(match self {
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
