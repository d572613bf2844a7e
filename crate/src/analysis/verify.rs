//! Checks a stored certificate. Every proof comes from the certificate, and none from a search.

use serde::Deserialize;

use super::scope::Scope;
use super::{Bound, Cause, NoBound, Report, claims, graph_of};
use crate::algebra::work;
use crate::certificate::{Certificate, Goal, Section, VERSION};
use crate::check::Checker;
use crate::program::{Program, Side};
use crate::search::has_possible_input;

const BUDGET: u64 = 15_000_000;
const BUDGET_PER_BYTE: u64 = 10;
const MOST_BYTES: usize = 40_000_000;

/// The error names the obligation that fails.
pub fn verify(program: &Program, certificate: &str) -> Result<Report, String> {
    if certificate.len() > MOST_BYTES {
        return Err(format!("the certificate is larger than {} MB", MOST_BYTES / 1_000_000));
    }
    let budget = BUDGET + BUDGET_PER_BYTE * certificate.len() as u64;
    let checked = work::within(budget, || check(program, &read(certificate)?));
    checked.unwrap_or(Err("checking the certificate ran out of budget".into()))
}

fn read(text: &str) -> Result<Certificate, String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let (text, unreadable) = (text.trim_start_matches('\u{feff}'), |error| {
        format!("this is not a certificate: {error}")
    });
    match serde_json::from_str::<Versioned>(text).map_err(unreadable)?.version {
        VERSION => serde_json::from_str(text).map_err(unreadable),
        other => Err(format!(
            "the certificate has format {other}, and this version of Tickbound reads format {VERSION}"
        )),
    }
}

fn check(program: &Program, certificate: &Certificate) -> Result<Report, String> {
    // Its text may be read again, so that a change in how programs are printed breaks no certificate.
    let (text, reread) = (program.canonical_text(), || Program::parse(&certificate.program).ok());
    if certificate.program != text && reread().is_none_or(|stated| stated.canonical_text() != text)
    {
        return Err("the certificate is for another program".into());
    }
    let replay = |section: &Section, with_claims| {
        let graph = graph_of(program, with_claims).ok_or("the program is too large to check")?;
        if !has_possible_input(&graph) {
            return Err(
                "no input satisfies every `assume`, so there is nothing to prove".to_string()
            );
        }
        Checker::replay(graph.clone(), section)
            .map_err(|refusal| Scope::at_start(program, &graph).obligation(&refusal))
    };
    let unstated = NoBound {
        cause: Cause::NoneFound,
        reason: "the certificate states none".into(),
        line: None,
        hint: None,
    };
    let unstated = Bound::Unproved(unstated);
    let mut report = Report::with(program, 1, &unstated);
    if let Some(section) = &certificate.bounds {
        let checker = replay(section, false)?;
        let is_stated = |order: &u32| {
            [Side::Upper, Side::Lower]
                .iter()
                .any(|side| checker.proved(Goal::cost(*order, *side)).is_some())
        };
        report =
            Report::with(program, (1..=4).rev().find(is_stated).unwrap_or(1) as usize, &unstated);
        report.take_proved(&Scope::at_start(program, checker.graph()), &checker);
    }
    if let Some(section) = certificate.claims.as_ref().filter(|_| program.has_claims()) {
        let checker = replay(section, true)?;
        if !checker.validates_claims() {
            return Err("the certificate does not prove each side that the program claims".into());
        }
        report.claims = Some(claims::valid(&Scope::at_start(program, checker.graph()), &checker));
    }
    let is_proved = |bound: &Bound| matches!(bound, Bound::Proved(_));
    match [&report.upper, &report.lower, &report.termination].into_iter().any(is_proved)
        || report.claims.is_some()
    {
        true => Ok(report),
        false => Err("the certificate proves no bound".into()),
    }
}
