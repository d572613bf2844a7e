//! Simulation, in batches that the page spreads over its workers.

mod compiled;

use std::ops::Range;

use js_sys::{Float64Array, Object, Reflect};
use wasm_bindgen::prelude::*;

use self::compiled::Compiled;
use super::{from_js, to_js};
use crate::analysis::Player;
use crate::diagnostic::locate;
use crate::program::Program;
use crate::program::exact::Exact;
use crate::simulate::adversary::Adversary;
use crate::simulate::batch::{self, Engine, Simulation};
use crate::simulate::code::Code;
use crate::simulate::tally::Tally;
use crate::simulate::{self, Settings, SimulationResults, Summary};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type {
    Adversary, ComputedDistribution, RunError, Settings, SimulationResults, SolvedPoint, Summary,
} from "./types.js";
export type PlayedSettings = Settings & { adversary?: Adversary };
export type Batch = { tally: Float64Array<ArrayBuffer>; error: RunError | null; compiled: boolean };
export type Computed = { Ok: ComputedDistribution } | { Err: string };
export type CsvRows = { text: string; failed: boolean };"#;

/// One program, compiled where the host allows it.
#[wasm_bindgen]
pub struct Simulator {
    program: Program,
    code: Code,
    player: Player,
    may_compile: bool,
    /// With the step limit that it was compiled for.
    compiled: Option<(u64, Compiled)>,
}

#[wasm_bindgen]
impl Simulator {
    /// With `compile` false, it uses the small-step machine alone. With no `query`, it gives
    /// the cost.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, compile: bool, query: Option<usize>) -> Result<Simulator, JsError> {
        let program = parse(source)?;
        if query.is_some_and(|position| position >= program.queries.len()) {
            return Err(JsError::new("the program has no such query"));
        }
        Ok(Simulator::of(program.asking(query), compile))
    }

    #[wasm_bindgen(unchecked_return_type = "Batch")]
    pub fn batch(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "PlayedSettings")] settings: JsValue,
        first: f64,
        end: f64,
    ) -> Result<Object, JsError> {
        let batch = self.with_engine(settings, &|s, engine| s.batch(engine, runs(first, end)))?;
        Ok(object(&[
            ("tally", Float64Array::from(batch.tally.pack().as_slice()).into()),
            ("error", to_js(&batch.error)?),
            ("compiled", self.compiled.is_some().into()),
        ]))
    }

    #[wasm_bindgen(unchecked_return_type = "CsvRows")]
    pub fn csv(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "PlayedSettings")] settings: JsValue,
        first: f64,
        end: f64,
    ) -> Result<Object, JsError> {
        let (text, error) =
            self.with_engine(settings, &|s, engine| s.csv(engine, runs(first, end)))?;
        Ok(object(&[("text", text.into()), ("failed", error.is_some().into())]))
    }

    #[wasm_bindgen(unchecked_return_type = "Computed")]
    pub fn distribution(
        &self,
        #[wasm_bindgen(unchecked_param_type = "PlayedSettings")] settings: JsValue,
    ) -> Result<JsValue, JsError> {
        let PlayedSettings { settings, adversary } = read_settings(settings)?;
        to_js(&self.player.distribution(&settings.inputs, adversary))
    }

    #[wasm_bindgen(unchecked_return_type = "SolvedPoint | null")]
    pub fn solved(
        &self,
        #[wasm_bindgen(unchecked_param_type = "PlayedSettings")] settings: JsValue,
    ) -> Result<JsValue, JsError> {
        to_js(&self.player.solved_point(&read_settings(settings)?.settings.inputs))
    }
}

impl Simulator {
    fn of(program: Program, may_compile: bool) -> Simulator {
        let code = Code::new(&program, &vec![Exact::default(); program.inputs.len()]);
        Simulator { code, player: Player::new(&program), program, may_compile, compiled: None }
    }

    fn with_engine<T>(
        &mut self,
        settings: JsValue,
        work: &dyn Fn(Simulation, &mut dyn Engine) -> T,
    ) -> Result<T, JsError> {
        let PlayedSettings { settings, adversary } = read_settings(settings)?;
        if !self.code.suits(&settings.inputs) {
            (self.code, self.compiled) = (Code::new(&self.program, &settings.inputs), None);
        }
        let simulation =
            Simulation::new(&self.program, &self.code, &settings).map_err(|e| JsError::new(&e))?;
        if let Some(strategy) = self.player.strategy(&settings.inputs, adversary) {
            let simulation = simulation.playing(Some(&strategy));
            self.compiled = None;
            return Ok(work(simulation, &mut simulation.machine(0)));
        }
        let limit = settings.step_limit;
        if self.may_compile && self.compiled.as_ref().is_none_or(|(before, _)| *before != limit) {
            self.compiled = Compiled::new(&self.code, limit).map(|compiled| (limit, compiled));
            self.may_compile = self.compiled.is_some();
        }
        Ok(match &mut self.compiled {
            Some((_, compiled)) => work(simulation, compiled.with_settings(&settings)),
            None => work(simulation, &mut simulation.machine(0)),
        })
    }
}

/// Where the batch that starts at run `first` ends.
#[wasm_bindgen(js_name = batchEnd)]
pub fn batch_end(first: f64, runs: f64) -> f64 {
    batch::batch_end(first as u64, runs as u64) as f64
}

/// The batches of one simulation so far.
#[wasm_bindgen]
#[derive(Default)]
pub struct Totals(Tally);

#[wasm_bindgen]
impl Totals {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Totals {
        Totals::default()
    }

    /// Takes the tally of the batch that comes next.
    pub fn add(&mut self, tally: &[f64]) {
        self.0.merge_packed(tally);
    }

    pub fn tally(&self) -> Vec<f64> {
        self.0.pack()
    }

    /// Its `error` is null: a tally holds none.
    #[wasm_bindgen(unchecked_return_type = "Summary")]
    pub fn summary(&self) -> Result<JsValue, JsError> {
        to_js(&Summary::new(&self.0, None))
    }
}

/// All runs, for the cost and each query, on this thread.
#[wasm_bindgen(unchecked_return_type = "SimulationResults")]
pub fn simulate(
    source: &str,
    #[wasm_bindgen(unchecked_param_type = "Partial<Settings>")] settings: JsValue,
) -> Result<JsValue, JsError> {
    to_js(&SimulationResults::gather(&parse(source)?, &mut |asking| {
        let mut simulator = Simulator::of(asking, true);
        simulator
            .with_engine(settings.clone(), &|simulation, engine| simulation.run(engine).summary())
    })?)
}

#[wasm_bindgen(js_name = inputsByName, unchecked_return_type = "Exact[]")]
pub fn inputs_by_name(
    source: &str,
    #[wasm_bindgen(unchecked_param_type = "[string, Exact][]")] values: JsValue,
) -> Result<JsValue, JsError> {
    let values: Vec<(String, Exact)> = from_js(values)?;
    to_js(&simulate::inputs_by_name(&parse(source)?, &values).map_err(|e| JsError::new(&e))?)
}

pub(super) struct PlayedSettings {
    pub settings: Settings,
    pub adversary: Adversary,
}

pub(super) fn read_settings(given: JsValue) -> Result<PlayedSettings, JsError> {
    let settings = from_js(given.clone()).map_err(|_| {
        JsError::new(
            "the inputs must be numbers, and the runs, the seed and the step limit whole numbers \
             that are not negative",
        )
    })?;
    let adversary: Option<_> =
        from_js(Reflect::get(&given, &"adversary".into()).unwrap_or_default())?;
    Ok(PlayedSettings { settings, adversary: adversary.unwrap_or_default() })
}

fn parse(source: &str) -> Result<Program, JsError> {
    Program::parse(source).map_err(|errors| {
        let first = &locate(source, &errors)[0];
        JsError::new(&format!("line {}, column {}: {}", first.line, first.column, first.message))
    })
}

fn runs(first: f64, end: f64) -> Range<u64> {
    first as u64..end as u64
}

fn object(fields: &[(&str, JsValue)]) -> Object {
    let object = Object::new();
    for (name, value) in fields {
        _ = Reflect::set(&object, &JsValue::from_str(name), value);
    }
    object
}
