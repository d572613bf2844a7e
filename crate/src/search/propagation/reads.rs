//! Q-Load: a potential that covers every value which an element may have.

use super::Propagator;
use super::draft::{Draft, Part};
use super::weakening::{Weakening, polynomial_cover};
use crate::algebra::{Budgeted, Piecewise, Var};
use crate::check::rules::primed;
use crate::flow::{NodeId, conjoin};
use crate::search::failure::Failure;
use crate::search::logic::guards::add_related;
use crate::search::logic::polyhedra;
use crate::search::system::has_unknowns;

impl Propagator<'_> {
    /// The bridge of a read into `var`.
    pub(super) fn cover_read(
        &mut self,
        (id, var): (NodeId, Var),
        after: &Piecewise,
        draft: &mut Draft,
    ) -> Result<Piecewise, Failure> {
        let (varying, fixed) = after.partition(&|other| other == var);
        let cover = match self.outcomes_of_read((id, var), &varying)? {
            Some(outcomes) => self.cover_outcomes(id, outcomes, draft)?,
            None => self.cover_range((id, var), &varying, draft)?,
        };
        let bridge = &fixed + &cover;
        draft.found.derivation.bridges.insert(id, bridge.clone());
        Ok(bridge)
    }

    /// The values that `varying` can take, if the element only selects one of them.
    fn outcomes_of_read(
        &self,
        (id, var): (NodeId, Var),
        varying: &Piecewise,
    ) -> Budgeted<Option<Vec<Piecewise>>> {
        let is_read = |other: Var| other == var;
        let only_selects = varying.terms().iter().all(|(guard, value)| {
            !value.mentions(&is_read) && guard.filter(|it, _| !it.mentions(&is_read)).is_always()
        });
        if !only_selects {
            return Ok(None);
        }
        let (possible, mut outcomes) = (self.rules().after_sample(id)?, Vec::new());
        for (case, value) in primed(varying, var)?.cases()? {
            let value = Piecewise::from(value);
            if !conjoin(&possible, &[case])?.iter().all(polyhedra::is_empty)
                && !outcomes.contains(&value)
            {
                outcomes.push(value);
            }
        }
        Ok(Some(outcomes))
    }

    fn cover_outcomes(
        &mut self,
        id: NodeId,
        outcomes: Vec<Piecewise>,
        draft: &mut Draft,
    ) -> Budgeted<Piecewise> {
        // Unlike an adversary, the array need not offer the worst of them.
        if outcomes.len() > 1 && !outcomes.iter().all(has_unknowns) {
            draft.found.loose.insert(Part::Node(id));
        }
        let mut outcomes = outcomes.into_iter();
        let first = outcomes.next().unwrap_or_default();
        outcomes.try_fold(first, |cover, next| self.cover_choices(id, &[cover, next], draft))
    }

    /// A polynomial in the variables that Γ relates to the element.
    fn cover_range(
        &self,
        (id, var): (NodeId, Var),
        varying: &Piecewise,
        draft: &mut Draft,
    ) -> Result<Piecewise, Failure> {
        let mut variables = primed(varying, var)?.variables();
        add_related(&mut variables, &self.rules().after_sample(id)?);
        variables.retain(|it| !it.is_primed() && *it != var && !self.graph.meaning.is_array(*it));
        let weakening = Weakening {
            covered: varying,
            basis: polynomial_cover(varying, &|other| other == var, variables)?,
            obligations: &|cover| Ok(vec![self.rules().cover_sample((id, var), cover, varying)?]),
            cost: &|cover| Ok(cover.clone()),
        };
        self.weaken(id, weakening, draft)?.ok_or(Failure::UnboundedElement(id))
    }
}
