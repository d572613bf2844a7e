//! Sheets, and marking them.

use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::{from_js, refusal, to_js};
use crate::classroom::submissions::{Finding, read_submissions};
use crate::classroom::{self, HandIn, MarkedRow, Sheet, Sorter};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type {
    Credit, HandIn, MarkedRow, Problem, Review, Row, Sheet,
} from "./types.js";
export type Findings = { handIns: HandIn[]; passedOver: string[] };"#;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Findings {
    hand_ins: Vec<HandIn>,
    passed_over: Vec<String>,
}

#[wasm_bindgen]
pub struct Marker(classroom::Marker);

#[wasm_bindgen]
impl Marker {
    /// It throws if the exercise cannot be set as it stands.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "Problem")] problem: JsValue,
    ) -> Result<Marker, JsError> {
        classroom::Marker::new(&from_js(problem)?).map(Marker).map_err(refusal)
    }

    #[wasm_bindgen(unchecked_return_type = "Credit")]
    pub fn credit(&self, answer: &str) -> Result<JsValue, JsError> {
        to_js(&self.0.credit(answer))
    }

    #[wasm_bindgen(unchecked_return_type = "Review")]
    pub fn review(&self) -> Result<JsValue, JsError> {
        to_js(&self.0.review())
    }
}

#[wasm_bindgen(js_name = creditRule)]
pub fn credit_rule() -> String {
    classroom::CREDIT_RULE.into()
}

/// From the link or the JSON of a sheet, or of a single exercise.
#[wasm_bindgen(js_name = readSheet, unchecked_return_type = "Sheet")]
pub fn read_sheet(text: &str) -> Result<JsValue, JsError> {
    to_js(&Sheet::read_any(text).map_err(refusal)?)
}

/// It throws if the sheet cannot be set as it stands.
#[wasm_bindgen(js_name = checkSheet)]
pub fn check_sheet(
    #[wasm_bindgen(unchecked_param_type = "Sheet")] sheet: JsValue,
) -> Result<(), JsError> {
    from_js::<Sheet>(sheet)?.check().map(drop).map_err(refusal)
}

#[wasm_bindgen(js_name = handInsOfFile, unchecked_return_type = "Findings")]
pub fn hand_ins_of_file(
    #[wasm_bindgen(unchecked_param_type = "Sheet")] sheet: JsValue,
    name: &str,
    bytes: &[u8],
) -> Result<JsValue, JsError> {
    let (sorter, mut findings) =
        (Sorter::new(&from_js(sheet)?).map_err(refusal)?, Findings::default());
    let mut n_system_files = 0;
    let mut take = |finding| match finding {
        Finding::Submission(submission) => findings.hand_ins.push(sorter.hand_in(*submission)),
        Finding::PassedOver(remark) => findings.passed_over.push(remark),
        Finding::SystemFile => n_system_files += 1,
    };
    match name.split('/').any(classroom::submissions::is_system_file) {
        true => take(Finding::PassedOver(format!("{name}: a system file"))),
        false => read_submissions(name, bytes, &mut take),
    }
    let system_files = format!("{name}: system files, such as .DS_Store: {n_system_files}");
    findings.passed_over.extend((n_system_files > 0).then_some(system_files));
    to_js(&findings)
}

#[wasm_bindgen(js_name = rowsOfHandIns, unchecked_return_type = "Row[]")]
pub fn rows_of_hand_ins(
    #[wasm_bindgen(unchecked_param_type = "HandIn[]")] hand_ins: JsValue,
) -> Result<JsValue, JsError> {
    to_js(&classroom::rows(&from_js::<Vec<HandIn>>(hand_ins)?))
}

#[wasm_bindgen(js_name = marksAsCsv)]
pub fn marks_as_csv(
    #[wasm_bindgen(unchecked_param_type = "Sheet")] sheet: JsValue,
    #[wasm_bindgen(unchecked_param_type = "MarkedRow[]")] rows: JsValue,
) -> Result<String, JsError> {
    Ok(classroom::as_csv(&classroom::sheet_table(
        &from_js(sheet)?,
        &from_js::<Vec<MarkedRow>>(rows)?,
    )))
}
