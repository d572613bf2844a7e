//! Changes what a certificate states, and has the search prove the entailments afresh.
//! Blind damage rarely gets past the first stale proof; these reach the stopping theorems.

use fastrand::Rng;
use tickbound::algebra::{BaseFunction, Piecewise, Polynomial, Rational, work};
use tickbound::certificate::{Certificate, Derivation, Question, Section, Statement, json};
use tickbound::check::{Checker, Obligations, Refusal, at_start, theorems};
use tickbound::flow::{Action, Graph, NodeId};
use tickbound::program::{Program, Side};
use tickbound::search::Prover;
use tickbound::verification::prove_section;

use super::forge_ending;
use super::generate::pick;

const BUDGET: u64 = 20_000_000;

/// A certificate of all that the checker admits, and how many forged statements are in it.
pub fn forged(program: &Program, honest: &Certificate, rng: &mut Rng) -> Option<(String, usize)> {
    let section = program.asked.map_or(&honest.bounds, |query| &honest.queries[query]);
    let Section { graph, facts, lemmas, .. } = section.as_ref()?;
    let mut prover = Prover::default();
    let mut checker = Checker::new(graph.clone(), facts.clone(), &mut prover).ok()?;
    let stated = lemmas.iter().map(|lemma| lemma.statement.clone());
    let mut invented = forge_ending::invented(&checker, rng);
    invented.extend(Side::BOTH.map(|side| from_nothing(graph, side)));
    let cap = Statement::Cap { bound: Polynomial::from(Rational::new(rng.i64(-1..=2), 2)).into() };
    let (mut statements, mut forged) = (Vec::new(), 0);
    for mut statement in stated.chain(invented).chain([cap, Statement::Exact]) {
        let is_forged = rng.bool() && alter(&mut statement, &checker, rng);
        let mut next = checker.clone();
        let admitted = work::within(BUDGET, || next.admit(&statement, &mut prover));
        if admitted.is_ok() && rng.u8(0..8) > 0 {
            statements.push(statement);
            forged += usize::from(is_forged);
            checker = next;
        }
    }
    let section = prove_section(graph.clone(), facts.clone(), &statements).ok()?;
    // Now and then it is offered as the answer to another question.
    let place = if rng.u8(0..8) == 0 {
        rng.usize(..=program.queries.len()).checked_sub(1)
    } else {
        program.asked
    };
    let mut certificate = Certificate::default();
    certificate.queries.resize_with(program.queries.len(), || None);
    *place.map_or(&mut certificate.bounds, |query| &mut certificate.queries[query]) = Some(section);
    Some((json::write(program, &certificate), forged))
}

/// The potential 0 wherever one is needed, for a side that the search could not bound.
fn from_nothing(graph: &Graph, side: Side) -> Statement {
    let choices = graph.all_nodes().iter().filter(|id| {
        graph.loop_at(*id).is_some() || matches!(graph[*id].action, Action::Adversary)
    });
    let ends = graph.procedures.iter().flat_map(|procedure| [procedure.entry, procedure.exit]);
    let cuts = choices.chain(ends).map(|id| (id, Piecewise::zero())).collect();
    Statement::Moment {
        question: Question::MEAN,
        side,
        derivation: Derivation { cuts, ..Derivation::default() },
        theorem: theorems::sign_of_cost::THEOREM.id.into(),
        bound: Some(Piecewise::zero()),
    }
}

/// Changes a moment's theorem, side or potentials, and states the bound that the rules then give.
fn alter(statement: &mut Statement, checker: &Checker, rng: &mut Rng) -> bool {
    let Statement::Moment { question, side, derivation, theorem, bound } = statement else {
        return forge_ending::overstate(statement, checker.graph(), rng);
    };
    if rng.bool() {
        *theorem = pick(rng, theorems::ALL).id.into();
    }
    if rng.u8(0..4) == 0 {
        *side = side.opposite();
    }
    let variable = rng.choice(Vec::from_iter(checker.graph().meaning.vars()));
    let factor = variable.filter(|_| rng.bool()).map_or(Polynomial::one(), Polynomial::from);
    let factor = match rng.u8(0..6) {
        0 => Polynomial::from(Rational::new(pick(rng, &[1, 4, 6]), 2)).raised_to(&factor),
        1 => BaseFunction::Harmonic.of(&factor),
        _ => Ok(factor),
    };
    let Ok(factor) = factor else { return false };
    let shift =
        Piecewise::from(factor.scale(&Rational::new(pick(rng, &[-6, -2, -1, 0, 1, 2, 6]), 2)));
    let everywhere = rng.bool();
    let Derivation { cuts, frames, bridges, .. } = derivation;
    bridges.retain(|_, _| rng.u8(0..8) > 0);
    for potential in [cuts, frames, bridges].into_iter().flat_map(|it| it.values_mut()) {
        if everywhere || rng.bool() {
            *potential = &*potential + &shift;
        }
    }
    let start = || -> Result<Piecewise, Refusal> {
        let derived = checker.derive(*question, *side, derivation, &mut Obligations::default())?;
        Ok(at_start(checker.graph(), &derived.at(NodeId::START))?)
    };
    if let Ok(start) = work::within(BUDGET, start) {
        *bound = Some(start);
    }
    true
}
