//! Declarations and assumptions are offered only where they were seen to help.

use expect_test::expect;
use tickbound::analysis::{Analyses, Bound, Suggestion};

use crate::support::{Folder, parsed};

fn suggestion(source: &str) -> Option<Suggestion> {
    Analyses::new(&parsed(source), 1).claimed().suggestion()
}

const HELPED: &[&str] = &[
    "while n > 0 do n := n - 1; tick(1) od",
    "while x != 0 do x := x - 1; tick(1) od",
    "int x; while x != 0 do x := x - 1; tick(1) od",
    "while x != n do x := x + 1; tick(1) od",
    "int n; tick(1/n)",
    "x ~ exponential(lambda); tick(x)",
    "x ~ binomial(n, p); tick(x)",
    "x ~ geometric(p); tick(x)",
    "while prob(p) do tick(1) od",
    "x ~ uniform(a, b); tick(x)",
    "x ~ uniform_int(1, n); tick(x)",
    "x := 0; while x < n do x := x + 1 od; query E[x]",
];

#[test]
fn a_suggestion_says_what_it_gains_and_asks_no_more_than_it_needs() {
    let message = |source: &&str| suggestion(source).map_or("none".into(), |it| it.message) + "\n";
    expect![[r#"
        with `int n`, the bounds meet: `E[cost] = max(0, n)`
        with `nat x`, the bounds meet: `E[cost] = x`
        with `assume x >= 0`, the bounds meet: `E[cost] = x`
        with `int x, n` and `assume x <= n`, the bounds meet: `E[cost] = n - x`
        with `assume n > 0`, the run-time error is ruled out, and the bounds meet: `E[cost] = 1/n`
        with `assume lambda > 0`, the run-time error is ruled out, and the bounds meet: `E[cost] = 1/lambda`
        with `nat n` and `assume p >= 0 and p <= 1`, the run-time error is ruled out, and the bounds meet: `E[cost] = n*p`
        with `assume p > 0 and p <= 1`, the run-time error is ruled out, and the bounds meet: `E[cost] = 1/p`
        with `assume p >= 0 and p < 1`, the run-time error is ruled out, and the bounds meet: `E[cost] = p/(1 - p)`
        with `assume a <= b`, the run-time error is ruled out, and the bounds meet: `E[cost] = (a + b)/2`
        with `int n` and `assume n >= 1`, the run-time error is ruled out, and the bounds meet: `E[cost] = (n + 1)/2`
        with `int n`, the bounds meet: `E[x] = max(0, n)`
    "#]].assert_eq(&String::from_iter(HELPED.iter().map(message)));
}

#[test]
fn the_changed_text_gets_the_bound_that_was_promised() {
    for source in HELPED {
        let Suggestion { lines, message, .. } = suggestion(source).unwrap();
        let changed = Analyses::new(&parsed(&format!("{}\n{source}", lines.join("\n"))), 2);
        let report = changed.claimed().report();
        let Bound::Proved(upper) = &report.upper else { panic!("{source}: {message}") };
        assert!(message.contains(&format!("= {}`", upper.bound)), "{source}: {message}");
        assert_eq!(message.contains("meet"), report.exact, "{source}: {message}");
    }
}

#[test]
fn nothing_is_offered_that_does_not_help_or_that_empties_the_program() {
    for source in [
        "int n; while n > 0 do n := n - 1; tick(1) od",
        "assume lambda > 0; t := 0; while t < 5 do s ~ exponential(lambda); t := t + s; tick(1) od",
        "assume d > 0; x := 0; while x < d do t ~ uniform(-1, 2); x := x + t; tick(1) od",
        // `assume x >= 0` would make it exact, as the loop would never run.
        "while x < 0 do t ~ uniform(0, 1); x := x + t; tick(1) od",
        // No assumption rules the error out, but for one that skips the statement.
        "if x < 0 then k ~ uniform_int(0, 3); tick(1/k) fi",
        // `assume n <= p` would make it exact, but no test compares them.
        "nat n; assume 0 <= p <= 1; x ~ binomial(n, p); query Pr[x >= 1]",
        // As an integer, x would be 1.
        "assume 0 < x < 2; while x > 0 do x := x - 1; tick(1) od",
    ] {
        assert_eq!(suggestion(source).map(|it| it.message), None, "{source}");
    }
}

#[test]
fn the_lines_go_after_the_opening_comments() {
    let source = "\u{feff}# Student: Ada\r\n\r\n// counts\r\nwhile n > 0 do n := n - 1; tick(1) od";
    assert_eq!(suggestion(source).unwrap().line, 4);
}

#[test]
fn the_terminal_gives_the_answer_first() {
    let folder = Folder::new("suggestion").with("a.appl", HELPED[0]);
    expect![[r#"
        $ tickbound analyze a.appl
        Upper bound  E[cost] <= [n > 0]*(n + 1)  (theorem: non-negative)
        Lower bound  E[cost] >= max(0, n)  (theorem: bounded time)
        Termination  almost sure, since E[loop rounds and calls] <= [n > 0]*(n + 1)

        Tried        with `int n`, the bounds meet: `E[cost] = max(0, n)`
    "#]]
    .assert_eq(&folder.session(&["analyze a.appl"]));
}
