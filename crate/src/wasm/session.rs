//! An analysis that stays alive in a worker, so that the page can ask it questions.

use std::cell::RefCell;

use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::DedicatedWorkerGlobalScope;

use super::{from_js, refusal, to_js};
use crate::analysis::{Analyses, Analysis, AnnotatedSource, Player, Report};
use crate::collections::BTreeMap;
use crate::explain::export;
use crate::program::Program;
use crate::render::subject::Subject;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type { ArgumentReport, Subject, Suggestion } from "./types.js";
export type Progress = { kind: "report"; subject: Subject; report: Report; milliseconds: number };"#;

#[derive(Serialize)]
#[serde(tag = "kind", rename = "report")]
struct Progress<'a> {
    subject: &'a Subject,
    report: &'a Report,
    milliseconds: f64,
}

type Work<'a> = &'a mut dyn FnMut(&mut Analyses, &mut dyn FnMut(&Report)) -> Report;

#[wasm_bindgen]
pub struct Session {
    analyses: Analyses,
    /// The query that is asked about; none for the cost.
    chosen: Option<usize>,
    /// How long each analysis has taken.
    milliseconds: BTreeMap<Option<usize>, f64>,
    /// Of the chosen question, once a run has needed it.
    pub(super) player: RefCell<Option<Player>>,
}

impl Session {
    pub(super) fn analyses(&self) -> &Analyses {
        &self.analyses
    }

    /// It asks the chosen question.
    pub(super) fn program(&self) -> &Program {
        self.analysis().program()
    }

    pub(super) fn analysis(&self) -> &Analysis {
        self.analyses.of(self.chosen)
    }

    /// The worker posts a `Progress` as each bound is settled, and one with the work's last report.
    fn posting_progress(&mut self, work: Work) -> Result<(), JsError> {
        let subject = &Subject::of(self.analyses.program(), self.chosen);
        let worker: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
        let clock = worker.performance().ok_or_else(|| refusal("the worker has no clock"))?;
        let spent = self.milliseconds.entry(self.chosen).or_default();
        let started = clock.now() - *spent;
        let mut post = |report: &Report| {
            *spent = clock.now() - started;
            let progress = to_js(&Progress { subject, report, milliseconds: *spent });
            if let Err(error) =
                progress.map_err(JsValue::from).and_then(|it| worker.post_message(&it))
            {
                web_sys::console::error_1(&error);
            }
        };
        let last = work(&mut self.analyses, &mut post);
        post(&last);
        Ok(())
    }

    fn annotated_source(&self, choice: JsValue) -> Result<Option<AnnotatedSource>, JsError> {
        Ok(self.analysis().annotated_source(from_js(choice)?))
    }
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, moments: usize) -> Result<Session, JsError> {
        let analyses = Analyses::new(&parse(source)?, moments);
        Ok(Session { analyses, chosen: None, milliseconds: BTreeMap::new(), player: None.into() })
    }

    /// Turns to a query, or to the cost, and bounds its mean unless that is done. It says whether
    /// there are claims about it, which `finish` judges.
    pub fn choose(&mut self, query: Option<usize>) -> Result<bool, JsError> {
        (self.chosen, self.player) = (existing(self.analyses.program(), query)?, None.into());
        let mut has_claims = false;
        self.posting_progress(&mut |analyses, on_progress| {
            let analysis = analyses.start(query, on_progress);
            has_claims = analysis.program().has_claims();
            analysis.report().clone()
        })?;
        Ok(has_claims)
    }

    /// Proves all else of the chosen question, unless that is done.
    pub fn finish(&mut self) -> Result<(), JsError> {
        let query = self.chosen;
        self.posting_progress(&mut |analyses, on_progress| {
            analyses.finish(query, on_progress);
            analyses.of(query).report().clone()
        })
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
        to_js(&self.analysis().stopping(from_js(choice)?))
    }

    #[wasm_bindgen(js_name = endingArguments, unchecked_return_type = "ArgumentReport[]")]
    pub fn ending_arguments(&self) -> Result<JsValue, JsError> {
        to_js(&self.analysis().ending_arguments())
    }

    /// Of every question, so it analyses those that were never chosen.
    pub fn certificate(&self) -> Result<Option<String>, JsError> {
        self.analyses.certificate().map_err(refusal)
    }
}

/// A whole analysis, on any thread.
#[wasm_bindgen(unchecked_return_type = "Report")]
pub fn analyze(source: &str, moments: usize) -> Result<JsValue, JsError> {
    to_js(&Analyses::new(&parse(source)?, moments).report())
}

/// It needs no session, so that its trials can have a worker to themselves.
#[wasm_bindgen(unchecked_return_type = "Suggestion | null")]
pub fn suggestion(source: &str, query: Option<usize>) -> Result<JsValue, JsError> {
    let program = parse(source)?;
    to_js(&Analysis::of_mean(program.asking(existing(&program, query)?)).suggestion())
}

pub(super) fn existing(program: &Program, query: Option<usize>) -> Result<Option<usize>, JsError> {
    let exists = query.is_none_or(|position| position < program.queries.len());
    exists.then_some(query).ok_or_else(|| refusal("the program has no such query"))
}

/// Callers get the errors from `outline` first.
pub(super) fn parse(source: &str) -> Result<Program, JsError> {
    Program::parse(source).map_err(|errors| refusal(&errors[0].message))
}
