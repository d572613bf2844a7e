//! Writes certificates, and checks stored ones. For today's format every proof comes from the file.

mod format1;
mod proving;
mod upgrade;
mod values;

use std::rc::Rc;

pub use proving::prove_section;

use crate::algebra::{OutOfBudget, work};
use crate::certificate::json::values::{Chain, Values};
use crate::certificate::json::{self, MOST_BYTES, ReadError};
use crate::certificate::{Certificate, Section};
use crate::check::{CheckedValue, Checker, Refusal};
use crate::explain::{self, Vocabulary};
use crate::flow::Graph;
use crate::program::exact::Exact;
use crate::program::{Program, Side};
use crate::render::subject::Subject;
use crate::report::{Report, Solved, SolvedAt};
use crate::search::{Search, has_possible_input};
use crate::solve::Solver;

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
    Values(values::Fault),
    OfQuery(usize, Box<Rejection>),
}

/// The file for what these searches proved, each of a query or of the cost. The solvers are of a
/// program with no inputs. It keeps to the limits
/// of [`verify`], with half of the budget left for reading, so that no certificate is handed out
/// and then refused.
pub fn export(
    program: &Program,
    bounds: &[(Option<usize>, &Search)],
    claims: Option<&Search>,
    solvers: &[&Solver],
) -> Result<String, String> {
    let written = || {
        let of = |query| {
            let found = bounds.iter().find(|(asked, _)| *asked == query);
            found.map(|(_, search)| section(query, search)).transpose()
        };
        let chain = |query| {
            let solver = solvers.iter().find(|it| it.model().program().asked == query)?;
            Some(Chain::new(solver.model(), &solver.solution()?.tables))
        };
        let certificate = Certificate {
            bounds: of(None)?,
            claims: claims.map(|search| section(program.claimed_query(), search)).transpose()?,
            queries: (0..program.queries.len()).map(Some).map(of).collect::<Result<_, _>>()?,
            values: (!solvers.is_empty()).then(|| Values {
                inputs: Default::default(),
                cost: chain(None),
                queries: (0..program.queries.len()).map(Some).map(chain).collect(),
            }),
        };
        checked_text(program, &certificate)
    };
    written().map_err(|rejection: Rejection| rejection.in_words(program))
}

fn section(query: Option<usize>, search: &Search) -> Result<Section, Rejection> {
    let (graph, facts) = (search.checker().graph(), search.checker().facts());
    work::within(crate::search::budget(graph, 100), || {
        prove_section(graph.clone(), facts.clone(), search.statements())
    })
    .map_err(|refusal| Rejection::Refused(graph.clone(), refusal).about(query))
}

fn checked_text(program: &Program, certificate: &Certificate) -> Result<String, Rejection> {
    let text = json::write(program, certificate);
    work::within(budget_for(program, &text)? / 2, || check(program, certificate))?;
    Ok(text)
}

/// The file for the values at one input. It takes one solver at a time, as each may be large.
pub struct ValuesExport<'a> {
    program: &'a Program,
    certificate: Result<Certificate, Rejection>,
    values: Values,
    proves_something: bool,
}

impl<'a> ValuesExport<'a> {
    pub fn new(program: &'a Program, inputs: &[Exact]) -> ValuesExport<'a> {
        let names = program.inputs.iter().map(|input| program.name_of(*input).to_owned());
        let inputs = names.zip(inputs.iter().map(|input| input.0.clone())).collect();
        let n_queries = program.queries.len();
        ValuesExport {
            program,
            certificate: Ok(Certificate { queries: vec![None; n_queries], ..Default::default() }),
            values: Values { inputs, cost: None, queries: vec![None; n_queries] },
            proves_something: false,
        }
    }

    pub fn add(&mut self, solver: &Solver) {
        let (model, query) = (solver.model(), solver.model().program().asked);
        let Ok(certificate) = &mut self.certificate else { return };
        let (bounds, chain) = match query {
            None => (&mut certificate.bounds, &mut self.values.cost),
            Some(query) => (&mut certificate.queries[query], &mut self.values.queries[query]),
        };
        *chain = solver.solution().map(|solution| Chain::new(model, &solution.tables));
        self.proves_something |= *solver.value() != CheckedValue::UNKNOWN;
        match solver.symbolic().finished_search().map(|it| section(query, it)).transpose() {
            Ok(section) => *bounds = section,
            Err(rejection) => self.certificate = Err(rejection),
        }
    }

    /// None if nothing was proved.
    pub fn finish(self) -> Result<Option<String>, String> {
        let ValuesExport { program, certificate, values, proves_something } = self;
        let written =
            || checked_text(program, &Certificate { values: Some(values), ..certificate? });
        proves_something.then(written).transpose().map_err(|why| why.in_words(program))
    }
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
    let mut solved = Vec::new();
    let mut report_on = |query: Option<usize>, bounds: Option<&Section>| {
        let (program, claims) = (&program.asking(query), certificate.claims.as_ref());
        let claims = claims.filter(|_| query == program.claimed_query());
        let (mut report, checker) =
            check_question(program, bounds, claims).map_err(|it| it.about(query))?;
        if let Some(stored) = &certificate.values {
            let values = values::check_values(program, stored, checker.as_ref());
            let (value, in_words) =
                values.map_err(|fault| Rejection::Values(fault).about(query))?;
            if program.inputs.is_empty() && value.is_finite() && !report.exact {
                report.add_value(program, checker.as_ref(), &value);
            }
            solved.push(in_words);
        }
        Ok::<_, Rejection>(report)
    };
    let cost = report_on(None, certificate.bounds.as_ref())?;
    let queries = (0..program.queries.len()).map(|position| {
        report_on(Some(position), certificate.queries.get(position).and_then(Option::as_ref))
    });
    let mut report = cost.with_queries(queries.collect::<Result<_, _>>()?);
    let proves_a_bound = report.proves_a_bound()
        || report.queries.iter().any(Report::proves_a_bound)
        || solved.iter().any(|it| it.in_words.is_some());
    report.solved = certificate.values.as_ref().map(|stored| {
        let names = program.inputs.iter().map(|input| program.name_of(*input));
        let inputs = names.map(|it| (it.into(), Exact(stored.inputs[it].clone()).to_string()));
        let cost = solved.remove(0);
        SolvedAt { inputs: inputs.collect(), values: Solved { queries: solved, ..cost } }
    });
    (proves_a_bound || report.claims.is_some()).then_some(report).ok_or(Rejection::NoBound)
}

/// It also gives the checker of `bounds`.
fn check_question(
    program: &Program,
    bounds: Option<&Section>,
    claims: Option<&Section>,
) -> Result<(Report, Option<Checker>), Rejection> {
    let (bounds, claims) = (bounds.map(replay).transpose()?, claims.map(replay).transpose()?);
    let is_valid = |checker: &Checker| Side::BOTH.iter().all(|s| checker.validates_claims(*s));
    if !claims.iter().all(is_valid) {
        return Err(Rejection::ClaimsNotProved);
    }
    Ok((explain::report_of_checked(program, bounds.as_ref(), claims.as_ref()), bounds))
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
            Rejection::Values(values::Fault::Inputs) => {
                "its inputs are not values that satisfy every `assume` and `int`".into()
            }
            Rejection::Values(values::Fault::Halts(state)) => {
                format!(
                    "it expands the state `{state}`, which has no successors that can be listed"
                )
            }
            Rejection::Values(values::Fault::Refused(requirement)) => {
                format!(
                    "it is not shown that {}",
                    explain::requirement_in_words(program, *requirement)
                )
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
