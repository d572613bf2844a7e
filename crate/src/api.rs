//! The public interface: text in, plain values out.

use std::fmt;
use std::sync::Arc;

use crate::analysis::{self, Analyses, Bound, ClaimStatus, Report, Solved, USUAL_STATES};
use crate::diagnostic::locate;
use crate::program::Program;
use crate::program::exact::Exact;
use crate::simulate::{Settings, inputs_by_name};

/// Proves bounds on the expected cost and on each query of the program in `source`, and checks its
/// claims.
///
/// `moments` is from 1 to 4; from 2 on, the variance is bounded too. To find no bound is not an
/// error.
pub fn analyze(source: &str, moments: usize) -> Result<Bounds, Error> {
    if !(1..=4).contains(&moments) {
        return Err(Error::new(format!(
            "the number of moments must be from 1 to 4, not {moments}"
        )));
    }
    let analyses = Analyses::new(&parse(source)?, moments);
    Ok(Bounds::new(analyses.report(), analyses.certificate().ok().flatten().map(Arc::from)))
}

/// Checks a certificate with the exact checker alone, and gives what it proves of `source`.
///
/// The error names the obligation that fails.
pub fn verify(source: &str, certificate: &str) -> Result<Bounds, Error> {
    let report = analysis::verify(&parse(source)?, certificate).map_err(Error::new)?;
    Ok(Bounds::new(report, Some(certificate.into())))
}

/// Proves the expected cost and each query of the program in `source`, at the given value of each
/// input, by solving it as a Markov chain. Inputs are read as by [`simulate`].
///
/// To prove nothing is not an error, but a run-time error that a run can reach is one.
pub fn solve(source: &str, inputs: &[(&str, f64)]) -> Result<Value, Error> {
    let program = parse(source)?;
    let inputs = input_values(&program, inputs)?;
    let (solved, _) =
        analysis::solve(&program, &inputs, USUAL_STATES, false).map_err(Error::new)?;
    let error = std::iter::once(&solved).chain(&solved.queries).find_map(|it| it.error.as_ref());
    match error {
        Some(it) => {
            Err(Error { place: Some((it.line, it.column)), ..Error::new(it.message.clone()) })
        }
        None => Ok(Value::new(solved)),
    }
}

/// Runs the program in `source` from the given value of each input, on this thread.
///
/// An input stands for its shortest decimal, so `0.1` is a tenth; `1.0 / 3.0` is a third.
///
/// One seed gives the same result here, on the command line and in the playground. Inputs
/// outside the program's `assume`s are refused, and the first run-time error ends the simulation.
pub fn simulate(
    source: &str,
    inputs: &[(&str, f64)],
    runs: u64,
    seed: u64,
) -> Result<Estimate, Error> {
    estimate(&parse(source)?, inputs, runs, seed)
}

/// The same as [`simulate`], on the same runs, for each of the program's queries in order.
pub fn simulate_queries(
    source: &str,
    inputs: &[(&str, f64)],
    runs: u64,
    seed: u64,
) -> Result<Vec<Estimate>, Error> {
    let program = parse(source)?;
    let of_query = |position| estimate(&program.asking(Some(position)), inputs, runs, seed);
    (0..program.queries.len()).map(of_query).collect()
}

fn estimate(
    program: &Program,
    inputs: &[(&str, f64)],
    runs: u64,
    seed: u64,
) -> Result<Estimate, Error> {
    let inputs = input_values(program, inputs)?;
    let settings = Settings { inputs, runs, seed, ..Settings::default() };
    let summary = crate::simulate::simulate(program, &settings).map_err(Error::new)?;
    if let Some(error) = summary.error {
        return Err(Error { place: Some((error.line, error.column)), ..Error::new(error.message) });
    }
    Ok(Estimate { unfinished: summary.unfinished, mean: summary.mean, variance: summary.variance })
}

fn input_values(program: &Program, inputs: &[(&str, f64)]) -> Result<Vec<Exact>, Error> {
    let exact = |&(name, value): &(&str, f64)| match Exact::meant_by(value) {
        Some(value) => Ok((name.to_owned(), value)),
        None => Err(Error::new(format!("`{name}` must be a finite number"))),
    };
    let inputs = inputs.iter().map(exact).collect::<Result<Vec<_>, _>>()?;
    let inputs = inputs_by_name(program, &inputs).map_err(Error::new)?;
    if let Some(unmet) = crate::simulate::assumptions::unmet_assumption(program, &inputs) {
        return Err(Error::new(unmet));
    }
    Ok(inputs)
}

fn parse(source: &str) -> Result<Program, Error> {
    Program::parse(source).map_err(|errors| {
        let first = locate(source, &errors[..1]).remove(0);
        Error { message: first.message, hint: first.hint, place: Some((first.line, first.column)) }
    })
}

/// What the exact checker accepted.
///
/// Each bound is an Appl expression over the inputs, such as `2*d + 4`, and holds wherever the
/// program's `assume`s do. It is `None` if none was proved.
#[derive(Clone, Debug)]
pub struct Bounds {
    report: Report,
    certificate: Option<Arc<str>>,
    queries: Vec<Bounds>,
}

impl Bounds {
    fn new(report: Report, certificate: Option<Arc<str>>) -> Bounds {
        let query = |report: &Report| Bounds::new(report.clone(), certificate.clone());
        Bounds { queries: report.queries.iter().map(query).collect(), report, certificate }
    }

    /// The same for each of the program's queries, in order, with the query's value in place of
    /// the cost. They all share one certificate.
    pub fn queries(&self) -> &[Bounds] {
        &self.queries
    }

    /// The expected cost is at most this.
    pub fn upper(&self) -> Option<&str> {
        proved(&self.report.upper)
    }

    /// The expected cost is at least this.
    pub fn lower(&self) -> Option<&str> {
        proved(&self.report.lower)
    }

    /// Whether the expected cost is proved to be +∞, for every input and adversary.
    pub fn is_infinite(&self) -> bool {
        self.report.infinite
    }

    /// `Some(true)` if almost every run is proved to end, for every input and adversary.
    /// `Some(false)` if for every input that is proved to fail for some adversary.
    pub fn ends_almost_surely(&self) -> Option<bool> {
        self.report.ends.almost_surely
    }

    /// The same for a finite expected number of loop rounds and calls.
    pub fn has_finite_mean_time(&self) -> Option<bool> {
        self.report.ends.mean_time_finite
    }

    /// The variance of the cost is at most this.
    pub fn variance_upper(&self) -> Option<&str> {
        proved(&self.report.variance.as_ref()?.upper)
    }

    /// The variance of the cost is at least this.
    pub fn variance_lower(&self) -> Option<&str> {
        proved(&self.report.variance.as_ref()?.lower)
    }

    /// Whether the program has claims, and the checker accepted them all.
    pub fn has_valid_claims(&self) -> bool {
        self.report.claims.as_ref().is_some_and(|claims| claims.status == ClaimStatus::Valid)
    }

    /// The proof, as JSON for [`verify`]; `None` if nothing was proved, or if it would be longer
    /// than the 256 MB that [`verify`] reads.
    pub fn certificate(&self) -> Option<&str> {
        self.certificate.as_deref()
    }

    /// The whole report, with reasons and theorems, in the form of `tickbound verify --json`.
    pub fn to_json(&self) -> String {
        serde_json::json!(self.report).to_string()
    }
}

fn proved(bound: &Bound) -> Option<&str> {
    if let Bound::Proved(proved) = bound { Some(&proved.bound) } else { None }
}

/// What the exact checker accepted of the expected cost at one input, for every adversary.
///
/// Each side is an exact number such as `7381/252` or `1.25e-9`, or `inf` or `-inf`. It is `None` if
/// nothing was proved of it.
#[derive(Clone, Debug)]
pub struct Value {
    solved: Solved,
    queries: Vec<Value>,
}

impl Value {
    fn new(solved: Solved) -> Value {
        Value { queries: solved.queries.iter().cloned().map(Value::new).collect(), solved }
    }

    /// The value is at least this.
    pub fn lower(&self) -> Option<&str> {
        self.solved.lower.as_deref()
    }

    /// The value is at most this.
    pub fn upper(&self) -> Option<&str> {
        self.solved.upper.as_deref()
    }

    /// The same for each of the program's queries, in order.
    pub fn queries(&self) -> &[Value] {
        &self.queries
    }

    /// The whole report, in the form of `tickbound solve --json`.
    pub fn to_json(&self) -> String {
        serde_json::json!(self.solved).to_string()
    }
}

/// The statistics of a simulation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Runs that were stopped after a million loop rounds and calls, or out of room for calls.
    pub unfinished: u64,
    /// The mean cost of the finished runs, if there are any. For a query it is the mean value of
    /// all runs, where an unfinished one counts 0.
    pub mean: Option<f64>,
    /// Their sample variance.
    pub variance: Option<f64>,
}

/// Why a program, a certificate or an argument was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The line and column in the program, counted from 1.
    pub place: Option<(usize, usize)>,
}

impl Error {
    fn new(message: String) -> Error {
        Error { message, hint: None, place: None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.place {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
