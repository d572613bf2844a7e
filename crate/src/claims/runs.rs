//! Looks for a run that reaches a state of some kind.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::machine::Configuration;
use crate::algebra::{Budgeted, Rational, Var, work};
use crate::check::Refusal;
use crate::collections::BTreeSet;
use crate::flow::{Action, Graph, NodeId, Place};
use crate::program::Program;
use crate::search::{State, find_state, violation};

/// For each order of exploring.
const BUDGET: u64 = 1_200_000;
const MOST_STARTS: u64 = 30;

#[derive(Clone, Debug)]
pub struct Reached {
    pub inputs: State,
    pub configuration: Configuration,
    /// The statement that ran last.
    pub previous: Option<NodeId>,
}

/// Which of the runs in progress goes on first.
#[derive(Clone, Copy)]
enum Order {
    /// So that a reader gets a short run where there is one.
    Shortest,
    NearestToHint,
    /// One run at a time, by a fixed sequence of random choices.
    Longest,
}

/// The values that continuous samples take.
#[derive(Clone, Copy)]
enum Draws {
    /// They read well, but may hit an event of probability 0, such as `x = 1/2`.
    Round,
    /// Each is a little off, by an amount of its own.
    Nudged,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    rank: (Rational, u64),
    length: i64,
    start: usize,
    previous: Option<NodeId>,
    configuration: Configuration,
}

struct Explorer<'a> {
    graph: &'a Graph,
    hint: &'a State,
    starts: &'a [State],
    order: Order,
    draws: Draws,
    pending: BinaryHeap<Reverse<Pending>>,
    seen: BTreeSet<Configuration>,
}

/// `hint` is a state near which the wanted ones may lie.
pub fn find_run(
    program: &Program,
    graph: &Graph,
    hint: &State,
    is_wanted: &dyn Fn(&Configuration) -> bool,
) -> Option<Reached> {
    let starts = &work::within(BUDGET, || Budgeted::Ok(starts(program, graph, hint))).ok()?;
    let find = |draws| {
        [Order::Shortest, Order::NearestToHint, Order::Longest].into_iter().find_map(|order| {
            let (pending, seen) = Default::default();
            let explorer = Explorer { graph, hint, starts, order, draws, pending, seen };
            work::within(BUDGET, || explorer.find(is_wanted)).ok()?
        })
    };
    find(Draws::Round).filter(|_| !has_continuous_sample(graph) || find(Draws::Nudged).is_some())
}

/// The values with which a run raises the error that was not ruled out, if one is found.
pub fn failing_state(program: &Program, graph: &Graph, refusal: &Refusal) -> Option<State> {
    let (facts, goal) = refusal.entailment.as_ref()?;
    let fails = |at: &Configuration| {
        Some(at.node) == refusal.node && goal.terms().iter().any(|(states, _)| at.satisfies(states))
    };
    let run = find_run(program, graph, &violation(facts, goal).unwrap_or_default(), &fails)?;
    Some(goal.variables().into_iter().map(|var| (var, run.configuration.value(var))).collect())
}

fn has_continuous_sample(graph: &Graph) -> bool {
    graph.nodes.iter().any(|node| match &node.action {
        Action::Sample(_, laws) => laws.iter().any(|(_, law)| law.is_continuous()),
        _ => false,
    })
}

impl Explorer<'_> {
    fn find(mut self, is_wanted: &dyn Fn(&Configuration) -> bool) -> Budgeted<Option<Reached>> {
        for (start, inputs) in self.starts.iter().enumerate() {
            self.offer(Configuration::start(self.graph, inputs.clone()), start, 0, None);
        }
        while let Some(Reverse(run)) = self.pending.pop() {
            let Pending { length, start, mut previous, mut configuration, .. } = run;
            // A run goes on by itself up to its next choice, round or call.
            loop {
                if is_wanted(&configuration) {
                    let inputs = self.starts[start].clone();
                    return Ok(Some(Reached { inputs, configuration, previous }));
                }
                if matches!(self.graph[configuration.node].place, Place::Before(_)) {
                    previous = Some(configuration.node);
                }
                let wanted = |var| self.hint.get(&var).cloned();
                let successors = configuration.successors(self.graph, &wanted, &self.nudge())?;
                match <[_; 1]>::try_from(successors) {
                    Ok([only]) if !self.graph.is_head(only.node) => configuration = only,
                    later => {
                        for next in later.map_or_else(|several| several, Vec::from) {
                            self.offer(next, start, length + 1, previous);
                        }
                        break;
                    }
                }
            }
        }
        Ok(None)
    }

    fn offer(&mut self, run: Configuration, start: usize, length: i64, previous: Option<NodeId>) {
        work::charge(20 + self.graph.meaning.n_vars());
        if !self.seen.insert(run.clone()) {
            return;
        }
        let turn = self.seen.len() as u64;
        let rank = match self.order {
            Order::Shortest => (length.into(), turn),
            Order::NearestToHint => (self.distance(&run), turn),
            Order::Longest => ((-length).into(), scrambled(turn)),
        };
        self.pending.push(Reverse(Pending { rank, length, start, previous, configuration: run }));
    }

    fn nudge(&self) -> Rational {
        match self.draws {
            Draws::Round => Rational::ZERO,
            Draws::Nudged => Rational::new(1 + scrambled(self.seen.len() as u64) as i64, 1 << 48),
        }
    }

    fn distance(&self, run: &Configuration) -> Rational {
        let gaps = self.hint.iter().map(|(var, value)| (&run.value(*var) - value).abs());
        gaps.fold(Rational::ZERO, |total, gap| &total + &gap)
    }
}

/// Inputs that satisfy every `assume` and `int`: the hint's own, and then small ones.
fn starts(program: &Program, graph: &Graph, hint: &State) -> Vec<State> {
    let inputs: Vec<Var> = graph.inputs.iter().copied().collect();
    let is_whole = |state: &State| {
        let integers = program.inputs.iter().filter(|it| program.variables[it.0].starts_as_integer);
        integers.into_iter().all(|input| state[&graph.meaning.var(*input)].is_integer())
    };
    let mut pool: Vec<Rational> = [1, 0, 2, 3, 5, 10, -1].map(Rational::from).into();
    pool.push(Rational::new(1, 2));
    pool.extend(hint.values().take(4).flat_map(|value| [value.clone(), value + &Rational::ONE]));

    let mut starts = Vec::new();
    for attempt in 0..MOST_STARTS.min(1 + 3_000 / (1 + inputs.len() as u64)) {
        let preferred = |var: Var| match (attempt.checked_sub(1), hint.get(&var)) {
            (None, Some(value)) => value.clone(),
            (None, None) => Rational::ONE,
            (Some(same), _) if (same as usize) < pool.len() => pool[same as usize].clone(),
            _ => pool[scrambled(attempt << 32 | var.index() as u64) as usize % pool.len()].clone(),
        };
        let guard = graph.precondition.iter().cycle().nth(attempt as usize);
        let found = guard.and_then(|guard| find_state(guard, &inputs, &preferred, &is_whole));
        starts.extend(found.filter(|start| !starts.contains(start)));
    }
    starts
}

/// Fibonacci hashing, to 32 bits: the same on every machine.
fn scrambled(number: u64) -> u64 {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let once = number.wrapping_mul(GOLDEN);
    (once ^ once >> 29).wrapping_mul(GOLDEN) >> 32
}
