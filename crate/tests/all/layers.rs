//! Imports point down the table in `docs/architecture.md`, and the checker depends on nothing that could mislead it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::in_repository;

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

/// The rows of the table in `docs/architecture.md` from the top, each with its modules.
fn table() -> Vec<Vec<String>> {
    let page = fs::read_to_string(in_repository("docs/architecture.md")).unwrap();
    let lines = page.lines().skip_while(|line| !line.starts_with("| Module")).skip(2);
    let first_cells = lines.map_while(|line| line.strip_prefix('|')?.split('|').next());
    first_cells.map(|cell| cell.split('`').skip(1).step_by(2).map(String::from).collect()).collect()
}

fn module_of(file: &str) -> Vec<&str> {
    file.trim_end_matches(".rs").split('/').filter(|step| *step != "mod").collect()
}

/// Reads a path such as `a::{b, c::{d, e}}`, and adds each path in it after `prefix`.
fn add_paths<'c>(code: &mut &'c str, mut prefix: Vec<&'c str>, paths: &mut Vec<Vec<&'c str>>) {
    if let Some(inside) = code.strip_prefix('{') {
        *code = inside;
        while let Some(at) = code.find(|c: char| is_in_word(c) || c == '}') {
            *code = &code[at..];
            if let Some(rest) = code.strip_prefix('}') {
                return *code = rest;
            }
            add_paths(code, prefix.clone(), paths);
        }
        return;
    }
    let (word, rest) = code.split_at(code.find(|c| !is_in_word(c)).unwrap_or(code.len()));
    prefix.push(word);
    *code = rest.strip_prefix("::").unwrap_or(rest);
    if rest.starts_with("::") { add_paths(code, prefix, paths) } else { paths.push(prefix) }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The paths in a file that start with `crate` or `super`, each from the crate's root.
fn imports<'c>(file: &'c str, mut code: &'c str) -> Vec<Vec<&'c str>> {
    let mut paths = Vec::new();
    while let Some(at) = code.find(is_in_word) {
        code = &code[at..];
        add_paths(&mut code, Vec::new(), &mut paths);
    }
    let own = module_of(file);
    let from_root = |path: Vec<&'c str>| {
        let up = path.iter().take_while(|step| **step == "super").count();
        match path[..] {
            ["crate", _, ..] => Some(path[1..].to_vec()),
            ["super", _, ..] => Some([&own[..own.len() - up], &path[up..]].concat()),
            _ => None,
        }
    };
    paths.into_iter().filter_map(from_root).collect()
}

type Uses = BTreeMap<String, BTreeSet<String>>;

/// Each top-level module with the others that it imports.
fn layers() -> Uses {
    let mut layers = Uses::new();
    for (file, code) in
        sources().iter().filter(|(file, _)| !["lib.rs", "main.rs"].contains(&file.as_str()))
    {
        let own = module_of(file)[0];
        let imported = imports(file, code).into_iter().map(|path| path[0]);
        layers
            .entry(own.into())
            .or_default()
            .extend(imported.filter(|it| *it != own).map(String::from));
    }
    layers
}

/// Each file with the files beside it that it imports by name. A `mod.rs` only gathers its folder.
fn neighbours(sources: &BTreeMap<String, String>) -> Uses {
    let beside = |(file, code): (&String, &String)| {
        let own = module_of(file);
        let folder = &own[..own.len() - 1];
        let paths = imports(file, code);
        let names = paths.iter().filter_map(|path| path.strip_prefix(folder)?.first());
        let files = names.map(|name| [folder, &[name]].concat().join("/") + ".rs");
        (file.clone(), files.filter(|other| other != file && sources.contains_key(other)).collect())
    };
    sources.iter().filter(|(file, _)| !file.ends_with("mod.rs")).map(beside).collect()
}

/// All that each one uses, directly or not.
fn closure(direct: &Uses) -> Uses {
    let reached = |start: &String| {
        let (mut found, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(next) = pending.pop() {
            let imported = direct.get(next).into_iter().flatten();
            pending.extend(imported.filter(|other| found.insert(other.to_string())));
        }
        found
    };
    direct.keys().map(|start| (start.clone(), reached(start))).collect()
}

fn in_circles(direct: &Uses) -> Vec<String> {
    closure(direct).into_iter().filter(|(it, used)| used.contains(it)).map(|(it, _)| it).collect()
}

fn files_with(word: &str) -> Vec<String> {
    let files = sources().into_iter().filter(|(_, code)| code.contains(word));
    files.map(|(file, _)| file).collect()
}

#[test]
fn imports_are_found_however_they_are_written() {
    let code = "use super::Order; use super::super::search::lp; crate::render::plots::draw(x);
        use crate::{flow::{Graph, Node}, cli}; pub(super) fn f() { std::mem::take(x) }";
    let found = Vec::from_iter(imports("check/rules.rs", code).iter().map(|path| path.join("::")));
    let expected = "check::Order search::lp render::plots::draw flow::Graph flow::Node cli";
    assert_eq!(found.join(" "), expected);
}

#[test]
fn the_table_lists_each_module_once() {
    let mut listed = table().concat();
    listed.sort();
    assert_eq!(listed, Vec::from_iter(layers().into_keys()));
}

#[test]
fn imports_point_down_the_table() {
    let (table, mut upward) = (table(), Vec::new());
    let row = |module: &String| table.iter().position(|row| row.contains(module));
    for (layer, imported) in layers() {
        let not_below = imported.iter().filter(|other| row(other) <= row(&layer));
        upward.extend(not_below.map(|other| format!("{layer} imports {other}")));
    }
    assert_eq!(upward, [""; 0]);
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_circle() {
    assert_eq!(in_circles(&neighbours(&sources())), [""; 0]);
}

#[test]
fn a_circle_of_files_is_noticed() {
    let sources = [
        ("flow/a.rs", "use super::b::B;"),
        ("flow/b.rs", "use super::{C, c};"),
        ("flow/c.rs", "crate::flow::a::run()"),
        ("flow/d.rs", "use super::a::A; use crate::check::d;"),
        ("flow/mod.rs", "use crate::flow::d;"),
    ];
    let sources = sources.map(|(file, code)| (file.into(), code.into())).into();
    assert_eq!(in_circles(&neighbours(&sources)), ["flow/a.rs", "flow/b.rs", "flow/c.rs"]);
}

#[test]
fn the_checker_depends_only_on_the_program_and_exact_algebra() {
    let trusted = [
        "algebra",
        "certificate",
        "chain",
        "collections",
        "diagnostic",
        "flow",
        "program",
        "syntax",
    ];
    assert_eq!(Vec::from_iter(&closure(&layers())["check"]), trusted);
}

#[test]
fn the_checker_uses_no_floats() {
    for file in [files_with("f64"), files_with("f32")].concat() {
        let is_trusted =
            ["algebra", "certificate", "chain", "check", "flow"].map(|t| file.starts_with(t));
        // The conversions are defined there, and any use of them names the type.
        let converts = ["algebra/rational.rs", "algebra/dyadic.rs"].contains(&&*file);
        assert!(!is_trusted.contains(&true) || converts, "{file}");
    }
}

#[test]
fn the_simulator_knows_nothing_of_proofs() {
    let below = &closure(&layers())["simulate"];
    assert!(["flow", "check", "search"].iter().all(|layer| !below.contains(*layer)), "{below:?}");
}

#[test]
fn nothing_depends_on_an_edge() {
    for (layer, below) in closure(&layers()).into_iter().filter(|(layer, _)| layer != "typescript")
    {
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
