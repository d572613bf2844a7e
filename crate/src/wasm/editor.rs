//! What the editor needs of the language.

use wasm_bindgen::prelude::*;

use super::to_js;
use crate::diagnostic::locate;
use crate::outline::Outline;
use crate::syntax;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type { HelpEntry, Outline } from "./types.js";"#;

#[wasm_bindgen(unchecked_return_type = "Outline")]
pub fn outline(source: &str) -> Result<JsValue, JsError> {
    to_js(&Outline::of(source))
}

#[wasm_bindgen(unchecked_return_type = "HelpEntry[]")]
pub fn help() -> Result<JsValue, JsError> {
    to_js(&syntax::help::entries())
}

#[wasm_bindgen]
pub fn format(source: &str) -> Result<String, JsError> {
    syntax::format(source).map_err(|errors| {
        let line = locate(source, &errors)[0].line;
        JsError::new(&format!("line {line} has an error."))
    })
}

/// The text of a file, in whichever encoding it was saved.
#[wasm_bindgen(js_name = textOfFile)]
pub fn text_of_file(bytes: &[u8]) -> String {
    syntax::encoding::decode(bytes)
}
