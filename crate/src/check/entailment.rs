//! Replays proofs of `facts ⊨ goal ≥ 0`.

use crate::algebra::{Atom, Budgeted, Guard, Piecewise, Polynomial, Rational, Symbol, work};
use crate::certificate::{Factor, Product, Step};
use crate::collections::BTreeSet;

/// `goal ≥ 0` wherever the facts hold, still to be shown.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Case {
    /// None if they plainly contradict each other.
    pub facts: Option<Guard>,
    pub goal: Piecewise,
}

impl Case {
    pub fn new(facts: Option<Guard>, goal: &Piecewise) -> Case {
        let goal = facts.as_ref().map(|facts| goal.given(facts)).unwrap_or_default();
        Case { facts, goal }
    }

    /// Without the facts that have nothing to do with the goal.
    pub fn focused(self) -> Case {
        let facts = self.facts.map(|facts| facts.connected_to(self.goal.variables()));
        Case { facts, ..self }
    }

    /// Whether each summand is non-negative at a glance, so that no proof is needed.
    pub fn is_plain(&self) -> bool {
        let Some(facts) = &self.facts else { return true };
        self.goal.terms().iter().all(|(guard, value)| {
            let is_fact = || {
                let wanted = Guard::of([Atom::non_negative(value.clone())]);
                wanted.is_some_and(|it| facts.plainly_implies(&it) || guard.plainly_implies(&it))
            };
            has_no_negative_factor(value, [facts, guard]) || value.degree() == 1 && is_fact()
        })
    }

    pub fn is_proved_by(&self, proof: &[Step]) -> Budgeted<bool> {
        let mut open = vec![self.clone()];
        for step in proof {
            work::spend(1)?;
            let Some(case) = open.pop() else { return Ok(false) };
            let Some(opened) = case.after(step)? else { return Ok(false) };
            open.extend(opened.into_iter().rev());
        }
        Ok(open.is_empty())
    }

    /// The cases that together imply this one; none if the step does not apply.
    pub fn after(&self, step: &Step) -> Budgeted<Option<Vec<Case>>> {
        Ok(match step {
            Step::Substitute(var, value) => {
                if !self.has_equation(&(value - &(*var).into())) {
                    return Ok(None);
                }
                let solution = [(*var, value.clone())];
                let facts = self.facts.as_ref().map(|facts| facts.substitute(&solution));
                Some(vec![Case::new(
                    facts.transpose()?.flatten(),
                    &self.goal.substitute(&solution)?,
                )])
            }
            Step::Split(atom) => {
                let halves = [atom.clone(), atom.negated()];
                Some(halves.map(|half| self.assuming([half], &self.goal)).into())
            }
            Step::EachTerm(guards) => {
                let (listed, others) = self.summands_under(guards);
                let alone = |guard: &Guard| {
                    let found = listed.terms().binary_search_by(|(own, _)| own.cmp(guard));
                    let value = found.map(|at| listed.terms()[at].1.clone()).unwrap_or_default();
                    Case::new(self.facts.as_ref().and_then(|facts| facts.and(guard)), &value.into())
                };
                others.is_zero().then(|| guards.iter().map(alone).collect())
            }
            Step::Apart(guards) => {
                let goals: [Piecewise; 2] = self.summands_under(guards).into();
                Some(goals.map(|goal| Case { facts: self.facts.clone(), goal }).into())
            }
            Step::Axiom { function, arguments, name } => {
                let Some(axiom) = function.axiom(name, arguments)? else { return Ok(None) };
                let own = &arguments[..function.definition().n_arguments];
                let is_applied =
                    |it: &Symbol| it.function() == Some(*function) && it.arguments() == own;
                let goal = match &axiom.rewritten {
                    Some(value) => self.goal.try_map(|summand| {
                        summand.replace(&|symbol| Ok(is_applied(symbol).then(|| value.clone())))
                    })?,
                    None => self.goal.clone(),
                };
                let conditions = axiom.conditions.iter().map(|atom| self.condition(atom));
                Some(conditions.chain([self.assuming(axiom.conclusions, &goal)]).collect())
            }
            Step::Multiply(factor) => {
                let goal = self.goal.try_map(|summand| summand.cleared_of(factor))?;
                let is_positive = self.condition(&Atom::positive(factor.clone()));
                Some(vec![is_positive, Case { facts: self.facts.clone(), goal }])
            }
            Step::Sum(_) | Step::Absurd(_) if self.facts.is_none() => Some(Vec::new()),
            Step::Sum(products) => {
                let is_goal = |sum: Sum| self.goal.as_polynomial() == Some(sum.value);
                self.add_up(products)?.is_some_and(is_goal).then(Vec::new)
            }
            Step::Absurd(products) => {
                let is_absurd = |sum: Sum| sum.value.is_zero() && sum.is_positive;
                self.add_up(products)?.is_some_and(is_absurd).then(Vec::new)
            }
        })
    }

    /// A condition holds if there is no state in which it fails.
    pub fn condition(&self, atom: &Atom) -> Case {
        self.assuming([atom.negated()], &Rational::from(-1).into())
    }

    fn assuming(&self, atoms: impl IntoIterator<Item = Atom>, goal: &Piecewise) -> Case {
        Case::new(self.facts.as_ref().and_then(|facts| facts.and_atoms(atoms)), goal)
    }

    /// The summands under one of these guards, and the others.
    fn summands_under(&self, guards: &[Guard]) -> (Piecewise, Piecewise) {
        let guards: BTreeSet<&Guard> = guards.iter().collect();
        let terms = self.goal.terms().iter().cloned();
        let (listed, others): (Vec<_>, Vec<_>) = terms.partition(|(own, _)| guards.contains(own));
        (Piecewise::from_terms(listed), Piecewise::from_terms(others))
    }

    pub fn has_fact(&self, atom: &Atom) -> bool {
        self.facts.as_ref().is_none_or(|facts| facts.plainly_implies_atom(atom))
    }

    fn has_equation(&self, zero: &Polynomial) -> bool {
        let is_implied = |facts: &Guard| {
            Guard::is_zero(zero).is_some_and(|equation| facts.plainly_implies(&equation))
        };
        self.facts.as_ref().is_none_or(is_implied)
    }

    /// None unless the facts make each product non-negative.
    fn add_up(&self, products: &[Product]) -> Budgeted<Option<Sum>> {
        let (mut summands, mut is_positive) = (Vec::new(), false);
        for Product { weight, facts, factor } in products {
            let has_positive_weight = weight.as_constant().is_some_and(|w| w.is_positive());
            let is_non_negative = match has_positive_weight {
                true => facts.iter().all(|fact| self.has_fact(fact)),
                false => facts.iter().any(|fact| self.has_equation(&fact.value)),
            };
            let factor_value = match factor {
                Some(factor) => factor.value()?,
                None => Some(Polynomial::one()),
            };
            let Some(factor_value) = factor_value.filter(|_| is_non_negative) else {
                return Ok(None);
            };
            let are_strict = facts.iter().all(|fact| fact.strict);
            is_positive |= has_positive_weight && factor.is_none() && are_strict;
            let mut product = weight.times(&factor_value)?;
            for fact in facts {
                product = product.times(&fact.value)?;
            }
            summands.push(product);
        }
        Ok(Some(Sum { value: summands.into_iter().sum(), is_positive }))
    }
}

struct Sum {
    value: Polynomial,
    /// The facts make it positive, and not only non-negative.
    is_positive: bool,
}

impl Factor {
    /// None if it could be negative after all.
    pub fn value(&self) -> Budgeted<Option<Polynomial>> {
        match self {
            Factor::Square(base) => base.pow(2).map(Some),
            Factor::Consecutive(base) if base.is_integer() => base.times(&base.plus(-1)).map(Some),
            Factor::Consecutive(_) => Ok(None),
        }
    }
}

/// Whether each coefficient is positive, and one of the guards says that each symbol is at least 0.
fn has_no_negative_factor(value: &Polynomial, known: [&Guard; 2]) -> bool {
    let is_non_negative = |symbol: &Symbol| {
        let form = Polynomial::from(symbol.clone());
        let lows = known.into_iter().filter_map(|guard| guard.range_of(&form)?.low.as_ref());
        lows.into_iter().any(|low| !low.at.is_negative())
    };
    value.terms().iter().all(|(_, coefficient)| coefficient.is_positive())
        && value.terms().iter().all(|(monomial, _)| monomial.symbols().iter().all(is_non_negative))
}
