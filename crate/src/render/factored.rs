//! Chooses the shortest way to write a polynomial: expanded, factored, or in groups that each are.

use super::functions::with_log2;
use super::terms::{Term, binary, product, raised, sum};
use super::writer::Writer;
use crate::algebra::{
    Atom, BaseFunction, Budgeted, Fraction, Guard, Monomial, Polynomial, Rational, Symbol, work,
};
use crate::program::{BinaryOperator, Expr};

/// Past this the expanded form is written, so that a proved bound is not lost to its looks.
const SHORTENING_BUDGET: u64 = 2_000_000;
/// What it may cost to put one group over a bar and factor it.
const BUDGET: u64 = 100_000;
/// A longer polynomial with no base function is not worth the search for factors.
const MOST_PLAIN_TERMS: usize = 4;
/// A fraction inside a fraction is as hard to read as this many more numbers.
const NESTING_PENALTY: usize = 4;

fn is_divisor(symbol: &Symbol) -> bool {
    symbol.divisor().is_some()
}

/// A harmonic number, a power or a logarithm.
fn is_kernel(symbol: &Symbol) -> bool {
    symbol.function().is_some_and(|it| it != BaseFunction::Floor) && !is_divisor(symbol)
}

impl Writer<'_> {
    pub(super) fn terms(&self, polynomial: &Polynomial, guard: &Guard) -> Option<Vec<Term>> {
        let polynomial = &with_log2(polynomial);
        let shortest =
            work::within(SHORTENING_BUDGET, || Budgeted::Ok(self.shortest(polynomial, guard)));
        shortest.unwrap_or_else(|_| self.expanded(polynomial, guard))
    }

    fn shortest(&self, polynomial: &Polynomial, guard: &Guard) -> Option<Vec<Term>> {
        let mut forms = Vec::new();
        let tests: [fn(&Symbol) -> bool; 2] = [is_kernel, is_divisor];
        for test in tests.into_iter().filter(|test| polynomial.symbols().into_iter().any(test)) {
            let mut groups = Vec::new();
            for (key, factor) in polynomial.grouped_by(test).into_iter().rev() {
                groups.push(self.shorter(&factor.times(&key.into()).ok()?, guard)?);
            }
            // A sum reads best if it starts without a minus sign.
            let first = groups.iter().position(|terms| terms[0].0.is_positive()).unwrap_or(0);
            groups[..=first].rotate_right(1);
            forms.push(groups.concat());
        }
        forms.push(self.shorter(polynomial, guard)?);
        forms.into_iter().min_by_key(|terms| length(terms))
    }

    fn shorter(&self, polynomial: &Polynomial, guard: &Guard) -> Option<Vec<Term>> {
        let expanded = self.expanded(polynomial, guard)?;
        let has_function =
            polynomial.symbols().into_iter().any(|it| is_kernel(it) || is_divisor(it));
        let may_factor =
            polynomial.degree() > 1 && (2..=MOST_PLAIN_TERMS).contains(&polynomial.terms().len());
        let factored = (has_function || may_factor).then(|| self.over_one_bar(polynomial, guard));
        let forms = [expanded].into_iter().chain(factored.flatten().map(|term| vec![term]));
        forms.min_by_key(|terms| length(terms))
    }

    /// None if a divisor may be 0, where the two forms would differ.
    fn over_one_bar(&self, polynomial: &Polynomial, guard: &Guard) -> Option<Term> {
        let parts = work::within(BUDGET, || {
            let Fraction { numerator, divisors } = Fraction::of(polynomial)?;
            Budgeted::Ok((numerator.factors()?, divisors))
        });
        let ((content, above), below) = parts.ok()?;
        let mut is_defined = true;
        polynomial.each_symbol(&mut |symbol| {
            is_defined &= symbol.divisor().is_none_or(|it| self.is_nonzero(it, &Guard::always()));
        });
        if !is_defined || content.is_zero() {
            return None;
        }
        let is_plain = below.is_empty() && !polynomial.symbols().into_iter().any(is_kernel);
        let (coefficient, mut above) = self.factors((content, above), guard, is_plain)?;
        let (sign, mut below) = self.factors((1.into(), below), &Guard::always(), is_plain)?;
        let coefficient = &coefficient * &sign;
        if below.is_empty() {
            return Some((coefficient, product(above)));
        }
        let size = coefficient.abs();
        for (number, factors) in [(size.numerator(), &mut above), (size.denominator(), &mut below)]
        {
            if !number.is_one() || factors.is_empty() {
                factors.insert(0, Expr::Number(number));
            }
        }
        let quotient = binary(BinaryOperator::Divide, product(above)?, product(below)?);
        Some((&coefficient / &size, Some(quotient)))
    }

    /// Variables, then sums, then functions. A sum is turned so that it is not negative.
    fn factors(
        &self,
        (mut coefficient, factors): (Rational, Vec<Polynomial>),
        guard: &Guard,
        is_plain: bool,
    ) -> Option<(Rational, Vec<Expr>)> {
        let (mut symbols, mut sums) = (Vec::new(), Vec::new());
        for same in factors.chunk_by(|a, b| a == b) {
            let (factor, (leading, size)) = (&same[0], same[0].terms().last()?);
            if factor.terms().len() == 1 {
                symbols.extend(same.iter().flat_map(|_| leading.symbols()).cloned());
                continue;
            }
            let has_sign =
                |it: &Polynomial| !is_plain && self.implies(guard, Atom::non_negative(it.clone()));
            let is_turned = factor.terms().iter().any(|(_, a)| a.is_negative())
                && !has_sign(factor)
                && (size.is_negative() || has_sign(&-factor));
            if is_turned && !same.len().is_multiple_of(2) {
                coefficient = -&coefficient;
            }
            let factor = if is_turned { -factor } else { factor.clone() };
            sums.push(raised(self.bracketed(&factor, guard)?, same.len()));
        }
        let (functions, variables) = Monomial::of(symbols).partition(is_kernel);
        let (coefficient, functions) = self.monomial(&coefficient, &functions, guard)?;
        let (coefficient, variables) = self.monomial(&coefficient, &variables, guard)?;
        Some((coefficient, [variables, sums, functions].concat()))
    }
}

/// The count of its numbers and names.
fn length(terms: &[Term]) -> usize {
    let is_fraction = |part: &Expr| match part {
        Expr::Number(number) => !number.is_integer(),
        _ => matches!(part, Expr::Binary(BinaryOperator::Divide, ..)),
    };
    let mut length = 0;
    sum(terms.to_vec()).visit(&mut |part| match part {
        Expr::Number(_) => length += 1 + usize::from(is_fraction(part)),
        Expr::Variable(_) | Expr::Power(..) => length += 1,
        Expr::Binary(BinaryOperator::Divide, above, below) => {
            for side in [above, below] {
                side.visit(&mut |inner| {
                    length += NESTING_PENALTY * usize::from(is_fraction(inner))
                });
            }
        }
        _ => {}
    });
    length
}
