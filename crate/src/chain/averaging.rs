//! Finds the samples that a few outcomes can stand for. If ticks are affine in a sample, and all else
//! sees only how it compares with fixed values, then only its mean between those values matters.

use super::instructions::{Action, Address, Instructions};
use super::liveness::Liveness;
use crate::algebra::{Budgeted, work};
use crate::collections::BTreeSet;
use crate::program::*;

#[derive(Default)]
pub struct Averaging {
    /// What the sample is compared with. Only a uniform one has any.
    pub thresholds: Vec<Expr>,
    pub is_ticked: bool,
    /// Some tick's sign is not that of its mean.
    pub hides_signs: bool,
}

struct Uses {
    sample: VariableId,
    is_never_negative: bool,
    found: Averaging,
}

impl Averaging {
    /// None unless the instruction draws from infinitely many values, and they can be averaged.
    pub fn of(
        program: &Program,
        code: &Instructions,
        live: &Liveness,
        address: Address,
    ) -> Budgeted<Option<Averaging>> {
        let &Action::Sample(sample, ref law) = &code.all[address].action else { return Ok(None) };
        if law.is_bounded() && !law.is_continuous() {
            return Ok(None);
        }
        let is_never_negative = match law {
            Distribution::Uniform { low, .. } => {
                matches!(low, Expr::Number(it) if !it.is_negative())
            }
            _ => !matches!(law, Distribution::Normal { .. }),
        };
        let mut uses = Uses { sample, is_never_negative, found: Averaging::default() };
        let (mut seen, mut changed) = (BTreeSet::new(), BTreeSet::from([sample]));
        let mut pending = vec![code.all[address].next[0]];
        while let Some(at) = pending.pop() {
            if !live.holds(at, sample) || !seen.insert(at) {
                continue;
            }
            work::spend(20)?;
            let (action, next) = (&code.all[at].action, code.all[at].next);
            let lasts =
                action.target() != Some(sample) && next.iter().any(|it| live.holds(*it, sample));
            let is_followed = match action {
                Action::Test(Guard::Adversary) | Action::Exit
                    if at != code.exits[program.main.0] =>
                {
                    false
                }
                Action::Call { function, .. } => {
                    !lasts && !live.holds(code.entries[function.0], sample)
                }
                Action::Exit => !is_called(program, program.main),
                _ => true,
            };
            if !is_followed || uses.note(action, &live.formulas(program, code, at)).is_none() {
                return Ok(None);
            }
            if lasts {
                changed.extend(action.target());
                pending.extend(if matches!(action, Action::Exit) {
                    [code.epilogue; 2]
                } else {
                    next
                });
            }
        }
        let thresholds = &uses.found.thresholds;
        let are_fixed = !thresholds.iter().any(|it| it.mentions(|read| changed.contains(&read)));
        let can_split = thresholds.is_empty() || matches!(law, Distribution::Uniform { .. });
        Ok((are_fixed && can_split).then_some(uses.found))
    }
}

fn is_called(program: &Program, callee: FunctionId) -> bool {
    let calls = |it: &StatementKind| matches!(it, StatementKind::Call { function, .. } if *function == callee);
    program.functions.iter().any(|caller| caller.body.contains(calls))
}

impl Uses {
    /// None if the action uses the sample in any other way.
    fn note(&mut self, action: &Action, formulas: &[&Expr]) -> Option<()> {
        match action {
            Action::Test(Guard::Condition(test)) => self.condition(test),
            Action::Tick(cost) => {
                if self.is_affine(cost)? {
                    self.found.is_ticked = true;
                    self.found.hides_signs |= !(self.is_never_negative && is_product(cost));
                }
                Some(())
            }
            _ => formulas.iter().try_for_each(|formula| self.steps_only(formula)),
        }
    }

    fn steps_only(&mut self, formula: &Expr) -> Option<()> {
        (!self.is_affine(formula)?).then_some(())
    }

    /// Between thresholds: true if it is affine in the sample, false if it is constant, else none.
    fn is_affine(&mut self, formula: &Expr) -> Option<bool> {
        use BinaryOperator::{Add, Divide, Multiply, Subtract};
        match formula {
            Expr::Number(_) => Some(false),
            Expr::Variable(variable) => Some(*variable == self.sample),
            Expr::Indicator(test) => self.condition(test).map(|()| false),
            Expr::Unary(UnaryOperator::Negate, operand) => self.is_affine(operand),
            Expr::Unary(_, operand) | Expr::Power(operand, _) => {
                self.steps_only(operand).map(|()| false)
            }
            Expr::Binary(operator, left, right) => {
                match (operator, self.is_affine(left)?, self.is_affine(right)?) {
                    (_, false, false) => Some(false),
                    (Add | Subtract, ..)
                    | (Multiply | Divide, true, false)
                    | (Multiply, false, true) => Some(true),
                    _ => None,
                }
            }
        }
    }

    fn condition(&mut self, test: &Condition) -> Option<()> {
        match test {
            Condition::Constant(_) => Some(()),
            Condition::Not(operand) => self.condition(operand),
            Condition::And(left, right) | Condition::Or(left, right) => {
                self.condition(left).and(self.condition(right))
            }
            Condition::Compare(_, Expr::Variable(variable), other)
            | Condition::Compare(_, other, Expr::Variable(variable))
                if *variable == self.sample =>
            {
                self.found.thresholds.push(other.clone());
                Some(())
            }
            Condition::Compare(_, left, right) => self.steps_only(left).and(self.steps_only(right)),
        }
    }
}

/// A variable times or over numbers.
fn is_product(formula: &Expr) -> bool {
    use BinaryOperator::{Divide, Multiply};
    match formula {
        Expr::Variable(_) => true,
        Expr::Unary(UnaryOperator::Negate, operand) => is_product(operand),
        Expr::Binary(Multiply | Divide, left, right) => match (&**left, &**right) {
            (Expr::Number(_), other) | (other, Expr::Number(_)) => is_product(other),
            _ => false,
        },
        _ => false,
    }
}
