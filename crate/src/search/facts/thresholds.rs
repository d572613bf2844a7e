//! The values at which widening pauses.

use crate::algebra::{Guard, Polynomial, Rational, work};
use crate::flow::{Action, CycleId, Graph};
use crate::search::tuning::STEPS_AROUND_THRESHOLD;

/// Zero, and the values near which a cycle tests a form or could fail on it. A form that is
/// never tested takes those of its variables.
pub fn thresholds(graph: &Graph, cycle: CycleId, form: &Polynomial) -> Vec<Rational> {
    let mut ends = tested_values(graph, cycle, form);
    if ends.is_empty() {
        let variables = form.variables().into_iter();
        let borrowed = variables.flat_map(|var| tested_values(graph, cycle, &var.into()));
        ends.extend(borrowed.flat_map(|end| [-&end, end]));
    }
    // A form on a grid may move by whole numbers, or by single steps of its grid.
    let mut thresholds = vec![Rational::ZERO];
    for unit in form.spacing().filter(|it| !it.is_one()).into_iter().chain([Rational::ONE]) {
        for step in STEPS_AROUND_THRESHOLD {
            thresholds.extend(ends.iter().map(|end| end + &(&unit * &step.into())));
        }
    }
    thresholds
}

fn tested_values(graph: &Graph, cycle: CycleId, form: &Polynomial) -> Vec<Rational> {
    let nodes = graph[cycle].nodes.iter();
    if work::spend(nodes.len()).is_err() {
        return Vec::new();
    }
    let mut guards: Vec<&Guard> = Vec::new();
    for node in nodes.map(|id| &graph[id]) {
        if let Action::Branch(split) = &node.action {
            guards.extend(split.holds.iter().chain(&split.fails));
        }
        guards.extend(node.hazards.iter().map(|hazard| &hazard.states));
    }
    let mut ends = Vec::new();
    for range in guards.into_iter().filter_map(|guard| guard.range_of(form)) {
        ends.extend(range.low.iter().map(|end| end.at.clone()));
        ends.extend(range.negated_high.iter().map(|end| -&end.at));
    }
    ends
}
