//! Declares in TypeScript the data that crosses the wasm edge. ts-rs is only a test dependency,
//! so a test does the writing, to the file that `TICKBOUND_TYPES` names.

use std::any::TypeId;
use std::collections::{BTreeMap, HashSet};

use ts_rs::{Config, TS, TypeVisitor};

use crate::analysis;

/// The types that wasm functions take and return. Whatever they hold is found from them.
fn visit_roots(types: &mut Declarations) {
    types.visit::<crate::outline::Outline>();
    types.visit::<crate::syntax::help::HelpEntry>();
    types.visit::<crate::classroom::Link>();
    types.visit::<crate::classroom::Grade>();
    types.visit::<crate::classroom::MarkedRow>();
    types.visit::<crate::classroom::HandIn>();
    types.visit::<crate::classroom::Review>();
    types.visit::<analysis::Report>();
    types.visit::<analysis::Solved>();
    types.visit::<crate::explain::ChainView>();
    types.visit::<analysis::Suggestion>();
    types.visit::<analysis::ProofChoice>();
    types.visit::<analysis::AnnotatedSource>();
    types.visit::<analysis::TheoremReport>();
    types.visit::<analysis::ArgumentReport>();
    types.visit::<crate::simulate::Settings>();
    types.visit::<crate::simulate::SimulationResults>();
    types.visit::<crate::simulate::stepper::ChosenCoin>();
    types.visit::<crate::simulate::stepper::StepView>();
    types.visit::<crate::render::plots::PlotData>();
    types.visit::<crate::render::plots::PlotLook>();
    types.visit::<crate::render::plots::Plot>();
    types.visit::<crate::render::plots::Statistics>();
}

#[derive(Default)]
struct Declarations {
    seen: HashSet<TypeId>,
    by_name: BTreeMap<String, String>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // Primitives and containers have no path, and need no declaration.
        if T::output_path().is_none() || !self.seen.insert(TypeId::of::<T>()) {
            return;
        }
        let config = Config::new().with_large_int("number");
        let name = T::ident(&config);
        let text = format!("{}export {}\n\n", T::docs().unwrap_or_default(), T::decl(&config));
        assert!(self.by_name.insert(name.clone(), text).is_none(), "two types are named {name}");
        T::visit_dependencies(self);
    }
}

#[test]
fn every_type_is_declared_under_a_name_of_its_own() {
    let mut types = Declarations::default();
    visit_roots(&mut types);
    assert!(types.by_name["Formula"].contains("mathml: string"));

    if let Some(path) = std::env::var_os("TICKBOUND_TYPES") {
        let declarations: String = types.by_name.into_values().collect();
        std::fs::write(path, format!("// Generated from the Rust types.\n\n{declarations}"))
            .unwrap();
    }
}
