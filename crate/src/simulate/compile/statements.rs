//! Statements with no call in them.

use wasm_encoder::BlockType;

use super::emitter::{Emitter, Target, local};
use crate::collections::SmallSort;
use crate::simulate::code::{Action, Guard, Statement};
use crate::simulate::value::{Binary, Operation, Value};

impl Emitter<'_> {
    pub fn block(&mut self, block: &[Statement]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    pub fn statement(&mut self, statement: &Statement) {
        match &statement.action {
            Action::Skip => {}
            Action::Tick(amount) => {
                self.emit().local_get(local::COST);
                self.value(amount);
                self.emit().f64_add().local_set(local::COST);
            }
            Action::FreeTick(amount) => {
                self.value(amount);
                self.emit().drop();
            }
            Action::Load(target, element) => self.load(*target, element),
            Action::Store(element, value) => self.store(element, value),
            Action::Assign(target, value) => {
                self.value(value);
                self.emit().local_set(local::variable(*target));
            }
            Action::Sample(target, distribution) => {
                self.sample(distribution);
                self.emit().local_set(local::variable(*target));
            }
            Action::Return(value) => {
                self.value(value);
                self.leave();
            }
            Action::Break => match self.cut_loop {
                Some(labels) if !self.is_open(Target::Break) => self.jump(labels.exit),
                _ => self.branch(Target::Break),
            },
            Action::Continue => match self.cut_loop {
                Some(labels) if !self.is_open(Target::Continue) => self.jump(labels.head),
                _ => self.branch(Target::Continue),
            },
            Action::While(repeat) => {
                self.open_block(Target::Break);
                self.open_loop(Target::Continue);
                self.guard(&repeat.guard);
                self.emit().i32_eqz();
                self.branch_if(Target::Break);
                self.count_step();
                self.block(&repeat.body);
                self.branch(Target::Continue);
                self.close();
                self.close();
            }
            Action::If(guard, then, otherwise) => {
                self.guard(guard);
                if !matches!(guard, Guard::Test(_))
                    && let (Some(then), Some(otherwise)) = (increments(then), increments(otherwise))
                {
                    return self.select_increments(&then, &otherwise);
                }
                self.open_if(BlockType::Empty);
                self.block(then);
                self.emit().else_();
                self.block(otherwise);
                self.close();
            }
            Action::Call(_) => unreachable!("programs are cut at their calls"),
        }
    }

    /// No processor can predict a coin, so a coin between increments picks the amounts rather
    /// than a branch. They are picked as integers, for which engines have a conditional move.
    fn select_increments(&mut self, then: &[(u32, f64)], otherwise: &[(u32, f64)]) {
        self.emit().local_set(local::HEADS);
        let mut targets: Vec<u32> =
            then.iter().chain(otherwise).map(|(target, _)| *target).collect();
        targets.small_sort();
        targets.dedup();
        for target in targets {
            // Adding −0 changes no double.
            let [heads, tails] = [then, otherwise].map(|branch| {
                branch.iter().find(|(t, _)| *t == target).map_or(-0.0, |(_, by)| *by).to_bits()
            });
            self.emit().local_get(target).i64_const(heads as i64).i64_const(tails as i64);
            self.emit().local_get(local::HEADS).select().f64_reinterpret_i64();
            self.emit().f64_add().local_set(target);
        }
    }
}

/// The locals and amounts, if the block only adds constants to a few different locals.
fn increments(block: &[Statement]) -> Option<Vec<(u32, f64)>> {
    const MOST: usize = 4;
    let mut increments = Vec::new();
    for statement in block {
        let (target, amount) = match &statement.action {
            Action::Skip | Action::FreeTick(Value::Constant(_)) => continue,
            Action::Tick(amount) => (local::COST, amount.constant()?),
            Action::Assign(target, Value::Operation(operation)) => {
                let Operation::Binary(operator, Value::Variable(from), by) = &**operation else {
                    return None;
                };
                let amount = match operator {
                    Binary::Add if from == target => by.constant()?,
                    Binary::Subtract if from == target => -by.constant()?,
                    _ => return None,
                };
                (local::variable(*target), amount)
            }
            _ => return None,
        };
        if increments.len() == MOST || increments.iter().any(|(earlier, _)| *earlier == target) {
            return None;
        }
        increments.push((target, amount));
    }
    Some(increments)
}
