//! A program as one list of instructions, so that a place in it is a number.

use tickbound::program::{
    Block, Claim, Distribution, Expr, FunctionId, Guard, Program, StatementKind, VariableId,
};

pub enum Instruction<'p> {
    Tick(&'p Expr),
    Assign(VariableId, &'p Expr),
    Sample(VariableId, &'p Distribution<Expr>),
    Call {
        result: Option<VariableId>,
        function: FunctionId,
        arguments: &'p [Expr],
    },
    Return(Option<&'p Expr>),
    Jump(Label),
    JumpUnless(&'p Guard, Label),
    /// Starts a loop's body.
    Round,
    Claim(&'p Claim),
}

#[derive(Clone, Copy)]
pub struct Label(usize);

#[derive(Default)]
pub struct Code<'p> {
    pub instructions: Vec<Instruction<'p>>,
    /// Where each function starts.
    pub entries: Vec<usize>,
    labels: Vec<usize>,
}

impl<'p> Code<'p> {
    pub fn new(program: &'p Program) -> Code<'p> {
        let mut code = Code::default();
        for function in &program.functions {
            code.entries.push(code.instructions.len());
            code.add(&function.body, None);
            code.instructions.push(Instruction::Return(None));
        }
        code
    }

    pub fn address(&self, label: Label) -> usize {
        self.labels[label.0]
    }

    /// `enclosing` holds the head and the exit of the innermost loop.
    fn add(&mut self, block: &'p Block, enclosing: Option<(Label, Label)>) {
        // Claims before a `while` belong to its head, so each round passes them again.
        let mut first_claim = self.instructions.len();
        for statement in &block.statements {
            match &statement.kind {
                StatementKind::Skip => {}
                StatementKind::Claim(claim) => {
                    self.instructions.push(Instruction::Claim(claim));
                    continue;
                }
                StatementKind::Tick(cost) => self.instructions.push(Instruction::Tick(cost)),
                StatementKind::Assign(target, expr) => {
                    self.instructions.push(Instruction::Assign(*target, expr));
                }
                StatementKind::Sample(target, distribution) => {
                    self.instructions.push(Instruction::Sample(*target, distribution));
                }
                &StatementKind::Call { result, function, ref arguments } => {
                    self.instructions.push(Instruction::Call { result, function, arguments });
                }
                StatementKind::Return(expr) => {
                    self.instructions.push(Instruction::Return(expr.as_ref()));
                }
                StatementKind::Break | StatementKind::Continue => {
                    let (head, exit) = enclosing.expect("the parser checks this");
                    let leaves = matches!(statement.kind, StatementKind::Break);
                    self.instructions.push(Instruction::Jump(if leaves { exit } else { head }));
                }
                StatementKind::While(guard, body) => {
                    let (head, exit) = (self.new_label(), self.new_label());
                    self.labels[head.0] = first_claim;
                    self.instructions.push(Instruction::JumpUnless(guard, exit));
                    self.instructions.push(Instruction::Round);
                    self.add(body, Some((head, exit)));
                    self.instructions.push(Instruction::Jump(head));
                    self.place(exit);
                }
                StatementKind::If(guard, then, otherwise) => {
                    let (second, end) = (self.new_label(), self.new_label());
                    self.instructions.push(Instruction::JumpUnless(guard, second));
                    self.add(then, enclosing);
                    self.instructions.push(Instruction::Jump(end));
                    self.place(second);
                    self.add(otherwise, enclosing);
                    self.place(end);
                }
            }
            first_claim = self.instructions.len();
        }
    }

    fn new_label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    fn place(&mut self, label: Label) {
        self.labels[label.0] = self.instructions.len();
    }
}
