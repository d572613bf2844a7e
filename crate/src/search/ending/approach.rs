//! Completes a divergence: finds the chance that a run enters the cycle with a stake above 0.

use super::Strategy;
use super::martingales::{CycleSearch, no_charges};
use crate::algebra::{Budgeted, Guard, Piecewise, Rational};
use crate::certificate::{Argument, Derivation, Divergence, Facts, Potentials};
use crate::check::{Checker, Obligations, at_start};
use crate::flow::{NodeId, Split, conjoin};
use crate::program::{Comparison, Side};
use crate::search::budget::{ensure_left, optional};
use crate::search::logic::guards::common_facts;
use crate::search::logic::points::find_state;
use crate::search::logic::polyhedra::without_redundancy;
use crate::search::logic::prover::Prover;
use crate::search::logic::simplify::simplify;
use crate::search::propagation::{Propagator, Task};
use crate::search::solvers::CYCLE_SOLVERS;
use crate::search::tuning::BUDGET_PER_RANK;

impl CycleSearch<'_> {
    /// One that the checker accepts.
    pub fn divergence(
        &mut self,
        (entrance, strategy): (NodeId, &Strategy),
        stake: &Derivation,
        argument: Argument,
    ) -> Budgeted<Option<Divergence>> {
        let (checker, mut obligations) = (self.execution.checker, Obligations::default());
        let reviewed = self.execution.review_argument(entrance, stake, &argument, &mut obligations);
        let Ok(derived) = reviewed else { return ensure_left().map(|()| None) };
        let (facts, at_entrance) = (&checker.facts()[entrance], derived.at(entrance));
        let Split { holds, fails } = Split::compare(&at_entrance, Comparison::Greater)?;
        if self.prover.shows(facts, &-&at_entrance) || obligations.discharge(self.prover).is_err() {
            return ensure_left().map(|()| None);
        }
        let is_met = match self.prover.shows(facts, &Piecewise::never(&fails)) {
            true => Rational::ONE.into(),
            false => simplify(&Piecewise::indicator(&holds), facts),
        };

        let confined = checker.confined(strategy, Some(entrance));
        let charges = Potentials::from([(entrance, is_met.clone())]);
        let task =
            Task { charges, stops: [(entrance, Facts::new())].into(), ..no_charges(Side::Lower) };
        let mut pass = Propagator::new(&confined, self.live, self.prover, CYCLE_SOLVERS, task);
        let Some((found, start)) = optional(BUDGET_PER_RANK, || Ok(pass.whole_run().ok()))? else {
            return Ok(None);
        };
        let chance = at_start(checker.graph(), &start)?;
        let Some(inputs) = where_positive(checker, self.prover, &chance)? else { return Ok(None) };

        let (mut approach, strategy, stake) = (found.derivation, strategy.clone(), stake.clone());
        approach.cuts.insert(entrance, is_met);
        let divergence = Divergence { entrance, inputs, strategy, approach, stake, argument };
        let holds = self.accepts(|_, obligations| {
            checker.review_approach(&divergence, &at_entrance, obligations)
        });
        Ok(holds.then_some(divergence))
    }
}

/// The inputs at which a chance is above 0, if there are any.
pub fn where_positive(
    checker: &Checker,
    prover: &mut Prover,
    chance: &Piecewise,
) -> Budgeted<Option<Facts>> {
    let (graph, precondition) = (checker.graph(), &checker.graph().precondition);
    let Split { holds, fails } =
        Split::compare(&simplify(chance, precondition), Comparison::Greater)?;
    if prover.shows(precondition, &Piecewise::never(&fails)) {
        return Ok(Some(vec![Guard::always()]));
    }
    let (variables, assumed) =
        (Vec::from_iter(graph.inputs.iter().copied()), common_facts(precondition));
    let has_state =
        |it: &Guard| find_state(it, &variables, &|_| Rational::ONE, &|_| true).is_some();
    let mut inputs = Vec::new();
    for guard in holds {
        if conjoin(precondition, std::slice::from_ref(&guard))?.iter().any(has_state) {
            inputs.push(without_redundancy(&guard, &assumed));
        }
    }
    Ok((!inputs.is_empty()).then_some(inputs))
}
