//! The control-flow graph.
//!
//! Nodes are numbered in the order of execution: only an edge to a loop's head goes backwards.
//! Most calls are inlined, so that each call site has its own specification. The rest go to
//! procedures, which save and restore their own variables in the one store that all share.

use std::collections::BTreeSet;
use std::ops::Range;

use smallvec::SmallVec;

use super::{Hazard, Law, Meaning, Split};
use crate::algebra::{Guard, Piecewise, Polynomial, Var, work};
use crate::diagnostic::Span;
use crate::program::{FunctionId, Side, StatementId};

pub type NodeId = usize;
pub type CycleId = usize;

/// Disjoint guards that cover every state, each with a value.
pub type Cases<T> = Vec<(Guard, T)>;

#[derive(Debug)]
pub struct Graph {
    pub meaning: Meaning,
    /// A run starts at node 0, and the nodes up to `end` are the main program's.
    pub nodes: Vec<Node>,
    pub end: NodeId,
    pub cycles: Vec<Cycle>,
    pub procedures: Vec<Procedure>,
    pub activations: Vec<Activation>,
    pub inputs: BTreeSet<Var>,
    /// Disjoint ways to satisfy the `assume`s.
    pub precondition: Vec<Guard>,
}

#[derive(Debug)]
pub struct Node {
    pub action: Action,
    pub next: SmallVec<[NodeId; 2]>,
    pub hazards: Vec<Hazard>,
    pub claims: Vec<Claim>,
    /// The innermost cycle around it; none if it runs at most once.
    pub cycle: Option<CycleId>,
    pub place: Place,
    pub span: Span,
    pub activation: usize,
}

#[derive(Debug)]
pub enum Action {
    Skip,
    /// Adds one to the time T: a loop body or a call is entered. Between two steps that pace a
    /// cycle, no node of that cycle runs twice in one activation.
    Step {
        paces_cycle: bool,
    },
    Tick(Piecewise),
    Assign(Var, Cases<Polynomial>),
    Sample(Var, Cases<Law>),
    Branch(Split),
    /// Takes the first edge with this probability.
    Coin(Piecewise),
    Adversary,
    Call(Call),
    /// The end of a procedure, or of the run.
    Exit,
}

#[derive(Debug)]
pub struct Call {
    pub procedure: usize,
    pub arguments: Cases<Vec<Polynomial>>,
    pub result: Option<Var>,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub side: Side,
    pub facts: Split,
    pub potential: Piecewise,
    pub span: Span,
}

/// Where a node stands in the text of its activation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// For a `while`, its head.
    Before(StatementId),
    /// The end of a statement's first (0) or second (1) block.
    EndOfBlock(StatementId, usize),
    EndOfFunction,
    Between,
}

/// Nodes that can run more than once: a loop, or a group of procedures.
#[derive(Debug)]
pub struct Cycle {
    /// A loop's first node is its head, and is entered only from the node before it.
    pub nodes: Range<NodeId>,
    /// The variables that one execution may change, through its calls too.
    pub modifies: BTreeSet<Var>,
    pub kind: CycleKind,
}

#[derive(Debug)]
pub enum CycleKind {
    Loop,
    /// Procedures that call each other, and the nodes outside them that call in.
    Group {
        procedures: Range<usize>,
        is_recursive: bool,
        callers: Vec<NodeId>,
    },
}

#[derive(Debug)]
pub struct Procedure {
    pub function: FunctionId,
    pub group: CycleId,
    pub entry: NodeId,
    pub exit: NodeId,
    pub parameters: Vec<Var>,
    /// Its locals, its result and the parameters that it assigns.
    pub overwrites: BTreeSet<Var>,
    pub result: Var,
}

/// One copy of a function's body.
#[derive(Debug)]
pub struct Activation {
    pub function: FunctionId,
    /// For an inlined copy: the activation and the statement that call it, and the variable
    /// that receives its result.
    pub caller: Option<(usize, StatementId, Option<Var>)>,
    pub nodes: Range<NodeId>,
}

impl Node {
    pub fn is_random(&self) -> bool {
        matches!(self.action, Action::Coin(_) | Action::Sample(..))
    }

    /// The variable that it sets itself, leaving callees aside.
    pub fn target(&self) -> Option<Var> {
        match &self.action {
            Action::Assign(var, _) | Action::Sample(var, _) => Some(*var),
            Action::Call(call) => call.result,
            _ => None,
        }
    }

    /// Every value that its action computes or tests.
    pub fn operands(&self) -> Vec<Piecewise> {
        let case =
            |guard: &Guard, p: &Polynomial| Piecewise::from_terms([(guard.clone(), p.clone())]);
        let tests = |guard: &Guard| case(guard, &Polynomial::one());
        let each = |guard: &Guard, values: Vec<&Polynomial>| -> Vec<Piecewise> {
            values.into_iter().map(|value| case(guard, value)).chain([tests(guard)]).collect()
        };
        match &self.action {
            Action::Tick(value) | Action::Coin(value) => vec![value.clone()],
            Action::Assign(_, cases) => cases.iter().flat_map(|(g, p)| each(g, vec![p])).collect(),
            Action::Sample(_, cases) => {
                cases.iter().flat_map(|(guard, law)| each(guard, law.parameters())).collect()
            }
            Action::Branch(split) => split.holds.iter().chain(&split.fails).map(tests).collect(),
            Action::Call(call) => call
                .arguments
                .iter()
                .flat_map(|(g, values)| each(g, values.iter().collect()))
                .collect(),
            Action::Skip | Action::Step { .. } | Action::Adversary | Action::Exit => Vec::new(),
        }
    }

    pub fn claim(&self, side: Side) -> Option<&Claim> {
        self.claims.iter().find(|claim| claim.side == side)
    }
}

impl Graph {
    /// The loop whose head this node is.
    pub fn loop_at(&self, id: NodeId) -> Option<CycleId> {
        let cycle = self.nodes[id].cycle?;
        let Cycle { nodes, kind, .. } = &self.cycles[cycle];
        (nodes.start == id && matches!(kind, CycleKind::Loop)).then_some(cycle)
    }

    pub fn procedures_of(&self, cycle: CycleId) -> &[Procedure] {
        match &self.cycles[cycle].kind {
            CycleKind::Group { procedures, .. } => &self.procedures[procedures.clone()],
            CycleKind::Loop => &[],
        }
    }

    /// The group that a node calls.
    pub fn callee(&self, id: NodeId) -> Option<CycleId> {
        match &self.nodes[id].action {
            Action::Call(call) => Some(self.procedures[call.procedure].group),
            _ => None,
        }
    }

    /// The nodes from which a cycle is entered.
    pub fn entrances(&self, cycle: CycleId) -> Vec<NodeId> {
        match &self.cycles[cycle].kind {
            CycleKind::Group { callers, .. } => callers.clone(),
            CycleKind::Loop => vec![self.cycles[cycle].nodes.start - 1],
        }
    }

    /// These nodes and all that they may call, in ascending order.
    pub fn with_callees(&self, nodes: Range<NodeId>) -> Vec<NodeId> {
        let mut groups = BTreeSet::new();
        let mut found: Vec<NodeId> = nodes.collect();
        let mut next = 0;
        while let Some(&id) = found.get(next).filter(|_| work::spend(1)) {
            let new = self.callee(id).filter(|group| groups.insert(*group));
            found.extend(new.into_iter().flat_map(|group| self.cycles[group].nodes.clone()));
            next += 1;
        }
        found.sort();
        found.dedup();
        found
    }

    /// The main program in pieces that each run at most once, in order: an outermost loop, or
    /// one node outside all loops.
    pub fn stages(&self) -> Vec<Range<NodeId>> {
        let mut stages = Vec::new();
        let mut start = 0;
        while start <= self.end {
            let end = self.loop_at(start).map_or(start + 1, |cycle| self.cycles[cycle].nodes.end);
            stages.push(start..end);
            start = end;
        }
        stages
    }

    pub fn has_claims(&self, side: Side) -> bool {
        self.nodes.iter().any(|node| node.claim(side).is_some())
    }
}
