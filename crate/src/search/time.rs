//! Proves the facts about the time T that stopping theorems need.

use super::potentials::Signs;
use super::{Failure, Search, clocks};
use crate::certificate::{Goal, Statement};

impl Search {
    /// Proves a bound on E\[Tᵏ\].
    pub fn prove_time_moment(&mut self, k: u32) -> Result<(), Failure> {
        for goal in (1..=k).map(Goal::time) {
            if let Some(failure) = self.no_time_moment.get(&goal.order) {
                return Err(failure.clone());
            }
            if self.checker.proved(goal).is_none() {
                let outcome =
                    self.within(1, |search| search.try_mode(goal, Signs::AtHeads, usize::MAX));
                outcome.inspect_err(|failure| {
                    _ = self.no_time_moment.insert(goal.order, failure.clone())
                })?;
            }
        }
        Ok(())
    }

    /// Shows that E\[T\] is finite, which every theorem but the one-signed ones needs.
    pub fn prove_termination(&mut self) -> Result<(), Failure> {
        if !self.checker.has_clocks() && self.no_clocks.is_none() {
            self.no_clocks = self.prove_clocks(false).err();
        }
        match self.no_clocks.clone() {
            Some(failure) if self.prove_time_moment(1).is_err() => Err(failure),
            _ => Ok(()),
        }
    }

    pub(super) fn prove_clocks(&mut self, is_sure: bool) -> Result<(), Failure> {
        self.within(2, |search| {
            let clocks = clocks::find(&search.checker, &search.live, &mut search.prover, is_sure)?;
            search.admit(Statement::Clocks(clocks))
        })
    }
}
