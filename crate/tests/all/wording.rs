//! What a student reads of an analysis: bounds, proofs, and reasons for having none.

use expect_test::{Expect, expect};
use fastrand::Rng;
use tickbound::analysis::{Analysis, Bound, ProofChoice};
use tickbound::program::{Program, Side};

use crate::answer::{sample_starts, value_at};

fn analyse(source: &str) -> Analysis {
    Analysis::run(&Program::parse(source).unwrap(), 1, &mut |_| {})
}

fn upper_bound(source: &str) -> String {
    match &analyse(source).report().upper {
        Bound::Proved(proved) => proved.bound.clone(),
        Bound::Unproved(why) => format!("{} ({})", why.reason, why.hint.as_deref().unwrap_or("")),
        Bound::Pending => panic!("the analysis has finished"),
    }
}

#[track_caller]
fn check_upper_bounds(sources: &[&str], expected: Expect) {
    expected
        .assert_eq(&sources.iter().map(|source| upper_bound(source) + "\n").collect::<String>());
}

#[test]
fn bounds_are_written_as_a_person_would() {
    check_upper_bounds(
        &[
            "int n; while n > 0 do n := n - 1; tick(2) od",
            "int n; assume n >= 0; while n > 0 do n := n - 1; tick(2) od",
            "int n; assume n >= 0; while n > 0 do n := n - 1; tick(n) od",
            "int x; while x != 0 do if x > 0 then x := x - 1 else x := x + 1 fi; tick(3) od",
            "int a, b; assume a >= 0 and b >= 0; while a > 0 and b > 0 do a := a - 1; b := b - 1; tick(1) od",
            "assume 0 < p <= 1; tick(1); while prob(1 - p) do tick(1) od",
            "if p > 0 then tick(1/p) fi",
        ],
        expect![[r#"
            2*max(0, n)
            2*n
            n*(n - 1)/2
            3*abs(x)
            min(a, b)
            1/p
            [p > 0]*1/(p + [p = 0])
        "#]],
    );
}

#[test]
fn no_bound_comes_with_a_reason_and_a_hint() {
    check_upper_bounds(
        &[
            "while x != 0 do x := x - 1; tick(1) od",
            "int n; tick(1/n)",
            "assume x > y and y > z and z > x; tick(1)",
            "x := 1; while x > 0 do s ~ discrete(-1: 1/2, 1: 1/2); x := x + s; tick(s) od",
        ],
        expect![[r#"
            E[cost] is infinite where `x < 0` ()
            a run-time error is not ruled out: it is not shown on line 1 that the divisor is not 0 (a run fails there with n = 0)
            no input satisfies every `assume` ()
            -1
        "#]],
    );
}

#[test]
fn the_papers_walk_is_annotated_as_in_its_figure() {
    let analysis = analyse(include_str!("../../../examples/rdwalk.appl"));
    let proof = analysis.annotated_source(ProofChoice { side: Side::Upper, from_claims: false });
    let lines =
        proof.unwrap().lines.into_iter().map(|line| "  ".repeat(line.depth) + &line.text + "\n");
    expect![[r#"
        assume d > 0

        func rdwalk() begin
          { x < d + 2; 2*(d - x) + 4 }
          if x < d then
            { x < d; 2*(d - x) + 4 }
            t ~ uniform(-1, 2)
            { x < d and t <= 2; 2*(d - x - t) + 5 }
            x := x + t
            { x < d + 2; 2*(d - x) + 5 }
            call rdwalk
            { 1 }
            tick(1)
            { 0 }
          fi
          { 0 }
        end

        func main() begin
          { d > 0; 2*d + 4 }
          x := 0
          { d > 0 and x = 0; 2*d + 4 }
          call rdwalk
          { 0 }
        end
    "#]]
    .assert_eq(&lines.collect::<String>());
}

#[test]
fn a_refuted_claim_names_the_rule_a_state_and_both_sides() {
    let analysis = analyse(
        "int n; assume n >= 0
         { n >= 0; n }
         while n > 0 do if prob(1/2) then n := n - 1 fi; tick(1) od",
    );
    expect!["Q-Loop fails for the claim on line 2 at n = 1. What follows comes to more than is claimed: ½·(1 + 0) + ½·(1 + 1) = 3/2 > 1."]
        .assert_eq(&analysis.report().claims.as_ref().unwrap().message);
}

fn random_formula(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return rng.choice(["x", "n", "m", "1", "3", "(1/2)"]).unwrap().into();
    }
    let forms = [
        "(A + B)",
        "(A - B)",
        "A*B",
        "max(A, B)",
        "min(A, B)",
        "abs(A)",
        "floor(A)",
        "[A < B]",
        "[A = B]*n",
        "A/(1 + abs(n))",
    ];
    let form = rng.choice(forms).unwrap();
    form.replace('A', &random_formula(rng, depth - 1)).replace('B', &random_formula(rng, depth - 1))
}

/// The checker never sees the printed text, so only this shows that it means what was proved.
#[test]
fn a_printed_bound_has_the_value_of_the_cost() {
    let (mut rng, mut n_proved) = (Rng::with_seed(7), 0);
    for _ in 0..300 {
        let cost = random_formula(&mut rng, 2);
        let program = Program::parse(&format!("int n, m; assume m >= -3; tick({cost})")).unwrap();
        let analysis = Analysis::run(&program, 1, &mut |_| {});
        let Bound::Proved(proved) = &analysis.report().upper else { continue };
        n_proved += 1;
        for start in sample_starts(&program) {
            let [printed, truth] =
                [&proved.bound, &cost].map(|text| value_at(&program, text, &start));
            assert_eq!(printed, truth, "{} for {cost} at {start:?}", proved.bound);
        }
    }
    assert!(n_proved > 280, "only {n_proved} were proved");
}
