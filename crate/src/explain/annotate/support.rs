//! Finds the facts of Γ that a derivation uses, so that a reader need see no others.

use crate::algebra::{Atom, Budgeted, Guard, Piecewise, work};
use crate::certificate::Facts;
use crate::check::{Checker, Obligation, error_obligations};
use crate::collections::{BTreeMap, BTreeSet, SmallSort};
use crate::flow::{Action, Move, NodeId};
use crate::search::{Prover, common_facts, without_redundancy};

/// At one node.
#[derive(Clone)]
pub struct Support {
    /// Facts that hold there, and that the proof uses there or later.
    pub used: Guard,
    /// What the obligations there were shown from: `used`, unless only Γ's cases suffice.
    pub given: Facts,
}

impl Support {
    pub fn whole(facts: &Facts) -> Support {
        Support { used: common_facts(facts), given: facts.clone() }
    }
}

struct Slicer<'a> {
    checker: &'a Checker,
    prover: Prover,
    used: BTreeMap<NodeId, BTreeSet<Atom>>,
    /// Where no conjunction of facts suffices.
    needs_cases: BTreeSet<NodeId>,
    /// Used facts whose own support is still to be found.
    pending: Vec<(NodeId, Atom)>,
}

/// For each node, what suffices for these obligations and to rule out errors.
pub fn supports(
    checker: &Checker,
    obligations: &[Obligation],
) -> Budgeted<BTreeMap<NodeId, Support>> {
    let (graph, facts) = (checker.graph(), checker.facts());
    let (prover, used, needs_cases, pending) = Default::default();
    let mut slicer = Slicer { checker, prover, used, needs_cases, pending };
    let reached = || graph.all_nodes().iter().filter(|id| facts.reaches(*id));

    let errors: Vec<_> = reached().flat_map(|id| error_obligations(graph, facts, id)).collect();
    for obligation in obligations.iter().chain(&errors) {
        let Some(id) = obligation.node else { continue };
        // What the obligation may assume beside Γ, such as a sample's range.
        let beside = common_facts(&obligation.facts).given(&common_facts(&facts[id]));
        slicer.support(id, &beside.unwrap_or_default(), &obligation.goal)?;
    }
    let mut arrivals = BTreeMap::<NodeId, Vec<(NodeId, Move)>>::new();
    for id in reached() {
        let mut moves = graph.moves(id, &facts[id])?;
        if let Action::Call(call) = &graph[id].action {
            moves.extend(graph.returns(id, call, &facts[graph[call.procedure].exit])?);
        }
        for step in moves {
            if !facts.reaches(step.target) {
                let never_taken = Piecewise::never(std::slice::from_ref(&step.guard));
                slicer.support(id, &Guard::always(), &never_taken)?;
            }
            arrivals.entry(step.target).or_default().push((id, step));
        }
    }
    while let Some((target, atom)) = slicer.pending.pop() {
        let Some(failing) = Guard::of([atom.negated()]) else { continue };
        for (id, step) in arrivals.get(&target).into_iter().flatten() {
            let never_fails = Piecewise::never(failing.substitute(&step.values)?.as_slice());
            slicer.support(*id, &step.guard, &never_fails)?;
        }
    }
    Ok(reached().map(|id| (id, slicer.finished(id))).collect())
}

impl Slicer<'_> {
    /// Marks a minimal set of the node's facts that, with `given`, makes the goal non-negative.
    fn support(&mut self, id: NodeId, given: &Guard, goal: &Piecewise) -> Budgeted<()> {
        work::spend(1)?;
        let used = self.used.entry(id).or_default();
        let mut suffices = |atoms: &[Atom]| {
            let known = given.and_atoms(used.iter().chain(atoms).cloned());
            self.prover.shows(known.as_slice(), goal)
        };
        if goal.is_zero() || suffices(&[]) {
            return Ok(());
        }
        let mut variables = goal.variables();
        given.add_variables_to(&mut variables);
        let related = common_facts(&self.checker.facts()[id]).connected_to(variables);
        let mut atoms: Vec<Atom> = related.atoms().collect();
        atoms.small_sort_by_key(|atom| atom.value.variables().len());
        if !suffices(&atoms) {
            self.needs_cases.insert(id);
            return Ok(());
        }
        for index in (0..atoms.len()).rev() {
            let atom = atoms.remove(index);
            if !suffices(&atoms) {
                atoms.insert(index, atom);
            }
        }
        atoms.retain(|atom| used.insert(atom.clone()));
        self.pending.extend(atoms.into_iter().map(|atom| (id, atom)));
        Ok(())
    }

    fn finished(&self, id: NodeId) -> Support {
        let atoms = self.used.get(&id).into_iter().flatten().cloned();
        let used = without_redundancy(&Guard::of(atoms).unwrap_or_default(), &Guard::always());
        let given = match self.needs_cases.contains(&id) {
            true => self.checker.facts()[id].clone(),
            false => vec![used.clone()],
        };
        Support { used, given }
    }
}
