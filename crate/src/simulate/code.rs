//! The program's tree with its numbers rounded to doubles and its claims left out.

use super::grid::{Grid, Grids, snap};
use super::value::{Test, Value};
use crate::diagnostic::Span;
use crate::program::exact::Exact;
use crate::program::{self, Distribution, Program, Role, StatementId, StatementKind};

/// What the pending calls of one run may take up.
const STACK_BYTES: usize = 256 << 20;

#[derive(Debug)]
pub struct Code {
    pub functions: Vec<Function>,
    pub main: usize,
    /// Runs after `main` if a query is asked, and pays its value.
    pub query: Option<Vec<Statement>>,
    /// Each array's variable, with its number of indices.
    pub arrays: Vec<(usize, usize)>,
    pub n_variables: usize,
    pub n_statements: usize,
    pub inputs: Vec<usize>,
    /// Those of the values that it was made for.
    input_grids: Vec<Grid>,
    /// The denominator of every cost, if there is one and sums of doubles stray from it.
    pub cost_denominator: Option<f64>,
    /// A run with more pending calls than this is unfinished.
    pub depth_limit: usize,
    /// It has a coin or a sample. If not, all runs are the same.
    pub is_random: bool,
    pub has_adversary: bool,
    pub has_call: bool,
}

#[derive(Debug)]
pub struct Function {
    /// The parameters, then the `var`s.
    pub locals: Vec<usize>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Statement {
    pub origin: Origin,
    pub action: Action,
}

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub id: StatementId,
    pub span: Span,
}

#[derive(Debug)]
#[repr(u8)] // A plain tag is quicker to dispatch on than one packed into the fields.
pub enum Action {
    Skip,
    Tick(Value),
    /// A tick while a query is asked. It counts 0, but may still fail.
    FreeTick(Value),
    Assign(usize, Value),
    Sample(usize, Distribution<Value>),
    Load(usize, Element),
    Store(Element, Value),
    Call(Call),
    Return(Value),
    Break,
    Continue,
    While(Loop),
    If(Guard, Vec<Statement>, Vec<Statement>),
}

#[derive(Debug)]
pub struct Element {
    pub array: usize,
    pub indices: Vec<Value>,
    /// By their grids, they are integers unless they overflow.
    pub has_whole_indices: bool,
}

#[derive(Debug)]
pub struct Call {
    pub origin: Origin,
    pub result: Option<usize>,
    pub function: usize,
    pub arguments: Vec<Value>,
}

#[derive(Debug)]
pub struct Loop {
    pub origin: Origin,
    pub guard: Guard,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub enum Guard {
    Test(Test),
    Coin(Value),
    Adversary,
}

impl Code {
    pub fn new(program: &Program, inputs: &[Exact]) -> Code {
        let grids = Grids::new(program, inputs);
        let cost_denominator = grids.cost.denominator().filter(|_| !grids.cost.is_binary());
        let mut lowering = Lowering {
            grids,
            ticks_count: program.asked.is_none(),
            n_statements: 0,
            deepest_call: 0,
            is_random: false,
        };
        let functions: Vec<Function> = (program.functions.iter())
            .map(|function| Function {
                locals: function.parameters.iter().chain(&function.locals).map(|v| v.0).collect(),
                body: lowering.block(&function.body, 1),
            })
            .collect();
        lowering.ticks_count = true;
        let query = program.epilogue().map(|body| lowering.block(body, 1));
        let arrays = program.variables.iter().enumerate().filter_map(|(index, it)| match it.role {
            Role::Array { n_indices } => Some((index, n_indices)),
            Role::Number | Role::Temporary => None,
        });
        // A call keeps its locals, and at most two continuations for each level of nesting.
        let most_locals = functions.iter().map(|function| function.locals.len()).max().unwrap_or(0);
        let call_bytes = 8 * most_locals + 48 * lowering.deepest_call.max(1);
        Code {
            functions,
            main: program.main.0,
            query,
            arrays: arrays.collect(),
            n_variables: program.variables.len(),
            n_statements: lowering.n_statements,
            inputs: program.inputs.iter().map(|input| input.0).collect(),
            input_grids: inputs.iter().map(|value| Grid::of_number(value)).collect(),
            cost_denominator,
            depth_limit: STACK_BYTES / call_bytes,
            is_random: lowering.is_random,
            has_adversary: program.has_adversary(),
            has_call: lowering.deepest_call > 0,
        }
    }

    /// Whether the code for these inputs would be the same.
    pub fn suits(&self, inputs: &[Exact]) -> bool {
        inputs.iter().map(|value| Grid::of_number(value)).eq(self.input_grids.iter().copied())
    }

    /// A sum of ticks without the errors that adding them left.
    pub fn cost_of(&self, sum: f64) -> f64 {
        self.cost_denominator.map_or(sum, |denominator| snap(sum, denominator))
    }
}

struct Lowering {
    grids: Grids,
    ticks_count: bool,
    n_statements: usize,
    deepest_call: usize,
    is_random: bool,
}

impl Lowering {
    fn block(&mut self, block: &program::Block, nesting: usize) -> Vec<Statement> {
        block.statements.iter().filter_map(|statement| self.statement(statement, nesting)).collect()
    }

    fn statement(&mut self, statement: &program::Statement, nesting: usize) -> Option<Statement> {
        let origin = Origin { id: statement.id, span: statement.span };
        let action = match &statement.kind {
            StatementKind::Claim(_) => return None,
            StatementKind::Skip => Action::Skip,
            StatementKind::Break => Action::Break,
            StatementKind::Continue => Action::Continue,
            StatementKind::Tick(amount) if self.ticks_count => {
                Action::Tick(self.grids.rough_value(amount))
            }
            StatementKind::Tick(amount) => Action::FreeTick(self.grids.rough_value(amount)),
            StatementKind::Assign(target, value) => {
                Action::Assign(target.0, self.grids.value(value))
            }
            StatementKind::Return(value) => Action::Return(
                value.as_ref().map_or(Value::Constant(0.0), |value| self.grids.value(value)),
            ),
            StatementKind::Sample(target, distribution) => {
                self.is_random = true;
                Action::Sample(target.0, distribution.map(|value| self.grids.value(value)))
            }
            StatementKind::Call { result, function, arguments } => {
                self.deepest_call = self.deepest_call.max(nesting);
                Action::Call(Call {
                    origin,
                    result: result.map(|variable| variable.0),
                    function: function.0,
                    arguments: arguments.iter().map(|value| self.grids.value(value)).collect(),
                })
            }
            StatementKind::While(guard, body) => Action::While(Loop {
                origin,
                guard: self.guard(guard),
                body: self.block(body, nesting + 1),
            }),
            StatementKind::If(guard, then, otherwise) => Action::If(
                self.guard(guard),
                self.block(then, nesting + 1),
                self.block(otherwise, nesting + 1),
            ),
            StatementKind::Load(target, element) => Action::Load(target.0, self.element(element)),
            StatementKind::Store(element, value) => {
                Action::Store(self.element(element), self.grids.value(value))
            }
        };
        self.n_statements += 1;
        Some(Statement { origin, action })
    }

    fn element(&self, element: &program::Element) -> Element {
        let indices = element.indices.iter().map(|index| self.grids.value(index)).collect();
        let has_whole_indices = element.indices.iter().all(|it| self.grids.of(it) == Grid::WHOLE);
        Element { array: element.array.0, indices, has_whole_indices }
    }

    fn guard(&mut self, guard: &program::Guard) -> Guard {
        self.is_random |= !matches!(guard, program::Guard::Condition(_));
        match guard {
            program::Guard::Condition(condition) => Guard::Test(self.grids.test(condition)),
            program::Guard::Probability(p) => Guard::Coin(self.grids.rough_value(p)),
            program::Guard::Adversary => Guard::Adversary,
        }
    }
}
