//! `tickbound analyze`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use super::input::{self, input_values, read_program};
use super::output::{Failure, note, print, print_json, write_file};
use super::report::{describe, table};
use crate::algebra::Rational;
use crate::analysis::{Analysis, Bound, BoundValues, ProofChoice, Report, TailBound};
use crate::diagnostic::{Message, locate};
use crate::explain::export::as_text;
use crate::program::exact::Exact;
use crate::program::{Program, Side};
use crate::render::outward::{self, ProvedValues, WrittenEnclosure};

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
    /// Bound P(cost >= A) at the inputs of --set; it implies --moments 2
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

#[derive(Serialize)]
struct Findings<'a> {
    #[serde(flatten)]
    report: &'a Report,
    warnings: Vec<Message>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<AtInputs<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<String>,
}

struct AtInputs<'a> {
    inputs: BTreeMap<&'a str, Exact>,
    values: ProvedValues,
    /// Each threshold, with the bound on its tail and the name of the inequality.
    tails: Vec<(Exact, Option<(Rational, String)>)>,
}

/// The same for JSON, with each bound rounded outward.
#[derive(Serialize)]
struct AsDoubles<'a> {
    inputs: BTreeMap<&'a str, f64>,
    #[serde(flatten)]
    values: BoundValues,
    tails: Vec<Tail>,
}

#[derive(Serialize)]
struct Tail {
    threshold: f64,
    #[serde(flatten)]
    bound: Option<TailBound>,
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<(), Failure> {
    let program = read_program(&arguments.file)?;
    let evaluates = !arguments.set.is_empty() || !arguments.tail.is_empty();
    let inputs = evaluates.then(|| input_values(&program, &arguments.set)).transpose()?;
    if let Some(out) = &arguments.certificate {
        check_destination(out, &arguments.file)?;
    }
    let moments = arguments.moments.unwrap_or(if arguments.tail.is_empty() { 1 } else { 2 });
    let analysis = Analysis::run(&program, moments.into(), &mut |_| {});
    if let Some(out) = &arguments.certificate {
        write_certificate(&analysis, out)?;
    }
    let findings = Findings {
        report: analysis.report(),
        warnings: locate(&program.source, &program.warnings),
        at: inputs.map(|inputs| AtInputs::new(&program, &analysis, &inputs, &arguments.tail)),
        proof: arguments.proof.as_ref().and_then(|side| proof(&analysis, side)),
    };
    if as_json {
        return print_json(&findings);
    }
    let mut parts = vec![describe(findings.report)];
    parts.extend(findings.at.as_ref().map(AtInputs::describe));
    parts.extend(findings.proof);
    print(&parts.join("\n"))
}

fn check_destination(out: &Path, file: &Path) -> Result<(), Failure> {
    let is_the_program = out.canonicalize().is_ok_and(|out| file.canonicalize().ok() == Some(out));
    if is_the_program || out.extension().is_some_and(|extension| extension == "appl") {
        let message = format!("the certificate would replace the program {}", out.display());
        return Err(Failure::Usage(message + "; name a file such as proof.json"));
    }
    if input::is_standard_input(out) {
        return Err(Failure::Usage("--certificate needs the name of a file".into()));
    }
    Ok(())
}

fn write_certificate(analysis: &Analysis, out: &Path) -> Result<(), Failure> {
    let unwritten = |why| Failure::Other(format!("{} is not written: {why}", out.display()));
    let Some(certificate) = analysis.certificate().map_err(unwritten)? else {
        note(&format!("warning: nothing was proved, so {} is not written", out.display()));
        return Ok(());
    };
    write_file(out, &certificate)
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
        note(&format!("warning: there is no proof of the {name} bound to print: {cause}"));
    }
    proof.as_ref().map(as_text)
}

impl<'a> AtInputs<'a> {
    fn new(
        program: &'a Program,
        analysis: &Analysis,
        inputs: &[Exact],
        thresholds: &[Exact],
    ) -> Self {
        let names = program.inputs.iter().map(|&input| program.name_of(input));
        let tail = |threshold: &Exact| (threshold.clone(), analysis.tail_bound(inputs, threshold));
        AtInputs {
            inputs: names.zip(inputs.iter().cloned()).collect(),
            values: analysis.bounds_at(inputs),
            tails: thresholds.iter().map(tail).collect(),
        }
    }

    fn describe(&self) -> String {
        let mut lines = Vec::new();
        let ProvedValues { mean, variance, .. } = &self.values;
        for (quantity, enclosure) in [("E[cost]", mean), ("Var[cost]", variance)] {
            let WrittenEnclosure { lower, upper, exactly } = enclosure.written();
            lines.extend(match (lower, upper) {
                _ if exactly.is_some() => exactly.map(|value| format!("{quantity} = {value}")),
                (Some(lower), Some(upper)) => Some(format!("{lower} <= {quantity} <= {upper}")),
                (Some(lower), None) => Some(format!("{quantity} >= {lower}")),
                (None, upper) => upper.map(|upper| format!("{quantity} <= {upper}")),
            });
        }
        lines.extend(self.tails.iter().map(|(threshold, bound)| {
            let event = format!("P(cost >= {threshold})");
            match bound {
                Some((probability, inequality)) => {
                    let probability = outward::text(probability, Side::Upper);
                    format!("{event} <= {probability}  ({inequality})")
                }
                None => format!("{event} has no proved bound below 1"),
            }
        }));
        if lines.is_empty() {
            lines.push("no bound to evaluate".into());
        }
        let inputs = self.inputs.iter().map(|(name, value)| format!("{name} = {value}"));
        let inputs = Vec::from_iter(inputs).join(", ");
        let place = (!inputs.is_empty()).then_some(("At".into(), vec![inputs]));
        table(place.into_iter().chain([("Rounded".into(), lines)]))
    }
}

impl Serialize for AtInputs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ProvedValues { applies, mean, variance } = &self.values;
        let [lower, upper] = mean.doubles();
        let [variance_lower, variance_upper] = variance.doubles();
        let tails = self.tails.iter().cloned().map(|(threshold, bound)| Tail {
            threshold: threshold.to_f64(),
            bound: bound.map(|(probability, inequality)| TailBound {
                probability: outward::double(&probability, Side::Upper),
                inequality,
            }),
        });
        AsDoubles {
            inputs: self.inputs.iter().map(|(name, value)| (*name, value.to_f64())).collect(),
            values: BoundValues { applies: *applies, upper, lower, variance_upper, variance_lower },
            tails: tails.collect(),
        }
        .serialize(serializer)
    }
}
