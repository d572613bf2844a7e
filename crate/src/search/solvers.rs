//! The ways to solve a cycle.

use super::closed;
use super::propagation::{CycleSolver, direct};
use super::templates::joint;

/// The first that handles a cycle decides it. Those after the first see only cycles that stand alone.
pub const CYCLE_SOLVERS: &[CycleSolver] = &[
    joint::with_outer_cycle,
    direct::without_recursion,
    direct::from_claims,
    closed::escaping,
    direct::at_no_cost,
    closed::solve,
];
