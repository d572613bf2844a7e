//! Names for a graph's nodes that do not depend on how they are numbered: the calls that lead to
//! a copy of a function, and a place in its text.

use crate::collections::BTreeMap;
use crate::flow::{ActivationId, CycleKind, Graph, NodeId, Place};
use crate::program::{FunctionId, Program, StatementId, StatementKind};

/// What a copy of a function is there for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The run itself.
    Start,
    /// All calls use it.
    Shared,
    /// This call from outside its family.
    Call(NodeId),
}

pub struct Points<'a> {
    graph: &'a Graph,
    positions: BTreeMap<StatementId, String>,
    nodes: BTreeMap<(ActivationId, String), NodeId>,
}

/// Each statement's position in its function or query, from 1. Claims are counted apart.
pub fn positions(program: &Program) -> BTreeMap<StatementId, String> {
    let mut positions = BTreeMap::new();
    let functions = program.functions.iter().map(|function| ("", &function.body));
    let queries = program.queries.iter().map(|query| ("query ", &query.body));
    for (prefix, body) in functions.chain(queries) {
        let (mut n_statements, mut n_claims) = (0, 0);
        body.visit(&mut |statement| {
            let is_claim = matches!(statement.kind, StatementKind::Claim(_));
            let count = if is_claim { &mut n_claims } else { &mut n_statements };
            *count += 1;
            positions.insert(statement.id, format!("{prefix}{count}"));
        });
    }
    positions
}

impl<'a> Points<'a> {
    pub fn new(program: &Program, graph: &'a Graph) -> Points<'a> {
        let mut points = Points { graph, positions: positions(program), nodes: BTreeMap::new() };
        for id in graph.all_nodes().iter() {
            if let Some(name) = points.name(graph[id].place) {
                points.nodes.insert((graph[id].activation, name), id);
            }
        }
        points
    }

    /// None for a place that the format does not know.
    pub fn name(&self, place: Place) -> Option<String> {
        let at = |statement| &self.positions[&statement];
        Some(match place {
            Place::Entry => "entry".into(),
            Place::MainCall => "main call".into(),
            Place::Local(position) => format!("local {}", position + 1),
            Place::Claim(claim) => format!("claim {}", at(claim)),
            Place::Before(statement) => at(statement).clone(),
            Place::Argument(call, position) => format!("{} argument {}", at(call), position + 1),
            Place::BeforeLoop(statement) => format!("{} before loop", at(statement)),
            Place::Round(statement) => format!("{} round", at(statement)),
            Place::AfterLoop(statement) => format!("{} after loop", at(statement)),
            Place::EndOfBlock(statement, block) => format!("{} end {}", at(statement), block + 1),
            Place::ImplicitReturn => "implicit return".into(),
            Place::EndOfFunction => "end".into(),
            Place::Exit => "exit".into(),
            Place::Padding => return None,
        })
    }

    pub fn node(&self, copy: ActivationId, place: &str) -> Option<NodeId> {
        self.nodes.get(&(copy, place.into())).copied()
    }

    /// Each copy after the one that calls it.
    pub fn copies(&self) -> impl Iterator<Item = (ActivationId, FunctionId, Origin)> + '_ {
        let ids = (0..self.graph.activations.len()).map(ActivationId);
        ids.map(|copy| (copy, self.graph[copy].function, self.origin(copy)))
    }

    fn origin(&self, copy: ActivationId) -> Origin {
        let (graph, activation) = (self.graph, &self.graph[copy]);
        if let Some(inlined) = activation.inlined {
            let place = self.positions[&inlined.call].clone();
            return Origin::Call(self.nodes[&(inlined.caller, place)]);
        }
        match graph[activation.nodes.start].cycle.map(|group| &graph[group].kind) {
            Some(_) if graph.layout.shared.contains(&activation.function) => Origin::Shared,
            Some(CycleKind::Group { callers, .. }) => Origin::Call(callers[0]),
            _ => Origin::Start,
        }
    }
}
