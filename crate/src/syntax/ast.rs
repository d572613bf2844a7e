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
    Query(Query),
    Skip,
    Break,
    Continue,
    Tick(Application),
    /// As many values as targets. A target is a name or an element.
    Assign(Vec<Term>, Vec<Term>),
    /// `x += e` and its like. `x++` is `x += 1`.
    Update(Term, Operator, Term),
    Sample(Vec<Term>, Application),
    Call(Application),
    Return(Option<Term>),
    While(Guard, Block),
    For(For),
    Repeat(Block, Guard),
    /// The `if` and each `elif`, then the `else`; or the two sides of `{ … } [p] { … }`.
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

#[derive(Debug)]
pub struct Query {
    pub is_probability: bool,
    pub term: Term,
    /// Without the word `query`.
    pub span: Span,
}

#[derive(Debug)]
pub struct For {
    pub counter: Word,
    pub first: Term,
    pub last: Term,
    pub counts_down: bool,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Integer,
    Natural,
    Boolean,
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
    Adversary(Span),
    /// The `[p]` between two blocks.
    Probability(Term),
    Term(Term),
}

impl Guard {
    pub fn span(&self) -> Span {
        match self {
            Guard::Adversary(span) => *span,
            Guard::Probability(term) | Guard::Term(term) => term.span,
        }
    }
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
    /// With the word `call`.
    Call(Box<Application>),
    /// An array's name, and the indices.
    Element(Word, Vec<Term>),
    /// Operators of one level of precedence. It is flat so that a long sum is not a deep tree.
    Chain(Box<Term>, Vec<(Operator, Term)>),
}

impl Term {
    pub fn ungrouped(&self) -> &Term {
        match &self.kind {
            TermKind::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }

    /// Whether it is written as a condition. A number can serve as one too.
    pub fn is_condition(&self) -> bool {
        match &self.ungrouped().kind {
            TermKind::Truth(_) | TermKind::Not(_) => true,
            TermKind::Chain(_, rest) => {
                matches!(rest[0].0.level(), Level::Or | Level::And | Level::Comparison)
            }
            _ => false,
        }
    }

    /// The terms directly inside it, from the left.
    pub fn parts(&self) -> Vec<&Term> {
        match &self.kind {
            TermKind::Number(_) | TermKind::Name(_) | TermKind::Truth(_) => Vec::new(),
            TermKind::Group(inner)
            | TermKind::Indicator(inner)
            | TermKind::Negate(inner)
            | TermKind::Not(inner) => vec![inner],
            TermKind::Application(application) | TermKind::Call(application) => application.terms(),
            TermKind::Element(_, indices) => indices.iter().collect(),
            TermKind::Chain(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, term)| term)).collect()
            }
        }
    }

    /// Whether this and the next term of a list touch their comma with digits, as in `0,5`.
    pub fn has_decimal_comma_before(&self, next: &Term) -> bool {
        fn digits_at(term: &Term, at_end: bool) -> bool {
            match &term.kind {
                TermKind::Number(text) => text.bytes().all(|byte| byte.is_ascii_digit()),
                TermKind::Negate(operand) => at_end && digits_at(operand, at_end),
                TermKind::Chain(_, rest) if at_end => digits_at(&rest[rest.len() - 1].1, at_end),
                TermKind::Chain(first, _) => digits_at(first, at_end),
                _ => false,
            }
        }
        self.span.end + 1 == next.span.start && digits_at(self, true) && digits_at(next, false)
    }
}

impl Application {
    /// Each value, and then its weight if it has one.
    pub fn terms(&self) -> Vec<&Term> {
        let arguments = self.arguments.iter();
        arguments.flat_map(|it| std::iter::once(&it.value).chain(&it.weight)).collect()
    }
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
    /// `div`.
    Quotient,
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
            Multiply | Divide | Quotient | Modulo => Level::Product,
            Power => Level::Power,
        }
    }
}
