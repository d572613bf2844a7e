//! Relates each statement of the resolved tree to the statement that the user wrote.
//!
//! The statements that one shorter form is spelt out into stand together, and the span of the last
//! holds those of the others. What a loop adds to its body has a span outside that body.

use crate::collections::BTreeMap;
use crate::diagnostic::Span;
use crate::program::{Block, Program, Role, Statement, StatementId, StatementKind};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// It does what is written.
    Plain,
    /// It reads, saves or skips an operand, or sets what the statement after it speaks for.
    Unseen,
    /// A draw or a call inside a formula.
    Operand,
    /// It sets the last of several targets.
    LastTarget,
    For,
    Repeat,
    /// A `while` that tests some of its guard inside its body.
    LongWhile,
    /// One such test.
    GuardTest {
        is_last: bool,
    },
    UntilTest,
    QueryValue,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// First of a written statement, or of an `until`.
    Start,
    Inside,
    /// In the guard of a `while`.
    Guard,
    /// It moves the counter of a `for` on, at the end of a round.
    Count,
}

#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// Of the written statement.
    pub whole: Span,
    pub purpose: Purpose,
    pub place: Place,
    /// It starts the body that the user wrote, after tests of the guard.
    pub follows_guard: bool,
}

pub struct Parts<'p> {
    program: &'p Program,
    by_id: BTreeMap<StatementId, Part>,
}

impl<'p> Parts<'p> {
    pub fn of(program: &'p Program) -> Parts<'p> {
        let mut parts = Parts { program, by_id: BTreeMap::new() };
        program.functions.iter().for_each(|function| parts.add_block(&function.body));
        if let Some(query) = program.asked.map(|position| &program.queries[position]) {
            query.body.visit(&mut |statement| parts.add_step(statement, query.span, Place::Inside));
            let ends = query.body.statements.first().zip(query.body.statements.last());
            if let Some((first, last)) = ends {
                parts.get_mut(first).place = Place::Start;
                parts.get_mut(last).purpose = Purpose::QueryValue;
            }
        }
        parts
    }

    pub fn get(&self, statement: StatementId) -> &Part {
        &self.by_id[&statement]
    }

    fn get_mut(&mut self, statement: &Statement) -> &mut Part {
        self.by_id.get_mut(&statement.id).expect("it has been added")
    }

    fn add_block(&mut self, block: &Block) {
        let mut follows_guard = false;
        let groups = groups(block);
        for (position, group) in groups.iter().enumerate() {
            let (first, last) = (group[0], group[group.len() - 1]);
            let (mut whole, mut place) = (last.span, Place::Inside);
            let purpose = match Addition::of(last, block) {
                Some(Addition::Count) => {
                    place = Place::Count;
                    Purpose::Unseen
                }
                Some(Addition::GuardTest) => {
                    place = Place::Guard;
                    let next = groups.get(position + 1).and_then(|next| next.last());
                    let next = next.and_then(|next| Addition::of(next, block));
                    Purpose::GuardTest { is_last: next != Some(Addition::GuardTest) }
                }
                Some(Addition::UntilTest) => {
                    whole.start = block.span.end;
                    Purpose::UntilTest
                }
                None => self.add_written(group),
            };
            for statement in &group[..group.len() - 1] {
                self.add_step(statement, whole, place);
                if Addition::of(statement, block) == Some(Addition::UntilTest)
                    && leaves_loop(statement)
                {
                    self.get_mut(statement).purpose = Purpose::UntilTest;
                }
            }
            self.by_id.insert(last.id, Part { whole, purpose, place, follows_guard: false });
            if place == Place::Inside {
                let first = self.get_mut(first);
                (first.place, first.follows_guard) = (Place::Start, follows_guard);
            }
            follows_guard = place == Place::Guard;
        }
    }

    /// Adds the blocks of a written statement, and gives the purpose of its last part.
    fn add_written(&mut self, group: &[&Statement]) -> Purpose {
        let (last, others) = (group[group.len() - 1], &group[..group.len() - 1]);
        match &last.kind {
            StatementKind::If(_, then, otherwise) => {
                self.add_block(then);
                self.add_block(otherwise);
                Purpose::Plain
            }
            StatementKind::While(_, body) => {
                self.add_block(body);
                let addition = |it: Option<&Statement>| Addition::of(it?, body);
                match (addition(body.statements.first()), addition(body.statements.last())) {
                    (_, Some(Addition::Count)) if !others.is_empty() => Purpose::For,
                    (_, Some(Addition::UntilTest)) => Purpose::Repeat,
                    (Some(_), _) => Purpose::LongWhile,
                    _ => Purpose::Plain,
                }
            }
            StatementKind::Continue => Purpose::Plain,
            _ if others.iter().any(|it| self.sets(it).is_some_and(|it| it != Role::Temporary)) => {
                Purpose::LastTarget
            }
            _ => Purpose::Plain,
        }
    }

    /// Adds a statement that only leads up to another, with all that is nested in it.
    fn add_step(&mut self, statement: &Statement, whole: Span, place: Place) {
        let is_event =
            matches!(statement.kind, StatementKind::Sample(..) | StatementKind::Call { .. });
        let purpose = match is_event && self.sets(statement) == Some(Role::Temporary) {
            true => Purpose::Operand,
            false => Purpose::Unseen,
        };
        self.by_id.insert(statement.id, Part { whole, purpose, place, follows_guard: false });
        if let StatementKind::If(_, then, otherwise) = &statement.kind {
            let nested = then.statements.iter().chain(&otherwise.statements);
            nested.for_each(|it| self.add_step(it, whole, place));
        }
    }

    fn sets(&self, statement: &Statement) -> Option<Role> {
        statement.kind.target().map(|target| self.program.variables[target.0].role)
    }
}

/// What a loop has added to its body.
#[derive(Clone, Copy, PartialEq)]
enum Addition {
    GuardTest,
    Count,
    UntilTest,
}

impl Addition {
    /// For the last statement of a group, the answer is exact. For another, only whether there is one.
    fn of(statement: &Statement, block: &Block) -> Option<Addition> {
        match statement.kind {
            _ if statement.span.start >= block.span.end => Some(Addition::UntilTest),
            _ if statement.span.start >= block.span.start => None,
            StatementKind::Assign(..) => Some(Addition::Count),
            _ => Some(Addition::GuardTest),
        }
    }
}

fn leaves_loop(statement: &Statement) -> bool {
    let StatementKind::If(_, then, _) = &statement.kind else { return false };
    matches!(then.statements[..], [Statement { kind: StatementKind::Break, .. }])
}

/// The statements of a block without its claims, cut where a written one ends.
fn groups(block: &Block) -> Vec<Vec<&Statement>> {
    let mut groups: Vec<Vec<&Statement>> = Vec::new();
    let runs = |it: &&Statement| !matches!(it.kind, StatementKind::Claim(_));
    for statement in block.statements.iter().filter(runs).rev() {
        match groups.last_mut() {
            Some(group) if leads_up_to(statement, group, block) => group.push(statement),
            _ => groups.push(vec![statement]),
        }
    }
    groups.iter_mut().for_each(|group| group.reverse());
    groups.reverse();
    groups
}

/// The group is in reverse order.
fn leads_up_to(statement: &Statement, group: &[&Statement], block: &Block) -> bool {
    let is_within = |outer: &&Statement| {
        outer.span.start <= statement.span.start && statement.span.end <= outer.span.end
    };
    // A `continue` first does what the end of the round would.
    match (&group[0].kind, group.len()) {
        (StatementKind::Continue, 1) => {
            matches!(Addition::of(statement, block), Some(Addition::Count | Addition::UntilTest))
        }
        (StatementKind::Continue, _) => is_within(&group[1]),
        _ => is_within(&group[0]),
    }
}
