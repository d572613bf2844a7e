//! The best choices within one component, by policy iteration. It starts from a policy that leaves
//! the component, and a strict improvement keeps that so unless some cycle gains without end.

use super::linear::{Row, System};
use super::scalar::Scalar;
use crate::algebra::{Budgeted, work};

/// Beside the adversary's two choices: to stay idle for ever, which is worth 0.
pub const STOP: usize = 2;

/// By state and choice: what it gains before the next state of the component. None if it is not open.
pub type Gains<T> = Vec<[Option<T>; 3]>;

pub struct Decisions<T> {
    /// By state and choice.
    rows: Vec<Vec<Row<T>>>,
    /// By state and choice: whether a run may leave the component.
    leaves: Vec<[bool; 2]>,
    elimination_budget: u64,
    /// The last policy's equations. Without an adversary, they serve every objective.
    solved: Option<(Vec<usize>, System<T>)>,
}

impl<T: Scalar> Decisions<T> {
    pub fn new(
        rows: Vec<Vec<Row<T>>>,
        leaves: Vec<[bool; 2]>,
        elimination_budget: u64,
    ) -> Decisions<T> {
        Decisions { rows, leaves, elimination_budget, solved: None }
    }

    pub fn row(&self, state: usize, choice: usize) -> Option<&Row<T>> {
        self.rows[state].get(choice)
    }

    /// One by which every state leaves in the end, if there is one.
    pub fn first_policy(&self, gains: &Gains<T>) -> Option<Vec<usize>> {
        let open = |state: usize| (0..=STOP).filter(move |choice| gains[state][*choice].is_some());
        if (0..gains.len()).all(|state| open(state).count() == 1) {
            return (0..gains.len()).map(|state| open(state).next()).collect();
        }
        let (mut users, mut pending) = (vec![Vec::new(); gains.len()], Vec::new());
        for (state, choice) in
            (0..gains.len()).flat_map(|it| open(it).map(move |choice| (it, choice)))
        {
            match self.row(state, choice).filter(|_| !self.leaves[state][choice]) {
                Some(row) => {
                    row.others.iter().for_each(|(at, _)| users[*at as usize].push((state, choice)))
                }
                None => pending.push((state, choice)),
            }
        }
        let (mut policy, mut next) = (vec![None; gains.len()], 0);
        while let Some(&(state, choice)) = pending.get(next) {
            if policy[state].is_none() {
                policy[state] = Some(choice);
                pending.append(&mut users[state]);
            }
            next += 1;
        }
        policy.into_iter().collect()
    }

    /// Improves the policy until it is the best, and gives its values; none if they have no bound.
    pub fn optimise(
        &mut self,
        gains: &Gains<T>,
        policy: &mut [usize],
        tolerance: f64,
    ) -> Budgeted<Option<Vec<T>>> {
        loop {
            work::spend(2 * gains.len())?;
            let Some(values) = self.evaluate(gains, policy)? else { return Ok(None) };
            let mut has_improved = false;
            for (state, chosen) in policy.iter_mut().enumerate() {
                let mut best = values[state].clone();
                for (choice, gain) in gains[state].iter().enumerate() {
                    let Some(gain) = gain.as_ref().filter(|_| choice != *chosen) else { continue };
                    let value = self.row(state, choice).map_or(gain.clone(), |row| {
                        let stays = T::one().plus(&row.pivot().negated());
                        row.applied(&gain.plus(&stays.times(&values[state])), &values)
                    });
                    if value.exceeds(&best, tolerance) {
                        (best, *chosen, has_improved) = (value, choice, true);
                    }
                }
            }
            if !has_improved {
                return Ok(Some(values));
            }
        }
    }

    fn evaluate(&mut self, gains: &Gains<T>, policy: &[usize]) -> Budgeted<Option<Vec<T>>> {
        if self.solved.as_ref().is_none_or(|(solved, _)| solved != policy) {
            self.solved = None;
            let stop = || Row { others: Vec::new(), leak: T::one() };
            let rows = (0..)
                .zip(policy)
                .map(|(state, it)| self.row(state, *it).cloned().unwrap_or_else(stop));
            self.solved = System::new(rows.collect(), self.elimination_budget)?
                .map(|system| (policy.to_vec(), system));
        }
        let constants =
            gains.iter().zip(policy).map(|(gains, it)| gains[*it].clone().unwrap_or_default());
        self.solved.as_ref().map(|(_, system)| system.solve(constants.collect())).transpose()
    }
}
