//! Conditions, as the states where they hold and the states where they fail.

use crate::algebra::{Atom, Budgeted, Guard, Piecewise, work};
use crate::program::Comparison;

/// The states where a condition holds and where it fails, as disjoint guards.
#[derive(Clone, Debug)]
pub struct Split {
    pub holds: Vec<Guard>,
    pub fails: Vec<Guard>,
}

impl Split {
    pub fn constant(holds: bool) -> Split {
        let split = Split { holds: vec![Guard::always()], fails: Vec::new() };
        if holds { split } else { split.negated() }
    }

    pub fn negated(self) -> Split {
        Split { holds: self.fails, fails: self.holds }
    }

    pub fn and(mut self, other: &Split) -> Budgeted<Split> {
        self.fails.extend(conjoin(&self.holds, &other.fails)?);
        Ok(Split { holds: conjoin(&self.holds, &other.holds)?, fails: self.fails })
    }

    /// `then` where it holds and `otherwise` where it fails.
    pub fn choose(&self, then: &Piecewise, otherwise: &Piecewise) -> Budgeted<Piecewise> {
        let common = then.common(otherwise);
        let then = (then - &common).within(&self.holds)?;
        let otherwise = (otherwise - &common).within(&self.fails)?;
        Ok(&(&then + &otherwise) + &common)
    }

    /// Compares `value` with 0.
    pub fn compare(value: &Piecewise, comparison: Comparison) -> Budgeted<Split> {
        let mut split = Split { holds: Vec::new(), fails: Vec::new() };
        for (case, value) in value.cases()? {
            let (test, is_negated) = match comparison {
                Comparison::GreaterOrEqual => (Guard::of([Atom::non_negative(value)]), false),
                Comparison::Less => (Guard::of([Atom::non_negative(value)]), true),
                Comparison::Greater => (Guard::of([Atom::positive(value)]), false),
                Comparison::LessOrEqual => (Guard::of([Atom::positive(value)]), true),
                Comparison::Equal => (Guard::is_zero(&value), false),
                Comparison::NotEqual => (Guard::is_zero(&value), true),
            };
            let fails = test.as_ref().map_or(vec![Guard::always()], Guard::complement);
            let test = Split { holds: test.into_iter().collect(), fails };
            let test = if is_negated { test.negated() } else { test };
            split.holds.extend(test.holds.iter().filter_map(|guard| case.and(guard)));
            split.fails.extend(test.fails.iter().filter_map(|guard| case.and(guard)));
        }
        Ok(split)
    }

    pub fn maximum(left: &Piecewise, right: &Piecewise) -> Budgeted<Piecewise> {
        Split::compare(&(left - right), Comparison::Greater)?.choose(left, right)
    }
}

/// Every way for one guard of each list to hold.
pub fn conjoin(left: &[Guard], right: &[Guard]) -> Budgeted<Vec<Guard>> {
    let mut both = Vec::new();
    for first in left {
        for second in right {
            work::spend(8 + first.ranges().len() + second.ranges().len())?;
            both.extend(first.and(second));
        }
    }
    Ok(both)
}
