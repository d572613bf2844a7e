//! The strongly connected components of a chain, by Tarjan's algorithm. It keeps its own stack and
//! flat lists, as a chain may have millions of states in one path.

use crate::chain::{Model, StateId};

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

pub struct Components {
    states: Vec<StateId>,
    ends: Vec<u32>,
}

impl Components {
    pub fn of(model: &Model) -> Components {
        let mut found =
            Components { states: Vec::with_capacity(model.n_states()), ends: Vec::new() };
        // By state: the lowest position in `open`, from 1, that it is known to reach.
        let mut low = vec![UNSEEN; model.n_states()];
        let (mut open, mut path) = (Vec::new(), Vec::<(StateId, u32, u32)>::new());
        for root in model.states() {
            let mut next = Some(root).filter(|root| low[root.index()] == UNSEEN);
            loop {
                if let Some(state) = next.take() {
                    open.push(state);
                    low[state.index()] = open.len() as u32;
                    path.push((state, open.len() as u32, 0));
                }
                let Some((state, position, n_followed)) = path.last_mut() else { break };
                let Some(edge) = model.edges(*state).get(*n_followed as usize) else {
                    if low[state.index()] == *position {
                        let members = &open[*position as usize - 1..];
                        members.iter().for_each(|member| low[member.index()] = DONE);
                        found.states.extend(open.drain(*position as usize - 1..).rev());
                        found.ends.push(found.states.len() as u32);
                    }
                    path.pop();
                    continue;
                };
                match low.get(edge.target.index()).copied().unwrap_or(DONE) {
                    UNSEEN => next = Some(edge.target),
                    reached => {
                        low[state.index()] = low[state.index()].min(reached);
                        *n_followed += 1;
                    }
                }
            }
        }
        found
    }

    pub fn largest(&self) -> usize {
        self.iter().map(<[_]>::len).max().unwrap_or(0)
    }

    /// Each comes after all that it leads to.
    pub fn iter(&self) -> impl Iterator<Item = &[StateId]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(start, end)| &self.states[*start as usize..*end as usize])
    }
}
