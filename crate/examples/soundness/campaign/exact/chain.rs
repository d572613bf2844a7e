//! Moments and tails of the total reward of a finite Markov chain.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::process::Edge;
use crate::campaign::truth::{binomial, power, sum};

/// Each node's edges. The end of the run has none.
pub struct Chain(pub Vec<Vec<Edge>>);

pub type Reward = fn(&Edge) -> &RBig;

impl Chain {
    /// For each node, the moments 0 to `orders` of the reward still to come. A node has none if
    /// a run from it may collect rewards for ever.
    pub fn moments(&self, reward: Reward, orders: usize) -> Vec<Option<Vec<RBig>>> {
        let mut moments: Vec<Option<Vec<RBig>>> = vec![Some(vec![RBig::ONE]); self.0.len()];
        for class in self.classes() {
            let edges = || class.iter().flat_map(|&node| &self.0[node]);
            let place = |node: usize| class.binary_search(&node).ok();
            let is_closed = edges().all(|edge| place(edge.to).is_some());
            if edges()
                .any(|edge| moments[edge.to].is_none() || is_closed && !reward(edge).is_zero())
            {
                class.iter().for_each(|&node| moments[node] = None);
                continue;
            }
            for order in 1..=orders {
                // E[(r + R)^k] = Σ binom(k, j)·r^(k−j)·E[R^j], where only E[R^k] can be unknown.
                let equation = |&node: &usize| {
                    let mut equation = Equation::default();
                    for edge in self.0[node].iter().filter(|_| !is_closed) {
                        let known = moments[edge.to].iter().flatten().take(order + 1).enumerate();
                        let terms = known.map(|(j, moment)| {
                            binomial(order, j) * power(reward(edge), order - j) * moment
                        });
                        equation.constant += &edge.probability * sum(terms);
                        if let Some(unknown) = place(edge.to) {
                            *equation.terms.entry(unknown).or_default() += &edge.probability;
                        }
                    }
                    equation
                };
                let solution = solve(class.iter().map(equation).collect());
                for (&node, moment) in class.iter().zip(solution) {
                    moments[node].get_or_insert_default().push(moment);
                }
            }
        }
        moments
    }

    /// Thresholds, each with the probability that a short run ends with at least that cost.
    pub fn tails(&self) -> Vec<(f64, f64)> {
        const MOST_STEPS: usize = 1000;
        let mut running = BTreeMap::from([((0, RBig::ZERO), 1.0)]);
        let mut ended = BTreeMap::<RBig, f64>::new();
        let mut steps = 0;
        while !running.is_empty() && steps < MOST_STEPS {
            for ((node, cost), mass) in std::mem::take(&mut running) {
                steps += 1;
                for edge in &self.0[node] {
                    let share = mass * edge.probability.to_f64().value();
                    *running.entry((edge.to, &cost + &edge.cost)).or_default() += share;
                }
                if self.0[node].is_empty() {
                    *ended.entry(cost).or_default() += mass;
                }
            }
        }
        let mut above = 0.0;
        let tail = |(cost, mass): (RBig, f64)| {
            above += mass;
            (cost.to_f64().value(), above)
        };
        ended.into_iter().rev().map(tail).collect()
    }

    /// The sets of nodes that reach each other, sorted, each after all that it leads to.
    fn classes(&self) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<(), (), usize>::default();
        let nodes: Vec<_> = self.0.iter().map(|_| graph.add_node(())).collect();
        for (from, edges) in self.0.iter().enumerate() {
            graph.extend_with_edges(edges.iter().map(|edge| (nodes[from], nodes[edge.to])));
        }
        let sorted = |mut class: Vec<petgraph::graph::NodeIndex<usize>>| {
            class.sort();
            class.into_iter().map(|node| node.index()).collect()
        };
        kosaraju_scc(&graph).into_iter().map(sorted).collect()
    }
}

/// The i-th of these says that xᵢ = constant + Σ terms[j]·xⱼ.
#[derive(Default)]
struct Equation {
    terms: BTreeMap<usize, RBig>,
    constant: RBig,
}

/// Eliminates the last unknown first. No pivot is 0, as a run can leave the class.
fn solve(mut equations: Vec<Equation>) -> Vec<RBig> {
    for last in (0..equations.len()).rev() {
        let (earlier, [pivot, ..]) = equations.split_at_mut(last) else { unreachable!() };
        let leaves = RBig::ONE - pivot.terms.remove(&last).unwrap_or_default();
        pivot.constant /= &leaves;
        pivot.terms.values_mut().for_each(|weight| *weight /= &leaves);
        for equation in earlier {
            let Some(factor) = equation.terms.remove(&last) else { continue };
            equation.constant += &factor * &pivot.constant;
            for (unknown, weight) in &pivot.terms {
                *equation.terms.entry(*unknown).or_default() += &factor * weight;
            }
        }
    }
    let mut solution: Vec<RBig> = Vec::new();
    for Equation { terms, constant } in equations {
        solution.push(constant + sum(terms.iter().map(|(&j, weight)| weight * &solution[j])));
    }
    solution
}
