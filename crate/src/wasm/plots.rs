//! Plots, and the numbers that they need from an analysis.

use wasm_bindgen::prelude::*;

use super::session::Session;
use super::simulation::read_settings;
use super::{from_js, refusal, to_js};
use crate::program::exact::Exact;
use crate::render::plots::{self, OwnCurve, PlotBounds, SamplePaths, SweepPlan};
use crate::render::subject::Subject;
use crate::simulate::own_formula::{OwnFormula, own_curve};
use crate::simulate::tally::Tally;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type {
    OwnCurve, Plot, PlotBounds, PlotData, PlotLook, RunningMeans, SamplePaths, Statistics, Subject,
    SweepPlan,
} from "./types.js";"#;

/// The histogram and the tail are those of `tally`. With a `caption`, the plot has a heading.
#[wasm_bindgen(js_name = drawPlot, unchecked_return_type = "Plot")]
pub fn draw_plot(
    #[wasm_bindgen(unchecked_param_type = "PlotData")] data: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Subject | undefined")] subject: JsValue,
    #[wasm_bindgen(unchecked_param_type = "PlotLook")] look: JsValue,
    tally: Option<Vec<f64>>,
    caption: Option<String>,
) -> Result<JsValue, JsError> {
    let tally = Tally::unpack(&tally.unwrap_or_default());
    let subject: Option<Subject> = from_js(subject)?;
    let plot =
        plots::plot(&from_js(data)?, subject.as_ref(), from_js(look)?, &tally, caption.as_deref());
    to_js(&plot.map_err(|e| JsError::new(&e))?)
}

#[wasm_bindgen(unchecked_return_type = "Statistics")]
pub fn statistics(
    #[wasm_bindgen(unchecked_param_type = "Summary")] summary: JsValue,
    is_query: bool,
    has_finite_variance: bool,
) -> Result<JsValue, JsError> {
    to_js(&plots::Statistics::new(&from_js(summary)?, is_query, has_finite_variance))
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(js_name = plotBounds, unchecked_return_type = "PlotBounds")]
    pub fn plot_bounds(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Exact[]")] inputs: JsValue,
    ) -> Result<JsValue, JsError> {
        let (inputs, analysis): (Vec<Exact>, _) = (from_js(inputs)?, self.analysis());
        let tail_bound = |threshold: &_| analysis.tail_bound(&inputs, threshold);
        to_js(&PlotBounds::new(&analysis.bounds_at(&inputs), &tail_bound))
    }

    #[wasm_bindgen(js_name = planSweep, unchecked_return_type = "SweepPlan")]
    pub fn plan_sweep(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Exact[]")] inputs: JsValue,
        input_index: usize,
    ) -> Result<JsValue, JsError> {
        let inputs: Vec<Exact> = from_js(inputs)?;
        let bounds_at = |inputs: &[Exact]| self.analysis().bounds_at(inputs);
        let plan = SweepPlan::new(self.program(), &inputs, input_index, &bounds_at);
        to_js(&plan.map_err(|error| JsError::new(&error))?)
    }

    #[wasm_bindgen(js_name = ownCurve, unchecked_return_type = "OwnCurve")]
    pub fn own_curve(
        &self,
        formula: String,
        #[wasm_bindgen(unchecked_param_type = "Exact[]")] inputs: JsValue,
        input_index: usize,
        #[wasm_bindgen(unchecked_param_type = "number[]")] xs: JsValue,
    ) -> Result<JsValue, JsError> {
        let (inputs, xs): (Vec<Exact>, Vec<f64>) = (from_js(inputs)?, from_js(xs)?);
        let points =
            own_curve(self.program(), &inputs, (input_index, &xs), &formula).map_err(refusal)?;
        to_js(&OwnCurve { formula, points })
    }

    /// The paths of a formula over the globals.
    #[wasm_bindgen(js_name = formulaPaths, unchecked_return_type = "SamplePaths")]
    pub fn formula_paths(
        &self,
        #[wasm_bindgen(unchecked_param_type = "PlayedSettings")] settings: JsValue,
        text: &str,
    ) -> Result<JsValue, JsError> {
        self.with_potential(read_settings(settings)?, None, |simulation, _| {
            let formula = OwnFormula::of_state(self.program(), &simulation.settings.inputs, text);
            let trajectories = simulation.trajectories_of(&formula.map_err(refusal)?);
            to_js(&SamplePaths {
                trajectories,
                side: None,
                from_claims: false,
                formula: Some(text.into()),
            })
        })
    }

    #[wasm_bindgen(js_name = runningMeans, unchecked_return_type = "RunningMeans")]
    pub fn running_means(
        &self,
        #[wasm_bindgen(unchecked_param_type = "PlayedSettings")] settings: JsValue,
    ) -> Result<JsValue, JsError> {
        self.with_potential(read_settings(settings)?, None, |it, _| to_js(&it.running_means()))
    }

    /// With no `proof`, it takes the program's claims if they give a potential, else what was found.
    #[wasm_bindgen(js_name = samplePaths, unchecked_return_type = "SamplePaths")]
    pub fn sample_paths(
        &self,
        #[wasm_bindgen(unchecked_param_type = "PlayedSettings")] settings: JsValue,
        #[wasm_bindgen(unchecked_param_type = "ProofChoice | null")] proof: JsValue,
    ) -> Result<JsValue, JsError> {
        self.with_potential(read_settings(settings)?, from_js(proof)?, |simulation, potential| {
            let cost_alone = &|_: &[_], _: &dyn Fn(_, _) -> _| Some(0.0);
            to_js(&SamplePaths {
                trajectories: simulation.trajectories(potential.map_or(cost_alone, |(_, p)| p)),
                formula: None,
                side: potential.map(|(proof, _)| proof.side),
                from_claims: potential.is_some_and(|(proof, _)| proof.from_claims),
            })
        })
    }
}
