//! Writes exact values and guards as the Appl that a person would write.

use super::terms::{Term, binary, product, raised, sum};
use super::writer::Writer;
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational};
use crate::collections::SmallSort;
use crate::program::{BinaryOperator, Comparison, Condition, Expr, UnaryOperator};

impl Writer<'_> {
    pub fn value(&self, value: &Piecewise) -> Option<Expr> {
        if let Some(extremum) = self.extremum(value) {
            return Some(extremum);
        }
        let mut summands: Vec<&(Guard, Polynomial)> = value.terms().iter().collect();
        summands.small_sort_by_key(|(guard, polynomial)| {
            (std::cmp::Reverse(polynomial.degree()), guard.is_always())
        });
        let mut terms = Vec::new();
        for (guard, polynomial) in summands {
            match guard.is_always() {
                true => match self.terms(polynomial, guard)? {
                    own if own.len() > 1
                        && own.iter().all(|(a, _)| {
                            a.denominator() == own[0].0.denominator()
                                && a.numerator().abs().is_one()
                                && !a.is_integer()
                        }) =>
                    {
                        terms.push(common_factor(own))
                    }
                    own => terms.extend(own),
                },
                false => terms.push(self.guarded(guard, polynomial)?),
            }
        }
        Some(sum(terms))
    }

    /// A value with one kink that is a multiple of `abs(a)`, `min(a, b)` or `max(a, b)`.
    fn extremum(&self, value: &Piecewise) -> Option<Expr> {
        let [(always, outside), (guard, extra)] = value.terms() else { return None };
        let [atom] = <[Atom; 1]>::try_from(guard.atoms().collect::<Vec<_>>())
            .ok()
            .filter(|_| always.is_always())?;
        let slope = divide(extra, &vanishing_edge(&atom, extra)?)?.as_constant()?;
        let (size, inside) = (slope.abs(), outside + extra);
        let [a, b] = [outside, &inside].map(|side| side.scale(&(&Rational::ONE / &size)));
        let is_bare = |side: &Polynomial| matches!(side.terms(), [(_, a)] if a.is_one());
        if (&a + &b).is_zero() {
            let (factor, argument) = inside.primitive();
            let factor = if slope.is_negative() { -&factor.abs() } else { factor.abs() };
            return Some(sum(vec![(
                factor,
                Some(Expr::Unary(UnaryOperator::Abs, Box::new(self.polynomial(&argument)?))),
            )]));
        }
        let operator = if slope.is_negative() { BinaryOperator::Min } else { BinaryOperator::Max };
        let choice = binary(operator, self.polynomial(&a)?, self.polynomial(&b)?);
        (is_bare(&a) && (is_bare(&b) || b.degree() == 0)).then(|| sum(vec![(size, Some(choice))]))
    }

    pub fn guard(&self, guard: &Guard) -> Option<Condition> {
        let mut conditions = Vec::new();
        for (form, interval) in guard.ranges() {
            match interval.as_point() {
                Some(at) => conditions
                    .push(self.comparison(&(form - &at.clone().into()), Comparison::Equal)?),
                None => conditions.extend(
                    interval
                        .atoms(form)
                        .map(|atom| self.atom(&atom))
                        .collect::<Option<Vec<_>>>()?,
                ),
            }
        }
        let and = |left, right| Condition::And(Box::new(left), Box::new(right));
        Some(conditions.into_iter().reduce(and).unwrap_or(Condition::Constant(true)))
    }

    fn atom(&self, Atom { value, strict }: &Atom) -> Option<Condition> {
        match *strict {
            true => self.comparison(value, Comparison::Greater),
            false if value.is_integer() && value.constant_term() == (-1).into() => {
                self.comparison(&value.plus(1), Comparison::Greater)
            }
            false => self.comparison(value, Comparison::GreaterOrEqual),
        }
    }

    /// `value` against 0, with no minus sign on a variable: `x <= d + 2`, `n >= 1`.
    pub(super) fn comparison(
        &self,
        value: &Polynomial,
        comparison: Comparison,
    ) -> Option<Condition> {
        let negative = -&value.filter(|monomial, a| monomial.degree() > 0 && a.is_negative());
        let (left, comparison, right) = match (negative.is_zero(), comparison) {
            (true, _) => (
                value.filter(|monomial, _| monomial.degree() > 0),
                comparison,
                (-&value.constant_term()).into(),
            ),
            (false, Comparison::Greater) => (negative.clone(), Comparison::Less, value + &negative),
            (false, Comparison::GreaterOrEqual) => {
                (negative.clone(), Comparison::LessOrEqual, value + &negative)
            }
            (false, _) => (negative.clone(), comparison, value + &negative),
        };
        Some(Condition::Compare(comparison, self.polynomial(&left)?, self.polynomial(&right)?))
    }

    /// Each atom that cuts the polynomial off where it vanishes becomes a factor `max(0, e)`.
    fn guarded(&self, guard: &Guard, polynomial: &Polynomial) -> Option<Term> {
        let (mut rest, mut factors, mut tests) = (polynomial.clone(), Vec::new(), Vec::new());
        for (form, interval) in guard.ranges() {
            for atom in interval.atoms(form) {
                let Some(edge) =
                    vanishing_edge(&atom, &rest).filter(|_| interval.as_point().is_none())
                else {
                    tests.push(atom);
                    continue;
                };
                // max(0, 3*n - 2), not 3*max(0, n - 2/3).
                let edge = edge.scale(&if atom.value.is_integer() {
                    edge.constant_term().denominator()
                } else {
                    Rational::ONE
                });
                let mut power = 0;
                while let Some(quotient) = divide(&rest, &edge).filter(|_| !rest.is_zero()) {
                    (rest, power) = (quotient, power + 1);
                }
                let zero = Expr::Number(Rational::ZERO);
                factors.push(raised(
                    binary(BinaryOperator::Max, zero, self.polynomial(&edge)?),
                    power,
                ));
            }
        }
        if !tests.is_empty() {
            factors.insert(0, Expr::Indicator(Box::new(self.guard(&Guard::of(tests)?)?)));
        }
        let (coefficient, last) = match <[Term; 1]>::try_from(self.terms(&rest, guard)?) {
            Ok([only]) => only,
            Err(terms) => common_factor(terms),
        };
        Some((coefficient, product(factors.into_iter().chain(last))))
    }
}

/// A sum with its sign and its small common denominator outside: (2*n + 5)/7.
fn common_factor(terms: Vec<Term>) -> Term {
    const LARGEST_DENOMINATOR: i64 = 100;
    let content = terms.iter().fold(Rational::ZERO, |content, (a, _)| content.gcd(a));
    let is_worthwhile = terms.iter().all(|(a, _)| !a.is_integer())
        && content.denominator() <= LARGEST_DENOMINATOR.into();
    let size = if is_worthwhile { content } else { Rational::ONE };
    let factor = if terms.iter().all(|(a, _)| a.is_negative()) { -&size } else { size };
    let inside = sum(terms.into_iter().map(|(a, term)| (&a / &factor, term)).collect());
    (factor, Some(inside))
}

/// A factor of the polynomial that is positive only where the atom holds, and never negative there.
fn vanishing_edge(atom: &Atom, polynomial: &Polynomial) -> Option<Polynomial> {
    let mut shifts = vec![Rational::ZERO];
    if atom.value.is_integer() {
        let (leading, slope) = atom.value.terms().last()?;
        let multiple = &polynomial.coefficient(leading) / slope;
        let own = (!multiple.is_zero())
            .then(|| &(&polynomial.constant_term() / &multiple) - &atom.value.constant_term());
        shifts.extend(
            own.into_iter()
                .filter(|shift| shift.is_positive() && *shift < Rational::ONE)
                .chain([Rational::ONE]),
        );
    }
    shifts
        .into_iter()
        .rev()
        .map(|shift| &atom.value + &shift.into())
        .find(|edge| divide(polynomial, edge).is_some())
}

fn divide(dividend: &Polynomial, divisor: &Polynomial) -> Option<Polynomial> {
    let (quotient, remainder) = dividend.divided_by(divisor).ok()??;
    remainder.is_zero().then_some(quotient)
}
