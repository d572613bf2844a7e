//! Derivations over further parameters, which no statement reads.

use tickbound::algebra::{Piecewise, Polynomial, Var};
use tickbound::certificate::Statement;
use tickbound::check::Requirement::*;
use tickbound::collections::BTreeMap;
use tickbound::flow::{Action, Weight};
use tickbound::program::Side::Upper;

use super::forger::{At::*, Forger, Outcome, UPPER, assert_refused, graph_with, moment};

/// Pays x once for each of a geometric number of calls, whose mean is 1.
const SOURCE: &str =
    "assume x >= 0; func f() begin if prob(1/2) then call f; tick(x); x := x fi end; call f";

/// The inner call passes this function of the weight.
fn weighted(argument: impl Fn(Var) -> Polynomial) -> Forger {
    let plain = Forger::new(SOURCE);
    let (weight, x) = (plain.checker.graph().meaning.weight(0), plain.value("x").variables());
    let arguments = BTreeMap::from([(plain.node(Frame(1)), argument(weight))]);
    let weights = vec![Weight { of: *x.first().unwrap(), arguments }];
    let mut forger = Forger::on(SOURCE, graph_with(SOURCE, |layout| layout.weights = weights));
    forger.admit(Statement::TickSign(Upper)).unwrap();
    forger
}

/// With the exit potential w·x.
fn offer(mut forger: Forger, bound: &str) -> Outcome {
    let weight = Piecewise::from(Polynomial::from(forger.checker.graph().meaning.weight(0)));
    let (at_exit, bound) = (weight.times(&forger.value("x")).unwrap(), forger.value(bound));
    let mut derivation = forger.derivation(&[]);
    derivation.cuts.extend([(forger.node(Entry), &at_exit + &bound), (forger.node(Exit), at_exit)]);
    forger.admit(moment(UPPER, derivation, "one_signed", Some(bound)))
}

#[test]
fn a_call_is_paid_for_what_its_weight_says() {
    let one_more = |weight: Var| Polynomial::from(weight).plus(1);
    offer(weighted(one_more), "x").unwrap();
    assert_refused(offer(weighted(one_more), "x - x/1000"), Rule);
    assert_refused(offer(weighted(Polynomial::from), "0"), Return);
}

#[test]
fn a_weight_cannot_be_what_the_callee_leaves() {
    let forger = weighted(|weight| weight.primed().into());
    let Action::Call(call) = &forger.checker.graph()[forger.node(Frame(1))].action else {
        panic!()
    };
    assert_eq!(call.arguments[0].1, [Polynomial::zero()]);
}
