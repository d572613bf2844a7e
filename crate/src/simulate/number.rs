//! Doubles as people read them.

/// The shortest text that reads back as the same double.
pub fn exact(value: f64) -> String {
    let value = value + 0.0;
    if value != 0.0 && !(1e-6..1e16).contains(&value.abs()) {
        format!("{value:e}")
    } else {
        value.to_string()
    }
}

/// Rounded to so many significant digits, though never left of the decimal point below 10⁹.
pub fn rounded(value: f64, digits: usize) -> String {
    let whole_digits = format!("{:.0}", value.abs().min(1e10)).len();
    let decimals = if whole_digits > 9 { digits } else { digits.max(whole_digits) }.max(1) - 1;
    let value: f64 = format!("{value:.decimals$e}").parse().unwrap_or(value);
    if whole_digits > 9 && digits <= 9 { format!("{value:e}") } else { exact(value) }
}

/// Rounded at the place of the second digit of `precision`.
pub fn within(value: f64, precision: f64) -> String {
    let digits = libm::log10(value.abs()).floor() - libm::log10(precision).floor() + 2.0;
    rounded(value, if digits.is_finite() { digits.clamp(2.0, 15.0) as usize } else { 10 })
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
}
