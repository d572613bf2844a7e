//! A program's instructions, with all that is known of them before any run.

use fixedbitset::FixedBitSet;

use super::averaging::Averaging;
use super::instructions::{Action, Address, Instruction, Instructions};
use super::liveness::{Liveness, globals};
use crate::algebra::{Budgeted, work};
use crate::collections::BTreeMap;
use crate::program::{Program, Role, add_sets_of_callees};

/// How calls enter the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calls {
    /// A state holds the pending calls.
    Stacked,
    /// A call that changes nothing for its caller costs the value of a state of its own.
    Summarised,
}

pub struct Code {
    pub instructions: Instructions,
    pub live: Liveness,
    /// By address.
    pub summarised: FixedBitSet,
    /// Whether `summarised` would have a call with [`Calls::Summarised`].
    pub can_summarise: bool,
    pub averaged: BTreeMap<Address, Averaging>,
    /// By variable. The others are inputs that never change, and arrays.
    pub stored: FixedBitSet,
    pub globals: FixedBitSet,
    /// By function: the globals that it or a callee may set.
    pub changes: Vec<FixedBitSet>,
}

impl Code {
    pub fn new(program: &Program, calls: Calls) -> Budgeted<Code> {
        let (instructions, globals) = (Instructions::of(program), globals(program));
        let mut summarised = FixedBitSet::with_capacity(instructions.all.len());
        let mut live = Liveness::of(program, &instructions, &summarised)?;
        let changes = changed_globals(program, &instructions, &globals)?;
        let is_unheard = |address: &Address| {
            let Instruction { action, next, .. } = &instructions.all[*address];
            let Action::Call { result, function, .. } = action else { return false };
            let later = live.at(next[0]);
            let is_heard = result.is_some_and(|result| later.contains(result.0));
            !is_heard && changes[function.0].is_disjoint(later)
        };
        let unheard = Vec::from_iter((0..instructions.all.len()).filter(is_unheard));
        let can_summarise = !unheard.is_empty();
        if calls == Calls::Summarised && can_summarise {
            summarised.extend(unheard);
            live = Liveness::of(program, &instructions, &summarised)?;
        }

        let (mut averaged, mut stored) = (BTreeMap::new(), globals.clone());
        stored.toggle_range(..);
        for (address, instruction) in instructions.all.iter().enumerate() {
            let averaging = Averaging::of(program, &instructions, &live, address)?;
            averaged.extend(averaging.map(|averaging| (address, averaging)));
            let is_number = |it: &usize| !matches!(program.variables[*it].role, Role::Array { .. });
            stored.extend(instruction.action.target().map(|it| it.0).filter(is_number));
        }
        Ok(Code {
            instructions,
            live,
            summarised,
            can_summarise,
            averaged,
            stored,
            globals,
            changes,
        })
    }
}

fn changed_globals(
    program: &Program,
    code: &Instructions,
    globals: &FixedBitSet,
) -> Budgeted<Vec<FixedBitSet>> {
    work::spend((program.functions.len() + code.all.len()) * (1 + globals.len() / 16))?;
    let mut changes = vec![FixedBitSet::with_capacity(globals.len()); program.functions.len()];
    let mut calls = Vec::new();
    for instruction in &code.all {
        let own = instruction.function.0;
        changes[own].extend(instruction.action.target().map(|it| it.0).filter(|it| globals[*it]));
        if let Action::Call { function, .. } = instruction.action {
            calls.push((own, function.0));
        }
    }
    add_sets_of_callees(&mut changes, &calls);
    Ok(changes)
}
