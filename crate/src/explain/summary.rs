//! Fills a report from what the checker has accepted.

use super::query_words::worded;
use super::vocabulary::Vocabulary;
use crate::algebra::{Atom, Guard, Piecewise, Polynomial};
use crate::certificate::{Quantity, Question, Statistic};
use crate::check::Checker;
use crate::program::{Condition, Program, Side};
use crate::render::formula::Formula;
use crate::render::leading::leading_term;
use crate::report::{Bound, BoundPair, Cause, Ends, NoBound, ProvedBound, Report};
use crate::search::has_transcendental;

/// The most moments that a report holds.
pub(super) const MOST_MOMENTS: u32 = 4;

/// For a certificate. The checker of the claims must have validated them.
pub fn report_of_checked(
    program: &Program,
    bounds: Option<&Checker>,
    claims: Option<&Checker>,
) -> Report {
    let is_stated = |order: &u32| {
        let has = |side| bounds.is_some_and(|it| it.bound(Question::cost(*order), side).is_some());
        Side::BOTH.into_iter().any(has)
    };
    let moments = (1..=MOST_MOMENTS).rev().find(is_stated).unwrap_or(1) as usize;
    let reason = "the certificate states none".into();
    let unstated = NoBound { cause: Cause::NoneFound, reason, line: None, hint: None };
    let mut report = Report::with(program, moments, &Bound::Unproved(unstated));
    if let Some(checker) = bounds {
        let vocabulary = Vocabulary::at_start(program, checker.graph());
        for (question, side) in report.questions() {
            if let Some(bound) = vocabulary.proved(checker, question, side) {
                report.set(question, side, bound);
            }
        }
        report.exact = checker.is_exact();
        vocabulary.add_ending(checker, &mut report);
    }
    report.claims = claims.map(|checker| super::claims::valid(program, checker));
    report
}

impl Vocabulary<'_> {
    pub fn proved(&self, checker: &Checker, question: Question, side: Side) -> Option<Bound> {
        let bound = checker.bound(question, side)?;
        let expr = self.expr(bound.value())?;
        let formula = Formula::of_expr(self.program, &expr);
        Some(Bound::Proved(ProvedBound {
            bound: formula.text.clone(),
            approximately: Formula::rounded(self.program, &expr).unwrap_or_else(|| formula.clone()),
            formula,
            leading: self.leading_term(bound.value()),
            theorem: worded(self.program, bound.theorem().name.for_side(side)).into(),
            is_trivial: bound.value().is_zero() && checker.keeps_sign(question, side.opposite()),
            note: None,
        }))
    }

    /// Only a closed form is hard enough to size up by eye.
    fn leading_term(&self, value: &Piecewise) -> Option<Formula> {
        let term =
            leading_term(value, &self.graph.precondition).filter(|_| has_transcendental(value))?;
        let [n] = Vec::from_iter(value.variables())[..] else { return None };
        let is_large = Guard::of([Atom::non_negative(Polynomial::from(n).plus(-2))])?;
        let (term, whole) = (self.under(&[is_large]).formula(&term.into())?, self.formula(value)?);
        (term.text.len() < whole.text.len()).then_some(term)
    }
}

impl Report {
    /// A report in which every entry is the same.
    pub fn with(program: &Program, moments: usize, bound: &Bound) -> Report {
        let pair = BoundPair { upper: bound.clone(), lower: bound.clone() };
        let assumptions = program.assumptions.iter().map(|assumption| assumption.condition.clone());
        Report {
            query: program.asked.map(|position| program.queries[position].text.clone()),
            upper: bound.clone(),
            lower: bound.clone(),
            exact: false,
            infinite: false,
            ends: Ends::default(),
            precondition: conjunction(assumptions.collect())
                .map(|all| Formula::of_condition(program, &all)),
            termination: bound.clone(),
            variance: (moments >= 2).then(|| pair.clone()),
            moments: vec![pair; moments - 1],
            claims: None,
            queries: Vec::new(),
            solved: None,
        }
    }

    /// Makes the cost's report that of the whole program, whose claims may speak of a query.
    pub fn with_queries(self, queries: Vec<Report>) -> Report {
        let claims = self.claims.or_else(|| queries.first()?.claims.clone());
        Report { claims, queries, ..self }
    }

    /// Its entries, in the order in which they are worked out: each builds on those before it.
    pub fn questions(&self) -> Vec<(Question, Side)> {
        let both = |question| Side::BOTH.map(|side| (question, side));
        let mut questions = Vec::new();
        for order in 1..=self.moments.len() as u32 + 1 {
            questions.extend(both(Question::cost(order)));
            match order {
                1 => questions.push((Question::time(1), Side::Upper)),
                2 => questions.extend(both(Question::VARIANCE)),
                _ => {}
            }
        }
        questions
    }

    pub fn set(&mut self, question: Question, side: Side, bound: Bound) {
        let pair = match (question.quantity, question.statistic) {
            (Quantity::Time, _) => return self.termination = bound,
            (_, Statistic::Moment(1)) => Some((&mut self.upper, &mut self.lower)),
            (_, Statistic::Moment(order)) => self.moments.get_mut(order as usize - 2).map(both),
            (_, Statistic::Variance) => self.variance.as_mut().map(both),
        };
        if let Some((upper, lower)) = pair {
            *(if side == Side::Upper { upper } else { lower }) = bound;
        }
    }

    /// Notes it beside each bound on the mean that `is_cut_short`, unless they meet.
    pub fn note_cut_short(&mut self, is_cut_short: impl Fn(Side) -> bool) {
        for (side, bound) in [(Side::Upper, &mut self.upper), (Side::Lower, &mut self.lower)] {
            if let Bound::Proved(proved) = bound
                && !self.exact
                && is_cut_short(side)
            {
                proved.note = Some(
                    "the search ran out of budget, and may have missed a tighter bound".into(),
                );
            }
        }
    }

    pub fn proves_a_bound(&self) -> bool {
        let bounds = [&self.upper, &self.lower, &self.termination];
        let has_verdict = self.infinite || self.ends.in_words.is_some();
        has_verdict || bounds.into_iter().any(|bound| matches!(bound, Bound::Proved(_)))
    }
}

fn both(pair: &mut BoundPair) -> (&mut Bound, &mut Bound) {
    (&mut pair.upper, &mut pair.lower)
}

/// Balanced, as a program may have thousands of assumptions and printing recurses.
fn conjunction(mut conditions: Vec<Condition>) -> Option<Condition> {
    const LONGEST_CHAIN: usize = 64;
    let and = |left, right| Condition::And(Box::new(left), Box::new(right));
    if conditions.len() <= LONGEST_CHAIN {
        return conditions.into_iter().reduce(and);
    }
    let later = conditions.split_off(conditions.len() / 2);
    Some(and(conjunction(conditions)?, conjunction(later)?))
}
