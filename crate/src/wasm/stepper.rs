//! The stepper, with the potential of an analysis.

use wasm_bindgen::prelude::*;

use super::session::Session;
use super::simulation::PlayedSettings;
use super::{from_js, to_js};
use crate::analysis::{Player, ProofChoice};
use crate::program::Side;
use crate::simulate::Settings;
use crate::simulate::adversary::Adversary;
use crate::simulate::assumptions::unmet_assumption;
use crate::simulate::batch::Simulation;
use crate::simulate::code::Code;
use crate::simulate::inspect::Potential;
use crate::simulate::stepper::ChosenCoin;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type { ChosenCoin, StepView } from "./types.js";
export type StepRequest = {
    settings: Settings; run: number; position: number; coins: ChosenCoin[]; proof: ProofChoice | null;
    adversary?: Adversary;
};"#;

#[derive(serde::Deserialize)]
struct StepRequest {
    settings: Settings,
    run: u64,
    position: f64,
    coins: Vec<ChosenCoin>,
    proof: Option<ProofChoice>,
    adversary: Option<Adversary>,
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(unchecked_return_type = "StepView")]
    pub fn step(
        &self,
        #[wasm_bindgen(unchecked_param_type = "StepRequest")] request: JsValue,
    ) -> Result<JsValue, JsError> {
        let StepRequest { settings, run, position, coins, proof, adversary } = from_js(request)?;
        let played = PlayedSettings { settings, adversary: adversary.unwrap_or_default() };
        self.with_potential(played, proof, |simulation, potential| {
            let potential: Potential = potential.map_or(&|_, _| None, |(_, potential)| potential);
            to_js(&simulation.step_to(run, position as u32, &coins, potential))
        })
    }
}

impl Session {
    /// Finds the potential of `proof`, or else the first that there is. Outside the assumptions
    /// there is none.
    pub(super) fn with_potential(
        &self,
        PlayedSettings { ref settings, adversary }: PlayedSettings,
        proof: Option<ProofChoice>,
        // Not `dyn`, which would keep its code in the first part of the download.
        work: impl Fn(Simulation, Option<(ProofChoice, Potential)>) -> Result<JsValue, JsError>,
    ) -> Result<JsValue, JsError> {
        let (program, analysis) = (self.program(), self.analysis());
        let code = Code::new(program, &settings.inputs);
        let simulation = Simulation::new(program, &code, settings).map_err(|e| JsError::new(&e))?;
        let mut player = self.player.borrow_mut();
        let player = player.get_or_insert_with(|| Player::new(program));
        let strategy = player.strategy(&settings.inputs, adversary);
        let simulation = simulation.playing(strategy.as_deref());
        let applies = unmet_assumption(program, &settings.inputs).is_none();
        for from_claims in [true, false] {
            for side in [Side::Upper, Side::Lower] {
                let choice = ProofChoice { side, from_claims };
                let potential: Potential = &|stack, read| analysis.potential(choice, stack, read);
                if applies
                    && proof.is_none_or(|wanted| wanted == choice)
                    && simulation.machine(0).potential(potential).is_some()
                {
                    return work(simulation, Some((choice, potential)));
                }
            }
        }
        work(simulation, None)
    }
}
