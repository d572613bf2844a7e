//! What the rounds of a cycle must pay, for their total to have no finite mean.

use super::Execution;
use crate::algebra::{Budgeted, Piecewise};
use crate::certificate::{Derivation, Payment, Potentials, Quantity, Question, Toll};
use crate::check::refusal::ensure;
use crate::check::{Derived, Obligations, Refusal, Requirement};
use crate::collections::SmallSort;
use crate::flow::{NodeId, NodeRange};
use crate::program::Side;

impl Execution<'_> {
    /// That a finite expected cost would leave the cycle after a finite expected number of rounds.
    pub fn review_paid_rounds(
        &self,
        entrance: NodeId,
        toll: &Toll,
        payment: &Payment,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let (checker, graph) = (self.checker, &self.checker.graph);
        let tolls = self.review_toll(entrance, toll, obligations)?;
        let paid = self.derive_payment(entrance, Quantity::Cost, tolls, payment, obligations)?;
        for jump in self.counted_jumps(&paid, toll.counts_inner)? {
            jump.review(&paid, Requirement::BoundedJumps, obligations);
        }
        if self.ends() {
            return Ok(());
        }
        // A run that stays must not owe ever more, nor stall in rounds that pay no toll.
        for cycle in self.cycles() {
            let is_counted = toll.counts_inner || cycle == self.cycle;
            let first = Some(graph[cycle].nodes.start);
            ensure(is_counted || checker.knows_end(cycle), first, Requirement::CycleEnds)?;
        }
        for id in self.reached().filter(|id| graph.is_head(*id) || graph.callee(*id).is_some()) {
            let owed = if graph.is_head(id) { paid.at(id) } else { paid.frame(id) };
            ensure(self.is_bounded(&owed), Some(id), Requirement::BoundedDebt)?;
            if checker.is_recursive_call(id) {
                obligations.add(checker.at_most(id, &owed, 0, Requirement::BoundedDebt));
            }
        }
        Ok(())
    }

    /// That each round pays the stake, and hands it on to the next rounds.
    pub(super) fn review_growing_stakes(
        &self,
        entrance: NodeId,
        stake: &Derived,
        (quantity, payment): (Quantity, &Payment),
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let (checker, graph) = (self.checker, &self.checker.graph);
        ensure(quantity != Quantity::End, None, Requirement::WellFormed)?;
        let tolls = self.heads().map(|head| (head, -&stake.at(head))).collect();
        let mut derivation: Derivation = self.with_zero_exits(&payment.derivation);
        derivation.cuts.extend(self.heads().map(|head| (head, Piecewise::zero())));
        let payment = Payment { derivation, ..*payment };
        let paid = self.derive_payment(entrance, quantity, tolls, &payment, obligations)?;

        let own = self.reached().filter(|id| self.owns(*id));
        for derived in [stake, &paid] {
            self.review_passages(own.clone(), derived, obligations)?;
            // What a frame stands for comes only once the call has returned.
            let recurses = |id: &NodeId| graph.callee(*id) == Some(self.cycle);
            for id in own.clone().chain([entrance]).filter(|id| recurses(id) && !self.ends()) {
                obligations.add(checker.at_most(
                    id,
                    &derived.frame(id),
                    0,
                    Requirement::BoundedDebt,
                ));
            }
        }
        Ok(())
    }

    fn derive_payment(
        &self,
        entrance: NodeId,
        quantity: Quantity,
        tolls: Potentials,
        Payment { derivation, has_sequel }: &Payment,
        obligations: &mut Obligations,
    ) -> Result<Derived, Refusal> {
        let (checker, graph) = (self.checker, &self.checker.graph);
        let sequel = if *has_sequel { self.sequel(entrance) } else { NodeRange::default() };
        ensure(!self.is_called_in(sequel)?, Some(entrance), Requirement::SelfContained)?;
        let mut scope = [self.from(entrance), graph.with_callees(sequel)?].concat();
        scope.small_sort();

        let mut charges = checker.charges(Question { quantity, ..Question::MEAN }, Side::Lower)?;
        for (id, toll) in tolls {
            charges.entry(id).and_modify(|charge| *charge = &*charge + &toll).or_insert(toll);
        }
        let paid = checker.derive_within(Side::Lower, scope, charges, derivation, obligations)?;
        let outermost = sequel.iter().filter(|id| graph[*id].cycle == graph[entrance].cycle);
        self.review_passages(outermost, &paid, obligations)?;
        Ok(paid)
    }

    /// The nodes after the cycle, up to the end of the loop's body or the function around it.
    pub fn sequel(&self, entrance: NodeId) -> NodeRange {
        let graph = &self.checker.graph;
        let start = match graph.callee(entrance) {
            Some(_) => entrance.following(),
            None => graph[self.cycle].nodes.end,
        };
        let end = graph[entrance].cycle.map_or(graph.end, |around| {
            let mut exits = graph.procedures_of(around).iter().map(|procedure| procedure.exit);
            exits.find(|exit| entrance < *exit).unwrap_or(graph[around].nodes.end)
        });
        NodeRange::new(start, end)
    }

    /// Whether these nodes run any of its own, or call the function that they are in.
    pub fn is_called_in(&self, nodes: NodeRange) -> Budgeted<bool> {
        let called = self.checker.graph.with_callees(nodes)?;
        Ok(called.iter().any(|id| self.contains(*id)))
    }

    /// That a lower derivation holds across each other cycle that is entered from these nodes.
    fn review_passages(
        &self,
        nodes: impl Iterator<Item = NodeId>,
        derived: &Derived,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let reached = nodes.filter(|id| self.checker.facts.reaches(*id));
        for other in reached.filter_map(|id| self.checker.entered_from(id)) {
            Execution::new(self.checker, other)?.review_passage(derived, obligations)?;
        }
        Ok(())
    }
}
