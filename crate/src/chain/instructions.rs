//! The statements of a program as a flat list, each with those that can follow it.

use crate::algebra::Rational;
use crate::diagnostic::Span;
use crate::program::*;

pub type Address = usize;

pub struct Instruction {
    pub action: Action,
    /// A test goes to the first if it holds. For any other action both are the same.
    pub next: [Address; 2],
    pub statement: Option<StatementId>,
    pub span: Span,
    pub function: FunctionId,
    /// Every cycle of a run passes one, and each has a state of its own.
    pub is_head: bool,
}

pub enum Action {
    Skip,
    /// Only its errors matter.
    Evaluate(Expr),
    Tick(Expr),
    Assign(VariableId, Expr),
    Sample(VariableId, Distribution<Expr>),
    Load(VariableId, Element),
    Store(Element, Expr),
    Call {
        result: Option<VariableId>,
        function: FunctionId,
        arguments: Vec<Expr>,
    },
    Test(Guard),
    /// Of a function, whose result is set.
    Exit,
    /// Of the run.
    End,
}

pub struct Instructions {
    /// Roughly from the last that runs to the first.
    pub all: Vec<Instruction>,
    /// By function.
    pub entries: Vec<Address>,
    pub exits: Vec<Address>,
    /// What runs after `main`.
    pub epilogue: Address,
}

/// Where jumps lead from the statements being listed.
#[derive(Clone, Copy)]
struct Surroundings {
    function: FunctionId,
    result: VariableId,
    exit: Address,
    head: Address,
    after_loop: Address,
    ticks_count: bool,
}

impl Instructions {
    pub fn of(program: &Program) -> Instructions {
        let (all, entries, exits) = Default::default();
        let mut list = Instructions { all, entries, exits, epilogue: 0 };
        for (function, written) in (0..).map(FunctionId).zip(&program.functions) {
            let (span, result) = (written.span, written.result);
            let exit = list.add(Action::Exit, list.all.len(), span, function);
            let give_zero = Action::Assign(result, Expr::Number(Rational::ZERO));
            let last = list.add(give_zero, exit, span, function);
            let ticks_count = program.asked.is_none();
            let around =
                Surroundings { function, result, exit, head: exit, after_loop: exit, ticks_count };
            let entry = list.block(&written.body, last, around);
            list.all[entry].is_head |=
                written.body.contains(|kind| matches!(kind, StatementKind::Call { .. }));
            list.entries.push(entry);
            list.exits.push(exit);
            if function == program.main {
                let end = list.add(Action::End, list.all.len(), span, function);
                let around = Surroundings { ticks_count: true, ..around };
                list.epilogue = program.epilogue().map_or(end, |it| list.block(it, end, around));
            }
        }
        list
    }

    fn add(&mut self, action: Action, next: Address, span: Span, function: FunctionId) -> Address {
        let (next, statement, is_head) = ([next; 2], None, false);
        self.all.push(Instruction { action, next, statement, span, function, is_head });
        self.all.len() - 1
    }

    fn block(&mut self, block: &Block, after: Address, around: Surroundings) -> Address {
        block.statements.iter().rfold(after, |next, it| self.statement(it, next, around))
    }

    fn statement(&mut self, statement: &Statement, next: Address, around: Surroundings) -> Address {
        let (action, next) = match &statement.kind {
            StatementKind::Claim(_) => return next,
            StatementKind::Skip => (Action::Skip, next),
            StatementKind::Break => (Action::Skip, around.after_loop),
            StatementKind::Continue => (Action::Skip, around.head),
            StatementKind::Tick(cost) if around.ticks_count => (Action::Tick(cost.clone()), next),
            StatementKind::Tick(cost) if cost.can_fail() => (Action::Evaluate(cost.clone()), next),
            StatementKind::Tick(_) => (Action::Skip, next),
            StatementKind::Assign(to, value) => (Action::Assign(*to, value.clone()), next),
            StatementKind::Sample(to, law) => (Action::Sample(*to, law.clone()), next),
            StatementKind::Load(to, element) => (Action::Load(*to, element.clone()), next),
            StatementKind::Store(to, value) => (Action::Store(to.clone(), value.clone()), next),
            &StatementKind::Call { result, function, ref arguments } => {
                (Action::Call { result, function, arguments: arguments.clone() }, next)
            }
            StatementKind::Return(value) => {
                let value = value.clone().unwrap_or(Expr::Number(Rational::ZERO));
                (Action::Assign(around.result, value), around.exit)
            }
            StatementKind::While(guard, _) | StatementKind::If(guard, ..) => {
                (Action::Test(guard.clone()), next)
            }
        };
        let own = self.add(action, next, statement.span, around.function);
        self.all[own].statement = Some(statement.id);
        match &statement.kind {
            StatementKind::While(_, body) => {
                let inside = Surroundings { head: own, after_loop: next, ..around };
                self.all[own].next[0] = self.block(body, own, inside);
                self.all[own].is_head = true;
            }
            StatementKind::If(_, then, otherwise) => {
                self.all[own].next = [then, otherwise].map(|it| self.block(it, next, around));
            }
            _ => {}
        }
        own
    }
}

impl Action {
    /// The variable or array that it may set itself.
    pub fn target(&self) -> Option<VariableId> {
        match self {
            Action::Assign(to, _) | Action::Sample(to, _) | Action::Load(to, _) => Some(*to),
            Action::Store(element, _) => Some(element.array),
            Action::Call { result, .. } => *result,
            _ => None,
        }
    }
}
