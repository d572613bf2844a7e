//! Evaluates what was proved at given inputs.

use super::Analysis;
use crate::algebra::{Atom, Budgeted, Guard, Rational, Var, work};
use crate::certificate::Question;
use crate::check::Checker;
use crate::flow::{Action, Graph};
use crate::program::exact::Exact;
use crate::program::{Program, Side, VariableId};
use crate::render::outward::{Enclosure, ProvedValues};
use crate::search::{State, find_state};
use crate::simulate::assumptions::unmet_assumption;

pub(super) const BUDGET: u64 = 5_000_000;

impl Analysis {
    /// `inputs` follows [`Program::inputs`].
    pub fn bounds_at(&self, inputs: &[Exact]) -> ProvedValues {
        let mut values = self.symbolic_bounds_at(inputs);
        if let Some(solved) = self.solver.as_ref().map(|it| it.value()).filter(|_| values.applies) {
            let Enclosure { lower, upper } = &mut values.mean;
            *lower = lower.iter().chain(solved.lower().finite()).max().cloned();
            *upper = upper.iter().chain(solved.upper().finite()).min().cloned();
        }
        values
    }

    fn symbolic_bounds_at(&self, inputs: &[Exact]) -> ProvedValues {
        let at = |checker: &Checker, state: &dyn Fn(Var) -> Rational| {
            let enclosure = |question| {
                let value = |side| checker.bound_at(question, side, state);
                Enclosure { lower: value(Side::Lower), upper: value(Side::Upper) }
            };
            let [mean, variance] = [Question::MEAN, Question::VARIANCE].map(enclosure);
            Some(ProvedValues { applies: true, mean, variance })
        };
        self.at_inputs(inputs, at).unwrap_or_else(|| ProvedValues {
            applies: inputs.len() == self.program.inputs.len()
                && unmet_assumption(&self.program, inputs).is_none(),
            ..ProvedValues::default()
        })
    }

    /// The best bound on P(X ≥ `threshold`), for the cost or the query X, that the proved moments
    /// give, if it is below 1, with the name of its inequality.
    pub fn tail_bound(&self, inputs: &[Exact], threshold: &Rational) -> Option<(Rational, String)> {
        self.at_inputs(inputs, |checker, state| {
            let (probability, inequality) = checker.tail(state, threshold)?;
            (probability < Rational::ONE).then(|| (probability, format!("{inequality:?}")))
        })
    }

    fn at_inputs<T>(
        &self,
        inputs: &[Exact],
        task: impl FnOnce(&Checker, &dyn Fn(Var) -> Rational) -> Option<T>,
    ) -> Option<T> {
        let (checker, state) = (self.search.as_ref()?.checker(), self.state_of(inputs)?);
        task(checker, &|var| state.get(&var).cloned().unwrap_or_default())
    }

    /// None if the inputs break an `assume` or an `int`.
    fn state_of(&self, inputs: &[Exact]) -> Option<State> {
        let graph = self.graph.as_ref().filter(|_| inputs.len() == self.program.inputs.len())?;
        let exact = |(input, value): (&VariableId, &Exact)| {
            (value.is_integer() || !self.program.variables[input.0].starts_as_integer)
                .then(|| (graph.meaning.var(*input), value.0.clone()))
        };
        let state: State =
            self.program.inputs.iter().zip(inputs).map(exact).collect::<Option<_>>()?;
        graph
            .precondition
            .iter()
            .any(|guard| {
                guard.holds(&|var| state.get(&var).cloned().unwrap_or_default()) == Some(true)
            })
            .then_some(state)
    }
}

/// Small input values, in the order of [`Program::inputs`], that satisfy every `assume`.
pub fn example_inputs(program: &Program) -> Option<Vec<Exact>> {
    example_in(program, &graph_for_inputs(program)?)
}

/// The program's graph, or if it has none, that of its assumptions alone.
pub(super) fn graph_for_inputs(program: &Program) -> Option<Graph> {
    Graph::usual(program, false).ok().or_else(|| {
        let mut idle = program.asking(None);
        idle.functions.iter_mut().for_each(|function| function.body.statements.clear());
        Graph::usual(&idle, false).ok()
    })
}

pub(super) fn example_in(program: &Program, graph: &Graph) -> Option<Vec<Exact>> {
    let variables: Vec<Var> =
        program.inputs.iter().map(|input| graph.meaning.var(*input)).collect();
    let is_whole = |state: &State| {
        program.inputs.iter().zip(&variables).all(|(input, var)| {
            state[var].is_integer() || !program.variables[input.0].starts_as_integer
        })
    };
    // Inputs that keep the first loop or recursion running make the more telling picture.
    let first_test = graph.nodes.iter().find_map(|node| match &node.action {
        Action::Branch(split) if node.cycle.is_some() => split.holds.first(),
        _ => None,
    });
    let margin = |atom: Atom| Atom::non_negative(atom.value.plus(-3));
    let running = first_test
        .map(|test| test.filter(|form, _| form.variables().is_subset(&graph.inputs)))
        .unwrap_or_default();
    let wishes = [Guard::of(running.atoms().map(margin)), Some(running), Some(Default::default())];
    let guards = wishes
        .iter()
        .flatten()
        .flat_map(|wish| graph.precondition.iter().filter_map(move |guard| guard.and(wish)));
    let found = |guard: Guard| find_state(&guard, &variables, &|_| 10.into(), &is_whole);
    let state =
        work::within(BUDGET, || Budgeted::Ok(guards.into_iter().find_map(found))).ok()??;
    Some(variables.iter().map(|var| Exact(state[var].clone())).collect())
}
