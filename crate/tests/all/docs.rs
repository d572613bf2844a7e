//! Runs the examples in the README and under `docs/`.
//!
//! A block marked `appl` is a whole program. Words after the mark state its answer, as in
//! `upper=2*d+4`, which is that of its first query if it has no `tick`.
//! `error` says that it is refused, and `file=NAME` saves it for later commands.
//! In a block marked `console`, each line after `$` is run, and must exit with 0 unless it ends
//! in `# exits N`. The lines under it must appear in its output, in order; `…` stands for any text.

use std::fs;
use std::path::{Path, PathBuf};

use tickbound::program::Program;

use crate::answer::Answer;
use crate::support::in_repository;
use crate::terminal;

struct Block<'p> {
    line: usize,
    marks: Vec<&'p str>,
    text: String,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((text, line)) = lines.next() {
        let Some(marks) = text.trim_start().strip_prefix("```") else { continue };
        let inside = lines.by_ref().map(|(text, _)| text).take_while(|text| text.trim() != "```");
        let text = inside.map(|text| format!("{text}\n")).collect();
        blocks.push(Block { line, marks: marks.split_whitespace().collect(), text });
    }
    blocks
}

fn check_program(text: &str, marks: &[&str], folder: &Path) -> Result<(), String> {
    let pairs = marks.iter().filter(|mark| **mark != "error");
    let pairs = pairs.map(|mark| mark.split_once('=').ok_or(format!("unknown mark {mark}")));
    let mut stated = serde_json::Map::new();
    for pair in pairs {
        match pair? {
            ("file", name) => fs::write(folder.join(name), text).unwrap(),
            (key, value) => drop(stated.insert(key.into(), value.into())),
        }
    }
    let answer: Answer = serde_json::from_value(stated.into()).map_err(|e| e.to_string())?;
    match (Program::parse(text), marks.contains(&"error")) {
        (Err(_), true) => Ok(()),
        (Ok(_), true) => Err("the program is not refused".into()),
        (Err(errors), false) => Err(format!("{errors:?}")),
        (Ok(program), false) => {
            let program = program.asking(program.claimed_query());
            answer.shortcomings(&program).pop().map_or(Ok(()), Err)
        }
    }
}

fn check_session(text: &str, folder: &Path) -> Result<(), String> {
    let collapse = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for exchange in format!("\n{text}").split("\n$ ").skip(1) {
        let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let screen = terminal::run(command, folder)?;
        let output = screen.text;
        let code = command.split_once("# exits ").map_or(0, |(_, n)| n.trim().parse().unwrap());
        if screen.code != code {
            return Err(format!("`{command}` ends with {}:\n{output}", screen.code));
        }
        let mut rest = collapse(&output);
        for piece in shown.split(['\n', '…']).map(collapse) {
            let start = rest.find(&piece);
            let start = start.ok_or(format!("`{command}` does not print `{piece}`:\n{output}"))?;
            rest.drain(..start + piece.len());
        }
    }
    Ok(())
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::copy(entry.path(), copy).unwrap();
        }
    }
}

/// An empty folder but for a copy of `examples/`.
fn scratch_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("docs").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    copy_folder(&in_repository("examples"), &folder.join("examples"));
    folder
}

/// The outcome of each example on a page.
fn check_page(name: &str, page: &str) -> Vec<Result<(), String>> {
    let folder = scratch_folder(name);
    let check = |block: Block| {
        let outcome = match block.marks.split_first()? {
            (&"appl", marks) => check_program(&block.text, marks, &folder),
            (&"console", _) => check_session(&block.text, &folder),
            _ => return None,
        };
        Some(outcome.map_err(|fault| format!("{name}:{}: {fault}", block.line)))
    };
    blocks(page).into_iter().filter_map(check).collect()
}

#[test]
fn every_example_in_the_docs_runs() {
    let docs = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([in_repository("README.md")]);
    let mut outcomes = Vec::new();
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let name = page.file_name().unwrap().to_string_lossy();
        outcomes.extend(check_page(&name, &fs::read_to_string(&page).unwrap()));
    }
    assert!(!outcomes.is_empty());
    let faults: Vec<_> = outcomes.into_iter().filter_map(Result::err).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_wrong_example_is_noticed() {
    let page = "```appl upper=2 file=two.appl\ntick(2)\n```\n\
                ```console\n$ cat two.appl\ntick…2\n```\n\
                ```appl upper=1\ntick(2)\n```\n\
                ```appl\ntick(\n```\n\
                ```appl error\ntick(2)\n```\n\
                ```console\n$ cat two.appl\ntick(3)\n```\n\
                ```console\n$ tickbound analyze missing.appl\n```\n";
    let passed: Vec<_> = check_page("wrong", page).iter().map(Result::is_ok).collect();
    assert_eq!(passed, [true, true, false, false, false, false, false]);
}
