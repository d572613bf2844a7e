//! The values of proved bounds, rounded outward so that they stay true.

use serde::{Deserialize, Serialize};

use crate::algebra::Rational;
use crate::program::Side;
use crate::program::exact::Exact;

const DIGITS: u32 = 6;
/// A decimal of so many digits is written in full, and so are the digits before the point.
const MOST_DIGITS: u32 = 15;
/// In characters.
const LONGEST_FRACTION: usize = 9;

/// What is proved at one input.
#[derive(Clone, Debug, Default)]
pub struct ProvedValues {
    /// The input satisfies every `assume` and `int`. If not, there are no values.
    pub applies: bool,
    pub mean: Enclosure,
    pub variance: Enclosure,
}

#[derive(Clone, Debug, Default)]
pub struct Enclosure {
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct WrittenEnclosure {
    pub lower: Option<String>,
    pub upper: Option<String>,
    /// The value, if the ends meet and it is short enough to write unrounded.
    pub exactly: Option<String>,
}

impl Enclosure {
    pub fn is_point(&self) -> bool {
        self.lower.is_some() && self.lower == self.upper
    }

    /// The lower end, then the upper.
    pub fn doubles(&self) -> [Option<f64>; 2] {
        self.map(double)
    }

    pub fn written(&self) -> WrittenEnclosure {
        let [lower, upper] = self.map(text);
        let exactly = self.upper.clone().filter(|_| self.is_point()).and_then(|value| {
            let unrounded = Exact(value).to_string();
            (lower == upper || unrounded.len() <= LONGEST_FRACTION).then_some(unrounded)
        });
        WrittenEnclosure { lower, upper, exactly }
    }

    fn map<T>(&self, round: fn(&Rational, Side) -> T) -> [Option<T>; 2] {
        [(&self.lower, Side::Lower), (&self.upper, Side::Upper)]
            .map(|(end, side)| Some(round(end.as_ref()?, side)))
    }
}

/// A short decimal on that side of the value, or the value itself.
pub fn text(value: &Rational, side: Side) -> String {
    let value = Exact(value.clone());
    let digits = match u32::try_from(value.exponent() + 1) {
        _ if value.has_at_most(MOST_DIGITS) => MOST_DIGITS,
        Ok(whole_digits @ DIGITS..=16) => whole_digits,
        _ => DIGITS,
    };
    let round = if side == Side::Upper { Rational::ceil } else { Rational::floor };
    value.rounded(digits, round).to_string()
}

/// The nearest double on that side of the value. So is its shortest decimal, which JSON holds.
pub fn double(value: &Rational, side: Side) -> f64 {
    let is_inside = |end: Rational| if side == Side::Upper { end < *value } else { end > *value };
    let mut double = value.to_f64().clamp(f64::MIN, f64::MAX);
    while Rational::from_f64(double).is_some_and(is_inside)
        || Exact::shortest_decimal(double).is_some_and(|decimal| is_inside(decimal.0))
    {
        double = if side == Side::Upper { double.next_up() } else { double.next_down() };
    }
    double
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::exact::power_of_ten;

    fn point(value: Rational) -> Enclosure {
        Enclosure { lower: Some(value.clone()), upper: Some(value) }
    }

    #[test]
    fn texts_enclose_the_value() {
        let written = |text: &str| {
            let ends = point(text.parse::<Exact>().unwrap().0).written();
            [ends.lower, ends.upper, ends.exactly].map(Option::unwrap_or_default)
        };
        assert_eq!(written("-10/3"), ["-3.33334", "-3.33333", "-10/3"]);
        assert_eq!(written("0.987654321"), ["0.987654321"; 3]);
        assert_eq!(written("12345678 + 1/3"), ["12345678", "12345679", ""]);
        assert_eq!(written("1 + 1e-30"), ["1", "1.00001", ""]);
        assert_eq!(written("2e-400/3"), ["6.66666e-401", "6.66667e-401", ""]);
    }

    #[test]
    fn doubles_enclose_the_value() {
        let doubles = |value| point(value).doubles().map(Option::unwrap);
        assert_eq!(doubles(20.into()), [20.0, 20.0]);
        assert_eq!(doubles(Rational::new(3, 10)), [0.3, 0.30000000000000004]);
        assert_eq!(doubles(power_of_ten(-400)), [0.0, 5e-324]);
        assert_eq!(doubles(power_of_ten(400)), [f64::MAX, f64::INFINITY]);
    }
}
