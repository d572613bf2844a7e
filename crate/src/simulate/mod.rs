//! Runs programs. Knows nothing of the search or the checker.

pub mod adversary;
mod arrays;
pub mod assumptions;
pub mod batch;
pub mod caution;
pub mod code;
pub mod compile;
mod fault;
mod formulas;
mod functions;
mod grid;
pub mod histogram;
pub mod inspect;
mod machine;
pub mod number;
pub mod own_formula;
#[cfg(not(target_arch = "wasm32"))]
mod parallel;
pub mod paths;
mod random;
mod results;
pub mod running_mean;
mod sample;
mod settings;
pub mod stepper;
pub mod strategy;
mod summary;
pub mod tally;
#[cfg(test)]
mod tests;
mod value;

pub use fault::RunError;
pub use random::run_key;
pub use results::SimulationResults;
pub use settings::{LARGEST_COUNT, Settings, inputs_by_name};
pub use summary::Summary;

use crate::program::Program;

/// Simulates what the program is asked, on this thread. The error says why the settings do not suit
/// the program.
pub fn simulate(program: &Program, settings: &Settings) -> Result<Summary, String> {
    let code = code::Code::new(program, &settings.inputs);
    let simulation = batch::Simulation::new(program, &code, settings)?;
    Ok(simulation.run(&mut simulation.machine(0)).summary())
}
