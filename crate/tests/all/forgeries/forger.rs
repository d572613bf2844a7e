//! Puts chosen statements to the checker. The search supplies Γ and proves each entailment, so
//! a refusal comes from the statement itself.

use std::rc::Rc;

use tickbound::algebra::{Guard, Piecewise};
use tickbound::certificate::{Clock, Derivation, Ending, Facts, Invariants, Question, Statement};
use tickbound::check::{Checker, Refusal, Requirement};
use tickbound::flow::{Action, CycleId, Graph, Layout, NodeId};
use tickbound::program::{Claim, Side, StatementKind};
use tickbound::search::{Prover, Search};

use crate::support::parsed;

pub type Outcome = Result<(), Refusal>;
pub type Goal = (Question, Side);

pub const UPPER: Goal = (Question::MEAN, Side::Upper);
pub const LOWER: Goal = (Question::MEAN, Side::Lower);

/// A place in a derivation. Loops and calls are counted from 0, the main program's first.
#[derive(Clone, Copy)]
pub enum At {
    Start,
    Head(usize),
    /// The node before a loop.
    Entrance(usize),
    Round(usize),
    AfterLoop(usize),
    Coin(usize),
    /// Of the first procedure.
    Entry,
    Exit,
    Frame(usize),
    Tick,
    Choice,
    AfterSample,
    /// The bridge of the first read.
    Read,
    Store,
    Claim,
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

#[track_caller]
pub fn assert_lacks(outcome: Outcome, premise: &'static str) {
    assert_refused(outcome, Requirement::Premise(premise));
}

pub fn graph(source: &str) -> Rc<Graph> {
    graph_with(source, |_| {})
}

pub fn graph_with(source: &str, adjust: impl FnOnce(&mut Layout)) -> Rc<Graph> {
    let program = parsed(source);
    let mut layout = Layout::usual(&program, true).unwrap();
    adjust(&mut layout);
    Rc::new(Graph::new(&program, layout).unwrap())
}

/// Reads a claim over the program's globals.
fn claim(source: &str, text: &str) -> Claim {
    let program = parsed(&format!("{source}\n{{ {text} }}"));
    match &program.functions[program.main.0].body.statements.last().unwrap().kind {
        StatementKind::Claim(claim) => claim.clone(),
        _ => unreachable!("the claim stands last"),
    }
}

/// Reads a condition over the program's globals.
pub fn facts(source: &str, condition: &str) -> Facts {
    let condition = claim(source, &format!("{condition}; 0")).facts.unwrap();
    graph(source).meaning.split(&condition, &mut Vec::new()).unwrap().holds
}

pub fn no_facts(graph: &Graph) -> Invariants {
    Invariants(vec![vec![Guard::always()]; graph.nodes.len()])
}

pub fn check_facts(graph: Rc<Graph>, facts: Invariants) -> Result<Checker, Refusal> {
    Checker::new(graph, facts, &mut Prover::default())
}

/// Offers the same facts at every node.
pub fn everywhere(source: &str, condition: &str) -> Result<Checker, Refusal> {
    let graph = graph(source);
    check_facts(graph.clone(), Invariants(vec![facts(source, condition); graph.nodes.len()]))
}

impl Forger {
    pub fn new(source: &str) -> Forger {
        Forger::on(source, graph(source))
    }

    pub fn on(source: &str, graph: Rc<Graph>) -> Forger {
        // The search's own checker already knows the signs of the ticks.
        let facts = Search::start(graph.clone()).unwrap().checker().facts().clone();
        Forger { source: source.into(), checker: check_facts(graph, facts).unwrap() }
    }

    pub fn with_facts(source: &str, facts: Invariants) -> Forger {
        Forger { source: source.into(), checker: check_facts(graph(source), facts).unwrap() }
    }

    /// With the sign of the ticks proved: at least 0 for the upper side.
    pub fn signed(source: &str, side: Side) -> Forger {
        let mut forger = Forger::new(source);
        forger.admit(Statement::TickSign(side)).unwrap();
        forger
    }

    /// For a program whose one loop is `while prob(1/2)`.
    pub fn coin_loop(source: &str) -> Forger {
        Forger::new(source).timed(&[(At::Head(0), "1"), (At::AfterLoop(0), "0")], "1")
    }

    pub fn without_cycles(source: &str) -> Forger {
        let mut forger = Forger::new(source);
        forger.admit(Statement::Clocks(Vec::new())).unwrap();
        forger
    }

    /// With the time of its one cycle shown to have all moments.
    #[track_caller]
    pub fn timed(mut self, rank: Potentials, start: &str) -> Forger {
        let clock = self.clock(0, rank, start);
        self.admit(Statement::Clocks(vec![clock])).unwrap();
        self
    }

    /// That a cycle ends, by a rank alone.
    pub fn ranked(&mut self, cycle: usize, rank: Potentials) -> Outcome {
        let (cycle, rank) = (CycleId(cycle), self.derivation(rank));
        self.admit(Statement::Ends(Ending { cycle, counts_inner: false, rank, walk: None }.into()))
    }

    /// Takes over the search's proof that almost every run ends.
    pub fn prove_end(&mut self) {
        let mut search = Search::start(self.checker.graph().clone()).unwrap();
        search.prove_almost_sure_end().unwrap();
        self.checker = search.checker().clone();
    }

    pub fn admit(&mut self, statement: Statement) -> Outcome {
        self.checker.admit(&statement, &mut Prover::default())
    }

    pub fn bound(&mut self, goal: Goal, bound: &str, theorem: &str, given: Potentials) -> Outcome {
        self.admit(moment(goal, self.derivation(given), theorem, Some(self.value(bound))))
    }

    /// A derivation for one call of the procedures in a cycle.
    pub fn call(&mut self, group: usize, side: Side, theorem: &str, given: Potentials) -> Outcome {
        let goal = (Question::call(CycleId(group)), side);
        self.admit(moment(goal, self.derivation(given), theorem, None))
    }

    pub fn clock(&self, cycle: usize, rank: Potentials, start: &str) -> Clock {
        let (rank, start) = (self.derivation(rank), self.value(start));
        Clock { cycle: CycleId(cycle), counts_inner: false, rank, start }
    }

    pub fn value(&self, text: &str) -> Piecewise {
        let expr = claim(&self.source, text).potential;
        self.checker.graph().meaning.value(&expr, &mut Vec::new()).unwrap()
    }

    pub fn derivation(&self, potentials: Potentials) -> Derivation {
        let mut derivation = Derivation::default();
        for &(at, text) in potentials {
            let part = match at {
                At::Frame(_) => &mut derivation.frames,
                At::AfterSample | At::Read => &mut derivation.bridges,
                _ => &mut derivation.cuts,
            };
            part.insert(self.node(at), self.value(text));
        }
        derivation
    }

    pub fn node(&self, at: At) -> NodeId {
        let graph = self.checker.graph();
        let nth = |n, is_wanted: &dyn Fn(NodeId, &Action) -> bool| {
            let all = graph.all_nodes().iter();
            all.filter(|id| is_wanted(*id, &graph[*id].action)).nth(n).unwrap()
        };
        match at {
            At::Start => NodeId::START,
            At::Head(n) => nth(n, &|id, _| graph.loop_at(id).is_some()),
            At::Entrance(n) => self.node(At::Head(n)).preceding(),
            At::Round(n) => self.node(At::Head(n)).following(),
            At::Coin(n) => nth(n, &|_, action| matches!(action, Action::Coin(_))),
            At::AfterLoop(n) => graph[self.node(At::Head(n))].next[1],
            At::Entry => graph.procedures[0].entry,
            At::Exit => graph.procedures[0].exit,
            At::Frame(n) => nth(n, &|_, action| matches!(action, Action::Call(_))),
            At::Tick => nth(0, &|_, action| matches!(action, Action::Tick(_))),
            At::Choice => nth(0, &|_, action| matches!(action, Action::Adversary)),
            At::AfterSample => nth(0, &|_, action| matches!(action, Action::Sample(..))),
            At::Read => nth(0, &|_, action| matches!(action, Action::Load(..))),
            At::Store => nth(0, &|_, action| matches!(action, Action::Store(..))),
            At::Claim => nth(0, &|id, _| !graph[id].claims.is_empty()),
        }
    }
}

pub fn moment(
    (question, side): Goal,
    derivation: Derivation,
    theorem: &str,
    bound: Option<Piecewise>,
) -> Statement {
    Statement::Moment { question, side, derivation, theorem: theorem.into(), bound }
}
