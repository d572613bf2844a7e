//! Inequalities and their conjunctions.

use std::rc::Rc;

use super::{Bracket, Budgeted, Polynomial, Rational, Substitution, Var, stored, work};
use crate::collections::BTreeSet;

/// `value ≥ 0`, or `value > 0` if strict.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub value: Polynomial,
    pub strict: bool,
}

impl Atom {
    pub fn non_negative(value: Polynomial) -> Atom {
        Atom { value, strict: false }
    }

    pub fn positive(value: Polynomial) -> Atom {
        Atom { value, strict: true }
    }

    pub fn negated(&self) -> Atom {
        Atom { value: -&self.value, strict: !self.strict }
    }
}

/// One end of an interval.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct End {
    pub at: Rational,
    pub strict: bool,
}

/// The values from `low` up to minus `negated_high`. Kept this way, the greater of two ends is
/// the tighter on both sides, and a missing end is the least.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Interval {
    pub low: Option<End>,
    pub negated_high: Option<End>,
}

impl Interval {
    pub fn point(at: Rational) -> Interval {
        let negated_high = Some(End { at: -&at, strict: false });
        Interval { low: Some(End { at, strict: false }), negated_high }
    }

    pub fn as_point(&self) -> Option<&Rational> {
        let (low, high) = (self.low.as_ref()?, self.negated_high.as_ref()?);
        (low.at == -&high.at).then_some(&low.at)
    }

    pub fn is_everything(&self) -> bool {
        self.low.is_none() && self.negated_high.is_none()
    }

    fn is_empty(&self) -> bool {
        let (Some(low), Some(high)) = (&self.low, &self.negated_high) else { return false };
        let excess = &low.at + &high.at;
        excess.is_positive() || excess.is_zero() && (low.strict || high.strict)
    }

    pub fn contains(&self, other: &Interval) -> bool {
        self.low <= other.low && self.negated_high <= other.negated_high
    }

    fn meet(&self, other: &Interval) -> Interval {
        Interval {
            low: (&self.low).max(&other.low).clone(),
            negated_high: (&self.negated_high).max(&other.negated_high).clone(),
        }
    }

    pub fn hull(&self, other: &Interval) -> Interval {
        Interval {
            low: (&self.low).min(&other.low).clone(),
            negated_high: (&self.negated_high).min(&other.negated_high).clone(),
        }
    }

    fn holds(&self, value: &Rational) -> bool {
        self.contains(&Interval::point(value.clone()))
    }

    /// The inequalities that put `form` in this interval.
    pub fn atoms<'a>(&'a self, form: &'a Polynomial) -> impl Iterator<Item = Atom> + 'a {
        let atom = |form: &Polynomial, end: &End| Atom {
            value: form + &(-&end.at).into(),
            strict: end.strict,
        };
        let low = self.low.iter().map(move |end| atom(form, end));
        low.chain(self.negated_high.iter().map(move |end| atom(&-form, end)))
    }
}

impl From<Bracket> for Interval {
    fn from(Bracket { low, high }: Bracket) -> Interval {
        let [low, negated_high] = [low, -&high].map(|at| Some(End { at, strict: false }));
        Interval { low, negated_high }
    }
}

/// A conjunction: an interval for each of some primitive forms without a constant term, sorted
/// by form. Functions that build one return none where it is plainly false.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Guard(Rc<Vec<(Polynomial, Interval)>>);

impl Guard {
    pub fn always() -> Guard {
        Guard::default()
    }

    pub fn of(atoms: impl IntoIterator<Item = Atom>) -> Option<Guard> {
        Guard::always().and_atoms(atoms)
    }

    pub fn is_zero(value: &Polynomial) -> Option<Guard> {
        Guard::of([Atom::non_negative(value.clone()), Atom::non_negative(-value)])
    }

    /// Puts each `value` in its interval.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (Polynomial, Interval)>) -> Option<Guard> {
        let mut normal = Vec::new();
        for (value, interval) in ranges {
            match value.as_constant() {
                Some(constant) if !interval.holds(&constant) => return None,
                Some(_) => {}
                None => normal.push(normalise(&value, interval)),
            }
        }
        Guard::from_normal(normal)
    }

    fn from_normal(mut ranges: Vec<(Polynomial, Interval)>) -> Option<Guard> {
        work::charge(2 + ranges.len());
        ranges.sort_by(|a, b| a.0.cmp(&b.0));
        ranges.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 = earlier.1.meet(&later.1);
            }
            same
        });
        ranges.retain(|(_, interval)| !interval.is_everything());
        ranges.iter().all(|(_, interval)| !interval.is_empty()).then(|| Guard(stored(ranges)))
    }

    pub fn ranges(&self) -> &[(Polynomial, Interval)] {
        &self.0
    }

    pub fn range_of(&self, form: &Polynomial) -> Option<&Interval> {
        self.0.binary_search_by(|(other, _)| other.cmp(form)).ok().map(|index| &self.0[index].1)
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> + '_ {
        self.0.iter().flat_map(|(form, interval)| interval.atoms(form))
    }

    pub fn is_always(&self) -> bool {
        self.0.is_empty()
    }

    pub fn and(&self, other: &Guard) -> Option<Guard> {
        match (self.is_always(), other.is_always()) {
            (true, _) => Some(other.clone()),
            (_, true) => Some(self.clone()),
            _ if self.0.len() < other.0.len() => other.and(self),
            _ => {
                // The shorter one is put into the longer, which is often very long.
                work::charge(2 + 2 * other.0.len() + self.0.len() / 4);
                let mut ranges = Vec::with_capacity(self.0.len() + other.0.len());
                let mut rest = self.ranges();
                for (form, interval) in other.ranges() {
                    let (before, later) =
                        rest.split_at(rest.partition_point(|(own, _)| own < form));
                    ranges.extend_from_slice(before);
                    let (met, later) = match later {
                        [(own, range), later @ ..] if own == form => (range.meet(interval), later),
                        _ => (interval.clone(), later),
                    };
                    ranges.push((form.clone(), Some(met).filter(|met| !met.is_empty())?));
                    rest = later;
                }
                ranges.extend_from_slice(rest);
                Some(Guard(stored(ranges)))
            }
        }
    }

    pub fn and_atoms(&self, atoms: impl IntoIterator<Item = Atom>) -> Option<Guard> {
        let range = |Atom { value, strict }| {
            (value, Interval { low: Some(End { at: Rational::ZERO, strict }), negated_high: None })
        };
        self.and(&Guard::from_ranges(atoms.into_iter().map(range))?)
    }

    /// Disjoint guards that hold exactly where this one does not.
    pub fn complement(&self) -> Vec<Guard> {
        let mut so_far = Some(Guard::always());
        let mut pieces = Vec::new();
        for atom in self.atoms() {
            pieces.extend(so_far.as_ref().and_then(|guard| guard.and_atoms([atom.negated()])));
            so_far = so_far.and_then(|guard| guard.and_atoms([atom]));
        }
        pieces
    }

    /// What is left to say of this guard where `known` holds, comparing like forms only.
    pub fn given(&self, known: &Guard) -> Option<Guard> {
        if Rc::ptr_eq(&self.0, &known.0) {
            return Some(Guard::always());
        }
        work::charge(2 + self.0.len() / 2);
        let mut left = Vec::new();
        let mut shared = known.ranges().iter().peekable();
        for entry @ (form, interval) in self.ranges() {
            // Facts at neighbouring nodes are mostly the same, and in the same order.
            if shared.next_if_eq(&entry).is_some() {
                continue;
            }
            if known.0.len() <= 2 * self.0.len() {
                while shared.next_if(|(other, _)| other <= form).is_some() {}
            }
            let mut interval = interval.clone();
            if let Some(range) = known.range_of(form) {
                if interval.meet(range).is_empty() {
                    return None;
                }
                interval.low.take_if(|end| Some(&*end) <= range.low.as_ref());
                interval.negated_high.take_if(|end| Some(&*end) <= range.negated_high.as_ref());
            }
            if !interval.is_everything() {
                left.push((form.clone(), interval));
            }
        }
        Some(Guard(Rc::new(left)))
    }

    pub fn plainly_implies(&self, other: &Guard) -> bool {
        other.given(self).is_some_and(|left| left.is_always())
    }

    pub fn plainly_implies_atom(&self, atom: &Atom) -> bool {
        Guard::of([atom.clone()]).is_some_and(|wanted| self.plainly_implies(&wanted))
    }

    /// The forms that have the same interval in both.
    pub fn shared_with(&self, other: &Guard) -> Guard {
        work::charge(2 + (self.0.len() + other.0.len()) / 4);
        let mut theirs = other.ranges().iter().peekable();
        let is_shared = |entry: &&(Polynomial, Interval)| {
            while theirs.next_if(|(form, _)| *form < entry.0).is_some() {}
            theirs.peek() == Some(entry)
        };
        Guard(stored(self.0.iter().filter(is_shared).cloned().collect()))
    }

    /// A weaker guard, with only some of the forms.
    pub fn filter(&self, keep: impl Fn(&Polynomial, &Interval) -> bool) -> Guard {
        work::charge(1 + self.0.len() / 4);
        if self.0.iter().all(|(form, interval)| keep(form, interval)) {
            return self.clone();
        }
        Guard(stored(self.0.iter().filter(|(f, i)| keep(f, i)).cloned().collect()))
    }

    /// The part that shares variables with `variables`, directly or through a chain of other forms.
    pub fn connected_to(&self, mut variables: BTreeSet<Var>) -> Guard {
        // Stopping early only weakens the result, and keeps the work linear.
        const MOST_PASSES: usize = 64;
        for _ in 0..MOST_PASSES {
            let n_before = variables.len();
            for (form, _) in self.ranges() {
                if form.mentions(&|var| variables.contains(&var)) {
                    form.add_variables_to(&mut variables);
                }
            }
            if variables.len() == n_before {
                break;
            }
            work::charge(self.0.len());
        }
        self.filter(|form, _| form.mentions(&|var| variables.contains(&var)))
    }

    pub fn mentions(&self, test: &impl Fn(Var) -> bool) -> bool {
        self.0.iter().any(|(form, _)| form.mentions(test))
    }

    pub fn add_variables_to(&self, variables: &mut BTreeSet<Var>) {
        self.0.iter().for_each(|(form, _)| form.add_variables_to(variables));
    }

    pub fn substitute(&self, values: &Substitution) -> Budgeted<Option<Guard>> {
        let is_replaced = |var| values.iter().any(|(other, _)| *other == var);
        if !self.mentions(&is_replaced) {
            return Ok(Some(self.clone()));
        }
        let mut changed = Vec::new();
        for (form, interval) in self.0.iter().filter(|(form, _)| form.mentions(&is_replaced)) {
            changed.push((form.substitute(values)?, interval.clone()));
        }
        let unchanged = self.filter(|form, _| !form.mentions(&is_replaced));
        Ok(Guard::from_ranges(changed).and_then(|changed| unchanged.and(&changed)))
    }

    /// None if the values of its forms are not known well enough to tell.
    pub fn holds(&self, value_of: &dyn Fn(Var) -> Rational) -> Option<bool> {
        let mut verdict = Some(true);
        for (form, interval) in self.ranges() {
            match form.enclose(value_of).map(Interval::from) {
                Some(values) if interval.contains(&values) => {}
                Some(values) if interval.meet(&values).is_empty() => return Some(false),
                _ => verdict = None,
            }
        }
        verdict
    }
}

/// Moves the constant and the content of `value` into the interval, and rounds its ends
/// inwards if what remains lies on a grid.
fn normalise(value: &Polynomial, interval: Interval) -> (Polynomial, Interval) {
    let constant = value.constant_term();
    let (factor, form) = value.filter(|monomial, _| monomial.degree() > 0).primitive();
    let spacing = form.spacing();
    let moved = |End { at, strict }, shift: &Rational| {
        let at = &(&at - shift) / &factor.abs();
        let Some(spacing) = &spacing else { return End { at, strict } };
        let in_spacings = &at / spacing;
        let next = if strict { &in_spacings.floor() + &Rational::ONE } else { in_spacings.ceil() };
        End { at: &next * spacing, strict: false }
    };
    let low = interval.low.map(|end| moved(end, &constant));
    let negated_high = interval.negated_high.map(|end| moved(end, &-&constant));
    match factor.is_negative() {
        true => (form, Interval { low: negated_high, negated_high: low }),
        false => (form, Interval { low, negated_high }),
    }
}
