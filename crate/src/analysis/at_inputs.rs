//! Evaluates what was proved at given inputs.

use super::{Analysis, BoundValues, TailBound};
use crate::algebra::{Rational, Var, work};
use crate::certificate::Goal;
use crate::check::{Checker, Proved};
use crate::flow::Action;
use crate::program::{Program, Side, VariableId};
use crate::search::{State, find_state};

const BUDGET: u64 = 5_000_000;

impl Analysis {
    /// `inputs` follows [`Program::inputs`].
    pub fn bounds_at(&self, inputs: &[f64]) -> BoundValues {
        let at = |checker: &Checker, state: &dyn Fn(Var) -> Rational| {
            let value = |proved: Option<&Proved>| Some(proved?.bound().evaluate(state).to_f64());
            let [upper, lower] =
                [Side::Upper, Side::Lower].map(|side| value(checker.proved(Goal::cost(1, side))));
            let [variance_upper, variance_lower] =
                [Side::Upper, Side::Lower].map(|side| value(checker.variance(side)));
            Some(BoundValues { applies: true, upper, lower, variance_upper, variance_lower })
        };
        let applies = work::within(BUDGET, || self.state_of(inputs).is_some()) == Some(true);
        self.at_inputs(inputs, at).unwrap_or(BoundValues { applies, ..BoundValues::default() })
    }

    /// The best bound on P(cost ≥ `threshold`) that the proved moments give, if it is below 1.
    pub fn tail_bound(&self, inputs: &[f64], threshold: f64) -> Option<TailBound> {
        self.at_inputs(inputs, |checker, state| {
            let (probability, inequality) =
                checker.tail(state, &Rational::simplest_from_f64(threshold)?)?;
            (probability < Rational::ONE).then(|| TailBound {
                probability: probability.to_f64(),
                inequality: format!("{inequality:?}"),
            })
        })
    }

    fn at_inputs<T>(
        &self,
        inputs: &[f64],
        task: impl FnOnce(&Checker, &dyn Fn(Var) -> Rational) -> Option<T>,
    ) -> Option<T> {
        work::within(BUDGET, || {
            let (checker, state) = (self.bounds.as_ref()?.search.checker(), self.state_of(inputs)?);
            task(checker, &|var| state.get(&var).cloned().unwrap_or_default())
        })?
    }

    /// None if the inputs break an `assume` or an `int`.
    fn state_of(&self, inputs: &[f64]) -> Option<State> {
        let graph = self.graph.as_ref().filter(|_| inputs.len() == self.program.inputs.len())?;
        let exact = |(input, value): (&VariableId, &f64)| {
            let value = Rational::simplest_from_f64(*value)?;
            (value.is_integer() || !self.program.variables[input.0].starts_as_integer)
                .then(|| (graph.meaning.var(*input), value))
        };
        let state: State =
            self.program.inputs.iter().zip(inputs).map(exact).collect::<Option<_>>()?;
        graph
            .precondition
            .iter()
            .any(|guard| guard.holds(&|var| state.get(&var).cloned().unwrap_or_default()))
            .then_some(state)
    }
}

/// Small input values, in the order of [`Program::inputs`], that satisfy every `assume`.
pub fn example_inputs(program: &Program) -> Option<Vec<f64>> {
    let graph = super::graph_of(program, false)?;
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
    let margin =
        |atom: crate::algebra::Atom| crate::algebra::Atom::non_negative(atom.value.plus(-3));
    let running = first_test
        .map(|test| test.filter(|form, _| form.variables().is_subset(&graph.inputs)))
        .unwrap_or_default();
    let wishes = [
        crate::algebra::Guard::of(running.atoms().map(margin)),
        Some(running),
        Some(Default::default()),
    ];
    let guards = wishes
        .iter()
        .flatten()
        .flat_map(|wish| graph.precondition.iter().filter_map(move |guard| guard.and(wish)));
    let state = work::within(BUDGET, || {
        guards
            .into_iter()
            .find_map(|guard| find_state(&guard, &variables, &|_| 10.into(), &is_whole))
    })??;
    Some(variables.iter().map(|var| state[var].to_f64()).collect())
}
