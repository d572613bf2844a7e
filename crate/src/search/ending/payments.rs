//! Finds what the rounds of a cycle pay, with what follows it.

use super::martingales::{CycleSearch, Wanted, greatest_share, no_charges, with_loose_jumps};
use super::stakes::Offer;
use crate::algebra::{Budgeted, Piecewise, Rational};
use crate::certificate::{Argument, Derivation, Payment, Potentials, Quantity, Question, Toll};
use crate::collections::BTreeSet;
use crate::flow::{Action, NodeId};
use crate::program::Side;
use crate::search::budget::optional;
use crate::search::failure::Failure;
use crate::search::logic::products::state_degree;
use crate::search::propagation::{Draft, Task};
use crate::search::shape::{Cases, Shape};
use crate::search::solvers::CYCLE_SOLVERS;
use crate::search::system::System;
use crate::search::tuning::{BUDGET_PER_RANK, MOST_RATES};

/// Constants come first, as they need no proof that the cycle ends.
const SHAPES: [Shape; 5] = [
    Shape::new(Cases::None, 0),
    Shape::new(Cases::FewValues, 0),
    Shape::new(Cases::None, 1),
    Shape::new(Cases::Guarded, 1),
    Shape::new(Cases::Finer, 0),
];

/// What the rules ask at each head. A choice there asks two things.
type Needs = Vec<(NodeId, Piecewise)>;

/// A lower derivation for what follows a cycle.
struct Sequel {
    derivation: Derivation,
    exits: Potentials,
    is_used: bool,
}

impl Sequel {
    fn after(&self, mut own: Derivation) -> Payment {
        let Derivation { cuts, frames, bridges, .. } = self.derivation.clone();
        own.cuts.extend(cuts);
        own.frames.extend(frames);
        own.bridges.extend(bridges);
        Payment { derivation: with_loose_jumps(own), has_sequel: self.is_used }
    }
}

impl CycleSearch<'_> {
    /// Tolls that the checker finds paid, at most one for each way to count.
    pub fn paid_rounds(&mut self, entrance: NodeId) -> Budgeted<Vec<Argument>> {
        let (charges, mut found) = (self.charges(Quantity::Cost), Vec::new());
        let sequels = self.sequels(entrance, &charges)?;
        // A tick of c pays no number that is known to be above 0.
        let own =
            charges.iter().filter(|(id, _)| self.execution.contains(**id)).map(|it| it.1.clone());
        let rates: BTreeSet<_> =
            own.filter(|it| it.as_constant().is_none() && self.execution.is_fixed(it)).collect();
        let units = Vec::from_iter(
            [Rational::ONE.into()].into_iter().chain(rates.into_iter().take(MOST_RATES)),
        );
        for counts_inner in self.ways_to_count() {
            'ways: for sequel in &sequels {
                for (shape, unit) in
                    SHAPES.iter().flat_map(|it| units.iter().map(move |unit| (*it, unit)))
                {
                    let toll = Toll { amount: unit.clone(), counts_inner };
                    let Some((toll, payment)) = self.pay(&charges, sequel, shape, toll)? else {
                        continue;
                    };
                    if self.accepts(|it, obligations| {
                        it.review_paid_rounds(entrance, &toll, &payment, obligations)
                    }) {
                        found.push(Argument::PaidRounds(toll, payment));
                        break 'ways;
                    }
                }
            }
        }
        Ok(found)
    }

    /// The greatest share of a toll that each round pays, unless that is 0.
    fn pay(
        &mut self,
        charges: &Potentials,
        sequel: &Sequel,
        shape: Shape,
        toll: Toll,
    ) -> Budgeted<Option<(Toll, Payment)>> {
        let mut system = System::default();
        let amount = greatest_share(&mut system)?.times(&toll.amount)?;
        let mut task = Task { charges: charges.clone(), ..no_charges(Side::Lower) };
        task.charges.extend(self.execution.per_round(&-&amount, toll.counts_inner));
        let wanted =
            Wanted { task, shape, exits: Some(sequel.exits.clone()), yardsticks: &[], system };
        let Some((own, coefficients)) = self.solve(wanted)? else { return Ok(None) };
        let amount = coefficients.fill(&amount);
        Ok((!amount.is_zero()).then(|| (Toll { amount, ..toll }, sequel.after(own))))
    }

    /// What one round pays is the first stake to try, and the yardstick of the others.
    pub fn offer_growing_stakes(
        &mut self,
        entrance: NodeId,
        quantity: Quantity,
        offer: Offer,
    ) -> Budgeted<bool> {
        let (charges, zero_exits) = (self.charges(quantity), self.zero_exits());
        let zeros: Potentials =
            self.execution.heads().map(|head| (head, Piecewise::zero())).collect();
        let is_loop = self.execution.checker.graph().callee(entrance).is_none();
        for sequel in self.sequels(entrance, &charges)?.iter().filter(|it| is_loop || !it.is_used) {
            let Some((own, paid)) = self.one_round(&charges, [&zeros, &sequel.exits])? else {
                continue;
            };
            if paid.iter().all(|(_, amount)| amount.is_zero()) {
                continue;
            }
            let argument = Argument::GrowingStakes(quantity, sequel.after(own));
            let as_paid = paid.iter().cloned().collect();
            if let Some((stake, _)) = self.one_round(&Potentials::new(), [&as_paid, &zero_exits])?
                && offer(self, &with_loose_jumps(stake), argument.clone())?
            {
                return Ok(true);
            }
            let summands = paid.iter().flat_map(|(_, amount)| amount.terms());
            let degree = summands.map(|(_, it)| state_degree(it)).fold(1, usize::max);
            for cases in [Cases::None, Cases::Inherited] {
                if let Some(stake) =
                    self.stake(no_charges(Side::Lower), Shape::new(cases, degree), &paid)?
                    && offer(self, &stake, argument.clone())?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The derivation with these heads and exits, and what the rule asks at each head.
    fn one_round(
        &mut self,
        charges: &Potentials,
        [heads, exits]: [&Potentials; 2],
    ) -> Budgeted<Option<(Derivation, Needs)>> {
        let (cycle, task) =
            (self.execution.cycle, Task { charges: charges.clone(), ..no_charges(Side::Lower) });
        optional(BUDGET_PER_RANK, || {
            let round = self.pass(CYCLE_SOLVERS, task).known_round(cycle, heads, exits);
            Ok(round.ok().map(|round| (round.found.derivation, round.needs)))
        })
    }

    fn charges(&self, quantity: Quantity) -> Potentials {
        let question = Question { quantity, ..Question::MEAN };
        self.execution.checker.charges(question, Side::Lower).unwrap_or_default()
    }

    /// First none, and then all that follows, if it pays anything.
    fn sequels(&mut self, entrance: NodeId, charges: &Potentials) -> Budgeted<Vec<Sequel>> {
        let none =
            Sequel { derivation: Derivation::default(), exits: self.zero_exits(), is_used: false };
        let whole = optional(BUDGET_PER_RANK, || Ok(self.whole_sequel(entrance, charges).ok()))?;
        let pays = |sequel: &Sequel| sequel.exits.values().any(|exit| !exit.is_zero());
        Ok([none].into_iter().chain(whole.filter(pays)).collect())
    }

    fn whole_sequel(&mut self, entrance: NodeId, charges: &Potentials) -> Result<Sequel, Failure> {
        let (execution, graph) = (self.execution, self.execution.checker.graph());
        let (nodes, mut exits, mut system) =
            (execution.sequel(entrance), self.zero_exits(), System::default());
        let mut draft = Draft::new(Potentials::new(), &mut system, Shape::default());
        if !execution.is_called_in(nodes)? {
            let task = Task { charges: charges.clone(), ..no_charges(Side::Lower) };
            self.pass(CYCLE_SOLVERS, task).pass(nodes, &mut draft)?;
        }
        if let Action::Call(call) = &graph[entrance].action {
            for procedure in graph.procedures_of(execution.cycle) {
                let returned = call.result.map(|var| (var, procedure.result.into()));
                exits
                    .insert(procedure.exit, draft.at(nodes.start).substitute(returned.as_slice())?);
            }
        } else {
            exits.iter_mut().for_each(|(exit, potential)| *potential = draft.at(*exit));
        }
        Ok(Sequel { derivation: draft.found.derivation, exits, is_used: true })
    }
}
