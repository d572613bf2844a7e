//! The shapes that only some cycles call for, by what they test and how they update.

use super::cases::tested_product;
use super::features::Features;
use crate::algebra::BaseFunction::Floor;
use crate::algebra::{Atom, Budgeted, Guard, Piecewise, Polynomial, Rational, Symbol};
use crate::collections::BTreeSet;
use crate::flow::{Action, Graph};
use crate::program::Distribution::{Exponential, Geometric};
use crate::search::logic::curves::is_curved;
use crate::search::logic::guards::is_linear;
use crate::search::logic::remainders::Remainder;
use crate::search::shape::{Cases, Shape};
use crate::search::tuning::{HIGHEST_WEIGHT, MOST_FINER_GUARDS};

impl Features<'_> {
    pub fn tests_a_product(&self) -> bool {
        self.tests().iter().any(|test| tested_product(test).is_some())
    }

    pub fn has_memoryless_sample(&self, graph: &Graph) -> bool {
        graph[self.problem.cycle].nodes.iter().any(|id| match &graph[id].action {
            Action::Sample(_, laws) => {
                laws.iter().all(|(_, law)| matches!(law, Exponential { .. } | Geometric { .. }))
            }
            _ => false,
        })
    }

    /// Those for a cycle that has no potential of the lowest degree.
    pub fn long_shots(&self) -> Vec<Shape> {
        let tested = || self.tests().iter().flat_map(Guard::atoms).map(|atom| atom.value);
        let distance = tested().map(|value| self.weights.degree(&value)).max().unwrap_or(1);
        let degree = distance.max(self.weighted_degree);
        let is_graded = !self.weights.are_all_one() || tested().any(|value| is_curved(&value));
        let graded = |degree| Shape::new(Cases::Guarded, degree).graded(distance > 1);
        let shapes = [
            (is_graded && degree <= HIGHEST_WEIGHT).then_some(graded(degree)),
            (is_graded && degree < HIGHEST_WEIGHT).then_some(graded(degree + 1)),
            (self.problem.exits.len() > 1 || self.tests().iter().any(Guard::is_always))
                .then_some(Shape::new(Cases::Tests, self.degree)),
            (!self.curved_guards.is_empty()).then_some(Shape::new(Cases::Curves, self.degree)),
        ];
        shapes.into_iter().flatten().collect()
    }

    /// The values of each remainder that the cycle computes, and of the same remainder of the fixed
    /// end to which a loop counts.
    pub fn remainder_guards(&self, graph: &Graph) -> Budgeted<BTreeSet<Guard>> {
        let mut remainders = BTreeSet::new();
        let relevant: BTreeSet<_> = self.variables.values().flatten().copied().collect();
        for operand in graph[self.problem.cycle].nodes.iter().flat_map(|id| graph[id].operands()) {
            for (guard, value) in operand.terms() {
                // A floor that stands alone is a quotient, and needs no cases.
                for form in guard.ranges().iter().map(|(form, _)| form).chain([value]) {
                    let is_taken_from = |floor: &&Symbol| {
                        let plain = form.filter(|it, _| it.as_variable().is_some()).variables();
                        let own = Polynomial::from((*floor).clone()).variables();
                        own.is_subset(&plain) && own.is_subset(&relevant)
                    };
                    let floors = form.symbols().into_iter().filter(is_taken_from);
                    remainders.extend(floors.filter_map(Remainder::of));
                }
            }
        }
        for modulus in BTreeSet::from_iter(remainders.iter().map(|it| it.modulus)) {
            for test in self.tests().iter().flat_map(Guard::ranges).map(|(form, _)| form) {
                let end = test.filter(|it, _| !it.mentions(&|var| self.changing.contains(&var)));
                let quotient = Floor.of(&end.primitive().1.scale(&Rational::new(1, modulus)))?;
                remainders.extend(quotient.symbols().into_iter().filter_map(Remainder::of));
            }
        }
        Ok(remainders.iter().flat_map(Remainder::guards).collect())
    }

    /// The sign of each fixed amount that is added to a variable which a guard reads.
    pub fn sign_guards(&self) -> BTreeSet<Guard> {
        let guards = Vec::from_iter(self.guards.iter().cloned());
        let guarded = Piecewise::indicator(&guards).variables();
        let amounts = self.updates.iter().filter(|it| it.n_sums > 0 && guarded.contains(&it.var));
        let fixed =
            amounts.map(|it| &it.amount).filter(|it| is_linear(it) && !self.is_changing(it));
        let signs = fixed.filter_map(|amount| Guard::of([Atom::positive(amount.primitive().1)]));
        signs.take(MOST_FINER_GUARDS).collect()
    }
}
