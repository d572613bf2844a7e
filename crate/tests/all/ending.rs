//! The three verdicts and infinite means, each through a certificate too.

use tickbound::analysis::{Analyses, Analysis, ClaimStatus, Report, verify};
use tickbound::program::Side;

use crate::campaign::claims::printed_proof;
use crate::support::parsed;

const STEP: &str = "if prob(1/2) then x++ else x-- fi";

/// The report on the last question, which its certificate must bear out.
fn report(source: &str) -> Report {
    let program = parsed(&source.replace("STEP", STEP));
    let analyses = Analyses::new(&program, 1);
    let checked = verify(&program, &analyses.certificate().unwrap().unwrap()).unwrap();
    let [found, checked] =
        [analyses.report(), checked].map(|mut it| it.queries.pop().unwrap_or(it));
    let verdict = |it: &Report| serde_json::json!([it.infinite, it.ends]);
    assert_eq!(verdict(&found), verdict(&checked), "{source}");
    found
}

#[track_caller]
fn assert_each(sources: &[&str], ends: [Option<bool>; 2], infinite: bool) {
    let differs = |source: &&&str| {
        let report = report(source);
        ([report.ends.almost_surely, report.ends.mean_time_finite], report.infinite)
            != (ends, infinite)
    };
    assert_eq!(Vec::from_iter(sources.iter().filter(differs)), [&""; 0]);
}

const PAST: [Option<bool>; 2] = [Some(true), Some(true)];
const AST: [Option<bool>; 2] = [Some(true), Some(false)];
const NOT_AST: [Option<bool>; 2] = [Some(false), Some(false)];

#[test]
fn fair_walks_end_in_infinite_expected_time() {
    let walks = [
        "int x; assume x != 0; while x != 0 do tick(1); x += choice(-1, 1) od",
        "assume x > 0; while x > 0 do x += normal(0, 1); tick(1) od",
        "assume x > 0 and c > 0; while x > 0 do tick(c); if prob(1/2) then x += c else x -= c fi od",
        "x := 0; repeat tick(1); STEP until x = 0",
        "x := 1; while x > 0 do tick(1); if prob(1/3) then STEP fi od",
        "x := 1; while prob(x/(x + 1)) do x++; tick(1) od",
        "x := 1; while x > 0 do if x > 3 then tick(1) fi; STEP od",
        "x := 1; while x > 0 do tick(1); if x < 4 then x += 2*flip(1/3) - 1 else STEP fi od",
        "x ~ uniform_int(0, 5); while x > 0 do tick(1); STEP od",
        "x := 1; steps := 0; while x > 0 do steps++; STEP od; query E[steps]",
        "x := 2; while x > 0 do tick(1); if * then STEP else x += choice(-2, 2) fi od",
    ];
    assert_each(&walks, AST, true);
}

#[test]
fn so_do_nested_loops_and_critical_recursions() {
    let programs = [
        "x := 1; while x > 0 do y := x; while y > 0 do y--; tick(1) od; STEP od",
        "x := 3; while x > 0 do y := 1; while y > 0 do tick(1); y += choice(-1, 1) od; STEP od",
        "x := 1; while prob(1/2) do x *= 2 od; while x > 0 do tick(1); x -= flip() od",
        "func f() begin if x > 0 then STEP; call f; tick(1) fi end; x := 2; call f",
        "func f() begin var k, i; tick(1); k ~ poisson(1); for i := 1 to k do call f od end; call f",
        "func f() begin tick(1); if prob(1/2) then call g fi end
         func g() begin call f; call f end; call f",
    ];
    assert_each(&programs, AST, true);
}

#[test]
fn a_quick_end_may_still_cost_without_limit() {
    let games = [
        "x := 1; while prob(1/2) do x *= 3/2 od; tick(x^2)",
        "x := 1; while prob(1/2) do x *= 2 od; query E[x]",
        "func f(x) begin if prob(1/2) then call f(2*x) else tick(x) fi end; call f(1)",
        "int n; assume n >= 1; for i := 1 to n do x := 1; while prob(1/2) do x *= 2 od; tick(x) od",
    ];
    assert_each(&games, PAST, true);
}

#[test]
fn a_drift_may_carry_a_run_away() {
    let dear = [
        "x := 1; while x > 0 do tick(1); x += normal(1/10, 1) od",
        "int x; assume x >= 1 and 1/2 < p < 1; while x > 0 do tick(1); x += 2*flip(p) - 1 od",
        "func f() begin tick(1); if prob(2/3) then call f; call f fi end; call f",
    ];
    assert_each(&dear, NOT_AST, true);
    let cheap = [
        "x := 1; while x > 0 do tick(1); if * then x-- else x++ fi od",
        "nat x; assume x > 0; while x > 0 do if * then tick(1); x-- fi od",
        "func f() begin if x > 0 then x += 2*flip(2/3) - 1; call f; tick(1) fi end; x := 1; call f",
    ];
    assert_each(&cheap, NOT_AST, false);
}

#[test]
fn a_verdict_for_some_inputs_names_them() {
    let Report { ends, infinite, upper, .. } = report("nat x; while x > 0 do tick(1); STEP od");
    assert_eq!((ends.almost_surely, ends.mean_time_finite, infinite), (Some(true), None, false));
    assert_eq!(ends.note.unwrap(), "Where `x > 0`, its expected time is infinite.");
    assert_eq!(serde_json::json!(upper)["reason"], "E[cost] is infinite where `x > 0`");
}

#[test]
fn the_chance_of_ending_is_bounded() {
    let ends = report("if prob(1/4) then while true do skip od fi").ends;
    assert_eq!([ends.chance_lower, ends.chance_upper].map(|it| it.unwrap().text), ["3/4"; 2]);
}

#[test]
fn three_theorems_need_no_finite_mean_time() {
    for (source, bound, theorem) in [
        ("x := 1; while x > 0 do STEP od; tick(choice(3, -5))", "-1", "bounded values"),
        ("nat x; while x > 0 do s := choice(-1, 1); x += s; tick(s) od", "-x", "no jumps"),
        ("x := 1; while prob(1/4) do x *= -3 od; tick(x)", "3/7", "dominated"),
    ] {
        let report = serde_json::json!(report(source));
        assert_eq!([&report["lower"]["bound"], &report["lower"]["theorem"]], [bound, theorem]);
        assert_eq!(report["exact"], true, "{source}");
    }
}

#[test]
fn each_verdict_has_its_argument() {
    let program = parsed(&format!("x := 1; while x > 0 do tick(1); {STEP} od"));
    let arguments = Analysis::run(&program, 1, &mut |_| {}).ending_arguments();
    let conclusions = Vec::from_iter(arguments.iter().map(|it| it.conclusion.as_str()));
    let ends = "the loop on line 1 makes finitely many rounds, almost surely";
    assert_eq!(conclusions, [ends, "E[T] = ∞", "E[cost] = ∞"]);
    for argument in arguments {
        assert_eq!(argument.steps[0].formula.as_ref().unwrap().text, "x");
    }
}

#[test]
fn a_lower_proof_that_needs_no_finite_time_is_valid_when_pasted() {
    for source in [
        "nat x; y := x; while y > 0 do y += uniform(-1, 1); tick(1) od",
        "func g() begin call g end
         func f() begin if prob(1/3) then call g fi end
         call f; tick(3)",
    ] {
        let analysis = Analysis::run(&parsed(source), 1, &mut |_| {});
        let proof = printed_proof(&analysis, Side::Lower).unwrap();
        let pasted = Analysis::run(&parsed(&proof), 1, &mut |_| {});
        assert_eq!(pasted.report().claims.as_ref().unwrap().status, ClaimStatus::Valid, "{proof}");
    }
}
