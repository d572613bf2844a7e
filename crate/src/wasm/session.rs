//! An analysis that stays alive in a worker, so that the page can ask it questions.

use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::DedicatedWorkerGlobalScope;

use super::{from_js, refusal, to_js};
use crate::analysis::{Analysis, AnnotatedSource, Report};
use crate::explain::export;
use crate::program::Program;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str =
    r#"export type Progress = { kind: "report"; report: Report; milliseconds: number };"#;

#[derive(Serialize)]
#[serde(tag = "kind", rename = "report")]
struct Progress<'a> {
    report: &'a Report,
    milliseconds: f64,
}

#[wasm_bindgen]
pub struct Session {
    program: Program,
    analysis: Analysis,
}

impl Session {
    pub(super) fn program(&self) -> &Program {
        &self.program
    }

    pub(super) fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    fn annotated_source(&self, choice: JsValue) -> Result<Option<AnnotatedSource>, JsError> {
        Ok(self.analysis.annotated_source(from_js(choice)?))
    }
}

#[wasm_bindgen]
impl Session {
    /// Analyses a program in a worker, which posts a `Progress` as each bound is settled, and one
    /// at the end.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, moments: usize) -> Result<Session, JsError> {
        let worker: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
        let clock = worker.performance().ok_or_else(|| refusal("the worker has no clock"))?;
        let started = clock.now();
        let mut post = |report: &Report| {
            let progress = Progress { report, milliseconds: clock.now() - started };
            let message = to_js(&progress).map_err(JsValue::from);
            if let Err(error) = message.and_then(|message| worker.post_message(&message)) {
                web_sys::console::error_1(&error);
            }
        };
        let program = parse(source)?;
        let analysis = Analysis::run(&program, moments, &mut post);
        post(analysis.report());
        Ok(Session { program, analysis })
    }

    #[wasm_bindgen(unchecked_return_type = "AnnotatedSource | null")]
    pub fn proof(
        &self,
        #[wasm_bindgen(unchecked_param_type = "ProofChoice")] choice: JsValue,
    ) -> Result<JsValue, JsError> {
        to_js(&self.annotated_source(choice)?)
    }

    #[wasm_bindgen(js_name = proofAsText)]
    pub fn proof_as_text(
        &self,
        #[wasm_bindgen(unchecked_param_type = "ProofChoice")] choice: JsValue,
    ) -> Result<Option<String>, JsError> {
        Ok(self.annotated_source(choice)?.as_ref().map(export::as_text))
    }

    #[wasm_bindgen(js_name = proofAsLatex)]
    pub fn proof_as_latex(
        &self,
        #[wasm_bindgen(unchecked_param_type = "ProofChoice")] choice: JsValue,
    ) -> Result<Option<String>, JsError> {
        Ok(self.annotated_source(choice)?.as_ref().map(export::as_latex))
    }

    #[wasm_bindgen(unchecked_return_type = "TheoremReport[]")]
    pub fn stopping(
        &self,
        #[wasm_bindgen(unchecked_param_type = "ProofChoice")] choice: JsValue,
    ) -> Result<JsValue, JsError> {
        to_js(&self.analysis.stopping(from_js(choice)?))
    }

    pub fn certificate(&self) -> Result<Option<String>, JsError> {
        self.analysis.certificate().map_err(refusal)
    }
}

/// A whole analysis, on any thread.
#[wasm_bindgen(unchecked_return_type = "Report")]
pub fn analyze(source: &str, moments: usize) -> Result<JsValue, JsError> {
    to_js(Analysis::run(&parse(source)?, moments, &mut |_| {}).report())
}

/// Callers get the errors from `outline` first.
fn parse(source: &str) -> Result<Program, JsError> {
    Program::parse(source).map_err(|errors| refusal(&errors[0].message))
}
