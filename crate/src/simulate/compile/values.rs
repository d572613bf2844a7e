//! Expressions and conditions, operation for operation as the machine evaluates them.

use wasm_encoder::{BlockType, ValType};

use super::emitter::{Emitter, Target, local};
use super::host::Import;
use crate::program::Comparison;
use crate::simulate::functions::Function;
use crate::simulate::grid::MOST_POINTS;
use crate::simulate::value::{Binary, Operation, Test, Unary, Value, exponent_bits};

impl Emitter<'_> {
    /// Leaves an f64.
    pub fn value(&mut self, value: &Value) {
        match value {
            Value::Constant(constant) => _ = self.emit().f64_const((*constant).into()),
            Value::Variable(index) => _ = self.emit().local_get(local::variable(*index)),
            Value::Operation(operation) => self.operation(operation),
        }
    }

    fn operation(&mut self, operation: &Operation) {
        let [first, second] = local::OPERANDS;
        match operation {
            Operation::Unary(operator, operand) => self.unary(*operator, operand),
            Operation::Binary(operator, left, right) => {
                self.value(left);
                self.value(right);
                self.binary(*operator);
            }
            Operation::Power(base, exponent) => {
                self.value(base);
                self.emit().local_set(first).f64_const(1.0.into());
                for bit in exponent_bits(*exponent) {
                    self.emit().local_tee(second).local_get(second).f64_mul();
                    if bit {
                        self.emit().local_get(first).f64_mul();
                    }
                }
            }
            Operation::Indicator(test) => {
                self.test(test);
                self.emit().f64_convert_i32_s();
            }
            Operation::Snap(value, denominator) => {
                self.value(value);
                let mut emit = self.emit();
                emit.local_tee(first).f64_const((*denominator).into()).f64_mul().local_tee(second);
                emit.f64_nearest().f64_const((*denominator).into()).f64_div().local_get(first);
                emit.local_get(second).f64_abs().f64_const(MOST_POINTS.into()).f64_lt().select();
            }
        }
    }

    fn unary(&mut self, operator: Unary, operand: &Value) {
        let kept = local::OPERANDS[0];
        self.value(operand);
        match operator {
            Unary::Negate => _ = self.emit().f64_neg(),
            Unary::Abs => _ = self.emit().f64_abs(),
            Unary::Floor => _ = self.emit().f64_floor(),
            Unary::Ceil => _ = self.emit().f64_ceil(),
            Unary::Function(Function::Sqrt) => {
                self.emit().local_tee(kept).f64_const(0.0.into()).f64_ge();
                self.require();
                self.emit().local_get(kept).f64_sqrt();
            }
            Unary::Function(function) => {
                self.emit().i32_const(function as i32);
                self.call_fallible(Import::Apply);
            }
        }
    }

    /// Takes both operands.
    fn binary(&mut self, operator: Binary) {
        let [first, second] = local::OPERANDS;
        if matches!(operator, Binary::Divide | Binary::Modulo) {
            self.emit().local_tee(second).f64_const(0.0.into()).f64_eq();
            self.branch_if(Target::Exit);
        }
        let mut emit = self.emit();
        match operator {
            Binary::Add => _ = emit.f64_add(),
            Binary::Subtract => _ = emit.f64_sub(),
            Binary::Multiply => _ = emit.f64_mul(),
            Binary::Divide => _ = emit.local_get(second).f64_div(),
            Binary::Modulo => {
                emit.local_tee(first).local_get(second);
                emit.local_get(first).local_get(second).f64_div().f64_floor();
                emit.f64_mul().f64_sub();
            }
            Binary::Min => _ = emit.f64_min(),
            Binary::Max => _ = emit.f64_max(),
            Binary::Power([of_base, of_exponent]) => {
                emit.f64_const(of_base.into()).f64_const(of_exponent.into());
                self.call_fallible(Import::Power);
            }
        }
    }

    /// Leaves an i32.
    pub fn test(&mut self, test: &Test) {
        match test {
            Test::Constant(truth) => _ = self.emit().i32_const((*truth).into()),
            Test::Not(inner) => {
                self.test(inner);
                self.emit().i32_eqz();
            }
            Test::And(left, right) => {
                self.test(left);
                self.open_if(BlockType::Result(ValType::I32));
                self.test(right);
                self.emit().else_().i32_const(0);
                self.close();
            }
            Test::Or(left, right) => {
                self.test(left);
                self.open_if(BlockType::Result(ValType::I32));
                self.emit().i32_const(1).else_();
                self.test(right);
                self.close();
            }
            Test::Compare(comparison, left, right) => {
                self.value(left);
                self.value(right);
                match comparison {
                    Comparison::Less => self.emit().f64_lt(),
                    Comparison::LessOrEqual => self.emit().f64_le(),
                    Comparison::Equal => self.emit().f64_eq(),
                    Comparison::NotEqual => self.emit().f64_ne(),
                    Comparison::GreaterOrEqual => self.emit().f64_ge(),
                    Comparison::Greater => self.emit().f64_gt(),
                };
            }
        }
    }
}
