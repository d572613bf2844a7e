//! Templates: the families of potentials that the search tries. A new kind of base function,
//! such as a logarithm, would be a new [`Symbol`] here.

use std::collections::{BTreeMap, BTreeSet};

use super::site::Site;
use super::{Potentials, Walk};
use crate::algebra::{
    Guard, Interval, Monomial, Piecewise, Polynomial, Rational, Region, Symbol, Var, work,
};
use crate::certificate::Facts;
use crate::flow::NodeId;
use crate::search::facts::common_facts;
use crate::search::products::monomials;
use crate::search::system::System;
use crate::search::{Failure, polyhedra};

const MOST_UNKNOWNS: usize = 700;
/// How many combinations of values count as few, and as many.
const FEW_VALUES: usize = 12;
const MANY_VALUES: usize = 130;

/// How a template splits the states into cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cases {
    /// One polynomial.
    #[default]
    None,
    /// One more for each guard of the costs and of what follows.
    Inherited,
    /// Those only while a loop's condition holds, and elsewhere what follows the loop.
    Guarded,
    /// Those for each value of the flags and small counters.
    FewValues,
    ManyValues,
    /// One more for each test that a round makes.
    Finer,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub cases: Cases,
    pub degree: usize,
    /// Whether terms may be divided by the site's rates.
    pub divides: bool,
    /// Whether a bridge over a sample may be a parabola.
    pub bends: bool,
}

/// For each head, the monomials under each guard.
pub(super) type Bases = BTreeMap<NodeId, Vec<(Guard, Vec<Monomial>)>>;

impl Shape {
    pub fn new(cases: Cases, degree: usize) -> Shape {
        Shape { cases, degree, divides: false, bends: false }
    }

    pub fn dividing(self) -> Shape {
        Shape { divides: true, ..self }
    }

    pub fn bending(self) -> Shape {
        Shape { bends: true, ..self }
    }

    pub fn for_inner_cycle(self) -> Shape {
        let cases = match self.cases {
            Cases::None => Cases::Inherited,
            Cases::ManyValues => Cases::FewValues,
            cases => cases,
        };
        Shape::new(cases, self.degree.max(1))
    }
}

impl Site {
    pub fn bases(&self, shape: Shape, facts: &[Facts]) -> Result<Bases, Failure> {
        let mut guards = if shape.cases == Cases::None {
            BTreeSet::from([Guard::always()])
        } else {
            self.guards.clone()
        };
        if shape.cases == Cases::Finer {
            guards.extend(self.finer_guards.iter().cloned());
        }
        let mut factors = self.factors.clone();
        for rate in self.rates.iter().filter(|_| shape.divides) {
            let inverse = Monomial::of([Symbol::Reciprocal(rate.clone())]);
            factors.extend(factors.iter().map(|factor| factor.times(&inverse)).collect::<Vec<_>>());
        }
        let (mut bases, mut n_unknowns) = (Bases::new(), 0);
        for (head, variables) in &self.variables {
            let known = common_facts(&facts[*head]).connected_to(variables.clone());
            let mut basis = BTreeMap::new();
            for case in self.cases(shape.cases, &known, variables) {
                let inside = known.and(&case).unwrap_or_default();
                for guard in guards.iter().filter_map(|guard| case.and(&guard.given(&inside)?)) {
                    let Some(all) = known.and(&guard).filter(|all| !polyhedra::is_empty(all))
                    else {
                        continue;
                    };
                    let Some(region) =
                        Region::of(&all.filter(|form, _| form.variables().is_subset(variables)))
                    else {
                        continue;
                    };
                    let is_free =
                        |var: &&Var| region.solved().iter().all(|(solved, _)| solved != *var);
                    let symbols = variables
                        .iter()
                        .filter(is_free)
                        .map(|var| Symbol::Variable(*var))
                        .collect();
                    let plain = monomials(&symbols, shape.degree);
                    let all: Vec<Monomial> =
                        factors.iter().flat_map(|f| plain.iter().map(|m| m.times(f))).collect();
                    n_unknowns += all.len();
                    if n_unknowns > MOST_UNKNOWNS || work::exhausted() {
                        return Err(Failure::OutOfBudget);
                    }
                    basis.insert(guard, all);
                }
            }
            bases.insert(*head, basis.into_iter().collect());
        }
        Ok(bases)
    }

    /// Disjoint guards that cover the states where the template has unknowns.
    fn cases(&self, cases: Cases, known: &Guard, variables: &BTreeSet<Var>) -> Vec<Guard> {
        let going_on = match &self.condition {
            Some(split) if cases >= Cases::Guarded => {
                split.holds.iter().filter_map(|guard| guard.given(known)).collect()
            }
            _ => vec![Guard::always()],
        };
        let limit = match cases {
            Cases::FewValues => FEW_VALUES,
            Cases::ManyValues => MANY_VALUES,
            _ => return going_on,
        };
        // The variables with the fewest values are split first, for as long as there is room.
        let width = |var: &Var| Some((values_of(*var, known)?.len(), *var));
        let mut small: Vec<(usize, Var)> =
            variables.iter().filter(|var| var.is_integer()).filter_map(width).collect();
        small.sort_by_key(|(width, var)| (!self.changing.contains(var), *width));
        small.into_iter().filter(|(width, _)| *width > 1).fold(going_on, |coarse, (_, var)| {
            let by_value = |case: &Guard| {
                let values =
                    known.and(case).and_then(|inside| values_of(var, &inside)).unwrap_or_default();
                let is = move |value: i32| {
                    Guard::from_ranges([(var.into(), Interval::point(i64::from(value).into()))])
                };
                let is_possible =
                    |finer: &Guard| known.and(finer).is_some_and(|all| !polyhedra::is_empty(&all));
                values
                    .into_iter()
                    .filter_map(|value| case.and(&is(value)?))
                    .filter(is_possible)
                    .collect::<Vec<_>>()
            };
            let finer: Vec<Guard> = coarse.iter().flat_map(by_value).take(limit + 1).collect();
            if finer.len() <= limit { finer } else { coarse }
        })
    }
}

/// None if there are too many.
fn values_of(var: Var, facts: &Guard) -> Option<Vec<i32>> {
    let range = polyhedra::range(facts, &Polynomial::from(var));
    let (low, high): (Rational, Rational) = (range.low?.at.ceil(), -&range.negated_high?.at.ceil());
    let (low, high) = (low.to_i32()?, high.to_i32()?);
    (high.abs_diff(low) as usize <= MANY_VALUES + 1).then(|| (low..=high).collect())
}

impl Walk<'_> {
    /// A potential with unknown coefficients for each head that no claim fixes.
    pub(super) fn templates(
        &self,
        site: &Site,
        bases: &Bases,
        shape: Shape,
        system: &mut System,
    ) -> Potentials {
        let template = |(head, basis): (&NodeId, &Vec<_>)| {
            if let Some(claim) = self.task.claimed.get(head) {
                return (*head, claim.clone());
            }
            let mut fixed = site.floor.clone();
            if let Some(split) = site.condition.as_ref().filter(|_| shape.cases >= Cases::Guarded)
                && let Some(exit) = site.exits.get(&self.graph.nodes[*head].next[1])
            {
                let leaving: Piecewise = (exit - &site.floor).within(&split.fails);
                fixed = &fixed + &leaving.given(&common_facts(&self.facts[*head]));
            }
            (*head, &system.template(basis) + &fixed)
        };
        bases.iter().map(template).collect()
    }
}
