//! Statements that misuse the moments proved before them.

use tickbound::certificate::{Question, Statement};
use tickbound::check::Requirement::*;
use tickbound::program::Side::{Lower, Upper};

use super::forger::{At::*, Forger, Goal, LOWER, Outcome, UPPER, assert_refused, moment};

/// Pays `cost` a geometric number N of times, each after a call. E[N] = 1 and E[N²] = 3.
fn unwinding(cost: i32) -> Forger {
    let source = format!("func f() begin if prob(1/2) then call f; tick({cost}) fi end; call f");
    let forger = if cost > 0 { Forger::signed(&source, Upper) } else { Forger::new(&source) };
    forger.timed(&[(Entry, "2"), (Exit, "0")], "2")
}

fn prove(forger: &mut Forger, goal: Goal, entry: &str, frame: &str) -> Outcome {
    forger.bound(
        goal,
        entry,
        "polynomial_growth",
        &[(Entry, entry), (Exit, "0"), (Frame(1), frame)],
    )
}

#[test]
fn the_second_moment_and_the_variance_are_exact() {
    for side in [Upper, Lower] {
        let mut forger = unwinding(1);
        assert_refused(prove(&mut forger, (Question::cost(2), side), "3", "1"), LowerMoments);
        prove(&mut forger, UPPER, "1", "1").unwrap();
        prove(&mut forger, LOWER, "1", "1").unwrap();
        let beyond =
            |truth: &str| format!("{truth} {} 1e-9", if side == Upper { '-' } else { '+' });
        assert_refused(prove(&mut forger, (Question::cost(2), side), &beyond("3"), "1"), Rule);
        prove(&mut forger, (Question::cost(2), side), "3", "1").unwrap();
        let mut variance =
            |bound: &str| forger.admit(Statement::Variance { side, bound: forger.value(bound) });
        assert_refused(variance(&beyond("2")), StatedBound);
        variance("2").unwrap();
    }
}

#[test]
fn a_lower_moment_leaves_nothing_at_an_exit() {
    let mut forger = unwinding(1);
    let shifted = [(Entry, "-4"), (Exit, "-5"), (Frame(0), "5"), (Frame(1), "1")];
    forger.bound(UPPER, "1", "polynomial_growth", &shifted).unwrap();
    assert_refused(prove(&mut forger, (Question::cost(2), Upper), "1", "1"), LowerMoments);
}

#[test]
fn loose_bounds_on_signed_costs_do_not_multiply() {
    let mut forger = unwinding(-1);
    prove(&mut forger, UPPER, "0", "0").unwrap();
    prove(&mut forger, LOWER, "-1", "-1").unwrap();
    assert_refused(prove(&mut forger, (Question::cost(2), Upper), "1", "1"), LowerMoments);
}

#[test]
fn negative_lower_bounds_do_not_multiply() {
    let mut forger = unwinding(1);
    prove(&mut forger, LOWER, "-10", "-10").unwrap();
    assert_refused(prove(&mut forger, (Question::cost(2), Lower), "201", "1"), LowerMoments);
}

#[test]
fn a_moment_has_an_order_and_is_proved_once() {
    let mut forger = Forger::signed("tick(1)", Upper);
    assert_refused(forger.bound((Question::cost(0), Upper), "1", "one_signed", &[]), WellFormed);
    assert_refused(forger.bound((Question::VARIANCE, Upper), "1", "one_signed", &[]), WellFormed);
    forger.bound(UPPER, "1", "one_signed", &[]).unwrap();
    assert_refused(forger.bound(UPPER, "2", "one_signed", &[]), WellFormed);
}

#[test]
fn a_further_derivation_serves_the_higher_moments_and_leaves_the_bound() {
    let further = |forger: &mut Forger, entry| {
        let given = forger.derivation(&[(Entry, entry), (Exit, "0"), (Frame(1), entry)]);
        forger.admit(moment(UPPER, given, "one_signed", None))
    };
    let mut forger = unwinding(1);
    assert_refused(further(&mut forger, "2"), WellFormed);
    prove(&mut forger, UPPER, "1", "1").unwrap();
    assert!(further(&mut forger, "1/2").is_err());
    further(&mut forger, "2").unwrap();
    assert_eq!(forger.checker.bound(Question::MEAN, Upper).unwrap().value(), &forger.value("1"));
    assert_refused(prove(&mut forger, (Question::cost(2), Upper), "3", "1"), Rule);
    prove(&mut forger, (Question::cost(2), Upper), "9", "1").unwrap();
}

#[test]
fn bounds_are_exact_only_if_they_meet() {
    let between = |lower: &str| {
        let mut forger = Forger::without_cycles("assume x >= 0; tick(x)");
        forger.bound(UPPER, "x", "bounded_time", &[]).unwrap();
        assert_refused(forger.admit(Statement::Exact), WellFormed);
        forger.bound(LOWER, lower, "bounded_time", &[]).unwrap();
        forger
    };
    let mut loose = between("min(x, 1000)");
    assert_refused(loose.admit(Statement::Exact), StatedBound);
    assert!(!loose.checker.is_exact());

    let mut tight = between("max(0, x)");
    tight.admit(Statement::Exact).unwrap();
    assert!(tight.checker.is_exact());
    tight.admit(Statement::TickSign(Upper)).unwrap();
    tight.admit(Statement::Clamp { side: Lower, bound: tight.value("0") }).unwrap();
    assert!(!tight.checker.is_exact(), "a looser bound has replaced one of the two");
}

/// Costs `tick` with the chance 1/2, and else nothing. Its second moment is known only to be at least 0.
fn half_the_time(tick: i32, mean: &str) -> Forger {
    let mut forger = Forger::without_cycles(&format!("if prob(1/2) then tick({tick}) fi"));
    _ = forger.admit(Statement::TickSign(Upper));
    forger.bound(UPPER, &format!("{tick}/2"), "bounded_time", &[]).unwrap();
    forger.bound(LOWER, mean, "bounded_time", &[]).unwrap();
    forger.bound((Question::cost(2), Lower), "0", "bounded_time", &[]).unwrap();
    forger
}

#[test]
fn a_moment_is_raised_only_to_the_power_of_a_positive_mean() {
    let raise = |mut forger: Forger, order, bound: &str| {
        forger.admit(Statement::Power { order, bound: forger.value(bound) })
    };
    raise(half_the_time(4, "2"), 2, "4").unwrap();
    assert_refused(raise(half_the_time(4, "2"), 2, "4 + 1e-9"), StatedBound);
    assert_refused(raise(half_the_time(4, "-10"), 2, "100"), StatedBound);
    assert_refused(raise(half_the_time(4, "2"), 0, "1"), WellFormed);
    assert_refused(raise(half_the_time(-4, "-2"), 2, "0"), TickSign(Upper));
}

#[test]
fn a_variance_is_at_least_zero_only_where_the_mean_is_finite() {
    let zero = || Statement::Variance { side: Lower, bound: Default::default() };
    half_the_time(4, "2").admit(zero()).unwrap();
    let mut forger = Forger::signed("if prob(1/2) then tick(4) fi", Upper);
    forger.admit(Statement::Clocks(Vec::new())).unwrap();
    forger.bound(LOWER, "2", "bounded_time", &[]).unwrap();
    forger.bound((Question::cost(2), Lower), "0", "bounded_time", &[]).unwrap();
    assert_refused(forger.admit(zero()), LowerMoments);
}
