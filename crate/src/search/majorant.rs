//! Finds what the dominated theorem asks for: a bound on the expected total size of Y's parts.

use super::Search;
use super::budget::budget;
use super::failure::Failure;
use super::logic::guards::common_facts;
use super::logic::polyhedra::implies;
use super::logic::prover::Prover;
use super::logic::simplify::simplify;
use super::propagation::{Aim, Propagator, Signs, Task};
use super::solvers::CYCLE_SOLVERS;
use super::tuning::MAJORANT_SHARE;
use crate::algebra::{
    Atom, Budgeted, Guard, Monomial, Piecewise, Polynomial, Rational, Symbol, work,
};
use crate::certificate::{Majorant, Potentials, Question, Scope};
use crate::check::Derived;
use crate::check::theorems::{Application, dominated};
use crate::flow::Split;
use crate::program::Side;

impl Search {
    pub fn find_majorant(
        &self,
        question: Question,
        derived: &Derived,
    ) -> Result<Majorant, Failure> {
        work::on_reserve(budget(self.checker.graph(), MAJORANT_SHARE), || {
            let (mut prover, mut sizes) = (Prover::default(), Potentials::new());
            let application = Application { checker: &self.checker, question, derived };
            for (id, value) in dominated::parts(&application) {
                let size = size_of(value, &self.checker.facts()[id], &mut prover)?;
                sizes.entry(id).and_modify(|other| *other = &*other + &size).or_insert(size);
            }
            let task = Task {
                aim: Aim::AnyBound,
                forms: self.forms,
                ..Task::new(Side::Upper, Signs::AtHeads, sizes.clone())
            };
            let mut pass =
                Propagator::new(&self.checker, &self.live, &mut prover, CYCLE_SOLVERS, task);
            let found = match question.scope {
                Scope::AllInputs => pass.whole_run()?.0,
                Scope::Call(group) => pass.one_call(group)?,
            };
            Ok(Majorant { sizes, total: found.derivation })
        })
    }
}

fn has_divisor(value: &Piecewise) -> bool {
    value.terms().iter().any(|(_, it)| it.symbols().into_iter().any(|it| it.divisor().is_some()))
}

/// Drops each factor such as x/(x + y) that lies between 0 and 1, as a polynomial is easier to total.
fn without_shares((monomial, a): &(Monomial, Rational), facts: &[Guard]) -> Polynomial {
    let (known, mut symbols) = (common_facts(facts), monomial.symbols().to_vec());
    for inverse in monomial.symbols() {
        let Some(whole) = inverse.divisor() else { continue };
        let is_part = |symbol: &Symbol| {
            let part = Polynomial::from(symbol.clone());
            [whole - &part, part].into_iter().all(|it| implies(&known, &Atom::non_negative(it)))
        };
        if let Some(part) = symbols.iter().position(is_part) {
            symbols.remove(part);
            symbols.iter().position(|it| it == inverse).map(|position| symbols.remove(position));
        }
    }
    Polynomial::from(Monomial::of(symbols)).scale(a)
}

/// At least the value's size. A sum of the sizes of its terms has fewer cases than the size itself.
fn size_of(value: &Piecewise, facts: &[Guard], prover: &mut Prover) -> Budgeted<Piecewise> {
    let mut with_sign =
        |value: &Piecewise| [value.clone(), -value].into_iter().find(|it| prover.shows(facts, it));
    if let Some(size) = with_sign(value).filter(|it| !has_divisor(it)) {
        return Ok(size);
    }
    let mut summands = Vec::new();
    for (guard, polynomial) in value.terms() {
        for term in polynomial.terms() {
            let term = Piecewise::term(guard.clone(), without_shares(term, facts));
            summands.push(with_sign(&term).map_or_else(|| Split::maximum(&term, &-&term), Ok)?);
        }
    }
    Ok(simplify(&summands.into_iter().sum(), facts))
}
