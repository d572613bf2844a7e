//! A slice of the soundness campaign, and checks of the campaign's own oracles.

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::analysis::Analysis;
use tickbound::program::{Program, Side};

use crate::campaign;
use crate::campaign::exact::{Solution, solve};
use crate::campaign::generate::{Family, Oracle, case};
use crate::campaign::tally::{Row, Tally};
use crate::campaign::trial::{Quantity, Trial};
use crate::campaign::truth::{Truth, Value};

#[test]
fn a_slice_of_the_campaign_finds_no_fault() {
    let mut tally = Tally::default();
    for number in 0..300 {
        campaign::run(number, &mut tally);
    }
    let faults: Vec<_> = tally.faults.iter().map(ToString::to_string).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    // A campaign in which little is proved would show nothing.
    for family in [Family::Finite, Family::ClosedForm, Family::Simulated] {
        for side in [Side::Upper, Side::Lower] {
            let proved = tally.count(Row::Proved(Quantity::Moment(1), side), family);
            assert!(4 * proved > tally.count(Row::Programs, family), "{tally}");
        }
        let [pasted, valid] =
            [Row::PastedProofs, Row::PastedProofsValid].map(|row| tally.count(row, family));
        assert_eq!(valid, pasted, "{tally}");
    }
    for row in [
        Row::Treacherous,
        Row::OnGrids,
        Row::TailBounds,
        Row::FalseClaims,
        Row::PastedProofs,
        Row::WeakenedProofsValid,
        Row::Mutants,
        Row::ForgeriesAccepted,
    ] {
        assert!(tally.count(row, Family::Finite) >= 10, "{tally}");
    }
    assert!(tally.count(Row::FalseClaimsInCalls, Family::Finite) >= 5, "{tally}");
}

fn solved(source: &str) -> Solution {
    let program = Program::parse(source).unwrap();
    solve(&program, &vec![RBig::ZERO; program.variables.len()], 4).unwrap()
}

fn truths(source: &str) -> Vec<Truth> {
    solved(source).truths
}

fn has_false_claim(source: &str) -> bool {
    solved(source).has_false_claim()
}

/// The mean under a fair coin and, with `*`, the slowest, the dearest and the cheapest adversary.
fn means(source: &str) -> String {
    truths(source).iter().map(|truth| truth.moments[0].to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_solver_finds_moments_time_and_tails() {
    let [truth] = &truths("tick(1); while prob(1/2) do tick(1) od")[..] else { panic!() };
    assert_eq!(truth.moments, [2, 6, 26, 150].map(|moment| Value::Exact(moment.into())));
    assert_eq!((truth.variance(), &truth.time), (Value::Exact(2.into()), &Value::Exact(1.into())));
    let (_, at_least) = truth.tails.iter().find(|(threshold, _)| *threshold == 3.0).unwrap();
    assert!((at_least - 0.25).abs() < 1e-9);
}

#[test]
fn the_solver_follows_each_construct() {
    let ruin = "x := 3
        while 0 < x < 10 do if prob(1/2) then x := x + 1 else x := x - 1 fi; tick(1) od";
    assert_eq!(means(ruin), "21");
    let recursion = "func f(k) begin var a
            if k = 0 then return fi
            a := call f(k - 1); return a + k
        end
        a := 100; b := call f(4); tick(a + b)";
    assert_eq!(means(recursion), "110");
    let jumps = "while true do
        tick(1); if prob(1/2) then continue fi; tick(10); if prob(1/3) then break fi od";
    assert_eq!(means(jumps), "36");
    assert_eq!(means("a ~ hypergeometric(10, 4, 5); b ~ binomial(a, 1/4); tick(b)"), "1/2");
    assert_eq!(means("a := -1; tick(a mod 3 + floor(a/2) + 10*[a < 0])"), "11");
}

#[test]
fn the_solver_knows_runs_that_fail_or_never_end() {
    assert_eq!(means("d ~ uniform_int(0, 3); y := 1/d"), "Undefined");
    assert_eq!(means("tick(2); if prob(1/2) then while true do skip od fi; tick(4)"), "4");
    assert_eq!(means("while true do tick(-1) od"), "MinusInfinity");
    assert_eq!(means("while true do tick(1); tick(-1) od"), "Undefined");
}

#[test]
fn the_solver_finds_the_extreme_adversaries() {
    assert_eq!(means("while * do skip od; tick(1)"), "1 0 1 0");
    assert_eq!(means("while * do tick(1) od"), "1 PlusInfinity PlusInfinity 0");
    assert_eq!(means("while * do tick(1); tick(-1) od"), "0 Undefined");
    let informed = "c ~ bernoulli(1/2); if * then tick(4*c - 2) fi";
    assert!(means(informed).ends_with(" 1 -1"));
}

#[test]
fn the_solver_knows_false_claims() {
    let is_false = |claim: &str| {
        has_false_claim(&format!("x := 2; {claim} while x > 0 do x := x - 1; tick(1) od"))
    };
    assert!(!is_false("{ x >= 0; x } { lower: x }"));
    assert!(is_false("{ x > 0; x }") && is_false("{ 2*x - 1 }") && is_false("{ lower: 1 }"));
    assert!(is_false("{ x + 0*(1/x) }"));
}

#[test]
fn the_solver_judges_a_claim_in_a_function_without_its_caller() {
    let is_false = |first: &str, last: &str| {
        has_false_claim(&format!(
            "func f() begin {first} tick(1); if prob(1/2) then return 4 fi; {last} end
            y := call f; tick(-10 - y)"
        ))
    };
    assert!(!is_false("{ 1 } { lower: 1 }", ""));
    assert!(is_false("{ 0 }", "") && is_false("{ lower: 1.1 }", ""));
    assert!(!is_false("{ 3 } { lower: 1 }", "{ result }") && is_false("{ 2.9 }", "{ result }"));
    assert!(
        !is_false("{ lower: -1 }", "{ lower: -result }")
            && is_false("{ lower: 0 }", "{ lower: -result }")
    );
    assert!(!is_false("", "{ result <= 4; 0 }") && is_false("", "{ result = 0; 0 }"));
}

#[test]
fn the_solver_judges_each_pending_call_on_its_own() {
    let is_false = |claim: &str| {
        has_false_claim(&format!(
            "func f(k) begin {claim} if k > 0 then if * then tick(1) fi; call f(k - 1); tick(1) fi end
            call f(3)"
        ))
    };
    assert!(!is_false("{ 2*k } { lower: k }"));
    assert!(is_false("{ 2*k - [k = 1]/2 }") && is_false("{ lower: k + [k = 0] }"));
    let recursive_main = |claim| {
        format!("func main() begin {claim} if n < 2 then n := n + 1; call main; tick(1) fi end")
    };
    assert!(
        !has_false_claim(&recursive_main("{ 2 - n }")) && has_false_claim(&recursive_main("{ 1 }"))
    );
}

#[test]
fn the_closed_forms_agree_with_simulation() {
    let mut compared = 0;
    for seed in 0..150 {
        let case = case(Family::ClosedForm, &mut Rng::with_seed(seed));
        let Oracle::Formula(formula) = &case.oracle else { panic!() };
        let program = Program::parse(&case.source).unwrap();
        let trial = Trial::new(program, &Oracle::Simulator, 1, &mut Rng::with_seed(seed));
        for point in &trial.points {
            let truth = formula(&point.start[trial.program.inputs[0].0]);
            let has_light_tail = matches!(truth.moments[3], Value::Exact(_) | Value::Unknown);
            if let (Value::Exact(mean), true) = (&truth.moments[0], has_light_tail) {
                let estimate = &point.truths[0].moments[0];
                let agrees = [Side::Upper, Side::Lower].map(|side| !estimate.refutes(side, mean));
                assert_eq!(agrees, [true; 2], "{mean} is not {estimate}\n{}", case.source);
                compared += 1;
            }
        }
    }
    assert!(compared > 60, "only {compared} were compared");
}

#[test]
fn the_judge_notices_a_bound_that_is_slightly_false() {
    let program = |cost| Program::parse(&format!("while prob(1/2) do tick({cost}) od")).unwrap();
    let analysis = Analysis::run(&program("1"), 2, &mut |_| {});
    let judge = |cost| {
        let trial = Trial::new(program(cost), &Oracle::Solver, 2, &mut Rng::with_seed(1));
        trial.judge(analysis.report())
    };
    assert_eq!(judge("1"), Ok(()));
    assert!(judge("1.000000001").unwrap_err().starts_with("Upper"));
    assert!(judge("0.999999999").unwrap_err().starts_with("Lower"));
}
