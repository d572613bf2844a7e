//! How large a value is far inside each of its cells, by which potentials are compared.

use std::collections::BTreeSet;

use super::logic::cells::cells;
use super::logic::points::{State, point_and_ray};
use super::logic::region::Region;
use crate::algebra::functions::Size;
use crate::algebra::{Budgeted, Guard, Piecewise, Polynomial, Symbol, Var};

/// A value along a ray into one of its cells, by powers of the distance.
pub struct Profile {
    pub by_power: Vec<Polynomial>,
    /// The cell goes on for ever.
    pub is_endless: bool,
}

struct Ray {
    start: State,
    direction: State,
}

const DISTANCE: Var = Var::SPARE;

pub fn profiles(facts: &[Guard], value: &Piecewise) -> Budgeted<Vec<Profile>> {
    let mut profiles = Vec::new();
    for facts in facts {
        for (region, polynomial) in cells(facts, value)? {
            profiles.push(profile(&region, &polynomial)?);
        }
    }
    Ok(profiles)
}

/// The sum of some profiles, by powers.
pub fn total<'a>(profiles: impl Iterator<Item = &'a Profile> + Clone) -> Vec<Polynomial> {
    let n_powers = profiles.clone().map(|profile| profile.by_power.len()).max().unwrap_or(0);
    let at = |power: usize| profiles.clone().filter_map(|it| it.by_power.get(power).cloned()).sum();
    (0..n_powers).map(at).collect()
}

fn profile(region: &Region, value: &Polynomial) -> Budgeted<Profile> {
    let mut variables = value.variables();
    region.facts().add_variables_to(&mut variables);
    // A function that is no polynomial along a ray is held still.
    let mut still = BTreeSet::new();
    value.each_symbol(&mut |symbol| match symbol {
        Symbol::Applied(function, argument) if function.definition().size != Size::NearArgument => {
            argument.add_variables_to(&mut still);
        }
        _ => {}
    });
    let (start, direction) = point_and_ray(region.facts(), &variables, &still)?;
    let is_endless = direction.values().any(|step| !step.is_zero());
    let by_power = Ray { start, direction }.along(value)?.powers_of(DISTANCE).unwrap_or_default();
    Ok(Profile { by_power, is_endless })
}

impl Ray {
    fn along(&self, value: &Polynomial) -> Budgeted<Polynomial> {
        value.replace(&|symbol| match symbol {
            Symbol::Variable(var) => {
                let moved = Polynomial::from(DISTANCE).scale(&self.direction[var]);
                Ok(Some(&moved + &self.start[var].clone().into()))
            }
            Symbol::Applied(function, argument)
                if function.definition().size == Size::NearArgument =>
            {
                self.along(argument).map(Some)
            }
            Symbol::Applied(..) => {
                let start = |var| self.start[&var].clone();
                Ok(Some(Polynomial::from(symbol.clone()).evaluate(&start).into()))
            }
            Symbol::Unknown(_) => Ok(None),
        })
    }
}
