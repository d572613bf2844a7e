//! The frame of the `run` function: its locals, its loop over runs, and jumps, calls and returns.

use std::ops::Range;

use wasm_encoder::{BlockType, BranchHint, Function, InstructionSink, MemArg, ValType};

use super::INPUTS_ADDRESS;
use super::host::Import;
use super::segments::{Label, LoopLabels, Piece, Segment, segments};
use super::windows::Windows;
use crate::simulate::batch::{OUT_OF_STEPS, TOO_DEEP};
use crate::simulate::code::{Call, Code};

/// The locals of `run`. The program's variables follow them.
pub mod local {
    // The parameters.
    pub const KEY: u32 = 0;
    pub const COUNT: u32 = 1;
    // i32
    pub const RUN: u32 = 2;
    pub const STACK_TOP: u32 = 3;
    pub const NEXT_LABEL: u32 = 4;
    pub const HEADS: u32 = 5;
    pub const CELL: u32 = 6;
    pub const LOG_TOP: u32 = 7;
    // i64
    pub const GENERATOR: [u32; 2] = [8, 9];
    pub const WORD: u32 = 10;
    pub const STEPS_LEFT: u32 = 11;
    // f64. An operator's operands are used at once; a statement's are kept past other expressions.
    pub const COST: u32 = 12;
    pub const RESULT: u32 = 13;
    pub const OPERANDS: [u32; 2] = [14, 15];
    pub const KEPT: [u32; 3] = [16, 17, 18];

    pub fn variable(index: usize) -> u32 {
        19 + index as u32
    }
}

/// A return to one of so few places compares labels, which is quicker than a table.
const FEW_CALLERS: usize = 3;

/// What a branch to an open wasm block means.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Anonymous,
    Exit,
    NextRun,
    Record,
    OutOfSteps,
    TooDeep,
    Finished,
    Dispatch,
    Segment(Label),
    Break,
    Continue,
    OutsideWindow,
    Accessed,
    NextCell,
}

pub struct Emitter<'c> {
    code: &'c Code,
    step_limit: u64,
    /// Addresses. Each frame holds the label to return to, then the callee's shadowed locals.
    stack: Range<usize>,
    pub windows: Windows,
    frame_bytes: usize,
    /// For each function, the labels that it may return to.
    callers: Vec<Vec<Label>>,
    function: usize,
    /// The innermost loop that was cut into segments.
    pub cut_loop: Option<LoopLabels>,
    open: Vec<Target>,
    body: Function,
    hints: Vec<BranchHint>,
}

impl<'c> Emitter<'c> {
    pub fn new(code: &'c Code, step_limit: u64) -> Emitter<'c> {
        let most_locals = code.functions.iter().map(|f| f.locals.len()).max().unwrap_or(0);
        let frame_bytes = 8 * (1 + most_locals);
        // Each call is a step, so the smaller limit is the one that a run meets.
        let depth = step_limit.min(code.depth_limit as u64) as usize;
        let base = INPUTS_ADDRESS + 8 * code.inputs.len();
        let stack = base..base + if code.has_call { depth * frame_bytes } else { 0 };
        let n_doubles = local::variable(code.n_variables) - local::COST;
        Emitter {
            code,
            step_limit,
            windows: Windows::new(code, stack.end),
            stack,
            frame_bytes,
            callers: vec![Vec::new(); code.functions.len()],
            function: code.main,
            cut_loop: None,
            open: Vec::new(),
            hints: Vec::new(),
            body: Function::new([(6, ValType::I32), (4, ValType::I64), (n_doubles, ValType::F64)]),
        }
    }

    pub fn emit(&mut self) -> InstructionSink<'_> {
        self.body.instructions()
    }

    pub fn open_block(&mut self, target: Target) {
        self.emit().block(BlockType::Empty);
        self.open.push(target);
    }

    pub fn open_loop(&mut self, target: Target) {
        self.emit().loop_(BlockType::Empty);
        self.open.push(target);
    }

    pub fn open_if(&mut self, result: BlockType) {
        self.emit().if_(result);
        self.open.push(Target::Anonymous);
    }

    pub fn close(&mut self) {
        self.emit().end();
        self.open.pop();
    }

    fn depth_of(&self, target: Target) -> Option<u32> {
        self.open.iter().rev().position(|open| *open == target).map(|depth| depth as u32)
    }

    pub fn is_open(&self, target: Target) -> bool {
        self.depth_of(target).is_some()
    }

    pub fn branch(&mut self, target: Target) {
        let depth = self.depth_of(target).expect("the target is open");
        self.emit().br(depth);
    }

    pub fn branch_if(&mut self, target: Target) {
        let depth = self.depth_of(target).expect("the target is open");
        self.emit().br_if(depth);
    }

    /// The hint keeps variables in registers, though a call follows the branch.
    pub fn branch_rarely(&mut self, target: Target) {
        let branch_func_offset = self.body.byte_len() as u32;
        self.hints.push(BranchHint { branch_func_offset, branch_hint_value: 0 });
        self.branch_if(target);
    }

    /// Takes a truth value. A run-time error ends the function.
    pub fn require(&mut self) {
        self.emit().i32_eqz();
        self.branch_if(Target::Exit);
    }

    /// Calls an import for which NaN is a run-time error.
    pub fn call_fallible(&mut self, import: Import) {
        let result = local::OPERANDS[0];
        self.emit().call(import as u32).local_tee(result).local_get(result).f64_eq();
        self.require();
        self.emit().local_get(result);
    }

    pub fn count_step(&mut self) {
        self.emit().local_get(local::STEPS_LEFT).i64_const(1).i64_sub();
        self.emit().local_tee(local::STEPS_LEFT).i64_const(0).i64_lt_s();
        self.branch_if(Target::OutOfSteps);
    }

    pub fn run_function(mut self) -> (Function, Vec<BranchHint>) {
        self.open_block(Target::Exit);
        self.open_loop(Target::NextRun);
        self.emit().local_get(local::RUN).local_get(local::COUNT).i32_ge_u();
        self.branch_if(Target::Exit);
        self.start_run();

        self.open_block(Target::Record);
        self.open_block(Target::OutOfSteps);
        self.open_block(Target::TooDeep);
        self.open_block(Target::Finished);
        let code = self.code;
        self.program(&segments(code));
        self.close();
        code.query.iter().for_each(|query| self.block(query));
        self.emit().local_get(local::COST).f64_abs().f64_const(f64::INFINITY.into()).f64_lt();
        self.require();
        for mark in [TOO_DEEP, OUT_OF_STEPS] {
            self.branch(Target::Record);
            self.close();
            self.emit().f64_const(mark.into()).local_set(local::COST);
        }
        self.close();

        self.emit().local_get(local::RUN).i32_const(8).i32_mul();
        self.emit().local_get(local::COST).f64_store(at(0));
        self.emit().local_get(local::RUN).i32_const(1).i32_add().local_set(local::RUN);
        self.clear_arrays();
        self.branch(Target::NextRun);
        self.close();
        self.close();
        self.clear_arrays();
        self.emit().local_get(local::RUN).end();
        (self.body, self.hints)
    }

    fn start_run(&mut self) {
        let (code, step_limit, base) = (self.code, self.step_limit, self.stack.start);
        self.seed_generator();
        self.emit().i64_const(step_limit as i64).local_set(local::STEPS_LEFT);
        self.emit().i32_const(base as i32).local_set(local::STACK_TOP);
        self.emit().f64_const(0.0.into()).local_set(local::COST);
        let mut emit = self.emit();
        for variable in 0..code.n_variables {
            match code.inputs.iter().position(|input| *input == variable) {
                Some(index) => emit.i32_const(0).f64_load(at(INPUTS_ADDRESS + 8 * index)),
                None => emit.f64_const(0.0.into()),
            }
            .local_set(local::variable(variable));
        }
    }

    /// Each segment follows the end of a block, so a jump forward is a branch out of that
    /// block. A jump back goes round an outer loop, whose table then jumps forward.
    fn program(&mut self, segments: &[Segment<'c>]) {
        for piece in segments.iter().flat_map(|segment| &segment.pieces) {
            if let Piece::Call(call, after) = piece {
                self.callers[call.function].push(*after);
            }
        }
        if !self.code.has_call {
            return self.segment(&segments[0]);
        }
        let mut table = vec![0; segments.len()];
        for (position, segment) in segments.iter().enumerate() {
            table[segment.label] = position as u32;
        }
        self.emit().i32_const(segments[0].label as i32).local_set(local::NEXT_LABEL);
        self.open_loop(Target::Dispatch);
        segments.iter().rev().for_each(|segment| self.open_block(Target::Segment(segment.label)));
        self.emit().local_get(local::NEXT_LABEL).br_table(table, 0);
        for segment in segments {
            self.close();
            // A segment that jumps to its own start needs no table.
            self.open_loop(Target::Segment(segment.label));
            self.segment(segment);
            self.close();
        }
        self.close();
    }

    fn segment(&mut self, segment: &Segment<'c>) {
        self.function = segment.function;
        for piece in &segment.pieces {
            match *piece {
                Piece::Whole(statement, around) => {
                    self.cut_loop = around;
                    self.statement(statement);
                }
                Piece::Jump(label) => self.jump(label),
                Piece::JumpUnless(guard, label) => {
                    self.guard(guard);
                    self.emit().i32_eqz();
                    self.branch_if(Target::Segment(label));
                }
                Piece::CountStep => self.count_step(),
                Piece::Call(call, after) => self.call(call, after),
                Piece::Receive(variable) => {
                    self.emit().local_get(local::RESULT).local_set(local::variable(variable));
                }
                Piece::End => {
                    self.emit().f64_const(0.0.into());
                    self.leave();
                }
            }
        }
    }

    pub fn jump(&mut self, label: Label) {
        if self.is_open(Target::Segment(label)) {
            return self.branch(Target::Segment(label));
        }
        self.emit().i32_const(label as i32).local_set(local::NEXT_LABEL);
        self.branch(Target::Dispatch);
    }

    fn call(&mut self, call: &Call, after: Label) {
        let (code, frame_bytes, end) = (self.code, self.frame_bytes, self.stack.end);
        call.arguments.iter().for_each(|argument| self.value(argument));
        self.emit().local_get(local::STACK_TOP).i32_const(end as i32).i32_eq();
        let is_sized_by_steps = self.step_limit < code.depth_limit as u64;
        self.branch_if(if is_sized_by_steps { Target::OutOfSteps } else { Target::TooDeep });
        self.count_step();
        self.emit().local_get(local::STACK_TOP).i32_const(after as i32).i32_store(at(0));
        for (index, variable) in code.functions[call.function].locals.iter().enumerate().rev() {
            let variable = local::variable(*variable);
            self.emit()
                .local_get(local::STACK_TOP)
                .local_get(variable)
                .f64_store(at(8 + 8 * index));
            if index >= call.arguments.len() {
                self.emit().f64_const(0.0.into());
            }
            self.emit().local_set(variable);
        }
        self.emit().local_get(local::STACK_TOP).i32_const(frame_bytes as i32).i32_add();
        self.emit().local_set(local::STACK_TOP);
        self.jump(call.function);
    }

    /// Takes the result, and returns from the current function.
    pub fn leave(&mut self) {
        let (code, frame_bytes, base) = (self.code, self.frame_bytes, self.stack.start);
        self.emit().local_set(local::RESULT);
        let callers = &self.callers[self.function];
        let few_callers = (callers.len() <= FEW_CALLERS).then(|| callers.clone());
        if callers.is_empty() {
            return self.branch(Target::Finished);
        }
        if self.function == code.main {
            self.emit().local_get(local::STACK_TOP).i32_const(base as i32).i32_eq();
            self.branch_if(Target::Finished);
        }
        self.emit().local_get(local::STACK_TOP).i32_const(frame_bytes as i32).i32_sub();
        self.emit().local_tee(local::STACK_TOP).i32_load(at(0)).local_set(local::NEXT_LABEL);
        for (index, variable) in code.functions[self.function].locals.iter().enumerate() {
            self.emit().local_get(local::STACK_TOP).f64_load(at(8 + 8 * index));
            self.emit().local_set(local::variable(*variable));
        }
        for after in few_callers.into_iter().flatten() {
            if self.is_open(Target::Segment(after)) {
                self.emit().local_get(local::NEXT_LABEL).i32_const(after as i32).i32_eq();
                self.branch_if(Target::Segment(after));
            }
        }
        self.branch(Target::Dispatch);
    }
}

pub fn at(offset: usize) -> MemArg {
    MemArg { offset: offset as u64, align: 2, target: Default::default(), ordering: None }
}
