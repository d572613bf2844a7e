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
            fill(equations, components, sides, model.n_states(), &|it: &Rational| {
                it.bits() <= most_bits
            })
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
    let is_one_sided = sides.iter().any(|side| has_unbounded_frontier(equations, *side));
    let [upper, lower] = match is_one_sided {
        true => rounded_near_start(equations, components, sides),
        false => rounded(equations, components, sides),
    };
    let quality = upper.quality.max(lower.quality);
    let solution =
        checked([upper.entries, lower.entries].map(Table::Rounded), [upper.policy, lower.policy])?;
    let should_meet = equations.has_exact_frontier() && !model.has_adversary();
    if !is_one_sided && !is_narrow(&solution.value) && (should_meet || quality > Quality::Fine) {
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
    let model = equations.model();
    even_past(doubles_budget(model.n_frontier() > 0), || {
        in_doubles(equations, components, objectives, model.n_states())
    })
}

/// Where one side has no bound, the other is not worth a long wait. It is solved on more and more
/// of the states that were found first, so that a spent budget leaves the last result.
fn rounded_near_start(
    equations: &Equations,
    components: &Components,
    sides: [Objective; 2],
) -> [Filled<Dyadic>; 2] {
    even_past(ONE_SIDED_BUDGET, || {
        let mut n_solved = FIRST_ONE_SIDED_SIZE;
        let mut best = in_doubles(equations, components, sides, n_solved);
        while n_solved < equations.model().n_states() && work::spend(0).is_ok() {
            n_solved *= GROWTH;
            let wider = in_doubles(equations, components, sides, n_solved);
            if work::spend(0).is_ok() && wider.iter().all(|it| it.quality != Quality::Failed) {
                best = wider;
            }
        }
        best
    })
}

fn has_unbounded_frontier(equations: &Equations, objective: Objective) -> bool {
    let model = equations.model();
    let mut frontier = model.states().filter(|state| !model.is_expanded(*state));
    frontier.any(|state| equations.need::<Rational>(objective, state, &[]) == Extended::Infinity)
}

/// For a task whose result is still of use once its budget has run out.
pub fn even_past<T>(budget: u64, task: impl FnOnce() -> T) -> T {
    let mut result = None;
    _ = work::within(budget, || {
        result = Some(task());
        Budgeted::Ok(())
    });
    result.expect("the task always runs")
}

fn in_doubles<const N: usize>(
    equations: &Equations,
    components: &Components,
    objectives: [Objective; N],
    n_solved: usize,
) -> [Filled<Dyadic>; N] {
    fill(equations, components, objectives, n_solved, &|_| true).expect("only fractions give up")
}

/// Only the first `n_solved` states get more than what is true of any chain.
fn fill<T: Solvable, const N: usize>(
    equations: &Equations,
    components: &Components,
    objectives: [Objective; N],
    n_solved: usize,
    is_short: &dyn Fn(&T) -> bool,
) -> Budgeted<[Filled<T>; N]> {
    let model = equations.model();
    let mut all = objectives.map(|_| Filled {
        entries: vec![Extended::Infinity; model.n_states()],
        policy: FixedBitSet::with_capacity(model.n_states()),
        quality: Quality::Fine,
    });
    let mut positions = vec![0; model.n_states()];
    let left_out = Vec::from_iter(model.states().skip(n_solved));
    for (filled, objective) in all.iter_mut().zip(objectives) {
        give_up(equations, &left_out, objective, &mut filled.entries);
    }
    let mut members = Vec::new();
    for component in components.iter() {
        members.clear();
        members.extend(component.iter().filter(|state| state.index() < n_solved));
        let members @ &[first, ..] = &members[..] else { continue };
        let is_cycle = members.len() > 1 || model.edges(first).iter().any(|it| it.target == first);
        let is_affordable =
            members.len() <= LARGEST_COMPONENT && work::spend(members.len()).is_ok();
        let mut cycle =
            (is_cycle && is_affordable).then(|| Cycle::new(equations, members, &mut positions));
        for (filled, objective) in all.iter_mut().zip(objectives) {
            let outcome = match &mut cycle {
                Some(cycle) => (cycle.fill(objective, &mut filled.entries))
                    .map(|(quality, policy)| filled.note(equations, members, quality, &policy)),
                None if is_cycle => Err(OutOfBudget),
                None => filled.single(equations, objective, first),
            };
            let mut entries = members.iter().filter_map(|it| filled.entries[it.index()].finite());
            if outcome.is_err() || !entries.all(is_short) {
                if T::Scalar::IS_EXACT {
                    return Err(OutOfBudget);
                }
                give_up(equations, members, objective, &mut filled.entries);
            }
        }
    }
    Ok(all)
}

impl<T: Solvable> Filled<T> {
    /// A state on no cycle gets just what it needs.
    fn single(
        &mut self,
        equations: &Equations,
        objective: Objective,
        state: StateId,
    ) -> Budgeted<()> {
        if T::Scalar::IS_EXACT {
            work::spend(T::work(equations, state, &self.entries))?;
        }
        self.entries[state.index()] = equations.need(objective, state, &self.entries);
        let mut choices = equations.model().choices(state);
        if let (Some(first), Some(second)) = (choices.next(), choices.next()) {
            let mean = |edges| equations.mean(objective, edges, &self.entries);
            self.policy.set(state.index(), mean(second) > mean(first));
        }
        Ok(())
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
