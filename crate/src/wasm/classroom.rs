//! Links and exercises.

use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::session::Session;
use super::{from_js, refusal, to_js};
use crate::analysis::Report;
use crate::classroom::{self, Exercise, Link};
use crate::render::formula::Formula;
use crate::render::subject::Subject;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type { Exercise, Formula, Grade, Link } from "./types.js";
export type ExerciseTargets = { mean: string; targets: (Formula | null)[] };
export type ExerciseDraft = { program: string; mean: string; report: Report };"#;

#[derive(Serialize)]
struct ExerciseTargets {
    mean: String,
    targets: Vec<Option<Formula>>,
}

#[derive(Serialize)]
struct ExerciseDraft<'a> {
    program: String,
    mean: String,
    report: &'a Report,
}

/// The fragment, without its `#`.
#[wasm_bindgen(js_name = encodeLink)]
pub fn encode_link(
    #[wasm_bindgen(unchecked_param_type = "Link")] link: JsValue,
) -> Result<String, JsError> {
    from_js::<Link>(link)?.encode().map_err(refusal)
}

/// Null if the fragment is not one of Tickbound's.
#[wasm_bindgen(js_name = decodeLink, unchecked_return_type = "Link | null")]
pub fn decode_link(fragment: &str) -> Result<JsValue, JsError> {
    to_js(&Link::decode(fragment).map_err(refusal)?)
}

/// The target of each goal, and what they bound. It throws if the exercise cannot be set as it stands.
#[wasm_bindgen(js_name = exerciseTargets, unchecked_return_type = "ExerciseTargets")]
pub fn exercise_targets(
    #[wasm_bindgen(unchecked_param_type = "Exercise")] exercise: JsValue,
) -> Result<JsValue, JsError> {
    let exercise: Exercise = from_js(exercise)?;
    let program = exercise.check().map_err(refusal)?;
    let targets = exercise.goals.iter().map(|goal| goal.target_in(&program));
    let targets = targets.collect::<Result<_, _>>().map_err(refusal)?;
    to_js(&ExerciseTargets { mean: Subject::claimed(&program).mean, targets })
}

/// The text of an answer's file, which names the student.
#[wasm_bindgen(js_name = signedAnswer)]
pub fn signed_answer(source: &str, student: &str) -> String {
    classroom::signed(source, student)
}

#[wasm_bindgen(js_name = studentOfAnswer)]
pub fn student_of_answer(source: &str) -> Option<String> {
    classroom::student_of(source).map(String::from)
}

#[wasm_bindgen]
impl Session {
    /// Marks this program as an answer to `exercise`.
    #[wasm_bindgen(unchecked_return_type = "Grade")]
    pub fn grade(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Exercise")] exercise: JsValue,
    ) -> Result<JsValue, JsError> {
        let exercise: Exercise = from_js(exercise)?;
        let (answer, analysis) = (self.analyses().program(), self.analyses().claimed());
        to_js(&exercise.grade_analyzed(answer, analysis).map_err(refusal)?)
    }

    /// The program without its claims, and the bounds on the question that they would speak of.
    #[wasm_bindgen(js_name = exerciseDraft, unchecked_return_type = "ExerciseDraft")]
    pub fn exercise_draft(&self) -> Result<JsValue, JsError> {
        let program = self.analyses().program();
        to_js(&ExerciseDraft {
            program: classroom::without_claims(program),
            mean: Subject::claimed(program).mean,
            report: self.analyses().claimed().report(),
        })
    }
}
