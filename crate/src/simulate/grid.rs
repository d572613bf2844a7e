//! Finds the variables that stay on a grid of fractions, as one does that moves in steps of 0.1.
//!
//! Rounding each result back to its grid keeps such a variable the nearest double to its true
//! value. Tests on it then go the way that they do in exact arithmetic.

use crate::algebra::Rational;
use crate::program::exact::Exact;
use crate::program::{
    BinaryOperator, Distribution, Expr, Program, Statement, StatementKind, UnaryOperator,
};

/// On a finer grid, a double could tell the points apart only for very small values.
const FINEST: u64 = 1_000_000_000_000;
/// Enough for a variable that is halved again and again to pass [`FINEST`].
const MOST_SWEEPS: usize = 100;
/// From so many points of a grid away from 0, doubles are no finer than the grid.
pub const MOST_POINTS: f64 = (1u64 << 52) as f64;

/// Each value is a whole multiple of one over this denominator. None is no grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid(Option<u64>);

/// The double nearest to the nearest multiple of 1/`denominator`.
#[inline]
pub fn snap(value: f64, denominator: f64) -> f64 {
    let points = value * denominator;
    if points.abs() < MOST_POINTS { points.round_ties_even() / denominator } else { value }
}

impl Grid {
    pub const WHOLE: Grid = Grid(Some(1));
    const NONE: Grid = Grid(None);

    fn new(denominator: Option<u64>) -> Grid {
        Grid(denominator.filter(|denominator| *denominator <= FINEST))
    }

    pub fn of_number(number: &Rational) -> Grid {
        Grid::new(Some(number.denominator().to_f64() as u64))
    }

    pub fn denominator(self) -> Option<f64> {
        self.0.map(|denominator| denominator as f64)
    }

    /// Doubles hold its points without rounding.
    pub fn is_binary(self) -> bool {
        self.0.is_some_and(u64::is_power_of_two)
    }

    /// The coarsest grid that holds both.
    pub fn join(self, other: Grid) -> Grid {
        let (Some(own), Some(other)) = (self.0, other.0) else { return Grid::NONE };
        let missing = Rational::new(own as i64, other as i64).denominator();
        Grid::new(own.checked_mul(missing.to_f64() as u64))
    }

    fn scaled(self, factor: &Rational) -> Grid {
        self.0.map_or(Grid::NONE, |own| Grid::of_number(&(factor / &Rational::from(own as i64))))
    }

    pub fn after_unary(self, operator: UnaryOperator) -> Grid {
        use UnaryOperator::*;
        match operator {
            Negate | Abs => self,
            Floor | Ceil => Grid::WHOLE,
            Harmonic | HarmonicOfSquares | Log2 | Ln | Exp | Sqrt => Grid::NONE,
        }
    }

    pub fn after_power(self, exponent: u32) -> Grid {
        Grid::new(self.0.and_then(|own| own.checked_pow(exponent)))
    }

    /// Each operand comes with its own grid.
    pub fn after_binary(
        operator: BinaryOperator,
        left: (&Expr, Grid),
        right: (&Expr, Grid),
    ) -> Grid {
        use BinaryOperator::*;
        match (operator, left, right) {
            (Add | Subtract | Modulo | Min | Max, (_, left), (_, right)) => left.join(right),
            (Multiply, (Expr::Number(factor), _), (_, grid))
            | (Multiply, (_, grid), (Expr::Number(factor), _)) => grid.scaled(factor),
            (Multiply, (_, left), (_, right)) => {
                Grid::new(left.0.zip(right.0).and_then(|(left, right)| left.checked_mul(right)))
            }
            (Divide, (_, grid), (Expr::Number(divisor), _)) if !divisor.is_zero() => {
                grid.scaled(&(&Rational::ONE / divisor))
            }
            (Power, (Expr::Number(base), _), _) if base.abs().is_one() => Grid::WHOLE,
            // An exponent may be negative.
            (Divide | Power, ..) => Grid::NONE,
        }
    }
}

/// Grids that hold throughout every run.
#[derive(Clone, PartialEq)]
pub struct Grids {
    /// That of an array holds for all its elements.
    pub variables: Vec<Grid>,
    /// Of what each function returns.
    results: Vec<Grid>,
    pub cost: Grid,
}

impl Grids {
    pub fn new(program: &Program, inputs: &[Exact]) -> Grids {
        let all = |grid| Grids {
            variables: vec![grid; program.variables.len()],
            results: vec![grid; program.functions.len()],
            cost: grid,
        };
        let mut grids = all(Grid::WHOLE);
        for (input, value) in program.inputs.iter().zip(inputs) {
            grids.variables[input.0] = Grid::of_number(value);
        }
        for _ in 0..MOST_SWEEPS {
            let before = grids.clone();
            for (index, function) in program.functions.iter().enumerate() {
                function.body.visit(&mut |statement| grids.refine(program, index, statement));
            }
            if let Some(query) = program.epilogue() {
                grids.cost = Grid::WHOLE;
                query.visit(&mut |statement| grids.refine(program, program.main.0, statement));
            }
            if grids == before {
                return grids;
            }
        }
        all(Grid::NONE)
    }

    fn refine(&mut self, program: &Program, function: usize, statement: &Statement) {
        let (grid, target) = match &statement.kind {
            StatementKind::Tick(amount) => (self.of(amount), &mut self.cost),
            StatementKind::Assign(target, value) => (self.of(value), &mut self.variables[target.0]),
            StatementKind::Return(Some(value)) => (self.of(value), &mut self.results[function]),
            StatementKind::Sample(target, distribution) => {
                (self.of_sample(distribution), &mut self.variables[target.0])
            }
            StatementKind::Load(target, element) => {
                (self.variables[element.array.0], &mut self.variables[target.0])
            }
            StatementKind::Store(element, value) => {
                (self.of(value), &mut self.variables[element.array.0])
            }
            StatementKind::Call { result, function: callee, arguments } => {
                let parameters = &program.functions[callee.0].parameters;
                for (parameter, argument) in parameters.iter().zip(arguments) {
                    let grid = self.of(argument).join(self.variables[parameter.0]);
                    self.variables[parameter.0] = grid;
                }
                let Some(result) = result else { return };
                (self.results[callee.0], &mut self.variables[result.0])
            }
            StatementKind::Return(None)
            | StatementKind::Skip
            | StatementKind::Break
            | StatementKind::Continue
            | StatementKind::While(..)
            | StatementKind::If(..)
            | StatementKind::Claim(_) => return,
        };
        *target = target.join(grid);
    }

    pub fn of(&self, expr: &Expr) -> Grid {
        match expr {
            Expr::Number(number) => Grid::of_number(number),
            Expr::Variable(variable) => self.variables[variable.0],
            Expr::Unary(operator, operand) => self.of(operand).after_unary(*operator),
            Expr::Binary(operator, left, right) => {
                Grid::after_binary(*operator, (left, self.of(left)), (right, self.of(right)))
            }
            Expr::Power(base, exponent) => self.of(base).after_power(*exponent),
            Expr::Indicator(_) => Grid::WHOLE,
        }
    }

    fn of_sample(&self, distribution: &Distribution<Expr>) -> Grid {
        use Distribution::*;
        match distribution {
            Uniform { .. } | Exponential { .. } | Normal { .. } | Beta { .. } | Gamma { .. } => {
                Grid::NONE
            }
            UniformInt { .. }
            | Bernoulli { .. }
            | Binomial { .. }
            | Hypergeometric { .. }
            | Geometric { .. }
            | Poisson { .. } => Grid::WHOLE,
            Discrete(outcomes) => {
                outcomes.iter().map(|(value, _)| self.of(value)).fold(Grid::WHOLE, Grid::join)
            }
        }
    }
}
