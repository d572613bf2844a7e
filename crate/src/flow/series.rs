//! Sums and integrals in closed form. "Sums" in `docs/functions.md` derives each.

use super::distribution::{falling, from_falling, over};
use crate::algebra::BaseFunction::{self, Harmonic, HarmonicOfSquares, Ln, Reciprocal};
use crate::algebra::{
    Atom, Budgeted, Guard, OutOfBudget, Piecewise, Polynomial, Rational, Symbol, Var,
};

const HIGHEST_POWER: usize = 32;
/// A convolution is summed over its whole range, and up to this many terms are taken off each end.
const MOST_LEFT_OUT: i32 = 8;

/// The values of `index` from `from` to `to`, of which there is at least one.
#[derive(Clone)]
pub struct Range {
    pub index: Var,
    pub from: Polynomial,
    pub to: Polynomial,
}

/// A function of u that multiplies a polynomial in u.
#[derive(Clone, Copy)]
enum Kernel {
    /// 1/u to this power, which is at most 2.
    Inverse(u32),
    /// The sum of such a power up to u.
    Harmonic(u32),
    SquaredHarmonic,
}

/// Applies a linear map to a polynomial in `var`, given its image of each power.
pub fn by_powers(
    polynomial: &Polynomial,
    var: Var,
    image: &dyn Fn(u32) -> Budgeted<Polynomial>,
) -> Budgeted<Option<Polynomial>> {
    let powers = polynomial.powers_of(var).filter(|all| all.len() <= HIGHEST_POWER);
    let Some(coefficients) = powers else { return Ok(None) };
    let used = (0..).zip(coefficients).filter(|(_, coefficient)| !coefficient.is_zero());
    used.map(|(k, coefficient)| coefficient.times(&image(k)?)).sum::<Budgeted<_>>().map(Some)
}

/// Each product of base functions of `var`, with the polynomial in `var` that multiplies it.
pub fn by_kernel(value: &Polynomial, var: Var) -> Vec<(Vec<Symbol>, Polynomial)> {
    let is_function_of_var = |it: &Symbol| it.function().is_some() && it.mentions(&|v| v == var);
    if !value.terms().iter().any(|(monomial, _)| monomial.symbols().iter().any(is_function_of_var))
    {
        return vec![(Vec::new(), value.clone())];
    }
    let groups = value.grouped_by(is_function_of_var).into_iter();
    groups.map(|(kernel, factor)| (kernel.symbols().to_vec(), factor)).collect()
}

impl Range {
    /// Over the integers, which both ends must be.
    pub fn sum(&self, summand: &Polynomial) -> Budgeted<Option<Piecewise>> {
        let mut parts = Vec::new();
        for (kernel, factor) in by_kernel(summand, self.index) {
            let Some(part) = self.sum_with(&kernel, &factor)? else { return Ok(None) };
            parts.push(part);
        }
        Ok(Some(parts.into_iter().sum()))
    }

    pub fn integral(&self, integrand: &Polynomial) -> Budgeted<Option<Piecewise>> {
        let mut total = Polynomial::zero();
        for (kernel, factor) in by_kernel(integrand, self.index) {
            let part = match kernel.as_slice() {
                [] => self.between_ends(&factor, &|k, end| Ok(over(&end.pow(k + 1)?, k + 1)))?,
                [Symbol::Applied(Ln, arguments)] => {
                    self.integral_with_ln(&arguments[0], &factor)?
                }
                _ => None,
            };
            let Some(part) = part else { return Ok(None) };
            total = &total + &part;
        }
        Ok(Some(total.into()))
    }

    /// `primitive` is an antiderivative of a power's term, at an end.
    fn between_ends(
        &self,
        factor: &Polynomial,
        primitive: &dyn Fn(u32, &Polynomial) -> Budgeted<Polynomial>,
    ) -> Budgeted<Option<Polynomial>> {
        by_powers(
            factor,
            self.index,
            &|k| Ok(&primitive(k, &self.to)? - &primitive(k, &self.from)?),
        )
    }

    fn integral_with_ln(
        &self,
        u: &Polynomial,
        factor: &Polynomial,
    ) -> Budgeted<Option<Polynomial>> {
        let Some((range, factor, slope)) = self.in_terms_of(u, factor)? else { return Ok(None) };
        let primitive = |k: u32, end: &Polynomial| {
            over(&end.pow(k + 1)?, k + 1).times(&(&Ln.of(end)? - &over(&Polynomial::one(), k + 1)))
        };
        range.between_ends(&factor.scale(&(&Rational::ONE / &slope.abs())), &primitive)
    }

    /// Lets the index stand for `u`, which must be linear in it. Gives u's slope too.
    fn in_terms_of(
        &self,
        u: &Polynomial,
        factor: &Polynomial,
    ) -> Budgeted<Option<(Range, Polynomial, Rational)>> {
        let Some((slope, rest)) = u.as_linear_in(self.index) else { return Ok(None) };
        let old = (&Polynomial::from(self.index) - &rest).scale(&(&Rational::ONE / &slope));
        let [first, last] = [&self.from, &self.to].map(|end| &end.scale(&slope) + &rest);
        let (from, to) = if slope.is_positive() { (first, last) } else { (last, first) };
        let factor = factor.substitute(&[(self.index, old)])?;
        Ok(Some((Range { index: self.index, from, to }, factor, slope)))
    }

    /// The same, if u runs through consecutive integers.
    fn shifted_to(
        &self,
        u: &Polynomial,
        factor: &Polynomial,
    ) -> Budgeted<Option<(Range, Polynomial)>> {
        let changed = self.in_terms_of(u, factor)?;
        let changed = changed.filter(|(.., slope)| slope.abs().is_one() && u.is_integer());
        Ok(changed.map(|(range, factor, _)| (range, factor)))
    }

    fn sum_with(&self, kernel: &[Symbol], factor: &Polynomial) -> Budgeted<Option<Piecewise>> {
        let Some(u) = kernel.first().map(|symbol| &symbol.arguments()[0]) else {
            let sum = by_powers(factor, self.index, &|k| power_sum(k, &self.from, &self.to))?;
            return Ok(sum.map(Piecewise::from));
        };
        let functions: Vec<BaseFunction> = kernel.iter().filter_map(Symbol::function).collect();
        let v = &kernel[kernel.len() - 1].arguments()[0];
        let kernel = match (functions.as_slice(), kernel[0].as_exponential()) {
            ([_], Some((base, _))) if *u == self.index.into() => {
                return Ok(self.geometric_sum(&base, factor)?.map(Piecewise::from));
            }
            ([Harmonic, Harmonic], _) if u != v => return self.convolution([u, v], factor),
            ([Harmonic, Harmonic], _) => Kernel::SquaredHarmonic,
            ([Harmonic], _) => Kernel::Harmonic(1),
            ([HarmonicOfSquares], _) => Kernel::Harmonic(2),
            ([Reciprocal], _) => Kernel::Inverse(1),
            ([Reciprocal, Reciprocal], _) if u == v => Kernel::Inverse(2),
            _ => return Ok(None),
        };
        let Some((range, factor)) = self.shifted_to(u, factor)? else { return Ok(None) };
        let positive = range.sum_of_positive(kernel, &factor)?;
        let Kernel::Inverse(power) = kernel else { return Ok(positive) };
        // Only a reciprocal has terms below 0.
        let mirrored = range.shifted_to(&-&Polynomial::from(self.index), &factor)?;
        let Some((range, factor)) = mirrored else { return Ok(None) };
        let negative =
            range.sum_of_positive(kernel, &factor.scale(&Rational::from(-1).pow(power)))?;
        Ok(positive.zip(negative).map(|(positive, negative)| &positive + &negative))
    }

    /// The terms whose index is at least 1.
    fn sum_of_positive(&self, kernel: Kernel, factor: &Polynomial) -> Budgeted<Option<Piecewise>> {
        let up_to = |last: &Polynomial| -> Budgeted<Option<Piecewise>> {
            let sum = partial_sum(kernel, factor, self.index, last)?;
            Ok(sum.map(|sum| where_natural(last, sum)))
        };
        Ok(up_to(&self.to)?.zip(up_to(&self.from.plus(-1))?).map(|(all, early)| &all - &early))
    }

    /// cᵏ·R(k) has the differences cᵏ·P(k) if c·R(k + 1) − R(k) = P(k). Each pass finds a term of R.
    fn geometric_sum(&self, base: &Rational, factor: &Polynomial) -> Budgeted<Option<Polynomial>> {
        let powers = factor.powers_of(self.index).filter(|all| all.len() <= HIGHEST_POWER);
        let Some(powers) = powers.filter(|_| !base.is_zero() && !base.is_one()) else {
            return Ok(None);
        };
        let at = |value: &Polynomial, k: &Polynomial| value.substitute(&[(self.index, k.clone())]);
        let (next, gain) = (Polynomial::from(self.index).plus(1), base - &Rational::ONE);
        let (mut rest, mut cofactor) = (factor.clone(), Polynomial::zero());
        // Each pass lowers the degree of the rest.
        for _ in &powers {
            let part = rest.scale(&(&Rational::ONE / &gain));
            rest = &(&rest + &part) - &at(&part, &next)?.scale(base);
            cofactor = &cofactor + &part;
        }
        let base = Polynomial::from(base.clone());
        let primitive = |k: &Polynomial| base.raised_to(k)?.times(&at(&cofactor, k)?);
        Ok(Some(&primitive(&self.to.plus(1))? - &primitive(&self.from)?))
    }

    /// With the kernel H(u)·H(v), where u + v does not depend on the index.
    fn convolution(
        &self,
        [u, v]: [&Polynomial; 2],
        factor: &Polynomial,
    ) -> Budgeted<Option<Piecewise>> {
        let (index, total) = (self.index, u + v);
        let is_convolution = total.is_integer() && !total.mentions(&|var| var == index);
        let Some((range, factor)) = self.shifted_to(u, factor)?.filter(|_| is_convolution) else {
            return Ok(None);
        };
        let few = |n: &Polynomial| n.as_constant()?.to_i32().filter(|n| *n <= MOST_LEFT_OUT);
        let (Some(n_early), Some(n_late)) = (few(&range.from), few(&(&total - &range.to))) else {
            return Ok(None);
        };
        let image = |k| from_falling(k, &|j| falling_convolution(j, index, &total));
        let Some(whole) = by_powers(&factor, index, &image)? else { return Ok(None) };
        let early = (0..n_early).map(|k| Polynomial::zero().plus(k.into()));
        let left_out = early.chain((0..n_late).map(|k| total.plus((-k).into()))).map(|u| {
            let kernel = Harmonic.of(&u)?.times(&Harmonic.of(&(&total - &u))?)?;
            kernel.times(&factor.substitute(&[(index, u)])?)
        });
        let left_out = left_out.sum::<Budgeted<Polynomial>>()?;
        Ok(Some(&where_natural(&total, whole) - &left_out.into()))
    }
}

fn where_natural(n: &Polynomial, value: Polynomial) -> Piecewise {
    Piecewise::from_terms(Guard::of([Atom::non_negative(n.clone())]).zip(Some(value)))
}

/// The sum of xᵏ for x from `from` to `to`.
fn power_sum(k: u32, from: &Polynomial, to: &Polynomial) -> Budgeted<Polynomial> {
    from_falling(k, &|j| Ok(over(&(&falling(&to.plus(1), j + 1)? - &falling(from, j + 1)?), j + 1)))
}

fn harmonic(order: u32, n: &Polynomial) -> Budgeted<Polynomial> {
    if order == 1 { Harmonic.of(n) } else { HarmonicOfSquares.of(n) }
}

/// The sum of `factor`·`kernel` for u from 1 to n, where n ≥ 0.
fn partial_sum(
    kernel: Kernel,
    factor: &Polynomial,
    u: Var,
    n: &Polynomial,
) -> Budgeted<Option<Polynomial>> {
    let (zero, before) = (Polynomial::zero(), Polynomial::from(u).plus(-1));
    if let Kernel::Inverse(power) = kernel {
        return by_powers(factor, u, &|k| match k.checked_sub(power) {
            Some(rest) => power_sum(rest, &Polynomial::one(), n),
            None => harmonic(power - k, n),
        });
    }
    // By parts, with the sum S(u) of the factor's values from 0 to u − 1.
    let Some(sums) = by_powers(factor, u, &|k| power_sum(k, &zero, &before))? else {
        return Ok(None);
    };
    let (last, steps) = match kernel {
        Kernel::Harmonic(order) => {
            (harmonic(order, n)?, partial_sum(Kernel::Inverse(order), &sums, u, n)?)
        }
        // H(u)² − H(u − 1)² = 2·H(u)/u − 1/u², and S(0) = 0 makes S(u)/u a polynomial.
        _ => {
            let doubled = sums.scale(&2.into());
            let divided = by_powers(&doubled, u, &|k| Polynomial::from(u).pow(k - 1))?;
            let Some(divided) = divided else { return Ok(None) };
            let first = partial_sum(Kernel::Harmonic(1), &divided, u, n)?;
            let second = partial_sum(Kernel::Inverse(2), &sums, u, n)?;
            (Harmonic.of(n)?.pow(2)?, first.zip(second).map(|(first, second)| &first - &second))
        }
    };
    let boundary = sums.substitute(&[(u, n.plus(1))])?.times(&last)?;
    Ok(steps.map(|steps| &boundary - &steps))
}

/// The sum of u(u − 1)…(u − j + 1)·H(u)·H(n − u) for u from 0 to n, where n ≥ 0.
fn falling_convolution(j: u32, u: Var, n: &Polynomial) -> Budgeted<Polynomial> {
    let count = |k: u32| Polynomial::zero().plus(k.into());
    let beyond = |order| Ok(&harmonic(order, &n.plus(1))? - &harmonic(order, &count(j + 1))?);
    let weight = over(&falling(&n.plus(1), j + 1)?, j + 1);
    let centred = weight.times(&(&beyond(1)?.pow(2)? - &beyond(2)?))?;
    let reflected = falling(&(n - &u.into()), j)?;
    let single = partial_sum(Kernel::Harmonic(1), &reflected, u, n)?;
    Ok(&centred + &single.ok_or(OutOfBudget)?.times(&Harmonic.of(&count(j))?)?)
}
