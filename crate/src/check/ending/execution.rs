//! One execution of a cycle: from its entrance until it is left. What the cycle does not set is
//! fixed meanwhile, so a constant here may depend on the state at the entrance.

use super::{Rounds, is_positive};
use crate::algebra::{Budgeted, Piecewise, Var};
use crate::certificate::{Derivation, Potentials};
use crate::check::facts::check_symbols;
use crate::check::jumps::Jump;
use crate::check::refusal::ensure;
use crate::check::sizes::{Period, Sizes};
use crate::check::{Checker, Derived, Growth, Obligation, Obligations, Refusal, Requirement};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{CycleId, NodeId};
use crate::program::Side;

pub struct Execution<'a> {
    pub checker: &'a Checker,
    pub cycle: CycleId,
    /// With all that they call, in ascending order.
    pub nodes: Vec<NodeId>,
    sizes: Sizes<'a>,
    /// Of each variable that may be set.
    growths: BTreeMap<Var, Growth>,
}

impl<'a> Execution<'a> {
    pub fn new(checker: &'a Checker, cycle: CycleId) -> Result<Execution<'a>, Refusal> {
        let graph = &checker.graph;
        let nodes = graph.with_callees(graph[cycle].nodes)?;
        // A loop that calls the function around it has no nodes of its own.
        let is_reentered = graph.entrances(cycle).iter().any(|id| nodes.binary_search(id).is_ok());
        ensure(!is_reentered, Some(graph[cycle].nodes.start), Requirement::SelfContained)?;
        let sizes = Sizes::new(graph, &checker.facts);
        let period = Period { repeats: &|_| true, noise: &|_| Growth::Unknown };
        let growths = sizes.during(&nodes, &|_| Growth::BOUNDED, &period)?;
        Ok(Execution { checker, cycle, nodes, sizes, growths })
    }

    pub fn contains(&self, id: NodeId) -> bool {
        self.nodes.binary_search(&id).is_ok()
    }

    pub fn reached(&self) -> impl Iterator<Item = NodeId> + Clone + '_ {
        self.nodes.iter().copied().filter(|id| self.checker.facts.reaches(*id))
    }

    /// Whether a node is in the cycle, and in none inside it.
    pub fn owns(&self, id: NodeId) -> bool {
        self.checker.graph[id].cycle == Some(self.cycle)
    }

    /// The loop's head, or the entries of the group's procedures.
    pub fn heads(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.reached().filter(|id| self.owns(*id) && self.checker.graph.is_head(*id))
    }

    /// It and all that run inside it.
    pub fn cycles(&self) -> BTreeSet<CycleId> {
        self.reached().filter_map(|id| self.checker.graph[id].cycle).collect()
    }

    /// Whether it is known to be left almost surely.
    pub fn ends(&self) -> bool {
        self.cycles().into_iter().all(|cycle| self.checker.knows_end(cycle))
    }

    /// This amount where each of its rounds begins, and perhaps each round of a cycle inside it.
    pub fn per_round(&self, amount: &Piecewise, counts_inner: bool) -> Potentials {
        let is_counted = |id: &NodeId| {
            self.checker.graph[*id].begins_round() && (counts_inner || self.owns(*id))
        };
        self.reached().filter(is_counted).map(|id| (id, amount.clone())).collect()
    }

    pub fn is_fixed(&self, value: &Piecewise) -> bool {
        let procedures = self.checker.graph.procedures_of(self.cycle);
        let is_parameter = |var| procedures.iter().any(|it| it.parameters.contains(&var));
        !value.mentions(&|var| self.growths.contains_key(&var) || is_parameter(var))
    }

    /// That a value is fixed, and above 0 in these states.
    pub(super) fn review_amount(
        &self,
        amount: &Piecewise,
        states: Obligation,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        check_symbols(&self.checker.graph, amount)?;
        ensure(self.is_fixed(amount), states.node, Requirement::FixedAmount)?;
        let (requirement, goal) = (Requirement::PositiveAmount, is_positive(amount)?);
        obligations.add(Obligation { requirement, goal, ..states });
        Ok(())
    }

    fn growth_of(&self, var: Var) -> Growth {
        self.growths.get(&var).copied().unwrap_or(Growth::BOUNDED)
    }

    pub(super) fn is_bounded(&self, value: &Piecewise) -> bool {
        self.sizes.of_piecewise(value, &|var| self.growth_of(var)).is_bounded()
    }

    pub(super) fn jump(&self, id: NodeId, derived: &Derived) -> Budgeted<Option<Jump>> {
        self.checker.jump(id, derived, &self.sizes, &|var| self.growth_of(var))
    }

    /// The jumps of a derivation that may make them only in counted rounds.
    pub(super) fn counted_jumps(
        &self,
        derived: &Derived,
        counts_inner: bool,
    ) -> Result<Vec<Jump>, Refusal> {
        let mut jumps = Vec::new();
        for id in self.reached() {
            let Some(jump) = self.jump(id, derived)? else { continue };
            ensure(counts_inner || self.owns(id), Some(id), Requirement::CountedJumps)?;
            jumps.push(jump);
        }
        Ok(jumps)
    }

    /// That a lower derivation may be stopped where the cycle is left.
    pub(super) fn review_passage(
        &self,
        derived: &Derived,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let first = Some(self.checker.graph[self.cycle].nodes.start);
        ensure(self.ends(), first, Requirement::CycleEnds)?;
        let jumps = self.counted_jumps(derived, false)?;
        let has_finite_mean = self.checker.knows_rounds(self.cycle, Rounds::FiniteMean);
        ensure(jumps.is_empty() || has_finite_mean, first, Requirement::FiniteRounds)?;
        for jump in jumps {
            jump.review_mean(derived, Requirement::BoundedJumps, obligations);
        }
        Ok(())
    }
}

impl Checker {
    /// Applies the rules to an ascending scope, with the potential 0 wherever an edge leaves it.
    pub fn derive_within(
        &self,
        side: Side,
        scope: Vec<NodeId>,
        charges: Potentials,
        derivation: &Derivation,
        obligations: &mut Obligations,
    ) -> Result<Derived, Refusal> {
        self.check_derivation(derivation)?;
        let mut derivation = derivation.clone();
        let is_outside = |id: &NodeId| scope.binary_search(id).is_err();
        let exits = scope.iter().flat_map(|id| self.graph[*id].next.iter().copied());
        derivation.cuts.extend(exits.filter(is_outside).map(|id| (id, Piecewise::zero())));
        self.rules(side).apply(scope, charges, derivation, obligations)
    }
}
