//! Tells expressions from conditions, folds constants, and keeps the resulting trees shallow.

use super::distributions::{self, plain_arguments};
use super::names::Names;
use super::{BinaryOperator, Comparison, Condition, Expr, UnaryOperator, constants};
use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::syntax::ast::{Application, Level, Operator, Term, TermKind};
use crate::syntax::limits;

/// Longer sums, conjunctions and disjunctions are grouped in runs of this length.
const LONGEST_RUN: usize = 32;

/// A tree with what is limited about it.
#[derive(Clone)]
struct Measured<T> {
    tree: T,
    depth: usize,
    degree: usize,
}

type Outcome<T> = Result<Measured<T>, Diagnostic>;

fn measured<T>(tree: T, depth: usize, degree: usize, span: Span) -> Outcome<T> {
    if depth > limits::TREE_DEPTH {
        let message = format!("this formula is more than {} operations deep", limits::TREE_DEPTH);
        return Err(Diagnostic::error(span, message).with_hint("compute it in several steps"));
    }
    if degree > limits::DEGREE {
        let message =
            format!("the degree of this formula is above the limit of {}", limits::DEGREE);
        return Err(Diagnostic::error(span, message));
    }
    Ok(Measured { tree, depth, degree })
}

fn leaf(tree: Expr) -> Measured<Expr> {
    Measured { degree: matches!(tree, Expr::Variable(_)).into(), depth: 1, tree }
}

pub struct Formulas<'a> {
    names: &'a mut Names,
    /// How many chains such as `a < b < c` have the current term in their middle. Each doubles it.
    copies: usize,
}

impl<'a> Formulas<'a> {
    pub fn new(names: &'a mut Names) -> Self {
        Formulas { names, copies: 0 }
    }

    pub fn expression(&mut self, term: &Term) -> Result<Expr, Diagnostic> {
        Ok(self.number(term)?.tree)
    }

    pub fn condition(&mut self, term: &Term) -> Result<Condition, Diagnostic> {
        Ok(self.truth(term)?.tree)
    }

    fn number(&mut self, term: &Term) -> Outcome<Expr> {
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
        match &term.kind {
            TermKind::Number(text) => Ok(leaf(Expr::Number(constants::literal(text, span)?))),
            TermKind::Name(name) => self.names.read(name, span).map(leaf),
            TermKind::Group(inner) => self.number(inner),
            TermKind::Negate(operand) => unary(UnaryOperator::Negate, self.number(operand)?, span),
            TermKind::Application(application) => self.application(application),
            TermKind::Indicator(inner) => {
                let Measured { tree, depth, .. } = self.truth(inner)?;
                match constants::truth(&tree) {
                    Some(holds) => Ok(leaf(Expr::Number(Rational::from(i64::from(holds))))),
                    None => measured(Expr::Indicator(Box::new(tree)), depth + 1, 0, span),
                }
            }
            TermKind::Chain(first, rest) => match rest[0].0.level() {
                Level::Sum => self.sum(first, rest, span),
                Level::Product | Level::Power => self.product(first, rest),
                Level::Comparison | Level::And | Level::Or => Err(not_a_number(span)),
            },
            TermKind::Truth(_) => {
                Err(not_a_number(span).with_hint("a flag is a number: write 1 or 0"))
            }
            TermKind::Not(_) => Err(not_a_number(span)),
        }
    }

    fn sum(&mut self, first: &Term, rest: &[(Operator, Term)], span: Span) -> Outcome<Expr> {
        let mut terms = vec![(BinaryOperator::Add, self.number(first)?)];
        for (operator, term) in rest {
            let operator = match operator {
                Operator::Add => BinaryOperator::Add,
                _ if terms.len() % LONGEST_RUN != 0 => BinaryOperator::Subtract,
                _ => {
                    // The first term of a run carries its own sign.
                    let negated = unary(UnaryOperator::Negate, self.number(term)?, span)?;
                    terms.push((BinaryOperator::Add, negated));
                    continue;
                }
            };
            terms.push((operator, self.number(term)?));
        }
        let add = |(_, left), (operator, right)| {
            Ok((BinaryOperator::Add, self.counted(binary(operator, left, right, span)?, span)?))
        };
        Ok(join_in_runs(terms, add)?.1)
    }

    fn product(&mut self, first: &Term, rest: &[(Operator, Term)]) -> Outcome<Expr> {
        let mut product = self.number(first)?;
        for (operator, term) in rest {
            let (factor, span) = (self.number(term)?, first.span.to(term.span));
            product = match operator {
                Operator::Power => power(product, &factor.tree, span)?,
                Operator::Divide => binary(BinaryOperator::Divide, product, factor, span)?,
                Operator::Modulo => binary(BinaryOperator::Modulo, product, factor, span)?,
                _ => binary(BinaryOperator::Multiply, product, factor, span)?,
            };
            product = self.counted(product, span)?;
        }
        Ok(product)
    }

    fn application(&mut self, application: &Application) -> Outcome<Expr> {
        let span = application.span;
        let operator = match application.name.text.as_str() {
            "min" => return self.extremum(BinaryOperator::Min, application),
            "max" => return self.extremum(BinaryOperator::Max, application),
            name => UnaryOperator::named(name).ok_or_else(|| not_a_function(application))?,
        };
        unary(operator, self.number(plain_arguments(application, &["x"])?[0])?, span)
    }

    fn extremum(&mut self, operator: BinaryOperator, application: &Application) -> Outcome<Expr> {
        let arguments = plain_arguments(application, &["a", "b"])?;
        binary(operator, self.number(arguments[0])?, self.number(arguments[1])?, application.span)
    }

    fn truth(&mut self, term: &Term) -> Outcome<Condition> {
        let span = term.span;
        match &term.kind {
            TermKind::Truth(value) => measured(Condition::Constant(*value), 1, 0, span),
            TermKind::Group(inner) => self.truth(inner),
            TermKind::Not(operand) => {
                let Measured { tree, depth, .. } = self.truth(operand)?;
                measured(Condition::Not(Box::new(tree)), depth + 1, 0, span)
            }
            TermKind::Chain(first, rest) if rest[0].0.level() == Level::Comparison => {
                connect(Condition::And, self.comparisons(first, rest)?, span)
            }
            TermKind::Chain(first, rest) if matches!(rest[0].0, Operator::And | Operator::Or) => {
                let mut operands = vec![self.truth(first)?];
                for (_, term) in rest {
                    operands.push(self.truth(term)?);
                }
                let is_and = rest[0].0 == Operator::And;
                connect(if is_and { Condition::And } else { Condition::Or }, operands, span)
            }
            TermKind::Name(name) if matches!(&*name.to_lowercase(), "true" | "false") => {
                Err(Diagnostic::error(span, format!("`{name}` is not a keyword"))
                    .with_hint(format!("did you mean `{}`?", name.to_lowercase())))
            }
            TermKind::Application(coin)
                if distributions::meant_by(&coin.name.text) == Some("bernoulli") =>
            {
                Err(Diagnostic::error(span, format!("`{}(…)` is not a guard", coin.name.text))
                    .with_hint("toss a coin with `prob(p)`"))
            }
            _ => {
                self.number(term)?;
                Err(Diagnostic::error(span, "expected a condition, but this is a number")
                    .with_hint("compare it with something, as in `x != 0`; a coin is `prob(p)`"))
            }
        }
    }

    fn comparisons(
        &mut self,
        first: &Term,
        rest: &[(Operator, Term)],
    ) -> Result<Vec<Measured<Condition>>, Diagnostic> {
        let mut left = self.number(first)?;
        let mut comparisons = Vec::new();
        for (index, (operator, term)) in rest.iter().enumerate() {
            let is_middle = usize::from(index + 1 < rest.len());
            if self.copies + is_middle > limits::CHAIN_NESTING {
                return Err(Diagnostic::error(
                    term.span,
                    "too many chains of comparisons are nested here",
                )
                .with_hint("write `a < b and b < c` for `a < b < c`"));
            }
            self.copies += is_middle;
            let right = self.number(term)?;
            self.copies -= is_middle;
            let depth = left.depth.max(right.depth) + 1;
            let tree = Condition::Compare(comparison(*operator), left.tree, right.tree.clone());
            comparisons.push(measured(tree, depth, 0, term.span)?);
            left = right;
        }
        Ok(comparisons)
    }
}

fn unary(operator: UnaryOperator, operand: Measured<Expr>, span: Span) -> Outcome<Expr> {
    if let Expr::Number(value) = &operand.tree
        && let Some(value) = constants::unary(operator, value, span)?
    {
        return Ok(leaf(Expr::Number(value)));
    }
    measured(Expr::Unary(operator, Box::new(operand.tree)), operand.depth + 1, operand.degree, span)
}

fn binary(
    operator: BinaryOperator,
    left: Measured<Expr>,
    right: Measured<Expr>,
    span: Span,
) -> Outcome<Expr> {
    use BinaryOperator::{Divide, Modulo, Multiply};
    if let Expr::Number(right) = &right.tree {
        if right.is_zero() && matches!(operator, Divide | Modulo) {
            return Err(Diagnostic::error(span, "this divides by zero"));
        }
        if let Expr::Number(left) = &left.tree
            && let Some(value) = constants::binary(operator, left, right, span)?
        {
            return Ok(leaf(Expr::Number(value)));
        }
    }
    let degree = match operator {
        Multiply | Divide => left.degree + right.degree,
        _ => left.degree.max(right.degree),
    };
    let depth = left.depth.max(right.depth) + 1;
    measured(Expr::Binary(operator, Box::new(left.tree), Box::new(right.tree)), depth, degree, span)
}

fn power(base: Measured<Expr>, exponent: &Expr, span: Span) -> Outcome<Expr> {
    let exponent = match exponent {
        Expr::Number(value) if value.is_integer() && !value.is_negative() => value.to_i32(),
        _ => {
            return Err(Diagnostic::error(span, "an exponent must be a constant natural number")
                .with_hint("write `1/x` for `x^-1`, and compute `2^n` with a loop"));
        }
    };
    let exponent = exponent.ok_or_else(|| Diagnostic::error(span, "this exponent is too large"))?;
    let exponent = exponent.unsigned_abs();
    if let Expr::Number(value) = &base.tree {
        return Ok(leaf(Expr::Number(constants::power(value, exponent, span)?)));
    }
    let degree = base.degree.max(1).saturating_mul(exponent as usize);
    measured(Expr::Power(Box::new(base.tree), exponent), base.depth + 1, degree, span)
}

fn connect(
    connective: fn(Box<Condition>, Box<Condition>) -> Condition,
    operands: Vec<Measured<Condition>>,
    span: Span,
) -> Outcome<Condition> {
    join_in_runs(operands, |left, right| {
        let depth = left.depth.max(right.depth) + 1;
        measured(connective(Box::new(left.tree), Box::new(right.tree)), depth, 0, span)
    })
}

/// Joins each run from the left, and then the runs, so that depth grows like a logarithm.
fn join_in_runs<T>(
    mut operands: Vec<T>,
    mut join: impl FnMut(T, T) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    while operands.len() > 1 {
        let mut rest = std::mem::take(&mut operands).into_iter();
        while let Some(first) = rest.next() {
            operands.push(rest.by_ref().take(LONGEST_RUN - 1).try_fold(first, &mut join)?);
        }
    }
    Ok(operands.remove(0))
}

fn comparison(operator: Operator) -> Comparison {
    match operator {
        Operator::Less => Comparison::Less,
        Operator::LessOrEqual => Comparison::LessOrEqual,
        Operator::NotEqual => Comparison::NotEqual,
        Operator::GreaterOrEqual => Comparison::GreaterOrEqual,
        Operator::Greater => Comparison::Greater,
        _ => Comparison::Equal,
    }
}

fn not_a_number(span: Span) -> Diagnostic {
    Diagnostic::error(span, "expected a number, but this is a condition")
        .with_hint("`[condition]` is 1 where the condition holds, and 0 elsewhere")
}

fn not_a_function(application: &Application) -> Diagnostic {
    let name = application.name.text.as_str();
    let error = |message: String| Diagnostic::error(application.span, message);
    if name == "prob" {
        return error("`prob(…)` must be the whole guard of an `if` or `while`".into())
            .with_hint("nest two `if`s, or toss the coin first: `c ~ bernoulli(p)`");
    }
    if let Some(distribution) = distributions::meant_by(name) {
        let statement = match distributions::is_real_or_integer(name) {
            true => distributions::EITHER_UNIFORM.into(),
            false => format!("`x ~ {distribution}(…)`"),
        };
        return error(format!("`{name}(…)` cannot stand in a formula"))
            .with_hint(format!("draw a sample in a statement of its own: {statement}"));
    }
    let hint = match (name, closest(name, ["min", "max", "abs", "floor", "ceil", "prob"])) {
        ("pow", _) => "write a power as `x^2`".into(),
        ("round", _) => "write `floor(x + 1/2)`".into(),
        ("sqrt" | "log" | "ln" | "log2" | "exp" | "sin" | "cos", _) => {
            "formulas have `min`, `max`, `abs`, `floor` and `ceil`".into()
        }
        (_, Some(builtin)) => format!("did you mean `{builtin}`?"),
        _ => format!("to multiply, write `{name}*(…)`; to call a function, `y := call {name}(…)`"),
    };
    error(format!("formulas have no function `{name}`")).with_hint(hint)
}
