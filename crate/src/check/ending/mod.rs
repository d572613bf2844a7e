//! Whether runs end, and whether the time or the cost has a finite mean. Each rule is stated and
//! proved in `docs/ending.md`.

mod almost_sure;
mod approach;
mod divergence;
mod execution;
mod payment;

pub use execution::Execution;

use super::rules::signed;
use super::{Checker, Obligation, Requirement, TimeFact};
use crate::algebra::{Budgeted, Piecewise};
use crate::certificate::Facts;
use crate::flow::{CycleId, CycleKind, NodeId, Split};
use crate::program::{Comparison, Side};

/// What is known of the rounds in each execution of a cycle. The second implies the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rounds {
    AlmostSurelyFinite,
    /// Given the state in which the cycle is entered.
    FiniteMean,
}

/// A way for a run to have no finite answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Infinity {
    /// With a positive chance it never ends.
    Run,
    MeanTime,
    MeanCost,
}

/// Where an [`Infinity`] is proved. Only the checker can make one.
#[derive(Clone, Debug)]
pub struct CheckedInfinity {
    inputs: Facts,
    is_for_every_adversary: bool,
}

impl CheckedInfinity {
    /// It holds of the inputs that satisfy the `assume`s and one of these.
    pub fn inputs(&self) -> &Facts {
        &self.inputs
    }

    pub fn is_for_every_input(&self) -> bool {
        self.inputs.iter().any(|guard| guard.is_always())
    }

    /// Otherwise it holds for some adversary.
    pub fn is_for_every_adversary(&self) -> bool {
        self.is_for_every_adversary
    }
}

impl Checker {
    pub fn infinity(&self, kind: Infinity) -> Option<&CheckedInfinity> {
        self.known.infinities.get(&kind)
    }

    /// For every input.
    pub fn is_infinite(&self, kind: Infinity) -> bool {
        self.infinity(kind).is_some_and(CheckedInfinity::is_for_every_input)
    }

    pub fn knows_rounds(&self, cycle: CycleId, rounds: Rounds) -> bool {
        let of_whole_run = match rounds {
            Rounds::AlmostSurelyFinite => TimeFact::AlmostSurelyFinite,
            Rounds::FiniteMean => TimeFact::Moments(1),
        };
        let has_one_round =
            matches!(self.graph[cycle].kind, CycleKind::Group { is_recursive: false, .. });
        let is_never_entered = !self.graph[cycle].nodes.iter().any(|id| self.facts.reaches(id));
        has_one_round
            || is_never_entered
            || self.knows(of_whole_run)
            || self.known.rounds.get(&cycle) >= Some(&rounds)
    }

    pub fn knows_end(&self, cycle: CycleId) -> bool {
        self.knows_rounds(cycle, Rounds::AlmostSurelyFinite)
    }

    /// That `value` is at most `limit` whenever a run is at this node.
    fn at_most(&self, id: NodeId, value: &Piecewise, limit: i64, asked: Requirement) -> Obligation {
        let excess = value - &crate::algebra::Rational::from(limit).into();
        self.at(id, signed(Side::Lower, &excess), asked)
    }
}

/// A goal that holds exactly where `value` is above 0.
fn is_positive(value: &Piecewise) -> Budgeted<Piecewise> {
    Ok(Piecewise::never(&Split::compare(value, Comparison::Greater)?.fails))
}
