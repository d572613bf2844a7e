//! Facts that later claims need. Joins, widening and elimination could lose them, so each is
//! tried on its own, and kept wherever it is shown to hold.

use crate::algebra::{Atom, Budgeted, Guard, Piecewise, Substitution, Var, work};
use crate::collections::BTreeMap;
use crate::flow::{Action, Call, Graph, Move, NodeId};
use crate::search::budget::optional;
use crate::search::logic::polyhedra;
use crate::search::logic::prover::Prover;
use crate::search::tuning::{CANDIDATE_BUDGET, CANDIDATE_SWEEPS, MOST_CANDIDATES};

#[derive(Default)]
pub struct Candidates {
    /// At each node, those for the nearest claims first.
    atoms: BTreeMap<NodeId, Vec<Atom>>,
    prover: Prover,
}

impl Candidates {
    /// Carries each claimed atom backwards, as its weakest precondition along each move.
    pub fn from_claims(graph: &Graph) -> Budgeted<Candidates> {
        let mut candidates = Candidates::default();
        for _ in 0..CANDIDATE_SWEEPS {
            for id in graph.all_nodes().iter().rev() {
                work::spend(4)?;
                let claimed = graph[id].claims.iter().flat_map(|claim| &claim.facts.holds);
                candidates.add(id, claimed.flat_map(Guard::atoms).collect(), usize::MAX);
                for Move { values, target, .. } in graph.moves(id, &[Guard::always()])? {
                    candidates.carry_back(target, &values, id)?;
                }
                if let Action::Call(call) = &graph[id].action {
                    candidates.carry_over_call(graph, id, call)?;
                }
            }
        }
        Ok(candidates)
    }

    /// What the callee leaves alone must hold before the call, and the rest at the callee's exit.
    fn carry_over_call(&mut self, graph: &Graph, id: NodeId, call: &Call) -> Budgeted<()> {
        let (callee, next) = (&graph[call.procedure], graph[id].next[0]);
        let modifies = &graph[callee.group].modifies;
        let is_changed = |var| modifies.contains(&var) || call.result == Some(var);
        let (changed, unchanged): (Vec<Atom>, Vec<Atom>) =
            self.at(next).iter().cloned().partition(|atom| atom.value.mentions(&is_changed));
        self.add(id, unchanged, MOST_CANDIDATES);
        let returned = call.result.map(|var| (var, callee.result.into()));
        self.add(callee.exit, preconditions(&changed, returned.as_slice())?, MOST_CANDIDATES);
        Ok(())
    }

    fn carry_back(&mut self, from: NodeId, values: &Substitution, to: NodeId) -> Budgeted<()> {
        self.add(to, preconditions(self.at(from), values)?, MOST_CANDIDATES);
        Ok(())
    }

    fn add(&mut self, id: NodeId, atoms: Vec<Atom>, most: usize) {
        for atom in atoms {
            let listed = self.atoms.entry(id).or_default();
            work::charge(1 + listed.len() / 4);
            if listed.len() < most && !listed.contains(&atom) {
                listed.push(atom);
            }
        }
    }

    fn at(&self, id: NodeId) -> &[Atom] {
        self.atoms.get(&id).map_or(&[], Vec::as_slice)
    }

    /// `after`, with the candidates at the move's target that it establishes from `before`.
    pub fn after_move(&mut self, before: &Guard, step: &Move, mut after: Guard) -> Budgeted<Guard> {
        for atom in self.atoms.get(&step.target).into_iter().flatten() {
            if after.plainly_implies_atom(atom) {
                continue;
            }
            let Some(with_atom) = after.and_atoms([atom.clone()]) else { continue };
            let earlier = Atom { value: atom.value.substitute(&step.values)?, strict: atom.strict };
            let goal = Piecewise::never(Guard::of([earlier.negated()]).as_slice());
            let known = before.and(&step.guard);
            let prove = || Ok(self.prover.shows(known.as_slice(), &goal).then_some(with_atom));
            after = optional(CANDIDATE_BUDGET, prove)?.unwrap_or(after);
        }
        Ok(after)
    }

    /// `joined`, with the candidates at a node that each of the `sides` implies.
    pub fn after_join(&self, id: NodeId, sides: [&Guard; 2], joined: Guard) -> Guard {
        let is_lost = |atom: &&Atom| {
            !joined.plainly_implies_atom(atom)
                && sides.iter().all(|side| polyhedra::implies(side, atom))
        };
        let lost: Vec<Atom> = self.at(id).iter().filter(is_lost).cloned().collect();
        if lost.is_empty() { joined } else { joined.and_atoms(lost).unwrap_or(joined) }
    }
}

/// Leaves out the atoms that the values decide, or that depend on a sample.
fn preconditions(atoms: &[Atom], values: &Substitution) -> Budgeted<Vec<Atom>> {
    let mut earlier = Vec::new();
    for Atom { value, strict } in atoms {
        let value = value.substitute(values)?;
        if value.degree() > 0 && !value.mentions(&Var::is_primed) {
            earlier.push(Atom { value, strict: *strict });
        }
    }
    Ok(earlier)
}
