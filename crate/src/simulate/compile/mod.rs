//! Compiles a program to a WebAssembly module that gives the machine's costs, bit for bit.
//!
//! The module imports each [`Import`], and exports its `memory` and
//! `run(key: i64, count: i32) -> i32`. That makes `count` runs, the first seeded by `key`, as
//! [`Engine::run`](super::batch::Engine::run) describes.
//!
//! The whole program is one wasm function, so that every variable can stay in a register. Calls
//! use a stack in memory, so that no recursion can overflow the host's.

mod arrays;
mod emitter;
mod host;
mod randomness;
mod segments;
mod statements;
mod values;
mod windows;

use wasm_encoder::ValType::{I32, I64};
use wasm_encoder::{
    BranchHints, CodeSection, EntityType, ExportKind, ExportSection, FunctionSection,
    ImportSection, MemorySection, MemoryType, Module, TypeSection,
};

pub use self::host::Import;
use super::batch::BLOCK;
use super::code::Code;

/// Memory holds the costs from address 0, the inputs from this address, and then the stack and
/// the arrays.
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
    let pages = emitter.windows.end.div_ceil(1 << 16) as u64;

    // Each function has the type of its own number, and `run` comes after the imports.
    let (mut types, mut imports) = (TypeSection::new(), ImportSection::new());
    for import in Import::ALL {
        let (parameters, results) = import.signature();
        types.ty().function(parameters.iter().copied(), results.iter().copied());
        imports.import("host", import.definition().0, EntityType::Function(import as u32));
    }
    let run = Import::ALL.len() as u32;
    types.ty().function([I64, I32], [I32]);
    let memory = MemoryType {
        minimum: pages,
        maximum: Some(pages),
        memory64: false,
        shared: false,
        page_size_log2: None,
    };
    let (function, hints) = emitter.run_function();
    let mut all_hints = BranchHints::new();
    all_hints.function_hints(run, hints);
    let mut module = Module::new();
    module
        .section(&types)
        .section(&imports)
        .section(FunctionSection::new().function(run))
        .section(MemorySection::new().memory(memory))
        .section(ExportSection::new().export("memory", ExportKind::Memory, 0).export(
            "run",
            ExportKind::Func,
            run,
        ))
        .section(&all_hints)
        .section(CodeSection::new().function(&function));
    Some(module.finish())
}
