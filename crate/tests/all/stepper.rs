//! The stepper on random programs as on the board.

use std::collections::BTreeSet;

use tickbound::analysis::{Analysis, ProofChoice, example_inputs};
use tickbound::program::{Program, Side};
use tickbound::simulate::batch::Simulation;
use tickbound::simulate::code::Code;
use tickbound::simulate::inspect::Potential;
use tickbound::simulate::stepper::{RunStatus, StepView};
use tickbound::simulate::{Settings, simulate};

use crate::campaign::trial::read;
use crate::spellings::programs;

const RULES_OF_FORMS: [&str; 8] = [
    "E-Assign-All",
    "E-For",
    "E-Guard",
    "E-Repeat",
    "E-Sample-All",
    "E-Skip-For",
    "E-Skip-Repeat",
    "E-Until",
];

fn settings(program: &Program) -> Settings {
    Settings { inputs: example_inputs(program).unwrap(), seed: 1, runs: 1, step_limit: 200 }
}

/// The first configurations of a run, and its last.
fn views(program: &Program, potential: Potential) -> Vec<StepView> {
    let settings = settings(program);
    let code = Code::new(program, &settings.inputs);
    let simulation = Simulation::new(program, &code, &settings).unwrap();
    let at = |position| simulation.step_to(0, position, &[], potential);
    let last = at(u32::MAX);
    (0..last.position.min(60)).map(at).chain([last]).collect()
}

#[test]
fn it_shows_only_what_was_written_and_ends_as_the_simulation_does() {
    let mut fired = BTreeSet::new();
    for (twins, _) in programs(200) {
        let (source, program) = (&twins.text.board, read(&twins.text.board).unwrap());
        let on_one_line = Vec::from_iter(source.split_whitespace()).join(" ");
        let views = views(&program, &|_, _| None);
        for view in &views {
            let frames = view.continuation.iter().map(|frame| &frame.text);
            for text in frames.chain(view.statement.iter().map(|statement| &statement.text)) {
                assert!(on_one_line.contains(text.trim_end_matches('…')), "{text} in {source}");
                let count = |signs: &str| text.matches(|sign| signs.contains(sign)).count();
                assert!(text.ends_with('…') || count("([{") == count(")]}"), "{text} in {source}");
            }
            let is_name = |name: &str| name.chars().all(|it| it.is_alphanumeric() || it == '_');
            assert!(view.variables.iter().all(|variable| is_name(&variable.name)), "{source}");
            fired.extend(view.fired.as_ref().map(|fired| fired.rule));
        }
        let (last, summary) =
            (&views[views.len() - 1], simulate(&program, &settings(&program)).unwrap());
        assert_eq!(last.error, summary.error, "{source}");
        if last.status == RunStatus::Finished {
            assert_eq!(Some(last.cost), summary.mean, "{source}");
        }
    }
    assert_eq!(Vec::from_iter(RULES_OF_FORMS.iter().filter(|it| !fired.contains(*it))), [&""; 0]);
}

#[test]
fn a_plain_spelling_fires_no_rule_of_a_shorter_form() {
    for (twins, _) in programs(100) {
        let views = views(&read(&twins.text.plain).unwrap(), &|_, _| None);
        let mut rules = views.iter().filter_map(|view| Some(view.fired.as_ref()?.rule));
        assert_eq!(rules.find(|it| RULES_OF_FORMS.contains(it)), None, "{}", twins.text.plain);
    }
}

#[test]
fn a_proved_potential_has_a_value_at_every_step() {
    let mut n_proved = 0;
    for (twins, _) in programs(40) {
        let program = read(&twins.text.board).unwrap();
        let analysis = Analysis::run(&program, 1, &mut |_| {});
        let upper = ProofChoice { side: Side::Upper, from_claims: false };
        let views = views(&program, &|stack, read| analysis.potential(upper, stack, read));
        if views[0].potential.is_some() {
            let missing = views.iter().find(|view| view.potential.is_none());
            assert_eq!(missing.map(|view| view.position), None, "{}", twins.text.board);
            n_proved += 1;
        }
    }
    assert!(n_proved > 10, "only {n_proved} had a bound");
}
