//! Budgets that count work, not seconds, so that every machine gives the same answer.
//!
//! Once a budget is spent, expensive operations return early with meaningless values.
//! [`within`] then discards the whole result, so none of them is ever seen outside it.

use std::cell::Cell;

thread_local! {
    static REMAINING: Cell<i64> = const { Cell::new(i64::MAX) };
}

/// Charges for work, and says whether the budget still holds. A unit is roughly one operation
/// on small rationals.
pub fn spend(units: usize) -> bool {
    let remaining = REMAINING.get().saturating_sub(i64::try_from(units).unwrap_or(i64::MAX));
    REMAINING.set(remaining);
    remaining >= 0
}

/// Ends the present budget. Outside any, there is none to end.
pub fn give_up() -> bool {
    spend(u32::MAX as usize)
}

pub fn exhausted() -> bool {
    REMAINING.get() < 0
}

/// Runs `task` on at most `budget` of the enclosing budget; none if that was not enough.
pub fn within<T>(budget: u64, task: impl FnOnce() -> T) -> Option<T> {
    let outer = REMAINING.get();
    let granted = outer.min(i64::try_from(budget).unwrap_or(i64::MAX));
    REMAINING.set(granted);
    let result = task();
    let left = REMAINING.get();
    // Work that was refused was not done, so an overdraft counts as one unit.
    REMAINING.set(outer.saturating_sub(granted.saturating_sub(left.max(-1)).max(0)));
    (left >= 0).then_some(result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_budget_fails_alone_but_is_charged_to_the_outer() {
        let outer = within(100, || (within(30, || spend(1000)), within(60, || spend(60))));
        assert_eq!(outer, Some((None, Some(true))));
        assert_eq!(within(100, || within(1000, || spend(101))), None);
    }
}
