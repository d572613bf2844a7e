//! Which variables a run may still read. States that differ only in the others are one state.

use fixedbitset::FixedBitSet;
use tickbound::program::{Claim, Expr, Guard, Program, VariableId};

use super::code::{Code, Instruction};

/// For each instruction, the variables that may be read from there on before they are set.
/// A function is taken to return to each of its callers.
pub fn live_variables(program: &Program, code: &Code) -> Vec<FixedBitSet> {
    let nothing = FixedBitSet::with_capacity(program.variables.len());
    let own_reads = |instruction| {
        let mut read = nothing.clone();
        visit_reads(instruction, &mut |variable| read.insert(variable.0));
        read
    };
    let mut live = Vec::from_iter(code.instructions.iter().map(own_reads));
    let successors = Vec::from_iter((0..live.len()).map(|at| successors(program, code, at)));
    loop {
        let before = live.clone();
        for (at, successors) in successors.iter().enumerate().rev() {
            for &(next, assigned) in successors {
                let mut later = live[next].clone();
                assigned.iter().for_each(|variable| later.remove(variable.0));
                live[at].union_with(&later);
            }
        }
        if live == before {
            return live;
        }
    }
}

/// Each address that may come next, with the variable that is set on the way.
fn successors(program: &Program, code: &Code, at: usize) -> Vec<(usize, Option<VariableId>)> {
    match &code.instructions[at] {
        Instruction::Assign(target, _)
        | Instruction::Sample(target, _)
        | Instruction::Load(target, _) => vec![(at + 1, Some(*target))],
        Instruction::Call { result, function, .. } => {
            vec![(code.entries[function.0], None), (at + 1, *result)]
        }
        Instruction::Leave(callee, _) => {
            let is_callee = |id: usize| program.functions[id].result == callee.result;
            let returns = code.instructions.iter().zip(1..).filter_map(|(it, next)| match it {
                Instruction::Call { result, function, .. } if is_callee(function.0) => {
                    Some((next, *result))
                }
                _ => None,
            });
            returns.chain(is_callee(program.main.0).then_some((code.epilogue, None))).collect()
        }
        Instruction::Jump(label) => vec![(code.address(*label), None)],
        Instruction::JumpUnless(_, label) => vec![(code.address(*label), None), (at + 1, None)],
        Instruction::End => Vec::new(),
        Instruction::Tick { .. }
        | Instruction::Store(..)
        | Instruction::Round
        | Instruction::Claim(_) => vec![(at + 1, None)],
    }
}

fn visit_reads(instruction: &Instruction, read: &mut impl FnMut(VariableId)) {
    let formulas: Vec<&Expr> = match instruction {
        Instruction::Tick { cost: value, .. } | Instruction::Assign(_, value) => vec![value],
        Instruction::JumpUnless(Guard::Probability(p), _) => vec![p],
        Instruction::JumpUnless(Guard::Condition(condition), _) => {
            return condition.visit_variables(read);
        }
        Instruction::Sample(_, distribution) => distribution.parameters(),
        Instruction::Load(_, element) => element.indices.iter().collect(),
        Instruction::Store(element, value) => element.indices.iter().chain([*value]).collect(),
        Instruction::Call { arguments, .. } => arguments.iter().collect(),
        Instruction::Leave(function, last_claims) => {
            read(function.result);
            last_claims.iter().map(|claim| &claim.potential).collect()
        }
        Instruction::Claim(Claim { facts, potential, .. }) => {
            facts.iter().for_each(|facts| facts.visit_variables(read));
            vec![potential]
        }
        Instruction::JumpUnless(Guard::Adversary, _)
        | Instruction::Jump(_)
        | Instruction::Round
        | Instruction::End => Vec::new(),
    };
    formulas.iter().for_each(|formula| formula.visit_variables(read));
}
