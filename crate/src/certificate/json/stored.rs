//! The shape of the file. Every name and field here is part of the format.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use crate::algebra::Rational;
use crate::certificate;
use crate::collections::BTreeMap;
use crate::program::{Program, Side, VariableId};

#[derive(Serialize, Deserialize)]
pub struct File {
    pub version: u32,
    pub program: String,
    pub bounds: Option<Section>,
    pub claims: Option<Section>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub queries: Vec<Option<Section>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub values: Option<Values>,
}

/// The tables at one input.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Values {
    pub inputs: BTreeMap<String, Rational>,
    pub cost: Option<Chain>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub queries: Vec<Option<Chain>>,
}

/// Each table has an entry for each of `states`, which are those that are expanded.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chain {
    pub states: Vec<String>,
    pub upper: StoredTable,
    pub negated_lower: StoredTable,
    /// It is there exactly if calls are summarised.
    pub steps: Option<StoredTable>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredTable {
    Fractions(Vec<String>),
    Binary(Vec<String>),
}

#[derive(Serialize, Deserialize)]
pub struct Section {
    pub variables: Vec<Variable>,
    pub shared: Vec<String>,
    pub copies: Vec<Copy>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<Weight>,
    pub inequalities: Vec<Atom>,
    /// Disjunctions of conjunctions of positions in `inequalities`.
    pub facts: BTreeMap<Point, Vec<Vec<usize>>>,
    pub proofs: Vec<Proofs>,
    pub lemmas: Vec<Lemma>,
}

#[derive(Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub denominator: Option<NonZeroU32>,
}

#[derive(Serialize, Deserialize)]
pub struct Copy {
    pub function: String,
    /// A point, [`START`] or [`SHARED`].
    pub call: String,
}

#[derive(Serialize, Deserialize)]
pub struct Weight {
    pub of: String,
    pub arguments: BTreeMap<Point, Polynomial>,
}

/// No variable has such a name.
pub fn name_of_weight(position: usize) -> String {
    format!("weight {}", position + 1)
}

pub const START: &str = "start";
pub const SHARED: &str = "shared";

/// A position in `copies`, a colon and a place.
pub type Point = String;

#[derive(Serialize, Deserialize)]
pub struct Proofs {
    pub requirement: String,
    pub point: Option<Point>,
    pub cases: Vec<Vec<Step>>,
}

#[derive(Serialize, Deserialize)]
pub struct Lemma {
    pub statement: Statement,
    pub proofs: Vec<Proofs>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Statement {
    TickSign(Side),
    Clocks(Vec<Clock>),
    Moment {
        question: Question,
        side: Side,
        derivation: Derivation,
        theorem: String,
        bound: Option<Piecewise>,
    },
    Clamp {
        side: Side,
        bound: Piecewise,
    },
    Power {
        order: u32,
        bound: Piecewise,
    },
    Cap {
        bound: Piecewise,
    },
    Variance {
        side: Side,
        bound: Piecewise,
    },
    Exact,
    Ends(Box<Ending>),
    Diverges(Box<Divergence>),
    MayNotEnd(Vec<Guard>),
}

#[derive(Serialize, Deserialize)]
pub struct Question {
    pub quantity: Quantity,
    pub order: u32,
    /// The first point of a group; none for the whole run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub call: Option<Point>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Quantity {
    Cost,
    Time,
    End,
}

impl From<certificate::Quantity> for Quantity {
    fn from(quantity: certificate::Quantity) -> Quantity {
        match quantity {
            certificate::Quantity::Cost => Quantity::Cost,
            certificate::Quantity::Time => Quantity::Time,
            certificate::Quantity::End => Quantity::End,
        }
    }
}

impl From<Quantity> for certificate::Quantity {
    fn from(quantity: Quantity) -> certificate::Quantity {
        match quantity {
            Quantity::Cost => certificate::Quantity::Cost,
            Quantity::Time => certificate::Quantity::Time,
            Quantity::End => certificate::Quantity::End,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Derivation {
    pub cuts: BTreeMap<Point, Piecewise>,
    pub frames: BTreeMap<Point, Piecewise>,
    pub bridges: BTreeMap<Point, Piecewise>,
    pub jump_limit: Option<Rational>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub majorant: Option<Box<Majorant>>,
}

#[derive(Serialize, Deserialize)]
pub struct Majorant {
    pub sizes: BTreeMap<Point, Piecewise>,
    pub total: Derivation,
}

#[derive(Serialize, Deserialize)]
pub struct Clock {
    /// Its first point.
    pub cycle: Point,
    pub counts_inner: bool,
    pub rank: Derivation,
    pub start: Piecewise,
}

#[derive(Serialize, Deserialize)]
pub struct Ending {
    /// Its first point.
    pub cycle: Point,
    pub counts_inner: bool,
    pub rank: Derivation,
    pub walk: Option<Walk>,
}

#[derive(Serialize, Deserialize)]
pub struct Walk {
    pub potential: Derivation,
    pub may_overshoot: bool,
    pub moves: BTreeMap<Point, Move>,
}

#[derive(Serialize, Deserialize)]
pub struct Move {
    pub exceptions: Vec<Guard>,
    pub least_spread: Piecewise,
}

#[derive(Serialize, Deserialize)]
pub struct Divergence {
    pub entrance: Point,
    pub inputs: Vec<Guard>,
    pub strategy: BTreeMap<Point, bool>,
    pub approach: Derivation,
    pub stake: Derivation,
    pub argument: Argument,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Argument {
    FairGame,
    NoWayOut,
    Escape { toll: Toll },
    PaidRounds { toll: Toll, payment: Payment },
    GrowingStakes { quantity: Quantity, payment: Payment },
}

#[derive(Serialize, Deserialize)]
pub struct Toll {
    pub amount: Piecewise,
    pub counts_inner: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Payment {
    pub derivation: Derivation,
    pub has_sequel: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    Substitute {
        variable: String,
        value: Polynomial,
    },
    Split(Atom),
    EachTerm(Vec<Guard>),
    Apart(Vec<Guard>),
    Axiom {
        function: String,
        argument: Polynomial,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        further: Vec<Polynomial>,
        name: String,
    },
    Multiply(Polynomial),
    Sum(Vec<Product>),
    Absurd(Vec<Product>),
}

#[derive(Serialize, Deserialize)]
pub struct Product {
    pub weight: Polynomial,
    pub facts: Vec<Atom>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub factor: Option<Factor>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Factor {
    Square(Polynomial),
    Consecutive(Polynomial),
}

pub type Piecewise = Vec<(Guard, Polynomial)>;
pub type Guard = Vec<Atom>;
pub type Polynomial = Vec<(Rational, Vec<Symbol>)>;

/// A polynomial, compared with 0.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Atom {
    Ge(Polynomial),
    Gt(Polynomial),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Symbol {
    /// With `'` after it, its next value.
    Variable(String),
    /// A base function's name, and its argument.
    Applied(String, Polynomial),
    AppliedToTwo(String, Polynomial, Polynomial),
}

/// `x` for a global, `f.x` for a variable of `f`, and `f.return` for its result. A
/// temporary's name is `$1`, `$2`, ….
pub fn name_of(program: &Program, variable: VariableId) -> String {
    let name = program.stored_name_of(variable);
    match program.variables[variable.0].owner.map(|owner| &program.functions[owner.0]) {
        None => name.into(),
        Some(function) if program.is_result(variable) => format!("{}.return", function.name),
        Some(function) => format!("{}.{name}", function.name),
    }
}
