//! The part of a chain that has been explored. A caller picks which states to expand, and cannot
//! make it hold any step that the program does not take.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::code::{Calls, Code};
use super::halt::Halt;
use super::instructions::Action;
use super::states::{NumberId, Run, Snapshot, Stack, StateId, States};
use super::step::{Outcome, Step};
use crate::algebra::{OutOfBudget, Rational, work};
use crate::collections::SmallSort;
use crate::diagnostic::Span;
use crate::program::evaluate::{NoValue, holds};
use crate::program::{FunctionId, Program, Role, Side, StatementId, VariableId};

/// For what is worked out before any run.
const CODE_BUDGET: u64 = 100_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub target: StateId,
    pub chance: NumberId,
    cost: NumberId,
}

impl Edge {
    const CALL: NumberId = NumberId(u32::MAX);

    /// None for a summarised call. It is made on the path of the next edge that has a cost.
    pub fn cost(&self) -> Option<NumberId> {
        Some(self.cost).filter(|cost| *cost != Edge::CALL)
    }
}

/// Why there is no chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfit {
    /// The inputs break an `assume` or an `int`.
    Inputs,
    /// Exact arithmetic does not settle whether this `assume` holds.
    Undecided(Span),
    TooLarge,
}

impl From<OutOfBudget> for Unfit {
    fn from(_: OutOfBudget) -> Unfit {
        Unfit::TooLarge
    }
}

pub struct Model {
    program: Rc<Program>,
    code: Code,
    states: States,
    /// By state: where its edges start, where those of its second choice do, and where they end.
    rows: Vec<[u32; 3]>,
    edges: Vec<Edge>,
    n_expanded: usize,
    has_adversary: bool,
    breaks_sign: [bool; 2],
    outcomes: [Vec<Outcome>; 2],
}

impl Model {
    /// Of the question that the program asks. There is a value for each input, in order.
    pub fn new(program: Rc<Program>, inputs: &[Rational], calls: Calls) -> Result<Model, Unfit> {
        let mut values = vec![Rational::ZERO; program.variables.len()];
        program.inputs.iter().zip(inputs).for_each(|(input, it)| values[input.0] = it.clone());
        let mut declared = program.variables.iter().zip(&values);
        if inputs.len() != program.inputs.len()
            || declared.any(|(variable, value)| variable.starts_as_integer && !value.is_integer())
        {
            return Err(Unfit::Inputs);
        }
        for assumption in &program.assumptions {
            match work::within(CODE_BUDGET, || holds(&assumption.condition, &values)) {
                Ok(true) => {}
                Ok(false) | Err(NoValue::Error(_)) => return Err(Unfit::Inputs),
                Err(_) => return Err(Unfit::Undecided(assumption.span)),
            }
        }
        let code = work::within(CODE_BUDGET, || Code::new(&program, calls))?;
        let mut states = States::new(values.clone());
        let (address, stack) = (code.instructions.entries[program.main.0], Stack::OF_RUN);
        states.pack(&code, &Run { address, stack, n_failures: 0, values, elements: Vec::new() });
        let (rows, edges, n_expanded, has_adversary, breaks_sign, outcomes) = Default::default();
        Ok(Model {
            program,
            code,
            states,
            rows,
            edges,
            n_expanded,
            has_adversary,
            breaks_sign,
            outcomes,
        })
    }

    /// Before any step: a sample that is paid is to give each outcome, and not their mean.
    pub fn stop_averaging_ticks(&mut self) {
        assert_eq!(self.n_expanded, 0, "a mean may already stand for a sample");
        self.code.averaged.retain(|_, averaging| !averaging.is_ticked);
    }

    /// Lists a state's edges, unless that is done already.
    pub fn expand(&mut self, state: StateId) -> Result<(), Halt> {
        if self.is_expanded(state) {
            return Ok(());
        }
        let Model { program, code, states, breaks_sign, outcomes, .. } = self;
        Step { program, code, states, breaks_sign, outcomes }.take(state)?;
        let start = self.edges.len() as u32;
        let [second, end] = [0, 1].map(|choice| self.add_edges(choice));
        self.rows.resize(self.states.len(), [0; 3]);
        self.rows[state.index()] = [start, second, end];
        self.n_expanded += 1;
        self.has_adversary |= second < end;
        Ok(())
    }

    /// Paths that are alike become one edge. It gives the number of all edges.
    fn add_edges(&mut self, choice: usize) -> u32 {
        let outcomes = &mut self.outcomes[choice];
        outcomes.small_sort_by(|a, b| a.target.cmp(&b.target).then_with(|| a.cost.cmp(&b.cost)));
        outcomes.dedup_by(|later, kept| {
            let is_alike =
                (later.target, &later.cost, &later.calls) == (kept.target, &kept.cost, &kept.calls);
            if is_alike {
                work::charge(kept.chance.work());
                kept.chance += &later.chance;
            }
            is_alike
        });
        for Outcome { target, chance, cost, calls } in outcomes.iter() {
            let (chance, cost) = (self.states.id_of(chance), self.states.id_of(cost));
            self.edges.extend(calls.iter().map(|&target| Edge {
                target,
                chance,
                cost: Edge::CALL,
            }));
            self.edges.push(Edge { target: *target, chance, cost });
        }
        self.edges.len() as u32
    }

    pub fn program(&self) -> &Rc<Program> {
        &self.program
    }

    /// Those that were found, whether or not they were expanded.
    pub fn n_states(&self) -> usize {
        self.states.len()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.states.len() as u32).map(StateId)
    }

    /// The number of states that are not expanded.
    pub fn n_frontier(&self) -> usize {
        self.states.len() - self.n_expanded
    }

    pub fn n_edges(&self) -> usize {
        self.edges.len()
    }

    /// In bytes, roughly.
    pub fn memory(&self) -> usize {
        self.states.memory() + size_of_val(&self.rows[..]) + size_of_val(&self.edges[..])
    }

    pub fn is_expanded(&self, state: StateId) -> bool {
        self.rows.get(state.index()).is_some_and(|[start, _, end]| start < end)
    }

    /// The edges of each choice: none at the frontier, and two lists where the adversary chooses.
    pub fn choices(&self, state: StateId) -> impl Iterator<Item = &[Edge]> {
        let [start, second, end] = self.row(state);
        [&self.edges[start..second], &self.edges[second..end]]
            .into_iter()
            .filter(|it| !it.is_empty())
    }

    /// Those of all its choices.
    pub fn edges(&self, state: StateId) -> &[Edge] {
        let [start, _, end] = self.row(state);
        &self.edges[start..end]
    }

    fn row(&self, state: StateId) -> [usize; 3] {
        self.rows.get(state.index()).map_or([0; 3], |row| row.map(|position| position as usize))
    }

    pub fn number(&self, id: NumberId) -> &Rational {
        self.states.number(id)
    }

    /// In the order of their ids.
    pub fn numbers(&self) -> impl ExactSizeIterator<Item = &Rational> {
        self.states.numbers()
    }

    pub fn snapshot(&self, state: StateId) -> Snapshot {
        self.states.snapshot(&self.code, state)
    }

    /// Of the statement that is about to run.
    pub fn span(&self, state: StateId) -> Span {
        self.code.instructions.all[self.states.unpack(&self.code, state).address].span
    }

    /// Whether the adversary chooses in some expanded state.
    pub fn has_adversary(&self) -> bool {
        self.has_adversary
    }

    pub fn has_summaries(&self) -> bool {
        !self.code.summarised.is_clear()
    }

    /// Whether [`Calls::Summarised`] gives the program any.
    pub fn can_have_summaries(&self) -> bool {
        self.code.can_summarise
    }

    pub fn summarised_calls(&self) -> impl Iterator<Item = StatementId> {
        self.code.summarised.ones().filter_map(|at| self.code.instructions.all[at].statement)
    }

    /// Those whose elements a state keeps.
    pub fn live_arrays(&self, state: StateId) -> impl Iterator<Item = VariableId> {
        let live = self.code.live.at(self.states.unpack(&self.code, state).address).ones();
        live.filter(|it| matches!(self.program.variables[*it].role, Role::Array { .. }))
            .map(VariableId)
    }

    /// Whether some cost is only the mean of the true ones, so that the distribution differs.
    pub fn has_averaged_ticks(&self) -> bool {
        self.code.averaged.values().any(|averaging| averaging.is_ticked)
    }

    /// Whether no tick so far is negative (for the upper side), or none is positive.
    pub fn has_signed_ticks(&self, side: Side) -> bool {
        !self.breaks_sign[side as usize]
    }

    /// A variable's value at the start.
    pub fn first_value(&self, variable: VariableId) -> &Rational {
        &self.states.first_values()[variable.0]
    }

    /// Whether a number has its first value in every state.
    pub fn is_constant(&self, variable: VariableId) -> bool {
        let is_number = self.program.variables[variable.0].role == Role::Number;
        is_number && !self.code.stored.contains(variable.0)
    }

    /// The variables that may hold the mean of a sample, in place of its value.
    pub fn averaged_variables(&self) -> FixedBitSet {
        let actions = self.code.averaged.keys().map(|it| &self.code.instructions.all[*it].action);
        actions.filter_map(Action::target).map(|variable| variable.0).collect()
    }

    /// Whether a call of the function may set a global.
    pub fn may_change(&self, function: FunctionId, variable: VariableId) -> bool {
        self.code.changes[function.0].contains(variable.0)
    }
}
