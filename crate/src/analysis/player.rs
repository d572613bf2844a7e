//! Solves one question at many inputs on small budgets, for the simulator and the plots.

use std::rc::Rc;

use super::solving::solver_for;
use crate::algebra::{Extended, Rational, work};
use crate::certificate::Table;
use crate::chain::{Frame, Model, StateId};
use crate::explain::why_no_distribution;
use crate::program::exact::Exact;
use crate::program::{Program, Side, VariableId};
use crate::render::plots::{ComputedDistribution, SolvedPoint};
use crate::simulate::adversary::{Adversary, Explored};
use crate::simulate::strategy::{Situation, Strategy};
use crate::solve::{Distribution, NoDistribution, Solver, Symbolic, is_narrow};

/// It is the same everywhere, so that one seed gives the same runs everywhere.
const STATES_FOR_A_STRATEGY: usize = 48_000;
/// Reading a state takes time in step with its pending calls.
const STRATEGY_BUDGET: u64 = 30_000_000;
const STATES_FOR_A_POINT: usize = 12_000;

pub struct Player {
    program: Rc<Program>,
    symbolic: Rc<Symbolic>,
    /// The last one, with what it is for.
    strategy: Option<(Vec<Exact>, Adversary, Rc<Strategy>)>,
}

/// What the solver found for one adversary.
struct Plan {
    strategy: Strategy,
    /// The same choices, by state.
    choices: Vec<Option<usize>>,
    solver: Option<Solver>,
}

impl Player {
    /// The program asks the question.
    pub fn new(program: &Program) -> Player {
        let symbolic = Symbolic::new(program.clone());
        Player { program: Rc::new(program.clone()), symbolic, strategy: None }
    }

    /// None for a fair coin, and for a program without `*`.
    pub fn strategy(&mut self, inputs: &[Exact], adversary: Adversary) -> Option<Rc<Strategy>> {
        if self.strategy.as_ref().is_none_or(|(at, of, _)| (&at[..], *of) != (inputs, adversary)) {
            let strategy = Rc::new(self.plan(inputs, adversary)?.strategy);
            self.strategy = Some((inputs.to_vec(), adversary, strategy));
        }
        self.strategy.as_ref().map(|(.., strategy)| strategy.clone())
    }

    /// That of the runs which the simulator makes with this adversary, or why there is none.
    pub fn distribution(
        &self,
        inputs: &[Exact],
        adversary: Adversary,
    ) -> Result<ComputedDistribution, String> {
        let found = match self.plan(inputs, adversary) {
            Some(Plan { choices, solver: Some(solver), .. })
                if choices.iter().any(Option::is_some) =>
            {
                Distribution::of_chain(solver.model(), &|state| choices[state.index()])
            }
            _ => {
                let inputs = Vec::from_iter(inputs.iter().map(|input| input.0.clone()));
                Distribution::of_program(self.program.clone(), &inputs)
            }
        };
        let drawn = |Distribution { masses, endless }| {
            ComputedDistribution::new(masses.0, endless, self.program.asked.is_some())
                .ok_or(NoDistribution::NoEnd)
        };
        found.and_then(drawn).map_err(|why| why_no_distribution(&self.program, why))
    }

    /// None unless the chain says something of its own.
    pub fn solved_point(&self, inputs: &[Exact]) -> Option<SolvedPoint> {
        let solver = self.solver(inputs, STATES_FOR_A_POINT)?;
        let value = solver.value();
        solver.solution().filter(|_| solver.obstacle().is_none())?;
        Some(SolvedPoint::new(value.lower(), value.upper(), is_narrow(value)))
    }

    fn solver(&self, inputs: &[Exact], most_states: usize) -> Option<Solver> {
        let mut solver = solver_for(self.symbolic.clone(), inputs).ok()?;
        solver.advance(most_states, &mut |_| {});
        Some(solver)
    }

    fn plan(&self, inputs: &[Exact], adversary: Adversary) -> Option<Plan> {
        let side = match adversary {
            Adversary::Dearest if self.program.has_adversary() => Side::Upper,
            Adversary::Cheapest if self.program.has_adversary() => Side::Lower,
            _ => return None,
        };
        let solver = self.solver(inputs, STATES_FOR_A_STRATEGY);
        let Some((solved, solution)) = solver.as_ref().and_then(|it| Some((it, it.solution()?)))
        else {
            let strategy = Strategy::new(adversary, Explored::Nothing, std::iter::empty());
            return Some(Plan { strategy, choices: Vec::new(), solver: None });
        };
        let (model, value) = (solved.model(), solved.value());
        let is_unbounded = match side {
            Side::Upper => *value.upper() == Extended::Infinity,
            Side::Lower => *value.lower() == Extended::NegativeInfinity,
        };
        let explored = match model.n_frontier() {
            _ if is_unbounded => Explored::Unbounded,
            0 => Explored::All,
            _ => Explored::Part,
        };
        let mut strategy = Strategy::new(adversary, explored, model.summarised_calls());
        let mut choices = vec![None; model.n_states()];
        let tables = &solution.tables;
        let table = if side == Side::Upper { &tables.upper } else { &tables.negated_lower };
        // Where the value has no bound, the solver compared no choices.
        let is_decided = |it: &StateId| model.choices(*it).count() == 2 && is_finite(table, *it);
        _ = work::within(STRATEGY_BUDGET, || {
            model.states().filter(is_decided).try_for_each(|state| {
                let takes_second = solution.policies[side as usize].contains(state.index());
                if let Some(situation) = situation(model, state) {
                    strategy.add(situation, !takes_second);
                    choices[state.index()] = Some(usize::from(takes_second));
                }
                work::spend(1)
            })
        });
        Some(Plan { strategy, choices, solver })
    }
}

fn is_finite(table: &Table, state: StateId) -> bool {
    match table {
        Table::Exact(entries) => matches!(entries[state.index()], Extended::Finite(_)),
        Table::Rounded(entries) => matches!(entries[state.index()], Extended::Finite(_)),
    }
}

fn situation(model: &Model, state: StateId) -> Option<Situation> {
    let snapshot = model.snapshot(state);
    let doubles = |values: &[(VariableId, Rational)]| {
        Vec::from_iter(values.iter().map(|(variable, value)| (variable.0, value.to_f64())))
    };
    let frame = |frame: &Frame| Some((frame.statement?, doubles(&frame.locals)));
    let mut frames = snapshot.frames.iter().rev().map(frame).collect::<Option<Vec<_>>>()?;
    frames.first_mut()?.1.extend(doubles(&snapshot.globals));
    let elements = (snapshot.elements.iter())
        .map(|((array, indices), value)| (array.0, indices.map(f64::from), value.to_f64()));
    let arrays = model.live_arrays(state).map(|array| array.0).collect();
    Some(Situation { frames, arrays, elements: elements.collect() })
}
