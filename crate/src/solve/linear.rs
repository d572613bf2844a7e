//! Solves x = b + A·x for a sparse A with no negative entry.
//!
//! A pivot is the sum of what leaves its state, as Grassmann, Taksar and Heyman have it, and not 1
//! less what stays. So nothing is subtracted, and doubles keep their precision on slow chains.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::scalar::Scalar;
use super::tuning::*;
use crate::algebra::{Budgeted, OutOfBudget, work};
use crate::collections::SmallSort;

/// Sorted by position.
pub type Sparse<T> = Vec<(u32, T)>;

#[derive(Clone, Default)]
pub struct Row<T> {
    /// Without the diagonal.
    pub others: Sparse<T>,
    /// 1 less the sum of the whole row.
    pub leak: T,
}

impl<T: Scalar> Row<T> {
    /// 1 less the diagonal.
    pub fn pivot(&self) -> T {
        self.others.iter().fold(self.leak.clone(), |sum, (_, entry)| sum.plus(entry))
    }

    /// `constant`, plus the entries off the diagonal times `x`.
    pub fn applied(&self, constant: &T, x: &[T]) -> T {
        applied(&self.others, constant, x)
    }
}

fn applied<T: Scalar>(entries: &Sparse<T>, constant: &T, x: &[T]) -> T {
    entries
        .iter()
        .fold(constant.clone(), |sum, (at, entry)| sum.plus(&entry.times(&x[*at as usize])))
}

pub enum System<T> {
    Eliminated(Vec<Elimination<T>>),
    /// Each row with its pivot.
    Iterated(Vec<(Sparse<T>, T)>),
}

pub struct Elimination<T> {
    position: usize,
    pivot: T,
    /// Over the positions that are eliminated later.
    row: Sparse<T>,
    /// The multiple of the row that was added to each of those.
    factors: Sparse<T>,
}

impl<T: Scalar> System<T> {
    /// None if some states never leak, so that there is no unique solution.
    pub fn new(rows: Vec<Row<T>>, elimination_budget: u64) -> Budgeted<Option<System<T>>> {
        let is_a_line = rows.iter().all(|row| row.others.len() <= 2);
        if T::IS_EXACT || rows.len() <= LARGEST_NEVER_ITERATED {
            return Ok(eliminated(rows)?.map(System::Eliminated));
        }
        work::spend(WORK_PER_ROW * rows.len())?;
        let with_pivots: Vec<_> = rows.iter().map(|it| (it.others.clone(), it.pivot())).collect();
        let ones = vec![T::one(); rows.len()];
        if !is_a_line && iterated(&with_pivots, &ones, TRIAL_SWEEPS, TRIAL_TOLERANCE).1 {
            return Ok(Some(System::Iterated(with_pivots)));
        }
        match work::within(elimination_budget, || eliminated(rows)) {
            Ok(steps) => Ok(steps.map(System::Eliminated)),
            Err(OutOfBudget) => Ok(Some(System::Iterated(with_pivots))),
        }
    }

    pub fn solve(&self, mut x: Vec<T>) -> Budgeted<Vec<T>> {
        match self {
            System::Iterated(rows) => {
                let n_entries: usize = rows.iter().map(|(row, _)| 1 + row.len()).sum();
                let most_sweeps = (MOST_ITERATED_ENTRIES / n_entries).max(4 * TRIAL_SWEEPS);
                x = iterated(rows, &x, most_sweeps, f64::EPSILON).0;
            }
            System::Eliminated(steps) => {
                for Elimination { position, factors, .. } in steps {
                    let own = x[*position].clone();
                    own.spend(factors.len())?;
                    for (at, factor) in factors {
                        x[*at as usize] = x[*at as usize].plus(&factor.times(&own));
                    }
                }
                for Elimination { position, pivot, row, .. } in steps.iter().rev() {
                    x[*position] = applied(row, &x[*position], &x).over(pivot);
                    x[*position].spend(1 + row.len())?;
                }
            }
        }
        Ok(x)
    }
}

/// By the method of Gauss and Seidel. It also says whether the values have settled.
fn iterated<T: Scalar>(
    rows: &[(Sparse<T>, T)],
    constants: &[T],
    most_sweeps: usize,
    tolerance: f64,
) -> (Vec<T>, bool) {
    let mut x = vec![T::default(); rows.len()];
    for _ in 0..most_sweeps {
        let (mut has_settled, mut n_entries) = (true, 0);
        for (position, (row, pivot)) in rows.iter().enumerate() {
            let new = applied(row, &constants[position], &x).over(pivot);
            has_settled &=
                !new.exceeds(&x[position], tolerance) && !x[position].exceeds(&new, tolerance);
            (x[position], n_entries) = (new, n_entries + 4 + row.len());
        }
        if has_settled || T::one().spend(n_entries).is_err() {
            return (x, has_settled);
        }
    }
    (x, false)
}

/// Always takes a state whose elimination adds the fewest entries, by Markowitz's estimate.
fn eliminated<T: Scalar>(mut rows: Vec<Row<T>>) -> Budgeted<Option<Vec<Elimination<T>>>> {
    let mut columns = vec![Vec::new(); rows.len()];
    for (position, row) in (0_u32..).zip(&rows) {
        row.others.iter().for_each(|(at, _)| columns[*at as usize].push(position));
    }
    let mut heights: Vec<usize> = columns.iter().map(Vec::len).collect();
    let fill = |rows: &[Row<T>], heights: &[usize], at: usize| {
        heights[at] as u64 * rows[at].others.len() as u64
    };
    // By position: what the queue holds for it, which is at most its fill.
    let mut queued: Vec<u64> = (0..rows.len()).map(|at| fill(&rows, &heights, at)).collect();
    let mut queue: BinaryHeap<_> = queued.iter().copied().zip(0_usize..).map(Reverse).collect();
    let (mut steps, mut is_gone) = (Vec::with_capacity(rows.len()), vec![false; rows.len()]);
    let (mut merged, mut n_entries) = (Vec::new(), 0);
    while let Some(Reverse((queued_fill, position))) = queue.pop() {
        if is_gone[position] || queued_fill != queued[position] {
            continue;
        }
        queued[position] = fill(&rows, &heights, position);
        if queued[position] > queued_fill {
            queue.push(Reverse((queued[position], position)));
            continue;
        }
        is_gone[position] = true;
        let own = std::mem::take(&mut rows[position]);
        let (pivot, mut factors) = (own.pivot(), Vec::with_capacity(heights[position]));
        if pivot <= T::default() {
            return Ok(None);
        }
        for user in
            std::mem::take(&mut columns[position]).into_iter().filter(|it| !is_gone[*it as usize])
        {
            let row = &mut rows[user as usize];
            let found = row.others.binary_search_by_key(&(position as u32), |(at, _)| *at);
            let factor = row.others.remove(found.expect("its column lists it")).1.over(&pivot);
            factor.spend(8 + row.others.len() + own.others.len())?;
            row.leak = row.leak.plus(&factor.times(&own.leak));
            let added = own.others.iter().filter(|(at, _)| *at != user);
            merge(
                &mut row.others,
                added.map(|(at, it)| (*at, factor.times(it))),
                &mut merged,
                |at| {
                    columns[at as usize].push(user);
                    heights[at as usize] += 1;
                    n_entries += 1;
                },
            );
            factors.push((user, factor));
        }
        if n_entries > MOST_FILL {
            return Err(OutOfBudget);
        }
        own.others.iter().for_each(|(at, _)| heights[*at as usize] -= 1);
        for at in own.others.iter().chain(&factors).map(|(at, _)| *at as usize) {
            if fill(&rows, &heights, at) < queued[at] {
                queued[at] = fill(&rows, &heights, at);
                queue.push(Reverse((queued[at], at)));
            }
        }
        steps.push(Elimination { position, pivot, row: own.others, factors });
    }
    Ok(Some(steps))
}

/// Adds sorted entries to a row, and names each position that is new in it.
fn merge<T: Scalar>(
    row: &mut Sparse<T>,
    added: impl Iterator<Item = (u32, T)>,
    scratch: &mut Sparse<T>,
    mut on_new: impl FnMut(u32),
) {
    let mut next = 0;
    for (at, entry) in added {
        while row.get(next).is_some_and(|(own, _)| *own < at) {
            next += 1;
        }
        match row.get_mut(next) {
            Some((own, sum)) if *own == at => *sum = sum.plus(&entry),
            _ => {
                on_new(at);
                scratch.push((at, entry));
            }
        }
    }
    if !scratch.is_empty() {
        row.append(scratch);
        row.small_sort_by_key(|(at, _)| *at);
    }
}
