//! A program's instructions, with all that is known of them before any run.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use super::averaging::Averaging;
use super::instructions::{Action, Address, Instructions};
use super::liveness::{Liveness, globals};
use crate::algebra::{Budgeted, work};
use crate::flow::strongly_connected;
use crate::program::{Program, Role};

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
        if calls == Calls::Summarised {
            for (address, instruction) in instructions.all.iter().enumerate() {
                let Action::Call { result, function, .. } = instruction.action else { continue };
                let later = live.at(instruction.next[0]);
                let is_heard = result.is_some_and(|result| later.contains(result.0));
                summarised.set(address, !is_heard && changes[function.0].is_disjoint(later));
            }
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
        Ok(Code { instructions, live, summarised, averaged, stored, globals, changes })
    }
}

fn changed_globals(
    program: &Program,
    code: &Instructions,
    globals: &FixedBitSet,
) -> Budgeted<Vec<FixedBitSet>> {
    work::spend((program.functions.len() + code.all.len()) * (1 + globals.len() / 16))?;
    let mut changes = vec![FixedBitSet::with_capacity(globals.len()); program.functions.len()];
    let mut callees = vec![Vec::new(); program.functions.len()];
    for instruction in &code.all {
        let own = instruction.function.0;
        changes[own].extend(instruction.action.target().map(|it| it.0).filter(|it| globals[*it]));
        if let Action::Call { function, .. } = instruction.action {
            callees[own].push(function.0);
        }
    }
    let calls = (0..callees.len()).flat_map(|own| callees[own].iter().map(move |it| (own, *it)));
    // Callees come first.
    for family in strongly_connected(callees.len(), calls) {
        let mut all = FixedBitSet::with_capacity(globals.len());
        for function in family.iter().flat_map(|member| callees[*member].iter().chain([member])) {
            all.union_with(&changes[*function]);
        }
        family.iter().for_each(|member| changes[*member] = all.clone());
    }
    Ok(changes)
}
