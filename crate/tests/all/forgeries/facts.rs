//! False invariants, and run-time errors that Γ does not rule out.

use tickbound::algebra::{Guard, work};
use tickbound::check::{Checker, Refusal, Requirement::*};

use super::forger::{assert_refused, check_facts, claim, graph};

/// Offers the same facts at every node.
fn everywhere(source: &str, facts: &str) -> Result<Checker, Refusal> {
    let (graph, condition) = (graph(source), claim(source, &format!("{facts}; 0")).facts.unwrap());
    let facts = graph.meaning.split(&condition, &mut Vec::new()).holds;
    check_facts(graph.clone(), vec![facts; graph.nodes.len()])
}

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
    for dead in 1..graph.nodes.len() {
        let mut facts = vec![vec![Guard::always()]; graph.nodes.len()];
        facts[dead].clear();
        assert_refused(check_facts(graph.clone(), facts), FactsPreserved);
    }
}

#[test]
fn claimed_facts_follow() {
    assert_refused(everywhere("assume x >= 0; { x > 0; 0 } skip", "x >= 0"), ClaimedFacts);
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
    let facts = vec![vec![Guard::always()]; graph.nodes.len() + 1];
    assert_refused(check_facts(graph, facts), WellFormed);
}

#[test]
fn facts_are_not_accepted_once_the_budget_is_spent() {
    let graph = graph("y := 1/x");
    let facts = vec![vec![Guard::always()]; graph.nodes.len()];
    work::within(0, || assert_refused(check_facts(graph, facts), WithinBudget));
}
