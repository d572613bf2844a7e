//! Remainders, which are written with `floor`. Once a remainder is known, say i = 2·floor(i/2) + 1,
//! putting that in for i leaves one `floor` where there were several.

use super::guards::is_linear;
use crate::algebra::BaseFunction::Floor;
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational, Symbol, Var};
use crate::collections::BTreeSet;
use crate::search::tuning::LARGEST_MODULUS;

/// e − floor(e) for a linear e on a coarse grid.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remainder {
    fraction: Polynomial,
    /// It is a multiple of 1 over this.
    pub modulus: i64,
}

impl Remainder {
    pub fn of(floor: &Symbol) -> Option<Remainder> {
        let argument = floor.argument_of(Floor).filter(|it| is_linear(it))?;
        let modulus = i64::from(argument.spacing()?.denominator().to_i32()?);
        let fraction = argument - &floor.clone().into();
        (2..=LARGEST_MODULUS).contains(&modulus).then_some(Remainder { fraction, modulus })
    }

    fn beyond(&self, step: i64) -> Polynomial {
        &self.fraction - &Rational::new(step, self.modulus).into()
    }

    /// One for each value but 0.
    pub fn guards(&self) -> impl Iterator<Item = Guard> + '_ {
        (1..self.modulus).filter_map(|step| Guard::is_zero(&self.beyond(step)))
    }
}

/// An atom that narrows a remainder which the facts test, if a second `floor` may depend on it.
pub fn open_remainder(facts: &Guard, value: &Piecewise) -> Option<Atom> {
    let mut floors = BTreeSet::new();
    let mut note = |symbol: &Symbol| floors.extend(Remainder::of(symbol));
    facts.ranges().iter().for_each(|(form, _)| form.each_symbol(&mut note));
    value.each_symbol(&mut note);
    if floors.len() < 2 {
        return None;
    }
    let is_possible = |atom: &Atom| facts.and_atoms([atom.clone()]).is_some();
    floors.iter().find_map(|remainder| {
        let form = remainder.fraction.filter(|monomial, _| monomial.degree() > 0).primitive().1;
        facts.range_of(&form)?;
        let mut steps = (0..=remainder.modulus).map(|it| Atom::non_negative(remainder.beyond(it)));
        steps.find(|atom| is_possible(atom) && is_possible(&atom.negated()))
    })
}

/// A value for a variable, by its quotient, that makes this remainder's equation trivial.
pub fn solved_by_quotient(zero: &Polynomial) -> Option<(Var, Polynomial)> {
    zero.symbols().into_iter().find_map(Remainder::of)?;
    zero.terms().iter().find_map(|(monomial, slope)| {
        let var = monomial.as_variable()?;
        let solution = (var, &Polynomial::from(var) - &zero.scale(&(&Rational::ONE / slope)));
        zero.substitute(std::slice::from_ref(&solution)).ok()?.is_zero().then_some(solution)
    })
}
