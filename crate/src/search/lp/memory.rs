//! Remembers the last large programs of one analysis. The cost, the time and a second try often set
//! up the same one. A remembered answer is charged as it was at first, so it changes no result.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::{Row, Solution};
use crate::algebra::{Budgeted, work};
use crate::search::tuning::MOST_REMEMBERED_ENTRIES;

struct Solved {
    /// The rows, and the objectives.
    problem: [Vec<Row>; 2],
    /// None if it took more work than it was given.
    answer: Option<Option<Solution>>,
    work: usize,
}

thread_local! {
    static SOLVED: RefCell<Option<VecDeque<Solved>>> = const { RefCell::new(None) };
}

/// Nothing is remembered outside such a task.
pub fn remembering<T>(task: impl FnOnce() -> T) -> T {
    let outer = SOLVED.replace(Some(VecDeque::new()));
    let result = task();
    SOLVED.set(outer);
    result
}

pub(super) fn recall_or(
    problem: [Vec<Row>; 2],
    solve: fn(&[Row], &[Row]) -> Budgeted<Option<Solution>>,
) -> Budgeted<Option<Solution>> {
    let known = SOLVED.with_borrow(|all| {
        let same = all.as_ref()?.iter().rfind(|it| it.problem == problem)?;
        Some((same.answer.clone(), same.work))
    });
    match known {
        Some((Some(answer), units)) => return work::spend(units).map(|()| answer),
        Some((None, units)) if work::is_beyond_rest(units) => return Err(work::give_up()),
        _ => {}
    }
    let (answer, work) = work::measured(|| solve(&problem[0], &problem[1]));
    SOLVED.with_borrow_mut(|all| {
        let Some(all) = all else { return };
        all.push_back(Solved { problem, answer: answer.clone().ok(), work });
        let size = |it: &Solved| it.problem[0].iter().map(|row| row.entries().len()).sum::<usize>();
        while all.iter().map(size).sum::<usize>() > MOST_REMEMBERED_ENTRIES {
            all.pop_front();
        }
    });
    answer
}
