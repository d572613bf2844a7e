//! The exact expectation of a piecewise polynomial over one sample.

use super::Law;
use super::overshoot::Mean;
use super::series::{Range, by_kernel, by_powers};
use crate::algebra::{Atom, Budgeted, Guard, Piecewise, Polynomial, Rational, Var};
use crate::program::Distribution::{Binomial, Exponential, Geometric, Uniform, UniformInt};

/// Up to this many outcomes, a sum is simpler than an integral.
const FEW_OUTCOMES: usize = 32;
const MOST_OUTCOMES: usize = 256;

/// E\[`value`\] where `var` is drawn from `law`, if that is a piecewise polynomial which we can
/// compute. The law's parameters speak of the state before the sample.
pub fn expectation(var: Var, law: &Law, value: &Piecewise) -> Budgeted<Option<Piecewise>> {
    let Some(mean) = mean_up_to_overshoot(var, law, value)? else { return Ok(None) };
    Ok(mean.remainders(law)?.is_empty().then(|| mean.known.into_iter().sum()))
}

/// The same, with what is paid past each threshold of a memoryless sample kept apart.
pub fn mean_up_to_overshoot(var: Var, law: &Law, value: &Piecewise) -> Budgeted<Option<Mean>> {
    let sample = var.primed();
    let (varying, fixed) = value.partition(&|other| other == var);
    let mut mean = Mean::default();
    mean.known.push(fixed);
    for (guard, polynomial) in varying.substitute(&[(var, sample.into())])?.terms() {
        let term = Term { sample, law, guard, polynomial };
        match term.expectation()? {
            Some(known) => mean.known.push(known),
            None if term.add_by_thresholds(&mut mean)? => {}
            None => return Ok(None),
        }
    }
    Ok(Some(mean))
}

/// \[guard\]·polynomial, in which `sample` is drawn from `law`.
struct Term<'a> {
    sample: Var,
    law: &'a Law,
    guard: &'a Guard,
    polynomial: &'a Polynomial,
}

/// A guard that confines the sample to an interval.
#[derive(Default)]
struct Limits {
    lows: Vec<Polynomial>,
    highs: Vec<Polynomial>,
    /// The atoms that do not mention the sample.
    others: Vec<Atom>,
}

impl Term<'_> {
    fn expectation(&self) -> Budgeted<Option<Piecewise>> {
        let is_unguarded = !self.guard.mentions(&|var| var == self.sample);
        let closed_form = if is_unguarded {
            self.mean(self.polynomial)?.map(|mean| Piecewise::term(self.guard.clone(), mean))
        } else {
            None
        };
        if closed_form.is_some() {
            return Ok(closed_form);
        }
        if let Some(sum) = self.summed(FEW_OUTCOMES)? {
            return Ok(Some(sum));
        }
        self.integrated()?.map_or_else(|| self.summed(MOST_OUTCOMES), |total| Ok(Some(total)))
    }

    fn at(&self, value: Polynomial) -> Budgeted<Piecewise> {
        let term = Piecewise::term(self.guard.clone(), self.polynomial.clone());
        term.substitute(&[(self.sample, value)])
    }

    fn summed(&self, limit: usize) -> Budgeted<Option<Piecewise>> {
        let Some(outcomes) = self.law.outcomes(limit)? else { return Ok(None) };
        let weighted = |(value, p): (_, Polynomial)| self.at(value)?.times(&p.into());
        outcomes.into_iter().map(weighted).sum::<Budgeted<_>>().map(Some)
    }

    /// By the law's moments. A power cᵏ of the sample k tilts the law, and scales the mean.
    fn mean(&self, polynomial: &Polynomial) -> Budgeted<Option<Polynomial>> {
        let mut total = Polynomial::zero();
        for (kernel, factor) in by_kernel(polynomial, self.sample) {
            let tilted = match (kernel.len(), kernel.first().and_then(|it| it.as_exponential())) {
                (0, _) => Some((Polynomial::one(), self.law.clone())),
                (1, Some((base, k))) if *k == self.sample.into() => tilted(self.law, &base)?,
                _ => None,
            };
            let Some((scale, law)) = tilted else { return Ok(None) };
            let Some(mean) = by_powers(&factor, self.sample, &|k| law.moment(k))? else {
                return Ok(None);
            };
            total = &total + &mean.times(&scale)?;
        }
        Ok(Some(total))
    }

    fn integrated(&self) -> Budgeted<Option<Piecewise>> {
        match (self.limits()?, self.law) {
            (Some(limits), Uniform { low, high } | UniformInt { low, high }) => {
                self.over_uniform(limits, low, high)
            }
            (Some(limits), Geometric { p }) => self.over_geometric(limits, p),
            _ => Ok(None),
        }
    }

    fn limits(&self) -> Budgeted<Option<Limits>> {
        let mut limits = Limits::default();
        for atom in self.guard.atoms() {
            if !atom.value.mentions(&|var| var == self.sample) {
                limits.others.push(atom);
                continue;
            }
            // The atom says that ±sample is at least, or above, −reach.
            let Some((slope, rest)) = atom.value.as_linear_in(self.sample) else { return Ok(None) };
            let reach = rest.scale(&(&Rational::ONE / &slope.abs()));
            let reach = match (self.law.is_continuous(), atom.strict) {
                (true, _) => reach,
                (false, false) => reach.floor()?,
                (false, true) => (-&(-&reach).floor()?).plus(-1),
            };
            if slope.is_positive() { limits.lows.push(-&reach) } else { limits.highs.push(reach) }
        }
        Ok(Some(limits))
    }

    fn over_uniform(
        &self,
        Limits { mut lows, mut highs, others }: Limits,
        low: &Polynomial,
        high: &Polynomial,
    ) -> Budgeted<Option<Piecewise>> {
        let is_discrete = !self.law.is_continuous();
        lows.push(low.clone());
        highs.push(high.clone());
        let width = (high - low).plus(is_discrete.into());
        let mut terms = Vec::new();
        for (from, is_greatest) in greatest(&lows, |a, b| a - b) {
            for (to, is_least) in greatest(&highs, |a, b| b - a) {
                let range = Range { index: self.sample, from: from.clone(), to: to.clone() };
                let total = match is_discrete {
                    true => range.sum(self.polynomial)?,
                    false => range.integral(self.polynomial)?,
                };
                let Some(total) = total else {
                    return Ok(None);
                };
                let atoms = others.iter().chain(&is_greatest).chain(&is_least).cloned();
                if let Some(case) = Guard::of(atoms.chain([Atom::non_negative(to - from)])) {
                    terms.push(total.times(&Piecewise::term(case, width.reciprocal()?))?);
                }
            }
        }
        // A real interval of no width has all its mass at one point.
        let is_point = Guard::is_zero(&width).filter(|_| !is_discrete);
        let at_point = self.at(low.clone())?.within(is_point.as_slice())?;
        Ok(Some(terms.into_iter().chain([at_point]).sum()))
    }

    fn over_geometric(&self, limits: Limits, p: &Polynomial) -> Budgeted<Option<Piecewise>> {
        let numbers = |ends: &[Polynomial]| -> Option<Vec<i32>> {
            ends.iter().map(|end| end.as_constant()?.to_i32()).collect()
        };
        let (Some(lows), Some(highs)) = (numbers(&limits.lows), numbers(&limits.highs)) else {
            return Ok(None);
        };
        let before = lows.into_iter().fold(1, i32::max) - 1;
        let too_late = match highs.into_iter().min() {
            Some(last) => self.beyond(last.max(before), p)?,
            None => Some(Polynomial::zero()),
        };
        let total = self.beyond(before, p)?.zip(too_late).map(|(all, too_late)| &all - &too_late);
        let guarded = |total| Piecewise::from_terms(Guard::of(limits.others).zip(Some(total)));
        Ok(total.map(guarded))
    }

    /// The sample lies between two thresholds if it passes the first, and not the second. False if
    /// the law has a memory, or the term is of no such form.
    fn add_by_thresholds(&self, mean: &mut Mean) -> Budgeted<bool> {
        // A geometric sample is at least k if it passes k − 1.
        let below_low = match self.law {
            Exponential { .. } => 0,
            Geometric { .. } => -1,
            _ => return Ok(false),
        };
        let Some(Limits { lows, highs, others }) = self.limits()? else { return Ok(false) };
        let lows =
            Vec::from_iter(lows.iter().map(|it| it.plus(below_low)).chain([Polynomial::zero()]));
        let mut ends =
            Vec::from_iter(greatest(&highs, |a, b| b - a).map(|(to, it)| (Some(to), it)));
        ends.extend(highs.is_empty().then(Default::default));
        for (from, is_greatest) in greatest(&lows, |a, b| a - b) {
            for (to, is_least) in &ends {
                let is_ordered = to.map(|to| Atom::non_negative(to - from));
                let atoms = others.iter().chain(&is_greatest).chain(is_least).cloned();
                let Some(case) = Guard::of(atoms.chain(is_ordered)) else { continue };
                for (threshold, sign) in [(from, 1)].into_iter().chain(to.map(|to| (to, -1))) {
                    let shift = [(self.sample, threshold + &self.sample.into())];
                    let Some(past) = self.mean(&self.polynomial.substitute(&shift)?)? else {
                        return Ok(false);
                    };
                    let past = Piecewise::term(case.clone(), past.scale(&sign.into()));
                    match threshold.is_zero() {
                        true => mean.known.push(past),
                        false => mean.add_past(threshold, &past),
                    }
                }
            }
        }
        Ok(true)
    }

    /// E\[polynomial; sample > n\]. Past its first n trials, a geometric sample is n plus a new one.
    fn beyond(&self, n: i32, p: &Polynomial) -> Budgeted<Option<Polynomial>> {
        let Some(n) = u32::try_from(n).ok().filter(|n| *n as usize <= MOST_OUTCOMES) else {
            return Ok(None);
        };
        let shift = [(self.sample, Polynomial::from(self.sample).plus(n.into()))];
        let mean = self.mean(&self.polynomial.substitute(&shift)?)?;
        mean.map(|mean| mean.times(&(-p).plus(1).pow(n)?)).transpose()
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

/// E\[cᵏ\] for a sample k, and the law whose chances are in proportion to cᵏ times those of k.
fn tilted(law: &Law, base: &Rational) -> Budgeted<Option<(Polynomial, Law)>> {
    Ok(match law {
        Binomial { trials, p } if base.is_positive() => {
            let (success, failure) = (p.scale(base), (-p).plus(1));
            let total = &success + &failure;
            let law = Binomial { trials: trials.clone(), p: success.times(&total.reciprocal()?)? };
            Some((total.raised_to(trials)?, law))
        }
        Geometric { p } if base.is_positive() => {
            let stops = p.plus(-1).scale(base).plus(1);
            let converges =
                stops.as_constant().map_or(*base < Rational::ONE, |it| it.is_positive());
            let scale = p.scale(base).times(&stops.reciprocal()?)?;
            converges.then_some((scale, Geometric { p: stops }))
        }
        _ => None,
    })
}
