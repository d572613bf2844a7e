//! Polynomials over variables and base functions.

use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};
use std::rc::Rc;

use super::{Bracket, Budgeted, Monomial, Rational, Symbol, Var, stored, work};
use crate::collections::{BTreeMap, BTreeSet};

/// Values for some variables, put in simultaneously.
pub type Substitution = [(Var, Polynomial)];

/// Terms sorted by monomial, none of them zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Rc<Vec<(Monomial, Rational)>>);

impl Polynomial {
    pub fn zero() -> Polynomial {
        Polynomial::default()
    }

    pub fn one() -> Polynomial {
        Rational::ONE.into()
    }

    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, Rational)>) -> Polynomial {
        Polynomial::from_list(terms.into_iter().collect())
    }

    /// Not generic, so that its sort is compiled once.
    fn from_list(mut terms: Vec<(Monomial, Rational)>) -> Polynomial {
        work::charge(4 + 2 * terms.len());
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Polynomial(stored(terms))
    }

    pub fn terms(&self) -> &[(Monomial, Rational)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |(monomial, _)| monomial.degree())
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Rational {
        let found = self.0.binary_search_by(|(other, _)| other.cmp(monomial));
        found.map_or(Rational::ZERO, |index| self.0[index].1.clone())
    }

    pub fn constant_term(&self) -> Rational {
        self.coefficient(&Monomial::default())
    }

    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.constant_term())
    }

    /// Whether its form alone shows that it is always an integer.
    pub fn is_integer(&self) -> bool {
        self.0.iter().all(|(monomial, coefficient)| monomial.is_integer(coefficient))
    }

    /// A number of which each value is a whole multiple, if its form shows one. It is positive,
    /// unless the polynomial is 0.
    pub fn spacing(&self) -> Option<Rational> {
        self.0.iter().try_fold(Rational::ZERO, |spacing, (monomial, coefficient)| {
            Some(spacing.gcd(&monomial.spacing(coefficient)?))
        })
    }

    pub fn mentions(&self, test: &impl Fn(Var) -> bool) -> bool {
        self.0.iter().any(|(monomial, _)| monomial.mentions(test))
    }

    /// Visits every symbol, those inside base functions too.
    pub fn each_symbol(&self, visit: &mut impl FnMut(&Symbol)) {
        for symbol in self.0.iter().flat_map(|(monomial, _)| monomial.symbols()) {
            visit(symbol);
            for argument in symbol.arguments() {
                argument.each_symbol(visit);
            }
        }
    }

    /// Its factors, but not those inside base functions.
    pub fn symbols(&self) -> BTreeSet<&Symbol> {
        self.0.iter().flat_map(|(monomial, _)| monomial.symbols()).collect()
    }

    /// Each product of the symbols that pass the test, with what multiplies it.
    pub fn grouped_by(&self, test: impl Fn(&Symbol) -> bool) -> BTreeMap<Monomial, Polynomial> {
        let mut groups = BTreeMap::<Monomial, Vec<_>>::new();
        for (monomial, coefficient) in self.terms() {
            let (key, rest) = monomial.partition(&test);
            groups.entry(key).or_default().push((rest, coefficient.clone()));
        }
        groups.into_iter().map(|(key, terms)| (key, Polynomial::from_terms(terms))).collect()
    }

    pub fn add_variables_to(&self, variables: &mut BTreeSet<Var>) {
        self.each_symbol(&mut |symbol| {
            if let Symbol::Variable(var) = symbol {
                variables.insert(*var);
            }
        });
    }

    pub fn variables(&self) -> BTreeSet<Var> {
        let mut variables = BTreeSet::new();
        self.add_variables_to(&mut variables);
        variables
    }

    pub fn filter(&self, keep: impl Fn(&Monomial, &Rational) -> bool) -> Polynomial {
        work::charge(2 + self.0.len());
        match self.0.iter().all(|(m, c)| keep(m, c)) {
            true => self.clone(),
            false => {
                Polynomial(stored(self.0.iter().filter(|(m, c)| keep(m, c)).cloned().collect()))
            }
        }
    }

    pub fn scale(&self, factor: &Rational) -> Polynomial {
        if factor.is_one() {
            return self.clone();
        }
        if factor.is_zero() {
            return Polynomial::zero();
        }
        work::charge(2 + self.weight().saturating_mul(factor.words()));
        Polynomial(Rc::new(self.0.iter().map(|(m, c)| (m.clone(), c * factor)).collect()))
    }

    pub fn plus(&self, constant: i64) -> Polynomial {
        self + &Rational::from(constant).into()
    }

    pub fn times(&self, other: &Polynomial) -> Budgeted<Polynomial> {
        if let Some(factor) = other.as_constant() {
            work::spend(0)?;
            return Ok(self.scale(&factor));
        }
        work::spend(self.weight().saturating_mul(other.weight()))?;
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Ok(Polynomial::from_terms(pairs.map(|((m, c), (n, d))| (m.times(n), c * d))))
    }

    pub fn pow(&self, exponent: u32) -> Budgeted<Polynomial> {
        match exponent {
            0 => Ok(Polynomial::one()),
            1 => Ok(self.clone()),
            _ if exponent.is_multiple_of(2) => self.times(self)?.pow(exponent / 2),
            _ => self.times(&self.pow(exponent - 1)?),
        }
    }

    /// Writes a non-zero polynomial as a factor times one with coprime integer coefficients,
    /// of which the first is positive.
    pub fn primitive(&self) -> (Rational, Polynomial) {
        let content = self.0.iter().fold(Rational::ZERO, |gcd, (_, c)| gcd.gcd(c));
        let factor = match self.0.first() {
            Some((_, first)) if first.is_negative() => -&content,
            Some(_) => content,
            None => Rational::ONE,
        };
        let primitive = self.scale(&(&Rational::ONE / &factor));
        (factor, primitive)
    }

    pub fn substitute(&self, values: &Substitution) -> Budgeted<Polynomial> {
        let value_of = |var| values.iter().find(|(other, _)| *other == var).map(|(_, p)| p);
        let is_replaced = |var| value_of(var).is_some();
        if !self.mentions(&is_replaced) {
            return Ok(self.clone());
        }
        self.replace(&|symbol| match symbol {
            Symbol::Variable(var) => Ok(value_of(*var).cloned()),
            Symbol::Applied(function, arguments) if symbol.mentions(&is_replaced) => {
                let arguments = arguments.iter().map(|argument| argument.substitute(values));
                function.apply(&arguments.collect::<Budgeted<Vec<_>>>()?).map(Some)
            }
            _ => Ok(None),
        })
    }

    /// Replaces the outermost symbols for which `value_of` has a value.
    pub fn replace(
        &self,
        value_of: &dyn Fn(&Symbol) -> Budgeted<Option<Polynomial>>,
    ) -> Budgeted<Polynomial> {
        let mut terms = Vec::with_capacity(self.0.len());
        for (monomial, coefficient) in self.terms() {
            let mut kept = Monomial::default();
            let mut product: Option<Polynomial> = None;
            for symbol in monomial.symbols() {
                match (value_of(symbol)?, &product) {
                    (None, _) => kept.0.push(symbol.clone()),
                    (Some(value), None) => product = Some(value),
                    (Some(value), Some(so_far)) => product = Some(so_far.times(&value)?),
                }
            }
            let Some(product) = product else {
                terms.push((kept, coefficient.clone()));
                continue;
            };
            work::spend(product.weight() * coefficient.words())?;
            terms.extend(product.0.iter().map(|(m, c)| (m.times(&kept), c * coefficient)));
        }
        Ok(Polynomial::from_terms(terms))
    }

    /// The coefficients of `var`⁰, `var`¹, …; none if it is inside a base function.
    pub fn powers_of(&self, var: Var) -> Option<Vec<Polynomial>> {
        let mut by_power = vec![Vec::new()];
        for (monomial, coefficient) in self.terms() {
            let others = monomial.symbols().iter().filter(|s| **s != Symbol::Variable(var));
            let others = Monomial(others.cloned().collect());
            if others.mentions(&|other| other == var) {
                return None;
            }
            let power = monomial.degree() - others.degree();
            by_power.resize(by_power.len().max(power + 1), Vec::new());
            by_power[power].push((others, coefficient.clone()));
        }
        Some(by_power.into_iter().map(Polynomial::from_terms).collect())
    }

    /// `(a, b)` such that this is `a·var + b`, with `a` a non-zero number and `b` free of `var`.
    pub fn as_linear_in(&self, var: Var) -> Option<(Rational, Polynomial)> {
        let [rest, slope] = <[Polynomial; 2]>::try_from(self.powers_of(var)?).ok()?;
        Some((slope.as_constant()?, rest))
    }

    /// The quotient and the remainder, if the divisor is linear in some variable.
    pub fn divided_by(&self, divisor: &Polynomial) -> Budgeted<Option<(Polynomial, Polynomial)>> {
        let linear = |var| Some((var, divisor.as_linear_in(var)?));
        let Some((var, (slope, rest))) = divisor.variables().into_iter().find_map(linear) else {
            return Ok(None);
        };
        let Some(coefficients) = self.powers_of(var) else { return Ok(None) };
        let (mut quotient, mut carry) = (Polynomial::zero(), Polynomial::zero());
        for coefficient in coefficients[1..].iter().rev() {
            let digit = (coefficient - &carry).scale(&(&Rational::ONE / &slope));
            quotient = &quotient.times(&var.into())? + &digit;
            carry = digit.times(&rest)?;
        }
        Ok(Some((quotient, &coefficients[0] - &carry)))
    }

    /// None if some part of it is too large to compute, or too near a pole.
    pub fn enclose(&self, value_of: &dyn Fn(Var) -> Rational) -> Option<Bracket> {
        let of_symbol = |symbol: &Symbol| match symbol {
            Symbol::Variable(var) => Some(value_of(*var).into()),
            Symbol::Applied(function, arguments) => {
                let arguments = arguments.iter().map(|argument| argument.enclose(value_of));
                (function.definition().evaluate)(&arguments.collect::<Option<Vec<_>>>()?)
            }
            Symbol::Unknown(_) => None,
        };
        let mut sum = Bracket::default();
        for (monomial, coefficient) in self.terms() {
            let mut product = Bracket::from(coefficient.clone());
            for symbol in monomial.symbols() {
                product = product.times(&of_symbol(symbol)?);
            }
            sum = sum.plus(&product);
        }
        Some(sum)
    }

    /// None unless it is a fraction that can be computed.
    pub fn evaluate(&self, value_of: &dyn Fn(Var) -> Rational) -> Option<Rational> {
        self.enclose(value_of)?.point().cloned()
    }

    /// This plus `other`, whose coefficients are changed first.
    fn merged(&self, other: &Polynomial, change: impl Fn(&Rational) -> Rational) -> Polynomial {
        if other.is_zero() {
            return self.clone();
        }
        work::charge(4 + self.0.len() / 2 + other.weight());
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        let mut ours = self.0.iter().peekable();
        for (monomial, coefficient) in other.terms() {
            terms.extend(std::iter::from_fn(|| ours.next_if(|(own, _)| own < monomial)).cloned());
            let mut sum = change(coefficient);
            if let Some((_, own)) = ours.next_if(|(own, _)| own == monomial) {
                sum += own;
            }
            terms.extend((!sum.is_zero()).then(|| (monomial.clone(), sum)));
        }
        terms.extend(ours.cloned());
        Polynomial(stored(terms))
    }

    fn weight(&self) -> usize {
        self.0.iter().map(|(m, c)| c.words() + m.degree() / 2).sum()
    }
}

impl Ord for Polynomial {
    /// Most comparisons are between copies of one value.
    fn cmp(&self, other: &Polynomial) -> Ordering {
        if Rc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { self.0.cmp(&other.0) }
    }
}

impl PartialOrd for Polynomial {
    fn partial_cmp(&self, other: &Polynomial) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<Rational> for Polynomial {
    fn from(constant: Rational) -> Polynomial {
        Polynomial::from_terms([(Monomial::default(), constant)])
    }
}

impl From<Monomial> for Polynomial {
    fn from(monomial: Monomial) -> Polynomial {
        Polynomial(Rc::new(vec![(monomial, Rational::ONE)]))
    }
}

impl From<Symbol> for Polynomial {
    fn from(symbol: Symbol) -> Polynomial {
        Monomial::of([symbol]).into()
    }
}

impl From<Var> for Polynomial {
    fn from(var: Var) -> Polynomial {
        Symbol::Variable(var).into()
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: &Polynomial) -> Polynomial {
        if self.is_zero() { other.clone() } else { self.merged(other, Rational::clone) }
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        Polynomial::zero().merged(self, |c| -c)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: &Polynomial) -> Polynomial {
        self.merged(other, |c| -c)
    }
}

impl std::iter::Sum for Polynomial {
    fn sum<I: Iterator<Item = Polynomial>>(summands: I) -> Polynomial {
        Polynomial::from_terms(summands.flat_map(|summand| Rc::unwrap_or_clone(summand.0)))
    }
}
