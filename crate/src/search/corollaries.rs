//! Statements that follow from others, with no derivation of their own.

use std::cmp::Ordering;

use super::Search;
use super::failure::Failure;
use super::logic::axioms::has_transcendental;
use super::logic::simplify::simplify;
use super::tuning::{CHECK_SHARE, COMPARISON_SHARE};
use crate::algebra::{Budgeted, Piecewise, Polynomial};
use crate::certificate::{Question, Statement};
use crate::check::rules::{clamped, signed};
use crate::flow::Split;
use crate::program::Side;

impl Search {
    /// Shows that the two bounds on the mean are equal.
    pub fn prove_exact(&mut self) -> Result<(), Failure> {
        self.within(COMPARISON_SHARE, |search| search.admit(Statement::Exact))
    }

    pub(super) fn prove_variance(&mut self, side: Side) -> Result<(), Failure> {
        let outcome = self.subtract_moments(side);
        if side == Side::Upper || outcome.is_ok() {
            return outcome;
        }
        let zero = Statement::Variance { side, bound: Piecewise::zero() };
        self.within(CHECK_SHARE, |search| search.admit(zero)).or(outcome)
    }

    fn subtract_moments(&mut self, side: Side) -> Result<(), Failure> {
        self.within(COMPARISON_SHARE, |search| {
            let (value, _) = search.checker.variance_from_moments(side)?;
            let mut forms = value.terms().iter().flat_map(|(guard, _)| guard.ranges());
            let is_curved =
                |form: &Polynomial| form.degree() > 1 || has_transcendental(&form.clone().into());
            let has_curved_cases = forms.any(|(form, _)| is_curved(form));
            let plain = if has_curved_cases { search.plain_variances(side)? } else { Vec::new() };
            let mut admit = |value: &Piecewise| {
                let bound = search.simplest(value);
                search.admit(Statement::Variance { side, bound })
            };
            if plain.iter().any(|plain| admit(plain).is_ok()) { Ok(()) } else { admit(&value) }
        })
    }

    /// The mean's sign decides which of its bounds counts, and that rarely needs a case.
    fn plain_variances(&mut self, side: Side) -> Budgeted<Vec<Piecewise>> {
        let mut plain = Vec::new();
        for mean_side in [side.opposite(), side] {
            if let Some(second) = self.checker.bound(Question::cost(2), side)
                && let Some(mean) = self.checker.bound(Question::MEAN, mean_side)
            {
                plain.push(second.value() - &mean.value().pow(2)?);
            }
        }
        let is_known = |question| {
            let [upper, lower] =
                Side::BOTH.map(|it| Some(self.checker.bound(question, it)?.value()));
            upper.is_some() && upper == lower
        };
        // A lower bound that may be negative says less than 0 does, at greater length.
        if side == Side::Lower && !(is_known(Question::MEAN) && is_known(Question::cost(2))) {
            plain.retain(|value| self.prover.shows(&self.checker.graph().precondition, value));
        }
        // That the mean's lower bound is at least 0 may be too hard to show.
        let second = self.checker.bound(Question::cost(2), side).map(|bound| bound.value().clone());
        let is_closed = |side| {
            self.checker
                .bound(Question::MEAN, side)
                .is_some_and(|it| has_transcendental(it.value()))
        };
        match side {
            Side::Upper => plain.extend(second.filter(|_| is_closed(Side::Lower))),
            Side::Lower => plain.push(Piecewise::zero()),
        }
        Ok(plain)
    }

    /// Raises a moment's lower bound to that power of the mean's, unless it is shown to be above it.
    pub fn raise_by_mean(&mut self, order: u32) -> Result<(), Failure> {
        let [upper, lower] = Side::BOTH
            .map(|it| Some(self.checker.bound(Question::cost(order), it)?.value().clone()));
        let Some(own) = lower.filter(|it| Some(it) != upper.as_ref()) else { return Ok(()) };
        self.within(COMPARISON_SHARE, |search| {
            let power = search.checker.power_of_mean(order)?;
            let precondition = &search.checker.graph().precondition;
            let excess = &own - &power;
            if search.prover.shows(precondition, &excess) {
                return Ok(());
            }
            // Where two closed forms cross is no case that a reader could use.
            let is_closed = has_transcendental(&excess);
            let bound = match is_closed || search.prover.shows(precondition, &-&excess) {
                true => search.simplest(&power),
                false => search.simplest(&Split::maximum(&own, &power)?),
            };
            search
                .admit(Statement::Power { order, bound })
                .or_else(|_| search.admit(Statement::Power { order, bound: power }))
        })
    }

    /// Whether its bounds on the mean are exact, or add a side, or are shown to be tighter.
    pub fn beats(&mut self, other: &Search) -> bool {
        let gains = Side::BOTH.map(|side| {
            let [own, theirs] = [&*self, other].map(|it| it.checker.bound(Question::MEAN, side));
            match own.map(|it| it.value()).zip(theirs.map(|it| it.value())) {
                Some((own, theirs)) => Ok(signed(side, &(theirs - own))),
                None => Err(own.is_some().cmp(&theirs.is_some())),
            }
        });
        let is_no_loss = |search: &mut Search| {
            let precondition = &search.checker.graph().precondition;
            let mut is_tighter = false;
            for gain in &gains {
                match gain {
                    Ok(gain) if search.prover.shows(precondition, gain) => {
                        is_tighter |= !search.prover.shows(precondition, &-gain);
                    }
                    Err(gain) if gain.is_ge() => is_tighter |= gain.is_gt(),
                    _ => return Ok(false),
                }
            }
            Ok(is_tighter)
        };
        let adds_upper = gains[0] == Err(Ordering::Greater);
        self.checker.is_exact()
            || adds_upper
            || self.within(COMPARISON_SHARE, is_no_loss).unwrap_or(false)
    }

    /// Whether a bound, which may be loose, comes from a search that ran out of budget.
    pub fn is_cut_short(&self, question: Question, side: Side) -> bool {
        let key = (question, side);
        self.cut_short.contains(&key) || self.found.get(&key).is_some_and(|it| it.is_cut_short)
    }

    /// Where no tick has the sign of a bound on the mean, the bound need not have it either.
    pub(super) fn clamp(&mut self, side: Side) -> Result<(), Failure> {
        let Some(mean) = self.checker.bound(Question::MEAN, side) else { return Ok(()) };
        let (bound, precondition) = (mean.value(), &self.checker.graph().precondition);
        let is_short = bound.terms().len() <= 2
            && !has_transcendental(bound)
            && bound.terms().iter().all(|(_, polynomial)| polynomial.degree() <= 1);
        let applies = is_short && self.checker.has_signed_ticks(side.opposite());
        if !applies || self.prover.shows(precondition, &signed(side.opposite(), bound)) {
            return Ok(());
        }
        let bound = self.simplest(&clamped(side, bound)?);
        self.admit(Statement::Clamp { side, bound })
    }

    /// The shortest form of a function of the inputs that is shown to equal it.
    pub(super) fn simplest(&mut self, value: &Piecewise) -> Piecewise {
        let precondition = &self.checker.graph().precondition;
        let simplest = simplify(value, precondition);
        let difference = &simplest - value;
        let is_equal = self.prover.shows(precondition, &difference)
            && self.prover.shows(precondition, &-&difference);
        if is_equal { simplest } else { value.clone() }
    }
}
