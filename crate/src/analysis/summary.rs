//! Fills a report from what the checker has accepted.

use super::scope::Scope;
use super::{Bound, BoundPair, Report};
use crate::certificate::{Goal, Quantity};
use crate::check::Checker;
use crate::program::{Condition, Program, Side};
use crate::render::formula::Formula;

/// One entry of a report.
#[derive(Clone, Copy)]
pub enum Entry {
    Moment(Goal),
    Variance(Side),
}

impl Entry {
    /// In the order in which they are worked out: each builds on those before it.
    pub fn all(moments: usize) -> Vec<Entry> {
        let both = |entry: &dyn Fn(Side) -> Entry| [Side::Upper, Side::Lower].map(entry);
        let mut entries = Vec::new();
        for order in 1..=moments as u32 {
            entries.extend(both(&|side| Entry::Moment(Goal::cost(order, side))));
            match order {
                1 => entries.push(Entry::Moment(Goal::time(1))),
                2 => entries.extend(both(&Entry::Variance)),
                _ => {}
            }
        }
        entries
    }

    pub fn proved(self, scope: &Scope, checker: &Checker) -> Option<Bound> {
        match self {
            Entry::Moment(goal) => scope.bound(checker.proved(goal)?, goal.side),
            Entry::Variance(side) => scope.bound(checker.variance(side)?, side),
        }
    }
}

impl Report {
    /// A report in which every entry is the same.
    pub(super) fn with(program: &Program, moments: usize, bound: &Bound) -> Report {
        let pair = BoundPair { upper: bound.clone(), lower: bound.clone() };
        let assumptions = program.assumptions.iter().map(|assumption| assumption.condition.clone());
        Report {
            upper: bound.clone(),
            lower: bound.clone(),
            exact: false,
            precondition: conjunction(assumptions.collect())
                .map(|all| Formula::of_condition(program, &all)),
            termination: bound.clone(),
            variance: (moments >= 2).then(|| pair.clone()),
            moments: vec![pair; moments - 1],
            claims: None,
        }
    }

    pub(super) fn set(&mut self, entry: Entry, bound: Bound) {
        let (pair, side) = match entry {
            Entry::Moment(Goal { quantity: Quantity::Time, .. }) => {
                return self.termination = bound;
            }
            Entry::Moment(Goal { order: 1, side, .. }) => {
                (Some((&mut self.upper, &mut self.lower)), side)
            }
            Entry::Moment(Goal { order, side, .. }) => {
                (self.moments.get_mut(order as usize - 2).map(BoundPair::both), side)
            }
            Entry::Variance(side) => (self.variance.as_mut().map(BoundPair::both), side),
        };
        if let Some((upper, lower)) = pair {
            *(if side == Side::Upper { upper } else { lower }) = bound;
        }
    }

    pub(super) fn take_proved(&mut self, scope: &Scope, checker: &Checker) {
        for entry in Entry::all(self.moments.len() + 1) {
            entry.proved(scope, checker).into_iter().for_each(|bound| self.set(entry, bound));
        }
        self.exact = is_exact(checker);
    }
}

impl BoundPair {
    fn both(&mut self) -> (&mut Bound, &mut Bound) {
        (&mut self.upper, &mut self.lower)
    }
}

pub fn is_exact(checker: &Checker) -> bool {
    let lower = checker.proved(Goal::cost(1, Side::Lower));
    lower.is_some_and(|lower| {
        checker.is_as_tight_as(Side::Upper, lower.bound(), &mut crate::search::Prover::default())
    })
}

/// Balanced, as a program may have thousands of assumptions and printing recurses.
fn conjunction(mut conditions: Vec<Condition>) -> Option<Condition> {
    const LONGEST_CHAIN: usize = 64;
    let and = |left, right| Condition::And(Box::new(left), Box::new(right));
    if conditions.len() <= LONGEST_CHAIN {
        return conditions.into_iter().reduce(and);
    }
    let later = conditions.split_off(conditions.len() / 2);
    Some(and(conjunction(conditions)?, conjunction(later)?))
}
