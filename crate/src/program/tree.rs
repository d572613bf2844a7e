//! The resolved tree. Constants are inlined, operations on numbers are folded, and each shorter
//! form is spelt out: `elif` is a nested `if`, `for` is a `while`, and a draw, a call or an element
//! in a formula is a statement of its own, which sets a temporary.

use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Lines, Span};

/// An index into [`Program::variables`]. Each parameter and local has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub usize);

/// An index into [`Program::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub usize);

/// Numbers the statements of a program from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StatementId(pub usize);

/// Whether something bounds the cost from above or from below.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Upper,
    Lower,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Upper, Side::Lower];

    pub fn opposite(self) -> Side {
        match self {
            Side::Upper => Side::Lower,
            Side::Lower => Side::Upper,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    /// The text that spans point into.
    pub source: String,
    /// In the order of their first mention outside claims, which does not depend on their names.
    /// Then comes each function's result, and then the variables that only claims mention.
    pub variables: Vec<Variable>,
    /// Those with [`Role::Temporary`], in order.
    pub temporaries: Vec<VariableId>,
    pub functions: Vec<Function>,
    /// Trailing statements become a function named `main`.
    pub main: FunctionId,
    /// They mention inputs only.
    pub assumptions: Vec<Assumption>,
    /// Every other global starts at 0.
    pub inputs: Vec<VariableId>,
    pub queries: Vec<Query>,
    /// The position of the query that stands in for the cost. See [`Program::asking`].
    pub asked: Option<usize>,
    /// Each `const`, by name.
    pub constants: Vec<(String, Rational)>,
    pub listing: Vec<Line>,
    pub warnings: Vec<Diagnostic>,
    pub(super) lines: Lines,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// The function whose parameter or local this is; none for a global.
    pub owner: Option<FunctionId>,
    /// Declared with `int`: it starts as an integer, and may not stay one.
    pub starts_as_integer: bool,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Number,
    /// A global with one or two indices. Only `Load`, `Store` and claims mention it.
    Array {
        n_indices: usize,
    },
    /// Holds a part of a formula. Its name is that part's text, which no claim can use.
    Temporary,
}

/// `E[e]` or `Pr[condition]`, in the state in which a run ends.
#[derive(Clone, Debug)]
pub struct Query {
    /// As it is written, without the word `query`.
    pub text: String,
    pub span: Span,
    pub is_probability: bool,
    /// Loads the elements that it reads, and ends with a `Tick` of its value. It has no loop, call,
    /// draw or claim.
    pub body: Block,
}

/// A line as it was written, or a point between two. A proof is printed along these.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub depth: usize,
    pub kind: LineKind,
}

#[derive(Clone, Copy, Debug)]
pub enum LineKind {
    /// A simple statement, or what stands before, between or after the blocks of another.
    Code(Span),
    /// The condition alone, since it may stand in a comment.
    Assumption(Span),
    Claim(Side, Span),
    Point(Point),
    /// The lines from here on belong to this function.
    Function(FunctionId),
    /// The queries start here.
    Queries,
}

/// Where a claim could stand.
#[derive(Clone, Copy, Debug)]
pub enum Point {
    Before(StatementId),
    /// Before a `for`, a claim speaks of the loop's head exactly if it names the counter.
    BeforeFor {
        statement: StatementId,
        counter: VariableId,
        is_head: bool,
    },
    EndOfBlock(StatementId, usize),
    EndOfFunction,
}

#[derive(Clone, Debug)]
pub struct Assumption {
    pub condition: Condition,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<VariableId>,
    pub locals: Vec<VariableId>,
    /// Stands for the value that it returns. Only a claim that stands last in it can name this.
    pub result: VariableId,
    pub body: Block,
    /// From `func` to `end`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// Everything between the keywords around it; empty for an `else` that is left out.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub id: StatementId,
    /// Without a trailing `;`. An `if` that stands for an `elif` starts at that word. Where a
    /// shorter form is spelt out, it is the part of that form which the statement comes from.
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Skip,
    Tick(Expr),
    Assign(VariableId, Expr),
    Sample(VariableId, Distribution<Expr>),
    /// `x := a[i]`.
    Load(VariableId, Element),
    /// `a[i] := e`. The indices are evaluated before the value, and checked after it.
    Store(Element, Expr),
    /// There are as many arguments as parameters.
    Call {
        result: Option<VariableId>,
        function: FunctionId,
        arguments: Vec<Expr>,
    },
    Return(Option<Expr>),
    Break,
    Continue,
    While(Guard, Block),
    If(Guard, Block, Block),
    Claim(Claim),
}

/// An index that is not an integer is a run-time error.
#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub array: VariableId,
    pub indices: Vec<Expr>,
}

/// `{ Γ; Q }`. A run passes over it, and what it reads does not make a variable an input.
#[derive(Clone, Debug)]
pub struct Claim {
    pub side: Side,
    pub facts: Option<Condition>,
    pub potential: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Guard {
    Condition(Condition),
    Probability(Expr),
    Adversary,
}

/// A distribution whose parameters are of type `P`.
#[derive(Clone, Debug, PartialEq)]
pub enum Distribution<P> {
    Uniform {
        low: P,
        high: P,
    },
    UniformInt {
        low: P,
        high: P,
    },
    Bernoulli {
        p: P,
    },
    Binomial {
        trials: P,
        p: P,
    },
    Hypergeometric {
        population: P,
        marked: P,
        draws: P,
    },
    Geometric {
        p: P,
    },
    Poisson {
        mean: P,
    },
    Exponential {
        rate: P,
    },
    Normal {
        mean: P,
        deviation: P,
    },
    Beta {
        a: P,
        b: P,
    },
    Gamma {
        shape: P,
        rate: P,
    },
    /// Pairs of a value and its probability.
    Discrete(Vec<(P, P)>),
}

impl<P> Distribution<P> {
    /// The same distribution over other parameters, converted in the order of the text.
    pub fn map<'a, Q>(&'a self, mut f: impl FnMut(&'a P) -> Q) -> Distribution<Q> {
        use Distribution::*;
        match self {
            Uniform { low, high } => Uniform { low: f(low), high: f(high) },
            UniformInt { low, high } => UniformInt { low: f(low), high: f(high) },
            Bernoulli { p } => Bernoulli { p: f(p) },
            Binomial { trials, p } => Binomial { trials: f(trials), p: f(p) },
            Hypergeometric { population, marked, draws } => {
                Hypergeometric { population: f(population), marked: f(marked), draws: f(draws) }
            }
            Geometric { p } => Geometric { p: f(p) },
            Poisson { mean } => Poisson { mean: f(mean) },
            Exponential { rate } => Exponential { rate: f(rate) },
            Normal { mean, deviation } => Normal { mean: f(mean), deviation: f(deviation) },
            Beta { a, b } => Beta { a: f(a), b: f(b) },
            Gamma { shape, rate } => Gamma { shape: f(shape), rate: f(rate) },
            Discrete(outcomes) => Discrete(outcomes.iter().map(|(v, p)| (f(v), f(p))).collect()),
        }
    }

    pub fn try_map<Q, E>(&self, f: impl FnMut(&P) -> Result<Q, E>) -> Result<Distribution<Q>, E> {
        let mut values =
            self.parameters().into_iter().map(f).collect::<Result<Vec<_>, _>>()?.into_iter();
        Ok(self.map(|_| values.next().expect("there is a value for each parameter")))
    }

    /// The parameters in the order of the text.
    pub fn parameters(&self) -> Vec<&P> {
        let mut parameters = Vec::new();
        self.map(|parameter| parameters.push(parameter));
        parameters
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(Rational),
    Variable(VariableId),
    Unary(UnaryOperator, Box<Expr>),
    Binary(BinaryOperator, Box<Expr>, Box<Expr>),
    Power(Box<Expr>, u32),
    /// `[condition]`: 1 or 0.
    Indicator(Box<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Negate,
    Abs,
    Floor,
    Ceil,
    /// The sum of 1/k for k from 1 to the operand.
    Harmonic,
    /// The same of 1/k², written `harmonic(e, 2)`.
    HarmonicOfSquares,
    Log2,
    Ln,
    Exp,
    Sqrt,
}

impl UnaryOperator {
    /// The one that is written as a function of this name.
    pub fn named(name: &str) -> Option<UnaryOperator> {
        match name {
            "abs" => Some(UnaryOperator::Abs),
            "floor" => Some(UnaryOperator::Floor),
            "ceil" => Some(UnaryOperator::Ceil),
            "harmonic" => Some(UnaryOperator::Harmonic),
            "log2" => Some(UnaryOperator::Log2),
            "ln" => Some(UnaryOperator::Ln),
            "exp" => Some(UnaryOperator::Exp),
            "sqrt" => Some(UnaryOperator::Sqrt),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Min,
    Max,
    /// With an exponent that is not a constant integer. The base is above 0; or the exponent is an
    /// integer, and at least 0 if the base is 0.
    Power,
}

/// A chain such as `0 < x < n` is a conjunction. `And` and `Or` stop early.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Constant(bool),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
    Compare(Comparison, Expr, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
}

impl Comparison {
    #[inline]
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Less => left < right,
            Comparison::LessOrEqual => left <= right,
            Comparison::Equal => left == right,
            Comparison::NotEqual => left != right,
            Comparison::GreaterOrEqual => left >= right,
            Comparison::Greater => left > right,
        }
    }
}
