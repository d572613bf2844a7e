//! Exact rational numbers.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};
use std::str::FromStr;
use std::sync::Arc;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An exact rational in lowest terms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Nearly every number in a proof fits in 31 bits, where machine arithmetic is several times
/// as fast as `dashu`'s. A number that fits is always `Small`, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i32, i32),
    Big(Arc<RBig>),
}

impl Rational {
    pub const ZERO: Rational = Rational(Repr::Small(0, 1));
    pub const ONE: Rational = Rational(Repr::Small(1, 1));

    /// The denominator must be positive.
    pub fn new(numerator: i64, denominator: i64) -> Rational {
        let divisor = match denominator {
            1 => 1,
            _ => gcd(numerator.unsigned_abs(), denominator.unsigned_abs()) as i64,
        };
        let (numerator, denominator) = match divisor {
            1 => (numerator, denominator),
            _ => (numerator / divisor, denominator / divisor),
        };
        match (i32::try_from(numerator), i32::try_from(denominator)) {
            (Ok(n), Ok(d)) => Rational(Repr::Small(n, d)),
            _ => RBig::from_parts(numerator.into(), denominator.unsigned_abs().into()).into(),
        }
    }

    /// The exact value of a finite double.
    pub fn from_f64(value: f64) -> Option<Rational> {
        RBig::try_from(value).ok().map(Rational::from)
    }

    /// The simplest fraction that rounds to this double: 1/10 for `0.1`.
    pub fn simplest_from_f64(value: f64) -> Option<Rational> {
        if value.fract() == 0.0 {
            return Rational::from_f64(value);
        }
        RBig::simplest_from_f64(value).map(Rational::from)
    }

    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(n, d) => f64::from(*n) / f64::from(*d),
            Repr::Big(big) => big.to_f64().value(),
        }
    }

    /// The value, if it is an integer of at most 32 bits.
    pub fn to_i32(&self) -> Option<i32> {
        match self.0 {
            Repr::Small(n, 1) => Some(n),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, 1))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n, _) => *n < 0,
            Repr::Big(big) => *big.numerator() < IBig::ZERO,
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, d) => *d == 1,
            Repr::Big(big) => big.denominator().is_one(),
        }
    }

    pub fn numerator(&self) -> Rational {
        match &self.0 {
            Repr::Small(n, _) => Rational(Repr::Small(*n, 1)),
            Repr::Big(big) => RBig::from(big.numerator().clone()).into(),
        }
    }

    pub fn denominator(&self) -> Rational {
        match &self.0 {
            Repr::Small(_, d) => Rational(Repr::Small(*d, 1)),
            Repr::Big(big) => RBig::from(big.denominator().clone()).into(),
        }
    }

    /// An upper bound on the bits of the numerator and the denominator together.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Repr::Small(..) => 64,
            Repr::Big(big) => {
                big.numerator().unsigned_abs().bit_len() + big.denominator().bit_len()
            }
        }
    }

    /// What an operation on it costs, in units of [`work`](super::work).
    pub fn words(&self) -> usize {
        match &self.0 {
            Repr::Small(..) => 1,
            Repr::Big(_) => 4 + self.bits() / 32,
        }
    }

    /// What a sum or product with it costs, which grows faster than its length.
    pub fn work(&self) -> usize {
        match self.words() {
            1 => 1,
            words => 2 * words + words * words / 8,
        }
    }

    pub fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Rational {
        match &self.0 {
            Repr::Small(n, d) => Rational(Repr::Small(n.div_euclid(*d), 1)),
            Repr::Big(big) => RBig::from(big.floor()).into(),
        }
    }

    pub fn ceil(&self) -> Rational {
        -&(-self).floor()
    }

    pub fn pow(&self, exponent: u32) -> Rational {
        match exponent {
            0 => Rational::ONE,
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => (self * self).pow(exponent / 2),
            _ => self * &self.pow(exponent - 1),
        }
    }

    /// The root of a number that is not negative, if that is a fraction.
    pub fn exact_root(&self, degree: u32) -> Option<Rational> {
        let root = |whole: UBig| {
            // Only 0 and 1 are powers of a higher degree than they have bits.
            let degree = (degree as usize).min(whole.bit_len() + 1);
            Some(whole.nth_root(degree)).filter(|root| root.pow(degree) == whole)
        };
        let (numerator, denominator) = self.to_big().into_parts();
        let numerator = root(UBig::try_from(numerator).ok()?)?;
        Some(RBig::from_parts(numerator.into(), root(denominator)?).into())
    }

    /// The k for which this is 2ᵏ, if there is one.
    pub fn exact_log2(&self) -> Option<Rational> {
        let log2 = |whole: UBig| whole.trailing_zeros().filter(|k| k + 1 == whole.bit_len());
        let (numerator, denominator) = self.to_big().into_parts();
        let above = log2(UBig::try_from(numerator).ok()?)?;
        Some(Rational::from(above as i64 - log2(denominator)? as i64))
    }

    /// The greatest k for which 2ᵏ is at most this positive number.
    pub fn floor_log2(&self) -> i64 {
        let (numerator, denominator) = self.to_big().into_parts();
        let most = numerator.unsigned_abs().bit_len() as i64 - denominator.bit_len() as i64;
        most - i64::from(*self < Rational::power_of_two(most))
    }

    pub fn power_of_two(exponent: i64) -> Rational {
        let power = UBig::ONE << exponent.unsigned_abs() as usize;
        match exponent < 0 {
            true => RBig::from_parts(IBig::ONE, power).into(),
            false => RBig::from(power).into(),
        }
    }

    /// The largest positive number of which both are whole multiples; zero if both are zero.
    pub fn gcd(&self, other: &Rational) -> Rational {
        if other.is_zero() {
            return self.abs();
        }
        if let Some([a, 1, c, 1]) = self.small_pair(other) {
            return Rational::from(gcd(a.unsigned_abs(), c.unsigned_abs()) as i64);
        }
        &other.abs() / &(self / other).denominator()
    }

    pub(super) fn to_big(&self) -> RBig {
        match &self.0 {
            Repr::Small(n, d) => RBig::from_parts((*n).into(), UBig::from(d.unsigned_abs())),
            Repr::Big(big) => (**big).clone(),
        }
    }

    fn small_pair(&self, other: &Rational) -> Option<[i64; 4]> {
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) => {
                Some([i64::from(*a), i64::from(*b), i64::from(*c), i64::from(*d)])
            }
            _ => None,
        }
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl From<RBig> for Rational {
    fn from(big: RBig) -> Rational {
        match (i32::try_from(big.numerator()), i32::try_from(big.denominator())) {
            (Ok(n), Ok(d)) => Rational(Repr::Small(n, d)),
            _ => Rational(Repr::Big(Arc::new(big))),
        }
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Rational {
        Rational::new(value, 1)
    }
}

impl Default for Rational {
    fn default() -> Rational {
        Rational::ZERO
    }
}

impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: &Rational) -> Rational {
        match self.small_pair(other) {
            Some([a, b, c, d]) if b == d => Rational::new(a + c, b),
            Some([a, b, c, d]) => Rational::new(a * d + c * b, b * d),
            None => (self.to_big() + other.to_big()).into(),
        }
    }
}

impl AddAssign<&Rational> for Rational {
    fn add_assign(&mut self, other: &Rational) {
        *self = &*self + other;
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: &Rational) -> Rational {
        match self.small_pair(other) {
            Some([a, b, c, d]) => Rational::new(a * d - c * b, b * d),
            None => (self.to_big() - other.to_big()).into(),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: &Rational) -> Rational {
        match self.small_pair(other) {
            Some([a, b, c, d]) => Rational::new(a * c, b * d),
            None => (self.to_big() * other.to_big()).into(),
        }
    }
}

/// The divisor must not be zero.
impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: &Rational) -> Rational {
        match self.small_pair(other) {
            Some([a, b, c, d]) if c != 0 => Rational::new(a * d * c.signum(), b * c.abs()),
            _ => (self.to_big() / other.to_big()).into(),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        match &self.0 {
            Repr::Small(n, d) if *n != i32::MIN => Rational(Repr::Small(-n, *d)),
            _ => (-self.to_big()).into(),
        }
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Rational) -> Ordering {
        match self.small_pair(other) {
            Some([a, b, c, d]) => (a * d).cmp(&(c * b)),
            None => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `3`, `-3` or `3/4`.
impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_big().fmt(f)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads what `Display` writes.
impl FromStr for Rational {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Rational, Self::Err> {
        const MOST_DIGITS: usize = 20_000;
        const MALFORMED: &str = "expected a fraction such as -3/4";
        if text.len() > MOST_DIGITS {
            return Err("a number has too many digits");
        }
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let numerator = IBig::from_str(numerator).map_err(|_| MALFORMED)?;
        let denominator = UBig::from_str(denominator).map_err(|_| MALFORMED)?;
        if denominator.is_zero() {
            return Err(MALFORMED);
        }
        Ok(RBig::from_parts(numerator, denominator).into())
    }
}

impl Serialize for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Rational, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
