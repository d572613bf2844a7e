//! Expressions and conditions as exact piecewise polynomials.

use std::num::NonZeroU32;

use super::{Split, conjoin};
use crate::algebra::BaseFunction::{self, *};
use crate::algebra::{Atom, Budgeted, Guard, Piecewise, Polynomial, Rational, Var, work};
use crate::collections::BTreeSet;
use crate::program::{
    self, BinaryOperator, Comparison, Condition, Expr, Program, Role, UnaryOperator, VariableId,
};

/// Disjoint guards that cover every state, each with a value.
pub type Cases<T> = Vec<(Guard, T)>;

/// States in which an action would raise a run-time error.
#[derive(Clone, Debug)]
pub struct Hazard {
    pub states: Guard,
    /// What must hold instead, in words.
    pub requirement: &'static str,
}

/// An array's variable stands for the element at one fixed index, which may be any. So Γ speaks of
/// all elements at once, and no rule reads the indices.
#[derive(Debug)]
pub struct Element {
    pub array: Var,
    pub indices: Vec<Piecewise>,
}

/// Pairs each of the program's variables with one of the algebra.
#[derive(Clone, Debug)]
pub struct Meaning {
    /// By [`VariableId`].
    vars: Vec<Var>,
    /// By [`Var::index`].
    variables: Vec<VariableId>,
    arrays: BTreeSet<VariableId>,
    /// The [weights](super::Weight) follow the program's variables.
    pub(super) n_weights: usize,
}

impl Meaning {
    /// See [`Layout::variables`](super::Layout::variables).
    pub fn new(program: &Program, order: &[(VariableId, Option<NonZeroU32>)]) -> Budgeted<Meaning> {
        let mut meaning = Meaning::unchecked(program, order);
        meaning.keep_true_grids(program)?;
        Ok(meaning)
    }

    pub(super) fn unchecked(
        program: &Program,
        order: &[(VariableId, Option<NonZeroU32>)],
    ) -> Meaning {
        let left_out = (0..program.variables.len()).map(|index| (VariableId(index), None));
        let (mut vars, mut variables) = (vec![Var::SPARE; program.variables.len()], Vec::new());
        for (variable, denominator) in order.iter().copied().chain(left_out) {
            if vars[variable.0] == Var::SPARE {
                vars[variable.0] = Var::new(variables.len(), denominator);
                variables.push(variable);
            }
        }
        let is_array = |it: &VariableId| matches!(program.variables[it.0].role, Role::Array { .. });
        Meaning {
            vars,
            arrays: variables.iter().copied().filter(is_array).collect(),
            variables,
            n_weights: 0,
        }
    }

    pub(super) fn set_var(&mut self, variable: VariableId, var: Var) {
        self.vars[variable.0] = var;
    }

    pub fn var(&self, variable: VariableId) -> Var {
        self.vars[variable.0]
    }

    /// None unless it is one of the program's, unprimed and with its true grid.
    pub fn variable(&self, var: Var) -> Option<VariableId> {
        self.variables.get(var.index()).copied().filter(|variable| self.var(*variable) == var)
    }

    pub fn is_array(&self, var: Var) -> bool {
        self.variable(var).is_some_and(|variable| self.arrays.contains(&variable))
    }

    pub fn n_vars(&self) -> usize {
        self.vars.len() + self.n_weights
    }

    pub fn weight(&self, position: usize) -> Var {
        Var::new(self.vars.len() + position, None)
    }

    /// Whether it is one of the program's variables, or a weight.
    pub fn has(&self, var: Var) -> bool {
        self.variable(var).is_some() || (0..self.n_weights).any(|it| self.weight(it) == var)
    }

    /// In ascending order.
    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.variables.iter().map(|variable| self.var(*variable))
    }

    /// Adds to `hazards` the states in which the expression has no value.
    pub fn value(&self, expr: &Expr, hazards: &mut Vec<Hazard>) -> Budgeted<Piecewise> {
        match expr {
            Expr::Number(number) => Ok(number.clone().into()),
            Expr::Variable(variable) => Ok(Polynomial::from(self.var(*variable)).into()),
            Expr::Power(base, exponent) => self.value(base, hazards)?.pow(*exponent),
            Expr::Indicator(test) => Ok(Piecewise::indicator(&self.split(test, hazards)?.holds)),
            Expr::Unary(operator, operand) => match rounded_log(*operator, operand) {
                Some((function, number)) => apply(function, &self.value(number, hazards)?, hazards),
                None => unary(*operator, &self.value(operand, hazards)?, hazards),
            },
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.value(left, hazards)?, self.value(right, hazards)?);
                binary(*operator, &left, &right, hazards)
            }
        }
    }

    pub fn element(
        &self,
        element: &program::Element,
        hazards: &mut Vec<Hazard>,
    ) -> Budgeted<Element> {
        let mut indices = Vec::new();
        for index in &element.indices {
            let index = self.value(index, hazards)?;
            for (case, value) in index.cases()? {
                let states = case.and_atoms([Atom::positive(&value - &value.floor()?)]);
                let requirement = "an index is an integer";
                hazards.extend(states.map(|states| Hazard { states, requirement }));
            }
            indices.push(index);
        }
        Ok(Element { array: self.var(element.array), indices })
    }

    /// The values of several expressions, by common cases.
    pub fn cases(
        &self,
        exprs: &[&Expr],
        hazards: &mut Vec<Hazard>,
    ) -> Budgeted<Cases<Vec<Polynomial>>> {
        let mut so_far = vec![(Guard::always(), Vec::new())];
        for expr in exprs {
            let cases = self.value(expr, hazards)?.cases()?;
            if let [(_, only)] = cases.as_slice() {
                work::spend(so_far.len())?;
                so_far.iter_mut().for_each(|(_, values)| values.push(only.clone()));
                continue;
            }
            let mut finer = Vec::new();
            for (earlier_case, values) in &so_far {
                for (case, value) in &cases {
                    work::spend(8 + values.len())?;
                    if let Some(both) = earlier_case.and(case) {
                        finer.push((both, values.iter().chain([value]).cloned().collect()));
                    }
                }
            }
            so_far = finer;
        }
        Ok(so_far)
    }

    pub fn split(&self, condition: &Condition, hazards: &mut Vec<Hazard>) -> Budgeted<Split> {
        match condition {
            Condition::Constant(holds) => Ok(Split::constant(*holds)),
            Condition::Not(inner) => Ok(self.split(inner, hazards)?.negated()),
            Condition::Compare(comparison, left, right) => {
                let difference = &self.value(left, hazards)? - &self.value(right, hazards)?;
                Split::compare(&difference, *comparison)
            }
            Condition::And(left, right) | Condition::Or(left, right) => {
                let is_or = matches!(condition, Condition::Or(..));
                let as_conjunct = |split: Split| if is_or { split.negated() } else { split };
                let left = as_conjunct(self.split(left, hazards)?);
                let mut later = Vec::new();
                let right = as_conjunct(self.split(right, &mut later)?);
                // The right side is evaluated only where the left does not settle the matter.
                for Hazard { states, requirement } in later {
                    let reached = conjoin(&left.holds, &[states])?.into_iter();
                    hazards.extend(reached.map(|states| Hazard { states, requirement }));
                }
                Ok(as_conjunct(left.and(&right)?))
            }
        }
    }

    pub fn probability(&self, expr: &Expr, hazards: &mut Vec<Hazard>) -> Budgeted<Piecewise> {
        let p = self.value(expr, hazards)?;
        for value in [p.clone(), &Piecewise::from(Rational::ONE) - &p] {
            let requirement = "the probability is between 0 and 1";
            let outside = Split::compare(&value, Comparison::Less)?.holds.into_iter();
            hazards.extend(outside.map(|states| Hazard { states, requirement }));
        }
        Ok(p)
    }
}

/// `floor(log2(e))` and `ceil(log2(e))` are functions of their own. Gives that, and e.
fn rounded_log(rounding: UnaryOperator, operand: &Expr) -> Option<(BaseFunction, &Expr)> {
    match (rounding, operand) {
        (UnaryOperator::Floor, Expr::Unary(UnaryOperator::Log2, e)) => Some((FloorLog2, e)),
        (UnaryOperator::Ceil, Expr::Unary(UnaryOperator::Log2, e)) => Some((CeilLog2, e)),
        _ => None,
    }
}

fn unary(
    operator: UnaryOperator,
    operand: &Piecewise,
    hazards: &mut Vec<Hazard>,
) -> Budgeted<Piecewise> {
    Ok(match operator {
        UnaryOperator::Negate => -operand,
        UnaryOperator::Abs => Split::maximum(operand, &-operand)?,
        UnaryOperator::Floor => apply(Floor, operand, hazards)?,
        UnaryOperator::Ceil => -&apply(Floor, &-operand, hazards)?,
        UnaryOperator::Harmonic => apply(Harmonic, operand, hazards)?,
        UnaryOperator::HarmonicOfSquares => apply(HarmonicOfSquares, operand, hazards)?,
        UnaryOperator::Ln => apply(Ln, operand, hazards)?,
        UnaryOperator::Log2 => {
            let per_bit = Ln.of(&Rational::from(2).into())?.reciprocal()?;
            apply(Ln, operand, hazards)?.times(&per_bit.into())?
        }
        // These have no axioms. See `Program::function_without_axioms`.
        UnaryOperator::Exp | UnaryOperator::Sqrt => return Err(work::give_up()),
    })
}

fn binary(
    operator: BinaryOperator,
    left: &Piecewise,
    right: &Piecewise,
    hazards: &mut Vec<Hazard>,
) -> Budgeted<Piecewise> {
    Ok(match operator {
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => left.times(right)?,
        BinaryOperator::Divide => left.times(&apply(Reciprocal, right, hazards)?)?,
        BinaryOperator::Modulo => {
            let quotient = binary(BinaryOperator::Divide, left, right, hazards)?;
            left - &right.times(&apply(Floor, &quotient, hazards)?)?
        }
        BinaryOperator::Max => Split::maximum(left, right)?,
        BinaryOperator::Min => -&Split::maximum(&-left, &-right)?,
        BinaryOperator::Power => {
            let mut summands = Vec::new();
            for (case, base) in left.cases()? {
                for (own, exponent) in right.cases()? {
                    let Some(both) = case.and(&own) else { continue };
                    summands.push(apply_in(both, Power, &[exponent, base.clone()], hazards)?);
                }
            }
            Piecewise::from_terms(summands)
        }
    })
}

fn apply(
    function: BaseFunction,
    argument: &Piecewise,
    hazards: &mut Vec<Hazard>,
) -> Budgeted<Piecewise> {
    let cases = argument.cases()?.into_iter();
    let terms = cases.map(|(case, argument)| apply_in(case, function, &[argument], hazards));
    Ok(Piecewise::from_terms(terms.collect::<Budgeted<Vec<_>>>()?))
}

fn apply_in(
    case: Guard,
    function: BaseFunction,
    arguments: &[Polynomial],
    hazards: &mut Vec<Hazard>,
) -> Budgeted<(Guard, Polynomial)> {
    if let Some(outside) = &function.definition().outside_domain {
        let states = (outside.states)(arguments)?.into_iter().filter_map(|it| case.and(&it));
        hazards.extend(states.map(|states| Hazard { states, requirement: outside.requirement }));
    }
    Ok((case, function.apply(arguments)?))
}
