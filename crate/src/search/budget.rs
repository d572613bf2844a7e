//! How the search divides its work.

use super::tuning::{MOST_SHARES, NODES_PER_SHARE};
use crate::algebra::{Budgeted, work};
use crate::flow::Graph;

/// The share of the work that one part of a search gets, in millions of units. It grows with
/// the program, and so does the time that a long program may take.
pub fn budget(graph: &Graph, millions: u64) -> u64 {
    let size = (NODES_PER_SHARE + graph.nodes.len() as u64).min(MOST_SHARES * NODES_PER_SHARE);
    millions * 1_000_000 * size / NODES_PER_SHARE
}

/// Fails if the budget has run out, which a conservative answer does not show.
pub fn ensure_left() -> Budgeted<()> {
    work::spend(0)
}

/// For work that its caller can do without: none if it needs more than `limit`.
pub fn optional<T>(limit: u64, task: impl FnOnce() -> Budgeted<Option<T>>) -> Budgeted<Option<T>> {
    let outcome = work::within(limit, task);
    ensure_left()?;
    Ok(outcome.unwrap_or(None))
}
