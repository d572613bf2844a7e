//! Replays proofs of `facts ⊨ goal ≥ 0`.

use super::refusal::ensure;
use super::{Checker, Refusal, Requirement};
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Region, Symbol, work};
use crate::certificate::{Factor, Product, Proof, Step};
use crate::flow::NodeId;

/// A source of proofs. Nothing that it says is believed unchecked.
pub trait Witness {
    fn proof(&mut self, case: &Case) -> Option<Proof>;
}

impl Witness for std::slice::Iter<'_, Proof> {
    fn proof(&mut self, _: &Case) -> Option<Proof> {
        self.next().cloned()
    }
}

/// `goal ≥ 0` on a region, still to be shown.
#[derive(Clone, Debug)]
pub struct Case {
    pub region: Region,
    pub goal: Piecewise,
}

impl Case {
    /// None if there is plainly nothing to show.
    pub fn new(facts: &Guard, goal: &Piecewise) -> Option<Case> {
        let goal = goal.given(facts);
        if is_plain(facts, &goal) {
            return None;
        }
        Case::on(Region::of(&facts.connected_to(goal.variables()))?, &goal)
    }

    fn on(region: Region, goal: &Piecewise) -> Option<Case> {
        let goal = region.simplify(goal);
        (!is_plain(region.facts(), &goal)).then_some(Case { region, goal })
    }

    /// The cases that remain after a step that splits this one; the last is taken first.
    pub fn subcases(&self, step: &Step) -> Vec<Case> {
        let under = |atom| Case::on(self.region.and_atom(atom)?, &self.goal);
        let alone = |(guard, value): &(Guard, Polynomial)| {
            Case::on(self.region.and(guard)?, &value.clone().into())
        };
        match step {
            Step::Split(atom) => {
                [atom.negated(), atom.clone()].into_iter().filter_map(under).collect()
            }
            Step::EachTerm => self.goal.terms().iter().filter_map(alone).collect(),
            Step::Apart(positions) => {
                let listed = positions.iter().filter_map(|i| self.goal.terms().get(*i).cloned());
                let listed = Piecewise::from_terms(listed);
                let others = &self.goal - &listed;
                [listed, others]
                    .iter()
                    .filter_map(|goal| Case::on(self.region.clone(), goal))
                    .collect()
            }
            Step::Sum(_) | Step::Absurd(_) => vec![self.clone()],
        }
    }

    /// The facts that products refer to. Where they plainly conflict, they are `0 > 0` alone.
    pub fn facts(&self) -> Vec<Atom> {
        match self.region.facts_about(&self.goal) {
            Some(facts) => facts.atoms().collect(),
            None => vec![Atom::positive(Polynomial::zero())],
        }
    }

    fn is_proved_by(&self, proof: &Proof) -> bool {
        let mut open = vec![self.clone()];
        for step in proof {
            let Some(case) = open.pop().filter(|_| work::spend(1)) else { return false };
            let holds = match step {
                Step::Split(_) | Step::EachTerm | Step::Apart(_) => {
                    open.extend(case.subcases(step));
                    true
                }
                Step::Sum(products) => {
                    let sum = add_up(products, &case.facts());
                    sum.is_some_and(|(sum, _)| case.goal.as_polynomial() == Some(sum))
                }
                Step::Absurd(products) => {
                    let sum = add_up(products, &case.facts());
                    sum.is_some_and(|(sum, is_positive)| sum.is_zero() && is_positive)
                }
            };
            if !holds {
                return false;
            }
        }
        open.is_empty()
    }
}

impl Factor {
    /// None if it could be negative after all.
    pub fn value(&self) -> Option<Polynomial> {
        match self {
            Factor::Square(base) => Some(base.pow(2)),
            Factor::Consecutive(base) => base.is_integer().then(|| base * &base.plus(-1)),
        }
    }
}

/// The sum of the products, which the facts make non-negative, and whether they make it positive.
fn add_up(products: &[Product], facts: &[Atom]) -> Option<(Polynomial, bool)> {
    let (mut summands, mut is_positive) = (Vec::new(), false);
    for Product { weight, facts: positions, factor } in products {
        let factors: Vec<&Atom> = positions.iter().map(|i| facts.get(*i)).collect::<Option<_>>()?;
        let is_zero = |atom: &&Atom| facts.contains(&Atom::non_negative(-&atom.value));
        match weight.as_constant().filter(|weight| weight.is_positive()) {
            Some(_) => is_positive |= factor.is_none() && factors.iter().all(|atom| atom.strict),
            None if factors.iter().any(is_zero) => {}
            None => return None,
        }
        let start = match factor {
            Some(factor) => &factor.value()? * weight,
            None => weight.clone(),
        };
        summands.push(factors.iter().fold(start, |product, atom| &product * &atom.value));
    }
    Some((summands.into_iter().sum(), is_positive))
}

/// Whether each summand is non-negative at a glance: a fact says so, or its coefficients and
/// variables all are.
fn is_plain(facts: &Guard, goal: &Piecewise) -> bool {
    goal.terms().iter().all(|(guard, value)| {
        let is_known = |value: Polynomial| {
            let wanted = Guard::of([Atom::non_negative(value)]);
            wanted.is_some_and(|wanted| {
                facts.plainly_implies(&wanted) || guard.plainly_implies(&wanted)
            })
        };
        let is_known_symbol = |symbol: &Symbol| {
            let form = Polynomial::from(symbol.clone());
            let low = |known: &Guard| known.range_of(&form).and_then(|range| range.low.clone());
            [facts, guard].into_iter().filter_map(low).any(|low| !low.at.is_negative())
        };
        value.terms().iter().all(|(_, c)| c.is_positive())
            && value.terms().iter().all(|(m, _)| m.symbols().iter().all(is_known_symbol))
            || value.degree() == 1 && is_known(value.clone())
    })
}

/// That `goal ≥ 0` under each of the `facts`.
pub(super) fn require(
    facts: &[Guard],
    goal: &Piecewise,
    node: Option<NodeId>,
    requirement: Requirement,
    witness: &mut dyn Witness,
) -> Result<(), Refusal> {
    for facts in facts.iter().filter(|_| !goal.is_zero()) {
        let Some(case) = Case::new(facts, goal) else { continue };
        let is_proved = witness.proof(&case).is_some_and(|proof| case.is_proved_by(&proof));
        let obligation = || Some((facts.clone(), goal.clone()));
        ensure(is_proved, node, requirement)
            .map_err(|refusal| Refusal { obligation: obligation(), ..refusal })?;
    }
    Ok(())
}

impl Checker {
    /// That `goal ≥ 0` whenever a run is at this node.
    pub(super) fn require_at(
        &self,
        id: NodeId,
        goal: &Piecewise,
        requirement: Requirement,
        witness: &mut dyn Witness,
    ) -> Result<(), Refusal> {
        require(&self.facts[id], goal, Some(id), requirement, witness)
    }
}
