//! What is needed to write a value in Appl: names, and what is known of the state.

use crate::algebra::{Atom, Guard, Polynomial, Var};
use crate::program::VariableId;

pub struct Writer<'a> {
    /// None for a variable that has no name here, which makes the whole value unwritable.
    pub name: &'a dyn Fn(Var) -> Option<VariableId>,
    /// Whether no state here satisfies a guard, as far as is known.
    pub is_impossible: &'a dyn Fn(&Guard) -> bool,
}

impl Writer<'_> {
    pub(super) fn is_nonzero(&self, divisor: &Polynomial, guard: &Guard) -> bool {
        let at_zero = Guard::is_zero(divisor).and_then(|zero| zero.and(guard));
        at_zero.is_none_or(|states| (self.is_impossible)(&states))
    }

    pub(super) fn implies(&self, guard: &Guard, atom: Atom) -> bool {
        guard.and_atoms([atom.negated()]).is_none_or(|states| (self.is_impossible)(&states))
    }
}
