//! Shows that a cycle makes finitely many rounds almost surely. A walk can make only finitely many
//! moves, and a rank allows only finitely many rounds without one.

use super::{Execution, Rounds};
use crate::algebra::{Guard, Piecewise, Rational};
use crate::certificate::{Ending, Facts, Move, Walk};
use crate::check::facts::check_symbols;
use crate::check::judgement::Judgement;
use crate::check::refusal::ensure;
use crate::check::{Checker, Derived, Obligation, Obligations, Refusal, Requirement, TimeFact};
use crate::flow::{Action, CycleId, CycleKind, NodeId, conjoin};
use crate::program::Side;

impl Checker {
    pub(in crate::check) fn review_ending(
        &self,
        ending: &Ending,
        obligations: &mut Obligations,
    ) -> Result<Vec<Judgement>, Refusal> {
        let graph = &self.graph;
        ensure(ending.cycle.0 < graph.cycles.len(), None, Requirement::WellFormed)?;
        let execution = Execution::new(self, ending.cycle)?;
        if let Some(walk) = &ending.walk {
            execution.review_walk(walk, obligations)?;
        }
        execution.review_rank(ending, obligations)?;

        // A procedure that the cycle calls may also run outside it.
        let is_inside =
            |cycle: CycleId| graph[ending.cycle].nodes.contains(graph[cycle].nodes.start);
        let is_shown = |cycle| cycle == ending.cycle || ending.counts_inner && is_inside(cycle);
        let rounds = match ending.walk {
            Some(_) => Rounds::AlmostSurelyFinite,
            None => Rounds::FiniteMean,
        };
        let shown = graph.cycle_ids().filter(|cycle| is_shown(*cycle));
        let mut judgements = Vec::from_iter(shown.map(|cycle| Judgement::Rounds(cycle, rounds)));
        if graph.cycle_ids().all(|cycle| is_shown(cycle) || self.knows_end(cycle)) {
            judgements.push(Judgement::Time(TimeFact::AlmostSurelyFinite));
        }
        Ok(judgements)
    }
}

impl Execution<'_> {
    /// The walk at every node, and what the rules ask of it.
    pub fn derive_walk(
        &self,
        walk: &Walk,
        obligations: &mut Obligations,
    ) -> Result<Derived, Refusal> {
        self.checker.check_derivation(&walk.potential)?;
        let (rules, no_charges) = (self.checker.rules(Side::Upper), Default::default());
        rules.apply(self.nodes.clone(), no_charges, walk.potential.clone(), obligations)
    }

    pub fn review_walk(&self, walk: &Walk, obligations: &mut Obligations) -> Result<(), Refusal> {
        let derived = self.derive_walk(walk, obligations)?;
        for (id, step) in &walk.moves {
            self.review_move(&derived, (*id, step), obligations)?;
        }
        if walk.may_overshoot {
            return self.review_overshoot(walk, &derived, obligations);
        }
        self.checker.review_signs(&derived, Requirement::WalkSign, obligations);
        for (id, at_exit) in derived.potentials.iter().filter(|(id, _)| !self.contains(**id)) {
            obligations.add(self.checker.at(*id, at_exit.clone(), Requirement::WalkSign));
        }
        Ok(())
    }

    /// That the expected size of the jump is bounded away from 0.
    pub fn review_move(
        &self,
        walk: &Derived,
        (id, Move { exceptions, least_spread }): (NodeId, &Move),
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let checker = self.checker;
        ensure(self.contains(id) && checker.graph[id].is_random(), None, Requirement::WellFormed)?;
        check_symbols(&checker.graph, &Piecewise::indicator(exceptions))?;
        let goal = &checker.spread(id, walk)? - least_spread;
        let outside = |facts: Facts, guard: &Guard| conjoin(&facts, &guard.complement());
        let facts = exceptions.iter().try_fold(checker.facts[id].clone(), outside)?;
        let spreads = Obligation { requirement: Requirement::Spread, node: Some(id), facts, goal };
        self.review_amount(least_spread, spreads.clone(), obligations)?;
        obligations.add(spreads.clone());
        // A sample's spread is its variance, which rare and large values could make up.
        let is_sample = matches!(checker.graph[id].action, Action::Sample(..));
        if is_sample && self.jump(id, walk)?.is_some_and(|jump| !jump.is_tame()) {
            let [variance, fourth] = [2, 4].map(|order| checker.central_moment(id, walk, order));
            let (variance, fourth) =
                variance?.zip(fourth?).ok_or(Refusal::new(Some(id), Requirement::Expectation))?;
            let limit = walk.derivation.jump_limit.clone().unwrap_or_default();
            let goal = &variance.pow(2)?.scale(&limit) - &fourth;
            obligations.add(Obligation { requirement: Requirement::Kurtosis, goal, ..spreads });
        }
        Ok(())
    }

    fn review_overshoot(
        &self,
        walk: &Walk,
        derived: &Derived,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let is_loop = matches!(self.checker.graph[self.cycle].kind, CycleKind::Loop);
        ensure(is_loop, None, Requirement::WellFormed)?;
        for jump in self.counted_jumps(derived, false)? {
            let is_move = walk.moves.get(&jump.node).is_some_and(|it| it.exceptions.is_empty());
            ensure(is_move, Some(jump.node), Requirement::Spread)?;
            jump.review(derived, Requirement::BoundedJumps, obligations);
        }
        for id in self.per_round(&Piecewise::zero(), false).into_keys() {
            obligations.add(self.checker.at(id, derived.at(id), Requirement::WalkSign));
        }
        Ok(())
    }

    /// At a move the rank need only be at least 0, and cover what follows in the exceptions.
    pub fn review_rank(
        &self,
        ending: &Ending,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let checker = self.checker;
        let moves = Vec::from_iter(ending.walk.iter().flat_map(|walk| &walk.moves));
        checker.check_derivation(&ending.rank)?;
        let (mut rank, mut scope) = (ending.rank.clone(), self.nodes.clone());
        for &(id, _) in &moves {
            scope.retain(|other| other != id);
            rank.bridges.remove(id);
            rank.cuts.entry(*id).or_default();
        }
        let exits = self.nodes.iter().flat_map(|id| checker.graph[*id].next.iter().copied());
        rank.cuts.extend(exits.filter(|id| !self.contains(*id)).map(|id| (id, Piecewise::zero())));

        let rules = checker.rules(Side::Upper);
        let charges = self.per_round(&Rational::ONE.into(), ending.counts_inner);
        let rank = rules.apply(scope, charges, rank, obligations)?;
        checker.review_signs(&rank, Requirement::RankSign, obligations);
        for (&id, Move { exceptions, .. }) in moves {
            obligations.add(checker.at(id, rank.at(id), Requirement::RankSign));
            for states in exceptions.chunks(1) {
                for need in rules.needs_in(id, &rank)? {
                    obligations.add(rules.cover(id, &rank.at(id), &need.within(states)?));
                }
            }
        }
        Ok(())
    }
}
