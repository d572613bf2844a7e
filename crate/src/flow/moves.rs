//! What each action can do to the state, probabilities aside.

use super::{Action, Call, Element, Graph, NodeId, Split};
use crate::algebra::{Budgeted, Guard, Piecewise, Polynomial, Rational, Var};
use crate::program::Comparison;

/// Where `guard` holds, a run may give variables `values` and go on to `target`.
/// A primed variable in either is a value that the action chooses.
pub struct Move {
    pub guard: Guard,
    pub values: Vec<(Var, Polynomial)>,
    pub target: NodeId,
}

/// One case of a call. Each substitution expresses a later state through the state before the
/// call and primed variables, which stand for what the callee leaves behind.
pub struct Passing {
    pub case: Guard,
    pub at_entry: Vec<(Var, Polynomial)>,
    pub at_exit: Vec<(Var, Polynomial)>,
    pub after: Vec<(Var, Polynomial)>,
}

impl Graph {
    /// For a call, these are the moves into the callee. `facts` hold at the node.
    pub fn moves(&self, id: NodeId, facts: &[Guard]) -> Budgeted<Vec<Move>> {
        let node = &self[id];
        let along = |edge: usize, guard: &Guard, values| Move {
            guard: guard.clone(),
            values,
            target: node.next[edge],
        };
        let plain = |edge| along(edge, &Guard::always(), Vec::new());
        Ok(match &node.action {
            Action::Skip | Action::Step { .. } | Action::Tick(_) => vec![plain(0)],
            Action::Adversary => vec![plain(0), plain(1)],
            Action::Coin(p) => {
                let mut moves = Vec::new();
                for (edge, chance) in [p, &(&Piecewise::from(Rational::ONE) - p)].iter().enumerate()
                {
                    let possible = Split::compare(chance, Comparison::Greater)?.holds;
                    moves.extend(possible.iter().map(|guard| along(edge, guard, Vec::new())));
                }
                moves
            }
            Action::Branch(split) => {
                let taken = split.holds.iter().map(|guard| along(0, guard, Vec::new()));
                taken.chain(split.fails.iter().map(|guard| along(1, guard, Vec::new()))).collect()
            }
            Action::Assign(var, cases) => cases
                .iter()
                .map(|(case, value)| along(0, case, vec![(*var, value.clone())]))
                .collect(),
            Action::Sample(var, cases) => {
                let sample = Polynomial::from(var.primed());
                let guards = cases.iter().flat_map(|(case, law)| {
                    law.support(&sample).into_iter().filter_map(|support| case.and(&support))
                });
                guards.map(|guard| along(0, &guard, vec![(*var, sample.clone())])).collect()
            }
            Action::Load(var, Element { array, .. }) => {
                let (read, mut moves) = (Polynomial::from(var.primed()), Vec::new());
                for guard in facts {
                    let of_element = guard.substitute(&[(*array, read.clone())])?;
                    moves.extend(of_element.map(|it| along(0, &it, vec![(*var, read.clone())])));
                }
                moves
            }
            Action::Store(Element { array, .. }, cases) => {
                let hits =
                    cases.iter().map(|(case, it)| along(0, case, vec![(*array, it.clone())]));
                hits.chain([plain(0)]).collect()
            }
            Action::Call(call) => {
                let target = self[call.procedure].entry;
                let enter = |p: Passing| Move { guard: p.case, values: p.at_entry, target };
                self.passings(call).into_iter().map(enter).collect()
            }
            Action::Exit => Vec::new(),
        })
    }

    /// The moves over a whole call, given the facts that hold at the callee's exit.
    pub fn returns(&self, id: NodeId, call: &Call, exit_facts: &[Guard]) -> Budgeted<Vec<Move>> {
        let target = self[id].next[0];
        let mut moves = Vec::new();
        for passing in self.passings(call) {
            let guards = passing.returning(exit_facts)?.into_iter();
            moves.extend(guards.map(|guard| Move { guard, values: passing.after.clone(), target }));
        }
        Ok(moves)
    }

    pub fn passings(&self, call: &Call) -> Vec<Passing> {
        let procedure = &self[call.procedure];
        let modifies = &self[procedure.group].modifies;
        let primed = |var: &Var| (*var, Polynomial::from(var.primed()));
        let passing = |(case, arguments): &(Guard, Vec<Polynomial>)| {
            let at_entry: Vec<_> =
                procedure.parameters.iter().copied().zip(arguments.iter().cloned()).collect();
            // The first value listed for a variable counts.
            let changed = procedure.overwrites.iter().chain(modifies).map(primed);
            let received = call.result.map(|var| (var, procedure.result.primed().into()));
            Passing {
                case: case.clone(),
                at_exit: changed.chain(at_entry.iter().cloned()).collect(),
                after: received.into_iter().chain(modifies.iter().map(primed)).collect(),
                at_entry,
            }
        };
        call.arguments.iter().map(passing).collect()
    }
}

impl Passing {
    /// What holds once the callee has reached its exit in this case.
    pub fn returning(&self, exit_facts: &[Guard]) -> Budgeted<Vec<Guard>> {
        let mut known = Vec::new();
        for facts in exit_facts {
            known.extend(facts.substitute(&self.at_exit)?.and_then(|facts| self.case.and(&facts)));
        }
        Ok(known)
    }
}
