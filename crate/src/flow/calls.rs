//! Groups the functions that call each other.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::collections::SmallSort;
use crate::program::{FunctionId, Program, StatementKind};

/// Functions that call each other, or a single one.
#[derive(Default)]
pub struct Family {
    pub members: Vec<FunctionId>,
    pub is_recursive: bool,
    /// Claims speak of a function without its caller, so one that has any is never inlined.
    pub has_claims: bool,
    /// Without claims.
    pub n_statements: usize,
    /// The calls into it from other families.
    pub n_callers: usize,
    /// For each call out of it, the index of the family that it calls.
    pub callees: Vec<usize>,
}

pub struct Families {
    /// Each comes after those that it calls.
    pub all: Vec<Family>,
    /// Each function's index in `all`.
    pub of: Vec<usize>,
}

impl Families {
    pub fn new(program: &Program) -> Families {
        let call_graph = program.call_graph();
        let edges = call_graph.raw_edges().iter();
        let calls = edges.map(|edge| (edge.source().index(), edge.target().index()));
        let (mut all, mut of) = (Vec::new(), vec![0; program.functions.len()]);
        for members in strongly_connected(program.functions.len(), calls.clone()) {
            let mut family = Family::default();
            for member in members {
                of[member] = all.len();
                family.members.push(FunctionId(member));
                program.functions[member].body.visit(&mut |statement| match statement.kind {
                    StatementKind::Claim(_) => family.has_claims = true,
                    _ => family.n_statements += 1,
                });
            }
            all.push(family);
        }
        for (caller, callee) in calls.map(|(from, to)| (of[from], of[to])) {
            if caller == callee {
                all[caller].is_recursive = true;
            } else {
                all[caller].callees.push(callee);
                all[callee].n_callers += 1;
            }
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
        vertices.small_sort();
        vertices
    };
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}
