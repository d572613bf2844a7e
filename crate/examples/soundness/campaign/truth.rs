//! What a program really costs at one input, under one adversary.

use std::fmt;

use dashu_ratio::RBig;
use tickbound::program::Side;

/// The analysis bounds moments up to the fourth.
pub const ORDERS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Exact(RBig),
    /// An estimate with its margin of error.
    Between(RBig, RBig),
    PlusInfinity,
    MinusInfinity,
    /// There is no such quantity, so every bound on it is false.
    Undefined,
    /// We cannot tell, so no bound on it is judged.
    Unknown,
}

impl Value {
    /// The `order`-th moment of a cost whose tail on the side of `sign` is too heavy.
    pub fn infinite(sign: &RBig, order: usize) -> Value {
        if *sign > RBig::ZERO || order.is_multiple_of(2) {
            Value::PlusInfinity
        } else {
            Value::MinusInfinity
        }
    }

    pub fn refutes(&self, side: Side, bound: &RBig) -> bool {
        match (self, side) {
            (Value::Exact(least) | Value::Between(least, _), Side::Upper) => bound < least,
            (Value::Exact(most) | Value::Between(_, most), Side::Lower) => bound > most,
            (Value::PlusInfinity, _) => side == Side::Upper,
            (Value::MinusInfinity, _) => side == Side::Lower,
            (Value::Undefined, _) => true,
            (Value::Unknown, _) => false,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Exact(value) => write!(f, "{value}"),
            Value::Between(low, high) => {
                write!(f, "between {} and {}", low.to_f64().value(), high.to_f64().value())
            }
            other => write!(f, "{other:?}"),
        }
    }
}

/// How runs end, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// In finite expected time.
    Past,
    /// Almost surely, in infinite expected time.
    Ast,
    /// Some never do.
    Endless,
}

#[derive(Clone, Debug)]
pub struct Truth {
    /// E[cost], E[cost²] and so on.
    pub moments: [Value; ORDERS],
    /// E[T], where T counts loop rounds and calls. A closed form may leave some of them out.
    pub time: Value,
    pub class: Option<Class>,
    /// Of ending.
    pub chance: Option<RBig>,
    /// For where the moments are not exact.
    pub estimated_variance: Value,
    /// Pairs of a threshold and a number that P(cost ≥ threshold) is at least.
    pub tails: Vec<(f64, f64)>,
}

impl Truth {
    pub fn new(moments: [Value; ORDERS], time: Value) -> Truth {
        let class = matches!(time, Value::Exact(_)).then_some(Class::Past);
        Truth {
            moments,
            time,
            class,
            chance: None,
            estimated_variance: Value::Unknown,
            tails: Vec::new(),
        }
    }

    pub fn of_run_time_error() -> Truth {
        Truth::new(std::array::from_fn(|_| Value::Undefined), Value::Undefined)
    }

    pub fn of_mean(mean: Value, time: Value) -> Truth {
        Truth::new([mean, Value::Unknown, Value::Unknown, Value::Unknown], time)
    }

    pub fn variance(&self) -> Value {
        match (&self.moments[0], &self.moments[1]) {
            (Value::Exact(mean), Value::Exact(square)) => Value::Exact(square - mean * mean),
            (_, other @ (Value::PlusInfinity | Value::Undefined)) => other.clone(),
            _ => self.estimated_variance.clone(),
        }
    }
}

pub fn ratio(numerator: i64, denominator: i64) -> RBig {
    RBig::from(numerator) / RBig::from(denominator)
}

pub fn binomial(n: usize, k: usize) -> RBig {
    if k > n {
        return RBig::ZERO;
    }
    (0..k).fold(RBig::ONE, |product, i| product * RBig::from(n - i) / RBig::from(i + 1))
}

pub fn power(base: &RBig, exponent: usize) -> RBig {
    (0..exponent).fold(RBig::ONE, |product, _| product * base)
}

pub fn sum(terms: impl Iterator<Item = RBig>) -> RBig {
    terms.fold(RBig::ZERO, |total, term| total + term)
}
