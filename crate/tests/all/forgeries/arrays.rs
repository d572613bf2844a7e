//! Facts and derivations that know more of an element than holds of all. In the facts and
//! potentials here, `a[0]` stands for the array's variable, and so for any element.

use std::num::NonZeroU32;

use tickbound::certificate::Invariants;
use tickbound::check::Requirement::*;
use tickbound::flow::{Action, Graph, Layout};
use tickbound::program::Side::Upper;

use super::forger::{At::*, *};
use crate::support::parsed;

#[test]
fn a_store_keeps_the_facts_of_the_element_that_it_sets() {
    assert!(everywhere("a[1] := 5", "a[0] <= 5").is_ok());
    assert_refused(everywhere("a[1] := 6", "a[0] <= 5"), FactsPreserved);
}

#[test]
fn a_store_leaves_the_other_elements_as_they_were() {
    let source = "a[1] := 5";
    let after_store = |condition| {
        let graph = graph(source);
        let store =
            graph.all_nodes().iter().find(|id| matches!(graph[*id].action, Action::Store(..)));
        let mut offered = Invariants(vec![facts(source, "a[0] = 0"); graph.nodes.len()]);
        offered.0[store.unwrap().0 + 1..].fill(facts(source, condition));
        check_facts(graph, offered)
    };
    assert!(after_store("0 <= a[0] <= 5").is_ok());
    assert_refused(after_store("a[0] = 5"), FactsPreserved);
}

#[test]
fn a_read_may_give_any_element() {
    let source = "a[1] := 5; x := a[2]";
    assert!(everywhere(source, "a[0] <= 5 and x <= 5").is_ok());
    assert_refused(everywhere(source, "a[0] <= 5 and x <= 4"), FactsPreserved);
    assert_refused(everywhere(source, "x <= a[0] <= 5"), FactsPreserved);
}

#[test]
fn an_index_is_an_integer() {
    for access in ["a[i/2] := 1", "x := a[i/2]", "a[0, i/2] := 1", "x := a[min(i, 1/2), 0]"] {
        let source = format!("int i; {access}");
        assert_refused(everywhere(&source, "true"), NoError("an index is an integer"));
    }
    assert!(everywhere("int i; a[2*i, -i] := 1", "true").is_ok());
}

#[test]
fn a_bridge_covers_every_value_of_a_read() {
    let bound = |bound, given| {
        let mut forger = Forger::signed("a[1] := 5; x := a[2]; tick(x)", Upper);
        forger.bound(UPPER, bound, "one_signed", given)
    };
    bound("5", &[(Read, "5")]).unwrap();
    assert_refused(bound("4", &[(Read, "4")]), Bridge);
    // Each of these would read the value that x had before.
    assert_refused(bound("0", &[(Read, "x")]), Bridge);
    assert_refused(bound("0", &[]), Bridge);
    // The element that the array's variable stands for need not be the one that is read.
    assert_refused(bound("5", &[(Store, "5"), (Read, "a[0]")]), Bridge);
}

#[test]
fn a_potential_covers_a_store_that_hits_and_one_that_misses() {
    let bound = |at_store, after| {
        let mut forger = Forger::signed("a[1] := 1; tick(0); x := a[1]", Upper);
        forger.bound(UPPER, at_store, "one_signed", &[(Store, at_store), (Tick, after)])
    };
    for after in ["a[0]", "1 - a[0]"] {
        bound("1", after).unwrap();
        assert_refused(bound("0", after), Rule);
    }
}

#[test]
fn a_stake_that_doubles_in_an_array_has_no_order() {
    let bound = |update, theorem| {
        let mut forger = Forger::coin_loop(&format!(
            "a[0] := 1
             while prob(1/2) do x := a[0]; if prob(1/2) then tick(x) else tick(-x) fi; {update} od"
        ));
        forger.bound(UPPER, "0", theorem, &[(Head(0), "0")])
    };
    bound("a[0] := 1", "bounded_differences").unwrap();
    assert_lacks(bound("a[0] += 1", "bounded_differences"), "bounded_jumps");
    bound("a[0] += 1", "polynomial_growth").unwrap();
    assert_lacks(bound("a[0] *= 2", "polynomial_growth"), "growth_order");
}

/// Whether the cost vanishes under a layout that calls every value an integer.
fn on_integers(source: &str) -> bool {
    let program = parsed(source);
    let program = program.asking(program.claimed_query());
    let mut layout = Layout::usual(&program, true).unwrap();
    layout.variables.iter_mut().for_each(|(_, grid)| *grid = Some(NonZeroU32::MIN));
    let graph = Graph::new(&program, layout).unwrap();
    let pays = |action: &Action| matches!(action, Action::Tick(cost) if !cost.is_zero());
    !graph.nodes.iter().any(|node| pays(&node.action))
}

#[test]
fn an_element_is_on_no_grid_that_its_array_leaves() {
    for reading in ["x := a[0]; tick([0 < x < 1])", "query Pr[0 < a[0] < 1]"] {
        assert!(on_integers(&format!("a[0] := 1; {reading}")), "{reading}");
        assert!(!on_integers(&format!("a[0] := 1/2; {reading}")), "{reading}");
    }
}
