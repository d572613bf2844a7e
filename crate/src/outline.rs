//! What the page shows of a program before any analysis.

use serde::Serialize;

use crate::analysis::{Slider, starting_inputs};
use crate::diagnostic::{Message, locate};
use crate::program::Program;
use crate::render::subject::Subject;

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Outline {
    /// Errors, or else warnings.
    pub problems: Vec<Message>,
    /// Absent when the program cannot be read.
    pub inputs: Option<Vec<Input>>,
    /// What can be asked of it; nothing when it cannot be read.
    pub subjects: Vec<Subject>,
    /// It has a choice `*`.
    pub chooses: bool,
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
            Err(errors) => {
                let problems = locate(source, &errors);
                return Outline { problems, inputs: None, subjects: Vec::new(), chooses: false };
            }
        };
        let starts = starting_inputs(&program);
        let inputs = program.inputs.iter().zip(starts).map(|(input, (start, slider))| {
            let variable = &program.variables[input.0];
            let (name, integer) = (variable.name.clone(), variable.starts_as_integer);
            Input { name, integer, start: start.to_string(), slider }
        });
        let problems = locate(source, &program.warnings);
        let (subjects, chooses) = (Subject::all(&program), program.has_adversary());
        Outline { problems, inputs: Some(inputs.collect()), subjects, chooses }
    }
}

#[test]
fn neither_a_temporary_nor_an_array_is_an_input() {
    let source = "nat n; bool b\nfor i := 1 to n do n += a[i] + flip() od\nquery E[a[b]]";
    let inputs = Outline::of(source).inputs.unwrap();
    let kinds: Vec<_> = inputs.iter().map(|input| (input.name.as_str(), input.integer)).collect();
    assert_eq!(kinds, [("n", true), ("b", true)]);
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
