//! A program whose names are resolved: what the simulator runs and the checker reasons about.

mod axioms;
mod callees;
mod canonical;
mod claims;
pub(crate) mod constants;
mod distributions;
pub mod evaluate;
pub mod exact;
mod inputs;
mod null_events;
pub mod print;
mod resolve;
mod traversal;
mod tree;

pub use callees::add_sets_of_callees;
pub use distributions::check_parameters;
pub use tree::*;

use std::borrow::Cow;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Walker};

use crate::diagnostic::{Diagnostic, Span};
use crate::syntax;

impl Program {
    /// Reads a program. The errors are in the order of the text, and there is at least one.
    pub fn parse(source: &str) -> Result<Program, Vec<Diagnostic>> {
        resolve::program(source, syntax::parse(source)?)
    }

    /// Reads an expression over the inputs and the constants. Spans of errors point into `text`.
    pub fn parse_expression(&self, text: &str) -> Result<Expr, Vec<Diagnostic>> {
        let term = syntax::parse_formula(text).map_err(|error| vec![error])?;
        resolve::answer(self, &self.inputs, text, &term).map_err(|error| vec![error])
    }

    /// The same over all the globals that are numbers.
    pub fn parse_state_expression(&self, text: &str) -> Result<Expr, Vec<Diagnostic>> {
        let term = syntax::parse_formula(text).map_err(|error| vec![error])?;
        let is_global = |it: &VariableId| {
            matches!(self.variables[it.0], Variable { owner: None, role: Role::Number, .. })
        };
        let globals = Vec::from_iter((0..self.variables.len()).map(VariableId).filter(is_global));
        resolve::answer(self, &globals, text, &term).map_err(|error| vec![error])
    }

    /// Whether it has a choice `*`.
    pub fn has_adversary(&self) -> bool {
        use StatementKind::{If, While};
        let chooses = |kind: &StatementKind| {
            matches!(kind, While(Guard::Adversary, _) | If(Guard::Adversary, ..))
        };
        let mut bodies = self.functions.iter().map(|it| &it.body).chain(self.epilogue());
        bodies.any(|body| body.contains(chooses))
    }

    /// The line on which `span` starts, counted from 1.
    pub fn line_of(&self, span: Span) -> usize {
        self.lines.line_of(span.start)
    }

    pub fn name_of(&self, variable: VariableId) -> &str {
        &self.variables[variable.0].name
    }

    /// The name in canonical text and certificates, where the temporaries are `$1`, `$2`, ….
    pub fn stored_name_of(&self, variable: VariableId) -> Cow<'_, str> {
        match self.temporaries.binary_search(&variable) {
            Ok(position) => format!("${}", position + 1).into(),
            Err(_) => self.name_of(variable).into(),
        }
    }

    /// The same program, with this query as its cost. Its ticks still run, but count 0, and the
    /// query's body runs after `main` has ended. With none, the cost is the sum of the ticks.
    pub fn asking(&self, query: Option<usize>) -> Program {
        let program = Program { asked: query, ..self.clone() };
        if query == self.claimed_query() { program } else { program.without_claims() }
    }

    /// Whether the query that is asked is a `Pr`.
    pub fn asks_probability(&self) -> bool {
        self.asked.is_some_and(|query| self.queries[query].is_probability)
    }

    /// The query that claims speak of, and that the page opens on: the first, if nothing ticks.
    pub fn claimed_query(&self) -> Option<usize> {
        let ticks = |it: &Function| it.body.contains(|kind| matches!(kind, StatementKind::Tick(_)));
        (!self.queries.is_empty() && !self.functions.iter().any(ticks)).then_some(0)
    }

    /// What runs after `main`, and pays the value of the query that is asked.
    pub fn epilogue(&self) -> Option<&Block> {
        self.asked.map(|query| &self.queries[query].body)
    }

    /// A node for each function, by its index, and an edge for each call.
    pub fn call_graph(&self) -> DiGraph<(), ()> {
        let mut calls = DiGraph::new();
        let nodes: Vec<_> = self.functions.iter().map(|_| calls.add_node(())).collect();
        for (caller, function) in nodes.iter().zip(&self.functions) {
            function.body.visit(&mut |statement| {
                if let StatementKind::Call { function, .. } = statement.kind {
                    calls.add_edge(*caller, nodes[function.0], ());
                }
            });
        }
        calls
    }

    /// Whether a variable stands for what a function returns.
    pub fn is_result(&self, variable: VariableId) -> bool {
        let owner = self.variables[variable.0].owner;
        owner.is_some_and(|owner| self.functions[owner.0].result == variable)
    }

    /// These functions, and all that they call, directly or not.
    pub fn reachable_from(&self, roots: impl IntoIterator<Item = FunctionId>) -> Vec<FunctionId> {
        let calls = self.call_graph();
        let mut search = Dfs::empty(&calls);
        search.stack.extend(roots.into_iter().map(|root| NodeIndex::new(root.0)));
        search.iter(&calls).map(|function| FunctionId(function.index())).collect()
    }
}
