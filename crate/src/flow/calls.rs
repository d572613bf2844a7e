//! Decides which calls get their own copy of the callee.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::program::{Block, FunctionId, Program, Statement, StatementKind};

/// A function called from several places is copied while it has at most this many statements,
/// its own copied callees included. Beyond that, copies could multiply exponentially.
const MOST_STATEMENTS_TO_COPY: usize = 150;

/// Functions that call each other, or a single one.
pub struct Family {
    pub members: Vec<FunctionId>,
    pub is_recursive: bool,
    /// Claims speak of a function without its caller, so one that has any is never inlined.
    pub has_claims: bool,
    /// All calls use one copy.
    pub is_shared: bool,
}

pub struct Families {
    pub all: Vec<Family>,
    /// Each function's index in `all`.
    pub of: Vec<usize>,
}

impl Families {
    pub fn new(program: &Program) -> Families {
        let bodies: Vec<_> = program.functions.iter().map(|f| statements_in(&f.body)).collect();
        let callees = |caller: usize| {
            bodies[caller].iter().filter_map(|statement| match statement.kind {
                StatementKind::Call { function, .. } => Some(function.0),
                _ => None,
            })
        };
        let calls = || (0..bodies.len()).flat_map(|from| callees(from).map(move |to| (from, to)));
        let callees_first = strongly_connected(bodies.len(), calls());
        let mut of = vec![0; bodies.len()];
        for (index, members) in callees_first.iter().enumerate() {
            members.iter().for_each(|member| of[*member] = index);
        }
        let mut n_callers = vec![0; callees_first.len()];
        calls()
            .filter(|(from, to)| of[*from] != of[*to])
            .for_each(|(_, to)| n_callers[of[to]] += 1);

        let is_claim = |statement: &&&Statement| matches!(statement.kind, StatementKind::Claim(_));
        let (mut all, mut copied_size) = (Vec::new(), Vec::<usize>::new());
        for (index, members) in callees_first.iter().enumerate() {
            let statements = || members.iter().flat_map(|member| &bodies[*member]);
            let called = || members.iter().flat_map(|member| callees(*member)).map(|to| of[to]);
            let n_claims = statements().filter(is_claim).count();
            let size = statements().count() - n_claims
                + called().filter(|other| *other != index).map(|f| copied_size[f]).sum::<usize>();
            let is_shared = n_callers[index] > 1 && size > MOST_STATEMENTS_TO_COPY;
            copied_size.push(if is_shared { 0 } else { size });
            all.push(Family {
                members: members.iter().copied().map(FunctionId).collect(),
                is_recursive: called().any(|other| other == index),
                has_claims: n_claims > 0,
                is_shared,
            });
        }
        Families { all, of }
    }
}

/// The strongly connected components of a graph, each sorted, with every edge's target no later
/// than its source.
pub fn strongly_connected(
    n_vertices: usize,
    edges: impl Iterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), (), usize>::default();
    for _ in 0..n_vertices {
        graph.add_node(());
    }
    graph.extend_with_edges(edges);
    let sorted = |component: Vec<petgraph::graph::NodeIndex<usize>>| {
        let mut vertices: Vec<usize> = component.iter().map(|vertex| vertex.index()).collect();
        vertices.sort_unstable();
        vertices
    };
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

/// Every statement of a block, nested ones included, in the order of the text.
pub fn statements_in(block: &Block) -> Vec<&Statement> {
    let mut found = Vec::new();
    let mut pending: Vec<&Statement> = block.statements.iter().rev().collect();
    while let Some(statement) = pending.pop() {
        found.push(statement);
        match &statement.kind {
            StatementKind::While(_, body) => pending.extend(body.statements.iter().rev()),
            StatementKind::If(_, then, otherwise) => {
                pending.extend(then.statements.iter().chain(&otherwise.statements).rev());
            }
            _ => {}
        }
    }
    found
}
