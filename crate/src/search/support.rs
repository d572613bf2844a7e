//! Finds the facts of Γ that a derivation uses, so that a reader need see no others.

use std::collections::{BTreeMap, BTreeSet};

use super::facts::common_facts;
use super::{Prover, polyhedra};
use crate::algebra::{Atom, Guard, Piecewise, work};
use crate::check::{Checker, Derived, rules};
use crate::flow::{Action, Move, NodeId};
use crate::program::Side;

struct Slicer<'a> {
    checker: &'a Checker,
    prover: Prover,
    used: Vec<BTreeSet<Atom>>,
    /// Used facts whose own support is still to be found.
    pending: Vec<(NodeId, Atom)>,
}

/// `also` are further values that must be non-negative at some nodes.
pub fn used_facts(
    checker: &Checker,
    side: Side,
    derived: &Derived,
    also: &[(NodeId, Piecewise)],
) -> Vec<Guard> {
    let (graph, facts) = (checker.graph(), checker.facts());
    let mut slicer = Slicer {
        checker,
        prover: Prover::default(),
        used: vec![BTreeSet::new(); facts.len()],
        pending: Vec::new(),
    };
    let mut arrivals = BTreeMap::<NodeId, Vec<(NodeId, Move)>>::new();
    let always = &Guard::always();
    let at = |id: NodeId| derived.potentials.get(&id).cloned().unwrap_or_default();
    also.iter().for_each(|(id, goal)| slicer.support(*id, always, goal));
    for (id, node) in graph.nodes.iter().enumerate().filter(|(id, _)| !facts[*id].is_empty()) {
        for need in
            &checker.needs(id, derived).ok().filter(|_| !node.next.is_empty()).unwrap_or_default()
        {
            slicer.support(id, always, &rules::signed(side, &(&at(id) - need)));
        }
        node.hazards.iter().for_each(|hazard| slicer.support(id, always, &never(&hazard.states)));
        let mut moves = graph.moves(id);
        if let Action::Call(call) = &node.action {
            let (exit, frame) =
                (graph.procedures[call.procedure].exit, derived.derivation.frames.get(&id));
            moves.extend(graph.returns(id, call, &facts[exit]));
            for (known, slack) in rules::return_slack(
                graph,
                facts,
                (id, call),
                [&frame.cloned().unwrap_or_default(), &at(exit), &at(id + 1)],
            ) {
                let returned =
                    common_facts(&known).filter(|form, _| form.mentions(&|var| var.is_primed()));
                slicer.support(id, &returned, &rules::signed(side, &slack));
            }
        }
        for step in moves {
            if facts[step.target].is_empty() {
                slicer.support(id, always, &never(&step.guard));
            }
            arrivals.entry(step.target).or_default().push((id, step));
        }
    }
    while let Some((target, atom)) = slicer.pending.pop().filter(|_| !work::exhausted()) {
        for (id, step) in arrivals.get(&target).into_iter().flatten() {
            let violation =
                Guard::of([atom.negated()]).and_then(|guard| guard.substitute(&step.values));
            violation
                .iter()
                .for_each(|violation| slicer.support(*id, &step.guard, &never(violation)));
        }
    }
    let shortest =
        |atoms| polyhedra::without_redundancy(&Guard::of(atoms).unwrap_or_default(), always);
    slicer.used.into_iter().map(shortest).collect()
}

fn never(states: &Guard) -> Piecewise {
    -&Piecewise::indicator(std::slice::from_ref(states))
}

impl Slicer<'_> {
    /// Marks a minimal set of the node's facts that, with `given`, makes the goal non-negative.
    fn support(&mut self, id: NodeId, given: &Guard, goal: &Piecewise) {
        let mut suffices = |atoms: &[Atom]| {
            self.prover
                .shows(given.and_atoms(self.used[id].iter().chain(atoms).cloned()).as_slice(), goal)
        };
        if goal.is_zero() || suffices(&[]) {
            return;
        }
        let mut variables = goal.variables();
        given.add_variables_to(&mut variables);
        let mut atoms: Vec<Atom> =
            common_facts(&self.checker.facts()[id]).connected_to(variables).atoms().collect();
        atoms.sort_by_key(|atom| atom.value.variables().len());
        // Where only a disjunction suffices, no conjunction of facts would explain it.
        if !suffices(&atoms) {
            return;
        }
        for index in (0..atoms.len()).rev() {
            let atom = atoms.remove(index);
            if !suffices(&atoms) {
                atoms.insert(index, atom);
            }
        }
        self.pending.extend(
            atoms
                .into_iter()
                .filter(|atom| self.used[id].insert(atom.clone()))
                .map(|atom| (id, atom)),
        );
    }
}
