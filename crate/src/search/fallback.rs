//! Goes back to polynomials where a closed form leads nowhere.

use super::Search;
use super::failure::Failure;
use super::propagation::Forms;
use super::stopping::Target;
use super::tuning::UPPER_MEAN_SHARE;
use crate::certificate::{Quantity, Statement};
use crate::program::Side;

impl Search {
    /// A closed form may have no theorem, or be of no use to the cycle around it.
    pub(super) fn with_either_forms<T>(
        &mut self,
        attempt: impl Fn(&mut Search) -> T,
        is_proved: impl Fn(&T) -> bool,
    ) -> T {
        let used_before = std::mem::take(&mut self.has_used_closed_form);
        let first = attempt(self);
        if is_proved(&first) || !self.has_used_closed_form {
            self.has_used_closed_form |= used_before;
            return first;
        }
        let second = self.with_polynomials(attempt);
        self.has_used_closed_form = used_before;
        if is_proved(&second) { second } else { first }
    }

    fn with_polynomials<T>(&mut self, attempt: impl Fn(&mut Search) -> T) -> T {
        let forms = std::mem::replace(&mut self.forms, Forms::Polynomial);
        let outcome = attempt(self);
        self.forms = forms;
        outcome
    }

    /// A higher moment gains from closed forms only where the mean has one that is exact.
    pub(super) fn with_forms_of_mean(
        &mut self,
        target: Target,
        attempt: impl Fn(&mut Search) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if !self.has_used_closed_form {
            return self.with_polynomials(attempt);
        }
        let mean = |side| self.found.get(&(target.question.moment(1), side));
        if Side::BOTH.into_iter().filter_map(mean).any(|it| it.is_exact()) {
            let outcome = self.with_either_forms(attempt, Result::is_ok);
            return outcome.inspect_err(|_| self.prove_by_polynomials(target));
        }
        self.prove_by_polynomials(target);
        match self.checker.bound(target.question, target.side) {
            Some(_) => Ok(()),
            None => self.with_either_forms(attempt, Result::is_ok),
        }
    }

    /// A higher moment is charged the lower ones' potentials. Where these are closed forms and it has
    /// none, it may still have a bound that rests on their polynomial bounds.
    fn prove_by_polynomials(&mut self, Target { question, side }: Target) {
        let fresh = || {
            let twin = Search::start(self.checker.graph().clone()).ok()?;
            Some((Box::new(Search { forms: Forms::Polynomial, ..twin }), 0))
        };
        let Some((mut twin, n_taken)) = self.polynomial_twin.take().or_else(fresh) else { return };
        twin.prove_with_lower_moments(question, side);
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
