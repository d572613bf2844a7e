//! Turns a certificate of format 1 into one of today's, which is then checked like any other.

use super::Rejection;
use super::format1::{File, Outline, StoredSection, numberings};
use super::proving::prove_section;
use crate::certificate::json::{ReadError, check_program};
use crate::certificate::{Certificate, Question, Section, Statement};
use crate::check::Checker;
use crate::claims;
use crate::program::{Program, Side};

pub fn upgrade(program: &Program, text: &str) -> Result<Certificate, Rejection> {
    let file: File = serde_json::from_str(text).map_err(ReadError::from)?;
    check_program(program, &file.program)?;
    // Format 1 knew no queries, and would take claims about one for claims about the cost.
    if !program.queries.is_empty() {
        return Err(ReadError::OtherProgram.into());
    }
    let bounds = file.bounds.map(|bounds| section(program, &bounds, false)).transpose()?;
    let claims = file.claims.filter(|_| program.has_claims());
    let claims = claims.map(|claims| claims_section(program, &claims)).transpose()?;
    Ok(Certificate { bounds, claims, ..Certificate::default() })
}

/// If no numbering fits, the error is that of the likeliest.
fn section(
    program: &Program,
    stored: &StoredSection,
    with_claims: bool,
) -> Result<Section, Rejection> {
    let mut attempts = numberings(program)
        .into_iter()
        .map(|numbering| proved(stored.outline(program, &numbering, with_claims)?));
    let likeliest = attempts.next().expect("there is a numbering");
    likeliest.or_else(|rejection| attempts.find_map(Result::ok).ok_or(rejection))
}

/// Format 1 did not say whether the bounds meet.
fn proved(Outline { graph, facts, statements }: Outline) -> Result<Section, Rejection> {
    let prove = |statements: &[Statement]| prove_section(graph.clone(), facts.clone(), statements);
    prove(&[statements.as_slice(), &[Statement::Exact]].concat())
        .or_else(|_| prove(&statements))
        .map_err(|refusal| Rejection::Refused(graph.clone(), refusal))
}

/// Format 1 let a function's claims lean on its caller, and took `result` for a global. Claims that
/// are true all the same have another proof.
fn claims_section(program: &Program, stored: &StoredSection) -> Result<Section, Rejection> {
    let upgraded = section(program, stored, true);
    let needs_another = match &upgraded {
        Ok(section) => Checker::replay(section).is_ok_and(|checker| leans_on_a_caller(&checker)),
        Err(_) => program.claims_name_a_result(),
    };
    needs_another.then(|| proved_afresh(program)).flatten().map_or(upgraded, Ok)
}

fn leans_on_a_caller(checker: &Checker) -> bool {
    Side::BOTH.into_iter().any(|side| {
        let is_bounded = checker.bound(Question::MEAN, side).is_some();
        is_bounded && checker.unproved_groups(side).next().is_some()
    })
}

fn proved_afresh(program: &Program) -> Option<Section> {
    let verdicts = claims::judge(program);
    let search = verdicts.proof()?;
    let checker = search.checker();
    prove_section(checker.graph().clone(), checker.facts().clone(), search.statements()).ok()
}
