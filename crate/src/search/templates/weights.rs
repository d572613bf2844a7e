//! How fast each variable can grow in a cycle. A sum of squares counts as a cube, so a template may
//! be linear in it and still have a high degree in what it sums.

use crate::algebra::{Budgeted, Monomial, Polynomial, Symbol, Var, work};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Action, CycleId, Graph, NodeId};
use crate::search::logic::products::split_unknown;
use crate::search::tuning::HIGHEST_WEIGHT;

/// A variable that is not listed has the weight 1.
#[derive(Clone, Default)]
pub struct Weights(BTreeMap<Var, usize>);

/// A value that a node gives a variable, or adds to it.
pub struct Update {
    pub var: Var,
    pub amount: Polynomial,
    /// How many loops repeat an addition; 0 for a new value.
    pub n_sums: usize,
}

impl Weights {
    /// All are 1 if some variables feed each other.
    pub fn of(updates: &[Update], relevant: &BTreeSet<Var>) -> Budgeted<Weights> {
        let mut weights = Weights::default();
        // A fresh draw from a fixed law is as good as a number.
        let is_assigned = |var: &Var| updates.iter().any(|update| update.var == *var);
        let drawn = updates.iter().map(|update| update.var).filter(is_assigned);
        weights.0.extend(drawn.filter(|var| !relevant.contains(var)).map(|var| (var, 0)));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            work::spend(updates.len())?;
            for Update { var, amount, n_sums } in updates {
                let degree = weights.degree(amount);
                let weight = if degree == 0 { usize::from(*n_sums > 0) } else { degree + n_sums };
                if weight > HIGHEST_WEIGHT {
                    return Ok(Weights::default());
                }
                if weight > weights.weight(*var) {
                    weights.0.insert(*var, weight);
                    has_changed = true;
                }
            }
        }
        weights.0.retain(|var, _| relevant.contains(var));
        Ok(weights)
    }

    pub fn weight(&self, var: Var) -> usize {
        self.0.get(&var).copied().unwrap_or(1)
    }

    pub fn raise(&mut self, var: Var, weight: usize) {
        let greater = weight.max(self.weight(var));
        self.0.insert(var, greater);
    }

    pub fn are_all_one(&self) -> bool {
        self.0.values().all(|weight| *weight == 1)
    }

    pub fn degree(&self, value: &Polynomial) -> usize {
        let degrees = value.terms().iter().map(|(it, _)| self.degree_of(&split_unknown(it).0));
        degrees.max().unwrap_or(0)
    }

    fn degree_of(&self, monomial: &Monomial) -> usize {
        let of_symbol = |symbol: &Symbol| match symbol {
            Symbol::Variable(var) => self.weight(*var),
            _ => 1,
        };
        monomial.symbols().iter().map(of_symbol).sum()
    }

    /// All monomials up to a weighted degree.
    pub fn monomials(&self, symbols: &BTreeSet<Symbol>, degree: usize) -> Budgeted<Vec<Monomial>> {
        let mut found = vec![Monomial::default()];
        for symbol in symbols {
            let (factor, mut next) = (Monomial::of([symbol.clone()]), 0);
            while let Some(product) = found.get(next).map(|it| it.times(&factor)) {
                work::spend(20)?;
                found.extend((self.degree_of(&product) <= degree).then_some(product));
                next += 1;
            }
        }
        Ok(found)
    }
}

/// Those of the cycle's own nodes, and of the loops inside it.
pub fn updates(graph: &Graph, cycle: CycleId) -> Vec<Update> {
    let (mut found, mut open_loops) = (Vec::new(), Vec::<NodeId>::new());
    for id in graph[cycle].nodes.iter() {
        open_loops.retain(|end| *end > id);
        open_loops.extend(graph.loop_at(id).map(|inner| graph[inner].nodes.end));
        let (Action::Assign(var, _) | Action::Sample(var, _)) = graph[id].action else { continue };
        for operand in graph[id].operands() {
            for (_, value) in operand.terms() {
                found.push(match value.as_linear_in(var) {
                    Some((_, amount)) => Update { var, amount, n_sums: open_loops.len().max(1) },
                    None => Update { var, amount: value.clone(), n_sums: 0 },
                });
            }
        }
    }
    found
}
