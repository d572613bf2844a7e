//! Shows that a run has a positive chance to get somewhere, which Γ cannot.

use std::rc::Rc;

use super::{CheckedInfinity, Infinity, is_positive};
use crate::algebra::{Piecewise, Rational};
use crate::certificate::{Divergence, Facts, Invariants, Potentials, Question};
use crate::check::facts::{at_start, check_symbols};
use crate::check::judgement::Judgement;
use crate::check::refusal::ensure;
use crate::check::{Checker, Obligation, Obligations, Refusal, Requirement};
use crate::collections::BTreeMap;
use crate::flow::{Action, CycleId, NodeId, Split, conjoin};
use crate::program::{Comparison, Side};

impl Checker {
    /// The same for the runs against one strategy, cut off at `stop`: Γ is false wherever none of
    /// them comes. It must admit nothing.
    pub fn confined(&self, strategy: &BTreeMap<NodeId, bool>, stop: Option<NodeId>) -> Checker {
        let mut facts = Invariants(vec![Facts::new(); self.graph.nodes.len()]);
        let mut pending = vec![NodeId::START];
        while let Some(id) = pending.pop() {
            if facts.reaches(id) || !self.facts.reaches(id) {
                continue;
            }
            facts[id] = self.facts[id].clone();
            let next = &self.graph[id].next;
            match (&self.graph[id].action, strategy.get(&id)) {
                _ if stop == Some(id) => {}
                (Action::Adversary, Some(takes_first)) => {
                    pending.push(next[usize::from(!takes_first)])
                }
                (Action::Call(call), _) => {
                    pending.extend([self.graph[call.procedure].entry, next[0]])
                }
                _ => pending.extend(next),
            }
        }
        Checker { facts: Rc::new(facts), ..self.clone() }
    }

    /// That with a positive chance a run comes to the entrance with a stake above 0, or else, if
    /// that shows as much, never ends.
    pub fn review_approach(
        &self,
        Divergence { entrance, inputs, strategy, approach, argument, .. }: &Divergence,
        stake: &Piecewise,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let (checker, graph) = (self.confined(strategy, Some(*entrance)), &self.graph);
        self.check_derivation(approach)?;
        let scope = graph.all_nodes().iter().filter(|id| id != entrance).collect();
        let rules = checker.rules(Side::Lower);
        let chance = rules.apply(scope, Potentials::new(), approach.clone(), obligations)?;
        let is_met = Piecewise::indicator(&Split::compare(stake, Comparison::Greater)?.holds);
        obligations.add(checker.at(
            *entrance,
            &is_met - &chance.at(*entrance),
            Requirement::StakeMet,
        ));

        let bounded = Requirement::ChanceBounded;
        for id in graph.all_nodes().iter().filter(|id| id != entrance) {
            if graph.is_head(id) {
                obligations.add(checker.at_most(id, &chance.at(id), 1, bounded));
            }
            let Some(callee) = graph.callee(id) else { continue };
            // The frames of a recursion pile up, and a call that is cut off never earns its frame.
            let is_cut_off = graph.with_callees(graph[callee].nodes)?.contains(entrance);
            let limit = if is_cut_off || self.is_recursive_call(id) { 0 } else { 1 };
            obligations.add(checker.at_most(id, &chance.frame(id), limit, bounded));
        }
        // A run that stays elsewhere may cost nothing, so it must not count.
        let may_stay = |cycle: &CycleId| {
            argument.shows() == Infinity::MeanCost && checker.may_stay_in(*cycle, *entrance)
        };
        for first in graph.cycle_ids().filter(may_stay).map(|cycle| graph[cycle].nodes.start) {
            ensure(graph.main_nodes().contains(first), Some(first), Requirement::CycleEnds)?;
            obligations.add(checker.at_most(first, &chance.at(first), 0, Requirement::CycleEnds));
        }
        let start = at_start(graph, &chance.at(NodeId::START))?;
        self.review_inputs(inputs, &start, obligations)
    }

    /// Whether a run that is cut off at `stop` may make infinitely many of the cycle's rounds.
    fn may_stay_in(&self, cycle: CycleId, stop: NodeId) -> bool {
        let nodes = self.graph[cycle].nodes;
        let goes_round = |id: NodeId| {
            self.graph[id].next.contains(&nodes.start) || self.graph.callee(id) == Some(cycle)
        };
        let mut going_on = nodes.iter().filter(|id| *id != stop && self.facts.reaches(*id));
        going_on.any(goes_round) && !self.knows_end(cycle)
    }

    pub(super) fn is_recursive_call(&self, id: NodeId) -> bool {
        self.graph.callee(id).is_some_and(|group| self.graph[group].nodes.contains(id))
    }

    /// A run may never end wherever the chance of ending has an upper bound below 1.
    pub(in crate::check) fn review_chance_below_one(
        &self,
        inputs: &Facts,
        obligations: &mut Obligations,
    ) -> Result<Judgement, Refusal> {
        let chance = self.bound(Question::END, Side::Upper);
        let chance = chance.ok_or(Refusal::new(None, Requirement::WellFormed))?;
        self.review_inputs(
            inputs,
            &(&Piecewise::from(Rational::ONE) - &chance.value),
            obligations,
        )?;
        let checked = CheckedInfinity { inputs: inputs.clone(), is_for_every_adversary: true };
        Ok(Judgement::Infinite(Infinity::Run, checked))
    }

    /// That a chance is above 0 at these inputs.
    fn review_inputs(
        &self,
        inputs: &Facts,
        chance: &Piecewise,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let (requirement, stated) = (Requirement::PositiveChance, Piecewise::indicator(inputs));
        check_symbols(&self.graph, &stated)?;
        ensure(stated.variables().is_subset(&self.graph.inputs), None, requirement)?;
        let (facts, goal) = (conjoin(&self.graph.precondition, inputs)?, is_positive(chance)?);
        obligations.add(Obligation { requirement, node: None, facts, goal });
        Ok(())
    }
}
