//! Each kind of program that the search must handle, with its true expected cost.

use tickbound::program::Program;

use crate::answer::Answer;

#[track_caller]
fn check(source: &str, answer: Answer) {
    let program = Program::parse(source).unwrap();
    assert_eq!(answer.shortcomings(&program), Vec::<String>::new(), "{source}");
}

fn exact(mean: &str) -> Answer {
    Answer { exact: Some(mean.into()), ..Answer::default() }
}

fn with_variance(mean: &str, variance: &str) -> Answer {
    Answer { variance: Some(variance.into()), ..exact(mean) }
}

#[test]
fn loops_without_a_precondition() {
    check(
        "int n, m; i := 0
         while i < n do j := 0; while j < m do if prob(1/3) then j := j + 1 fi; tick(1) od; i := i + 1 od",
        exact("3*max(0, n)*max(0, m)"),
    );
    check(
        "int a, b; while a > 0 or b > 0 do if a > 0 then a := a - 1; tick(1) else b := b - 1; tick(5) fi od",
        exact("max(0, a) + 5*max(0, b)"),
    );
}

#[test]
fn one_loop_sets_the_cost_of_the_next() {
    check(
        "int n; x := 0
         while n > 0 do n := n - 1; if prob(1/2) then x := x + 2 fi od
         while x > 0 do x := x - 1; y := x; while y > 0 do y := y - 1; tick(1) od od",
        exact("max(0, n)^2/2"),
    );
}

#[test]
fn a_test_that_changes_its_answer_late() {
    check(
        "int n; assume n >= 0; i := 0; while i < n do i := i + 1; tick(1 + 9*[i > 500]) od",
        exact("n + 9*max(0, n - 500)"),
    );
}

#[test]
fn small_counters_are_split_by_value() {
    check(
        "s := 0
         while s < 3 do
           c ~ bernoulli(1/2); tick(1)
           if s = 0 then s := c elif s = 1 then s := 2 - c else s := 3*c fi
         od",
        with_variance("10", "58"),
    );
    check(
        "x := 5; while 0 < x < 10 do if prob(1/3) then x := x + 1 else x := x - 1 fi; tick(1) od",
        exact("15 - 30/33"),
    );
    check(
        "p := 2; while p != 0 do if prob(1/2) then p := (p + 1) mod 5 else p := (p - 1) mod 5 fi; tick(1) od",
        exact("6"),
    );
}

#[test]
fn a_coin_never_falls_the_impossible_way() {
    check(
        "x := 0; while x < 3 do if prob(x/3) then x := x - 1 else x := x + 1 fi; tick(1) od",
        exact("10"),
    );
    check(
        "int n; assume n >= 1; done := 0
         while done = 0 do tick(2); if prob(1/n) then done := 1 else n := n - 1 fi od",
        exact("n + 1"),
    );
}

#[test]
fn a_rate_that_is_an_input() {
    check(
        "int n; assume n >= 0 and 1/2 < p <= 1; x := 0
         while x < n do if prob(p) then x := x + 1 else x := x - 1 fi; tick(1) od",
        exact("n/(2*p - 1)"),
    );
    check(
        "assume 0 < p <= 1; k ~ geometric(p); while k > 0 do k := k - 1; tick(1) od",
        with_variance("1/p", "(1 - p)/p^2"),
    );
}

#[test]
fn each_call_has_its_own_specification() {
    check(
        "int n; assume n >= 0
         func walk() begin
           if x < n then if prob(3/4) then x := x + 1 else x := x - 1 fi; tick(1); call walk fi
         end
         x := 0; call walk; x := -n; call walk; tick(x)",
        exact("7*n"),
    );
}

#[test]
fn recursion_with_ticks_of_both_signs() {
    check(
        "int n; assume n >= 0
         func f(k) begin
           if k > 0 then if prob(1/2) then tick(2) else tick(-1) fi; call f(k - 1); tick(1) fi
         end
         call f(n)",
        with_variance("3/2*n", "9/4*n"),
    );
}

#[test]
fn a_value_that_doubles_a_bounded_number_of_times() {
    check(
        "wait := 1; tries := 0
         while tries < 4 do if prob(1/2) then break fi; tick(wait); wait := 2*wait; tries := tries + 1 od",
        exact("2"),
    );
}

#[test]
fn negative_ticks_that_grow() {
    let answer = Answer { lower: Some("-(n + 3)^2/6".into()), ..Answer::default() };
    check("int n; assume n >= 0; while n > 0 do tick(-n); n := n - 3 od", answer);
}

#[test]
fn a_chain_of_recursive_functions() {
    let function = |k: usize| {
        let next = if k < 12 { format!("call f{}(n)", k + 1) } else { "skip".into() };
        format!(
            "func f{k}(m) begin
               if m > 0 then tick(1); b ~ bernoulli(1/2); call f{k}(m - b) else {next} fi
             end\n"
        )
    };
    let functions: String = (1..=12).map(function).collect();
    let answer = Answer { upper: Some(Some("24*n".into())), ..Answer::default() };
    check(&format!("int n; assume n >= 0\n{functions}call f1(n)"), answer);
}
