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

/// An error outside the operator's domain, and none where the value is no fraction, or too long.
pub fn unary(
    operator: UnaryOperator,
    operand: &Rational,
    span: Span,
) -> Result<Option<Rational>, Diagnostic> {
    let outside = |rule| Err(Diagnostic::error(span, format!("{rule}, but this is {operand}")));
    Ok(match operator {
        UnaryOperator::Negate => Some(-operand),
        UnaryOperator::Abs => Some(operand.abs()),
        UnaryOperator::Floor => Some(operand.floor()),
        UnaryOperator::Ceil => Some(operand.ceil()),
        UnaryOperator::Harmonic => harmonic(operand, 1),
        UnaryOperator::HarmonicOfSquares => harmonic(operand, 2),
        UnaryOperator::Log2 | UnaryOperator::Ln if !operand.is_positive() => {
            return outside("a logarithm needs a number above 0");
        }
        UnaryOperator::Sqrt if operand.is_negative() => {
            return outside("a square root needs a number that is at least 0");
        }
        UnaryOperator::Log2 => operand.exact_log2(),
        UnaryOperator::Ln => operand.is_one().then_some(Rational::ZERO),
        UnaryOperator::Exp => operand.is_zero().then_some(Rational::ONE),
        UnaryOperator::Sqrt => operand.exact_root(2),
    })
}

fn harmonic(limit: &Rational, order: u32) -> Option<Rational> {
    let n_terms = limit.floor().max(Rational::ZERO).to_i32()?;
    let terms = (1..=i64::from(n_terms)).map(|k| Rational::new(1, k.pow(order)));
    let is_short = n_terms.unsigned_abs() <= limits::HARMONIC_TERMS / order;
    is_short.then(|| terms.fold(Rational::ZERO, |sum, term| &sum + &term))
}

/// The same as [`unary`], except that a sum or product that is too long is an error.
pub fn binary(
    operator: BinaryOperator,
    left: &Rational,
    right: &Rational,
    span: Span,
) -> Result<Option<Rational>, Diagnostic> {
    let value = match operator {
        BinaryOperator::Divide | BinaryOperator::Modulo if right.is_zero() => {
            return Err(division_by_zero(span));
        }
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => left * right,
        BinaryOperator::Divide => left / right,
        BinaryOperator::Modulo => left - &(right * &(left / right).floor()),
        BinaryOperator::Min => left.min(right).clone(),
        BinaryOperator::Max => left.max(right).clone(),
        BinaryOperator::Power => return any_power(left, right, span),
    };
    within_limit(value, span).map(Some)
}

pub fn division_by_zero(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this divides by zero")
}

fn any_power(
    base: &Rational,
    exponent: &Rational,
    span: Span,
) -> Result<Option<Rational>, Diagnostic> {
    if !base.is_positive() && !exponent.is_integer() {
        let message = format!("a power of {base} needs a whole exponent, but this is {exponent}");
        return Err(Diagnostic::error(span, message));
    }
    if base.is_zero() && exponent.is_negative() {
        return Err(division_by_zero(span));
    }
    if base.is_one() {
        return Ok(Some(Rational::ONE));
    }
    let small = |whole: Rational| Some(whole.to_i32()?.unsigned_abs());
    let size = || {
        let root = match small(exponent.denominator())? {
            1 => base.clone(),
            degree => base.exact_root(degree)?,
        };
        power(&root, small(exponent.numerator())?, span).ok()
    };
    Ok(size().map(|size| if exponent.is_negative() { &Rational::ONE / &size } else { size }))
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

pub fn within_limit(value: Rational, span: Span) -> Result<Rational, Diagnostic> {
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
