//! Proposes the weights for a recursion whose cost depends on what its own calls return or change.

use super::Search;
use super::budget::budget;
use super::failure::Failure;
use super::logic::guards::common_facts;
use super::tuning::{CHECK_SHARE, MOST_WEIGHTS, WEIGHT_SWEEPS};
use crate::algebra::{Monomial, Piecewise, Polynomial, Symbol, Var, work};
use crate::certificate::{Potentials, Question};
use crate::check::rules::{Sequel, before_call};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Action, Call, Graph, Layout, NodeId, Procedure, Weight};
use crate::program::{Program, Side};

impl Search {
    /// The same graph with weights, if some call inside a recursion needs one.
    pub fn weighted_graph(&self, program: &Program) -> Option<Graph> {
        let graph = self.checker.graph();
        let propose = || {
            let unweighted = |of| Weight { of, arguments: BTreeMap::new() };
            let mut weights = Vec::from_iter(self.read_after_calls().into_iter().map(unweighted));
            if weights.is_empty() || weights.len() > MOST_WEIGHTS {
                return Ok(None);
            }
            // What a call must be paid for includes what later calls cost, which each sweep knows better.
            let mut entries = Potentials::new();
            for _ in 0..WEIGHT_SWEEPS {
                for procedure in &graph.procedures {
                    let entry = self.sweep(procedure, &entries, &mut weights)?;
                    entries.insert(procedure.entry, entry);
                }
            }
            let is_needed = |it: &Weight| {
                it.arguments.values().any(|a| !a.constant_term().is_zero() || a.degree() > 1)
            };
            if !weights.iter().any(is_needed) {
                return Ok(None);
            }
            Ok::<_, Failure>(Some(Graph::new(program, Layout { weights, ..graph.layout.clone() })?))
        };
        work::within(budget(graph, CHECK_SHARE), propose).ok()?
    }

    /// The globals and results that a recursion sets, and reads after a call to itself.
    fn read_after_calls(&self) -> BTreeSet<Var> {
        let (graph, mut read) = (self.checker.graph(), BTreeSet::new());
        for group in graph.cycle_ids().filter(|it| !graph.procedures_of(*it).is_empty()) {
            for id in graph[group].nodes.iter().filter(|id| graph.callee(*id) == Some(group)) {
                let Action::Call(call) = &graph[id].action else { continue };
                let is_read = |var: &Var| self.live.is_live(graph[id].next[0], *var);
                let changed = graph[group].modifies.iter().copied();
                read.extend(changed.filter(|var| is_read(var) && call.result != Some(*var)));
                read.extend(call.result.filter(is_read).map(|_| graph[call.procedure].result));
            }
        }
        read
    }

    /// One pass backwards, as if each loop made at most one round. Sets what each call passes.
    fn sweep(
        &self,
        procedure: &Procedure,
        entries: &Potentials,
        weights: &mut [Weight],
    ) -> Result<Piecewise, Failure> {
        let (graph, rules) = (self.checker.graph(), self.checker.rules(Side::Upper));
        let charges = self.checker.charges(Question::MEAN, Side::Upper)?;
        let at_exit = weighted_exit(graph, weights, procedure);
        let mut potentials = Potentials::from([(procedure.exit, at_exit.into())]);
        for id in (procedure.entry.0..procedure.exit.0).rev().map(NodeId) {
            let at = |next: &NodeId| potentials.get(next).cloned().unwrap_or_default();
            let after = Vec::from_iter(graph[id].next.iter().map(at));
            let need = match &graph[id].action {
                Action::Call(call) => self.over_call((id, call), &after[0], entries, weights)?,
                _ => rules.needs(id, Sequel::Edges(&after), charges.get(&id))?.swap_remove(0),
            };
            potentials.insert(id, need);
        }
        Ok(potentials.remove(&procedure.entry).unwrap_or_default())
    }

    fn over_call(
        &self,
        (id, call): (NodeId, &Call),
        after: &Piecewise,
        entries: &Potentials,
        weights: &mut [Weight],
    ) -> Result<Piecewise, Failure> {
        let graph = self.checker.graph();
        let callee = &graph[call.procedure];
        let changes = |var| graph[callee.group].modifies.contains(&var) || call.result == Some(var);
        let after = after.given(&common_facts(&self.checker.facts()[graph[id].next[0]]));
        let unguarded = after.terms().iter().find(|(guard, _)| guard.is_always());
        let mut passed = Vec::new();
        for (position, weight) in weights.iter_mut().enumerate() {
            let receiver = match weight.of {
                of if of == callee.result => call.result,
                of => Some(of).filter(|_| call.result != Some(of)),
            };
            let powers = unguarded.zip(receiver.filter(|it| changes(*it)));
            let slope =
                powers.and_then(|((_, value), var)| value.powers_of(var)?.into_iter().nth(1));
            let slope = slope.unwrap_or_default().filter(|it, _| !it.mentions(&changes));
            passed.push((graph.meaning.weight(position), slope.clone()));
            weight.arguments.insert(id, slope);
        }
        let entry = entries.get(&callee.entry).cloned().unwrap_or_default();
        let entry = before_call(graph, call, &entry)?.substitute(&passed)?;
        Ok(&entry + &after.partition(&changes).1)
    }
}

/// Each weight times what it is of, leaving out other procedures' results.
pub fn weighted_exit(graph: &Graph, weights: &[Weight], procedure: &Procedure) -> Polynomial {
    let is_own = |of: Var| of == procedure.result || graph[procedure.group].modifies.contains(&of);
    let own = weights.iter().enumerate().filter(|(_, weight)| is_own(weight.of));
    let product = |(position, weight): (usize, &Weight)| {
        let factors = [graph.meaning.weight(position), weight.of].map(Symbol::Variable);
        Polynomial::from(Monomial::of(factors))
    };
    own.map(product).sum()
}
