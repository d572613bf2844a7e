//! Stored certificates: the theorem that each names, damage to them, and the frozen format.

use std::fs;

use serde_json::{Value as Json, json};
use tickbound::analysis::{Analysis, Bound, ClaimStatus, verify};

use crate::campaign::trial::proved;
use crate::support::{in_repository, parsed};

const WALK: &str = "int x, n; assume x <= n
    while x < n do if prob(3/4) then x := x + 1 else x := x - 1 fi; tick(1) od";

fn certificate(source: &str) -> Json {
    let analysis = Analysis::run(&parsed(source), 1, &mut |_| {});
    serde_json::from_str(&analysis.certificate().unwrap()).unwrap()
}

/// Why the walk's certificate is refused after this damage.
fn refusal(damage: impl FnOnce(&mut Json)) -> String {
    let (program, mut certificate) = (parsed(WALK), certificate(WALK));
    verify(&program, &certificate.to_string()).unwrap();
    damage(&mut certificate);
    verify(&program, &certificate.to_string()).unwrap_err()
}

fn upper_bound(certificate: &mut Json) -> &mut Json {
    let goal = json!({ "quantity": "cost", "order": 1, "side": "upper" });
    let mut lemmas = certificate["bounds"]["lemmas"].as_array_mut().unwrap().iter_mut();
    lemmas.find(|lemma| lemma["statement"]["moment"]["goal"] == goal).unwrap()
}

fn halve_coefficients(part: &mut Json) {
    match part {
        Json::String(text) => *text = format!("{text}/2"),
        Json::Array(items) => items.iter_mut().for_each(halve_coefficients),
        Json::Object(fields) => fields.values_mut().for_each(halve_coefficients),
        _ => {}
    }
}

#[test]
fn the_search_finds_a_use_for_each_theorem() {
    for (theorem, source) in [
        ("non-negative", "while x > 0 do x := x/2 od; tick(1)"),
        ("non-positive", "while x > 0 do x := x/2 od; tick(-1)"),
        ("bounded time", "x ~ normal(1, 1); tick(x^3)"),
        ("bounded values", "while prob(1/2) do skip od; tick(1); tick(-2)"),
        ("bounded differences", "while prob(1/2) do tick(1); tick(-2) od"),
        ("polynomial growth", "x := 0; while prob(1/2) do x := x + 1; tick(2 - x) od"),
        ("sign of the cost", "while x > 0 do x := x/2 od; tick(1)"),
    ] {
        let report = verify(&parsed(source), &certificate(source).to_string()).unwrap();
        let is_by = |bound: &Bound| matches!(bound, Bound::Proved(p) if p.theorem == theorem);
        assert!(is_by(&report.upper) || is_by(&report.lower), "{theorem}: {report:?}");
    }
}

#[test]
fn a_changed_coefficient_is_refused() {
    let in_potential = refusal(|certificate| {
        halve_coefficients(&mut upper_bound(certificate)["statement"]["moment"]["derivation"]);
    });
    assert!(in_potential.contains("line 2") && in_potential.contains("rule"), "{in_potential}");
    let in_bound = refusal(|certificate| {
        halve_coefficients(&mut upper_bound(certificate)["statement"]["moment"]["bound"]);
    });
    assert!(in_bound.contains("bound"), "{in_bound}");
}

#[test]
fn a_dropped_obligation_is_refused() {
    let source = "int x, n; assume 0 <= x <= n
        while 0 < x < n do if prob(1/2) then x := x + 1 else x := x - 1 fi; tick(1) od";
    let (program, intact) = (parsed(source), certificate(source));
    let n_lemmas = intact["bounds"]["lemmas"].as_array().unwrap().len();
    let lists = (0..n_lemmas).map(|lemma| format!("/bounds/lemmas/{lemma}/proofs"));
    let mut dropped = 0;
    for list in lists.chain(["/bounds/proofs".into()]) {
        for index in 0..intact.pointer(&list).unwrap().as_array().unwrap().len() {
            let mut damaged = intact.clone();
            damaged.pointer_mut(&list).unwrap().as_array_mut().unwrap().remove(index);
            assert!(verify(&program, &damaged.to_string()).is_err(), "{list}/{index}");
            dropped += 1;
        }
    }
    assert!(dropped > 0);
}

#[test]
fn dropped_evidence_of_termination_is_refused() {
    let why = refusal(|certificate| {
        certificate["bounds"]["lemmas"].as_array_mut().unwrap().retain(|lemma| {
            let statement = &lemma["statement"];
            statement.get("clocks").is_none() && statement["moment"]["goal"]["quantity"] != "time"
        });
    });
    assert!(why.contains("time") || why.contains("E[T"), "{why}");
}

#[test]
fn a_false_invariant_is_refused() {
    let why = refusal(|certificate| {
        // States that x > 0 at the start.
        let facts = certificate["bounds"]["facts"].as_array_mut().unwrap();
        facts[0] = json!([[{ "value": [["1", [{ "var": 1 }]]], "strict": true }]]);
    });
    assert!(why.contains("start"), "{why}");
}

#[test]
fn a_certificate_for_another_program_is_refused_even_if_relabelled() {
    let (other, mut certificate) = (parsed(&WALK.replace("3/4", "2/3")), certificate(WALK));
    let why = verify(&other, &certificate.to_string()).unwrap_err();
    assert_eq!(why, "the certificate is for another program");
    certificate["program"] = other.canonical_text().into();
    let why = verify(&other, &certificate.to_string()).unwrap_err();
    assert!(why.contains("rule"), "{why}");
}

#[test]
fn a_certificate_does_not_validate_other_claims() {
    let claiming = |claim: &str| WALK.replace("while", &format!("{{ {claim} }} while"));
    let certificate = certificate(&claiming("x <= n; 2*(n - x)")).to_string();
    let verdict = |claim| verify(&parsed(&claiming(claim)), &certificate).map(|r| r.claims);
    assert_eq!(verdict("x <= n; 2*(n - x)").unwrap().unwrap().status, ClaimStatus::Valid);
    for claim in ["x <= n; n - x", "x < n; 2*(n - x)", "lower: 3*(n - x)"] {
        assert!(verdict(claim).is_err(), "{claim}");
    }
}

#[test]
fn a_later_format_is_named() {
    assert!(refusal(|certificate| certificate["version"] = 2.into()).contains("format 2"));
}

/// These files never change: a certificate that was once written must stay good.
#[test]
fn certificates_of_format_1_still_verify() {
    let frozen = |name: &str| {
        let read =
            |file| fs::read_to_string(in_repository("tests/certificates").join(file)).unwrap();
        verify(&parsed(&read(format!("{name}.appl"))), &read(format!("{name}-v1.json"))).unwrap()
    };
    let walk = frozen("recursion");
    let bounds = [&walk.upper, &walk.lower, &walk.variance.as_ref().unwrap().upper];
    assert_eq!(bounds.map(proved), ["2*d + 4", "2*d", "22*d + 28"].map(Some));
    assert_eq!(walk.claims.unwrap().status, ClaimStatus::Valid);
    let loops = frozen("loops");
    let bounds = [&loops.upper, &loops.lower].map(proved);
    assert_eq!(bounds, ["max(0, n)*(4 - n) + 1", "max(0, n)*(4 - n)"].map(Some));
}
