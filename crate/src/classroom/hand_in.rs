//! Sorts what students sent into a row for each, with an answer for each exercise of a sheet.

use serde::{Deserialize, Serialize};

use super::same_program::difference;
use super::sheet::{Kind, Problem, Sheet};
use super::submissions::{Content, Submission};
use super::{Link, student_of};
use crate::collections::BTreeMap;
use crate::program::Program;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct HandIn {
    /// The file, with the line or the part of it.
    pub submission: String,
    pub student: Option<String>,
    /// The mail's sender, and the words beside the link.
    pub context: Option<String>,
    /// In the order of the teacher's sheet, and empty where there is none.
    pub answers: Vec<String>,
    /// What the teacher should know.
    pub remarks: Vec<String>,
}

/// One student's hand-ins, as far as they do not overlap.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Row {
    /// The position of its first hand-in, which later ones do not change.
    pub id: usize,
    #[serde(flatten)]
    pub hand_in: HandIn,
}

/// Matches answers to a sheet by their programs, so that a reordered sheet still fits.
pub struct Sorter {
    sheet: Sheet,
    programs: Vec<Program>,
}

impl Sorter {
    pub fn new(sheet: &Sheet) -> Result<Sorter, String> {
        Ok(Sorter { programs: sheet.check()?, sheet: sheet.clone() })
    }

    pub fn hand_in(&self, Submission { place, context, content }: Submission) -> HandIn {
        let answers = vec![String::new(); self.programs.len()];
        let mut hand_in =
            HandIn { submission: place, student: None, context, answers, remarks: Vec::new() };
        match content {
            Content::Link(link) => self.take_link(link, &mut hand_in),
            Content::Program(source) => self.take_proof(source, None, &mut hand_in),
            Content::Text(_) => hand_in.remarks.push("There is no link in this text.".into()),
            Content::Unreadable(reason) | Content::Unopened(reason) => hand_in.remarks.push(reason),
        }
        hand_in
    }

    fn take_link(&self, link: Link, hand_in: &mut HandIn) {
        hand_in.student =
            link.student.map(|name| name.trim().to_owned()).filter(|it| !it.is_empty());
        let Some(sheet) = link.sheet else {
            return self.take_proof(link.source, link.exercise.map(|it| it.program), hand_in);
        };
        if sheet.exercises != self.sheet.exercises {
            hand_in
                .remarks
                .push("Its sheet differs from yours. It is marked against yours.".into());
        }
        let mut is_taken = vec![false; self.programs.len()];
        for (number, (theirs, answer)) in (1..).zip(sheet.exercises.iter().zip(link.answers)) {
            // Two exercises may share a program, and are then told apart by their titles or their order.
            let fitting = self.fitting(theirs.kind, &theirs.program).filter(|at| !is_taken[*at]);
            match fitting.min_by_key(|at| self.sheet.exercises[*at].title != theirs.title) {
                Some(position) => (hand_in.answers[position], is_taken[position]) = (answer, true),
                None if answer.trim().is_empty() => {}
                None => {
                    hand_in.remarks.push(format!("Its exercise {number} is not on your sheet."))
                }
            }
        }
    }

    /// `set` is the program that the student was given, if that is known.
    fn take_proof(&self, source: String, set: Option<String>, hand_in: &mut HandIn) {
        hand_in.student = hand_in.student.take().or_else(|| student_of(&source).map(String::from));
        let only =
            matches!(self.sheet.exercises[..], [Problem { kind: Kind::Proof, .. }]).then_some(0);
        let position =
            only.or_else(|| self.fitting(Kind::Proof, set.as_ref().unwrap_or(&source)).next());
        match position {
            Some(position) => hand_in.answers[position] = source,
            None => {
                hand_in.remarks.push("This is not the program of any proof on your sheet.".into())
            }
        }
    }

    fn fitting(&self, kind: Kind, source: &str) -> impl Iterator<Item = usize> + use<> {
        let of_kind = (0..self.programs.len()).filter(|at| self.sheet.exercises[*at].kind == kind);
        let mut found = Vec::from_iter(
            of_kind.clone().filter(|at| self.sheet.exercises[*at].program == source),
        );
        if found.is_empty()
            && let Ok(program) = Program::parse(source)
        {
            found.extend(of_kind.filter(|at| difference(&self.programs[*at], &program).is_none()));
        }
        found.into_iter()
    }
}

/// Hand-ins of one name are joined if they answer different exercises. Any others stay apart.
pub fn rows(hand_ins: &[HandIn]) -> Vec<Row> {
    let mut rows = Vec::<Row>::new();
    let mut by_name = BTreeMap::<String, Vec<usize>>::new();
    for (id, next) in hand_ins.iter().enumerate() {
        let name = next
            .student
            .as_ref()
            .map(|it| Vec::from_iter(it.split_whitespace()).join(" ").to_lowercase());
        let namesakes = name.map(|name| by_name.entry(name).or_default());
        match namesakes
            .iter()
            .flat_map(|it| it.iter())
            .find(|at| rows[**at].hand_in.complements(next))
        {
            Some(&at) => rows[at].hand_in.join(next),
            None => {
                namesakes.into_iter().for_each(|it| it.push(rows.len()));
                rows.push(Row { id, hand_in: next.clone() });
            }
        }
    }
    for namesakes in by_name.values().filter(|it| it.len() > 1) {
        let answers = |at: &usize| &rows[*at].hand_in.answers;
        let are_equal = namesakes.iter().all(|at| answers(at) == answers(&namesakes[0]));
        let how = if are_equal { "the same" } else { "different" };
        let remark = format!("This name has {} rows, with {how} answers.", namesakes.len());
        namesakes.iter().for_each(|at| rows[*at].hand_in.remarks.push(remark.clone()));
    }
    for Row { hand_in, .. } in &mut rows {
        if hand_in.student.is_none() && (hand_in.has_answers() || hand_in.remarks.is_empty()) {
            hand_in.remarks.push("It gives no name.".into());
        }
    }
    rows
}

impl HandIn {
    fn has_answers(&self) -> bool {
        self.answers.iter().any(|answer| !answer.is_empty())
    }

    fn complements(&self, other: &HandIn) -> bool {
        let are_apart =
            self.answers.iter().zip(&other.answers).all(|(a, b)| a.is_empty() || b.is_empty());
        are_apart && self.has_answers() && other.has_answers()
    }

    fn join(&mut self, other: &HandIn) {
        self.submission = format!("{}, {}", self.submission, other.submission);
        self.answers.iter_mut().zip(&other.answers).for_each(|(own, theirs)| *own += theirs);
        self.remarks.extend(other.remarks.iter().cloned());
    }
}
