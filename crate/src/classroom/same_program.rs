//! Whether an answer has kept the exercise's program.

use crate::program::Program;

/// A sentence on the first difference, if there is one. Claims, comments, layout, spelling and
/// the order of declarations make none.
pub fn difference(asked: &Program, given: &Program) -> Option<String> {
    let (asked, given) = (sorted_lines(asked), sorted_lines(given));
    let index = (0..asked.len().max(given.len())).find(|&at| asked.get(at) != given.get(at))?;
    // A line that the other program has further down has only been pushed there.
    let only_in = |own: &[String], other: &[String]| {
        own.get(index).filter(|line| !other.iter().skip(index).any(|later| later == *line)).cloned()
    };
    Some(match (only_in(&asked, &given), only_in(&given, &asked)) {
        (Some(asked), Some(given)) => format!("It has `{given}` where the exercise has `{asked}`."),
        (Some(asked), None) => format!("It lacks `{asked}`."),
        (None, Some(given)) => format!("It adds `{given}`."),
        (None, None) => format!("It differs first at `{}`.", given[index]),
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
