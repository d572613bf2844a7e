//! Compares a program as on the board with its plain spelling, by the solver alone.

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::program::{Program, Role};

use super::claims::same_start;
use super::exact::solve;
use super::generate::board::Twins;
use super::trial::{applies, starts};
use super::truth::{Truth, Value};

/// Counts the answers that were compared, or describes the first that differs.
pub fn compare(Twins { text, probe }: &Twins, rng: &mut Rng) -> Result<usize, String> {
    let read = |source: String| {
        Program::parse(&source).map_err(|errors| format!("{source} cannot be read: {errors:?}"))
    };
    let board = read(format!("{}{}", text.board, probe.board))?;
    let plain = read(format!("{}{}", text.plain, probe.plain))?;
    if board.inputs.iter().any(|input| board.variables[input.0].role != Role::Number) {
        return Err("a temporary or an array is an input".into());
    }
    // The plain spelling reads a query's elements in `main`, so no other question is the same.
    let questions = match board.queries.len() {
        1 => vec![None, Some(0)],
        count => vec![Some(count - 2)],
    };
    let mut n_compared = 0;
    for start in starts(&board, 2, rng) {
        let plain_start = same_start(&board, &start, &plain);
        if !applies(&plain, &plain_start) {
            return Err("a declaration allows an input that its plain spelling does not".into());
        }
        for &question in &questions {
            let Some(found) = answers(&board.asking(question), &start) else { break };
            let Some(wanted) = answers(&plain.asking(question), &plain_start) else { break };
            if found != wanted {
                let [found, wanted] = [found, wanted]
                    .map(|values| Vec::from_iter(values.iter().map(Value::to_string)).join(", "));
                return Err(format!(
                    "question {question:?} has the moments {found}, but {wanted} when spelt\n{}",
                    plain.source
                ));
            }
            n_compared += 1;
        }
    }
    Ok(n_compared)
}

/// Two moments under a fair coin, and the means under the dearest and the cheapest adversary.
/// The slowest one is left out, as there may be several.
fn answers(program: &Program, start: &[RBig]) -> Option<Vec<Value>> {
    let truths = solve(program, start, 2)?.truths;
    let extremes = truths.iter().skip(2).map(|Truth { moments, .. }| moments[0].clone());
    Some(truths[0].moments[..2].iter().cloned().chain(extremes).collect())
}
