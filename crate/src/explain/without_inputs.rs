//! A program with no inputs has one value, so its solved value is a bound like any other.

use crate::algebra::Rational;
use crate::certificate::Question;
use crate::check::{CheckedValue, Checker};
use crate::program::exact::Exact;
use crate::program::{Expr, Program, Side};
use crate::render::formula::Formula;
use crate::report::{Bound, ProvedBound, Report};

/// An end that is not exact is rounded outward to so many digits, unless it is short as it is.
const DIGITS: u32 = 8;
const SHORT_BITS: usize = 32;

impl Report {
    /// Takes each end of the value that beats the checker's bound, and the powers of the lower one.
    pub fn add_value(
        &mut self,
        program: &Program,
        checker: Option<&Checker>,
        value: &CheckedValue,
    ) {
        let mut tightest = |question: Question, side: Side, solved: Option<Rational>| {
            let known = checker.and_then(|it| it.bound_at(question, side, &|_| Rational::ZERO));
            let Some(end) = solved.map(|end| shortened(end, side, value.is_exact())) else {
                return known;
            };
            if known
                .as_ref()
                .is_some_and(|it| if side == Side::Upper { *it <= end } else { *it >= end })
            {
                return known;
            }
            self.set(question, side, solved_bound(program, &end, known.is_some()));
            Some(end)
        };
        let upper = tightest(Question::MEAN, Side::Upper, value.upper().finite().cloned());
        let lower = tightest(Question::MEAN, Side::Lower, value.lower().finite().cloned());
        for order in 2..=super::summary::MOST_MOMENTS {
            let question = Question::cost(order);
            let stated = checker.filter(|it| it.bound(question, Side::Lower).is_some());
            tightest(question, Side::Lower, stated.and_then(|it| it.power_of_value(order, value)));
        }
        self.exact |= upper.is_some() && upper == lower;
        // Nothing tighter was missed where a symbolic bound is the value.
        for bound in [&mut self.upper, &mut self.lower] {
            if let Bound::Proved(proved) = bound
                && proved.theorem != THEOREM
            {
                proved.note = None;
            }
        }
    }
}

const THEOREM: &str = "Markov chain";

fn shortened(end: Rational, side: Side, is_exact: bool) -> Rational {
    let round = if side == Side::Upper { Rational::ceil } else { Rational::floor };
    if is_exact || end.bits() <= SHORT_BITS { end } else { Exact(end).rounded(DIGITS, round).0 }
}

fn solved_bound(program: &Program, end: &Rational, has_looser_proof: bool) -> Bound {
    let expr = Expr::Number(end.clone());
    let formula = Formula::of_expr(program, &expr);
    let note = match has_looser_proof {
        true => {
            "it was solved state by state, and the proof between the lines gives a looser bound"
        }
        false => "it was solved state by state, and has no proof between the lines",
    };
    Bound::Proved(ProvedBound {
        bound: formula.text.clone(),
        approximately: Formula::rounded(program, &expr).unwrap_or_else(|| formula.clone()),
        formula,
        leading: None,
        theorem: THEOREM.into(),
        is_trivial: false,
        note: Some(note.into()),
    })
}
