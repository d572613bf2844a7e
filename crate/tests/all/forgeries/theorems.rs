//! Each stopping theorem proves a bound, and proves none without one of its conditions.
//! Every rule holds in each derivation here.

use tickbound::certificate::{Derivation, Majorant, Question, Statement};
use tickbound::check::Requirement;
use tickbound::program::Side::{Lower, Upper};

use super::forger::{
    At::*, Forger, Goal, LOWER, Outcome, Potentials, UPPER, assert_lacks, assert_refused, moment,
};
use super::{ENDLESS, SUPERCRITICAL, WEDGE};

/// Every run costs the initial x, and each round costs 0 on average.
const FAIR_WALK: &str = "int x; assume x >= 0
    while x > 0 do if prob(1/2) then x := x + 1; tick(-1) else x := x - 1; tick(1) fi od";

/// Costs nothing, though x is a lower potential and T has a geometric tail.
fn doubling() -> Forger {
    Forger::coin_loop("x := 1; while prob(1/2) do x := 2*x od")
}

#[test]
fn one_signed_needs_no_termination() {
    for (goal, cost) in [(UPPER, "3"), (LOWER, "-3")] {
        let source = format!(
            "while true do if prob(1/2) then break fi; while x > 0 do skip od od; tick({cost})"
        );
        let potentials = [(Head(0), cost), (Head(1), cost)];
        Forger::signed(&source, goal.1).bound(goal, cost, "one_signed", &potentials).unwrap();
    }
}

#[test]
fn one_signed_needs_the_sign_of_ticks() {
    let outcome = Forger::new(FAIR_WALK).bound(UPPER, "0", "one_signed", &[(Head(0), "0")]);
    assert_lacks(outcome, "charge_sign");
}

#[test]
fn one_signed_needs_the_sign_of_potentials() {
    for (goal, sign) in [(UPPER, "1"), (LOWER, "-1")] {
        let source = format!("x := 1; while x != 0 do x := x - 2; tick({sign}) od");
        let (bound, potential) = (format!("{sign}/2"), format!("{sign}*x/2"));
        let mut forger = Forger::signed(&source, goal.1);
        let outcome = forger.bound(goal, &bound, "one_signed", &[(Head(0), &potential)]);
        assert_lacks(outcome, "potential_sign");
    }
    let mut forger = Forger::signed(SUPERCRITICAL, Upper);
    let potentials = [(Entry, "-3"), (Exit, "0"), (Frame(1), "-3")];
    assert_lacks(forger.bound(UPPER, "-3", "one_signed", &potentials), "potential_sign");
}

#[test]
fn one_signed_needs_the_sign_of_frames() {
    let mut forger = Forger::signed(SUPERCRITICAL, Upper);
    let potentials = [(Entry, "0"), (Exit, "3"), (Frame(1), "-3")];
    assert_lacks(forger.bound(UPPER, "0", "one_signed", &potentials), "frame_sign");
}

#[test]
fn bounded_time_allows_any_growth_but_no_sampled_count() {
    let game = "x := 1
        while n > 0 do n := n - 1; if prob(1/2) then x := 4*x else x := -2*x fi od
        tick(x)";
    let prove = |start: &str| {
        let forger = Forger::new(&format!("{start}; {game}"));
        let mut forger = forger.timed(&[(Head(0), "n"), (AfterLoop(0), "n")], "n");
        forger.bound(UPPER, "1", "bounded_time", &[(Head(0), "x")])
    };
    prove("int n; assume n >= 0").unwrap();
    assert_lacks(prove("n ~ geometric(1/2)"), "bounded_time");
    assert_lacks(doubling().bound(LOWER, "1", "bounded_time", &[(Head(0), "x")]), "bounded_time");
}

#[test]
fn bounded_time_needs_integrable_values() {
    let source = "u ~ uniform(0, 1)
        if u > 0 then if prob(1/2) then tick(1/u) else tick(-1/u) fi fi";
    assert_lacks(
        Forger::without_cycles(source).bound(UPPER, "0", "bounded_time", &[]),
        "integrable",
    );
}

#[test]
fn bounded_values_allows_unbounded_variables_elsewhere() {
    let mut forger = Forger::coin_loop("x := 1; while prob(1/2) do x := 2*x od; tick(1)");
    forger.bound(LOWER, "1", "bounded_values", &[(Head(0), "1")]).unwrap();
}

#[test]
fn bounded_values_needs_termination() {
    let outcome = Forger::new(ENDLESS).bound(LOWER, "1", "bounded_values", &[(Head(0), "1")]);
    assert_lacks(outcome, "almost_sure_end");
}

#[test]
fn bounded_values_needs_a_bounded_cost() {
    let mut repeated = Forger::coin_loop("while prob(1/2) do tick(1) od");
    assert_lacks(repeated.bound(LOWER, "1", "bounded_values", &[(Head(0), "1")]), "bounded_cost");
    let mut sampled = Forger::without_cycles("x ~ exponential(1); tick(x)");
    assert_lacks(sampled.bound(LOWER, "0", "bounded_values", &[(Tick, "0")]), "bounded_cost");
}

#[test]
fn bounded_values_needs_bounded_potentials_and_frames() {
    let outcome = doubling().bound(LOWER, "1", "bounded_values", &[(Head(0), "x")]);
    assert_lacks(outcome, "bounded_potential");
    let recursion = Forger::new("func f() begin if prob(1/2) then call f fi end; call f");
    let mut recursion = recursion.timed(&[(Entry, "2"), (Exit, "0")], "2");
    let piling = [(Entry, "1"), (Exit, "0"), (Frame(1), "1")];
    assert_lacks(recursion.bound(UPPER, "1", "bounded_values", &piling), "bounded_potential");
}

#[test]
fn bounded_differences_allows_unbounded_samples() {
    let mut forger = Forger::coin_loop("while prob(1/2) do c ~ normal(-3, 1); tick(c) od");
    forger.bound(UPPER, "-3", "bounded_differences", &[(Head(0), "-3")]).unwrap();
}

#[test]
fn bounded_differences_needs_a_finite_mean_time() {
    let outcome =
        Forger::new(FAIR_WALK).bound(UPPER, "0", "bounded_differences", &[(Head(0), "0")]);
    assert_lacks(outcome, "finite_mean_time");
}

#[test]
fn bounded_differences_needs_bounded_jumps() {
    let outcome = doubling().bound(LOWER, "1", "bounded_differences", &[(Head(0), "x")]);
    assert_lacks(outcome, "bounded_jumps");
    let sampled = Forger::new(
        "n ~ geometric(1/2); x := 1
        while n > 0 do n := n - 1; x ~ discrete(4*x: 1/2, -2*x: 1/2) od; tick(x)",
    );
    let mut sampled = sampled.timed(&[(Head(0), "n"), (AfterLoop(0), "n")], "n");
    let outcome = sampled.bound(UPPER, "1", "bounded_differences", &[(Head(0), "x")]);
    assert_lacks(outcome, "bounded_jumps");
}

#[test]
fn bounded_differences_is_for_the_mean_alone() {
    let mut forger = Forger::without_cycles("tick(2)");
    forger.admit(Statement::TickSign(Upper)).unwrap();
    forger.bound(LOWER, "2", "bounded_differences", &[]).unwrap();
    let outcome = forger.bound((Question::cost(2), Lower), "4", "bounded_differences", &[]);
    assert_lacks(outcome, "bounded_jumps");
}

#[test]
fn polynomial_growth_allows_what_bounded_differences_does_not() {
    let source = "int x; assume x >= 0
        while x > 0 do tick(x - 5/2); if prob(3/4) then x := x - 1 else x := x + 1 fi od";
    let mut forger = Forger::new(source).timed(&[(Head(0), "2*x"), (AfterLoop(0), "0")], "2*x");
    let mut prove = |by| forger.bound(UPPER, "x^2 - 3*x", by, &[(Head(0), "x^2 - 3*x")]);
    assert_lacks(prove("bounded_differences"), "bounded_jumps");
    prove("polynomial_growth").unwrap();
}

#[test]
fn polynomial_growth_needs_an_order() {
    for update in [
        "x := 2*x",
        "y := x; z := x; x := y + z",
        "y := -x; x := x - y",
        "x ~ uniform(x, 3*x)",
        "x ~ poisson(2*x)",
        "x ~ normal(2*x, 1)",
    ] {
        let mut forger = Forger::coin_loop(&format!("x := 1; while prob(1/2) do {update} od"));
        let outcome = forger.bound(LOWER, "1", "polynomial_growth", &[(Head(0), "x")]);
        assert_lacks(outcome, "growth_order");
    }
}

#[test]
fn polynomial_growth_needs_that_moment_of_the_time() {
    let mut forger = Forger::new(WEDGE);
    forger.bound((Question::time(1), Upper), "3*x*y", "one_signed", &[(Head(0), "3*x*y")]).unwrap();
    let cubic = "3*x*y + x*y*(x + y)";
    let outcome = forger.bound(LOWER, cubic, "polynomial_growth", &[(Head(0), cubic)]);
    assert_lacks(outcome, "time_moment");
}

#[test]
fn no_jumps_needs_only_an_almost_sure_end() {
    let attempt = |goal, potential| {
        let mut forger = Forger::new(FAIR_WALK);
        forger.prove_end();
        forger.bound(goal, potential, "no_jumps", &[(Head(0), potential)])
    };
    attempt(UPPER, "x").unwrap();
    assert_lacks(attempt(UPPER, "0"), "no_jumps");
    let outcome = Forger::new(ENDLESS).bound(LOWER, "1", "no_jumps", &[(Head(0), "1")]);
    assert_lacks(outcome, "almost_sure_end");
}

/// `given` is the derivation, the sizes, and their total.
fn dominated(forger: &mut Forger, goal: Goal, bound: &str, given: [Potentials; 3]) -> Outcome {
    let [own, sizes, total] = given.map(|potentials| forger.derivation(potentials));
    let majorant = Majorant { sizes: sizes.cuts.into_iter().chain(sizes.frames).collect(), total };
    let derivation = Derivation { majorant: Some(majorant.into()), ..own };
    forger.admit(moment(goal, derivation, "dominated", Some(forger.value(bound))))
}

#[test]
fn dominated_needs_a_finite_total_of_the_true_sizes() {
    let prize =
        |p| Forger::signed(&format!("x := 1; while prob({p}) do x *= 2 od; tick(x)"), Upper);
    let (own, sizes) = ([(Head(0), "2*x")], [(Round(0), "4*x"), (Tick, "x")]);
    dominated(&mut prize("1/3"), LOWER, "2", [&own, &sizes, &[(Head(0), "6*x")]]).unwrap();

    let mut forger = Forger::signed("x := 1; while prob(1/2) do x *= 2 od", Upper);
    let own = [(Head(0), "x")];
    assert_lacks(forger.bound(LOWER, "1", "dominated", &own), "finite_total");
    let outcome = dominated(&mut forger, LOWER, "1", [&own, &[], &[(Head(0), "0")]]);
    assert_lacks(outcome, "finite_total");
    let outcome =
        dominated(&mut forger, LOWER, "1", [&own, &[(Round(0), "2*x")], &[(Head(0), "x")]]);
    assert_refused(outcome, Requirement::Rule);
    let mut forger = Forger::signed("x := 1; while true do x++ od", Upper);
    let outcome = dominated(
        &mut forger,
        LOWER,
        "1",
        [&[(Head(0), "1")], &[(Round(0), "1")], &[(Head(0), "-x")]],
    );
    assert_refused(outcome, Requirement::MajorantSign);
}

#[test]
fn dominated_needs_an_end_for_a_frame_or_ticks_of_both_signs() {
    let mut forger =
        Forger::signed("func f() begin while true do skip od; call f end; call f; tick(1)", Upper);
    let zeros = [(Entry, "0"), (Head(0), "0"), (Exit, "0")];
    let own = [zeros.as_slice(), &[(Frame(0), "1")]].concat();
    assert_lacks(
        dominated(&mut forger, LOWER, "1", [&own, &[(Frame(0), "1")], &zeros]),
        "nothing_pending",
    );

    let (mut forger, zero) =
        (Forger::new("tick(choice(-1, 1)); while true do skip od"), [(Head(0), "0")]);
    assert_lacks(
        dominated(&mut forger, LOWER, "0", [&zero, &[(Tick, "1")], &zero]),
        "nothing_pending",
    );
}

#[test]
fn with_ticks_of_both_signs_the_last_two_are_for_the_mean_alone() {
    let mut forger = Forger::without_cycles("tick(-2)");
    forger.bound(LOWER, "-2", "no_jumps", &[]).unwrap();
    dominated(&mut forger, UPPER, "-2", [&[], &[(Tick, "2")], &[]]).unwrap();
    let square = (Question::cost(2), Lower);
    assert_lacks(forger.bound(square, "4", "no_jumps", &[]), "no_jumps");
    assert_lacks(dominated(&mut forger, square, "4", [&[], &[(Tick, "4")], &[]]), "finite_total");
}

#[test]
fn the_sign_of_the_cost_gives_zero_and_nothing_else() {
    let forger = || Forger::signed(ENDLESS, Upper);
    forger().bound(LOWER, "0", "sign_of_cost", &[(Head(0), "0")]).unwrap();
    assert_lacks(forger().bound(LOWER, "1", "sign_of_cost", &[(Head(0), "1")]), "zero_potential");
    let outcome = Forger::new(FAIR_WALK).bound(UPPER, "0", "sign_of_cost", &[(Head(0), "0")]);
    assert_lacks(outcome, "opposite_charge_sign");
}

/// A third moment would multiply this frame into a charge, and come out negative.
#[test]
fn the_sign_of_the_cost_allows_no_frame() {
    let mut forger = Forger::signed("func f() begin call f end; call f", Lower);
    let potentials = [(Start, "0"), (Entry, "0"), (Exit, "0"), (Frame(0), "-100")];
    assert_lacks(forger.bound(UPPER, "0", "sign_of_cost", &potentials), "zero_potential");
}

#[test]
fn a_bound_is_clamped_at_zero_only_by_the_sign_of_ticks() {
    let mut forger = Forger::without_cycles("tick(-1)");
    forger.bound(LOWER, "-1", "bounded_time", &[]).unwrap();
    let outcome = forger.admit(Statement::Clamp { side: Lower, bound: forger.value("0") });
    assert_refused(outcome, Requirement::TickSign(Upper));
}

#[test]
fn a_theorem_is_one_that_the_checker_knows() {
    let outcome = Forger::signed("tick(1)", Upper).bound(UPPER, "1", "optional_stopping", &[]);
    assert_refused(outcome, Requirement::WellFormed);
}

#[test]
fn a_lower_bound_on_the_time_shows_no_termination() {
    let mut forger = Forger::new(ENDLESS);
    forger.bound((Question::time(1), Lower), "0", "sign_of_cost", &[(Head(0), "0")]).unwrap();
    assert_lacks(forger.bound(LOWER, "1", "bounded_values", &[(Head(0), "1")]), "almost_sure_end");
}
