//! False evidence that the time T has all its moments.

use tickbound::algebra::Guard;
use tickbound::certificate::{Clock, Statement};
use tickbound::check::Requirement::*;

use super::forger::{At::*, Forger, Outcome, Potentials, assert_refused, claim, graph};
use super::{ENDLESS, SUPERCRITICAL, WEDGE};

/// A clock for the program's one cycle.
fn time(source: &str, rank: Potentials, start: &str) -> Outcome {
    let mut forger = Forger::new(source);
    forger.admit(Statement::Clocks(vec![vec![forger.clock(0, rank, start)]]))
}

fn coin_clock(forger: &Forger, cycle: usize) -> Clock {
    forger.clock(cycle, &[(Head(cycle), "1"), (AfterLoop(cycle), "0")], "1")
}

#[test]
fn every_cycle_has_a_clock() {
    assert_refused(Forger::new(ENDLESS).admit(Statement::Clocks(Vec::new())), ClockOrder);
}

#[test]
fn an_outer_loop_is_timed_first() {
    let mut forger = Forger::new("while prob(1/2) do while prob(1/2) do skip od od");
    let inner = coin_clock(&forger, 1);
    let outer = forger.clock(0, &[(Head(0), "1"), (Head(1), "1"), (AfterLoop(0), "0")], "1");
    let inside_out = Statement::Clocks(vec![vec![inner.clone(), outer.clone()]]);
    assert_refused(forger.admit(inside_out), ClockOrder);
    forger.admit(Statement::Clocks(vec![vec![outer, inner]])).unwrap();
}

#[test]
fn a_clock_names_a_cycle_and_its_rank() {
    let mut forger = Forger::new("while prob(1/2) do break od");
    let elsewhere = Clock { cycle: 1, ..coin_clock(&forger, 0) };
    assert_refused(forger.admit(Statement::Clocks(vec![vec![elsewhere]])), WellFormed);
    assert_refused(time("while prob(1/2) do break od", &[(AfterLoop(0), "0")], "1"), Rule);
}

#[test]
fn a_rank_falls_by_one_whatever_the_adversary_does() {
    let halving = "assume x > 0; while x > 0 do x := x/2 od";
    assert_refused(time(halving, &[(Head(0), "x"), (AfterLoop(0), "0")], "x"), Rule);
    assert_refused(time("while * do skip od", &[(Head(0), "1"), (AfterLoop(0), "0")], "1"), Rule);
}

#[test]
fn ranks_and_their_frames_are_not_negative() {
    assert_refused(time("while true do x := x - 1 od", &[(Head(0), "x")], "x"), ClockSign);
    let rank = [(Entry, "0"), (Exit, "3"), (Frame(1), "-3")];
    assert_refused(time(SUPERCRITICAL, &rank, "0"), ClockSign);
}

#[test]
fn a_rank_makes_no_wild_jumps() {
    assert_refused(time(WEDGE, &[(Head(0), "3*x*y"), (AfterLoop(0), "0")], "3*x*y"), ClockJumps);
}

#[test]
fn a_rank_makes_no_jumps_in_rounds_that_it_does_not_count() {
    let mut forger = Forger::new(
        "int n
        while n > 0 do
            n := n - 1
            while prob(1/2) do if prob(1/2) then n := n + 1 else n := n - 1 fi od
        od",
    );
    let outer = forger.clock(0, &[(Head(0), "n"), (Head(1), "n"), (AfterLoop(0), "n")], "n");
    let clocks = Statement::Clocks(vec![vec![outer, coin_clock(&forger, 1)]]);
    assert_refused(forger.admit(clocks), ClockJumps);
}

#[test]
fn a_rank_starts_at_a_value_with_all_moments() {
    let time = |update: &str, start: &str| {
        let source =
            format!("x := 1; while prob(1/2) do {update} od; while x > 0 do x := x - 1 od");
        let mut forger = Forger::new(&source);
        let second = forger.clock(1, &[(Head(1), "x"), (AfterLoop(1), "x")], start);
        forger.admit(Statement::Clocks(vec![vec![coin_clock(&forger, 0)], vec![second]]))
    };
    time("x := x + 1", "x").unwrap();
    assert_refused(time("x := 2*x", "x"), ClockStart);
    assert_refused(time("x := 2*x", "1"), ClockStart);
}

#[test]
fn contradictory_facts_at_a_coin_cause_no_panic() {
    let source = "if x > y and y > 0 and x < 0 then while prob(1/2) do skip od fi";
    let graph = graph(source);
    let condition = claim(source, "x > y and y > 0 and x < 0; 0").facts.unwrap();
    let mut facts = vec![vec![Guard::always()]; graph.nodes.len()];
    let nodes = graph.cycles[0].nodes.clone();
    facts[nodes.start - 1..nodes.end].fill(graph.meaning.split(&condition, &mut Vec::new()).holds);
    facts[nodes.end].clear();
    let mut forger = Forger::with_facts(source, facts);
    let clock = forger.clock(0, &[(Head(0), "1")], "1");
    forger.admit(Statement::Clocks(vec![vec![clock]])).unwrap();
}
