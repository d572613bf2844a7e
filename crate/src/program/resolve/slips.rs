//! Warns of variables whose names were probably mistyped.

use super::names::{Names, Usage};
use crate::diagnostic::{Diagnostic, Fix, closest};
use crate::program::Role;

/// The variables from `first_of_claims` on occur in claims alone.
pub fn warnings(names: &Names, first_of_claims: usize) -> Vec<Diagnostic> {
    // Each suspect is compared with every name, so their number is capped.
    let affordable = (100_000 / (names.variables.len() + names.constants.len() + 1)).max(1);
    let is_suspect = |&index: &usize| {
        let Usage { is_declared, is_written, is_read, .. } = names.usages[index];
        let is_global = names.variables[index].owner.is_none();
        is_global && !is_declared && is_written != is_read
    };
    let warn = |index: usize| match names.usages[index].is_written {
        true => never_read(names, index),
        false => never_set(names, index, index >= first_of_claims),
    };
    (0..names.variables.len()).filter(is_suspect).take(affordable).filter_map(warn).collect()
}

fn never_set(names: &Names, suspect: usize, in_claims_alone: bool) -> Option<Diagnostic> {
    let (name, span) = (&names.variables[suspect].name, names.usages[suspect].first_mention);
    let is_meant = |other, usage: &Usage| usage.is_declared || usage.is_written || other < suspect;
    if names.variables[suspect].role != Role::Number {
        let message = format!("`{name}` is never set, so all its elements are 0");
        let (hint, fix) = did_you_mean(names, suspect, is_meant)
            .unwrap_or_else(|| ("an array is never an input: fill it first".into(), None));
        return Some(Diagnostic::warning(span, message).with_hint(hint).offering(fix));
    }
    let (hint, fix) = match (name.to_lowercase().as_str(), did_you_mean(names, suspect, is_meant)) {
        (truth @ ("true" | "false"), _) => {
            (format!("did you mean `{truth}`?"), Some(Fix::new(span, truth)))
        }
        ("inf" | "infinity" | "pi", _) => ("Appl has no such constant".into(), None),
        _ if is_die(names, name) => {
            (format!("write `uniform_int(1, {})` for each die", &name[1..]), None)
        }
        (_, Some(suggestion)) => suggestion,
        _ if in_claims_alone => ("it is always 0".into(), None),
        _ => return None,
    };
    let warning = if in_claims_alone {
        Diagnostic::warning(span, format!("`{name}` occurs only in claims")).with_hint(hint)
    } else {
        Diagnostic::warning(span, format!("`{name}` is never set, so it is read as an input"))
            .with_hint(format!("{hint} (if it is an input, declare it: `real {name}`)"))
    };
    Some(warning.offering(fix))
}

/// As in `2d6`, unless it is one of a series `d1`, `d2`, ….
fn is_die(names: &Names, name: &str) -> bool {
    const FEWEST_FACES: u32 = 4;
    let faces = |name: &str| name.strip_prefix(['d', 'D'])?.parse::<u32>().ok();
    let mut numbered = names.variables.iter().filter_map(|other| faces(&other.name));
    faces(name).is_some() && numbered.all(|faces| faces >= FEWEST_FACES)
}

fn never_read(names: &Names, suspect: usize) -> Option<Diagnostic> {
    let (name, span) = (&names.variables[suspect].name, names.usages[suspect].first_mention);
    // A near name that is never set has the warning already.
    let is_meant = |_, usage: &Usage| usage.is_read && (usage.is_declared || usage.is_written);
    let (hint, fix) = did_you_mean(names, suspect, is_meant)?;
    Some(
        Diagnostic::warning(span, format!("`{name}` is set, but never read"))
            .with_hint(hint)
            .offering(fix),
    )
}

/// A hint, and the edit that respells the first mention.
fn did_you_mean(
    names: &Names,
    suspect: usize,
    is_meant: impl Fn(usize, &Usage) -> bool,
) -> Option<(String, Option<Fix>)> {
    let name = &names.variables[suspect].name;
    let others = names.variables.iter().zip(&names.usages).enumerate();
    let others = others.filter(|(_, (other, _))| other.role != Role::Temporary);
    let others = others.filter(|&(other, (_, usage))| is_meant(other, usage));
    let others = others.map(|(_, (other, _))| &other.name).chain(names.constants.keys());
    // `x1` and `x2` are a series, not a slip.
    let stem = |name| str::trim_end_matches(name, char::is_numeric);
    let others = others.filter(|&other| other == name || stem(other) != stem(name));
    let other = closest(name, others.map(String::as_str))?;
    let fix = Some(Fix::new(names.usages[suspect].first_mention, other));
    Some(match other {
        _ if other == name => (format!("the other `{name}` is local to its function"), None),
        _ if other.is_ascii() != name.is_ascii() => {
            (format!("did you mean `{other}`? Their letters are from different alphabets"), fix)
        }
        _ => (format!("did you mean `{other}`?"), fix),
    })
}
