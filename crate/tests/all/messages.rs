//! What a student reads about a mistake. To add a case, put its program and an empty answer in
//! the file, and run the tests with `UPDATE_EXPECT=1`.

use expect_test::expect_file;
use tickbound::diagnostic::{Diagnostic, locate};
use tickbound::program::Program;

use crate::support::{Folder, example_sources, in_repository, parsed};

const NEXT_CASE: &str = "\n=====\n";
const ANSWER: &str = "\n-----\n";

fn diagnostics(source: &str) -> Vec<Diagnostic> {
    Program::parse(source).map_or_else(|errors| errors, |program| program.warnings)
}

/// What comes of taking the first quick fix until there is none. Each must remove its message.
fn after_quick_fixes(source: &str) -> String {
    let (mut text, mut labels) = (source.to_owned(), Vec::new());
    loop {
        let found = diagnostics(&text);
        let fixes = Vec::from_iter(found.iter().filter_map(|it| Some((it, it.fix.as_deref()?))));
        for (diagnostic, fix) in &fixes {
            let is_same =
                |it: &Diagnostic| it.message == diagnostic.message && it.span == diagnostic.span;
            assert!(!diagnostics(&fix.applied_to(&text)).iter().any(is_same), "{text}\n{fix:?}");
        }
        let Some((_, fix)) = fixes.first() else { break };
        text = fix.applied_to(&text);
        labels.push(fix.label.clone());
        assert!(labels.len() < 10, "{source}");
    }
    if labels.is_empty() {
        return String::new();
    }
    let rest = if Program::parse(&text).is_ok() { "" } else { " (an error is left)" };
    let lines = text.lines().map(|line| format!("{}\n", format!("  > {line}").trim_end()));
    format!("\nquick fixes: {}{rest}\n{}", labels.join(", "), lines.collect::<String>())
}

fn check_cases(name: &str, exit_code: i32) {
    let path = in_repository(&format!("tests/language/{name}.txt"));
    let folder = Folder::new(name);
    let answer = |case: &str| {
        let (source, _) = case.split_once(ANSWER).expect("each case has a place for its answer");
        let outcome = folder.run_with_input("analyze -", source);
        assert_eq!(outcome.code, exit_code, "{source}");
        assert!(!outcome.stderr.is_empty(), "{source}");
        let messages = outcome.stderr.replace("<stdin>:", "");
        format!("{source}{ANSWER}{}\n{}", messages.trim_end(), after_quick_fixes(source))
    };
    let cases = std::fs::read_to_string(&path).unwrap();
    let answered: Vec<_> = cases.split(NEXT_CASE).map(answer).collect();
    expect_file![path].assert_eq(&answered.join(NEXT_CASE));
}

#[test]
fn mistakes_are_explained() {
    check_cases("mistakes", 1);
}

#[test]
fn habits_from_other_languages_get_the_appl_spelling() {
    check_cases("habits", 1);
}

#[test]
fn accidents_of_pasting_are_named() {
    check_cases("pasted", 1);
}

#[test]
fn near_misses_of_the_shorter_forms_are_explained() {
    check_cases("near_misses", 1);
}

#[test]
fn several_errors_are_reported_at_once() {
    check_cases("several", 1);
}

#[test]
fn the_json_has_each_error_and_its_fix() {
    let outcome = Folder::new("json").run_with_input("analyze - --json", "α := *\ntick(α ** 2)");
    let errors = &serde_json::from_str::<serde_json::Value>(&outcome.stdout).unwrap()["errors"];
    assert_eq!([&errors[0]["line"], &errors[1]["line"]], [1, 2]);
    assert_eq!(errors[0].get("fix"), None);
    let fix = serde_json::json!({ "label": "Write `^`", "from": 14, "to": 16, "insert": "^" });
    assert_eq!(errors[1]["fix"], fix);
}

#[test]
fn likely_slips_get_a_warning() {
    check_cases("warnings", 0);
}

#[test]
fn ordinary_programs_get_no_warning() {
    let ordinary = [
        "x1 := 1; tick(x1 + x2)",
        "real cuont\ncount := 0; tick(count + cuont)",
        "x := 0 // the position\ntick(x) // 2\nx := x - -1",
        "x := 2·3 # precondition: none\ntick(x)",
        "a := 1; b := 2; tick(n)",
        "x = -1; y=-2; repeat x-- until x < y; tick(x)",
        "x := 0 // start # here\ntick(x^2*y^2 + (x^2)^3 + 2^(3^2) + x^2 + y²)",
        "tick(2d1 + 3d2 + 2d6)",
        "assume d6 > 0; tick(2d6)",
        "func pay() begin tick(1) end; call pay",
        "x ~ uniform(0, 6); x := floor(x); if x = 3 then tick(1) fi",
        "x ~ uniform(0, 6); if floor(x) = 3 or x <= 1 then tick(1) fi",
        "x := 0; if * then x ~ uniform(1, 2) fi; if x = 0 then tick(1) fi",
        "a ~ normal(0, 1); b ~ normal(0, 1); m := max(a, b); tick([m = a] + [a - a = 0])",
        "a ~ uniform(0, 1); b := a; tick([a = b])",
        "a ~ uniform(0, 9); part := a mod 1; whole := a - part; tick([whole = 3])",
        "r ~ uniform(0, 1); r ~ bernoulli(r); c ~ uniform(2, 2); tick([r = 1] + [c = 2])",
    ];
    for source in example_sources().iter().map(String::as_str).chain(ordinary) {
        assert_eq!(parsed(source).warnings, [], "{source}");
    }
}

#[test]
fn places_stay_right_after_any_text() {
    let source = "\u{feff}# größer 🎲\r\nα ≔ 1\r𝑥 ∼\u{a0}\u{200b}unifrom(0, 1)";
    let message = &locate(source, &Program::parse(source).unwrap_err())[0];
    assert_eq!((message.line, message.column), (3, 6));
    let units: Vec<u16> = source.encode_utf16().collect();
    assert_eq!(String::from_utf16(&units[message.from..message.to]).unwrap(), "unifrom");
}

#[test]
fn a_program_cannot_command_the_terminal() {
    let outcome = Folder::new("escapes").run_with_input("analyze -", "tick( # \u{1b}[2J\u{202e}");
    assert!(outcome.stderr.contains("tick( # \u{fffd}[2J\u{fffd}"), "{}", outcome.stderr);
}
