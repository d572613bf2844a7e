//! Who makes the choices `*`, and what a reader is told of that.

use serde::{Deserialize, Serialize};

use super::number::{count, counted};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Adversary {
    /// A fair coin.
    #[default]
    Fair,
    /// Aims at the greatest mean of what is asked.
    Dearest,
    Cheapest,
}

/// How much of the program the solver saw when it chose for an adversary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Explored {
    Nothing,
    Part,
    All,
    /// It found no bound on the mean that the adversary aims at.
    Unbounded,
}

/// How the dearest or the cheapest adversary played in some runs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Play {
    pub adversary: Adversary,
    /// `nothing` if the solver found no choice at all.
    pub explored: Explored,
    /// The runs in which a fair coin made some choice, as the solver had none.
    pub tossed: u64,
}

impl Adversary {
    pub const ALL: [Adversary; 3] = [Adversary::Fair, Adversary::Dearest, Adversary::Cheapest];

    pub fn name(self) -> &'static str {
        match self {
            Adversary::Fair => "a fair coin",
            Adversary::Dearest => "the dearest adversary",
            Adversary::Cheapest => "the cheapest adversary",
        }
    }
}

impl Explored {
    const ALL: [Explored; 4] =
        [Explored::Nothing, Explored::Part, Explored::All, Explored::Unbounded];
}

impl Play {
    /// That of these runs and some others, which may be at other inputs.
    pub fn and(self, other: Play) -> Play {
        let explored = if self.explored == other.explored { self.explored } else { Explored::Part };
        Play { explored, tossed: self.tossed + other.tossed, ..self }
    }

    pub fn note(self, n_runs: u64) -> String {
        let name = self.adversary.name();
        let aim = if self.adversary == Adversary::Dearest { "greatest" } else { "least" };
        let doubt = match self.explored {
            Explored::Nothing => {
                return format!(
                    "The solver found no best choice for {name}, so each choice * was made by a \
                     fair coin."
                );
            }
            Explored::Unbounded => {
                let far = if self.adversary == Adversary::Dearest { "" } else { "minus " };
                return format!(
                    "The solver found no bound on the {aim} mean, which may be {far}infinity, so \
                     {name} is not played in full. A fair coin made each choice * from which no \
                     bound was found."
                );
            }
            Explored::Part => " from only part of the states, so there may be better ones",
            Explored::All => ", and they are not proved to be the best",
        };
        let origin = format!("The solver computed its choices{doubt}.");
        if self.tossed == 0 {
            return format!(
                "Each choice * was made by {name}, which aims at the {aim} mean. {origin}"
            );
        }
        format!(
            "The choices * were made by {name}, which aims at the {aim} mean. {origin} In {} of {}, \
             a fair coin stood in where the solver has no choice, as in a state that it did not \
             reach or found no finite value for.",
            count(self.tossed),
            counted(n_runs, "run"),
        )
    }

    /// Short enough for a legend.
    pub fn remark(self) -> String {
        let name = self.adversary.name();
        match (self.explored, self.tossed) {
            (Explored::Nothing, _) => format!("(* by a fair coin, as {name} was not found)"),
            (Explored::Unbounded, _) => format!("(* by a fair coin where {name} has no bound)"),
            (_, 0) => format!("(* by {name})"),
            (_, n) => format!("(* by {name}; in {}, partly by a fair coin)", counted(n, "run")),
        }
    }

    /// As three doubles, which are all 0 for none.
    pub(super) fn pack(play: Option<Play>) -> [f64; 3] {
        let fields = |it: Play| [it.adversary as u64, it.explored as u64, it.tossed];
        play.map_or([0; 3], fields).map(|field| field as f64)
    }

    pub(super) fn unpack([adversary, explored, tossed]: [f64; 3]) -> Option<Play> {
        Some(Play {
            adversary: *Adversary::ALL.get(adversary as usize).filter(|_| adversary != 0.0)?,
            explored: *Explored::ALL.get(explored as usize)?,
            tossed: tossed as u64,
        })
    }
}
