//! What the definitions of base functions add to some facts.

use crate::algebra::functions::Axiom;
use crate::algebra::{Atom, BaseFunction, Budgeted, Guard, Piecewise, Polynomial, Symbol};

/// An axiom, for one argument.
pub struct Instance {
    pub function: BaseFunction,
    pub argument: Polynomial,
    pub axiom: Axiom,
}

/// The axioms for the base functions in `value` or in the facts whose conditions plainly hold.
pub fn applicable(facts: &Guard, value: &Piecewise) -> Budgeted<Vec<Instance>> {
    let mut instances = Vec::new();
    for (function, argument) in applications(facts, value) {
        for axiom in function.axioms(&argument)? {
            if applies(&axiom, facts) {
                instances.push(Instance { function, argument: argument.clone(), axiom });
            }
        }
    }
    Ok(instances)
}

/// None if the conclusions plainly contradict the facts.
pub fn with_conclusions(facts: &Guard, instances: &[Instance]) -> Option<Guard> {
    facts.and_atoms(instances.iter().flat_map(|it| it.axiom.conclusions.iter().cloned()))
}

/// What holds of the base functions in these values, whatever the state.
pub fn unconditional<'a>(values: impl Iterator<Item = &'a Polynomial>) -> Budgeted<Vec<Atom>> {
    let mut applied = Vec::new();
    values.for_each(|value| value.each_symbol(&mut |symbol| note(symbol, &mut applied)));
    let mut conclusions = Vec::new();
    for (function, argument) in applied {
        let axioms = function.axioms(&argument)?.into_iter();
        let axioms = axioms.filter(|axiom| axiom.conditions.is_empty());
        conclusions.extend(axioms.flat_map(|axiom| axiom.conclusions));
    }
    Ok(Guard::of(conclusions).iter().flat_map(Guard::atoms).collect())
}

/// A condition that the facts leave open, of a base function to which no axiom applies yet.
pub fn open_condition(facts: &Guard, value: &Piecewise) -> Budgeted<Option<Atom>> {
    for (function, argument) in applications(facts, value) {
        let axioms = function.axioms(&argument)?;
        if axioms.iter().any(|axiom| applies(axiom, facts)) {
            continue;
        }
        let is_possible = |axiom: &Axiom| facts.and_atoms(axiom.conditions.clone()).is_some();
        let mut conditions = axioms.into_iter().filter(is_possible).flat_map(|it| it.conditions);
        if let Some(open) = conditions.find(|atom| !facts.plainly_implies_atom(atom)) {
            return Ok(Some(open));
        }
    }
    Ok(None)
}

fn applies(axiom: &Axiom, facts: &Guard) -> bool {
    axiom.conditions.iter().all(|condition| facts.plainly_implies_atom(condition))
}

/// Each once, those of the value first.
fn applications(facts: &Guard, value: &Piecewise) -> Vec<(BaseFunction, Polynomial)> {
    let mut applied = Vec::new();
    value.each_symbol(&mut |symbol| note(symbol, &mut applied));
    for (form, _) in facts.ranges() {
        form.each_symbol(&mut |symbol| note(symbol, &mut applied));
    }
    applied
}

fn note(symbol: &Symbol, applied: &mut Vec<(BaseFunction, Polynomial)>) {
    if let Symbol::Applied(function, argument) = symbol {
        let application = (*function, argument.clone());
        if !applied.contains(&application) {
            applied.push(application);
        }
    }
}
