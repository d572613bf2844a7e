//! What holds of a function through the functions that it calls.

use fixedbitset::FixedBitSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// Adds to each function's set those of all that it calls, directly or not. A call is a pair of
/// the caller's position and the callee's.
pub fn add_sets_of_callees(sets: &mut [FixedBitSet], calls: &[(usize, usize)]) {
    let mut graph = DiGraph::<(), (), usize>::default();
    sets.iter().for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(calls.iter().copied());
    // Callees come first.
    for family in kosaraju_scc(&graph) {
        let mut all = FixedBitSet::new();
        for function in family.iter().flat_map(|member| graph.neighbors(*member).chain([*member])) {
            all.union_with(&sets[function.index()]);
        }
        family.iter().for_each(|member| sets[member.index()] = all.clone());
    }
}
