//! Numbers as they are typed and shown.

use wasm_bindgen::prelude::*;

use super::session::Session;
use super::{from_js, refusal, to_js};
use crate::program::exact::Exact;
use crate::simulate::number::marked;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type { Exact, Slider } from "./types.js";
export type ReadNumber = { text: string; double: number; whole: boolean };"#;

#[derive(serde::Serialize)]
struct ReadNumber {
    text: String,
    double: f64,
    whole: bool,
}

/// Reads as the command line does, and throws the cause of a refusal.
#[wasm_bindgen(js_name = readNumber, unchecked_return_type = "ReadNumber")]
pub fn read_number(
    #[wasm_bindgen(unchecked_param_type = "Exact")] given: JsValue,
) -> Result<JsValue, JsError> {
    let number: Exact = match given.as_string() {
        Some(text) => text.parse().map_err(refusal)?,
        None => from_js(given)?,
    };
    let (double, whole) = (number.to_f64(), number.is_integer());
    to_js(&ReadNumber { text: number.to_string(), double, whole })
}

/// The value itself where that is short, else rounded and marked with `≈`.
#[wasm_bindgen(js_name = showNumber)]
pub fn show_number(value: f64) -> String {
    marked(value, 6)
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(unchecked_return_type = "[string, Slider][]")]
    pub fn sliders(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Exact[]")] inputs: JsValue,
    ) -> Result<JsValue, JsError> {
        to_js(&self.analysis().sliders(&from_js::<Vec<Exact>>(inputs)?))
    }
}
