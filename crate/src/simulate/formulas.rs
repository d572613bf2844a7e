//! Turns exact formulas into operations on doubles, which are rounded back to their grids.

use super::functions::Function;
use super::grid::{Grid, Grids};
use super::value::{Binary, Operation, Test, Unary, Value};
use crate::program::{BinaryOperator, Condition, Expr, UnaryOperator};

impl Grids {
    pub fn value(&self, expr: &Expr) -> Value {
        self.value_on_grid(expr).0
    }

    /// For a chance or a tick, whose last digit no test can see.
    pub fn rough_value(&self, expr: &Expr) -> Value {
        match self.value(expr) {
            Value::Operation(operation) => match *operation {
                Operation::Snap(value, _) => value,
                other => other.into(),
            },
            plain => plain,
        }
    }

    pub fn test(&self, condition: &Condition) -> Test {
        let boxed = |condition| Box::new(self.test(condition));
        match condition {
            Condition::Constant(truth) => Test::Constant(*truth),
            Condition::Not(inner) => Test::Not(boxed(inner)),
            Condition::And(left, right) => Test::And(boxed(left), boxed(right)),
            Condition::Or(left, right) => Test::Or(boxed(left), boxed(right)),
            Condition::Compare(comparison, left, right) => {
                Test::Compare(*comparison, self.value(left), self.value(right))
            }
        }
    }

    fn value_on_grid(&self, expr: &Expr) -> (Value, Grid) {
        match expr {
            Expr::Number(number) => (Value::Constant(number.to_f64()), Grid::of_number(number)),
            Expr::Variable(variable) => (Value::Variable(variable.0), self.variables[variable.0]),
            Expr::Unary(operator, operand) => {
                let (operand, grid) = self.value_on_grid(operand);
                (Operation::Unary(unary(*operator), operand).into(), grid.after_unary(*operator))
            }
            Expr::Binary(operator, left, right) => self.binary(*operator, left, right),
            Expr::Power(base, exponent) => {
                let (base, base_grid) = self.value_on_grid(base);
                let power = Operation::Power(base, *exponent).into();
                let grid = base_grid.after_power(*exponent);
                (if base_grid.is_binary() { power } else { snapped(power, grid) }, grid)
            }
            Expr::Indicator(condition) => {
                (Operation::Indicator(self.test(condition)).into(), Grid::WHOLE)
            }
        }
    }

    fn binary(&self, operator: BinaryOperator, left: &Expr, right: &Expr) -> (Value, Grid) {
        use Binary::*;
        let (first, first_grid) = self.value_on_grid(left);
        let (second, second_grid) = self.value_on_grid(right);
        let grid = Grid::after_binary(operator, (left, first_grid), (right, second_grid));
        let operator = match operator {
            BinaryOperator::Add => Add,
            BinaryOperator::Subtract => Subtract,
            BinaryOperator::Multiply => Multiply,
            BinaryOperator::Divide => Divide,
            BinaryOperator::Modulo => Modulo,
            BinaryOperator::Min => Min,
            BinaryOperator::Max => Max,
            BinaryOperator::Power => {
                Power([first_grid, second_grid].map(|grid| grid.denominator().unwrap_or(1.0)))
            }
        };
        let common = first_grid.join(second_grid);
        let value = match (operator, common.denominator()) {
            _ if common.is_binary() => operation(operator, first, second),
            (Min | Max | Power(_), _) => operation(operator, first, second),
            // Counted in points of their grid, the operands are whole, and 0.3/0.1 is 3.
            (Divide | Modulo, Some(denominator)) => {
                let scale = || Value::Constant(denominator);
                let points = |value| snapped(operation(Multiply, value, scale()), Grid::WHOLE);
                let result = operation(operator, points(first), points(second));
                if matches!(operator, Modulo) { operation(Divide, result, scale()) } else { result }
            }
            _ => snapped(operation(operator, first, second), grid),
        };
        (value, grid)
    }
}

fn unary(operator: UnaryOperator) -> Unary {
    match operator {
        UnaryOperator::Negate => Unary::Negate,
        UnaryOperator::Abs => Unary::Abs,
        UnaryOperator::Floor => Unary::Floor,
        UnaryOperator::Ceil => Unary::Ceil,
        UnaryOperator::Harmonic => Unary::Function(Function::Harmonic),
        UnaryOperator::HarmonicOfSquares => Unary::Function(Function::HarmonicOfSquares),
        UnaryOperator::Log2 => Unary::Function(Function::Log2),
        UnaryOperator::Ln => Unary::Function(Function::Ln),
        UnaryOperator::Exp => Unary::Function(Function::Exp),
        UnaryOperator::Sqrt => Unary::Function(Function::Sqrt),
    }
}

fn operation(operator: Binary, left: Value, right: Value) -> Value {
    Operation::Binary(operator, left, right).into()
}

fn snapped(value: Value, grid: Grid) -> Value {
    match grid.denominator() {
        Some(denominator) => Operation::Snap(value, denominator).into(),
        None => value,
    }
}
