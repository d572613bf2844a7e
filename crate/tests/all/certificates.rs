//! Stored certificates: the theorem that each names, and damage to them.

use serde_json::Value as Json;
use tickbound::algebra::{Atom, Guard, Piecewise, Rational};
use tickbound::analysis::{Analysis, Bound, ClaimStatus, verify};
use tickbound::certificate::{Derivation, Proofs, Quantity, Question, Section, Statement, json};
use tickbound::flow::NodeId;
use tickbound::program::Side;

use crate::portability::obligations_of;
use crate::support::parsed;

const WALK: &str = "int x, n; assume x <= n
    while x < n do if prob(3/4) then x := x + 1 else x := x - 1 fi; tick(1) od";

fn certificate(source: &str) -> String {
    Analysis::run(&parsed(source), 1, &mut |_| {}).certificate().unwrap().unwrap()
}

/// Why the walk's certificate is refused after this damage.
fn refusal(damage: impl FnOnce(&mut Section)) -> String {
    let program = parsed(WALK);
    let mut certificate = json::read(&program, &certificate(WALK)).unwrap();
    verify(&program, &json::write(&program, &certificate)).unwrap();
    damage(certificate.bounds.as_mut().unwrap());
    verify(&program, &json::write(&program, &certificate)).unwrap_err()
}

fn with_field(certificate: &str, field: &str, value: Json) -> String {
    let mut certificate: Json = serde_json::from_str(certificate).unwrap();
    certificate[field] = value;
    certificate.to_string()
}

fn upper_bound(section: &mut Section) -> (&mut Derivation, &mut Option<Piecewise>) {
    let found = section.lemmas.iter_mut().find_map(|lemma| match &mut lemma.statement {
        Statement::Moment {
            question: Question::MEAN,
            side: Side::Upper,
            derivation,
            bound,
            ..
        } => Some((derivation, bound)),
        _ => None,
    });
    found.unwrap()
}

fn halve(value: &mut Piecewise) {
    *value = value.scale(&Rational::new(1, 2));
}

#[test]
fn a_move_may_be_impossible_for_reasons_that_its_goal_does_not_name() {
    let source = |test: &str| {
        format!("x := 0; u, v ~ bernoulli(1/2); w := u - [v {test} x]; {{ w >= 0; w }} tick(w)")
    };
    let report = verify(&parsed(&source("<")), &certificate(&source("<"))).unwrap();
    assert!(report.exact && report.claims.unwrap().status == ClaimStatus::Valid);
    let possible = Analysis::run(&parsed(&source("<=")), 1, &mut |_| {});
    assert_eq!(possible.report().claims.as_ref().unwrap().status, ClaimStatus::RuleFails);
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
        let report = verify(&parsed(source), &certificate(source)).unwrap();
        let is_by = |bound: &Bound| matches!(bound, Bound::Proved(p) if p.theorem == theorem);
        assert!(is_by(&report.upper) || is_by(&report.lower), "{theorem}: {report:?}");
    }
}

#[test]
fn a_changed_coefficient_is_refused() {
    let in_potential = refusal(|section| upper_bound(section).0.cuts.values_mut().for_each(halve));
    assert!(in_potential.contains("line 2") && in_potential.contains("rule"), "{in_potential}");
    let in_bound = refusal(|section| upper_bound(section).1.iter_mut().for_each(halve));
    assert!(in_bound.contains("bound"), "{in_bound}");
}

/// Those of the facts come first, and then those of each lemma.
fn proofs_of(section: &mut Section) -> Vec<&mut Proofs> {
    let of_lemmas = section.lemmas.iter_mut().map(|lemma| &mut lemma.proofs);
    std::iter::once(&mut section.proofs).chain(of_lemmas).collect()
}

#[test]
fn a_dropped_proof_is_missed_unless_its_obligation_is_plain() {
    let source = "int x, n; assume 0 <= x <= n
        while 0 < x < n do if prob(1/2) then x := x + 1 else x := x - 1 fi; tick(1) od";
    let program = parsed(source);
    let intact = json::read(&program, &certificate(source)).unwrap();
    let mut dropped = 0;
    for (list, obligations) in obligations_of(intact.bounds.as_ref().unwrap()).iter().enumerate() {
        for obligation in obligations.iter().filter(|it| it.cases().any(|case| !case.is_plain())) {
            let mut damaged = intact.clone();
            proofs_of(damaged.bounds.as_mut().unwrap())[list].remove(&obligation.key()).unwrap();
            assert!(verify(&program, &json::write(&program, &damaged)).is_err(), "{obligation:?}");
            dropped += 1;
        }
    }
    assert!(dropped > 0);
}

#[test]
fn dropped_evidence_of_termination_is_refused() {
    let why = refusal(|section| {
        section.lemmas.retain(|lemma| match &lemma.statement {
            Statement::Clocks(_) => false,
            Statement::Moment { question, .. } => question.quantity != Quantity::Time,
            _ => true,
        });
    });
    assert!(why.contains("time") || why.contains("E[T"), "{why}");
}

#[test]
fn a_false_invariant_is_refused() {
    let why = refusal(|section| {
        let x = *section.graph.inputs.first().unwrap();
        section.facts[NodeId::START] = Vec::from_iter(Guard::of([Atom::positive(x.into())]));
    });
    assert!(why.contains("start"), "{why}");
}

#[test]
fn a_certificate_for_another_program_is_refused_even_if_relabelled() {
    let (other, certificate) = (parsed(&WALK.replace("3/4", "2/3")), certificate(WALK));
    assert_eq!(verify(&other, &certificate).unwrap_err(), "the certificate is for another program");
    let relabelled = with_field(&certificate, "program", other.canonical_text().into());
    let why = verify(&other, &relabelled).unwrap_err();
    assert!(why.contains("rule"), "{why}");
}

#[test]
fn a_certificate_does_not_validate_other_claims() {
    let claiming = |claim: &str| WALK.replace("while", &format!("{{ {claim} }} while"));
    let certificate = certificate(&claiming("x <= n; 2*(n - x)"));
    let verdict = |claim| verify(&parsed(&claiming(claim)), &certificate).map(|r| r.claims);
    assert_eq!(verdict("x <= n; 2*(n - x)").unwrap().unwrap().status, ClaimStatus::Valid);
    for claim in ["x <= n; n - x", "x < n; 2*(n - x)", "lower: 3*(n - x)"] {
        assert!(verdict(claim).is_err(), "{claim}");
    }
}

#[test]
fn a_certificate_does_not_validate_a_claim_that_borrows_from_the_caller() {
    let claiming = |claims: [&str; 2]| {
        format!("func f() begin {{ {} }} tick(5); {} end; call f", claims[0], claims[1])
    };
    let (honest, borrowing) = (claiming(["0", "{ -5 }"]), parsed(&claiming(["0", ""])));
    let certificate = certificate(&honest);
    assert_eq!(
        verify(&parsed(&honest), &certificate).unwrap().claims.unwrap().status,
        ClaimStatus::Valid
    );
    let why = verify(&borrowing, &certificate).unwrap_err();
    assert!(why.contains("claims"), "{why}");
}

#[test]
fn a_later_format_is_named() {
    let later = with_field(&certificate(WALK), "version", (json::VERSION + 1).into());
    let why = verify(&parsed(WALK), &later).unwrap_err();
    assert!(why.contains(&format!("format {}", json::VERSION + 1)), "{why}");
}
