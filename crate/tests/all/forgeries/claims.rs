//! Derivations that prove a true bound on the whole run, but not the program's claims.

use tickbound::certificate::Question;
use tickbound::check::Requirement::*;
use tickbound::flow::CycleId;
use tickbound::program::Side::{Lower, Upper};

use super::forger::{At::*, Forger, LOWER, UPPER, assert_lacks, assert_refused, moment};

/// For a program whose one cycle is a function that is called once.
fn one_call(source: &str) -> Forger {
    Forger::new(source).timed(&[(Entry, "1"), (Exit, "0")], "1")
}

#[test]
fn no_cut_replaces_a_claim() {
    let mut forger = Forger::signed("{ 0 } tick(5)", Upper);
    assert_refused(forger.bound(UPPER, "5", "one_signed", &[(Claim, "5")]), Rule);
    assert!(!forger.checker.validates_claims(Upper));

    let mut forger = one_call("func f() begin { 0 } tick(5) end; call f");
    assert_refused(forger.call(0, Upper, "bounded_time", &[(Claim, "5")]), Rule);
    forger.bound(UPPER, "5", "bounded_time", &[(Entry, "5"), (Claim, "5"), (Exit, "0")]).unwrap();
    assert!(!forger.checker.validates_claims(Upper));
}

#[test]
fn a_function_without_a_last_claim_has_the_exit_potential_zero() {
    for (goal, claim, exit) in [(UPPER, "0", "-5"), (LOWER, "lower: 10", "5")] {
        let mut forger = one_call(&format!("func f() begin {{ {claim} }} tick(5) end; call f"));
        let (entry, frame) = (claim.trim_start_matches("lower: "), format!("-({exit})"));
        let borrowing = [(Entry, entry), (Claim, entry), (Exit, exit), (Frame(0), &frame)];
        assert_refused(forger.call(0, goal.1, "bounded_time", &borrowing), Rule);
        forger.bound(goal, "5", "bounded_time", &borrowing).unwrap();
        assert!(!forger.checker.validates_claims(goal.1));
    }
}

#[test]
fn a_claim_borrows_nothing_from_what_the_caller_does_with_the_result() {
    let with_claim = |claim: &str| {
        let function = format!("func f() begin {{ {claim} }} tick(1); return 1 end");
        let mut forger = one_call(&format!("{function}; y := call f; tick(1 - y)"));
        let whole_run = [(Entry, "0"), (Claim, "0"), (Exit, "-1"), (Frame(0), "1")];
        forger.bound(UPPER, "1", "bounded_time", &whole_run).unwrap();
        assert!(!forger.checker.validates_claims(Upper));
        forger.call(0, Upper, "bounded_time", &[]).map(|()| forger.checker.validates_claims(Upper))
    };
    assert_refused(with_claim("0"), Rule);
    assert!(with_claim("1").unwrap());
}

#[test]
fn a_derivation_of_the_whole_run_validates_the_claims_that_it_holds() {
    let mut forger = Forger::signed("func f() begin { 5 } tick(5) end; call f", Upper);
    forger.bound(UPPER, "5", "one_signed", &[(Entry, "5"), (Claim, "5"), (Exit, "0")]).unwrap();
    assert!(forger.checker.validates_claims(Upper));
}

#[test]
fn true_claims_in_a_function_are_not_valid_without_a_bound_on_the_run() {
    let mut forger = Forger::signed("func f() begin { 5 } tick(5) end; { 0 } call f", Upper);
    forger.call(0, Upper, "one_signed", &[]).unwrap();
    assert!(!forger.checker.validates_claims(Upper));
}

#[test]
fn a_derivation_for_a_call_needs_a_theorem_too() {
    let endless = "func f() begin { lower: 1 } while true do skip od end; call f";
    let lacks = |theorem, premise| {
        assert_lacks(Forger::signed(endless, Upper).call(0, Lower, theorem, &[]), premise);
    };
    lacks("one_signed", "charge_sign");
    lacks("bounded_time", "bounded_time");
    lacks("bounded_values", "almost_sure_end");
    lacks("no_jumps", "almost_sure_end");
    lacks("dominated", "finite_total");
    lacks("bounded_differences", "finite_mean_time");
    lacks("polynomial_growth", "time_moment");
    lacks("sign_of_cost", "zero_potential");

    let negative = "func f() begin { -1 } while true do skip od end; call f";
    let outcome = Forger::signed(negative, Upper).call(0, Upper, "one_signed", &[]);
    assert_lacks(outcome, "potential_sign");
}

#[test]
fn a_derivation_validates_no_claim_outside_its_scope() {
    let source = "func f() begin { 0 } tick(5) end
        func g() begin { 0 } skip end
        call f; call g";
    let mut forger = Forger::signed(source, Upper);
    forger.call(1, Upper, "one_signed", &[(Claim, "0"), (Exit, "0")]).unwrap();
    assert_eq!(Vec::from_iter(forger.checker.unproved_groups(Upper)), [CycleId(0)]);
}

#[test]
fn a_derivation_validates_no_claim_of_another_side_or_quantity() {
    let mut forger = Forger::signed("func f() begin { 0 } tick(5) end; call f", Upper);
    let with_entry = |entry| [(Entry, entry), (Claim, "0"), (Exit, "0")];
    forger.bound((Question::time(1), Upper), "1", "one_signed", &with_entry("1")).unwrap();
    forger.bound(LOWER, "0", "sign_of_cost", &with_entry("0")).unwrap();
    assert_eq!(Vec::from_iter(forger.checker.unproved_groups(Upper)), [CycleId(0)]);
}

#[test]
fn a_derivation_for_a_call_is_of_the_mean_cost_of_procedures_and_states_no_bound() {
    let source = "func f() begin { 5 } tick(5) end; call f; while prob(1/2) do skip od";
    let mut forger = Forger::signed(source, Upper);
    let loop_free = [(Head(0), "0"), (AfterLoop(0), "0")];
    assert_refused(forger.call(1, Upper, "one_signed", &loop_free), WellFormed);
    assert_refused(forger.call(2, Upper, "one_signed", &[]), WellFormed);

    let (call, zero) = (Question::call(CycleId(0)), forger.value("0"));
    let whole_run = [(Head(0), "0"), (Entry, "5"), (Exit, "0")];
    for (question, bound) in [
        (call, Some(zero)),
        (Question { scope: call.scope, ..Question::time(1) }, None),
        (Question::MEAN, None),
    ] {
        let statement =
            moment((question, Upper), forger.derivation(&whole_run), "one_signed", bound);
        assert_refused(forger.admit(statement), WellFormed);
    }
}
