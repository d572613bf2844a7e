//! The files that an argument stands for: itself, those under a folder, or a pattern's matches.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::input::is_standard_input;
use crate::classroom::submissions::is_system_file;

pub enum Listed {
    File(PathBuf),
    EmptyFolder(PathBuf),
    SystemFile,
    /// A path, and why it cannot be listed.
    Unopened(PathBuf, String),
}

/// In the order of their names. An argument that gives no file is [`Listed::Unopened`].
pub fn list(argument: &Path) -> Vec<Listed> {
    let mut listed = Vec::new();
    let reason = if argument.is_dir() {
        add_folder(argument, &mut listed);
        "This folder holds no file."
    } else if let Some(matches) = pattern(argument) {
        for path in matches {
            match path {
                Ok(path) => add_folder(&path, &mut listed),
                Err(error) => listed.push(Listed::Unopened(error.path().into(), error.to_string())),
            }
        }
        "No file matches this pattern."
    } else {
        return vec![Listed::File(argument.into())];
    };
    if !listed.iter().any(|entry| matches!(entry, Listed::File(_) | Listed::Unopened(..))) {
        return vec![Listed::Unopened(argument.into(), reason.into())];
    }
    // `**/*` matches a file both by itself and through its folder.
    let mut seen = BTreeSet::new();
    listed.retain(|entry| !matches!(entry, Listed::File(path) if !seen.insert(path.clone())));
    listed
}

/// Windows' shells, and quotes in any shell, leave a pattern to the command.
fn pattern(argument: &Path) -> Option<glob::Paths> {
    let is_literal = is_standard_input(argument) || argument.symlink_metadata().is_ok();
    let text = argument.to_str().filter(|text| !is_literal && text.contains(['*', '?', '[']))?;
    let options = glob::MatchOptions { case_sensitive: false, ..Default::default() };
    glob::glob_with(text, options).ok()
}

/// Adds all under `root`, or `root` itself if it is a file.
fn add_folder(root: &Path, listed: &mut Vec<Listed>) {
    let mut entries = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                listed
                    .push(Listed::Unopened(error.path().unwrap_or(root).into(), error.to_string()));
                continue;
            }
        };
        let (kind, path) = (entry.file_type(), entry.path().to_path_buf());
        if path.iter().any(|name| is_system_file(&name.to_string_lossy())) {
            listed.push(Listed::SystemFile);
            if kind.is_dir() {
                entries.skip_current_dir();
            }
        } else if kind.is_file() {
            listed.push(Listed::File(path));
        } else if !kind.is_dir() {
            // Reading a pipe could wait for ever.
            listed.push(Listed::Unopened(path, "This is neither a file nor a folder.".into()));
        } else if path.read_dir().is_ok_and(|mut inside| inside.next().is_none()) {
            listed.push(Listed::EmptyFolder(path));
        }
    }
}
