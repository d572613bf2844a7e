//! Writes exact values and guards as the Appl that a person would write.

use std::collections::BTreeMap;

use crate::algebra::functions::Notation;
use crate::algebra::{
    Atom, BaseFunction, Guard, Monomial, Piecewise, Polynomial, Rational, Symbol, Var,
};
use crate::program::{BinaryOperator, Comparison, Condition, Expr, UnaryOperator, VariableId};

pub struct Writer<'a> {
    /// None for a variable that has no name here, which makes the whole value unwritable.
    pub name: &'a dyn Fn(Var) -> Option<VariableId>,
    /// Whether a divisor is known not to be 0 under a guard.
    pub is_nonzero: &'a dyn Fn(&Polynomial, &Guard) -> bool,
}

/// A coefficient, and what it multiplies.
type Term = (Rational, Option<Expr>);

impl Writer<'_> {
    pub fn value(&self, value: &Piecewise) -> Option<Expr> {
        if let Some(extremum) = self.extremum(value) {
            return Some(extremum);
        }
        let mut summands: Vec<&(Guard, Polynomial)> = value.terms().iter().collect();
        summands.sort_by_key(|(guard, polynomial)| {
            (std::cmp::Reverse(polynomial.degree()), guard.is_always())
        });
        let mut terms = Vec::new();
        for (guard, polynomial) in summands {
            match guard.is_always() {
                true => match self.terms(polynomial, guard)? {
                    own if own.len() > 1
                        && own.iter().all(|(a, _)| {
                            a.denominator() == own[0].0.denominator()
                                && a.numerator().abs().is_one()
                                && !a.is_integer()
                        }) =>
                    {
                        terms.push(common_factor(own))
                    }
                    own => terms.extend(own),
                },
                false => terms.push(self.guarded(guard, polynomial)?),
            }
        }
        Some(sum(terms))
    }

    /// A value with one kink that is a multiple of `abs(a)`, `min(a, b)` or `max(a, b)`.
    fn extremum(&self, value: &Piecewise) -> Option<Expr> {
        let [(always, outside), (guard, extra)] = value.terms() else { return None };
        let [atom] = <[Atom; 1]>::try_from(guard.atoms().collect::<Vec<_>>())
            .ok()
            .filter(|_| always.is_always())?;
        let slope = divide(extra, &vanishing_edge(&atom, extra)?)?.as_constant()?;
        let (size, inside) = (slope.abs(), outside + extra);
        let [a, b] = [outside, &inside].map(|side| side.scale(&(&Rational::ONE / &size)));
        let is_bare = |side: &Polynomial| matches!(side.terms(), [(_, a)] if a.is_one());
        if (&a + &b).is_zero() {
            let (factor, argument) = inside.primitive();
            let factor = if slope.is_negative() { -&factor.abs() } else { factor.abs() };
            return Some(sum(vec![(
                factor,
                Some(Expr::Unary(UnaryOperator::Abs, Box::new(self.polynomial(&argument)?))),
            )]));
        }
        let operator = if slope.is_negative() { BinaryOperator::Min } else { BinaryOperator::Max };
        let choice = binary(operator, self.polynomial(&a)?, self.polynomial(&b)?);
        (is_bare(&a) && (is_bare(&b) || b.degree() == 0)).then(|| sum(vec![(size, Some(choice))]))
    }

    pub fn guard(&self, guard: &Guard) -> Option<Condition> {
        let mut conditions = Vec::new();
        for (form, interval) in guard.ranges() {
            match interval.as_point() {
                Some(at) => conditions
                    .push(self.comparison(&(form - &at.clone().into()), Comparison::Equal)?),
                None => conditions.extend(
                    interval
                        .atoms(form)
                        .map(|atom| self.atom(&atom))
                        .collect::<Option<Vec<_>>>()?,
                ),
            }
        }
        let and = |left, right| Condition::And(Box::new(left), Box::new(right));
        Some(conditions.into_iter().reduce(and).unwrap_or(Condition::Constant(true)))
    }

    fn atom(&self, Atom { value, strict }: &Atom) -> Option<Condition> {
        match *strict {
            true => self.comparison(value, Comparison::Greater),
            false if value.is_integer() && value.constant_term() == (-1).into() => {
                self.comparison(&value.plus(1), Comparison::Greater)
            }
            false => self.comparison(value, Comparison::GreaterOrEqual),
        }
    }

    /// `value` against 0, with no minus sign on a variable: `x <= d + 2`, `n >= 1`.
    fn comparison(&self, value: &Polynomial, comparison: Comparison) -> Option<Condition> {
        let negative = -&value.filter(|monomial, a| monomial.degree() > 0 && a.is_negative());
        let (left, comparison, right) = match (negative.is_zero(), comparison) {
            (true, _) => (
                value.filter(|monomial, _| monomial.degree() > 0),
                comparison,
                (-&value.constant_term()).into(),
            ),
            (false, Comparison::Greater) => (negative.clone(), Comparison::Less, value + &negative),
            (false, Comparison::GreaterOrEqual) => {
                (negative.clone(), Comparison::LessOrEqual, value + &negative)
            }
            (false, _) => (negative.clone(), comparison, value + &negative),
        };
        Some(Condition::Compare(comparison, self.polynomial(&left)?, self.polynomial(&right)?))
    }

    /// Each atom that cuts the polynomial off where it vanishes becomes a factor `max(0, e)`.
    fn guarded(&self, guard: &Guard, polynomial: &Polynomial) -> Option<Term> {
        let (mut rest, mut factors, mut tests) = (polynomial.clone(), Vec::new(), Vec::new());
        for (form, interval) in guard.ranges() {
            for atom in interval.atoms(form) {
                let Some(edge) =
                    vanishing_edge(&atom, &rest).filter(|_| interval.as_point().is_none())
                else {
                    tests.push(atom);
                    continue;
                };
                // max(0, 3*n - 2), not 3*max(0, n - 2/3).
                let edge = edge.scale(&if atom.value.is_integer() {
                    edge.constant_term().denominator()
                } else {
                    Rational::ONE
                });
                let mut power = 0;
                while let Some(quotient) = divide(&rest, &edge).filter(|_| !rest.is_zero()) {
                    (rest, power) = (quotient, power + 1);
                }
                let zero = Expr::Number(Rational::ZERO);
                factors.push(raised(
                    binary(BinaryOperator::Max, zero, self.polynomial(&edge)?),
                    power,
                ));
            }
        }
        if !tests.is_empty() {
            factors.insert(0, Expr::Indicator(Box::new(self.guard(&Guard::of(tests)?)?)));
        }
        let (coefficient, last) = match <[Term; 1]>::try_from(self.terms(&rest, guard)?) {
            Ok([only]) => only,
            Err(terms) => common_factor(terms),
        };
        Some((coefficient, product(factors.into_iter().chain(last))))
    }

    fn polynomial(&self, polynomial: &Polynomial) -> Option<Expr> {
        Some(sum(self.terms(polynomial, &Guard::always())?))
    }

    /// The highest degree first, and terms with the same divisor over one bar.
    fn terms(&self, polynomial: &Polynomial, guard: &Guard) -> Option<Vec<Term>> {
        let mut by_divisor = BTreeMap::<Monomial, Vec<_>>::new();
        for (monomial, a) in polynomial.terms() {
            let part = |is_divisor| {
                monomial.symbols().iter().filter(move |s| is_under_bar(s) == is_divisor).cloned()
            };
            by_divisor
                .entry(Monomial::of(part(true)))
                .or_default()
                .push((Monomial::of(part(false)), a.clone()));
        }
        let mut terms = Vec::new();
        for (divisor, numerator) in by_divisor.into_iter().rev() {
            let numerator = self.undivided_terms(&Polynomial::from_terms(numerator))?;
            match divisor.degree() {
                0 => terms.extend(numerator),
                _ => terms.push(self.quotient(numerator, &divisor, guard)?),
            }
        }
        Some(terms)
    }

    fn undivided_terms(&self, polynomial: &Polynomial) -> Option<Vec<Term>> {
        let mut sorted: Vec<&(Monomial, Rational)> = polynomial.terms().iter().collect();
        sorted.sort_by_key(|(monomial, a)| (std::cmp::Reverse(monomial.degree()), a.is_negative()));
        let term = |(monomial, a): &&(Monomial, Rational)| {
            Some((a.clone(), product(self.powers(monomial)?)))
        };
        let mut terms: Vec<Term> = sorted.iter().map(term).collect::<Option<_>>()?;
        // A distance keeps its factor outside: 2*(d - x) + 4.
        let n_variables = terms.iter().filter(|(_, factor)| factor.is_some()).count();
        let unit = terms.first().map_or(Rational::ONE, |(a, _)| a.clone());
        let variables = &terms[..n_variables];
        if polynomial.degree() == 1
            && !unit.is_one()
            && variables.iter().all(|(a, _)| a.abs() == unit)
            && variables.iter().any(|(a, _)| a.is_negative())
        {
            let distance =
                sum(variables.iter().map(|(a, factor)| (a / &unit, factor.clone())).collect());
            terms.splice(..n_variables, [(unit, Some(distance))]);
        }
        // 5 - x, not -x + 5.
        if let [(a, Some(_)), (b, None)] = terms.as_slice()
            && a.is_negative()
            && b.is_positive()
        {
            terms.reverse();
        }
        Some(terms)
    }

    fn powers(&self, monomial: &Monomial) -> Option<Vec<Expr>> {
        let symbol = |symbol: &Symbol| match symbol {
            Symbol::Variable(var) => (self.name)(*var).map(Expr::Variable),
            Symbol::Applied(function, argument) => {
                let operator = UnaryOperator::named(function.definition().name)?;
                Some(Expr::Unary(operator, Box::new(self.polynomial(argument)?)))
            }
            Symbol::Unknown(_) => None,
        };
        monomial
            .symbols()
            .chunk_by(|a, b| a == b)
            .map(|same| Some(raised(symbol(&same[0])?, same.len())))
            .collect()
    }

    /// A reciprocal is 0 at 0, where Appl's division is an error, so a doubtful divisor is mended.
    fn quotient(&self, numerator: Vec<Term>, divisors: &Monomial, guard: &Guard) -> Option<Term> {
        let (mut tests, mut below) = (Vec::new(), Vec::new());
        let is_negative = numerator.iter().all(|(a, _)| a.is_negative());
        let mut sign = Rational::from(if is_negative { -1 } else { 1 });
        let above = sum(numerator.into_iter().map(|(a, factor)| (&a * &sign, factor)).collect());
        for same in divisors.symbols().chunk_by(|a, b| a == b) {
            let mut divisor = same[0].argument()?.clone();
            // n/(2*p - 1), not -n/(1 - 2*p).
            if sign.is_negative()
                && same.len() == 1
                && divisor.terms().iter().any(|(_, a)| a.is_negative())
            {
                (sign, divisor) = (Rational::ONE, -&divisor);
            }
            let divisor = &divisor;
            let test =
                |comparison| Some(Expr::Indicator(Box::new(self.comparison(divisor, comparison)?)));
            let mut safe = self.polynomial(divisor)?;
            if !(self.is_nonzero)(divisor, &Guard::always()) {
                safe = binary(BinaryOperator::Add, safe, test(Comparison::Equal)?);
            }
            if !(self.is_nonzero)(divisor, guard) {
                tests.push(test(Comparison::NotEqual)?);
            }
            below.push(raised(safe, same.len()));
        }
        Some((
            sign,
            product(tests.into_iter().chain([binary(
                BinaryOperator::Divide,
                above,
                product(below)?,
            )])),
        ))
    }
}

/// A sum with its sign and its small common denominator outside: (2*n + 5)/7.
fn common_factor(terms: Vec<Term>) -> Term {
    const LARGEST_DENOMINATOR: i64 = 100;
    let content = terms.iter().fold(Rational::ZERO, |content, (a, _)| content.gcd(a));
    let is_worthwhile = terms.iter().all(|(a, _)| !a.is_integer())
        && content.denominator() <= LARGEST_DENOMINATOR.into();
    let size = if is_worthwhile { content } else { Rational::ONE };
    let factor = if terms.iter().all(|(a, _)| a.is_negative()) { -&size } else { size };
    let inside = sum(terms.into_iter().map(|(a, term)| (&a / &factor, term)).collect());
    (factor, Some(inside))
}

/// A factor of the polynomial that is positive only where the atom holds, and never negative there.
fn vanishing_edge(atom: &Atom, polynomial: &Polynomial) -> Option<Polynomial> {
    let mut shifts = vec![Rational::ZERO];
    if atom.value.is_integer() {
        let (leading, slope) = atom.value.terms().last()?;
        let multiple = &polynomial.coefficient(leading) / slope;
        let own = (!multiple.is_zero())
            .then(|| &(&polynomial.constant_term() / &multiple) - &atom.value.constant_term());
        shifts.extend(
            own.into_iter()
                .filter(|shift| shift.is_positive() && *shift < Rational::ONE)
                .chain([Rational::ONE]),
        );
    }
    shifts
        .into_iter()
        .rev()
        .map(|shift| &atom.value + &shift.into())
        .find(|edge| divide(polynomial, edge).is_some())
}

fn divide(dividend: &Polynomial, divisor: &Polynomial) -> Option<Polynomial> {
    let (quotient, remainder) = dividend.divided_by(divisor).ok()??;
    remainder.is_zero().then_some(quotient)
}

fn is_under_bar(symbol: &Symbol) -> bool {
    let is_divisor = |function: &BaseFunction| function.definition().notation == Notation::Divisor;
    matches!(symbol, Symbol::Applied(function, _) if is_divisor(function))
}

pub fn binary(operator: BinaryOperator, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new(left), Box::new(right))
}

fn raised(base: Expr, power: usize) -> Expr {
    if power == 1 { base } else { Expr::Power(Box::new(base), power as u32) }
}

fn product(factors: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    factors.into_iter().reduce(|left, right| binary(BinaryOperator::Multiply, left, right))
}

fn sum(terms: Vec<Term>) -> Expr {
    let mut total: Option<Expr> = None;
    for (coefficient, factor) in terms {
        let size = match factor {
            Some(factor) if coefficient.abs().is_one() => factor,
            Some(factor) if coefficient.numerator().abs().is_one() => {
                binary(BinaryOperator::Divide, factor, Expr::Number(coefficient.denominator()))
            }
            Some(factor) => {
                binary(BinaryOperator::Multiply, Expr::Number(coefficient.abs()), factor)
            }
            None => Expr::Number(coefficient.abs()),
        };
        total = Some(match (total, coefficient.is_negative()) {
            (None, false) => size,
            (None, true) => Expr::Unary(UnaryOperator::Negate, Box::new(size)),
            (Some(total), false) => binary(BinaryOperator::Add, total, size),
            (Some(total), true) => binary(BinaryOperator::Subtract, total, size),
        });
    }
    total.unwrap_or(Expr::Number(Rational::ZERO))
}
