//! Finds a derivation by passing backwards over the graph. Q follows from the checker's rules
//! except at cycles, which are handed to a list of solvers. A cycle is solved alone whenever what
//! follows it is known, so the work grows in step with the program.

mod calls;
mod cycles;
pub mod direct;
mod draft;
mod reads;
mod round;
mod task;
mod weakening;

use std::rc::Rc;

pub use draft::{Draft, Found, Part};
pub use task::{Aim, Chance, Degrees, Division, Forms, Hint, Signs, Task};

use super::facts::Liveness;
use super::failure::Failure;
use super::logic::guards::common_facts;
use super::logic::prover::Prover;
use super::shape::Shape;
use super::system::{Purpose, System, has_unknowns};
use crate::algebra::{Budgeted, Piecewise, work};
use crate::certificate::{Invariants, Potentials};
use crate::check::rules::{Sequel, signed};
use crate::check::{Checker, Rules};
use crate::collections::BTreeMap;
use crate::flow::{Action, CycleId, CycleKind, Graph, NodeId, NodeRange};

/// A cycle that needs potentials.
#[derive(Clone)]
pub struct CycleProblem {
    pub cycle: CycleId,
    /// The potentials at a loop's exits, or at those of a group's procedures.
    pub exits: Potentials,
    /// A part of the frame that the exits include, as they need it for their sign.
    pub offset: Piecewise,
    /// The frame, if it is known, and is all that the cycle leaves to pay. Else 0.
    pub sole_frame: Piecewise,
    /// It depends on unknowns of a cycle around it, and so cannot be solved alone.
    pub is_joint: bool,
}

impl CycleProblem {
    /// With no frame, and nothing unknown.
    pub fn alone(cycle: CycleId, exits: Potentials) -> CycleProblem {
        let (offset, sole_frame) = Default::default();
        CycleProblem { cycle, exits, offset, sole_frame, is_joint: false }
    }
}

/// One way to solve a cycle. It gives none for a cycle of a kind that it does not handle.
pub type CycleSolver = fn(&mut Propagator, &CycleProblem, &mut Draft) -> Solved;

pub type Solved = Result<Option<Found>, Failure>;

pub struct Propagator<'a> {
    pub graph: &'a Graph,
    pub facts: &'a Invariants,
    pub live: &'a Liveness,
    pub prover: &'a mut Prover,
    pub task: Task,
    /// So that a failure may be its fault, and polynomials alone are worth a try.
    pub has_used_closed_form: bool,
    solvers: &'static [CycleSolver],
    /// Each loop, by the node that follows its last.
    loop_ending_at: Rc<BTreeMap<NodeId, CycleId>>,
    /// The entry and exit potentials of the procedures being solved.
    pub specifications: Potentials,
    /// Cycles that were solved alone, by what followed them.
    solved: BTreeMap<(CycleId, Potentials, Piecewise), Result<Rc<Found>, Failure>>,
    depth: usize,
}

impl<'a> Propagator<'a> {
    pub fn new(
        checker: &'a Checker,
        live: &'a Liveness,
        prover: &'a mut Prover,
        solvers: &'static [CycleSolver],
        task: Task,
    ) -> Propagator<'a> {
        let graph = &**checker.graph();
        let loops = graph.cycle_ids().filter(|cycle| matches!(graph[*cycle].kind, CycleKind::Loop));
        Propagator {
            graph,
            facts: checker.facts(),
            live,
            prover,
            task,
            has_used_closed_form: false,
            solvers,
            loop_ending_at: Rc::new(loops.map(|cycle| (graph[cycle].nodes.end, cycle)).collect()),
            specifications: Potentials::new(),
            solved: BTreeMap::new(),
            depth: 0,
        }
    }

    /// A derivation for the whole program, and its potential at the start.
    pub fn whole_run(&mut self) -> Result<(Found, Piecewise), Failure> {
        let mut system = System::default();
        let mut draft = Draft::new(Potentials::new(), &mut system, Shape::default());
        self.pass(self.graph.main_nodes(), &mut draft)?;
        let start = draft.at(NodeId::START);
        Ok((draft.found, start))
    }

    /// A derivation for one call into a group, with the exit potentials that its claims give.
    pub fn one_call(&mut self, group: CycleId) -> Result<Found, Failure> {
        let mut system = System::default();
        let mut draft = Draft::new(Potentials::new(), &mut system, Shape::default());
        let derivation = self.as_specified(group, &mut draft)?;
        Ok(Found { derivation, ..draft.found })
    }

    pub fn rules(&self) -> Rules<'a> {
        Rules { graph: self.graph, facts: self.facts, side: self.task.side }
    }

    pub fn signed(&self, value: &Piecewise) -> Piecewise {
        signed(self.task.side, value)
    }

    /// The same pass for another task.
    fn with_task(&mut self, task: Task) -> Propagator<'_> {
        Propagator {
            prover: self.prover,
            task,
            loop_ending_at: self.loop_ending_at.clone(),
            specifications: Potentials::new(),
            solved: BTreeMap::new(),
            ..*self
        }
    }

    pub fn pass(&mut self, nodes: NodeRange, draft: &mut Draft) -> Result<(), Failure> {
        let mut end = nodes.end;
        while end > nodes.start {
            work::spend(10)?;
            let inner = self.loop_ending_at.get(&end).copied();
            let is_entered = |head| head > nodes.start && self.facts.reaches(head);
            match inner.filter(|inner| is_entered(self.graph[*inner].nodes.start)) {
                Some(inner) => {
                    self.cover_loop(inner, draft)?;
                    end = self.graph[inner].nodes.start.preceding();
                }
                None => {
                    end = end.preceding();
                    self.cover_node(end, draft)?;
                }
            }
        }
        Ok(())
    }

    fn cover_node(&mut self, id: NodeId, draft: &mut Draft) -> Result<(), Failure> {
        if !self.facts.reaches(id) {
            return Ok(());
        }
        let needs = self.needs(id, draft)?;
        match (self.task.claimed.get(&id).cloned(), needs.as_slice()) {
            (Some(claim), _) => {
                // What is already known is for the checker to judge.
                for need in needs.iter().filter(|need| has_unknowns(need)) {
                    let covered = self.rules().cover(id, &claim, need);
                    draft.system.impose(&covered, Purpose::SideCondition)?;
                }
                draft.cut(id, claim);
            }
            (None, [need]) if self.task.stops.contains_key(&id) => draft.cut(id, need.clone()),
            (None, [need]) => {
                let is_test = matches!(self.graph[id].action, Action::Branch(_));
                let shorter = is_test.then(|| need.given(&common_facts(&self.facts[id])));
                match shorter.filter(|shorter| shorter.terms().len() < need.terms().len()) {
                    Some(shorter) => draft.cut(id, shorter),
                    None => _ = draft.potentials.insert(id, need.clone()),
                }
            }
            (None, _) => {
                let potential = self.cover_choices(id, &needs, draft)?;
                draft.cut(id, potential);
            }
        }
        if self.task.signs == Signs::AtCharges && self.task.charges.contains_key(&id) {
            self.require_sign(id, &draft.at(id), draft.system)?;
        }
        Ok(())
    }

    /// Chooses what the node's rule reads beside the potentials that follow, and applies it.
    fn needs(&mut self, id: NodeId, draft: &mut Draft) -> Result<Vec<Piecewise>, Failure> {
        let (node, rules) = (&self.graph[id], self.rules());
        let charge = self.task.charges.get(&id).cloned();
        let mut after: Vec<Piecewise> = node.next.iter().map(|next| draft.at(*next)).collect();
        match self.task.stops.get(&id).map(Vec::as_slice) {
            Some([]) => return Ok(vec![charge.unwrap_or_default()]),
            Some(going_on) => {
                return Ok(vec![
                    rules.needs(id, Sequel::Edges(&after), None)?[0].within(going_on)?,
                ]);
            }
            None => {}
        }
        let is_worst_case = self.task.chance == Chance::WorstCase;
        match &node.action {
            Action::Sample(var, laws) => {
                return self.sample_needs((id, *var), laws, &after[0], draft);
            }
            Action::Load(var, _) if after[0].mentions(&|other| other == *var) => {
                after[0] = self.cover_read((id, *var), &after[0], draft)?;
            }
            Action::Store(element, _) if after[0].mentions(&|var| var == element.array) => {
                draft.found.loose.insert(Part::Node(id));
            }
            Action::Call(call) => {
                let [entry, frame] = &self.cover_call((id, call), &after[0], draft)?;
                return Ok(rules.needs(id, Sequel::Call { entry, frame }, charge.as_ref())?);
            }
            Action::Coin(_) if is_worst_case && self.graph.loop_at(id).is_none() => {
                let either = self.cover_choices(id, &after, draft)?;
                node.next.iter().for_each(|next| draft.cut(*next, either.clone()));
                after.fill(either);
            }
            _ => {}
        }
        Ok(rules.needs(id, Sequel::Edges(&after), charge.as_ref())?)
    }

    /// That `value` has the sign of the bound's side, whenever a run is at this node.
    fn require_sign(&self, id: NodeId, value: &Piecewise, system: &mut System) -> Budgeted<()> {
        system.require(&self.facts[id], &self.signed(value), Purpose::SideCondition)
    }
}
