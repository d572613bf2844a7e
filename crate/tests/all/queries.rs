//! Bounds on queries, and what is said of them.

use expect_test::expect;
use tickbound::analysis::{Analyses, Analysis, Bound, ClaimStatus, ProofChoice};
use tickbound::explain::export::as_text;
use tickbound::program::Side;

use crate::campaign::trial::proved;
use crate::support::{Folder, parsed};

pub const RUIN: &str = "int x
assume 0 <= x <= 4
while 0 < x < 4 do
  if prob(1/2) then x := x + 1 else x := x - 1 fi
  tick(1)
od
query Pr[x = 4]
query E[2*x + 1]";

fn analyses(source: &str) -> Analyses {
    Analyses::new(&parsed(source), 1)
}

/// The lower and the upper bound on the first query.
fn bounds(source: &str) -> [Option<String>; 2] {
    let report = analyses(source).of(Some(0)).report().clone();
    [&report.lower, &report.upper].map(|bound| proved(bound).map(String::from))
}

fn claims(source: &str) -> ClaimStatus {
    analyses(source).report().claims.unwrap().status
}

#[test]
fn a_query_is_valued_wherever_a_run_ends_and_ticks_play_no_part() {
    for (source, value) in [
        ("x := 3; tick(-100); query E[x]", "3"),
        ("x := 1; if prob(1/4) then return fi; x := -3; query E[x]", "-2"),
        ("func main() begin var x; x := 7; call f end; func f() begin x := 2 end; query E[x]", "2"),
        ("func main() begin x := x + 1; if prob(1/2) then call main fi end; query E[x]", "x + 2"),
        ("x := 0; while prob(1/2) do x := x - 1; tick(5) od; query E[x]", "-1"),
        ("x ~ uniform_int(1, 6); query Pr[x > 4]", "1/3"),
    ] {
        assert_eq!(bounds(source), [value; 2].map(|it| Some(it.into())), "{source}");
    }
}

#[test]
fn a_run_that_never_ends_counts_0() {
    let stalling = |x| format!("x := {x}; if prob(1/4) then while true do skip od fi; query E[x]");
    assert_eq!(bounds(&stalling(4)), ["3", "3"].map(|it| Some(it.into())));
    assert_eq!(bounds(&stalling(-4)), ["-3", "-3"].map(|it| Some(it.into())));
    // The potential 1 passes every lower rule.
    assert_eq!(
        claims("{ lower: 1 } while true do skip od; query Pr[true]"),
        ClaimStatus::StoppingFails
    );
}

/// x is a martingale that starts at 1 and ends at 0.
#[test]
fn a_query_needs_a_stopping_theorem() {
    let source = "x := 1; { lower: x >= 0; x }
        while x > 0 do if prob(1/2) then x := 2*x else x := 0 fi od; query E[x]";
    assert_eq!(claims(source), ClaimStatus::StoppingFails);
    assert_eq!(bounds(source)[0].as_deref(), Some("0"));
}

#[test]
fn an_error_in_a_query_costs_only_that_query_its_bounds() {
    let report = analyses("x ~ bernoulli(1/2); tick(x); query E[1/x]; query E[x]").report();
    let uppers = [&report, &report.queries[0], &report.queries[1]].map(|it| proved(&it.upper));
    assert_eq!(uppers, [Some("1/2"), None, Some("1/2")]);
}

#[test]
fn a_probability_is_never_bounded_beyond_0_and_1() {
    for source in [
        "x ~ normal(m, 1); query Pr[x > 3]",
        "assume 0 <= m <= 30; x := 0; for i := 1 to m do x += flip(1/10) od; query Pr[x >= 1]",
        "x ~ exponential(1); y ~ exponential(1); query Pr[x*y > m]",
        "assume 0 <= m <= 9; x ~ poisson(m); query Pr[x >= 2]",
        "x ~ uniform(0, 1); y ~ uniform(0, 1); query Pr[x + y < m]",
        "x := m; while x > 0 do s ~ normal(0, 1); x := x + s od; query Pr[x < -1]",
        "func f() begin if prob(2/3) then m := m*m; call f; call f fi end; call f; query Pr[m > 2]",
    ] {
        let analyses = analyses(source);
        for m in ["0", "1/2", "2", "9"] {
            let mean = analyses.claimed().bounds_at(&[m.parse().unwrap()]).mean;
            let (lower, upper) = mean.lower.zip(mean.upper).unwrap_or_else(|| panic!("{source}"));
            assert!(!lower.is_negative() && lower <= upper && upper <= 1.into(), "{source} at {m}");
        }
        let certificate = analyses.certificate().unwrap().unwrap();
        let checked = tickbound::verify(source, &certificate).unwrap();
        assert_eq!(checked.queries()[0].upper(), proved(&analyses.claimed().report().upper));
    }
}

#[test]
fn claims_speak_of_the_cost_or_without_a_tick_of_the_first_query() {
    assert_eq!(claims("{ 2 } x := 2; query E[x]; query E[10*x]"), ClaimStatus::Valid);
    assert_eq!(claims("{ 0 } x := 2; query E[x]"), ClaimStatus::RuleFails);
    assert_eq!(claims("{ 1 } x := 2; tick(1); query E[x]"), ClaimStatus::Valid);
    // The cost is 0, so a claim that is false of the query would pass for it.
    let of_cost = Analysis::run(&parsed("{ 0 } x := 2; query E[x]"), 1, &mut |_| {});
    assert!(of_cost.report().claims.is_none());
}

#[test]
fn only_the_proof_of_the_claimed_question_pastes_back_as_claims() {
    let with_elements = "a[1] := flip(); query E[a[1]]; query Pr[a[1] = 1 and a[2] = 0]";
    for source in [RUIN.to_owned(), RUIN.replace("tick(1)", ""), with_elements.into()] {
        let analyses = analyses(&source);
        for (query, side) in
            [None, Some(0), Some(1)].into_iter().flat_map(|it| Side::BOTH.map(|side| (it, side)))
        {
            let proof =
                analyses.of(query).annotated_source(ProofChoice { side, from_claims: false });
            let pasted = as_text(&proof.unwrap());
            assert_eq!(parsed(&pasted).canonical_text(), analyses.program().canonical_text());
            match query == analyses.program().claimed_query() {
                true => assert_eq!(claims(&pasted), ClaimStatus::Valid, "{pasted}"),
                false => assert!(!parsed(&pasted).has_claims(), "{pasted}"),
            }
        }
    }
}

#[test]
fn a_function_without_axioms_is_named_as_the_reason() {
    let reason = |bound: &Bound| match bound {
        Bound::Unproved(why) => format!("{:?} on {:?}: {}\n", why.cause, why.line, why.reason),
        _ => "proved\n".into(),
    };
    let mut reasons = String::new();
    for formula in ["exp(n)", "sqrt(n)"] {
        reasons += &reason(&analyses(&format!("assume n >= 1\ntick({formula})")).report().upper);
    }
    let report = analyses("assume n >= 1\ntick(n)\nquery E[n]\nquery E[exp(n)]").report();
    reasons.extend([&report, &report.queries[0], &report.queries[1]].map(|it| reason(&it.upper)));
    for source in ["nat n\n{ sqrt(n) } tick(0)", "a[0] := 1\n{ a[0] } tick(1)"] {
        let claims = analyses(source).report().claims.unwrap();
        reasons += &format!("{:?}: {}\n", claims.status, claims.message);
    }
    expect![[r#"
        Unsupported on Some(2): the checker has no rules for `exp` on line 2
        Unsupported on Some(2): the checker has no rules for `sqrt` on line 2
        proved
        proved
        Unsupported on Some(4): the checker has no rules for `exp` on line 4
        Unknown: The claims were neither proved nor refuted: the checker has no rules for `sqrt` in the claim on line 2.
        Unknown: The claims were neither proved nor refuted: the checker has no rules for an element of `a` in the claim on line 2.
    "#]].assert_eq(&reasons);
}

#[test]
fn inputs_keep_to_their_assumptions_where_there_is_no_graph() {
    let analyses = analyses("assume n >= 100; tick(ln(n))");
    let start = tickbound::analysis::starting_inputs(analyses.program()).remove(0).0;
    assert!(analyses.claimed().bounds_at(&[start]).applies);
    assert!(!analyses.claimed().bounds_at(&["1".parse().unwrap()]).applies);
}

#[test]
fn no_reason_shows_a_temporary_as_a_variable() {
    let mut said = String::new();
    for source in [
        "tick(1/uniform_int(0, 3))",
        "int n; tick(1/(n + uniform_int(0, 3)))",
        "a[0] := 1; tick(a[k])",
    ] {
        let Bound::Unproved(why) = analyses(source).report().upper else { panic!("{source}") };
        said += &format!("{} ({:?})\n", why.reason, why.hint);
    }
    let source = "nat n; { 0 } for i := 1 to n do n := n + 1; tick(1) od";
    said += &analyses(source).report().claims.unwrap().message;
    expect![[r#"
        a run-time error is not ruled out: it is not shown on line 1 that the divisor is not 0 (Some("a run can fail there"))
        a run-time error is not ruled out: it is not shown on line 1 that the divisor is not 0 (Some("a run fails there with n = -2"))
        a run-time error is not ruled out: it is not shown on line 1 that an index is an integer (Some("a run fails there with k = 3/2"))
        Q-Assign fails for the claim on line 1 at n = 1. What follows comes to more than is claimed: 1 > 0."#]].assert_eq(&said);
}

#[test]
fn the_library_gives_each_query_in_order() {
    let bounds = tickbound::analyze(RUIN, 2).unwrap();
    let uppers = Vec::from_iter(bounds.queries().iter().map(|query| query.upper().unwrap()));
    assert_eq!(uppers, ["x/4", "2*x + 1"]);
    assert!(bounds.queries()[0].variance_upper().is_some());
}

#[test]
fn the_terminal_reports_each_question() {
    let stalling = "if prob(1/4) then while true do skip od fi\nquery Pr[true]";
    let folder = Folder::new("queries").with("ruin.appl", RUIN).with("stalling.appl", stalling);
    expect_test::expect_file!["../../../tests/command_line/queries.txt"].assert_eq(
        &folder.session(&[
            "analyze ruin.appl --set x=1 --tail 9 --certificate ruin.json",
            "verify ruin.appl ruin.json",
            "analyze stalling.appl --proof",
        ]),
    );

    let json = folder.run("analyze ruin.appl --json --set x=1").json();
    let query = &json["queries"][0];
    assert_eq!([&query["query"], &query["upper"]["bound"]], ["Pr[x = 4]", "x/4"]);
    assert_eq!([&json["at"]["upper"], &query["at"]["lower"]], [3.0, 0.25]);
    let json = folder.run("analyze stalling.appl --json --proof").json();
    assert_eq!(claims(json["proof"].as_str().unwrap()), ClaimStatus::Valid);
}
