//! Finds the proofs that go into a certificate.

use std::rc::Rc;

use crate::certificate::{Invariants, Lemma, Proofs, Section, Statement};
use crate::check::{Checker, Obligations, Refusal, fact_obligations};
use crate::flow::Graph;
use crate::search::Prover;

/// Has the checker admit each statement, and keeps a proof of each case of each obligation. Plain
/// ones get theirs too, so that a checker which finds less plain can still read the section.
pub fn prove_section(
    graph: Rc<Graph>,
    facts: Invariants,
    statements: &[Statement],
) -> Result<Section, Refusal> {
    let mut prover = Prover::patient();
    let mut checker = Checker::new(graph.clone(), facts.clone(), &mut prover)?;
    let proofs = prove_each(&fact_obligations(&graph, &facts)?, &mut prover)?;
    let mut lemmas = Vec::new();
    for statement in statements {
        let proofs = prove_each(&checker.obligations(statement)?, &mut prover)?;
        checker.admit(statement, &mut prover)?;
        lemmas.push(Lemma { statement: statement.clone(), proofs });
    }
    Ok(Section { graph, facts, proofs, lemmas })
}

fn prove_each(obligations: &Obligations, prover: &mut Prover) -> Result<Proofs, Refusal> {
    let mut proofs = Proofs::new();
    for obligation in obligations.iter() {
        for case in obligation.cases() {
            let proof = obligation.proof_of(case, prover)?;
            let (proof, _) = proof.ok_or(Refusal::new(obligation.node, obligation.requirement))?;
            proofs.entry(obligation.key()).or_default().push(proof);
        }
    }
    Ok(proofs)
}
