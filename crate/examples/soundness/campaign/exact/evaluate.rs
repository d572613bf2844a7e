//! Expressions, conditions and distributions at a state.

use dashu_base::Abs;
use dashu_ratio::RBig;
use tickbound::program::{
    BinaryOperator, Comparison, Condition, Distribution, Expr, UnaryOperator,
};

use super::functions;
use crate::campaign::truth::{binomial, power, sum};

/// Why there is no exact answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    RunTimeError,
    /// Too many states or outcomes, or a value that is too long or is no fraction.
    OutOfReach,
}

pub fn require(condition: bool) -> Result<(), Stop> {
    condition.then_some(()).ok_or(Stop::RunTimeError)
}

/// Where the language demands an integer, and the work grows with its size.
pub fn small_integer(number: &RBig) -> Result<i64, Stop> {
    integer_up_to(number, 64)
}

pub fn integer_up_to(number: &RBig, largest: u64) -> Result<i64, Stop> {
    require(number.denominator().is_one())?;
    let integer = i64::try_from(number.numerator()).ok();
    integer.filter(|integer| integer.unsigned_abs() <= largest).ok_or(Stop::OutOfReach)
}

/// `values` is indexed by variable.
pub fn value(expr: &Expr, values: &[RBig]) -> Result<RBig, Stop> {
    evaluate(expr, values, false)
}

/// For a bound, whose logarithms are taken in doubles.
pub fn nearly(expr: &Expr, values: &[RBig]) -> Result<RBig, Stop> {
    evaluate(expr, values, true)
}

fn evaluate(expr: &Expr, values: &[RBig], may_round: bool) -> Result<RBig, Stop> {
    let value = |part, values| evaluate(part, values, may_round);
    Ok(match expr {
        Expr::Number(number) => match number.to_i32() {
            Some(integer) => integer.into(),
            None => number.to_string().parse().expect("a fraction"),
        },
        Expr::Variable(variable) => values[variable.0].clone(),
        Expr::Unary(operator, operand) => {
            match (operator, &**operand) {
                (UnaryOperator::Floor, Expr::Unary(UnaryOperator::Log2, number)) => {
                    return functions::floor_log2(&value(number, values)?);
                }
                (UnaryOperator::Ceil, Expr::Unary(UnaryOperator::Log2, number)) => {
                    let number = value(number, values)?;
                    require(!number.is_zero())?;
                    return Ok(-functions::floor_log2(&(RBig::ONE / number))?);
                }
                _ => {}
            }
            let operand = value(operand, values)?;
            match operator {
                UnaryOperator::Negate => -operand,
                UnaryOperator::Abs => operand.abs(),
                UnaryOperator::Floor => operand.floor().into(),
                UnaryOperator::Ceil => operand.ceil().into(),
                UnaryOperator::Harmonic => functions::harmonic(&operand, 1)?,
                UnaryOperator::HarmonicOfSquares => functions::harmonic(&operand, 2)?,
                UnaryOperator::Log2 if may_round => {
                    functions::nearly_ln(&operand)? / functions::nearly_ln(&2.into())?
                }
                UnaryOperator::Ln if may_round => functions::nearly_ln(&operand)?,
                UnaryOperator::Log2 => functions::log2(&operand)?,
                UnaryOperator::Ln => functions::ln(&operand)?,
                UnaryOperator::Exp => functions::exp(&operand)?,
                UnaryOperator::Sqrt => functions::root(&operand, 2)?,
            }
        }
        Expr::Binary(operator, left, right) => {
            let (left, right) = (value(left, values)?, value(right, values)?);
            match operator {
                BinaryOperator::Add => left + right,
                BinaryOperator::Subtract => left - right,
                BinaryOperator::Multiply => left * right,
                BinaryOperator::Divide | BinaryOperator::Modulo if right.is_zero() => {
                    return Err(Stop::RunTimeError);
                }
                BinaryOperator::Divide => left / right,
                BinaryOperator::Modulo => &left - &right * RBig::from((&left / &right).floor()),
                BinaryOperator::Min => left.min(right),
                BinaryOperator::Max => left.max(right),
                BinaryOperator::Power if may_round => functions::nearly_raised(&left, &right)?,
                BinaryOperator::Power => functions::raised(&left, &right)?,
            }
        }
        Expr::Power(base, exponent) => power(&value(base, values)?, *exponent as usize),
        Expr::Indicator(condition) => u8::from(decide(condition, values, may_round)?).into(),
    })
}

pub fn holds(condition: &Condition, values: &[RBig]) -> Result<bool, Stop> {
    decide(condition, values, false)
}

fn decide(condition: &Condition, values: &[RBig], may_round: bool) -> Result<bool, Stop> {
    let value = |part, values| evaluate(part, values, may_round);
    let holds = |part, values| decide(part, values, may_round);
    Ok(match condition {
        Condition::Constant(truth) => *truth,
        Condition::Not(inner) => !holds(inner, values)?,
        Condition::And(left, right) => holds(left, values)? && holds(right, values)?,
        Condition::Or(left, right) => holds(left, values)? || holds(right, values)?,
        Condition::Compare(comparison, left, right) => {
            let order = value(left, values)?.cmp(&value(right, values)?);
            match comparison {
                Comparison::Less => order.is_lt(),
                Comparison::LessOrEqual => order.is_le(),
                Comparison::Equal => order.is_eq(),
                Comparison::NotEqual => order.is_ne(),
                Comparison::GreaterOrEqual => order.is_ge(),
                Comparison::Greater => order.is_gt(),
            }
        }
    })
}

pub fn probability(expr: &Expr, values: &[RBig]) -> Result<RBig, Stop> {
    let p = value(expr, values)?;
    require(RBig::ZERO <= p && p <= RBig::ONE).map(|()| p)
}

/// Each value with its probability.
pub fn outcomes(
    distribution: &Distribution<Expr>,
    values: &[RBig],
) -> Result<Vec<(RBig, RBig)>, Stop> {
    let number = |expr| value(expr, values);
    let chance = |expr| probability(expr, values);
    let integer = |expr| small_integer(&number(expr)?);
    let natural = |expr| usize::try_from(integer(expr)?).map_err(|_| Stop::RunTimeError);
    let successes = |n: usize, p: RBig| {
        let weight = |k| binomial(n, k) * power(&p, k) * power(&(RBig::ONE - &p), n - k);
        (0..=n).map(|k| (k.into(), weight(k))).collect()
    };
    Ok(match distribution {
        Distribution::UniformInt { low, high } => {
            let (low, high) = (integer(low)?, integer(high)?);
            require(low <= high)?;
            (low..=high).map(|k| (k.into(), RBig::ONE / RBig::from(high - low + 1))).collect()
        }
        Distribution::Bernoulli { p } => successes(1, chance(p)?),
        Distribution::Binomial { trials, p } => successes(natural(trials)?, chance(p)?),
        Distribution::Hypergeometric { population, marked, draws } => {
            let (all, marked, draws) = (natural(population)?, natural(marked)?, natural(draws)?);
            require(marked <= all && draws <= all)?;
            let ways = |k| binomial(marked, k) * binomial(all - marked, draws - k);
            (0..=draws).map(|k| (k.into(), ways(k) / binomial(all, draws))).collect()
        }
        Distribution::Discrete(pairs) => {
            let pairs = pairs.iter().map(|(v, p)| Ok((number(v)?, chance(p)?)));
            let pairs = pairs.collect::<Result<Vec<_>, _>>()?;
            require(sum(pairs.iter().map(|(_, p)| p.clone())) == RBig::ONE)?;
            pairs
        }
        _ => return Err(Stop::OutOfReach),
    })
}
