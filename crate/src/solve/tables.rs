//! Finds tables for a chain, one component at a time, and has them checked.

use fixedbitset::FixedBitSet;

use super::components::Components;
use super::cycle::{Cycle, Quality, Solvable, give_up};
use super::policy::STOP;
use super::scalar::Scalar;
use super::tuning::*;
use crate::algebra::{Budgeted, Dyadic, Extended, OutOfBudget, Rational, work};
use crate::certificate::{Table, Tables};
use crate::chain::{Edge, StateId};
use crate::check::{CheckedValue, Equations, Objective, Refusal};
use crate::program::Side;

pub struct Solution {
    pub value: CheckedValue,
    pub tables: Tables,
    /// By side: the states in which the adversary that goes for that side takes its second choice.
    /// They are computed, not proved.
    pub policies: [FixedBitSet; 2],
}

/// One objective's table.
struct Filled<T> {
    entries: Vec<Extended<T>>,
    policy: FixedBitSet,
    quality: Quality,
}

/// In fractions while they are short, else in doubles, and in long fractions if those fail.
pub fn solve(equations: &Equations) -> Result<Solution, Refusal> {
    let (model, components) = (equations.model(), &Components::of(equations.model()));
    let sides = Side::BOTH.map(Objective::Cost);
    let steps = model.has_summaries().then(|| {
        let [steps] = rounded(equations, components, [Objective::Steps]);
        Table::Rounded(steps.entries)
    });
    let checked = |[upper, negated_lower]: [Table; 2], policies| {
        let tables = Tables { upper, negated_lower, steps: steps.clone() };
        equations.check(&tables).map(|value| Solution { value, tables, policies })
    };
    let exact = |most_bits, budget| {
        let filled = work::within(budget, || {
            fill(equations, components, sides, &|it: &Rational| it.bits() <= most_bits)
        });
        let [upper, lower] = filled.ok()?;
        Some(checked(
            [upper.entries, lower.entries].map(Table::Exact),
            [upper.policy, lower.policy],
        ))
    };
    let short_budget = SHORT_FRACTIONS_BUDGET + SHORT_FRACTIONS_PER_STATE * model.n_states() as u64;
    if equations.has_exact_frontier()
        && let Some(solution) = exact(SHORT_BITS, short_budget)
    {
        return solution;
    }
    let [upper, lower] = rounded(equations, components, sides);
    let quality = upper.quality.max(lower.quality);
    let solution =
        checked([upper.entries, lower.entries].map(Table::Rounded), [upper.policy, lower.policy])?;
    let should_meet = equations.has_exact_frontier() && !model.has_adversary();
    if !is_narrow(&solution.value) && (should_meet || quality > Quality::Fine) {
        return exact(LONG_BITS, LONG_FRACTIONS_BUDGET).unwrap_or(Ok(solution));
    }
    Ok(solution)
}

/// Whether the two sides are well within a millionth of each other.
pub fn is_narrow(value: &CheckedValue) -> bool {
    are_close(value.lower(), value.upper())
}

pub fn are_close(a: &Extended<Rational>, b: &Extended<Rational>) -> bool {
    a == b
        || a.finite()
            .zip(b.finite())
            .is_some_and(|(a, b)| &(a - b).abs() * &NARROWNESS.into() <= a.abs().min(b.abs()))
}

/// Once the budget is spent, cycles get only what is true of any chain.
fn rounded<const N: usize>(
    equations: &Equations,
    components: &Components,
    objectives: [Objective; N],
) -> [Filled<Dyadic>; N] {
    let mut filled = None;
    _ = work::within(doubles_budget(equations.model().n_frontier() > 0), || {
        fill(equations, components, objectives, &|_| true).map(|it| filled = Some(it))
    });
    filled.expect("only fractions give up")
}

fn fill<T: Solvable, const N: usize>(
    equations: &Equations,
    components: &Components,
    objectives: [Objective; N],
    is_short: &dyn Fn(&T) -> bool,
) -> Budgeted<[Filled<T>; N]> {
    let (model, is_exact) = (equations.model(), T::Scalar::IS_EXACT);
    let mut all = objectives.map(|_| Filled {
        entries: vec![Extended::Infinity; model.n_states()],
        policy: FixedBitSet::with_capacity(model.n_states()),
        quality: Quality::Fine,
    });
    let mut positions = vec![0; model.n_states()];
    for members in components.iter() {
        let first = members[0];
        let is_cycle = members.len() > 1 || model.edges(first).iter().any(|it| it.target == first);
        let is_affordable =
            members.len() <= LARGEST_COMPONENT && work::spend(members.len()).is_ok();
        if is_cycle && !is_affordable {
            if is_exact {
                return Err(OutOfBudget);
            }
            for (filled, objective) in all.iter_mut().zip(objectives) {
                give_up(equations, members, objective, &mut filled.entries);
            }
            continue;
        }
        let mut cycle = is_cycle.then(|| Cycle::new(equations, members, &mut positions));
        for (filled, objective) in all.iter_mut().zip(objectives) {
            match &mut cycle {
                Some(cycle) => match cycle.fill(objective, &mut filled.entries) {
                    Ok((quality, policy)) => filled.note(equations, members, quality, &policy),
                    Err(OutOfBudget) if is_exact => return Err(OutOfBudget),
                    Err(OutOfBudget) => give_up(equations, members, objective, &mut filled.entries),
                },
                None if is_exact
                    && work::spend(T::work(equations, first, &filled.entries)).is_err() =>
                {
                    return Err(OutOfBudget);
                }
                None => filled.single(equations, objective, first),
            }
            if !members.iter().filter_map(|it| filled.entries[it.index()].finite()).all(is_short) {
                return Err(OutOfBudget);
            }
        }
    }
    Ok(all)
}

impl<T: Solvable> Filled<T> {
    /// A state on no cycle gets just what it needs.
    fn single(&mut self, equations: &Equations, objective: Objective, state: StateId) {
        self.entries[state.index()] = equations.need(objective, state, &self.entries);
        if let Some(second) = equations.model().choices(state).nth(1) {
            let first = equations.model().choices(state).next().unwrap_or(second);
            let [first, second] =
                [first, second].map(|it| equations.mean(objective, it, &self.entries));
            self.policy.set(state.index(), second > first);
        }
    }

    fn note(
        &mut self,
        equations: &Equations,
        members: &[StateId],
        quality: Quality,
        policy: &[usize],
    ) {
        self.quality = self.quality.max(quality);
        for (&member, &choice) in members.iter().zip(policy) {
            let model = equations.model();
            let is_free = |edge: &Edge| edge.cost().is_some_and(|it| model.number(it).is_zero());
            let first_idles = || {
                let mut first = model.choices(member).take(1).flatten();
                first.all(|edge| is_free(edge) && equations.is_idle(edge.target))
            };
            self.policy.set(member.index(), choice == 1 || choice == STOP && !first_idles());
        }
    }
}
