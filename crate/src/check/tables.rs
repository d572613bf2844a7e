//! Checks tables of values, one inequality for each state.

use super::equations::{Entry, Equations, Objective};
use super::refusal::{Refusal, Requirement, ensure};
use super::{Checker, Infinity};
use crate::algebra::{Extended, Rational, work};
use crate::certificate::{Question, Table, Tables};
use crate::chain::{Model, StateId};
use crate::program::Side;

/// Bounds on the value at one input, for every adversary. Only the checker can make them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckedValue {
    lower: Extended<Rational>,
    upper: Extended<Rational>,
}

impl CheckedValue {
    /// It says nothing.
    pub const UNKNOWN: CheckedValue =
        CheckedValue { lower: Extended::NegativeInfinity, upper: Extended::Infinity };

    pub fn lower(&self) -> &Extended<Rational> {
        &self.lower
    }

    pub fn upper(&self) -> &Extended<Rational> {
        &self.upper
    }

    pub fn is_exact(&self) -> bool {
        self.lower == self.upper
    }

    /// On both sides.
    pub fn is_finite(&self) -> bool {
        self.lower.finite().is_some() && self.upper.finite().is_some()
    }

    /// The tighter of each side. Both must be of one question and input.
    pub fn and(self, other: CheckedValue) -> CheckedValue {
        CheckedValue { lower: self.lower.max(other.lower), upper: self.upper.min(other.upper) }
    }

    /// The symbolic bounds at a chain's inputs, or an infinite mean that is proved for them.
    pub fn of_bounds(checker: &Checker, model: &Model) -> CheckedValue {
        let meaning = &checker.graph().meaning;
        let first =
            |var| meaning.variable(var).map_or(Rational::ZERO, |it| model.first_value(it).clone());
        let infinite =
            checker.infinity(Infinity::MeanCost).filter(|it| it.is_for_every_adversary());
        if infinite
            .is_some_and(|it| it.inputs().iter().any(|guard| guard.holds(&first) == Some(true)))
        {
            return CheckedValue { lower: Extended::Infinity, upper: Extended::Infinity };
        }
        let at_inputs = |side| checker.bound_at(Question::MEAN, side, &first).map(Extended::Finite);
        CheckedValue {
            lower: at_inputs(Side::Lower).unwrap_or(Extended::NegativeInfinity),
            upper: at_inputs(Side::Upper).unwrap_or(Extended::Infinity),
        }
    }
}

impl Equations<'_> {
    pub fn check(&self, tables: &Tables) -> Result<CheckedValue, Refusal> {
        if self.model().has_summaries() {
            let steps = tables.steps.as_ref().map(|it| self.check_table(Objective::Steps, it));
            let ends = steps.transpose()?.is_some_and(|steps| steps.finite().is_some());
            ensure(ends, None, Requirement::SummariesEnd)?;
        }
        let bound = |side, table| {
            let objective = Objective::Cost(side);
            self.check_table(objective, table).map(|it| it.min(self.ceiling(objective)))
        };
        let upper = bound(Side::Upper, &tables.upper)?;
        Ok(CheckedValue { upper, lower: bound(Side::Lower, &tables.negated_lower)?.negated() })
    }

    /// It gives the entry for the start.
    fn check_table(
        &self,
        objective: Objective,
        table: &Table,
    ) -> Result<Extended<Rational>, Refusal> {
        Ok(match table {
            Table::Exact(entries) => self.check_entries(objective, entries)?.clone(),
            Table::Rounded(entries) => {
                self.check_entries(objective, entries)?.and_then(|it| it.to_fraction_above())
            }
        })
    }

    fn check_entries<'t, T: Entry>(
        &self,
        objective: Objective,
        entries: &'t [Extended<T>],
    ) -> Result<&'t Extended<T>, Refusal> {
        if entries.len() != self.model().n_states() {
            return Err(Refusal::new(None, Requirement::WellFormed));
        }
        for (state, entry) in self.model().states().zip(entries) {
            work::spend(T::work(self, state, entries))?;
            let is_allowed =
                *entry != Extended::NegativeInfinity || self.is_doomed(objective, state);
            ensure(is_allowed, None, Requirement::PaysForEver)?;
            ensure(*entry >= self.need(objective, state, entries), None, Requirement::Table)?;
        }
        Ok(&entries[StateId::START.index()])
    }
}
