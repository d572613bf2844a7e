//! Tries ever richer templates on one cycle, until one is exact or richer ones stop paying.

use super::comparison::Candidate;
use super::shapes::{Bases, Cases, Shape};
use super::site::Site;
use super::{Found, Potentials, Walk};
use crate::algebra::{Piecewise, work};
use crate::flow::CycleId;
use crate::search::Failure;
use crate::search::simplify::simplify;
use crate::search::system::{Purpose, System};

/// What one template may cost when there is no answer yet, and when there is one to improve.
const BUDGET_TO_FIND: u64 = 3_000_000;
const BUDGET_TO_IMPROVE: u64 = 700_000;
/// A cycle without cycles inside it raises the degree of its costs by at most this much.
const MOST_EXTRA_DEGREES: usize = 2;

impl Walk<'_> {
    pub(super) fn solve_alone(
        &mut self,
        cycle: CycleId,
        exits: Potentials,
        floor: &Piecewise,
    ) -> Result<Found, Failure> {
        if let Some(found) = self.solve_directly(cycle, &exits)? {
            return Ok(found);
        }
        let at_floor = self.heads(cycle).into_iter().map(|head| (head, floor.clone())).collect();
        let one_round = self.attempt_known(cycle, &at_floor, &exits)?.rounds;
        let costs = one_round.into_iter().map(|(head, round)| (head, &round - floor)).collect();
        let mut site = self.site(cycle, exits, floor.clone(), &costs);
        site.notice_exits();

        let (lowest, highest) = self.degrees(&site);
        let (mut best, mut tried, mut is_cut_short) = (None::<Candidate>, Vec::new(), false);
        for degree in lowest..=highest {
            for shape in
                shapes(degree, lowest, degree == highest.min(lowest + 1), site.guards.len())
            {
                if !self.is_worth_trying(&site, shape, best.as_ref()) {
                    continue;
                }
                let budget = if best.is_some() && shape.cases != Cases::ManyValues {
                    BUDGET_TO_IMPROVE
                } else {
                    BUDGET_TO_FIND
                };
                let outcome = work::within(budget, || {
                    self.try_shape(&mut site, shape, best.is_none(), &mut tried)
                });
                match outcome.unwrap_or(Err(Failure::OutOfBudget)) {
                    Ok(Some(candidate))
                        if candidate.coefficients.is_exact || self.task.is_content =>
                    {
                        return Ok(self.finished(cycle, candidate));
                    }
                    Ok(Some(candidate))
                        if best
                            .as_ref()
                            .is_none_or(|best| self.is_better(cycle, &candidate, best)) =>
                    {
                        best = Some(candidate);
                    }
                    Err(Failure::OutOfBudget) => is_cut_short |= degree == lowest,
                    _ => {}
                }
            }
            let is_settled =
                |best: &Candidate| best.shape.degree < degree || best.coefficients.has_tight_round;
            if best.as_ref().is_some_and(is_settled)
                && (degree > lowest || !self.has_many_values(&site, lowest))
            {
                break;
            }
        }
        let node = self.graph.cycles[cycle].nodes.start;
        let failure = if is_cut_short {
            Failure::OutOfBudget
        } else {
            Failure::NoPotential { node, degree: highest }
        };
        best.map(|best| self.finished(cycle, best)).ok_or(failure)
    }

    /// The lowest and the highest degree to try.
    fn degrees(&self, site: &Site) -> (usize, usize) {
        const USUAL_HIGHEST: usize = 4;
        let own = site.degree + MOST_EXTRA_DEGREES;
        let own = (own + self.inner_depth(site.cycle)).min(own.max(USUAL_HIGHEST));
        let suggested = self.task.shapes.get(&site.cycle).map(|shape| shape.degree);
        let lowest = site.degree.max(suggested.unwrap_or(0));
        let highest =
            if self.task.is_dominated && suggested.is_some() { lowest } else { own.max(lowest) };
        (lowest.min(self.task.highest_degree), highest.min(self.task.highest_degree))
    }

    /// How deeply cycles nest inside this one.
    fn inner_depth(&self, cycle: CycleId) -> usize {
        let nodes = self.graph.cycles[cycle].nodes.clone();
        let (mut open_ends, mut deepest) = (Vec::new(), 0);
        for id in nodes.skip(1) {
            open_ends.retain(|end| *end > id);
            open_ends
                .extend(self.graph.loop_at(id).map(|inner| self.graph.cycles[inner].nodes.end));
            deepest = deepest.max(
                open_ends.len()
                    + usize::from(self.graph.callee(id).is_some_and(|group| group != cycle)),
            );
        }
        deepest
    }

    fn has_many_values(&self, site: &Site, degree: usize) -> bool {
        let [few, many] = [Cases::FewValues, Cases::ManyValues]
            .map(|cases| site.bases(Shape::new(cases, degree), self.facts));
        many.is_ok() && few.ok() != many.ok()
    }

    fn is_worth_trying(&self, site: &Site, shape: Shape, best: Option<&Candidate>) -> bool {
        // Over the reals, cases at the loop's edge would only trade a constant for a long formula.
        let is_real = site
            .condition
            .iter()
            .flat_map(|split| &split.holds)
            .any(|guard| guard.mentions(&|var| !var.is_integer()));
        let only_overshoots = |best: &Candidate| {
            best.shape.cases < Cases::Guarded && best.coefficients.all_rounds_are_tight
        };
        let is_plain_enough = is_real
            && !self.graph.inputs.is_empty()
            && best.is_some_and(only_overshoots)
            && self.task.side == crate::program::Side::Upper;
        let may_divide = !site.rates.is_empty() && self.task.may_divide;
        let may_bend = best.is_none() && site.has_bridges;
        !work::exhausted()
            && (may_divide || !shape.divides)
            && (may_bend || !shape.bends)
            && !is_plain_enough
    }

    /// None if the shape was tried before, or has no solution.
    fn try_shape(
        &mut self,
        site: &mut Site,
        shape: Shape,
        is_first: bool,
        tried: &mut Vec<(Bases, bool)>,
    ) -> Result<Option<Candidate>, Failure> {
        let has_inner = self.inner_depth(site.cycle) > 0;
        let bases = (site.bases(shape, self.facts)?, shape.cases >= Cases::Guarded && has_inner);
        if tried.contains(&bases) && !shape.bends {
            return Ok(None);
        }
        let mut system = System::default();
        let heads = self.templates(site, &bases.0, shape, &mut system);
        let attempt =
            self.attempt(site.cycle, &heads, &site.exits, Purpose::Round, shape, &mut system)?;
        if tried.is_empty() {
            site.notice_rates(&heads, &attempt.rounds, self.facts);
        }
        tried.push(bases);
        site.has_bridges |= !attempt.found.derivation.bridges.is_empty();
        for (id, value) in self.entering(site.cycle, &heads) {
            system.minimise(&self.facts[id], &self.signed(&value));
        }
        heads
            .iter()
            .for_each(|(head, value)| system.minimise(&self.facts[*head], &self.signed(value)));
        let solved = system.solve();
        if shape.cases <= Cases::Inherited
            || shape.cases == Cases::Guarded && is_first && solved.is_none()
        {
            site.notice_guards(&attempt.rounds, self.facts, shape.cases == Cases::Guarded);
        }
        Ok(solved.map(|coefficients| {
            let Found { derivation, is_exact, shapes } = attempt.found;
            let found = Found {
                derivation: coefficients.fill_all(derivation),
                is_exact: is_exact && coefficients.is_exact,
                shapes,
            };
            Candidate { found, coefficients, shape }
        }))
    }

    fn finished(&self, cycle: CycleId, Candidate { mut found, shape, .. }: Candidate) -> Found {
        for head in
            self.heads(cycle).into_iter().filter(|head| !self.task.claimed.contains_key(head))
        {
            found
                .derivation
                .cuts
                .entry(head)
                .and_modify(|potential| *potential = simplify(potential, &self.facts[head]));
        }
        found.shapes.insert(cycle, shape);
        found
    }
}

/// The shapes of one degree, the simplest first. A table of many values is left until a
/// polynomial of the next degree has had its turn.
fn shapes(degree: usize, lowest: usize, with_table: bool, n_guards: usize) -> Vec<Shape> {
    const FEW_GUARDS: usize = 4;
    let [plain, guarded, by_value, finer] =
        [Cases::Inherited, Cases::Guarded, Cases::FewValues, Cases::Finer]
            .map(|cases| Shape::new(cases, degree));
    let mut shapes =
        Vec::from_iter((n_guards > FEW_GUARDS).then(|| Shape::new(Cases::None, degree)));
    shapes.extend([
        plain,
        plain.dividing(),
        guarded,
        guarded.dividing(),
        by_value,
        by_value.dividing(),
    ]);
    shapes.extend(with_table.then(|| Shape::new(Cases::ManyValues, lowest)));
    shapes.extend([finer, guarded.bending()]);
    shapes
}
