//! Whether an answer has kept the exercise's program.

use crate::program::Program;

/// A sentence on the first difference, if there is one. Claims, comments, layout, spelling and
/// the order of declarations make none.
pub fn difference(asked: &Program, given: &Program) -> Option<String> {
    let (asked, given) = (sorted_lines(asked), sorted_lines(given));
    let index = (0..asked.len().max(given.len())).find(|&at| asked.get(at) != given.get(at))?;
    Some(match (asked.get(index), given.get(index)) {
        (Some(asked), Some(given)) => format!("It has `{given}` where the exercise has `{asked}`."),
        (Some(asked), None) => format!("It lacks `{asked}`."),
        (None, given) => format!("It adds `{}`.", given?),
    })
}

/// The canonical text, with its assumptions, its functions and its lists of variables sorted.
fn sorted_lines(program: &Program) -> Vec<String> {
    let mut declarations = Vec::new();
    let mut functions: Vec<Vec<String>> = Vec::new();
    for line in program.canonical_text().lines() {
        if line.starts_with("func ") {
            functions.push(Vec::new());
        }
        let line = match line.split_once(' ') {
            Some((keyword @ ("int" | "var"), names)) => {
                let mut names = Vec::from_iter(names.split(", "));
                names.sort_unstable();
                format!("{keyword} {}", names.join(", "))
            }
            _ => line.into(),
        };
        functions.last_mut().unwrap_or(&mut declarations).push(line);
    }
    declarations.sort();
    functions.sort();
    [declarations, functions.concat()].concat()
}
