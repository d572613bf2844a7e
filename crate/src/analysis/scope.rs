//! Puts the checker's values into the program's own words.

use super::{Bound, ProvedBound};
use crate::algebra::{Guard, Piecewise, Polynomial, Var};
use crate::certificate::Theorem;
use crate::check::Proved;
use crate::flow::{Graph, NodeId, conjoin};
use crate::program::{Condition, Expr, FunctionId, Program, Side, VariableId};
use crate::render::formula::Formula;
use crate::render::potential::Writer;
use crate::search::{Prover, State};

/// A place in a program: which variables have names there, and what is known of them.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub program: &'a Program,
    pub graph: &'a Graph,
    facts: &'a [Guard],
    /// Without one, every variable goes by its name, whatever hides it.
    function: Option<FunctionId>,
}

impl<'a> Scope<'a> {
    pub fn at_start(program: &'a Program, graph: &'a Graph) -> Scope<'a> {
        Scope { program, graph, facts: &graph.precondition, function: None }
    }

    pub fn under(self, facts: &'a [Guard]) -> Scope<'a> {
        Scope { facts, ..self }
    }

    pub fn inside(self, function: FunctionId) -> Scope<'a> {
        Scope { function: Some(function), ..self }
    }

    pub fn name(&self, var: Var) -> Option<VariableId> {
        let variable = self.graph.meaning.variable(var).filter(|_| !var.is_primed())?;
        let Some(function) = self.function else { return Some(variable) };
        let own = &self.program.functions[function.0];
        let hides =
            |local: &VariableId| self.program.name_of(*local) == self.program.name_of(variable);
        let is_visible = match self.program.variables[variable.0].owner {
            Some(owner) => owner == function,
            None => !own.parameters.iter().chain(&own.locals).any(hides),
        };
        is_visible.then_some(variable)
    }

    pub fn expr(&self, value: &Piecewise) -> Option<Expr> {
        self.write(|writer| writer.value(value))
    }

    pub fn condition(&self, guard: &Guard) -> Option<Condition> {
        self.write(|writer| writer.guard(guard))
    }

    pub fn formula(&self, value: &Piecewise) -> Option<Formula> {
        Some(Formula::of_expr(self.program, &self.expr(value)?))
    }

    fn write<T>(&self, write: impl FnOnce(&Writer) -> T) -> T {
        let is_nonzero = |divisor: &Polynomial, guard: &Guard| {
            let is_zero = Piecewise::indicator(Guard::is_zero(divisor).as_slice());
            Prover::default().shows(&conjoin(self.facts, std::slice::from_ref(guard)), &-&is_zero)
        };
        write(&Writer { name: &|var| self.name(var), is_nonzero: &is_nonzero })
    }

    /// None only if the budget ran out.
    pub fn bound(&self, proved: &Proved, side: Side) -> Option<Bound> {
        let expr = self.expr(proved.bound())?;
        let formula = Formula::of_expr(self.program, &expr);
        let (approximately, theorem) =
            (Formula::rounded(self.program, &expr), theorem_name(proved.theorem(), side).into());
        Some(Bound::Proved(ProvedBound {
            bound: formula.text.clone(),
            formula,
            approximately,
            theorem,
        }))
    }

    pub fn line(&self, id: NodeId) -> usize {
        self.program.line_of(self.graph.nodes[id].span)
    }

    /// "the loop on line 3", or "the function `f` on line 3", for the cycle that starts here.
    pub fn cycle(&self, id: NodeId) -> String {
        let function = self.graph.activations[self.graph.nodes[id].activation].function;
        match self.graph.loop_at(id) {
            Some(_) => format!("the loop on line {}", self.line(id)),
            None => format!(
                "the function `{}` on line {}",
                self.program.functions[function.0].name,
                self.line(id)
            ),
        }
    }

    /// A primed variable is the value that a sample or a call is about to give it.
    pub fn state(&self, state: &State) -> Vec<(String, String)> {
        let named = |(var, value): (&Var, &crate::algebra::Rational)| {
            let name = match self.graph.meaning.variable(var.unprimed()) {
                Some(variable) if var.is_primed() => {
                    format!("the new {}", self.program.name_of(variable))
                }
                Some(variable) => self.program.name_of(variable).into(),
                None => "the result".into(),
            };
            (name, value.to_string())
        };
        state.iter().map(named).collect()
    }

    /// "x = 1, n = 2".
    pub fn state_in_words(&self, state: &State) -> String {
        self.state(state)
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

pub fn theorem_name(theorem: Theorem, side: Side) -> &'static str {
    match (theorem, side) {
        (Theorem::OneSigned, Side::Upper) => "non-negative",
        (Theorem::OneSigned, Side::Lower) => "non-positive",
        (Theorem::BoundedTime, _) => "bounded time",
        (Theorem::BoundedValues, _) => "bounded values",
        (Theorem::BoundedDifferences, _) => "bounded differences",
        (Theorem::PolynomialGrowth, _) => "polynomial growth",
        (Theorem::SignOfCost, _) => "sign of the cost",
    }
}
