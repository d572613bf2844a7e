//! How large a value is far inside each of its cells, by which potentials are compared.

use super::logic::cells::cells;
use super::logic::curves::is_curved;
use super::logic::points::{State, point_and_ray};
use super::logic::region::Region;
use crate::algebra::functions::Size;
use crate::algebra::{Budgeted, Guard, Piecewise, Polynomial, Rational, Symbol, Var};
use crate::collections::{BTreeMap, BTreeSet};

/// A power of the distance along a ray, then one of its logarithm.
pub type Order = (usize, usize);

/// A value along a ray into one of its cells.
pub struct Profile {
    pub by_order: BTreeMap<Order, Polynomial>,
    /// The cell goes on for ever.
    pub is_endless: bool,
}

struct Ray {
    start: State,
    direction: State,
}

const DISTANCE: Var = Var::SPARE;
const LOG_DISTANCE: Var = Var::integer(i32::MAX as usize);

pub fn profiles(facts: &[Guard], value: &Piecewise) -> Budgeted<Vec<Profile>> {
    let mut profiles = Vec::new();
    for facts in facts {
        for (region, polynomial) in cells(facts, value)? {
            profiles.push(profile(&region, &polynomial)?);
        }
    }
    Ok(profiles)
}

/// The sum of some profiles.
pub fn total<'a>(profiles: impl Iterator<Item = &'a Profile>) -> BTreeMap<Order, Polynomial> {
    let mut total = BTreeMap::<Order, Polynomial>::new();
    for (order, coefficient) in profiles.flat_map(|profile| &profile.by_order) {
        let sum = total.entry(*order).or_default();
        *sum = &*sum + coefficient;
    }
    total
}

fn profile(region: &Region, value: &Polynomial) -> Budgeted<Profile> {
    let mut variables = value.variables();
    region.facts().add_variables_to(&mut variables);
    // A function that is neither a polynomial nor a logarithm along a ray is held still.
    let mut still = BTreeSet::new();
    value.each_symbol(&mut |symbol| {
        let size = symbol.function().map(|function| function.definition().size);
        let has_logarithm = || has_logarithm(value);
        if size == Some(Size::Exponential)
            || size == Some(Size::BoundedAwayFromZero) && !has_logarithm()
        {
            symbol.arguments().iter().for_each(|argument| argument.add_variables_to(&mut still));
        }
    });
    let (start, direction) = point_and_ray(region.facts(), &variables, &still)?;
    let is_endless = direction.values().any(|step| !step.is_zero());
    let ray = Ray { start, direction };
    if is_endless && ray.leaves_a_curve(region.facts())? {
        return Ok(Profile { by_order: BTreeMap::new(), is_endless: false });
    }
    let along = ray.along(value)?;
    let order = |powers: &[Symbol]| {
        let n_distances = powers.iter().filter(|it| **it == Symbol::Variable(DISTANCE)).count();
        (n_distances, powers.len() - n_distances)
    };
    let groups = along.grouped_by(|symbol| matches!(symbol, Symbol::Variable(_))).into_iter();
    Ok(Profile {
        by_order: groups.map(|(key, it)| (order(key.symbols()), it)).collect(),
        is_endless,
    })
}

fn has_logarithm(value: &Polynomial) -> bool {
    let sizes = value.symbols().into_iter().filter_map(|it| Some(it.function()?.definition().size));
    sizes.into_iter().any(|size| size == Size::Logarithmic)
}

impl Ray {
    fn along(&self, value: &Polynomial) -> Budgeted<Polynomial> {
        value.replace(&|symbol| match symbol {
            Symbol::Variable(var) => {
                let moved = Polynomial::from(DISTANCE).scale(&self.direction[var]);
                Ok(Some(&moved + &self.start[var].clone().into()))
            }
            Symbol::Applied(function, arguments) => Ok(Some(match function.definition().size {
                Size::NearArgument => self.along(&arguments[0])?,
                Size::Logarithmic | Size::AtMostArgument if self.moves(symbol) => {
                    // Only the rounded ones are to the base 2, and 13/9 is nearly 1/ln 2.
                    let is_binary = function.definition().yields_integers;
                    let slope = if is_binary { Rational::new(13, 9) } else { Rational::ONE };
                    &self.at_start(symbol) + &Polynomial::from(LOG_DISTANCE).scale(&slope)
                }
                _ => self.at_start(symbol),
            })),
            Symbol::Unknown(_) => Ok(None),
        })
    }

    /// A ray is chosen by the linear facts alone, so far out it may say nothing of its cell.
    fn leaves_a_curve(&self, facts: &Guard) -> Budgeted<bool> {
        for atom in
            facts.atoms().filter(|it| is_curved(&it.value) && it.value.variables().len() == 1)
        {
            let along = self.along(&atom.value)?;
            if along.degree() > 0 && along.terms().last().is_some_and(|(_, a)| a.is_negative()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn moves(&self, symbol: &Symbol) -> bool {
        symbol.mentions(&|var| !self.direction[&var].is_zero())
    }

    /// An irrational value is rounded, as it only weighs an objective.
    fn at_start(&self, symbol: &Symbol) -> Polynomial {
        let value = Polynomial::from(symbol.clone()).enclose(&|var| self.start[&var].clone());
        let (value, eighth) = (value.unwrap_or_default(), Rational::new(1, 8));
        value.point().cloned().unwrap_or_else(|| &(&value.low / &eighth).ceil() * &eighth).into()
    }
}
