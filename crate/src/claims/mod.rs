//! Judges a program's own claims. The checker alone validates them. They are refuted only at a
//! state that a run reaches, and only where nothing that the search filled in could be to blame.

mod arithmetic;
mod machine;
mod refutation;
mod runs;
mod tightness;

use std::rc::Rc;

pub use arithmetic::Amount;
pub use refutation::{Fault, Refutation, Suspicion};
pub use runs::failing_state;
pub use tightness::{Comparison, compare_with_target, integer_inputs};

use crate::algebra::{OutOfBudget, work};
use crate::certificate::Question;
use crate::check::Derived;
use crate::collections::BTreeMap;
use crate::flow::Graph;
use crate::program::{Program, Side};
use crate::search::{Completion, Failure, Search, budget};

/// From the best to the worst.
pub enum Finding {
    Valid,
    /// Every rule holds, but no stopping theorem was shown to apply.
    StoppingFails,
    /// With a state where a rule would fail, though no run was found to reach it.
    Unknown(Failure, Option<Suspicion>),
    Refuted(Refutation),
}

/// On the claims of one side.
pub struct Verdict {
    pub finding: Finding,
    /// None if it would be too large.
    pub graph: Option<Rc<Graph>>,
    /// None unless the claimed facts hold.
    pub search: Option<Rc<Search>>,
    /// That of the whole run, then those of functions that need their own.
    completions: Vec<(Question, Completion)>,
}

/// For each side that the program claims.
pub struct Verdicts(pub BTreeMap<Side, Verdict>);

pub fn judge(program: &Program) -> Verdicts {
    let sides = program.claimed_sides();
    let together = judge_sides(program, &sides);
    let have_true_facts = together.values().all(|verdict| verdict.search.is_some());
    if have_true_facts || sides.len() < 2 {
        return Verdicts(together);
    }
    // The two sides share their facts, and a wrong one must not spoil the other side's proof.
    let alone = |side: &Side| judge_sides(&program.with_claims_of(*side), &[*side]);
    let apart = Verdicts(sides.iter().flat_map(alone).collect());
    if apart.are_valid() { Verdicts(together) } else { apart }
}

fn judge_sides(program: &Program, sides: &[Side]) -> BTreeMap<Side, Verdict> {
    let without_search = |side: &Side, graph: Option<&Rc<Graph>>, finding| {
        (*side, Verdict { finding, graph: graph.cloned(), search: None, completions: Vec::new() })
    };
    let Ok(graph) = Graph::usual(program, true).map(Rc::new) else {
        let too_large = || Finding::Unknown(Failure::OutOfBudget, None);
        return sides.iter().map(|side| without_search(side, None, too_large())).collect();
    };
    let search = match Search::start(graph.clone()) {
        Ok(search) => search,
        Err(failure) => {
            let refutation = refutation::of_facts(program, &graph, &failure);
            let finding = || match refutation.clone() {
                Some(refutation) => Finding::Refuted(refutation),
                None => Finding::Unknown(failure.clone(), None),
            };
            return sides
                .iter()
                .map(|side| without_search(side, Some(&graph), finding()))
                .collect();
        }
    };
    let plain = judge_with(program, search, sides);
    let is_valid = |verdict: &Verdict| matches!(verdict.finding, Finding::Valid);
    let unknown = plain.values().find(|it| matches!(it.finding, Finding::Unknown(..)));
    let weighted = unknown.and_then(|it| it.search.as_ref()?.weighted_graph(program));
    let weighted = weighted.and_then(|graph| Search::start(graph.into()).ok());
    let weighted = weighted.map(|search| judge_with(program, search, sides));
    weighted.filter(|verdicts| verdicts.values().all(is_valid)).unwrap_or(plain)
}

fn judge_with(program: &Program, mut search: Search, sides: &[Side]) -> BTreeMap<Side, Verdict> {
    let graph = search.checker().graph().clone();
    let judged: Vec<_> = sides.iter().map(|side| complete(program, &mut search, *side)).collect();
    // The stopping panel shows what is known of the time, whichever theorem was used.
    _ = search.prove_almost_sure_end();
    let search = Rc::new(search);
    let verdict = |(finding, completions)| Verdict {
        finding,
        graph: Some(graph.clone()),
        search: Some(search.clone()),
        completions,
    };
    sides.iter().copied().zip(judged.into_iter().map(verdict)).collect()
}

fn complete(
    program: &Program,
    search: &mut Search,
    side: Side,
) -> (Finding, Vec<(Question, Completion)>) {
    const MILLIONS_FOR_ALL_FUNCTIONS: u64 = 20;
    if search.checker().validates_claims(side) {
        return (Finding::Valid, Vec::new());
    }
    let mut completions = vec![(Question::MEAN, search.complete_claims(Question::MEAN, side))];
    let groups: Vec<_> = search.checker().unproved_groups(side).collect();
    _ = work::within(budget(search.checker().graph(), MILLIONS_FOR_ALL_FUNCTIONS), || {
        for question in groups.into_iter().map(Question::call) {
            work::spend(0)?;
            completions.push((question, search.complete_claims(question, side)));
        }
        Ok::<(), OutOfBudget>(())
    });
    let checker = search.checker();
    if checker.validates_claims(side) {
        return (Finding::Valid, completions);
    }
    let (mut suspicion, mut failure, mut lacks_theorem) = (None, None, false);
    for (question, completion) in &completions {
        match &completion.outcome {
            Ok(()) => continue,
            Err(Failure::NoTheorem(_)) => lacks_theorem = true,
            // A function's own failure says more than what it does to the whole run.
            Err(own) => failure = Some(own.clone()),
        }
        match refutation::of_rules(program, checker, *question, completion) {
            Ok(refutation) => return (Finding::Refuted(refutation), completions),
            Err(suspected) => suspicion = suspicion.or(suspected),
        }
    }
    let n_asked = |group| completions.iter().filter(|(it, _)| *it == Question::call(group)).count();
    let is_cut_short = checker.unproved_groups(side).any(|group| n_asked(group) == 0);
    let finding = match failure {
        None if lacks_theorem && !is_cut_short => Finding::StoppingFails,
        failure => Finding::Unknown(failure.unwrap_or(Failure::OutOfBudget), suspicion),
    };
    (finding, completions)
}

impl Verdicts {
    pub fn are_valid(&self) -> bool {
        self.0.values().all(|verdict| matches!(verdict.finding, Finding::Valid))
    }

    /// The one search whose checker validates every claim.
    pub fn proof(&self) -> Option<&Search> {
        self.0.values().next().filter(|_| self.are_valid())?.search.as_deref()
    }

    /// Of two that are equally bad, the upper.
    pub fn worst(&self) -> Option<(Side, &Verdict)> {
        let severity = |(_, verdict): &(Side, &Verdict)| match verdict.finding {
            Finding::Valid => 0,
            Finding::StoppingFails => 1,
            Finding::Unknown(..) => 2,
            Finding::Refuted(_) => 3,
        };
        self.0.iter().rev().map(|(side, verdict)| (*side, verdict)).max_by_key(severity)
    }
}

impl Verdict {
    /// That of the whole run first; none unless every rule holds in each.
    pub fn derivations(&self, side: Side) -> Option<Vec<(Question, Rc<Derived>)>> {
        let checker = self.search.as_ref()?.checker();
        let derivation = |(question, completion): &(Question, Completion)| match (
            checker.derived(*question, side),
            &completion.outcome,
        ) {
            (Some(derived), _) | (None, Err(Failure::NoTheorem(derived))) => {
                Some((*question, derived.clone()))
            }
            _ => None,
        };
        let rules_hold = matches!(self.finding, Finding::Valid | Finding::StoppingFails);
        let is_reached = !self.completions.is_empty();
        self.completions
            .iter()
            .map(derivation)
            .collect::<Option<_>>()
            .filter(|_| rules_hold && is_reached)
    }
}
