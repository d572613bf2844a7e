//! Divisors and factors of polynomials. A symbol counts as a variable, whatever it stands for.

use super::{Budgeted, Monomial, Polynomial, Rational, Symbol, work};
use crate::collections::{BTreeSet, SmallSort};

/// A rational root is sought only among fractions of numbers up to this.
const LARGEST_ROOT_PART: i64 = 200;

/// Gives base functions plain names, as a product of powers would merge and hide its factors.
#[derive(Default)]
pub struct Indeterminates(Vec<Symbol>);

impl Indeterminates {
    const FIRST: u32 = 1 << 30;

    pub fn hide(&mut self, value: &Polynomial) -> Budgeted<Polynomial> {
        for symbol in value.symbols().into_iter().filter(|it| it.function().is_some()) {
            if !self.0.contains(symbol) {
                self.0.push(symbol.clone());
            }
        }
        let name = |index: usize| Symbol::Unknown(Self::FIRST + index as u32).into();
        value.replace(&|symbol| Ok(self.0.iter().position(|it| it == symbol).map(name)))
    }

    pub fn reveal(&self, value: &Polynomial) -> Budgeted<Polynomial> {
        value.replace(&|symbol| match symbol {
            Symbol::Unknown(name @ Self::FIRST..) => {
                Ok(Some(self.0[(name - Self::FIRST) as usize].clone().into()))
            }
            _ => Ok(None),
        })
    }
}

/// A polynomial with reciprocals, over one bar. The two are equal where no divisor is 0.
pub struct Fraction {
    pub numerator: Polynomial,
    /// Primitive, with repeats for powers.
    pub divisors: Vec<Polynomial>,
}

impl Fraction {
    /// In lowest terms, as far as the factors that are found show.
    pub fn of(value: &Polynomial) -> Budgeted<Fraction> {
        let (mut numerator, mut below) = value.over_divisors(&|_| true)?;
        let mut divisors = Vec::new();
        while let Some(divisor) = below.pop() {
            let (plain, own) = divisor.over_divisors(&|_| true)?;
            if !own.is_empty() {
                let nested = Fraction::of(&divisor)?;
                numerator = nested.divisors.iter().try_fold(numerator, |all, it| all.times(it))?;
                below.push(nested.numerator);
                continue;
            }
            let (content, factors) = plain.factors()?;
            if content.is_zero() {
                return Err(work::OutOfBudget);
            }
            numerator = numerator.scale(&(&Rational::ONE / &content));
            divisors.extend(factors);
        }
        let mut left = Vec::new();
        for divisor in divisors {
            match numerator.exact_quotient(&divisor)? {
                Some(quotient) => numerator = quotient,
                None => left.push(divisor),
            }
        }
        left.small_sort();
        Ok(Fraction { numerator, divisors: left })
    }

    pub fn to_polynomial(&self) -> Budgeted<Polynomial> {
        self.divisors.iter().try_fold(self.numerator.clone(), |product, divisor| {
            let power = match divisor.terms() {
                [(monomial, _)] => monomial.symbols()[0].as_exponential(),
                _ => None,
            };
            product.times(&match power {
                Some((base, exponent)) if base.is_positive() => {
                    Polynomial::from(base).raised_to(&-exponent)?
                }
                _ => divisor.reciprocal()?,
            })
        })
    }
}

impl Polynomial {
    /// Multiplies by each divisor that passes the test until it is gone. Gives those multipliers too.
    pub fn over_divisors(
        &self,
        test: &dyn Fn(&Polynomial) -> bool,
    ) -> Budgeted<(Polynomial, Vec<Polynomial>)> {
        let (mut product, mut divisors) = (self.clone(), Vec::new());
        while let Some(divisor) = product.outermost_divisor(test) {
            product = product.cleared_of(&divisor)?;
            divisors.push(divisor);
        }
        Ok((product, divisors))
    }

    /// One with the most symbols, so that multiplying by it brings in only smaller ones.
    pub fn outermost_divisor(&self, test: &dyn Fn(&Polynomial) -> bool) -> Option<Polynomial> {
        let divisors = self.symbols().into_iter().filter_map(Symbol::divisor);
        divisors.filter(|divisor| test(divisor)).max_by_key(|divisor| divisor.n_symbols()).cloned()
    }

    /// With repeats, and with those inside base functions.
    pub fn n_symbols(&self) -> usize {
        let mut count = 0;
        self.each_symbol(&mut |_| count += 1);
        count
    }

    /// None unless the divisor goes into it without a remainder.
    pub fn exact_quotient(&self, divisor: &Polynomial) -> Budgeted<Option<Polynomial>> {
        let Some((leading, size)) = divisor.terms().last() else { return Ok(None) };
        let (mut rest, mut quotient) = (self.clone(), Vec::new());
        while let Some((monomial, coefficient)) = rest.terms().last() {
            let mut symbols = monomial.symbols().to_vec();
            for symbol in leading.symbols() {
                let Some(position) = symbols.iter().position(|it| it == symbol) else {
                    return Ok(None);
                };
                symbols.remove(position);
            }
            let term = (Monomial::of(symbols), coefficient / size);
            let later = &rest - &divisor.times(&Polynomial::from_terms([term.clone()]))?;
            // Powers that merge can undo the progress.
            if later.terms().last().is_some_and(|(next, _)| next >= monomial) {
                return Ok(None);
            }
            quotient.push(term);
            rest = later;
        }
        Ok(Some(Polynomial::from_terms(quotient)))
    }

    /// Primitive, unless both are 0. Base functions must be [hidden](Indeterminates).
    pub fn gcd(&self, other: &Polynomial) -> Budgeted<Polynomial> {
        if self.is_zero() || other.is_zero() {
            return Ok((self + other).primitive().1);
        }
        let first = self.symbols().first().copied().filter(|_| other.degree() > 0).cloned();
        let Some(symbol) = first else { return Ok(Polynomial::one()) };
        let (own_content, mut larger) = self.content_in(&symbol)?;
        let (other_content, mut smaller) = other.content_in(&symbol)?;
        while smaller.symbols().contains(&symbol) {
            let remainder = larger.pseudo_remainder(&smaller, &symbol)?;
            (larger, smaller) = (smaller, remainder.content_in(&symbol)?.1);
        }
        let common = if smaller.is_zero() { larger } else { Polynomial::one() };
        Ok(common.times(&own_content.gcd(&other_content)?)?.primitive().1)
    }

    /// A number and primitive polynomials, of which it is the product. They need not be prime.
    pub fn factors(&self) -> Budgeted<(Rational, Vec<Polynomial>)> {
        let mut names = Indeterminates::default();
        let (mut pending, mut factors) = (vec![names.hide(self)?], Vec::new());
        let mut content = Rational::ONE;
        while let Some(part) = pending.pop() {
            if let Some(number) = part.as_constant() {
                content = &content * &number;
            } else if let Some(pair) = part.split()? {
                pending.extend(pair);
            } else {
                let (number, primitive) = names.reveal(&part)?.primitive();
                content = &content * &number;
                factors.push(primitive);
            }
        }
        factors.small_sort();
        Ok((content, factors))
    }

    /// Two factors, neither of them a number.
    fn split(&self) -> Budgeted<Option<[Polynomial; 2]>> {
        if self.degree() < 2 {
            return Ok(None);
        }
        for candidate in self.likely_divisors()? {
            if (1..self.degree()).contains(&candidate.degree())
                && let Some(quotient) = self.exact_quotient(&candidate)?
            {
                return Ok(Some([candidate, quotient]));
            }
        }
        Ok(None)
    }

    fn likely_divisors(&self) -> Budgeted<BTreeSet<Polynomial>> {
        let (symbols, mut candidates) = (self.symbols(), BTreeSet::new());
        for &symbol in &symbols {
            let (alone, powers) = (Polynomial::from(symbol.clone()), self.coefficients_in(symbol));
            candidates.extend([self.content_in(symbol)?.0, alone.clone()]);
            if powers.len() < 3 {
                continue;
            }
            let others = symbols.iter().map(|other| Polynomial::from((*other).clone()));
            let roots = others.chain([Polynomial::one()]).flat_map(|root| [-&root, root]);
            candidates.extend(roots.map(|root| &alone - &root));
            candidates.extend(likely_roots(&powers).into_iter().map(|root| &alone - &root.into()));
        }
        Ok(candidates)
    }

    /// The coefficients of the symbol's powers, from the 0th.
    pub fn coefficients_in(&self, symbol: &Symbol) -> Vec<Polynomial> {
        let mut coefficients = Vec::new();
        for (power, coefficient) in self.grouped_by(|other| other == symbol) {
            coefficients.resize(power.degree(), Polynomial::zero());
            coefficients.push(coefficient);
        }
        coefficients
    }

    /// The gcd of the coefficients of the symbol's powers, and the primitive quotient by that.
    fn content_in(&self, symbol: &Symbol) -> Budgeted<(Polynomial, Polynomial)> {
        let coefficients = self.coefficients_in(symbol);
        let content = coefficients.iter().try_fold(Polynomial::zero(), |all, it| all.gcd(it))?;
        let quotient = self.exact_quotient(&content)?.unwrap_or_default();
        Ok((content, quotient.primitive().1))
    }

    /// What is left of a multiple of it, of lower degree in the symbol than the divisor.
    fn pseudo_remainder(&self, divisor: &Polynomial, symbol: &Symbol) -> Budgeted<Polynomial> {
        let (below, mut rest) = (divisor.coefficients_in(symbol), self.clone());
        loop {
            let above = rest.coefficients_in(symbol);
            let Some(gap) = above.len().checked_sub(below.len()) else { return Ok(rest) };
            let shift = Polynomial::from(symbol.clone()).pow(gap as u32)?;
            let cancelling = divisor.times(&shift)?.times(&above[above.len() - 1])?;
            rest = (&rest.times(&below[below.len() - 1])? - &cancelling).primitive().1;
        }
    }
}

/// The rational roots of a polynomial with these coefficients, each cut down to one of its terms.
fn likely_roots(coefficients: &[Polynomial]) -> Vec<Rational> {
    let Some((monomial, _)) = coefficients.last().and_then(|it| it.terms().last()) else {
        return Vec::new();
    };
    let numbers: Vec<Rational> = coefficients.iter().map(|it| it.coefficient(monomial)).collect();
    let content = numbers.iter().fold(Rational::ZERO, |all, number| all.gcd(number));
    let divisors = |number: &Rational| -> Vec<i64> {
        let whole = (number / &content).to_i32().map_or(1, |whole| i64::from(whole).abs());
        let small = (1..=whole.min(LARGEST_ROOT_PART)).filter(|it| whole % it == 0);
        small.flat_map(|it| [it, whole / it]).collect()
    };
    let mut roots = BTreeSet::new();
    for below in divisors(&numbers[numbers.len() - 1]) {
        roots.extend(divisors(&numbers[0]).into_iter().map(|above| Rational::new(above, below)));
    }
    work::charge(4 * roots.len() * numbers.len());
    let is_root = |root: &Rational| {
        numbers.iter().rev().fold(Rational::ZERO, |sum, it| &(&sum * root) + it).is_zero()
    };
    roots.into_iter().flat_map(|root| [-&root, root]).filter(is_root).collect()
}
