//! Each argument for an infinity proves one, and proves none without one of its conditions.

use tickbound::algebra::Guard;
use tickbound::certificate::{
    Argument, Derivation, Divergence, Payment, Quantity, Question, Statement, Toll,
};
use tickbound::check::Infinity;
use tickbound::check::Requirement::*;
use tickbound::program::Side::Upper;

use super::forger::{At, At::*, Forger, Outcome, Potentials, assert_refused, facts};

const X: Potentials = &[(Head(0), "x")];
const NOTHING: Potentials = &[(Head(0), "0")];
const STEP: &str = "if prob(1/2) then x++ else x-- fi";
const NEVER_RETURNS: &str = "func f() begin call f; tick(1) end; call f";

fn walk(body: &str) -> String {
    format!("x := 1; while x > 0 do {body} od")
}

struct Attempt {
    forger: Forger,
    divergence: Divergence,
}

impl Attempt {
    /// A fair game in the first loop, which every run comes to.
    fn new(source: &str, stake: Potentials) -> Attempt {
        Attempt::at(source, Entrance(0), stake)
    }

    fn at(source: &str, entrance: At, stake: Potentials) -> Attempt {
        let mut forger = Forger::new(source);
        _ = forger.admit(Statement::TickSign(Upper));
        let mut approach = Derivation::default();
        approach.cuts.insert(forger.node(entrance), forger.value("1"));
        let divergence = Divergence {
            entrance: forger.node(entrance),
            inputs: vec![Guard::always()],
            strategy: Default::default(),
            approach,
            stake: Derivation { jump_limit: Some(100.into()), ..forger.derivation(stake) },
            argument: Argument::FairGame,
        };
        Attempt { forger, divergence }
    }

    fn approached(mut self, approach: Potentials) -> Attempt {
        self.divergence.approach = self.forger.derivation(approach);
        self
    }

    fn ranked(mut self, cycle: usize, rank: Potentials) -> Attempt {
        self.forger.ranked(cycle, rank).unwrap();
        self
    }

    fn toll(&self, amount: &str) -> Toll {
        Toll { amount: self.forger.value(amount), counts_inner: false }
    }

    fn by(&mut self, argument: Argument) -> Outcome {
        self.divergence.argument = argument;
        self.forger.admit(Statement::Diverges(self.divergence.clone().into()))
    }

    fn fair_game(&mut self) -> Outcome {
        self.by(Argument::FairGame)
    }

    fn escape(&mut self, rise: &str) -> Outcome {
        self.by(Argument::Escape(self.toll(rise)))
    }

    fn paid_rounds(&mut self, toll: &str, paid: Potentials) -> Outcome {
        let payment = Payment { derivation: self.forger.derivation(paid), has_sequel: false };
        self.by(Argument::PaidRounds(self.toll(toll), payment))
    }

    fn growing_stakes(&mut self, quantity: Quantity, paid: Potentials) -> Outcome {
        let payment = Payment { derivation: self.forger.derivation(paid), has_sequel: true };
        self.by(Argument::GrowingStakes(quantity, payment))
    }

    /// Which of a run, E[T] and the expected cost are proved infinite for every input.
    fn shown(&self) -> [bool; 3] {
        [Infinity::Run, Infinity::MeanTime, Infinity::MeanCost]
            .map(|it| self.forger.checker.is_infinite(it))
    }
}

#[test]
fn a_fair_game_needs_jumps_of_bounded_expected_size() {
    for body in [STEP, "if prob(1/(x + 1)) then x := 0 else x++ fi"] {
        let mut attempt = Attempt::new(&walk(body), X);
        attempt.fair_game().unwrap();
        assert_eq!(attempt.shown(), [false, true, false]);
    }
    let doubling = walk("tick(1); if prob(1/2) then x := 0 else x *= 2 fi");
    assert_refused(Attempt::new(&doubling, X).fair_game(), BoundedJumps);
    assert_refused(Attempt::new(&doubling, X).paid_rounds("1", NOTHING), BoundedJumps);
}

#[test]
fn a_stake_is_zero_once_the_cycle_is_left() {
    let stake = [(Head(0), "1"), (AfterLoop(0), "1")];
    assert_refused(Attempt::new("while prob(1/2) do skip od", &stake).fair_game(), Rule);
}

#[test]
fn there_is_no_way_out_only_without_jumps() {
    let mut attempt = Attempt::new(&walk("x++"), X);
    attempt.by(Argument::NoWayOut).unwrap();
    assert_eq!(attempt.shown(), [true, true, false]);
    assert_refused(Attempt::new(&walk(STEP), X).by(Argument::NoWayOut), CountedJumps);
}

#[test]
fn an_escape_needs_a_fixed_rise_and_bounded_jumps() {
    let mut attempt = Attempt::new(&walk("if prob(2/3) then x++ else x-- fi"), X);
    attempt.escape("1/3").unwrap();
    assert_eq!(attempt.shown(), [true, true, false]);
    assert_refused(Attempt::new(&walk(STEP), X).escape("0"), PositiveAmount);
    let fading = walk("if prob((x + 1)/(2*x + 1)) then x++ else x-- fi");
    assert_refused(Attempt::new(&fading, X).escape("1/(2*x + 1)"), FixedAmount);
    let wild = walk("if prob(1/2) then x *= 4 else x := 0 fi");
    assert_refused(Attempt::new(&wild, X).escape("1"), BoundedJumps);
}

#[test]
fn paid_rounds_pay_wherever_the_stake_jumps() {
    let mut attempt = Attempt::new(&walk(&format!("tick(1); {STEP}")), X);
    attempt.paid_rounds("1", NOTHING).unwrap();
    assert_eq!(attempt.shown(), [false, false, true]);
    let cheap = walk(&format!("if x = 1 then tick(1) fi; {STEP}"));
    assert_refused(Attempt::new(&cheap, X).paid_rounds("1/100", NOTHING), Rule);
    let inner = walk(&format!("tick(1); while x > 0 do {STEP} od"));
    let mut attempt = Attempt::new(&inner, &[(Head(0), "x"), (Head(1), "x")]);
    attempt.forger.prove_end();
    assert_refused(attempt.paid_rounds("1", &[(Head(0), "0"), (Head(1), "0")]), CountedJumps);
}

#[test]
fn a_payment_makes_bounded_jumps() {
    let uneven = walk(&format!("if prob(1/2) then tick(x) fi; {STEP}"));
    assert_refused(Attempt::new(&uneven, X).paid_rounds("1/2", NOTHING), BoundedJumps);
}

#[test]
fn paid_rounds_allow_no_free_stall() {
    let stalling = walk(&format!("tick(1); z := flip(); while z = 1 do skip od; {STEP}"));
    let mut attempt = Attempt::new(&stalling, &[(Head(0), "x"), (Head(1), "x")]);
    assert_refused(attempt.paid_rounds("1", &[(Head(0), "0"), (Head(1), "0")]), CycleEnds);
}

#[test]
fn a_run_that_stays_cannot_put_its_payments_off() {
    assert_refused(Attempt::new(&walk("x++"), X).paid_rounds("1", X), BoundedDebt);
    let recursion = || Attempt::at(NEVER_RETURNS, Frame(0), &[(Entry, "1")]);
    let on_return = [(Entry, "0"), (Exit, "0"), (Frame(1), "1")];
    assert_refused(recursion().paid_rounds("1", &on_return), BoundedDebt);
    assert_refused(recursion().growing_stakes(Quantity::Cost, &on_return), BoundedDebt);
    let mut by_frame = Attempt::at(NEVER_RETURNS, Frame(0), &[(Entry, "0"), (Frame(0), "1")]);
    assert_refused(by_frame.growing_stakes(Quantity::Cost, &[]), BoundedDebt);
}

#[test]
fn an_infinite_cost_needs_every_adversary_and_no_negative_tick() {
    let mut chosen = Attempt::new("while * do tick(1) od", &[(Head(0), "1")]);
    chosen.divergence.strategy.insert(chosen.forger.node(Choice), true);
    assert_refused(chosen.paid_rounds("1", NOTHING), EveryAdversary);
    chosen.by(Argument::NoWayOut).unwrap();
    assert!(!chosen.forger.checker.infinity(Infinity::Run).unwrap().is_for_every_adversary());

    let refunded = walk(&format!("paid++; tick(1); {STEP}")) + "; tick(-paid)";
    assert_refused(Attempt::new(&refunded, X).paid_rounds("1", NOTHING), TickSign(Upper));
}

fn st_petersburg(p: &str, sequel: &str) -> Attempt {
    Attempt::new(&format!("x := 1; while prob({p}) do x *= 2 od; {sequel}"), &[(Head(0), "x/2")])
}

#[test]
fn growing_stakes_do_not_fall_and_are_paid() {
    let mut attempt = st_petersburg("1/2", "tick(x)");
    attempt.growing_stakes(Quantity::Cost, &[]).unwrap();
    assert_eq!(attempt.shown(), [false, false, true]);
    assert_refused(st_petersburg("1/3", "tick(x)").growing_stakes(Quantity::Cost, &[]), Rule);
    assert_refused(st_petersburg("1/2", "tick(1)").growing_stakes(Quantity::Cost, &[]), Rule);
    assert_refused(st_petersburg("1/2", "tick(x)").growing_stakes(Quantity::End, &[]), WellFormed);
}

#[test]
fn a_cycle_on_the_way_needs_a_stopping_theorem() {
    let paid = [(Head(1), "x")];
    let mut counted = st_petersburg("1/2", "while x > 0 do x--; tick(1) od").ranked(1, &paid);
    counted.growing_stakes(Quantity::Time, &paid).unwrap();
    assert_eq!(counted.shown(), [false, true, false]);

    let mut stalling = st_petersburg("1/2", "while true do skip od");
    assert_refused(stalling.growing_stakes(Quantity::Cost, &paid), CycleEnds);
    let mut fair = st_petersburg("1/2", &format!("while x > 0 do {STEP} od"));
    fair.forger.prove_end();
    assert_refused(fair.growing_stakes(Quantity::Cost, &paid), FiniteRounds);
    let mut doubling =
        st_petersburg("1/2", "while prob(1/2) do x *= 2 od").ranked(1, &[(Head(1), "1")]);
    assert_refused(doubling.growing_stakes(Quantity::Cost, &paid), BoundedJumps);
}

#[test]
fn a_sequel_does_not_run_the_cycle_again() {
    let source =
        "func f() begin while prob(1/2) do skip od; if prob(1/2) then call f fi end; call f";
    assert_refused(
        Attempt::new(source, NOTHING).growing_stakes(Quantity::Cost, &[]),
        SelfContained,
    );
}

#[test]
fn a_verdict_holds_only_of_inputs_that_arrive_with_a_stake() {
    let source = format!("int x; assume x >= 0; while x > 0 do {STEP} od; y := 0");
    assert_refused(Attempt::new(&source, X).fair_game(), StakeMet);
    let attempt = |inputs: &str| {
        let mut attempt = Attempt::new(&source, X).approached(&[(Entrance(0), "[x > 0]")]);
        attempt.divergence.inputs = facts(&source, inputs);
        attempt
    };
    assert_refused(attempt("true").fair_game(), PositiveChance);
    assert_refused(attempt("x > 0 and y > 0").fair_game(), PositiveChance);
    let mut some = attempt("x > 0");
    some.fair_game().unwrap();
    assert_eq!(some.shown(), [false; 3]);
    assert!(some.forger.checker.infinity(Infinity::MeanTime).is_some());
}

#[test]
fn the_chance_of_arriving_is_bounded() {
    let never = "if false then while true do skip od fi";
    let doubling = format!("x := 1; while prob(1/2) do x *= 2 od; {never}");
    assert_refused(
        Attempt::at(&doubling, Entrance(1), &[]).approached(X).fair_game(),
        ChanceBounded,
    );

    let critical =
        format!("func f() begin if prob(1/2) then call f; call f fi end; call f; {never}");
    let piling = [(Entry, "1"), (Exit, "0"), (Frame(1), "1")];
    let mut attempt = Attempt::new(&critical, &[]).approached(&piling);
    assert_refused(attempt.by(Argument::NoWayOut), ChanceBounded);

    let called = "func f() begin { 0 } skip; while x > 0 do x-- od end; x := 3; call f";
    let by_frame = [(Entry, "0"), (Entrance(0), "0"), (Exit, "0"), (Frame(0), "1")];
    assert_refused(Attempt::new(called, NOTHING).approached(&by_frame).fair_game(), ChanceBounded);
}

#[test]
fn a_run_that_stalls_on_the_way_pays_nothing() {
    let dear = "while true do tick(1) od";
    let stalling = || {
        Attempt::at(&format!("while true do skip od; {dear}"), Entrance(1), &[])
            .approached(&[(Head(0), "1")])
    };
    stalling().by(Argument::NoWayOut).unwrap();
    assert_refused(stalling().paid_rounds("1", &[]), CycleEnds);

    let source = format!("func f() begin call f end; call f; {dear}");
    let by_frame = [(Entry, "0"), (Exit, "0"), (Frame(0), "1")];
    assert_refused(
        Attempt::new(&source, &[]).approached(&by_frame).paid_rounds("1", &[]),
        CycleEnds,
    );
}

#[test]
fn a_run_may_not_end_only_where_its_chance_is_below_one() {
    let attempt = |bound| {
        let mut forger = Forger::new("if prob(1/3) then while true do skip od fi");
        forger.bound((Question::END, Upper), bound, "one_signed", NOTHING).unwrap();
        forger.admit(Statement::MayNotEnd(vec![Guard::always()]))
    };
    attempt("2/3").unwrap();
    assert_refused(attempt("1"), PositiveChance);
}
