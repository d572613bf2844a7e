//! Doubles as people read them.

use crate::program::exact::Exact;

/// The shortest text that reads back as the same double.
pub fn exact(value: f64) -> String {
    let value = value + 0.0;
    if value != 0.0 && !(1e-6..1e16).contains(&value.abs()) {
        format!("{value:e}")
    } else {
        value.to_string()
    }
}

/// Rounded to so many significant digits. No zero stands for a digit that was dropped: the digits
/// before the point are all there, or else there is an exponent.
pub fn rounded(value: f64, digits: usize) -> String {
    let whole_digits = format!("{:.0}", value.abs().min(1e16)).len();
    let has_exponent = whole_digits > 16 || whole_digits > 9 && digits <= 9;
    let decimals = if has_exponent { digits } else { digits.max(whole_digits) }.max(1) - 1;
    let value: f64 = format!("{value:.decimals$e}").parse().unwrap_or(value);
    if has_exponent { format!("{value:e}") } else { exact(value) }
}

/// The value itself where that is short, else rounded to so many digits and marked with `≈`.
pub fn marked(value: f64, digits: usize) -> String {
    const LONGEST_FRACTION: usize = 9;
    let Some(meant) = Exact::meant_by(value) else { return exact(value) };
    let text = meant.to_string();
    let is_whole = value.fract() == 0.0 && value.abs() < 1e15;
    match is_whole || meant.has_at_most(12) || text.len() <= LONGEST_FRACTION {
        true => text,
        false => format!("≈ {}", rounded(value, digits)),
    }
}

/// The significant digits down to the place of the second digit of `precision`.
pub fn digits_within(value: f64, precision: f64) -> usize {
    let digits = libm::log10(value.abs()).floor() - libm::log10(precision).floor() + 2.0;
    if digits.is_finite() { digits.clamp(2.0, 15.0) as usize } else { 10 }
}

/// Rounded at the place of the second digit of `precision`.
pub fn within(value: f64, precision: f64) -> String {
    rounded(value, digits_within(value, precision))
}

/// Whether `high` exceeds `low` by no more than rounding explains.
pub fn is_noise(low: f64, high: f64) -> bool {
    high - low <= 1e-11 * low.abs().max(high.abs())
}

/// With commas between the thousands.
pub fn count(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", self::count(count / 1000), count % 1000),
    }
}

/// `1 run`, `2,000 runs`.
pub fn counted(n: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(n), if n == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!([exact(-0.0), exact(2.5), exact(1e300)], ["0", "2.5", "1e300"]);
        let four = [21.26874, 123_456.7, 0.1 + 0.2, -1.23456e20].map(|value| rounded(value, 4));
        assert_eq!(four, ["21.27", "123457", "0.3", "-1.235e20"]);
        assert_eq!([within(21.26874, 0.15), within(0.1 + 0.2, 0.0)], ["21.27", "0.3"]);
        assert_eq!([counted(1, "run"), counted(1_002_003, "run")], ["1 run", "1,002,003 runs"]);
    }

    #[test]
    fn no_rounded_number_passes_for_an_exact_one() {
        assert_eq!(rounded(123_456_789_012.4, 10), "123456789012");
        assert_eq!(
            [123_456.0, 0.987654321, 2.0 / 3.0, 123_456.0 + 0.1f64.sqrt(), 2f64.powi(60)]
                .map(|value| marked(value, 6)),
            ["123456", "0.987654321", "2/3", "≈ 123456", "≈ 1.15292e18"]
        );
    }
}
