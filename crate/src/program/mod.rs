//! A program whose names are resolved: what the simulator runs and the checker reasons about.

mod canonical;
mod claims;
pub(crate) mod constants;
mod distributions;
pub mod exact;
mod formulas;
mod inputs;
mod names;
mod null_events;
pub mod print;
mod resolve;
mod slips;
mod tree;

pub use tree::*;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Walker};

use crate::diagnostic::{Diagnostic, Span};
use crate::syntax;

impl Program {
    /// Reads a program. The errors are in the order of the text, and there is at least one.
    pub fn parse(source: &str) -> Result<Program, Vec<Diagnostic>> {
        resolve::program(source, syntax::parse(source).map_err(|error| vec![error])?)
    }

    /// Reads an expression over the inputs and the constants. Spans of errors point into `text`.
    pub fn parse_expression(&self, text: &str) -> Result<Expr, Vec<Diagnostic>> {
        let term = syntax::parse_formula(text).map_err(|error| vec![error])?;
        let mut names = names::Names::of_inputs(self);
        formulas::Formulas::new(&mut names).expression(&term).map_err(|error| vec![error])
    }

    /// The line on which `span` starts, counted from 1.
    pub fn line_of(&self, span: Span) -> usize {
        self.lines.line_of(span.start)
    }

    pub fn name_of(&self, variable: VariableId) -> &str {
        &self.variables[variable.0].name
    }

    /// The same program, with this query as its cost. Its ticks still run, but count 0, and the
    /// query's body runs after `main` has ended. With none, the cost is the sum of the ticks.
    pub fn asking(&self, query: Option<usize>) -> Program {
        let program = Program { asked: query, ..self.clone() };
        if query == self.claimed_query() { program } else { program.without_claims() }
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

impl Block {
    /// Whether some statement passes `test`, nested ones included.
    pub fn contains(&self, test: impl Fn(&StatementKind) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |statement| found |= test(&statement.kind));
        found
    }

    /// Visits every statement, nested ones too, in the order of the text.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Statement)) {
        for statement in &self.statements {
            visitor(statement);
            match &statement.kind {
                StatementKind::While(_, body) => body.visit(visitor),
                StatementKind::If(_, then, otherwise) => {
                    then.visit(visitor);
                    otherwise.visit(visitor);
                }
                _ => {}
            }
        }
    }
}

impl StatementKind {
    /// The variable that the statement itself sets.
    pub fn target(&self) -> Option<VariableId> {
        match self {
            StatementKind::Assign(target, _)
            | StatementKind::Sample(target, _)
            | StatementKind::Load(target, _) => Some(*target),
            StatementKind::Store(element, _) => Some(element.array),
            StatementKind::Call { result, .. } => *result,
            _ => None,
        }
    }

    /// Visits each variable that the statement itself reads when it runs.
    pub fn visit_reads(&self, read: &mut impl FnMut(VariableId)) {
        match self {
            StatementKind::Tick(value)
            | StatementKind::Assign(_, value)
            | StatementKind::Return(Some(value))
            | StatementKind::If(Guard::Probability(value), ..)
            | StatementKind::While(Guard::Probability(value), _) => value.visit_variables(read),
            StatementKind::If(Guard::Condition(condition), ..)
            | StatementKind::While(Guard::Condition(condition), _) => {
                condition.visit_variables(read)
            }
            StatementKind::Sample(_, distribution) => {
                distribution.parameters().iter().for_each(|value| value.visit_variables(read));
            }
            StatementKind::Call { arguments, .. } => {
                arguments.iter().for_each(|value| value.visit_variables(read));
            }
            StatementKind::Load(_, element) => {
                read(element.array);
                element.indices.iter().for_each(|index| index.visit_variables(read));
            }
            StatementKind::Store(element, value) => {
                element.indices.iter().chain([value]).for_each(|it| it.visit_variables(read));
            }
            _ => {}
        }
    }
}

impl Expr {
    /// Visits each mention of a variable.
    pub fn visit_variables(&self, visitor: &mut impl FnMut(VariableId)) {
        match self {
            Expr::Number(_) => {}
            Expr::Variable(variable) => visitor(*variable),
            Expr::Unary(_, operand) | Expr::Power(operand, _) => operand.visit_variables(visitor),
            Expr::Binary(_, left, right) => {
                left.visit_variables(visitor);
                right.visit_variables(visitor);
            }
            Expr::Indicator(condition) => condition.visit_variables(visitor),
        }
    }
}

impl Condition {
    /// Visits each mention of a variable.
    pub fn visit_variables(&self, visitor: &mut impl FnMut(VariableId)) {
        match self {
            Condition::Constant(_) => {}
            Condition::Not(operand) => operand.visit_variables(visitor),
            Condition::And(left, right) | Condition::Or(left, right) => {
                left.visit_variables(visitor);
                right.visit_variables(visitor);
            }
            Condition::Compare(_, left, right) => {
                left.visit_variables(visitor);
                right.visit_variables(visitor);
            }
        }
    }
}
