//! Shows that the time T has all its moments, one cycle at a time from the outside in.
//! The conditions are numbered as in the theorem under "Clocks" in `docs/theorems.md`.
//! A quantity is *tame* if all its moments are finite, and a cycle is *timed* once its number of
//! rounds in the present stage is known to be tame.

use super::facts::check_symbols;
use super::growth::Growth;
use super::judgement::TimeFact;
use super::refusal::ensure;
use super::rules::before_call;
use super::sizes::{Growths, Period, Sizes};
use super::{Checker, Derived, Obligations, Refusal, Requirement};
use crate::algebra::{Budgeted, Piecewise, Rational, Var};
use crate::certificate::{Clock, Potentials};
use crate::collections::BTreeSet;
use crate::flow::{Action, CycleId, NodeId, NodeRange};
use crate::program::Side;

/// How the variables have grown in the stages before the present one.
pub struct Timeline<'a> {
    checker: &'a Checker,
    sizes: Sizes<'a>,
    in_moments: Growths,
    surely: Growths,
}

#[derive(Clone)]
pub struct Stage {
    /// With all that they call, in ascending order.
    nodes: Vec<NodeId>,
    timed: BTreeSet<CycleId>,
    /// The inputs bound the rounds of each timed cycle, if they bound the earlier stages.
    is_bounded: bool,
}

/// What a clock for one cycle speaks of.
pub struct Extent {
    /// The nodes that can run during the cycle.
    pub nodes: Vec<NodeId>,
    /// The cycles whose rounds count.
    pub counted: BTreeSet<CycleId>,
    /// 1 for each such round.
    pub charges: Potentials,
}

impl Checker {
    pub(super) fn review_clocks(
        &self,
        clocks: &[Clock],
        obligations: &mut Obligations,
    ) -> Result<TimeFact, Refusal> {
        let (mut timeline, mut clocks, mut is_bounded) = (Timeline::new(self), clocks.iter(), true);
        for nodes in self.graph.stages() {
            let mut stage = timeline.stage(nodes)?;
            while let Some(untimed) = timeline.untimed(&stage) {
                let clock = clocks.next();
                let head = self.graph[untimed].nodes.start;
                ensure(clock.is_some(), Some(head), Requirement::ClockOrder)?;
                let Some(clock) = clock else { break };
                timeline.review(&mut stage, clock, obligations)?;
            }
            is_bounded &= stage.is_bounded;
            timeline.finish(&stage)?;
        }
        Ok(if is_bounded { TimeFact::Bounded } else { TimeFact::AllMoments })
    }
}

impl<'a> Timeline<'a> {
    pub fn new(checker: &'a Checker) -> Timeline<'a> {
        let sizes = Sizes::new(&checker.graph, &checker.facts);
        Timeline { checker, sizes, in_moments: Growths::default(), surely: Growths::default() }
    }

    pub fn stage(&self, nodes: NodeRange) -> Budgeted<Stage> {
        let nodes = self.checker.graph.with_callees(nodes)?;
        Ok(Stage { nodes, timed: BTreeSet::new(), is_bounded: true })
    }

    pub fn finish(&mut self, stage: &Stage) -> Budgeted<()> {
        self.sizes.advance(&mut self.in_moments, &stage.nodes, Growth::TAME)?;
        self.sizes.advance(&mut self.surely, &stage.nodes, Growth::Unknown)
    }

    /// A cycle that still needs a clock, preferring one that can have it now.
    pub fn untimed(&self, stage: &Stage) -> Option<CycleId> {
        let reached = stage.nodes.iter().filter(|id| self.checker.facts.reaches(**id));
        let cycles = reached.filter_map(|id| self.checker.graph[*id].cycle);
        let untimed: BTreeSet<CycleId> =
            cycles.filter(|cycle| !stage.timed.contains(cycle)).collect();
        untimed.iter().find(|cycle| self.is_ready(stage, **cycle)).or(untimed.first()).copied()
    }

    /// Whether a cycle is entered a tame number of times.
    fn is_ready(&self, stage: &Stage, cycle: CycleId) -> bool {
        self.entrances(stage, cycle).iter().all(|id| self.is_timed(stage, *id))
    }

    /// Where this stage enters a cycle.
    pub fn entrances(&self, stage: &Stage, cycle: CycleId) -> Vec<NodeId> {
        let mut entrances = self.checker.graph.entrances(cycle);
        entrances.retain(|id| {
            let is_call = self.checker.graph.callee(*id).is_some();
            let is_call_elsewhere = is_call && stage.nodes.binary_search(id).is_err();
            self.checker.facts.reaches(*id) && !is_call_elsewhere
        });
        entrances
    }

    fn is_timed(&self, stage: &Stage, id: NodeId) -> bool {
        self.checker.graph[id].cycle.is_none_or(|cycle| stage.timed.contains(&cycle))
    }

    /// What a variable is at the start of this stage, if `wanted` is what the earlier stages'
    /// times are: a polynomial in a tame time is tame, and one in a bounded time is bounded.
    fn before_stage(&self, var: Var, wanted: Growth) -> Growth {
        let earlier = if wanted.is_bounded() { &self.surely } else { &self.in_moments };
        if earlier.of(var) == Growth::Unknown { Growth::Unknown } else { wanted }
    }

    /// Growth in the rounds that are not yet timed. Noise is harmless where it is drawn a tame
    /// number of times, or only in the `enclosed` rounds that the present clock counts.
    fn during_stage(
        &self,
        stage: &Stage,
        enclosed: &BTreeSet<CycleId>,
        wanted: Growth,
    ) -> Budgeted<impl Fn(Var) -> Growth + use<'_>> {
        let before = move |var| self.before_stage(var, wanted);
        let repeats = |id| !self.is_timed(stage, id);
        let noise = |id: NodeId| {
            let is_enclosed = self.checker.graph[id].cycle.is_some_and(|c| enclosed.contains(&c));
            let is_harmless = !wanted.is_bounded() && (!repeats(id) || is_enclosed);
            if is_harmless { Growth::TAME } else { Growth::Unknown }
        };
        let period = Period { repeats: &repeats, noise: &noise };
        let during = self.sizes.during(&stage.nodes, &before, &period)?;
        Ok(move |var| during.get(&var).copied().unwrap_or_else(|| before(var)))
    }

    /// The same where a cycle is entered. An outermost one is entered before its stage has run.
    pub fn on_entering(
        &self,
        stage: &Stage,
        cycle: CycleId,
        wanted: Growth,
    ) -> Budgeted<impl Fn(Var) -> Growth + use<'_>> {
        let is_inner = |id: &NodeId| self.checker.graph[*id].cycle.is_some();
        let during = match self.entrances(stage, cycle).iter().any(is_inner) {
            true => Some(self.during_stage(stage, &BTreeSet::new(), wanted)?),
            false => None,
        };
        Ok(move |var| during.as_ref().map_or_else(|| self.before_stage(var, wanted), |of| of(var)))
    }

    pub fn extent(&self, cycle: CycleId, counts_inner: bool) -> Budgeted<Extent> {
        let graph = &self.checker.graph;
        let nodes = graph.with_callees(graph[cycle].nodes)?;
        let inner = nodes.iter().filter_map(|id| graph[*id].cycle);
        let counted: BTreeSet<CycleId> =
            inner.filter(|inner| counts_inner || *inner == cycle).collect();
        let rounds = nodes.iter().filter(|id| {
            matches!(graph[**id].action, Action::Step { paces_cycle: true })
                && graph[**id].cycle.is_some_and(|cycle| counted.contains(&cycle))
        });
        let charges = rounds.map(|id| (*id, Rational::ONE.into())).collect();
        Ok(Extent { nodes, counted, charges })
    }

    /// The rank as the cycle is entered from this node.
    pub fn rank_at(&self, entrance: NodeId, ranks: &Potentials) -> Budgeted<Piecewise> {
        let graph = &self.checker.graph;
        let at = |id: NodeId| ranks.get(&id).cloned().unwrap_or_default();
        match &graph[entrance].action {
            Action::Call(call) => before_call(graph, call, &at(graph[call.procedure].entry)),
            _ => Ok(at(graph[entrance].next[0])),
        }
    }

    /// Marks the cycles that the clock times. That is true only once the obligations are discharged.
    pub fn review(
        &self,
        stage: &mut Stage,
        clock: &Clock,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let graph = &self.checker.graph;
        ensure(clock.cycle.0 < graph.cycles.len(), None, Requirement::WellFormed)?;
        // Condition 1
        let first = graph[clock.cycle].nodes.start;
        let is_next = stage.nodes.contains(&first) && self.is_ready(stage, clock.cycle);
        ensure(is_next, Some(first), Requirement::ClockOrder)?;

        let Extent { nodes, counted, charges } = self.extent(clock.cycle, clock.counts_inner)?;
        let enclosed = self.enclosed(stage, clock.cycle, &counted);
        let rank = self.review_rank(clock, nodes, charges, obligations)?;
        let jumps = self.review_jumps(stage, &rank, [&counted, &enclosed], obligations)?;
        let start = self.review_start(stage, clock, &rank, obligations)?;
        stage.is_bounded &= !jumps && start.is_bounded();
        stage.timed.extend(enclosed);
        Ok(())
    }

    /// Condition 2: the rank falls by 1 a round in expectation, and is at least 0 in each round.
    fn review_rank(
        &self,
        clock: &Clock,
        nodes: Vec<NodeId>,
        charges: Potentials,
        obligations: &mut Obligations,
    ) -> Result<Derived, Refusal> {
        let (checker, graph) = (self.checker, &self.checker.graph);
        checker.check_derivation(&clock.rank)?;
        let entries = graph.procedures_of(clock.cycle).iter().map(|procedure| procedure.entry);
        let heads = entries.chain([graph[clock.cycle].nodes.start]);
        for id in heads.filter(|id| checker.facts.reaches(*id)) {
            ensure(clock.rank.cuts.contains_key(&id), Some(id), Requirement::Rule)?;
        }
        let rules = checker.rules(Side::Upper);
        let rank = rules.apply(nodes, charges, clock.rank.clone(), obligations)?;
        let at_rounds = rank.charges.keys().map(|id| (id, &rank.potentials[id]));
        for (id, value) in at_rounds.chain(&rank.derivation.frames) {
            obligations.add(checker.at(*id, value.clone(), Requirement::ClockSign));
        }
        Ok(rank)
    }

    /// Condition 3: the rank's random jumps are tame, and made in counted rounds only. Says
    /// whether there are any.
    fn review_jumps(
        &self,
        stage: &Stage,
        rank: &Derived,
        [counted, enclosed]: [&BTreeSet<CycleId>; 2],
        obligations: &mut Obligations,
    ) -> Result<bool, Refusal> {
        let growth_of = self.during_stage(stage, enclosed, Growth::TAME)?;
        let mut has_jumps = false;
        for &id in &rank.scope {
            let Some(jump) = self.checker.jump(id, rank, &self.sizes, &growth_of)? else {
                continue;
            };
            let is_counted = self.checker.graph[id].cycle.is_some_and(|c| counted.contains(&c));
            ensure(is_counted, Some(id), Requirement::ClockJumps)?;
            jump.review(rank, Requirement::ClockJumps, obligations);
            has_jumps = true;
        }
        Ok(has_jumps)
    }

    /// Condition 4: the rank starts at a tame value. Gives that value's sure growth.
    fn review_start(
        &self,
        stage: &Stage,
        clock: &Clock,
        rank: &Derived,
        obligations: &mut Obligations,
    ) -> Result<Growth, Refusal> {
        let (checker, graph) = (self.checker, &self.checker.graph);
        check_symbols(graph, &clock.start)?;
        let growth = |wanted| -> Budgeted<Growth> {
            let growth_of = self.on_entering(stage, clock.cycle, wanted)?;
            Ok(self.sizes.of_piecewise(&clock.start, &growth_of))
        };
        let first = graph[clock.cycle].nodes.start;
        ensure(growth(Growth::TAME)?.has_all_moments(), Some(first), Requirement::ClockStart)?;
        for id in self.entrances(stage, clock.cycle) {
            let slack = &clock.start - &self.rank_at(id, &rank.potentials)?;
            obligations.add(checker.at(id, slack, Requirement::ClockStart));
        }
        Ok(growth(Growth::BOUNDED)?)
    }

    /// The counted cycles that never run outside the clock's own. A shared procedure may.
    fn enclosed(
        &self,
        stage: &Stage,
        root: CycleId,
        counted: &BTreeSet<CycleId>,
    ) -> BTreeSet<CycleId> {
        let mut enclosed = BTreeSet::from([root]);
        loop {
            let is_enclosed =
                |id: &NodeId| self.checker.graph[*id].cycle.is_some_and(|c| enclosed.contains(&c));
            let inside = counted
                .difference(&enclosed)
                .filter(|cycle| self.entrances(stage, **cycle).iter().all(is_enclosed));
            let inside: Vec<CycleId> = inside.copied().collect();
            if inside.is_empty() {
                return enclosed;
            }
            enclosed.extend(inside);
        }
    }
}
