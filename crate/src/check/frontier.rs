//! What the proved potentials say of a state that was not expanded.

use fixedbitset::FixedBitSet;

use super::rules::{before_sample, outward};
use super::{Checker, Derived};
use crate::algebra::{Piecewise, Polynomial, Rational, Var, work};
use crate::certificate::Question;
use crate::chain::{Model, Snapshot};
use crate::flow::{Action, NodeId, StatementIndex};
use crate::program::{Side, VariableId};

pub struct Frontier<'a> {
    model: &'a Model,
    checker: &'a Checker,
    index: StatementIndex,
    averaged: FixedBitSet,
}

impl<'a> Frontier<'a> {
    /// Both are of the same program and question.
    pub fn new(model: &'a Model, checker: &'a Checker) -> Frontier<'a> {
        let (index, averaged) = (StatementIndex::of(checker.graph()), model.averaged_variables());
        Frontier { model, checker, index, averaged }
    }

    /// A bound on what a run still pays: Q where it stands, plus the frames of its pending calls.
    /// None if one of these mentions a value that the state does not hold.
    pub fn bound(&self, state: &Snapshot, side: Side) -> Option<Rational> {
        let derived = self.checker.derived(Question::MEAN, side)?;
        let stack: Vec<_> = state.frames.iter().map(|it| it.statement).collect::<Option<_>>()?;
        let nodes = self.index.nodes_of(self.checker.graph(), &stack)?;
        // The frame of the call of a recursive `main` would need the values at the start.
        let (last, calls) = nodes.split_last().filter(|_| nodes.len() == stack.len())?;
        let mut total =
            self.value(&self.potential(derived, *last, state)?, side, state, calls.len())?;
        // An inlined call has no frame, whatever a certificate lists for its node.
        let has_frame = |id: &NodeId| self.checker.graph().callee(*id).is_some();
        for (depth, call) in calls.iter().enumerate().filter(|(_, call)| has_frame(call)) {
            total += &self.value(&derived.frame(*call), side, state, depth)?;
        }
        Some(total)
    }

    /// After failed trials, a `geometric` draw gives their number plus a fresh draw.
    fn potential(&self, derived: &Derived, id: NodeId, state: &Snapshot) -> Option<Piecewise> {
        let node = &self.checker.graph()[id];
        let (Action::Sample(var, laws), 1..) = (&node.action, state.n_failures) else {
            return derived.potentials.get(&id).cloned();
        };
        let after =
            derived.derivation.bridges.get(&id).or(derived.potentials.get(&node.next[0]))?;
        let shifted = Polynomial::from(*var).plus(state.n_failures as i64);
        before_sample(*var, laws, &after.substitute(&[(*var, shifted)]).ok()?).ok()?
    }

    /// In the state that the run had at the statement of this frame.
    fn value(
        &self,
        formula: &Piecewise,
        side: Side,
        state: &Snapshot,
        depth: usize,
    ) -> Option<Rational> {
        work::spend(10 + 10 * formula.terms().len()).ok()?;
        let meaning = &self.checker.graph().meaning;
        let read = |var: Var| self.read(meaning.variable(var)?, state, depth);
        let is_known = !formula.mentions(&|var| read(var).is_none());
        outward(side, formula, &|var| read(var).unwrap_or_default()).filter(|_| is_known)
    }

    fn read(&self, variable: VariableId, state: &Snapshot, depth: usize) -> Option<Rational> {
        if self.model.is_constant(variable) {
            return Some(self.model.first_value(variable).clone());
        }
        let callee = state.frames.get(depth + 1).map(|frame| frame.function);
        let held = match self.model.program().variables[variable.0].owner {
            _ if self.averaged.contains(variable.0) => return None,
            Some(owner) => &state.frames[..=depth].iter().rfind(|it| it.function == owner)?.locals,
            None if callee.is_some_and(|callee| self.model.may_change(callee, variable)) => {
                return None;
            }
            None => &state.globals,
        };
        held.iter().find(|(other, _)| *other == variable).map(|(_, value)| value.clone())
    }
}
