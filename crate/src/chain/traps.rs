//! Where a run can stay for ever, in a chain without summaries. The frontier counts as a way out.

use fixedbitset::FixedBitSet;

use super::model::{Edge, Model};
use super::states::StateId;
use crate::algebra::{Budgeted, work};

/// Sets of states.
#[derive(Default)]
pub struct Traps {
    /// Whether some adversary can keep a run from ending, with a positive chance.
    pub may_not_end: bool,
    /// Some adversary can go on for ever from these, and never pay.
    pub idle: FixedBitSet,
    /// From these, every adversary has a positive chance of paying infinitely often.
    pub doomed: FixedBitSet,
}

/// A state's number twice, plus 0 or 1.
type Choice = usize;

struct Backwards<'a> {
    model: &'a Model,
    /// By state: where the choices that may lead to it start in `sources`.
    starts: Vec<u32>,
    sources: Vec<u32>,
}

impl Traps {
    pub fn of(model: &Model) -> Budgeted<Traps> {
        let graph = Backwards::of(model);
        let stays = |edge: &Edge| model.is_expanded(edge.target);
        if graph.closed(&stays).is_clear() {
            return Ok(Traps::default());
        }
        let is_free = |edge: &Edge| edge.cost().is_some_and(|cost| model.number(cost).is_zero());
        let idle = graph.closed(&|edge| stays(edge) && is_free(edge));
        Ok(Traps { may_not_end: true, doomed: graph.doomed(&idle)?, idle })
    }
}

impl<'a> Backwards<'a> {
    fn of(model: &'a Model) -> Backwards<'a> {
        let inner = |edge: &&Edge| edge.target != StateId::END;
        let mut starts = vec![0_u32; model.n_states() + 1];
        let edges = model.states().flat_map(|state| model.edges(state)).filter(inner);
        edges.for_each(|edge| starts[edge.target.index()] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut sources = vec![0; starts[model.n_states()] as usize];
        for (choice, edges) in all_choices(model) {
            for edge in edges.iter().filter(inner) {
                starts[edge.target.index()] -= 1;
                sources[starts[edge.target.index()] as usize] = choice as u32;
            }
        }
        Backwards { model, starts, sources }
    }

    fn sources_of(&self, state: usize) -> impl Iterator<Item = Choice> {
        let range = self.starts[state] as usize..self.starts[state + 1] as usize;
        self.sources[range].iter().map(|choice| *choice as usize)
    }

    fn choices_where(&self, allows: &dyn Fn(&Edge) -> bool) -> FixedBitSet {
        let mut open = FixedBitSet::with_capacity(2 * self.model.n_states());
        let allowed = all_choices(self.model).filter(|(_, edges)| edges.iter().all(allows));
        open.extend(allowed.map(|(choice, _)| choice));
        open
    }

    /// The greatest set of states that each have a choice whose edges are allowed, and stay in it.
    fn closed(&self, allows: &dyn Fn(&Edge) -> bool) -> FixedBitSet {
        let mut open = self.choices_where(allows);
        let lost = (0..self.model.n_states()).filter(|state| !has_choice(&open, *state)).collect();
        self.close_choices(&mut open, lost);
        let mut states = FixedBitSet::with_capacity(self.model.n_states());
        states.extend(open.ones().map(|choice| choice / 2));
        states
    }

    /// Closes each choice that may lead to a lost state. A state that is left with none is lost.
    fn close_choices(&self, open: &mut FixedBitSet, mut lost: Vec<usize>) {
        while let Some(state) = lost.pop() {
            for choice in self.sources_of(state) {
                if open.contains(choice) {
                    open.remove(choice);
                    lost.extend((!has_choice(open, choice / 2)).then_some(choice / 2));
                }
            }
        }
    }

    /// The states from which no adversary is sure to reach the end, the frontier or an idle state.
    fn doomed(&self, idle: &FixedBitSet) -> Budgeted<FixedBitSet> {
        let (model, n_states) = (self.model, self.model.n_states());
        let (mut open, mut doomed) =
            (self.choices_where(&|_| true), FixedBitSet::with_capacity(n_states));
        loop {
            work::spend(n_states + self.sources.len())?;
            let ends = |edges: &[Edge]| edges.iter().any(|edge| edge.target == StateId::END);
            let ending = all_choices(model).filter(|(choice, edges)| open[*choice] && ends(edges));
            let frontier = model.states().filter(|it| !model.is_expanded(*it)).map(StateId::index);
            let mut pending: Vec<usize> =
                ending.map(|(choice, _)| choice / 2).chain(frontier).chain(idle.ones()).collect();
            let mut is_settled = doomed.clone();
            while let Some(state) = pending.pop() {
                if !is_settled.put(state) {
                    pending.extend(self.sources_of(state).filter(|it| open[*it]).map(|it| it / 2));
                }
            }
            let lost: Vec<usize> = is_settled.zeroes().collect();
            if lost.is_empty() {
                return Ok(doomed);
            }
            lost.iter().for_each(|state| open.remove_range(2 * state..2 * state + 2));
            self.close_choices(&mut open, lost);
            let expanded = model.states().filter(|it| model.is_expanded(*it)).map(StateId::index);
            doomed.extend(expanded.filter(|state| !has_choice(&open, *state)));
        }
    }
}

fn all_choices(model: &Model) -> impl Iterator<Item = (Choice, &[Edge])> {
    model.states().flat_map(|state| (2 * state.index()..).zip(model.choices(state)))
}

fn has_choice(open: &FixedBitSet, state: usize) -> bool {
    open[2 * state] || open[2 * state + 1]
}
