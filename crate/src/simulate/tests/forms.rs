//! Functions, arrays and queries.

use super::*;
use crate::simulate::arrays::{Elements, Key, MOST_ELEMENTS};
use crate::simulate::fault::Fault;

fn error(source: &str) -> String {
    let RunError { message, line, column, .. } = summary(source, runs(1)).error.unwrap();
    format!("{line}:{column}: {message}")
}

fn results(source: &str, settings: Settings) -> SimulationResults {
    let program = Program::parse(source).unwrap();
    SimulationResults::gather(&program, &mut |asking| simulate(&asking, &settings)).unwrap()
}

#[test]
fn functions_are_exact_where_their_values_are_short_fractions() {
    check_cost("x := 8; tick(log2(x) + sqrt(x*x - 15) + ln(x - 7) + exp(x - 8))", 11.0);
    check_cost("for k := -60 to 60 do tick([floor(log2(2^k)) = k]) od", 121.0);
    check_cost("n := 4; tick([harmonic(n) = 25/12] + [harmonic(n - 1/2, 2) = 49/36])", 2.0);
    check_cost(
        "k := 3; tick([0.1^k = 0.001] + [10^(-k) = 0.001] + [(-2)^k = -8] + 0^(k - 3))",
        4.0,
    );
    check_cost("n := 1000; tick(floor(n^(1/3)))", 10.0);
    check_cost("x := 0; for k := 1 to 20 do x += 0.1*(2 + (-1)^k) od; tick([x = 4])", 1.0);
}

#[test]
fn a_function_fails_outside_its_domain() {
    assert_eq!(error("x := 0\ntick(log2(x))"), "2:1: log2(x) needs x > 0, but got 0");
    assert_eq!(error("x := -1; y := ln(x)"), "1:10: ln(x) needs x > 0, but got -1");
    assert_eq!(error("x := -4; tick(sqrt(x))"), "1:10: sqrt(x) needs x ≥ 0, but got -4");
    assert_eq!(error("x := -1; tick(0^x)"), "1:10: division by zero");
    for base in ["0", "-2"] {
        assert_eq!(
            error(&format!("x := 1/2; tick(({base})^x)")),
            format!("1:11: c^e needs c > 0, or else an integer e, but got {base}, 0.5")
        );
    }
}

#[test]
fn an_assumption_with_no_exact_value_is_judged_in_doubles() {
    let program = Program::parse("assume ln(n) > 1\ntick(n)").unwrap();
    let is_met = [3, 2, 0].map(|n| unmet_assumption(&program, &[n.into()]).is_none());
    assert_eq!(is_met, [true, false, false]);
}

#[test]
fn every_integer_is_an_index() {
    let source = "a[-1] := 1; a[0] := 2; a[1e15] := 4; a[1e300] := 8; b[-1] := 16; z := 0
        tick(a[-1] + a[-z] + a[1e15] + a[1e300] + a[1e15 + 1] + a[1])";
    check_cost(source, 15.0);
    check_cost(
        "m[1, 2] := 1; m[2, 1] := 10; m[1, 2] += 2; tick(m[1, 2] + m[2, 1] + m[1, 1])",
        13.0,
    );
    check_cost("x := 0; while x < 1 do x += 0.1; a[10*x] += 0.1 od; tick([a[3] + 0.2 = 0.3])", 1.0);
}

#[test]
fn elements_start_at_0_in_each_run() {
    let found = summary("a[flip()] += 1; tick(a[0] + a[1])", runs(100));
    assert_eq!((found.min, found.max), (Some(1.0), Some(1.0)));
}

#[test]
fn an_index_that_is_no_integer_is_an_error_that_names_no_temporary() {
    let source = "a[0] := 1; x := 1/2\ntick(flip() + a[x])";
    assert_eq!(error(source), "2:15: an index must be an integer, but got 0.5");
    assert_eq!(summary(source, runs(1)).error.unwrap().state, [("x".into(), "0.5".into())]);
    assert!(error("x := 1e300; a[1, x*x] := 1").ends_with("an integer, but got inf"));
}

#[test]
fn a_full_table_takes_no_new_element() {
    let key = |index: usize| Key::new(0, [index as f64, 0.0]).unwrap();
    let mut elements = Elements::default();
    assert!((0..MOST_ELEMENTS).all(|index| elements.set(key(index), 1.0) == Ok(true)));
    assert_eq!(elements.set(key(5), 2.0), Ok(false));
    assert_eq!(
        elements.set(key(MOST_ELEMENTS), 2.0),
        Err(Fault::TooManyElements { limit: MOST_ELEMENTS })
    );
}

#[test]
fn an_array_takes_no_value_as_an_input() {
    let program = Program::parse("a[1] := 1; tick(a[1])").unwrap();
    let refusal = inputs_by_name(&program, &[("a".into(), 1.into())]).unwrap_err();
    assert_eq!(refusal, "`a` is not an input: the program has none");
}

#[test]
fn queries_are_read_on_the_runs_of_the_cost_and_ignore_ticks() {
    let source = "b := 0; a[1] ~ uniform_int(1, 6); tick(a[1]); tick(0.1)
        if a[1] > 4 then return fi
        b := 1
        query E[a[1]]; query Pr[b = 0]; query Pr[a[1] >= 5]";
    let found = results(source, runs(1000));
    let means = Vec::from_iter(found.summaries().map(|summary| summary.mean.unwrap()));
    assert!((means[0] - means[1] - 0.1).abs() < 1e-12 && (means[2] - 1.0 / 3.0).abs() < 0.05);
    assert_eq!(means[2], means[3]);
    assert_eq!(found.queries.unwrap()[1].query, "Pr[b = 0]");
}

#[test]
fn a_query_follows_only_the_outermost_call_of_main() {
    let source = "func main() begin n += 1; if n < 3 then call main; n *= 10 fi end\nquery E[n]";
    let found = results(source, Settings { inputs: vec![0.into()], ..runs(1) });
    assert_eq!(found.queries.unwrap()[0].summary.mean, Some(300.0));
}

#[test]
fn an_unfinished_run_counts_0_in_a_query() {
    let source = "x := 5; if prob(1/4) then while true do skip od fi\nquery E[x]; query Pr[true]";
    let settings = Settings { step_limit: 10, ..runs(4000) };
    let found = results(source, settings.clone());
    let ended = 1.0 - found.cost.unfinished as f64 / 4000.0;
    for (query, value) in found.queries.unwrap().iter().zip([5.0, 1.0]) {
        let summary = &query.summary;
        assert_eq!((summary.runs, summary.unfinished), (4000, found.cost.unfinished));
        assert!((summary.mean.unwrap() - value * ended).abs() < 1e-12);
        assert!(summary.notes[0].contains("Each counts 0"));
    }
    let csv = with(source, settings, |s| s.csv(&mut s.machine(0), 0..20).0);
    assert!(csv.starts_with("run,status,value\n") && csv.contains(",unfinished,0\n"));
}

#[test]
fn a_query_fails_at_its_own_place_and_where_a_tick_does() {
    assert_eq!(error("x := 0\nquery E[1/x]"), "2:7: division by zero");
    assert!(error("x := 1e300\nquery E[x*x]").starts_with("2:7: the query's value has outgrown"));
    let program = Program::parse("x := 0; tick(1/x); query E[x]").unwrap();
    assert!(simulate(&program.asking(Some(0)), &runs(1)).unwrap().error.is_some());
}
