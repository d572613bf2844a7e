//! A walk and a rank show that a cycle ends almost surely, and need each of their conditions.

use tickbound::certificate::{Derivation, Ending, Move, Statement, Walk};
use tickbound::check::Requirement::*;
use tickbound::check::TimeFact;
use tickbound::flow::CycleId;

use super::forger::{At, At::*, Forger, Outcome, Potentials, assert_refused, facts};

const X: Potentials = &[(Head(0), "x"), (AfterLoop(0), "0")];
const ONE: Potentials = &[(Head(0), "1")];
const SHRINKING: &str = "x := 1; while x > 0 do if prob(1/2) then x /= 2 else x *= 3/2 fi od";

fn walk_up(p: &str) -> String {
    format!("x := 1; while x > 0 do if prob({p}) then x++ else x-- fi od")
}

/// A proof for the first cycle, with one move.
struct Attempt {
    forger: Forger,
    ending: Ending,
}

impl Attempt {
    fn new(source: &str, walk: Potentials, (at, least): (At, &str), rank: Potentials) -> Attempt {
        let forger = Forger::new(source);
        let step = Move { exceptions: Vec::new(), least_spread: forger.value(least) };
        let potential = Derivation { jump_limit: Some(100.into()), ..forger.derivation(walk) };
        let walk =
            Walk { potential, may_overshoot: false, moves: [(forger.node(at), step)].into() };
        let rank = forger.derivation(rank);
        Attempt {
            forger,
            ending: Ending { cycle: CycleId(0), counts_inner: false, rank, walk: Some(walk) },
        }
    }

    fn with(mut self, change: impl FnOnce(&mut Walk)) -> Attempt {
        change(self.ending.walk.as_mut().unwrap());
        self
    }

    fn overshooting(self) -> Attempt {
        self.with(|walk| walk.may_overshoot = true)
    }

    fn admit(&mut self) -> Outcome {
        self.forger.admit(Statement::Ends(self.ending.clone().into()))
    }
}

fn fair() -> Attempt {
    Attempt::new(&walk_up("1/2"), X, (Coin(0), "1/2"), ONE)
}

#[test]
fn a_fair_walk_ends_but_gets_no_finite_mean_time() {
    for mut attempt in [fair(), fair().overshooting()] {
        attempt.admit().unwrap();
        assert!(attempt.forger.checker.knows(TimeFact::AlmostSurelyFinite));
        assert!(!attempt.forger.checker.knows(TimeFact::Moments(1)));
    }
}

#[test]
fn a_walk_is_never_negative() {
    let falling = [(Head(0), "-x"), (AfterLoop(0), "0")];
    let escaping = || Attempt::new(&walk_up("2/3"), &falling, (Coin(0), "1/4"), ONE);
    assert_refused(escaping().admit(), WalkSign);
    assert_refused(escaping().overshooting().admit(), WalkSign);
    let at_exit = [(Head(0), "x"), (AfterLoop(0), "-1")];
    assert_refused(
        Attempt::new(&walk_up("1/2"), &at_exit, (Coin(0), "1/2"), ONE).admit(),
        WalkSign,
    );
}

#[test]
fn a_move_has_a_fixed_least_size_above_zero() {
    let walk = [(Head(0), "x")];
    for (least, lack) in [("1/100", Spread), ("x/4", FixedAmount), ("0", PositiveAmount)] {
        assert_refused(Attempt::new(SHRINKING, &walk, (Coin(0), least), ONE).admit(), lack);
    }
}

#[test]
fn a_variance_counts_only_with_a_fourth_moment_to_match() {
    let generations = || {
        Attempt::new(
            "x := 1; while x > 0 do x ~ binomial(2*x, 1/2) od",
            X,
            (AfterSample, "1/2"),
            ONE,
        )
    };
    generations().admit().unwrap();
    assert_refused(generations().with(|walk| walk.potential.jump_limit = None).admit(), Kurtosis);
}

#[test]
fn a_move_is_a_coin_or_a_sample_of_the_cycle() {
    let source = "while true do tick(1) od";
    let anywhere = |walk: &mut Walk| {
        walk.moves.values_mut().for_each(|it| it.exceptions = facts(source, "true"))
    };
    let mut attempt = Attempt::new(source, ONE, (Tick, "1"), ONE).with(anywhere);
    assert_refused(attempt.admit(), WellFormed);
    let mut attempt = fair();
    attempt.ending.cycle = CycleId(1);
    assert_refused(attempt.admit(), WellFormed);
}

#[test]
fn the_rank_does_not_start_afresh_at_an_exception() {
    let source = "while true do if prob(1/2) then skip fi od";
    let anywhere = |walk: &mut Walk| {
        walk.moves.values_mut().for_each(|it| it.exceptions = facts(source, "true"))
    };
    assert_refused(Attempt::new(source, ONE, (Coin(0), "1"), ONE).with(anywhere).admit(), Rule);
}

#[test]
fn the_rank_is_never_negative() {
    let rank = [(Head(0), "0"), (Coin(0), "-1")];
    assert_refused(Attempt::new(&walk_up("1/2"), X, (Coin(0), "1/2"), &rank).admit(), RankSign);
    let mut odd = Forger::new("x := 1; while x != 0 do x -= 2 od");
    assert_refused(odd.ranked(0, &[(Head(0), "x/2")]), RankSign);
}

#[test]
fn a_walk_that_overshoots_makes_only_bounded_moves_of_its_own_loop() {
    let both = [(Head(0), "x"), (AfterLoop(0), "x")];
    let overshooting = |body: &str, walk: Potentials| {
        let source = format!("x := 1; while x > 0 do {body} od");
        Attempt::new(&source, walk, (Coin(0), "1/2"), ONE).overshooting().admit()
    };
    let step = "if prob(1/2) then x++ else x-- fi";
    assert_refused(overshooting("if prob(1/2) then x *= 3 else x := -x fi", &both), BoundedJumps);
    assert_refused(overshooting(&format!("{step}; {step}"), &both), Spread);
    let nested = [(Head(0), "x"), (Head(1), "x"), (AfterLoop(0), "x")];
    assert_refused(overshooting(&format!("while x > 0 do {step} od"), &nested), CountedJumps);

    let source = "func f() begin if prob(1/2) then call f; call f fi end; call f";
    let pending = [(Entry, "1"), (Exit, "0"), (Frame(1), "1")];
    let critical = || Attempt::new(source, &pending, (Coin(0), "1/2"), &pending);
    critical().admit().unwrap();
    assert_refused(critical().overshooting().admit(), WellFormed);
}

#[test]
fn a_loop_that_ends_says_nothing_of_one_inside_it() {
    let mut forger = Forger::new("while prob(1/2) do while true do skip od od");
    forger.ranked(0, &[(Head(0), "1"), (Head(1), "0")]).unwrap();
    assert!(!forger.checker.knows(TimeFact::AlmostSurelyFinite));
}

#[test]
fn a_loop_that_calls_the_function_around_it_has_no_proof_of_its_own() {
    let mut forger = Forger::new("func f() begin while prob(1/3) do call f od end; call f");
    assert_refused(forger.ranked(1, &[(Entry, "1"), (Head(0), "1"), (Exit, "0")]), SelfContained);
}
