//! Ranking supermartingales for one cycle. What happens after the cycle is no concern of theirs,
//! so a loop's rank may simply go on falling past its exits.

use super::bases::{Bases, bases, templates};
use super::features::Features;
use crate::algebra::{Budgeted, Guard, Piecewise, Polynomial, work};
use crate::certificate::{Derivation, Potentials};
use crate::flow::CycleId;
use crate::search::budget::ensure_left;
use crate::search::failure::Failure;
use crate::search::propagation::{CycleProblem, Propagator};
use crate::search::shape::{Cases, Shape};
use crate::search::system::{Purpose, System};
use crate::search::tuning::BUDGET_PER_RANK;

const LINEAR: Shape = Shape::new(Cases::None, 1);

/// The likeliest and cheapest first.
const SHAPES: [Shape; 10] = [
    LINEAR,
    LINEAR.dividing(),
    Shape::new(Cases::FewValues, 1),
    Shape::new(Cases::Guarded, 1),
    Shape::new(Cases::None, 2),
    Shape::new(Cases::Finer, 1),
    Shape::new(Cases::FewValues, 1).dividing(),
    Shape::new(Cases::Guarded, 1).dividing(),
    Shape::new(Cases::ManyValues, 1),
    Shape::new(Cases::Guarded, 2),
];

/// Offers ranks, the simplest first, until `accept` takes one.
pub fn find_rank<T>(
    pass: &mut Propagator,
    cycle: CycleId,
    accept: &mut dyn FnMut(Derivation) -> Budgeted<Option<T>>,
) -> Budgeted<Option<T>> {
    let exits = pass.exits(cycle).into_iter().map(|exit| (exit, Piecewise::zero())).collect();
    let problem = CycleProblem::alone(cycle, exits);
    let mut features = Features::of(pass, &problem, &Potentials::new())?;
    let mut tried = Vec::new();
    let mut offer = |features: &mut Features, shape: Shape| {
        if shape.divides && features.rates.is_empty() {
            return Ok(None);
        }
        let Ok(bases) = bases(features, shape) else { return ensure_left().map(|()| None) };
        let key = (bases, shape.is_guarded());
        if tried.contains(&key) {
            return Ok(None);
        }
        let rank = work::within(BUDGET_PER_RANK, || try_rank(pass, features, &key.0, shape));
        tried.push(key);
        ensure_left()?;
        rank.unwrap_or(None).map_or(Ok(None), &mut *accept)
    };

    // A rank over the loop's condition alone is the likeliest, and often makes no random jump.
    let mut narrow = features.clone();
    let tested = Piecewise::indicator(features.tests()).variables();
    narrow.variables.values_mut().for_each(|variables| variables.retain(|it| tested.contains(it)));
    if let Some(accepted) = offer(&mut narrow, LINEAR)? {
        return Ok(Some(accepted));
    }
    features.rates = narrow.rates;
    features.finer_guards = narrow.finer_guards;
    features.notice_exits();
    SHAPES.into_iter().find_map(|shape| offer(&mut features, shape).transpose()).transpose()
}

fn try_rank(
    pass: &mut Propagator,
    features: &mut Features,
    bases: &Bases,
    shape: Shape,
) -> Result<Option<Derivation>, Failure> {
    let (cycle, mut exits) = (features.problem.cycle, features.problem.exits.clone());
    let mut system = System::default();
    let heads = templates(pass, features, bases, shape, &mut system)?;
    let is_loop = pass.graph.procedures_of(cycle).is_empty();
    if let Some(rank) = heads.values().next().filter(|_| is_loop && shape.cases == Cases::None) {
        let fall = Piecewise::from(Polynomial::from(system.unknown()));
        system.require(&[Guard::always()], &fall, Purpose::SideCondition)?;
        system.minimise(&[Guard::always()], &fall)?;
        exits.values_mut().for_each(|exit| *exit = rank - &fall);
    }
    let round = pass.round(cycle, [&heads, &exits], Purpose::Round, shape, &mut system)?;
    for (head, rank) in &heads {
        system.minimise(&features.going_on(*head)?, rank)?;
    }
    let Some(coefficients) = system.solve()? else {
        if shape.degree == 1 && shape.cases <= Cases::Guarded && !shape.divides {
            features.notice_rates(&heads, &round.going_on)?;
            features.notice_guards(&round.going_on, shape.cases)?;
        }
        return Ok(None);
    };
    let mut derivation = round.found.derivation;
    derivation.cuts.extend(exits);
    coefficients.fill_all(&mut derivation);
    Ok(Some(derivation))
}
