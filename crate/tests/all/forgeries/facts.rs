//! False invariants, false grids, and run-time errors that Γ does not rule out.

use std::num::NonZeroU32;

use tickbound::algebra::{Guard, work};
use tickbound::certificate::Invariants;
use tickbound::check::{Checker, Refusal, Requirement::*};
use tickbound::flow::Action;

use super::forger::{assert_refused, check_facts, everywhere, graph, graph_with, no_facts};

#[test]
fn facts_hold_at_the_start() {
    assert!(everywhere("assume x >= 0; tick(x)", "x >= 0").is_ok());
    assert_refused(everywhere("assume x >= 0; tick(x)", "x > 0"), FactsAtStart);
    assert_refused(everywhere("tick(x)", "false"), FactsAtStart);
}

#[test]
fn facts_are_preserved() {
    assert!(everywhere("x := 0; while x < 5 do x := min(x + 1, 5) od", "x <= 5").is_ok());
    for source in [
        "x := 0; while x < 5 do x := min(x + 1, 6) od",
        "x := 0; x := 5 + 1e-30",
        "x ~ uniform_int(0, 6)",
        "x ~ geometric(1/2)",
        "x := 0; if * then x := 6 fi",
        "func f() begin if prob(1/2) then call f fi; return 6 end; x := call f",
    ] {
        assert_refused(everywhere(source, "x <= 5"), FactsPreserved);
    }
}

#[test]
fn a_reachable_node_cannot_be_called_dead() {
    let graph = graph("if prob(1/1000000) then tick(1) fi");
    for dead in graph.all_nodes().iter().skip(1) {
        let mut facts = no_facts(&graph);
        facts[dead].clear();
        assert_refused(check_facts(graph.clone(), facts), FactsPreserved);
    }
}

#[test]
fn claimed_facts_follow() {
    assert_refused(everywhere("assume x >= 0; { x > 0; 0 } skip", "x >= 0"), ClaimedFacts);
}

#[test]
fn a_claim_has_a_value_wherever_it_is_made() {
    for claim in ["1/x", "lower: 1 mod x", "1/x >= 0; 0", "0*(1/x)"] {
        let source = format!("assume x >= 0; {{ {claim} }} skip");
        assert_refused(everywhere(&source, "x >= 0"), ClaimDefined);
        assert!(everywhere(&source.replacen(">=", ">", 1), "x > 0").is_ok(), "{claim}");
    }
}

#[test]
fn each_run_time_error_is_ruled_out() {
    for statement in [
        "y := 1/x",
        "y := 1 mod x",
        "if prob(x/3 + 1/2) then skip fi",
        "y ~ uniform(1, x)",
        "y ~ uniform_int(0, x/2)",
        "y ~ bernoulli(x)",
        "y ~ binomial(x - 1, 1/2)",
        "y ~ hypergeometric(x, 1, 1)",
        "y ~ geometric(x/2)",
        "y ~ poisson(x - 1)",
        "y ~ exponential(x)",
        "y ~ normal(0, x - 1)",
        "y ~ discrete(0: x/4, 1: 1/2)",
    ] {
        let refusal = everywhere(&format!("int x; assume 0 <= x <= 2; {statement}"), "0 <= x <= 2");
        let requirement = refusal.err().map(|refusal| refusal.requirement);
        assert!(matches!(requirement, Some(NoError(_))), "{statement}: {requirement:?}");
    }
}

#[test]
fn there_are_facts_for_each_node_and_no_more() {
    let graph = graph("tick(1)");
    let facts = Invariants(vec![vec![Guard::always()]; graph.nodes.len() + 1]);
    assert_refused(check_facts(graph, facts), WellFormed);
}

#[test]
fn facts_are_not_accepted_once_the_budget_is_spent() {
    let graph = graph("y := 1/x");
    let outcome = work::within(0, || {
        let outcome = check_facts(graph.clone(), no_facts(&graph));
        assert!(outcome.is_err());
        outcome
    });
    assert_refused(outcome, WithinBudget);
}

/// Calls the tick dead, which it would be if x were a multiple of 1/10, as the layout says.
fn on_tenths(setting: &str) -> Result<Checker, Refusal> {
    let graph = graph_with(&format!("{setting}; if 0 < x < 0.1 then tick(1) fi"), |layout| {
        layout.variables.iter_mut().for_each(|(_, grid)| *grid = NonZeroU32::new(10));
    });
    let mut facts = no_facts(&graph);
    let tick = graph.all_nodes().iter().find(|id| matches!(graph[*id].action, Action::Tick(_)));
    facts[tick.unwrap()].clear();
    check_facts(graph, facts)
}

#[test]
fn a_layout_cannot_put_a_variable_on_a_grid_that_it_leaves() {
    assert!(on_tenths("int x; x := x + 0.3; x := x - 1/2").is_ok());
    for setting in [
        "skip",
        "x := 1/30",
        "x := 0.1; x := x*x",
        "int x; while prob(1/2) do x := x/2 od",
        "x := 0; y := 0; z := 0; while prob(1/2) do x := y; y := z; z := 0.01 od",
        "n ~ geometric(1/2); x := 1/max(1, n)",
        "x ~ uniform(0, 1)",
        "x ~ exponential(1)",
        "x ~ normal(0, 1)",
        "x ~ discrete(0: 1/2, 0.05: 1/2)",
        "func f() begin return 0.05 end; x := call f",
        "func f(k) begin x := k end; x := 0; call f(0.05)",
    ] {
        let requirement = on_tenths(setting).err().map(|refusal| refusal.requirement);
        assert_eq!(requirement, Some(FactsPreserved), "{setting}");
    }
}
