//! What a table of values must satisfy in each state of a chain. A lower table is an upper one for
//! the negated costs. `docs/solving.md` has the proof.

use smallvec::SmallVec;

use super::Checker;
use super::frontier::Frontier;
use super::refusal::{Refusal, Requirement, ensure};
use crate::algebra::{Dyadic, Extended, Rational, work};
use crate::chain::{Edge, Model, NumberId, StateId, Traps};
use crate::collections::BTreeMap;
use crate::program::Side;

/// What a table bounds from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    /// The cost, or for the lower side its negative.
    Cost(Side),
    /// The number of steps, those of summarised calls included.
    Steps,
}

/// A kind of number for a table. No operation may round down.
pub trait Entry: Clone + Ord + Default {
    fn at_least(value: &Rational) -> Self;
    /// At least one of the chain's numbers; or at least its negative, for the lower side.
    fn above(equations: &Equations, number: NumberId, side: Side) -> Self;
    fn sum_above(&self, other: &Self) -> Self;
    /// The same in whatever order they come, as a stored chain may number its states otherwise.
    fn total_above(terms: &mut [Self]) -> Self;
    /// At least this times a chance.
    fn weighted(&self, equations: &Equations, chance: NumberId) -> Self;
    /// What [`Equations::need`] costs.
    fn work(equations: &Equations, state: StateId, table: &[Extended<Self>]) -> usize;
}

impl Entry for Rational {
    fn at_least(value: &Rational) -> Rational {
        value.clone()
    }

    fn above(equations: &Equations, number: NumberId, side: Side) -> Rational {
        let number = equations.model.number(number);
        if side == Side::Upper { number.clone() } else { -number }
    }

    fn sum_above(&self, other: &Rational) -> Rational {
        if self.is_zero() { other.clone() } else { self + other }
    }

    fn total_above(terms: &mut [Rational]) -> Rational {
        terms.iter().fold(Rational::ZERO, |total, term| total.sum_above(term))
    }

    fn weighted(&self, equations: &Equations, chance: NumberId) -> Rational {
        self * equations.model.number(chance)
    }

    fn work(equations: &Equations, state: StateId, table: &[Extended<Rational>]) -> usize {
        let of_edge = |edge: &Edge| {
            let later = table.get(edge.target.index()).and_then(Extended::finite);
            equations.model.number(edge.chance).work().max(later.map_or(1, Rational::work))
        };
        equations.model.edges(state).iter().map(of_edge).fold(0, usize::saturating_add)
    }
}

impl Entry for Dyadic {
    fn at_least(value: &Rational) -> Dyadic {
        Dyadic::at_least(value)
    }

    fn above(equations: &Equations, number: NumberId, side: Side) -> Dyadic {
        equations.rounded[number.0 as usize][side as usize]
    }

    fn sum_above(&self, other: &Dyadic) -> Dyadic {
        Dyadic::sum_above(*self, *other)
    }

    fn total_above(terms: &mut [Dyadic]) -> Dyadic {
        terms.sort_unstable();
        terms.iter().copied().fold(Dyadic::ZERO, Dyadic::sum_above)
    }

    fn weighted(&self, equations: &Equations, chance: NumberId) -> Dyadic {
        match *self >= Dyadic::ZERO {
            true => self.product_above(Dyadic::above(equations, chance, Side::Upper)),
            false => self.product_above(-Dyadic::above(equations, chance, Side::Lower)),
        }
    }

    fn work(equations: &Equations, state: StateId, _: &[Extended<Dyadic>]) -> usize {
        equations.model.edges(state).len()
    }
}

pub struct Equations<'a> {
    model: &'a Model,
    traps: Traps,
    /// By side: whether every tick of every run has its sign.
    has_sign: [bool; 2],
    /// By state and side, with the lower bound negated.
    frontier: BTreeMap<StateId, [Extended<Rational>; 2]>,
    /// By [`NumberId`] and side: see [`Entry::above`].
    rounded: Vec<[Dyadic; 2]>,
}

impl<'a> Equations<'a> {
    /// `symbolic` is of the same program and question. Only it can rule out errors past a frontier.
    pub fn new(model: &'a Model, symbolic: Option<&Checker>) -> Result<Equations<'a>, Refusal> {
        let is_whole = model.n_frontier() == 0;
        ensure(is_whole || symbolic.is_some(), None, Requirement::FrontierWithoutErrors)?;
        ensure(is_whole || !model.has_summaries(), None, Requirement::WholeSummaries)?;
        let has_sign = Side::BOTH.map(|side| {
            let beyond = is_whole || symbolic.is_some_and(|it| it.has_signed_ticks(side));
            model.has_signed_ticks(side) && beyond
        });
        let traps = if model.has_summaries() { Traps::default() } else { Traps::of(model)? };
        let has_value = has_sign.contains(&true) || model.program().asked.is_some();
        ensure(has_value || !traps.may_not_end, None, Requirement::MixedTicksEnd)?;

        let rounded = |number: &Rational| [Dyadic::at_least(number), Dyadic::at_least(&-number)];
        let (frontier, rounded) = (BTreeMap::new(), model.numbers().map(rounded).collect());
        let mut equations = Equations { model, traps, has_sign, frontier, rounded };
        if let Some(potentials) = symbolic.map(|checker| Frontier::new(model, checker)) {
            let states = model.states().filter(|state| !model.is_expanded(*state));
            equations.frontier =
                states.map(|it| (it, equations.bounds_at(it, &potentials))).collect();
        }
        Ok(equations)
    }

    fn bounds_at(&self, state: StateId, potentials: &Frontier) -> [Extended<Rational>; 2] {
        let is_affordable = work::spend(20).is_ok();
        let snapshot = is_affordable.then(|| self.model.snapshot(state));
        Side::BOTH.map(|side| {
            let bound = snapshot.as_ref().and_then(|it| potentials.bound(it, side));
            let signed = bound.map(|bound| if side == Side::Upper { bound } else { -&bound });
            signed
                .map_or(Extended::Infinity, Extended::Finite)
                .min(self.ceiling(Objective::Cost(side)))
        })
    }

    /// What holds in every state, by the signs of the ticks or the range of a probability.
    pub fn ceiling(&self, objective: Objective) -> Extended<Rational> {
        match objective {
            Objective::Cost(side) if self.has_sign[side.opposite() as usize] => {
                Extended::Finite(Rational::ZERO)
            }
            Objective::Cost(side) if self.model.program().asks_probability() => {
                Extended::Finite(i64::from(side == Side::Upper).into())
            }
            _ => Extended::Infinity,
        }
    }

    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// Whether the two sides know the same of each state at the frontier.
    pub fn has_exact_frontier(&self) -> bool {
        self.frontier.values().all(|[upper, lower]| *upper == lower.negated())
    }

    /// An entry there must be at least 0.
    pub fn is_idle(&self, state: StateId) -> bool {
        self.traps.idle.contains(state.index())
    }

    /// The objective is −∞ there for every adversary.
    pub fn is_doomed(&self, objective: Objective, state: StateId) -> bool {
        let falls =
            matches!(objective, Objective::Cost(it) if self.has_sign[it.opposite() as usize]);
        falls && self.traps.doomed.contains(state.index())
    }

    /// What is paid along an edge, before its target.
    pub fn charge<T: Entry>(&self, objective: Objective, edge: &Edge) -> T {
        match (edge.cost(), objective) {
            (Some(cost), Objective::Cost(side)) => T::above(self, cost, side),
            (Some(_), Objective::Steps) => T::at_least(&Rational::ONE),
            (None, _) => T::default(),
        }
    }

    /// The mean over one choice's edges of the charge plus the target's entry.
    pub fn mean<T: Entry>(
        &self,
        objective: Objective,
        edges: &[Edge],
        table: &[Extended<T>],
    ) -> Extended<T> {
        let (mut terms, mut is_doomed) = (SmallVec::<[T; 4]>::new(), false);
        for edge in edges {
            let charge: T = self.charge(objective, edge);
            let amount = match table.get(edge.target.index()) {
                None => charge,
                Some(Extended::Finite(later)) => charge.sum_above(later),
                Some(Extended::Infinity) => return Extended::Infinity,
                Some(Extended::NegativeInfinity) => {
                    is_doomed = true;
                    continue;
                }
            };
            terms.push(amount.weighted(self, edge.chance));
        }
        if is_doomed {
            Extended::NegativeInfinity
        } else {
            Extended::Finite(T::total_above(&mut terms))
        }
    }

    /// The least that a state's entry may be, given the others.
    pub fn need<T: Entry>(
        &self,
        objective: Objective,
        state: StateId,
        table: &[Extended<T>],
    ) -> Extended<T> {
        let entry =
            |value: &Extended<Rational>| value.and_then(|it| Extended::Finite(T::at_least(it)));
        if self.is_doomed(objective, state) {
            return Extended::NegativeInfinity;
        }
        let means = self.model.choices(state).map(|edges| self.mean(objective, edges, table));
        match (means.max(), objective) {
            (Some(mean), Objective::Cost(_)) if self.is_idle(state) => {
                mean.max(Extended::Finite(T::default()))
            }
            (Some(mean), Objective::Steps) => mean.max(Extended::Finite(T::default())),
            (Some(mean), _) => mean,
            (None, Objective::Cost(side)) => {
                self.frontier.get(&state).map_or(Extended::Infinity, |it| entry(&it[side as usize]))
            }
            (None, Objective::Steps) => Extended::Infinity,
        }
    }
}
