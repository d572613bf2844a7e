//! Infers Γ by abstract interpretation over conjunctions of inequalities.

mod candidates;
mod join;
mod liveness;
mod modes;
mod thresholds;
mod transfer;

pub use liveness::Liveness;

use super::budget::ensure_left;
use super::logic::guards::{common_facts, is_linear, plain_join};
use super::logic::polyhedra;
use super::tuning::{DEEPEST_NESTING, MOST_DISJUNCTS, ROUNDS_TO_JOIN, ROUNDS_WITH_THRESHOLDS};
use crate::algebra::{Budgeted, Guard, Interval, Polynomial, Rational, work};
use crate::certificate::{Facts, Invariants};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{
    Action, Call, CycleId, CycleKind, Graph, Move, NodeId, NodeRange, Procedure, conjoin,
};
use candidates::Candidates;
use join::{includes, join, widen};
use modes::{Mode, Modes};
use thresholds::thresholds;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Full,
    /// Also tries, at each node, the facts that later claims need.
    GuidedByClaims,
    /// Keeps linear facts only, and forgets whatever a cycle changes.
    Plain,
    None,
}

struct Inference<'a> {
    graph: &'a Graph,
    live: &'a Liveness,
    effort: Effort,
    candidates: Candidates,
    modes: Modes,
    facts: Invariants,
    /// What has come along each edge since its target was last visited.
    arrivals: Vec<Vec<Facts>>,
    groups: Groups,
    depth: usize,
}

/// How far the iteration of each group of procedures has come.
#[derive(Default)]
struct Groups {
    /// How often the facts at a procedure's entry or exit have grown.
    n_raises: BTreeMap<NodeId, usize>,
    /// Those that are being iterated.
    open: BTreeSet<CycleId>,
    /// Those whose facts have grown since their last pass.
    stale: BTreeSet<CycleId>,
    /// Earlier callers of a shared group must see its new facts.
    shared_has_grown: bool,
    /// The facts with which each group that has one caller was last entered.
    entered_with: BTreeMap<CycleId, Facts>,
}

/// Claimed facts are taken on trust here: the checker sees to them.
pub fn infer(graph: &Graph, live: &Liveness, effort: Effort) -> Budgeted<Invariants> {
    let candidates = match effort {
        Effort::GuidedByClaims => Candidates::from_claims(graph)?,
        Effort::Full | Effort::Plain => Candidates::default(),
        Effort::None => return Ok(Invariants(vec![vec![Guard::always()]; graph.nodes.len()])),
    };
    let mut inference = Inference {
        graph,
        live,
        effort,
        candidates,
        modes: if effort == Effort::Plain { Modes::default() } else { Modes::of(graph) },
        facts: Invariants(vec![Vec::new(); graph.nodes.len()]),
        arrivals: vec![Vec::new(); graph.nodes.len()],
        groups: Groups::default(),
        depth: 0,
    };
    let others = graph.meaning.vars().filter(|var| !graph.inputs.contains(var));
    let zeros = others
        .filter(|var| live.is_live(NodeId::START, *var))
        .map(|var| (Polynomial::from(var), Interval::point(Rational::ZERO)));
    let mut start = conjoin(&graph.precondition, Guard::from_ranges(zeros).as_slice())?;
    start.retain(|facts| !polyhedra::is_empty(facts));
    loop {
        inference.arrivals[NodeId::START.0] = vec![start.clone()];
        inference.groups.entered_with.clear();
        inference.pass(graph.main_nodes())?;
        if !std::mem::take(&mut inference.groups.shared_has_grown) {
            return Ok(inference.facts);
        }
    }
}

/// Whether several calls from outside enter a group.
pub fn is_shared(graph: &Graph, cycle: CycleId) -> bool {
    matches!(&graph[cycle].kind, CycleKind::Group { callers, .. } if callers.len() > 1)
}

/// Whether only its claims keep a function's body from being copied into its one caller.
fn is_like_a_copy(graph: &Graph, cycle: CycleId) -> bool {
    matches!(graph[cycle].kind, CycleKind::Group { is_recursive: false, .. })
        && !is_shared(graph, cycle)
}

impl Inference<'_> {
    fn pass(&mut self, nodes: NodeRange) -> Budgeted<()> {
        let mut id = nodes.start;
        while id < nodes.end {
            work::spend(4)?;
            let arrivals = std::mem::take(&mut self.arrivals[id.0]);
            if let Some(cycle) = self.graph.loop_at(id) {
                let entry = self.by_mode(id, arrivals.concat())?;
                self.nested(|inference| inference.run_loop(cycle, entry))?;
                id = self.graph[cycle].nodes.end;
                continue;
            }
            self.visit(id, self.merged(id, &arrivals)?)?;
            id = id.following();
        }
        Ok(())
    }

    fn nested(&mut self, task: impl FnOnce(&mut Self) -> Budgeted<()>) -> Budgeted<()> {
        if self.depth == DEEPEST_NESTING {
            return Err(work::give_up());
        }
        self.depth += 1;
        task(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn merged(&self, id: NodeId, arrivals: &[Facts]) -> Budgeted<Facts> {
        Ok(match arrivals {
            [only] if only.len() <= MOST_DISJUNCTS => only.clone(),
            _ => self.by_mode(id, arrivals.concat())?.into_values().collect(),
        })
    }

    /// One conjunction for each mode in which a run arrives at a node.
    fn by_mode(&self, id: NodeId, disjuncts: Facts) -> Budgeted<BTreeMap<Mode, Guard>> {
        let mut all = BTreeMap::new();
        for (mode, alike) in self.modes.sorted(disjuncts) {
            all.extend(self.joined(id, alike)?.map(|joined| (mode, joined)));
        }
        Ok(all)
    }

    /// One conjunction for all that arrives at a node; none if nothing does.
    fn joined(&self, id: NodeId, disjuncts: Facts) -> Budgeted<Option<Guard>> {
        let mut disjuncts = disjuncts.into_iter();
        let Some(mut all) = disjuncts.next() else { return Ok(None) };
        for next in disjuncts {
            all = match self.effort {
                Effort::Plain => plain_join(&all, &next),
                _ => self.candidates.after_join(id, [&all, &next], join(&all, &next)?),
            };
        }
        Ok(Some(all))
    }

    fn visit(&mut self, id: NodeId, mut facts: Facts) -> Budgeted<()> {
        let node = &self.graph[id];
        for claim in &node.claims {
            facts = conjoin(&facts, &claim.facts.holds)?;
            facts.retain(|facts| !polyhedra::is_empty(facts));
        }
        self.facts[id] = facts;
        let moves = match &node.action {
            Action::Call(call) => self.call(id, call)?,
            _ => self.graph.moves(id, &self.facts[id])?,
        };
        for target in node.next.iter().copied().collect::<BTreeSet<_>>() {
            let arriving = self.after(id, moves.iter().filter(|step| step.target == target))?;
            self.arrivals[target.0].extend((!arriving.is_empty()).then_some(arriving));
        }
        Ok(())
    }

    fn after<'m>(&mut self, id: NodeId, moves: impl Iterator<Item = &'m Move>) -> Budgeted<Facts> {
        let n_vars = self.graph.meaning.n_vars();
        let mut arriving = Vec::new();
        for step in moves {
            let is_live = |var| self.live.is_live(step.target, var);
            for before in &self.facts[id] {
                let Some(after) = transfer::after_move(before, step, &is_live, n_vars)? else {
                    continue;
                };
                arriving.push(match self.effort {
                    Effort::Plain => after.filter(|form, _| is_linear(form)),
                    _ => self.candidates.after_move(before, step, after)?,
                });
            }
        }
        Ok(arriving)
    }

    fn run_loop(&mut self, cycle: CycleId, entry: BTreeMap<Mode, Guard>) -> Budgeted<()> {
        type Head = BTreeMap<Mode, Guard>;
        let (graph, nodes) = (self.graph, self.graph[cycle].nodes);
        let targets = nodes.iter().flat_map(|id| graph[id].next.iter().copied());
        let exits: BTreeMap<NodeId, usize> = targets
            .filter(|target| *target >= nodes.end)
            .map(|exit| (exit, self.arrivals[exit.0].len()))
            .collect();
        // Runs the body from these facts, and gives the facts at the head after that.
        let round = |inference: &mut Self, head: &Head| -> Budgeted<Head> {
            for (exit, n_earlier) in &exits {
                inference.arrivals[exit.0].truncate(*n_earlier);
            }
            inference.visit(nodes.start, head.values().cloned().collect())?;
            inference.pass(NodeRange::new(nodes.start.following(), nodes.end))?;
            let back = std::mem::take(&mut inference.arrivals[nodes.start.0]).concat();
            inference.by_mode(nodes.start, entry.values().cloned().chain(back).collect())
        };
        let modifies = &graph[cycle].modifies;
        let unchanged = common_facts(&Vec::from_iter(entry.values().cloned()))
            .filter(|form, _| !form.mentions(&|var| modifies.contains(&var)));
        if entry.is_empty() || self.effort == Effort::Plain {
            let head = entry.keys().map(|mode| (mode.clone(), unchanged.clone())).collect();
            return round(self, &head).map(drop);
        }

        let covers = |wider: &Head, (mode, guard): (&Mode, &Guard)| {
            wider.get(mode).is_some_and(|own| includes(own, guard))
        };
        let covers_all = |wider: &Head, other: &Head| other.iter().all(|it| covers(wider, it));
        let (mut head, mut n_raises) = (entry.clone(), BTreeMap::<Mode, usize>::new());
        let reached = loop {
            let reached = round(self, &head)?;
            let uncovered = Vec::from_iter(reached.iter().filter(|it| !covers(&head, *it)));
            if uncovered.is_empty() {
                break reached;
            }
            for (mode, new) in uncovered {
                let Some(old) = head.get_mut(mode) else {
                    head.insert(mode.clone(), new.clone());
                    continue;
                };
                let n_raises = n_raises.entry(mode.clone()).or_default();
                let raised = self.raised(cycle, nodes.start, [old, new], *n_raises)?;
                *old = raised.and(&unchanged).unwrap_or_default();
                *n_raises += 1;
            }
        };
        // Widening may have given up what the loop's guard restores.
        let narrowed = |(mode, new): (Mode, Guard)| Some((head[&mode].and(&new)?, mode));
        let narrower: Head =
            reached.into_iter().filter_map(narrowed).map(|(guard, mode)| (mode, guard)).collect();
        if !covers_all(&narrower, &head) && !covers_all(&narrower, &round(self, &narrower)?) {
            round(self, &head)?;
        }
        Ok(())
    }

    /// Facts for a node of the cycle that include the old and the new, ever more coarsely.
    fn raised(
        &self,
        cycle: CycleId,
        id: NodeId,
        [old, new]: [&Guard; 2],
        n_rounds: usize,
    ) -> Budgeted<Guard> {
        ensure_left()?;
        let raised = match n_rounds {
            _ if self.effort == Effort::Plain => old.shared_with(new),
            0..ROUNDS_TO_JOIN => join(old, new)?,
            ROUNDS_TO_JOIN..ROUNDS_WITH_THRESHOLDS => {
                widen(old, new, &|form| thresholds(self.graph, cycle, form))
            }
            _ => widen(old, new, &|_| Vec::new()),
        };
        Ok(self.candidates.after_join(id, [old, new], raised))
    }

    /// Brings the callee's facts up to date, and gives the moves over the call.
    fn call(&mut self, id: NodeId, call: &Call) -> Budgeted<Vec<Move>> {
        let (graph, callee) = (self.graph, &self.graph[call.procedure]);
        let group = callee.group;
        let is_outermost = self.groups.open.insert(group);
        let entering = self.after(id, graph.moves(id, &self.facts[id])?.iter())?;
        let is_restarted =
            is_outermost && !is_shared(graph, group) && self.restart_if_changed(group, &entering);
        if !is_like_a_copy(graph, group) {
            self.raise(group, callee.entry, entering)?;
        } else if is_restarted {
            self.nested(|inference| inference.run_once(callee, entering))?;
        }
        if is_outermost {
            self.groups.shared_has_grown |=
                is_shared(graph, group) && self.groups.stale.contains(&group);
            self.nested(|inference| inference.run_group(group))?;
            self.groups.open.remove(&group);
        }
        graph.returns(id, call, &self.facts[callee.exit])
    }

    fn restart_if_changed(&mut self, group: CycleId, entering: &Facts) -> bool {
        if self.groups.entered_with.insert(group, entering.clone()).as_ref() == Some(entering) {
            return false;
        }
        for id in self.graph[group].nodes.iter() {
            self.facts[id].clear();
            self.groups.n_raises.remove(&id);
        }
        true
    }

    /// Keeps cases apart as a copy of the body would, so that a printed proof finds its facts again.
    fn run_once(&mut self, procedure: &Procedure, entering: Facts) -> Budgeted<()> {
        let leaving = self.run_body(procedure, self.merged(procedure.entry, &[entering])?)?;
        self.facts[procedure.exit] = self.merged(procedure.exit, &leaving)?;
        Ok(())
    }

    /// Gives what arrives at the exit.
    fn run_body(&mut self, procedure: &Procedure, at_entry: Facts) -> Budgeted<Vec<Facts>> {
        self.visit(procedure.entry, at_entry)?;
        self.pass(NodeRange::new(procedure.entry.following(), procedure.exit))?;
        Ok(std::mem::take(&mut self.arrivals[procedure.exit.0]))
    }

    fn run_group(&mut self, group: CycleId) -> Budgeted<()> {
        while self.groups.stale.remove(&group) {
            for procedure in self.graph.procedures_of(group) {
                let leaving = self.run_body(procedure, self.facts[procedure.entry].clone())?;
                self.raise(group, procedure.exit, leaving.concat())?;
            }
        }
        Ok(())
    }

    /// Makes the facts at a procedure's entry or exit include these too.
    fn raise(&mut self, group: CycleId, id: NodeId, arriving: Facts) -> Budgeted<()> {
        let Some(new) = self.joined(id, arriving)? else { return Ok(()) };
        let raised = match self.facts[id].first() {
            Some(old) if includes(old, &new) => return Ok(()),
            Some(old) => {
                let n_raises = self.groups.n_raises.get(&id).copied().unwrap_or(0);
                self.groups.n_raises.insert(id, n_raises + 1);
                // There is no narrowing here, so a bound gets one more round to settle.
                self.raised(group, id, [old, &new], n_raises.saturating_sub(1))?
            }
            None => new,
        };
        self.facts[id] = vec![raised];
        self.groups.stale.insert(group);
        Ok(())
    }
}
