//! The one table of precedence, for conditions and expressions alike.

use std::sync::LazyLock;

use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::ast::*;
use super::builder::{Builder, next};
use super::habits::decimal_comma;
use super::{Rule, limits};
use crate::diagnostic::{Diagnostic, Fix, Span};

/// Loosest first.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let infix = |rule| Op::infix(rule, Assoc::Left);
    PrattParser::new()
        .op(infix(Rule::or))
        .op(infix(Rule::and))
        .op(Op::prefix(Rule::not))
        .op(infix(Rule::comparison))
        .op(infix(Rule::add) | infix(Rule::subtract))
        .op(infix(Rule::multiply)
            | infix(Rule::juxtaposed)
            | infix(Rule::divide)
            | infix(Rule::quotient)
            | infix(Rule::percent)
            | infix(Rule::modulo))
        .op(Op::prefix(Rule::negate) | Op::prefix(Rule::plus))
        .op(infix(Rule::power) | Op::postfix(Rule::superscript))
});

impl Builder<'_> {
    pub fn formula(self, pair: Pair<Rule>) -> Result<Term, Diagnostic> {
        self.nested_formula(pair, 0)
    }

    /// Formulas that commas join. In `x, y >= 0` they could mean something else, so it is refused.
    pub fn facts(self, pair: Pair<Rule>) -> Result<Term, Diagnostic> {
        let rest = &pair.as_span().get_input()[pair.as_span().end()..];
        let ends_claim = self.offset == 0 && rest.trim_start().starts_with('}');
        let mut facts =
            pair.into_inner().map(|fact| self.formula(fact)).collect::<Result<Vec<_>, _>>()?;
        if let Some(error) = facts.windows(2).find_map(|two| stray_comma(&two[0], &two[1])) {
            let (last, others) = facts.split_last().expect("a comma has two sides");
            let comma = Span { start: others[others.len() - 1].span.end, end: last.span.start };
            let precedes_potential = ends_claim && others.iter().all(Term::is_condition);
            let is_last = error.span == last.span;
            return Err(if precedes_potential && is_last {
                error.with_fix(comma, "; ")
            } else {
                error
            });
        }
        let first = facts.remove(0);
        Ok(facts.into_iter().fold(first, |all, fact| join(all, Operator::And, fact)))
    }

    /// `depth` counts the brackets and signs around the formula.
    fn nested_formula(self, pair: Pair<Rule>, depth: usize) -> Result<Term, Diagnostic> {
        self.check_juxtapositions(&pair)?;
        let depth = depth + sign_depth(&pair);
        if depth > limits::NESTING {
            let message =
                format!("this formula is nested more than {} levels deep", limits::NESTING);
            return Err(Diagnostic::error(self.span(&pair), message));
        }
        PRECEDENCE
            .map_primary(|primary| self.primary(primary, depth + 1))
            .map_prefix(|sign, operand| {
                let operand = Box::new(operand?);
                let span = self.span(&sign).to(operand.span);
                let kind = match sign.as_rule() {
                    Rule::not => TermKind::Not(operand),
                    Rule::negate => TermKind::Negate(operand),
                    _ => TermKind::Group(operand),
                };
                Ok(Term { kind, span })
            })
            .map_postfix(|base, superscript| {
                let kind = TermKind::Number(superscript.as_str().chars().map(lowered).collect());
                Ok(join(base?, Operator::Power, Term { kind, span: self.span(&superscript) }))
            })
            .map_infix(|left, sign, right| Ok(join(left?, operator(&sign), right?)))
            .parse(pair.into_inner())
    }

    pub fn primary(self, pair: Pair<Rule>, depth: usize) -> Result<Term, Diagnostic> {
        let span = self.span(&pair);
        let inner = |pair: Pair<Rule>| {
            self.nested_formula(next(&mut pair.into_inner()), depth).map(Box::new)
        };
        let kind = match pair.as_rule() {
            Rule::number => TermKind::Number(pair.as_str().into()),
            Rule::name => TermKind::Name(pair.as_str().into()),
            Rule::truth => TermKind::Truth(pair.as_str().starts_with('t')),
            Rule::group => TermKind::Group(inner(pair)?),
            Rule::indicator => TermKind::Indicator(inner(pair)?),
            Rule::element => self.element(pair, depth)?,
            Rule::call => TermKind::Call(Box::new(self.application(pair, depth)?)),
            _ => TermKind::Application(Box::new(self.application(pair, depth)?)),
        };
        Ok(Term { kind, span })
    }

    fn element(self, pair: Pair<Rule>, depth: usize) -> Result<TermKind, Diagnostic> {
        let mut parts = pair.into_inner();
        let name = self.word(next(&mut parts));
        let indices = parts.flat_map(Pair::into_inner).map(|it| self.nested_formula(it, depth));
        Ok(TermKind::Element(name, indices.collect::<Result<_, _>>()?))
    }

    pub fn application(self, pair: Pair<Rule>, depth: usize) -> Result<Application, Diagnostic> {
        let span = self.span(&pair);
        let mut parts = pair.into_inner();
        let name = self.word(next(&mut parts));
        let mut arguments = Vec::new();
        for argument in parts.flat_map(Pair::into_inner) {
            let parts = &mut argument.into_inner();
            let value = self.nested_formula(next(parts), depth)?;
            let weight = parts.next().map(|part| self.nested_formula(part, depth)).transpose()?;
            arguments.push(Argument { value, weight });
        }
        Ok(Application { name, arguments, span })
    }

    /// Refuses a product without `*` wherever readers would disagree about it.
    fn check_juxtapositions(self, formula: &Pair<Rule>) -> Result<(), Diagnostic> {
        let mut last_operator = None;
        let mut previous = formula.clone();
        let mut parts = formula.clone().into_inner();
        while let Some(part) = parts.next() {
            match part.as_rule() {
                Rule::juxtaposed => {
                    let right = parts.peek().expect("an operand follows an operator");
                    if let Some((message, hint)) = ambiguity(last_operator, &previous, &right) {
                        let span = self.span(&previous).to(self.span(&right));
                        let digits = [previous.as_str(), right.as_str()].concat().replace('_', "");
                        let is_one_number = digits.bytes().all(|byte| byte.is_ascii_digit());
                        let fix = is_one_number.then(|| Fix::new(span, digits));
                        return Err(Diagnostic::error(span, message).with_hint(hint).offering(fix));
                    }
                }
                rule if is_infix(rule) => last_operator = Some(rule),
                _ => {}
            }
            previous = part;
        }
        Ok(())
    }
}

fn stray_comma(left: &Term, right: &Term) -> Option<Diagnostic> {
    let number = [left, right].into_iter().find(|term| !term.is_condition())?;
    Some(match left.has_decimal_comma_before(right) {
        true => decimal_comma(left.span, right.span),
        false => Diagnostic::error(number.span, "a comma joins conditions, but this is a number")
            .with_hint("write each in full, as in `x > 0, y > 0`; a claim's potential follows `;`"),
    })
}

/// What is wrong with `left` directly before `right`, and a hint.
fn ambiguity(
    last_operator: Option<Rule>,
    left: &Pair<Rule>,
    right: &Pair<Rule>,
) -> Option<(&'static str, &'static str)> {
    let after_number = left.as_rule() == Rule::number;
    let hexadecimal = |digits: &str| digits.starts_with(|digit: char| digit.is_ascii_digit());
    Some(match last_operator {
        _ if left.as_rule() == Rule::call => {
            ("a product with a call needs its `*`", "write `2*f(x)` or `f(x)*y`")
        }
        _ if after_number && right.as_str().starts_with('_') => {
            ("a number cannot hold `_`", "write its digits together, as in `1000`")
        }
        _ if left.as_str() == "0" && right.as_str().strip_prefix('x').is_some_and(hexadecimal) => {
            ("Appl has no hexadecimal numbers", "write the number in decimal")
        }
        Some(Rule::divide) => (
            "a product without `*` after `/` is ambiguous",
            "`1/2d` could be either: write `1/2*d` or `1/(2*d)`",
        ),
        Some(Rule::quotient) => (
            "a product without `*` after `div` is ambiguous",
            "write `(x div 2)*d` or `x div (2*d)`",
        ),
        Some(Rule::modulo | Rule::percent) => (
            "a product without `*` after `mod` is ambiguous",
            "write `(x mod 2)*d` or `x mod (2*d)`",
        ),
        Some(Rule::power) => {
            ("a product without `*` after `^` is ambiguous", "for x² times y, write `x^2*y`")
        }
        _ => return None,
    })
}

/// At least as many as the signs and `not`s that are ever open at once, each of which is a level
/// of recursion in the Pratt parser.
fn sign_depth(formula: &Pair<Rule>) -> usize {
    let (mut nots, mut signs, mut deepest) = (0, 0, 0);
    for part in formula.clone().into_inner() {
        match part.as_rule() {
            // A `not` holds all that is open until the next `and` or `or`.
            Rule::not => (nots, signs) = (nots + signs + 1, 0),
            Rule::negate | Rule::plus => signs += 1,
            Rule::and | Rule::or => (nots, signs) = (0, 0),
            rule if rule != Rule::power && is_infix(rule) => signs = 0,
            _ => {}
        }
        deepest = deepest.max(nots + signs);
    }
    deepest
}

fn is_infix(rule: Rule) -> bool {
    use Rule::*;
    matches!(rule, or | and | comparison | add | subtract | power)
        || matches!(rule, multiply | juxtaposed | divide | quotient | modulo | percent)
}

pub fn operator(sign: &Pair<Rule>) -> Operator {
    match sign.as_str() {
        "or" | "∨" | "||" => Operator::Or,
        "and" | "∧" | "&&" => Operator::And,
        "<" => Operator::Less,
        "<=" => Operator::LessOrEqual,
        "=" | "==" => Operator::Equal,
        "!=" => Operator::NotEqual,
        ">=" => Operator::GreaterOrEqual,
        ">" => Operator::Greater,
        "+" | "+=" | "++" => Operator::Add,
        "-" | "-=" | "--" => Operator::Subtract,
        "/" | "/=" => Operator::Divide,
        "div" => Operator::Quotient,
        "mod" | "%" => Operator::Modulo,
        "^" => Operator::Power,
        _ => Operator::Multiply,
    }
}

fn join(left: Term, operator: Operator, right: Term) -> Term {
    let span = left.span.to(right.span);
    let kind = match left.kind {
        TermKind::Chain(first, mut rest) if rest[0].0.level() == operator.level() => {
            rest.push((operator, right));
            TermKind::Chain(first, rest)
        }
        _ => TermKind::Chain(Box::new(left), vec![(operator, right)]),
    };
    Term { kind, span }
}

fn lowered(superscript: char) -> char {
    let mut digits = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9');
    digits.find(|&(raised, _)| raised == superscript).map_or(superscript, |(_, digit)| digit)
}
