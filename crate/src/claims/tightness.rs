//! Compares the bound that valid claims prove with an exercise's target.

use super::Verdict;
use super::refutation::is_exact_from;
use crate::algebra::{Budgeted, Polynomial, Rational, Var, work};
use crate::certificate::Question;
use crate::check::{Checker, Obligation};
use crate::flow::{Graph, NodeId};
use crate::program::{Expr, Program, Side};
use crate::search::{Completion, Prover, State, budget, violation};

pub enum Comparison {
    Tight,
    /// At these inputs, and by the claims' own fault.
    Looser {
        inputs: State,
        bound: Rational,
        target: Rational,
    },
    Unknown,
}

pub fn compare_with_target(
    program: &Program,
    verdict: &Verdict,
    side: Side,
    target: &Expr,
) -> Comparison {
    let (Some(search), Some((_, whole_run))) = (&verdict.search, verdict.completions.first())
    else {
        return Comparison::Unknown;
    };
    let checker = search.checker();
    work::within(budget(checker.graph(), 10), || compare(program, checker, whole_run, side, target))
        .unwrap_or(Comparison::Unknown)
}

/// An `int` is an integer as an input, even if the program halves it later. This says so.
pub fn integer_inputs(program: &Program, graph: &Graph) -> Vec<(Var, Polynomial)> {
    let declared = program.inputs.iter().filter(|it| program.variables[it.0].starts_as_integer);
    let as_integer = |var: Var| (var, Polynomial::from(Var::integer(var.index())));
    declared.map(|input| as_integer(graph.meaning.var(*input))).collect()
}

fn compare(
    program: &Program,
    checker: &Checker,
    whole_run: &Completion,
    side: Side,
    target: &Expr,
) -> Budgeted<Comparison> {
    let graph = checker.graph();
    let target = graph.meaning.value(target, &mut Vec::new())?;
    let Some(bound) = checker.bound(Question::MEAN, side).map(|bound| bound.value()) else {
        return Ok(Comparison::Unknown);
    };
    let Ok(obligation) = checker.covering(side, &target, bound) else {
        return Ok(Comparison::Unknown);
    };
    let integers = integer_inputs(program, graph);
    let mut facts = Vec::new();
    for guard in &obligation.facts {
        facts.extend(guard.substitute(&integers)?);
    }
    let goal = obligation.goal.substitute(&integers)?;
    if Obligation::lone(&facts, &goal).discharge(&mut Prover::default()).is_ok() {
        return Ok(Comparison::Tight);
    }

    let is_own_fault = is_exact_from(checker, whole_run, side, NodeId::START)?;
    let Some(state) = facts.iter().filter(|_| is_own_fault).find_map(|it| violation(it, &goal))
    else {
        return Ok(Comparison::Unknown);
    };
    let found = |var: Var| state.get(&var).or(state.get(&Var::integer(var.index()))).cloned();
    let mut inputs: State =
        graph.inputs.iter().filter_map(|var| Some((*var, found(*var)?))).collect();
    bound.variables().into_iter().for_each(|var| _ = inputs.entry(var).or_default());
    let [bound, target] =
        [bound, &target].map(|value| value.evaluate(&|var| found(var).unwrap_or_default()));
    let looser = |(bound, target)| Comparison::Looser { inputs, bound, target };
    Ok(bound.zip(target).map_or(Comparison::Unknown, looser))
}
