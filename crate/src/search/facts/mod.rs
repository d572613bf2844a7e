//! Infers Γ by abstract interpretation over conjunctions of inequalities.

mod join;
mod liveness;
mod transfer;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub use liveness::Liveness;

use super::polyhedra;
use crate::algebra::{Guard, Polynomial, Rational, work};
use crate::certificate::Facts;
use crate::flow::{Action, Call, CycleId, CycleKind, Graph, Move, NodeId, conjoin};
use join::{includes, join, plain_join, widen};

/// Rounds of a cycle before its facts are widened, and before thresholds are given up.
const ROUNDS_TO_JOIN: usize = 2;
const ROUNDS_WITH_THRESHOLDS: usize = 14;
const MOST_DISJUNCTS: usize = 4;
/// Deeper cycles would take exponentially many rounds, and too much stack.
pub const DEEPEST_NESTING: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Full,
    /// Keeps linear facts only, and forgets whatever a cycle changes.
    Plain,
}

struct Inference<'a> {
    graph: &'a Graph,
    live: &'a Liveness,
    effort: Effort,
    facts: Vec<Facts>,
    /// What has come along each edge since its target was last visited.
    arrivals: Vec<Vec<Facts>>,
    /// How often the facts at a procedure's entry or exit have grown.
    n_raises: BTreeMap<NodeId, usize>,
    /// The groups that are being iterated, and those whose facts have grown since their last pass.
    open_groups: BTreeSet<CycleId>,
    stale_groups: BTreeSet<CycleId>,
    shared_has_grown: bool,
    /// The facts with which each group that has one caller was last entered.
    entered_with: BTreeMap<CycleId, Facts>,
    depth: usize,
}

/// Claimed facts are taken on trust here: the checker sees to them.
pub fn infer(graph: &Graph, live: &Liveness, effort: Effort) -> Vec<Facts> {
    let n_nodes = graph.nodes.len();
    let (facts, arrivals) = (vec![Vec::new(); n_nodes], vec![Vec::new(); n_nodes]);
    let (n_raises, open_groups, stale_groups) = Default::default();
    let mut inference = Inference {
        graph,
        live,
        effort,
        facts,
        arrivals,
        n_raises,
        open_groups,
        stale_groups,
        shared_has_grown: true,
        entered_with: BTreeMap::new(),
        depth: 0,
    };
    let zeros =
        graph.meaning.vars().filter(|var| !graph.inputs.contains(var) && live.is_live(0, *var));
    let zeros =
        zeros.map(|var| (Polynomial::from(var), crate::algebra::Interval::point(Rational::ZERO)));
    let mut start = conjoin(&graph.precondition, Guard::from_ranges(zeros).as_slice());
    start.retain(|facts| !polyhedra::is_empty(facts));
    while std::mem::take(&mut inference.shared_has_grown) && !work::exhausted() {
        inference.arrivals[0] = vec![start.clone()];
        inference.entered_with.clear();
        inference.pass(0..graph.end + 1);
    }
    inference.facts
}

/// One conjunction that all the disjuncts imply.
pub fn common_facts(facts: &[Guard]) -> Guard {
    facts.iter().cloned().reduce(|left, right| plain_join(&left, &right)).unwrap_or_default()
}

impl Inference<'_> {
    fn pass(&mut self, nodes: Range<NodeId>) {
        let mut id = nodes.start;
        while id < nodes.end && work::spend(4) {
            let arrivals = std::mem::take(&mut self.arrivals[id]);
            if let Some(cycle) = self.graph.loop_at(id) {
                let entry = self.joined(arrivals.concat());
                self.nested(|inference| inference.run_loop(cycle, entry));
                id = self.graph.cycles[cycle].nodes.end;
                continue;
            }
            let facts = match arrivals.as_slice() {
                [only] if only.len() <= MOST_DISJUNCTS => only.clone(),
                _ => self.joined(arrivals.concat()).into_iter().collect(),
            };
            self.visit(id, facts);
            id += 1;
        }
    }

    fn nested(&mut self, task: impl FnOnce(&mut Self)) {
        self.depth += 1;
        if self.depth <= DEEPEST_NESTING || work::give_up() {
            task(self);
        }
        self.depth -= 1;
    }

    fn joined(&self, disjuncts: Facts) -> Option<Guard> {
        let join = if self.effort == Effort::Full { join } else { plain_join };
        disjuncts.into_iter().reduce(|left, right| join(&left, &right))
    }

    fn visit(&mut self, id: NodeId, mut facts: Facts) {
        let node = &self.graph.nodes[id];
        for claim in &node.claims {
            facts = conjoin(&facts, &claim.facts.holds);
            facts.retain(|facts| !polyhedra::is_empty(facts));
        }
        self.facts[id] = facts;
        let moves = match &node.action {
            Action::Call(call) => self.call(id, call),
            _ => self.graph.moves(id),
        };
        for target in node.next.iter().copied().collect::<BTreeSet<_>>() {
            let arriving = self.after(id, moves.iter().filter(|step| step.target == target));
            self.arrivals[target].extend((!arriving.is_empty()).then_some(arriving));
        }
    }

    fn after<'m>(&self, id: NodeId, moves: impl Iterator<Item = &'m Move>) -> Facts {
        let after = |before: &Guard, step: &Move| {
            let is_live = |var| self.live.is_live(step.target, var);
            let facts = transfer::after_move(before, step, &is_live, self.graph.meaning.n_vars())?;
            let is_linear =
                |form: &Polynomial| form.terms().iter().all(|(m, _)| m.as_variable().is_some());
            Some(if self.effort == Effort::Full {
                facts
            } else {
                facts.filter(|form, _| is_linear(form))
            })
        };
        moves
            .flat_map(|step| self.facts[id].iter().filter_map(move |before| after(before, step)))
            .collect()
    }

    fn run_loop(&mut self, cycle: CycleId, entry: Option<Guard>) {
        let (graph, nodes) = (self.graph, self.graph.cycles[cycle].nodes.clone());
        let exits: BTreeSet<NodeId> = nodes
            .clone()
            .flat_map(|id| graph.nodes[id].next.clone())
            .filter(|id| *id >= nodes.end)
            .collect();
        let n_earlier: Vec<usize> = exits.iter().map(|exit| self.arrivals[*exit].len()).collect();
        // Runs the body from these facts, and gives the facts at the head after that.
        let round = |inference: &mut Self, head: Option<Guard>| {
            exits
                .iter()
                .zip(&n_earlier)
                .for_each(|(exit, n)| inference.arrivals[*exit].truncate(*n));
            inference.visit(nodes.start, head.into_iter().collect());
            inference.pass(nodes.start + 1..nodes.end);
            let back = std::mem::take(&mut inference.arrivals[nodes.start]).concat();
            inference.joined(entry.iter().cloned().chain(back).collect()).unwrap_or_default()
        };
        let Some(mut head) = entry.clone() else { return drop(round(self, None)) };
        let modifies = &graph.cycles[cycle].modifies;
        let unchanged = head.filter(|form, _| !form.mentions(&|var| modifies.contains(&var)));
        if self.effort == Effort::Plain {
            return drop(round(self, Some(unchanged)));
        }

        let mut n_rounds = 0;
        let reached = loop {
            let reached = round(self, Some(head.clone()));
            if includes(&head, &reached) || work::exhausted() {
                break reached;
            }
            head =
                self.raised(cycle, &head, &reached, n_rounds).and(&unchanged).unwrap_or_default();
            n_rounds += 1;
        };
        // Widening may have given up what the loop's guard restores.
        if let Some(narrower) = head.and(&reached).filter(|narrower| !includes(narrower, &head))
            && !includes(&narrower, &round(self, Some(narrower.clone())))
        {
            round(self, Some(head));
        }
    }

    fn raised(&self, cycle: CycleId, old: &Guard, new: &Guard, n_rounds: usize) -> Guard {
        match n_rounds {
            _ if self.effort == Effort::Plain => old.shared_with(new),
            0..ROUNDS_TO_JOIN => join(old, new),
            ROUNDS_TO_JOIN..ROUNDS_WITH_THRESHOLDS => {
                widen(old, new, &|form| self.thresholds(cycle, form))
            }
            _ => widen(old, new, &|_| Vec::new()),
        }
    }

    /// Zero, and the values at which a cycle tests a form or could fail on it. A form that is
    /// never tested takes those of its variables.
    fn thresholds(&self, cycle: CycleId, form: &Polynomial) -> Vec<Rational> {
        let nodes = &self.graph.nodes[self.graph.cycles[cycle].nodes.clone()];
        let ends_for = |form: &Polynomial| {
            let mut ends = Vec::new();
            for node in nodes.iter().take_while(|_| work::spend(1)) {
                let tests = match &node.action {
                    Action::Branch(split) => [split.holds.as_slice(), &split.fails],
                    _ => [&[][..]; 2],
                };
                let hazards = node.hazards.iter().map(|hazard| &hazard.states);
                for range in tests
                    .into_iter()
                    .flatten()
                    .chain(hazards)
                    .filter_map(|guard| guard.range_of(form))
                {
                    ends.extend(range.low.iter().map(|end| end.at.clone()));
                    ends.extend(range.negated_high.iter().map(|end| -&end.at));
                }
            }
            ends
        };
        let mut ends = ends_for(form);
        if ends.is_empty() {
            let borrowed = form.variables().into_iter().flat_map(|var| ends_for(&var.into()));
            ends.extend(borrowed.flat_map(|end| [-&end, end]));
        }
        let near =
            ends.iter().flat_map(|end| (-2..=1).map(move |step| end + &Rational::from(step)));
        near.chain([Rational::ZERO]).collect()
    }

    /// Brings the callee's facts up to date, and gives the moves over the call.
    fn call(&mut self, id: NodeId, call: &Call) -> Vec<Move> {
        let (graph, callee) = (self.graph, &self.graph.procedures[call.procedure]);
        let (group, nodes) = (callee.group, graph.cycles[callee.group].nodes.clone());
        let is_outermost = self.open_groups.insert(group);
        let is_shared = matches!(&graph.cycles[group].kind, CycleKind::Group { callers, .. } if callers.len() > 1);
        let entering = self.after(id, graph.moves(id).iter());
        if is_outermost
            && !is_shared
            && self.entered_with.insert(group, entering.clone()).as_ref() != Some(&entering)
        {
            self.facts[nodes.clone()].fill(Vec::new());
            nodes.for_each(|id| _ = self.n_raises.remove(&id));
        }
        self.raise(group, callee.entry, entering);
        if is_outermost {
            self.shared_has_grown |= is_shared && self.stale_groups.contains(&group);
            self.nested(|inference| inference.run_group(group));
            self.open_groups.remove(&group);
        }
        graph.returns(id, call, &self.facts[callee.exit])
    }

    fn run_group(&mut self, group: CycleId) {
        while self.stale_groups.remove(&group) && !work::exhausted() {
            for procedure in self.graph.procedures_of(group) {
                self.visit(procedure.entry, self.facts[procedure.entry].clone());
                self.pass(procedure.entry + 1..procedure.exit);
                let leaving = std::mem::take(&mut self.arrivals[procedure.exit]).concat();
                self.raise(group, procedure.exit, leaving);
            }
        }
    }

    /// Makes the facts at a procedure's entry or exit include these too.
    fn raise(&mut self, group: CycleId, id: NodeId, arriving: Facts) {
        let Some(new) = self.joined(arriving) else { return };
        let raised = match self.facts[id].first() {
            Some(old) if includes(old, &new) => return,
            Some(old) => {
                let n_raises = self.n_raises.get(&id).copied().unwrap_or(0);
                self.n_raises.insert(id, n_raises + 1);
                // There is no narrowing here, so a bound gets one more round to settle.
                self.raised(group, old, &new, n_raises.saturating_sub(1))
            }
            None => new,
        };
        self.facts[id] = vec![raised];
        self.stale_groups.insert(group);
    }
}
