//! A problem sheet: exercises of several kinds, each with its points.

use serde::{Deserialize, Serialize};

use super::{Exercise, Goal};
use crate::program::Program;

pub(super) const VERSION: u32 = 1;
const MOST_EXERCISES: usize = 50;
const MOST_POINTS: u32 = 1_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Sheet {
    pub version: u32,
    #[serde(default)]
    pub title: String,
    pub exercises: Vec<Problem>,
}

/// One exercise of a sheet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Problem {
    pub kind: Kind,
    #[serde(default)]
    pub title: String,
    #[serde(default)]
    pub task: String,
    pub program: String,
    pub points: u32,
    /// Only a proof has any.
    #[serde(default)]
    pub goals: Vec<Goal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// The answer is the program with claims.
    Proof,
    /// The answer is a formula for the mean, over the inputs.
    Formula,
    /// The answer is one of the three verdicts on ending.
    Ending,
}

impl Sheet {
    /// Each exercise's program, if the sheet can be set as it stands.
    pub fn check(&self) -> Result<Vec<Program>, String> {
        if !(1..=MOST_EXERCISES).contains(&self.exercises.len()) {
            return Err(format!("A sheet has from 1 to {MOST_EXERCISES} exercises."));
        }
        let numbered = |(number, problem): (usize, &Problem)| {
            problem.check().map_err(|why| format!("Exercise {number}: {why}"))
        };
        (1..).zip(&self.exercises).map(numbered).collect()
    }
}

impl Problem {
    pub fn check(&self) -> Result<Program, String> {
        if self.points > MOST_POINTS {
            return Err(format!("An exercise has at most {MOST_POINTS} points."));
        }
        match self.kind {
            Kind::Proof => self.asking(&self.goals).check(),
            Kind::Formula | Kind::Ending => self.asking(&[]).read_program(),
        }
    }

    /// As a single exercise with these goals.
    pub(super) fn asking(&self, goals: &[Goal]) -> Exercise {
        let Problem { title, task, program, .. } = self.clone();
        Exercise { title, task, program, goals: goals.to_vec() }
    }
}
