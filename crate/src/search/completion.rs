//! Fills in a derivation around a program's own claims.

use std::rc::Rc;

use super::Search;
use super::bounds::Approach;
use super::failure::Failure;
use super::logic::prover::Prover;
use super::logic::violation::violation;
use super::propagation::{Found, Signs};
use super::stopping::Target;
use super::tuning::{CLAIMS_SHARE, PATIENT_CLAIMS_SHARE};
use crate::certificate::Question;
use crate::check::theorems::Theorem;
use crate::check::{Derived, Refusal, TimeFact};
use crate::collections::BTreeSet;
use crate::flow::NodeId;
use crate::program::Side;

pub struct Completion {
    pub outcome: Result<(), Failure>,
    /// What was filled in, even if a rule at a claim does not hold.
    pub derived: Option<Rc<Derived>>,
    /// Nodes where the filled-in potential may not be the true value, given the claims that follow.
    pub doubtful: BTreeSet<NodeId>,
}

impl Search {
    /// Fills in around the claims, for the mean or for a call, and admits the result if it can.
    pub fn complete_claims(&mut self, question: Question, side: Side) -> Completion {
        let target = Target { question, side };
        let keeps_sign = self.checker.keeps_sign(question, side);
        let mut completion =
            self.complete(target, if keeps_sign { Signs::AtHeads } else { Signs::Nowhere });
        if keeps_sign && completion.may_suffer_from_signs() {
            let free = self.complete(target, Signs::Nowhere);
            let is_surer =
                free.derived.is_some() && free.doubtful.len() < completion.doubtful.len();
            if free.outcome.is_ok() || completion.derived.is_none() || is_surer {
                completion = free;
            }
        }
        // Claims that hold whichever way chance falls make no jumps, once they are filled in so.
        if matches!(completion.outcome, Err(Failure::NoTheorem(_)))
            && self.checker.knows(TimeFact::AlmostSurelyFinite)
        {
            _ = self.within(CLAIMS_SHARE, |search| {
                search.prove_any_signed(target, Approach::ON_EVERY_RUN)
            });
        }
        if completion.outcome.is_err() {
            _ = self.prove_by_sign(target);
        }
        match self.checker.derived(question, side) {
            Some(admitted) => {
                Completion { outcome: Ok(()), derived: Some(admitted.clone()), ..completion }
            }
            None => completion,
        }
    }

    fn complete(&mut self, target: Target, signs: Signs) -> Completion {
        self.with_either_forms(|search| search.fill_in(target, signs), |it| it.outcome.is_ok())
    }

    fn fill_in(&mut self, target: Target, signs: Signs) -> Completion {
        let mut filled = None;
        let mut outcome = self.within(CLAIMS_SHARE, |search| {
            let (found, _) = search.find(target, Approach::with(signs))?;
            let (derived, rules) = search.derive(target, &found.derivation)?;
            filled = Some((found.clone(), Rc::new(derived.clone())));
            rules.discharge(&mut search.prover)?;
            search.stop(target, derived, found, Theorem::general())
        });
        let Some((found, derived)) = filled else {
            return Completion { outcome, derived: None, doubtful: BTreeSet::new() };
        };
        if outcome.as_ref().is_err_and(may_need_patience) {
            match self.admit_patiently(target, &found) {
                Err(Failure::OutOfBudget) => {}
                settled => outcome = settled,
            }
        }
        let doubtful = self.doubtful(target, &found, &derived);
        Completion { outcome, derived: Some(derived), doubtful }
    }

    /// Only the rules get the patient prover: a theorem's premise is too often false.
    fn admit_patiently(&mut self, target: Target, found: &Found) -> Result<(), Failure> {
        // Claims that are all 0 need no wait.
        let is_claimed = !self.checker.claimed(target.question, target.side).is_empty();
        if is_claimed && self.prove_by_sign(target).is_ok() {
            return Ok(());
        }
        self.forget_time_searches_cut_short();
        self.within(PATIENT_CLAIMS_SHARE, |search| {
            let (derived, rules) = search.derive(target, &found.derivation)?;
            let mut patient = Prover::patient();
            rules.discharge(&mut patient)?;
            search.prover.learn_from(patient);
            search.stop(target, derived, found.clone(), Theorem::general())
        })
    }

    fn doubtful(&mut self, target: Target, found: &Found, derived: &Derived) -> BTreeSet<NodeId> {
        let mut parts = found.loose.clone();
        if !found.fixed_points.is_empty() && !self.has_two_sided_theorem(target, derived) {
            parts.extend(&found.fixed_points);
        }
        parts.into_iter().flat_map(|part| part.nodes(self.checker.graph())).collect()
    }

    fn has_two_sided_theorem(&mut self, target: Target, derived: &Derived) -> bool {
        let theorems = Theorem::general().filter(|theorem| theorem.is_two_sided());
        let chosen = self.within(CLAIMS_SHARE, |search| {
            Ok(search.choose_theorem(target.question, &mut derived.clone(), theorems))
        });
        matches!(chosen, Ok(Some(_)))
    }
}

/// Whether the rules may hold for all that is known.
fn may_need_patience(failure: &Failure) -> bool {
    match failure {
        Failure::Refused(Refusal { entailment: Some((facts, goal)), .. }) => {
            violation(facts, goal).is_none()
        }
        failure => failure.is_for_lack_of_budget(),
    }
}

impl Completion {
    /// Whether it may have failed only because what was filled in had to have a sign.
    fn may_suffer_from_signs(&self) -> bool {
        match self.outcome {
            Err(Failure::NoPotential { .. } | Failure::TooLarge(_) | Failure::NoFrame(_)) => true,
            Err(Failure::Refused(_)) => !self.doubtful.is_empty(),
            _ => false,
        }
    }
}
