//! Builds formulas with their constants folded, and within the limits on depth and degree.

use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Span};
use crate::program::{BinaryOperator, Condition, Expr, UnaryOperator, constants};
use crate::syntax::limits;

/// Longer sums, conjunctions and disjunctions are grouped in runs of this length.
pub const LONGEST_RUN: usize = 32;

/// A tree with what is limited about it.
#[derive(Clone)]
pub struct Measured<T> {
    pub tree: T,
    pub depth: usize,
    pub degree: usize,
}

pub type Outcome<T> = Result<Measured<T>, Diagnostic>;

pub fn measured<T>(tree: T, depth: usize, degree: usize, span: Span) -> Outcome<T> {
    if depth > limits::TREE_DEPTH {
        let message = format!("this formula is more than {} operations deep", limits::TREE_DEPTH);
        return Err(Diagnostic::error(span, message).with_hint("compute it in several steps"));
    }
    if degree > limits::DEGREE {
        let message =
            format!("the degree of this formula is above the limit of {}", limits::DEGREE);
        return Err(Diagnostic::error(span, message));
    }
    Ok(Measured { tree, depth, degree })
}

pub fn leaf(tree: Expr) -> Measured<Expr> {
    Measured { degree: matches!(tree, Expr::Variable(_)).into(), depth: 1, tree }
}

pub fn unary(operator: UnaryOperator, operand: Measured<Expr>, span: Span) -> Outcome<Expr> {
    if let Expr::Number(value) = &operand.tree
        && let Some(value) = constants::unary(operator, value, span)?
    {
        return Ok(leaf(Expr::Number(value)));
    }
    measured(Expr::Unary(operator, Box::new(operand.tree)), operand.depth + 1, operand.degree, span)
}

pub fn binary(
    operator: BinaryOperator,
    left: Measured<Expr>,
    right: Measured<Expr>,
    span: Span,
) -> Outcome<Expr> {
    use BinaryOperator::{Divide, Modulo, Multiply};
    if let Expr::Number(right) = &right.tree {
        if right.is_zero() && matches!(operator, Divide | Modulo) {
            return Err(constants::division_by_zero(span));
        }
        if let Expr::Number(left) = &left.tree
            && let Some(value) = constants::binary(operator, left, right, span)?
        {
            return Ok(leaf(Expr::Number(value)));
        }
    }
    let degree = match operator {
        Multiply | Divide => left.degree + right.degree,
        _ => left.degree.max(right.degree),
    };
    let depth = left.depth.max(right.depth) + 1;
    measured(Expr::Binary(operator, Box::new(left.tree), Box::new(right.tree)), depth, degree, span)
}

pub fn power(base: Measured<Expr>, exponent: Measured<Expr>, span: Span) -> Outcome<Expr> {
    let whole = match &exponent.tree {
        Expr::Number(value) if value.is_integer() => value.to_i32(),
        _ => return binary(BinaryOperator::Power, base, exponent, span),
    };
    let whole = whole.ok_or_else(|| Diagnostic::error(span, "this exponent is too large"))?;
    let size = whole.unsigned_abs();
    let power = match &base.tree {
        Expr::Number(value) => leaf(Expr::Number(constants::power(value, size, span)?)),
        _ => {
            let degree = base.degree.max(1).saturating_mul(size as usize);
            measured(Expr::Power(Box::new(base.tree), size), base.depth + 1, degree, span)?
        }
    };
    match whole < 0 {
        true => binary(BinaryOperator::Divide, leaf(Expr::Number(Rational::ONE)), power, span),
        false => Ok(power),
    }
}

pub fn connect(
    connective: fn(Box<Condition>, Box<Condition>) -> Condition,
    operands: Vec<Measured<Condition>>,
    span: Span,
) -> Outcome<Condition> {
    join_in_runs(operands, |left, right| {
        let depth = left.depth.max(right.depth) + 1;
        measured(connective(Box::new(left.tree), Box::new(right.tree)), depth, 0, span)
    })
}

/// Joins each run from the left, and then the runs, so that depth grows like a logarithm.
pub fn join_in_runs<T>(
    mut operands: Vec<T>,
    mut join: impl FnMut(T, T) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    while operands.len() > 1 {
        let mut rest = std::mem::take(&mut operands).into_iter();
        while let Some(first) = rest.next() {
            operands.push(rest.by_ref().take(LONGEST_RUN - 1).try_fold(first, &mut join)?);
        }
    }
    Ok(operands.remove(0))
}
