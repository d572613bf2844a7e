//! What Γ must satisfy: it holds at the start, every move preserves it, and it rules out
//! run-time errors.

use super::obligation::{Obligation, Obligations};
use super::refusal::{Refusal, Requirement, ensure};
use crate::algebra::{Budgeted, Guard, Piecewise, Polynomial, Substitution, Symbol, Var};
use crate::certificate::{Facts, Invariants};
use crate::flow::{Action, Graph, Move, NodeId, conjoin};

pub fn fact_obligations(graph: &Graph, facts: &Invariants) -> Result<Obligations, Refusal> {
    ensure(facts.0.len() == graph.nodes.len(), None, Requirement::WellFormed)?;
    for guard in facts.0.iter().flatten() {
        check_symbols(graph, &Piecewise::term(guard.clone(), Polynomial::one()))?;
    }
    let mut obligations = Obligations::default();
    let at_start = &facts[NodeId::START];
    let zeros = zeros_for(graph, &Piecewise::indicator(at_start));
    for known in &graph.precondition {
        let (facts, goal) = arrival(known, &zeros, at_start)?;
        let requirement = Requirement::FactsAtStart;
        obligations.add(Obligation { requirement, node: None, facts, goal });
    }
    for id in graph.all_nodes().iter().filter(|id| facts.reaches(*id)) {
        let mut moves = graph.moves(id, &facts[id])?;
        if let Action::Call(call) = &graph[id].action {
            moves.extend(graph.returns(id, call, &facts[graph[call.procedure].exit])?);
        }
        for Move { guard, values, target } in moves {
            for known in conjoin(&facts[id], &[guard])? {
                let (facts, goal) = arrival(&known, &values, &facts[target])?;
                let requirement = Requirement::FactsPreserved;
                obligations.add(Obligation { requirement, node: Some(id), facts, goal });
            }
        }
        obligations.add_all(error_obligations(graph, facts, id));
    }
    Ok(obligations)
}

/// That a node raises no error, and that its claims have values and true facts.
pub fn error_obligations(graph: &Graph, facts: &Invariants, id: NodeId) -> Vec<Obligation> {
    let never = |states: &[Guard], requirement| {
        let (facts, goal) = (facts[id].clone(), Piecewise::never(states));
        Obligation { requirement, node: Some(id), facts, goal }
    };
    let mut obligations = Vec::new();
    for claim in &graph[id].claims {
        obligations.push(never(&claim.facts.fails, Requirement::ClaimedFacts));
        for hazard in &claim.hazards {
            obligations
                .push(never(std::slice::from_ref(&hazard.states), Requirement::ClaimDefined));
        }
    }
    for hazard in &graph[id].hazards {
        let requirement = Requirement::NoError(hazard.requirement);
        obligations.push(never(std::slice::from_ref(&hazard.states), requirement));
    }
    obligations
}

/// The facts and the goal which say that giving variables these values, in a state where `known`
/// holds, leads to one of the `wanted` guards.
fn arrival(known: &Guard, values: &Substitution, wanted: &Facts) -> Budgeted<(Facts, Piecewise)> {
    let mut possible = Vec::new();
    for guard in wanted {
        possible.extend(guard.substitute(values)?.and_then(|guard| guard.given(known)));
    }
    let violations = match possible.as_slice() {
        // Name the facts in the goal, so that none is set aside as unrelated.
        [] => return Ok((vec![Guard::always()], Piecewise::never(std::slice::from_ref(known)))),
        [only] => only.atoms().filter_map(|atom| Guard::of([atom.negated()])).collect(),
        several => several.iter().try_fold(vec![Guard::always()], |outside, guard| {
            conjoin(&outside, &guard.complement())
        })?,
    };
    Ok((vec![known.clone()], Piecewise::never(&violations)))
}

/// A potential's value in the initial state, as a function of the inputs.
pub fn at_start(graph: &Graph, potential: &Piecewise) -> Budgeted<Piecewise> {
    potential.substitute(&zeros_for(graph, potential))
}

fn zeros_for(graph: &Graph, value: &Piecewise) -> Vec<(Var, Polynomial)> {
    value.variables().difference(&graph.inputs).map(|var| (*var, Polynomial::zero())).collect()
}

/// A certificate may speak only of the program's variables: any other could be confused with a
/// primed one, or lie about its grid.
pub(super) fn check_symbols(graph: &Graph, value: &Piecewise) -> Result<(), Refusal> {
    let mut is_well_formed = true;
    value.each_symbol(&mut |symbol| match symbol {
        Symbol::Variable(var) => is_well_formed &= graph.meaning.has(*var),
        Symbol::Unknown(_) => is_well_formed = false,
        Symbol::Applied(..) => {}
    });
    ensure(is_well_formed, None, Requirement::WellFormed)
}
