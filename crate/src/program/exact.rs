//! Numbers that a user gives beside a program, such as inputs, and how they are written.

use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Expr, Program, constants};
use crate::algebra::Rational;
use crate::diagnostic::Span;
use crate::syntax::decimal_comma;

/// Room for every double, in a fraction that is short enough to be read back.
const MOST_BITS: usize = 2000;
/// A longer decimal is written as a fraction.
const LONGEST_DECIMAL: u32 = 40;

/// Stored as text such as `0.1` or `1/3`. A stored double stands for what it was meant to be.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(test, derive(ts_rs::TS), ts(type = "string | number"))]
pub struct Exact(pub Rational);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number")]
enum Stored {
    Double(f64),
    Text(String),
}

impl Exact {
    /// The shortest decimal that rounds to this double, if it is finite.
    pub fn shortest_decimal(double: f64) -> Option<Exact> {
        let size = constants::literal(&format!("{:e}", double.abs()), Span::default());
        let size = size.ok().filter(|_| double.is_finite())?;
        Some(Exact(if double < 0.0 { -&size } else { size }))
    }

    /// The shortest decimal, unless that is only a simple fraction cut off, as 0.3333333333333333
    /// is. Few doubles in a million are so near such a fraction by accident.
    pub fn meant_by(double: f64) -> Option<Exact> {
        if double.fract() == 0.0 && double.abs() < 1e15 {
            return Some(Exact::from(double as i64));
        }
        let decimal = Exact::shortest_decimal(double)?;
        if decimal.has_at_most(14) {
            return Some(decimal);
        }
        let is_meant = |fraction: &Rational| {
            let is_simple = (&fraction.numerator() * &fraction.denominator()).to_i32().is_some();
            is_simple && fraction.to_f64() == double
        };
        Some(Rational::simplest_from_f64(double).filter(is_meant).map_or(decimal, Exact))
    }

    /// The power of ten of the first digit: 2 for 123, −2 for 0.05, and 0 for 0.
    pub fn exponent(&self) -> i32 {
        let length = |whole: Rational| whole.abs().to_string().len() as i32;
        let most = length(self.numerator()) - length(self.denominator());
        most - i32::from(!self.is_zero() && self.abs() < power_of_ten(most))
    }

    /// With so many significant digits. `round` is [`Rational::floor`] or [`Rational::ceil`].
    pub fn rounded(&self, digits: u32, round: fn(&Rational) -> Rational) -> Exact {
        let unit = power_of_ten(self.exponent() + 1 - digits as i32);
        Exact(&round(&(&self.0 / &unit)) * &unit)
    }

    /// Whether it is a decimal of at most so many significant digits.
    pub fn has_at_most(&self, digits: u32) -> bool {
        self.rounded(digits, Rational::floor) == *self
    }
}

pub fn power_of_ten(exponent: i32) -> Rational {
    let power = Rational::from(10).pow(exponent.unsigned_abs());
    if exponent < 0 { &Rational::ONE / &power } else { power }
}

/// Reads a constant such as `10`, `1e6` or `1/3`.
impl FromStr for Exact {
    type Err = String;

    fn from_str(text: &str) -> Result<Exact, String> {
        // The usual case needs no parser, and a program may have thousands of inputs.
        if let Ok(whole) = text.parse::<i64>() {
            return Ok(Exact::from(whole));
        }
        let refusal = format!("`{text}` is not a number such as 10, -0.5 or 1/3");
        if text.split_once(',').is_some_and(|(whole, _)| whole.trim().parse::<i64>().is_ok()) {
            let cause = decimal_comma(Span::default(), Span::default());
            return Err(format!("{}: {}", cause.message, cause.hint.unwrap_or(refusal)));
        }
        // As a comment, the rest of `7//2` would be dropped.
        let has_comment = text.contains("//") || text.contains('#');
        match Program::parse("").and_then(|nothing| nothing.parse_expression(text)) {
            Ok(Expr::Number(value)) if !value.to_f64().is_finite() => {
                Err(format!("`{text}` is too large for a double"))
            }
            Ok(Expr::Number(value)) if value.bits() > MOST_BITS => {
                Err(format!("this number is too long: the limit is {MOST_BITS} bits"))
            }
            Ok(Expr::Number(value)) if !has_comment => Ok(Exact(value)),
            _ => Err(refusal),
        }
    }
}

/// A decimal where that is exact, else a fraction.
impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.to_i32().is_some() || !self.has_at_most(LONGEST_DECIMAL) {
            return self.0.fmt(f);
        }
        let exponent = self.exponent();
        let padded = &self.abs() * &power_of_ten(LONGEST_DECIMAL as i32 - 1 - exponent);
        let padded = padded.to_string();
        let with_point = |(whole, decimals): (&str, &str)| match decimals.trim_end_matches('0') {
            "" => whole.to_owned(),
            decimals => format!("{whole}.{decimals}"),
        };
        let size = match exponent {
            0..16 => with_point(padded.split_at(exponent as usize + 1)),
            -6..0 => with_point(("0", &("0".repeat((-1 - exponent) as usize) + &padded))),
            _ => format!("{}e{exponent}", with_point(padded.split_at(1))),
        };
        write!(f, "{}{size}", if self.is_negative() { "-" } else { "" })
    }
}

impl Deref for Exact {
    type Target = Rational;

    fn deref(&self) -> &Rational {
        &self.0
    }
}

impl From<i64> for Exact {
    fn from(whole: i64) -> Exact {
        Exact(whole.into())
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Exact, D::Error> {
        match Stored::deserialize(deserializer)? {
            Stored::Text(text) => text.parse().map_err(Error::custom),
            Stored::Double(double) => {
                Exact::meant_by(double).ok_or_else(|| Error::custom("expected a finite number"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_reads_back() {
        let texts = "0 -7 0.987654321 -0.05 1/3 -22/7 123456789012.5 1e300 -1.5e-7 0.000001 1e-400";
        for text in texts.split(' ') {
            assert_eq!(text.parse::<Exact>().unwrap().to_string(), text);
        }
        let long: Exact = "(1/2)^90".parse().unwrap();
        assert_eq!(long.to_string().parse(), Ok(long));
    }

    #[test]
    fn a_refusal_names_its_cause() {
        let refusal = |text: &str| text.parse::<Exact>().unwrap_err();
        assert!(refusal("0,5").contains("for a decimal comma write a point"));
        assert!(refusal("1e400").contains("too large") && refusal("1e-900").contains("too long"));
        for text in ["", "n", "1/0", "7//2", "1 # or 2"] {
            assert!(refusal(text).contains("is not a number"), "{text}");
        }
    }

    #[test]
    fn a_double_stands_for_what_was_typed() {
        let meant = |double| Exact::meant_by(double).unwrap().to_string();
        assert_eq!([0.987654321, -0.1, 1e23].map(meant), ["0.987654321", "-0.1", "1e23"]);
        assert_eq!([1.0 / 3.0, -100.0 / 7.0].map(meant), ["1/3", "-100/7"]);
        assert_eq!([0.1 + 0.2, 5e-324].map(meant), ["0.30000000000000004", "5e-324"]);
        assert_eq!([f64::NAN, f64::INFINITY].map(Exact::meant_by), [None, None]);
    }
}
