//! False evidence that the time T has all its moments.

use tickbound::certificate::{Clock, Statement};
use tickbound::check::Requirement::*;
use tickbound::flow::CycleId;
use tickbound::program::FunctionId;

use super::forger::{
    At::*, Forger, Outcome, Potentials, assert_refused, facts, graph, graph_with, no_facts,
};
use super::{ENDLESS, SUPERCRITICAL, WEDGE};

/// A clock for the program's one cycle.
fn time(source: &str, rank: Potentials, start: &str) -> Outcome {
    let mut forger = Forger::new(source);
    forger.admit(Statement::Clocks(vec![forger.clock(0, rank, start)]))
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
    let inside_out = Statement::Clocks(vec![inner.clone(), outer.clone()]);
    assert_refused(forger.admit(inside_out), ClockOrder);
    forger.admit(Statement::Clocks(vec![outer, inner])).unwrap();
}

#[test]
fn a_clock_names_a_cycle_and_its_rank() {
    let mut forger = Forger::new("while prob(1/2) do break od");
    let elsewhere = Clock { cycle: CycleId(1), ..coin_clock(&forger, 0) };
    assert_refused(forger.admit(Statement::Clocks(vec![elsewhere])), WellFormed);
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
    let clocks = Statement::Clocks(vec![outer, coin_clock(&forger, 1)]);
    assert_refused(forger.admit(clocks), ClockJumps);
}

#[test]
fn a_rank_starts_at_a_value_with_all_moments() {
    let time = |update: &str, start: &str| {
        let source =
            format!("x := 1; while prob(1/2) do {update} od; while x > 0 do x := x - 1 od");
        let mut forger = Forger::new(&source);
        let second = forger.clock(1, &[(Head(1), "x"), (AfterLoop(1), "x")], start);
        forger.admit(Statement::Clocks(vec![coin_clock(&forger, 0), second]))
    };
    time("x := x + 1", "x").unwrap();
    assert_refused(time("x := 2*x", "x"), ClockStart);
    assert_refused(time("x := 2*x", "1"), ClockStart);
}

#[test]
fn contradictory_facts_at_a_coin_cause_no_panic() {
    let source = "if x > y and y > 0 and x < 0 then while prob(1/2) do skip od fi";
    let graph = graph(source);
    let (mut invariants, nodes) = (no_facts(&graph), graph.cycles[0].nodes);
    invariants.0[nodes.start.0 - 1..nodes.end.0].fill(facts(source, "x > y and y > 0 and x < 0"));
    invariants[nodes.end].clear();
    let mut forger = Forger::with_facts(source, invariants);
    let clock = forger.clock(0, &[(Head(0), "1")], "1");
    forger.admit(Statement::Clocks(vec![clock])).unwrap();
}

/// Times a walk that calls the shared procedure `draw`, counts those calls and moves by `step`.
/// A later loop runs `later`. The last of the four clocks is the procedure's own.
fn time_shared_draws(step: &str, later: &str, n_clocks: usize) -> Outcome {
    let source = format!(
        "func draw() begin s ~ exponential(1) end
        s := 0
        while prob(1/2) do
            n := 5
            while n > 2 do
                call draw
                if prob(1/2) then n := n - 2 + {step} else n := n - 2 - {step} fi
            od
            while prob(1/2) do {later} od
        od"
    );
    let graph = graph_with(&source, |layout| layout.shared = [FunctionId(0)].into());
    let frames = [(Frame(0), "1"), (Frame(1), "1")];
    let frames = &frames[..source.matches("call").count()];
    let mut forger = Forger::on(&source, graph);
    let around_calls = |cycle, loops: Potentials, frames: Potentials| {
        forger.clock(cycle, &[loops, frames, &[(Entry, "0"), (Exit, "0")]].concat(), "1")
    };
    let outer = [(Head(0), "1"), (Head(1), "1"), (Head(2), "1"), (AfterLoop(0), "0")];
    let walk =
        [(Head(1), "n"), (AfterLoop(1), "n"), (Entry, "1"), (Exit, "0"), (Frame(0), "n - 2")];
    let clocks = [
        around_calls(0, &outer, frames),
        Clock { counts_inner: true, ..forger.clock(1, &walk, "5") },
        around_calls(3, &[(Head(2), "1"), (AfterLoop(2), "0")], &frames[1..]),
        forger.clock(2, &[(Entry, "1"), (Exit, "0")], "1"),
    ];
    forger.admit(Statement::Clocks(clocks[..n_clocks].to_vec()))
}

#[test]
fn a_shared_procedure_that_also_runs_elsewhere_needs_its_own_clock() {
    time_shared_draws("1", "skip", 3).unwrap();
    time_shared_draws("1", "call draw", 4).unwrap();
    assert_refused(time_shared_draws("1", "call draw", 3), ClockOrder);
}

#[test]
fn a_shared_procedure_that_also_runs_elsewhere_draws_no_tame_samples() {
    time_shared_draws("s", "skip", 3).unwrap();
    assert_refused(time_shared_draws("s", "call draw", 4), ClockJumps);
}
