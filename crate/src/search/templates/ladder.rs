//! Tries ever richer templates on one cycle, until one is exact or richer ones stop paying.

use super::bases::{Bases, Kernel, bases, templates, with_kernels};
use super::comparison::{Candidate, entering, is_better};
use super::features::Features;
use crate::algebra::{Budgeted, Guard, Symbol, work};
use crate::collections::BTreeSet;
use crate::flow::{CycleId, Graph};
use crate::program::Side;
use crate::search::budget::ensure_left;
use crate::search::failure::Failure;
use crate::search::logic::axioms::has_transcendental;
use crate::search::logic::simplify::simplify;
use crate::search::propagation::{
    Aim, CycleProblem, Division, Draft, Found, Hint, Part, Propagator, Solved,
};
use crate::search::shape::{Cases, Shape};
use crate::search::system::{Purpose, System};
use crate::search::tuning::{
    BUDGET_PER_LONG_SHOT, BUDGET_TO_FIND, BUDGET_TO_IMPROVE, FEW_GUARDS, MOST_EXTRA_DEGREES,
    USUAL_HIGHEST_DEGREE,
};

struct Ladder<'a, 'p> {
    pass: &'a mut Propagator<'p>,
    cycle: CycleId,
    features: Features<'a>,
    /// How deeply cycles nest inside this one.
    inner_depth: usize,
    /// Each with whether the templates of the cycles inside were guarded.
    tried: Vec<(Bases, bool)>,
    /// The shapes that ran out of budget.
    too_large: Vec<Shape>,
    best: Option<Candidate>,
    /// Some sample needed a bridge.
    has_bridges: bool,
    /// With the highest degree in the changing variables that a term may have.
    kernel: Option<(Kernel, usize)>,
}

/// The solver for any cycle that stands alone.
pub fn climb(pass: &mut Propagator, problem: &CycleProblem, _: &mut Draft) -> Solved {
    Ladder::new(pass, problem)?.climb().map(Some)
}

/// The same with a kernel, at the lowest degree. If it must have cases, these guards give some.
pub fn with_kernel(
    pass: &mut Propagator,
    problem: &CycleProblem,
    kernel: (Kernel, usize),
    guards: &BTreeSet<Guard>,
) -> Result<Found, Failure> {
    let mut ladder = Ladder { kernel: Some(kernel), ..Ladder::new(pass, problem)? };
    let node = ladder.pass.graph[problem.cycle].nodes.start;
    let degree = ladder.features.degree;
    for cases in [Cases::Inherited, Cases::Guarded] {
        let outcome =
            work::within(BUDGET_TO_IMPROVE, || ladder.try_shape(Shape::new(cases, degree)));
        if let Ok(Some(candidate)) = outcome
            && candidate.found.derivation.cuts.values().any(has_transcendental)
        {
            return Ok(ladder.finished(candidate));
        }
        ladder.features.guards.extend(guards.iter().cloned());
    }
    Err(Failure::NoPotential { node, degree })
}

impl<'a, 'p> Ladder<'a, 'p> {
    fn new(pass: &'a mut Propagator<'p>, problem: &'a CycleProblem) -> Result<Self, Failure> {
        let CycleProblem { cycle, ref exits, ref offset, .. } = *problem;
        let at_offset = pass.heads(cycle).into_iter().map(|head| (head, offset.clone())).collect();
        let one_round = pass.known_round(cycle, &at_offset, exits)?.going_on;
        let costs = one_round.into_iter().map(|(head, need)| (head, &need - offset)).collect();
        let mut features = Features::of(pass, problem, &costs)?;
        features.notice_exits();
        features.notice_weights(pass.graph, cycle, &costs)?;
        features.remainders = features.remainder_guards(pass.graph)?;
        let inner_depth = inner_depth(pass.graph, cycle);
        let (tried, too_large, best, has_bridges, kernel) = Default::default();
        Ok(Ladder {
            pass,
            cycle,
            features,
            inner_depth,
            tried,
            too_large,
            best,
            has_bridges,
            kernel,
        })
    }

    fn climb(mut self) -> Result<Found, Failure> {
        let (lowest, highest) = self.degrees();
        let node = self.pass.graph[self.cycle].nodes.start;
        if let Some(candidate) = self.try_special(self.shape_that_served())? {
            return Ok(self.finished(candidate));
        }
        let mut long_shot = None;
        for degree in lowest..=highest {
            // With a long shot in hand, a higher degree can only improve on it.
            let limit = match long_shot {
                Some(_) => work::half_of_rest().min(BUDGET_TO_IMPROVE),
                None => u64::MAX,
            };
            let outcome = work::within(limit, || self.try_degree(degree, lowest, highest));
            ensure_left()?;
            match outcome {
                Ok(Some(candidate)) => return Ok(self.finished(candidate)),
                Ok(None) => {}
                Err(_) => break,
            }
            if degree == lowest && self.best.is_none() {
                long_shot = self.try_special(self.features.long_shots())?;
                if let Some(candidate) = long_shot.take_if(|it| self.suffices(it)) {
                    return Ok(self.finished(candidate));
                }
            }
            let is_settled =
                |best: &Candidate| best.shape.degree < degree || best.coefficients.has_tight_round;
            if self.best.as_ref().is_some_and(is_settled)
                && (degree > lowest || !self.has_many_values(lowest))
            {
                break;
            }
        }
        // Far squares buy a slightly better slope with a far larger constant.
        long_shot.take_if(|it| it.shape.has_far_squares && self.best.is_some());
        long_shot.map_or(Ok(()), |candidate| self.keep_if_better(candidate))?;
        match self.best.take() {
            Some(best) => Ok(self.finished(best)),
            None if self.too_large.is_empty() => {
                Err(Failure::NoPotential { node, degree: highest })
            }
            None => Err(Failure::TooLarge(node)),
        }
    }

    /// Gives a solution only if it suffices.
    fn try_degree(
        &mut self,
        degree: usize,
        lowest: usize,
        highest: usize,
    ) -> Budgeted<Option<Candidate>> {
        for shape in self.shapes(degree, lowest, highest) {
            if !self.is_worth_trying(shape) {
                continue;
            }
            let limit = self.budget_for(shape);
            match work::within(limit, || self.try_shape(shape)) {
                Ok(Some(candidate)) if self.suffices(&candidate) => {
                    return Ok(Some(candidate));
                }
                Ok(Some(candidate)) => self.keep_if_better(candidate)?,
                Err(Failure::OutOfBudget) => self.too_large.push(shape),
                Ok(None) | Err(_) => {}
            }
            ensure_left()?;
        }
        Ok(None)
    }

    /// An improvement must leave enough to go on with what is in hand.
    fn budget_for(&self, shape: Shape) -> u64 {
        let Some(best) = &self.best else { return BUDGET_TO_FIND };
        let is_trivial = best
            .found
            .derivation
            .cuts
            .values()
            .all(|it| it.terms().iter().all(|(_, value)| value.degree() == 0));
        let is_table =
            shape.cases == Cases::ManyValues || shape.cases == Cases::FewValues && is_trivial;
        work::half_of_rest().min(if is_table { BUDGET_TO_FIND } else { BUDGET_TO_IMPROVE })
    }

    /// The first that has a solution. They are tried on the reserve.
    fn try_special(&mut self, shapes: Vec<Shape>) -> Budgeted<Option<Candidate>> {
        let limit = self.pass.task.degrees.limit.unwrap_or(usize::MAX);
        for shape in shapes.into_iter().filter(|it| it.degree <= limit) {
            if self.too_large.iter().any(|smaller| smaller.is_graded && shape.is_graded) {
                continue;
            }
            let outcome = work::on_reserve(BUDGET_PER_LONG_SHOT, || self.try_shape(shape));
            ensure_left()?;
            match outcome {
                Ok(Some(candidate)) => return Ok(Some(candidate)),
                Err(Failure::OutOfBudget) => self.too_large.push(shape),
                Ok(None) | Err(_) => {}
            }
        }
        Ok(None)
    }

    /// The time often has a potential like the cost's.
    fn shape_that_served(&self) -> Vec<Shape> {
        let Hint::Like(shapes) = &self.pass.task.degrees.hint else { return Vec::new() };
        Vec::from_iter(shapes.get(&self.cycle).copied().filter(|shape| shape.is_graded))
    }

    /// The shapes of one degree, the simplest first.
    fn shapes(&self, degree: usize, lowest: usize, highest: usize) -> Vec<Shape> {
        let shape = |cases| Shape::new(cases, degree);
        let has_many_guards = self.features.guards.len() > FEW_GUARDS;
        let has_remainders = !self.features.remainders.is_empty();
        // A table of many values is left until a polynomial of the next degree has had its turn.
        let is_time_for_table = degree == highest.min(lowest + 1);
        let has_product = degree == lowest && self.features.tests_a_product();
        let shapes = [
            has_product.then(|| Shape::new(Cases::Factors, degree.saturating_sub(1))),
            has_many_guards.then_some(shape(Cases::None)),
            Some(shape(Cases::Inherited)),
            Some(shape(Cases::Inherited).dividing()),
            Some(shape(Cases::Guarded)),
            Some(shape(Cases::Guarded).memoryless()),
            Some(shape(Cases::Guarded).dividing()),
            has_remainders.then_some(shape(Cases::Remainders)),
            Some(shape(Cases::FewValues)),
            Some(shape(Cases::FewValues).dividing()),
            is_time_for_table.then_some(Shape::new(Cases::ManyValues, lowest)),
            Some(shape(Cases::Finer)),
            Some(shape(Cases::Guarded).with_quadratic_bridges()),
        ];
        shapes.into_iter().flatten().collect()
    }

    /// The lowest and the highest degree to try.
    fn degrees(&self) -> (usize, usize) {
        let degrees = &self.pass.task.degrees;
        let flat = self.features.degree + MOST_EXTRA_DEGREES;
        let nested = (flat + self.inner_depth).min(flat.max(USUAL_HIGHEST_DEGREE));
        let suggested = match &degrees.hint {
            Hint::StartFrom(shapes) | Hint::StayAt(shapes) => {
                shapes.get(&self.cycle).filter(|it| !it.is_graded)
            }
            Hint::Like(_) | Hint::None => None,
        };
        let lowest = self.features.degree.max(suggested.map_or(0, |shape| shape.degree));
        let highest = match (&degrees.hint, suggested) {
            (Hint::StayAt(_), Some(_)) => lowest,
            _ => nested.max(lowest),
        };
        let limit = degrees.limit.unwrap_or(usize::MAX);
        (lowest.min(limit), highest.min(limit))
    }

    fn has_many_values(&self, degree: usize) -> bool {
        let [few, many] = [Cases::FewValues, Cases::ManyValues]
            .map(|cases| bases(&self.features, Shape::new(cases, degree)));
        many.is_ok() && few != many
    }

    fn is_worth_trying(&self, shape: Shape) -> bool {
        let may_divide =
            !self.features.rates.is_empty() && self.pass.task.division == Division::WorthTrying;
        let needs_better_bridges = self.best.is_none() && self.has_bridges;
        let may_overshoot =
            || self.has_bridges && self.features.has_memoryless_sample(self.pass.graph);
        (may_divide || !shape.divides)
            && (!shape.is_memoryless || may_overshoot())
            && !self.too_large.iter().any(|smaller| shape.includes(*smaller))
            && (needs_better_bridges || !shape.has_quadratic_bridges)
            && !self.is_plain_enough()
    }

    /// Over the reals, cases at the loop's edge would only trade a constant for a long formula.
    fn is_plain_enough(&self) -> bool {
        let is_real = self
            .features
            .tests()
            .iter()
            .any(|test| test.mentions(&|var| var.denominator().is_none()));
        let only_overshoots =
            |best: &Candidate| !best.shape.is_guarded() && best.coefficients.all_rounds_are_tight;
        is_real
            && !self.pass.graph.inputs.is_empty()
            && self.pass.task.side == Side::Upper
            && self.best.as_ref().is_some_and(only_overshoots)
    }

    fn suffices(&self, candidate: &Candidate) -> bool {
        candidate.coefficients.is_exact || self.pass.task.aim == Aim::AnyBound
    }

    fn keep_if_better(&mut self, candidate: Candidate) -> Budgeted<()> {
        match &self.best {
            Some(best) if !is_better(self.pass, self.cycle, &candidate, best)? => {}
            _ => self.best = Some(candidate),
        }
        Ok(())
    }

    /// None if the shape was tried before, or has no solution.
    fn try_shape(&mut self, shape: Shape) -> Result<Option<Candidate>, Failure> {
        let (pass, cycle) = (&mut *self.pass, self.cycle);
        let mut bases = bases(&self.features, shape)?;
        if let Some((kernel, most)) = &self.kernel {
            let changes = |it: &&Symbol| it.mentions(&|var| self.features.changing.contains(&var));
            for (_, monomials) in bases.values_mut().flatten() {
                monomials.retain(|it| it.symbols().iter().filter(changes).count() <= *most);
            }
            bases = with_kernels(bases, std::slice::from_ref(kernel));
        }
        let key = (bases, shape.is_guarded() && self.inner_depth > 0);
        if self.tried.contains(&key) && !shape.changes_rules() {
            return Ok(None);
        }
        let mut system = System::for_shape(shape);
        let heads = templates(pass, &self.features, &key.0, shape, &mut system)?;
        let exits = &self.features.problem.exits;
        let round = pass.round(cycle, [&heads, exits], Purpose::Round, shape, &mut system)?;
        if self.tried.is_empty() {
            self.features.notice_rates(&heads, &round.going_on)?;
        }
        self.tried.push(key);
        self.has_bridges |= !round.found.derivation.bridges.is_empty();
        // Each objective over far squares takes many exact pivots.
        let at_heads =
            heads.iter().filter(|_| !shape.has_far_squares).map(|(id, it)| (*id, it.clone()));
        for (id, value) in entering(pass, cycle, &heads)?.into_iter().chain(at_heads) {
            system.minimise(&pass.facts[id], &pass.signed(&value))?;
        }
        let solved = system.solve()?;
        let is_stuck = shape.cases == Cases::Guarded && self.best.is_none() && solved.is_none();
        if !shape.is_guarded() || is_stuck {
            self.features.notice_guards(&round.going_on, shape.cases)?;
        }
        let Some(coefficients) = solved else { return Ok(None) };
        let mut found = round.found;
        coefficients.fill_all(&mut found.derivation);
        found.fixed_points.insert(Part::Cycle(cycle));
        if !coefficients.is_exact {
            found.loose.append(&mut found.fixed_points);
        }
        Ok(Some(Candidate { found, coefficients, shape }))
    }

    fn finished(&self, Candidate { mut found, shape, coefficients }: Candidate) -> Found {
        found.is_cut_short |= !coefficients.is_exact && !self.too_large.is_empty();
        for head in self.pass.heads(self.cycle) {
            if !self.pass.task.claimed.contains_key(&head)
                && !shape.has_far_squares
                && let Some(potential) = found.derivation.cuts.get_mut(&head)
            {
                *potential = simplify(potential, &self.pass.facts[head]);
            }
        }
        found.shapes.insert(self.cycle, shape);
        found
    }
}

fn inner_depth(graph: &Graph, cycle: CycleId) -> usize {
    let (mut open_ends, mut deepest) = (Vec::new(), 0);
    for id in graph[cycle].nodes.iter().skip(1) {
        open_ends.retain(|end| *end > id);
        open_ends.extend(graph.loop_at(id).map(|inner| graph[inner].nodes.end));
        let calls_out = graph.callee(id).is_some_and(|group| group != cycle);
        deepest = deepest.max(open_ends.len() + usize::from(calls_out));
    }
    deepest
}
