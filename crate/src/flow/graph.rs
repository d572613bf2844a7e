//! The control-flow graph.
//!
//! Nodes are numbered in the order of execution: only an edge to a loop's head goes backwards.
//! Most calls are inlined, so that each call site has its own specification. The rest go to
//! procedures, which save and restore their own variables in the one store that all share.

use std::ops::{Index, Range};

use smallvec::SmallVec;

use super::{
    ActivationId, Cases, CycleId, Element, Hazard, Law, Layout, Meaning, NodeId, NodeRange,
    ProcedureId, Split,
};
use crate::algebra::{Budgeted, Guard, Piecewise, Polynomial, Var, work};
use crate::collections::{BTreeSet, SmallSort};
use crate::diagnostic::Span;
use crate::program::{self, FunctionId, Side, StatementId};

#[derive(Debug)]
pub struct Graph {
    pub layout: Layout,
    pub meaning: Meaning,
    /// The nodes up to `end` are the main program's.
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
    pub activation: ActivationId,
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
    /// Sets a variable to an element, of which only Γ says anything.
    Load(Var, Element),
    Store(Element, Cases<Polynomial>),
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
    pub procedure: ProcedureId,
    pub arguments: Cases<Vec<Polynomial>>,
    pub result: Option<Var>,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub side: Side,
    pub facts: Split,
    pub potential: Piecewise,
    /// Where its facts or its potential have no value.
    pub hazards: Vec<Hazard>,
    pub written: program::Claim,
    pub span: Span,
}

/// Where a node stands in the text of its activation. `docs/certificates.md` names each place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// Of the run, or of a procedure.
    Entry,
    /// The run calls a recursive `main`.
    MainCall,
    /// The `var` at this position is set to 0.
    Local(usize),
    /// Claims that have a node of their own, by the first of them.
    Claim(StatementId),
    /// For a `while`, its head.
    Before(StatementId),
    /// The parameter at this position of an inlined call is set.
    Argument(StatementId, usize),
    BeforeLoop(StatementId),
    /// A loop's body is entered.
    Round(StatementId),
    AfterLoop(StatementId),
    /// The end of a statement's first (0) or second (1) block.
    EndOfBlock(StatementId, usize),
    /// A function that ends without `return` gives 0.
    ImplicitReturn,
    /// Every return leads here.
    EndOfFunction,
    /// Of the run, or of a procedure.
    Exit,
    /// See [`Layout::is_padded`].
    Padding,
}

/// Nodes that can run more than once: a loop, or a group of procedures.
#[derive(Debug)]
pub struct Cycle {
    /// A loop's first node is its head, and is entered only from the node before it.
    pub nodes: NodeRange,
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
    /// At [`Place::EndOfFunction`], where a claim gives the exit potential.
    pub last: NodeId,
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
    /// None for the run itself and for a procedure.
    pub inlined: Option<Inlined>,
    pub nodes: NodeRange,
}

#[derive(Clone, Copy, Debug)]
pub struct Inlined {
    pub caller: ActivationId,
    pub call: StatementId,
    /// The variable that receives the result.
    pub result: Option<Var>,
}

impl Node {
    pub fn is_random(&self) -> bool {
        matches!(self.action, Action::Coin(_) | Action::Sample(..))
    }

    /// Whether a loop's body or a procedure starts here.
    pub fn begins_round(&self) -> bool {
        matches!(self.action, Action::Step { paces_cycle: true })
    }

    /// The variable that it may set itself, leaving callees aside.
    pub fn target(&self) -> Option<Var> {
        match &self.action {
            Action::Assign(var, _) | Action::Sample(var, _) | Action::Load(var, _) => Some(*var),
            Action::Store(element, _) => Some(element.array),
            Action::Call(call) => call.result,
            _ => None,
        }
    }

    /// Every value that its action computes or tests.
    pub fn operands(&self) -> Vec<Piecewise> {
        let case = |guard: &Guard, p: &Polynomial| Piecewise::term(guard.clone(), p.clone());
        let tests = |guard: &Guard| case(guard, &Polynomial::one());
        let each = |guard: &Guard, values: Vec<&Polynomial>| -> Vec<Piecewise> {
            values.into_iter().map(|value| case(guard, value)).chain([tests(guard)]).collect()
        };
        match &self.action {
            Action::Tick(value) | Action::Coin(value) => vec![value.clone()],
            Action::Assign(_, cases) | Action::Store(_, cases) => {
                cases.iter().flat_map(|(g, p)| each(g, vec![p])).collect()
            }
            Action::Sample(_, cases) => {
                cases.iter().flat_map(|(guard, law)| each(guard, law.parameters())).collect()
            }
            Action::Branch(split) => split.holds.iter().chain(&split.fails).map(tests).collect(),
            Action::Call(call) => call
                .arguments
                .iter()
                .flat_map(|(g, values)| each(g, values.iter().collect()))
                .collect(),
            Action::Skip
            | Action::Step { .. }
            | Action::Load(..)
            | Action::Adversary
            | Action::Exit => Vec::new(),
        }
    }

    pub fn claim(&self, side: Side) -> Option<&Claim> {
        self.claims.iter().find(|claim| claim.side == side)
    }
}

impl Graph {
    pub fn all_nodes(&self) -> NodeRange {
        NodeRange::new(NodeId::START, NodeId(self.nodes.len()))
    }

    /// The nodes outside every procedure.
    pub fn main_nodes(&self) -> NodeRange {
        NodeRange::new(NodeId::START, self.end.following())
    }

    pub fn cycle_ids(&self) -> impl DoubleEndedIterator<Item = CycleId> + use<> {
        (0..self.cycles.len()).map(CycleId)
    }

    /// The loop whose head this node is.
    pub fn loop_at(&self, id: NodeId) -> Option<CycleId> {
        let cycle = self[id].cycle?;
        let Cycle { nodes, kind, .. } = &self[cycle];
        (nodes.start == id && matches!(kind, CycleKind::Loop)).then_some(cycle)
    }

    /// Whether a node is a loop's head, or a procedure's entry.
    pub fn is_head(&self, id: NodeId) -> bool {
        self.loop_at(id).is_some() || self[id].place == Place::Entry && id != NodeId::START
    }

    pub fn is_procedure_exit(&self, id: NodeId) -> bool {
        self[id].place == Place::Exit && id != self.end
    }

    pub fn function_of(&self, id: NodeId) -> FunctionId {
        self[self[id].activation].function
    }

    pub fn procedures_of(&self, cycle: CycleId) -> &[Procedure] {
        match &self[cycle].kind {
            CycleKind::Group { procedures, .. } => &self.procedures[procedures.clone()],
            CycleKind::Loop => &[],
        }
    }

    /// The group that a node calls.
    pub fn callee(&self, id: NodeId) -> Option<CycleId> {
        match &self[id].action {
            Action::Call(call) => Some(self[call.procedure].group),
            _ => None,
        }
    }

    /// The nodes from which a cycle is entered.
    pub fn entrances(&self, cycle: CycleId) -> Vec<NodeId> {
        match &self[cycle].kind {
            CycleKind::Group { callers, .. } => callers.clone(),
            CycleKind::Loop => vec![self[cycle].nodes.start.preceding()],
        }
    }

    /// These nodes and all that they may call, in ascending order.
    pub fn with_callees(&self, nodes: NodeRange) -> Budgeted<Vec<NodeId>> {
        let mut groups = BTreeSet::new();
        let mut found: Vec<NodeId> = nodes.iter().collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            if let Some(group) = self.callee(id).filter(|group| groups.insert(*group)) {
                found.extend(self[group].nodes.iter());
            }
            next += 1;
        }
        work::spend(found.len())?;
        found.small_sort();
        found.dedup();
        Ok(found)
    }

    /// The main program in pieces that each run at most once, in order: an outermost loop, or
    /// one node outside all loops.
    pub fn stages(&self) -> Vec<NodeRange> {
        let mut stages = Vec::new();
        let mut start = NodeId::START;
        while start <= self.end {
            let end = self.loop_at(start).map_or(start.following(), |cycle| self[cycle].nodes.end);
            stages.push(NodeRange::new(start, end));
            start = end;
        }
        stages
    }

    pub fn has_claims(&self, nodes: NodeRange, side: Side) -> bool {
        nodes.iter().any(|id| self[id].claim(side).is_some())
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}

impl Index<CycleId> for Graph {
    type Output = Cycle;
    fn index(&self, id: CycleId) -> &Cycle {
        &self.cycles[id.0]
    }
}

impl Index<ProcedureId> for Graph {
    type Output = Procedure;
    fn index(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.0]
    }
}

impl Index<ActivationId> for Graph {
    type Output = Activation;
    fn index(&self, id: ActivationId) -> &Activation {
        &self.activations[id.0]
    }
}
