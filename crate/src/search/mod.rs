//! Looks for certificates. Nothing here is trusted: a fault can lose a bound, but only the
//! checker can prove one.
//!
//! `bounds` lists the ways to prove a bound. Most have `propagation` pass backwards over the
//! graph, which hands each cycle to the `solvers`, and the last of those tries `templates` and
//! `closed` forms.

mod bounds;
mod budget;
mod clocks;
mod closed;
mod completion;
mod corollaries;
mod ending;
mod facts;
mod failure;
mod fallback;
mod guide;
mod logic;
mod lp;
mod majorant;
mod probability;
mod profile;
mod propagation;
mod shape;
mod solvers;
mod stopping;
mod system;
mod templates;
#[cfg(test)]
mod tests;
mod time;
mod tuning;
mod weights;

use std::rc::Rc;

pub use budget::budget;
pub use completion::Completion;
pub use failure::Failure;
pub use logic::axioms::has_transcendental;
pub use logic::guards::common_facts;
pub use logic::points::{State, find_state};
pub use logic::polyhedra::without_redundancy;
pub use logic::prover::Prover;
pub use logic::simplify::simplify;
pub use logic::violation::violation;
pub use lp::remembering;

use crate::algebra::{Guard, Piecewise, work};
use crate::certificate::{Potentials, Question, Statement};
use crate::check::{Checker, Refusal, Requirement};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::Graph;
use crate::program::{Program, Side};
use facts::{Effort, Liveness};
use guide::{Entry, Guide};
use propagation::{Forms, Found};
use tuning::{CHECK_SHARE, FACTS_SHARE, LIVENESS_SHARE};

/// Each gives a new search of the program, if it calls for one, for where the first is not exact.
pub const OTHER_VIEWS: [fn(&Program, &Search) -> Option<Search>; 3] = [
    |program, first| first.with_plain_loops(program, Entry::AfterTest),
    |program, first| first.with_plain_loops(program, Entry::Anyhow),
    |program, first| Search::start(first.weighted_graph(program)?.into()).ok(),
];

/// The search on one graph, with all that the checker has accepted so far.
pub struct Search {
    checker: Checker,
    statements: Vec<Statement>,
    prover: Prover,
    live: Liveness,
    /// The derivations behind the proved bounds, which suggest others.
    found: BTreeMap<(Question, Side), Found>,
    /// The searches for a bound that ran out of budget.
    cut_short: BTreeSet<(Question, Side)>,
    forms: Forms,
    has_used_closed_form: bool,
    /// The same search with polynomials alone, and how many of its statements this one has taken.
    polynomial_twin: Option<(Box<Search>, usize)>,
    guide: Option<Guide>,
    /// What the guide found for the bound that is being sought.
    suggested: Potentials,
    /// Searches for facts about the time T that have failed.
    no_clocks: Option<Failure>,
    no_end: Option<Failure>,
    no_time_moment: BTreeMap<u32, Failure>,
}

impl Search {
    /// Infers Γ, and has it checked.
    pub fn start(graph: Rc<Graph>) -> Result<Search, Failure> {
        let live = work::within(budget(&graph, LIVENESS_SHARE), || Liveness::of(&graph))?;
        if !has_possible_input(&graph) {
            return Err(Failure::ImpossibleAssumptions);
        }
        let mut prover = Prover::default();
        let mut search = Search {
            checker: checked_facts(&graph, &live, &mut prover)?,
            statements: Vec::new(),
            prover,
            live,
            found: BTreeMap::new(),
            cut_short: BTreeSet::new(),
            forms: Forms::Closed,
            has_used_closed_form: false,
            polynomial_twin: None,
            guide: None,
            suggested: Potentials::new(),
            no_clocks: None,
            no_end: None,
            no_time_moment: BTreeMap::new(),
        };
        for side in Side::BOTH {
            _ = search.within(CHECK_SHARE, |search| search.admit(Statement::TickSign(side)));
        }
        Ok(search)
    }

    fn with_plain_loops(&self, program: &Program, entry: Entry) -> Option<Search> {
        let guide = Some(Guide::of(program, self.checker.graph(), entry)?);
        Some(Search { guide, ..Search::start(self.checker.graph().clone()).ok()? })
    }

    pub fn checker(&self) -> &Checker {
        &self.checker
    }

    /// Those admitted so far, in order.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    pub fn why_no_clocks(&self) -> Option<&Failure> {
        self.no_clocks.as_ref()
    }

    pub fn why_no_end(&self) -> Option<&Failure> {
        self.no_end.as_ref()
    }

    fn admit(&mut self, statement: Statement) -> Result<(), Failure> {
        self.checker.admit(&statement, &mut self.prover)?;
        self.statements.push(statement);
        Ok(())
    }

    /// The search solved for its rules, so one that is not proved at once is worth some patience.
    fn admit_found(&mut self, statement: Statement) -> Result<(), Failure> {
        let outcome = self.admit(statement.clone());
        let Err(Failure::Refused(Refusal { requirement, entailment: Some((facts, goal)), .. })) =
            &outcome
        else {
            return outcome;
        };
        if matches!(requirement, Requirement::Premise(_)) || violation(facts, goal).is_some() {
            return outcome;
        }
        let mut patient = Prover::patient();
        if !patient.shows(std::slice::from_ref(facts), goal) {
            return outcome;
        }
        let usual = std::mem::replace(&mut self.prover, patient);
        let outcome = self.admit(statement);
        let patient = std::mem::replace(&mut self.prover, usual);
        self.prover.learn_from(patient);
        outcome
    }

    /// What the checker admitted before the budget ran out still stands.
    fn within<T>(
        &mut self,
        share: u64,
        task: impl FnOnce(&mut Search) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let share = budget(self.checker.graph(), share);
        work::with_reserve(share, || work::within(share, || task(self)))
    }
}

fn checked_facts(
    graph: &Rc<Graph>,
    live: &Liveness,
    prover: &mut Prover,
) -> Result<Checker, Failure> {
    let mut attempt = |effort: Effort| {
        work::within(budget(graph, FACTS_SHARE), || {
            let facts = facts::infer(graph, live, effort)?;
            Ok(Checker::new(graph.clone(), facts, prover)?)
        })
    };
    let mut outcome = attempt(Effort::Full);
    let has_claims = graph.nodes.iter().any(|node| !node.claims.is_empty());
    if has_claims && matches!(outcome, Err(Failure::Refused(_))) {
        match attempt(Effort::GuidedByClaims) {
            Err(Failure::OutOfBudget) => {}
            guided => outcome = guided,
        }
    }
    // Fewer facts are easier to check, but rule out no more errors.
    outcome.or_else(|failure| match &failure {
        Failure::Refused(refusal) if matches!(refusal.requirement, Requirement::NoError(_)) => {
            Err(failure)
        }
        _ => attempt(Effort::Plain).or_else(|_| attempt(Effort::None)).map_err(|_| failure),
    })
}

/// False only if no input satisfies the `assume`s.
pub fn has_possible_input(graph: &Graph) -> bool {
    let never = Piecewise::never(&graph.precondition);
    let is_impossible = || Ok::<bool, Failure>(Prover::default().shows(&[Guard::always()], &never));
    !work::within(budget(graph, CHECK_SHARE), is_impossible).unwrap_or(false)
}
