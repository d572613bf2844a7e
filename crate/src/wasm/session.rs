//! An analysis that stays alive in a worker, so that the page can ask it questions.

use wasm_bindgen::prelude::*;

use super::{from_js, to_js};
use crate::analysis::Analysis;
use crate::program::Program;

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
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(unchecked_return_type = "TheoremReport[]")]
    pub fn stopping(
        &self,
        #[wasm_bindgen(unchecked_param_type = "ProofChoice")] choice: JsValue,
    ) -> Result<JsValue, JsError> {
        to_js(&self.analysis.stopping(from_js(choice)?))
    }

    pub fn certificate(&self) -> Option<String> {
        self.analysis.certificate()
    }
}
