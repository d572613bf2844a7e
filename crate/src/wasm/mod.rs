//! What JavaScript calls. It converts values, and holds no logic.

mod classroom;
mod editor;
mod marking;
mod numbers;
mod plots;
mod session;
mod simulation;
mod solving;
mod stepper;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type {
    AnnotatedSource, ProofChoice, Report, TheoremReport,
} from "./types.js";"#;

/// Exact arithmetic allocates all the time, and Rust's own allocator for wasm is slow.
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// A panic is a bare trap in wasm, so its message would otherwise be lost.
#[wasm_bindgen(start)]
fn log_panics() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
}

/// Makes the same value as parsing the JSON would: `null` for `None`, and objects for maps.
fn to_js(value: &impl Serialize) -> Result<JsValue, JsError> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, JsError> {
    Ok(serde_wasm_bindgen::from_value(value)?)
}

/// An error that the page may show as it is.
fn refusal(reason: impl ToString) -> JsError {
    JsError::new(&reason.to_string())
}
