//! The inequalities that a statement rests on. The checker lists them, and all who need them read
//! that list: the prover, the writer of certificates, and the explanations.

use super::entailment::Case;
use super::refusal::{Refusal, Requirement, ensure};
use crate::algebra::{Budgeted, Guard, Piecewise};
use crate::certificate::{Facts, Key, Proof, Proofs};
use crate::flow::NodeId;

/// `goal ≥ 0` under each of the facts.
#[derive(Clone, Debug)]
pub struct Obligation {
    pub requirement: Requirement,
    pub node: Option<NodeId>,
    pub facts: Facts,
    pub goal: Piecewise,
}

/// A source of proofs. Nothing that it says is believed unchecked.
pub trait Witness {
    fn proof(&mut self, obligation: &Obligation, case: &Case) -> Budgeted<Option<Proof>>;
}

impl Obligation {
    /// One that is no part of a statement.
    pub fn lone(facts: &[Guard], goal: &Piecewise) -> Obligation {
        let (facts, goal) = (facts.to_vec(), goal.clone());
        Obligation { requirement: Requirement::StatedBound, node: None, facts, goal }
    }

    pub fn key(&self) -> Key {
        Key { node: self.node, requirement: self.requirement.id().into() }
    }

    pub fn cases(&self) -> impl Iterator<Item = Case> + '_ {
        self.facts.iter().map(|facts| Case::new(Some(facts.clone()), &self.goal))
    }

    /// A proof of one of its cases, without the facts that have nothing to do with the goal. Those
    /// may be what makes a move impossible, so a proof of that does as well. Gives what it is of.
    pub fn proof_of(
        &self,
        case: Case,
        witness: &mut dyn Witness,
    ) -> Budgeted<Option<(Proof, Case)>> {
        let of_move =
            case.facts.clone().filter(|_| self.requirement == Requirement::FactsPreserved);
        let impossible = |facts| Case::new(Some(Guard::always()), &Piecewise::never(&[facts]));
        for case in [case.focused()].into_iter().chain(of_move.into_iter().map(impossible)) {
            if let Some(proof) = witness.proof(self, &case)? {
                return Ok(Some((proof, case)));
            }
        }
        Ok(None)
    }

    /// Checks a proof of each case that is not plain.
    pub fn discharge(&self, witness: &mut dyn Witness) -> Result<(), Refusal> {
        for (facts, case) in self.facts.iter().zip(self.cases()) {
            if case.is_plain() {
                continue;
            }
            let is_proved = match self.proof_of(case, witness)? {
                Some((proof, case)) => case.is_proved_by(&proof)?,
                None => false,
            };
            ensure(is_proved, self.node, self.requirement).map_err(|refusal| Refusal {
                entailment: Some((facts.clone(), self.goal.clone())),
                ..refusal
            })?;
        }
        Ok(())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Obligations(Vec<Obligation>);

impl Obligations {
    /// One with no states, or with the goal 0, asks nothing and is left out.
    pub fn add(&mut self, obligation: Obligation) {
        if !obligation.facts.is_empty() && !obligation.goal.is_zero() {
            self.0.push(obligation);
        }
    }

    pub fn add_all(&mut self, obligations: impl IntoIterator<Item = Obligation>) {
        obligations.into_iter().for_each(|obligation| self.add(obligation));
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Obligation> {
        self.0.iter()
    }

    pub fn discharge(&self, witness: &mut dyn Witness) -> Result<(), Refusal> {
        self.iter().try_for_each(|obligation| obligation.discharge(witness))
    }
}

impl Witness for &Proofs {
    fn proof(&mut self, obligation: &Obligation, case: &Case) -> Budgeted<Option<Proof>> {
        for proof in self.get(&obligation.key()).into_iter().flatten() {
            if case.is_proved_by(proof)? {
                return Ok(Some(proof.clone()));
            }
        }
        Ok(None)
    }
}
