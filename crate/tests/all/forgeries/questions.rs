//! A proof about one question must not pass for another's, nor a bound be capped without cause.

use serde_json::{Value as Json, json};
use tickbound::analysis::{Analyses, ClaimStatus, Report, verify};
use tickbound::certificate::Statement;
use tickbound::check::Requirement;
use tickbound::program::Side::Upper;

use super::forger::At::*;
use super::forger::{Forger, Outcome, UPPER, assert_refused};
use crate::campaign::trial::proved;
use crate::support::parsed;

const COUNTING: &str = "x := 0; while prob(1/2) do x := x + 1; tick(1) od
    query E[2*x]; query E[3*x]";

fn certificate(source: &str) -> Json {
    let text = Analyses::new(&parsed(source), 1).certificate().unwrap().unwrap();
    serde_json::from_str(&text).unwrap()
}

fn verified(source: &str, certificate: &Json) -> Result<Report, String> {
    verify(&parsed(source), &certificate.to_string())
}

#[test]
fn a_section_proves_nothing_in_the_place_of_another() {
    let (honest, places) = (certificate(COUNTING), ["/bounds", "/queries/0", "/queries/1"]);
    let report = verified(COUNTING, &honest).unwrap();
    let uppers = [&report, &report.queries[0], &report.queries[1]].map(|it| proved(&it.upper));
    assert_eq!(uppers, ["1", "2", "3"].map(Some));
    for (from, to) in places.into_iter().flat_map(|from| places.map(|to| (from, to))) {
        let mut forged = honest.clone();
        *forged.pointer_mut(to).unwrap() = honest.pointer(from).unwrap().clone();
        assert_eq!(verified(COUNTING, &forged).is_ok(), from == to, "{from} as {to}");
    }
}

#[test]
fn a_refusal_names_its_query() {
    let mut forged = certificate(COUNTING);
    forged["queries"][1] = forged["queries"][0].clone();
    let why = verified(COUNTING, &forged).unwrap_err();
    assert!(why.starts_with("for `E[3*x]`, it is not shown"), "{why}");
}

#[test]
fn a_query_may_lack_a_section_but_no_section_its_query() {
    let mut file = certificate(COUNTING);
    let section = file["queries"][0].clone();
    file["queries"] = json!([section]);
    assert_eq!(proved(&verified(COUNTING, &file).unwrap().queries[1].upper), None);
    file["queries"] = json!([section, null, section]);
    assert!(verified(COUNTING, &file).unwrap_err().contains("no query `3`"));
}

#[test]
fn a_certificate_for_other_queries_is_refused_even_if_relabelled() {
    let (other, mut file) = (COUNTING.replace("2*x", "5*x"), certificate(COUNTING));
    assert_eq!(verified(&other, &file).unwrap_err(), "the certificate is for another program");
    file["program"] = parsed(&other).canonical_text().into();
    assert!(verified(&other, &file).unwrap_err().contains("E[5*x]"));
}

#[test]
fn claims_that_hold_of_the_cost_do_not_pass_for_the_query() {
    let (costless, asking) = ("{ 0 } x := 2", "{ 0 } x := 2; query E[x]");
    let mut file = certificate(costless);
    assert_eq!(verified(costless, &file).unwrap().claims.unwrap().status, ClaimStatus::Valid);
    file["program"] = parsed(asking).canonical_text().into();
    assert!(verified(asking, &file).is_err());
    file["claims"].take();
    assert!(verified(asking, &file).unwrap().claims.is_none());
}

#[test]
fn format_1_says_nothing_of_a_program_with_queries() {
    let source =
        format!("{}\nquery E[1]", include_str!("../../../../tests/certificates/loops.appl"));
    let file = include_str!("../../../../tests/certificates/loops-v1.json");
    let mut file: Json = serde_json::from_str(file).unwrap();
    file["program"] = parsed(&source).canonical_text().into();
    assert_eq!(verified(&source, &file).unwrap_err(), "the certificate is for another program");
}

/// Caps an upper bound of 2.
fn cap(source: &str, bound: &str) -> Outcome {
    let mut forger = Forger::signed(source, Upper);
    let head = source.contains("while").then_some((Head(0), "2"));
    forger.bound(UPPER, "2", "one_signed", head.as_slice()).unwrap();
    forger.admit(Statement::Cap { bound: forger.value(bound) })
}

#[test]
fn a_bound_is_capped_only_for_one_tick_of_at_most_1_that_runs_once() {
    cap("tick(1)", "1").unwrap();
    for source in ["tick(2)", "tick(1); tick(1)", "while prob(2/3) do tick(1) od"] {
        assert_refused(cap(source, "1"), Requirement::AtMostOne);
    }
    assert_refused(cap("tick(1)", "1/2"), Requirement::StatedBound);
}
