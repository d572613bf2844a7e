//! Random values of the algebra, and states that often lie on the edges of their guards.

use std::num::NonZeroU32;

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::algebra::{Atom, Guard, Piecewise, Polynomial, Rational, Var};

use crate::campaign::generate::{pick, pick_number};

pub const INTEGER: Var = Var::integer(0);
pub const THIRDS: Var = Var::new(1, NonZeroU32::new(3));
pub const TENTHS: Var = Var::new(2, NonZeroU32::new(10));
pub const REAL: Var = Var::new(3, None);
pub const VARS: [Var; 4] = [INTEGER, THIRDS, TENTHS, REAL];

/// The value of each variable, by its index.
#[derive(Clone, Debug)]
pub struct State(pub Vec<Rational>);

impl State {
    /// Each of [`VARS`] lies on its grid.
    pub fn random(rng: &mut Rng) -> State {
        let values = [
            "-2 -1 0 1 2 3",
            "-1 -2/3 -1/3 0 1/3 2/3 1 2",
            "-1 -1/2 -1/10 0 1/10 3/10 2/5 1/2 1",
            "-1 -1/2 0 1/7 1/3 1/2 1 2",
        ];
        State(values.map(|options| pick_number(rng, options).into()).into())
    }

    pub fn of(&self, var: Var) -> Rational {
        self.0[var.index()].clone()
    }

    pub fn polynomial(&self, value: &Polynomial) -> Rational {
        value.evaluate(&|var| self.of(var)).unwrap()
    }

    pub fn piecewise(&self, value: &Piecewise) -> Rational {
        value.evaluate(&|var| self.of(var)).unwrap()
    }

    pub fn satisfies(&self, atom: &Atom) -> bool {
        let value = self.polynomial(&atom.value);
        value.is_positive() || value.is_zero() && !atom.strict
    }

    pub fn is_in(&self, guard: &Guard) -> bool {
        guard.holds(&|var| self.of(var)).unwrap()
    }

    /// How many of the guards hold.
    pub fn count<'g>(&self, guards: impl IntoIterator<Item = &'g Guard>) -> usize {
        guards.into_iter().filter(|guard| self.is_in(guard)).count()
    }

    /// As the campaign's evaluator takes it.
    pub fn plain(&self) -> Vec<RBig> {
        self.0.iter().map(|value| value.to_string().parse().unwrap()).collect()
    }
}

pub fn seeded(count: u64) -> impl Iterator<Item = Rng> {
    (0..count).map(Rng::with_seed)
}

pub fn states(rng: &mut Rng) -> Vec<State> {
    (0..12).map(|_| State::random(rng)).collect()
}

pub fn number(rng: &mut Rng) -> Rational {
    pick_number(rng, "-3 -2 -1 -1 -1/2 -1/3 0 1/10 1/3 1/2 1 1 2 10 3000000000/7").into()
}

pub fn linear(rng: &mut Rng) -> Polynomial {
    let constant = Polynomial::from(number(rng));
    let terms =
        (0..rng.usize(1..=2)).map(|_| Polynomial::from(pick(rng, &VARS)).scale(&number(rng)));
    terms.chain([constant]).sum()
}

pub fn polynomial(rng: &mut Rng) -> Polynomial {
    let (first, second) = (linear(rng), linear(rng));
    match rng.u8(0..6) {
        0 => &first.floor().unwrap() + &second,
        1 => first.reciprocal().unwrap().times(&second).unwrap(),
        2 => first.times(&second).unwrap(),
        _ => first,
    }
}

pub fn atom(rng: &mut Rng) -> Atom {
    Atom { value: polynomial(rng), strict: rng.bool() }
}

pub fn guard(rng: &mut Rng) -> Guard {
    Guard::of((0..rng.usize(0..3)).map(|_| atom(rng))).unwrap_or_default()
}

pub fn piecewise(rng: &mut Rng) -> Piecewise {
    Piecewise::from_terms((0..rng.usize(1..4)).map(|_| (guard(rng), polynomial(rng))))
}

/// An Appl expression over the `names`, with brackets everywhere.
pub fn formula(rng: &mut Rng, names: &[&str], depth: usize) -> String {
    const FORMS: [&str; 17] = [
        "(@ + @)",
        "(@ - @)",
        "(@ * @)",
        "(@ / @)",
        "(@ mod @)",
        "(-@)",
        "(@^2)",
        "(@^3)",
        "max(@, @)",
        "min(@, @)",
        "abs(@)",
        "floor(@)",
        "ceil(@)",
        "[@ < @]",
        "[@ >= @]",
        "[@ != 0 and @ <= 1]",
        "[not (@ = 2 or @ > 0) and (@ < 0 or tt)]",
    ];
    if depth == 0 || rng.u8(..6) == 0 {
        let leaves = if rng.u8(..5) < 3 { names } else { &["2", "(-3)", "(5/7)", "(-1/2)"] };
        return pick(rng, leaves).into();
    }
    let mut parts = pick(rng, &FORMS).split('@');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| text + &formula(rng, names, depth - 1) + part)
}
