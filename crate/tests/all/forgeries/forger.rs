//! Puts chosen statements to the checker. The search supplies Γ and proves each entailment, so
//! a refusal comes from the statement itself.

use std::rc::Rc;

use tickbound::algebra::Piecewise;
use tickbound::certificate::{Clock, Derivation, Facts, Goal, Quantity, Statement, Theorem};
use tickbound::check::{Checker, Refusal, Requirement};
use tickbound::flow::{Action, Graph, NodeId};
use tickbound::program::{Claim, Program, Side, StatementKind};
use tickbound::search::{Prover, Search};

pub type Outcome = Result<(), Refusal>;

pub const UPPER: Goal = Goal { quantity: Quantity::Cost, order: 1, side: Side::Upper };
pub const LOWER: Goal = Goal { side: Side::Lower, ..UPPER };

/// A place in a derivation. Loops and calls are counted from 0, the main program's first.
#[derive(Clone, Copy)]
pub enum At {
    Start,
    Head(usize),
    AfterLoop(usize),
    Entry,
    Exit,
    Frame(usize),
    Tick,
    Choice,
    AfterSample,
}

pub type Potentials<'a> = &'a [(At, &'a str)];

pub struct Forger {
    source: String,
    pub checker: Checker,
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T, Refusal>, requirement: Requirement) {
    assert_eq!(outcome.err().map(|refusal| refusal.requirement), Some(requirement));
}

pub fn graph(source: &str) -> Rc<Graph> {
    Rc::new(Graph::new(&Program::parse(source).unwrap(), true))
}

/// Reads a claim over the program's globals.
pub fn claim(source: &str, text: &str) -> Claim {
    let program = Program::parse(&format!("{source}\n{{ {text} }}")).unwrap();
    match &program.functions[program.main.0].body.statements.last().unwrap().kind {
        StatementKind::Claim(claim) => claim.clone(),
        _ => unreachable!("the claim stands last"),
    }
}

pub fn check_facts(graph: Rc<Graph>, facts: Vec<Facts>) -> Result<Checker, Refusal> {
    Checker::new(graph, facts, &mut Prover::default())
}

impl Forger {
    pub fn new(source: &str) -> Forger {
        Forger::with_facts(source, Search::start(graph(source)).unwrap().checker().facts().to_vec())
    }

    pub fn with_facts(source: &str, facts: Vec<Facts>) -> Forger {
        Forger { source: source.into(), checker: check_facts(graph(source), facts).unwrap() }
    }

    /// With the sign of the ticks proved: at least 0 for the upper side.
    pub fn signed(source: &str, side: Side) -> Forger {
        let mut forger = Forger::new(source);
        forger.admit(Statement::TickSign(side)).unwrap();
        forger
    }

    /// With the time of its one cycle shown to have all moments.
    #[track_caller]
    pub fn timed(mut self, rank: Potentials, start: &str) -> Forger {
        let clock = self.clock(0, rank, start);
        self.admit(Statement::Clocks(vec![vec![clock]])).unwrap();
        self
    }

    pub fn admit(&mut self, statement: Statement) -> Outcome {
        self.checker.admit(&statement, &mut Prover::default())
    }

    pub fn bound(&mut self, goal: Goal, bound: &str, by: Theorem, given: Potentials) -> Outcome {
        let (derivation, bound) = (self.derivation(given), self.value(bound));
        self.admit(Statement::Moment { goal, derivation, theorem: by, bound })
    }

    pub fn clock(&self, cycle: usize, rank: Potentials, start: &str) -> Clock {
        Clock { cycle, counts_inner: false, rank: self.derivation(rank), start: self.value(start) }
    }

    pub fn value(&self, text: &str) -> Piecewise {
        self.checker.graph().meaning.value(&claim(&self.source, text).potential, &mut Vec::new())
    }

    pub fn derivation(&self, potentials: Potentials) -> Derivation {
        let mut derivation = Derivation::default();
        for &(at, text) in potentials {
            let part = match at {
                At::Frame(_) => &mut derivation.frames,
                At::AfterSample => &mut derivation.bridges,
                _ => &mut derivation.cuts,
            };
            part.insert(self.node(at), self.value(text));
        }
        derivation
    }

    fn node(&self, at: At) -> NodeId {
        let graph = self.checker.graph();
        let nth = |n, is_wanted: &dyn Fn(NodeId, &Action) -> bool| {
            let all = 0..graph.nodes.len();
            all.filter(|id| is_wanted(*id, &graph.nodes[*id].action)).nth(n).unwrap()
        };
        match at {
            At::Start => 0,
            At::Head(n) => nth(n, &|id, _| graph.loop_at(id).is_some()),
            At::AfterLoop(n) => graph.nodes[self.node(At::Head(n))].next[1],
            At::Entry => graph.procedures[0].entry,
            At::Exit => graph.procedures[0].exit,
            At::Frame(n) => nth(n, &|_, action| matches!(action, Action::Call(_))),
            At::Tick => nth(0, &|_, action| matches!(action, Action::Tick(_))),
            At::Choice => nth(0, &|_, action| matches!(action, Action::Adversary)),
            At::AfterSample => nth(0, &|_, action| matches!(action, Action::Sample(..))),
        }
    }
}
