//! Derivations that misjudge the size or the mean of a power, a logarithm or a quotient.

use tickbound::check::Requirement::{Expectation, StatedBound};
use tickbound::program::Side::Upper;

use super::forger::{Forger, LOWER, Outcome, UPPER, assert_lacks, assert_refused};

/// A fair sign hides `size` from the rules, which give the mean 0.
fn has_mean_zero(setup: &str, size: &str) -> Outcome {
    let source = format!("{setup}; if prob(1/2) then tick({size}) else tick(-({size})) fi");
    Forger::without_cycles(&source).bound(UPPER, "0", "bounded_time", &[])
}

#[test]
fn a_power_is_integrable_only_with_a_bounded_exponent_and_a_fixed_base() {
    has_mean_zero("k ~ uniform_int(1, 9)", "2^k").unwrap();
    has_mean_zero("assume p > 0; k ~ uniform(-1, 9)", "p^k").unwrap();
    assert_lacks(has_mean_zero("k ~ geometric(1/2)", "2^k"), "integrable");
    assert_lacks(has_mean_zero("k ~ geometric(1/2); j := k", "2^j"), "integrable");
    let shrinking_base = "int k; x ~ uniform(0, 1); if x = 0 then x := 1 fi";
    assert_lacks(has_mean_zero(shrinking_base, "x^k"), "integrable");
}

#[test]
fn a_logarithm_has_a_size_only_away_from_zero() {
    has_mean_zero("k ~ geometric(1/2)", "ln(k) + harmonic(k) + floor(log2(k))").unwrap();
    has_mean_zero("x ~ exponential(1)", "ln(max(1, x))").unwrap();
    let near_zero = "x ~ uniform(0, 1); if x = 0 then x := 1 fi";
    for logarithm in ["ln(x)", "floor(log2(x))", "ceil(log2(x))"] {
        assert_lacks(has_mean_zero(near_zero, logarithm), "integrable");
    }
}

#[test]
fn a_divisor_keeps_away_from_zero_only_if_it_is_evenly_spaced() {
    let divided = |divisor: &str| {
        let source = format!(
            "assume p > 0; j ~ geometric(1/2); k ~ geometric(1/2); x ~ uniform(0, 1)
             if {divisor} != 0 then if prob(1/2) then tick(1/({divisor})) else tick(-1/({divisor})) fi fi"
        );
        Forger::without_cycles(&source).bound(UPPER, "0", "bounded_time", &[])
    };
    divided("1 - p*k").unwrap();
    divided("p*j - 3*p*k + 1").unwrap();
    assert_lacks(divided("j - p*k"), "integrable");
    assert_lacks(divided("1 - p*x"), "integrable");
}

fn mean_is_at_most(source: &str, bound: &str) -> Outcome {
    Forger::signed(source, Upper).bound(UPPER, bound, "one_signed", &[])
}

#[test]
fn a_series_is_summed_only_if_it_converges() {
    mean_is_at_most("k ~ geometric(1/2); tick((3/2)^k)", "3").unwrap();
    assert_refused(mean_is_at_most("k ~ geometric(1/2); tick((3/2)^k)", "2.999"), StatedBound);
    for source in ["k ~ geometric(1/2); tick(2^k)", "k ~ geometric(1/2); tick(3^k)"] {
        assert_refused(mean_is_at_most(source, "100"), Expectation);
    }
    assert_refused(
        mean_is_at_most("assume 0 < p <= 1; k ~ geometric(p); tick(2^k)", "100"),
        Expectation,
    );
}

#[test]
fn the_mean_of_a_logarithm_is_bounded_on_the_side_that_its_sign_allows() {
    let bound = |goal, cost: &str, bound: &str| {
        let source = format!("nat n; k ~ binomial(n, 1/2); tick({cost})");
        Forger::without_cycles(&source).bound(goal, bound, "bounded_time", &[])
    };
    bound(UPPER, "ln(k + 1)", "ln(n/2 + 1)").unwrap();
    bound(LOWER, "-ln(k + 1)", "-ln(n/2 + 1)").unwrap();
    bound(LOWER, "ln(k + 1)", "ln(n/2 + 1) - 1/2").unwrap();
    assert_refused(bound(LOWER, "ln(k + 1)", "ln(n/2 + 1)"), StatedBound);
    assert_refused(bound(UPPER, "-ln(k + 1)", "-ln(n/2 + 1)"), StatedBound);
    // The first may be below 1, and the second's weight has no known sign.
    assert_refused(bound(LOWER, "ln(k + 1/1000)", "-100"), Expectation);
    assert_refused(bound(UPPER, "(n - 3)*ln(k + 1)", "100*n^2"), Expectation);
}
