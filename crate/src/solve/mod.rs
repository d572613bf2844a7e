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
use std::mem::replace;
use std::rc::Rc;

pub use distribution::{Distribution, NoDistribution};
pub use tables::{Solution, are_close, is_narrow};

use crate::algebra::{Budgeted, Rational, work};
use crate::certificate::Question;
use crate::chain::{Calls, Model, Obstacle, StateId, Unfit};
use crate::check::{CheckedValue, Checker, Equations, Refusal, Requirement};
use crate::flow::Graph;
use crate::program::{Program, Side};
use crate::search::Search;
use explore::Explorer;
use tuning::{FIRST_SIZE, FRONTIER_BUDGET, GROWTH, SMALL_CHAIN_BUDGET};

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
                _ = search.prove_mean(program, side);
            }
            if search.checker().bound(Question::MEAN, Side::Upper).is_none() {
                search.prove_infinite_cost();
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
    summaries: Summaries,
    /// That of the chain as it stands, or why the checker gave none. None before any was sought.
    solution: Option<Result<Solution, Refusal>>,
    /// With the symbolic bounds, once they are known.
    value: CheckedValue,
    /// The number of states that the last try was allowed.
    size: usize,
    /// Whether that try found that more states would not help.
    is_last_useful_try: bool,
}

/// The chain in which calls are summarised.
enum Summaries {
    /// The program has no such call, or the chain was refused.
    Useless,
    Unfinished(Explorer),
    /// It gave the solution.
    Solved(Explorer),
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
        let summarised = stacked.model.can_have_summaries().then(|| model(Calls::Summarised));
        let summaries = match summarised {
            Some(Ok(model)) => Summaries::Unfinished(Explorer::new(model)),
            _ => Summaries::Useless,
        };
        Ok(Solver {
            symbolic,
            stacked,
            summaries,
            solution: None,
            value: CheckedValue::UNKNOWN,
            size: 0,
            is_last_useful_try: false,
        })
    }

    /// For a program with no inputs, if its chain is small and whole. No symbolic bound is sought.
    pub fn of_small_chain(program: Program) -> Option<Solver> {
        let symbolic = Symbolic { program: Rc::new(program), search: OnceCell::from(None) };
        let mut solver = Solver { size: FIRST_SIZE, ..Solver::new(Rc::new(symbolic), &[]).ok()? };
        let solve = || {
            if !solver.try_summaries() {
                solver.stacked.explore(FIRST_SIZE);
                if solver.stacked.error.is_none() && solver.stacked.model.n_frontier() == 0 {
                    solver.adopt(solved(&solver.stacked.model, None));
                }
            }
            Budgeted::Ok(())
        };
        work::within(SMALL_CHAIN_BUDGET, solve).ok()?;
        solver.solution().is_some().then_some(solver)
    }

    /// Goes on until the value is settled, or so many states are expanded. `on_progress` is called
    /// whenever the value or the number of states may have changed.
    pub fn advance(&mut self, most_states: usize, on_progress: &mut dyn FnMut(&Solver)) {
        while !self.is_settled() && self.size < most_states {
            self.size = (self.size * GROWTH).max(FIRST_SIZE).min(most_states);
            let is_last = self.size == most_states;
            self.is_last_useful_try = self.try_summaries() || self.try_stacks(is_last);
            on_progress(self);
            if self.stacked.error.is_none() {
                self.add_symbolic_bounds();
            }
        }
    }

    fn add_symbolic_bounds(&mut self) {
        if !self.value.is_exact()
            && let Some(checker) = self.symbolic.checker()
        {
            self.value =
                CheckedValue::of_bounds(checker, &self.stacked.model).and(self.value.clone());
        }
    }

    /// Whether they gave the solution.
    fn try_summaries(&mut self) -> bool {
        let Summaries::Unfinished(mut explorer) = replace(&mut self.summaries, Summaries::Useless)
        else {
            return false;
        };
        explorer.explore(self.size);
        if !explorer.is_finished() && explorer.obstacle.is_none() {
            self.summaries = Summaries::Unfinished(explorer);
        } else if let Ok(solution) = solved(&explorer.model, None) {
            self.summaries = Summaries::Solved(explorer);
            self.adopt(Ok(solution));
        }
        matches!(self.summaries, Summaries::Solved(_))
    }

    /// Whether more states would not help.
    fn try_stacks(&mut self, is_last: bool) -> bool {
        let n_edges = self.stacked.model.n_edges();
        self.stacked.explore(self.size);
        self.solution = None;
        if self.stacked.error.is_some() {
            return true;
        }
        if self.stacked.model.n_frontier() == 0 {
            self.adopt(solved(&self.stacked.model, None));
            return true;
        }
        self.add_symbolic_bounds();
        let (is_finished, has_grown) =
            (self.stacked.is_finished(), self.stacked.model.n_edges() > n_edges);
        let is_promising =
            has_grown && self.value.is_finite() && !self.stacked.has_heavy_frontier();
        let is_due = !self.value.is_exact() && (is_last || is_finished || is_promising);
        let is_close_enough = is_due && self.solve_up_to_frontier(is_promising);

        let is_exhausted = is_finished && matches!(self.summaries, Summaries::Useless);
        // Such a frontier never closes, and nothing could rule out errors past it.
        let is_stuck = self.stacked.obstacle.is_some() && self.symbolic.checker().is_none();
        is_close_enough || is_exhausted || is_stuck
    }

    /// Whether both sides are as close to their limits as is wanted.
    fn solve_up_to_frontier(&mut self, has_light_frontier: bool) -> bool {
        let (before, symbolic) = (self.value.clone(), self.symbolic.clone());
        self.adopt(solved(&self.stacked.model, symbolic.checker()));
        // Against an adversary the two sides need not meet, so each is done when it stops moving.
        let is_still = are_close(before.lower(), self.value.lower())
            && are_close(before.upper(), self.value.upper());
        let has_converged = self.stacked.model.has_adversary()
            && has_light_frontier
            && is_still
            && self.size > FIRST_SIZE;
        is_narrow(&self.value) || has_converged
    }

    /// The value is always that of the present tables, so that they can certify it.
    fn adopt(&mut self, solution: Result<Solution, Refusal>) {
        self.value = solution.as_ref().map_or(CheckedValue::UNKNOWN, |it| it.value.clone());
        self.solution = Some(solution);
        if self.symbolic.finished_search().is_some() {
            self.add_symbolic_bounds();
        }
    }

    pub fn value(&self) -> &CheckedValue {
        &self.value
    }

    /// Whether more states would change nothing that matters.
    pub fn is_settled(&self) -> bool {
        self.is_last_useful_try || self.value.is_exact()
    }

    pub fn symbolic(&self) -> &Symbolic {
        &self.symbolic
    }

    /// The chain that the solution and the states of an error or obstacle belong to.
    pub fn model(&self) -> &Model {
        &self.explorer().model
    }

    fn explorer(&self) -> &Explorer {
        match &self.summaries {
            Summaries::Solved(explorer) => explorer,
            _ => &self.stacked,
        }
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
        self.explorer().obstacle
    }

    pub fn error(&self) -> Option<ReachedError<'_>> {
        let (state, message) = self.stacked.error.as_ref()?;
        Some(ReachedError { message, path: self.stacked.path_to(*state) })
    }
}

fn solved(model: &Model, symbolic: Option<&Checker>) -> Result<Solution, Refusal> {
    // Equations stay true if the budget runs out at the frontier.
    tables::solve(&tables::even_past(FRONTIER_BUDGET, || Equations::new(model, symbolic))?)
}
