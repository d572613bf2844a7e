//! Proofs of `facts ⊨ goal ≥ 0`. They cite facts, summands and axioms by value.

use crate::algebra::{Atom, BaseFunction, Guard, Polynomial, Var};

/// A step, and then a proof of each case that it opens, in order.
pub type Proof = Vec<Step>;

#[derive(Clone, Debug)]
pub enum Step {
    /// The facts say that the variable has this value. Opens the case with the value put in.
    Substitute(Var, Polynomial),
    /// Opens the case where the atom holds, then the case where it fails.
    Split(Atom),
    /// The goal has no summands but under these guards. Opens each as a goal of its own.
    EachTerm(Vec<Guard>),
    /// Opens the summands under these guards as one goal, then the others as another.
    Apart(Vec<Guard>),
    /// Opens each side condition of the axiom as a goal, then the case with its conclusions, and
    /// with the function rewritten in the goal if the axiom is an identity.
    Axiom { function: BaseFunction, arguments: Vec<Polynomial>, name: String },
    /// Opens that this is positive, then the goal times it, with a reciprocal of it cancelled.
    Multiply(Polynomial),
    /// The goal equals this sum.
    Sum(Vec<Product>),
    /// This sum is 0, though one of its products is positive: there is no such state.
    Absurd(Vec<Product>),
}

/// `weight · factor · Π facts`.
#[derive(Clone, Debug)]
pub struct Product {
    /// A positive number, or anything if one of the facts is half of an equation.
    pub weight: Polynomial,
    pub facts: Vec<Atom>,
    pub factor: Option<Factor>,
}

/// A value that is never negative.
#[derive(Clone, Debug)]
pub enum Factor {
    Square(Polynomial),
    /// p·(p − 1), for an integer p.
    Consecutive(Polynomial),
}
