//! The exact checker: the only place where a bound becomes [`Proved`].
//!
//! It derives every obligation from the program's graph, asks a [`Witness`] for the proof, and
//! replays that proof with rational arithmetic. It uses no floats and nothing from the search.

mod clocks;
mod entailment;
mod facts;
mod growth;
mod moments;
mod refusal;
pub mod rules;
mod stopping;
mod tail;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub use clocks::{Stage, Timeline};
pub use entailment::{Case, Witness};
pub use growth::{NO_ORDER, Order};
pub use refusal::{Refusal, Requirement};
pub use rules::Derived;
pub use stopping::{Growth, Premise};
pub use tail::Inequality;

use crate::algebra::{Piecewise, work};
use crate::certificate::{Facts, Goal, Section, Statement, Theorem};
use crate::flow::{Action, Graph};
use crate::program::Side;
use refusal::ensure;

/// A bound that holds for all inputs that satisfy the precondition.
#[derive(Clone, Debug)]
pub struct Proved {
    bound: Piecewise,
    theorem: Theorem,
}

impl Proved {
    pub fn bound(&self) -> &Piecewise {
        &self.bound
    }

    pub fn theorem(&self) -> Theorem {
        self.theorem
    }
}

/// What has been proved about one graph so far.
#[derive(Clone)]
pub struct Checker {
    graph: Rc<Graph>,
    facts: Rc<Vec<Facts>>,
    signed_ticks: BTreeSet<Side>,
    clocks: Option<clocks::Verdict>,
    moments: BTreeMap<Goal, (Rc<Derived>, Proved)>,
    variance: BTreeMap<Side, Proved>,
}

impl Checker {
    /// Checks that the facts hold on every run, and that they rule out run-time errors.
    pub fn new(
        graph: Rc<Graph>,
        facts: Vec<Facts>,
        witness: &mut dyn Witness,
    ) -> Result<Checker, Refusal> {
        let (signed_ticks, clocks, moments, variance) = Default::default();
        let checker =
            Checker { graph, facts: Rc::new(facts), signed_ticks, clocks, moments, variance };
        checker.check_facts(witness)?;
        ensure(!work::exhausted(), None, Requirement::WithinBudget)?;
        Ok(checker)
    }

    /// Checks a stored section, using only the proofs in it.
    pub fn replay(graph: Rc<Graph>, section: &Section) -> Result<Checker, Refusal> {
        let mut proofs = section.proofs.iter();
        let mut checker = Checker::new(graph, section.facts.clone(), &mut proofs)?;
        for lemma in &section.lemmas {
            ensure(proofs.next().is_none(), None, Requirement::WellFormed)?;
            proofs = lemma.proofs.iter();
            checker.admit(&lemma.statement, &mut proofs)?;
        }
        ensure(proofs.next().is_none(), None, Requirement::WellFormed)?;
        Ok(checker)
    }

    /// Adds a statement to what is known, if it checks.
    pub fn admit(
        &mut self,
        statement: &Statement,
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        let mut next = self.clone();
        match statement {
            Statement::TickSign(side) => {
                for (id, node) in self.graph.nodes.iter().enumerate() {
                    if let Action::Tick(cost) = &node.action {
                        let cost = rules::signed(*side, cost);
                        self.require_at(id, &cost, Requirement::TickSign(*side), witness)?;
                    }
                }
                next.signed_ticks.insert(*side);
            }
            Statement::Clocks(clocks) => next.clocks = Some(self.check_clocks(clocks, witness)?),
            Statement::Moment { goal, derivation, theorem, bound } => {
                // Later lemmas rest on this one's potentials, so it is never replaced.
                ensure(!self.moments.contains_key(goal), None, Requirement::WellFormed)?;
                let derived = self.derive(*goal, derivation, witness)?;
                for premise in Premise::of(*theorem) {
                    self.check_premise(*premise, *goal, &derived, witness)?;
                }
                let start = self.at_start(&derived.potentials[&0]);
                self.check_bound(goal.side, bound, &start, witness)?;
                let proved = Proved { bound: bound.clone(), theorem: *theorem };
                next.moments.insert(*goal, (Rc::new(derived), proved));
            }
            Statement::Clamp { side, bound } => {
                let mean = next.moments.get_mut(&Goal::cost(1, *side));
                let (_, proved) = mean.ok_or(Refusal::new(None, Requirement::WellFormed))?;
                let has_sign = self.has_signed_ticks(side.opposite());
                ensure(has_sign, None, Requirement::TickSign(side.opposite()))?;
                self.check_bound(*side, bound, &rules::clamped(*side, &proved.bound), witness)?;
                proved.bound = bound.clone();
            }
            Statement::Variance { side, bound } => {
                let (value, theorem) = self.variance_from_moments(*side)?;
                self.check_bound(*side, bound, &value, witness)?;
                next.variance.insert(*side, Proved { bound: bound.clone(), theorem });
            }
        }
        ensure(!work::exhausted(), None, Requirement::WithinBudget)?;
        *self = next;
        Ok(())
    }

    /// That `bound` is over the inputs, and on the right side of `value` wherever it applies.
    fn check_bound(
        &self,
        side: Side,
        bound: &Piecewise,
        value: &Piecewise,
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        self.check_symbols(bound)?;
        ensure(bound.variables().is_subset(&self.graph.inputs), None, Requirement::StatedBound)?;
        let slack = rules::signed(side, &(bound - value));
        entailment::require(
            &self.graph.precondition,
            &slack,
            None,
            Requirement::StatedBound,
            witness,
        )
    }

    /// Whether the proved mean on `side` is at least as tight as `target` on every input.
    pub fn is_as_tight_as(
        &self,
        side: Side,
        target: &Piecewise,
        witness: &mut dyn Witness,
    ) -> bool {
        let proved = self.proved(Goal::cost(1, side));
        proved.is_some_and(|proved| self.check_bound(side, target, &proved.bound, witness).is_ok())
            && !work::exhausted()
    }

    pub fn graph(&self) -> &Rc<Graph> {
        &self.graph
    }

    pub fn facts(&self) -> &[Facts] {
        &self.facts
    }

    pub fn has_signed_ticks(&self, side: Side) -> bool {
        self.signed_ticks.contains(&side)
    }

    pub fn has_clocks(&self) -> bool {
        self.clocks.is_some()
    }

    pub fn proved(&self, goal: Goal) -> Option<&Proved> {
        self.moments.get(&goal).map(|(_, proved)| proved)
    }

    pub fn derived(&self, goal: Goal) -> Option<&Rc<Derived>> {
        self.moments.get(&goal).map(|(derived, _)| derived)
    }

    pub fn variance(&self, side: Side) -> Option<&Proved> {
        self.variance.get(&side)
    }

    /// A derivation always holds the graph's claims, so a proved side validates them.
    pub fn validates_claims(&self) -> bool {
        let is_settled =
            |side| !self.graph.has_claims(side) || self.proved(Goal::cost(1, side)).is_some();
        is_settled(Side::Upper) && is_settled(Side::Lower)
    }
}
