//! Checks Γ: it holds at the start, every move preserves it, and it rules out run-time errors.

use super::entailment::require;
use super::refusal::ensure;
use super::{Checker, Refusal, Requirement, Witness};
use crate::algebra::{Guard, Piecewise, Polynomial, Substitution, Symbol, Var};
use crate::flow::{Action, Move, NodeId, Split, conjoin};

impl Checker {
    pub(super) fn check_facts(&self, witness: &mut dyn Witness) -> Result<(), Refusal> {
        let graph = &self.graph;
        ensure(self.facts.len() == graph.nodes.len(), None, Requirement::WellFormed)?;
        let start = Piecewise::indicator(&self.facts[0]);
        for facts in self.facts.iter().flatten() {
            self.check_symbols(&Piecewise::indicator(std::slice::from_ref(facts)))?;
        }
        let (zeros, requirement) = (self.zeros_for(&start), Requirement::FactsAtStart);
        self.check_arrival(&graph.precondition, &zeros, 0, (None, requirement), witness)?;

        for (id, node) in
            graph.nodes.iter().enumerate().filter(|(id, _)| !self.facts[*id].is_empty())
        {
            let mut moves = graph.moves(id);
            if let Action::Call(call) = &node.action {
                moves.extend(graph.returns(
                    id,
                    call,
                    &self.facts[graph.procedures[call.procedure].exit],
                ));
            }
            for Move { guard, values, target } in moves {
                let (before, blame) =
                    (conjoin(&self.facts[id], &[guard]), Requirement::FactsPreserved);
                self.check_arrival(&before, &values, target, (Some(id), blame), witness)?;
            }
            for claim in &node.claims {
                self.require_at(
                    id,
                    &never(&claim.facts.fails),
                    Requirement::ClaimedFacts,
                    witness,
                )?;
            }
            for hazard in &node.hazards {
                let goal = never(std::slice::from_ref(&hazard.states));
                self.require_at(id, &goal, Requirement::NoError(hazard.requirement), witness)?;
            }
        }
        Ok(())
    }

    /// That giving variables these values, in any of the states `before`, satisfies Γ at `target`.
    fn check_arrival(
        &self,
        before: &[Guard],
        values: &Substitution,
        target: NodeId,
        (node, requirement): (Option<NodeId>, Requirement),
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        for known in before {
            let wanted = self.facts[target]
                .iter()
                .filter_map(|facts| facts.substitute(values)?.given(known));
            let violations = match wanted.collect::<Vec<_>>().as_slice() {
                [] => {
                    // Name the facts in the goal, so that none is set aside as unrelated.
                    let goal = never(std::slice::from_ref(known));
                    require(&[Guard::always()], &goal, node, requirement, witness)?;
                    continue;
                }
                [only] => only.atoms().filter_map(|atom| Guard::of([atom.negated()])).collect(),
                several => several.iter().fold(Split::constant(true).holds, |outside, facts| {
                    conjoin(&outside, &facts.complement())
                }),
            };
            require(std::slice::from_ref(known), &never(&violations), node, requirement, witness)?;
        }
        Ok(())
    }

    /// A potential's value in the initial state, as a function of the inputs.
    pub fn at_start(&self, potential: &Piecewise) -> Piecewise {
        potential.substitute(&self.zeros_for(potential))
    }

    fn zeros_for(&self, value: &Piecewise) -> Vec<(Var, Polynomial)> {
        value
            .variables()
            .difference(&self.graph.inputs)
            .map(|var| (*var, Polynomial::zero()))
            .collect()
    }

    /// A certificate may speak only of the program's variables: any other could be confused with
    /// a primed one, or lie about being an integer.
    pub(super) fn check_symbols(&self, value: &Piecewise) -> Result<(), Refusal> {
        let mut is_well_formed = true;
        value.each_symbol(&mut |symbol| match symbol {
            Symbol::Variable(var) => is_well_formed &= self.graph.meaning.has(*var),
            Symbol::Unknown(_) => is_well_formed = false,
            Symbol::Floor(_) | Symbol::Reciprocal(_) => {}
        });
        ensure(is_well_formed, None, Requirement::WellFormed)
    }
}

/// A goal that is non-negative exactly where none of the guards holds.
fn never(guards: &[Guard]) -> Piecewise {
    -&Piecewise::indicator(guards)
}
