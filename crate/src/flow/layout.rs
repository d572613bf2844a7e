//! The choices that go into a graph. Any choice gives a graph that runs as the program does, so
//! a certificate may state its own, and need not change when the usual ones do.

use std::num::NonZeroU32;

use super::calls::Families;
use super::{Meaning, Weight};
use crate::algebra::Budgeted;
use crate::collections::BTreeSet;
use crate::program::{FunctionId, Program, VariableId};

/// A function called from several places is copied while it has at most this many statements,
/// its own copied callees included. Beyond that, copies could multiply exponentially.
const MOST_STATEMENTS_TO_COPY: usize = 150;

#[derive(Clone, Debug)]
pub struct Layout {
    /// The order of the variables, which settles the normal form of polynomials. Each has the
    /// denominator of its grid, which [`Meaning`] drops unless the program keeps to it. Variables
    /// that are left out come last, and are real.
    pub variables: Vec<(VariableId, Option<NonZeroU32>)>,
    /// The functions whose callers all use one copy.
    pub shared: BTreeSet<FunctionId>,
    /// If not, the graph is that of the program without its claims.
    pub with_claims: bool,
    pub weights: Vec<Weight>,
    /// Puts a needless node before each statement, to show that nothing stored counts nodes.
    pub is_padded: bool,
}

impl Layout {
    pub fn usual(program: &Program, with_claims: bool) -> Budgeted<Layout> {
        Ok(Layout {
            variables: Meaning::likely_grids(program)?,
            shared: Layout::longer_than(program, MOST_STATEMENTS_TO_COPY),
            with_claims,
            weights: Vec::new(),
            is_padded: false,
        })
    }

    /// The functions with several callers whose copies would have more statements than this.
    pub fn longer_than(program: &Program, most_statements: usize) -> BTreeSet<FunctionId> {
        let families = Families::new(program);
        let (mut shared, mut copied_size) = (BTreeSet::new(), Vec::new());
        for family in &families.all {
            let callees: usize = family.callees.iter().map(|callee| copied_size[*callee]).sum();
            let size = family.n_statements + callees;
            let is_shared = family.n_callers > 1 && size > most_statements;
            copied_size.push(if is_shared { 0 } else { size });
            shared.extend(family.members.iter().filter(|_| is_shared));
        }
        shared
    }
}
