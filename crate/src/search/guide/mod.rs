//! The shape of a loop must not matter. So a program with `while true … break`, a flag or a program
//! counter is also searched as plain `while` loops, and the potentials at their heads are tried at the
//! same tests of the program as it was written.

mod flags;
mod rotation;

use super::Search;
use super::budget::budget;
use super::tuning::CHECK_SHARE;
use crate::algebra::work;
use crate::certificate::{Potentials, Question};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Graph, Place};
use crate::program::{Block, Program, Side, StatementId, StatementKind};

pub use rotation::Entry;

pub struct Guide {
    /// On the plain loops.
    search: Box<Search>,
    /// The tests at the end of a loop that are taken to hold as it is entered.
    tests_at_entry: BTreeSet<StatementId>,
}

/// What was made plain.
#[derive(Default)]
struct Changes {
    n_loops: usize,
    last_tests: BTreeSet<StatementId>,
}

impl Guide {
    /// None if no loop has a plainer shape. With [`Entry::Anyhow`], none unless that makes a difference.
    pub fn of(program: &Program, graph: &Graph, entry: Entry) -> Option<Guide> {
        let (mut plain, mut changes) = (program.clone(), Changes::default());
        for function in &mut plain.functions {
            make_plain(&mut function.body, entry, &mut changes);
        }
        if changes.n_loops == 0 || entry == Entry::Anyhow && changes.last_tests.is_empty() {
            return None;
        }
        let build = || Graph::new(&plain, graph.layout.clone());
        let search =
            Search::start(work::within(budget(graph, CHECK_SHARE), build).ok()?.into()).ok()?;
        changes.last_tests.retain(|_| entry == Entry::AfterTest);
        Some(Guide { search: search.into(), tests_at_entry: changes.last_tests })
    }

    /// For the nodes of `graph` that are heads of the plain loops; and whether they are exact there.
    pub(super) fn potentials(
        &mut self,
        graph: &Graph,
        (question, side): (Question, Side),
    ) -> Option<(Potentials, bool)> {
        self.search.prove_with_lower_moments(question, side);
        let (plain, found) =
            (self.search.checker.graph(), self.search.found.get(&(question, side))?);
        // Of a statement that was copied, the last copy is the one inside the loop.
        let heads = found.derivation.cuts.iter().filter(|(id, _)| plain.loop_at(**id).is_some());
        let by_place = heads.map(|(id, value)| ((plain[*id].activation, plain[*id].place), value));
        let by_place = BTreeMap::from_iter(by_place);
        let mut own = Potentials::new();
        for id in graph.all_nodes().iter() {
            let node = &graph[id];
            let Some(&potential) = by_place.get(&(node.activation, node.place)) else { continue };
            own.insert(id, potential.clone());
            if matches!(node.place, Place::Before(test) if self.tests_at_entry.contains(&test)) {
                own.insert(graph.entrances(node.cycle?)[0], potential.clone());
            }
        }
        Some((own, found.is_exact()))
    }
}

fn make_plain(block: &mut Block, entry: Entry, changes: &mut Changes) {
    for mut statement in std::mem::take(&mut block.statements) {
        match &mut statement.kind {
            StatementKind::While(_, body) => make_plain(body, entry, changes),
            StatementKind::If(_, then, otherwise) => {
                make_plain(then, entry, changes);
                make_plain(otherwise, entry, changes);
            }
            _ => {}
        }
        let endless = flags::as_endless_body(&statement, &block.statements);
        match endless.and_then(|body| rotation::as_plain_loop(&body, entry)) {
            Some(plain) => {
                block.statements.extend(plain.statements);
                changes.last_tests.extend(plain.last_test);
                changes.n_loops += 1;
            }
            None => block.statements.push(statement),
        }
    }
}
