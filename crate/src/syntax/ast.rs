//! A program as it is written: names are still text, and conditions not yet told from numbers.

use crate::diagnostic::Span;

#[derive(Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Function(Function),
    Variables(VariableKind, Vec<Word>),
    Constant(Word, Term),
    Assume(Term),
    Skip,
    Break,
    Continue,
    Tick(Application),
    Assign(Word, Term),
    Sample(Word, Application),
    Call(Option<Word>, Application),
    Return(Option<Term>),
    While(Guard, Block),
    /// The `if` and each `elif`, then the `else`.
    If(Vec<Arm>, Option<Block>),
    Claim {
        is_lower: bool,
        facts: Option<Term>,
        potential: Term,
    },
}

#[derive(Debug)]
pub struct Function {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Integer,
    Real,
    Local,
}

#[derive(Debug)]
pub struct Arm {
    /// Where its `if` or `elif` starts.
    pub start: usize,
    pub guard: Guard,
    pub body: Block,
}

#[derive(Debug)]
pub enum Guard {
    Adversary,
    Term(Term),
}

/// A name with its arguments.
#[derive(Debug)]
pub struct Application {
    pub name: Word,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

/// `value`, or `value: weight`.
#[derive(Debug)]
pub struct Argument {
    pub value: Term,
    pub weight: Option<Term>,
}

/// An expression or a condition.
#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TermKind {
    Number(String),
    Name(String),
    Truth(bool),
    Group(Box<Term>),
    Indicator(Box<Term>),
    Negate(Box<Term>),
    Not(Box<Term>),
    Application(Box<Application>),
    /// Operators of one level of precedence. It is flat so that a long sum is not a deep tree.
    Chain(Box<Term>, Vec<(Operator, Term)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
}

impl Operator {
    pub fn level(self) -> Level {
        use Operator::*;
        match self {
            Or => Level::Or,
            And => Level::And,
            Less | LessOrEqual | Equal | NotEqual | GreaterOrEqual | Greater => Level::Comparison,
            Add | Subtract => Level::Sum,
            Multiply | Divide | Modulo => Level::Product,
            Power => Level::Power,
        }
    }
}
