//! From a submission to its row in the gradebook.

use serde::Serialize;

use super::same_program::difference;
use super::submissions::{Content, Submission};
use super::{Exercise, Goal, Grade, Link, Verdict, student_of};
use crate::collections::SmallSort;
use crate::program::{Program, Side};

#[derive(Serialize)]
pub struct Mark {
    pub submission: String,
    /// The name in the link or the file, as the student gave it.
    pub student: Option<String>,
    /// The mail's sender, and the words beside the link.
    pub context: Option<String>,
    #[serde(flatten)]
    pub grade: Grade,
    /// What the teacher should know beside the verdict.
    pub warning: Option<String>,
}

impl Exercise {
    /// The error is a fault of the exercise, not of the submission.
    pub fn mark(&self, Submission { place, context, content }: Submission) -> Result<Mark, String> {
        let (student, warning) = match &content {
            Content::Link(link) => (
                link.student.as_deref().or_else(|| student_of(&link.source)),
                self.warning_for(link),
            ),
            Content::Program(source) | Content::Text(source) => (student_of(source), None),
            Content::Unreadable(_) | Content::Unopened(_) => (None, None),
        };
        let mut grade = match &content {
            Content::Link(Link { source, .. })
            | Content::Program(source)
            | Content::Text(source) => self.grade(source)?,
            Content::Unreadable(reason) | Content::Unopened(reason) => {
                Grade::new(Verdict::Unreadable, reason, None)
            }
        };
        if let Content::Text(_) = content {
            grade.message.insert_str(0, "There is no link in this text. ");
        }
        Ok(Mark { submission: place, student: student.map(String::from), context, grade, warning })
    }

    fn warning_for(&self, link: &Link) -> Option<String> {
        let theirs = link.exercise.as_ref()?;
        let parts = self.parts_that_differ(theirs);
        if !parts.is_empty() {
            return Some(format!(
                "The link's exercise differs from yours in its {}. It is marked against yours.",
                parts.join(" and its ")
            ));
        }
        let is_untouched = has_same_words(&link.source, &theirs.program);
        is_untouched.then(|| "This is the exercise as it was set, with nothing added.".into())
    }

    fn parts_that_differ(&self, theirs: &Exercise) -> Vec<&'static str> {
        let (Ok(program), Ok(their_program)) = (self.check(), Program::parse(&theirs.program))
        else {
            return vec!["program"];
        };
        // A teacher's JSON may leave the title and the task out.
        let is_reworded = |own: &str, theirs: &str| !own.is_empty() && !has_same_words(own, theirs);
        let parts = [
            ("program", difference(&program, &their_program).is_some()),
            ("goals", targets(&self.goals, &program) != targets(&theirs.goals, &their_program)),
            ("title", is_reworded(&self.title, &theirs.title)),
            ("task", is_reworded(&self.task, &theirs.task)),
        ];
        parts.into_iter().filter_map(|(part, differs)| differs.then_some(part)).collect()
    }
}

fn has_same_words(first: &str, second: &str) -> bool {
    first.split_whitespace().eq(second.split_whitespace())
}

/// Each side with its target, in one order and one spelling.
fn targets(goals: &[Goal], program: &Program) -> Vec<(Side, Option<String>)> {
    let target = |goal: &Goal| match goal.target_in(program) {
        Ok(target) => target.map(|formula| formula.text),
        Err(_) => goal.target.clone(),
    };
    let mut targets = Vec::from_iter(goals.iter().map(|goal| (goal.side, target(goal))));
    targets.small_sort();
    targets
}
