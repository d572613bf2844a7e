//! A certificate does not depend on the choices that a later release may make differently.

use std::sync::LazyLock;

use tickbound::analysis::{Analysis, verify};
use tickbound::certificate::{Certificate, Key, Lemma, Question, Section, Step, json};
use tickbound::check::{Checker, Obligations, fact_obligations};
use tickbound::flow::{Graph, Layout};
use tickbound::program::{Program, Side};
use tickbound::search::Search;
use tickbound::verification::prove_section;

use crate::campaign::trial::proved;
use crate::support::{example_sources, parsed};

/// The gallery, and what it lacks: shared and mutually recursive functions, grids, and claims that
/// need a derivation of their own.
fn sources() -> impl Iterator<Item = String> {
    let others = [
        format!("func f(k) begin {} tick(k) end; call f(1); call f(2)", "skip; ".repeat(160)),
        "func f() begin tick(1); if prob(1/2) then call g fi end
        func g() begin tick(-3); if prob(2/3) then call f; tick(1) fi end
        call f; call g"
            .into(),
        "func main() begin { 1 } if prob(1/2) then tick(1); call main fi end".into(),
        "func f() begin { 1 } tick(1); c ~ bernoulli(1/2); return c end; y := call f; tick(y)"
            .into(),
        "x := 0; while x < 1 do if prob(1/2) then x := x + 0.1 fi; tick(1) od".into(),
        "int n; assume n >= 0 and 0 < p <= 1; k ~ geometric(p); tick(k + n mod 3)".into(),
    ];
    example_sources().into_iter().chain(others)
}

static CERTIFICATES: LazyLock<Vec<(Program, String)>> = LazyLock::new(|| {
    let with_certificate = |program: Program| {
        let text = Analysis::run(&program, 2, &mut |_| {}).certificate().unwrap()?;
        Some((program, text))
    };
    sources().filter_map(|source| with_certificate(parsed(&source))).collect()
});

fn sections(certificate: Certificate) -> impl Iterator<Item = Section> {
    certificate.bounds.into_iter().chain(certificate.claims)
}

/// Those of the facts come first, and then those of each lemma.
pub fn obligations_of(section: &Section) -> Vec<Obligations> {
    let mut checker = Checker::replay(&Section { lemmas: Vec::new(), ..section.clone() }).unwrap();
    let mut lists = vec![fact_obligations(&section.graph, &section.facts).unwrap()];
    for Lemma { statement, proofs } in &section.lemmas {
        lists.push(checker.obligations(statement).unwrap());
        checker.admit(statement, &mut &*proofs).unwrap();
    }
    lists
}

#[test]
fn a_certificate_survives_another_numbering_of_the_nodes() {
    for (program, text) in CERTIFICATES.iter() {
        let padded = json::read_with(program, text, &|layout| layout.is_padded = true).unwrap();
        for (usual, padded) in sections(json::read(program, text).unwrap()).zip(sections(padded)) {
            assert!(padded.graph.nodes.len() > usual.graph.nodes.len());
            let [usual, padded] = [usual, padded].map(|section| {
                let checker = Checker::replay(&section)
                    .unwrap_or_else(|refusal| panic!("{refusal:?} for\n{}", program.source));
                let bound = |side| checker.bound(Question::MEAN, side).map(|it| it.value().clone());
                Side::BOTH.map(|side| (bound(side), checker.validates_claims(side)))
            });
            assert_eq!(padded, usual, "{}", program.source);
        }
    }
}

#[test]
fn a_certificate_survives_another_threshold_for_copying_functions() {
    for n_skips in [0, 160] {
        let body = format!("{} while prob(1/2) do tick(1) od", "skip; ".repeat(n_skips));
        let program = parsed(&format!("func f() begin {body} end; call f; tick(3); call f"));
        for (threshold, n_procedures) in [(0, 1), (usize::MAX, 0)] {
            let shared = Layout::longer_than(&program, threshold);
            let layout = Layout { shared, ..Layout::usual(&program, false).unwrap() };
            let mut search = Search::start(Graph::new(&program, layout).unwrap().into()).unwrap();
            Side::BOTH.into_iter().for_each(|side| search.prove(Question::MEAN, side).unwrap());
            let (graph, facts) = (search.checker().graph(), search.checker().facts());
            assert_eq!(graph.procedures.len(), n_procedures);
            let section = prove_section(graph.clone(), facts.clone(), search.statements()).unwrap();
            let text = json::write(
                &program,
                &Certificate { bounds: Some(section), ..Certificate::default() },
            );
            let report = verify(&program, &text).unwrap();
            assert_eq!([&report.upper, &report.lower].map(proved), [Some("5"); 2]);
        }
    }
}

#[test]
fn a_certificate_survives_another_order_of_the_variables() {
    let declaring = |order| {
        parsed(&format!(
            "int {order}; assume 0 <= x <= n
            {{ 0 <= x <= n; x*(n - x) }}
            while 0 < x < n do if prob(1/2) then x := x + 1 else x := x - 1 fi; tick(1) od"
        ))
    };
    let programs = ["x, n", "n, x"].map(declaring);
    for (made_for, other) in [(&programs[0], &programs[1]), (&programs[1], &programs[0])] {
        let text = Analysis::run(made_for, 2, &mut |_| {}).certificate().unwrap().unwrap();
        let report = verify(other, &text).unwrap();
        assert!(report.exact && report.claims.is_some(), "{report:?}");
    }
}

#[test]
fn a_certificate_verifies_against_its_own_text_where_that_is_appl() {
    let is_plain = |program: &Program| program.temporaries.is_empty() && program.queries.is_empty();
    for (program, text) in CERTIFICATES.iter().filter(|(program, _)| is_plain(program)) {
        let file: serde_json::Value = serde_json::from_str(text).unwrap();
        let report = verify(&parsed(file["program"].as_str().unwrap()), text);
        let report = report.unwrap_or_else(|why| panic!("{why} for\n{}", program.source));
        assert_eq!(report.exact, verify(program, text).unwrap().exact);
    }
}

#[test]
fn a_certificate_proves_plain_obligations_too() {
    let mut n_plain = 0;
    for (program, text) in CERTIFICATES.iter() {
        for section in sections(json::read(program, text).unwrap()) {
            let stored =
                [&section.proofs].into_iter().chain(section.lemmas.iter().map(|it| &it.proofs));
            for (obligations, proofs) in obligations_of(&section).iter().zip(stored) {
                for (obligation, case) in
                    obligations.iter().flat_map(|it| it.cases().map(move |case| (it, case)))
                {
                    n_plain += usize::from(case.is_plain());
                    let (case, mut offered) = (case.focused(), proofs[&obligation.key()].iter());
                    let is_proved = offered.any(|proof| case.is_proved_by(proof).unwrap());
                    assert!(is_proved, "{obligation:?} for\n{}", program.source);
                }
            }
        }
    }
    assert!(n_plain > 100);
}

#[test]
fn surplus_proofs_are_ignored() {
    let program = parsed("int x; assume x >= 0; while x > 0 do tick(x^2 - x); x := x - 1 od");
    let text = Analysis::run(&program, 1, &mut |_| {}).certificate().unwrap().unwrap();
    let mut certificate = json::read(&program, &text).unwrap();
    let Section { proofs, lemmas, .. } = certificate.bounds.as_mut().unwrap();
    for proofs in lemmas.iter_mut().map(|lemma| &mut lemma.proofs).chain([proofs]) {
        proofs.entry(Key { node: None, requirement: "no_longer_asked".into() }).or_default();
        proofs.values_mut().for_each(|listed| listed.insert(0, vec![Step::Absurd(Vec::new())]));
    }
    let padded = json::write(&program, &certificate);
    assert!(padded.contains("no_longer_asked"));
    assert!(verify(&program, &padded).unwrap().exact);
}
