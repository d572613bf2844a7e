//! The evidence for a value at one input: a potential, written out as a table.

use crate::algebra::{Dyadic, Extended, Rational};

/// An upper bound for each state of a chain, in their order.
#[derive(Clone, Debug)]
pub enum Table {
    Exact(Vec<Extended<Rational>>),
    Rounded(Vec<Extended<Dyadic>>),
}

#[derive(Clone, Debug)]
pub struct Tables {
    pub upper: Table,
    /// Bounds the negative of the cost.
    pub negated_lower: Table,
    /// Bounds the number of steps, which a chain with summaries needs.
    pub steps: Option<Table>,
}
