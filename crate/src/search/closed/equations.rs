//! Turns rules that are to hold with equality into linear equations, by comparing coefficients.

use super::traits::Traits;
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Piecewise, Polynomial, Rational, Var};
use crate::check::Obligation;
use crate::search::logic::cells::cells_by;
use crate::search::logic::guards::{commonest_atom, halving};
use crate::search::logic::polyhedra;
use crate::search::logic::region::Region;
use crate::search::logic::relations::{Rigour, rewritten};
use crate::search::tuning::MOST_EDGE_STEPS;

/// The value of each rule's slack in each of its cells, with no two symbols related but by division.
/// None as soon as one fails the test.
pub fn slacks(
    traits: &Traits,
    rules: &[Obligation],
    test: &mut dyn FnMut(&Polynomial) -> Budgeted<bool>,
) -> Budgeted<Option<Vec<Polynomial>>> {
    let split = |facts: &Guard, value: &Piecewise| {
        commonest_atom(value).or_else(|| {
            let used = value.variables();
            let matters = |var| traits.changes(var) && used.contains(&var);
            halving(&facts.filter(|form, _| form.mentions(&matters)), MOST_EDGE_STEPS)
        })
    };
    let mut zeros = Vec::new();
    for rule in rules {
        for facts in &rule.facts {
            for (region, value) in cells_by(facts, &rule.goal, &split)? {
                let Some((known, value)) = for_all_inputs(traits, facts, &region, value)? else {
                    continue;
                };
                let slack = rewritten(&known, &value, Rigour::Generic)?;
                if !test(&slack)? {
                    return Ok(None);
                }
                zeros.push(slack);
            }
        }
    }
    Ok(Some(zeros))
}

/// What multiplies each product of changing symbols that passes the test, once divisors are cleared.
/// It is linear in the unknowns, whose coefficients do not change.
pub fn coefficients(
    traits: &Traits,
    slacks: &[Polynomial],
    is_compared: &dyn Fn(&Monomial) -> bool,
) -> Budgeted<Vec<Polynomial>> {
    let mut zeros = Vec::new();
    for slack in slacks {
        let (cleared, _) = slack.over_divisors(&|_| true)?;
        let groups = cleared.grouped_by(|symbol| symbol.mentions(&|var| traits.changes(var)));
        zeros.extend(groups.into_iter().filter(|it| is_compared(&it.0)).map(|it| it.1));
    }
    Ok(zeros)
}

/// A cell's facts and value, with its equations solved for changing variables. None if it ties
/// down what does not change, as the coefficients are to be functions of that.
fn for_all_inputs(
    traits: &Traits,
    facts: &Guard,
    region: &Region,
    mut value: Polynomial,
) -> Budgeted<Option<(Guard, Polynomial)>> {
    let (mut known, mut solved) = (region.facts().clone(), region.solved().to_vec());
    solved.retain(|(var, _)| !traits.changes(*var));
    while let Some((fixed, solution)) = solved.pop() {
        let zero = &solution - &fixed.into();
        let linear = |var: Var| Some((var, zero.as_linear_in(var)?));
        let changing = zero.variables().into_iter().filter(|var| traits.changes(*var));
        let Some((var, (slope, rest))) = changing.into_iter().find_map(linear) else {
            let holds = |side: Polynomial| polyhedra::implies(facts, &Atom::non_negative(side));
            match holds(-&zero) && holds(zero) {
                true => continue,
                false => return Ok(None),
            }
        };
        let inverse = [(var, rest.scale(&(&Rational::from(-1) / &slope)))];
        (known, value) =
            (known.substitute(&inverse)?.unwrap_or_default(), value.substitute(&inverse)?);
        for (_, later) in &mut solved {
            *later = later.substitute(&inverse)?;
        }
    }
    Ok(Some((known, value)))
}
