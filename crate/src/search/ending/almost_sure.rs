//! Finds a rank for one cycle, and a walk where no rank will do alone.

use super::martingales::{CycleSearch, Wanted};
use crate::algebra::{Budgeted, Piecewise, Rational};
use crate::certificate::{Ending, Move, Potentials, Walk};
use crate::check::{Derived, Execution, Obligations};
use crate::collections::BTreeMap;
use crate::flow::{NodeId, Split, conjoin};
use crate::program::{Comparison, Side};
use crate::search::budget::optional;
use crate::search::logic::polyhedra;
use crate::search::logic::simplify::simplify;
use crate::search::propagation::{Aim, CycleProblem, Draft, Signs, Task};
use crate::search::shape::{Cases, Shape};
use crate::search::solvers::CYCLE_SOLVERS;
use crate::search::system::System;
use crate::search::templates::ladder;
use crate::search::tuning::{BUDGET_PER_RANK, LEAST_SPREAD_EXPONENT};

/// Each with whether the walk may overshoot. The likeliest first.
const WALKS: [(Shape, bool); 4] = [
    (Shape::new(Cases::None, 1), false),
    (Shape::new(Cases::None, 1), true),
    (Shape::new(Cases::Inherited, 1), false),
    (Shape::new(Cases::FewValues, 1), false),
];

impl CycleSearch<'_> {
    /// A rank alone shows more than one with a walk, so a linear one is tried first.
    pub fn ending(&mut self) -> Budgeted<Option<Ending>> {
        // For a lone cycle, the search for E[T] has tried every rank.
        let has_company = self.execution.checker.graph().cycles.len() > 1;
        if has_company && let Some(ending) = self.ranked(None, Some(1))? {
            return Ok(Some(ending));
        }
        let is_loop = self.execution.checker.graph().procedures_of(self.execution.cycle).is_empty();
        for (shape, may_overshoot) in WALKS.into_iter().filter(|(_, it)| is_loop || !it) {
            for yardsticks in self.yardsticks(0) {
                if let Some(walk) = self.walk(shape, may_overshoot, &yardsticks)?
                    && let Some(ending) = self.ranked(Some(walk), Some(1))?
                {
                    return Ok(Some(ending));
                }
            }
        }
        if has_company { self.ranked(None, None) } else { Ok(None) }
    }

    fn walk(
        &mut self,
        shape: Shape,
        may_overshoot: bool,
        yardsticks: &[(NodeId, Piecewise)],
    ) -> Budgeted<Option<Walk>> {
        let signs = if may_overshoot { Signs::Nowhere } else { Signs::AtHeads };
        let task = Task::new(Side::Upper, signs, Potentials::new());
        let exits = (!may_overshoot).then(|| self.zero_exits());
        let wanted = Wanted { task, shape, exits, yardsticks, system: System::default() };
        let Some((potential, _)) = self.solve(wanted)? else { return Ok(None) };
        let (execution, mut walk) =
            (self.execution, Walk { potential, may_overshoot, moves: BTreeMap::new() });
        let Ok(derived) = execution.derive_walk(&walk, &mut Obligations::default()) else {
            return Ok(None);
        };
        for id in execution.reached().filter(|id| execution.checker.graph()[*id].is_random()) {
            walk.moves.extend(self.move_at(id, &derived)?.map(|step| (id, step)));
        }
        let holds = !walk.moves.is_empty()
            && self.accepts(|it, obligations| it.review_walk(&walk, obligations));
        Ok(holds.then_some(walk))
    }

    /// In every state if it can be, and else in some.
    fn move_at(&mut self, id: NodeId, walk: &Derived) -> Budgeted<Option<Move>> {
        let facts = &self.execution.checker.facts()[id];
        let spread = simplify(&self.execution.checker.spread(id, walk)?, facts);
        if spread.is_zero() {
            return Ok(None);
        }
        let small = Piecewise::from(Rational::new(1, 10).pow(LEAST_SPREAD_EXPONENT));
        let mut exceptions = Vec::new();
        for states in Split::compare(&(&spread - &small), Comparison::Less)?.holds {
            if !conjoin(facts, std::slice::from_ref(&states))?.iter().all(polyhedra::is_empty) {
                exceptions.push(states);
            }
        }
        let fixed = self.execution.is_fixed(&spread).then_some((Vec::new(), spread));
        let candidates =
            fixed.into_iter().chain([(Vec::new(), small.clone()), (exceptions, small)]);
        let mut moves =
            candidates.map(|(exceptions, least_spread)| Move { exceptions, least_spread });
        Ok(moves.find(|step| {
            self.accepts(|it, obligations| it.review_move(walk, (id, step), obligations))
        }))
    }

    fn ranked(&mut self, walk: Option<Walk>, degree: Option<usize>) -> Budgeted<Option<Ending>> {
        let (execution, checker) = (self.execution, self.execution.checker);
        // A loop that calls back into the group can be shown to end only with it.
        let must_count_inner =
            execution.cycles().into_iter().any(|it| Execution::new(checker, it).is_err());
        let (cycle, exits) = (execution.cycle, self.zero_exits());
        // An inner loop with a move in it must not have what follows it set aside as a frame.
        let has_inner_move =
            walk.iter().flat_map(|it| it.moves.keys()).any(|id| !execution.owns(*id));
        let signs = if has_inner_move { Signs::AtCharges } else { Signs::AtHeads };
        let ways = [(!must_count_inner).then_some(false), self.has_inner().then_some(true)];
        for counts_inner in ways.into_iter().flatten() {
            let charges = execution.per_round(&Rational::ONE.into(), counts_inner);
            let mut task = Task::new(Side::Upper, signs, charges);
            let moves = walk.iter().flat_map(|walk| &walk.moves);
            task.stops = moves.map(|(id, step)| (*id, step.exceptions.clone())).collect();
            (task.aim, task.degrees.limit) = (Aim::AnyBound, degree);
            let problem = CycleProblem::alone(cycle, exits.clone());
            let found = optional(BUDGET_PER_RANK, || {
                let mut system = System::default();
                let mut draft = Draft::new(Potentials::new(), &mut system, Shape::default());
                let found =
                    ladder::climb(&mut self.pass(CYCLE_SOLVERS, task), &problem, &mut draft);
                Ok(found.unwrap_or(None))
            })?;
            let Some(found) = found else { continue };
            let ending = Ending { cycle, counts_inner, rank: found.derivation, walk: walk.clone() };
            if self.accepts(|it, obligations| it.review_rank(&ending, obligations)) {
                return Ok(Some(ending));
            }
        }
        Ok(None)
    }
}
