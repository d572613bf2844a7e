//! A slice of the soundness campaign, and checks of the campaign's own oracles.

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::analysis::{self, Analysis, Solved};
use tickbound::program::{Program, Side};

use crate::campaign;
use crate::campaign::exact::{Solution, solve};
use crate::campaign::generate::{Family, Oracle, case};
use crate::campaign::tally::{Row, Tally};
use crate::campaign::trial::{Quantity, Trial, read};
use crate::campaign::truth::{Truth, Value};
use crate::campaign::values::{judge, judge_width};

#[test]
fn a_slice_of_the_campaign_finds_no_fault() {
    let mut tally = Tally::default();
    for number in 0..300 {
        campaign::run(number, &mut tally);
    }
    let faults: Vec<_> = tally.faults.iter().map(ToString::to_string).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    // A campaign in which little is proved would show nothing.
    for (family, ..) in Family::ALL {
        for side in [Side::Upper, Side::Lower] {
            let proved = tally.count(Row::Proved(Quantity::Moment(1), side), family);
            assert!(4 * proved > tally.count(Row::Programs, family), "{tally}");
        }
        let [pasted, valid] =
            [Row::PastedProofs, Row::PastedProofsValid].map(|row| tally.count(row, family));
        assert_eq!(valid, pasted, "{tally}");
    }
    let total = |row| Family::ALL.iter().map(|it| tally.count(row, it.0)).sum::<usize>();
    for row in [
        Row::Treacherous,
        Row::Spellings,
        Row::OnGrids,
        Row::TailBounds,
        Row::FalseClaims,
        Row::PastedProofs,
        Row::WeakenedProofsValid,
        Row::Mutants,
        Row::ForgeriesAccepted,
        Row::ValuesExact,
        Row::ValuesWithFrontier,
        Row::DamagedTables,
        Row::ForgedTablesAccepted,
    ] {
        assert!(total(row) >= 10, "{tally}");
    }
    for row in [Row::FalseClaimsInCalls, Row::EndsSlowly, Row::MayNotEnd, Row::Infinite] {
        assert!(total(row) >= 2, "{tally}");
    }
}

fn solved(source: &str) -> Solution {
    let program = read(source).unwrap();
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
fn the_solver_keeps_each_element() {
    assert_eq!(means("a[1] := 2; a[-1] := 30; b[1] := 9; tick(a[1] + a[-1] + a[0])"), "32");
    assert_eq!(means("a[1, 2] := 1; i ~ uniform_int(1, 2); tick(a[i, 3 - i])"), "1/2");
    assert_eq!(means("while prob(1/2) do a[0] := 1 - a[0] od; tick(a[0])"), "1/3");
    assert_eq!(means("i := 1/2; a[i] := 1"), "Undefined");
}

#[test]
fn the_solver_answers_a_query_with_0_for_an_endless_run() {
    let endless = "x := 4; tick(1); if prob(1/4) then while true do tick(-1) od fi\n";
    assert_eq!(means(&format!("{endless}query E[x]")), "3");
    assert_eq!(means(&format!("{endless}query Pr[true]")), "3/4");
    let stalls_if_it_pays = "x ~ discrete(-2: 1/2, 6: 1/2); while * do skip od; query E[x]";
    assert_eq!(means(stalls_if_it_pays), "2 0 3 -1");
    assert_eq!(means("a[1] := 5; if prob(1/2) then return fi; a[1] := 7; query E[a[1]]"), "6");
    assert_eq!(means("x := 0; tick(1/x); query E[1]"), "Undefined");
}

#[test]
fn the_solver_knows_the_functions_where_their_values_are_fractions() {
    let at = |x: &str, formula: &str| {
        let program = read(&format!("x := {x}; tick({formula})")).unwrap();
        let solution = solve(&program, &vec![RBig::ZERO; program.variables.len()], 1);
        solution.map_or("none".into(), |it| it.truths[0].moments[0].to_string())
    };
    for (formula, values) in [
        ("harmonic(x)", "0 0 0 1 3/2 25/12"),
        ("harmonic(x, 2)", "0 0 0 1 5/4 205/144"),
        ("log2(x)", "Undefined Undefined -2 0 1 2"),
        ("ln(x)", "Undefined Undefined none 0 none none"),
        ("exp(x)", "none 1 none none none none"),
        ("sqrt(x)", "Undefined 0 1/2 1 none 2"),
        ("16^x", "1/16 1 2 16 256 65536"),
        ("(-2)^x", "-1/2 1 Undefined -2 4 16"),
        ("0^x", "Undefined 1 Undefined 0 0 0"),
    ] {
        assert_eq!(["-1", "0", "1/4", "1", "2", "4"].map(|x| at(x, formula)).join(" "), values);
    }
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
    for seed in 0..300 {
        let families = [Family::ClosedForm, Family::ClosedForm, Family::Arrays, Family::Queries];
        let case = case(families[seed as usize % families.len()], &mut Rng::with_seed(seed));
        let Oracle::Formula(formula) = &case.oracle else { continue };
        let program = read(&case.source).unwrap();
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
fn a_negative_base_is_raised_to_a_variable_exactly() {
    let program = read("k := 3; tick((-2)^k + (-2)^(1 - k))").unwrap();
    let (solved, _) = analysis::solve(&program, &[], 100, false).unwrap();
    assert_eq!((solved.exact, solved.lower.as_deref()), (true, Some("-31/4")));
}

#[test]
fn the_judge_notices_a_solved_value_that_is_false_or_wide() {
    let program = |cost| read(&format!("while prob(1/2) do tick({cost}) od")).unwrap();
    let (solved, _) = analysis::solve(&program("1"), &[], 100, false).unwrap();
    let judged = |cost, solved: &Solved| {
        let trial = Trial::new(program(cost), &Oracle::Solver, 1, &mut Rng::with_seed(1));
        [judge, judge_width].map(|judge| judge(&trial, &trial.points[0], solved).is_ok())
    };
    assert_eq!(judged("1", &solved), [true, true]);
    assert_eq!(judged("1.000000001", &solved), [false, true]);
    let wide = Solved { upper: Some("1.00001".into()), exact: false, ..solved.clone() };
    assert_eq!(judged("1", &wide), [true, false]);
    assert_eq!(judged("1", &Solved { in_words: Some("infinite".into()), ..solved }), [false, true]);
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

#[test]
fn the_judge_notices_a_false_verdict() {
    let sources = [
        "while prob(1/2) do tick(1) od",
        "while true do tick(1) od",
        "if prob(1/2) then while true do skip od fi; tick(1)",
    ];
    let programs = sources.map(|source| read(source).unwrap());
    for (told, of) in [(0, 1), (1, 0), (2, 0), (1, 2)] {
        let analysis = Analysis::run(&programs[told], 1, &mut |_| {});
        let trial = Trial::new(programs[of].clone(), &Oracle::Solver, 1, &mut Rng::with_seed(1));
        let fault = trial.judge(analysis.report()).unwrap_err();
        assert!(fault.contains("is said") || fault.contains("is called"), "{fault}");
    }
}
