//! Binary numbers of fixed precision, computed in integers and always rounded up.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Neg;
use std::str::FromStr;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use super::{Extended, Rational};

const PRECISION: i64 = 62;

/// `mantissa · 2^exponent`. The mantissa is 0, or has exactly [`PRECISION`] bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dyadic {
    mantissa: i64,
    exponent: i64,
}

impl Dyadic {
    pub const ZERO: Dyadic = Dyadic { mantissa: 0, exponent: 0 };

    fn rounded_up(mantissa: i128, exponent: i64) -> Dyadic {
        let excess = 128 - i64::from(mantissa.unsigned_abs().leading_zeros()) - PRECISION;
        let kept = if excess <= 0 { mantissa << -excess } else { -(-mantissa >> excess) };
        match kept as i64 {
            0 => Dyadic::ZERO,
            carried if carried == 1 << PRECISION => {
                Dyadic { mantissa: carried / 2, exponent: exponent + excess + 1 }
            }
            mantissa => Dyadic { mantissa, exponent: exponent + excess },
        }
    }

    pub fn at_least(value: &Rational) -> Dyadic {
        if let Some(whole) = value.to_i32() {
            return Dyadic::rounded_up(whole.into(), 0);
        }
        if let (Some(above), Some(below)) =
            (value.numerator().to_i32(), value.denominator().to_i32())
        {
            // The quotient has more bits than are kept, so rounding up twice loses nothing.
            const SHIFT: i64 = PRECISION + 32;
            let quotient = -(-(i128::from(above) << SHIFT)).div_euclid(below.into());
            return Dyadic::rounded_up(quotient, -SHIFT);
        }
        let (numerator, denominator) = value.to_big().into_parts();
        let size = (&numerator).unsigned_abs().bit_len() as i64 - denominator.bit_len() as i64;
        let shift = 2 * PRECISION - size;
        let above = numerator << shift.max(0) as usize;
        let below = IBig::from(denominator << (-shift).max(0) as usize);
        // The quotient is rounded towards 0, which is up for a negative number.
        let quotient = &above / &below;
        let is_short = value.is_positive() && &quotient * &below != above;
        let quotient = i128::try_from(quotient).expect("it has about twice the precision");
        Dyadic::rounded_up(quotient + i128::from(is_short), -shift)
    }

    /// Exactly; none unless it is finite.
    pub fn from_f64(value: f64) -> Option<Dyadic> {
        let (fraction, exponent) = libm::frexp(value);
        let mantissa = (fraction * (1_u64 << f64::MANTISSA_DIGITS) as f64) as i64;
        let exponent = i64::from(exponent) - i64::from(f64::MANTISSA_DIGITS);
        value.is_finite().then(|| Dyadic::rounded_up(mantissa.into(), exponent))
    }

    pub fn to_f64(self) -> f64 {
        libm::ldexp(self.mantissa as f64, self.exponent.clamp(-2_000, 2_000) as i32)
    }

    /// The same number, or a greater one where that would be too long as a fraction.
    pub fn to_fraction_above(self) -> Extended<Rational> {
        const FARTHEST: i64 = 20_000;
        let scale = |exponent: i64| Rational::from(2).pow(exponent.unsigned_abs() as u32);
        let mantissa = Rational::from(self.mantissa);
        Extended::Finite(match (self.exponent, self.mantissa > 0) {
            (FARTHEST.., true) => return Extended::Infinity,
            (exponent @ 0.., _) => &mantissa * &scale(exponent.min(FARTHEST)),
            (exponent, false) if exponent < -FARTHEST => Rational::ZERO,
            (exponent, _) => &mantissa / &scale(exponent.max(-FARTHEST)),
        })
    }

    pub fn sum_above(self, other: Dyadic) -> Dyadic {
        if self.mantissa == 0 || other.mantissa == 0 {
            return if self.mantissa == 0 { other } else { self };
        }
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        match large.exponent - small.exponent {
            gap @ ..=64 => Dyadic::rounded_up(
                (i128::from(large.mantissa) << gap) + i128::from(small.mantissa),
                small.exponent,
            ),
            // The small one is less than a unit in the large one's last place.
            _ => Dyadic::rounded_up(
                i128::from(large.mantissa) + i128::from(small.mantissa > 0),
                large.exponent,
            ),
        }
    }

    pub fn product_above(self, other: Dyadic) -> Dyadic {
        let mantissa = i128::from(self.mantissa) * i128::from(other.mantissa);
        Dyadic::rounded_up(mantissa, self.exponent + other.exponent)
    }
}

impl Neg for Dyadic {
    type Output = Dyadic;
    fn neg(self) -> Dyadic {
        Dyadic { mantissa: -self.mantissa, ..self }
    }
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Dyadic) -> Ordering {
        let key =
            |it: &Dyadic| (it.mantissa.signum(), it.mantissa.signum() * it.exponent, it.mantissa);
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Dyadic) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `3p-2` is 3·2⁻².
impl fmt::Display for Dyadic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let zeros = self.mantissa.trailing_zeros() % 64;
        write!(f, "{}p{}", self.mantissa >> zeros, self.exponent + i64::from(zeros))
    }
}

/// Reads what `Display` writes. A longer mantissa is rounded up.
impl FromStr for Dyadic {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Dyadic, Self::Err> {
        const LARGEST_EXPONENT: u64 = 1 << 50;
        let read = || {
            let (mantissa, exponent) = text.split_once('p')?;
            let (mantissa, exponent) =
                (mantissa.parse::<i64>().ok()?, exponent.parse::<i64>().ok()?);
            (exponent.unsigned_abs() <= LARGEST_EXPONENT)
                .then(|| Dyadic::rounded_up(mantissa.into(), exponent))
        };
        read().ok_or("expected a binary number such as 3p-2")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exactly(value: Dyadic) -> Rational {
        value.to_fraction_above().finite().unwrap().clone()
    }

    /// At least the truth, and within a few units in the last place of it.
    #[track_caller]
    fn assert_just_above(found: Dyadic, truth: &Rational, size: &Rational) {
        let excess = &exactly(found) - truth;
        assert!(!excess.is_negative() && &excess * &Rational::from(1 << 60) <= *size, "{truth}");
    }

    #[test]
    fn every_operation_rounds_up_and_by_little() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut fraction = || {
            let near_a_power = (1 << rng.u32(0..63)) - rng.i64(0..2);
            let numerator = if rng.bool() { near_a_power } else { rng.i64(0..i64::MAX) };
            let scale = Rational::from(2).pow(rng.u32(0..140));
            &Rational::new(numerator * rng.i64(-1..=1), rng.i64(1..8)) / &scale
        };
        for _ in 0..5_000 {
            let (a, b) = (fraction(), fraction());
            let (x, y) = (Dyadic::at_least(&a), Dyadic::at_least(&b));
            assert_just_above(x, &a, &a.abs());
            let (a, b) = (exactly(x), exactly(y));
            assert_just_above(x.sum_above(y), &(&a + &b), &(&a + &b).abs());
            assert_just_above(x.product_above(y), &(&a * &b), &(&a * &b).abs());
            assert_eq!(x.cmp(&y), a.cmp(&b));
            assert_eq!(x.to_string().parse(), Ok(x));
            assert_eq!(Dyadic::from_f64(a.to_f64()).map(exactly), Rational::from_f64(a.to_f64()));
        }
    }

    #[test]
    fn a_small_fraction_rounds_up_and_by_little() {
        let sizes = [1, 2, 3, 10, 49, i64::from(i32::MAX)];
        for (above, below) in sizes.iter().flat_map(|a| sizes.map(|b| (*a, b))) {
            for value in [Rational::new(above, below), Rational::new(-above, below)] {
                assert_just_above(Dyadic::at_least(&value), &value, &value.abs());
            }
        }
    }

    #[test]
    fn a_far_number_becomes_a_greater_fraction() {
        let fraction = |text: &str| text.parse::<Dyadic>().unwrap().to_fraction_above();
        let zero = Extended::Finite(Rational::ZERO);
        assert_eq!(
            [fraction("1p99999"), fraction("-1p-99999")],
            [Extended::Infinity, zero.clone()]
        );
        assert!(fraction("-1p99999") < zero && zero < fraction("1p-99999"));
    }
}
