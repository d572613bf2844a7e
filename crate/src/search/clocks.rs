//! Finds a clock for every cycle, which shows that the time T has all its moments.

use super::budget::ensure_left;
use super::closed;
use super::facts::Liveness;
use super::failure::Failure;
use super::logic::guards::add_related;
use super::logic::products::{monomials, state_degree};
use super::logic::prover::Prover;
use super::propagation::{Chance, Propagator, Signs, Task};
use super::solvers::CYCLE_SOLVERS;
use super::system::{Purpose, System};
use super::templates::ranks::find_rank;
use super::tuning::{LOOSE_JUMP_EXPONENT, TIGHT_JUMP_EXPONENT};
use crate::algebra::{Budgeted, Guard, Piecewise, Rational, Symbol, Var};
use crate::certificate::{Clock, Derivation, Facts};
use crate::check::{Checker, Growth, Obligations, Refusal, Requirement, Stage, Timeline};
use crate::collections::BTreeSet;
use crate::flow::{CycleId, NodeId};
use crate::program::Side;

struct ClockSearch<'a> {
    checker: &'a Checker,
    live: &'a Liveness,
    prover: &'a mut Prover,
    timeline: Timeline<'a>,
    chance: Chance,
    /// The first node of the last cycle that got no clock.
    stuck_at: NodeId,
}

/// A stage, and the clocks that have timed it so far.
#[derive(Clone)]
struct Timed {
    stage: Stage,
    clocks: Vec<Clock>,
}

pub fn find(
    checker: &Checker,
    live: &Liveness,
    prover: &mut Prover,
    chance: Chance,
) -> Result<Vec<Clock>, Failure> {
    let timeline = Timeline::new(checker);
    let mut search =
        ClockSearch { checker, live, prover, timeline, chance, stuck_at: NodeId::START };
    let mut all = Vec::new();
    for nodes in checker.graph().stages() {
        let untimed = Timed { stage: search.timeline.stage(nodes)?, clocks: Vec::new() };
        let timed = search.time(untimed)?.ok_or(Failure::NoTermination(search.stuck_at))?;
        search.timeline.finish(&timed.stage)?;
        all.extend(timed.clocks);
    }
    Ok(all)
}

impl ClockSearch<'_> {
    /// Where the cycles inside one cannot be timed alone, its clock counts their rounds too.
    fn time(&mut self, mut timed: Timed) -> Budgeted<Option<Timed>> {
        while let Some(cycle) = self.timeline.untimed(&timed.stage) {
            let has_inner = self.timeline.extent(cycle, true)?.counted.len() > 1;
            if has_inner
                && let Some(outer_timed) = self.with_clock(&timed, cycle, false)?
                && let Some(all_timed) = self.time(outer_timed)?
            {
                return Ok(Some(all_timed));
            }
            let Some(later) = self.with_clock(&timed, cycle, has_inner)? else { return Ok(None) };
            timed = later;
        }
        Ok(Some(timed))
    }

    fn with_clock(
        &mut self,
        timed: &Timed,
        cycle: CycleId,
        counts_inner: bool,
    ) -> Budgeted<Option<Timed>> {
        let charges = self.timeline.extent(cycle, counts_inner)?.charges;
        let task =
            Task { chance: self.chance, ..Task::new(Side::Upper, Signs::AtCharges, charges) };
        let mut own_prover = Prover::default();
        let mut pass =
            Propagator::new(self.checker, self.live, &mut own_prover, CYCLE_SOLVERS, task);
        let mut accept = |rank| {
            let Some(start) = self.start(&timed.stage, cycle, &rank)? else { return Ok(None) };
            let checked = self.with_jump_limit(timed, Clock { cycle, counts_inner, rank, start });
            ensure_left().map(|()| checked.ok())
        };
        let found = match find_rank(&mut pass, cycle, &mut accept)? {
            None => closed::rank(&mut pass, cycle)?.map_or(Ok(None), accept)?,
            found => found,
        };
        if found.is_none() && !counts_inner {
            self.stuck_at = self.checker.graph()[cycle].nodes.start;
        }
        Ok(found)
    }

    /// Where the rank's form does not bound its jumps, a power of ten may.
    fn with_jump_limit(&mut self, timed: &Timed, clock: Clock) -> Result<Timed, Refusal> {
        let mut check = |exponent: Option<u32>| {
            let (mut later, mut clock) = (timed.clone(), clock.clone());
            clock.rank.jump_limit = exponent.map(|exponent| Rational::from(10).pow(exponent));
            let mut obligations = Obligations::default();
            self.timeline.review(&mut later.stage, &clock, &mut obligations)?;
            obligations.discharge(self.prover)?;
            later.clocks.push(clock);
            Ok::<Timed, Refusal>(later)
        };
        match check(None) {
            Err(Refusal { requirement: Requirement::ClockJumps, entailment: Some(_), .. }) => {
                let loose = check(Some(LOOSE_JUMP_EXPONENT))?;
                Ok(check(Some(TIGHT_JUMP_EXPONENT)).unwrap_or(loose))
            }
            outcome => outcome,
        }
    }

    /// A bound on the rank at the cycle's entrances, in variables that have all their moments.
    fn start(
        &self,
        stage: &Stage,
        cycle: CycleId,
        rank: &Derivation,
    ) -> Budgeted<Option<Piecewise>> {
        let growth_of = self.timeline.on_entering(stage, cycle, Growth::TAME)?;
        let may_grow = |var: Var| !growth_of(var).has_all_moments();
        let mut ranks: Vec<(&Facts, Piecewise)> = Vec::new();
        for id in self.timeline.entrances(stage, cycle) {
            ranks.push((&self.checker.facts()[id], self.timeline.rank_at(id, &rank.cuts)?));
        }
        if let [(_, only)] = ranks.as_slice()
            && only.terms().iter().all(|(_, value)| !value.mentions(&may_grow))
        {
            return Ok(Some(only.clone()));
        }
        let mut variables: BTreeSet<Var> =
            ranks.iter().flat_map(|(_, rank)| rank.variables()).collect();
        add_related(&mut variables, ranks.iter().flat_map(|(facts, _)| *facts));
        let mut symbols: BTreeSet<Symbol> = variables.into_iter().map(Symbol::Variable).collect();
        let mut degree = 1;
        for (_, value) in ranks.iter().flat_map(|(_, rank)| rank.terms()) {
            value.each_symbol(&mut |symbol| _ = symbols.insert(symbol.clone()));
            degree = degree.max(state_degree(value));
        }
        symbols.retain(|symbol| !symbol.mentions(&may_grow));
        // A square covers the guards of a linear rank, whatever the signs.
        for degree in degree..=degree.next_multiple_of(2) {
            let mut system = System::default();
            let start = system.template(&[(Guard::always(), monomials(&symbols, degree)?)]);
            for (facts, rank) in &ranks {
                system.require(facts, &(&start - rank), Purpose::Rule)?;
            }
            if let Some(coefficients) = system.solve()? {
                return Ok(Some(coefficients.fill(&start)));
            }
        }
        Ok(None)
    }
}
