//! What the forms of the board mean, and the proofs that are printed between them.

use expect_test::expect;
use tickbound::analysis::{Analysis, ClaimStatus, ProofChoice};
use tickbound::program::{Program, Side};

use crate::answer::Answer;
use crate::support::parsed;

#[track_caller]
fn check(source: &str, answer: Answer) {
    assert_eq!(answer.shortcomings(&parsed(source)), Vec::<String>::new(), "{source}");
}

#[track_caller]
fn costs(source: &str, mean: &str) {
    check(source, Answer { exact: Some(mean.into()), ..Answer::default() });
}

#[track_caller]
fn costs_at_most(source: &str, bound: &str) {
    check(source, Answer { upper: Some(Some(bound.into())), ..Answer::default() });
}

fn verdict(source: &str) -> ClaimStatus {
    Analysis::run(&parsed(source), 1, &mut |_| {}).report().claims.as_ref().unwrap().status
}

fn upper_proof(source: &str) -> String {
    let choice = ProofChoice { side: Side::Upper, from_claims: false };
    let proof = Analysis::run(&parsed(source), 1, &mut |_| {}).annotated_source(choice).unwrap();
    proof.lines.iter().map(|it| format!("{}{}\n", "  ".repeat(it.depth), it.text)).collect()
}

#[test]
fn a_for_reads_its_limits_once_and_ends_one_step_past_them() {
    costs("nat n; for i := 1 to n do n += 2; tick(1) od", "n");
    costs("nat n; for i := 1 to n do skip od; tick(i)", "n + 1");
    costs("nat n; for i := n downto 1 do skip od; tick(i + 1)", "1");
    costs("for i := 7 to 3 do tick(100) od; tick(i)", "7");
    costs("i := 3; for i := 1 to i + 1 do tick(1) od", "4");
    costs("for i := 1 to uniform_int(1, 3) do tick(1) od", "2");
    costs("func grow() { n++ }; n := 3; for i := 1 to n do grow(); tick(1) od", "3");
}

#[test]
fn continue_goes_to_the_next_value_or_to_the_test() {
    costs("nat n; for i := 1 to n do if flip(1/3) then continue fi; tick(3) od", "2*n");
    costs("repeat tick(1); continue; tick(100) until flip(1/4)", "4");
    costs("for i := 1 to 3 do repeat break until false; tick(i) od", "6");
}

#[test]
fn operands_are_evaluated_from_the_left() {
    let bump = "func bump() { x += 10; return 1 }; x := 1";
    for (rest, mean) in [
        ("tick(x + bump())", "2"),
        ("tick(bump() + x)", "12"),
        ("tick(x*bump()*x)", "11"),
        ("x += bump(); tick(x)", "2"),
        ("tick(max(x, bump()))", "1"),
        ("tick(choice(x, bump()))", "1"),
        ("tick(x <= bump() < x)", "1"),
        ("tick(x = 1 and bump() = 1)", "1"),
        ("y, z := x, bump(); tick(y)", "1"),
    ] {
        costs(&format!("{bump}; {rest}"), mean);
    }
}

#[test]
fn a_condition_stops_early_before_a_call() {
    let pay = "func pay(c) { tick(c); return c }";
    for (test, mean) in [
        ("pay(1) > 1 and pay(10) > 0", "1"),
        ("pay(1) > 0 || pay(10) > 0", "1"),
        ("pay(2) < pay(1) < pay(10)", "3"),
        ("pay(1) < pay(2) < pay(4)", "7"),
        ("flip() && pay(4) > 0", "2"),
    ] {
        costs(&format!("{pay}; if {test} then skip fi"), mean);
    }
}

#[test]
fn an_error_comes_before_a_call_that_never_returns() {
    let source = "func hang() { while true do skip od }; x := 0; y := 1/x + hang(); tick(1)";
    check(source, Answer { upper: Some(None), ..Answer::default() });
}

#[test]
fn several_variables_are_set_at_once() {
    costs("x, y := y, x + y; tick(10*x + y)", "11*y + x");
    costs("swap(x, y); tick(x - 2*y)", "y - 2*x");
    costs("x := 2; x, y ~ uniform(0, x); tick(x*y)", "1");
    costs("x, y ~ flip(1/(1 + abs(x))); tick(x + y)", "2/(1 + abs(x))");
}

#[test]
fn no_new_word_is_reserved() {
    for word in ["for", "to", "downto", "repeat", "until", "query", "nat", "bool", "div", "swap"] {
        costs(&format!("x := 1\n{word} := x\n{word} = {word} + 1; tick({word})"), "2");
        costs(
            &format!("for i := 1 to 2 do repeat {word} += 1 until true od; tick({word})"),
            &format!("{word} + 2"),
        );
    }
    costs("func flip(p) { return 7 }; func swap(x, y) { tick(x) }; swap(flip(1/2), 0)", "7");
}

#[test]
fn nat_and_bool_speak_of_inputs_alone() {
    costs("nat n; bool b; tick(max(0, n) + min(b, 1))", "n + b");
    assert!(parsed("nat n; n := -1; tick(n)").inputs.is_empty());
    costs("nat n; n := -1; tick(n)", "-1");
}

#[test]
fn a_read_is_any_value_that_all_elements_lie_between() {
    let dice = "nat n; for i := 1 to n do a[i] := uniform_int(1, 6) od";
    costs_at_most(&format!("{dice}; for i := 1 to n do tick(a[i]) od"), "6*n");
    costs(&format!("{dice}; for i := 1 to n do if a[i] < 7 then tick(1) fi od"), "n");
    let bubble = "for i := 1 to n do for j := 1 to n - i do
        if a[j] > a[j + 1] then swap(a[j], a[j + 1]); tick(1) fi od od";
    costs_at_most(&format!("{dice}; {bubble}"), "n*(n - 1)/2");
    costs_at_most("nat n; for i := 1 to n do bin[flip()]++ od; tick(bin[1])", "n");
}

#[test]
fn a_claim_before_a_for_speaks_of_its_head_if_it_names_the_counter() {
    for (claim, status) in [
        ("{ n }", ClaimStatus::Valid),
        ("{ 1 <= i, i <= n + 1; n + 1 - i }", ClaimStatus::Valid),
        ("{ n - 1 }", ClaimStatus::RuleFails),
        ("{ n - i }", ClaimStatus::RuleFails),
    ] {
        assert_eq!(
            verdict(&format!("nat n; {claim} for i := 1 to n do tick(1) od")),
            status,
            "{claim}"
        );
    }
}

#[test]
fn in_a_claim_a_variable_before_a_bracket_multiplies() {
    let claimed = |claim| verdict(&format!("assume 0 <= k <= n; {{ {claim} }} tick(k*(n - k)^2)"));
    assert_eq!(claimed("k(n - k)^2"), ClaimStatus::Valid);
    assert_eq!(claimed("k(n - k)^2/2"), ClaimStatus::RuleFails);
    for refused in ["{ 1/k(n - k) } tick(k + n)", "{ k, n >= 0; 1 } tick(k + n)", "tick(k(n - k))"]
    {
        assert!(Program::parse(refused).is_err(), "{refused}");
    }
}

#[test]
fn a_claim_is_refuted_only_by_what_the_array_really_holds() {
    let after_read = |claim| verdict(&format!("a[1] := 5; x := a[2]; {{ {claim} }} tick(x)"));
    assert_eq!(after_read("x <= 5; x"), ClaimStatus::Valid);
    assert_eq!(after_read("x = 0; x"), ClaimStatus::Unknown);
    assert_eq!(after_read("x = 5; x"), ClaimStatus::RuleFails);
    assert_eq!(verdict("{ 0 } a[1] := 5; tick(a[2])"), ClaimStatus::Unknown);
    assert_eq!(verdict("a[1] := 5; { a[1] = 5; 1 } tick(1)"), ClaimStatus::Unknown);
    assert_eq!(verdict("a[1] := 5; { a[1] = a[2]; 1 } tick(1)"), ClaimStatus::Unknown);
}

#[test]
fn a_proof_stands_between_the_lines_as_they_were_written() {
    let source = "const SIDES = 6
        nat n
        for i := 1 to n do n++; { tick(uniform_int(1, SIDES)) } [1/2] { skip } od
        if flip() then if (flip()) { tick(4) } else tick(2) fi";
    expect![[r#"
        const SIDES = 6
        nat n

        { n >= 0; 7/4*n + 2 }
        # Q speaks of a limit as its `for` found it, which no claim can name.
        # { 7/4*(old(n) - i) + 15/4 }
        for i := 1 to n do
          # { 7/4*(old(n) - i) + 15/4 }
          n++
          # { 7/4*(old(n) - i) + 15/4 }
          {
            # { 7/4*(old(n) - i) + 11/2 }
            tick(uniform_int(1, SIDES))
            # { 7/4*(old(n) - i) + 2 }
          } [1/2] {
            # { 7/4*(old(n) - i) + 2 }
            skip
            # { 7/4*(old(n) - i) + 2 }
          }
          # { 7/4*(old(n) - i) + 2 }
        od
        { 2 }
        if flip() then
          { 2 }
          if (flip()) {
            { 4 }
            tick(4)
            { 0 }
          }
          { 0 }
        else
          { 2 }
          tick(2)
          { 0 }
        fi
        { 0 }
    "#]]
    .assert_eq(&upper_proof(source));
    assert_eq!(verdict(&upper_proof(source)), ClaimStatus::Valid);
}

#[test]
fn what_a_query_reads_does_not_keep_its_proof_from_being_pasted() {
    let program = parsed("a[0] := flip(); query Pr[a[1] < a[0]]").asking(Some(0));
    let choice = ProofChoice { side: Side::Upper, from_claims: false };
    let proof = Analysis::run(&program, 1, &mut |_| {}).annotated_source(choice).unwrap();
    assert!(proof.lines.iter().all(|line| !line.text.starts_with('#')), "{proof:?}");
}
