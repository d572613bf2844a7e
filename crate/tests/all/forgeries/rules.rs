//! Derivations that break a rule.

use tickbound::algebra::{Polynomial, Symbol, Var, work};
use tickbound::certificate::{Derivation, Statement};
use tickbound::check::Requirement::*;
use tickbound::flow::NodeId;
use tickbound::program::Side::{Lower, Upper};

use super::forger::{At::*, Forger, UPPER, assert_refused, moment};

#[test]
fn ticks_have_the_stated_sign() {
    for side in [Upper, Lower] {
        let mut forger = Forger::new("assume -1 <= x <= 1; tick(x)");
        assert_refused(forger.admit(Statement::TickSign(side)), TickSign(side));
    }
}

#[test]
fn a_potential_covers_its_rule() {
    let forger = || Forger::signed("while prob(1/2) do tick(1) od", Upper);
    forger().bound(UPPER, "1", "one_signed", &[(Head(0), "1")]).unwrap();
    assert_refused(forger().bound(UPPER, "1", "one_signed", &[(Head(0), "1 - 1e-30")]), Rule);
    assert_refused(forger().bound(UPPER, "1", "one_signed", &[]), Rule);
}

#[test]
fn an_adversary_is_not_a_coin() {
    let forger = || Forger::signed("if * then tick(2) fi", Upper);
    forger().bound(UPPER, "2", "one_signed", &[(Choice, "2")]).unwrap();
    assert_refused(forger().bound(UPPER, "1", "one_signed", &[(Choice, "1")]), Rule);
}

#[test]
fn a_frame_covers_what_follows_the_call() {
    let source = "func f() begin if prob(1/2) then n := n + 1; call f fi end
        assume n >= 0; call f; tick(n)";
    let stale = [(Entry, "0"), (Exit, "0"), (Frame(0), "n")];
    assert_refused(Forger::signed(source, Upper).bound(UPPER, "n", "one_signed", &stale), Return);
}

#[test]
fn a_bridge_covers_the_potential_after_the_sample() {
    let forger = || Forger::signed("x ~ normal(0, 1); tick(abs(x))", Upper);
    forger().bound(UPPER, "1", "one_signed", &[(AfterSample, "(1 + x^2)/2")]).unwrap();
    assert_refused(forger().bound(UPPER, "0", "one_signed", &[(AfterSample, "x")]), Bridge);
    assert_refused(forger().bound(UPPER, "1", "one_signed", &[]), Expectation);
}

#[test]
fn the_bound_covers_the_first_potential_and_speaks_of_inputs() {
    let forger = || Forger::signed("x := 5; tick(x)", Upper);
    assert_refused(forger().bound(UPPER, "5 - 1e-30", "one_signed", &[]), StatedBound);
    assert_refused(forger().bound(UPPER, "5 + max(0, x)", "one_signed", &[]), StatedBound);
}

#[test]
fn a_derivation_speaks_only_of_the_program() {
    let mut forger = Forger::signed("assume x >= 0; tick(x)", Upper);
    let (end, x) = (forger.checker.graph().end, Var::new(0, None));
    for (id, frame) in [
        (NodeId(1000), Polynomial::one()),
        (end, Var::integer(x.index()).into()),
        (end, x.primed().into()),
        (end, Polynomial::from(Var::SPARE).floor().unwrap()),
        (end, Symbol::Unknown(0).into()),
    ] {
        let derivation = Derivation { frames: [(id, frame.into())].into(), ..<_>::default() };
        let statement = moment(UPPER, derivation, "one_signed", Some(forger.value("x")));
        assert_refused(forger.admit(statement), WellFormed);
    }
}

#[test]
fn nothing_is_accepted_once_the_budget_is_spent() {
    let mut forger = Forger::new("tick(-1)");
    assert_refused(work::within(0, || forger.admit(Statement::TickSign(Upper))), WithinBudget);
    assert!(!forger.checker.has_signed_ticks(Upper));
}
