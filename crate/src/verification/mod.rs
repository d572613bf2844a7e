//! Writes certificates, and checks stored ones. For today's format every proof comes from the file.

mod format1;
mod proving;
mod upgrade;

use std::rc::Rc;

pub use proving::prove_section;

use crate::algebra::{OutOfBudget, work};
use crate::certificate::json::{self, MOST_BYTES, ReadError};
use crate::certificate::{Certificate, Section};
use crate::check::{Checker, Refusal};
use crate::explain::{self, Vocabulary};
use crate::flow::Graph;
use crate::program::{Program, Side};
use crate::render::subject::Subject;
use crate::report::Report;
use crate::search::{Search, has_possible_input};

/// What checking a file may cost, beside a share for each byte of it and of the program.
const BUDGET: u64 = 100_000_000;
const BUDGET_PER_BYTE: u64 = 50;

enum Rejection {
    TooLarge,
    Unreadable(ReadError),
    Refused(Rc<Graph>, Refusal),
    NoPossibleInput,
    ClaimsNotProved,
    NoBound,
    OfQuery(usize, Box<Rejection>),
}

/// The file for what these searches proved, each of a query or of the cost. It keeps to the limits
/// of [`verify`], with half of the budget left for reading, so that no certificate is handed out
/// and then refused.
pub fn export(
    program: &Program,
    bounds: &[(Option<usize>, &Search)],
    claims: Option<&Search>,
) -> Result<String, String> {
    let section = |query, search: &Search| {
        let (graph, facts) = (search.checker().graph(), search.checker().facts());
        work::within(crate::search::budget(graph, 100), || {
            prove_section(graph.clone(), facts.clone(), search.statements())
        })
        .map_err(|refusal| Rejection::Refused(graph.clone(), refusal).about(query))
    };
    let written = || {
        let of = |query| {
            let found = bounds.iter().find(|(asked, _)| *asked == query);
            found.map(|(_, search)| section(query, search)).transpose()
        };
        let certificate = Certificate {
            bounds: of(None)?,
            claims: claims.map(|search| section(program.claimed_query(), search)).transpose()?,
            queries: (0..program.queries.len()).map(Some).map(of).collect::<Result<_, _>>()?,
        };
        let text = json::write(program, &certificate);
        work::within(budget_for(program, &text)? / 2, || check(program, &certificate))?;
        Ok(text)
    };
    written().map_err(|rejection: Rejection| rejection.in_words(program))
}

/// The error names the obligation that fails.
pub fn verify(program: &Program, text: &str) -> Result<Report, String> {
    let text = text.trim_start_matches('\u{feff}');
    let report = budget_for(program, text)
        .and_then(|budget| work::within(budget, || check(program, &read(program, text)?)));
    report.map_err(|rejection| rejection.in_words(program))
}

fn budget_for(program: &Program, text: &str) -> Result<u64, Rejection> {
    if text.len() > MOST_BYTES {
        return Err(Rejection::TooLarge);
    }
    Ok(BUDGET + BUDGET_PER_BYTE * (text.len() + program.source.len()) as u64)
}

fn read(program: &Program, text: &str) -> Result<Certificate, Rejection> {
    match json::version(text)? {
        1 => upgrade::upgrade(program, text),
        json::VERSION => Ok(json::read(program, text)?),
        other => Err(ReadError::UnknownFormat(other).into()),
    }
}

fn check(program: &Program, certificate: &Certificate) -> Result<Report, Rejection> {
    let report_on = |query: Option<usize>, bounds: Option<&Section>| {
        let claims = certificate.claims.as_ref().filter(|_| query == program.claimed_query());
        check_question(&program.asking(query), bounds, claims).map_err(|why| why.about(query))
    };
    let cost = report_on(None, certificate.bounds.as_ref())?;
    let queries = (0..program.queries.len()).map(|position| {
        report_on(Some(position), certificate.queries.get(position).and_then(Option::as_ref))
    });
    let report = cost.with_queries(queries.collect::<Result<_, _>>()?);
    let proves_a_bound =
        report.proves_a_bound() || report.queries.iter().any(Report::proves_a_bound);
    (proves_a_bound || report.claims.is_some()).then_some(report).ok_or(Rejection::NoBound)
}

fn check_question(
    program: &Program,
    bounds: Option<&Section>,
    claims: Option<&Section>,
) -> Result<Report, Rejection> {
    let (bounds, claims) = (bounds.map(replay).transpose()?, claims.map(replay).transpose()?);
    let is_valid = |checker: &Checker| Side::BOTH.iter().all(|s| checker.validates_claims(*s));
    if !claims.iter().all(is_valid) {
        return Err(Rejection::ClaimsNotProved);
    }
    Ok(explain::report_of_checked(program, bounds.as_ref(), claims.as_ref()))
}

fn replay(section: &Section) -> Result<Checker, Rejection> {
    if !has_possible_input(&section.graph) {
        return Err(Rejection::NoPossibleInput);
    }
    Checker::replay(section).map_err(|refusal| Rejection::Refused(section.graph.clone(), refusal))
}

impl Rejection {
    fn about(self, query: Option<usize>) -> Rejection {
        match query {
            Some(position) => Rejection::OfQuery(position, Box::new(self)),
            None => self,
        }
    }

    fn in_words(&self, program: &Program) -> String {
        match self {
            Rejection::TooLarge => {
                format!("the certificate is larger than the limit of {} MB", MOST_BYTES / 1_000_000)
            }
            Rejection::Unreadable(error) => error.to_string(),
            Rejection::Refused(graph, refusal) => {
                Vocabulary::at_start(program, graph).obligation(refusal)
            }
            Rejection::NoPossibleInput => {
                "no input satisfies every `assume`, so there is nothing to prove".into()
            }
            Rejection::ClaimsNotProved => {
                "the certificate does not prove each of the program's claims".into()
            }
            Rejection::NoBound => "the certificate proves no bound".into(),
            Rejection::OfQuery(position, rejection) => {
                let (query, asking) = (Some(*position), program.asking(Some(*position)));
                format!(
                    "for `{}`, {}",
                    Subject::of(program, query).mean,
                    rejection.in_words(&asking)
                )
            }
        }
    }
}

impl From<ReadError> for Rejection {
    fn from(error: ReadError) -> Rejection {
        Rejection::Unreadable(error)
    }
}

impl From<OutOfBudget> for Rejection {
    fn from(_: OutOfBudget) -> Rejection {
        Rejection::Unreadable(ReadError::OutOfBudget)
    }
}
