//! Expressions, conditions and distributions at a state. `None` is a run-time error.

use dashu_base::Abs;
use dashu_ratio::RBig;
use tickbound::program::{
    BinaryOperator, Comparison, Condition, Distribution, Expr, UnaryOperator,
};

use crate::campaign::truth::{binomial, power, sum};

/// `values` is indexed by variable.
pub fn value(expr: &Expr, values: &[RBig]) -> Option<RBig> {
    Some(match expr {
        Expr::Number(number) => match number.to_i32() {
            Some(integer) => integer.into(),
            None => number.to_string().parse().expect("a fraction"),
        },
        Expr::Variable(variable) => values[variable.0].clone(),
        Expr::Unary(operator, operand) => {
            let operand = value(operand, values)?;
            match operator {
                UnaryOperator::Negate => -operand,
                UnaryOperator::Abs => operand.abs(),
                UnaryOperator::Floor => operand.floor().into(),
                UnaryOperator::Ceil => operand.ceil().into(),
            }
        }
        Expr::Binary(operator, left, right) => {
            let (left, right) = (value(left, values)?, value(right, values)?);
            match operator {
                BinaryOperator::Add => left + right,
                BinaryOperator::Subtract => left - right,
                BinaryOperator::Multiply => left * right,
                BinaryOperator::Divide | BinaryOperator::Modulo if right.is_zero() => return None,
                BinaryOperator::Divide => left / right,
                BinaryOperator::Modulo => &left - &right * RBig::from((&left / &right).floor()),
                BinaryOperator::Min => left.min(right),
                BinaryOperator::Max => left.max(right),
            }
        }
        Expr::Power(base, exponent) => power(&value(base, values)?, *exponent as usize),
        Expr::Indicator(condition) => u8::from(holds(condition, values)?).into(),
    })
}

pub fn holds(condition: &Condition, values: &[RBig]) -> Option<bool> {
    Some(match condition {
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

pub fn probability(expr: &Expr, values: &[RBig]) -> Option<RBig> {
    value(expr, values).filter(|p| RBig::ZERO <= *p && *p <= RBig::ONE)
}

/// Why a sample has no list of outcomes.
pub enum NoOutcomes {
    RunTimeError,
    TooMany,
}

/// Each value with its probability.
pub fn outcomes(
    distribution: &Distribution<Expr>,
    values: &[RBig],
) -> Result<Vec<(RBig, RBig)>, NoOutcomes> {
    const LARGEST_PARAMETER: i64 = 64;
    let require = |condition: bool| condition.then_some(()).ok_or(NoOutcomes::RunTimeError);
    let number = |expr| value(expr, values).ok_or(NoOutcomes::RunTimeError);
    let chance = |expr| probability(expr, values).ok_or(NoOutcomes::RunTimeError);
    let integer = |expr| {
        let number = number(expr)?;
        require(number.denominator().is_one())?;
        let integer = i64::try_from(number.numerator()).ok();
        integer.filter(|integer| integer.abs() <= LARGEST_PARAMETER).ok_or(NoOutcomes::TooMany)
    };
    let natural = |expr| usize::try_from(integer(expr)?).map_err(|_| NoOutcomes::RunTimeError);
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
        _ => return Err(NoOutcomes::TooMany),
    })
}
