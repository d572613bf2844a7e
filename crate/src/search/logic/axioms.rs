//! What the definitions of base functions add to some facts.

use super::sums::is_impossible;
use crate::algebra::BaseFunction::{self, Floor, Reciprocal};
use crate::algebra::functions::Axiom;
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Piecewise, Polynomial, Symbol};
use crate::certificate::Step;

/// An axiom, for some arguments.
pub struct Instance {
    pub function: BaseFunction,
    pub arguments: Vec<Polynomial>,
    pub axiom: Axiom,
}

type Application = (BaseFunction, Vec<Polynomial>);

impl Instance {
    pub fn named(
        function: BaseFunction,
        name: &str,
        arguments: Vec<Polynomial>,
    ) -> Budgeted<Option<Instance>> {
        Ok(function.axiom(name, &arguments)?.map(|axiom| Instance { function, arguments, axiom }))
    }

    pub fn step(&self) -> Step {
        let Instance { function, arguments, axiom } = self;
        Step::Axiom { function: *function, arguments: arguments.clone(), name: axiom.name.into() }
    }

    /// Floors and reciprocals are common, so only a glance is spent on their conditions.
    pub fn applies(&self, facts: &Guard) -> Budgeted<bool> {
        for condition in &self.axiom.conditions {
            let is_plain = facts.plainly_implies_atom(condition);
            if !(is_plain || is_transcendental(self.function) && follows(facts, condition)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

pub fn is_transcendental(function: BaseFunction) -> bool {
    !matches!(function, Floor | Reciprocal)
}

/// Whether it holds a harmonic number, a power or a logarithm.
pub fn has_transcendental(value: &Piecewise) -> bool {
    let mut has_one = false;
    value.each_symbol(&mut |symbol| has_one |= symbol.function().is_some_and(is_transcendental));
    has_one
}

/// Whether a short argument shows that the atom holds under the facts.
pub fn follows(facts: &Guard, atom: &Atom) -> Budgeted<bool> {
    let Some(violation) = facts.and_atoms([atom.negated()]) else { return Ok(true) };
    if let Some(divisor) = atom.value.outermost_divisor(&|_| true) {
        for factor in [-&divisor, divisor] {
            if follows(facts, &Atom::positive(factor.clone()))? {
                return follows(facts, &Atom { value: atom.value.cleared_of(&factor)?, ..*atom });
            }
        }
    }
    let related = violation.connected_to(atom.value.variables());
    let known = unconditional(related.ranges().iter().map(|(form, _)| form))?;
    Ok(related.and_atoms(known).is_none_or(|violation| is_impossible(&violation)))
}

/// The axioms for the base functions in `value` or in the facts whose conditions hold.
pub fn applicable(facts: &Guard, value: &Piecewise) -> Budgeted<Vec<Instance>> {
    let mut instances = Vec::new();
    for (function, arguments) in applications(facts, value) {
        for axiom in function.axioms(&arguments)? {
            let instance = Instance { function, arguments: arguments.clone(), axiom };
            if instance.applies(facts)? {
                instances.push(instance);
            }
        }
    }
    // Facts such as 2ⁿ ≤ 0 imply every condition, but only by the axioms that refute them.
    let is_sure = |it: &&Instance| is_unconditional(&it.axiom);
    let is_doubtful = |it: &Instance| is_transcendental(it.function) && !is_sure(&it);
    if !value.mentions(&|_| true) && instances.iter().any(is_doubtful) {
        let sure = instances.iter().filter(is_sure).flat_map(|it| it.axiom.conclusions.clone());
        if facts.and_atoms(sure).is_none_or(|known| is_impossible(&known)) {
            instances.retain(|it| is_sure(&it));
        }
    }
    Ok(instances)
}

fn is_unconditional(axiom: &Axiom) -> bool {
    Guard::of(axiom.conditions.clone()) == Some(Guard::always())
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
    for (function, arguments) in applied {
        let axioms = function.axioms(&arguments)?.into_iter().filter(is_unconditional);
        conclusions.extend(axioms.flat_map(|axiom| axiom.conclusions));
    }
    Ok(Guard::of(conclusions).iter().flat_map(Guard::atoms).collect())
}

/// A sign that a divisor may have, if the facts leave its sign open.
pub fn open_condition(facts: &Guard, value: &Piecewise) -> Option<Atom> {
    let divisors = applications(facts, value).into_iter().filter(|it| it.0 == Reciprocal);
    divisors.map(|(_, arguments)| signs(&arguments[0])).find_map(|signs| {
        let is_open = !signs.iter().any(|sign| facts.plainly_implies_atom(sign));
        signs.into_iter().find(|sign| is_open && facts.and_atoms([sign.clone()]).is_some())
    })
}

pub fn signs(value: &Polynomial) -> [Atom; 2] {
    [value.clone(), -value].map(Atom::positive)
}

/// Each once, those of the value first.
fn applications(facts: &Guard, value: &Piecewise) -> Vec<Application> {
    let mut applied = Vec::new();
    value.each_symbol(&mut |symbol| note(symbol, &mut applied));
    for (form, _) in facts.ranges() {
        form.each_symbol(&mut |symbol| note(symbol, &mut applied));
    }
    if applied.iter().any(|(function, _)| *function == BaseFunction::Power) {
        let monomials = value.terms().iter().flat_map(|(_, polynomial)| polynomial.terms());
        for power in monomials.filter_map(|(monomial, _)| as_one_power(monomial)) {
            if !applied.contains(&power) {
                applied.push(power);
            }
        }
    }
    applied
}

/// 2^(n − k), for the factors 2ⁿ and (1/2)ᵏ of its normal form.
fn as_one_power(monomial: &Monomial) -> Option<Application> {
    let (base, exponent) = monomial.as_one_exponential()?;
    Some((BaseFunction::Power, vec![exponent, base.into()]))
}

fn note(symbol: &Symbol, applied: &mut Vec<Application>) {
    if let Symbol::Applied(function, arguments) = symbol
        && !applied.iter().any(|(known, own)| known == function && *own == **arguments)
    {
        applied.push((*function, arguments.to_vec()));
    }
}
