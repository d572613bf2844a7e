//! What the page shows of a program before any analysis.

use serde::Serialize;

use crate::analysis::{Slider, starting_inputs};
use crate::diagnostic::{Message, locate};
use crate::program::Program;

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Outline {
    /// Errors, or else warnings.
    pub problems: Vec<Message>,
    /// Absent when the program cannot be read.
    pub inputs: Option<Vec<Input>>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Input {
    pub name: String,
    pub integer: bool,
    /// Together these satisfy the `assume`s, if any values were found that do.
    pub start: String,
    /// While every input is at its start.
    pub slider: Slider,
}

impl Outline {
    pub fn of(source: &str) -> Outline {
        let program = match Program::parse(source) {
            Ok(program) => program,
            Err(errors) => return Outline { problems: locate(source, &errors), inputs: None },
        };
        let starts = starting_inputs(&program);
        let inputs = program.inputs.iter().zip(starts).map(|(input, (start, slider))| {
            let variable = &program.variables[input.0];
            let (name, integer) = (variable.name.clone(), variable.starts_as_integer);
            Input { name, integer, start: start.to_string(), slider }
        });
        Outline { problems: locate(source, &program.warnings), inputs: Some(inputs.collect()) }
    }
}

#[test]
fn a_program_has_inputs_only_if_it_can_be_read() {
    let inputs = Outline::of("int n\ntick(n + x)").inputs.unwrap();
    let kinds: Vec<_> = inputs.iter().map(|input| (input.name.as_str(), input.integer)).collect();
    assert_eq!(kinds, [("n", true), ("x", false)]);

    let broken = Outline::of("skip\ntick(");
    assert!(broken.inputs.is_none());
    assert_eq!(broken.problems[0].line, 2);
}
