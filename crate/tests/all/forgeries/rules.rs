//! Derivations that break a rule, and proofs of entailments that do not hold.

use tickbound::algebra::{Atom, Guard, Polynomial, Rational, Var, work};
use tickbound::certificate::{
    Derivation, Factor, Lemma, Product, Section, Statement, Step, Theorem::*,
};
use tickbound::check::{Checker, Requirement::*};
use tickbound::program::Side::{Lower, Upper};

use super::forger::{At::*, Forger, UPPER, assert_refused, graph};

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
    forger().bound(UPPER, "1", OneSigned, &[(Head(0), "1")]).unwrap();
    assert_refused(forger().bound(UPPER, "1", OneSigned, &[(Head(0), "1 - 1e-30")]), Rule);
    assert_refused(forger().bound(UPPER, "1", OneSigned, &[]), Rule);
}

#[test]
fn an_adversary_is_not_a_coin() {
    let forger = || Forger::signed("if * then tick(2) fi", Upper);
    forger().bound(UPPER, "2", OneSigned, &[(Choice, "2")]).unwrap();
    assert_refused(forger().bound(UPPER, "1", OneSigned, &[(Choice, "1")]), Rule);
}

#[test]
fn a_frame_covers_what_follows_the_call() {
    let source = "func f() begin if prob(1/2) then n := n + 1; call f fi end
        assume n >= 0; call f; tick(n)";
    let stale = [(Entry, "0"), (Exit, "0"), (Frame(0), "n")];
    assert_refused(Forger::signed(source, Upper).bound(UPPER, "n", OneSigned, &stale), Return);
}

#[test]
fn a_bridge_covers_the_potential_after_the_sample() {
    let forger = || Forger::signed("x ~ normal(0, 1); tick(abs(x))", Upper);
    forger().bound(UPPER, "1", OneSigned, &[(AfterSample, "(1 + x^2)/2")]).unwrap();
    assert_refused(forger().bound(UPPER, "0", OneSigned, &[(AfterSample, "x")]), Bridge);
    assert_refused(forger().bound(UPPER, "1", OneSigned, &[]), Expectation);
}

#[test]
fn the_bound_covers_the_first_potential_and_speaks_of_inputs() {
    let forger = || Forger::signed("x := 5; tick(x)", Upper);
    assert_refused(forger().bound(UPPER, "5 - 1e-30", OneSigned, &[]), StatedBound);
    assert_refused(forger().bound(UPPER, "5 + max(0, x)", OneSigned, &[]), StatedBound);
}

#[test]
fn a_derivation_speaks_only_of_the_program() {
    let mut forger = Forger::signed("assume x >= 0; tick(x)", Upper);
    let x_as_integer = Polynomial::from(Var::new(0, true));
    for cut in [(1000, Polynomial::one()), (forger.checker.graph().end, x_as_integer)] {
        let derivation = Derivation { frames: [(cut.0, cut.1.into())].into(), ..<_>::default() };
        let bound = forger.value("x");
        let statement = Statement::Moment { goal: UPPER, derivation, theorem: OneSigned, bound };
        assert_refused(forger.admit(statement), WellFormed);
    }
}

#[test]
fn nothing_is_accepted_once_the_budget_is_spent() {
    let mut forger = Forger::new("tick(-1)");
    work::within(0, || assert_refused(forger.admit(Statement::TickSign(Upper)), WithinBudget));
}

#[test]
fn a_false_entailment_has_no_proof() {
    let forger = Forger::new("assume 0 <= x <= 1; tick(-x)");
    let x = forger.value("x").as_polynomial().unwrap();
    let product = |weight: Polynomial, facts: &[usize]| Product {
        weight,
        facts: facts.to_vec(),
        factor: None,
    };
    let times = |weight: i64, facts: &[usize]| product(Rational::from(weight).into(), facts);
    let with = |factor, product| Product { factor: Some(factor), ..product };
    for proof in [
        vec![],
        vec![Step::Sum(vec![])],
        vec![Step::Sum(vec![times(-1, &[0])])],
        vec![Step::Sum(vec![times(1, &[1])])],
        vec![Step::Sum(vec![times(1, &[7])])],
        vec![Step::Sum(vec![product(-&x, &[])])],
        vec![Step::Absurd(vec![])],
        vec![Step::Absurd(vec![times(1, &[])])],
        vec![Step::Absurd(vec![times(1, &[]), times(-1, &[0]), times(-1, &[1])])],
        vec![Step::Absurd(vec![with(Factor::Square(Polynomial::zero()), times(1, &[]))])],
        vec![Step::Apart(vec![0]), Step::Sum(vec![])],
        vec![Step::Apart(vec![])],
        vec![Step::Split(Atom::positive(x.clone()))],
        vec![Step::EachTerm],
    ] {
        let outcome =
            forger.checker.clone().admit(&Statement::TickSign(Upper), &mut [proof].iter());
        assert_refused(outcome, TickSign(Upper));
    }
}

#[test]
fn consecutive_values_have_a_sign_only_if_they_are_integers() {
    let prove = |declaration: &str| {
        let mut forger = Forger::new(&format!("{declaration} x; tick(x*(x - 1))"));
        let factor = forger.value("x").as_polynomial().map(Factor::Consecutive);
        let proof =
            vec![Step::Sum(vec![Product { weight: Polynomial::one(), facts: vec![], factor }])];
        forger.checker.admit(&Statement::TickSign(Upper), &mut [proof].iter())
    };
    prove("int").unwrap();
    assert_refused(prove("real"), TickSign(Upper));
}

#[test]
fn no_proof_is_left_over() {
    let graph = graph("tick(1)");
    let facts = vec![vec![Guard::always()]; graph.nodes.len()];
    let lemma = Lemma { statement: Statement::TickSign(Upper), proofs: Vec::new() };
    for lemmas in [vec![], vec![lemma]] {
        let section = Section { facts: facts.clone(), proofs: vec![vec![Step::EachTerm]], lemmas };
        assert_refused(Checker::replay(graph.clone(), &section), WellFormed);
    }
}
