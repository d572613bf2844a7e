//! A value that has all its moments is not thereby bounded. Each derivation here is accepted with
//! a bounded sample, and refused with an unbounded one.

use tickbound::certificate::Question;
use tickbound::check::TimeFact;
use tickbound::program::Side::Upper;

use super::forger::{At::*, Forger, LOWER, Outcome, UPPER, assert_lacks};

/// Both have the mean 2.
const BOUNDED: &str = "x ~ uniform_int(1, 3)";
const TAME: &str = "x ~ geometric(1/2)";

#[track_caller]
fn assert_needs_a_bound(premise: &'static str, prove: impl Fn(&str) -> Outcome) {
    prove(BOUNDED).unwrap();
    assert_lacks(prove(TAME), premise);
}

#[test]
fn a_tame_start_gives_no_bounded_time() {
    for (sample, is_bounded) in [(BOUNDED, true), (TAME, false)] {
        let forger = Forger::new(&format!("{sample}; while x > 0 do x := x - 1 od"));
        let checker = forger.timed(&[(Head(0), "x"), (AfterLoop(0), "x")], "x").checker;
        assert!(checker.knows(TimeFact::AllMoments));
        assert_eq!(checker.knows(TimeFact::Bounded), is_bounded);
    }
}

#[test]
fn a_tame_potential_is_not_a_bounded_value() {
    assert_needs_a_bound("bounded_potential", |sample| {
        let mut forger = Forger::coin_loop(&format!("{sample}; while prob(1/2) do skip od"));
        forger.bound(UPPER, "6", "bounded_values", &[(Head(0), "x^2")])
    });
}

#[test]
fn a_jump_by_an_earlier_tame_sample_is_not_a_bounded_difference() {
    assert_needs_a_bound("bounded_jumps", |sample| {
        let mut forger = Forger::coin_loop(&format!("{sample}; while prob(1/2) do tick(x) od"));
        forger.bound(LOWER, "2", "bounded_differences", &[(Head(0), "x")])
    });
}

#[test]
fn growth_in_moments_asks_more_of_the_time_than_sure_growth() {
    assert_needs_a_bound("time_moment", |sample| {
        let mut forger = Forger::new(&format!("while prob(1/2) do {sample}; tick(x) od"));
        forger.bound((Question::time(1), Upper), "1", "one_signed", &[(Head(0), "1")]).unwrap();
        forger.bound(LOWER, "2", "polynomial_growth", &[(Head(0), "2")])
    });
}
