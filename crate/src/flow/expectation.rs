//! The exact expectation of a piecewise polynomial over one sample.

use super::Law;
use super::distribution::{falling, from_falling};
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational, Var};
use crate::program::Distribution::{Geometric, Uniform, UniformInt};

/// Up to this many outcomes, a sum is simpler than an integral.
const FEW_OUTCOMES: usize = 32;
const MOST_OUTCOMES: usize = 256;
const HIGHEST_POWER: usize = 32;

/// E\[`value`\] where `var` is drawn from `law`, if that is a piecewise polynomial which we can
/// compute. The law's parameters speak of the state before the sample.
pub fn expectation(var: Var, law: &Law, value: &Piecewise) -> Option<Piecewise> {
    let sample = var.primed();
    let (varying, fixed) = value.partition(&|other| other == var);
    let varying = varying.substitute(&[(var, sample.into())]);
    let of_term = |(guard, polynomial): &(Guard, Polynomial)| {
        let term = Piecewise::from_terms([(guard.clone(), polynomial.clone())]);
        let summed = |limit| {
            let weighted = |(at, p): (Polynomial, Polynomial)| {
                &term.substitute(&[(sample, at)]) * &Piecewise::from(p)
            };
            Some(law.outcomes(limit)?.into_iter().map(weighted).sum())
        };
        if !guard.mentions(&|other| other == sample) {
            let mean = by_powers(polynomial, sample, &|k| law.moment(k));
            let mean = mean.map(|mean| Piecewise::from_terms([(guard.clone(), mean)]));
            return mean.or_else(|| summed(MOST_OUTCOMES));
        }
        summed(FEW_OUTCOMES)
            .or_else(|| integrate(sample, law, guard, polynomial))
            .or_else(|| summed(MOST_OUTCOMES))
    };
    varying.terms().iter().map(of_term).chain([Some(fixed)]).sum()
}

/// Replaces each power of `sample` by its image.
fn by_powers(
    polynomial: &Polynomial,
    sample: Var,
    image: &dyn Fn(u32) -> Polynomial,
) -> Option<Polynomial> {
    let coefficients = polynomial.powers_of(sample).filter(|all| all.len() <= HIGHEST_POWER)?;
    Some((0..).zip(coefficients).filter(|(_, c)| !c.is_zero()).map(|(k, c)| &c * &image(k)).sum())
}

/// E\[\[guard\]·polynomial\], where the guard confines the sample to an interval.
fn integrate(sample: Var, law: &Law, guard: &Guard, polynomial: &Polynomial) -> Option<Piecewise> {
    let is_discrete = !matches!(law, Uniform { .. });
    let (mut lows, mut highs, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for atom in guard.atoms() {
        if !atom.value.mentions(&|var| var == sample) {
            others.push(atom);
            continue;
        }
        // The atom says that ±sample is at least, or above, −reach.
        let (slope, rest) = atom.value.as_linear_in(sample)?;
        let reach = rest.scale(&(&Rational::ONE / &slope.abs()));
        let reach = match (is_discrete, atom.strict) {
            (false, _) => reach,
            (true, false) => reach.floor(),
            (true, true) => (-&(-&reach).floor()).plus(-1),
        };
        if slope.is_positive() { lows.push(-&reach) } else { highs.push(reach) }
    }
    match law {
        Uniform { low, high } | UniformInt { low, high } => {
            lows.push(low.clone());
            highs.push(high.clone());
            let width = (high - low).plus(is_discrete.into());
            let mut terms = Vec::new();
            for (from, is_greatest) in greatest(&lows, |a, b| a - b) {
                for (to, is_least) in greatest(&highs, |a, b| b - a) {
                    let atoms = others.iter().chain(&is_greatest).chain(&is_least).cloned();
                    let total =
                        by_powers(polynomial, sample, &|k| power_sum(k, from, to, is_discrete))?;
                    let case = Guard::of(atoms.chain([Atom::non_negative(to - from)]));
                    terms.extend(case.map(|case| (case, &total * &width.reciprocal())));
                }
            }
            // A real interval of no width has all its mass at one point.
            let at_low = Piecewise::from_terms([(guard.clone(), polynomial.clone())]);
            let at_low = at_low.substitute(&[(sample, low.clone())]);
            let is_point = Guard::is_zero(&width).filter(|_| !is_discrete);
            Some(&Piecewise::from_terms(terms) + &at_low.within(is_point.as_slice()))
        }
        // Past its first n trials, a geometric sample is n plus a new one.
        Geometric { p } => {
            let beyond = |n: i32| {
                let n = u32::try_from(n).ok().filter(|n| *n as usize <= MOST_OUTCOMES)?;
                let later =
                    polynomial.substitute(&[(sample, Polynomial::from(sample).plus(n.into()))]);
                Some(&by_powers(&later, sample, &|k| law.moment(k))? * &(-p).plus(1).pow(n))
            };
            let numbers = |ends: &[Polynomial]| -> Option<Vec<i32>> {
                ends.iter().map(|end| end.as_constant()?.to_i32()).collect()
            };
            let before = numbers(&lows)?.into_iter().fold(1, i32::max) - 1;
            let total = match numbers(&highs)?.into_iter().min() {
                Some(last) => &beyond(before)? - &beyond(last.max(before))?,
                None => beyond(before)?,
            };
            Some(Piecewise::from_terms(Guard::of(others).map(|case| (case, total))))
        }
        _ => None,
    }
}

/// Each value with the atoms under which it is the first that no other exceeds.
fn greatest(
    values: &[Polynomial],
    excess: fn(&Polynomial, &Polynomial) -> Polynomial,
) -> impl Iterator<Item = (&Polynomial, Vec<Atom>)> {
    values.iter().enumerate().map(move |(i, value)| {
        let beats = |(j, other)| Atom { value: excess(value, other), strict: j < i };
        (value, values.iter().enumerate().map(beats).collect())
    })
}

/// The sum or the integral of xᵏ from `from` to `to`.
fn power_sum(k: u32, from: &Polynomial, to: &Polynomial, is_discrete: bool) -> Polynomial {
    let over = |p: Polynomial, n: u32| p.scale(&Rational::new(1, n.into()));
    match is_discrete {
        true => {
            from_falling(k, &|j| over(&falling(&to.plus(1), j + 1) - &falling(from, j + 1), j + 1))
        }
        false => over(&to.pow(k + 1) - &from.pow(k + 1), k + 1),
    }
}
