//! Budgets that count work, not seconds, so that every machine gives the same answer.
//!
//! No value depends on the meter. An operation whose work is linear in its operands always
//! finishes, and only [`charge`]s. Any other calls [`spend`] first, and returns [`OutOfBudget`] in
//! place of its result.

use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfBudget;

pub type Budgeted<T> = Result<T, OutOfBudget>;

thread_local! {
    static REMAINING: Cell<i64> = const { Cell::new(i64::MAX) };
}

/// Counts work that is done whatever remains. A unit is roughly one operation on small rationals.
pub fn charge(units: usize) {
    REMAINING.set(REMAINING.get().saturating_sub(i64::try_from(units).unwrap_or(i64::MAX)));
}

/// Counts work that is about to be done, unless it is too much.
pub fn spend(units: usize) -> Budgeted<()> {
    charge(units);
    if REMAINING.get() >= 0 { Ok(()) } else { Err(OutOfBudget) }
}

/// Whether this much work would use up all that is left.
pub fn is_beyond_rest(units: usize) -> bool {
    i64::try_from(units).is_ok_and(|units| units > REMAINING.get())
}

/// With the work that it took; if it ran out, one unit more than it had.
pub fn measured<T>(task: impl FnOnce() -> T) -> (T, usize) {
    let before = REMAINING.get();
    let result = task();
    (result, usize::try_from(before.saturating_sub(REMAINING.get().max(-1))).unwrap_or(0))
}

/// Half of what is left, for work that must leave enough to finish without it.
pub fn half_of_rest() -> u64 {
    REMAINING.get().max(0).unsigned_abs() / 2
}

/// Ends the present budget, for work that no budget should pay for.
pub fn give_up() -> OutOfBudget {
    charge(u32::MAX as usize);
    OutOfBudget
}

/// Runs `task` on at most `budget` of the enclosing budget. If that was not enough, its result is
/// dropped, even if it has one.
pub fn within<T, E: From<OutOfBudget>>(
    budget: u64,
    task: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    let outer = REMAINING.get();
    let granted = outer.min(i64::try_from(budget).unwrap_or(i64::MAX));
    REMAINING.set(granted);
    let result = task();
    let left = REMAINING.get();
    // Work that was refused was not done, so an overdraft counts as one unit.
    REMAINING.set(outer.saturating_sub(granted.saturating_sub(left.max(-1)).max(0)));
    if left >= 0 { result } else { Err(OutOfBudget.into()) }
}

/// Like `within`, but with this much work beyond whatever is left.
pub fn with_extra<T, E: From<OutOfBudget>>(
    extra: u64,
    task: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    spend(0)?;
    let before = REMAINING.get();
    REMAINING.set(before.saturating_add_unsigned(extra));
    let result = within(u64::MAX, task);
    REMAINING.set(REMAINING.get().min(before));
    result
}

thread_local! {
    /// None while it is being spent, or where nothing was set aside.
    static RESERVE: Cell<Option<i64>> = const { Cell::new(None) };
}

/// Sets work aside for the long shots within `task`, so that they take none from the usual ways.
pub fn with_reserve<T>(reserve: u64, task: impl FnOnce() -> T) -> T {
    let outer = RESERVE.replace(Some(i64::try_from(reserve).unwrap_or(i64::MAX)));
    let result = task();
    RESERVE.set(outer);
    result
}

/// Like `within`, but on the reserve, if there is one.
pub fn on_reserve<T, E: From<OutOfBudget>>(
    budget: u64,
    task: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    spend(0)?;
    let Some(reserve) = RESERVE.take() else { return within(budget, task) };
    let usual = REMAINING.replace(reserve);
    let result = within(budget, task);
    RESERVE.set(Some(REMAINING.replace(usual).max(0)));
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reserve_is_spent_apart_and_only_once() {
        let long_shot = || on_reserve(50, || spend(40));
        let outcomes = || Budgeted::Ok((long_shot(), long_shot(), spend(10)));
        let outcomes = with_reserve(60, || within(10, outcomes));
        assert_eq!(outcomes, Ok((Ok(()), Err(OutOfBudget), Ok(()))));
    }

    #[test]
    fn an_inner_budget_fails_alone_but_is_charged_to_the_outer() {
        let inner = || (within(30, || spend(1000)), within(60, || spend(60)));
        assert_eq!(within(100, || Budgeted::Ok(inner())), Ok((Err(OutOfBudget), Ok(()))));
        assert_eq!(within(100, || within(1000, || spend(101))), Err(OutOfBudget));
    }
}
