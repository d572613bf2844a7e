//! What the page shows of a program before any analysis.

use serde::Serialize;

use crate::analysis::example_inputs;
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
    pub start: f64,
}

impl Outline {
    pub fn of(source: &str) -> Outline {
        let program = match Program::parse(source) {
            Ok(program) => program,
            Err(errors) => return Outline { problems: locate(source, &errors), inputs: None },
        };
        let starts = example_inputs(&program).unwrap_or_else(|| vec![0.0; program.inputs.len()]);
        let inputs = program.inputs.iter().zip(starts).map(|(input, start)| {
            let variable = &program.variables[input.0];
            Input { name: variable.name.clone(), integer: variable.starts_as_integer, start }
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
