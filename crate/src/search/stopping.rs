//! Finds a stopping theorem for a derivation, and the evidence that the theorem asks for.

use std::rc::Rc;

use super::Search;
use super::budget::{budget, ensure_left};
use super::failure::Failure;
use super::propagation::{Chance, Found};
use super::tuning::{ADMISSION_SHARE, LOOSE_JUMP_EXPONENT};
use crate::algebra::{Piecewise, Rational, work};
use crate::certificate::{Derivation, Quantity, Question, Scope, Statement};
use crate::check::theorems::{Application, Premise, Test, Theorem, dominated};
use crate::check::{Derived, Obligations, TimeFact, at_start};
use crate::flow::NodeId;
use crate::program::Side;

/// One side of a question.
#[derive(Clone, Copy)]
pub struct Target {
    pub question: Question,
    pub side: Side,
}

/// Why a premise was not shown.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lack {
    Time(TimeFact),
    /// It lists an inequality that has no proof.
    Proof,
    Other,
}

impl Search {
    /// Admits a derivation under the first of these theorems that applies.
    pub(super) fn stop(
        &mut self,
        target: Target,
        mut derived: Derived,
        found: Found,
        theorems: impl Iterator<Item = &'static Theorem>,
    ) -> Result<(), Failure> {
        let theorem = self.choose_theorem(target.question, &mut derived, theorems);
        ensure_left()?;
        let Some(theorem) = theorem else { return Err(Failure::NoTheorem(Rc::new(derived))) };
        self.admit_moment(target, &derived.derivation, &derived.at(NodeId::START), theorem)?;
        self.found.insert((target.question, target.side), found);
        Ok(())
    }

    /// Evidence that is rarely needed is sought last, for the theorems that lacked it.
    pub(super) fn choose_theorem(
        &mut self,
        question: Question,
        derived: &mut Derived,
        theorems: impl Iterator<Item = &'static Theorem>,
    ) -> Option<&'static Theorem> {
        let mut failed = Vec::new();
        for theorem in theorems {
            match self.test(theorem, question, derived) {
                Ok(()) => return Some(theorem),
                Err(lack) => failed.push((theorem, lack)),
            }
        }
        let lacking = |wanted: Lack| {
            failed.iter().filter(move |(_, lack)| *lack == wanted).map(|(theorem, _)| *theorem)
        };
        let mut unbounded = lacking(Lack::Time(TimeFact::Bounded)).peekable();
        if unbounded.peek().is_some()
            && self.checker.knows(TimeFact::AllMoments)
            && self.prove_clocks(Chance::WorstCase).is_ok()
            && let Some(theorem) = unbounded.find(|it| self.applies(it, question, derived))
        {
            return Some(theorem);
        }
        derived.derivation.jump_limit = Some(Rational::from(10).pow(LOOSE_JUMP_EXPONENT));
        if let Some(theorem) = lacking(Lack::Proof).find(|it| self.applies(it, question, derived)) {
            return Some(theorem);
        }
        let theorem = lacking(Lack::Other).find(|it| **it == dominated::THEOREM)?;
        derived.derivation.majorant = Some(Rc::new(self.find_majorant(question, derived).ok()?));
        self.applies(theorem, question, derived).then_some(theorem)
    }

    fn applies(&mut self, theorem: &Theorem, question: Question, derived: &Derived) -> bool {
        self.test(theorem, question, derived).is_ok()
    }

    fn test(
        &mut self,
        theorem: &Theorem,
        question: Question,
        derived: &Derived,
    ) -> Result<(), Lack> {
        // The search for a moment of T must not wait on itself.
        if theorem.is_two_sided() && question.quantity == Quantity::Time {
            return Err(Lack::Time(TimeFact::Unlimited));
        }
        theorem.premises.iter().try_for_each(|it| self.test_premise(it, question, derived))
    }

    fn test_premise(
        &mut self,
        premise: &Premise,
        question: Question,
        derived: &Derived,
    ) -> Result<(), Lack> {
        let application = Application { checker: &self.checker, question, derived };
        if let Test::Time(needed) = premise.test {
            let fact = needed(&application).ok().flatten().ok_or(Lack::Other)?;
            self.seek(fact);
            return if self.checker.knows(fact) { Ok(()) } else { Err(Lack::Time(fact)) };
        }
        let mut obligations = Obligations::default();
        application.review(premise, &mut obligations).map_err(|_| Lack::Other)?;
        obligations.discharge(&mut self.prover).map_err(|_| Lack::Proof)
    }

    /// `start` is the potential where a run starts, which only a bound on whole runs needs.
    pub(super) fn admit_moment(
        &mut self,
        Target { question, side }: Target,
        derivation: &Derivation,
        start: &Piecewise,
        theorem: &Theorem,
    ) -> Result<(), Failure> {
        // A derivation that took most of the budget to find must not be lost for want of a check.
        work::with_extra(budget(self.checker.graph(), ADMISSION_SHARE), || {
            let bound = match question.scope {
                Scope::AllInputs => Some(self.simplest(&at_start(self.checker.graph(), start)?)),
                Scope::Call(_) => None,
            };
            let (derivation, theorem) = (derivation.clone(), theorem.id.into());
            self.admit_found(Statement::Moment { question, side, derivation, theorem, bound })
        })
    }
}
