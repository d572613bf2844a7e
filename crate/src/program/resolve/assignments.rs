//! Statements that set variables and elements, one or several at once.

use super::measured::{binary, leaf};
use super::operands::{LaterCalls, Value};
use super::resolver::Resolver;
use crate::collections::BTreeSet;
use crate::diagnostic::{Diagnostic, Span};
use crate::program::distributions::plain_arguments;
use crate::program::*;
use crate::syntax::ast::{Application, Operator, Term, TermKind, Word};

/// What is set, and where it is written.
struct Target {
    location: Location,
    span: Span,
}

enum Location {
    Variable(VariableId),
    Element(Element),
}

impl Resolver<'_> {
    pub fn assignment(
        &mut self,
        targets: &[Term],
        values: &[Term],
        span: Span,
    ) -> Result<(), Diagnostic> {
        let later = self.later_calls(&Vec::from_iter(targets.iter().chain(values)));
        let mut targets = self.distinct_targets(targets, &later)?;
        if let [value] = values {
            let whole = self.value(value)?;
            return self.set(targets.remove(0).location, whole, value.span, span);
        }
        let evaluated = self.operands(&Vec::from_iter(values))?;
        let values = evaluated.into_iter().zip(values.iter().map(|value| value.span));
        self.set_at_once(targets, values.collect(), span)
    }

    /// `x += e` and its like.
    pub fn update(
        &mut self,
        target: &Term,
        operator: Operator,
        amount: &Term,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let later = self.later_calls(&[target, amount]);
        let target = self.target(target, 0, &later)?;
        let current = self.current_value(&target)?;
        let current = leaf(self.kept(current, target.span, 0, &later)?);
        let operator = match operator {
            Operator::Add => BinaryOperator::Add,
            Operator::Subtract => BinaryOperator::Subtract,
            Operator::Divide => BinaryOperator::Divide,
            _ => BinaryOperator::Multiply,
        };
        let value = binary(operator, current, self.number(amount)?, span)?.tree;
        self.set(target.location, Value::Formula(value), span, span)
    }

    /// The parameters are evaluated once, before anything is set.
    pub fn draws(
        &mut self,
        written: &[Term],
        sample: &Application,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let later = self.later_calls(&Vec::from_iter(written.iter().chain(sample.terms())));
        let mut targets = self.distinct_targets(written, &later)?;
        let distribution = self.distribution(sample)?;
        let set: BTreeSet<_> = targets.iter().filter_map(Target::variable).collect();
        let reads_a_target = |formula: &&Expr| formula.mentions(|variable| set.contains(&variable));
        let must_wait = targets.len() > 1 && distribution.parameters().iter().any(reads_a_target);
        let draw = |this: &mut Self| {
            this.count_copy(sample.span).map(|()| Value::Draw(distribution.clone()))
        };
        if must_wait {
            let drawn = |_| {
                let value = draw(self)?;
                Ok((self.evaluated(value, sample.span)?, sample.span))
            };
            let values = targets.iter().map(drawn).collect::<Result<_, Diagnostic>>()?;
            return self.set_at_once(targets, values, span);
        }
        targets.iter_mut().try_for_each(|target| self.protect_indices(target, &set))?;
        targets.into_iter().try_for_each(|target| {
            let value = draw(self)?;
            self.set(target.location, value, sample.span, span)
        })
    }

    pub fn swap(&mut self, swap: &Application) -> Result<(), Diagnostic> {
        let both = plain_arguments(swap, &["a", "b"])?;
        let later = self.later_calls(&both);
        let targets = vec![self.target(both[0], 0, &later)?, self.target(both[1], 1, &later)?];
        let first = (self.current_value(&targets[0])?, both[0].span);
        let second = (self.current_value(&targets[1])?, both[1].span);
        self.set_at_once(targets, vec![second, first], swap.span)
    }

    fn distinct_targets(
        &mut self,
        written: &[Term],
        later: &LaterCalls,
    ) -> Result<Vec<Target>, Diagnostic> {
        let mut seen = BTreeSet::new();
        let distinct = |(position, term): (usize, &Term)| {
            let target = self.target(term, position, later)?;
            match target.variable().filter(|variable| !seen.insert(*variable)) {
                Some(twice) => Err(Diagnostic::error(
                    term.span,
                    format!("`{}` is set twice at once", self.names.variables[twice.0].name),
                )),
                None => Ok(target),
            }
        };
        written.iter().enumerate().map(distinct).collect()
    }

    fn target(
        &mut self,
        term: &Term,
        position: usize,
        later: &LaterCalls,
    ) -> Result<Target, Diagnostic> {
        let span = term.span;
        let location = match &term.ungrouped().kind {
            TermKind::Name(name) => {
                Location::Variable(self.names.write(&Word { text: name.clone(), span })?)
            }
            TermKind::Element(name, written) => {
                let Element { array, indices } = self.element(name, written, true)?;
                let indices = indices.into_iter().zip(written);
                let indices = indices.map(|(it, term)| self.kept(it, term.span, position, later));
                Location::Element(Element { array, indices: indices.collect::<Result<_, _>>()? })
            }
            _ => return Err(Diagnostic::error(span, "only a variable or an element can be set")),
        };
        Ok(Target { location, span })
    }

    fn current_value(&mut self, target: &Target) -> Result<Expr, Diagnostic> {
        let (variable, value) = match &target.location {
            Location::Variable(variable) => (*variable, Value::Formula(Expr::Variable(*variable))),
            Location::Element(element) => (element.array, Value::Load(element.clone())),
        };
        self.names.usages[variable.0].is_read = true;
        self.evaluated(value, target.span)
    }

    /// Sets them in order, after saving what an earlier one would change.
    fn set_at_once(
        &mut self,
        targets: Vec<Target>,
        values: Vec<(Expr, Span)>,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let (mut set, mut assignments) = (BTreeSet::new(), Vec::new());
        for (mut target, (value, written)) in targets.into_iter().zip(values) {
            self.protect_indices(&mut target, &set)?;
            let value = self.safe_from(&set, &value, written)?;
            set.extend(target.variable());
            assignments.push((target.location, Value::Formula(value)));
        }
        assignments.into_iter().try_for_each(|(location, it)| self.set(location, it, span, span))
    }

    fn protect_indices(
        &mut self,
        target: &mut Target,
        set: &BTreeSet<VariableId>,
    ) -> Result<(), Diagnostic> {
        if let Location::Element(element) = &mut target.location {
            for index in &mut element.indices {
                *index = self.safe_from(set, index, target.span)?;
            }
        }
        Ok(())
    }

    fn safe_from(
        &mut self,
        set: &BTreeSet<VariableId>,
        value: &Expr,
        span: Span,
    ) -> Result<Expr, Diagnostic> {
        match value.mentions(|variable| set.contains(&variable)) {
            true => self.saved(value.clone(), span),
            false => Ok(value.clone()),
        }
    }

    fn set(
        &mut self,
        location: Location,
        value: Value,
        value_span: Span,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let kind = match location {
            Location::Variable(variable) => value.assigned_to(variable),
            Location::Element(element) => {
                StatementKind::Store(element, self.evaluated(value, value_span)?)
            }
        };
        self.emit(kind, span);
        Ok(())
    }
}

impl Target {
    fn variable(&self) -> Option<VariableId> {
        match self.location {
            Location::Variable(variable) => Some(variable),
            Location::Element(_) => None,
        }
    }
}
