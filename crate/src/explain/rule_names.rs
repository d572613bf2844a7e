//! The paper's name for the rule at each node.

use crate::flow::{Action, Graph, NodeId, Place};
use crate::program::Side;

/// The rule's name, and what it says.
pub fn rule_at(graph: &Graph, id: NodeId) -> (&'static str, &'static str) {
    let ends_main = graph[id].place == Place::EndOfFunction && graph[id].activation.0 == 0;
    match &graph[id].action {
        _ if ends_main && graph[id].next[0] != graph.end => {
            ("Q-Weaken", "The run ends here, so Q covers the query's value.")
        }
        _ if !matches!(graph[id].place, Place::Before(_)) => {
            ("Q-Weaken", "Q covers the potential where the run goes on.")
        }
        _ if graph.loop_at(id).is_some() => (
            "Q-Loop",
            "Q at the head covers one more round of the body, and what follows the loop.",
        ),
        Action::Tick(_) => ("Q-Tick", "Q pays for the tick, and for all that follows."),
        Action::Assign(..) => {
            ("Q-Assign", "Q is the next potential, with the new value put in for the variable.")
        }
        Action::Sample(..) => {
            ("Q-Sample", "Q is the expectation of the next potential over the sample.")
        }
        Action::Load(..) => {
            ("Q-Load", "Q covers the next potential for every value that an element may have.")
        }
        Action::Store(..) => ("Q-Store", "Q covers the next potential, whichever element is set."),
        Action::Branch(_) => ("Q-Cond", "Q covers the branch that the condition selects."),
        Action::Coin(_) => (
            "Q-Prob",
            "Q is the average of the branches' potentials, weighted by their probabilities.",
        ),
        Action::Adversary => {
            ("Q-Choice", "Q covers both branches, as the adversary may take either.")
        }
        Action::Call(_) | Action::Step { .. } => (
            "Q-Call",
            "Q covers the function's potential, plus a frame that is set aside for after the call.",
        ),
        Action::Skip | Action::Exit => {
            ("Q-Skip", "Nothing changes, so Q covers the potential where the run goes on.")
        }
    }
}

/// The statement that runs next after a claim, whose rule the claim must meet. If another claim or
/// the function's end comes first, it is the claim's own node.
pub fn statement_after(graph: &Graph, claim: NodeId, side: Side) -> NodeId {
    let mut id = claim;
    loop {
        match graph[id].place {
            Place::Before(_) => return id,
            Place::ImplicitReturn | Place::EndOfFunction => return claim,
            _ if id != claim && graph[id].claim(side).is_some() => return claim,
            _ => id = graph[id].next[0],
        }
    }
}
