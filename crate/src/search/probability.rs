//! Keeps the bounds on a probability between 0 and 1.

use super::Search;
use super::failure::Failure;
use super::logic::axioms::has_transcendental;
use super::stopping::Target;
use super::tuning::CHECK_SHARE;
use crate::algebra::{Piecewise, Rational};
use crate::certificate::{Derivation, Question, Statement};
use crate::check::capped;
use crate::check::rules::clamped;
use crate::check::theorems::one_signed;
use crate::program::{Program, Side};

impl Search {
    /// As [`Search::prove`], for the mean of what the graph's program asks.
    pub fn prove_mean(&mut self, program: &Program, side: Side) -> Result<(), Failure> {
        match program.asks_probability() {
            true => self.prove_probability(side),
            false => self.prove(Question::MEAN, side),
        }
    }

    /// The only tick is the last statement, and is 0 or 1.
    fn prove_probability(&mut self, side: Side) -> Result<(), Failure> {
        match self.prove(Question::MEAN, side) {
            Ok(()) => {
                _ = self.within(CHECK_SHARE, |search| search.keep_in_range(side));
                Ok(())
            }
            Err(failure) if side == Side::Upper => {
                self.within(CHECK_SHARE, Search::prove_at_most_one).or(Err(failure))
            }
            Err(failure) => Err(failure),
        }
    }

    fn keep_in_range(&mut self, side: Side) -> Result<(), Failure> {
        let Some(mean) = self.checker.bound(Question::MEAN, side) else { return Ok(()) };
        let (bound, precondition) = (mean.value(), &self.checker.graph().precondition);
        let slack = match side {
            Side::Upper => &Piecewise::from(Rational::ONE) - bound,
            Side::Lower => bound.clone(),
        };
        // A closed form is in range more often than that can be shown, and a cap would bury it.
        if has_transcendental(bound) || self.prover.shows(precondition, &slack) {
            return Ok(());
        }
        let statement = match side {
            Side::Upper => Statement::Cap { bound: self.simplest(&capped(bound)?) },
            Side::Lower => Statement::Clamp { side, bound: self.simplest(&clamped(side, bound)?) },
        };
        self.admit(statement)
    }

    /// The potential 1, up to the end of the run, is a derivation.
    fn prove_at_most_one(&mut self) -> Result<(), Failure> {
        let (graph, one) = (self.checker.graph(), Piecewise::from(Rational::ONE));
        let before_end = graph.all_nodes().iter().filter(|id| *id != graph.end);
        let cuts = before_end.map(|id| (id, one.clone())).collect();
        let derivation = Derivation { cuts, ..Derivation::default() };
        let target = Target { question: Question::MEAN, side: Side::Upper };
        self.admit_moment(target, &derivation, &one, &one_signed::THEOREM)
    }
}
