//! Expressions.

use super::measured::*;
use super::operands::LaterCalls;
use super::resolver::{Context, Resolver};
use crate::diagnostic::{Diagnostic, Fix, Span, closest};
use crate::program::distributions::{self, plain_arguments};
use crate::program::{BinaryOperator, Expr, UnaryOperator, constants};
use crate::syntax::ast::{Application, Argument, Level, Operator, Term, TermKind, Word};
use crate::syntax::limits;

impl Resolver<'_> {
    pub fn expression(&mut self, term: &Term) -> Result<Expr, Diagnostic> {
        Ok(self.number(term)?.tree)
    }

    pub fn number(&mut self, term: &Term) -> Outcome<Expr> {
        let value = self.uncounted_number(term)?;
        self.counted(value, term.span)
    }

    fn counted(&mut self, value: Measured<Expr>, span: Span) -> Outcome<Expr> {
        if let Expr::Number(number) = &value.tree
            && number.bits() > limits::SHORT_NUMBER_BITS
        {
            self.names.long_number_bits += number.bits();
        }
        if self.names.long_number_bits > limits::LONG_NUMBER_BITS {
            let limit = limits::LONG_NUMBER_BITS;
            let message = format!("the long numbers up to here pass the limit of {limit} bits");
            return Err(Diagnostic::error(span, message));
        }
        Ok(value)
    }

    fn uncounted_number(&mut self, term: &Term) -> Outcome<Expr> {
        let span = term.span;
        if let Some((name, factor)) = self.as_product(term) {
            let variable = leaf(self.names.read(&name.text, name.span)?);
            return binary(BinaryOperator::Multiply, variable, self.number(factor)?, span);
        }
        match &term.kind {
            TermKind::Number(text) => Ok(leaf(Expr::Number(constants::literal(text, span)?))),
            TermKind::Name(name) => self.names.read(name, span).map(leaf),
            TermKind::Group(inner) => self.number(inner),
            TermKind::Negate(operand) => unary(UnaryOperator::Negate, self.number(operand)?, span),
            TermKind::Indicator(inner) => self.indicator(inner),
            TermKind::Truth(_) | TermKind::Not(_) => self.indicator(term),
            TermKind::Application(function) if !self.is_step(term) => self.application(function),
            TermKind::Application(_) | TermKind::Call(_) | TermKind::Element(..) => {
                self.step(term).map(leaf)
            }
            TermKind::Chain(first, rest) => {
                let later = self.later_calls(&term.parts());
                match rest[0].0.level() {
                    Level::Sum => self.sum(first, rest, &later),
                    Level::Product | Level::Power => self.product(first, rest, &later),
                    Level::Comparison | Level::And | Level::Or => self.indicator(term),
                }
            }
        }
    }

    fn operand(&mut self, term: &Term, position: usize, later: &LaterCalls) -> Outcome<Expr> {
        let value = self.number(term)?;
        Ok(Measured { tree: self.kept(value.tree, term.span, position, later)?, ..value })
    }

    fn sum(
        &mut self,
        first: &Term,
        rest: &[(Operator, Term)],
        later: &LaterCalls,
    ) -> Outcome<Expr> {
        let span = first.span.to(rest[rest.len() - 1].1.span);
        let mut terms = vec![(BinaryOperator::Add, self.operand(first, 0, later)?)];
        for (operator, term) in rest {
            let value = self.operand(term, terms.len(), later)?;
            terms.push(match operator {
                Operator::Add => (BinaryOperator::Add, value),
                _ if terms.len() % LONGEST_RUN != 0 => (BinaryOperator::Subtract, value),
                // The first term of a run carries its own sign.
                _ => (BinaryOperator::Add, unary(UnaryOperator::Negate, value, span)?),
            });
        }
        let add = |(_, left), (operator, right)| {
            Ok((BinaryOperator::Add, self.counted(binary(operator, left, right, span)?, span)?))
        };
        Ok(join_in_runs(terms, add)?.1)
    }

    fn product(
        &mut self,
        first: &Term,
        rest: &[(Operator, Term)],
        later: &LaterCalls,
    ) -> Outcome<Expr> {
        if let (Some((name, base)), Operator::Power) = (self.as_product(first), rest[0].0) {
            let variable = leaf(self.names.read(&name.text, name.span)?);
            let power = self.product(base, rest, later)?;
            return binary(BinaryOperator::Multiply, variable, power, first.span);
        }
        let mut product = self.operand(first, 0, later)?;
        for (position, (operator, term)) in (1..).zip(rest) {
            if *operator != Operator::Multiply {
                self.refuse_product_at_start(term)?;
            }
            let (factor, span) = (self.number(term)?, first.span.to(term.span));
            let value = match operator {
                Operator::Power => power(product, factor, span)?,
                Operator::Divide => binary(BinaryOperator::Divide, product, factor, span)?,
                Operator::Modulo => binary(BinaryOperator::Modulo, product, factor, span)?,
                Operator::Quotient => {
                    let quotient = binary(BinaryOperator::Divide, product, factor, span)?;
                    unary(UnaryOperator::Floor, quotient, span)?
                }
                _ => binary(BinaryOperator::Multiply, product, factor, span)?,
            };
            let value = self.counted(value, span)?;
            product = Measured { tree: self.kept(value.tree, span, position, later)?, ..value };
        }
        Ok(product)
    }

    /// The `k` and `n - k` of `k(n - k)`, where nothing can be called and `k` is a variable.
    fn as_product<'t>(&self, term: &'t Term) -> Option<(&'t Word, &'t Term)> {
        let TermKind::Application(application) = &term.kind else { return None };
        let Application { name, arguments, .. } = &**application;
        let [Argument { value, weight: None }] = &arguments[..] else { return None };
        let is_product = matches!(self.context, Context::Claim | Context::Answer)
            && UnaryOperator::named(&name.text).is_none()
            && self.names.is_number(&name.text);
        is_product.then_some((name, value))
    }

    /// `1/k(n - k)` is as ambiguous as `1/2d`.
    fn refuse_product_at_start(&self, term: &Term) -> Result<(), Diagnostic> {
        match &term.kind {
            TermKind::Negate(first) | TermKind::Chain(first, _) => {
                self.refuse_product_at_start(first)
            }
            _ if self.as_product(term).is_none() => Ok(()),
            _ => Err(Diagnostic::error(term.span, "a product without `*` is ambiguous here")
                .with_hint("`1/k(n - k)` could be either: write `1/k*(n - k)` or `1/(k*(n - k))`")),
        }
    }

    fn application(&mut self, application: &Application) -> Outcome<Expr> {
        let (span, name) = (application.span, application.name.text.as_str());
        let (operator, argument) = match name {
            "min" => return self.extremum(BinaryOperator::Min, application),
            "max" => return self.extremum(BinaryOperator::Max, application),
            "harmonic" if application.arguments.len() == 2 => {
                let arguments = plain_arguments(application, &["n", "2"])?;
                (self.harmonic_of_order(arguments[1])?, arguments[0])
            }
            _ => (
                UnaryOperator::named(name).ok_or_else(|| self.not_a_function(application))?,
                plain_arguments(application, &["x"])?[0],
            ),
        };
        unary(operator, self.number(argument)?, span)
    }

    fn harmonic_of_order(&mut self, order: &Term) -> Result<UnaryOperator, Diagnostic> {
        match self.expression(order)? {
            Expr::Number(order) if order.is_one() => Ok(UnaryOperator::Harmonic),
            Expr::Number(order) if order == 2.into() => Ok(UnaryOperator::HarmonicOfSquares),
            _ => Err(Diagnostic::error(order.span, "the order of `harmonic` must be 1 or 2")),
        }
    }

    fn extremum(&mut self, operator: BinaryOperator, application: &Application) -> Outcome<Expr> {
        let both = plain_arguments(application, &["a", "b"])?;
        let later = self.later_calls(&both);
        binary(operator, self.operand(both[0], 0, &later)?, self.number(both[1])?, application.span)
    }

    fn not_a_function(&self, application: &Application) -> Diagnostic {
        const FUNCTIONS: [&str; 11] = [
            "min", "max", "abs", "floor", "ceil", "prob", "flip", "choice", "harmonic", "sqrt",
            "log2",
        ];
        let name = application.name.text.as_str();
        let error = |message: String| Diagnostic::error(application.span, message);
        if matches!(name, "log" | "lg") {
            return error(format!("the base of `{name}` is ambiguous"))
                .with_hint("write `log2(x)`, or `ln(x)` for the base e");
        }
        let meant = self.similar_function(name).or_else(|| distributions::meant_by(name));
        let error = error(format!("there is no function `{name}`"));
        let text = |term: &Term| &self.source[term.span.start..term.span.end];
        let bracketed = |term: &Term| match term.kind {
            TermKind::Name(_) | TermKind::Number(_) | TermKind::Group(_) => text(term).into(),
            _ => format!("({})", text(term)),
        };
        let (hint, rewritten) = match (name, &application.terms()[..]) {
            ("pow", [base, exponent]) => (
                "write a power as `x^2`".into(),
                Some([bracketed(base), bracketed(exponent)].join("^")),
            ),
            ("round", [value]) => {
                ("write `floor(x + 1/2)`".into(), Some(format!("floor({} + 1/2)", text(value))))
            }
            ("Exp", _) => ("write `exp(x)` for eˣ, or `exponential(rate)` for a draw".into(), None),
            ("swap", _) => ("`swap(a, b)` is a statement of its own".into(), None),
            _ if distributions::is_real_or_integer(name) => {
                (format!("write {}", distributions::EITHER_UNIFORM), None)
            }
            (_, [factor]) if self.names.is_number(name) => (
                format!("to multiply, write `{name}*(…)`"),
                Some(format!("{name}*({})", text(factor))),
            ),
            ("E" | "Pr", _) => ("only a query can ask for a mean or a chance".into(), None),
            _ => match meant.or_else(|| closest(name, FUNCTIONS)) {
                Some(meant) => return error.suggesting(application.name.span, meant),
                None => (
                    format!("to multiply, write `{name}*(…)`; an array's element is `{name}[…]`"),
                    None,
                ),
            },
        };
        // There the rewritten part might need brackets, as in `1/n(n - 1)`.
        let before = self.source[..application.span.start].trim_end();
        let is_bound_tightly =
            ["/", "÷", "^", "%", "mod", "div"].iter().any(|it| before.ends_with(it));
        let fix =
            rewritten.filter(|_| !is_bound_tightly).map(|text| Fix::new(application.span, text));
        error.with_hint(hint).offering(fix)
    }
}
