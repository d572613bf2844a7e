//! The optional stopping theorems. Y is the cost so far plus the potential and the pending frames.
//! A derivation makes Y a supermartingale (or a submartingale); a theorem lets us stop it at T.
//! Each has a file with its conditions and their wording, and a proof in `docs/theorems.md`.

use super::growth::Growth;
use super::judgement::TimeFact;
use super::refusal::ensure;
use super::sizes::{GrowthOf, Sizes};
use super::{Checker, Derived, Obligations, Refusal, Requirement};
use crate::algebra::{Budgeted, Piecewise};
use crate::certificate::Question;
use crate::flow::NodeId;
use crate::program::Side;

macro_rules! theorems {
    ($($module:ident),*) => {
        $(pub mod $module;)*
        /// The simplest first.
        pub static ALL: &[&Theorem] = &[$(&$module::THEOREM),*];
    };
}

theorems!(
    one_signed,
    bounded_time,
    bounded_values,
    bounded_differences,
    polynomial_growth,
    no_jumps,
    dominated,
    sign_of_cost
);

#[derive(Debug)]
pub struct Theorem {
    /// In certificates.
    pub id: &'static str,
    pub name: Words,
    pub premises: &'static [Premise],
    /// False if it speaks only of the potential 0, and so is not worth trying on another.
    pub is_general: bool,
}

#[derive(Debug)]
pub struct Premise {
    /// In certificates.
    pub id: &'static str,
    pub condition: Words,
    pub test: Test,
    /// What a reader is shown where it holds.
    pub evidence: Evidence,
    /// And where it is not shown to. `{place}` stands for a line, and `{example}` for a state.
    pub doubt: &'static str,
}

#[derive(Debug)]
pub enum Test {
    /// It asks for this fact about the time, if there is one that would do.
    Time(fn(&Application) -> Budgeted<Option<TimeFact>>),
    Other(fn(&Application, Requirement, &mut Obligations) -> Result<(), Refusal>),
}

#[derive(Debug)]
pub enum Evidence {
    Sentence(&'static str),
    /// A sentence, and Q at the heads of cycles.
    Potentials(&'static str),
    SignsOfPotentials,
    SignsOfFrames,
    Time,
    Growth,
    Majorant,
}

#[derive(Debug)]
pub enum Words {
    Same(&'static str),
    BySide { upper: &'static str, lower: &'static str },
}

impl Words {
    pub fn for_side(&self, side: Side) -> &'static str {
        match (self, side) {
            (Words::Same(words), _)
            | (Words::BySide { upper: words, .. }, Side::Upper)
            | (Words::BySide { lower: words, .. }, Side::Lower) => words,
        }
    }
}

impl Theorem {
    pub fn with_id(id: &str) -> Option<&'static Theorem> {
        ALL.iter().copied().find(|theorem| theorem.id == id)
    }

    pub fn general() -> impl Iterator<Item = &'static Theorem> {
        ALL.iter().copied().filter(|theorem| theorem.is_general)
    }

    /// The others speak only of potentials that have the sign of the charges.
    pub fn is_two_sided(&self) -> bool {
        self.premises.iter().any(|premise| matches!(premise.test, Test::Time(_)))
    }
}

impl PartialEq for Theorem {
    fn eq(&self, other: &Theorem) -> bool {
        self.id == other.id
    }
}

const ALMOST_SURE_END: Premise = Premise {
    id: "almost_sure_end",
    condition: Words::Same("almost every run ends"),
    test: Test::Time(|_| Ok(Some(TimeFact::AlmostSurelyFinite))),
    evidence: Evidence::Time,
    doubt: "No proof was found.",
};

const FINITE_MEAN_TIME: Premise = Premise {
    id: "finite_mean_time",
    condition: Words::Same("E[T] is finite"),
    test: Test::Time(|_| Ok(Some(TimeFact::Moments(1)))),
    evidence: Evidence::Time,
    doubt: "No bound was found.",
};

/// A derivation to which a theorem may apply.
#[derive(Clone, Copy)]
pub struct Application<'a> {
    pub checker: &'a Checker,
    pub question: Question,
    pub derived: &'a Derived,
}

impl Application<'_> {
    /// The premise holds if this succeeds and the obligations that it lists are discharged.
    pub fn review(&self, premise: &Premise, obligations: &mut Obligations) -> Result<(), Refusal> {
        let requirement = Requirement::Premise(premise.id);
        match premise.test {
            Test::Time(needed) => {
                let is_known = needed(self)?.is_some_and(|fact| self.checker.knows(fact));
                ensure(is_known, None, requirement)
            }
            Test::Other(test) => test(self, requirement, obligations),
        }
    }

    fn sizes(&self) -> Sizes<'_> {
        Sizes::new(&self.checker.graph, &self.checker.facts)
    }

    /// Whether a node can run more than once.
    fn repeats(&self, id: NodeId) -> bool {
        self.checker.graph[id].cycle.is_some()
    }

    /// That the growth of each value passes the test, where a run can reach it.
    fn ensure_growth<'v>(
        &self,
        values: impl Iterator<Item = (&'v NodeId, &'v Piecewise)>,
        growth_of: GrowthOf,
        test: fn(Growth) -> bool,
        requirement: Requirement,
    ) -> Result<(), Refusal> {
        let sizes = self.sizes();
        for (id, value) in values.filter(|(id, _)| self.checker.facts.reaches(**id)) {
            ensure(test(sizes.of_piecewise(value, growth_of)), Some(*id), requirement)?;
        }
        Ok(())
    }
}
