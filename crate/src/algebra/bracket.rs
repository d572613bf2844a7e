//! Real numbers that are known to lie between two fractions. `docs/solving.md` has the error bounds.

use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::{Dyadic, Rational};
use crate::collections::SmallSort;

/// Series and roots are computed in integers, in units of 2 to the minus this.
const PRECISION: usize = 128;
/// A series is short by less than so many units for each of its terms, and for its tail.
const UNITS_LOST: usize = 4;
/// The exponential of more than 2 to this power has thousands of bits.
const MOST_SQUARINGS: i64 = 11;

/// Both ends belong to it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bracket {
    pub low: Rational,
    pub high: Rational,
}

impl From<Rational> for Bracket {
    fn from(value: Rational) -> Bracket {
        Bracket { low: value.clone(), high: value }
    }
}

impl Bracket {
    /// The number, if the ends meet.
    pub fn point(&self) -> Option<&Rational> {
        (self.low == self.high).then_some(&self.low)
    }

    /// The function must never fall.
    pub fn map_rising(&self, function: impl Fn(&Rational) -> Rational) -> Bracket {
        Bracket { low: function(&self.low), high: function(&self.high) }
    }

    pub fn negated(&self) -> Bracket {
        Bracket { low: -&self.high, high: -&self.low }
    }

    pub fn plus(&self, other: &Bracket) -> Bracket {
        Bracket { low: &self.low + &other.low, high: &self.high + &other.high }
    }

    pub fn times(&self, other: &Bracket) -> Bracket {
        if let Some((a, b)) = self.point().zip(other.point()) {
            return (a * b).into();
        }
        let products = |end: &Rational| [end * &other.low, end * &other.high];
        let ([a, b], [c, d]) = (products(&self.low), products(&self.high));
        let mut corners = [a, b, c, d];
        corners.small_sort();
        let [low, _, _, high] = corners;
        Bracket { low, high }
    }

    /// None if the divisor may be 0.
    pub fn over(&self, divisor: &Bracket) -> Option<Bracket> {
        let (one, Bracket { low, high }) = (&Rational::ONE, divisor);
        let has_sign = low.is_positive() || high.is_negative();
        has_sign.then(|| self.times(&Bracket { low: one / high, high: one / low }))
    }

    pub fn max(&self, other: &Bracket) -> Bracket {
        let greater = |a: &Rational, b: &Rational| a.max(b).clone();
        Bracket { low: greater(&self.low, &other.low), high: greater(&self.high, &other.high) }
    }

    /// None if it may be negative.
    pub fn sqrt(&self) -> Option<Bracket> {
        self.bracket_rising(|value| (!value.is_negative()).then(|| sqrt(value)))
    }

    /// None unless it is positive.
    pub fn log2(&self) -> Option<Bracket> {
        self.bracket_rising(|value| {
            let (whole, rest) = split_off_power_of_two(value)?;
            Some(ln_up_to_two(&rest).over(&ln_up_to_two(&2.into()))?.plus(&whole.into()))
        })
    }

    /// None unless it is positive.
    pub fn ln(&self) -> Option<Bracket> {
        self.bracket_rising(|value| {
            let (whole, rest) = split_off_power_of_two(value)?;
            Some(ln_up_to_two(&2.into()).times(&whole.into()).plus(&ln_up_to_two(&rest)))
        })
    }

    /// None if it is far from 0.
    pub fn exp(&self) -> Option<Bracket> {
        self.bracket_rising(|value| match value.is_negative() {
            true => Bracket::from(Rational::ONE).over(&exp(&-value)?),
            false => exp(value),
        })
    }

    /// A little wider, with ends of 62 bits. None if an end is too large for that.
    pub fn coarse(&self) -> Option<Bracket> {
        let above = |end: &Rational| Dyadic::at_least(end).to_fraction_above().finite().cloned();
        Some(Bracket { low: -&above(&-&self.low)?, high: above(&self.high)? })
    }

    /// For a function that never falls, given a bracket of it at each fraction.
    pub(super) fn bracket_rising(
        &self,
        at: impl Fn(&Rational) -> Option<Bracket>,
    ) -> Option<Bracket> {
        match self.point() {
            Some(value) => at(value),
            None => Some(Bracket { low: at(&self.low)?.low, high: at(&self.high)?.high }),
        }
    }

    fn of_units(low: UBig, n_lost: usize, denominator: UBig) -> Bracket {
        let fraction = |units: UBig| RBig::from_parts(units.into(), &denominator << PRECISION);
        Bracket { high: fraction(&low + n_lost).into(), low: fraction(low).into() }
    }
}

/// The numerator without its sign, and the denominator.
fn parts(value: &Rational) -> (UBig, UBig) {
    let (numerator, denominator) = value.to_big().into_parts();
    (numerator.unsigned_abs(), denominator)
}

/// √(a/b) = √(a·b)/b.
fn sqrt(value: &Rational) -> Bracket {
    let (a, b) = parts(value);
    Bracket::of_units(((a * &b) << (2 * PRECISION)).sqrt(), 1, b)
}

/// A whole k and an m in [1, 2) with `value` = 2ᵏ·m. None unless the value is positive.
fn split_off_power_of_two(value: &Rational) -> Option<(Rational, Rational)> {
    let whole = value.is_positive().then(|| value.floor_log2())?;
    Some((whole.into(), value / &Rational::power_of_two(whole)))
}

/// For m in [1, 2]: ln m = 2·(z + z³/3 + z⁵/5 + …), where z = (m − 1)/(m + 1) is at most 1/3.
fn ln_up_to_two(m: &Rational) -> Bracket {
    let (a, b) = parts(&(&(m - &Rational::ONE) / &(m + &Rational::ONE)));
    let (a_squared, b_squared) = (a.sqr(), b.sqr());
    let (mut sum, mut power, mut n_terms) = (UBig::ZERO, (a << PRECISION) / b, 0_usize);
    while !power.is_zero() {
        sum += &power / (2 * n_terms + 1);
        power = power * &a_squared / &b_squared;
        n_terms += 1;
    }
    Bracket::of_units(sum, UNITS_LOST * (n_terms + 1), UBig::ONE).map_rising(|half| half + half)
}

/// For a value that is not negative: the series at a half, a quarter, … of it, squared again.
fn exp(value: &Rational) -> Option<Bracket> {
    let (a, b) = parts(value);
    let n_squarings = (a.bit_len() as i64 - b.bit_len() as i64 + 1).max(0);
    if n_squarings > MOST_SQUARINGS {
        return None;
    }
    let b = b << n_squarings as usize;
    let (mut sum, mut term, mut n_terms) = (UBig::ZERO, UBig::ONE << PRECISION, 0_usize);
    while !term.is_zero() {
        sum += &term;
        n_terms += 1;
        term = term * &a / (&b * n_terms);
    }
    let series = Bracket::of_units(sum, UNITS_LOST * (n_terms + 1), UBig::ONE);
    (0..n_squarings).try_fold(series, |root, _| root.map_rising(|end| end * end).coarse())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(numerator: i64, denominator: i64) -> Bracket {
        Rational::new(numerator, denominator).into()
    }

    /// The digits are those of the true value, cut off after 50 decimals.
    #[track_caller]
    fn assert_brackets(found: Option<Bracket>, digits: &str, n_good_digits: u32) {
        let (Bracket { low, high }, ten) = (found.unwrap(), Rational::from(10));
        let below = &digits.replace('.', "").parse::<Rational>().unwrap() / &ten.pow(50);
        assert!(low <= below && &below + &(&Rational::ONE / &ten.pow(50)) <= high, "{digits}");
        assert!(&(&high - &low) * &ten.pow(n_good_digits) < high, "{digits}");
    }

    #[test]
    fn each_function_brackets_its_known_values_closely() {
        for (found, digits, n_good_digits) in [
            (at(2, 1).sqrt(), "1.41421356237309504880168872420969807856967187537694", 35),
            (at(7, 3).sqrt(), "1.52752523165194666886268239790933616299481885892265", 35),
            (at(2, 1).ln(), "0.69314718055994530941723212145817656807550013436025", 35),
            (at(1000, 7).ln(), "4.96184512992682374694862162060991289316621973630445", 35),
            (at(10, 1).log2(), "3.32192809488736234787031942948939017586483139302458", 34),
            (at(1, 3).exp(), "1.39561242508608952862812531960258683759790651519940", 35),
            (at(10, 1).exp(), "22026.46579480671651695790064528424436635351261855678107", 15),
            (at(-3, 2).exp(), "0.22313016014842982893328047076401252134217162936107", 15),
        ] {
            assert_brackets(found, digits, n_good_digits);
        }
    }

    #[test]
    fn a_function_and_its_inverse_bracket_the_start() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b] = [(); 2].map(|()| rng.i64(1..1 << 40) >> rng.u32(0..40) | 1);
            let (x, root) = (at(a, b), at(a, b).sqrt().unwrap());
            let ln_by_log2 = x.log2().unwrap().times(&at(2, 1).ln().unwrap());
            for back in
                [root.times(&root), x.ln().unwrap().exp().unwrap(), ln_by_log2.exp().unwrap()]
            {
                assert!(back.low <= x.low && x.high <= back.high, "{a}/{b}");
            }
        }
    }

    #[test]
    fn nothing_is_said_outside_a_domain() {
        let around_zero = Bracket { low: Rational::new(-1, 9), high: Rational::ONE };
        assert_eq!([around_zero.sqrt(), at(0, 1).ln(), at(-1, 1).log2()], [None, None, None]);
        assert_eq!([at(1, 1).over(&around_zero), at(1 << 20, 1).exp()], [None, None]);
    }
}
