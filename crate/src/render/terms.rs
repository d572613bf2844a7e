//! Writes a polynomial term by term.

use super::writer::Writer;
use crate::algebra::{Guard, Monomial, Polynomial, Rational};
use crate::collections::{BTreeMap, SmallSort};
use crate::program::{BinaryOperator, Comparison, Expr, UnaryOperator};

/// A coefficient, and what it multiplies.
pub(super) type Term = (Rational, Option<Expr>);

impl Writer<'_> {
    pub(super) fn polynomial(&self, polynomial: &Polynomial) -> Option<Expr> {
        Some(sum(self.expanded(polynomial, &Guard::always())?))
    }

    /// For a factor, a divisor or a base: 1 − 1/n, not −1/n + 1.
    pub(super) fn bracketed(&self, polynomial: &Polynomial, guard: &Guard) -> Option<Expr> {
        let mut terms = self.expanded(polynomial, guard)?;
        if terms.first().is_some_and(|(a, _)| a.is_negative()) {
            terms.small_sort_by_key(|(a, _)| a.is_negative());
        }
        Some(sum(terms))
    }

    /// The highest degree first, and terms with the same divisor over one bar.
    pub(super) fn expanded(&self, polynomial: &Polynomial, guard: &Guard) -> Option<Vec<Term>> {
        let mut by_divisor = BTreeMap::<Monomial, Vec<_>>::new();
        for (monomial, a) in polynomial.terms() {
            let (below, above) = monomial.partition(|symbol| symbol.divisor().is_some());
            by_divisor.entry(below).or_default().push((above, a.clone()));
        }
        let mut terms = Vec::new();
        for (divisor, numerator) in by_divisor.into_iter().rev() {
            let numerator = self.undivided_terms(&Polynomial::from_terms(numerator), guard)?;
            match divisor.degree() {
                0 => terms.extend(numerator),
                _ => terms.push(self.quotient(numerator, &divisor, guard)?),
            }
        }
        Some(terms)
    }

    fn undivided_terms(&self, polynomial: &Polynomial, guard: &Guard) -> Option<Vec<Term>> {
        let mut sorted: Vec<&(Monomial, Rational)> = polynomial.terms().iter().collect();
        sorted.small_sort_by_key(|(monomial, a)| {
            (std::cmp::Reverse(monomial.degree()), a.is_negative())
        });
        let term = |(monomial, a): &&(Monomial, Rational)| {
            let (a, factors) = self.monomial(a, monomial, guard)?;
            Some((a, product(factors)))
        };
        let mut terms: Vec<Term> = sorted.iter().map(term).collect::<Option<_>>()?;
        // A distance keeps its factor outside: 2*(d - x) + 4.
        let n_variables = terms.iter().filter(|(_, factor)| factor.is_some()).count();
        let unit = terms.first().map_or(Rational::ONE, |(a, _)| a.clone());
        let variables = &terms[..n_variables];
        if polynomial.degree() == 1
            && !unit.is_one()
            && variables.iter().all(|(a, _)| a.abs() == unit)
            && variables.iter().any(|(a, _)| a.is_negative())
        {
            let distance =
                sum(variables.iter().map(|(a, factor)| (a / &unit, factor.clone())).collect());
            terms.splice(..n_variables, [(unit, Some(distance))]);
        }
        // 5 - x, not -x + 5.
        if let [(a, Some(_)), (b, None)] = terms.as_slice()
            && a.is_negative()
            && b.is_positive()
        {
            terms.reverse();
        }
        Some(terms)
    }

    /// A reciprocal is 0 at 0, where Appl's division is an error, so a doubtful divisor is mended.
    fn quotient(&self, numerator: Vec<Term>, divisors: &Monomial, guard: &Guard) -> Option<Term> {
        let (mut tests, mut below) = (Vec::new(), Vec::new());
        let is_negative = numerator.iter().all(|(a, _)| a.is_negative());
        let mut sign = Rational::from(if is_negative { -1 } else { 1 });
        let above = sum(numerator.into_iter().map(|(a, factor)| (&a * &sign, factor)).collect());
        for same in divisors.symbols().chunk_by(|a, b| a == b) {
            let mut divisor = same[0].divisor()?.clone();
            // n/(2*p - 1), not -n/(1 - 2*p).
            if sign.is_negative()
                && same.len() == 1
                && divisor.terms().iter().any(|(_, a)| a.is_negative())
            {
                (sign, divisor) = (Rational::ONE, -&divisor);
            }
            let divisor = &divisor;
            let test =
                |comparison| Some(Expr::Indicator(Box::new(self.comparison(divisor, comparison)?)));
            let mut safe = self.bracketed(divisor, guard)?;
            if !self.is_nonzero(divisor, &Guard::always()) {
                safe = binary(BinaryOperator::Add, safe, test(Comparison::Equal)?);
            }
            if !self.is_nonzero(divisor, guard) {
                tests.push(test(Comparison::NotEqual)?);
            }
            below.push(raised(safe, same.len()));
        }
        Some((
            sign,
            product(tests.into_iter().chain([binary(
                BinaryOperator::Divide,
                above,
                product(below)?,
            )])),
        ))
    }
}

pub fn binary(operator: BinaryOperator, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new(left), Box::new(right))
}

pub(super) fn raised(base: Expr, power: usize) -> Expr {
    if power == 1 { base } else { Expr::Power(Box::new(base), power as u32) }
}

pub(super) fn product(factors: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    factors.into_iter().reduce(|left, right| binary(BinaryOperator::Multiply, left, right))
}

pub(super) fn sum(terms: Vec<Term>) -> Expr {
    let mut total: Option<Expr> = None;
    for (coefficient, factor) in terms {
        let size = match factor {
            Some(factor) if coefficient.abs().is_one() => factor,
            Some(factor) if coefficient.numerator().abs().is_one() => {
                binary(BinaryOperator::Divide, factor, Expr::Number(coefficient.denominator()))
            }
            Some(factor) => {
                binary(BinaryOperator::Multiply, Expr::Number(coefficient.abs()), factor)
            }
            None => Expr::Number(coefficient.abs()),
        };
        total = Some(match (total, coefficient.is_negative()) {
            (None, false) => size,
            (None, true) => Expr::Unary(UnaryOperator::Negate, Box::new(size)),
            (Some(total), false) => binary(BinaryOperator::Add, total, size),
            (Some(total), true) => binary(BinaryOperator::Subtract, total, size),
        });
    }
    total.unwrap_or(Expr::Number(Rational::ZERO))
}
