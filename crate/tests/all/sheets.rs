//! Sheets, and what an answer to each kind of exercise earns.

use std::fs;

use tickbound::classroom::Standing::{self, *};
use tickbound::classroom::{Goal, Kind, Link, LinkError, Marker, Problem, Sheet};
use tickbound::program::Side;

use crate::classroom::frozen;
use crate::support::{example_sources, in_repository};

pub fn sheet() -> Sheet {
    Sheet::read_any(&frozen("sheet-v1.json")).unwrap()
}

pub fn with_claims(problem: &Problem, claims: &str) -> String {
    problem.program.replace("while", &format!("{claims}\nwhile"))
}

fn problem(kind: Kind, program: &str) -> Problem {
    let (title, task, goals) = Default::default();
    Problem { kind, title, task, program: program.into(), points: 1, goals }
}

fn assert_standings(problem: &Problem, cases: &[(&str, Standing)]) {
    let marker = Marker::new(problem).unwrap();
    for (answer, standing) in cases {
        let credit = marker.credit(answer);
        assert_eq!(credit.standing, *standing, "{answer}: {}", credit.message);
    }
}

#[test]
fn the_frozen_sheet_and_its_hand_in_open() {
    let (sheet, link) = (sheet(), Link::decode(&frozen("hand-in-v2.txt")).unwrap().unwrap());
    let outline = Vec::from_iter(sheet.exercises.iter().map(|it| (it.kind, it.points)));
    assert_eq!(outline, [(Kind::Proof, 4), (Kind::Formula, 2), (Kind::Ending, 1)]);
    assert_eq!((sheet.title.as_str(), sheet.exercises[0].goals.len()), ("Coins ½", 2));
    assert_eq!(link.answers[1..], ["n(n + 1)/4", "ast"]);
    assert_eq!((link.sheet.as_ref(), link.student.as_deref()), (Some(&sheet), Some("Ζ")));
    assert_eq!(Link::decode(&link.encode().unwrap()), Ok(Some(link)));
}

#[test]
fn a_newer_sheet_is_refused_by_name() {
    let newer = Sheet { version: 2, ..sheet() };
    let refusal = Sheet::read_any(&serde_json::to_string(&newer).unwrap()).unwrap_err();
    assert!(refusal.contains("has version 2"), "{refusal}");
    let link = Link { sheet: Some(newer), ..Link::default() }.encode().unwrap();
    assert_eq!(Link::decode(&link), Err(LinkError::Newer));
}

#[test]
fn a_single_exercise_is_a_sheet_of_one() {
    for name in ["exercise-v1.json", "link-v1.txt"] {
        let sheet = Sheet::read_any(&frozen(name)).unwrap();
        assert_eq!(sheet.exercises.len(), 1);
        assert_standings(&sheet.exercises[0], &[(&frozen("answer-v1.appl"), Right)]);
    }
}

#[test]
fn a_proof_earns_a_share_for_each_bound() {
    let problem = &sheet().exercises[0];
    let marker = Marker::new(problem).unwrap();
    for (claims, share) in [
        ("{ 2*n } { lower: 2*n }", 1.0),
        ("{ 2*n }", 0.5),
        ("{ 2*n } { lower: 3*n }", 0.5),
        ("{ 3*n } { lower: 2*n }", 0.75),
        ("{ 3*n } { lower: n }", 0.5),
        ("{ n >= 1; 2*n }", 0.25),
        ("{ n >= 1; n }", 0.0),
        ("{ lower: 0 }", 0.0),
        ("{ 2*n", 0.0),
    ] {
        assert_eq!(marker.credit(&with_claims(problem, claims)).share, share, "{claims}");
    }
    let changed =
        with_claims(problem, "{ 2*n } { lower: 2*n }").replace("n--", "n--; skip; n := n");
    assert_standings(problem, &[(&changed, Wrong), (&problem.program, Blank), (" ", Blank)]);
}

#[test]
fn a_formula_is_right_in_any_spelling_and_refuted_at_an_input() {
    let problem = &sheet().exercises[1];
    assert_standings(
        problem,
        &[
            ("n(n + 1)/4", Right),
            ("0.25*n^2 + n/4", Right),
            ("(n² + n)/4", Right),
            ("abs(n)*(n + 1)/4", Right),
            ("n*(n + 1)/2", Wrong),
            ("n*(n + 1)/4 + 1e-30", Wrong),
            ("n*(n + 1)/4 + max(0, n - 1000000)", Wrong),
            ("inf", Wrong),
            // It has no value at 0.
            ("n^2*(n + 1)/(4*n)", ToRead),
            ("m", ToRead),
            ("n +", ToRead),
        ],
    );
    let message = Marker::new(problem).unwrap().credit("n").message;
    assert_eq!(message, "It is proved not to be the mean at n = 2.");
}

#[test]
fn a_formula_is_not_guessed_where_the_bounds_do_not_meet() {
    let dice = "nat n\nx := 0; while x < n do d ~ uniform_int(1, 6); x := x + d; tick(1) od";
    let problem = problem(Kind::Formula, dice);
    assert_standings(&problem, &[("2*n/7", ToRead), ("n", Wrong), ("n/7", Wrong)]);
    assert_eq!(Marker::new(&problem).unwrap().review().warnings.len(), 1);
}

#[test]
fn a_formula_may_be_a_closed_form_a_query_or_infinite() {
    let records =
        problem(Kind::Formula, "nat n\nfor i := 1 to n do if prob(1/i) then tick(1) fi od");
    assert_standings(&records, &[("harmonic(n + 1) - 1/(n + 1)", Right), ("ln(n)", Wrong)]);
    let query = problem(Kind::Formula, "x ~ uniform_int(1, 6)\nquery Pr[x > 4]");
    assert_standings(&query, &[("2/6", Right), ("0.333", Wrong)]);
    let walk = problem(Kind::Formula, &sheet().exercises[2].program);
    assert_standings(&walk, &[("∞", Right), ("1000000", Wrong)]);
}

#[test]
fn each_exact_example_takes_its_own_formula_and_no_near_one() {
    let mut n_exact = 0;
    for source in example_sources() {
        let marker = Marker::new(&problem(Kind::Formula, &source)).unwrap();
        let answer = marker.review().answer;
        let Some(mean) = answer.strip_prefix("The mean is exactly `") else { continue };
        let mean = mean.trim_end_matches("`.");
        let standing = |formula: String| marker.credit(&formula).standing;
        assert_eq!(standing(format!("3*({mean})/3")), Right, "{mean} for {source}");
        assert_eq!(standing(format!("{mean} + 1e-9")), Wrong, "{mean} for {source}");
        n_exact += 1;
    }
    assert!(n_exact > 30, "{n_exact}");
}

#[test]
fn only_the_proved_verdict_is_right() {
    for (down, verdict) in [("2/3", "past"), ("1/2", "ast"), ("1/3", "may_not_end")] {
        let walk = format!("x := 1; while x > 0 do if prob({down}) then x-- else x++ fi od");
        let cases = ["past", "ast", "may_not_end"]
            .map(|it| (it, if it == verdict { Right } else { Wrong }));
        assert_standings(&problem(Kind::Ending, &walk), &cases);
    }
    let collatz = "nat x\nwhile x > 1 do if x % 2 = 0 then x := x/2 else x := 3*x + 1 fi od";
    assert_standings(&problem(Kind::Ending, collatz), &[("past", ToRead), ("may_not_end", ToRead)]);
}

#[test]
fn only_a_target_that_is_proved_impossible_gets_a_warning() {
    let warnings = |position: usize, side, target: Option<&str>| {
        let goals = vec![Goal { side, target: target.map(String::from) }];
        let problem = Problem { kind: Kind::Proof, goals, ..sheet().exercises[position].clone() };
        Marker::new(&problem).unwrap().review().warnings.join(" ")
    };
    assert_eq!(warnings(0, Side::Upper, Some("2*n")), "");
    assert_eq!(warnings(0, Side::Lower, Some("n")), "");
    assert_eq!(
        warnings(0, Side::Upper, Some("n + 1")),
        "The upper target cannot be met: the mean is proved to lie above it at n = 2."
    );
    assert!(warnings(0, Side::Lower, Some("n^2")).contains("proved to lie below"));
    assert!(warnings(2, Side::Upper, None).contains("the mean is infinite"));
}

/// An answer to a proof is given by the claims before its loop.
fn assert_solved(file: &str, answers: [&str; 5]) {
    let text = fs::read_to_string(in_repository("examples/sheets").join(file)).unwrap();
    let sheet = Sheet::read_any(&text).unwrap();
    assert_eq!(sheet.exercises.len(), answers.len());
    for (problem, answer) in sheet.exercises.iter().zip(answers) {
        let is_proof = problem.kind == Kind::Proof;
        let answer = if is_proof { with_claims(problem, answer) } else { answer.into() };
        assert_standings(problem, &[(&answer, Right)]);
        assert_eq!(Marker::new(problem).unwrap().review().warnings, [""; 0]);
    }
}

#[test]
fn the_sheet_on_randomised_algorithms_can_be_solved() {
    let fair_bits = "{ 9/2*n } { lower: 9/2*n }";
    assert_solved("algorithms.json", ["4n", fair_bits, "harmonic(n)", "{ 2*n }", "may_not_end"]);
}

#[test]
fn the_sheet_on_optional_stopping_can_be_solved() {
    let wald = "{ total <= n + 5; 2/7*(n + 5 - total) } { lower: 2/7*(n - total) }";
    assert_solved("stopping.json", ["a*b", "{ 3*x } { lower: 3*x }", "ast", "0", wald]);
}
