//! Bounds on P(cost ≥ a) from the proved moments.

use super::Checker;
use super::rules::outward;
use crate::algebra::{Rational, Var};
use crate::certificate::Question;
use crate::flow::binomial;
use crate::program::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Inequality {
    Markov,
    Cantelli,
    Chebyshev,
}

impl Checker {
    /// A bound at inputs that satisfy the precondition; none if it is too large to compute.
    pub fn bound_at(
        &self,
        question: Question,
        side: Side,
        input: &dyn Fn(Var) -> Rational,
    ) -> Option<Rational> {
        outward(side, &self.bound(question, side)?.value, input)
    }

    /// The least bound that they give at these inputs, which must satisfy the precondition.
    pub fn tail(
        &self,
        input: &dyn Fn(Var) -> Rational,
        a: &Rational,
    ) -> Option<(Rational, Inequality)> {
        let moment = |k: u32, side| match k {
            0 => Some(Rational::ONE),
            _ => self.bound_at(Question::cost(k), side, input),
        };
        let markov = |k| {
            let applies = self.has_signed_ticks(Side::Upper) && a.is_positive();
            Some(&moment(k, Side::Upper).filter(|_| applies)? / &a.pow(k))
        };
        let mean = moment(1, Side::Upper).filter(|mean| mean < a);
        let cantelli = || {
            let variance = self.bound_at(Question::VARIANCE, Side::Upper, input)?;
            let variance = variance.max(Rational::ZERO);
            Some(&variance / &(&variance + &(a - mean.as_ref()?).pow(2)))
        };
        // E[(cost − c)ᵏ]/(a − c)ᵏ for even k, about the upper bound c on the mean.
        let chebyshev = |k: u32| {
            let centre = mean.as_ref()?;
            let mut central = Rational::ZERO;
            for j in 0..=k {
                let factor = &binomial(k, j) * &(-centre).pow(k - j);
                let side = if factor.is_negative() { Side::Lower } else { Side::Upper };
                central += &(&factor * &moment(j, side)?);
            }
            Some(&central / &(a - centre).pow(k))
        };
        let markov = (1..=4).filter_map(markov).map(|p| (p, Inequality::Markov));
        let chebyshev =
            [2, 4].into_iter().filter_map(chebyshev).map(|p| (p, Inequality::Chebyshev));
        markov.chain(cantelli().map(|p| (p, Inequality::Cantelli))).chain(chebyshev).min()
    }
}
