//! Exact numbers in the text, and operations on them.

use super::{BinaryOperator, Condition, Expr, UnaryOperator};
use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::limits;

/// The value of digits with an optional point and exponent.
pub fn literal(text: &str, span: Span) -> Result<Rational, Diagnostic> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.len() + fraction.len() > limits::DIGITS {
        let message = format!("a number may have at most {} digits", limits::DIGITS);
        return Err(Diagnostic::error(span, message));
    }
    let within_limit = |exponent: &i32| exponent.unsigned_abs() as usize <= limits::DIGITS;
    let Some(exponent) = exponent.parse().ok().filter(within_limit) else {
        let message =
            format!("the exponent after `e` must lie between -{0} and {0}", limits::DIGITS);
        return Err(Diagnostic::error(span, message));
    };
    let digits: Rational =
        format!("{whole}{fraction}").parse().map_err(|reason| Diagnostic::error(span, reason))?;
    let shift = exponent - fraction.len() as i32;
    let scale = Rational::from(10).pow(shift.unsigned_abs());
    Ok(if shift < 0 { &digits / &scale } else { &digits * &scale })
}

pub fn unary(operator: UnaryOperator, operand: &Rational) -> Rational {
    match operator {
        UnaryOperator::Negate => -operand,
        UnaryOperator::Abs => operand.abs(),
        UnaryOperator::Floor => operand.floor(),
        UnaryOperator::Ceil => operand.ceil(),
    }
}

/// A divisor must not be zero.
pub fn binary(
    operator: BinaryOperator,
    left: &Rational,
    right: &Rational,
    span: Span,
) -> Result<Rational, Diagnostic> {
    let value = match operator {
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => left * right,
        BinaryOperator::Divide => left / right,
        BinaryOperator::Modulo => left - &(right * &(left / right).floor()),
        BinaryOperator::Min => left.min(right).clone(),
        BinaryOperator::Max => left.max(right).clone(),
    };
    within_limit(value, span)
}

pub fn power(base: &Rational, exponent: u32, span: Span) -> Result<Rational, Diagnostic> {
    // Squaring step by step stops at the limit, long before a huge power is computed.
    if exponent == 0 {
        return Ok(Rational::ONE);
    }
    let root = power(base, exponent / 2, span)?;
    let square = &root * &root;
    within_limit(if exponent.is_multiple_of(2) { square } else { &square * base }, span)
}

fn within_limit(value: Rational, span: Span) -> Result<Rational, Diagnostic> {
    if value.bits() <= limits::NUMBER_BITS {
        return Ok(value);
    }
    let message = format!("this number is too long: the limit is {} bits", limits::NUMBER_BITS);
    Err(Diagnostic::error(span, message))
}

/// The truth of a condition that compares only numbers.
pub fn truth(condition: &Condition) -> Option<bool> {
    Some(match condition {
        Condition::Constant(value) => *value,
        Condition::Not(operand) => !truth(operand)?,
        Condition::And(left, right) => truth(left)? & truth(right)?,
        Condition::Or(left, right) => truth(left)? | truth(right)?,
        Condition::Compare(comparison, Expr::Number(left), Expr::Number(right)) => {
            comparison.holds(left, right)
        }
        Condition::Compare(..) => return None,
    })
}
