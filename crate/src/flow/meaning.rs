//! Expressions and conditions as exact piecewise polynomials.

use super::Cases;
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational, Var, work};
use crate::program::{
    BinaryOperator, Comparison, Condition, Expr, FunctionId, Program, Statement, StatementKind,
    UnaryOperator, VariableId,
};

/// States in which an action would raise a run-time error.
#[derive(Clone, Debug)]
pub struct Hazard {
    pub states: Guard,
    /// What must hold instead, in words.
    pub requirement: &'static str,
}

/// The states where a condition holds and where it fails, as disjoint guards.
#[derive(Clone, Debug)]
pub struct Split {
    pub holds: Vec<Guard>,
    pub fails: Vec<Guard>,
}

impl Split {
    pub fn constant(holds: bool) -> Split {
        let split = Split { holds: vec![Guard::always()], fails: Vec::new() };
        if holds { split } else { split.negated() }
    }

    fn negated(self) -> Split {
        Split { holds: self.fails, fails: self.holds }
    }

    pub fn and(mut self, other: &Split) -> Split {
        self.fails.extend(conjoin(&self.holds, &other.fails));
        Split { holds: conjoin(&self.holds, &other.holds), fails: self.fails }
    }

    /// `then` where it holds and `otherwise` where it fails.
    pub fn choose(&self, then: &Piecewise, otherwise: &Piecewise) -> Piecewise {
        let common = then.common(otherwise);
        let then = (then - &common).within(&self.holds);
        &(&then + &(otherwise - &common).within(&self.fails)) + &common
    }

    /// Compares `value` with 0.
    pub fn compare(value: &Piecewise, comparison: Comparison) -> Split {
        let mut split = Split { holds: Vec::new(), fails: Vec::new() };
        for (case, value) in value.cases() {
            let (test, is_negated) = match comparison {
                Comparison::GreaterOrEqual => (Guard::of([Atom::non_negative(value)]), false),
                Comparison::Less => (Guard::of([Atom::non_negative(value)]), true),
                Comparison::Greater => (Guard::of([Atom::positive(value)]), false),
                Comparison::LessOrEqual => (Guard::of([Atom::positive(value)]), true),
                Comparison::Equal => (Guard::is_zero(&value), false),
                Comparison::NotEqual => (Guard::is_zero(&value), true),
            };
            let fails = test.as_ref().map_or(vec![Guard::always()], Guard::complement);
            let test = Split { holds: test.into_iter().collect(), fails };
            let test = if is_negated { test.negated() } else { test };
            split.holds.extend(test.holds.iter().filter_map(|guard| case.and(guard)));
            split.fails.extend(test.fails.iter().filter_map(|guard| case.and(guard)));
        }
        split
    }

    pub fn maximum(left: &Piecewise, right: &Piecewise) -> Piecewise {
        Split::compare(&(left - right), Comparison::Greater).choose(left, right)
    }
}

/// Every way for one guard of each list to hold.
pub fn conjoin(left: &[Guard], right: &[Guard]) -> Vec<Guard> {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    pairs
        .take_while(|(a, b)| work::spend(8 + a.ranges().len() + b.ranges().len()))
        .filter_map(|(a, b)| a.and(b))
        .collect()
}

/// The program's variables, then one for each function's result.
#[derive(Clone, Debug)]
pub struct Meaning {
    is_integer: Vec<bool>,
    n_variables: usize,
}

impl Meaning {
    /// Finds the largest set of variables that start as integers and are only given integers.
    pub fn of(program: &Program) -> Meaning {
        let n_variables = program.variables.len();
        let mut is_integer = vec![true; n_variables + program.functions.len()];
        for input in &program.inputs {
            is_integer[input.0] = program.variables[input.0].starts_as_integer;
        }
        let mut meaning = Meaning { is_integer, n_variables };
        loop {
            let before = meaning.is_integer.clone();
            for (index, function) in program.functions.iter().enumerate() {
                for statement in super::calls::statements_in(&function.body) {
                    meaning.demote_real_targets(program, FunctionId(index), statement);
                }
            }
            if meaning.is_integer == before || work::exhausted() {
                return meaning;
            }
        }
    }

    fn demote_real_targets(&mut self, program: &Program, owner: FunctionId, statement: &Statement) {
        let is_integer = |expr: &Expr| {
            self.value(expr, &mut Vec::new()).terms().iter().all(|(_, p)| p.is_integer())
        };
        let mut targets = Vec::new();
        match &statement.kind {
            StatementKind::Assign(target, value) => targets.push((target.0, is_integer(value))),
            StatementKind::Sample(target, law) => {
                targets.push((target.0, law.yields_integers(is_integer)));
            }
            StatementKind::Return(Some(value)) => {
                targets.push((self.result(owner).index(), is_integer(value)));
            }
            StatementKind::Call { result, function, arguments } => {
                let parameters = program.functions[function.0].parameters.iter();
                targets
                    .extend(parameters.zip(arguments).map(|(p, value)| (p.0, is_integer(value))));
                targets
                    .extend(result.map(|target| (target.0, self.result(*function).is_integer())));
            }
            _ => {}
        }
        for (index, stays_integer) in targets {
            self.is_integer[index] &= stays_integer;
        }
    }

    pub fn var(&self, variable: VariableId) -> Var {
        Var::new(variable.0, self.is_integer[variable.0])
    }

    pub fn result(&self, function: FunctionId) -> Var {
        self.var(VariableId(self.n_variables + function.0))
    }

    /// None for a function's result.
    pub fn variable(&self, var: Var) -> Option<VariableId> {
        (var.index() < self.n_variables).then_some(VariableId(var.index()))
    }

    pub fn n_vars(&self) -> usize {
        self.is_integer.len()
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        (0..self.n_vars()).map(|index| self.var(VariableId(index)))
    }

    pub fn has(&self, var: Var) -> bool {
        var.index() < self.n_vars() && var == self.var(VariableId(var.index()))
    }

    pub fn value(&self, expr: &Expr, hazards: &mut Vec<Hazard>) -> Piecewise {
        match expr {
            Expr::Number(number) => number.clone().into(),
            Expr::Variable(variable) => Polynomial::from(self.var(*variable)).into(),
            Expr::Power(base, exponent) => self.value(base, hazards).pow(*exponent),
            Expr::Indicator(test) => Piecewise::indicator(&self.split(test, hazards).holds),
            Expr::Unary(operator, operand) => {
                let operand = self.value(operand, hazards);
                match operator {
                    UnaryOperator::Negate => -&operand,
                    UnaryOperator::Abs => Split::maximum(&operand, &-&operand),
                    UnaryOperator::Floor => by_cases(&operand, Polynomial::floor),
                    UnaryOperator::Ceil => -&by_cases(&-&operand, Polynomial::floor),
                }
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.value(left, hazards), self.value(right, hazards));
                match operator {
                    BinaryOperator::Add => &left + &right,
                    BinaryOperator::Subtract => &left - &right,
                    BinaryOperator::Multiply => &left * &right,
                    BinaryOperator::Divide => quotient(&left, &right, hazards),
                    BinaryOperator::Modulo => {
                        let whole = by_cases(&quotient(&left, &right, hazards), Polynomial::floor);
                        &left - &(&right * &whole)
                    }
                    BinaryOperator::Max => Split::maximum(&left, &right),
                    BinaryOperator::Min => -&Split::maximum(&-&left, &-&right),
                }
            }
        }
    }

    /// The values of several expressions, by common cases.
    pub fn cases(&self, exprs: &[&Expr], hazards: &mut Vec<Hazard>) -> Cases<Vec<Polynomial>> {
        let mut so_far = vec![(Guard::always(), Vec::new())];
        for expr in exprs {
            let cases = self.value(expr, hazards).cases();
            if let [(_, only)] = cases.as_slice() {
                so_far
                    .iter_mut()
                    .take_while(|_| work::spend(1))
                    .for_each(|(_, values)| values.push(only.clone()));
                continue;
            }
            let pairs = so_far.iter().flat_map(|a| cases.iter().map(move |b| (a, b)));
            let affordable = pairs.take_while(|((_, values), _)| work::spend(8 + values.len()));
            so_far = affordable
                .filter_map(|((g, values), (h, p))| {
                    Some((g.and(h)?, values.iter().chain([p]).cloned().collect()))
                })
                .collect();
        }
        so_far
    }

    pub fn split(&self, condition: &Condition, hazards: &mut Vec<Hazard>) -> Split {
        match condition {
            Condition::Constant(holds) => Split::constant(*holds),
            Condition::Not(inner) => self.split(inner, hazards).negated(),
            Condition::Compare(comparison, left, right) => {
                let difference = &self.value(left, hazards) - &self.value(right, hazards);
                Split::compare(&difference, *comparison)
            }
            Condition::And(left, right) | Condition::Or(left, right) => {
                let is_or = matches!(condition, Condition::Or(..));
                let as_conjunct = |split: Split| if is_or { split.negated() } else { split };
                let left = as_conjunct(self.split(left, hazards));
                let mut later = Vec::new();
                let right = as_conjunct(self.split(right, &mut later));
                // The right side is evaluated only where the left does not settle the matter.
                for Hazard { states, requirement } in later {
                    let reached = conjoin(&left.holds, &[states]).into_iter();
                    hazards.extend(reached.map(|states| Hazard { states, requirement }));
                }
                as_conjunct(left.and(&right))
            }
        }
    }

    pub fn probability(&self, expr: &Expr, hazards: &mut Vec<Hazard>) -> Piecewise {
        let p = self.value(expr, hazards);
        for value in [p.clone(), &Piecewise::from(Rational::ONE) - &p] {
            let requirement = "the probability is between 0 and 1";
            let outside = Split::compare(&value, Comparison::Less).holds.into_iter();
            hazards.extend(outside.map(|states| Hazard { states, requirement }));
        }
        p
    }
}

fn by_cases(value: &Piecewise, function: fn(&Polynomial) -> Polynomial) -> Piecewise {
    Piecewise::from_terms(value.cases().into_iter().map(|(case, p)| (case, function(&p))))
}

fn quotient(dividend: &Piecewise, divisor: &Piecewise, hazards: &mut Vec<Hazard>) -> Piecewise {
    let zero = Split::compare(divisor, Comparison::Equal).holds.into_iter();
    hazards.extend(zero.map(|states| Hazard { states, requirement: "the divisor is not 0" }));
    dividend * &by_cases(divisor, Polynomial::reciprocal)
}
