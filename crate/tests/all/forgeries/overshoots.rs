//! Means over a memoryless sample, whose overshoot must be paid for exactly.

use tickbound::check::Requirement::*;
use tickbound::program::Side::Upper;

use super::forger::{At::*, Forger, Outcome, UPPER, assert_refused};

fn offer(start: &str, law: &str, potential: &str) -> Outcome {
    let source =
        format!("{start} assume t > 0; while t > 0 do gap ~ {law}; t := t - gap; tick(1) od");
    let at_head = format!("[t > 0]*({potential})");
    Forger::signed(&source, Upper).bound(UPPER, potential, "one_signed", &[(Head(0), &at_head)])
}

#[test]
fn what_is_paid_past_the_threshold_has_the_mean_zero() {
    offer("", "exponential(2)", "2*t + 1").unwrap();
    assert_refused(offer("", "exponential(2)", "2*t + 1 - 1e-9"), Expectation);
    assert_refused(offer("", "exponential(2)", "t + 1/2"), Rule);
    offer("int t;", "geometric(1/2)", "(t + 1)/2").unwrap();
    assert_refused(offer("int t;", "geometric(1/2)", "t/2"), Expectation);
}

#[test]
fn only_two_laws_have_no_memory() {
    assert_refused(offer("", "gamma(2, 4)", "2*t + 1"), Expectation);
    assert_refused(offer("int t;", "poisson(2)", "(t + 2)/2"), Expectation);
}

#[test]
fn remainders_past_different_thresholds_do_not_cancel() {
    let source = "assume 0 < s and s < t; gap ~ exponential(1); tick([gap > s] - [gap > t])";
    assert_refused(
        Forger::without_cycles(source).bound(UPPER, "0", "bounded_time", &[]),
        Expectation,
    );
}
