//! For each kind of statement, what it rests on and what it shows.

use std::rc::Rc;

use super::facts::{at_start, check_symbols};
use super::judgement::{CheckedBound, Judgement, TimeFact};
use super::refusal::ensure;
use super::rules::{Derived, clamped, signed};
use super::theorems::{Application, Theorem};
use super::{Checker, Obligation, Obligations, Refusal, Requirement};
use crate::algebra::{Budgeted, Piecewise};
use crate::certificate::{Derivation, Potentials, Quantity, Question, Scope, Statement, Statistic};
use crate::flow::{Action, NodeId};
use crate::program::Side;

impl Checker {
    /// The judgements hold only once the obligations are discharged.
    pub(super) fn review(
        &self,
        statement: &Statement,
        obligations: &mut Obligations,
    ) -> Result<Vec<Judgement>, Refusal> {
        let judgement = match statement {
            Statement::TickSign(side) => self.review_tick_sign(*side, obligations),
            Statement::Clocks(clocks) => Judgement::Time(self.review_clocks(clocks, obligations)?),
            Statement::Moment { question, side, derivation, theorem, bound } => {
                let theorem = Theorem::with_id(theorem).ok_or(malformed())?;
                let derived = self.derive(*question, *side, derivation, obligations)?;
                return self.review_moment(*question, derived, theorem, bound, obligations);
            }
            Statement::Clamp { side, bound } => {
                let mean = self.bound(Question::MEAN, *side).ok_or(malformed())?;
                let has_sign = self.has_signed_ticks(side.opposite());
                ensure(has_sign, None, Requirement::TickSign(side.opposite()))?;
                obligations.add(self.covering(*side, bound, &clamped(*side, &mean.value)?)?);
                let bound = CheckedBound { value: bound.clone(), theorem: mean.theorem };
                Judgement::Bound(Question::MEAN, *side, bound)
            }
            Statement::Cap { bound } => self.review_cap(bound, obligations)?,
            Statement::Power { order, bound } => self.review_power(*order, bound, obligations)?,
            Statement::Variance { side, bound } => {
                let (value, theorem) = match *side == Side::Lower && bound.is_zero() {
                    true => (Piecewise::zero(), self.theorem_of_defined_variance()?),
                    false => self.variance_from_moments(*side)?,
                };
                obligations.add(self.covering(*side, bound, &value)?);
                let bound = CheckedBound { value: bound.clone(), theorem };
                Judgement::Bound(Question::VARIANCE, *side, bound)
            }
            Statement::Exact => {
                let [upper, lower] = Side::BOTH.map(|side| self.bound(Question::MEAN, side));
                let (upper, lower) = upper.zip(lower).ok_or(malformed())?;
                obligations.add(self.covering(Side::Upper, &lower.value, &upper.value)?);
                Judgement::Exact
            }
            Statement::Ends(ending) => return self.review_ending(ending, obligations),
            Statement::Diverges(divergence) => self.review_divergence(divergence, obligations)?,
            Statement::MayNotEnd(inputs) => self.review_chance_below_one(inputs, obligations)?,
        };
        Ok(vec![judgement])
    }

    fn review_tick_sign(&self, side: Side, obligations: &mut Obligations) -> Judgement {
        for id in self.graph.all_nodes().iter() {
            if let Action::Tick(cost) = &self.graph[id].action {
                obligations.add(self.at(id, signed(side, cost), Requirement::TickSign(side)));
            }
        }
        Judgement::TickSign(side)
    }

    fn review_moment(
        &self,
        question: Question,
        derived: Derived,
        theorem: &'static Theorem,
        bound: &Option<Piecewise>,
        obligations: &mut Obligations,
    ) -> Result<Vec<Judgement>, Refusal> {
        let side = derived.side;
        // A question's first potentials stay. A further derivation has no bound, and only serves
        // the higher moments.
        let is_further = question.scope == Scope::AllInputs && bound.is_none();
        ensure(
            self.derived(question, side).is_some() == is_further,
            None,
            Requirement::WellFormed,
        )?;
        let application = Application { checker: self, question, derived: &derived };
        for premise in theorem.premises {
            application.review(premise, obligations)?;
        }
        if is_further {
            return Ok(vec![Judgement::Support(question, side, Rc::new(derived))]);
        }
        let mut judgements = self.claims_held(question, &derived);
        match (question.scope, bound) {
            (Scope::AllInputs, Some(bound)) => {
                let start = at_start(&self.graph, &derived.at(NodeId::START))?;
                obligations.add(self.covering(side, bound, &start)?);
                let bound = CheckedBound { value: bound.clone(), theorem };
                judgements.push(Judgement::Bound(question, side, bound));
                if question.quantity == Quantity::Time && side == Side::Upper {
                    judgements.push(Judgement::Time(TimeFact::Moments(question.order())));
                }
            }
            (Scope::Call(_), None) => {}
            _ => return Err(malformed()),
        }
        judgements.push(Judgement::Potentials(question, side, Rc::new(derived), theorem));
        Ok(judgements)
    }

    /// Applies the rules, and lists what they ask. Even with all that proved, a derivation shows
    /// nothing without a stopping theorem.
    pub fn derive(
        &self,
        question: Question,
        side: Side,
        derivation: &Derivation,
        obligations: &mut Obligations,
    ) -> Result<Derived, Refusal> {
        let is_moment = match question.quantity {
            Quantity::End => question.statistic == Statistic::Moment(1),
            _ => matches!(question.statistic, Statistic::Moment(1..)),
        };
        let is_in_scope = match question.scope {
            Scope::AllInputs => true,
            Scope::Call(group) => question.is_about_claims() && self.is_group(group),
        };
        ensure(is_moment && is_in_scope, None, Requirement::WellFormed)?;
        self.check_derivation(derivation)?;
        let mut derivation = derivation.clone();
        derivation.cuts.extend(self.claimed(question, side));
        self.review_moment_frames(question, side, obligations)?;
        let (scope, charges) = (self.nodes_of(question)?, self.charges(question, side)?);
        self.rules(side).apply(scope, charges, derivation, obligations)
    }

    fn is_group(&self, cycle: crate::flow::CycleId) -> bool {
        cycle.0 < self.graph.cycles.len() && !self.graph.procedures_of(cycle).is_empty()
    }

    /// The nodes that can run within a question's scope, in ascending order.
    pub fn nodes_of(&self, question: Question) -> Budgeted<Vec<NodeId>> {
        match question.scope {
            Scope::AllInputs => Ok(self.graph.all_nodes().iter().collect()),
            Scope::Call(group) => self.graph.with_callees(self.graph[group].nodes),
        }
    }

    pub(super) fn check_derivation(&self, derivation: &Derivation) -> Result<(), Refusal> {
        let Derivation { cuts, frames, bridges, .. } = derivation;
        [cuts, frames, bridges].into_iter().try_for_each(|values| self.check_potentials(values))
    }

    pub(super) fn check_potentials(&self, values: &Potentials) -> Result<(), Refusal> {
        for (id, value) in values {
            ensure(self.graph.all_nodes().contains(*id), None, Requirement::WellFormed)?;
            check_symbols(&self.graph, value)?;
        }
        Ok(())
    }

    /// That `bound` is over the inputs, and on its side of `value` for each input.
    pub fn covering(
        &self,
        side: Side,
        bound: &Piecewise,
        value: &Piecewise,
    ) -> Result<Obligation, Refusal> {
        let requirement = Requirement::StatedBound;
        check_symbols(&self.graph, bound)?;
        ensure(bound.variables().is_subset(&self.graph.inputs), None, requirement)?;
        let (facts, goal) = (self.graph.precondition.clone(), signed(side, &(bound - value)));
        Ok(Obligation { requirement, node: None, facts, goal })
    }
}

fn malformed() -> Refusal {
    Refusal::new(None, Requirement::WellFormed)
}
