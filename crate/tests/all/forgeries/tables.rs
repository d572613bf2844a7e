//! Tables for a chain that each lack one condition.

use std::rc::Rc;

use tickbound::algebra::{Dyadic, Extended, Rational};
use tickbound::certificate::{Table, Tables};
use tickbound::chain::{Calls, Model, StateId};
use tickbound::check::Requirement::{self, *};
use tickbound::check::{CheckedValue, Checker, Equations, Refusal};
use tickbound::program::Side::Upper;

use super::forger::{At::*, Forger, UPPER, assert_refused};
use crate::support::parsed;

/// With its first states expanded, in the order in which they are found.
fn chain(source: &str, calls: Calls, n_expanded: usize) -> Model {
    let mut model = Model::new(Rc::new(parsed(source)), &[], calls).unwrap();
    for state in 0..n_expanded {
        if state < model.n_states() {
            model.expand(StateId(state as u32)).unwrap();
        }
    }
    model
}

fn whole(source: &str) -> Model {
    chain(source, Calls::Stacked, 100)
}

/// The last entry stands for all that follow.
fn table(model: &Model, entries: &[&str]) -> Table {
    let entry = |state: StateId| match entries[state.index().min(entries.len() - 1)] {
        "inf" => Extended::Infinity,
        "-inf" => Extended::NegativeInfinity,
        number => Extended::Finite(number.parse().unwrap()),
    };
    Table::Exact(model.states().map(entry).collect())
}

fn check(
    model: &Model,
    symbolic: Option<&Checker>,
    upper: &[&str],
    negated_lower: &[&str],
) -> Result<CheckedValue, Refusal> {
    let tables = Tables {
        upper: table(model, upper),
        negated_lower: table(model, negated_lower),
        steps: None,
    };
    Equations::new(model, symbolic)?.check(&tables)
}

const TABLE: Requirement = Requirement::Table;

#[test]
fn each_entry_covers_its_state() {
    let model = whole("while prob(1/2) do tick(1) od");
    check(&model, None, &["1"], &["-1"]).unwrap();
    assert_refused(check(&model, None, &["999999/1000000"], &["-1"]), TABLE);
    assert_refused(check(&model, None, &["1"], &["-1000001/1000000"]), TABLE);
}

#[test]
fn an_entry_covers_both_of_the_adversarys_choices() {
    let model = whole("{ tick(1) } [] { tick(3) }");
    check(&model, None, &["3"], &["-1"]).unwrap();
    assert_refused(check(&model, None, &["2"], &["-1"]), TABLE);
    assert_refused(check(&model, None, &["3"], &["-2"]), TABLE);
}

#[test]
fn rounding_never_helps_a_table() {
    let model = whole("tick(1/3)");
    let third = Rational::new(1, 3);
    let rounded = |entry: Dyadic| Table::Rounded(vec![Extended::Finite(entry)]);
    let check = |upper, negated_lower| {
        let tables =
            Tables { upper: rounded(upper), negated_lower: rounded(negated_lower), steps: None };
        Equations::new(&model, None).unwrap().check(&tables)
    };
    let (above, below) = (Dyadic::at_least(&third), -Dyadic::at_least(&-&third));
    check(above, -below).unwrap();
    assert_refused(check(below, -below), TABLE);
    assert_refused(check(above, -above), TABLE);
}

#[test]
fn a_free_cycle_is_worth_nothing() {
    let model = whole("while * do skip od; tick(5)");
    check(&model, None, &["5"], &["0"]).unwrap();
    assert_refused(check(&model, None, &["5"], &["-5"]), TABLE);
    assert_refused(check(&whole("while true do skip od"), None, &["-1"], &["0"]), TABLE);
}

#[test]
fn infinite_needs_every_adversary_to_pay_for_ever() {
    check(&whole("while true do tick(1) od"), None, &["inf"], &["-inf"]).unwrap();
    for source in [
        "while true do skip od",
        "while * do tick(1) od",
        "while prob(1/2) do tick(1) od",
        "while true do if * then tick(1) fi od",
        "while true do tick(-1) od",
    ] {
        assert_refused(check(&whole(source), None, &["inf"], &["-inf"]), PaysForEver);
    }
}

#[test]
fn ticks_of_both_signs_need_every_run_to_end() {
    check(&whole("while prob(1/2) do tick(1); tick(-1) od"), None, &["0"], &["0"]).unwrap();
    for source in [
        "while * do tick(1); tick(-1) od",
        "while true do tick(normal(0, 1)) od",
        "while true do tick(uniform(0, 2) - 1) od",
    ] {
        assert_refused(check(&whole(source), None, &["0"], &["0"]), MixedTicksEnd);
    }
}

#[test]
fn a_frontier_needs_errors_ruled_out() {
    let model = chain("x := 5; while flip() do x-- od; y := 1/x", Calls::Stacked, 2);
    assert_refused(check(&model, None, &["inf"], &["inf"]), FrontierWithoutErrors);
}

#[test]
fn a_frontier_is_worth_what_is_proved_of_it() {
    let source = "x := 0; while x < 9 do x++; tick(1) od";
    let (model, mut forger) = (chain(source, Calls::Stacked, 2), Forger::signed(source, Upper));
    check(&model, Some(&forger.checker), &["inf"], &["-1", "-1", "0"]).unwrap();
    assert_refused(check(&model, Some(&forger.checker), &["9", "9", "8"], &["0"]), TABLE);
    forger.bound(UPPER, "9", "one_signed", &[(Head(0), "9 - x")]).unwrap();
    check(&model, Some(&forger.checker), &["9", "9", "8"], &["0"]).unwrap();
    assert_refused(check(&model, Some(&forger.checker), &["8", "8", "7"], &["0"]), TABLE);
    assert_refused(check(&model, Some(&Forger::new(source).checker), &["inf"], &["0"]), TABLE);
}

#[test]
fn a_frontier_in_a_call_adds_the_pending_frame() {
    let source = "func f(k) { if k > 0 then f(k - 1) fi }; f(9); tick(5)";
    let (model, mut forger) = (chain(source, Calls::Stacked, 2), Forger::signed(source, Upper));
    forger.bound(UPPER, "5", "one_signed", &[(Entry, "0"), (Exit, "0"), (Frame(0), "5")]).unwrap();
    check(&model, Some(&forger.checker), &["5"], &["0"]).unwrap();
    assert_refused(check(&model, Some(&forger.checker), &["0"], &["0"]), TABLE);
}

#[test]
fn summarised_calls_must_be_whole_and_must_end() {
    let with_steps = |source, steps: Option<&[&str]>| {
        let model = chain(source, Calls::Summarised, 100);
        let (upper, negated_lower) = (table(&model, &["1", "0"]), table(&model, &["-1", "0"]));
        let tables = Tables { upper, negated_lower, steps: steps.map(|it| table(&model, it)) };
        Equations::new(&model, None).unwrap().check(&tables)
    };
    with_steps("func f() { skip }; f(); tick(1)", Some(&["2", "1"])).unwrap();
    let endless = "func f() { while true do skip od }; f(); tick(1)";
    assert_refused(with_steps(endless, None), SummariesEnd);
    assert_refused(with_steps(endless, Some(&["inf"])), SummariesEnd);
    assert_refused(with_steps(endless, Some(&["9", "8"])), TABLE);
    // With two calls of itself on average, a negative entry meets the inequality.
    let doubling = "func f() { f(); f() }; f(); tick(1)";
    assert_refused(with_steps(doubling, Some(&["0", "-1"])), TABLE);

    let model = chain(endless, Calls::Summarised, 1);
    let refusal = Equations::new(&model, Some(&Forger::new(endless).checker)).map(drop);
    assert_refused(refusal, WholeSummaries);
}
