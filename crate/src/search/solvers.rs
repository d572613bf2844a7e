//! The ways to solve a cycle.

use super::propagation::{CycleSolver, direct};
use super::templates::{joint, ladder};

/// The first that handles a cycle decides it. Those after the first see only cycles that stand alone.
pub const CYCLE_SOLVERS: &[CycleSolver] = &[
    joint::with_outer_cycle,
    direct::without_recursion,
    direct::from_claims,
    direct::at_no_cost,
    ladder::climb,
];
