//! Writes formulas with as few brackets as keep their value, in Appl or in another notation.

use super::{BinaryOperator, Comparison, Condition, Expr, Program, UnaryOperator};
use crate::algebra::Rational;

/// What goes before and after something.
pub type Fence = [&'static str; 2];

/// How one notation spells each part of a formula.
pub struct Notation {
    pub name: fn(&str) -> String,
    pub digits: Fence,
    pub brackets: Fence,
    pub indicator: Fence,
    pub abs: Fence,
    pub floor: Fence,
    pub ceil: Fence,
    pub harmonic: Fence,
    pub harmonic_of_squares: Fence,
    pub log2: Fence,
    pub ln: Fence,
    pub exp: Fence,
    pub sqrt: Fence,
    /// Before, between and after two operands.
    pub min: [&'static str; 3],
    pub max: [&'static str; 3],
    pub power: [&'static str; 3],
    /// Whether an exponent is raised, and so needs no brackets.
    pub raises_exponents: bool,
    /// None where a quotient is written on the line, with `/`.
    pub fraction: Option<[&'static str; 3]>,
    pub negative: &'static str,
    pub plus: &'static str,
    pub minus: &'static str,
    pub times: &'static str,
    /// Between a coefficient and a letter or bracket.
    pub coefficient_times: &'static str,
    pub modulo: &'static str,
    /// `<`, `<=`, `=`, `!=`, `>=` and `>`.
    pub comparisons: [&'static str; 6],
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    /// False and true.
    pub truth: [&'static str; 2],
}

pub const APPL: Notation = Notation {
    name: str::to_owned,
    digits: ["", ""],
    brackets: ["(", ")"],
    indicator: ["[", "]"],
    abs: ["abs(", ")"],
    floor: ["floor(", ")"],
    ceil: ["ceil(", ")"],
    harmonic: ["harmonic(", ")"],
    harmonic_of_squares: ["harmonic(", ", 2)"],
    log2: ["log2(", ")"],
    ln: ["ln(", ")"],
    exp: ["exp(", ")"],
    sqrt: ["sqrt(", ")"],
    min: ["min(", ", ", ")"],
    max: ["max(", ", ", ")"],
    power: ["", "^", ""],
    raises_exponents: false,
    fraction: None,
    negative: "-",
    plus: " + ",
    minus: " - ",
    times: "*",
    coefficient_times: "*",
    modulo: " mod ",
    comparisons: [" < ", " <= ", " = ", " != ", " >= ", " > "],
    not: "not ",
    and: " and ",
    or: " or ",
    truth: ["false", "true"],
};

/// How tightly a printed expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    /// A product with a `mod` in it, into which no sign or factor may be moved.
    Remainder,
    Product,
    Power,
    Atom,
}

pub struct Printer<'a> {
    program: &'a Program,
    notation: &'a Notation,
    /// Gives the decimal to show for a positive number, if it is not to be shown exactly.
    pub round: fn(&Rational) -> Option<String>,
    pub uses_stored_names: bool,
    pub output: String,
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program, notation: &'a Notation) -> Self {
        Printer {
            program,
            notation,
            round: |_| None,
            uses_stored_names: false,
            output: String::new(),
        }
    }

    pub fn push(&mut self, text: &str) {
        self.output.push_str(text);
    }

    /// A sum is walked with a list, as it may have thousands of terms.
    pub fn expr(&mut self, expr: &Expr) {
        let mut pending = vec![(false, expr)];
        let mut is_first = true;
        while let Some((is_subtracted, term)) = pending.pop() {
            match term {
                Expr::Binary(
                    operator @ (BinaryOperator::Add | BinaryOperator::Subtract),
                    left,
                    right,
                ) if !is_subtracted => {
                    pending.extend([
                        (*operator == BinaryOperator::Subtract, &**right),
                        (false, &**left),
                    ]);
                }
                _ => {
                    let is_negative = is_subtracted != has_sign(term);
                    self.push(match (is_first, is_negative) {
                        (true, true) => self.notation.negative,
                        (true, false) => "",
                        (false, true) => self.notation.minus,
                        (false, false) => self.notation.plus,
                    });
                    let leads = is_first && is_negative;
                    self.magnitude(term, if leads { Binding::Product } else { Binding::Remainder });
                    is_first = false;
                }
            }
        }
    }

    /// Writes `expr` without the sign that `has_sign` finds.
    fn magnitude(&mut self, expr: &Expr, least: Binding) {
        let notation = self.notation;
        match expr {
            Expr::Unary(UnaryOperator::Negate, operand) => self.magnitude(operand, least),
            _ if binding(expr) < least => {
                self.push(notation.brackets[0]);
                self.magnitude(expr, Binding::Sum);
                self.push(notation.brackets[1]);
            }
            Expr::Number(value) => self.number(&value.abs()),
            Expr::Variable(variable) if self.uses_stored_names => {
                self.push(&self.program.stored_name_of(*variable))
            }
            Expr::Variable(variable) => {
                self.push(&(notation.name)(self.program.name_of(*variable)))
            }
            Expr::Unary(UnaryOperator::Abs, operand) => self.fenced(notation.abs, operand),
            Expr::Unary(UnaryOperator::Floor, operand) => self.fenced(notation.floor, operand),
            Expr::Unary(UnaryOperator::Ceil, operand) => self.fenced(notation.ceil, operand),
            Expr::Unary(UnaryOperator::Harmonic, operand) => {
                self.fenced(notation.harmonic, operand)
            }
            Expr::Unary(UnaryOperator::HarmonicOfSquares, operand) => {
                self.fenced(notation.harmonic_of_squares, operand)
            }
            Expr::Unary(UnaryOperator::Log2, operand) => self.fenced(notation.log2, operand),
            Expr::Unary(UnaryOperator::Ln, operand) => self.fenced(notation.ln, operand),
            Expr::Unary(UnaryOperator::Exp, operand) => self.fenced(notation.exp, operand),
            Expr::Unary(UnaryOperator::Sqrt, operand) => self.fenced(notation.sqrt, operand),
            Expr::Binary(operator, left, right) => self.binary(expr, *operator, left, right),
            Expr::Power(base, exponent) => {
                self.power(base, &Expr::Number(i64::from(*exponent).into()))
            }
            Expr::Indicator(condition) => {
                self.push(notation.indicator[0]);
                self.condition(condition);
                self.push(notation.indicator[1]);
            }
        }
    }

    fn binary(&mut self, whole: &Expr, operator: BinaryOperator, left: &Expr, right: &Expr) {
        let notation = self.notation;
        match (operator, notation.fraction) {
            (BinaryOperator::Add | BinaryOperator::Subtract, _) => self.expr(whole),
            (BinaryOperator::Min | BinaryOperator::Max, _) => {
                let [open, comma, close] =
                    if operator == BinaryOperator::Min { notation.min } else { notation.max };
                self.fenced([open, comma], left);
                self.fenced(["", close], right);
            }
            (BinaryOperator::Multiply, _) => {
                self.magnitude(left, Binding::Product);
                let touches =
                    matches!(left, Expr::Number(_)) && starts_with_letter_or_bracket(right);
                self.push(if touches { notation.coefficient_times } else { notation.times });
                self.operand(right, Binding::Product);
            }
            (BinaryOperator::Divide, Some([open, bar, close])) => {
                self.push(open);
                self.magnitude(left, Binding::Sum);
                self.fenced([bar, close], right);
            }
            (BinaryOperator::Divide, None) => {
                self.magnitude(left, Binding::Product);
                self.push("/");
                self.operand(right, Binding::Power);
            }
            (BinaryOperator::Modulo, _) => {
                self.operand(left, Binding::Remainder);
                self.push(notation.modulo);
                self.operand(right, Binding::Power);
            }
            (BinaryOperator::Power, _) => self.power(left, right),
        }
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) {
        let [open, between, close] = self.notation.power;
        self.push(open);
        self.operand(base, Binding::Atom);
        self.push(between);
        match self.notation.raises_exponents {
            true => self.expr(exponent),
            false => self.operand(exponent, Binding::Atom),
        }
        self.push(close);
    }

    fn operand(&mut self, expr: &Expr, least: Binding) {
        if has_sign(expr) {
            self.fenced(self.notation.brackets, expr)
        } else {
            self.magnitude(expr, least)
        }
    }

    fn fenced(&mut self, [open, close]: Fence, expr: &Expr) {
        self.push(open);
        self.expr(expr);
        self.push(close);
    }

    fn number(&mut self, value: &Rational) {
        if let Some(decimal) = (self.round)(value) {
            return self.digits(&decimal);
        }
        if value.is_integer() {
            return self.digits(&value.to_string());
        }
        let [open, bar, close] = self.notation.fraction.unwrap_or(["", "/", ""]);
        self.push(open);
        self.digits(&value.numerator().to_string());
        self.push(bar);
        self.digits(&value.denominator().to_string());
        self.push(close);
    }

    fn digits(&mut self, digits: &str) {
        let [open, close] = self.notation.digits;
        self.output.extend([open, digits, close]);
    }

    pub fn relation(&mut self, left: &Expr, comparison: Comparison, right: &Expr) {
        self.expr(left);
        self.push(self.notation.comparisons[comparison as usize]);
        self.expr(right);
    }

    pub fn condition(&mut self, condition: &Condition) {
        match condition {
            Condition::Constant(value) => self.push(self.notation.truth[usize::from(*value)]),
            Condition::Compare(comparison, left, right) => self.relation(left, *comparison, right),
            Condition::Not(operand) => {
                self.push(self.notation.not);
                self.condition_in(
                    !matches!(**operand, Condition::Constant(_) | Condition::Not(_)),
                    operand,
                );
            }
            Condition::And(..) | Condition::Or(..) => self.junction(condition),
        }
    }

    fn junction(&mut self, whole: &Condition) {
        let is_and = matches!(whole, Condition::And(..));
        let (mut pending, mut connective) = (vec![whole], "");
        while let Some(part) = pending.pop() {
            match (part, is_and) {
                (Condition::And(left, right), true) | (Condition::Or(left, right), false) => {
                    pending.extend([&**right, &**left]);
                }
                _ => {
                    self.push(connective);
                    self.condition_in(matches!(part, Condition::Or(..)), part);
                    connective = if is_and { self.notation.and } else { self.notation.or };
                }
            }
        }
    }

    fn condition_in(&mut self, brackets: bool, condition: &Condition) {
        let [open, close] = if brackets { self.notation.brackets } else { ["", ""] };
        self.push(open);
        self.condition(condition);
        self.push(close);
    }
}

/// Whether a term is written with a minus sign before it.
fn has_sign(term: &Expr) -> bool {
    match term {
        Expr::Number(value) => value.is_negative(),
        Expr::Unary(UnaryOperator::Negate, operand) => !has_sign(operand),
        Expr::Binary(BinaryOperator::Multiply | BinaryOperator::Divide, left, _) => has_sign(left),
        _ => false,
    }
}

fn starts_with_letter_or_bracket(factor: &Expr) -> bool {
    match factor {
        Expr::Number(_) | Expr::Unary(UnaryOperator::Negate, _) => false,
        Expr::Binary(BinaryOperator::Divide, ..) => false,
        Expr::Binary(BinaryOperator::Multiply | BinaryOperator::Power, first, _)
        | Expr::Power(first, _) => starts_with_letter_or_bracket(first),
        _ => true,
    }
}

fn binding(expr: &Expr) -> Binding {
    match expr {
        Expr::Binary(BinaryOperator::Add | BinaryOperator::Subtract, ..) => Binding::Sum,
        Expr::Binary(BinaryOperator::Modulo, ..) => Binding::Remainder,
        Expr::Binary(BinaryOperator::Multiply | BinaryOperator::Divide, ..) => Binding::Product,
        Expr::Number(value) if !value.is_integer() => Binding::Product,
        Expr::Power(..) | Expr::Binary(BinaryOperator::Power, ..) => Binding::Power,
        _ => Binding::Atom,
    }
}
