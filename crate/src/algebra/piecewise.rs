//! Sums of guarded polynomials.

use std::ops::{Add, Neg, Sub};
use std::rc::Rc;

use super::{Bracket, Budgeted, Guard, Polynomial, Rational, Substitution, Symbol, Var, work};
use crate::collections::BTreeSet;

type Terms = Vec<(Guard, Polynomial)>;

/// Σ \[guard\]·polynomial, sorted by guard. Guards may overlap, which keeps a sum of unrelated
/// terms small. `max(0, e)` is \[e ≥ 0\]·e.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piecewise(Rc<Terms>);

impl Piecewise {
    pub fn zero() -> Piecewise {
        Piecewise::default()
    }

    pub fn from_terms(terms: impl IntoIterator<Item = (Guard, Polynomial)>) -> Piecewise {
        Piecewise::from_list(terms.into_iter().collect())
    }

    /// Not generic, so that its sort is compiled once.
    fn from_list(mut terms: Terms) -> Piecewise {
        work::charge(2 * terms.len());
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 = &earlier.1 + &later.1;
            }
            same
        });
        terms.retain(|(_, polynomial)| !polynomial.is_zero());
        Piecewise(Rc::new(terms))
    }

    /// 1 where one of the disjoint `guards` holds, else 0.
    pub fn indicator(guards: &[Guard]) -> Piecewise {
        Piecewise::from_terms(guards.iter().map(|guard| (guard.clone(), Polynomial::one())))
    }

    /// `value` where the guard holds, else 0.
    pub fn term(guard: Guard, value: Polynomial) -> Piecewise {
        Piecewise::from_terms([(guard, value)])
    }

    /// A goal that is non-negative exactly where none of the guards holds.
    pub fn never(guards: &[Guard]) -> Piecewise {
        -&Piecewise::indicator(guards)
    }

    pub fn terms(&self) -> &[(Guard, Polynomial)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_polynomial(&self) -> Option<Polynomial> {
        match self.terms() {
            [] => Some(Polynomial::zero()),
            [(guard, polynomial)] if guard.is_always() => Some(polynomial.clone()),
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.as_polynomial()?.as_constant()
    }

    pub fn map(&self, change: impl Fn(&Polynomial) -> Polynomial) -> Piecewise {
        Piecewise::from_terms(self.0.iter().map(|(guard, p)| (guard.clone(), change(p))))
    }

    pub fn try_map(
        &self,
        change: impl Fn(&Polynomial) -> Budgeted<Polynomial>,
    ) -> Budgeted<Piecewise> {
        let terms = self.0.iter().map(|(guard, p)| Ok((guard.clone(), change(p)?)));
        Ok(Piecewise::from_terms(terms.collect::<Budgeted<Terms>>()?))
    }

    pub fn scale(&self, factor: &Rational) -> Piecewise {
        self.map(|polynomial| polynomial.scale(factor))
    }

    pub fn times(&self, other: &Piecewise) -> Budgeted<Piecewise> {
        work::spend(self.0.len().saturating_mul(other.0.len()))?;
        let mut terms = Vec::new();
        for (our_guard, ours) in self.terms() {
            for (their_guard, theirs) in other.terms() {
                if let Some(both) = our_guard.and(their_guard) {
                    terms.push((both, ours.times(theirs)?));
                }
            }
        }
        Ok(Piecewise::from_terms(terms))
    }

    pub fn pow(&self, exponent: u32) -> Budgeted<Piecewise> {
        match (exponent, self.as_polynomial()) {
            (_, Some(polynomial)) => Ok(polynomial.pow(exponent)?.into()),
            (0, _) => Ok(Polynomial::one().into()),
            (1, _) => Ok(self.clone()),
            _ if exponent.is_multiple_of(2) => self.times(self)?.pow(exponent / 2),
            _ => self.times(&self.pow(exponent - 1)?),
        }
    }

    /// This where one of the disjoint `guards` holds, else 0.
    pub fn within(&self, guards: &[Guard]) -> Budgeted<Piecewise> {
        self.times(&Piecewise::indicator(guards))
    }

    /// The summands that both have.
    pub fn common(&self, other: &Piecewise) -> Piecewise {
        Piecewise::from_terms(self.0.iter().filter_map(|(guard, ours)| {
            let theirs = &other.0[other.0.binary_search_by(|(g, _)| g.cmp(guard)).ok()?].1;
            let shared = match ours == theirs {
                true => ours.clone(),
                false => ours.filter(|monomial, c| theirs.coefficient(monomial) == *c),
            };
            Some((guard.clone(), shared))
        }))
    }

    /// The summands that mention a variable which passes `test`, and the others.
    pub fn partition(&self, test: &impl Fn(Var) -> bool) -> (Piecewise, Piecewise) {
        let (mut with, mut without) = (Vec::new(), Vec::new());
        for (guard, polynomial) in self.terms() {
            if guard.mentions(test) {
                with.push((guard.clone(), polynomial.clone()));
            } else if polynomial.mentions(test) {
                with.push((guard.clone(), polynomial.filter(|m, _| m.mentions(test))));
                without.push((guard.clone(), polynomial.filter(|m, _| !m.mentions(test))));
            } else {
                without.push((guard.clone(), polynomial.clone()));
            }
        }
        (Piecewise::from_terms(with), Piecewise::from_terms(without))
    }

    /// The same function as disjoint cases that cover every state.
    pub fn cases(&self) -> Budgeted<Terms> {
        let mut cases = vec![(Guard::always(), Polynomial::zero())];
        for (guard, summand) in self.terms() {
            let complement = guard.complement();
            let mut finer = Vec::new();
            for (case, value) in cases {
                work::spend(8)?;
                let Some(inside) = case.and(guard) else {
                    finer.push((case, value));
                    continue;
                };
                finer.push((inside, &value + summand));
                let outside = complement.iter().filter_map(|piece| case.and(piece));
                finer.extend(outside.map(|case| (case, value.clone())));
            }
            cases = finer;
        }
        Ok(cases)
    }

    pub fn substitute(&self, values: &Substitution) -> Budgeted<Piecewise> {
        if !self.mentions(&|var| values.iter().any(|(other, _)| *other == var)) {
            return Ok(self.clone());
        }
        let mut terms = Vec::with_capacity(self.0.len());
        for (guard, polynomial) in self.terms() {
            if let Some(guard) = guard.substitute(values)? {
                terms.push((guard, polynomial.substitute(values)?));
            }
        }
        Ok(Piecewise::from_terms(terms))
    }

    /// The same function where `known` holds, without the guards that `known` plainly decides.
    pub fn given(&self, known: &Guard) -> Piecewise {
        Piecewise::from_terms(self.0.iter().filter_map(|(g, p)| Some((g.given(known)?, p.clone()))))
    }

    pub fn mentions(&self, test: &impl Fn(Var) -> bool) -> bool {
        self.0.iter().any(|(guard, polynomial)| guard.mentions(test) || polynomial.mentions(test))
    }

    pub fn each_symbol(&self, visit: &mut impl FnMut(&Symbol)) {
        for (guard, polynomial) in self.terms() {
            guard.ranges().iter().for_each(|(form, _)| form.each_symbol(visit));
            polynomial.each_symbol(visit);
        }
    }

    pub fn variables(&self) -> BTreeSet<Var> {
        let mut variables = BTreeSet::new();
        for (guard, polynomial) in self.terms() {
            guard.add_variables_to(&mut variables);
            polynomial.add_variables_to(&mut variables);
        }
        variables
    }

    /// None if a guard is not decided, or a summand cannot be enclosed.
    pub fn enclose(&self, value_of: &dyn Fn(Var) -> Rational) -> Option<Bracket> {
        let mut sum = Bracket::default();
        for (guard, polynomial) in self.terms() {
            if guard.holds(value_of)? {
                sum = sum.plus(&polynomial.enclose(value_of)?);
            }
        }
        Some(sum)
    }

    /// None unless it is a fraction that can be computed.
    pub fn evaluate(&self, value_of: &dyn Fn(Var) -> Rational) -> Option<Rational> {
        self.enclose(value_of)?.point().cloned()
    }
}

impl From<Polynomial> for Piecewise {
    fn from(polynomial: Polynomial) -> Piecewise {
        Piecewise::from_terms([(Guard::always(), polynomial)])
    }
}

impl From<Rational> for Piecewise {
    fn from(constant: Rational) -> Piecewise {
        Polynomial::from(constant).into()
    }
}

impl Add for &Piecewise {
    type Output = Piecewise;
    fn add(self, other: &Piecewise) -> Piecewise {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => Piecewise::from_terms(self.0.iter().chain(other.terms()).cloned()),
        }
    }
}

impl Neg for &Piecewise {
    type Output = Piecewise;
    fn neg(self) -> Piecewise {
        self.map(|polynomial| -polynomial)
    }
}

impl Sub for &Piecewise {
    type Output = Piecewise;
    /// Equal summands cancel without arithmetic: most of a long program's potential is frame.
    fn sub(self, other: &Piecewise) -> Piecewise {
        let mut ours = self.0.iter().peekable();
        let mut terms = Vec::new();
        for theirs in other.terms() {
            while let Some(earlier) = ours.next_if(|term| *term != theirs && term.0 <= theirs.0) {
                terms.push(earlier.clone());
            }
            if ours.next_if_eq(&theirs).is_none() {
                terms.push((theirs.0.clone(), -&theirs.1));
            }
        }
        Piecewise::from_terms(terms.into_iter().chain(ours.cloned()))
    }
}

impl std::iter::Sum for Piecewise {
    fn sum<I: Iterator<Item = Piecewise>>(summands: I) -> Piecewise {
        Piecewise::from_terms(summands.flat_map(|summand| Rc::unwrap_or_clone(summand.0)))
    }
}
