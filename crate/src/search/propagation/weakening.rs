//! Q-Weaken, where a rule gives no single potential: at an adversary's choice, at a sample whose
//! expectation has no closed form, and for a frame that the callee may change.

use super::Propagator;
use super::draft::{Draft, Part};
use super::task::{Chance, Signs};
use crate::algebra::{Budgeted, Guard, Monomial, Piecewise, Symbol, Var};
use crate::check::rules::{Sequel, before_sample};
use crate::check::{Obligation, Requirement};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Call, Cases, Law, NodeId, Split, jensen, mean_up_to_overshoot};
use crate::search::failure::Failure;
use crate::search::logic::axioms::has_transcendental;
use crate::search::logic::guards::add_related;
use crate::search::logic::products::{monomials, split_unknown, state_degree};
use crate::search::logic::simplify::simplify;
use crate::search::system::{Basis, Purpose, System, has_unknowns};

/// The search for a value that stands in for one which a rule cannot use.
pub(super) struct Weakening<'a> {
    /// The value that it stands in for.
    pub covered: &'a Piecewise,
    pub basis: Basis,
    pub obligations: &'a dyn Fn(&Piecewise) -> Budgeted<Vec<Obligation>>,
    /// What it adds to the potential at its node.
    pub cost: &'a dyn Fn(&Piecewise) -> Budgeted<Piecewise>,
}

impl Propagator<'_> {
    /// A potential that covers each of the adversary's choices.
    pub(super) fn cover_choices(
        &mut self,
        id: NodeId,
        needs: &[Piecewise],
        draft: &mut Draft,
    ) -> Budgeted<Piecewise> {
        let common = needs[0].common(&needs[1]);
        let choices = [0, 1].map(|choice| &needs[choice] - &common);
        // A long shot cannot afford a second template, so the way that goes on must cover the way out.
        if draft.shape.is_graded
            && let Some(own) = [0, 1].into_iter().find(|it| !has_unknowns(&needs[1 - it]))
            && has_unknowns(&needs[own])
        {
            let covered = self.rules().cover(id, &choices[own], &choices[1 - own]);
            draft.system.impose(&covered, Purpose::Rule)?;
            return Ok(needs[own].clone());
        }
        if choices.iter().any(has_unknowns) {
            // No sum of two logarithms is their maximum, but that of the range they split may cover it.
            let heads = draft.potentials.iter().filter(|(id, _)| self.graph.is_head(**id));
            let open =
                heads.map(|(_, it)| it).filter(|it| has_unknowns(it) && has_transcendental(it));
            let basis = spanning(&choices.iter().chain(open).cloned().collect::<Vec<_>>());
            let template = self.signed(&draft.system.template(&basis));
            for choice in &choices {
                draft.system.impose(&self.rules().cover(id, &template, choice), Purpose::Rule)?;
            }
            return Ok(&template + &common);
        }
        for (own, other) in [(0, 1), (1, 0)] {
            let covered = self.rules().cover(id, &choices[own], &choices[other]);
            if self.prover.shows(&covered.facts, &covered.goal) {
                return Ok(&choices[own] + &common);
            }
        }
        let [left, right] = choices.map(|choice| self.signed(&choice));
        let greater = simplify(&Split::maximum(&left, &right)?, &self.facts[id]);
        Ok(&self.signed(&greater) + &common)
    }

    /// Q-Sample, through a bridge if it needs one.
    pub(super) fn sample_needs(
        &self,
        (id, var): (NodeId, Var),
        laws: &Cases<Law>,
        after: &Piecewise,
        draft: &mut Draft,
    ) -> Result<Vec<Piecewise>, Failure> {
        let needs = |after: &Piecewise| {
            let sequel = Sequel::Edges(std::slice::from_ref(after));
            let needs = self.rules().needs(id, sequel, self.task.charges.get(&id));
            needs.map_err(|refusal| match refusal.requirement {
                Requirement::Expectation => Failure::NoExpectation(id),
                _ => refusal.into(),
            })
        };
        if self.task.chance == Chance::InExpectation || !after.mentions(&|other| other == var) {
            match needs(after) {
                Err(Failure::NoExpectation(_)) if draft.shape.is_memoryless => {
                    return Ok(vec![without_overshoot((id, var), laws, after, draft.system)?]);
                }
                Err(Failure::NoExpectation(_)) => {}
                Ok(needs) => {
                    return self.note_logarithms((id, var), laws, after, draft).map(|()| needs);
                }
                Err(failure) => return Err(failure),
            }
        }
        let bridge = self.bridge((id, var), laws, after, draft)?;
        draft.found.derivation.bridges.insert(id, bridge.clone());
        needs(&bridge)
    }

    /// The mean of a logarithm may be only bounded, on the side that its weight's sign decides.
    fn note_logarithms(
        &self,
        (id, var): (NodeId, Var),
        laws: &Cases<Law>,
        after: &Piecewise,
        draft: &mut Draft,
    ) -> Result<(), Failure> {
        let (logarithms, _) = jensen::logarithms(var, after)?;
        if logarithms.is_empty() || before_sample(var, laws, after)?.is_some() {
            return Ok(());
        }
        draft.found.loose.insert(Part::Node(id));
        for weight in logarithms.into_iter().map(|it| it.weight.into()).filter(has_unknowns) {
            draft.system.require(&[Guard::always()], &weight, Purpose::SideCondition)?;
        }
        Ok(())
    }

    /// `after`, with a polynomial in place of the summands whose expectation is not to be had.
    fn bridge(
        &self,
        (id, var): (NodeId, Var),
        laws: &Cases<Law>,
        after: &Piecewise,
        draft: &mut Draft,
    ) -> Result<Piecewise, Failure> {
        let is_worst_case = self.task.chance == Chance::WorstCase;
        let is_sample = |other: Var| other == var;
        let mut hard = Vec::new();
        for term in after.partition(&is_sample).0.terms() {
            let alone = Piecewise::from_terms([term.clone()]);
            if is_worst_case || before_sample(var, laws, &alone)?.is_none() {
                hard.push(term.clone());
            }
        }
        let hard = Piecewise::from_terms(hard);
        let mut variables = hard.variables();
        if is_worst_case {
            variables.remove(&var);
        }
        let mut basis = polynomial_cover(&hard, &is_sample, variables)?;
        // A parabola can stay above a kink however far the sample reaches.
        if !is_worst_case && (draft.shape.has_quadratic_bridges || !has_unknowns(&hard)) {
            let square = Monomial::of([var, var].map(Symbol::Variable));
            for (_, used) in basis.iter_mut().filter(|(_, used)| !used.contains(&square)) {
                used.push(square.clone());
            }
        }
        let weakening = Weakening {
            covered: &hard,
            basis,
            obligations: &|cover| Ok(vec![self.rules().cover_sample((id, var), cover, &hard)?]),
            cost: &|cover| Ok(before_sample(var, laws, cover)?.unwrap_or_default()),
        };
        let cover = self.weaken(id, weakening, draft)?.ok_or(Failure::NoExpectation(id))?;
        Ok(&(after - &hard) + &cover)
    }

    /// A frame that, with the callee's exit potential, covers the potential after the call.
    pub(super) fn cover_return(
        &self,
        (id, call): (NodeId, &Call),
        exit: &Piecewise,
        after: &Piecewise,
        draft: &mut Draft,
    ) -> Result<Piecewise, Failure> {
        let obligations =
            |frame: &Piecewise| self.rules().cover_return((id, call), [frame, exit, after]);
        let without_frame = obligations(&Piecewise::zero())?;
        let by_case = without_frame.iter().zip(&call.arguments);
        let shortfall: Piecewise = by_case
            .filter(|(obligation, _)| !obligation.facts.is_empty())
            .map(|(it, (case, _))| (-&self.signed(&it.goal)).within(std::slice::from_ref(case)))
            .sum::<Budgeted<_>>()?;
        let (varying, mut frame) = shortfall.partition(&Var::is_primed);
        if !varying.is_zero() {
            let mut variables = varying.variables();
            add_related(&mut variables, without_frame.iter().flat_map(|it| &it.facts));
            variables.retain(|var| !var.is_primed());
            let weakening = Weakening {
                covered: &varying,
                basis: polynomial_cover(&varying, &Var::is_primed, variables)?,
                obligations: &|cover| obligations(&(cover + &frame)),
                cost: &|cover| Ok(cover.clone()),
            };
            frame = &frame + &self.weaken(id, weakening, draft)?.ok_or(Failure::NoFrame(id))?;
        }
        // A frame that is the same for every round of the cycles around it gets its sign there.
        if self.task.signs != Signs::Nowhere && has_unknowns(&frame) {
            self.require_sign(id, &frame, draft.system)?;
        }
        draft.found.derivation.frames.insert(id, frame.clone());
        Ok(frame)
    }

    /// A template of the draft's system if what it covers has unknowns, and else the value of
    /// least cost.
    pub(super) fn weaken(
        &self,
        id: NodeId,
        weakening: Weakening,
        draft: &mut Draft,
    ) -> Budgeted<Option<Piecewise>> {
        let is_joint = has_unknowns(weakening.covered);
        let mut own = System::default();
        let system = if is_joint { &mut *draft.system } else { &mut own };
        let template = system.template(&weakening.basis);
        for obligation in (weakening.obligations)(&template)? {
            system.impose(&obligation, Purpose::Rule)?;
        }
        if is_joint {
            return Ok(Some(template));
        }
        own.minimise(&self.facts[id], &self.signed(&(weakening.cost)(&template)?))?;
        let Some(coefficients) = own.solve()? else { return Ok(None) };
        if !coefficients.is_exact {
            draft.found.loose.insert(Part::Node(id));
        }
        Ok(Some(coefficients.fill(&template)))
    }
}

/// The mean of `after`, for the coefficients that make the chance of an overshoot drop out of it.
fn without_overshoot(
    (id, var): (NodeId, Var),
    laws: &Cases<Law>,
    after: &Piecewise,
    system: &mut System,
) -> Result<Piecewise, Failure> {
    let [(_, law)] = laws.as_slice() else { return Err(Failure::NoExpectation(id)) };
    let mean = mean_up_to_overshoot(var, law, after)?.ok_or(Failure::NoExpectation(id))?;
    mean.remainders(law)?.iter().for_each(|remainder| system.require_zero(remainder));
    Ok(mean.known.into_iter().sum())
}

/// A constant, and each monomial that the values have, under each of their guards.
fn spanning(values: &[Piecewise]) -> Basis {
    let mut basis = BTreeMap::from([(Guard::always(), BTreeSet::from([Monomial::default()]))]);
    for (guard, polynomial) in values.iter().flat_map(Piecewise::terms) {
        let used = polynomial.terms().iter().map(|(monomial, _)| split_unknown(monomial).0);
        basis.entry(guard.clone()).or_default().extend(used.chain([Monomial::default()]));
    }
    basis.into_iter().map(|(guard, used)| (guard, Vec::from_iter(used))).collect()
}

/// Polynomials of the value's degree, under those parts of its guards that do not vary.
pub(super) fn polynomial_cover(
    value: &Piecewise,
    varies: &impl Fn(Var) -> bool,
    variables: BTreeSet<Var>,
) -> Budgeted<Basis> {
    let degrees = value.terms().iter().map(|(_, polynomial)| state_degree(polynomial));
    let symbols = variables.into_iter().map(Symbol::Variable).collect();
    let used = monomials(&symbols, degrees.fold(1, usize::max))?;
    let guards = value.terms().iter().map(|(guard, _)| guard);
    let fixed: BTreeSet<Guard> =
        guards.map(|guard| guard.filter(|form, _| !form.mentions(varies))).collect();
    Ok(fixed.into_iter().map(|guard| (guard, used.clone())).collect())
}
