//! The examples of the gallery: their stated answers, their proofs and their certificates.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use dashu_ratio::RBig;
use serde::Deserialize;
use tickbound::analysis::{Analysis, ClaimStatus, ProofChoice, verify};
use tickbound::explain::export::as_text;
use tickbound::program::{Program, Side};
use tickbound::simulate::{Settings, simulate};

use crate::answer::{Answer, value_at};
use crate::campaign::trial::{applies, bounds, inputs, proved};
use crate::support::in_repository;

#[derive(Deserialize)]
struct Topic {
    examples: Vec<Example>,
}

#[derive(Deserialize)]
pub struct Example {
    pub file: String,
    #[serde(default)]
    inputs: BTreeMap<String, i64>,
    answer: Answer,
}

pub fn examples() -> Vec<(Example, Program)> {
    let read = |file: &str| fs::read_to_string(in_repository("examples").join(file)).unwrap();
    let topics: Vec<Topic> = serde_json::from_str(&read("gallery.json")).unwrap();
    let with_program = |example: Example| match Program::parse(&read(&example.file)) {
        Ok(program) => (example, program),
        Err(errors) => panic!("{}: {errors:?}", example.file),
    };
    topics.into_iter().flat_map(|topic| topic.examples).map(with_program).collect()
}

/// Runs `check` on the question that each example opens on, and reports all its faults.
fn check_each(check: impl Fn(&Example, &Program) -> Vec<String>) {
    let mut faults = Vec::new();
    for (example, program) in examples() {
        let program = program.asking(program.claimed_query());
        faults.extend(check(&example, &program).iter().map(|f| format!("{}: {f}", example.file)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

impl Example {
    fn start(&self, program: &Program) -> Vec<RBig> {
        let mut start = vec![RBig::ZERO; program.variables.len()];
        for &input in &program.inputs {
            start[input.0] = self.inputs[program.name_of(input)].into();
        }
        start
    }
}

#[test]
fn the_gallery_lists_every_file_with_an_answer_and_fitting_inputs() {
    let entries = fs::read_dir(in_repository("examples")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let files: BTreeSet<_> = names.filter(|name| name.ends_with(".appl")).collect();
    assert_eq!(files, examples().into_iter().map(|(example, _)| example.file).collect());
    for (example, program) in examples() {
        assert_ne!(example.answer, Answer::default(), "{}", example.file);
        assert_eq!(example.inputs.len(), program.inputs.len(), "{}", example.file);
        assert!(applies(&program, &example.start(&program)), "{}", example.file);
    }
}

#[test]
fn each_stated_answer_is_proved() {
    check_each(|example, program| example.answer.shortcomings(program));
}

#[test]
fn each_stated_bound_agrees_with_simulation() {
    check_each(|example, program| {
        // Where stopping fails, a mean over finished runs says nothing of the expected cost.
        let is_endless = example.answer.claims.as_deref() == Some("stopping_fails");
        if is_endless || example.answer.stated(Side::Upper).is_none() {
            return Vec::new();
        }
        let start = example.start(program);
        let settings =
            Settings { inputs: inputs(program, &start), runs: 20_000, ..Settings::default() };
        let summary = simulate(program, &settings).unwrap();
        let (mean, variance) = (summary.mean.unwrap(), summary.variance.unwrap());
        let margin = 5.0 * (variance / 20_000.0).sqrt();
        let at_start = |text: &str| value_at(program, text, &start).to_f64().value();
        let stated = |side| example.answer.stated(side).map(at_start);
        let agrees = stated(Side::Upper).is_none_or(|upper| mean - margin <= upper)
            && stated(Side::Lower).is_none_or(|lower| mean + margin >= lower)
            && example.answer.variance.as_deref().is_none_or(|v| variance <= 1.25 * at_start(v));
        Vec::from_iter((!agrees).then(|| format!("mean {mean}, variance {variance}")))
    });
}

#[test]
fn each_annotated_source_is_valid_when_pasted_back() {
    check_each(|_, program| {
        let analysis = Analysis::run(program, 1, &mut |_| {});
        let report = analysis.report();
        let mut faults = Vec::new();
        for (side, bound) in [(Side::Upper, &report.upper), (Side::Lower, &report.lower)] {
            if proved(bound).is_none() {
                continue;
            }
            let proof = analysis.annotated_source(ProofChoice { side, from_claims: false });
            let text = as_text(&proof.expect("a proved bound has a proof"));
            let pasted = Program::parse(&text).unwrap_or_else(|error| panic!("{text}{error:?}"));
            match &Analysis::run(&pasted.asking(program.asked), 1, &mut |_| {}).report().claims {
                Some(claims) if claims.status == ClaimStatus::Valid => {}
                verdict => {
                    faults.push(format!("{:?}\n{text}", verdict.as_ref().map(|v| &v.message)))
                }
            }
        }
        faults
    });
}

#[test]
fn each_certificate_gives_the_same_bounds_to_the_checker_alone() {
    check_each(|_, program| {
        let analysis = Analysis::run(program, 2, &mut |_| {});
        let found = bounds(analysis.report());
        let Some(certificate) = analysis.certificate().unwrap() else {
            return Vec::from_iter(found.iter().find_map(|b| b.2).map(|_| "no certificate".into()));
        };
        let report = match verify(program, &certificate) {
            Ok(report) => report,
            Err(refusal) => return vec![refusal],
        };
        let checked = bounds(program.asked.map_or(&report, |query| &report.queries[query]));
        let lost = found.iter().filter(|bound| bound.2.is_some() && !checked.contains(bound));
        lost.map(|bound| format!("the certificate does not give {bound:?}")).collect()
    });
}
