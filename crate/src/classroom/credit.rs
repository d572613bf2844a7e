//! What an answer to one exercise of a sheet earns. No message gives the right answer away.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use super::sheet::{Kind, Problem};
use super::{Goal, Grade, Verdict};
use crate::analysis::{Analysis, Bound, Ends, Fit};
use crate::program::{Program, Side};

/// The rule of [`Marker::credit`], as teachers and students read it.
pub const RULE: &str = "Each bound of a proof has an equal share of its points. A bound earns half \
    its share if it is valid but looser than asked, unless it is just 0; or if its potentials are \
    right and a claimed fact is wrong. A formula or a verdict earns all or nothing.";

const NAMES_OF_INFINITY: [&str; 6] = ["inf", "infinity", "infinite", "∞", "+inf", "+∞"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Credit {
    pub standing: Standing,
    /// Of the exercise's points, from 0 to 1. What is left to the teacher counts 0.
    pub share: f64,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Right,
    Partial,
    Wrong,
    Blank,
    /// The checker could not decide all of it.
    ToRead,
}

/// What a teacher should know of an exercise before setting it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Review {
    /// What is proved, in words.
    pub answer: String,
    pub warnings: Vec<String>,
}

/// Marks any number of answers to one exercise.
pub struct Marker {
    problem: Problem,
    program: Program,
    analysis: OnceCell<Analysis>,
}

impl Credit {
    fn new(standing: Standing, message: impl Into<String>) -> Credit {
        let share = match standing {
            Standing::Right => 1.0,
            Standing::Partial => 0.5,
            Standing::Wrong | Standing::Blank | Standing::ToRead => 0.0,
        };
        Credit { standing, share, message: message.into() }
    }
}

impl Marker {
    pub fn new(problem: &Problem) -> Result<Marker, String> {
        Ok(Marker {
            problem: problem.clone(),
            program: problem.check()?,
            analysis: OnceCell::new(),
        })
    }

    fn analysis(&self) -> &Analysis {
        let program = &self.program;
        self.analysis
            .get_or_init(|| Analysis::run(&program.asking(program.claimed_query()), 1, &mut |_| {}))
    }

    pub fn credit(&self, answer: &str) -> Credit {
        let is_as_set = answer.split_whitespace().eq(self.problem.program.split_whitespace());
        match self.problem.kind {
            _ if answer.trim().is_empty() || is_as_set => {
                Credit::new(Standing::Blank, "Not answered.")
            }
            Kind::Proof => self.of_proof(answer),
            Kind::Formula => self.of_formula(answer.trim()),
            Kind::Ending => of_verdict(&self.analysis().report().ends, answer),
        }
    }

    fn of_proof(&self, answer: &str) -> Credit {
        let answer = match Grade::readable(answer) {
            Ok(answer) => answer,
            Err(grade) => return Credit::new(Standing::Wrong, grade.with_line()),
        };
        let goals = &self.problem.goals;
        let parts = Vec::from_iter(goals.iter().map(|goal| self.of_goal(goal, &answer)));
        let share = parts.iter().map(|part| part.share).sum::<f64>() / parts.len() as f64;
        let any = |standing| parts.iter().any(|part| part.standing == standing);
        let standing = match share {
            _ if any(Standing::ToRead) => Standing::ToRead,
            1.0 => Standing::Right,
            0.0 => Standing::Wrong,
            _ => Standing::Partial,
        };
        let labelled = |(goal, part): (&Goal, &Credit)| match goal.side {
            Side::Upper => format!("Upper bound: {}", part.message),
            Side::Lower => format!("Lower bound: {}", part.message),
        };
        let message = match parts.iter().all(|part| part.message == parts[0].message) {
            true => parts[0].message.clone(),
            false => Vec::from_iter(goals.iter().zip(&parts).map(labelled)).join(" "),
        };
        Credit { standing, share, message }
    }

    fn of_goal(&self, goal: &Goal, answer: &Program) -> Credit {
        let exercise = self.problem.asking(std::slice::from_ref(goal));
        let own = answer.with_claims_of(goal.side);
        let grade = exercise.grade_claims(&self.program, &own);
        let is_zero = grade.upper.iter().chain(&grade.lower).any(|bound| bound.text == "0");
        let passes_without_facts = || {
            exercise.grade_claims(&self.program, &own.without_claimed_facts()).verdict
                == Verdict::Passed
        };
        let standing = match grade.verdict {
            Verdict::Passed => Standing::Right,
            Verdict::TooLoose if !is_zero => Standing::Partial,
            Verdict::RuleFails if passes_without_facts() => {
                let message =
                    format!("{} The potentials are right without the facts.", grade.with_line());
                return Credit::new(Standing::Partial, message);
            }
            Verdict::Unknown => Standing::ToRead,
            _ => Standing::Wrong,
        };
        Credit::new(standing, grade.with_line())
    }

    fn of_formula(&self, answer: &str) -> Credit {
        let (analysis, report) = (self.analysis(), self.analysis().report());
        let right = || Credit::new(Standing::Right, "It is proved to be the mean.");
        let open = || Credit::new(Standing::ToRead, "It was neither confirmed nor refuted.");
        if NAMES_OF_INFINITY.iter().any(|name| name.eq_ignore_ascii_case(answer)) {
            return match report.upper {
                _ if report.infinite => right(),
                Bound::Proved(_) => {
                    Credit::new(Standing::Wrong, "It is proved not to be the mean.")
                }
                _ => open(),
            };
        }
        let formula = match self.program.parse_expression(answer) {
            Ok(formula) => formula,
            Err(errors) => {
                let message = format!("It cannot be read as a formula: {}.", errors[0].message);
                return Credit::new(Standing::ToRead, message);
            }
        };
        match analysis.fit_of(&formula, &Side::BOTH) {
            Fit::Exact => right(),
            Fit::Outside(inputs) => Credit::new(
                Standing::Wrong,
                format!("It is proved not to be the mean{}.", at(&inputs)),
            ),
            Fit::Unknown => open(),
        }
    }

    pub fn review(&self) -> Review {
        let report = self.analysis().report();
        let mut warnings = Vec::new();
        if self.program.has_claims() {
            warnings.push("The program has claims, which students will see.".into());
        }
        match self.problem.kind {
            Kind::Proof => {
                warnings.extend(self.problem.goals.iter().filter_map(|it| self.why_impossible(it)))
            }
            Kind::Formula if !report.exact && !report.infinite => warnings.push(
                "No exact formula is proved, so each answer that is not refuted is left to you."
                    .into(),
            ),
            Kind::Ending if true_verdict(&report.ends).is_none() => warnings.push(
                "No verdict is proved, so each answer that is not refuted is left to you.".into(),
            ),
            Kind::Formula | Kind::Ending => {}
        }
        let bounds =
            [("at most", &report.upper), ("at least", &report.lower)].map(|(relation, bound)| {
                let Bound::Proved(proved) = bound else { return None };
                Some(format!(
                    "{} `{}`",
                    if report.exact { "exactly" } else { relation },
                    proved.bound
                ))
            });
        let mut bounds = Vec::from_iter(bounds.into_iter().flatten());
        bounds.dedup();
        let answer = match self.problem.kind {
            Kind::Ending => report.ends.in_words.clone().unwrap_or_default(),
            _ if report.infinite => "The mean is infinite.".into(),
            _ if bounds.is_empty() => "No bound on the mean was found.".into(),
            _ => format!("The mean is {}.", bounds.join(", and ")),
        };
        Review { answer, warnings }
    }

    fn why_impossible(&self, goal: &Goal) -> Option<String> {
        let (side, beyond) =
            if goal.side == Side::Upper { ("upper", "above") } else { ("lower", "below") };
        let Some(target) = &goal.target else {
            let is_impossible = self.analysis().report().infinite && goal.side == Side::Upper;
            return is_impossible
                .then(|| "No upper bound can be proved: the mean is infinite.".into());
        };
        let formula = self.program.parse_expression(target).ok()?;
        let Fit::Outside(inputs) = self.analysis().fit_of(&formula, &[goal.side.opposite()]) else {
            return None;
        };
        Some(format!(
            "The {side} target cannot be met: the mean is proved to lie {beyond} it{}.",
            at(&inputs)
        ))
    }
}

/// " at n = 3", or nothing for no inputs.
fn at(inputs: &[(String, String)]) -> String {
    let each = Vec::from_iter(inputs.iter().map(|(name, value)| format!("{name} = {value}")));
    if each.is_empty() { String::new() } else { format!(" at {}", each.join(", ")) }
}

/// Each answer, with what it says of `almost_surely` and `mean_time_finite`.
const VERDICTS: [(&str, [bool; 2]); 3] =
    [("past", [true, true]), ("ast", [true, false]), ("may_not_end", [false, false])];

fn true_verdict(ends: &Ends) -> Option<[bool; 2]> {
    Some([ends.almost_surely?, ends.mean_time_finite?])
}

fn of_verdict(ends: &Ends, answer: &str) -> Credit {
    let Some((_, said)) = VERDICTS.into_iter().find(|(name, _)| *name == answer.trim()) else {
        return Credit::new(Standing::ToRead, "It is none of the three verdicts.");
    };
    let proved = [ends.almost_surely, ends.mean_time_finite];
    if true_verdict(ends) == Some(said) {
        Credit::new(Standing::Right, "This verdict is proved.")
    } else if proved.into_iter().zip(said).any(|(proved, said)| proved == Some(!said)) {
        Credit::new(Standing::Wrong, "This verdict is proved to be false.")
    } else {
        Credit::new(Standing::ToRead, "It was neither confirmed nor refuted.")
    }
}
