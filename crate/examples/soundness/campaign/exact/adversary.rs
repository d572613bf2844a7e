//! Finds the adversaries that push a reward furthest, by policy iteration.

use dashu_ratio::RBig;

use super::chain::{Chain, Reward};
use super::process::{Edge, Process};
use crate::campaign::truth::sum;

/// The action picked at each node; `None` flips a fair coin.
pub type Policy = Vec<Option<usize>>;

pub fn fair_coin(process: &Process) -> Policy {
    vec![None; process.actions.len()]
}

pub fn chain(process: &Process, policy: &Policy) -> Chain {
    let edges = |(actions, pick): (&Vec<Vec<Edge>>, &Option<usize>)| match pick {
        Some(action) => actions[*action].clone(),
        None => {
            let share = |edge: &Edge| Edge {
                probability: &edge.probability / RBig::from(actions.len()),
                ..edge.clone()
            };
            actions.iter().flatten().map(share).collect()
        }
    };
    Chain(process.actions.iter().zip(policy).map(edges).collect())
}

/// Makes `direction` times the expected reward greatest. `endless_is_best` says whether
/// collecting rewards for ever beats any finite sum, or is worse than them all.
pub fn best(process: &Process, reward: Reward, direction: &RBig, endless_is_best: bool) -> Policy {
    let mut policy = paying_nothing(process, reward);
    loop {
        let moments = chain(process, &policy).moments(reward, 1);
        let score = |mean: Option<RBig>| match mean {
            Some(mean) => (0, mean * direction),
            None => (if endless_is_best { 1 } else { -1 }, RBig::ZERO),
        };
        let mean = |node: usize| moments[node].as_ref().map(|moments| moments[1].clone());
        let mean_after = |action: &[Edge]| {
            let term = |edge: &Edge| Some(&edge.probability * (reward(edge) + mean(edge.to)?));
            let terms: Option<Vec<_>> = action.iter().map(term).collect();
            terms.map(|terms| sum(terms.into_iter()))
        };
        let mut improved = false;
        for (node, actions) in process.actions.iter().enumerate().filter(|(_, a)| a.len() > 1) {
            let now = score(mean(node));
            if let Some(better) = actions.iter().position(|a| score(mean_after(a)) > now) {
                policy[node] = Some(better);
                improved = true;
            }
        }
        if !improved {
            return policy;
        }
    }
}

/// Avoids every reward from each node where that can be done. Policy iteration would not find
/// this by itself, as stalling for one more round never looks like an improvement.
fn paying_nothing(process: &Process, reward: Reward) -> Policy {
    let mut is_free = vec![true; process.actions.len()];
    let mut policy = fair_coin(process);
    loop {
        let before = is_free.clone();
        for (node, actions) in process.actions.iter().enumerate().rev() {
            let stays_free = |edge: &Edge| reward(edge).is_zero() && is_free[edge.to];
            policy[node] = actions.iter().position(|action| action.iter().all(stays_free));
            is_free[node] = actions.is_empty() || policy[node].is_some();
        }
        if is_free == before {
            return policy;
        }
    }
}
