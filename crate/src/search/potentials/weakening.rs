//! Q-Weaken, where a rule gives no single potential: at an adversary's choice, at a sample whose
//! expectation has no closed form, and for a frame that the callee may change.

use std::collections::{BTreeMap, BTreeSet};

use super::{Sheet, Signs, Walk};
use crate::algebra::{Guard, Monomial, Piecewise, Symbol, Var};
use crate::certificate::Facts;
use crate::check::rules;
use crate::flow::{Call, Cases, Law, NodeId, Split};
use crate::search::Failure;
use crate::search::products::{monomials, split_unknown, state_degree};
use crate::search::simplify::simplify;
use crate::search::system::{Purpose, System, has_unknowns};

impl Walk<'_> {
    /// A potential that covers each of the adversary's choices.
    pub(super) fn cover_choices(
        &mut self,
        id: NodeId,
        needs: &[Piecewise],
        sheet: &mut Sheet,
    ) -> Piecewise {
        let common = needs[0].common(&needs[1]);
        let [left, right] = [0, 1].map(|choice| self.signed(&(&needs[choice] - &common)));
        let facts = &self.facts[id];
        let greater = if has_unknowns(&left) || has_unknowns(&right) {
            let mut basis =
                BTreeMap::from([(Guard::always(), BTreeSet::from([Monomial::default()]))]);
            for (guard, polynomial) in left.terms().iter().chain(right.terms()) {
                let used = polynomial.terms().iter().map(|(monomial, _)| split_unknown(monomial).0);
                basis.entry(guard.clone()).or_default().extend(used.chain([Monomial::default()]));
            }
            let basis: Vec<_> =
                basis.into_iter().map(|(guard, used)| (guard, Vec::from_iter(used))).collect();
            let template = sheet.system.template(&basis);
            [left, right].iter().for_each(|choice| {
                sheet.system.require(facts, &(&template - choice), Purpose::Rule)
            });
            template
        } else if self.prover.shows(facts, &(&left - &right)) {
            left
        } else if self.prover.shows(facts, &(&right - &left)) {
            right
        } else {
            simplify(&Split::maximum(&left, &right), facts)
        };
        &self.signed(&greater) + &common
    }

    /// Q-Sample, through a polynomial bridge for the summands that it cannot integrate.
    pub(super) fn cover_sample(
        &mut self,
        id: NodeId,
        var: Var,
        laws: &Cases<Law>,
        after: &Piecewise,
        sheet: &mut Sheet,
    ) -> Result<Piecewise, Failure> {
        let mean = |value: &Piecewise| {
            rules::before_sample(var, laws, value).ok_or(Failure::NoExpectation(id))
        };
        if let Some(mean) = mean(after)
            .ok()
            .filter(|_| !self.task.is_sure || !after.mentions(&|other| other == var))
        {
            return Ok(mean);
        }
        let is_hard = |term: &&(Guard, _)| {
            self.task.is_sure || mean(&Piecewise::from_terms([(*term).clone()])).is_err()
        };
        let hard = Piecewise::from_terms(
            after.partition(&|other| other == var).0.terms().iter().filter(is_hard).cloned(),
        );
        let mut variables = hard.variables();
        variables.retain(|other| *other != var || !self.task.is_sure);
        let mut basis = polynomial_cover(&hard, &|other| other == var, variables);
        // A parabola can stay above a kink however far the sample reaches.
        let square = Monomial::of([var, var].map(Symbol::Variable));
        let bends = !self.task.is_sure && (sheet.shape.bends || !has_unknowns(&hard));
        basis
            .iter_mut()
            .filter(|(_, used)| bends && !used.contains(&square))
            .for_each(|(_, used)| used.push(square.clone()));
        let support = rules::after_sample(self.graph, self.facts, id);
        let slack =
            |bridge: &Piecewise| vec![(support.clone(), rules::primed(&(bridge - &hard), var))];
        let cover = self.weaken(
            id,
            has_unknowns(&hard),
            &basis,
            &slack,
            &|bridge| mean(bridge).unwrap_or_default(),
            sheet,
        );
        let bridge = &(after - &hard) + &cover.ok_or(Failure::NoExpectation(id))?;
        sheet.found.derivation.bridges.insert(id, bridge.clone());
        mean(&bridge)
    }

    /// A frame that, with the callee's exit potential, covers the potential after the call.
    pub(super) fn cover_return(
        &mut self,
        id: NodeId,
        call: &Call,
        exit: &Piecewise,
        after: &Piecewise,
        sheet: &mut Sheet,
    ) -> Result<Piecewise, Failure> {
        let (graph, facts) = (self.graph, self.facts);
        let slacks =
            |frame: &Piecewise| rules::return_slack(graph, facts, (id, call), [frame, exit, after]);
        let uncovered = slacks(&Piecewise::zero());
        let by_case =
            uncovered.iter().zip(&call.arguments).filter(|((known, _), _)| !known.is_empty());
        let shortfall: Piecewise = by_case
            .map(|((_, slack), (case, _))| (-slack).within(std::slice::from_ref(case)))
            .sum();
        let (varying, mut frame) = shortfall.partition(&Var::is_primed);
        if !varying.is_zero() {
            let mut variables = varying.variables();
            for known in uncovered.iter().flat_map(|(known, _)| known) {
                known.connected_to(variables.clone()).add_variables_to(&mut variables);
            }
            variables.retain(|var| !var.is_primed());
            let basis = polynomial_cover(&varying, &Var::is_primed, variables);
            let cover = self.weaken(
                id,
                has_unknowns(&varying),
                &basis,
                &|cover| slacks(&(cover + &frame)),
                &Piecewise::clone,
                sheet,
            );
            frame = &frame + &cover.ok_or(Failure::NoFrame(id))?;
        }
        // A frame that is the same for every round of the cycles around it gets its sign there.
        if self.task.signs != Signs::Nowhere && has_unknowns(&frame) {
            self.require(id, &frame, Purpose::Sign, sheet.system);
        }
        sheet.found.derivation.frames.insert(id, frame.clone());
        Ok(frame)
    }

    /// A value over `basis` that leaves no slack of the wrong sign: as unknowns of the sheet's
    /// system if what it covers has any, and else the one of least cost.
    fn weaken(
        &self,
        id: NodeId,
        is_joint: bool,
        basis: &[(Guard, Vec<Monomial>)],
        slacks: &dyn Fn(&Piecewise) -> Vec<(Facts, Piecewise)>,
        cost: &dyn Fn(&Piecewise) -> Piecewise,
        sheet: &mut Sheet,
    ) -> Option<Piecewise> {
        let mut own = System::default();
        let system = if is_joint { &mut *sheet.system } else { &mut own };
        let template = system.template(basis);
        slacks(&template)
            .iter()
            .for_each(|(facts, slack)| system.require(facts, &self.signed(slack), Purpose::Rule));
        if is_joint {
            return Some(template);
        }
        own.minimise(&self.facts[id], &self.signed(&cost(&template)));
        let coefficients = own.solve()?;
        sheet.found.is_exact &= coefficients.is_exact;
        Some(coefficients.fill(&template))
    }
}

/// Polynomials of the value's degree, under those parts of its guards that do not vary.
fn polynomial_cover(
    value: &Piecewise,
    varies: &impl Fn(Var) -> bool,
    variables: BTreeSet<Var>,
) -> Vec<(Guard, Vec<Monomial>)> {
    let degree =
        value.terms().iter().map(|(_, polynomial)| state_degree(polynomial)).max().unwrap_or(0);
    let used = monomials(&variables.into_iter().map(Symbol::Variable).collect(), degree.max(1));
    let guards: BTreeSet<Guard> = value
        .terms()
        .iter()
        .map(|(guard, _)| guard.filter(|form, _| !form.mentions(varies)))
        .collect();
    guards.into_iter().map(|guard| (guard, used.clone())).collect()
}
