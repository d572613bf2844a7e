//! Exercises that use the forms of the board, and queries.

use expect_test::expect;
use tickbound::classroom::{Exercise, Goal, Verdict, without_claims};
use tickbound::program::Side;

use crate::support::{Folder, parsed};

fn exercise(program: &str, target: &str) -> Exercise {
    let goals = vec![Goal { side: Side::Upper, target: Some(target.into()) }];
    Exercise { title: String::new(), task: String::new(), program: program.into(), goals }
}

/// Each answer's verdict and message.
fn marks(exercise: &Exercise, answers: impl IntoIterator<Item = String>) -> String {
    let grades = answers.into_iter().map(|answer| exercise.grade(&answer).unwrap());
    grades.map(|grade| format!("{:?}: {}\n", grade.verdict, grade.message)).collect()
}

const HEADS: &str = "nat n
heads := 0
for i := 1 to n do heads += flip() od
query E[heads]
query Pr[heads = 0]";

fn claiming(claim: &str) -> String {
    HEADS.replace("for", &format!("{claim} for"))
}

const RIGHT: &str = "{ i <= n + 1; heads + (n + 1 - i)/2 }";

#[test]
fn without_a_tick_the_target_speaks_of_the_first_query() {
    let claims = [RIGHT, "{ i <= n + 1; heads + n + 1 - i }", "{ i >= 1; 0 }", "{ n/2 }"];
    expect![[r#"
        Passed: The claims are valid, and prove what was asked.
        TooLoose: The claims are valid, but their upper bound is looser than n/2: at n = 1 it is 1, not 1/2.
        RuleFails: Q-Loop fails for the claim on line 3 at n = 1, heads = 1, i = 2. What follows comes to more than is claimed: 1 + 0 = 1 > 0.
        Incomplete: Claim an upper potential, `{ facts; potential }`, that names `i`, before the `for` of line 3.
    "#]].assert_eq(&marks(&exercise(HEADS, "n/2"), claims.map(claiming)));
}

#[test]
fn an_answer_cannot_change_what_is_asked() {
    let changes = [
        ("E[heads]", "E[0]"),
        ("E[heads]", "Pr[heads]"),
        ("query E[heads]\n", ""),
        ("query E[heads]\nquery Pr[heads = 0]", "query Pr[heads = 0]\nquery E[heads]"),
        ("query E[heads]", "query E[0]; query E[heads]"),
        ("= 0]", "= 0]; query Pr[true]"),
        ("od", "od; tick(0)"),
        ("nat n", "nat n; func unused() begin tick(1) end"),
        ("flip()", "flip(1/4)"),
        ("to n", "to n - 1"),
    ];
    let answers = changes.map(|(from, to)| claiming(RIGHT).replace(from, to));
    let marks = marks(&exercise(HEADS, "n/2"), answers);
    let preamble = "ProgramChanged: The program was changed, but only claims and comments may be. ";
    expect![[r#"
        It has `query E[0]` where the exercise has `query E[heads]`.
        It lacks `query E[heads]`.
        It lacks `query E[heads]`.
        It differs first at `query Pr[heads = 0]`.
        It adds `query E[0]`.
        It adds `query Pr[true]`.
        It adds `tick(0)`.
        It adds `func unused() begin`.
        It has `heads += flip(1/4)` where the exercise has `heads += flip()`.
        It has `for i := 1 to n - 1 do` where the exercise has `for i := 1 to n do`.
    "#]]
    .assert_eq(&marks.replace(preamble, ""));
}

#[test]
fn the_order_of_functions_with_draws_in_formulas_is_no_change() {
    let [f, g] = ["func f() begin return 1 + flip() end", "func g() begin return 2*flip(1/4) end"];
    let exercise = exercise(&format!("{f}\n{g}\nx := f() + g(); query E[x]"), "2");
    let answer = |sum| format!("{g}\n{f}\n{{ 2 }} x := {sum}; query E[x]");
    assert_eq!(exercise.grade(&answer("f() + g()")).unwrap().verdict, Verdict::Passed);
    assert_eq!(exercise.grade(&answer("f() + f()")).unwrap().verdict, Verdict::ProgramChanged);
}

#[test]
fn each_kind_of_loop_needs_its_claim() {
    let mut said = String::new();
    for (program, claim) in [
        ("repeat tick(1) until flip() = 1", "{ 2 }"),
        ("while uniform_int(1, 3) != 3 do tick(1) od", "{ 2 }"),
        ("for i := 2 downto 1 do tick(1) od", "{ i >= 0; i }"),
        ("while (prob(1/2)) { { tick(4) } [1/2] { skip } }", "{ 2 }"),
    ] {
        said += &marks(&exercise(program, "2"), [program.into(), format!("{claim} {program}")]);
    }
    expect![[r#"
        Incomplete: Claim an upper potential, `{ facts; potential }`, before the `repeat` of line 1.
        Passed: The claims are valid, and prove what was asked.
        Incomplete: Claim an upper potential, `{ facts; potential }`, before the `while` of line 1.
        Passed: The claims are valid, and prove what was asked.
        Incomplete: Claim an upper potential, `{ facts; potential }`, that names `i`, before the `for` of line 1.
        Passed: The claims are valid, and prove what was asked.
        Incomplete: Claim an upper potential, `{ facts; potential }`, before the `while` of line 1.
        Passed: The claims are valid, and prove what was asked.
    "#]].assert_eq(&said);
}

#[test]
fn a_loop_that_computes_for_the_query_needs_a_claim_that_says_so() {
    let program = "func f() begin while prob(1/2) do x++ od end; x := 0; f(); query E[x]";
    let verdict = |answer: String| exercise(program, "1").grade(&answer).unwrap().verdict;
    assert_eq!(verdict(program.replace("while", "{ 0 } while")), Verdict::Incomplete);
    let right = program.replace("while", "{ x >= 0; x + 1 } while").replace("od", "od { x }");
    assert_eq!(verdict(right), Verdict::Passed);
}

#[test]
fn so_does_a_recursive_main() {
    let with = |first: &str, last: &str| {
        format!(
            "nat x; func main() begin {first} x++; if prob(1/2) then main() fi {last} end; query E[x]"
        )
    };
    let verdict = |answer: String| exercise(&with("", ""), "x + 2").grade(&answer).unwrap().verdict;
    assert_eq!(verdict(with("{ 0 }", "")), Verdict::Incomplete);
    assert_eq!(verdict(with("{ x >= 0; x + 2 }", "{ x }")), Verdict::Passed);
}

#[test]
fn cutting_out_the_claims_leaves_the_same_program() {
    for source in [
        &claiming(RIGHT),
        "{ 2 } while (prob(1/2)) { { 3 } { { 4 } tick(4) } [1/2] { { 0 } skip } { 2 } }",
        "{ 2 } repeat { 2 } tick(1) { 1 } until prob(1/2)",
        "nat n; { n } { i >= 1; n } for i := 1 to n do { n } skip od { 0 } query E[0]",
        "nat n; { i >= 1; n } { lower: 0 } for i := 1 to n do skip od",
        "if (x > 0) { { 1 } } else { tick(1) { 0 } }",
    ] {
        let cut = without_claims(&parsed(source));
        assert!(!parsed(&cut).has_claims(), "{cut}");
        assert_eq!(parsed(&cut).canonical_text(), parsed(source).canonical_text(), "{cut}");
    }
}

#[test]
fn the_gradebook_names_the_query_and_keeps_an_errors_hint() {
    let mut set = serde_json::json!(exercise(HEADS, "n/2"));
    set["version"] = 1.into();
    let folder = Folder::new("grade queries").with("set.json", set.to_string());
    let folder = folder.with("a.appl", claiming(RIGHT)).with("b.appl", "x ~ unifrom(0, 1)");
    expect![[r#"
        $ tickbound grade set.json a.appl b.appl
        submission  verdict     proves           message
        a.appl      passed      E[heads] <= n/2  The claims are valid, and prove what was asked.
        b.appl      unreadable                   The answer cannot be read: there is no distribution `unifrom`. Hint: did you mean `uniform`? (line 1)

        1 of 2 passed.
    "#]].assert_eq(&folder.session(&["grade set.json a.appl b.appl"]));
}
