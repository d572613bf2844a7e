//! Looks for certificates. Nothing here is trusted: a fault can lose a bound, but only the
//! checker can prove one.

mod bounds;
mod cells;
mod claims;
mod clocks;
mod corollaries;
mod facts;
mod lp;
mod points;
mod polyhedra;
mod potentials;
mod products;
mod prover;
mod simplify;
mod support;
mod system;
mod time;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use claims::{Verdict, violation};
pub use facts::common_facts;
pub use points::{State, find_state};
pub use polyhedra::{is_empty, without_redundancy};
pub use prover::Prover;
pub use simplify::simplify;
pub use support::used_facts;

use crate::algebra::work;
use crate::certificate::{Goal, Lemma, Section, Statement};
use crate::check::{Checker, Derived, Refusal, Requirement};
use crate::flow::{Graph, NodeId};
use crate::program::Side;
use facts::{Effort, Liveness};
use potentials::Found;

/// Why a search ended without a proof.
#[derive(Clone, Debug)]
pub enum Failure {
    OutOfBudget,
    ImpossibleAssumptions,
    /// No template up to this degree fits the cycle that starts at this node.
    NoPotential {
        node: NodeId,
        degree: usize,
    },
    NoExpectation(NodeId),
    NoFrame(NodeId),
    /// Nothing bounds the rounds of the cycle that starts at this node.
    NoTermination(NodeId),
    /// The rules hold, but no stopping theorem was shown to apply.
    NoTheorem(Rc<Derived>),
    Refused(Refusal),
}

/// The search on one graph, with all that the checker has accepted so far.
pub struct Search {
    checker: Checker,
    section: Section,
    prover: Prover,
    live: Liveness,
    /// The derivations behind the proved goals, which suggest others.
    found: BTreeMap<Goal, Found>,
    /// Searches for facts about the time T that have failed.
    no_clocks: Option<Failure>,
    no_time_moment: BTreeMap<u32, Failure>,
}

/// The share of the work that one part of a search gets, in millions of units. It grows with
/// the program, and so does the time that a long program may take.
pub fn budget(graph: &Graph, millions: u64) -> u64 {
    const NODES_PER_SHARE: u64 = 1_000;
    const MOST_SHARES: u64 = 25;
    let size = (NODES_PER_SHARE + graph.nodes.len() as u64).min(MOST_SHARES * NODES_PER_SHARE);
    millions * 1_000_000 * size / NODES_PER_SHARE
}

impl Search {
    /// Infers Γ, and has it checked.
    pub fn start(graph: Rc<Graph>) -> Result<Search, Failure> {
        let live =
            work::within(budget(&graph, 2), || Liveness::of(&graph)).ok_or(Failure::OutOfBudget)?;
        if !has_possible_input(&graph) {
            return Err(Failure::ImpossibleAssumptions);
        }
        let mut prover = Prover::default();
        let mut attempt = |effort| {
            let checked = work::within(budget(&graph, 3), || {
                let facts = facts::infer(&graph, &live, effort);
                prover.take_proofs();
                Checker::new(graph.clone(), facts, &mut prover).map_err(Failure::Refused)
            });
            checked.unwrap_or(Err(Failure::OutOfBudget))
        };
        let checker = match attempt(Effort::Full) {
            Err(Failure::Refused(refusal))
                if matches!(refusal.requirement, Requirement::NoError(_)) =>
            {
                Err(Failure::Refused(refusal))
            }
            Err(failure) => attempt(Effort::Plain).map_err(|_| failure),
            checked => checked,
        }?;
        let section = Section {
            facts: checker.facts().to_vec(),
            proofs: prover.take_proofs(),
            lemmas: Vec::new(),
        };
        let (found, no_clocks, no_time_moment) = Default::default();
        let mut search =
            Search { checker, section, prover, live, found, no_clocks, no_time_moment };
        for side in [Side::Upper, Side::Lower] {
            _ = search.within(1, |search| search.admit(Statement::TickSign(side)));
        }
        Ok(search)
    }

    pub fn checker(&self) -> &Checker {
        &self.checker
    }

    pub fn section(&self) -> &Section {
        &self.section
    }

    pub fn why_no_clocks(&self) -> Option<&Failure> {
        self.no_clocks.as_ref()
    }

    fn admit(&mut self, statement: Statement) -> Result<(), Failure> {
        self.prover.take_proofs();
        self.checker.admit(&statement, &mut self.prover).map_err(Failure::Refused)?;
        self.section.lemmas.push(Lemma { statement, proofs: self.prover.take_proofs() });
        Ok(())
    }

    /// What the checker admitted before the budget ran out still stands.
    fn within(
        &mut self,
        millions: u64,
        task: impl FnOnce(&mut Search) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        work::within(budget(self.checker.graph(), millions), || task(self))
            .unwrap_or(Err(Failure::OutOfBudget))
    }
}

/// False only if no input satisfies the `assume`s.
pub fn has_possible_input(graph: &Graph) -> bool {
    let never = -&crate::algebra::Piecewise::indicator(&graph.precondition);
    let is_impossible = || Prover::default().shows(&[crate::algebra::Guard::always()], &never);
    work::within(budget(graph, 1), is_impossible) != Some(true)
}
