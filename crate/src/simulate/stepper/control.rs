//! Shows S and K in the words of the program, with a spelt-out form as the one statement that it is.

use serde::Serialize;

use super::parts::{Part, Parts, Place};
use super::steps::waits_unseen;
use crate::diagnostic::Span;
use crate::program::Program;
use crate::simulate::code::Statement;
use crate::simulate::inspect::end_of_run;
use crate::simulate::machine::{Continuation, Machine};

const MOST_CONTINUATIONS: usize = 30;
const LONGEST_TEXT: usize = 80;

/// The lines are those of what runs next: the first statement of a sequence.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct StatementView {
    pub text: String,
    pub line: usize,
    pub end_line: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ContinuationView {
    #[cfg_attr(test, ts(type = r#""Kseq" | "Kloop" | "Kcall" | "Kquery" | "Kstop""#))]
    pub kind: &'static str,
    pub text: String,
    pub line: Option<usize>,
}

pub struct Control {
    pub statement: Option<StatementView>,
    pub continuation: Vec<ContinuationView>,
    pub n_hidden: usize,
}

impl Control {
    pub fn of(machine: &Machine, program: &Program, parts: &Parts) -> Control {
        let part = |statement: &Statement| parts.get(statement.origin.id);
        let (mut sequence, mut frames) = (machine.statement, &machine.continuation[..]);
        if let ([], [outer @ .., Continuation::Seq(rest)]) = (sequence, frames)
            && waits_unseen(part(&rest[0]))
        {
            (sequence, frames) = (rest, outer);
        }
        // In the midst of a written statement, those after it wait in a Kseq.
        let (shown, waiting) = match sequence.first().map(part) {
            None | Some(Part { place: Place::Count, .. }) => (None, None),
            Some(first @ Part { place: Place::Start, .. }) => {
                (span_of(sequence, parts).map(|all| (first.whole, all)), None)
            }
            Some(first) => (Some((first.whole, first.whole)), Some(Continuation::Seq(sequence))),
        };
        let statement = shown.map(|(first, all)| StatementView {
            text: excerpt(program, all),
            line: program.line_of(first),
            end_line: program.line_of(Span { start: first.end, ..first }),
        });

        let frames = waiting.iter().chain(frames.iter().rev());
        let frames = frames.filter_map(|frame| written_frame(frame, program, parts));
        let mut frames = frames.map(Some).chain([None]);
        let view = |frame: Option<(&'static str, Span)>| match frame {
            None => ContinuationView { kind: "Kstop", text: String::new(), line: None },
            Some((kind, span)) => {
                let line = Some(program.line_of(span));
                ContinuationView { kind, text: excerpt(program, span), line }
            }
        };
        let continuation = frames.by_ref().take(MOST_CONTINUATIONS).map(view).collect();
        Control { statement, continuation, n_hidden: frames.count() }
    }
}

/// Its kind and its text, unless it holds nothing that the user wrote.
fn written_frame(
    frame: &Continuation,
    program: &Program,
    parts: &Parts,
) -> Option<(&'static str, Span)> {
    Some(match frame {
        Continuation::Seq(rest) => {
            // While a guard is tested, it is still open whether the body runs.
            let first = parts.get(rest[0].origin.id);
            let is_pending = first.place != Place::Guard && !first.follows_guard;
            ("Kseq", span_of(rest, parts).filter(|_| is_pending)?)
        }
        Continuation::Loop(repeat) => ("Kloop", repeat.origin.span),
        Continuation::Call(call) => ("Kcall", parts.get(call.origin.id).whole),
        Continuation::Query(_) => ("Kquery", end_of_run(program)),
    })
}

/// Of the written statements that start in a sequence.
fn span_of(sequence: &[Statement], parts: &Parts) -> Option<Span> {
    let parts = sequence.iter().map(|statement| parts.get(statement.origin.id));
    let mut wholes = parts.filter(|part| part.place == Place::Start).map(|part| part.whole);
    let first = wholes.next()?;
    Some(Span { start: first.start, end: wholes.next_back().unwrap_or(first).end })
}

/// The text on one line, without its comments, and cut short if it is long.
fn excerpt(program: &Program, span: Span) -> String {
    let lines = program.source[span.start..span.end].split(['\n', '\r']);
    let code = lines.filter_map(|line| line.split('#').next()?.split("//").next());
    let words = code.flat_map(str::split_whitespace);
    let mut characters = words.flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
    let text: String = characters.by_ref().take(LONGEST_TEXT).collect();
    if characters.next().is_some() { text + "…" } else { text }
}
