//! The exact checker: the only place where anything becomes proved.
//!
//! It derives every obligation from the program's graph, asks a [`Witness`] for the proof, and
//! replays that proof with rational arithmetic. It uses no floats and nothing from the search.

mod cap;
mod claims;
mod clocks;
mod ending;
mod entailment;
mod equations;
mod facts;
mod frontier;
mod growth;
mod judgement;
mod jumps;
mod moments;
mod obligation;
mod power;
mod refusal;
pub mod rules;
mod sizes;
mod statements;
mod tables;
mod tail;
pub mod theorems;

use std::rc::Rc;

pub use cap::capped;
pub use clocks::{Stage, Timeline};
pub use ending::{CheckedInfinity, Execution, Infinity, Rounds};
pub use entailment::Case;
pub use equations::{Entry, Equations, Objective};
pub use facts::{at_start, error_obligations, fact_obligations};
pub use growth::Growth;
pub use judgement::{CheckedBound, TimeFact};
pub use obligation::{Obligation, Obligations, Witness};
pub use refusal::{Refusal, Requirement};
pub use rules::{Derived, Rules};
pub use tables::CheckedValue;
pub use tail::Inequality;

use crate::algebra::Piecewise;
use crate::certificate::{Invariants, Quantity, Question, Section, Statement};
use crate::flow::{Graph, NodeId};
use crate::program::Side;
use judgement::Judgements;
use theorems::Theorem;

/// What has been proved about one graph so far.
#[derive(Clone)]
pub struct Checker {
    graph: Rc<Graph>,
    facts: Rc<Invariants>,
    known: Judgements,
}

impl Checker {
    /// Checks that the facts hold on every run, and that they rule out run-time errors.
    pub fn new(
        graph: Rc<Graph>,
        facts: Invariants,
        witness: &mut dyn Witness,
    ) -> Result<Checker, Refusal> {
        fact_obligations(&graph, &facts)?.discharge(witness)?;
        Ok(Checker { graph, facts: Rc::new(facts), known: Judgements::default() })
    }

    /// Checks a stored section, using only the proofs in it.
    pub fn replay(section: &Section) -> Result<Checker, Refusal> {
        let Section { graph, facts, proofs, lemmas } = section;
        let mut checker = Checker::new(graph.clone(), facts.clone(), &mut &*proofs)?;
        for lemma in lemmas {
            checker.admit(&lemma.statement, &mut &lemma.proofs)?;
        }
        Ok(checker)
    }

    /// All that must be proved before a statement is admitted.
    pub fn obligations(&self, statement: &Statement) -> Result<Obligations, Refusal> {
        let mut obligations = Obligations::default();
        self.review(statement, &mut obligations)?;
        Ok(obligations)
    }

    /// Adds a statement to what is known, if it checks.
    pub fn admit(
        &mut self,
        statement: &Statement,
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        let mut obligations = Obligations::default();
        let judgements = self.review(statement, &mut obligations)?;
        obligations.discharge(witness)?;
        judgements.into_iter().for_each(|judgement| self.known.add(judgement));
        Ok(())
    }

    pub fn graph(&self) -> &Rc<Graph> {
        &self.graph
    }

    pub fn facts(&self) -> &Invariants {
        &self.facts
    }

    pub fn rules(&self, side: Side) -> Rules<'_> {
        Rules { graph: &self.graph, facts: &self.facts, side }
    }

    pub fn has_signed_ticks(&self, side: Side) -> bool {
        self.known.signed_ticks.contains(&side)
    }

    /// Whether every charge in a derivation for this question has the sign of this side.
    pub fn keeps_sign(&self, question: Question, side: Side) -> bool {
        // Even powers of a negative cost are positive, so higher moments have no mirror image.
        self.is_one_signed(question.quantity, side)
            && (question.order() == 1 || side == Side::Upper)
    }

    fn is_one_signed(&self, quantity: Quantity, side: Side) -> bool {
        match quantity {
            Quantity::Cost => self.has_signed_ticks(side),
            Quantity::Time | Quantity::End => side == Side::Upper,
        }
    }

    pub fn knows(&self, fact: TimeFact) -> bool {
        self.known.time >= fact
    }

    pub fn bound(&self, question: Question, side: Side) -> Option<&CheckedBound> {
        self.known.bounds.get(&(question, side))
    }

    /// The potentials that are proved for a question.
    pub fn derived(&self, question: Question, side: Side) -> Option<&Rc<Derived>> {
        self.known.potentials.get(&(question, side)).map(|(derived, _)| derived)
    }

    /// The theorem by which they are.
    pub fn theorem(&self, question: Question, side: Side) -> Option<&'static Theorem> {
        self.known.potentials.get(&(question, side)).map(|(_, theorem)| *theorem)
    }

    /// Whether the two bounds on the mean are known to be equal.
    pub fn is_exact(&self) -> bool {
        self.known.is_exact
    }

    /// That `goal ≥ 0` whenever a run is at this node.
    fn at(&self, id: NodeId, goal: Piecewise, requirement: Requirement) -> Obligation {
        Obligation { requirement, node: Some(id), facts: self.facts[id].clone(), goal }
    }
}
