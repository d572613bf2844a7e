//! Expressions and conditions, set as mathematics.

use serde::Serialize;

use super::latex::LATEX;
use crate::algebra::Rational;
use crate::program::print::{APPL, Notation, Printer};
use crate::program::{BinaryOperator, Comparison, Condition, Expr, Program};

/// One formula in three notations.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Formula {
    /// Appl, with exact numbers and an explicit `*`.
    pub text: String,
    /// LaTeX for math mode.
    pub latex: String,
    /// A `<math>` element in which all text is escaped.
    pub mathml: String,
}

impl Formula {
    pub fn of_expr(program: &Program, expr: &Expr) -> Formula {
        Formula::write(program, &|printer| printer.expr(expr))
    }

    pub fn of_condition(program: &Program, condition: &Condition) -> Formula {
        Formula::write(program, &|printer| printer.condition(condition))
    }

    /// With long fractions rounded to decimals; none if it has no long fraction.
    pub fn rounded(program: &Program, expr: &Expr) -> Option<Formula> {
        // An exponent magnifies the error in its base without limit.
        let mut has_power = false;
        expr.visit(&mut |it| has_power |= matches!(it, Expr::Binary(BinaryOperator::Power, ..)));
        if has_power {
            return None;
        }
        let rounded = Formula::write(program, &|printer| {
            printer.round = decimal_if_long;
            printer.expr(expr);
        });
        // Exact numbers are written without a point, and every rounded one has one.
        rounded.text.contains('.').then_some(rounded)
    }

    /// Compares two formulas of expressions.
    pub fn relation(left: &Formula, comparison: Comparison, right: &Formula) -> Formula {
        let sign = |notation: &Notation| notation.comparisons[comparison as usize];
        let left_mathml = left.mathml.trim_end_matches(MATH[1]);
        let right_mathml = right.mathml.trim_start_matches(MATH[0]);
        Formula {
            text: [&left.text, sign(&APPL), &right.text].concat(),
            latex: [&left.latex, sign(&LATEX), &right.latex].concat(),
            mathml: [left_mathml, sign(&MATHML), right_mathml].concat(),
        }
    }

    fn write(program: &Program, print: &dyn Fn(&mut Printer)) -> Formula {
        let [text, latex, mathml] = [&APPL, &LATEX, &MATHML].map(|notation| {
            let mut printer = Printer::new(program, notation);
            print(&mut printer);
            printer.output
        });
        Formula { text, latex, mathml: [MATH[0], &mathml, MATH[1]].concat() }
    }
}

/// Five significant digits, and at least one after the point.
fn decimal_if_long(value: &Rational) -> Option<String> {
    const LONGEST_FRACTION: usize = "147/10".len() - 1;
    let approximation = value.to_f64();
    let is_long = !value.is_integer() && value.to_string().len() > LONGEST_FRACTION;
    if !is_long || !(1e-15..1e15).contains(&approximation) {
        return None;
    }
    let places = (4.0 - libm::floor(libm::log10(approximation))).max(1.0) as usize;
    let decimal = format!("{approximation:.places$}");
    let shortest = decimal.trim_end_matches('0');
    Some(if shortest.ends_with('.') { format!("{shortest}0") } else { shortest.into() })
}

const MATH: [&str; 2] = ["<math>", "</math>"];

const MATHML: Notation = Notation {
    name: |name| {
        let name = name.replace('&', "&amp;").replace('<', "&lt;");
        format!("<mi>{name}</mi>")
    },
    digits: ["<mn>", "</mn>"],
    brackets: ["<mrow><mo>(</mo>", "<mo>)</mo></mrow>"],
    indicator: ["<mrow><mo>[</mo>", "<mo>]</mo></mrow>"],
    abs: ["<mrow><mo>|</mo>", "<mo>|</mo></mrow>"],
    floor: ["<mrow><mo>⌊</mo>", "<mo>⌋</mo></mrow>"],
    ceil: ["<mrow><mo>⌈</mo>", "<mo>⌉</mo></mrow>"],
    harmonic: ["<msub><mi>H</mi><mrow>", "</mrow></msub>"],
    harmonic_of_squares: ["<msubsup><mi>H</mi><mrow>", "</mrow><mn>(2)</mn></msubsup>"],
    log2: ["<mrow><msub><mi>log</mi><mn>2</mn></msub><mrow><mo>(</mo>", "<mo>)</mo></mrow></mrow>"],
    ln: ["<mrow><mi>ln</mi><mrow><mo>(</mo>", "<mo>)</mo></mrow></mrow>"],
    exp: ["<mrow><mi>exp</mi><mrow><mo>(</mo>", "<mo>)</mo></mrow></mrow>"],
    sqrt: ["<msqrt>", "</msqrt>"],
    min: ["<mrow><mi>min</mi><mrow><mo>(</mo>", "<mo>,</mo>", "<mo>)</mo></mrow></mrow>"],
    max: ["<mrow><mi>max</mi><mrow><mo>(</mo>", "<mo>,</mo>", "<mo>)</mo></mrow></mrow>"],
    power: ["<msup><mrow>", "</mrow><mrow>", "</mrow></msup>"],
    raises_exponents: true,
    fraction: Some(["<mfrac><mrow>", "</mrow><mrow>", "</mrow></mfrac>"]),
    negative: "<mo form=\"prefix\">−</mo>",
    plus: "<mo>+</mo>",
    minus: "<mo>−</mo>",
    times: "<mo>⋅</mo>",
    coefficient_times: "<mspace width=\"0.1em\"></mspace>",
    modulo: "<mo>mod</mo>",
    comparisons: [
        "<mo>&lt;</mo>",
        "<mo>≤</mo>",
        "<mo>=</mo>",
        "<mo>≠</mo>",
        "<mo>≥</mo>",
        "<mo>&gt;</mo>",
    ],
    not: "<mo form=\"prefix\">¬</mo>",
    and: "<mo lspace=\"0.5em\" rspace=\"0.5em\">∧</mo>",
    or: "<mo lspace=\"0.5em\" rspace=\"0.5em\">∨</mo>",
    truth: ["<mtext>false</mtext>", "<mtext>true</mtext>"],
};
