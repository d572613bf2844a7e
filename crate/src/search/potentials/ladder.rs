//! Tries ever richer templates on one cycle, until one is exact or richer ones stop paying.

use super::cycles::Attempt;
use super::shapes::{Bases, Cases, Shape};
use super::site::Site;
use super::{Found, Potentials, Walk};
use crate::algebra::{Piecewise, Polynomial, Rational, work};
use crate::check::rules;
use crate::flow::{Action, CycleId, CycleKind, NodeId};
use crate::search::Failure;
use crate::search::simplify::simplify;
use crate::search::system::{Coefficients, Purpose, System, has_unknowns, profiles, total};

/// What one template may cost when there is no answer yet, and when there is one to improve.
const BUDGET_TO_FIND: u64 = 3_000_000;
const BUDGET_TO_IMPROVE: u64 = 700_000;
/// A cycle without cycles inside it raises the degree of its costs by at most this much.
const MOST_EXTRA_DEGREES: usize = 2;

struct Candidate {
    found: Found,
    coefficients: Coefficients,
    shape: Shape,
}

/// By how much one potential beats another on the states that enter the cycle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gain {
    None,
    /// Only on a few states at the edge of an endless range.
    AtEdge,
    Constant,
    Growing,
}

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

        let suggested = self.task.shapes.get(&cycle).map(|shape| shape.degree);
        let highest = (site.degree + MOST_EXTRA_DEGREES + self.inner_depth(cycle))
            .min(4.max(site.degree + 2));
        let highest = suggested
            .map_or(highest, |degree| degree.max(site.degree))
            .min(self.task.highest_degree);
        let lowest = site.degree.max(suggested.unwrap_or(0)).min(highest);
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

    /// Where the cycle costs nothing, or claims or the lack of recursion break it, the rules
    /// give the potentials at its heads.
    fn solve_directly(
        &mut self,
        cycle: CycleId,
        exits: &Potentials,
    ) -> Result<Option<Found>, Failure> {
        let (heads, nodes) = (self.heads(cycle), self.graph.cycles[cycle].nodes.clone());
        let is_recursive =
            !matches!(self.graph.cycles[cycle].kind, CycleKind::Group { is_recursive: false, .. });
        let is_claimed = self.task.claimed.range(nodes.clone()).next().is_some();
        let recurses = nodes.filter_map(|id| self.graph.callee(id)).any(|group| {
            group != cycle
                && self.specifications.contains_key(&self.graph.procedures_of(group)[0].exit)
        });
        let mut potentials: Potentials =
            heads.iter().map(|head| (*head, Piecewise::zero())).collect();
        if !is_recursive {
            let Attempt { mut found, needs, .. } = self.attempt_known(cycle, &potentials, exits)?;
            found.derivation.cuts.extend(
                needs.iter().map(|(head, need)| (*head, simplify(need, &self.facts[*head]))),
            );
            return Ok(Some(found));
        }
        if is_claimed {
            let mut scratch = System::default();
            for (head, potential) in &mut potentials {
                *potential = self
                    .task
                    .claimed
                    .get(head)
                    .cloned()
                    .unwrap_or_else(|| scratch.unknown().into());
            }
            // Each pass settles the heads from which every path meets a claim or a settled head.
            while potentials.values().any(has_unknowns) {
                let shape = Shape::new(Cases::Guarded, 1);
                let needs = self
                    .attempt(cycle, &potentials, exits, Purpose::Rule, shape, &mut scratch)?
                    .needs;
                let is_single =
                    |head: NodeId| needs.iter().filter(|(other, _)| *other == head).count() == 1;
                let is_settled = |(head, need): &&(NodeId, Piecewise)| {
                    has_unknowns(&potentials[head]) && is_single(*head) && !has_unknowns(need)
                };
                let settled: Vec<_> = needs.iter().filter(is_settled).cloned().collect();
                if settled.is_empty() {
                    return Ok(None);
                }
                potentials.extend(settled);
            }
        } else if recurses || self.has_charges(cycle) || exits.values().any(|exit| !exit.is_zero())
        {
            return Ok(None);
        }
        Ok(Some(self.attempt_known(cycle, &potentials, exits)?.found))
    }

    fn attempt_known(
        &mut self,
        cycle: CycleId,
        heads: &Potentials,
        exits: &Potentials,
    ) -> Result<Attempt, Failure> {
        self.attempt(cycle, heads, exits, Purpose::Rule, Shape::default(), &mut System::default())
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

    /// A few of the nodes that enter the cycle, each with the potential that it enters with.
    fn entering(&self, cycle: CycleId, heads: &Potentials) -> Vec<(NodeId, Piecewise)> {
        const MOST_ENTRANCES: usize = 4;
        let at = |head: NodeId| heads.get(&head).cloned().unwrap_or_default();
        let value = |id: NodeId| match &self.graph.nodes[id].action {
            Action::Call(call) => (
                id,
                rules::before_call(
                    self.graph,
                    call,
                    &at(self.graph.procedures[call.procedure].entry),
                ),
            ),
            _ => (id, at(id + 1)),
        };
        self.graph
            .entrances(cycle)
            .into_iter()
            .filter(|id| !self.facts[*id].is_empty())
            .take(MOST_ENTRANCES)
            .map(value)
            .collect()
    }

    /// A longer formula must earn its place, the more so where it is not multiplied by a cycle.
    fn is_better(&mut self, cycle: CycleId, new: &Candidate, old: &Candidate) -> bool {
        let is_inner =
            self.graph.entrances(cycle).iter().any(|id| self.graph.nodes[*id].cycle.is_some());
        let wanted = match new.shape.cases {
            _ if new.shape.divides && !old.shape.divides && !new.coefficients.has_tight_round => {
                return false;
            }
            Cases::Finer => Gain::Growing,
            _ if new.shape.degree > old.shape.degree => Gain::Growing,
            _ if is_inner => Gain::AtEdge,
            _ => Gain::Constant,
        };
        let may_lose_somewhere =
            new.coefficients.has_tight_round || new.shape.cases == Cases::Finer;
        let [new, old] =
            [new, old].map(|candidate| self.entering(cycle, &candidate.found.derivation.cuts));
        let savings: Vec<_> = new
            .iter()
            .zip(&old)
            .map(|((id, new), (_, old))| (&self.facts[*id], self.signed(&(old - new))))
            .collect();
        // A slope that is still not the true one is not worth a worse bound on small inputs.
        let is_trivial = old.iter().all(|(_, old)| old.as_constant().is_some());
        if !may_lose_somewhere
            && !is_trivial
            && !savings.iter().all(|(facts, saving)| self.prover.shows(facts, saving))
        {
            return false;
        }
        let savings: Vec<_> =
            savings.iter().flat_map(|(facts, saving)| profiles(facts, saving)).collect();
        // The highest power of the distance that differs, if it differs the right way.
        let leading = |endless: bool| {
            let by_power = total(savings.iter().filter(|profile| profile.is_endless == endless));
            let coefficients: Vec<Rational> =
                by_power.iter().map(Polynomial::constant_term).collect();
            coefficients
                .iter()
                .rposition(|a| !a.is_zero())
                .map(|power| (power, coefficients[power].is_positive()))
        };
        let gain = match (leading(true), leading(false)) {
            (Some((0, true)), _) => Gain::Constant,
            (Some((_, true)), _) => Gain::Growing,
            (None, Some((_, true))) if savings.iter().any(|profile| profile.is_endless) => {
                Gain::AtEdge
            }
            (None, Some((_, true))) => Gain::Growing,
            _ => Gain::None,
        };
        gain >= wanted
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
