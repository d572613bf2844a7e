//! Compiles a program to a WebAssembly module that gives the machine's costs, bit for bit.
//!
//! The module imports `host.draw` ([`draw`]), and exports its `memory` and
//! `run(key: i64, count: i32) -> i32`. That makes `count` runs, the first seeded by `key`, as
//! [`Engine::run`](super::batch::Engine::run) describes.
//!
//! The whole program is one wasm function, so that every variable can stay in a register. Calls
//! use a stack in memory, so that no recursion can overflow the host's.

mod emitter;
mod randomness;
mod segments;
mod statements;
mod values;

use wasm_encoder::ValType::{F64, I32, I64};
use wasm_encoder::{
    CodeSection, EntityType, ExportKind, ExportSection, FunctionSection, ImportSection,
    MemorySection, MemoryType, Module, TypeSection,
};

use super::batch::BLOCK;
use super::code::Code;
use super::sample::Routine;

/// Memory holds the costs from address 0, the inputs from this address, and then the stack.
pub const INPUTS_ADDRESS: usize = 8 * BLOCK;

/// Engines take more than linear time on one huge function, so larger programs are left to the
/// machine.
const MOST_STATEMENTS: usize = 4000;
const MOST_VARIABLES: usize = 1000;

/// The module, unless the program is too large to gain by it.
pub fn compile(code: &Code, step_limit: u64) -> Option<Vec<u8>> {
    if code.n_statements > MOST_STATEMENTS || code.n_variables > MOST_VARIABLES {
        return None;
    }
    let emitter = emitter::Emitter::new(code, step_limit);
    let pages = emitter.stack.end.div_ceil(1 << 16) as u64;

    let mut types = TypeSection::new();
    types.ty().function([I32, F64, F64, F64, I64], [F64]);
    types.ty().function([I64, I32], [I32]);
    let memory = MemoryType {
        minimum: pages,
        maximum: Some(pages),
        memory64: false,
        shared: false,
        page_size_log2: None,
    };
    let mut module = Module::new();
    module
        .section(&types)
        .section(ImportSection::new().import("host", "draw", EntityType::Function(0)))
        .section(FunctionSection::new().function(1))
        .section(MemorySection::new().memory(memory))
        .section(ExportSection::new().export("memory", ExportKind::Memory, 0).export(
            "run",
            ExportKind::Func,
            1,
        ))
        .section(CodeSection::new().function(&emitter.run_function()));
    Some(module.finish())
}

/// A sample by the [`Routine`] of that number, or NaN if a parameter is out of range.
pub extern "C" fn draw(routine: u32, a: f64, b: f64, c: f64, word: u64) -> f64 {
    Routine::ALL[routine as usize].draw([a, b, c], word).unwrap_or(f64::NAN)
}
