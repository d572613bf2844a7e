//! Writes a product of variables and base functions. A function has a value everywhere in a proof,
//! but not in Appl, so an argument that may leave its domain is mended.

use std::rc::Rc;

use super::terms::{binary, raised, sum};
use super::writer::Writer;
use crate::algebra::BaseFunction::{self, *};
use crate::algebra::{Atom, Guard, Monomial, Polynomial, Rational, Symbol};
use crate::program::{BinaryOperator, Comparison, Expr, UnaryOperator};

/// (3/4)^(n − 1), not 4/3·(3/4)^n. A coefficient moves an exponent by at most this.
const MOST_ABSORBED: i64 = 2;

impl Writer<'_> {
    /// What is left of the coefficient, and the factors.
    pub(super) fn monomial(
        &self,
        coefficient: &Rational,
        monomial: &Monomial,
        guard: &Guard,
    ) -> Option<(Rational, Vec<Expr>)> {
        let merged = monomial.as_one_exponential();
        let (_, others) =
            monomial.partition(|it| merged.is_some() && it.as_exponential().is_some());
        let each = others.symbols().chunk_by(|a, b| a == b);
        let each = each.map(|same| Some(raised(self.symbol(&same[0], guard)?, same.len())));
        let mut factors = each.collect::<Option<Vec<_>>>()?;
        let Some((base, exponent)) = merged else { return Some((coefficient.clone(), factors)) };

        let power = |k: i64| match k < 0 {
            true => &Rational::ONE / &base.pow(k.unsigned_abs() as u32),
            false => base.pow(k as u32),
        };
        let is_absorbed = |k: &i64| !coefficient.is_integer() && power(*k) == coefficient.abs();
        let shift = (-MOST_ABSORBED..=MOST_ABSORBED).find(is_absorbed).unwrap_or(0);
        let exponent = self.bracketed(&exponent.plus(shift), guard)?;
        factors.push(binary(BinaryOperator::Power, Expr::Number(base.clone()), exponent));
        Some((coefficient / &power(shift), factors))
    }

    fn symbol(&self, symbol: &Symbol, guard: &Guard) -> Option<Expr> {
        let (function, arguments) = match symbol {
            Symbol::Variable(var) => return (self.name)(*var).map(Expr::Variable),
            Symbol::Applied(function, arguments) => (*function, arguments),
            Symbol::Unknown(_) => return None,
        };
        let first = self.first_argument(function, arguments, guard)?;
        let unary = |operator, operand| Expr::Unary(operator, Box::new(operand));
        Some(match function {
            Floor => unary(UnaryOperator::Floor, first),
            Harmonic => unary(UnaryOperator::Harmonic, first),
            HarmonicOfSquares => unary(UnaryOperator::HarmonicOfSquares, first),
            FloorLog2 => unary(UnaryOperator::Floor, unary(UnaryOperator::Log2, first)),
            CeilLog2 => unary(UnaryOperator::Ceil, unary(UnaryOperator::Log2, first)),
            Ln if arguments.len() > 1 => unary(UnaryOperator::Log2, first),
            Ln => unary(UnaryOperator::Ln, first),
            Power => binary(BinaryOperator::Power, self.bracketed(&arguments[1], guard)?, first),
            Reciprocal => return None,
        })
    }

    /// One that is in the function's domain in every state, and unchanged under the guard.
    fn first_argument(
        &self,
        function: BaseFunction,
        arguments: &[Polynomial],
        guard: &Guard,
    ) -> Option<Expr> {
        let (argument, outside) = (&arguments[0], &function.definition().outside_domain);
        let plain = sum(self.expanded(argument, guard)?);
        let failing = outside.as_ref().map_or(Ok(Vec::new()), |it| (it.states)(arguments)).ok()?;
        if failing.iter().all(self.is_impossible) {
            return Some(plain);
        }
        let least = Rational::from(i64::from(function != Power));
        let is_at_least = self.implies(guard, Atom::non_negative(argument - &least.clone().into()));
        // At an integer below 1, a logarithm is 0 in a proof, unless it is that of a negative one's size.
        let is_zero_below = function != Power
            && argument.is_integer()
            && (function != Ln || self.implies(guard, Atom::non_negative(argument.clone())));
        if is_zero_below || is_at_least && (function != Power || argument.is_integer()) {
            return Some(binary(BinaryOperator::Max, Expr::Number(least), plain));
        }
        // A logarithm is then 0 where its argument is 0, as in a proof.
        let is_right = function == Ln
            || function != Power && self.implies(guard, Atom::non_negative(argument.clone()));
        let is_zero = Expr::Indicator(Box::new(self.comparison(argument, Comparison::Equal)?));
        let size = Expr::Unary(UnaryOperator::Abs, Box::new(plain));
        is_right.then(|| binary(BinaryOperator::Add, size, is_zero))
    }
}

/// Joins each ln(e) with a divisor ln(2). The result is only for writing: it has 2 as a second argument.
pub(super) fn with_log2(value: &Polynomial) -> Polynomial {
    let two = || Polynomial::from(Rational::from(2));
    let is_per_bit = |symbol: &Symbol| {
        symbol.divisor().is_some_and(|divisor| Ln.of(&two()).is_ok_and(|ln| ln == *divisor))
    };
    if !value.symbols().into_iter().any(|it| it.function() == Some(Ln)) {
        return value.clone();
    }
    Polynomial::from_terms(value.terms().iter().map(|(monomial, coefficient)| {
        let mut symbols = monomial.symbols().to_vec();
        let is_natural = |it: &Symbol| it.function() == Some(Ln) && it.arguments().len() == 1;
        while let Some((ln, bit)) =
            symbols.iter().position(is_natural).zip(symbols.iter().position(is_per_bit))
        {
            symbols[ln] =
                Symbol::Applied(Ln, Rc::new(vec![symbols[ln].arguments()[0].clone(), two()]));
            symbols.remove(bit);
        }
        (Monomial::of(symbols), coefficient.clone())
    }))
}
