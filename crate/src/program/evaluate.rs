//! Formulas on exact numbers. A part that is no fraction is bracketed, which as a rule settles a
//! floor, a ceiling or a comparison of it.

use super::{BinaryOperator, Comparison, Condition, Expr, UnaryOperator, constants};
use crate::algebra::{Bracket, OutOfBudget, Rational, work};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::limits;

/// A sum or product of two such numbers is still within the limit on constants.
const MOST_BITS: usize = limits::NUMBER_BITS / 2 - 64;
/// The operations on fractions that one on brackets may take.
const BRACKET_WORK: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoValue {
    /// A run-time error, in words.
    Error(String),
    /// It was not shown to be a fraction.
    NoFraction,
    LongNumber,
    OutOfBudget,
}

impl From<Diagnostic> for NoValue {
    fn from(error: Diagnostic) -> NoValue {
        NoValue::Error(error.message)
    }
}

impl From<OutOfBudget> for NoValue {
    fn from(_: OutOfBudget) -> NoValue {
        NoValue::OutOfBudget
    }
}

/// `values` are by variable.
pub fn value(formula: &Expr, values: &[Rational]) -> Result<Rational, NoValue> {
    match by_fractions(formula, values) {
        Err(NoValue::NoFraction) => {
            by_brackets(formula, values)?.point().cloned().ok_or(NoValue::NoFraction)
        }
        settled => settled,
    }
}

pub fn holds(test: &Condition, values: &[Rational]) -> Result<bool, NoValue> {
    Ok(match test {
        Condition::Constant(truth) => *truth,
        Condition::Not(operand) => !holds(operand, values)?,
        Condition::And(left, right) => holds(left, values)? && holds(right, values)?,
        Condition::Or(left, right) => holds(left, values)? || holds(right, values)?,
        Condition::Compare(comparison, left, right) => {
            let both = || Ok((by_fractions(left, values)?, by_fractions(right, values)?));
            match both() {
                Ok((left, right)) => comparison.holds(left, right),
                Err(NoValue::NoFraction) => compared(
                    *comparison,
                    &by_brackets(left, values)?,
                    &by_brackets(right, values)?,
                )?,
                Err(other) => return Err(other),
            }
        }
    })
}

fn by_fractions(formula: &Expr, values: &[Rational]) -> Result<Rational, NoValue> {
    let nowhere = Span::default();
    let value = match formula {
        Expr::Number(number) => number.clone(),
        Expr::Variable(variable) => values[variable.0].clone(),
        Expr::Indicator(test) => i64::from(holds(test, values)?).into(),
        Expr::Unary(operator, operand) => {
            let value = constants::unary(*operator, &by_fractions(operand, values)?, nowhere)?;
            value.ok_or(NoValue::NoFraction)?
        }
        Expr::Binary(operator, left, right) => {
            let (left, right) = (by_fractions(left, values)?, by_fractions(right, values)?);
            match operator {
                BinaryOperator::Add => &left + &right,
                BinaryOperator::Subtract => &left - &right,
                _ => constants::binary(*operator, &left, &right, nowhere)?
                    .ok_or(NoValue::NoFraction)?,
            }
        }
        Expr::Power(base, exponent) => {
            constants::power(&by_fractions(base, values)?, *exponent, nowhere)
                .or(Err(NoValue::LongNumber))?
        }
    };
    if value.words() > 1 {
        work::charge(value.work());
        if value.bits() > MOST_BITS {
            return Err(NoValue::LongNumber);
        }
    }
    Ok(value)
}

/// An operation on points is exact if it can be, and only it can show an error.
fn by_brackets(formula: &Expr, values: &[Rational]) -> Result<Bracket, NoValue> {
    let nowhere = Span::default();
    let bracket = match formula {
        Expr::Number(_) | Expr::Variable(_) | Expr::Indicator(_) => {
            Some(by_fractions(formula, values)?.into())
        }
        Expr::Unary(operator, operand) => {
            let operand = by_brackets(operand, values)?;
            let exact = operand.point().map(|it| constants::unary(*operator, it, nowhere));
            let exact = exact.transpose()?.flatten();
            exact.map(Bracket::from).or_else(|| unary(*operator, &operand))
        }
        Expr::Binary(operator, left, right) => {
            let (left, right) = (by_brackets(left, values)?, by_brackets(right, values)?);
            let points = left.point().zip(right.point());
            let exact = points.map(|(a, b)| constants::binary(*operator, a, b, nowhere));
            let exact = exact.transpose()?.flatten();
            exact.map(Bracket::from).or_else(|| binary(*operator, &left, &right))
        }
        Expr::Power(base, exponent) => power(&by_brackets(base, values)?, *exponent),
    };
    let bracket = bracket.filter(is_short).ok_or(NoValue::NoFraction)?;
    work::spend(BRACKET_WORK * bracket.low.work().max(bracket.high.work()))?;
    Ok(bracket)
}

fn is_short(bracket: &Bracket) -> bool {
    bracket.low.bits().max(bracket.high.bits()) <= MOST_BITS
}

/// None unless all of the operand is within the domain.
fn unary(operator: UnaryOperator, operand: &Bracket) -> Option<Bracket> {
    match operator {
        UnaryOperator::Negate => Some(operand.negated()),
        UnaryOperator::Abs => Some(operand.max(&operand.negated())),
        UnaryOperator::Floor => Some(operand.map_rising(Rational::floor)),
        UnaryOperator::Ceil => Some(operand.map_rising(Rational::ceil)),
        UnaryOperator::Harmonic | UnaryOperator::HarmonicOfSquares => {
            let n_terms = operand.map_rising(Rational::floor);
            constants::unary(operator, n_terms.point()?, Span::default()).ok()?.map(Bracket::from)
        }
        UnaryOperator::Log2 => operand.log2(),
        UnaryOperator::Ln => operand.ln(),
        UnaryOperator::Exp => operand.exp(),
        UnaryOperator::Sqrt => operand.sqrt(),
    }
}

/// Likewise.
fn binary(operator: BinaryOperator, left: &Bracket, right: &Bracket) -> Option<Bracket> {
    Some(match operator {
        BinaryOperator::Add => left.plus(right),
        BinaryOperator::Subtract => left.plus(&right.negated()),
        BinaryOperator::Multiply => left.times(right),
        BinaryOperator::Divide => left.over(right)?,
        BinaryOperator::Modulo => {
            left.plus(&left.over(right)?.map_rising(Rational::floor).times(right).negated())
        }
        BinaryOperator::Min => left.negated().max(&right.negated()).negated(),
        BinaryOperator::Max => left.max(right),
        BinaryOperator::Power => left.ln()?.times(right).exp()?,
    })
}

fn power(base: &Bracket, exponent: u32) -> Option<Bracket> {
    if exponent == 0 {
        return Some(Rational::ONE.into());
    }
    let root = power(base, exponent / 2)?;
    let square = root.times(&root);
    Some(if exponent.is_multiple_of(2) { square } else { square.times(base) }).filter(is_short)
}

/// It is settled if the difference has one sign, or is exactly 0.
fn compared(comparison: Comparison, left: &Bracket, right: &Bracket) -> Result<bool, NoValue> {
    let Bracket { low, high } = left.plus(&right.negated());
    let is_settled = low.cmp(&Rational::ZERO) == high.cmp(&Rational::ZERO);
    is_settled.then(|| comparison.holds(low, Rational::ZERO)).ok_or(NoValue::NoFraction)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Program;
    use crate::program::exact::Exact;

    fn at(formula: &str, x: &str) -> Result<String, NoValue> {
        let program = Program::parse("tick(x)").unwrap();
        let values = vec![x.parse::<Exact>().unwrap().0; program.variables.len()];
        value(&program.parse_expression(formula).unwrap(), &values).map(|it| it.to_string())
    }

    #[test]
    fn a_floor_or_a_comparison_of_an_irrational_number_is_exact() {
        for (formula, x, value) in [
            ("floor(log2(x))", "2^100 - 1", "99"),
            ("ceil(log2(x))", "2^100 + 1", "101"),
            ("floor(log2(x))", "1/3", "-2"),
            ("floor(sqrt(x))", "10^40 - 1", "99999999999999999999"),
            ("ceil(x*ln(x) + 2*x)", "100", "661"),
            ("floor(1000*exp(-x))", "1", "367"),
            ("floor(100*x^(1/3) - sqrt(x)^3)", "5", "159"),
            ("floor(10*(sqrt(x) mod 1))", "3", "7"),
            ("harmonic(abs(-sqrt(x)))", "10", "11/6"),
            ("min(3, sqrt(x)) + max(4, sqrt(x))", "10", "7"),
            ("[3 <= sqrt(x)] + 2*[ln(x) = 2] + 4*[1/log2(x) != 0]", "10", "5"),
        ] {
            assert_eq!(at(formula, x).as_deref(), Ok(value), "{formula}");
        }
    }

    #[test]
    fn what_brackets_leave_open_has_no_value() {
        for formula in [
            "sqrt(x)",
            "floor(sqrt(x)^2)",
            "ceil(ln(exp(x)))",
            "[sqrt(x)*sqrt(x) >= x]",
            "[sqrt(x) = sqrt(x)]",
            "0*sqrt(1 - sqrt(x))",
            "0*(1/(sqrt(x) - sqrt(x)))",
            "0*(-sqrt(x))^(1/x)",
        ] {
            assert_eq!(at(formula, "2"), Err(NoValue::NoFraction), "{formula}");
        }
    }

    #[test]
    fn an_error_behind_an_irrational_number_is_found() {
        let error = NoValue::Error("this divides by zero".into());
        assert_eq!(at("1/floor(ln(x))", "2"), Err(error));
    }
}
