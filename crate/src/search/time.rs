//! Proves the facts about the time T that stopping theorems need.

use super::failure::Failure;
use super::propagation::Chance;
use super::stopping::Target;
use super::tuning::{CLOCKS_SHARE, HIGHEST_TIME_MOMENT, TIME_MOMENT_SHARE};
use super::{Search, clocks};
use crate::certificate::{Question, Statement};
use crate::check::TimeFact;
use crate::program::Side;

impl Search {
    /// Tries the usual ways to show a fact.
    pub(super) fn seek(&mut self, fact: TimeFact) {
        if self.checker.knows(fact) {
            return;
        }
        let has_finite_mean = self.prove_termination().is_ok();
        match fact {
            TimeFact::Moments(order @ ..=HIGHEST_TIME_MOMENT)
                if has_finite_mean && !self.checker.knows(fact) =>
            {
                _ = self.prove_time_moment(order);
            }
            TimeFact::AlmostSurelyFinite => _ = self.prove_almost_sure_end(),
            _ => {}
        }
    }

    /// Proves a bound on E\[Tᵏ\].
    pub fn prove_time_moment(&mut self, k: u32) -> Result<(), Failure> {
        for order in 1..=k {
            if let Some(failure) = self.no_time_moment.get(&order) {
                return Err(failure.clone());
            }
            let target = Target { question: Question::time(order), side: Side::Upper };
            if self.checker.bound(target.question, target.side).is_none()
                && let Err(failure) =
                    self.within(TIME_MOMENT_SHARE, |it| it.prove_one_signed(target))
            {
                self.no_time_moment.insert(order, failure.clone());
                return Err(failure);
            }
        }
        Ok(())
    }

    /// Shows that E\[T\] is finite.
    pub fn prove_termination(&mut self) -> Result<(), Failure> {
        if !self.checker.knows(TimeFact::AllMoments) && self.no_clocks.is_none() {
            self.no_clocks = self.prove_clocks(Chance::InExpectation).err();
        }
        match self.no_clocks.clone() {
            Some(failure) if self.prove_time_moment(1).is_err() => Err(failure),
            _ => Ok(()),
        }
    }

    /// Whether the search for E\[T\] ran out of budget, as any other on its cycles is likely to.
    pub(super) fn is_time_too_hard(&self) -> bool {
        self.no_time_moment.get(&1).is_some_and(Failure::is_for_lack_of_budget)
    }

    /// They may have ended only because the search around them had little budget left.
    pub(super) fn forget_time_searches_cut_short(&mut self) {
        self.no_clocks.take_if(|failure| matches!(failure, Failure::OutOfBudget));
        self.no_end.take_if(|failure| matches!(failure, Failure::OutOfBudget));
        self.no_time_moment.retain(|_, failure| !failure.is_for_lack_of_budget());
    }

    pub(super) fn prove_clocks(&mut self, chance: Chance) -> Result<(), Failure> {
        self.within(CLOCKS_SHARE, |search| {
            let clocks = clocks::find(&search.checker, &search.live, &mut search.prover, chance)?;
            search.admit(Statement::Clocks(clocks))
        })
    }
}
