//! What to simulate.

use serde::{Deserialize, Serialize};

use super::number;
use crate::program::exact::Exact;
use crate::program::{Program, Role, Variable};

/// Counts up to this are exact as doubles, and so in JavaScript.
pub const LARGEST_COUNT: u64 = 1_000_000_000_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    /// The initial value of each input, in the program's order.
    pub inputs: Vec<Exact>,
    pub seed: u64,
    pub runs: u64,
    /// A run that needs more loop rounds and calls than this is unfinished.
    pub step_limit: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { inputs: Vec::new(), seed: 1, runs: 10_000, step_limit: 1_000_000 }
    }
}

impl Settings {
    pub(crate) fn validate(&self, program: &Program) -> Result<(), String> {
        for (count, name) in [(self.runs, "number of runs"), (self.step_limit, "step limit")] {
            if !(1..=LARGEST_COUNT).contains(&count) {
                return Err(format!("the {name} must be from 1 to 10^15, not {count}"));
            }
        }
        if self.inputs.len() != program.inputs.len() {
            let wanted = number::counted(program.inputs.len() as u64, "input");
            return Err(format!("the program has {wanted}, not {}", self.inputs.len()));
        }
        Ok(())
    }

    pub fn input_doubles(&self) -> Vec<f64> {
        self.inputs.iter().map(|value| value.to_f64()).collect()
    }
}

/// Puts named values in the order of [`Settings::inputs`]. Every input needs one. A value for
/// another global is accepted and has no effect, as the program sets that before reading it.
pub fn inputs_by_name(program: &Program, values: &[(String, Exact)]) -> Result<Vec<Exact>, String> {
    let inputs: Vec<&str> =
        program.inputs.iter().map(|input| program.variables[input.0].name.as_str()).collect();
    for (index, (name, _)) in values.iter().enumerate() {
        if values[..index].iter().any(|(earlier, _)| earlier == name) {
            return Err(format!("`{name}` is given two values"));
        }
        let is_global_number = |it: &&Variable| it.owner.is_none() && it.role == Role::Number;
        if !program.variables.iter().filter(is_global_number).any(|it| it.name == *name) {
            return Err(match inputs.as_slice() {
                [] => format!("`{name}` is not an input: the program has none"),
                _ => format!("`{name}` is not an input: the program has {}", listed(&inputs)),
            });
        }
    }
    let value_of = |input: &str| Some(values.iter().find(|(name, _)| name == input)?.1.clone());
    let missing: Vec<&str> = inputs.iter().copied().filter(|i| value_of(i).is_none()).collect();
    match missing.len() {
        0 => Ok(inputs.into_iter().filter_map(value_of).collect()),
        1 => Err(format!("the input {} needs a value", listed(&missing))),
        _ => Err(format!("the inputs {} need values", listed(&missing))),
    }
}

fn listed(names: &[&str]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => {
            format!("`{}` and `{last}`", others.join("`, `"))
        }
        _ => format!("`{}`", names.concat()),
    }
}
