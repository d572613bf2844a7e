//! Has the host instantiate a compiled program, and runs it.

use js_sys::{Float64Array, Function, Reflect, Uint8Array, WebAssembly};
use wasm_bindgen::prelude::*;

use super::object;
use crate::simulate::batch::{Engine, Written};
use crate::simulate::code::Code;
use crate::simulate::compile::{INPUTS_ADDRESS, Import, compile};
use crate::simulate::{Settings, run_key};

pub struct Compiled {
    run: Function,
    memory: Float64Array,
    seed: u64,
}

impl Compiled {
    /// None if the program is too large, or if the host refuses, as a content-security policy
    /// or a lack of memory may make it.
    pub fn new(code: &Code, step_limit: u64) -> Option<Compiled> {
        let bytes = compile(code, step_limit)?;
        let instantiate = || -> Result<Compiled, JsValue> {
            let module = WebAssembly::Module::new(&Uint8Array::from(bytes.as_slice()))?;
            // A function pointer is an index into this table. Importing the entry itself lets
            // one module call the other with no JavaScript between them.
            let table: WebAssembly::Table = wasm_bindgen::function_table().unchecked_into();
            let mut host = Vec::new();
            for (name, function) in Import::ALL.map(Import::definition) {
                host.push((name, table.get(function as u32)?.into()));
            }
            let imports = object(&[("host", object(&host).into())]);
            let exports = WebAssembly::Instance::new(&module, &imports)?.exports();
            let memory: WebAssembly::Memory =
                Reflect::get(&exports, &"memory".into())?.unchecked_into();
            let run = Reflect::get(&exports, &"run".into())?.unchecked_into();
            Ok(Compiled { run, memory: Float64Array::new(&memory.buffer()), seed: 0 })
        };
        let warn = |error: &JsValue| {
            web_sys::console::warn_2(
                &"Simulating without compiling, which is slower:".into(),
                error,
            );
        };
        instantiate().inspect_err(warn).ok()
    }

    pub fn with_settings(&mut self, settings: &Settings) -> &mut Compiled {
        let first = (INPUTS_ADDRESS / 8) as u32;
        self.memory
            .subarray(first, first + settings.inputs.len() as u32)
            .copy_from(&settings.input_doubles());
        self.seed = settings.seed;
        self
    }
}

impl Engine for Compiled {
    fn run(&mut self, first: u64, costs: &mut [f64]) -> Written {
        let key = JsValue::from(run_key(self.seed, first));
        let written = self.run.call2(&JsValue::UNDEFINED, &key, &(costs.len() as u32).into());
        let written = written.ok().and_then(|n| n.as_f64()).expect("compiled code has no traps");
        self.memory.subarray(0, costs.len() as u32).copy_to(costs);
        Written { n_runs: written as usize, n_tossed: 0 }
    }
}
