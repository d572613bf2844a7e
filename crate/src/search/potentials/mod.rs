//! Finds a derivation by walking the graph backwards. Q follows from the rules except at cycles,
//! where a template's coefficients come from a linear program. A cycle is solved alone whenever
//! what follows it is known, so the work grows in step with the program.

mod comparison;
mod cycles;
mod direct;
mod ladder;
mod ranks;
mod shapes;
mod site;
mod weakening;

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::facts::{Liveness, common_facts};
use super::system::{Purpose, System, has_unknowns};
use super::{Failure, Prover};
use crate::algebra::{Piecewise, work};
use crate::certificate::{Derivation, Facts};
use crate::check::{Checker, rules};
use crate::flow::{Action, CycleId, CycleKind, Graph, NodeId};
use crate::program::Side;
use shapes::Shape;

pub type Potentials = BTreeMap<NodeId, Piecewise>;

/// Where potentials and frames must have the sign of the bound's side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signs {
    Nowhere,
    /// As the one-signed theorems ask.
    AtHeads,
    /// As a clock asks.
    AtCharges,
}

/// What to derive.
pub struct Task {
    pub side: Side,
    pub signs: Signs,
    pub charges: Potentials,
    pub claimed: Potentials,
    /// The shapes that served the other side, whose degrees this side starts from.
    pub shapes: BTreeMap<CycleId, Shape>,
    /// This side lies between the other and 0, so it needs no higher degree.
    pub is_dominated: bool,
    pub highest_degree: usize,
    /// False where the mean needed no division by a rate.
    pub may_divide: bool,
    /// Any bound will do, so the first is taken.
    pub is_content: bool,
    /// Coins and samples count as an adversary's choices, so that the rules hold on every run.
    pub is_sure: bool,
}

impl Task {
    pub fn new(side: Side, signs: Signs, charges: Potentials) -> Task {
        let (claimed, shapes) = Default::default();
        Task {
            side,
            signs,
            charges,
            claimed,
            shapes,
            highest_degree: usize::MAX,
            is_dominated: false,
            may_divide: true,
            is_content: false,
            is_sure: false,
        }
    }
}

/// A derivation whose coefficients are known.
#[derive(Clone, Default)]
pub struct Found {
    pub derivation: Derivation,
    /// Each potential that the search chose meets its rule with equality.
    pub is_exact: bool,
    pub shapes: BTreeMap<CycleId, Shape>,
}

pub struct Walk<'a> {
    graph: &'a Graph,
    facts: &'a [Facts],
    live: &'a Liveness,
    prover: &'a mut Prover,
    task: Task,
    loop_ending_at: BTreeMap<NodeId, CycleId>,
    /// The entry and exit potentials of the procedures being solved.
    specifications: Potentials,
    /// Cycles that were solved alone, by what followed them.
    solved: BTreeMap<(CycleId, Potentials), Result<Rc<Found>, Failure>>,
    depth: usize,
}

/// A derivation in the making, for one stretch of nodes.
struct Sheet<'s> {
    potentials: Potentials,
    found: Found,
    system: &'s mut System,
    /// The shape for inner cycles that must be solved together with the one around them.
    shape: Shape,
}

impl<'s> Sheet<'s> {
    fn new(potentials: Potentials, system: &'s mut System, shape: Shape) -> Sheet<'s> {
        Sheet { potentials, found: Found { is_exact: true, ..Found::default() }, system, shape }
    }

    fn at(&self, id: NodeId) -> Piecewise {
        self.potentials.get(&id).cloned().unwrap_or_default()
    }

    fn cut(&mut self, id: NodeId, potential: Piecewise) {
        self.found.derivation.cuts.insert(id, potential.clone());
        self.potentials.insert(id, potential);
    }
}

impl<'a> Walk<'a> {
    pub fn new(
        checker: &'a Checker,
        live: &'a Liveness,
        prover: &'a mut Prover,
        task: Task,
    ) -> Walk<'a> {
        let (graph, facts) = (&**checker.graph(), checker.facts());
        let loops = graph
            .cycles
            .iter()
            .enumerate()
            .filter(|(_, cycle)| matches!(cycle.kind, CycleKind::Loop));
        let loop_ending_at = loops.map(|(id, cycle)| (cycle.nodes.end - 1, id)).collect();
        let (specifications, solved) = Default::default();
        Walk { graph, facts, live, prover, task, loop_ending_at, specifications, solved, depth: 0 }
    }

    /// A derivation for the whole program, and its potential at the start.
    pub fn program(mut self) -> Result<(Found, Piecewise), Failure> {
        let mut system = System::default();
        let mut sheet = Sheet::new(Potentials::new(), &mut system, Shape::default());
        self.walk(0..self.graph.end + 1, &mut sheet)?;
        let start = sheet.at(0);
        Ok((sheet.found, start))
    }

    fn walk(&mut self, nodes: Range<NodeId>, sheet: &mut Sheet) -> Result<(), Failure> {
        let mut end = nodes.end;
        while end > nodes.start {
            if !work::spend(10) {
                return Err(Failure::OutOfBudget);
            }
            let inner = self.loop_ending_at.get(&(end - 1)).copied();
            match inner.filter(|inner| self.graph.cycles[*inner].nodes.start > nodes.start) {
                Some(inner) => {
                    self.cover_loop(inner, sheet)?;
                    end = self.graph.cycles[inner].nodes.start - 1;
                }
                None => {
                    end -= 1;
                    self.step(end, sheet)?;
                }
            }
        }
        Ok(())
    }

    fn step(&mut self, id: NodeId, sheet: &mut Sheet) -> Result<(), Failure> {
        if self.facts[id].is_empty() {
            return Ok(());
        }
        let needs = self.needs(id, sheet)?;
        match (self.task.claimed.get(&id).cloned(), needs.as_slice()) {
            (Some(claim), _) => {
                // What is already known is for the checker to judge.
                for need in needs.iter().filter(|need| has_unknowns(need)) {
                    self.require(id, &(&claim - need), Purpose::Sign, sheet.system);
                }
                sheet.cut(id, claim);
            }
            (None, [need]) => {
                let is_test = matches!(self.graph.nodes[id].action, Action::Branch(_));
                let shorter = is_test.then(|| need.given(&common_facts(&self.facts[id])));
                match shorter.filter(|shorter| shorter.terms().len() < need.terms().len()) {
                    Some(shorter) => sheet.cut(id, shorter),
                    None => _ = sheet.potentials.insert(id, need.clone()),
                }
            }
            (None, _) => {
                let potential = self.cover_choices(id, &needs, sheet);
                sheet.cut(id, potential);
            }
        }
        if self.task.signs == Signs::AtCharges && self.task.charges.contains_key(&id) {
            self.require(id, &sheet.at(id), Purpose::Sign, sheet.system);
        }
        Ok(())
    }

    /// What the potential at a node must cover: one value, or one for each choice.
    fn needs(&mut self, id: NodeId, sheet: &mut Sheet) -> Result<Vec<Piecewise>, Failure> {
        let node = &self.graph.nodes[id];
        let after: Vec<Piecewise> = node.next.iter().map(|next| sheet.at(*next)).collect();
        let needs = match &node.action {
            Action::Sample(var, laws) => vec![self.cover_sample(id, *var, laws, &after[0], sheet)?],
            Action::Call(call) => vec![self.cover_call(id, call, &after[0], sheet)?],
            Action::Coin(_) if self.task.is_sure && self.graph.loop_at(id).is_none() => {
                let either = self.cover_choices(id, &after, sheet);
                node.next.iter().for_each(|next| sheet.cut(*next, either.clone()));
                vec![either]
            }
            _ => rules::before(self.graph, self.facts, id, &after),
        };
        Ok(match self.task.charges.get(&id) {
            Some(charge) => needs.iter().map(|need| need + charge).collect(),
            None => needs,
        })
    }

    /// That `value` has the sign of the bound's side, whenever a run is at this node.
    fn require(&self, id: NodeId, value: &Piecewise, purpose: Purpose, system: &mut System) {
        system.require(&self.facts[id], &self.signed(value), purpose);
    }

    fn signed(&self, value: &Piecewise) -> Piecewise {
        rules::signed(self.task.side, value)
    }
}
