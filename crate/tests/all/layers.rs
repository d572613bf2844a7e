//! Imports point one way, and the checker depends on nothing that could mislead it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each file under `src/` by its path there, without comments and unit tests.
fn sources() -> BTreeMap<String, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut sources, mut pending) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(path) = pending.pop() {
        let steps = path.strip_prefix(&root).unwrap().iter().map(|step| step.to_str().unwrap());
        let name = steps.collect::<Vec<_>>().join("/");
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if name.ends_with(".rs") && !name.ends_with("tests.rs") {
            let text = fs::read_to_string(path).unwrap();
            let lines = text.lines().take_while(|line| !line.starts_with("mod tests {"));
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            sources.insert(name, code.collect::<Vec<_>>().join("\n"));
        }
    }
    sources
}

/// A layer is a top-level module, or a child of `render`, whose parts serve different layers.
fn layer_of(path: &[&str]) -> String {
    let depth = if path[0] == "render" { 2 } else { 1 };
    path[..depth.min(path.len())].join("::")
}

/// The layers that a file names by a path that starts with `crate` or `super`.
fn imports(file: &str, code: &str) -> BTreeSet<String> {
    let own: Vec<_> = file.trim_end_matches(".rs").split('/').filter(|s| *s != "mod").collect();
    let paths = code.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
    let absolute = paths.filter_map(|path| {
        let steps: Vec<_> = path.split("::").collect();
        let up = steps.iter().take_while(|step| **step == "super").count();
        let steps = match steps[0] {
            _ if steps.len() == 1 => return None,
            "crate" => steps[1..].to_vec(),
            "super" => [&own[..own.len() - up], &steps[up..]].concat(),
            _ => return None,
        };
        let layer = layer_of(&steps);
        assert!(
            !layer.is_empty() && !layer.ends_with(':'),
            "{file}: give each layer its own `use`"
        );
        Some(layer)
    });
    absolute.filter(|layer| *layer != layer_of(&own)).collect()
}

/// Each layer with all that it imports, directly or not.
fn dependencies() -> BTreeMap<String, BTreeSet<String>> {
    let mut direct = BTreeMap::<String, BTreeSet<String>>::new();
    for (file, code) in sources() {
        let path: Vec<_> = file.trim_end_matches(".rs").split('/').collect();
        direct.entry(layer_of(&path)).or_default().extend(imports(&file, &code));
    }
    let reached = |layer: &String| {
        let (mut found, mut pending) = (BTreeSet::new(), vec![layer]);
        while let Some(next) = pending.pop() {
            let imported = direct.get(next).into_iter().flatten();
            pending.extend(imported.filter(|other| found.insert(other.to_string())));
        }
        found
    };
    direct.keys().map(|layer| (layer.clone(), reached(layer))).collect()
}

fn files_with(word: &str) -> Vec<String> {
    let files = sources().into_iter().filter(|(_, code)| code.contains(word));
    files.map(|(file, _)| file).collect()
}

#[test]
fn imports_are_found_however_they_are_written() {
    let code = "use super::Order; use super::super::search::lp; crate::render::plots::draw(x)";
    assert_eq!(Vec::from_iter(imports("check/rules.rs", code)), ["render::plots", "search"]);
}

#[test]
fn no_layer_depends_on_itself() {
    let cyclic = dependencies().into_iter().filter(|(layer, below)| below.contains(layer));
    assert_eq!(cyclic.map(|(layer, _)| layer).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_checker_depends_only_on_the_program_and_exact_algebra() {
    let trusted = ["algebra", "certificate", "diagnostic", "flow", "program", "syntax"];
    assert_eq!(Vec::from_iter(&dependencies()["check"]), trusted);
}

#[test]
fn the_checker_uses_no_floats() {
    for file in [files_with("f64"), files_with("f32")].concat() {
        let is_trusted = ["algebra", "certificate", "check", "flow"].map(|t| file.starts_with(t));
        // The conversions are defined there, and any use of them names the type.
        assert!(!is_trusted.contains(&true) || file == "algebra/rational.rs", "{file}");
    }
}

#[test]
fn the_simulator_knows_nothing_of_proofs() {
    let below = &dependencies()["simulate"];
    assert!(["flow", "check", "search"].iter().all(|layer| !below.contains(*layer)), "{below:?}");
}

#[test]
fn nothing_depends_on_an_edge() {
    for (layer, below) in dependencies().into_iter().filter(|(layer, _)| layer != "typescript") {
        assert!(!below.contains("cli") && !below.contains("wasm"), "{layer}");
    }
}

#[test]
fn the_solver_and_the_plotting_library_each_have_one_user() {
    for (library, user) in [("microlp::", "search/lp"), ("plotters::", "render/plots")] {
        let files = files_with(library);
        let is_confined = !files.is_empty() && files.iter().all(|file| file.starts_with(user));
        assert!(is_confined, "{library} is used in {files:?}");
    }
}
