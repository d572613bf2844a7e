//! What a rule needs at one state, with its sums and averages left undone.

use super::machine::{Configuration, outcomes};
use crate::algebra::{Budgeted, OutOfBudget, Piecewise, Rational};
use crate::check::Derived;
use crate::flow::{Action, Graph};
use crate::program::Side;

/// Beyond this many branches, or ticks in a row, the rest is one number.
const MOST_BRANCHES: usize = 6;
const MOST_TICKS: usize = 6;

#[derive(Clone, Debug)]
pub enum Amount {
    Number(Rational),
    /// A probability, times a sum.
    Weighted(Rational, Vec<Amount>),
    /// The adversary's choice of two sums.
    Choice([Vec<Amount>; 2]),
}

impl Amount {
    pub fn total(summands: &[Amount], side: Side) -> Rational {
        let value = |amount: &Amount| match amount {
            Amount::Number(number) => number.clone(),
            Amount::Weighted(p, sum) => p * &Amount::total(sum, side),
            Amount::Choice(sums) => {
                let [left, right] = sums.each_ref().map(|sum| Amount::total(sum, side));
                if side == Side::Upper { left.max(right) } else { left.min(right) }
            }
        };
        summands.iter().fold(Rational::ZERO, |total, amount| &total + &value(amount))
    }
}

/// Follows a run from a claim to the next ones. None if there is no step to spell out.
pub fn spell_out(
    graph: &Graph,
    derived: &Derived,
    from: &Configuration,
) -> Budgeted<Option<Vec<Amount>>> {
    Speller { graph, derived }.step(from.clone(), MOST_BRANCHES, MOST_TICKS)
}

/// An irrational value would take endless work to spell out.
fn exactly(value: &Piecewise, at: &Configuration) -> Budgeted<Rational> {
    value.evaluate(&|var| at.value(var)).ok_or(OutOfBudget)
}

struct Speller<'a> {
    graph: &'a Graph,
    derived: &'a Derived,
}

impl Speller<'_> {
    /// The potential where a run stands.
    fn sum(
        &self,
        mut at: Configuration,
        n_branches: usize,
        n_ticks: usize,
    ) -> Budgeted<Vec<Amount>> {
        loop {
            let potential = exactly(&self.derived.at(at.node), &at)?;
            let node = &self.graph[at.node];
            let is_given = node.claim(self.derived.side).is_some() || self.graph.is_head(at.node);
            let spelt = match &node.action {
                _ if is_given => None,
                Action::Skip
                | Action::Step { .. }
                | Action::Assign(..)
                | Action::Store(..)
                | Action::Branch(_) => {
                    match at.successors(self.graph, &|_| None, &Rational::ZERO)?.pop() {
                        Some(next) => at = next,
                        None => return Ok(vec![Amount::Number(potential)]),
                    }
                    continue;
                }
                _ => self.step(at, n_branches, n_ticks)?,
            };
            return Ok(spelt.unwrap_or(vec![Amount::Number(potential)]));
        }
    }

    /// What the rule of a node needs.
    fn step(
        &self,
        at: Configuration,
        n_branches: usize,
        n_ticks: usize,
    ) -> Budgeted<Option<Vec<Amount>>> {
        let node = &self.graph[at.node];
        let along = |edge: usize| at.clone().at(node.next[edge]);
        let branches: Vec<(Option<Configuration>, Rational)> = match &node.action {
            Action::Tick(cost) if n_ticks > 0 => {
                let later = self.sum(along(0), n_branches, n_ticks - 1)?;
                return Ok(Some([vec![Amount::Number(exactly(cost, &at)?)], later].concat()));
            }
            Action::Call(_) => {
                let frame = Amount::Number(exactly(&self.derived.frame(at.node), &at)?);
                let Some(entered) =
                    at.clone().successors(self.graph, &|_| None, &Rational::ZERO)?.pop()
                else {
                    return Ok(None);
                };
                return Ok(Some([self.sum(entered, 1, 0)?, vec![frame]].concat()));
            }
            Action::Adversary if n_branches >= 2 => {
                let choice = |edge| self.sum(along(edge), n_branches / 2, n_ticks);
                return Ok(Some(vec![Amount::Choice([choice(0)?, choice(1)?])]));
            }
            Action::Coin(p) => {
                let p = exactly(p, &at)?;
                let sides = [(Some(along(0)), p.clone()), (Some(along(1)), &Rational::ONE - &p)];
                sides.into_iter().filter(|(_, p)| !p.is_zero()).collect()
            }
            Action::Sample(var, laws) => {
                let drawn =
                    outcomes(&at.law(laws).ok_or(OutOfBudget)?, MOST_BRANCHES)?.unwrap_or_default();
                drawn.into_iter().map(|(value, p)| (along(0).with(*var, value), p)).collect()
            }
            Action::Skip
            | Action::Step { .. }
            | Action::Assign(..)
            | Action::Store(..)
            | Action::Branch(_) => {
                let next = at.clone().successors(self.graph, &|_| None, &Rational::ZERO)?.pop();
                return next.map(|next| self.sum(next, n_branches, n_ticks)).transpose();
            }
            _ => Vec::new(),
        };
        // A certain outcome is no branch, and must not let a long program be followed to its end.
        let share = n_branches / branches.len().max(2);
        if branches.is_empty() || share == 0 {
            return Ok(None);
        }
        let mut summands = Vec::new();
        for (next, p) in branches {
            let Some(next) = next else { return Ok(None) };
            summands.push(Amount::Weighted(p, self.sum(next, share, n_ticks)?));
        }
        Ok(Some(summands))
    }
}
