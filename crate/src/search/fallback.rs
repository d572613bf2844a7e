//! Goes back to polynomials where a closed form leads nowhere.

use super::propagation::{ClosedForms, Forms};
use super::stopping::Target;
use super::tuning::UPPER_MEAN_SHARE;
use super::{Failure, Search};
use crate::certificate::{Quantity, Statement};
use crate::program::Side;

impl Search {
    /// A closed form may have no theorem, or be of no use to the cycle around it. The search for one
    /// may also leave too little budget for a polynomial.
    pub(super) fn with_either_forms<T>(
        &mut self,
        attempt: impl Fn(&mut Search) -> T,
        failure: impl Fn(&T) -> Option<&Failure>,
    ) -> T {
        let before = std::mem::take(&mut self.closed_forms);
        let first = attempt(self);
        let may_be_at_fault = match (failure(&first), self.closed_forms) {
            (Some(_), ClosedForms::Used) | (Some(Failure::OutOfBudget), ClosedForms::Tried) => true,
            (None, _) | (Some(_), ClosedForms::Tried | ClosedForms::Untried) => false,
        };
        if !may_be_at_fault {
            self.closed_forms = self.closed_forms.max(before);
            return first;
        }
        let second = self.with_polynomials(attempt);
        self.closed_forms = before;
        if failure(&second).is_none() { second } else { first }
    }

    pub(super) fn with_polynomials<T>(&mut self, attempt: impl Fn(&mut Search) -> T) -> T {
        let forms = std::mem::replace(&mut self.forms, Forms::Polynomial);
        let outcome = attempt(self);
        self.forms = forms;
        outcome
    }

    /// A higher moment is charged the lower ones' potentials. Where these are closed forms and it has
    /// none, it may still have a bound that rests on their polynomial bounds.
    pub(super) fn prove_by_polynomials(&mut self, Target { question, side }: Target) {
        if self.closed_forms != ClosedForms::Used {
            return;
        }
        let fresh = || {
            let twin = Search::start(self.checker.graph().clone()).ok()?;
            Some((Box::new(Search { forms: Forms::Polynomial, ..twin }), 0))
        };
        let Some((mut twin, n_taken)) = self.polynomial_twin.take().or_else(fresh) else { return };
        let lower =
            (1..question.order()).flat_map(|k| Side::BOTH.map(|it| (question.moment(k), it)));
        for (question, side) in lower.chain([(question, side)]) {
            if twin.checker.bound(question, side).is_none() {
                _ = twin.prove(question, side);
            }
        }
        for mut statement in twin.statements[n_taken..].iter().cloned() {
            match &mut statement {
                Statement::Moment { question, side, bound, .. } => {
                    let is_known = self.checker.bound(*question, *side).is_some();
                    match (is_known, question.quantity) {
                        (false, _) => {}
                        (true, Quantity::Cost) => *bound = None,
                        (true, _) => continue,
                    }
                }
                Statement::Clocks(_) | Statement::Ends(_) => {}
                _ => continue,
            }
            _ = self.within(UPPER_MEAN_SHARE, |search| search.admit(statement));
        }
        let n_taken = twin.statements.len();
        self.polynomial_twin = Some((twin, n_taken));
    }
}
