//! Compares a formula over the inputs with what is proved of the mean.

use super::Analysis;
use super::at_inputs::BUDGET;
use crate::algebra::{Budgeted, Guard, Piecewise, Polynomial, Rational, Var, work};
use crate::certificate::Question;
use crate::check::rules::signed;
use crate::check::{Checker, Obligation};
use crate::claims::integer_inputs;
use crate::flow::{Graph, Hazard};
use crate::program::exact::Exact;
use crate::program::{Expr, Side};
use crate::search::{Prover, State, find_state, violation};

/// Near these, inputs are tried at which a formula may be wrong.
const TRIAL_VALUES: [i64; 5] = [2, 3, 1, 7, 20];

pub enum Fit {
    /// It is the mean at every input.
    Exact,
    /// At these inputs it lies beyond one of the bounds that were asked about.
    Outside(Vec<(String, String)>),
    Unknown,
}

/// Inputs that are declared `int` are integers in it.
struct Formula {
    value: Piecewise,
    /// Where it has no value.
    hazards: Vec<Guard>,
    precondition: Vec<Guard>,
    integers: Vec<(Var, Polynomial)>,
}

impl Analysis {
    pub fn fit_of(&self, formula: &Expr, sides: &[Side]) -> Fit {
        let Some(graph) = &self.graph else { return Fit::Unknown };
        let Ok(formula) = work::within(BUDGET, || self.meaning_of(graph, formula)) else {
            return Fit::Unknown;
        };
        match work::within(BUDGET, || self.inputs_outside(graph, &formula, sides)) {
            Ok(Some(inputs)) => {
                let names =
                    self.program.inputs.iter().map(|it| self.program.name_of(*it).to_owned());
                Fit::Outside(names.zip(inputs.iter().map(|it| it.0.to_string())).collect())
            }
            _ if work::within(BUDGET, || self.is_mean(&formula)) == Ok(true) => Fit::Exact,
            _ => Fit::Unknown,
        }
    }

    fn meaning_of(&self, graph: &Graph, formula: &Expr) -> Budgeted<Formula> {
        let (integers, mut hazards) = (integer_inputs(&self.program, graph), Vec::<Hazard>::new());
        let value = graph.meaning.value(formula, &mut hazards)?.substitute(&integers)?;
        let over_integers = |guards: Vec<&Guard>| {
            guards
                .into_iter()
                .filter_map(|it| it.substitute(&integers).transpose())
                .collect::<Budgeted<_>>()
        };
        Ok(Formula {
            value,
            hazards: over_integers(hazards.iter().map(|it| &it.states).collect())?,
            precondition: over_integers(graph.precondition.iter().collect())?,
            integers,
        })
    }

    /// By how much the formula is inside a bound, if there is one.
    fn room(checker: &Checker, formula: &Formula, side: Side) -> Budgeted<Option<Piecewise>> {
        let Some(bound) = checker.bound(Question::MEAN, side) else { return Ok(None) };
        Ok(Some(signed(side, &(&bound.value().substitute(&formula.integers)? - &formula.value))))
    }

    fn is_mean(&self, formula: &Formula) -> Budgeted<bool> {
        let holds = |goal: &Piecewise| {
            Obligation::lone(&formula.precondition, goal).discharge(&mut Prover::default()).is_ok()
        };
        if !holds(&Piecewise::never(&formula.hazards)) {
            return Ok(false);
        }
        let solved = self.solver.as_ref().map(|it| it.value()).filter(|it| it.is_exact());
        if let Some(value) = solved.and_then(|it| it.upper().finite()) {
            return Ok(formula.value.evaluate(&|_| Rational::ZERO).as_ref() == Some(value));
        }
        let Some(search) = &self.search else { return Ok(false) };
        for side in Side::BOTH {
            if !Self::room(search.checker(), formula, side)?.is_some_and(|room| holds(&-&room)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn inputs_outside(
        &self,
        graph: &Graph,
        formula: &Formula,
        sides: &[Side],
    ) -> Budgeted<Option<Vec<Exact>>> {
        let as_in_formula = |var: Var| {
            let is_integer = formula.integers.iter().any(|(own, _)| *own == var);
            if is_integer { Var::integer(var.index()) } else { var }
        };
        let variables = Vec::from_iter(
            self.program.inputs.iter().map(|it| as_in_formula(graph.meaning.var(*it))),
        );
        let inputs_in = |state: &State| {
            Vec::from_iter(
                variables.iter().map(|var| Exact(state.get(var).cloned().unwrap_or_default())),
            )
        };
        let is_outside = |state: &State| {
            let value_of = |var| state.get(&var).cloned().unwrap_or_default();
            let proved = self.bounds_at(&inputs_in(state));
            let has_value = formula.hazards.iter().all(|it| it.holds(&value_of) == Some(false));
            let Some(value) =
                formula.value.enclose(&value_of).filter(|_| has_value && proved.applies)
            else {
                return false;
            };
            sides.iter().any(|side| match side {
                Side::Upper => proved.mean.upper.as_ref().is_some_and(|upper| value.low > *upper),
                Side::Lower => {
                    self.report.infinite
                        || proved.mean.lower.as_ref().is_some_and(|lower| value.high < *lower)
                }
            })
        };
        for facts in &formula.precondition {
            // Different inputs get different values, so that a formula cannot mix them up unseen.
            let near = |value: i64| {
                let preferred = |var: Var| {
                    (value + variables.iter().position(|it| *it == var).unwrap_or(0) as i64).into()
                };
                find_state(facts, &variables, &preferred, &|_| true)
            };
            if let Some(state) = TRIAL_VALUES.into_iter().filter_map(near).find(is_outside) {
                return Ok(Some(inputs_in(&state)));
            }
            for (search, side) in
                self.search.iter().flat_map(|it| sides.iter().map(move |side| (it, *side)))
            {
                let room = Self::room(search.checker(), formula, side)?;
                if let Some(state) =
                    room.and_then(|room| violation(facts, &room)).filter(is_outside)
                {
                    return Ok(Some(inputs_in(&state)));
                }
            }
        }
        Ok(None)
    }
}
