//! The public Rust interface. Its main path is the example in the crate's README.

use tickbound::{analyze, simulate, solve, verify};

const COINS: &str = "int n; assume n >= 0\n{ n >= 0; 2*n }\n\
    while n > 0 do if prob(1/2) then n := n - 1 fi; tick(1) od";

#[test]
fn bounds_come_from_both_sides() {
    let bounds = analyze(COINS, 2).unwrap();
    assert_eq!([bounds.upper(), bounds.lower()], [Some("2*n"); 2]);
    assert_eq!([bounds.variance_upper(), bounds.variance_lower()], [Some("2*n"); 2]);
    assert!(bounds.has_valid_claims());
    let json: serde_json::Value = serde_json::from_str(&bounds.to_json()).unwrap();
    assert_eq!(json["upper"]["bound"], "2*n");
}

#[test]
fn no_bound_is_no_error() {
    let bounds = analyze("while true do tick(1) od", 1).unwrap();
    assert_eq!([bounds.upper(), bounds.variance_upper()], [None; 2]);
    assert!(!bounds.has_valid_claims());
}

#[test]
fn a_certificate_holds_for_its_own_program_only() {
    let bounds = analyze(COINS, 1).unwrap();
    let certificate = bounds.certificate().unwrap();
    assert_eq!(verify(COINS, certificate).unwrap().upper(), Some("2*n"));
    assert!(verify(&COINS.replace("tick(1)", "tick(2)"), certificate).is_err());
}

#[test]
fn a_simulation_is_repeatable() {
    let run = |seed| simulate(COINS, &[("n", 10.0)], 2000, seed).unwrap();
    assert!((run(1).mean.unwrap() - 20.0).abs() < 0.5);
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn errors_say_what_and_where() {
    let error = analyze("skip\nx ~ unifrom(0, 1)", 1).unwrap_err();
    assert_eq!(error.to_string(), "line 2, column 5: there is no distribution `unifrom`");
    assert_eq!(error.hint.as_deref(), Some("did you mean `uniform`?"));
    assert!(analyze(COINS, 5).unwrap_err().message.contains("from 1 to 4"));
    assert!(simulate(COINS, &[], 1, 1).unwrap_err().message.contains("`n` needs a value"));
    assert!(simulate(COINS, &[("n", -1.0)], 1, 1).unwrap_err().message.contains("assume n >= 0"));
    assert_eq!(simulate("skip\ntick(1/x)", &[("x", 0.0)], 1, 1).unwrap_err().place.unwrap().0, 2);
}

#[test]
fn results_can_cross_threads() {
    let bounds = std::thread::spawn(|| analyze("tick(3)", 1)).join().unwrap();
    assert_eq!(bounds.unwrap().upper(), Some("3"));
}

#[test]
fn a_value_is_solved_for_the_cost_and_each_query() {
    let value = solve(&format!("{COINS}\nquery Pr[n = 0]"), &[("n", 3.0)]).unwrap();
    assert_eq!([value.lower(), value.upper()], [Some("6"); 2]);
    assert_eq!(value.queries()[0].lower(), Some("1"));
    assert!(value.to_json().contains(r#""states":"#));
    assert_eq!(solve("x := flip()\ntick(1/x)", &[]).unwrap_err().place, Some((2, 1)));
    assert!(solve(COINS, &[("n", -1.0)]).is_err());
}
