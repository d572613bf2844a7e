//! The verdict on whether runs end, in words.

use super::vocabulary::Vocabulary;
use crate::algebra::Rational;
use crate::certificate::Question;
use crate::check::{Checker, Infinity, TimeFact};
use crate::program::Side;
use crate::render::subject::Subject;
use crate::report::{Bound, Cause, ClaimStatus, Claims, Ends, NoBound, Report};

const SOME_ADVERSARY: &str = ", against some adversary";

impl Vocabulary<'_> {
    /// Writes into a report what the checker knows of ending, and of an infinite mean.
    pub fn add_ending(&self, checker: &Checker, report: &mut Report) {
        report.ends = self.ends(checker);
        if report.ends.mean_time_finite == Some(false) {
            report.termination =
                infinite(format!("E[T] is infinite{}", whom(checker, Infinity::MeanTime)));
        }
        self.add_infinite_mean(checker, report);
    }

    pub fn add_infinite_mean(&self, checker: &Checker, report: &mut Report) {
        report.infinite = checker.is_infinite(Infinity::MeanCost);
        let mean = Subject::of(self.program, self.program.asked).mean;
        match self.only_where(checker, Infinity::MeanCost) {
            _ if report.infinite => report.upper = infinite(format!("{mean} is infinite")),
            Some(inputs) => report.upper = infinite(format!("{mean} is infinite where {inputs}")),
            None => {}
        }
    }

    fn ends(&self, checker: &Checker) -> Ends {
        let verdict = |fact, opposite| match checker.knows(fact) {
            true => Some(true),
            false => checker.is_infinite(opposite).then_some(false),
        };
        let almost_surely = verdict(TimeFact::AlmostSurelyFinite, Infinity::Run);
        let mean_time_finite = verdict(TimeFact::Moments(1), Infinity::MeanTime);
        let [endless, slow] = [Infinity::Run, Infinity::MeanTime].map(|it| whom(checker, it));
        let chance = checker.bound(Question::END, Side::Upper);
        let never_ends = chance.is_some_and(|it| it.value().is_zero());
        let in_words = match (almost_surely, mean_time_finite) {
            (_, Some(true)) => Some("It ends almost surely, in finite expected time.".into()),
            (Some(true), Some(false)) => {
                Some(format!("It ends almost surely, but its expected time is infinite{slow}."))
            }
            (Some(true), None) => Some("It ends almost surely.".into()),
            (Some(false), _) if never_ends => Some("It almost surely runs for ever.".into()),
            (Some(false), _) => Some(format!("It may run for ever{endless}.")),
            (None, Some(false)) => Some(format!("Its expected time is infinite{slow}.")),
            (None, None) => None,
        };
        let in_part = |kind, what: &str, whom: &str| {
            Some(format!("Where {}, {what}{whom}.", self.only_where(checker, kind)?))
        };
        let undecided = match (almost_surely, mean_time_finite) {
            (None, _) => Some("Whether it ends almost surely was not decided."),
            (_, None) => Some("Whether its expected time is finite was not decided."),
            _ => None,
        };
        let note = in_part(Infinity::Run, "it may run for ever", endless)
            .or_else(|| in_part(Infinity::MeanTime, "its expected time is infinite", slow))
            .or(undecided.map(String::from));
        let [chance_upper, chance_lower] =
            [(Side::Upper, 1), (Side::Lower, 0)].map(|(side, of_any)| {
                let bound = checker.bound(Question::END, side)?.value();
                let says_more = !never_ends && bound.as_constant() != Some(Rational::from(of_any));
                self.formula(bound).filter(|_| says_more)
            });
        Ends { almost_surely, mean_time_finite, in_words, note, chance_upper, chance_lower }
    }

    /// The inputs for which it is proved, unless those are all or none.
    fn only_where(&self, checker: &Checker, kind: Infinity) -> Option<String> {
        Some(format!("`{}`", self.facts_formula(checker.infinity(kind)?.inputs())?.text))
    }
}

fn whom(checker: &Checker, kind: Infinity) -> &'static str {
    let is_for_some = checker.infinity(kind).is_some_and(|it| !it.is_for_every_adversary());
    if is_for_some { SOME_ADVERSARY } else { "" }
}

fn infinite(reason: String) -> Bound {
    Bound::Unproved(NoBound { cause: Cause::Infinite, reason, line: None, hint: None })
}

impl Claims {
    /// Says why no theorem applies, where that is known.
    pub fn with_ending(mut self, ends: &Ends, has_adversary: bool) -> Claims {
        if self.status == ClaimStatus::StoppingFails && ends.mean_time_finite == Some(false) {
            let whom = if has_adversary { SOME_ADVERSARY } else { "" };
            self.message += &format!(
                " Here E[T] = ∞{whom}, which rules out each theorem that needs it finite."
            );
        }
        self
    }
}
