//! Shows that the time T has all its moments, one cycle at a time from the outside in.
//!
//! Call a quantity *tame* if all its moments are finite. A clock's rank falls by 1 a round in
//! expectation and is non-negative at each round. If it starts at a tame value, is started a tame
//! number of times and makes only tame random jumps, then by Burkholder's inequality the number
//! of rounds is tame. A variable is tame if it grows polynomially in tame numbers of rounds.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::entailment::require;
use super::growth::{Pace, Sizes};
use super::refusal::ensure;
use super::{Checker, Derived, NO_ORDER, Order, Refusal, Requirement, Witness, rules};
use crate::algebra::{Piecewise, Rational, Var};
use crate::certificate::Clock;
use crate::flow::{Action, CycleId, NodeId};
use crate::program::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No rank makes a random jump or starts at an unbounded sample.
    Bounded,
    AllMoments,
}

/// Growth orders up to the present stage: in every Lᵖ norm, and surely.
pub struct Timeline<'a> {
    checker: &'a Checker,
    sizes: Sizes<'a>,
    in_moments: BTreeMap<Var, Order>,
    surely: BTreeMap<Var, Order>,
}

/// A stage, and the cycles whose rounds in it are known to be tame.
#[derive(Clone)]
pub struct Stage {
    nodes: Vec<NodeId>,
    timed: BTreeSet<CycleId>,
    is_bounded: bool,
}

impl Checker {
    pub(super) fn check_clocks(
        &self,
        clocks: &[Vec<Clock>],
        witness: &mut dyn Witness,
    ) -> Result<Verdict, Refusal> {
        let (mut timeline, mut clocks, mut is_bounded) = (Timeline::new(self), clocks.iter(), true);
        for nodes in self.graph.stages() {
            let mut stage = timeline.stage(nodes);
            if timeline.untimed(&stage).is_some() {
                for clock in clocks.next().into_iter().flatten() {
                    timeline.admit(&mut stage, clock, witness)?;
                }
            }
            let untimed =
                timeline.untimed(&stage).map(|cycle| self.graph.cycles[cycle].nodes.start);
            ensure(untimed.is_none(), untimed, Requirement::ClockOrder)?;
            is_bounded &= stage.is_bounded;
            timeline.finish(&stage);
        }
        Ok(if is_bounded { Verdict::Bounded } else { Verdict::AllMoments })
    }

    /// That Q changes by a bounded amount at a random node, or by a sample whose moments are
    /// bounded, given that variables of order 0 are bounded. Says whether it changes at all.
    pub(super) fn check_jump(
        &self,
        (id, derived): (NodeId, &Derived),
        (sizes, order_of): (&Sizes, &dyn Fn(Var) -> Order),
        requirement: Requirement,
        witness: &mut dyn Witness,
    ) -> Result<bool, Refusal> {
        let node = &self.graph.nodes[id];
        let zero = Piecewise::zero();
        let after = |edge: usize| derived.potentials.get(&node.next[edge]).unwrap_or(&zero);
        let (order, jump, facts) = match &node.action {
            _ if self.facts[id].is_empty() => return Ok(false),
            Action::Coin(p) if p.as_constant().is_none_or(|p| !p.is_zero() && !p.is_one()) => {
                let jump = after(0) - after(1);
                (sizes.of_piecewise(&jump, order_of), jump, self.facts[id].clone())
            }
            Action::Sample(var, laws) => {
                let after = derived.derivation.bridges.get(&id).unwrap_or(after(0));
                let varying = after.partition(&|other| other == *var).0;
                let sample =
                    laws.iter().map(|(_, law)| sizes.of_law(law, order_of)).max().unwrap_or(0);
                let mean = rules::before_sample(*var, laws, &varying).unwrap_or_default();
                let varying = rules::primed(&varying, *var);
                let order = sizes
                    .of_piecewise(&varying, &|v| if v.is_primed() { sample } else { order_of(v) });
                (order, &varying - &mean, rules::after_sample(&self.graph, &self.facts, id))
            }
            _ => return Ok(false),
        };
        if order > 0 {
            let limit = Piecewise::from(derived.derivation.jump_limit.clone().unwrap_or_default());
            for slack in [&limit - &jump, &limit + &jump] {
                require(&facts, &slack, Some(id), requirement, witness)?;
            }
        }
        Ok(!jump.is_zero())
    }
}

impl<'a> Timeline<'a> {
    pub fn new(checker: &'a Checker) -> Timeline<'a> {
        let sizes = Sizes::new(&checker.graph, &checker.facts);
        Timeline { checker, sizes, in_moments: BTreeMap::new(), surely: BTreeMap::new() }
    }

    pub fn stage(&self, nodes: Range<NodeId>) -> Stage {
        Stage {
            nodes: self.checker.graph.with_callees(nodes),
            timed: BTreeSet::new(),
            is_bounded: true,
        }
    }

    pub fn finish(&mut self, stage: &Stage) {
        self.sizes.advance(&mut self.in_moments, &stage.nodes, 0);
        self.sizes.advance(&mut self.surely, &stage.nodes, NO_ORDER);
    }

    /// A cycle that still needs a clock, preferring one that can have it now.
    pub fn untimed(&self, stage: &Stage) -> Option<CycleId> {
        let reached = stage.nodes.iter().filter(|id| !self.checker.facts[**id].is_empty());
        let cycles = reached.filter_map(|id| self.checker.graph.nodes[*id].cycle);
        let untimed: BTreeSet<CycleId> =
            cycles.filter(|cycle| !stage.timed.contains(cycle)).collect();
        let is_ready = |cycle: &&CycleId| {
            self.entrances(stage, **cycle).iter().all(|id| self.is_timed(stage, *id))
        };
        untimed.iter().find(is_ready).or(untimed.first()).copied()
    }

    /// Where this stage enters a cycle.
    pub fn entrances(&self, stage: &Stage, cycle: CycleId) -> Vec<NodeId> {
        let is_reached = |id: &NodeId| !self.checker.facts[*id].is_empty();
        let is_here = |id: &NodeId| {
            self.checker.graph.callee(*id).is_none() || stage.nodes.binary_search(id).is_ok()
        };
        self.checker.graph.entrances(cycle).into_iter().filter(is_reached).filter(is_here).collect()
    }

    fn is_timed(&self, stage: &Stage, id: NodeId) -> bool {
        self.checker.graph.nodes[id].cycle.is_none_or(|cycle| stage.timed.contains(&cycle))
    }

    /// Orders in the rounds not yet timed: 0 means tame, or bounded if `surely`. Unbounded samples
    /// in `counted` cycles pass too, as the largest of n of them grows slower than any power of n.
    fn tameness(
        &self,
        stage: &Stage,
        counted: &BTreeSet<CycleId>,
        surely: bool,
    ) -> impl Fn(Var) -> Order + use<'_> {
        let earlier = if surely { &self.surely } else { &self.in_moments };
        let before = move |var| if earlier.get(&var) == Some(&NO_ORDER) { NO_ORDER } else { 0 };
        let repeats = |id| !self.is_timed(stage, id);
        let is_counted =
            |id: NodeId| self.checker.graph.nodes[id].cycle.is_some_and(|c| counted.contains(&c));
        let unbounded_sample =
            |id| if surely || repeats(id) && !is_counted(id) { NO_ORDER } else { 0 };
        let during = self.sizes.during(
            &stage.nodes,
            &before,
            &Pace { repeats: &repeats, unbounded_sample: &unbounded_sample },
        );
        move |var| during.get(&var).copied().unwrap_or_else(|| before(var))
    }

    /// The same where a cycle is entered. An outermost one is entered before its stage has run.
    pub fn tameness_at_start(
        &self,
        stage: &Stage,
        cycle: CycleId,
        surely: bool,
    ) -> impl Fn(Var) -> Order + use<'_> {
        let earlier = if surely { &self.surely } else { &self.in_moments };
        let is_inner = |id: &NodeId| self.checker.graph.nodes[*id].cycle.is_some();
        let during = self
            .entrances(stage, cycle)
            .iter()
            .any(is_inner)
            .then(|| self.tameness(stage, &BTreeSet::new(), surely));
        move |var| match &during {
            Some(during) => during(var),
            None if earlier.get(&var) == Some(&NO_ORDER) => NO_ORDER,
            None => 0,
        }
    }

    /// The nodes that can run during a cycle, the cycles whose rounds count, and their charges.
    pub fn scope(
        &self,
        cycle: CycleId,
        counts_inner: bool,
    ) -> (Vec<NodeId>, BTreeSet<CycleId>, BTreeMap<NodeId, Piecewise>) {
        let graph = &self.checker.graph;
        let scope = graph.with_callees(graph.cycles[cycle].nodes.clone());
        let inner = scope.iter().filter_map(|id| graph.nodes[*id].cycle);
        let counted: BTreeSet<CycleId> =
            inner.filter(|inner| counts_inner || *inner == cycle).collect();
        let rounds = scope.iter().filter(|id| {
            let node = &graph.nodes[**id];
            matches!(node.action, Action::Step { paces_cycle: true })
                && node.cycle.is_some_and(|c| counted.contains(&c))
        });
        let charges = rounds.map(|id| (*id, Rational::ONE.into())).collect();
        (scope, counted, charges)
    }

    /// The rank as the cycle is entered from this node.
    pub fn rank_at(&self, entrance: NodeId, cuts: &BTreeMap<NodeId, Piecewise>) -> Piecewise {
        let graph = &self.checker.graph;
        let cut = |id: NodeId| cuts.get(&id).cloned().unwrap_or_default();
        match &graph.nodes[entrance].action {
            Action::Call(call) => {
                rules::before_call(graph, call, &cut(graph.procedures[call.procedure].entry))
            }
            _ => cut(entrance + 1),
        }
    }

    pub fn admit(
        &self,
        stage: &mut Stage,
        clock: &Clock,
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        let (checker, graph) = (self.checker, &self.checker.graph);
        ensure(clock.cycle < graph.cycles.len(), None, Requirement::WellFormed)?;
        checker.check_symbols(&clock.start)?;
        let (first, entrances) =
            (graph.cycles[clock.cycle].nodes.start, self.entrances(stage, clock.cycle));
        let is_next =
            stage.nodes.contains(&first) && entrances.iter().all(|id| self.is_timed(stage, *id));
        ensure(is_next, Some(first), Requirement::ClockOrder)?;
        let starts =
            graph.procedures_of(clock.cycle).iter().map(|procedure| procedure.entry).chain([first]);
        for id in starts.filter(|id| !checker.facts[*id].is_empty()) {
            ensure(clock.rank.cuts.contains_key(&id), Some(id), Requirement::Rule)?;
        }

        let (scope, counted, charges) = self.scope(clock.cycle, clock.counts_inner);
        let rank =
            checker.check_rules(&scope, Side::Upper, charges, clock.rank.clone(), witness)?;
        let at_rounds = rank.charges.keys().map(|id| (id, &rank.potentials[id]));
        for (id, value) in at_rounds.chain(&rank.derivation.frames) {
            checker.require_at(*id, value, Requirement::ClockSign, witness)?;
        }

        let mut is_bounded = true;
        let tameness = self.tameness(stage, &counted, false);
        for &id in scope.iter().filter(|id| graph.nodes[**id].is_random()) {
            let jumps = checker.check_jump(
                (id, &rank),
                (&self.sizes, &tameness),
                Requirement::ClockJumps,
                witness,
            )?;
            // Jumps in rounds that do not count could add up to anything.
            let is_counted = graph.nodes[id].cycle.is_some_and(|cycle| counted.contains(&cycle));
            ensure(is_counted || !jumps, Some(id), Requirement::ClockJumps)?;
            is_bounded &= !jumps;
        }

        let start_order = |surely| {
            self.sizes
                .of_piecewise(&clock.start, &self.tameness_at_start(stage, clock.cycle, surely))
        };
        ensure(start_order(false) == 0, Some(first), Requirement::ClockStart)?;
        for id in entrances {
            let slack = &clock.start - &self.rank_at(id, &rank.potentials);
            checker.require_at(id, &slack, Requirement::ClockStart, witness)?;
        }
        stage.is_bounded &= is_bounded && start_order(true) == 0;
        self.mark_timed(stage, clock.cycle, &counted);
        Ok(())
    }

    /// A counted cycle is timed only if it never runs outside the clock's own.
    fn mark_timed(&self, stage: &mut Stage, root: CycleId, counted: &BTreeSet<CycleId>) {
        let mut covered = BTreeSet::from([root]);
        loop {
            let is_covered = |id: &NodeId| {
                self.checker.graph.nodes[*id].cycle.is_some_and(|c| covered.contains(&c))
            };
            let inside = counted
                .difference(&covered)
                .filter(|cycle| self.entrances(stage, **cycle).iter().all(is_covered));
            let inside: Vec<CycleId> = inside.copied().collect();
            if inside.is_empty() {
                return stage.timed.extend(covered);
            }
            covered.extend(inside);
        }
    }
}
