//! The paper's Q-rules, read backwards: from the potential after a node to the one before it.

use std::collections::BTreeMap;

use super::entailment::require;
use super::refusal::ensure;
use super::{Checker, Refusal, Requirement, Witness};
use crate::algebra::{Guard, Piecewise, Var};
use crate::certificate::{Derivation, Facts, Goal};
use crate::flow::{Action, Call, Cases, Graph, Law, NodeId, Split, conjoin, expectation};
use crate::program::Side;

/// A derivation whose rules all hold, with Q at every node of its scope.
#[derive(Clone, Debug)]
pub struct Derived {
    pub potentials: BTreeMap<NodeId, Piecewise>,
    /// What each node costs, where that is not 0.
    pub charges: BTreeMap<NodeId, Piecewise>,

    pub derivation: Derivation,
}

/// A lower derivation is an upper one with each inequality reversed.
pub fn signed(side: Side, value: &Piecewise) -> Piecewise {
    match side {
        Side::Upper => value.clone(),
        Side::Lower => -value,
    }
}

/// The tighter of a bound and 0.
pub fn clamped(side: Side, bound: &Piecewise) -> Piecewise {
    let side = side.opposite();
    signed(side, &Split::maximum(&signed(side, bound), &Piecewise::zero()))
}

/// Q-Skip, Q-Tick, Q-Assign, Q-Cond, Q-Loop and Q-Prob: what the potential before a node must
/// cover, apart from its charge. An adversary leaves one value for each choice.
pub fn before(graph: &Graph, facts: &[Facts], id: NodeId, after: &[Piecewise]) -> Vec<Piecewise> {
    let node = &graph.nodes[id];
    let is_taken = |edge: usize| !facts[node.next[edge]].is_empty();
    match (&node.action, after) {
        (Action::Assign(var, cases), [after]) => {
            let (varying, fixed) = after.partition(&|other| other == *var);
            let each = cases
                .iter()
                .map(|(case, value)| in_case(case, varying.substitute(&[(*var, value.clone())])));
            vec![each.chain([fixed]).sum()]
        }
        (Action::Branch(_), [then, _]) if !is_taken(1) => vec![then.clone()],
        (Action::Branch(_), [_, otherwise]) if !is_taken(0) => vec![otherwise.clone()],
        (Action::Branch(split), [then, otherwise]) => vec![split.choose(then, otherwise)],
        (Action::Coin(p), [then, otherwise]) => vec![otherwise + &(&(then - otherwise) * p)],
        (_, []) => vec![Piecewise::zero()],
        _ => after.to_vec(),
    }
}

/// Q-Sample.
pub fn before_sample(var: Var, laws: &Cases<Law>, after: &Piecewise) -> Option<Piecewise> {
    let (varying, fixed) = after.partition(&|other| other == var);
    let each = laws.iter().map(|(case, law)| Some(in_case(case, expectation(var, law, &varying)?)));
    each.chain([Some(fixed)]).sum()
}

/// Q-Call, without the frame: the callee's entry potential at the arguments.
pub fn before_call(graph: &Graph, call: &Call, entry: &Piecewise) -> Piecewise {
    graph.passings(call).iter().map(|p| in_case(&p.case, entry.substitute(&p.at_entry))).sum()
}

fn in_case(case: &Guard, value: Piecewise) -> Piecewise {
    if case.is_always() { value } else { value.within(std::slice::from_ref(case)) }
}

/// Q-Call's side condition: facts, each with the slack that must be non-negative under them.
/// The frame is a number fixed at the call, so it may mention anything.
pub fn return_slack(
    graph: &Graph,
    facts: &[Facts],
    (id, call): (NodeId, &Call),
    [frame, exit, after]: [&Piecewise; 3],
) -> Vec<(Facts, Piecewise)> {
    let exit_facts = &facts[graph.procedures[call.procedure].exit];
    let slack = graph.passings(call).into_iter().map(|passing| {
        let available = frame + &exit.substitute(&passing.at_exit);
        let known = conjoin(&facts[id], &passing.returning(exit_facts));
        (known, &available - &after.substitute(&passing.after))
    });
    slack.collect()
}

/// The states just after a sample, with the sampled value primed.
pub fn after_sample(graph: &Graph, facts: &[Facts], id: NodeId) -> Facts {
    let supports: Vec<Guard> = graph.moves(id).into_iter().map(|step| step.guard).collect();
    conjoin(&facts[id], &supports)
}

pub fn primed(value: &Piecewise, var: Var) -> Piecewise {
    value.substitute(&[(var, var.primed().into())])
}

impl Checker {
    /// Checks the rules on the whole program. This alone proves nothing: see `stopping`.
    pub fn derive(
        &self,
        goal: Goal,
        derivation: &Derivation,
        witness: &mut dyn Witness,
    ) -> Result<Derived, Refusal> {
        let mut derivation = derivation.clone();
        derivation.cuts.extend(self.claimed(goal));
        let scope: Vec<NodeId> = (0..self.graph.nodes.len()).collect();
        self.check_moment_frames(goal, witness)?;
        self.check_rules(&scope, goal.side, self.charges(goal)?, derivation, witness)
    }

    /// The potentials that the program's claims fix for this goal.
    pub fn claimed(&self, goal: Goal) -> BTreeMap<NodeId, Piecewise> {
        let nodes =
            self.graph.nodes.iter().enumerate().filter(|_| goal == Goal::cost(1, goal.side));
        nodes
            .filter_map(|(id, node)| Some((id, node.claim(goal.side)?.potential.clone())))
            .collect()
    }

    /// Where an edge leaves the ascending `scope` or goes backwards, its target needs a cut.
    pub(super) fn check_rules(
        &self,
        scope: &[NodeId],
        side: Side,
        charges: BTreeMap<NodeId, Piecewise>,
        derivation: Derivation,
        witness: &mut dyn Witness,
    ) -> Result<Derived, Refusal> {
        let Derivation { cuts, frames, bridges, .. } = &derivation;
        for (id, value) in cuts.iter().chain(frames).chain(bridges) {
            ensure(*id < self.graph.nodes.len(), None, Requirement::WellFormed)?;
            self.check_symbols(value)?;
        }
        let mut derived = Derived { potentials: cuts.clone(), charges, derivation };
        for &id in scope.iter().rev() {
            let is_procedure_exit = self.graph.nodes[id].next.is_empty() && id != self.graph.end;
            if self.facts[id].is_empty() || is_procedure_exit {
                derived.potentials.entry(id).or_default();
                continue;
            }
            self.check_sequel(id, side, &derived, witness)?;
            let needs = self.needs(id, &derived)?;
            match (derived.derivation.cuts.get(&id), needs.as_slice()) {
                (Some(cut), _) => {
                    for need in &needs {
                        self.require_at(
                            id,
                            &signed(side, &(cut - need)),
                            Requirement::Rule,
                            witness,
                        )?;
                    }
                }
                (None, [need]) => _ = derived.potentials.insert(id, need.clone()),
                (None, _) => return Err(Refusal::new(Some(id), Requirement::Rule)),
            }
        }
        Ok(derived)
    }

    /// What the potential at a node must cover: one value, or one for each of an adversary's choices.
    pub fn needs(&self, id: NodeId, derived: &Derived) -> Result<Vec<Piecewise>, Refusal> {
        let (graph, node) = (&*self.graph, &self.graph.nodes[id]);
        let Derivation { cuts, frames, bridges, .. } = &derived.derivation;
        let after = node.next.iter().map(|next| self.given(&derived.potentials, *next));
        let after = after.collect::<Result<Vec<_>, _>>()?;
        let needs = match &node.action {
            Action::Sample(var, laws) => {
                let mean = before_sample(*var, laws, bridges.get(&id).unwrap_or(&after[0]));
                vec![mean.ok_or(Refusal::new(Some(id), Requirement::Expectation))?]
            }
            Action::Call(call) => {
                let entry = self.given(cuts, graph.procedures[call.procedure].entry)?;
                vec![
                    &before_call(graph, call, &entry)
                        + &frames.get(&id).cloned().unwrap_or_default(),
                ]
            }
            _ => before(graph, &self.facts, id, &after),
        };
        let charge = derived.charges.get(&id).cloned().unwrap_or_default();
        Ok(needs.iter().map(|need| need + &charge).collect())
    }

    /// That a sample's bridge, or a call's frame and exit potential, covers what follows.
    fn check_sequel(
        &self,
        id: NodeId,
        side: Side,
        derived: &Derived,
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        let (graph, facts, node) = (&*self.graph, self.facts(), &self.graph.nodes[id]);
        let Derivation { cuts, frames, bridges, .. } = &derived.derivation;
        let after = || self.given(&derived.potentials, node.next[0]);
        match (&node.action, bridges.get(&id)) {
            (Action::Sample(var, _), Some(bridge)) => {
                let slack = signed(side, &primed(&(bridge - &after()?), *var));
                require(
                    &after_sample(graph, facts, id),
                    &slack,
                    Some(id),
                    Requirement::Bridge,
                    witness,
                )
            }
            (Action::Call(call), _) => {
                let exit = self.given(cuts, graph.procedures[call.procedure].exit)?;
                let frame = frames.get(&id).cloned().unwrap_or_default();
                let slacks = return_slack(graph, facts, (id, call), [&frame, &exit, &after()?]);
                slacks.iter().try_for_each(|(known, slack)| {
                    require(known, &signed(side, slack), Some(id), Requirement::Return, witness)
                })
            }
            _ => Ok(()),
        }
    }

    /// Only a node that no run reaches may go without a potential.
    fn given(
        &self,
        potentials: &BTreeMap<NodeId, Piecewise>,
        id: NodeId,
    ) -> Result<Piecewise, Refusal> {
        match potentials.get(&id) {
            None if !self.facts[id].is_empty() => Err(Refusal::new(Some(id), Requirement::Rule)),
            potential => Ok(potential.cloned().unwrap_or_default()),
        }
    }
}
