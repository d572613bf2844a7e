//! Cuts a program at its calls, into segments that are joined by jumps.
//!
//! WebAssembly cannot jump into a block, as a return must. So the loops and branches around a
//! call become jumps too. Statements without a call keep their structure.

use crate::simulate::code::{Action, Call, Code, Guard, Statement};

/// Names a segment. The first labels are the functions' entries, in their order.
pub type Label = usize;

#[derive(Clone, Copy)]
pub struct LoopLabels {
    pub head: Label,
    pub exit: Label,
}

pub enum Piece<'c> {
    /// A statement with no call in it, and the innermost loop around it.
    Whole(&'c Statement, Option<LoopLabels>),
    Jump(Label),
    JumpUnless(&'c Guard, Label),
    CountStep,
    /// With the label to return to.
    Call(&'c Call, Label),
    /// Assigns the result of the call that has just returned.
    Receive(usize),
    /// The function ends without a `return`.
    End,
}

/// Control falls from the last piece into the next segment.
pub struct Segment<'c> {
    pub label: Label,
    pub function: usize,
    pub pieces: Vec<Piece<'c>>,
}

/// The segments of `main`, then those of the other functions.
pub fn segments(code: &Code) -> Vec<Segment<'_>> {
    let n_functions = code.functions.len();
    let mut cutter = Cutter { segments: Vec::new(), n_labels: n_functions, function: 0 };
    for function in std::iter::once(code.main).chain((0..n_functions).filter(|f| *f != code.main)) {
        cutter.function = function;
        cutter.place(function);
        cutter.block(&code.functions[function].body, None, true);
    }
    cutter.segments
}

struct Cutter<'c> {
    segments: Vec<Segment<'c>>,
    n_labels: usize,
    function: usize,
}

impl<'c> Cutter<'c> {
    fn label(&mut self) -> Label {
        self.n_labels += 1;
        self.n_labels - 1
    }

    fn place(&mut self, label: Label) {
        self.segments.push(Segment { label, function: self.function, pieces: Vec::new() });
    }

    fn push(&mut self, piece: Piece<'c>) {
        if let Some(segment) = self.segments.last_mut() {
            segment.pieces.push(piece);
        }
    }

    fn block(&mut self, block: &'c [Statement], around: Option<LoopLabels>, ends_function: bool) {
        for (index, statement) in block.iter().enumerate() {
            match &statement.action {
                Action::Call(call) => {
                    let after = self.label();
                    self.push(Piece::Call(call, after));
                    self.place(after);
                    if let Some(result) = call.result {
                        self.push(Piece::Receive(result));
                    }
                }
                Action::While(repeat) if has_call(&repeat.body) => {
                    let labels = LoopLabels { head: self.label(), exit: self.label() };
                    self.place(labels.head);
                    self.push(Piece::JumpUnless(&repeat.guard, labels.exit));
                    self.push(Piece::CountStep);
                    self.block(&repeat.body, Some(labels), false);
                    self.push(Piece::Jump(labels.head));
                    self.place(labels.exit);
                }
                Action::If(guard, then, otherwise) if has_call(then) || has_call(otherwise) => {
                    // Where it can, each branch returns by itself: unwinding a recursion is
                    // then a loop within one segment.
                    let is_last = ends_function && index + 1 == block.len();
                    let (other, join) = (self.label(), (!is_last).then(|| self.label()));
                    self.push(Piece::JumpUnless(guard, other));
                    self.block(then, around, is_last);
                    join.into_iter().for_each(|join| self.push(Piece::Jump(join)));
                    self.place(other);
                    self.block(otherwise, around, is_last);
                    let Some(join) = join else { return };
                    self.place(join);
                }
                _ => self.push(Piece::Whole(statement, around)),
            }
        }
        if ends_function {
            self.push(Piece::End);
        }
    }
}

fn has_call(block: &[Statement]) -> bool {
    block.iter().any(|statement| match &statement.action {
        Action::Call(_) => true,
        Action::While(repeat) => has_call(&repeat.body),
        Action::If(_, then, otherwise) => has_call(then) || has_call(otherwise),
        _ => false,
    })
}
