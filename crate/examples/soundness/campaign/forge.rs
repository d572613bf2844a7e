//! Changes what a certificate states, and has the search prove the entailments afresh.
//! Blind damage rarely gets past the first stale proof; these reach the stopping theorems.

use std::rc::Rc;

use fastrand::Rng;
use tickbound::algebra::{Piecewise, Polynomial, Rational, work};
use tickbound::certificate::{Certificate, Derivation, Goal, Lemma, Section, Statement, Theorem};
use tickbound::check::Checker;
use tickbound::flow::{Action, Graph};
use tickbound::program::{Program, Side, VariableId};
use tickbound::search::Prover;

use super::generate::pick;

const BUDGET: u64 = 20_000_000;

/// A certificate of all that the checker admits, and how many forged statements are in it.
pub fn forged(program: &Program, honest: &Certificate, rng: &mut Rng) -> Option<(String, usize)> {
    let Section { facts, lemmas, .. } = honest.bounds.as_ref()?;
    let graph = Rc::new(Graph::new(program, false));
    let mut prover = Prover::default();
    let mut checker = Checker::new(graph.clone(), facts.clone(), &mut prover).ok()?;
    let mut section =
        Section { facts: facts.clone(), proofs: prover.take_proofs(), lemmas: vec![] };
    let stated = lemmas.iter().map(|lemma| lemma.statement.clone());
    let invented = [Side::Upper, Side::Lower].map(|side| from_nothing(&graph, side));
    let mut forged = 0;
    for mut statement in stated.chain(invented) {
        let is_forged = rng.bool() && alter(&mut statement, program, &checker, &mut prover, rng);
        prover.take_proofs();
        let mut next = checker.clone();
        let admitted = work::within(BUDGET, || next.admit(&statement, &mut prover));
        if matches!(admitted, Some(Ok(()))) && rng.u8(0..8) > 0 {
            section.lemmas.push(Lemma { statement, proofs: prover.take_proofs() });
            forged += usize::from(is_forged);
            checker = next;
        }
    }
    let certificate = Certificate { bounds: Some(section), claims: None, ..honest.clone() };
    Some((serde_json::to_string(&certificate).ok()?, forged))
}

/// The potential 0 wherever one is needed, for a side that the search could not bound.
fn from_nothing(graph: &Graph, side: Side) -> Statement {
    let choices = (0..graph.nodes.len()).filter(|id| {
        graph.loop_at(*id).is_some() || matches!(graph.nodes[*id].action, Action::Adversary)
    });
    let ends = graph.procedures.iter().flat_map(|procedure| [procedure.entry, procedure.exit]);
    let cuts = choices.chain(ends).map(|id| (id, Piecewise::zero())).collect();
    Statement::Moment {
        goal: Goal::cost(1, side),
        derivation: Derivation { cuts, ..Derivation::default() },
        theorem: Theorem::SignOfCost,
        bound: Piecewise::zero(),
    }
}

/// Changes a moment's theorem, side or potentials, and states the bound that the rules then give.
fn alter(
    statement: &mut Statement,
    program: &Program,
    checker: &Checker,
    prover: &mut Prover,
    rng: &mut Rng,
) -> bool {
    let Statement::Moment { goal, derivation, theorem, bound } = statement else { return false };
    if rng.bool() {
        *theorem = pick(rng, &[&Theorem::STOPPING[..], &[Theorem::SignOfCost]].concat());
    }
    if rng.u8(0..4) == 0 {
        goal.side = goal.side.opposite();
    }
    let factor = match rng.choice(0..program.variables.len()).filter(|_| rng.bool()) {
        Some(index) => Polynomial::from(checker.graph().meaning.var(VariableId(index))),
        None => Polynomial::one(),
    };
    let shift =
        Piecewise::from(factor.scale(&Rational::new(pick(rng, &[-6, -2, -1, 0, 1, 2, 6]), 2)));
    let everywhere = rng.bool();
    for potential in derivation.cuts.values_mut().chain(derivation.frames.values_mut()) {
        if everywhere || rng.bool() {
            *potential = &*potential + &shift;
        }
    }
    let start =
        || Some(checker.at_start(&checker.derive(*goal, derivation, prover).ok()?.potentials[&0]));
    if let Some(start) = work::within(BUDGET, start).flatten() {
        *bound = start;
    }
    true
}
