//! A certificate that was once written must stay good. See `tests/certificates/README.md`.

use std::collections::BTreeSet;
use std::fs;

use dashu_ratio::RBig;
use serde::Deserialize;
use serde_json::Value as Json;
use tickbound::analysis::{ClaimStatus, Report, verify};
use tickbound::flow::{CycleKind, Graph, Layout};
use tickbound::program::Program;

use crate::answer::{sample_starts, value_at};
use crate::campaign::trial::{bounds, proved};
use crate::support::{in_repository, parsed};

/// A line of the archive.
#[derive(Deserialize)]
struct Frozen {
    source: String,
    certificate: String,
    bounds: Vec<Option<String>>,
    exact: bool,
    valid_claims: bool,
}

fn read(file: &str) -> Vec<u8> {
    fs::read(in_repository("tests/certificates").join(file)).unwrap()
}

fn text_of(file: &str) -> String {
    String::from_utf8(read(file)).unwrap()
}

fn archive() -> Vec<Frozen> {
    let lines = miniz_oxide::inflate::decompress_to_vec_zlib(&read("format-1.jsonl.zlib")).unwrap();
    serde_json::Deserializer::from_slice(&lines).into_iter().map(Result::unwrap).collect()
}

fn verified(name: &str, format: u32) -> Report {
    let program = parsed(&text_of(&format!("{name}.appl")));
    verify(&program, &text_of(&format!("{name}-v{format}.json"))).unwrap()
}

#[test]
fn the_samples_of_each_format_still_verify() {
    for format in [1, 2] {
        let walk = verified("recursion", format);
        let bounds = [&walk.upper, &walk.lower, &walk.variance.as_ref().unwrap().upper];
        assert_eq!(bounds.map(proved), ["2*d + 4", "2*d", "22*d + 28"].map(Some));
        assert_eq!(walk.claims.unwrap().status, ClaimStatus::Valid);
        let loops = verified("loops", format);
        let bounds = [&loops.upper, &loops.lower].map(proved);
        assert_eq!(bounds, ["max(0, n)*(4 - n) + 1", "max(0, n)*(4 - n)"].map(Some));
    }
}

/// It has a grid, an axiom and a derivation for one call, none of which format 1 could state.
#[test]
fn the_sample_of_what_format_2_added_still_verifies() {
    let (report, program) = (verified("parts", 2), parsed(&text_of("parts.appl")));
    let bounds = [&report.upper, &report.lower].map(proved);
    assert_eq!(values(&program, &bounds), values(&program, &[Some("43/2 + 1/p + n mod 3"); 2]));
    assert!(report.exact);
    assert_eq!(report.claims.unwrap().status, ClaimStatus::Valid);
}

/// It has a shared function, a bridge, and the proof steps and factors that the others lack.
#[test]
fn the_sample_of_rare_steps_in_format_2_still_verifies() {
    let (report, program) = (verified("steps", 2), parsed(&text_of("steps.appl")));
    let tails = ["a", "b", "c"].map(|x| format!("[{x} > 1]*({x}^2 - 1)")).join(" + ");
    let stated = [3, 2].map(|constant| format!("{constant} + n^2 - n + (a - b)^2 + {tails}"));
    let bounds = [&report.upper, &report.lower].map(proved);
    assert_eq!(values(&program, &bounds), values(&program, &[Some(&stated[0]), Some(&stated[1])]));
}

/// It has claims about a query, a temporary, and a probability whose bound is capped.
#[test]
fn the_sample_of_queries_in_format_2_still_verifies() {
    let report = verified("queries", 2);
    let [mean, chance] = &report.queries[..] else { panic!("{report:?}") };
    assert_eq!([&mean.upper, &mean.lower].map(proved), [Some("n/10"); 2]);
    assert_eq!(mean.claims.as_ref().unwrap().status, ClaimStatus::Valid);
    let (program, upper) = (parsed(&text_of("queries.appl")), proved(&chance.upper).unwrap());
    let at = |n: i32| value_at(&program, upper, &vec![n.into(); program.variables.len()]);
    assert_eq!([at(0), at(30)], [RBig::ZERO, RBig::ONE]);
}

/// It has a walk, paid rounds, a run that never ends, the chance of ending, and a majorant.
#[test]
fn the_sample_of_ending_in_format_2_still_verifies() {
    let report = verified("ending", 2);
    assert!(report.infinite && report.ends.almost_surely == Some(false));
    assert_eq!(report.ends.chance_upper.unwrap().text, "2/3");
    assert_eq!([&report.queries[0].upper, &report.queries[0].lower].map(proved), [Some("1"); 2]);
}

impl Frozen {
    fn check(&self) -> Result<(), String> {
        let program = parsed(&self.source);
        let report = verify(&program, &self.certificate)?;
        let found = Vec::from_iter(bounds(&report).into_iter().map(|(.., bound)| bound));
        let stated = Vec::from_iter(self.bounds.iter().map(Option::as_deref));
        if found != stated && values(&program, &found) != values(&program, &stated) {
            return Err(format!("the bounds are {found:?}, not {stated:?}"));
        }
        let valid_claims = report.claims.is_some_and(|claims| claims.status == ClaimStatus::Valid);
        match (report.exact || !self.exact, valid_claims == self.valid_claims) {
            (false, _) => Err("the bounds are no longer exact".into()),
            (_, false) => Err("the verdict on the claims has changed".into()),
            _ => Ok(()),
        }
    }

    /// The parts of the format, and of the language, that it uses.
    fn features(&self) -> BTreeSet<String> {
        let file: Json = serde_json::from_str(&self.certificate).unwrap();
        let sections = [&file["bounds"], &file["claims"]];
        let lemmas = sections.into_iter().filter_map(|it| it["lemmas"].as_array()).flatten();
        let mut features: BTreeSet<_> = lemmas.flat_map(|it| stated(&it["statement"])).collect();
        let words = WORDS.iter().filter(|word| self.certificate.contains(&format!("\"{word}\"")));
        let shapes = self.shapes().into_iter().filter_map(|(shape, has)| has.then_some(shape));
        features.extend(words.copied().chain(shapes).map(String::from));
        features
    }

    fn shapes(&self) -> [(&'static str, bool); 6] {
        let program = parsed(&self.source);
        let graph = Graph::new(&program, Layout::usual(&program, true).unwrap()).unwrap();
        let is_mutual = |kind: &CycleKind| matches!(kind, CycleKind::Group { procedures, .. } if procedures.len() > 1);
        let claimed = || {
            graph.all_nodes().iter().filter(|id| self.valid_claims && !graph[*id].claims.is_empty())
        };
        [
            ("a shared function", !Layout::longer_than(&program, 150).is_empty()),
            ("mutual recursion", graph.cycles.iter().any(|cycle| is_mutual(&cycle.kind))),
            ("a recursive main", graph.procedures.iter().any(|it| it.function == program.main)),
            ("claims in main", claimed().any(|id| graph.function_of(id) == program.main)),
            ("claims in functions", claimed().any(|id| graph.function_of(id) != program.main)),
            (
                "steps by fractions",
                graph.meaning.vars().any(|var| var.denominator().is_some() && !var.is_integer()),
            ),
        ]
    }
}

/// Format 1's proof steps, factors and base functions.
const WORDS: [&str; 9] = [
    "split",
    "each_term",
    "apart",
    "sum",
    "absurd",
    "square",
    "consecutive",
    "floor",
    "reciprocal",
];

/// The features of one statement in format 1.
fn stated(statement: &Json) -> Vec<String> {
    let (kind, content) = statement.as_object().unwrap().iter().next().unwrap();
    let word = |value: &Json| value.to_string().replace('"', "");
    match kind.as_str() {
        "moment" => {
            let (goal, derivation) = (&content["goal"], &content["derivation"]);
            let is_used =
                |part: &&str| !["{}", "null"].contains(&derivation[*part].to_string().as_str());
            let parts =
                ["frames", "bridges", "jump_limit"].into_iter().filter(is_used).map(String::from);
            let moment = format!("{} {}", word(&goal["quantity"]), goal["order"]);
            let all = parts.chain([moment, word(&content["theorem"])]);
            all.map(|feature| format!("{} {feature}", word(&goal["side"]))).collect()
        }
        "clocks" => {
            let clocks = content.as_array().unwrap().iter().flat_map(|it| it.as_array().unwrap());
            let has_limit = |clock: &Json| !clock["rank"]["jump_limit"].is_null();
            clocks
                .map(|it| format!("clock, inner {}, limit {}", it["counts_inner"], has_limit(it)))
                .collect()
        }
        _ => vec![format!("{} {kind}", word(content.get("side").unwrap_or(content)))],
    }
}

fn values(program: &Program, bounds: &[Option<&str>]) -> Vec<Option<Vec<RBig>>> {
    let starts = sample_starts(program);
    assert!(!starts.is_empty(), "no small input satisfies the assumptions of\n{}", program.source);
    let at_starts = |text| starts.iter().map(|start| value_at(program, text, start)).collect();
    bounds.iter().map(|bound| bound.map(at_starts)).collect()
}

#[test]
fn each_certificate_of_the_archive_gives_what_it_gave() {
    let fault = |it: &Frozen| it.check().err().map(|why| format!("{why}, for\n{}", it.source));
    let faults: Vec<_> = archive().iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_archive_covers_format_1() {
    const ON_EACH_SIDE: &str = "one_signed, bounded_time, bounded_values, bounded_differences, \
        polynomial_growth, sign_of_cost, cost 1, cost 2, cost 3, cost 4, variance, clamp, \
        tick_sign, frames, bridges, jump_limit";
    let archive = archive();
    assert_eq!(archive.len(), 300);
    let mut wanted = Vec::from_iter(WORDS.map(String::from));
    wanted.extend(archive[0].shapes().map(|(shape, _)| shape.into()));
    wanted.extend((1..=3).map(|order| format!("upper time {order}")));
    for side in ["upper", "lower"] {
        wanted.extend(ON_EACH_SIDE.split(", ").map(|feature| format!("{side} {feature}")));
    }
    for counts_inner in [false, true] {
        wanted.extend(
            [false, true].map(|limit| format!("clock, inner {counts_inner}, limit {limit}")),
        );
    }
    let covered: BTreeSet<String> = archive.iter().flat_map(Frozen::features).collect();
    wanted.retain(|feature| !covered.contains(feature));
    assert_eq!(wanted, [""; 0]);
}
