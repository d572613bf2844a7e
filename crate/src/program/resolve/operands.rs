//! The parts of a formula that are statements of their own: draws, calls and elements. They run
//! from the left, so an operand before a call is saved if the call could change it.

use super::effects::Changes;
use super::resolver::{Context, Resolver};
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::program::distributions::{self, plain_arguments};
use crate::program::*;
use crate::syntax::ast::{Application, Operator, Term, TermKind, Word};
use crate::syntax::{foreign_call, limits};

/// A formula whose outermost operation is still to be done, so that it can set any variable.
pub enum Value {
    Formula(Expr),
    Draw(Distribution<Expr>),
    Call(FunctionId, Vec<Expr>),
    Load(Element),
}

impl Value {
    pub fn assigned_to(self, variable: VariableId) -> StatementKind {
        match self {
            Value::Formula(value) => StatementKind::Assign(variable, value),
            Value::Draw(distribution) => StatementKind::Sample(variable, distribution),
            Value::Load(element) => StatementKind::Load(variable, element),
            Value::Call(function, arguments) => {
                StatementKind::Call { result: Some(variable), function, arguments }
            }
        }
    }
}

/// The calls in a list of operands, apart from those in the first.
pub struct LaterCalls<'t> {
    last: usize,
    changes: Changes<'t>,
}

impl Resolver<'_> {
    /// Whether evaluating it takes statements of its own.
    pub fn has_steps(&self, term: &Term) -> bool {
        matches!(self.context, Context::Statement | Context::Query)
            && (self.is_step(term) || term.parts().into_iter().any(|part| self.has_steps(part)))
    }

    pub fn is_step(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::Call(_) | TermKind::Element(..) => true,
            TermKind::Application(application) => {
                let name = application.name.text.as_str();
                self.signatures.contains_key(name) || distributions::is_named(name)
            }
            _ => false,
        }
    }

    pub fn value(&mut self, term: &Term) -> Result<Value, Diagnostic> {
        let term = term.ungrouped();
        match &term.kind {
            TermKind::Element(name, indices) => self.element(name, indices, false).map(Value::Load),
            TermKind::Call(call) => self.call(call),
            TermKind::Application(call) if self.signatures.contains_key(&*call.name.text) => {
                self.call(call)
            }
            TermKind::Application(sample) if self.is_step(term) => {
                self.distribution(sample).map(Value::Draw)
            }
            _ => self.expression(term).map(Value::Formula),
        }
    }

    /// A draw, a call or an element inside a formula.
    pub fn step(&mut self, term: &Term) -> Result<Expr, Diagnostic> {
        let is_element = matches!(term.kind, TermKind::Element(..));
        let place = match self.context {
            Context::Statement => None,
            Context::Query | Context::Claim if is_element => None,
            Context::Query => Some("a query"),
            Context::Claim => Some("a claim"),
            Context::Assumption => Some("an `assume`"),
            Context::Constant => Some("a `const`"),
            Context::Answer => Some("a formula over the inputs"),
        };
        if let Some(place) = place {
            return Err(self.cannot_stand_in(place, term));
        }
        match self.value(term)? {
            Value::Load(element) if self.context == Context::Claim => {
                Ok(Expr::Variable(element.array))
            }
            value => self.evaluated(value, term.span),
        }
    }

    fn cannot_stand_in(&self, place: &str, term: &Term) -> Diagnostic {
        let what = match &term.kind {
            TermKind::Element(..) => "read an array",
            TermKind::Application(draw) if !self.signatures.contains_key(&*draw.name.text) => {
                "draw a sample"
            }
            _ => "call a function",
        };
        let error = Diagnostic::error(term.span, format!("{place} cannot {what}"));
        match self.context {
            Context::Query | Context::Claim => {
                error.with_hint("set a variable to this value in a statement, and name that here")
            }
            _ if matches!(term.kind, TermKind::Element(..)) => {
                error.with_hint("an array is never an input: all its elements start at 0")
            }
            _ => error,
        }
    }

    /// A formula for the value, with a temporary for it if it is none.
    pub fn evaluated(&mut self, value: Value, span: Span) -> Result<Expr, Diagnostic> {
        match value {
            Value::Formula(value) => Ok(value),
            _ => self.in_temporary(value, self.excerpt(span), span),
        }
    }

    /// The value that a formula has now, whatever happens next.
    pub fn saved(&mut self, value: Expr, span: Span) -> Result<Expr, Diagnostic> {
        self.in_temporary(Value::Formula(value), format!("old({})", self.excerpt(span)), span)
    }

    fn in_temporary(&mut self, value: Value, name: String, span: Span) -> Result<Expr, Diagnostic> {
        let temporary = self.temporary(name, span)?;
        self.emit(value.assigned_to(temporary), span);
        Ok(Expr::Variable(temporary))
    }

    pub fn operands(&mut self, terms: &[&Term]) -> Result<Vec<Expr>, Diagnostic> {
        let later = self.later_calls(terms);
        let operand = |(position, term): (usize, &&Term)| {
            let value = self.expression(term)?;
            self.kept(value, term.span, position, &later)
        };
        terms.iter().enumerate().map(operand).collect()
    }

    pub fn later_calls<'t>(&self, terms: &[&'t Term]) -> LaterCalls<'t> {
        let calls = |term: &&Term| self.effects.of_terms(&[term]).has_call();
        match terms.iter().rposition(calls).filter(|_| self.context == Context::Statement) {
            Some(last) => LaterCalls { last, changes: self.effects.of_terms(&terms[1..]) },
            None => LaterCalls { last: 0, changes: Changes::default() },
        }
    }

    /// The operand at `position`, saved if it must be. One that can fail is saved too, since the
    /// error comes first even if the call never returns.
    pub fn kept(
        &mut self,
        value: Expr,
        span: Span,
        position: usize,
        later: &LaterCalls,
    ) -> Result<Expr, Diagnostic> {
        match position < later.last && (value.can_fail() || self.is_changed(&value, &later.changes))
        {
            true => self.saved(value, span),
            false => Ok(value),
        }
    }

    pub fn is_changed(&self, value: &Expr, changes: &Changes) -> bool {
        value.mentions(|variable| {
            self.effects.may_change(changes, &self.names.variables[variable.0])
        })
    }

    pub fn element(
        &mut self,
        name: &Word,
        indices: &[Term],
        is_written: bool,
    ) -> Result<Element, Diagnostic> {
        if let Some(third) = indices.get(2) {
            return Err(Diagnostic::error(third.span, "an array has one index or two"));
        }
        let array = self.names.array(name, indices.len(), is_written)?;
        let values = self.operands(&Vec::from_iter(indices))?;
        for (term, value) in indices.iter().zip(&values) {
            if let Expr::Number(index) = value
                && !index.is_integer()
            {
                let message = format!("an index must be an integer, but this is {index}");
                return Err(Diagnostic::error(term.span, message));
            }
        }
        Ok(Element { array, indices: values })
    }

    pub fn distribution(&mut self, sample: &Application) -> Result<Distribution<Expr>, Diagnostic> {
        let is_labelled = |term: &Term| self.label_of(term).is_some();
        let (name, terms) = distributions::arguments(sample, is_labelled)?;
        distributions::with_values(name, sample, self.operands(&terms)?)
    }

    pub fn call(&mut self, call: &Application) -> Result<Value, Diagnostic> {
        let Some(&(function, callee)) = self.signatures.get(call.name.text.as_str()) else {
            return Err(self.unknown_function(&call.name));
        };
        let parameters: Vec<_> = callee.parameters.iter().map(|name| name.text.as_str()).collect();
        let arguments = plain_arguments(call, &parameters)?;
        let is_labelled = |term| self.label_of(term).is_some_and(|it| parameters.contains(&it));
        if let Some(labelled) = arguments.iter().find(|term| is_labelled(term)) {
            return Err(distributions::labelled(labelled.span, &call.name.text, &parameters));
        }
        Ok(Value::Call(function, self.operands(&arguments)?))
    }

    /// The `n` of an argument `n = 3`, which other languages would read as its name.
    fn label_of<'t>(&self, argument: &'t Term) -> Option<&'t str> {
        let TermKind::Chain(first, rest) = &argument.kind else { return None };
        let (TermKind::Name(label), (Operator::Equal, value)) = (&first.kind, &rest[0]) else {
            return None;
        };
        (!self.source[first.span.end..value.span.start].contains("==")).then_some(label)
    }

    fn unknown_function(&self, name: &Word) -> Diagnostic {
        let error = Diagnostic::error(name.span, format!("there is no function `{}`", name.text));
        let meant = self.similar_function(&name.text);
        match (meant.or_else(|| closest(&name.text, ["tick", "swap"])), foreign_call(&name.text)) {
            (_, Some(hint)) if meant.is_none() => error.with_hint(hint),
            (Some(meant), _) if meant != name.text => error.suggesting(name.span, meant),
            _ => error.with_hint(format!(
                "define it above the main statements: `func {}() begin … end`",
                name.text
            )),
        }
    }

    /// Comparing with every name is slow, and only the first errors are shown.
    pub fn similar_function(&self, name: &str) -> Option<&str> {
        let is_shown = self.errors.len() < limits::MESSAGES;
        is_shown.then(|| closest(name, self.signatures.keys().copied())).flatten()
    }
}
