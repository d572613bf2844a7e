//! Decides whether runs end, where no finite E\[T\] was shown, and whether the cost is infinite.

mod almost_sure;
mod approach;
mod martingales;
mod payments;
mod stakes;

use super::Search;
use super::budget::ensure_left;
use super::failure::Failure;
use super::tuning::{CHECK_SHARE, DIVERGENCE_SHARE, ENDING_SHARE, MOST_CHOICES_TO_COMBINE};
use crate::algebra::{Piecewise, Rational};
use crate::certificate::{Divergence, Question, Statement};
use crate::check::{Execution, Infinity, Rounds, TimeFact};
use crate::collections::BTreeMap;
use crate::flow::{Action, NodeId};
use crate::program::Side;
use martingales::CycleSearch;

type Strategy = BTreeMap<NodeId, bool>;

impl Search {
    /// What it proves of single cycles stands, even if it fails for another.
    pub fn prove_almost_sure_end(&mut self) -> Result<(), Failure> {
        if self.prove_termination().is_ok() || self.checker.knows(TimeFact::AlmostSurelyFinite) {
            return Ok(());
        }
        if self.no_end.is_none() {
            self.no_end = self.within(ENDING_SHARE, Search::end_each_cycle).err();
        }
        self.no_end.clone().map_or(Ok(()), Err)
    }

    fn end_each_cycle(&mut self) -> Result<(), Failure> {
        let graph = self.checker.graph().clone();
        for cycle in graph.cycle_ids() {
            if self.checker.knows_end(cycle) {
                continue;
            }
            let Ok(execution) = Execution::new(&self.checker, cycle) else { continue };
            if let Some(ending) =
                CycleSearch::new(&execution, &self.live, &mut self.prover).ending()?
            {
                self.admit(Statement::Ends(ending.into()))?;
            }
        }
        let endless = graph.cycle_ids().find(|cycle| !self.checker.knows_end(*cycle));
        endless.map_or(Ok(()), |cycle| Err(Failure::NoTermination(graph[cycle].nodes.start)))
    }

    /// Proves as much as it can of one of the three verdicts.
    pub fn decide_ending(&mut self) {
        if self.prove_termination().is_ok() {
            return;
        }
        self.no_end.take_if(|failure| matches!(failure, Failure::OutOfBudget));
        if self.prove_almost_sure_end().is_err() {
            _ = self.prove_infinite(Infinity::Run);
            if self.checker.infinity(Infinity::Run).is_some() || !self.is_time_too_hard() {
                self.bound_chance_of_ending();
            }
        }
        _ = self.prove_infinite(Infinity::MeanTime);
    }

    fn bound_chance_of_ending(&mut self) {
        for side in Side::BOTH {
            _ = self.prove(Question::END, side);
        }
        let Some(upper) = self.checker.bound(Question::END, Side::Upper) else { return };
        let rest = &Piecewise::from(Rational::ONE) - upper.value();
        if !self.checker.is_infinite(Infinity::Run) {
            _ = self.within(CHECK_SHARE, |search| {
                match approach::where_positive(&search.checker, &mut search.prover, &rest)? {
                    Some(inputs) => search.admit(Statement::MayNotEnd(inputs)),
                    None => Ok(()),
                }
            });
        }
    }

    pub fn prove_infinite_cost(&mut self) {
        if self.checker.has_signed_ticks(Side::Upper) {
            _ = self.prove_almost_sure_end();
            _ = self.prove_infinite(Infinity::MeanCost);
        }
    }

    /// For every input if it can, and else for those of the first proof that it finds.
    fn prove_infinite(&mut self, kind: Infinity) -> Result<(), Failure> {
        if self.checker.is_infinite(kind) {
            return Ok(());
        }
        let mut best = None;
        let outcome = self.within(DIVERGENCE_SHARE, |it| it.find_divergence(kind, &mut best));
        let Some(divergence) = best else { return outcome };
        self.within(DIVERGENCE_SHARE, |search| search.admit(Statement::Diverges(divergence.into())))
    }

    fn find_divergence(
        &mut self,
        kind: Infinity,
        best: &mut Option<Divergence>,
    ) -> Result<(), Failure> {
        let graph = self.checker.graph().clone();
        let strategies = if kind == Infinity::MeanCost { Vec::new() } else { self.strategies() };
        for strategy in [Strategy::new()].into_iter().chain(strategies) {
            let checker = self.checker.confined(&strategy, None);
            let entrances = graph.all_nodes().iter().filter(|id| checker.facts().reaches(*id));
            for (entrance, cycle) in
                entrances.filter_map(|id| Some((id, checker.entered_from(id)?)))
            {
                ensure_left()?;
                if kind == Infinity::Run && checker.knows_end(cycle) {
                    continue;
                }
                let Ok(execution) = Execution::new(&checker, cycle) else { continue };
                let is_short = checker.knows_rounds(cycle, Rounds::FiniteMean);
                let mut search = CycleSearch::new(&execution, &self.live, &mut self.prover);
                search.offer_stakes(entrance, kind, is_short, &mut |search, stake, argument| {
                    let found = search.divergence((entrance, &strategy), stake, argument)?;
                    let is_final = found.iter().flat_map(|it| &it.inputs).any(|it| it.is_always());
                    if is_final || best.is_none() {
                        *best = found;
                    }
                    Ok(is_final)
                })?;
                if best.iter().flat_map(|it| &it.inputs).any(|inputs| inputs.is_always()) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Those that always take the same edge at a choice.
    fn strategies(&self) -> Vec<Strategy> {
        let (graph, facts) = (self.checker.graph(), self.checker.facts());
        let chooses = |id: &NodeId| matches!(graph[*id].action, Action::Adversary);
        let choices =
            Vec::from_iter(graph.all_nodes().iter().filter(|id| chooses(id) && facts.reaches(*id)));
        let n_free = choices.len().min(MOST_CHOICES_TO_COMBINE);
        // Later choices go with the last one that is free.
        let strategy = |bits: usize| {
            let takes_first = |position: usize| bits >> position.min(n_free - 1) & 1 == 0;
            choices.iter().enumerate().map(|(position, id)| (*id, takes_first(position))).collect()
        };
        (0..1 << n_free).filter(|_| n_free > 0).map(strategy).collect()
    }
}
