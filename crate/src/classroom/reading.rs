//! Reads what a teacher has set, from its link or from its JSON.

use serde::Deserialize;

use super::sheet::{self, Kind, Problem, Sheet};
use super::{Exercise, Link};

const EXERCISE_VERSION: u64 = 1;

#[derive(Deserialize)]
struct Header {
    version: u64,
    exercises: Option<serde::de::IgnoredAny>,
}

fn trimmed(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim()
}

impl Exercise {
    /// Its JSON has a `version` beside the other fields.
    pub fn read(text: &str) -> Result<Exercise, String> {
        let text = trimmed(text);
        if !text.starts_with('{') {
            let link = Link::decode(text).map_err(|error| error.to_string())?;
            let link = link.ok_or("This is neither an exercise's link nor its JSON.")?;
            return link.exercise.ok_or("This link holds a program, but no exercise.".into());
        }
        let malformed = |error| format!("This is not an exercise: {error}.");
        match serde_json::from_str::<Header>(text).map_err(malformed)?.version {
            EXERCISE_VERSION => serde_json::from_str(text).map_err(malformed),
            version => Err(format!(
                "This exercise has version {version}, and this Tickbound reads version {EXERCISE_VERSION}."
            )),
        }
    }
}

impl Sheet {
    /// None if the text holds no sheet, though perhaps an exercise.
    pub fn read(text: &str) -> Result<Option<Sheet>, String> {
        let text = trimmed(text);
        if !text.starts_with('{') {
            return Ok(Link::decode(text)
                .map_err(|error| error.to_string())?
                .and_then(|it| it.sheet));
        }
        let Ok(Header { version, exercises: Some(_) }) = serde_json::from_str(text) else {
            return Ok(None);
        };
        if version != u64::from(sheet::VERSION) {
            let own = sheet::VERSION;
            return Err(format!(
                "This sheet has version {version}, and this Tickbound reads version {own}."
            ));
        }
        serde_json::from_str(text)
            .map(Some)
            .map_err(|error| format!("This is not a sheet: {error}."))
    }

    /// The same, where a single exercise counts as a sheet of one.
    pub fn read_any(text: &str) -> Result<Sheet, String> {
        if let Some(sheet) = Sheet::read(text)? {
            return Ok(sheet);
        }
        let Exercise { title, task, program, goals } = Exercise::read(text)?;
        let only =
            Problem { kind: Kind::Proof, title: title.clone(), task, program, points: 1, goals };
        Ok(Sheet { version: sheet::VERSION, title, exercises: vec![only] })
    }
}
