//! Verdicts on a program's own claims, and the proofs that are shown for them.

use expect_test::{Expect, expect};
use tickbound::analysis::{Analysis, AnnotatedSource, ClaimStatus, Claims, ProofChoice, Tightness};
use tickbound::program::Side;

use crate::support::parsed;

fn analyse(source: &str) -> Analysis {
    let program = parsed(source);
    Analysis::run(&program.asking(program.claimed_query()), 1, &mut |_| {})
}

fn verdict(source: &str) -> Claims {
    analyse(source).report().claims.clone().unwrap()
}

fn proof(source: &str, side: Side, from_claims: bool) -> AnnotatedSource {
    analyse(source).annotated_source(ProofChoice { side, from_claims }).unwrap()
}

fn text_of(proof: &AnnotatedSource) -> String {
    proof.lines.iter().map(|line| format!("{}\n", line.text)).collect()
}

#[track_caller]
fn check_messages(sources: &[&str], expected: Expect) {
    let messages = sources.iter().map(|source| verdict(source).message + "\n");
    expected.assert_eq(&messages.collect::<String>());
}

#[test]
fn a_functions_claims_cannot_borrow_from_its_caller() {
    for source in [
        "func f() begin { 0 } tick(1); return 1 end; y := call f; tick(1 - y)",
        "func f() begin { 0 } tick(5) end; call f; tick(-5)",
        "func f() begin { 0 } tick(1); x := 1 end; x := 0; call f; tick(-x)",
        "func f() begin { lower: 2 } tick(1); return 1 end; y := call f; tick(y)",
        "func f() begin { 1 } tick(1); return 1 { result } end; y := call f; tick(y)",
    ] {
        assert_eq!(verdict(source).status, ClaimStatus::RuleFails, "{source}");
    }
}

#[test]
fn true_claims_are_valid_whatever_the_caller_needs() {
    for source in [
        "func f() begin { 1 } tick(1); return 7 end; y := call f; tick(y)",
        "func f() begin { 8 } tick(1); return 7 { result } end; y := call f; tick(y)",
        "func f() begin { 8 } tick(1); return 7 { result } end; y := call f; tick(2*y)",
        "int n; assume n >= 0
         func down(k) begin { k >= 0; k } if k > 0 then call down(k - 1); tick(1) fi end
         call down(n); tick(n)",
        "int n; assume n >= 0; i := 0; square := 0
         { square = i*i and i <= n; n^2 - square }
         while i < n do tick(2*i + 1); square := square + 2*i + 1; i := i + 1 od",
    ] {
        assert_eq!(verdict(source).status, ClaimStatus::Valid, "{source}");
    }
}

#[test]
fn no_claim_is_refuted_at_a_state_that_no_run_has() {
    for source in [
        "int n; assume n >= 0; { n^2 } tick(n); n := n/2",
        "x := 2; while x < 100 do x := x*x od; { 0 } tick([x = 101])",
        "x := 0; while prob(1/2) do x := x + 2 od; { 0 } tick(x mod 2)",
        "x ~ uniform(0, 1); { 0 } tick([x = 1/2])",
        "x ~ normal(0, 1); y ~ normal(0, 1); { x != y; 1 } tick(1)",
    ] {
        assert_ne!(verdict(source).status, ClaimStatus::RuleFails, "{source}");
    }
}

#[test]
fn a_claim_is_refuted_at_a_round_value_of_a_continuous_sample() {
    let refutation = verdict("x ~ uniform(0, 4); { 1 } tick(x)").refutation.unwrap();
    assert_eq!(refutation.state, [("x".into(), "2".into())]);
}

#[test]
fn claims_are_too_loose_only_at_an_input_that_exists() {
    let tightness = |source: &str, target: &str| {
        let target = parsed(source).parse_expression(target).unwrap();
        analyse(source).claims_tightness(Side::Upper, &target)
    };
    let is_looser = |source, target| matches!(tightness(source, target), Tightness::Looser { .. });
    assert!(is_looser("int n; assume n >= 0; { 2*n } tick(n)", "n"));
    assert!(!is_looser("int n; assume n >= 0; { n } tick(n); n := n/2", "n^2"));
    // The claim is exact, and the slack is in what the search adds before it.
    assert!(!is_looser("x ~ normal(0, 1); if x > 0 then tick(1) fi; { 1 } tick(1)", "3/2"));
}

#[test]
fn a_refutation_names_the_rule_the_line_and_the_arithmetic_or_the_fact() {
    check_messages(
        &[
            "{ 3 }\ntick(1)\nif prob(3/4) then { 3 } tick(3) fi",
            "{ lower: 2 }\nx ~ uniform_int(0, 2)\ntick(x)",
            "{ 2 }\nif * then tick(1) else tick(3) fi",
            "x := 0\n{ x >= 0 and x <= 2; 5 }\nwhile x < 3 do tick(1); x := x + 1 od",
            "int n\n{ 1/n^2 }\ntick(0)",
        ],
        expect![[r#"
            Q-Tick fails for the claim on line 1. What follows comes to more than is claimed: 1 + ¾·3 + ¼·0 = 13/4 > 3.
            Q-Sample fails for the lower claim on line 1. What follows comes to less than is claimed: ⅓·(0 + 0) + ⅓·(1 + 0) + ⅓·(2 + 0) = 1 < 2.
            Q-Choice fails for the claim on line 1. What follows comes to more than is claimed: max(1 + 0, 3 + 0) = 3 > 2.
            The fact `x <= 2` on line 2 is false at x = 3, after Q-Assign on line 3.
            The claim on line 2 has no value at n = 0. It has one only if the divisor is not 0.
        "#]],
    );
}

#[test]
fn each_side_has_a_verdict_of_its_own() {
    for source in ["{ 2 } { lower: 3 } tick(1)", "x := 0; { 2 } { lower: x > 0; 1 } tick(1)"] {
        let claims = verdict(source);
        assert_eq!(claims.status, ClaimStatus::RuleFails);
        assert_eq!(claims.upper_status, Some(ClaimStatus::Valid));
        assert_eq!(claims.lower_status, Some(ClaimStatus::RuleFails));
        assert!(proof(source, Side::Upper, true).is_proof);
    }
}

#[test]
fn claims_are_shown_as_typed() {
    let shown = proof("{ 100 } tick(1) { 50 } tick(2)", Side::Upper, true);
    expect![[r#"
        { 100 }
        tick(1)
        { 50 }
        tick(2)
        { 0 }
    "#]]
    .assert_eq(&text_of(&shown));
}

#[test]
fn each_call_of_a_helper_has_its_own_proof() {
    let source = "func roll(sides) begin var face; face ~ uniform_int(1, sides); return face end
                  a := call roll(6)
                  b := call roll(4)
                  tick(a + b)";
    expect![[r#"
        func roll(sides) begin
        var face
        # Each call has its own proof: (1) on line 2; (2) on line 3.
        # (1) { sides = 6; 7/2 }
        # (2) { sides = 4; 5/2 }
        face ~ uniform_int(1, sides)
        # (1) { face }
        # (2) { face }
        return face
        # (1) { result }
        # (2) { result }
        end

        { 6 }
        a := call roll(6)
        { a + 5/2 }
        b := call roll(4)
        { a + b }
        tick(a + b)
        { 0 }
    "#]]
    .assert_eq(&text_of(&proof(source, Side::Upper, false)));
}

#[test]
fn a_result_is_named_only_at_the_end_of_its_function() {
    let source = "int n
        func g(k, u) begin var v; tick(-3); if k > 0 then v := call g(k - 2, u); skip fi end
        a := 0; call g(3, 2); i := 0
        while i < 2 do
          a := call g(n, a)
          if n > 0 then tick(1) else if prob(1/4) then a := (a + 1) mod 3; a := a fi fi
          if prob(3/4) then i := i + 1 fi
        od
        tick(a + n)";
    let text = text_of(&proof(source, Side::Upper, false));
    let (_, main) = text.split_once("\nend\n").unwrap();
    assert!(!main.contains("result"), "{main}");
    assert!(parsed(&text).has_claims());
}

#[test]
fn each_proof_of_an_example_pastes_back_as_valid() {
    for source in crate::support::example_sources() {
        let analysis = analyse(&source);
        let found = Side::BOTH.map(|side| ProofChoice { side, from_claims: false });
        for shown in found.into_iter().filter_map(|choice| analysis.annotated_source(choice)) {
            let text = text_of(&shown);
            assert_eq!(verdict(&text).status, ClaimStatus::Valid, "{text}");
        }
    }
}

#[test]
fn claims_in_a_function_do_not_hide_how_it_leaves_its_flags() {
    let source = "func pick() begin
                    { 1 }
                    if prob(1/3) then red := 1; blue := 0
                    else red := 0; { blue := 1 } [1/2] { blue := 0 } fi
                  end
                  { 5 } pick()
                  if red = 1 then { blue = 0; 1 } tick(1) fi
                  while red > 0 do red := 0 od
                  while blue > 0 do blue := 0 od";
    assert_eq!(verdict(source).status, ClaimStatus::Valid);
    assert_ne!(verdict(&source.replace("blue = 0;", "blue = 1;")).status, ClaimStatus::Valid);
}
