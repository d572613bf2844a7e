//! Finds the value of one question at one input, by solving the program as a chain. Nothing here is
//! trusted: a fault can lose an answer, but only the checker can prove one.

mod components;
mod cycle;
mod distribution;
mod explore;
mod linear;
mod masses;
mod policy;
mod scalar;
mod tables;
mod tuning;

use std::cell::OnceCell;
use std::rc::Rc;

pub use distribution::Distribution;
pub use tables::{Solution, are_close, is_narrow};

use crate::algebra::{Budgeted, Rational, work};
use crate::certificate::Question;
use crate::chain::{Calls, Model, Obstacle, StateId, Unfit};
use crate::check::{CheckedValue, Checker, Equations, Refusal, Requirement};
use crate::flow::Graph;
use crate::program::{Program, Side};
use crate::search::Search;
use explore::Explorer;
use tuning::{FIRST_SIZE, FRONTIER_BUDGET, GROWTH};

/// The symbolic bounds of one question, searched for when they are first needed. They serve every
/// input, so solvers can share them.
pub struct Symbolic {
    program: Rc<Program>,
    search: OnceCell<Option<Search>>,
}

impl Symbolic {
    /// The program asks the question.
    pub fn new(program: Program) -> Rc<Symbolic> {
        Rc::new(Symbolic { program: Rc::new(program), search: OnceCell::new() })
    }

    /// None if run-time errors were not ruled out.
    pub fn search(&self) -> Option<&Search> {
        let program = &self.program;
        let find = || {
            let mut search = Search::start(Rc::new(Graph::usual(program, false).ok()?)).ok()?;
            for side in Side::BOTH {
                _ = match program.asked.is_some_and(|it| program.queries[it].is_probability) {
                    true => search.prove_probability(side),
                    false => search.prove(Question::MEAN, side),
                };
            }
            Some(search)
        };
        self.search.get_or_init(find).as_ref()
    }

    /// The same, if it has been asked for.
    pub fn finished_search(&self) -> Option<&Search> {
        self.search.get()?.as_ref()
    }

    fn checker(&self) -> Option<&Checker> {
        self.search().map(Search::checker)
    }
}

pub struct Solver {
    symbolic: Rc<Symbolic>,
    stacked: Explorer,
    /// While summaries may still give the answer, or once they have.
    summarised: Option<Explorer>,
    /// That of the chain as it stands, or why the checker gave none. None before any was sought.
    solution: Option<Result<Solution, Refusal>>,
    is_by_summaries: bool,
    /// With the symbolic bounds, once they are known.
    value: CheckedValue,
    /// The number of states that the last try was allowed.
    size: usize,
    is_settled: bool,
}

/// A run-time error that a run can reach.
pub struct ReachedError<'a> {
    pub message: &'a str,
    /// From the start to the state in which it happens.
    pub path: Vec<StateId>,
}

impl Solver {
    /// There is a value for each input, in order.
    pub fn new(symbolic: Rc<Symbolic>, inputs: &[Rational]) -> Result<Solver, Unfit> {
        let model = |calls| Model::new(symbolic.program.clone(), inputs, calls);
        let stacked = Explorer::new(model(Calls::Stacked)?);
        let summarised =
            model(Calls::Summarised).ok().filter(Model::has_summaries).map(Explorer::new);
        let (solution, is_by_summaries, size, is_settled) = Default::default();
        let value = CheckedValue::UNKNOWN;
        Ok(Solver {
            symbolic,
            stacked,
            summarised,
            solution,
            is_by_summaries,
            value,
            size,
            is_settled,
        })
    }

    /// Goes on until the value is settled, or so many states are expanded. `on_progress` is called
    /// whenever the value or the number of states may have changed.
    pub fn advance(&mut self, most_states: usize, on_progress: &mut dyn FnMut(&Solver)) {
        while !self.is_settled && self.size < most_states {
            self.size = (self.size * GROWTH).max(FIRST_SIZE).min(most_states);
            let is_last = self.size == most_states;
            if !self.solve_by_summaries() {
                self.solve_with_stacks(is_last);
            }
            on_progress(self);
            if self.value.lower() != self.value.upper() && self.stacked.error.is_none() {
                self.add_symbolic_bounds();
            }
        }
    }

    fn add_symbolic_bounds(&mut self) {
        if let Some(checker) = self.symbolic.checker() {
            self.value =
                CheckedValue::of_bounds(checker, &self.stacked.model).and(self.value.clone());
        }
        self.is_settled |= self.value.lower() == self.value.upper();
    }

    fn solve_by_summaries(&mut self) -> bool {
        let Some(explorer) = &mut self.summarised else { return false };
        explorer.explore(self.size);
        if !explorer.is_finished() && explorer.obstacle.is_none() {
            return false;
        }
        let Ok(solution) = solved(&explorer.model, None) else {
            self.summarised = None;
            return false;
        };
        (self.is_by_summaries, self.is_settled) = (true, true);
        self.adopt(Ok(solution));
        true
    }

    fn solve_with_stacks(&mut self, is_last: bool) {
        let n_edges = self.stacked.model.n_edges();
        self.stacked.explore(self.size);
        let has_grown = self.stacked.model.n_edges() > n_edges;
        self.solution = None;
        let is_finished = self.stacked.is_finished();
        self.is_settled =
            is_finished && (self.summarised.is_none() || self.stacked.model.n_frontier() == 0);
        if self.stacked.error.is_some() {
            self.is_settled = true;
            return;
        }
        if self.stacked.model.n_frontier() == 0 {
            return self.adopt(solved(&self.stacked.model, None));
        }
        self.add_symbolic_bounds();
        // Such a frontier never closes, and nothing could rule out errors past it.
        self.is_settled |= self.stacked.obstacle.is_some() && self.symbolic.checker().is_none();
        let is_bounded =
            [self.value.lower(), self.value.upper()].iter().all(|it| it.finite().is_some());
        let is_promising = has_grown && is_bounded && !self.stacked.has_heavy_frontier();
        if self.value.lower() == self.value.upper() || !(is_last || is_finished || is_promising) {
            return;
        }
        let (before, symbolic) = (self.value.clone(), self.symbolic.clone());
        self.adopt(solved(&self.stacked.model, symbolic.checker()));
        // Against an adversary the two sides need not meet, so each is done when it stops moving.
        let is_still = are_close(before.lower(), self.value.lower())
            && are_close(before.upper(), self.value.upper());
        let has_converged = self.stacked.model.has_adversary()
            && is_promising
            && is_still
            && self.size > FIRST_SIZE;
        self.is_settled |= is_narrow(&self.value) || has_converged;
    }

    /// The value is always that of the present tables, so that they can certify it.
    fn adopt(&mut self, solution: Result<Solution, Refusal>) {
        self.value = solution.as_ref().map_or(CheckedValue::UNKNOWN, |it| it.value.clone());
        self.solution = Some(solution);
        if self.symbolic.finished_search().is_some() && self.value.lower() != self.value.upper() {
            self.add_symbolic_bounds();
        }
    }

    pub fn value(&self) -> &CheckedValue {
        &self.value
    }

    /// Whether more states would change nothing that matters.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    pub fn symbolic(&self) -> &Symbolic {
        &self.symbolic
    }

    /// The chain that the solution and the states of an error or obstacle belong to.
    pub fn model(&self) -> &Model {
        &self.summarised.as_ref().filter(|_| self.is_by_summaries).unwrap_or(&self.stacked).model
    }

    /// None if the value is only that of the symbolic bounds.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()?.as_ref().ok()
    }

    /// What kept the checker from any tables.
    pub fn refusal(&self) -> Option<Requirement> {
        Some(self.solution.as_ref()?.as_ref().err()?.requirement)
    }

    pub fn obstacle(&self) -> Option<(StateId, Obstacle)> {
        self.stacked.obstacle.filter(|_| !self.is_by_summaries)
    }

    pub fn error(&self) -> Option<ReachedError<'_>> {
        let (state, message) = self.stacked.error.as_ref()?;
        Some(ReachedError { message, path: self.stacked.path_to(*state) })
    }
}

fn solved(model: &Model, symbolic: Option<&Checker>) -> Result<Solution, Refusal> {
    let mut equations = None;
    // Equations stay true if the budget runs out at the frontier.
    _ = work::within(FRONTIER_BUDGET, || {
        equations = Some(Equations::new(model, symbolic));
        Budgeted::Ok(())
    });
    tables::solve(&equations.expect("the task always runs")?)
}
