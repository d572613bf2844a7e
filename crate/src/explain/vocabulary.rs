//! Puts the checker's values into the program's own words.

use crate::algebra::{Guard, Piecewise, Rational, Var};
use crate::check::{Obligation, Refusal};
use crate::flow::{Graph, NodeId};
use crate::program::{Condition, Expr, FunctionId, Program, Role, VariableId};
use crate::render::formula::Formula;
use crate::render::writer::Writer;
use crate::search::{Prover, State, violation};

/// A place in a program: which variables have names there, and what is known of them.
#[derive(Clone, Copy)]
pub struct Vocabulary<'a> {
    pub program: &'a Program,
    pub graph: &'a Graph,
    facts: &'a [Guard],
    names: Names,
}

#[derive(Clone, Copy)]
pub enum Names {
    /// Every variable goes by its name, whatever hides it.
    All,
    /// Those that a claim in this function can use.
    Inside(FunctionId),
    /// The same, and its `result`.
    AtEnd(FunctionId),
}

impl<'a> Vocabulary<'a> {
    pub fn at_start(program: &'a Program, graph: &'a Graph) -> Vocabulary<'a> {
        Vocabulary { program, graph, facts: &graph.precondition, names: Names::All }
    }

    pub fn under(self, facts: &'a [Guard]) -> Vocabulary<'a> {
        Vocabulary { facts, ..self }
    }

    pub fn with(self, names: Names) -> Vocabulary<'a> {
        Vocabulary { names, ..self }
    }

    pub fn name(&self, var: Var) -> Option<VariableId> {
        let (program, variable) = (self.program, self.graph.meaning.variable(var)?);
        let is_visible = match self.names {
            Names::All => true,
            Names::AtEnd(function) if program.functions[function.0].result == variable => {
                program.can_name_result(function)
            }
            Names::Inside(function) | Names::AtEnd(function) => {
                program.is_visible_in(function, variable)
            }
        };
        is_visible.then_some(variable)
    }

    /// A temporary, or an array, which stands for any one of its elements.
    pub fn is_internal(&self, var: Var) -> bool {
        let variable = self.graph.meaning.variable(var.unprimed());
        variable.is_some_and(|it| self.program.variables[it.0].role != Role::Number)
    }

    pub fn expr(&self, value: &Piecewise) -> Option<Expr> {
        self.write(|writer| writer.value(value))
    }

    pub fn formula(&self, value: &Piecewise) -> Option<Formula> {
        Some(Formula::of_expr(self.program, &self.expr(value)?))
    }

    /// A disjunction; none if it says nothing, or cannot be written.
    pub fn facts_formula(&self, facts: &[Guard]) -> Option<Formula> {
        if facts.iter().any(Guard::is_always) {
            return None;
        }
        let each = facts.iter().map(|guard| self.write(|writer| writer.guard(guard)));
        let or = |left, right| Condition::Or(Box::new(left), Box::new(right));
        let any = each.collect::<Option<Vec<_>>>()?.into_iter().reduce(or)?;
        Some(Formula::of_condition(self.program, &any))
    }

    /// A printed formula must not fail, so the checker has to agree that it cannot.
    fn write<T>(&self, write: impl FnOnce(&Writer) -> T) -> T {
        let is_impossible = |states: &Guard| {
            let never = Piecewise::never(std::slice::from_ref(states));
            Obligation::lone(self.facts, &never).discharge(&mut Prover::default()).is_ok()
        };
        write(&Writer { name: &|var| self.name(var), is_impossible: &is_impossible })
    }

    pub fn line(&self, id: NodeId) -> usize {
        self.program.line_of(self.graph[id].span)
    }

    /// " on line 3", if there is a place.
    pub fn place(&self, id: Option<NodeId>) -> String {
        id.map(|id| format!(" on line {}", self.line(id))).unwrap_or_default()
    }

    /// "the loop on line 3", or "the function `f` on line 3", for the cycle that starts here.
    pub fn cycle(&self, id: NodeId) -> String {
        let function = &self.program.functions[self.graph.function_of(id).0].name;
        match self.graph.loop_at(id) {
            Some(_) => format!("the loop on line {}", self.line(id)),
            None => format!("the function `{function}` on line {}", self.line(id)),
        }
    }

    /// Without what is internal. A primed variable is the value that a sample or a call is about to
    /// give it.
    pub fn state(&self, state: &State) -> Vec<(String, String)> {
        let named = |(var, value): (&Var, &Rational)| {
            let name = self.program.name_of(self.graph.meaning.variable(var.unprimed())?);
            let name = if var.is_primed() { format!("the new {name}") } else { name.into() };
            Some((name, value.to_string()))
        };
        state.iter().filter(|(var, _)| !self.is_internal(**var)).filter_map(named).collect()
    }

    /// In words, values that its facts allow and its goal does not, if the goal is about the
    /// program's own variables.
    pub fn counterexample(&self, refusal: &Refusal) -> Option<String> {
        let (facts, goal) = refusal.entailment.as_ref()?;
        let mut state = violation(facts, goal)?;
        let at_stake = goal.variables();
        state.retain(|var, _| at_stake.is_empty() || at_stake.contains(var));
        let is_tellable = !state.is_empty() && !state.keys().any(|var| self.is_internal(*var));
        is_tellable.then(|| self.state_in_words(&state))
    }

    /// "x = 1, n = 2".
    pub fn state_in_words(&self, state: &State) -> String {
        let each = self.state(state).into_iter().map(|(name, value)| format!("{name} = {value}"));
        each.collect::<Vec<_>>().join(", ")
    }
}
