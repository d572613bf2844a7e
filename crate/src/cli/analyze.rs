//! `tickbound analyze`.

use std::path::PathBuf;

use serde::Serialize;

use super::at_inputs::AtInputs;
use super::certificate::{check_destination, write_certificate};
use super::input::{self, input_values, read_program};
use super::output::{Failure, note, print, print_json};
use super::report::{describe, table};
use crate::analysis::{Analyses, Analysis, Bound, ProofChoice, Report};
use crate::diagnostic::{Message, locate};
use crate::explain::export::as_text;
use crate::program::Side;
use crate::program::exact::Exact;
use crate::render::subject::Subject;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// Bound the first K moments (1 to 4), and from 2 on the variance
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(1..=4))]
    moments: Option<u8>,
    /// Evaluate the bounds at this value of an input; every input then needs one
    #[arg(long, value_name = "NAME=VALUE", value_parser = input::setting)]
    set: Vec<(String, Exact)>,
    /// Bound P(cost >= A), and the same for each query, at the inputs of --set; it implies --moments 2
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    tail: Vec<Exact>,
    /// Print the source with the proof of one bound between its lines
    #[arg(long, value_name = "SIDE", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "upper", value_parser = ["upper", "lower"])]
    proof: Option<String>,
    /// Write the certificate of all that is proved, for `tickbound verify`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
}

/// On one question.
#[derive(Serialize)]
struct Findings<'a> {
    #[serde(flatten)]
    report: Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<AtInputs<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<String>,
}

#[derive(Serialize)]
struct AllFindings<'a> {
    /// Its `claims` and `proof` are those of the question that claims speak of.
    #[serde(flatten)]
    cost: Findings<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    queries: Vec<Findings<'a>>,
    warnings: Vec<Message>,
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<(), Failure> {
    let program = read_program(&arguments.file)?;
    let evaluates = !arguments.set.is_empty() || !arguments.tail.is_empty();
    let inputs = evaluates.then(|| input_values(&program, &arguments.set)).transpose()?;
    if let Some(out) = &arguments.certificate {
        check_destination(out, &arguments.file)?;
    }
    let moments = arguments.moments.unwrap_or(if arguments.tail.is_empty() { 1 } else { 2 });
    let analyses = Analyses::new(&program, moments.into());
    if let Some(out) = &arguments.certificate {
        write_certificate(analyses.certificate(), out)?;
    }
    match as_json {
        true => print_json(&all_findings(&analyses, arguments, inputs.as_deref())),
        false => print_text(&analyses, arguments, inputs.as_deref()),
    }
}

fn all_findings<'a>(
    analyses: &'a Analyses,
    arguments: &Arguments,
    inputs: Option<&[Exact]>,
) -> AllFindings<'a> {
    let findings = |analysis: &'a Analysis, claimed: &Analysis| Findings {
        report: Report { claims: claimed.report().claims.clone(), ..analysis.report().clone() },
        at: inputs.map(|inputs| AtInputs::new(analysis, inputs, &arguments.tail)),
        proof: arguments.proof.as_ref().and_then(|side| proof(claimed, side)),
    };
    let program = analyses.program();
    AllFindings {
        cost: findings(analyses.of(None), analyses.claimed()),
        queries: analyses.of_queries().map(|query| findings(query, query)).collect(),
        warnings: locate(&program.source, &program.warnings),
    }
}

/// Each answer is printed as soon as it is found, and before any suggestion is tried.
fn print_text(
    analyses: &Analyses,
    arguments: &Arguments,
    inputs: Option<&[Exact]>,
) -> Result<(), Failure> {
    let subjects = Subject::all(analyses.program());
    let each = || subjects.iter().map(|subject| analyses.of(subject.query));
    for (position, (subject, analysis)) in subjects.iter().zip(each()).enumerate() {
        let gap = if position == 0 { "" } else { "\n" };
        print(&format!("{gap}{}", describe(subject, analysis.report(), position == 0)))?;
        if let Some(inputs) = inputs {
            let values = AtInputs::new(analysis, inputs, &arguments.tail);
            print(&format!("\n{}", values.describe(subject)))?;
        }
    }
    if let Some(suggestion) = each().find_map(Analysis::suggestion) {
        print(&format!("\n{}", table([("Tried".into(), vec![suggestion.message])])))?;
    }
    let mut proofs = each().filter_map(|analysis| proof(analysis, arguments.proof.as_ref()?));
    proofs.try_for_each(|proof| print(&format!("\n{proof}")))
}

fn proof(analysis: &Analysis, name: &str) -> Option<String> {
    let side = if name == "upper" { Side::Upper } else { Side::Lower };
    let proof = analysis.annotated_source(ProofChoice { side, from_claims: false });
    if proof.is_none() {
        let report = analysis.report();
        let cause = match if side == Side::Upper { &report.upper } else { &report.lower } {
            Bound::Proved(_) => "it is proved, but its proof cannot be written between the lines",
            _ => "none was proved",
        };
        let asked = analysis.program().asked;
        let on = asked.map(|_| format!(" on {}", Subject::of(analysis.program(), asked).mean));
        let on = on.unwrap_or_default();
        note(&format!("warning: there is no proof of the {name} bound{on} to print: {cause}"));
    }
    proof.as_ref().map(as_text)
}
