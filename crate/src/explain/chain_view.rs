//! A small chain, or the start of a large one, in words that a page can lay out.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::Serialize;

use super::solved::{chain_state, in_words, nearest};
use crate::algebra::{Extended, Rational};
use crate::certificate::Table;
use crate::chain::{Edge, Model, StateId};
use crate::report::ChainState;
use crate::solve::{Solver, are_close};

/// A chain of up to so many states is shown whole. Of a larger one, fewer give the idea.
const MOST_STATES: usize = 32;
const STATES_OF_A_PART: usize = 12;
const MOST_EDGES: usize = 1_500;
/// In characters. A longer fraction is rounded to so many digits.
const LONGEST_FRACTION: usize = 10;
const DIGITS: u32 = 5;

type Shown = IndexSet<StateId, FxBuildHasher>;

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ChainView {
    /// The start comes first, and then the nearest.
    pub states: Vec<StateView>,
    /// Those that were found, but are not among `states`.
    pub left_out: usize,
    /// Some costs are only the means of the true ones.
    pub has_averaged_ticks: bool,
    /// Some variables stand for a sample that was averaged out.
    pub has_averaged_samples: bool,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct StateView {
    #[serde(flatten)]
    pub place: ChainState,
    /// What is proved of the rest of the run, such as "7/3", "≈ 2.3333" or "at least 2".
    pub value: Option<String>,
    /// It is inside a summarised call. Its value counts only up to the return, which is its end.
    pub is_in_call: bool,
    pub sequel: Sequel,
    /// If they are shown: one list, or two where the adversary chooses, that for `true` first.
    pub choices: Vec<Vec<Transition>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Sequel {
    Shown,
    NotShown,
    Unexplored,
    Fails,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Transition {
    /// A position among the states; none for the end.
    pub target: Option<usize>,
    pub chance: String,
    /// Without that of the calls.
    pub cost: String,
    /// The first state of each summarised call that is made on the way.
    pub calls: Vec<usize>,
}

pub fn chain_view(solver: &Solver) -> ChainView {
    let model = solver.model();
    let (shown, opened) = nearest_states(model);
    let failing = solver.error().and_then(|error| error.path.last().copied());
    let view = |(position, &state): (usize, &StateId)| {
        let sequel = match model.is_expanded(state) {
            true if opened[position] => Sequel::Shown,
            true => Sequel::NotShown,
            false if failing == Some(state) => Sequel::Fails,
            false => Sequel::Unexplored,
        };
        let choices = model.choices(state).filter(|_| sequel == Sequel::Shown);
        StateView {
            place: chain_state(model, state),
            value: value_at(solver, state),
            is_in_call: model.snapshot(state).is_in_summary,
            sequel,
            choices: choices.map(|edges| transitions(model, edges, &shown)).collect(),
        }
    };
    ChainView {
        states: shown.iter().enumerate().map(view).collect(),
        left_out: model.n_states() - shown.len(),
        has_averaged_ticks: model.has_averaged_ticks(),
        has_averaged_samples: !model.averaged_variables().is_clear(),
    }
}

/// With whether each one's edges are shown. That is all of them or none, so chances add up to 1.
fn nearest_states(model: &Model) -> (Shown, Vec<bool>) {
    let most = if model.n_states() <= MOST_STATES { MOST_STATES } else { STATES_OF_A_PART };
    let (mut shown, mut opened) = (Shown::from_iter([StateId::START]), Vec::new());
    let mut n_edges = 0;
    while let Some(&state) = shown.get_index(opened.len()) {
        let (edges, n_before) = (model.edges(state), shown.len());
        let has_room = n_edges + edges.len() <= MOST_EDGES;
        if has_room {
            shown.extend(edges.iter().map(|it| it.target).filter(|it| *it != StateId::END));
        }
        // A wide first step is better than no step.
        let fits = has_room && shown.len() <= if n_edges == 0 { MOST_STATES } else { most };
        let is_open = fits || has_room && shown.len() == n_before;
        match is_open {
            true => n_edges += edges.len(),
            false => shown.truncate(n_before),
        }
        opened.push(is_open);
    }
    (shown, opened)
}

fn transitions(model: &Model, edges: &[Edge], shown: &Shown) -> Vec<Transition> {
    let (mut all, mut calls) = (Vec::new(), Vec::new());
    for edge in edges {
        let target = shown.get_index_of(&edge.target);
        match edge.cost() {
            None => calls.extend(target),
            Some(cost) => all.push(Transition {
                target,
                chance: briefly(model.number(edge.chance)),
                cost: briefly(model.number(cost)),
                calls: std::mem::take(&mut calls),
            }),
        }
    }
    all
}

fn value_at(solver: &Solver, state: StateId) -> Option<String> {
    let tables = &solver.solution()?.tables;
    let entry = |table: &Table| match table {
        Table::Exact(entries) => entries[state.index()].clone(),
        Table::Rounded(entries) => entries[state.index()].and_then(|it| it.to_fraction_above()),
    };
    match (entry(&tables.negated_lower).negated(), entry(&tables.upper)) {
        (Extended::Finite(lower), Extended::Finite(upper)) if lower == upper => {
            Some(briefly(&upper))
        }
        (lower, upper) => match upper.finite().filter(|_| are_close(&lower, &upper)) {
            Some(value) => Some(rounded(value)),
            None => in_words(&lower, &upper),
        },
    }
}

fn briefly(value: &Rational) -> String {
    Some(value.to_string())
        .filter(|it| it.len() <= LONGEST_FRACTION)
        .unwrap_or_else(|| rounded(value))
}

fn rounded(value: &Rational) -> String {
    format!("≈ {}", nearest(value, DIGITS))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Program;
    use crate::solve::Symbolic;

    fn view_of(source: &str) -> ChainView {
        let mut solver = Solver::new(Symbolic::new(Program::parse(source).unwrap()), &[]).unwrap();
        solver.advance(1_000, &mut |_| {});
        chain_view(&solver)
    }

    fn values(view: &ChainView) -> Vec<&str> {
        view.states.iter().map(|state| state.value.as_deref().unwrap()).collect()
    }

    #[test]
    fn each_state_has_the_cost_that_is_still_to_come() {
        let view = view_of("x := 0; while x < 2 do tick(1); if prob(1/3) then x++ fi od");
        assert_eq!((values(&view), view.left_out), (vec!["6", "6", "3", "0"], 0));
        let steps = view.states[1].choices[0].iter().map(|it| (it.target, &*it.chance, &*it.cost));
        assert_eq!(Vec::from_iter(steps), [(Some(1), "2/3", "1"), (Some(2), "1/3", "1")]);
    }

    #[test]
    fn the_choice_for_true_comes_first() {
        let view = view_of("if * then tick(1) else tick(5) fi");
        let costs = view.states[0].choices.iter().map(|steps| &*steps[0].cost);
        assert_eq!(
            (Vec::from_iter(costs), values(&view)),
            (vec!["1", "5"], vec!["between 1 and 5"])
        );
    }

    #[test]
    fn a_step_lists_each_of_its_calls() {
        let view =
            view_of("func f() begin tick(1); if prob(1/3) then call f; call f fi end call f");
        let inside = view.states.iter().position(|state| state.is_in_call).unwrap();
        let step = view.states[inside].choices[0].iter().find(|it| it.chance == "1/3").unwrap();
        assert_eq!((step.target, &step.calls[..]), (None, &[inside, inside][..]));
        assert_eq!(values(&view)[inside], "3");
    }

    #[test]
    fn a_state_without_edges_says_why() {
        let last = |source| view_of(source).states.last().unwrap().sequel;
        assert_eq!(last("x := 0; while x < 99 do x++; tick(1) od"), Sequel::NotShown);
        assert_eq!(
            last("x ~ uniform(0, 1); while x < 9 do x := 2*x; tick(1) od"),
            Sequel::Unexplored
        );
        assert_eq!(last("x := flip(1/2); tick(1/x)"), Sequel::Fails);
    }
}
