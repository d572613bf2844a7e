//! Fills in a table on one component that has a cycle.

use super::linear::Row;
use super::policy::{Decisions, Gains, STOP};
use super::scalar::Scalar;
use super::tuning::{FIRST_TOLERANCE, MARGINS, REPAIR_SWEEPS, ROUGHNESS, TINY, doubles_budget};
use crate::algebra::{Budgeted, Dyadic, Extended, Rational};
use crate::chain::{Edge, StateId};
use crate::check::{Entry, Equations, Objective};
use crate::collections::SmallSort;
use crate::program::Side;

/// A kind of entry, with the numbers in which its equations are solved.
pub trait Solvable: Entry {
    type Scalar: Scalar;
    fn scalar(&self) -> Self::Scalar;
    /// Writes entries that the checker will accept, given the best values.
    fn write(
        cycle: &mut Cycle<Self>,
        task: &mut Task<Self>,
        values: Vec<Self::Scalar>,
    ) -> Budgeted<Quality>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    Fine,
    /// The entries are true, but fractions could do better.
    Rough,
    /// Nothing that was written counts.
    Failed,
}

pub struct Cycle<'a, T: Solvable> {
    equations: &'a Equations<'a>,
    members: &'a [StateId],
    /// By state. It means something only for a member.
    positions: &'a [u32],
    decisions: Decisions<T::Scalar>,
}

/// One objective on a cycle.
pub struct Task<'t, T: Solvable> {
    objective: Objective,
    table: &'t mut [Extended<T>],
    gains: Gains<T::Scalar>,
    policy: Vec<usize>,
}

impl<'a, T: Solvable> Cycle<'a, T> {
    pub fn new(equations: &'a Equations, members: &'a [StateId], positions: &'a mut [u32]) -> Self {
        (0..).zip(members).for_each(|(position, member)| positions[member.index()] = position);
        let budget = doubles_budget(equations.model().n_frontier() > 0) / 2;
        let decisions = Decisions::new(Vec::new(), Vec::new(), budget);
        let cycle = Cycle { equations, members, positions, decisions };
        let (mut rows, mut leaves) = (Vec::new(), Vec::new());
        for &member in members {
            let choices = || equations.model().choices(member);
            rows.push(choices().map(|edges| cycle.row(member, edges)).collect());
            let mut leave =
                choices().map(|it| it.iter().any(|edge| cycle.position(edge).is_none()));
            leaves.push([(); 2].map(|()| leave.next().unwrap_or(false)));
        }
        Cycle { decisions: Decisions::new(rows, leaves, budget), ..cycle }
    }

    fn position(&self, edge: &Edge) -> Option<u32> {
        let position = *self.positions.get(edge.target.index())?;
        (self.members.get(position as usize) == Some(&edge.target)).then_some(position)
    }

    fn chance(&self, edge: &Edge) -> T::Scalar {
        T::above(self.equations, edge.chance, Side::Upper).scalar()
    }

    fn row(&self, own: StateId, edges: &[Edge]) -> Row<T::Scalar> {
        let mut row = Row::<T::Scalar>::default();
        for edge in edges {
            let (position, chance) = (self.position(edge), self.chance(edge));
            match (position, edge.cost()) {
                (None, Some(_)) => row.leak = row.leak.plus(&chance),
                (Some(_), None) => row.leak = row.leak.plus(&chance.negated()),
                _ => {}
            }
            row.others.extend(position.filter(|_| edge.target != own).map(|at| (at, chance)));
        }
        row.others.small_sort_by_key(|(at, _)| *at);
        row.others.dedup_by(|(at, later), (kept_at, kept)| {
            if at == kept_at {
                *kept = kept.plus(later);
            }
            at == kept_at
        });
        row
    }

    /// It gives the quality, and each member's choice if the values have a bound.
    pub fn fill(
        &mut self,
        objective: Objective,
        table: &mut [Extended<T>],
    ) -> Budgeted<(Quality, Vec<usize>)> {
        let mut quality = Quality::Fine;
        if let Some(gains) = self.gains(objective, table)
            && let Some(policy) = self.decisions.first_policy(&gains)
        {
            let mut task = Task { objective, table, gains, policy };
            let values = self.decisions.optimise(&task.gains, &mut task.policy, FIRST_TOLERANCE)?;
            let policy = task.policy.clone();
            match values.map(|values| T::write(self, &mut task, values)).transpose()? {
                Some(Quality::Failed) => quality = Quality::Failed,
                Some(quality) => return Ok((quality, policy)),
                None => {}
            }
        }
        give_up(self.equations, self.members, objective, table);
        Ok((quality, Vec::new()))
    }

    /// None if some edge leads to a state with no bound.
    fn gains(&self, objective: Objective, table: &[Extended<T>]) -> Option<Gains<T::Scalar>> {
        let is_doomed = |state| self.equations.is_doomed(objective, state);
        let mut all = Vec::with_capacity(self.members.len());
        for &member in self.members {
            let mut gains = [None, None, None];
            gains[STOP] =
                (is_doomed(member) || self.equations.is_idle(member)).then(Default::default);
            for (choice, edges) in self.equations.model().choices(member).enumerate() {
                if is_doomed(member) || edges.iter().any(|edge| is_doomed(edge.target)) {
                    continue;
                }
                let mut gain = T::Scalar::default();
                for edge in edges {
                    let mut amount = self.equations.charge::<T>(objective, edge).scalar();
                    if let (None, Some(later)) =
                        (self.position(edge), table.get(edge.target.index()))
                    {
                        amount = amount.plus(&later.finite()?.scalar());
                    }
                    gain = gain.plus(&self.chance(edge).times(&amount));
                }
                gains[choice] = Some(gain);
            }
            all.push(gains);
        }
        Some(all)
    }
}

/// Writes what is true of any chain.
pub fn give_up<T: Entry>(
    equations: &Equations,
    members: &[StateId],
    objective: Objective,
    table: &mut [Extended<T>],
) {
    let zero = Extended::Finite(T::default());
    let entry = if never_rises(equations, objective) { zero } else { Extended::Infinity };
    set_all(equations, members, objective, table, |_| entry.clone());
}

fn never_rises(equations: &Equations, objective: Objective) -> bool {
    equations.ceiling(objective) == Extended::Finite(Rational::ZERO)
}

fn set_all<T>(
    equations: &Equations,
    members: &[StateId],
    objective: Objective,
    table: &mut [Extended<T>],
    entry: impl Fn(usize) -> Extended<T>,
) {
    for (position, &member) in members.iter().enumerate() {
        let is_doomed = equations.is_doomed(objective, member);
        table[member.index()] =
            if is_doomed { Extended::NegativeInfinity } else { entry(position) };
    }
}

impl Solvable for Rational {
    type Scalar = Rational;

    fn scalar(&self) -> Rational {
        self.clone()
    }

    fn write(
        cycle: &mut Cycle<Self>,
        task: &mut Task<Self>,
        values: Vec<Rational>,
    ) -> Budgeted<Quality> {
        set_all(cycle.equations, cycle.members, task.objective, task.table, |at| {
            Extended::Finite(values[at].clone())
        });
        Ok(Quality::Fine)
    }
}

impl Solvable for Dyadic {
    type Scalar = f64;

    fn scalar(&self) -> f64 {
        self.to_f64()
    }

    /// Solves again with each step a little dearer, so that every inequality has room for rounding.
    fn write(
        cycle: &mut Cycle<Self>,
        task: &mut Task<Self>,
        values: Vec<f64>,
    ) -> Budgeted<Quality> {
        let sizes = cycle.sizes(task, &values);
        for margin in MARGINS {
            let mut gains = task.gains.clone();
            for (gain, size) in gains.iter_mut().flatten().zip(sizes.iter().flatten()) {
                *gain = gain.map(|gain| gain + margin * size);
            }
            let raised = cycle.decisions.optimise(&gains, &mut task.policy, margin / 16.0)?;
            let Some(raised) = raised else { break };
            if cycle.accepts(task, &raised) {
                let is_far =
                    |(new, old): (&f64, &f64)| new - old > ROUGHNESS * old.abs() + TINY / margin;
                let is_rough = raised.iter().zip(&values).any(is_far);
                return Ok(if is_rough { Quality::Rough } else { Quality::Fine });
            }
        }
        Ok(Quality::Failed)
    }
}

impl Cycle<'_, Dyadic> {
    /// By member and choice: the size of the numbers in its inequality, or 0 if it is computed exactly.
    fn sizes(&self, task: &Task<Dyadic>, values: &[f64]) -> Vec<[f64; 3]> {
        let model = self.equations.model();
        let charge = |edge| self.equations.charge::<Dyadic>(task.objective, edge);
        let size = |edge| {
            let later = match self.position(edge) {
                Some(at) => values[at as usize],
                None => task
                    .table
                    .get(edge.target.index())
                    .and_then(Extended::finite)
                    .map_or(0.0, Dyadic::scalar),
            };
            self.chance(edge) * (charge(edge).scalar().abs() + later.abs())
        };
        let of_member = |&member: &StateId| {
            let least = if self.equations.is_idle(member) { 0.0 } else { TINY / MARGINS[0] };
            let mut sizes = model.choices(member).map(|edges| match edges {
                [only] if charge(only) == Dyadic::ZERO => 0.0,
                _ => least + (edges.len() as f64).sqrt() * edges.iter().map(size).sum::<f64>(),
            });
            [(); 3].map(|()| sizes.next().unwrap_or(0.0))
        };
        self.members.iter().map(of_member).collect()
    }

    /// Writes the values, and raises those that are a rounding short of their need.
    fn accepts(&self, task: &mut Task<Dyadic>, values: &[f64]) -> bool {
        let (objective, equations) = (task.objective, self.equations);
        let falls = never_rises(equations, objective);
        let entry =
            |at: usize| Dyadic::from_f64(if falls { values[at].min(0.0) } else { values[at] });
        if !values.iter().all(|value| value.is_finite()) {
            return false;
        }
        set_all(equations, self.members, objective, task.table, |at| {
            entry(at).map_or(Extended::Infinity, Extended::Finite)
        });
        (0..REPAIR_SWEEPS).any(|_| {
            let mut holds = true;
            for &member in self.members {
                let need = equations.need(objective, member, task.table);
                if need > task.table[member.index()] {
                    (task.table[member.index()], holds) = (need, false);
                }
            }
            holds
        })
    }
}
