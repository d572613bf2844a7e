//! Why the checker says no.

use crate::algebra::{Guard, OutOfBudget, Piecewise};
use crate::flow::NodeId;
use crate::program::Side;

#[derive(Clone, Debug)]
pub struct Refusal {
    pub requirement: Requirement,
    pub node: Option<NodeId>,
    /// The entailment `facts ⊨ goal ≥ 0` that was not shown, if it was one.
    pub entailment: Option<(Guard, Piecewise)>,
}

/// Everything that the checker can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    WellFormed,
    WithinBudget,
    FactsAtStart,
    FactsPreserved,
    ClaimedFacts,
    /// A claim has a value wherever it is made.
    ClaimDefined,
    /// With what must hold, in words.
    NoError(&'static str),
    TickSign(Side),
    /// A run ticks at most once, and then at most 1.
    AtMostOne,
    /// A potential that is given covers what the node's rule needs.
    Rule,
    /// The frame and the callee's exit potential cover the potential after the call.
    Return,
    Bridge,
    /// A sample's expectation can be computed.
    Expectation,
    /// The lower moments that a higher one builds on are proved, and fit.
    LowerMoments,
    StatedBound,
    /// A condition of a stopping theorem, by its id.
    Premise(&'static str),
    /// The bound on the total that dominates Y is never negative.
    MajorantSign,
    /// Every cycle has a clock, after the cycle around it.
    ClockOrder,
    ClockSign,
    ClockJumps,
    ClockStart,
    /// The cycle does not call the function around it, nor does its sequel call the cycle.
    SelfContained,
    WalkSign,
    RankSign,
    /// A move spreads the walk by its least amount.
    Spread,
    /// A sample's fourth central moment is at most a multiple of its variance squared.
    Kurtosis,
    /// A least spread or a toll mentions nothing that the cycle sets.
    FixedAmount,
    PositiveAmount,
    /// Of a walk, a stake or a payment.
    BoundedJumps,
    CountedJumps,
    /// A cycle on the way is left almost surely.
    CycleEnds,
    /// One in which a derivation jumps has a finite expected number of rounds.
    FiniteRounds,
    /// What a payment counts on is paid, even if the cycle is never left.
    BoundedDebt,
    EveryAdversary,
    /// An approach counts only the runs that arrive with a stake above 0.
    StakeMet,
    ChanceBounded,
    PositiveChance,
    /// Symbolic facts rule out run-time errors past the states that were not expanded.
    FrontierWithoutErrors,
    /// A chain with summaries has no frontier.
    WholeSummaries,
    /// Its expected number of steps is finite.
    SummariesEnd,
    /// With ticks of both signs, every adversary ends almost surely.
    MixedTicksEnd,
    /// An entry that says "infinite" is of a state where every adversary may pay for ever.
    PaysForEver,
    /// An entry covers what its state needs.
    Table,
}

impl Requirement {
    /// Its name in a certificate.
    pub fn id(self) -> &'static str {
        match self {
            Requirement::WellFormed => "well_formed",
            Requirement::WithinBudget => "within_budget",
            Requirement::FactsAtStart => "facts_at_start",
            Requirement::FactsPreserved => "facts_preserved",
            Requirement::ClaimedFacts => "claimed_facts",
            Requirement::ClaimDefined => "claim_defined",
            Requirement::NoError(_) => "no_error",
            Requirement::TickSign(_) => "tick_sign",
            Requirement::AtMostOne => "at_most_one",
            Requirement::Rule => "rule",
            Requirement::Return => "return",
            Requirement::Bridge => "bridge",
            Requirement::Expectation => "expectation",
            Requirement::LowerMoments => "lower_moments",
            Requirement::StatedBound => "stated_bound",
            Requirement::Premise(id) => id,
            Requirement::MajorantSign => "majorant_sign",
            Requirement::ClockOrder => "clock_order",
            Requirement::ClockSign => "clock_sign",
            Requirement::ClockJumps => "clock_jumps",
            Requirement::ClockStart => "clock_start",
            Requirement::SelfContained => "self_contained",
            Requirement::WalkSign => "walk_sign",
            Requirement::RankSign => "rank_sign",
            Requirement::Spread => "spread",
            Requirement::Kurtosis => "kurtosis",
            Requirement::FixedAmount => "fixed_amount",
            Requirement::PositiveAmount => "positive_amount",
            Requirement::BoundedJumps => "tame_jumps",
            Requirement::CountedJumps => "counted_jumps",
            Requirement::CycleEnds => "cycle_ends",
            Requirement::FiniteRounds => "finite_rounds",
            Requirement::BoundedDebt => "bounded_debt",
            Requirement::EveryAdversary => "every_adversary",
            Requirement::StakeMet => "stake_met",
            Requirement::ChanceBounded => "chance_bounded",
            Requirement::PositiveChance => "positive_chance",
            Requirement::FrontierWithoutErrors => "frontier_without_errors",
            Requirement::WholeSummaries => "whole_summaries",
            Requirement::SummariesEnd => "summaries_end",
            Requirement::MixedTicksEnd => "mixed_ticks_end",
            Requirement::PaysForEver => "pays_for_ever",
            Requirement::Table => "table",
        }
    }
}

#[cfg_attr(waive_conditions, track_caller)]
pub(super) fn ensure(
    holds: bool,
    node: Option<NodeId>,
    requirement: Requirement,
) -> Result<(), Refusal> {
    #[cfg(all(waive_conditions, debug_assertions))]
    let holds = is_waived(requirement, std::panic::Location::caller()) || holds;
    if holds { Ok(()) } else { Err(Refusal::new(node, requirement)) }
}

/// Only the build that `scripts/side-conditions.js` makes for itself has this. It names each
/// condition that is asked for, and grants the one in `WAIVE`.
#[cfg(all(waive_conditions, debug_assertions))]
fn is_waived(requirement: Requirement, at: &std::panic::Location) -> bool {
    let name = format!("{requirement:?} at {}:{}", at.file(), at.line());
    std::env::var("WAIVE").map(|waived| waived == name).unwrap_or_else(|_| {
        println!("condition: {name}");
        false
    })
}

impl Refusal {
    pub fn new(node: Option<NodeId>, requirement: Requirement) -> Refusal {
        Refusal { requirement, node, entailment: None }
    }
}

impl From<OutOfBudget> for Refusal {
    fn from(_: OutOfBudget) -> Refusal {
        Refusal::new(None, Requirement::WithinBudget)
    }
}
