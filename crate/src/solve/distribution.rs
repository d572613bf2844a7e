//! The distribution of the cost, by pushing mass forward through a chain in doubles. It is computed,
//! not proved. Whatever the budget does not cover is missing from it, and is never guessed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::components::Components;
use super::explore::Explorer;
use super::masses::{Masses, SortedCost};
use super::tables::even_past;
use super::tuning::*;
use crate::algebra::Rational;
use crate::chain::{Calls, Edge, Model, Obstacle, StateId, Unfit};
use crate::collections::BTreeMap;
use crate::diagnostic::Span;
use crate::program::Program;

#[derive(Clone, Debug, Default)]
pub struct Distribution {
    /// Of the runs that end.
    pub masses: Masses,
    /// The chance of the runs that were seen never to end.
    pub endless: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum NoDistribution {
    Unfit(Unfit),
    /// A run-time error can be reached.
    Fails,
    AveragedTicks,
    /// No mass came to the end.
    NoEnd,
    /// With the first statement that the chain could not take, if there is one.
    TooMuchLeft(Option<(Span, Obstacle)>),
}

/// The choice in a state where the adversary has two: 0 or 1, or none for a fair coin.
pub type Choose<'a> = &'a dyn Fn(StateId) -> Option<usize>;

impl Distribution {
    /// With a fair coin for each `*`.
    pub fn of_program(program: Rc<Program>, inputs: &[Rational]) -> Result<Self, NoDistribution> {
        let mut model =
            Model::new(program, inputs, Calls::Summarised).map_err(NoDistribution::Unfit)?;
        model.stop_averaging_ticks();
        let mut explorer = Explorer::new(model);
        let mut found = Distribution::default();
        for size in DISTRIBUTION_SIZES {
            even_past(DISTRIBUTION_EXPLORING, || explorer.explore(size));
            if explorer.error.is_some() {
                return Err(NoDistribution::Fails);
            }
            let next = Distribution::pushed(&explorer.model, &|_| None);
            if next.left() < found.left() {
                found = next;
            }
            if explorer.is_finished() || found.left() < SETTLED_MASS {
                break;
            }
        }
        let obstacle = explorer.obstacle.map(|(state, it)| (explorer.model.span(state), it));
        found.if_enough(obstacle)
    }

    pub fn of_chain(model: &Model, choose: Choose) -> Result<Self, NoDistribution> {
        if model.has_averaged_ticks() {
            return Err(NoDistribution::AveragedTicks);
        }
        Distribution::pushed(model, choose).if_enough(None)
    }

    fn if_enough(self, obstacle: Option<(Span, Obstacle)>) -> Result<Self, NoDistribution> {
        if self.left() <= MOST_LEFT { Ok(self) } else { Err(NoDistribution::TooMuchLeft(obstacle)) }
    }

    fn pushed(model: &Model, choose: Choose) -> Distribution {
        let components = Components::of(model);
        let mut flow = Flow::new(model, choose, &components);
        flow.summarise_callees(&components);
        let mut found = flow.push_from(StateId::START, PUSHING_BUDGET);
        found.masses.0.iter_mut().for_each(|(cost, _)| *cost /= flow.scale);
        found
    }

    /// The mass that was not followed to its end.
    pub fn left(&self) -> f64 {
        (1.0 - self.masses.total() - self.endless).max(0.0)
    }
}

/// One step from a state, with its calls made.
#[derive(Default)]
struct Moves {
    /// Each target, with a cost and a chance.
    all: Vec<(StateId, f64, f64)>,
    /// The chance that a call never returns.
    endless: f64,
}

struct Flow<'a> {
    model: &'a Model,
    choose: Choose<'a>,
    /// Costs are multiplied by this, which makes them whole if it can. Equal sums are then equal.
    scale: f64,
    /// The states in an order in which only cycles lead back, and the position of each.
    order: Vec<StateId>,
    positions: Vec<u32>,
    /// The states from which the end or the frontier can be reached.
    may_end: FixedBitSet,
    /// By a summarised call's first state, as far as it is known.
    callees: FxHashMap<StateId, Distribution>,
    /// By position: the mass that waits there at the present cost.
    waiting: Vec<f64>,
    n_spent: usize,
}

impl<'a> Flow<'a> {
    fn new(model: &'a Model, choose: Choose<'a>, components: &Components) -> Flow<'a> {
        let mut order: Vec<StateId> = components.iter().flatten().copied().collect();
        order.reverse();
        let mut positions = vec![0; order.len()];
        (0..).zip(&order).for_each(|(position, state)| positions[state.index()] = position);
        let mut flow = Flow {
            model,
            choose,
            scale: common_denominator(model),
            waiting: vec![0.0; order.len()],
            may_end: FixedBitSet::with_capacity(order.len()),
            order,
            positions,
            callees: FxHashMap::default(),
            n_spent: 0,
        };
        flow.mark_states_that_may_end();
        flow
    }

    /// The edges that the adversary takes, each with the chance of that choice.
    fn edges(&self, state: StateId) -> impl Iterator<Item = (&'a Edge, f64)> + use<'a> {
        let model = self.model;
        let chosen = if model.choices(state).count() == 2 { (self.choose)(state) } else { Some(0) };
        let share = if chosen.is_some() { 1.0 } else { 0.5 };
        let taken = model.choices(state).enumerate();
        let taken = taken.filter(move |(choice, _)| chosen.is_none_or(|it| it == *choice));
        taken.flat_map(move |(_, edges)| edges.iter().map(move |edge| (edge, share)))
    }

    fn mark_states_that_may_end(&mut self) {
        let (mut sources, mut pending) = (vec![Vec::new(); self.order.len()], Vec::new());
        for state in self.model.states() {
            pending.extend(Some(state).filter(|state| !self.model.is_expanded(*state)));
            for (edge, _) in self.edges(state).filter(|(edge, _)| edge.cost().is_some()) {
                sources.get_mut(edge.target.index()).unwrap_or(&mut pending).push(state);
            }
        }
        while let Some(state) = pending.pop() {
            self.may_end.insert(state.index());
            pending.append(&mut sources[state.index()]);
        }
    }

    /// Callees come before their callers. Those that call each other start from no mass at all,
    /// and each round adds the runs whose calls nest one level deeper.
    fn summarise_callees(&mut self, components: &Components) {
        let calls = |state| self.model.edges(state).iter().filter(|edge| edge.cost().is_none());
        let called: FixedBitSet =
            self.model.states().flat_map(calls).map(|edge| edge.target.index()).collect();
        for members in components.iter() {
            let position = |state: &StateId| self.positions[state.index()];
            let inside = position(&members[members.len() - 1])..=position(&members[0]);
            let mut made = members.iter().flat_map(|member| calls(*member));
            let is_recursive = made.any(|edge| inside.contains(&position(&edge.target)));
            let room = CALLEES_BUDGET.saturating_sub(self.n_spent);
            let limit = self.n_spent + if is_recursive { room / 2 } else { room };
            while self.n_spent < limit {
                let mut gain = 0.0;
                for &callee in members.iter().filter(|member| called.contains(member.index())) {
                    let found = self.push_from(callee, limit.saturating_sub(self.n_spent));
                    let known = self.callees.entry(callee).or_default();
                    if found.left() < known.left() {
                        gain += known.left() - found.left();
                        *known = found;
                    }
                }
                if !is_recursive || gain < SETTLED_MASS / 1000.0 {
                    break;
                }
            }
        }
    }

    /// Takes the costs in rising order, so that with positive ticks no pair of a state and a cost
    /// is met twice. Mass that a negative tick sends back waits for the next pass.
    fn push_from(&mut self, start: StateId, budget: usize) -> Distribution {
        let limit = self.n_spent + budget;
        let mut push = Push { limit, ..Push::default() };
        push.later.insert(SortedCost::of(0.0), vec![(start, 1.0)]);
        let mut cost = SortedCost::of(0.0);
        while self.n_spent < limit && push.n_later < MOST_WAITING {
            let next = push.later.range(cost..).next().or(push.later.first_key_value());
            let Some((&next, _)) = next else { break };
            cost = next;
            self.push_at(cost, &mut push);
        }
        let ended = push.ended.into_iter().map(|(cost, mass)| (cost.value(), mass));
        Distribution { masses: Masses(ended.collect()), endless: push.endless }
    }

    /// Moves on all the mass that has paid `cost` so far, in sweeps over the states.
    fn push_at(&mut self, cost: SortedCost, push: &mut Push) {
        let mut queue = BinaryHeap::new();
        for (state, mass) in push.later.remove(&cost).unwrap_or_default() {
            push.n_later = push.n_later.saturating_sub(1);
            queue.extend(self.wait(state, mass).map(|position| Reverse((0u32, position))));
        }
        while let Some(Reverse((sweep, position))) = queue.pop() {
            let state = self.order[position as usize];
            let mass = std::mem::take(&mut self.waiting[position as usize]);
            self.n_spent += 1;
            if mass < LEAST_MASS || self.n_spent >= push.limit {
                continue;
            }
            if !self.may_end.contains(state.index()) {
                push.endless += mass;
                continue;
            }
            let moves = push.moves.entry(state).or_insert_with(|| self.moves(state, push.limit));
            self.n_spent += moves.all.len();
            push.endless += mass * moves.endless;
            for &(target, price, chance) in &moves.all {
                let (paid, mass) = (SortedCost::of(cost.value() + price), mass * chance);
                if mass < LEAST_MASS || !paid.value().is_finite() {
                    continue;
                } else if target == StateId::END {
                    *push.ended.entry(paid).or_default() += mass;
                } else if paid != cost {
                    push.later.entry(paid).or_default().push((target, mass));
                    push.n_later += 1;
                } else if let Some(next) = self.wait(target, mass) {
                    queue.push(Reverse((sweep + u32::from(next <= position), next)));
                }
            }
        }
    }

    /// It gives the state's position, unless some mass was waiting there already.
    fn wait(&mut self, state: StateId, mass: f64) -> Option<u32> {
        let position = self.positions[state.index()];
        let waiting = &mut self.waiting[position as usize];
        let is_first = *waiting == 0.0;
        *waiting += mass;
        is_first.then_some(position)
    }

    fn moves(&mut self, state: StateId, limit: usize) -> Moves {
        let (mut moves, unknown) = (Moves::default(), Distribution::default());
        // Of the calls on the present path.
        let (mut calls, mut endless) = (Masses::certain(), 0.0);
        for (edge, share) in self.edges(state) {
            let Some(cost) = edge.cost() else {
                let callee = self.callees.get(&edge.target).unwrap_or(&unknown);
                endless += calls.total() * callee.endless;
                let (sum, work) =
                    calls.convolved(&callee.masses, limit.saturating_sub(self.n_spent));
                (calls, self.n_spent) = (sum, self.n_spent + work);
                continue;
            };
            let cost = scaled(self.model.number(cost), self.scale);
            let chance = share * self.model.number(edge.chance).to_f64();
            moves
                .all
                .extend(calls.0.iter().map(|(paid, p)| (edge.target, cost + paid, chance * p)));
            moves.endless += chance * endless;
            (calls, endless) = (Masses::certain(), 0.0);
            if self.n_spent + moves.all.len() >= limit || moves.all.len() >= MOST_WAITING {
                break;
            }
        }
        moves
    }
}

/// The mass that started in one state, on its way.
#[derive(Default)]
struct Push {
    /// By the cost so far.
    later: BTreeMap<SortedCost, Vec<(StateId, f64)>>,
    n_later: usize,
    ended: BTreeMap<SortedCost, f64>,
    endless: f64,
    moves: FxHashMap<StateId, Moves>,
    /// On the work spent by the whole flow.
    limit: usize,
}

/// Of as many costs as allow a small one.
fn common_denominator(model: &Model) -> f64 {
    let costs = model.states().flat_map(|state| model.edges(state)).filter_map(Edge::cost);
    let ids: FixedBitSet = costs.map(|id| id.0 as usize).collect();
    let costs = model.numbers().enumerate().filter(|(id, _)| ids.contains(*id));
    let common = costs.fold(Rational::ONE, |common, (_, cost)| {
        let wider = &common * &(cost * &common).denominator();
        if wider.to_i32().is_some() { wider } else { common }
    });
    common.to_f64()
}

fn scaled(cost: &Rational, scale: f64) -> f64 {
    (cost * &Rational::from(scale as i64)).to_f64()
}
