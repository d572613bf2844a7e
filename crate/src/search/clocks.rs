//! Finds a clock for every cycle, which shows that the time T has all its moments.

use std::collections::BTreeSet;

use super::facts::Liveness;
use super::potentials::{Signs, Task, Walk};
use super::products::{monomials, state_degree};
use super::system::{Purpose, System};
use super::{Failure, Prover};
use crate::algebra::{Guard, Piecewise, Rational, Symbol, Var, work};
use crate::certificate::{Clock, Derivation};
use crate::check::{Checker, Requirement, Stage, Timeline};
use crate::flow::{CycleId, NodeId};
use crate::program::Side;

struct Clockmaker<'a> {
    checker: &'a Checker,
    live: &'a Liveness,
    prover: &'a mut Prover,
    timeline: Timeline<'a>,
    /// The first node of the last cycle that got no clock.
    stuck_at: NodeId,
    is_sure: bool,
}

/// If `is_sure`, each rank falls in every round of every run.
pub fn find(
    checker: &Checker,
    live: &Liveness,
    prover: &mut Prover,
    is_sure: bool,
) -> Result<Vec<Vec<Clock>>, Failure> {
    let mut maker = Clockmaker {
        checker,
        live,
        prover,
        timeline: Timeline::new(checker),
        stuck_at: 0,
        is_sure,
    };
    let mut all = Vec::new();
    for nodes in checker.graph().stages() {
        let stage = maker.timeline.stage(nodes);
        let (stage, clocks) =
            maker.time(stage, Vec::new()).ok_or(Failure::NoTermination(maker.stuck_at))?;
        all.extend((!clocks.is_empty()).then_some(clocks));
        maker.timeline.finish(&stage);
    }
    Ok(all)
}

impl Clockmaker<'_> {
    /// Where the cycles inside one cannot be timed alone, its clock counts their rounds too.
    fn time(&mut self, mut stage: Stage, mut clocks: Vec<Clock>) -> Option<(Stage, Vec<Clock>)> {
        while let Some(cycle) = self.timeline.untimed(&stage) {
            let has_inner = self.timeline.scope(cycle, true).1.len() > 1;
            if has_inner
                && let Some((later, clock)) = self.clock(&stage, cycle, false)
                && let Some(timed) =
                    self.time(later, clocks.iter().cloned().chain([clock]).collect())
            {
                return Some(timed);
            }
            let (later, clock) = self.clock(&stage, cycle, has_inner)?;
            stage = later;
            clocks.push(clock);
        }
        (!work::exhausted()).then_some((stage, clocks))
    }

    fn clock(
        &mut self,
        stage: &Stage,
        cycle: CycleId,
        counts_inner: bool,
    ) -> Option<(Stage, Clock)> {
        let charges = self.timeline.scope(cycle, counts_inner).2;
        let task =
            Task { is_sure: self.is_sure, ..Task::new(Side::Upper, Signs::AtCharges, charges) };
        let (checker, live, mut own_prover) = (self.checker, self.live, Prover::default());
        let found = Walk::new(checker, live, &mut own_prover, task).rank(cycle, &mut |rank| {
            let start = self.start(stage, cycle, &rank)?;
            self.admitted(stage, Clock { cycle, counts_inner, rank, start })
        });
        if found.is_none() && !counts_inner {
            self.stuck_at = checker.graph().cycles[cycle].nodes.start;
        }
        found
    }

    /// Where the rank's form does not bound its jumps, a power of ten may.
    fn admitted(&mut self, stage: &Stage, mut clock: Clock) -> Option<(Stage, Clock)> {
        let mut admit = |clock: &mut Clock, exponent: Option<u32>| {
            clock.rank.jump_limit = exponent.map(|exponent| Rational::from(10).pow(exponent));
            let mut later = stage.clone();
            self.timeline.admit(&mut later, clock, self.prover).map(|()| (later, clock.clone()))
        };
        match admit(&mut clock, None) {
            Err(refusal)
                if refusal.requirement == Requirement::ClockJumps
                    && refusal.obligation.is_some() =>
            {
                let loose = admit(&mut clock, Some(18)).ok()?;
                Some(admit(&mut clock, Some(3)).unwrap_or(loose))
            }
            admitted => admitted.ok(),
        }
    }

    /// A bound on the rank at the cycle's entrances, in variables that the cycle leaves alone.
    fn start(&self, stage: &Stage, cycle: CycleId, rank: &Derivation) -> Option<Piecewise> {
        let tameness = self.timeline.tameness_at_start(stage, cycle, false);
        let entrances = self.timeline.entrances(stage, cycle).into_iter();
        let ranks: Vec<_> = entrances
            .map(|id| (&self.checker.facts()[id], self.timeline.rank_at(id, &rank.cuts)))
            .collect();
        if let [(_, only)] = ranks.as_slice()
            && only.terms().iter().all(|(_, value)| !value.mentions(&|var| tameness(var) > 0))
        {
            return Some(only.clone());
        }
        let mut variables: BTreeSet<Var> =
            ranks.iter().flat_map(|(_, rank)| rank.variables()).collect();
        for facts in ranks.iter().flat_map(|(facts, _)| *facts) {
            facts.connected_to(variables.clone()).add_variables_to(&mut variables);
        }
        let mut symbols: BTreeSet<Symbol> = variables.into_iter().map(Symbol::Variable).collect();
        let mut degree = 1;
        for (_, value) in ranks.iter().flat_map(|(_, rank)| rank.terms()) {
            value.each_symbol(&mut |symbol| _ = symbols.insert(symbol.clone()));
            degree = degree.max(state_degree(value));
        }
        symbols.retain(|symbol| !symbol.mentions(&|var| tameness(var) > 0));
        // A square covers the guards of a linear rank, whatever the signs.
        (degree..=degree.next_multiple_of(2)).find_map(|degree| {
            let mut system = System::default();
            let start = system.template(&[(Guard::always(), monomials(&symbols, degree))]);
            ranks
                .iter()
                .for_each(|(facts, rank)| system.require(facts, &(&start - rank), Purpose::Rule));
            Some(system.solve()?.fill(&start))
        })
    }
}
