//! What is known after a move.

use crate::algebra::{Atom, Budgeted, Guard, Monomial, Polynomial, Rational, Symbol, Var, work};
use crate::collections::BTreeSet;
use crate::flow::Move;
use crate::search::logic::curves::box_around;
use crate::search::logic::guards::variables_of;
use crate::search::logic::sums::is_impossible;
use crate::search::logic::{axioms, polyhedra};
use crate::search::tuning::MOST_COMBINATIONS;

/// None if the move cannot be taken. Variables from `first_spare` on are not the program's.
pub fn after_move(
    before: &Guard,
    step: &Move,
    is_live: &dyn Fn(Var) -> bool,
    first_spare: usize,
) -> Budgeted<Option<Guard>> {
    let Some(known) = assuming(before, &step.guard)? else { return Ok(None) };
    let is_gone = |var: Var| {
        let is_assigned = step.values.iter().any(|(target, _)| *target == var);
        var.index() < first_spare && (var.is_primed() || is_assigned || !is_live(var))
    };
    // Each new value gets a spare name until the old one is gone.
    let (mut renaming, mut values, mut atoms) = (Vec::new(), Vec::new(), Vec::new());
    let mut assigned = BTreeSet::new();
    for (target, value) in &step.values {
        if !assigned.insert(*target) || !is_live(*target) {
            continue;
        }
        let spare = Var::new(first_spare + renaming.len(), target.denominator());
        let difference = &Polynomial::from(spare) - value;
        atoms.extend([-&difference, difference].map(Atom::non_negative));
        renaming.push((spare, Polynomial::from(*target)));
        values.push(value.clone());
    }
    let affected = known.filter(|form, _| form.mentions(&is_gone));
    if atoms.is_empty() && affected.is_always() {
        return Ok(Some(known));
    }
    // Facts among variables that all go say nothing of the others.
    let mut staying = variables_of(&affected);
    staying.retain(|var| !is_gone(*var));
    values.iter().for_each(|value| value.add_variables_to(&mut staying));
    let affected = affected.connected_to(staying);
    atoms.extend(affected.atoms());
    atoms.extend(axioms::unconditional(forms(&affected).chain(&values))?);
    atoms.extend(values.iter().flat_map(|value| signs_of_products(&known, value)));
    let Some(derived) = Guard::of(eliminate(atoms, &is_gone)?) else { return Ok(None) };
    let kept = known.filter(|form, _| !form.mentions(&is_gone));
    Ok(derived.substitute(&renaming)?.and_then(|derived| kept.and(&derived)))
}

/// The facts where a test holds too; none if it cannot.
fn assuming(facts: &Guard, test: &Guard) -> Budgeted<Option<Guard>> {
    if test.is_always() {
        return Ok(Some(facts.clone()));
    }
    let Some(known) = facts.and(test) else { return Ok(None) };
    let mut linear = Vec::new();
    for atom in test.atoms() {
        linear.extend(without_divisor(&atom, facts)?);
        let follows = |side: &Atom| {
            let related = known.connected_to(atom.value.variables());
            related.and_atoms([side.negated()]).is_none_or(|outside| is_impossible(&outside))
        };
        linear.extend(box_around(&atom)?.into_iter().filter(follows));
    }
    let Some(known) = known.and_atoms(linear) else { return Ok(None) };
    let related = known.connected_to(variables_of(test));
    let related = related.and_atoms(axioms::unconditional(forms(&related))?);
    Ok(related.is_some_and(|related| !polyhedra::is_empty(&related)).then_some(known))
}

fn forms(guard: &Guard) -> impl Iterator<Item = &Polynomial> {
    guard.ranges().iter().map(|(form, _)| form)
}

/// The same atom multiplied by its one divisor, if that is positive.
fn without_divisor(atom: &Atom, facts: &Guard) -> Budgeted<Option<Atom>> {
    let mut symbols = atom.value.terms().iter().flat_map(|(monomial, _)| monomial.symbols());
    let Some((inverse, divisor)) = symbols.find_map(|it| Some((it, it.divisor()?))) else {
        return Ok(None);
    };
    if !polyhedra::implies(facts, &Atom::positive(divisor.clone())) {
        return Ok(None);
    }
    let with_inverse_at = |value: Polynomial| {
        atom.value.replace(&|symbol: &Symbol| Ok((symbol == inverse).then(|| value.clone())))
    };
    let whole = with_inverse_at(Polynomial::zero())?;
    let numerator = &with_inverse_at(Polynomial::one())? - &whole;
    if &whole + &numerator.times(&inverse.clone().into())? != atom.value {
        return Ok(None);
    }
    Ok(Some(Atom { value: &whole.times(divisor)? + &numerator, strict: atom.strict }))
}

/// That each product in `value` is non-negative, where its factors are or come in pairs.
fn signs_of_products(facts: &Guard, value: &Polynomial) -> Vec<Atom> {
    let is_non_negative = |monomial: &&Monomial| {
        monomial.symbols().chunk_by(|a, b| a == b).all(|power| {
            power.len().is_multiple_of(2)
                || polyhedra::implies(facts, &Atom::non_negative(power[0].clone().into()))
        })
    };
    let products =
        value.terms().iter().map(|(monomial, _)| monomial).filter(|monomial| monomial.degree() > 1);
    products
        .filter(is_non_negative)
        .map(|monomial| Atom::non_negative(monomial.clone().into()))
        .collect()
}

/// Fourier–Motzkin elimination of each monomial that has such a variable. Nothing is rounded on
/// the way, so that one linear combination proves each result.
fn eliminate(mut atoms: Vec<Atom>, is_gone: &dyn Fn(Var) -> bool) -> Budgeted<Vec<Atom>> {
    loop {
        let terms = atoms.iter().flat_map(|atom| atom.value.terms());
        let gone: BTreeSet<&Monomial> =
            terms.map(|(monomial, _)| monomial).filter(|it| it.mentions(&is_gone)).collect();
        let closed = BTreeSet::from_iter(atoms.iter().filter(|it| !it.strict).map(|it| &it.value));
        let is_equation = |atom: &&Atom| !atom.strict && closed.contains(&-&atom.value);
        let equations: Vec<&Atom> = atoms.iter().filter(is_equation).collect();
        let shortest_equation = |monomial: &Monomial| {
            let with =
                equations.iter().filter(|atom| atom.value.coefficient(monomial).is_positive());
            with.min_by_key(|atom| atom.value.terms().len()).map(|atom| atom.value.clone())
        };
        let choices = gone.iter().map(|monomial| (*monomial, shortest_equation(monomial)));
        let best = choices
            .min_by_key(|(_, zero)| zero.as_ref().map_or(usize::MAX, |zero| zero.terms().len()));
        let Some((monomial, equation)) = best else { return Ok(atoms) };
        work::spend(4 * atoms.len() + equations.len() * gone.len())?;
        let monomial = monomial.clone();
        atoms = eliminate_one(atoms, &monomial, equation);
    }
}

/// By the equation if there is one, and else by adding each lower bound to each upper one.
fn eliminate_one(atoms: Vec<Atom>, monomial: &Monomial, equation: Option<Polynomial>) -> Vec<Atom> {
    let unit =
        |value: &Polynomial| value.scale(&(&Rational::ONE / &value.coefficient(monomial).abs()));
    let (with, mut kept): (Vec<Atom>, Vec<Atom>) =
        atoms.into_iter().partition(|atom| !atom.value.coefficient(monomial).is_zero());
    if let Some(zero) = equation.as_ref().map(unit) {
        let substituted = |Atom { value, strict }| Atom {
            value: &value - &zero.scale(&value.coefficient(monomial)),
            strict,
        };
        kept.extend(with.into_iter().map(substituted));
    } else {
        let (lows, highs): (Vec<Atom>, Vec<Atom>) =
            with.into_iter().partition(|atom| atom.value.coefficient(monomial).is_positive());
        let pairs = lows.iter().flat_map(|low| highs.iter().map(move |high| (low, high)));
        let sum = |(low, high): (&Atom, &Atom)| Atom {
            value: &unit(&low.value) + &unit(&high.value),
            strict: low.strict || high.strict,
        };
        let mut sums = Vec::from_iter(pairs.take(MOST_COMBINATIONS.pow(2)).map(sum));
        sums.retain(|atom| atom.value.degree() > 0);
        sums.sort_by_cached_key(|atom| (atom.value.variables().len(), atom.clone()));
        sums.dedup();
        kept.extend(sums.into_iter().take(MOST_COMBINATIONS));
    }
    kept.retain(|atom| atom.value.degree() > 0);
    kept.sort();
    kept.dedup();
    kept
}
