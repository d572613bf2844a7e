//! A program as one list of instructions, so that a place in it is a number.

use tickbound::program::{
    Block, Claim, Distribution, Element, Expr, Function, FunctionId, Guard, Program, StatementKind,
    VariableId,
};

pub enum Instruction<'p> {
    /// Where a query is asked, the program's own ticks are evaluated but do not count.
    Tick {
        cost: &'p Expr,
        counts: bool,
    },
    Assign(VariableId, &'p Expr),
    Sample(VariableId, &'p Distribution<Expr>),
    Load(VariableId, &'p Element),
    Store(&'p Element, &'p Expr),
    Call {
        result: Option<VariableId>,
        function: FunctionId,
        arguments: &'p [Expr],
    },
    /// Ends a call. The claims are those that stand last in the function.
    Leave(&'p Function, Vec<&'p Claim>),
    Jump(Label),
    JumpUnless(&'p Guard, Label),
    /// Starts a loop's body.
    Round,
    Claim(&'p Claim),
    End,
}

#[derive(Clone, Copy)]
pub struct Label(usize);

#[derive(Default)]
pub struct Code<'p> {
    pub instructions: Vec<Instruction<'p>>,
    /// Where each function starts.
    pub entries: Vec<usize>,
    /// Where the run goes on after `main`: the query that is asked, if any, and then the end.
    pub epilogue: usize,
    labels: Vec<usize>,
    ticks_count: bool,
}

/// Where the jumps out of a block lead.
#[derive(Clone, Copy)]
struct Targets {
    /// The function's result, and its end.
    returning: (VariableId, Label),
    /// The head and the exit of the innermost loop.
    enclosing: Option<(Label, Label)>,
}

impl<'p> Code<'p> {
    pub fn new(program: &'p Program) -> Code<'p> {
        let mut code = Code { ticks_count: program.asked.is_none(), ..Code::default() };
        for function in &program.functions {
            code.entries.push(code.instructions.len());
            let end = code.new_label();
            let targets = Targets { returning: (function.result, end), enclosing: None };
            let last_claims = code.add(&function.body, targets);
            // Each `return` passes the claims that stand last.
            code.labels[end.0] = code.instructions.len() - last_claims.len();
            code.instructions.push(Instruction::Leave(function, last_claims));
        }
        (code.epilogue, code.ticks_count) = (code.instructions.len(), true);
        if let Some(query) = program.asked {
            let returning = (program.functions[program.main.0].result, code.new_label());
            code.add(&program.queries[query].body, Targets { returning, enclosing: None });
        }
        code.instructions.push(Instruction::End);
        code
    }

    pub fn address(&self, label: Label) -> usize {
        self.labels[label.0]
    }

    pub fn calls(&self, callee: FunctionId) -> bool {
        let is_call = |it: &Instruction| matches!(it, Instruction::Call { function, .. } if *function == callee);
        self.instructions.iter().any(is_call)
    }

    /// Returns the claims at the block's last point.
    fn add(&mut self, block: &'p Block, targets: Targets) -> Vec<&'p Claim> {
        // One point carries at most one claim of each side.
        let mut claims_here: Vec<&Claim> = Vec::new();
        for statement in &block.statements {
            match &statement.kind {
                StatementKind::Skip => {}
                StatementKind::Claim(claim) => {
                    if claims_here.iter().any(|earlier| earlier.side == claim.side) {
                        claims_here.clear();
                    }
                    claims_here.push(claim);
                    self.instructions.push(Instruction::Claim(claim));
                    continue;
                }
                StatementKind::Tick(cost) => {
                    self.instructions.push(Instruction::Tick { cost, counts: self.ticks_count })
                }
                StatementKind::Load(target, element) => {
                    self.instructions.push(Instruction::Load(*target, element))
                }
                StatementKind::Store(element, expr) => {
                    self.instructions.push(Instruction::Store(element, expr))
                }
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
                    let (result, end) = targets.returning;
                    self.instructions.extend(expr.iter().map(|it| Instruction::Assign(result, it)));
                    self.instructions.push(Instruction::Jump(end));
                }
                StatementKind::Break | StatementKind::Continue => {
                    let (head, exit) = targets.enclosing.expect("the parser checks this");
                    let leaves = matches!(statement.kind, StatementKind::Break);
                    self.instructions.push(Instruction::Jump(if leaves { exit } else { head }));
                }
                StatementKind::While(guard, body) => {
                    let (head, exit) = (self.new_label(), self.new_label());
                    // Claims before a `while` belong to its head, so each round passes them again.
                    self.labels[head.0] = self.instructions.len() - claims_here.len();
                    self.instructions.push(Instruction::JumpUnless(guard, exit));
                    self.instructions.push(Instruction::Round);
                    self.add(body, Targets { enclosing: Some((head, exit)), ..targets });
                    self.instructions.push(Instruction::Jump(head));
                    self.place(exit);
                }
                StatementKind::If(guard, then, otherwise) => {
                    let (second, end) = (self.new_label(), self.new_label());
                    self.instructions.push(Instruction::JumpUnless(guard, second));
                    self.add(then, targets);
                    self.instructions.push(Instruction::Jump(end));
                    self.place(second);
                    self.add(otherwise, targets);
                    self.place(end);
                }
            }
            claims_here.clear();
        }
        claims_here
    }

    fn new_label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    fn place(&mut self, label: Label) {
        self.labels[label.0] = self.instructions.len();
    }
}
