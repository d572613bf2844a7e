//! Finds declarations and assumptions that improve an answer, by analysing the text with them.
//!
//! It first adds every candidate that leaves the program something to do. If that helps, it drops
//! each that is not needed. So a program that nothing helps is analysed only once more.

mod candidates;

use std::rc::Rc;

use super::at_inputs::example_in;
use super::{Analysis, Bound, Cause, Report, Suggestion};
use crate::algebra::{Budgeted, Guard, OutOfBudget, work};
use crate::check::Requirement;
use crate::collections::BTreeSet;
use crate::diagnostic::Lines;
use crate::explain::Vocabulary;
use crate::flow::{Action, Graph, Node, NodeId};
use crate::program::Program;
use crate::render::subject::Subject;
use crate::search::{Failure, Search, budget};
use candidates::{Candidate, candidates, lines};

/// For all trials together, in millions of units: about what one hard analysis gets.
const SHARE: u64 = 15;
/// Each is tried twice, and a suggestion that needs more is no help.
const MOST_CANDIDATES: usize = 32;
/// Reading a changed text is work too.
const WORK_PER_BYTE: usize = 30;

/// From the worst to the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    MayFail,
    /// With so many sides proved.
    Bounded(usize),
    Exact,
}

impl Standing {
    fn of(report: &Report) -> Standing {
        let is_proved = |bound: &&Bound| matches!(bound, Bound::Proved(_));
        match &report.upper {
            Bound::Unproved(none) if none.cause == Cause::ErrorNotRuledOut => Standing::MayFail,
            _ if report.exact => Standing::Exact,
            upper => {
                Standing::Bounded([upper, &report.lower].into_iter().filter(is_proved).count())
            }
        }
    }
}

impl Analysis {
    /// Lines that were shown to rule out an error, to give a bound, or to make the bounds meet.
    pub fn suggestion(&self) -> Option<Suggestion> {
        let graph = self.graph.as_ref().filter(|_| !self.report.exact && !self.report.infinite)?;
        let vocabulary = Vocabulary::at_start(&self.program, graph);
        let trials = Trials { original: self, vocabulary, line: first_line_of_code(&self.program) };
        // What was shown before the budget ran out still stands.
        let mut best = None;
        _ = work::within(budget(graph, SHARE), || trials.improve(&mut best));
        best
    }
}

struct Trials<'a> {
    original: &'a Analysis,
    vocabulary: Vocabulary<'a>,
    /// Where the lines go.
    line: usize,
}

/// How a changed program starts its analysis.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    MayFailAt(Option<NodeId>),
    Safe,
}

impl Trials<'_> {
    fn improve(&self, best: &mut Option<Suggestion>) -> Budgeted<()> {
        let mut chosen = self.all_that_fit()?;
        let before = Standing::of(&self.original.report);
        let Some((mut standing, suggestion)) = self.attempt(&chosen)?.filter(|it| it.0 > before)
        else {
            return Ok(());
        };
        *best = Some(suggestion);
        for position in (0..chosen.len()).rev() {
            let fewer = [&chosen[..position], &chosen[position + 1..]].concat();
            if let Some((reached, shorter)) = self.attempt(&fewer)?.filter(|it| it.0 >= standing) {
                (chosen, standing, *best) = (fewer, reached, Some(shorter));
            }
        }
        Ok(())
    }

    fn all_that_fit(&self) -> Budgeted<Vec<Candidate>> {
        let (mut seen, mut chosen, mut so_far) = (Vec::new(), Vec::new(), None);
        for candidate in candidates(&self.vocabulary) {
            work::spend(0)?;
            if seen.contains(&candidate) || seen.len() == MOST_CANDIDATES {
                continue;
            }
            seen.push(candidate.clone());
            let is_order = matches!(candidate, Candidate::Order(_));
            chosen.push(candidate);
            match self.changed(&chosen).and_then(|(program, _)| self.start(&program)) {
                // This order leaves the error where it was, so the other may be the one meant.
                start @ Some(Start::MayFailAt(_)) if is_order && start == so_far => {
                    _ = chosen.pop()
                }
                None => _ = chosen.pop(),
                start => so_far = start,
            }
        }
        Ok(chosen)
    }

    fn changed(&self, chosen: &[Candidate]) -> Option<(Program, Vec<String>)> {
        let program = &self.original.program;
        let added = lines(&self.vocabulary, chosen).filter(|lines| !lines.is_empty())?;
        let source = program.source.trim_start_matches('\u{feff}');
        let (before, after) = source.split_at(Lines::new(source).start_of(self.line));
        work::charge(WORK_PER_BYTE * source.len());
        let changed = Program::parse(&format!("{before}{}\n{after}", added.join("\n"))).ok()?;
        Some((changed.asking(program.asked), added))
    }

    /// None if the additions would help only by leaving the program too little to do.
    fn start(&self, changed: &Program) -> Option<Start> {
        let graph = Rc::new(Graph::usual(changed, false).ok()?);
        let pins_more = n_pinned(&graph) > n_pinned(self.vocabulary.graph);
        if pins_more || example_in(changed, &graph).is_none() {
            return None;
        }
        match Search::start(graph) {
            Ok(search) => self.keeps_its_work(&search).then_some(Start::Safe),
            Err(Failure::Refused(it)) if matches!(it.requirement, Requirement::NoError(_)) => {
                Some(Start::MayFailAt(it.node))
            }
            Err(_) => None,
        }
    }

    /// Whether runs can still reach all that they could. Where an error left that unknown, they
    /// must reach each loop, call and tick, and each statement that might fail.
    fn keeps_its_work(&self, changed: &Search) -> bool {
        let (graph, facts) = (self.vocabulary.graph, changed.checker().facts());
        let is_needed = |id: &NodeId| match &self.original.search {
            Some(original) => original.checker().facts().reaches(*id),
            None => {
                let Node { action, hazards, .. } = &graph[*id];
                matches!(action, Action::Step { .. } | Action::Tick(_)) || !hazards.is_empty()
            }
        };
        facts.0.len() == graph.nodes.len()
            && graph.all_nodes().iter().filter(is_needed).all(|id| facts.reaches(id))
    }

    /// An analysis that the budget cut short is not the one that the user would get, so it fails.
    fn attempt(&self, chosen: &[Candidate]) -> Budgeted<Option<(Standing, Suggestion)>> {
        work::within(u64::MAX, || {
            let Some((program, lines)) = self.changed(chosen) else { return Ok(None) };
            let analysis = Analysis::of_mean(program);
            let outcome = analysis.search.is_some().then(|| {
                let message = self.message(&lines, &analysis.report);
                (Standing::of(&analysis.report), Suggestion { lines, line: self.line, message })
            });
            Ok::<_, OutOfBudget>(outcome)
        })
    }

    fn message(&self, lines: &[String], report: &Report) -> String {
        let (program, before) = (&self.original.program, &self.original.report);
        let mean = Subject::of(program, program.asked).mean;
        let mut gains = Vec::new();
        if Standing::of(before) == Standing::MayFail {
            gains.push("the run-time error is ruled out".to_owned());
        }
        let sides = [("<=", &before.upper, &report.upper), (">=", &before.lower, &report.lower)];
        let gained = sides.into_iter().find_map(|side| match side {
            (_, _, Bound::Proved(it)) if report.exact => {
                Some(format!("the bounds meet: `{mean} = {}`", it.bound))
            }
            (sign, Bound::Unproved(_), Bound::Proved(it))
                if gains.is_empty() || it.bound != "0" =>
            {
                Some(format!("`{mean} {sign} {}` is proved", it.bound))
            }
            _ => None,
        });
        gains.extend(gained);
        format!("with `{}`, {}", lines.join("` and `"), gains.join(", and "))
    }
}

/// How many forms the assumptions leave one value, or for integers, two.
fn n_pinned(graph: &Graph) -> usize {
    let ranges = graph.precondition.iter().flat_map(Guard::ranges);
    let pinned = ranges.filter(|(form, range)| {
        let Some((low, high)) = range.low.as_ref().zip(range.negated_high.as_ref()) else {
            return false;
        };
        let is_whole = form.variables().iter().all(|var| var.denominator().is_some());
        -&(&low.at + &high.at) <= i64::from(is_whole).into()
    });
    BTreeSet::from_iter(pinned.map(|(form, _)| form.variables())).len()
}

/// Opening comments stay first, as one may name the student.
fn first_line_of_code(program: &Program) -> usize {
    let source = program.source.trim_start_matches('\u{feff}');
    let mut rest = source.trim_start();
    while rest.starts_with('#') || rest.starts_with("//") {
        rest = rest.trim_start_matches(|sign| sign != '\n' && sign != '\r').trim_start();
    }
    Lines::new(source).line_of(source.len() - rest.len())
}
