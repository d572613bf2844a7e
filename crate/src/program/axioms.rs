//! Finds what a program can run, but no proof can speak of.

use super::{Expr, Program, Role, StatementKind, UnaryOperator};
use crate::diagnostic::Span;

impl Program {
    /// The name and place of the first function that the checker knows nothing about, in the
    /// assumptions, the functions that can run and the query that is asked.
    pub fn function_without_axioms(&self) -> Option<(&'static str, Span)> {
        let mut uses = Vec::new();
        let mut note =
            |formula: &Expr, span| uses.extend(unknown_function(formula).zip(Some(span)));
        for assumption in &self.assumptions {
            assumption.condition.visit_formulas(&mut |formula| note(formula, assumption.span));
        }
        let functions = self.reachable_from([self.main]);
        for body in functions.iter().map(|id| &self.functions[id.0].body).chain(self.epilogue()) {
            body.visit(&mut |it| it.kind.visit_formulas(&mut |formula| note(formula, it.span)));
        }
        uses.into_iter().min_by_key(|(_, span)| span.start)
    }

    /// The first claim that names such a function or an array: that name, and the claim's place.
    pub fn unjudgeable_claim(&self) -> Option<(&str, Span)> {
        let mut uses = Vec::new();
        for function in self.reachable_from([self.main]) {
            self.functions[function.0].body.visit(&mut |statement| {
                let StatementKind::Claim(claim) = &statement.kind else { return };
                claim.visit_formulas(&mut |formula| {
                    let name = unknown_function(formula).or_else(|| self.array_in(formula));
                    uses.extend(name.zip(Some(statement.span)));
                });
            });
        }
        uses.into_iter().min_by_key(|(_, span)| span.start)
    }

    fn array_in(&self, formula: &Expr) -> Option<&str> {
        let mut array = None;
        formula.visit_variables(&mut |variable| {
            if matches!(self.variables[variable.0].role, Role::Array { .. }) {
                array.get_or_insert(self.name_of(variable));
            }
        });
        array
    }
}

fn unknown_function(formula: &Expr) -> Option<&'static str> {
    let mut first = None;
    formula.visit(&mut |part| {
        first = first.or(match part {
            Expr::Unary(UnaryOperator::Exp, _) => Some("exp"),
            Expr::Unary(UnaryOperator::Sqrt, _) => Some("sqrt"),
            _ => None,
        });
    });
    first
}
