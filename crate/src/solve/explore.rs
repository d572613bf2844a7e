//! Chooses which states to expand: the likelier first, and in the end every one.

use std::collections::VecDeque;

use super::components::Components;
use super::tuning::*;
use crate::algebra::{Budgeted, work};
use crate::chain::{Halt, Model, Obstacle, StateId};

pub struct Explorer {
    pub model: Model,
    /// By state: a rough chance of reaching it, which ignores every way back.
    chances: Vec<f32>,
    queue: VecDeque<StateId>,
    /// Those that were less likely than `threshold` when their turn came.
    deferred: Vec<StateId>,
    threshold: f32,
    work_allowed: u64,
    is_too_tangled: bool,
    /// The first state that could not be expanded.
    pub obstacle: Option<(StateId, Obstacle)>,
    /// The first state in which the program fails, and why.
    pub error: Option<(StateId, String)>,
}

impl Explorer {
    pub fn new(model: Model) -> Explorer {
        Explorer {
            model,
            chances: vec![1.0],
            queue: VecDeque::from([StateId::START]),
            deferred: Vec::new(),
            threshold: BAND,
            work_allowed: 0,
            is_too_tangled: false,
            obstacle: None,
            error: None,
        }
    }

    /// Whether a greater budget would change nothing, or give equations too large to solve.
    pub fn is_finished(&self) -> bool {
        self.error.is_some()
            || self.is_too_tangled
            || self.queue.is_empty() && self.deferred.is_empty()
    }

    /// Goes on until there are so many states, or until what they may cost in all is spent.
    pub fn explore(&mut self, most_states: usize) {
        let allowed = (WORK_PER_STATE * most_states as u64).max(LEAST_WORK);
        let more = allowed.saturating_sub(self.work_allowed).max(LEAST_WORK / 4);
        self.work_allowed = allowed;
        // So that one endless and certain path does not keep all others waiting.
        self.lower_threshold();
        _ = work::within(more, || self.expand_up_to(most_states));
        if !self.is_finished() && self.model.n_states() > LARGEST_COMPONENT / 2 {
            self.is_too_tangled = Components::of(&self.model).largest() > LARGEST_COMPONENT / 2;
        }
    }

    fn expand_up_to(&mut self, most_states: usize) -> Budgeted<()> {
        let most_memory = (MEMORY_PER_STATE * most_states).max(LEAST_MEMORY);
        let most_edges = (EDGES_PER_STATE * most_states).max(LEAST_EDGES);
        while !self.is_finished() {
            let n_expanded = self.model.n_states() - self.model.n_frontier();
            let is_full =
                n_expanded >= most_states || self.model.n_states() >= 2 * most_states.max(1 << 20);
            if is_full || self.model.memory() > most_memory || self.model.n_edges() > most_edges {
                break;
            }
            match self.queue.pop_front() {
                None => self.lower_threshold(),
                Some(state) if self.chances[state.index()] < self.threshold => {
                    self.deferred.push(state)
                }
                Some(state) => self.expand(state)?,
            }
        }
        Ok(())
    }

    fn lower_threshold(&mut self) {
        work::charge(self.deferred.len() / 4);
        self.threshold *= BAND;
        self.queue.extend(self.deferred.drain(..));
    }

    fn expand(&mut self, state: StateId) -> Budgeted<()> {
        let outcome = self.model.expand(state);
        self.queue.extend((self.chances.len()..self.model.n_states()).map(|it| StateId(it as u32)));
        self.chances.resize(self.model.n_states(), 0.0);
        match outcome {
            Ok(()) => {}
            Err(Halt::Error(message)) => self.error = Some((state, message)),
            Err(Halt::Obstacle(obstacle)) => _ = self.obstacle.get_or_insert((state, obstacle)),
            Err(Halt::OutOfBudget) => self.deferred.push(state),
        }
        let own = self.chances[state.index()];
        for edge in self.model.edges(state).iter().filter(|edge| edge.target != StateId::END) {
            let chance = &mut self.chances[edge.target.index()];
            *chance = (*chance + own * self.model.number(edge.chance).to_f64() as f32).min(1.0);
        }
        work::spend(0)
    }

    /// Whether so much still reaches the frontier that an enclosure is likely to be wide.
    pub fn has_heavy_frontier(&self) -> bool {
        let waiting = self.queue.iter().chain(&self.deferred);
        waiting.map(|state| f64::from(self.chances[state.index()])).sum::<f64>() > HEAVY_FRONTIER
    }

    /// The states of a shortest way from the start to this one.
    pub fn path_to(&self, goal: StateId) -> Vec<StateId> {
        let mut previous = vec![None; self.model.n_states()];
        let mut pending = VecDeque::from([StateId::START]);
        while let Some(state) = pending.pop_front().filter(|state| *state != goal) {
            for edge in self.model.edges(state).iter().filter(|it| it.target != StateId::START) {
                if let Some(unseen @ None) = previous.get_mut(edge.target.index()) {
                    *unseen = Some(state);
                    pending.push_back(edge.target);
                }
            }
        }
        let mut path = Vec::from_iter(std::iter::successors(Some(goal), |it| previous[it.index()]));
        path.reverse();
        path
    }
}
