//! The value at given inputs: a solver that stays alive in a worker, and one call that does it all.

use std::rc::Rc;

use js_sys::Function;
use wasm_bindgen::prelude::*;

use super::session::{existing, parse};
use super::{from_js, refusal, to_js};
use crate::analysis::{self, MOST_STATES, USUAL_STATES, solver_for};
use crate::explain::{chain_view, report_of_solver, why_unfit};
use crate::program::Program;
use crate::program::exact::Exact;
use crate::simulate::assumptions::unmet_assumption;
use crate::solve::{Solver, Symbolic};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type { ChainView, Solved } from "./types.js";"#;

/// One question of one text. Its symbolic bounds are found once, and serve every input.
#[wasm_bindgen]
pub struct Solving {
    program: Program,
    symbolic: Rc<Symbolic>,
    solver: Option<Solver>,
}

impl Solving {
    /// That of the inputs that were last set.
    fn solver(&self) -> Result<&Solver, JsError> {
        self.solver.as_ref().ok_or_else(no_inputs)
    }
}

#[wasm_bindgen]
impl Solving {
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, query: Option<usize>) -> Result<Solving, JsError> {
        let whole = parse(source)?;
        let program = whole.asking(existing(&whole, query)?);
        Ok(Solving { symbolic: Symbolic::new(program.clone()), program, solver: None })
    }

    /// Starts a new chain.
    #[wasm_bindgen(js_name = setInputs)]
    pub fn set_inputs(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Exact[]")] inputs: JsValue,
    ) -> Result<(), JsError> {
        self.solver = None;
        let inputs = fit_inputs(&self.program, inputs)?;
        let solver = solver_for(self.symbolic.clone(), &inputs);
        self.solver = Some(solver.map_err(|unfit| refusal(why_unfit(&self.program, unfit)))?);
        Ok(())
    }

    /// Goes on from where it stopped, until the value is settled or so many states are explored.
    pub fn advance(
        &mut self,
        most_states: usize,
        #[wasm_bindgen(unchecked_param_type = "(soFar: Solved) => void")] on_progress: &Function,
    ) -> Result<(), JsError> {
        let solver = self.solver.as_mut().ok_or_else(no_inputs)?;
        solver.advance(most_states.min(MOST_STATES), &mut |solver| {
            if let Ok(so_far) = to_js(&report_of_solver(solver)) {
                _ = on_progress.call1(&JsValue::NULL, &so_far);
            }
        });
        Ok(())
    }

    #[wasm_bindgen(unchecked_return_type = "Solved")]
    pub fn report(&self) -> Result<JsValue, JsError> {
        to_js(&report_of_solver(self.solver()?))
    }

    #[wasm_bindgen(unchecked_return_type = "ChainView")]
    pub fn chain(&self) -> Result<JsValue, JsError> {
        to_js(&chain_view(self.solver()?))
    }
}

/// The cost and each query, on this thread.
#[wasm_bindgen(unchecked_return_type = "Solved")]
pub fn solve(
    source: &str,
    #[wasm_bindgen(unchecked_param_type = "Exact[]")] inputs: JsValue,
    most_states: Option<usize>,
) -> Result<JsValue, JsError> {
    let program = parse(source)?;
    let (inputs, most_states) =
        (fit_inputs(&program, inputs)?, most_states.unwrap_or(USUAL_STATES));
    let (solved, _) = analysis::solve(&program, &inputs, most_states, false).map_err(refusal)?;
    to_js(&solved)
}

#[wasm_bindgen(js_name = mostStates)]
pub fn most_states() -> usize {
    MOST_STATES
}

fn fit_inputs(program: &Program, inputs: JsValue) -> Result<Vec<Exact>, JsError> {
    let inputs: Vec<Exact> = from_js(inputs)?;
    unmet_assumption(program, &inputs).map_or(Ok(inputs), |why| Err(refusal(why)))
}

fn no_inputs() -> JsError {
    refusal("the inputs have not been set")
}
