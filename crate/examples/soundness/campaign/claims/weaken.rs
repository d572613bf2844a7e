//! Claims that say less than a proof does, and so break no rule.

use std::collections::BTreeSet;

use fastrand::Rng;
use tickbound::program::{Program, Side};

use super::text::{Position, claims_of, rewritten};
use crate::campaign::generate::{pick, pick_number};

/// Programs with claims, from one whose claims are a proof.
pub fn weakened(proof: &Program, rng: &mut Rng) -> impl Iterator<Item = String> + use<> {
    [with_fewer_claims(proof, rng), loosened(proof, rng)].into_iter().flatten()
}

fn with_fewer_claims(proof: &Program, rng: &mut Rng) -> Option<String> {
    let claims = claims_of(proof);
    let chosen = rng.choice(&claims)?.0.statement.id;
    // Without its exit potential a function's claims would mean something else. So might a claim
    // that came to stand before a loop.
    let is_needed = |at: Position| {
        let follows_claim = proof.source[..at.statement.span.start].trim_end().ends_with('}');
        at.statement.id == chosen || at.is_last(proof) || follows_claim
    };
    let percent_kept = pick(rng, &[0, 30, 70]);
    Some(rewritten(proof, |at, claim| {
        (is_needed(at) || rng.u8(..100) < percent_kept).then_some(claim)
    }))
}

/// Moves all the potentials of a function by one constant, its exit potential too.
fn loosened(proof: &Program, rng: &mut Rng) -> Option<String> {
    let last_claims = claims_of(proof).into_iter().filter(|(at, _)| at.is_last(proof));
    let with_exits: BTreeSet<_> = last_claims.map(|(at, _)| at.function).collect();
    let shifts = Vec::from_iter(proof.functions.iter().map(|_| pick_number(rng, "0 1/1000 1 7")));
    let source = rewritten(proof, |at, claim| {
        let shift = shifts[at.function.0].clone();
        Some(match claim.side {
            _ if !with_exits.contains(&at.function) => claim,
            Side::Upper => claim.plus(shift),
            Side::Lower => claim.plus(-shift),
        })
    });
    (!with_exits.is_empty()).then_some(source)
}
