//! What is known after a move.

use std::collections::BTreeSet;

use crate::algebra::{
    Atom, Guard, Monomial, Piecewise, Polynomial, Rational, Region, Symbol, Var, work,
};
use crate::flow::Move;
use crate::search::polyhedra;

/// Elimination gives up on a variable rather than make more atoms than this.
const MOST_COMBINATIONS: usize = 64;

/// None if the move cannot be taken. Variables from `first_spare` on are not the program's.
pub fn after_move(
    before: &Guard,
    step: &Move,
    is_live: &dyn Fn(Var) -> bool,
    first_spare: usize,
) -> Option<Guard> {
    let known = before
        .and(&step.guard)?
        .and_atoms(step.guard.atoms().filter_map(|atom| cleared(&atom, before)))?;
    if !step.guard.is_always() {
        let mut tested = BTreeSet::new();
        step.guard.add_variables_to(&mut tested);
        let related = known.connected_to(tested);
        if polyhedra::is_empty(&related.and_atoms(definitions(&related, &[]))?) {
            return None;
        }
    }
    let is_gone = |var: Var| {
        let is_assigned = step.values.iter().any(|(target, _)| *target == var);
        var.index() < first_spare && (var.is_primed() || is_assigned || !is_live(var))
    };
    // Each new value gets a spare name until the old one is gone.
    let (mut seen, mut renaming, mut values, mut atoms) =
        (BTreeSet::new(), Vec::new(), Vec::new(), Vec::new());
    for (target, value) in
        step.values.iter().filter(|(target, _)| seen.insert(*target) && is_live(*target))
    {
        let spare = Var::new(first_spare + renaming.len(), target.is_integer());
        let difference = &Polynomial::from(spare) - value;
        atoms.extend([-&difference, difference].map(Atom::non_negative));
        renaming.push((spare, Polynomial::from(*target)));
        values.push(value.clone());
    }
    let affected = known.filter(|form, _| form.mentions(&is_gone));
    if atoms.is_empty() && affected.is_always() {
        return Some(known);
    }
    atoms.extend(affected.atoms().chain(definitions(&affected, &values)));
    atoms.extend(values.iter().flat_map(|value| signs_of_products(&known, value)));
    let derived = Guard::of(eliminate(atoms, &is_gone))?.substitute(&renaming)?;
    known.filter(|form, _| !form.mentions(&is_gone)).and(&derived)
}

/// The same atom multiplied by its one divisor, if that is positive.
fn cleared(atom: &Atom, facts: &Guard) -> Option<Atom> {
    let mut symbols = atom.value.terms().iter().flat_map(|(monomial, _)| monomial.symbols());
    let inverse = symbols.find(|symbol| matches!(symbol, Symbol::Reciprocal(_)))?;
    let divisor = inverse
        .argument()
        .filter(|divisor| polyhedra::implies(facts, &Atom::positive((*divisor).clone())))?;
    let with_inverse_at = |value: Polynomial| {
        atom.value.replace(&|symbol| (symbol == inverse).then(|| value.clone()))
    };
    let (whole, at_one) = (with_inverse_at(Polynomial::zero()), with_inverse_at(Polynomial::one()));
    let numerator = &at_one - &whole;
    let is_simple = &whole + &(&numerator * &inverse.clone().into()) == atom.value;
    is_simple.then(|| Atom { value: &(&whole * divisor) + &numerator, strict: atom.strict })
}

/// What bounds the floors in the facts and the values.
fn definitions(facts: &Guard, values: &[Polynomial]) -> Vec<Atom> {
    let mut floors = Vec::new();
    for value in facts.ranges().iter().map(|(form, _)| form).chain(values) {
        value.each_symbol(&mut |symbol| {
            floors.extend(
                matches!(symbol, Symbol::Floor(_)).then(|| Polynomial::from(symbol.clone())),
            );
        });
    }
    let floors = Piecewise::from(floors.into_iter().sum::<Polynomial>());
    Region::default().facts_about(&floors).iter().flat_map(Guard::atoms).collect()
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
fn eliminate(mut atoms: Vec<Atom>, is_gone: &dyn Fn(Var) -> bool) -> Vec<Atom> {
    loop {
        let terms = atoms.iter().flat_map(|atom| atom.value.terms());
        let gone: BTreeSet<&Monomial> =
            terms.map(|(m, _)| m).filter(|m| m.mentions(&is_gone)).collect();
        let equations: Vec<&Atom> = atoms
            .iter()
            .filter(|atom| !atom.strict && atoms.contains(&Atom::non_negative(-&atom.value)))
            .collect();
        let equation_for = |monomial: &Monomial| {
            let with =
                equations.iter().filter(|atom| atom.value.coefficient(monomial).is_positive());
            with.min_by_key(|atom| atom.value.terms().len()).map(|atom| atom.value.clone())
        };
        let best = gone
            .iter()
            .min_by_key(|monomial| equation_for(monomial).map_or(usize::MAX, |e| e.terms().len()));
        let Some(monomial) = best.map(|monomial| (*monomial).clone()) else { return atoms };
        if !work::spend(atoms.len() * (atoms.len() + gone.len())) {
            return Vec::new();
        }

        let equation = equation_for(&monomial);
        let unit = |value: &Polynomial| {
            value.scale(&(&Rational::ONE / &value.coefficient(&monomial).abs()))
        };
        let (with, mut kept): (Vec<Atom>, Vec<Atom>) =
            atoms.into_iter().partition(|atom| !atom.value.coefficient(&monomial).is_zero());
        if let Some(zero) = equation.as_ref().map(unit) {
            let substituted = |Atom { value, strict }| Atom {
                value: &value - &zero.scale(&value.coefficient(&monomial)),
                strict,
            };
            kept.extend(with.into_iter().map(substituted));
        } else {
            let (lows, highs): (Vec<Atom>, Vec<Atom>) =
                with.into_iter().partition(|atom| atom.value.coefficient(&monomial).is_positive());
            let pairs = lows.iter().flat_map(|low| highs.iter().map(move |high| (low, high)));
            let sum = |(low, high): (&Atom, &Atom)| Atom {
                value: &unit(&low.value) + &unit(&high.value),
                strict: low.strict || high.strict,
            };
            kept.extend(pairs.take(MOST_COMBINATIONS).map(sum));
        }
        kept.retain(|atom| atom.value.degree() > 0);
        kept.sort();
        kept.dedup();
        atoms = kept;
    }
}
